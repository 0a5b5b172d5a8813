//! Finds where the paths from each branch meet again.

use faultline_ir::{Function, Instruction, Intrinsic, Label, Table};

/// For each instruction, the first one that all paths from it pass: its immediate post-dominator.
/// One past the last instruction stands for leaving the function.
///
/// A `Repeat` counts as leaving its loop. Then every jump goes forward, and one pass is enough.
pub(crate) fn joins(function: &Function) -> Table<Label, Label> {
    let end = Label::from(function.code.len());
    let mut joins: Table<Label, Label> = vec![end; function.code.len() + 1].into();
    for (label, instruction) in function.code.iter().rev() {
        let next = Label(label.0 + 1);
        joins[label] = match instruction {
            Instruction::Repeat { .. } | Instruction::Skip { .. } => next,
            Instruction::Intrinsic {
                intrinsic: Intrinsic::Exit,
                ..
            } => end,
            _ => {
                let mut join = instruction.falls_through().then_some(next);
                instruction.each_target(|target| {
                    join = Some(join.map_or(target, |other| meet(&joins, other, target)));
                });
                join.unwrap_or(end)
            }
        };
    }
    joins
}

fn meet(joins: &Table<Label, Label>, mut first: Label, mut second: Label) -> Label {
    while first != second {
        if first < second {
            first = joins[first];
        } else {
            second = joins[second];
        }
    }
    first
}
