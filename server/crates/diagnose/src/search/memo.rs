//! What was already worked out about one program.
//!
//! An entry is a function of its key alone, and remembers what it cost. A search that finds it
//! charges that cost as if it had done the work, so a warm search decides just as a cold one.

use std::sync::{Mutex, MutexGuard, PoisonError};

use faultline_ir::ComponentId;
use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::oracle::{Allowance, Answer};
use crate::finding::Shared;
use crate::subject::ScenarioKey;

/// Beyond this the memo starts afresh, so that a long editing session stays small.
const MAX_ANSWERS: usize = 50_000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Question {
    pub components: Vec<ComponentId>,
    pub shared: Shared,
    pub scenario: ScenarioKey,
    pub allowance: Allowance,
}

#[derive(Default)]
pub struct Memo {
    answers: Mutex<FxHashMap<Question, (Answer, u64)>>,
    /// The last unified formula, with its replicas.
    formula: Mutex<Option<Formula>>,
}

impl Memo {
    pub fn answer(&self, question: &Question) -> Option<(Answer, u64)> {
        locked(&self.answers).get(question).cloned()
    }

    pub fn remember(&self, question: Question, answer: Answer, cost: u64) {
        let mut answers = locked(&self.answers);
        if answers.len() >= MAX_ANSWERS {
            answers.clear();
        }
        answers.insert(question, (answer, cost));
    }

    pub fn take_formula(&self) -> Option<Formula> {
        locked(&self.formula).take()
    }

    pub fn keep_formula(&self, formula: Formula) {
        *locked(&self.formula) = Some(formula);
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
