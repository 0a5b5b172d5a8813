//! What was already worked out about one program.
//!
//! An answer is a function of its question alone, and remembers what it cost. A search that finds
//! it charges that cost as if it had done the work, so a warm search decides just as a cold one.

use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

use faultline_logic::Effort;
use faultline_testing::clock::Clock;
use rustc_hash::FxHashMap;

use super::checker::{Answer, GlobalAnswer, GlobalQuestion, Question};
use super::formula::Formula;

/// Beyond this the answers are forgotten, so that a long editing session stays small.
const MAX_ANSWERS: usize = 50_000;

#[derive(Default)]
pub struct Memo {
    pub(super) tests: Answers<Question, Answer>,
    pub(super) global: Answers<GlobalQuestion, GlobalAnswer>,
    /// The last unified formula, with its replicas.
    formula: Mutex<Option<Formula>>,
}

pub(crate) struct Answers<Q, A>(Mutex<FxHashMap<Q, (A, u64)>>);

impl<Q, A> Default for Answers<Q, A> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<Q: Eq + Hash, A: Clone> Answers<Q, A> {
    /// The answer and its cost. `work` runs, with `budget` to spend, if the question is new.
    pub(crate) fn answer(
        &self,
        question: Q,
        budget: u64,
        clock: &Clock,
        work: impl FnOnce(&mut Effort) -> A,
    ) -> (A, u64) {
        if let Some(known) = locked(&self.0).get(&question) {
            return known.clone();
        }
        let mut effort = Effort::new(budget);
        let answer = (work(&mut effort), effort.spent());
        let mut answers = locked(&self.0);
        if answers.len() >= MAX_ANSWERS {
            answers.clear();
        }
        // What the clock has cut short is no function of the question.
        if !clock.is_up() {
            answers.insert(question, answer.clone());
        }
        answer
    }
}

impl Memo {
    pub(super) fn take_formula(&self) -> Option<Formula> {
        locked(&self.formula).take()
    }

    pub(super) fn keep_formula(&self, formula: Formula) {
        *locked(&self.formula) = Some(formula);
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
