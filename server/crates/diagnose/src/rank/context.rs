//! What is known about each statement before any search, arranged for the signals.

use faultline_interp::Termination;
use faultline_ir::{ComponentId, ComponentKind, FunctionId, Instruction, Span, Table};
use faultline_localize::{Evidence, Survey};
use faultline_testing::place::Place;
use faultline_testing::spans::SortedSpans;
use faultline_testing::tested::TestedProgram;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::causes::Cause;

pub(crate) struct Context<'a> {
    pub tested: &'a TestedProgram,
    pub survey: &'a Survey,
    pub causes: &'a [Cause],
    pub is_large: bool,
    /// The highest Ochiai score of any component.
    pub top_ochiai: f32,
    pub changed: SortedSpans,
    /// Where failing tests crash or hang.
    pub stops: SortedSpans,
    /// The calls that were under way then.
    pub callers: SortedSpans,
    /// Where failing tests meet undefined behaviour.
    pub warnings: SortedSpans,
    /// The components of each statement that a failing test runs, in the order of the source.
    statements: Vec<(Span, Vec<ComponentId>)>,
    pub function_of: Table<ComponentId, Option<FunctionId>>,
    pub functions: FxHashMap<FunctionId, FunctionEvidence>,
}

#[derive(Default)]
pub(crate) struct FunctionEvidence {
    /// How many of its statements the failing tests run.
    pub statements: usize,
    /// The share of the words in its name that the name of a failing case has too.
    pub named: f32,
    /// The best of its statements.
    pub can_pass: f32,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        tested: &'a TestedProgram,
        survey: &'a Survey,
        changed: &[Span],
        causes: &'a [Cause],
    ) -> Self {
        let runs = || tested.failing.iter().map(|&id| &*tested.tests[id].run);
        let stopped = || {
            runs().filter(|run| {
                matches!(
                    run.ending,
                    Termination::Crashed(_) | Termination::Endless { .. }
                )
            })
        };
        let components = &tested.program.components;
        let mut ran: Vec<ComponentId> = components.ids().collect();
        ran.retain(|&id| survey.evidence[id].failing_share > 0.0);
        ran.sort_by_key(|&id| components[id].statement);
        let statements = ran.chunk_by(|&a, &b| components[a].statement == components[b].statement);
        let mut context = Self {
            tested,
            survey,
            causes,
            is_large: survey.is_large,
            top_ochiai: ran
                .iter()
                .map(|&id| survey.evidence[id].ochiai)
                .fold(0.0, f32::max),
            changed: changed.iter().copied().collect(),
            stops: stopped().filter_map(|run| run.stopped_at).collect(),
            callers: stopped()
                .flat_map(|run| &run.stack)
                .map(|frame| frame.span)
                .collect(),
            warnings: runs()
                .flat_map(|run| &run.warnings)
                .map(|it| it.span)
                .collect(),
            statements: statements
                .map(|ids| (components[ids[0]].statement, ids.to_vec()))
                .collect(),
            function_of: functions_of(tested),
            functions: FxHashMap::default(),
        };
        context.sum_up_functions();
        context
    }

    fn sum_up_functions(&mut self) {
        let (program, words) = (&self.tested.program, words_of_failing_cases(self.tested));
        for (_, ids) in &self.statements {
            let kind = program.components[ids[0]].kind;
            let Some(id) = self.function_of[ids[0]].filter(|_| !kind.is_missing()) else {
                continue;
            };
            let function = self.functions.entry(id).or_insert_with(|| {
                let own = words_in(&program.functions[id].name);
                let shared = own.iter().filter(|it| words.contains(*it)).count();
                FunctionEvidence {
                    named: shared as f32 / own.len().max(1) as f32,
                    ..FunctionEvidence::default()
                }
            });
            function.statements += 1;
            let passes = ids.iter().map(|&id| self.survey.evidence[id].can_pass);
            function.can_pass = passes.fold(function.can_pass, f32::max);
        }
    }

    /// One place for each statement that a failing test runs, one for each cause elsewhere, and one
    /// for each number of a table that a failure depends on.
    /// A gap is among them only if adding something there has helped.
    pub(crate) fn places(&self) -> impl Iterator<Item = Place> {
        let (tested, evidence) = (self.tested, &self.survey.evidence);
        let statements = self.statements.iter().filter_map(move |(span, ids)| {
            let is_gap = tested.program.components[ids[0]].kind.is_missing();
            let helped = ids.iter().find(|&&id| !evidence[id].experiments.is_empty());
            let &id = helped.or(ids.first().filter(|_| !is_gap))?;
            Some(Place {
                component: Some(id),
                span: if is_gap {
                    tested.program.components[id].span
                } else {
                    *span
                },
            })
        });
        let outside = self
            .causes
            .iter()
            .filter(|cause| self.statement_at(cause.span).is_none());
        let spans = (outside.map(|it| it.span)).chain(self.survey.data.iter().map(|it| it.0));
        statements.chain(spans.map(|span| Place {
            component: None,
            span,
        }))
    }

    /// The statements of its function that ran, on the nearest lines before and after its own.
    pub(crate) fn neighbours(&self, place: Place) -> [Option<Span>; 2] {
        /// Few statements share a line.
        const CONSIDERED: usize = 16;
        let (components, statement) = (
            &self.tested.program.components,
            place.statement(self.tested),
        );
        let function = place.component.and_then(|id| self.function_of[id]);
        let line = super::line_of(self.tested, place.span);
        let is_neighbour = |(span, ids): &&(Span, Vec<ComponentId>)| {
            function.is_some()
                && self.function_of[ids[0]] == function
                && !components[ids[0]].kind.is_missing()
                && super::line_of(self.tested, *span) != line
        };
        let (before, after) =
            (self.statements).split_at(self.statements.partition_point(|it| it.0 < statement));
        [
            before.iter().rev().take(CONSIDERED).find(is_neighbour),
            after.iter().take(CONSIDERED).find(is_neighbour),
        ]
        .map(|it| it.map(|it| it.0))
    }

    fn statement_at(&self, span: Span) -> Option<usize> {
        let after = (self.statements)
            .partition_point(|(it, _)| (it.file, it.start) <= (span.file, span.start));
        (0..after)
            .rev()
            .take(8)
            .find(|&index| self.statements[index].0.contains(span))
    }

    /// The evidence for each component of the statement at this place.
    pub(crate) fn evidence_at(&self, statement: Span) -> Vec<&'a Evidence> {
        let own = self
            .statements
            .binary_search_by_key(&statement, |it| it.0)
            .ok();
        let index = own.or_else(|| self.statement_at(statement));
        let ids = index
            .into_iter()
            .flat_map(|index| &self.statements[index].1);
        let data = self
            .survey
            .data
            .iter()
            .filter(|it| statement.contains(it.0));
        (ids.map(|&id| &self.survey.evidence[id])
            .chain(data.map(|it| &it.1)))
        .collect()
    }

    pub(crate) fn cause_at(&self, statement: Span) -> Option<&'a Cause> {
        let within = self
            .causes
            .iter()
            .filter(|cause| statement.contains(cause.span));
        within.min_by_key(|cause| !cause.kind.is_strong())
    }
}

