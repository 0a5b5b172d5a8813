//! Which outputs a program could print at all, if every condition and value were free.
//!
//! Where even that cannot give a test's expected text, some output component has to be blamed, and
//! no set of other components needs to be tried. This holds for runs of any length.

use faultline_encode::{Part, Readings, Template};
use faultline_ir::address::STDOUT;
use faultline_ir::format::Class;
use faultline_ir::{
    Callee, ComponentId, FunctionId, Instruction, Intrinsic, Label, Operand, Program, SiteId,
    Table, Trap,
};
use faultline_suite::{Cursor, Expected};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Problem;
use crate::subject::CaseId;

/// Larger programs or outputs than this are left to the other means.
const MAX_WORK: usize = 2_000_000;
const MAX_PAIRS: usize = 20_000;

type Address = (FunctionId, Label);

/// What can come next, without passing another print.
#[derive(Default)]
struct Successors {
    prints: Vec<usize>,
    ends: bool,
}

struct Print {
    site: SiteId,
    /// Its own format first, then its other ones; none if it can print anything.
    templates: Vec<Template>,
    /// It may go to another stream, or is a gap.
    is_optional: bool,
    next: Successors,
}

pub struct Skeleton<'a> {
    problem: &'a Problem<'a>,
    expected: &'a Expected,
    readings: Readings<'a>,
    first: Successors,
    prints: Vec<Print>,
    /// Where one of a print's templates leads from a cursor.
    moves: FxHashMap<(usize, usize, Cursor), Vec<Cursor>>,
    pub spent: u64,
}

impl<'a> Skeleton<'a> {
    pub fn of(problem: &'a Problem<'a>, case: CaseId) -> Option<Self> {
        let (program, case) = (&problem.subject.program, &problem.subject.cases[case]);
        let expected = case.scenario.stdout.as_ref()?;
        let flow = Flow::of(program);
        let size: usize = program
            .functions
            .values()
            .iter()
            .map(|function| function.code.len())
            .sum();
        if flow.prints.len() * size > MAX_WORK
            || flow.prints.len() * expected.cursors().len() > MAX_PAIRS
        {
            return None;
        }
        let prints = flow.prints.iter().map(|&(function, label)| {
            let (site, is_optional, is_gap) = match program.functions[function].code[label] {
                Instruction::Print { site, stream, .. } => {
                    (site, stream != Operand::Const(STDOUT), false)
                }
                Instruction::Gap(site) => (site, true, true),
                _ => return None,
            };
            let own = &program.sites[site];
            let others = problem.variants.get(&site).into_iter().flatten();
            let formats = own
                .format
                .iter()
                .flat_map(|format| std::iter::once(format).chain(others.clone()));
            let mut templates: Vec<Template> =
                formats.map(|format| Template::new(format, own)).collect();
            if is_gap && own.call.is_some() {
                templates = vec![Template::new(b"", own)];
            }
            let is_optional = is_optional && !(is_gap && own.call.is_some());
            Some(Print {
                site,
                templates,
                is_optional,
                next: flow.successors((function, Label(label.0 + 1))),
            })
        });
        Some(Self {
            problem,
            expected,
            readings: Readings::new(expected),
            first: flow.successors((case.entry(program)?, Label(0))),
            prints: prints.collect::<Option<_>>()?,
            moves: FxHashMap::default(),
            spent: (flow.prints.len() * size / 200) as u64,
        })
    }

    /// If `blamed` cannot give the expected text: output components of which one more is needed.
    pub fn conflict(
        &mut self,
        blamed: &[ComponentId],
        all: &[ComponentId],
    ) -> Option<Vec<ComponentId>> {
        let mut too_few: FxHashSet<ComponentId> = blamed.iter().copied().collect();
        if self.can_print(&too_few) {
            return None;
        }
        let problem = self.problem;
        let others = all
            .iter()
            .copied()
            .filter(|&id| problem.kind(id).is_output() && !blamed.contains(&id));
        let is_needed = |&component: &ComponentId| {
            too_few.insert(component);
            self.can_print(&too_few) && too_few.remove(&component)
        };
        Some(others.filter(is_needed).collect())
    }

