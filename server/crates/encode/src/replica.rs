//! The result of encoding one test, and how to read a witness out of a model.

use faultline_ir::{Deviation, PointId};
use faultline_logic::{Bool, Model, Terms, Word};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct Replica {
    /// The test passes, without a crash and within the bounds.
    pub passes: Bool,
    /// No path was left out for lack of a model of it. Otherwise "cannot pass" proves nothing.
    pub exact: bool,
    /// Some path was left out because of the bounds.
    pub cut: bool,
    pub(crate) choices: Vec<Choice>,
}

/// One arrival at a relaxed marker. Along any path, they are listed in the order of execution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub point: PointId,
    pub reached: Bool,
    /// The input that says whether to deviate here.
    pub wanted: Bool,
    /// It is wanted, and the component is unhealthy.
    pub taken: Bool,
    /// What a `Relax` then stores.
    pub value: Option<Word>,
}

impl Replica {
    /// One input for each chance to deviate; with all of them false, only shared changes remain.
    pub fn chances(&self) -> impl Iterator<Item = Bool> {
        self.choices.iter().map(|choice| choice.wanted)
    }

    /// What the run that `model` describes does differently, in the order in which it happens.
    pub fn deviations(&self, terms: &Terms, model: &mut Model) -> Vec<Deviation> {
        let mut arrivals: FxHashMap<PointId, u32> = FxHashMap::default();
        let mut deviations = Vec::new();
        for choice in &self.choices {
            if !model.holds(terms, choice.reached) {
                continue;
            }
            let arrival = arrivals.entry(choice.point).or_default();
            if model.holds(terms, choice.taken) {
                let value = choice.value.map_or(0, |value| model.value(terms, value));
                deviations.push(Deviation {
                    point: choice.point,
                    execution: Some(*arrival),
                    value,
                });
            }
            *arrival += 1;
        }
        deviations
    }
}