/// A named constant belongs to no function.
fn functions_of(tested: &TestedProgram) -> Table<ComponentId, Option<FunctionId>> {
    let program = &tested.program;
    let mut functions: Table<ComponentId, _> = vec![None; program.components.len()].into();
    for (id, function) in program.functions.iter() {
        for instruction in function.code.values() {
            match *instruction {
                Instruction::Skip { point, .. } | Instruction::Relax { point, .. } => {
                    let component = program.points[point].component;
                    let is_own = program.components[component].kind != ComponentKind::Constant;
                    functions[component] = is_own.then_some(id);
                }
                Instruction::Print { site, .. } | Instruction::Gap(site) => {
                    let site = &program.sites[site];
                    let arguments = site.arguments.iter().map(|it| it.component);
                    let all = arguments.chain([site.dropped, site.text, site.anything]);
                    all.flatten()
                        .for_each(|component| functions[component] = Some(id));
                }
                _ => {}
            }
        }
    }
    functions
}

/// Without the words that most cases have in their names, such as `test`.
fn words_of_failing_cases(tested: &TestedProgram) -> FxHashSet<String> {
    let cases = || {
        tested
            .failing
            .iter()
            .flat_map(|&id| &tested.tests[id].run.cases.runs)
    };
    let words = |function: FunctionId| words_in(&tested.program.functions[function].name);
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    for word in cases().flat_map(|case| words(case.function)) {
        *counts.entry(word).or_default() += 1;
    }
    let total = cases().count();
    let failing = cases().filter(|case| !case.failures.is_empty() || !case.ended);
    let own = failing.flat_map(|case| words(case.function));
    own.filter(|word| total < 4 || 2 * counts[word] <= total)
        .collect()
}

/// `cJSON_GetItem` has `c`, `json`, `get` and `item`.
fn words_in(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut was_lower = false;
    for character in name.chars() {
        if !character.is_alphanumeric() || was_lower && character.is_uppercase() {
            words.push(String::new());
        }
        was_lower = character.is_lowercase();
        if let Some(word) = words.last_mut().filter(|_| character.is_alphanumeric()) {
            word.extend(character.to_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}
