//! The evidence for one place, as named numbers. `weights` says what each is worth.

use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_localize::{Change, Evidence, Experiment, MemoryRole};
use faultline_repair::Fixes;
use faultline_testing::finding::{Finding, Witness};
use faultline_testing::formats;
use faultline_testing::place::Place;
use faultline_testing::tested::TestedProgram;

use super::Ranked;
use super::context::Context;

/// An edit of this price or more is as unlikely as any.
const LARGE_EDIT: f32 = 60.0;

/// Those that are zero are left out.
#[derive(Clone, Default)]
pub struct Signals(pub Vec<(&'static str, f32)>);

/// What the searches have found, as far as it bears on every place.
pub struct Search<'a> {
    fixes: &'a Fixes,
    least_cost: Option<u64>,
    /// The statements of the findings that hold for the short tests.
    partly_proved: Vec<Span>,
}

impl<'a> Search<'a> {
    pub fn new(
        tested: &TestedProgram,
        diagnoses: &[Ranked],
        partial: &[Finding],
        fixes: &'a Fixes,
    ) -> Self {
        let components = partial.iter().flat_map(|finding| &finding.components);
        let findings = diagnoses.iter().filter_map(|it| it.finding.as_ref());
        Self {
            fixes,
            partly_proved: components
                .map(|&id| tested.program.components[id].statement)
                .collect(),
            least_cost: findings.map(|it| it.cost).min(),
        }
    }
}

fn best<T>(items: impl IntoIterator<Item = T>, value: impl Fn(T) -> f32) -> f32 {
    items.into_iter().map(value).fold(0.0, f32::max)
}

impl Signals {
    pub fn of(
        context: &Context,
        search: &Search,
        place: Place,
        diagnosis: Option<&Ranked>,
    ) -> Self {
        let statement = place.statement(context.tested);
        let evidence = context.evidence_near(statement, 0);
        let mut signals = Self::default();
        signals.coverage(&evidence);
        signals.trouble(context, statement, &evidence);
        signals.experiments(context, statement, &evidence);
        signals.code(context, place, diagnosis.is_some());
        signals.edits(search, statement);
        if let Some(diagnosis) = diagnosis {
            signals.diagnosis(context, search, place, diagnosis);
        }
        signals
    }

    fn add(&mut self, name: &'static str, value: impl Into<f32>) {
        let value = value.into();
        self.0.extend((value != 0.0).then_some((name, value)));
    }

    fn coverage(&mut self, evidence: &[&Evidence]) {
        let most = |value: fn(&Evidence) -> f32| best(evidence, |it| value(it));
        let rarity = most(|it| 1.0 / (1.0 + it.passing_calls as f32).sqrt());
        self.add("ochiai", most(|it| it.ochiai));
        self.add("failing_share", most(|it| it.failing_share));
        self.add("last_call", most(|it| it.in_last_call));
        self.add("rarity", rarity);
        self.add(
            "passing_calls",
            most(|it| (1.0 + it.passing_calls as f32).ln()),
        );
        self.add("rare_in_last_call", rarity * most(|it| it.in_last_call));
        self.add("in_slice", most(|it| it.in_slice));
        self.add("rare_in_slice", rarity * most(|it| it.in_slice));
        self.add("nearness", most(|it| it.nearness));
        self.add("value_nearness", most(|it| it.value_nearness));
        self.add("recency", most(|it| it.recency));
    }

    fn trouble(&mut self, context: &Context, statement: Span, evidence: &[&Evidence]) {
        let role = evidence.iter().filter_map(|it| it.memory).max();
        let cause = context.cause_at(statement);
        self.add("changed", context.changed.any_overlapping(statement));
        self.add("stops_here", context.stops.any_within(statement));
        self.add("on_stack", context.callers.any_within(statement));
        self.add("warning", context.warnings.any_within(statement));
        self.add("frees", role == Some(MemoryRole::Frees));
        self.add("allocates", role == Some(MemoryRole::Allocates));
        self.add("unfilled", role == Some(MemoryRole::LeavesUnfilled));
        self.add("writes_block", role == Some(MemoryRole::Writes));
        self.add("strong_cause", cause.is_some_and(|it| it.kind.is_strong()));
        self.add("part_of_cause", context.related.any_within(statement));
        self.add("weak_cause", cause.is_some_and(|it| !it.kind.is_strong()));
    }

    fn experiments(&mut self, context: &Context, statement: Span, evidence: &[&Evidence]) {
        let most = |value: fn(&Evidence) -> f32| best(evidence, |it| value(it));
        let all = || evidence.iter().flat_map(|it| &it.experiments);
        let flawless =
            |is_of: &dyn Fn(Change) -> bool| all().any(|it| it.is_flawless() && is_of(it.change));
        self.add("can_pass", most(|it| it.can_pass));
        self.add("can_advance", most(|it| it.can_advance));
        self.add("affects", most(|it| it.affects.into()));
        self.add(
            "no_effect",
            most(|it| (it.was_probed && !it.affects).into()),
        );
        self.add("merit", best(all(), Experiment::merit));
        self.add("steady_passes", best(all(), |it| it.passes));
        self.add(
            "harmless_progress",
            best(all().filter(|it| it.broken == 0), |it| it.advances),
        );
        self.add("flawless", flawless(&|_| true));
        self.add(
            "flawless_tried",
            best(all().filter(|it| it.is_flawless()), |it| {
                (1.0 + it.tried as f32).ln()
            }),
        );
        self.add(
            "flawless_count",
            (1.0 + all().filter(|it| it.is_flawless()).count() as f32).ln(),
        );
        for (name, change) in [
            ("f_boundary", Change::Boundary),
            ("f_constant", Change::Constant),
            ("f_comparison", Change::Comparison),
            ("f_negation", Change::Negation),
            ("f_operator", Change::Operator),
            ("f_variable", Change::Variable),
            ("f_order", Change::Order),
            ("f_off_by_one", Change::OffByOne),
            ("f_neighbour", Change::Neighbour),
            ("f_removal", Change::Removal),
            ("f_simplification", Change::Simplification),
            ("f_addition", Change::Addition),
        ] {
            self.add(name, flawless(&|it| it == change));
        }
        self.add(
            "f_guard",
            flawless(&|it| matches!(it, Change::Guard { .. })),
        );
        let adds = |it: Change| matches!(it, Change::Assignment(_) | Change::Terminator(_));
        self.add("f_assignment", flawless(&adds));
        self.add(
            "f_exception",
            flawless(&|it| matches!(it, Change::Exception(..))),
        );
        self.add(
            "edit_merit",
            best(
                all().filter(|it| !adds(it.change) && !matches!(it.change, Change::Guard { .. })),
                Experiment::merit,
            ),
        );
        for (offset, names) in [
            (-1, ["previous_merit", "previous_pass"]),
            (1, ["next_merit", "next_pass"]),
        ] {
            let near = context.evidence_near(statement, offset);
            self.add(
                names[0],
                best(
                    near.iter().flat_map(|it| &it.experiments),
                    Experiment::merit,
                ),
            );
            self.add(names[1], best(&near, |it| it.can_pass));
        }
    }

    fn code(&mut self, context: &Context, place: Place, is_proved: bool) {
        use ComponentKind as Kind;
        let tested = context.tested;
        let kind = place.component.map(|id| tested.program.components[id].kind);
        let name = match kind {
            None => "k_other",
            Some(Kind::Condition | Kind::SwitchValue) => "k_condition",
            Some(Kind::LoopCondition) => "k_loop",
            Some(Kind::Assignment | Kind::SubExpression) => "k_assignment",
            Some(Kind::Initializer) => "k_initializer",
            Some(Kind::ReturnValue) => "k_return",
            Some(Kind::Call) => "k_call",
            Some(Kind::Jump) => "k_jump",
            Some(Kind::Declaration) => "k_declaration",
            Some(Kind::Constant) => "k_constant",
            Some(Kind::Input) => "k_input",
            Some(Kind::MissingBreak | Kind::MissingAssignment) => "k_missing",
            Some(_) if !is_proved => "k_output",
            Some(Kind::OutputDropped) => "k_dropped",
            Some(Kind::OutputText) => "k_text",
            Some(Kind::OutputArgument) => "k_argument",
            Some(Kind::OutputAnything) => "k_anything",
            Some(Kind::MissingText) => "k_missing_text",
            Some(Kind::MissingOutput) => "k_missing_output",
        };
        self.add(name, true);
        let is_output = kind.is_some_and(Kind::is_output);
        self.add("large_output", is_output && context.is_large);
        if !is_output && !kind.is_some_and(Kind::is_missing) {
            let count = operators(tested.sources.text(place.span)).min(8);
            self.add("operators", (1.0 + count as f32).log2());
        }
        let function = place.component.and_then(|id| context.function_of[id]);
        if let Some(function) = function.and_then(|id| context.functions.get(&id)) {
            self.add("named", function.named);
            self.add("function_size", (function.statements as f32).ln());
            self.add(
                "first_statement",
                function.first == Some(place.statement(tested)),
            );
            self.add("function_pass", function.can_pass);
        }
    }

    /// How far a small edit of the source gets the failing tests, without breaking others.
    fn edits(&mut self, search: &Search, statement: Span) {
        let here = search
            .fixes
            .partial_fixes
            .iter()
            .filter(|it| statement.contains(it.span));
        let progress = best(here, |it| {
            (it.outcome.gain - 2.0 * it.outcome.broken).max(0.0)
                * (1.0 - it.price as f32 / LARGE_EDIT)
        });
        self.add("partial_fix", progress);
        let mut here = search
            .fixes
            .partial_fixes
            .iter()
            .filter(|it| statement.contains(it.span));
        self.add("sham", here.any(|it| it.outcome.passes()));
        self.add("partly_proved", search.partly_proved.contains(&statement));
    }

    fn diagnosis(&mut self, context: &Context, search: &Search, place: Place, diagnosis: &Ranked) {
        self.add("proved", true);
        self.add("large_proved", context.is_large);
        self.add("places", (diagnosis.places.len() as f32).log2());
        if let Some(fix) = &diagnosis.fix {
            let cheapness = 1.0 - (fix.price as f32 / LARGE_EDIT).min(1.0);
            let cheapest = search.fixes.found.iter().map(|it| it.price).min();
            self.add("fix", true);
            self.add("guess", fix.doubt.is_some());
            self.add("rivals", (1.0 + fix.rivals as f32).ln());
            self.add("fix_cheapness", cheapness);
            self.add("fix_log_price", (1.0 + fix.price as f32).ln());
            self.add("cheapest_fix", Some(fix.price) == cheapest);
            self.add("fix_places", (diagnosis.places.len() as f32).log2());
            let edited = fix.edits.iter().filter(|(span, _)| {
                super::line_of(context.tested, *span) == super::line_of(context.tested, place.span)
            });
            self.add("edited_line", edited.count() > 0);
        }
        let Some(finding) = &diagnosis.finding else {
            return self.add("only_fix", true);
        };
        self.add("optimal", Some(finding.cost) == search.least_cost);
        if let Some(id) = place.component {
            self.witnesses(context.tested, id, finding);
        }
    }

    /// How simple the change is that the tests need of a component.
    fn witnesses(&mut self, tested: &TestedProgram, id: ComponentId, finding: &Finding) {
        let program = &tested.program;
        let mut changed = finding.global.formats.iter();
        if let Some((&site, format)) =
            changed.find(|&(&site, _)| program.sites[site].text == Some(id))
        {
            let price = formats::cost(&program.sites[site], format).min(30);
            return self.add("format_price", price as f32 / 30.0);
        }
        let values = |witness: &Witness| -> Vec<u64> {
            let own =
                (witness.deviations.iter()).filter(|it| program.points[it.point].component == id);
            own.map(|deviation| deviation.value).collect()
        };
        let needed = Vec::from_iter(
            finding
                .witnesses
                .iter()
                .map(values)
                .filter(|it| !it.is_empty()),
        );
        let all = needed.concat();
        let each = (all.len() as f32 / needed.len().max(1) as f32).clamp(1.0, 32.0);
        self.add(
            "uniform",
            needed.len() > 1 && all.iter().all(|&value| value == all[0]),
        );
        self.add("deviations", each.log2());
    }
}

/// Roughly: the runs of operator characters.
fn operators(code: &str) -> usize {
    let code = code.replace("->", ".");
    let lines = code.lines().filter_map(|line| line.split("//").next());
    let outside_comments =
        lines.flat_map(|line| line.split("/*").flat_map(|it| it.rsplit("*/").next()));
    let runs = outside_comments.flat_map(|it| it.split(|it| !"+-*/%<>=!&|?".contains(it)));
    runs.filter(|run| !run.is_empty()).count()
}
