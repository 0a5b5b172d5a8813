//! Runs the user's checker, which judges outputs where several are right.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use faultline_interp::{Executable, Termination};
use faultline_ir::{AnnotatedProgram, FunctionId};
use faultline_suite::{Checker, Comparison, Expected, Mode, Scenario, Specification};

use super::habits::words;
use crate::budget;
use crate::clock::Stop;
use crate::limits::RunLimits;

const ARGUMENTS: [&str; 3] = ["input", "output", "answer"];

#[derive(Clone)]
pub struct CheckerProgram {
    pub program: Arc<AnnotatedProgram>,
    pub main: FunctionId,
    /// Differs between checkers that differ.
    pub fingerprint: u128,
    pub limits: RunLimits,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ruling {
    Accepted,
    /// With the first line that the checker printed.
    Rejected(String),
    /// The checker crashed, or did not end.
    Undecided,
}

impl CheckerProgram {
    pub fn rule(&self, input: &[u8], output: &[u8], answer: &[u8], stop: Stop) -> Ruling {
        let texts = [input, output, answer].map(<[u8]>::to_vec);
        let scenario = Scenario {
            args: ARGUMENTS.map(str::to_owned).into(),
            files: BTreeMap::from_iter(ARGUMENTS.map(str::to_owned).into_iter().zip(texts)),
            ..Scenario::default()
        };
        let setup = self.limits.setup(budget::CHECKER_RUN.steps(), stop);
        let run = Executable::plain(&self.program).execute(self.main, &scenario, &setup);
        match run.ending {
            Termination::Exited(0) => Ruling::Accepted,
            Termination::Exited(_) => {
                let said = [run.output, run.error_output].concat();
                let said = String::from_utf8_lossy(&said);
                Ruling::Rejected(said.trim().lines().next().unwrap_or_default().to_owned())
            }
            _ => Ruling::Undecided,
        }
    }

    /// Makes `test` pass on exactly the outputs that the checker accepts, given what it `ruled` on
    /// the program's own `output`.
    ///
    /// The search for faults needs one text to aim at. That is the program's own if it is right,
    /// and otherwise `answer`.
    pub fn attach(&self, test: &mut Specification, answer: &[u8], output: &[u8], ruled: &Ruling) {
        test.stdout = Some(match ruled {
            Ruling::Accepted => Expected::exact(output),
            _ => Some(Expected::new(answer, Comparison::from(Mode::Tokens)))
                .filter(|loose| !loose.matches(output) && self.ignores_spacing(test, answer))
                .unwrap_or_else(|| Expected::exact(answer)),
        });
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let identity = hasher.hash_one((self.fingerprint, answer));
        let (checker, answer) = (self.clone(), answer.to_vec());
        test.checker = Some(Checker::new(identity, move |input, output| {
            checker.rule(input, output, &answer, &|| false) == Ruling::Accepted
        }));
    }

    fn ignores_spacing(&self, test: &Scenario, answer: &[u8]) -> bool {
        let words = Vec::from_iter(words(answer));
        [&b" "[..], b" \n\n "].into_iter().all(|gap| {
            self.rule(&test.stdin, &words.join(gap), answer, &|| false) == Ruling::Accepted
        })
    }
}
