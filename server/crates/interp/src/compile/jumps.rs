//! Jumps, and the shortcuts that they take.
//!
//! A jump to another jump goes straight to where that one leads. So does a branch to a second branch
//! on the same register, which is how `a && b` is written. The steps are counted as without the
//! shortcut, and a profile is told of the jumps that were left out.

use faultline_ir::{Function, Instruction, Label, Operand, Table};

use super::{Compiler, Facts};
use crate::code::{Cases, Edge, Op, Shortcut};

/// Bounds the work on a long chain of jumps.
const MAX_HOPS: usize = 8;
/// How many markers that are left out may lie before the next jump.
const MAX_PASSED: usize = 16;

/// Where the instruction at `from` really leads when it jumps to `target`. `passes` is given each
/// further jump that is taken on the way.
pub(super) fn destination(
    function: &Function,
    facts: &Table<Label, Facts>,
    from: Label,
    mut target: Label,
    mut passes: impl FnMut(Label, Label),
) -> Label {
    let known = match function.code[from] {
        Instruction::Branch {
            condition, when, ..
        } => Some((condition, when)),
        Instruction::Jump(_) | Instruction::Switch { .. } => None,
        _ => return target,
    };
    for _ in 0..MAX_HOPS {
        let later = (target.0..function.code.len() as u32).map(Label);
        let Some(next) = later.take(MAX_PASSED).find(|&it| facts[it].is_kept) else {
            break;
        };
        let further = match function.code[next] {
            Instruction::Jump(further) => further,
            Instruction::Branch {
                condition,
                when,
                target: further,
            } if known == Some((condition, when)) => further,
            Instruction::Branch {
                condition, when, ..
            } if known == Some((condition, !when)) => {
                target = Label(next.0 + 1);
                continue;
            }
            _ => break,
        };
        passes(next, further);
        target = further;
    }
    target
}

impl Compiler<'_> {
    /// For the op that is emitted next. Until the function is done, the edge's target is a label.
    pub(super) fn edge_to(&mut self, first: Label) -> Edge {
        let (facts, op) = (&self.facts, self.code.ops.len() as u32);
        let steps_of = |from: Label, to: Label| {
            facts[Label(from.0 + 1)].weight as i32 - facts[to].weight as i32
        };
        let (mut target, mut steps) = (first, steps_of(self.at, first));
        if self.fuses {
            target = destination(self.function, facts, self.at, first, |from, to| {
                steps += steps_of(from, to);
                if self.code.is_profiled {
                    self.code.shortcuts.push(Shortcut { op, from, to });
                }
            });
        }
        self.jumps_to = Some(first);
        Edge {
            target: target.0,
            steps,
        }
    }

    pub(super) fn switch(&mut self, value: Operand, cases: &[(u64, Label)], default: Label) {
        let mut cases = cases.to_vec();
        cases.sort_by_key(|case| case.0);
        let op = Op::Switch(self.registers.read(value), self.code.cases.len() as u32);
        self.emit(op);
        let (values, targets): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
        self.code.cases.push(Cases::new(values));
        for target in targets.into_iter().chain([default]) {
            let edge = self.edge_to(target);
            self.emit(Op::Jump(edge));
        }
    }
}
