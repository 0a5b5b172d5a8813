//! From which print a program can get to which, and to its end.

use faultline_ir::{
    Callee, FunctionId, Instruction, Intrinsic, Label, PointId, Program, Table, Trap,
};
use rustc_hash::FxHashSet;

type Address = (FunctionId, Label);

/// What can come next, without passing another print.
#[derive(Default)]
pub(super) struct Successors {
    /// Indices into [`Flow::prints`].
    pub prints: Vec<usize>,
    pub ends: bool,
}

/// The control flow of the whole program, in which a function returns to any of its callers.
pub(super) struct Flow<'a> {
    program: &'a Program,
    /// Sorted.
    pub prints: Vec<Address>,
    returns_to: Table<FunctionId, Vec<Address>>,
    /// Whether a call can lead to a print or to the end of the run. Other calls are stepped over.
    matters: Table<FunctionId, bool>,
}

impl<'a> Flow<'a> {
    pub(super) fn of(program: &'a Program) -> Self {
        let mut flow = Self {
            program,
            prints: Vec::new(),
            returns_to: program.functions.ids().map(|_| Vec::new()).collect(),
            matters: program.functions.ids().map(|_| false).collect(),
        };
        let mut pending = Vec::new();
        for (id, function) in program.functions.iter() {
            for (label, instruction) in function.code.iter() {
                if matches!(instruction, Instruction::Print { .. } | Instruction::Gap(_)) {
                    flow.prints.push((id, label));
                    pending.push(id);
                }
                pending.extend(ends_run(instruction).then_some(id));
                callees(program, instruction)
                    .for_each(|callee| flow.returns_to[callee].push((id, Label(label.0 + 1))));
            }
        }
        while let Some(function) = pending.pop() {
            if !std::mem::replace(&mut flow.matters[function], true) {
                pending.extend(flow.returns_to[function].iter().map(|&(caller, _)| caller));
            }
        }
        flow
    }

    pub(super) fn successors(&self, from: Address) -> Successors {
        let (mut successors, mut seen, mut pending) =
            (Successors::default(), FxHashSet::default(), vec![from]);
        while let Some(at @ (function, label)) = pending.pop() {
            let instruction = self.program.functions[function]
                .code
                .get(label)
                .filter(|_| seen.insert(at));
            let Some(instruction) = instruction else {
                continue;
            };
            if let Ok(print) = self.prints.binary_search(&at) {
                successors.prints.push(print);
                continue;
            }
            successors.ends |= ends_run(instruction);
            match instruction {
                Instruction::Return(_) => pending.extend(&self.returns_to[function]),
                // The reachability analysis itself stands for what an unhealthy output call does.
                Instruction::Skip { point, .. } if self.is_output_marker(*point) => {}
                _ => instruction.each_target(|target| pending.push((function, target))),
            }
            let entered = callees(self.program, instruction).filter(|&callee| self.matters[callee]);
            pending.extend(entered.map(|callee| (callee, Label(0))));
            let always_enters = matches!(instruction, Instruction::Call { callee: Callee::Direct(callee), .. } if self.matters[*callee]);
            if instruction.falls_through() && !always_enters {
                pending.push((function, Label(label.0 + 1)));
            }
        }
        successors
    }

    fn is_output_marker(&self, point: PointId) -> bool {
        self.program.components[self.program.points[point].component]
            .kind
            .is_output()
    }
}

/// What is not modelled might end the run too.
fn ends_run(instruction: &Instruction) -> bool {
    matches!(
        instruction,
        Instruction::Intrinsic {
            intrinsic: Intrinsic::Exit | Intrinsic::Returned(_),
            ..
        } | Instruction::Trap(Trap::Unsupported(_))
    )
}

fn callees(
    program: &Program,
    instruction: &Instruction,
) -> impl Iterator<Item = FunctionId> + use<> {
    let ids = match instruction {
        Instruction::Call {
            callee: Callee::Direct(callee),
            ..
        } => callee.0..callee.0 + 1,
        Instruction::Call { .. } => 0..program.functions.len() as u32,
        _ => 0..0,
    };
    ids.map(FunctionId)
}
