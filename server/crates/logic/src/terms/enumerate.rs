//! The values that a word is known to take, for callers that can only go on with a constant.

use super::{Cases, Node, Terms};
use crate::value::{Bool, Word};

/// How many nodes and cases one enumeration may visit.
const FUEL: usize = 1024;

/// Values under guards that exclude one another.
#[derive(Default)]
pub struct Enumerated {
    pub cases: Cases,
    /// One of the guards always holds.
    pub is_exhaustive: bool,
}

impl Terms {
    /// As [`Terms::cases`], but it also looks through choices and operators, and it lists what it
    /// can of a word that has other values too.
    pub fn enumerate(&mut self, word: Word) -> Enumerated {
        self.enumerate_within(word, &mut { FUEL })
    }

    fn enumerate_within(&mut self, word: Word, fuel: &mut usize) -> Enumerated {
        if let Some(cases) = self.cases(word) {
            return Enumerated {
                cases,
                is_exhaustive: true,
            };
        }
        let Some(node) = self.shape(word).filter(|_| *fuel > 0) else {
            return Enumerated::default();
        };
        *fuel -= 1;
        let mut whole = match node {
            Node::Choose(condition, yes, no) => {
                let mut whole = Enumerated {
                    is_exhaustive: true,
                    ..Enumerated::default()
                };
                for (side, arm) in [(condition, yes), (!condition, no)] {
                    let arm = self.enumerate_within(arm, fuel);
                    whole.cases.extend(
                        arm.cases
                            .iter()
                            .map(|&(guard, value)| (self.and(side, guard), value)),
                    );
                    whole.is_exhaustive &= arm.is_exhaustive;
                }
                whole
            }
            Node::Unary(op, operand) => {
                let mut whole = self.enumerate_within(operand, fuel);
                whole
                    .cases
                    .iter_mut()
                    .for_each(|case| case.1 = op.eval(case.1, operand.width(), word.width()));
                whole
            }
            Node::Binary(op, left, right) => {
                let (lefts, rights) = (
                    self.enumerate_within(left, fuel),
                    self.enumerate_within(right, fuel),
                );
                if lefts.cases.len() * rights.cases.len() > *fuel {
                    return Enumerated::default();
                }
                let pairs = lefts
                    .cases
                    .iter()
                    .flat_map(|a| rights.cases.iter().map(move |b| (a, b)));
                let cases =
                    pairs.map(|(a, b)| (self.and(a.0, b.0), op.eval(a.1, b.1, right.width())));
                Enumerated {
                    cases: cases.collect(),
                    is_exhaustive: lefts.is_exhaustive && rights.is_exhaustive,
                }
            }
            _ => Enumerated::default(),
        };
        *fuel = fuel.saturating_sub(whole.cases.len());
        whole.cases.retain(|case| case.0 != Bool::FALSE);
        whole.cases.sort_by_key(|case| case.1);
        whole.cases.dedup_by(|later, kept| {
            if later.1 == kept.1 {
                kept.0 = self.or(kept.0, later.0);
            }
            later.1 == kept.1
        });
        whole
    }
}
