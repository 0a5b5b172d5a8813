//! Finds the test functions of a suite: the *cases*.
//!
//! A framework may know its own. Otherwise the search descends from `main` through the *runners*,
//! which only call or list other tests, and stops at the functions that test something themselves.

use faultline_ir::{FunctionId, Instruction, Operand, Scalar};
use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::{Mention, Survey, direct_callee};
use super::words;

/// How deep runners may be nested.
const MAX_DEPTH: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub function: FunctionId,
    pub name: String,
}

/// In the order in which the program names them.
pub(super) fn find(survey: &Survey) -> Vec<Case> {
    let mut cases = survey
        .framework
        .map_or_else(Vec::new, |it| (it.cases)(survey));
    if cases.is_empty() {
        cases = by_descent(survey);
    }
    let mut seen = FxHashSet::default();
    cases.retain(|case| survey.is_test_code(case.function) && seen.insert(case.function));
    cases
}

pub(super) fn named_by_function(survey: &Survey, function: FunctionId) -> Case {
    Case {
        function,
        name: survey.name(function).to_owned(),
    }
}

/// The arguments of each call of a function of the test code.
pub(super) fn calls_of<'a>(survey: &Survey<'a>, callee: &str) -> Vec<&'a [Operand]> {
    let (program, callee) = (survey.program, survey.find(callee));
    let code = survey
        .test_code()
        .flat_map(|id| program.functions[id].code.values());
    code.filter(|call| callee.is_some() && direct_callee(call) == callee)
        .filter_map(|call| match call {
            Instruction::Call { args, .. } => Some(&args[..]),
            _ => None,
        })
        .collect()
}

/// The functions that are given to `callee` at this position, each with all arguments of the call.
pub(super) fn passed_to<'a>(
    survey: &Survey<'a>,
    callee: &str,
    position: usize,
) -> Vec<(FunctionId, &'a [Operand])> {
    let calls = calls_of(survey, callee).into_iter();
    calls
        .filter_map(|args| Some((survey.function_at(*args.get(position)?)?, args)))
        .collect()
}

/// The functions whose address comes just after a string, as in `{"wraps", test_wrap}`, named by
/// that string. `has_list` says which functions hold or name such tables.
pub(super) fn listed_after_names(
    survey: &Survey,
    has_list: impl Fn(FunctionId) -> bool,
) -> Vec<Case> {
    let listers = survey.test_code().filter(|&id| has_list(id));
    let pairs = listers.flat_map(|id| survey.mentions[id].windows(2));
    pairs
        .filter_map(|pair| match *pair {
            [Mention::Global(name), Mention::Address(function)] => Some(Case {
                name: survey.literal_in(name)?,
                function,
            }),
            _ => None,
        })
        .filter(|case| !survey.is_framework(case.function))
        .collect()
}

pub(super) fn by_descent(survey: &Survey) -> Vec<Case> {
    let branches = |&id: &FunctionId| {
        let mut code = survey.program.functions[id].code.values().iter();
        code.any(|it| matches!(it, Instruction::Branch { .. } | Instruction::Compare { .. }))
    };
    let mut descent = Descent {
        survey,
        judging: survey.with_all_that_mention(survey.test_code().filter(branches).collect()),
        runners: FxHashMap::default(),
        visited: FxHashSet::default(),
        cases: Vec::new(),
    };
    let starts = survey
        .program
        .main
        .iter()
        .flat_map(|&entry| &survey.mentions[entry]);
    for start in starts.filter_map(|it| it.function()) {
        descent.descend(start, 0);
    }
    descent.cases
}

struct Descent<'a> {
    survey: &'a Survey<'a>,
    /// Test code that compares something, itself or through other test code.
    judging: FxHashSet<FunctionId>,
    runners: FxHashMap<FunctionId, bool>,
    visited: FxHashSet<FunctionId>,
    cases: Vec<Case>,
}

impl<'a> Descent<'a> {
    fn descend(&mut self, runner: FunctionId, depth: usize) {
        if depth > MAX_DEPTH || !self.visited.insert(runner) {
            return;
        }
        for (mention, id) in self.children(runner) {
            if self.survey.is_framework(id) || self.is_runner(id, depth) {
                self.descend(id, depth + 1);
            } else if self.is_case(mention, id) {
                self.cases.push(named_by_function(self.survey, id));
            }
        }
    }

    fn children(&self, id: FunctionId) -> impl Iterator<Item = (Mention, FunctionId)> + use<'a> {
        let survey = self.survey;
        let named = survey.mentions[id]
            .iter()
            .filter_map(|&it| Some((it, it.function()?)));
        named.filter(move |&(_, child)| {
            child != id && survey.is_test_code(child) && !words::names_a_fixture(survey.name(child))
        })
    }

    fn is_case(&self, mention: Mention, id: FunctionId) -> bool {
        let (survey, name) = (self.survey, self.survey.name(id));
        let takes_nothing = self.takes_nothing(id);
        let reaches = survey.reaches_tested_code(id);
        if survey.is_framework(id) {
            false
        } else if words::names_a_test(name) {
            let is_listed = matches!(mention, Mention::Address(_));
            reaches
                || is_listed
                || takes_nothing && !words::names_a_chore(name) && !words::names_a_runner(name)
        } else if !self.judging.contains(&id) {
            false
        } else if matches!(mention, Mention::Address(_)) {
            takes_nothing || reaches
        } else {
            takes_nothing && reaches && !words::names_a_chore(name) && !self.makes_an_object(id)
        }
    }

    fn takes_nothing(&self, id: FunctionId) -> bool {
        self.survey.program.functions[id].parameters == 0
    }

    fn makes_an_object(&self, id: FunctionId) -> bool {
        let function = &self.survey.program.functions[id];
        let last_return = function
            .code
            .values()
            .iter()
            .rev()
            .find_map(|it| match *it {
                Instruction::Return(Some(value)) => Some(value),
                _ => None,
            });
        matches!(last_return, Some(Operand::Reg(reg)) if function.registers[reg] == Scalar::Pointer)
    }

    fn is_runner(&mut self, id: FunctionId, depth: usize) -> bool {
        if let Some(&known) = self.runners.get(&id) {
            return known;
        }
        self.runners.insert(id, false);
        let is_runner = depth <= MAX_DEPTH && self.runs_others(id, depth);
        self.runners.insert(id, is_runner);
        is_runner
    }

    fn runs_others(&mut self, id: FunctionId, depth: usize) -> bool {
        let (survey, name) = (self.survey, self.survey.name(id));
        let uses_tested_code = survey.uses_tested_code(id);
        // What goes with arguments is a helper, and what goes to the code under test a callback.
        let can_be_run = |&(mention, child): &(Mention, FunctionId)| {
            let is_listed = matches!(mention, Mention::Address(_)) && !uses_tested_code;
            (self.takes_nothing(child) || is_listed) && self.is_case(mention, child)
        };
        let tests: FxHashSet<FunctionId> = self
            .children(id)
            .filter(can_be_run)
            .map(|it| it.1)
            .collect();
        let named = tests
            .iter()
            .filter(|&&it| words::names_a_test(survey.name(it)))
            .count();
        if named >= 2 || named == 1 && words::names_a_runner(name) {
            return true;
        }
        if uses_tested_code || words::names_a_test(name) && !words::names_a_runner(name) {
            return false;
        }
        !tests.is_empty()
            || self
                .children(id)
                .any(|(_, child)| self.is_runner(child, depth + 1))
    }
}