    fn can_print(&mut self, unhealthy: &FxHashSet<ComponentId>) -> bool {
        let start = self.expected.start();
        if self.first.ends && self.expected.accepts(start) {
            return true;
        }
        let mut pending: Vec<(usize, Cursor)> = self
            .first
            .prints
            .iter()
            .map(|&print| (print, start))
            .collect();
        let (mut entered, mut left) = (FxHashSet::from_iter(pending.clone()), FxHashSet::default());
        let mut found = false;
        while let Some((print, cursor)) = pending.pop().filter(|_| !found) {
            for after in self
                .after(print, cursor, unhealthy)
                .into_iter()
                .filter(|&after| left.insert((print, after)))
            {
                let next = &self.prints[print].next;
                found |= next.ends && self.expected.accepts(after);
                pending.extend(
                    next.prints
                        .iter()
                        .map(|&print| (print, after))
                        .filter(|&pair| entered.insert(pair)),
                );
            }
        }
        self.spent += 1 + entered.len() as u64 / 8;
        found
    }

    fn after(
        &mut self,
        index: usize,
        cursor: Cursor,
        unhealthy: &FxHashSet<ComponentId>,
    ) -> Vec<Cursor> {
        let print = &self.prints[index];
        let site = &self.problem.subject.program.sites[print.site];
        let is_blamed =
            |component: Option<ComponentId>| component.is_some_and(|id| unhealthy.contains(&id));
        if print.templates.is_empty() || is_blamed(site.anything) {
            return anything(self.expected, cursor);
        }
        let mut cursors =
            Vec::from_iter((print.is_optional || is_blamed(site.dropped)).then_some(cursor));
        let usable = if is_blamed(site.text) {
            print.templates.len()
        } else {
            1
        };
        for (variant, template) in print.templates[..usable].iter().enumerate() {
            let moves = self.moves.entry((index, variant, cursor));
            cursors.extend(
                moves
                    .or_insert_with(|| through(template, self.expected, &mut self.readings, cursor))
                    .iter(),
            );
        }
        cursors
    }
}

fn anything(expected: &Expected, cursor: Cursor) -> Vec<Cursor> {
    [
        &[cursor],
        &expected.cursors()[expected.first_reachable(cursor)..],
    ]
    .concat()
}

/// Where a format can lead, whatever its arguments are.
fn through(
    template: &Template,
    expected: &Expected,
    readings: &mut Readings,
    start: Cursor,
) -> Vec<Cursor> {
    template.parts.iter().fold(vec![start], |cursors, part| {
        let mut next: Vec<Cursor> = Vec::new();
        for cursor in cursors {
            match part {
                Part::Literal(text) => next.extend(expected.advance(cursor, text)),
                Part::Field(field) if field.has_stars() || !is_readable(field.class()) => {
                    next.extend(anything(expected, cursor))
                }
                Part::Field(field) => next.extend(
                    readings
                        .at(&field.conversion(|_| 0), cursor)
                        .iter()
                        .map(|reading| reading.next),
                ),
            }
        }
        next.sort();
        next.dedup();
        next
    })
}

fn is_readable(class: Class) -> bool {
    matches!(
        class,
        Class::Signed(_) | Class::Unsigned(_) | Class::Char | Class::Float
    )
}

/// The control flow of the whole program, in which a function returns to any of its callers.
struct Flow<'a> {
    program: &'a Program,
    prints: Vec<Address>,
    returns_to: Table<FunctionId, Vec<Address>>,
    /// Whether a call can lead to a print or to the end of the run. Other calls are stepped over.
    matters: Table<FunctionId, bool>,
}

impl<'a> Flow<'a> {
    fn of(program: &'a Program) -> Self {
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

    fn successors(&self, from: Address) -> Successors {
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
                // The skeleton itself stands for what an unhealthy output call does.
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

    fn is_output_marker(&self, point: faultline_ir::PointId) -> bool {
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
