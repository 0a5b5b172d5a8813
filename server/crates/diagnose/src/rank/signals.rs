//! The evidence for one place, as named numbers. `weights` says what each is worth.

use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_localize::{Change, Evidence, Experiment, MemoryRole};
use faultline_repair::Fixes;
use faultline_testing::finding::{Finding, Witness};
use faultline_testing::place::Place;
use faultline_testing::tested::TestedProgram;

use super::Ranked;
use super::context::Context;

/// An edit of this price or more is as unlikely as any.
const LARGE_EDIT: f32 = 60.0;

/// Those that are zero are left out.
#[derive(Clone, Default)]
pub(crate) struct Signals(pub Vec<(&'static str, f32)>);

/// What the searches have found, as far as it bears on every place.
pub(crate) struct Search<'a> {
    fixes: &'a Fixes,
    /// The statements of the findings that hold for the short tests.
    partly_proved: Vec<Span>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(tested: &TestedProgram, partial: &[Finding], fixes: &'a Fixes) -> Self {
        let components = partial.iter().flat_map(|finding| &finding.components);
        Self {
            fixes,
            partly_proved: components
                .map(|&id| tested.program.components[id].statement)
                .collect(),
        }
    }
}

fn best<T>(items: impl IntoIterator<Item = T>, value: impl Fn(T) -> f32) -> f32 {
    items.into_iter().map(value).fold(0.0, f32::max)
}

impl Signals {
    pub(crate) fn of(
        context: &Context,
        search: &Search,
        place: Place,
        diagnosis: Option<&Ranked>,
    ) -> Self {
        let statement = place.statement(context.tested);
        let evidence = context.evidence_at(statement);
        let mut signals = Self::default();
        signals.add("large", context.is_large);
        signals.coverage(context, &evidence);
        signals.surroundings(context, place, &evidence);
        signals.trouble(context, statement, &evidence);
        signals.experiments(&evidence);
        signals.code(context, place);
        signals.edits(search, statement);
        if let Some(diagnosis) = diagnosis {
            signals.diagnosis(context, place, diagnosis);
        }
        signals
    }

    fn add(&mut self, name: &'static str, value: impl Into<f32>) {
        let value = value.into();
        self.0.extend((value != 0.0).then_some((name, value)));
    }

    fn coverage(&mut self, context: &Context, evidence: &[&Evidence]) {
        let most = |value: fn(&Evidence) -> f32| best(evidence, |it| value(it));
        self.add("ochiai", most(|it| it.ochiai));
        self.add("top_ochiai", most(|it| it.ochiai) >= context.top_ochiai);
        self.add("last_call", most(|it| it.in_last_call));
        self.add(
            "passing_calls",
            most(|it| (1.0 + it.passing_calls as f32).ln()),
        );
        self.add("in_slice", most(|it| it.in_slice));
        self.add("feeding_call", most(|it| it.in_feeding_call));
    }

    /// Missing code has no statement of its own, so its trace is in the statements around it.
    fn surroundings(&mut self, context: &Context, place: Place, evidence: &[&Evidence]) {
        let [before, after] = context.neighbours(place);
        let beside = || before.into_iter().chain(after);
        let surprise = |statement| best(context.evidence_at(statement), |it| it.surprise);
        self.add("unusual_function", best(evidence, |it| it.surprise_nearby));
        self.add("beside_unusual", best(beside(), surprise));
        self.add(
            "beside_stop",
            beside().any(|it| context.stops.any_within(it)),
        );
        let is_in_function = place
            .component
            .is_some_and(|id| context.function_of[id].is_some());
        self.add("last_statement", is_in_function && after.is_none());
    }

    fn trouble(&mut self, context: &Context, statement: Span, evidence: &[&Evidence]) {
        let role = evidence.iter().filter_map(|it| it.memory).max();
        let cause = context.cause_at(statement);
        self.add("changed", context.changed.any_overlapping(statement));
        self.add("stops_here", context.stops.any_within(statement));
        self.add("block_history", role > Some(MemoryRole::Writes));
        self.add("cause", cause.is_some_and(|it| it.kind.is_strong()));
    }

    fn experiments(&mut self, evidence: &[&Evidence]) {
        let all = || evidence.iter().flat_map(|it| &it.experiments);
        self.add("can_pass", best(evidence, |it| it.can_pass));
        self.add("can_advance", best(evidence, |it| it.can_advance));
        self.add("probe_passes", best(all(), |it| it.passes));
        self.add("probe_merit", best(all(), Experiment::merit));
        let merit = |is_kind: fn(Change) -> bool| {
            let local = all().filter(|it| is_kind(it.change) && !it.disturbs_earlier_calls);
            best(local, Experiment::merit)
        };
        let quiet = all().filter(|it| it.disturbed == 0 && !it.disturbs_earlier_calls);
        self.add("quiet_merit", best(quiet, Experiment::merit));
        self.add("change_merit", merit(|it| !it.adds_code()));
        self.add(
            "number_merit",
            merit(|it| matches!(it, Change::Constant | Change::Datum(_))),
        );
        self.add(
            "comparison_merit",
            merit(|it| matches!(it, Change::Boundary | Change::Comparison)),
        );
        self.add("removal_merit", merit(|it| it == Change::Removal));
    }

    fn code(&mut self, context: &Context, place: Place) {
        use ComponentKind as Kind;
        let tested = context.tested;
        let kind = place.component.map(|id| tested.program.components[id].kind);
        let name = kind.and_then(|kind| match kind {
            Kind::Condition | Kind::SwitchValue => None,
            Kind::Constant => Some("constant"),
            Kind::OutputArgument => Some("printed_value"),
            Kind::LoopCondition => Some("loop"),
            Kind::Assignment | Kind::SubExpression => Some("assignment"),
            Kind::Initializer => Some("initializer"),
            Kind::ReturnValue => Some("return"),
            Kind::Call => Some("call"),
            Kind::Jump => Some("jump"),
            Kind::Declaration => Some("declaration"),
            Kind::Input => Some("input"),
            Kind::MissingBreak | Kind::MissingAssignment => Some("gap"),
            Kind::OutputText => Some("format"),
            Kind::OutputDropped
            | Kind::OutputAnything
            | Kind::MissingText
            | Kind::MissingOutput => Some("output"),
        });
        let is_datum = || context.survey.data.iter().any(|it| it.0 == place.span);
        let name = name.or_else(|| is_datum().then_some("constant"));
        name.into_iter().for_each(|name| self.add(name, true));
        if !kind.is_some_and(|kind| kind.is_output() || kind.is_missing()) {
            let count = operators(tested.sources.text(place.span)).min(8);
            self.add("operators", (1.0 + count as f32).log2());
        }
        let function = place.component.and_then(|id| context.function_of[id]);
        if let Some(function) = function.and_then(|id| context.functions.get(&id)) {
            self.add("named", function.named);
            self.add("function_size", (function.statements as f32).ln());
            self.add("function_can_pass", function.can_pass);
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
        // What holds for the short tests is ranked as if it held for all.
        self.add("proved", search.partly_proved.contains(&statement));
    }

    fn diagnosis(&mut self, context: &Context, place: Place, diagnosis: &Ranked) {
        self.0.retain(|&(name, _)| name != "proved");
        self.add("proved", true);
        self.add("places", (diagnosis.places.len() as f32).log2());
        if let Some(fix) = &diagnosis.fix {
            let line = |span| super::line_of(context.tested, span);
            // That stands for code that is missing at the end, and this place has an edit instead.
            self.0.retain(|&(name, _)| name != "last_statement");
            let probed = self.0.iter().find(|it| it.0 == "probe_merit");
            self.add("fix_and_probe", probed.map_or(0.0, |it| it.1));
            self.add("fix", true);
            self.add("only_fix", diagnosis.finding.is_none());
            self.add("fix_chance", fix.chance as f32 / 100.0);
            let has_reference = !context.tested.answered.is_empty();
            self.add("confirmed", has_reference && fix.doubt.is_none());
            self.add("guess", fix.doubt.is_some());
            self.add(
                "fix_cheapness",
                1.0 - (fix.price as f32 / LARGE_EDIT).min(1.0),
            );
            self.add(
                "edited_line",
                fix.edits.iter().any(|it| line(it.0) == line(place.span)),
            );
        }
        if let (Some(finding), Some(id)) = (&diagnosis.finding, place.component) {
            self.add("uniform", needs_one_value(context.tested, id, finding));
        }
    }
}

/// Whether several tests all need the same value of a component.
fn needs_one_value(tested: &TestedProgram, id: ComponentId, finding: &Finding) -> bool {
    let values = |witness: &Witness| -> Vec<u64> {
        let own = (witness.deviations.iter())
            .filter(|it| tested.program.points[it.point].component == id);
        own.map(|deviation| deviation.value).collect()
    };
    let needed = Vec::from_iter(
        finding
            .witnesses
            .iter()
            .map(values)
            .filter(|it| !it.is_empty()),
    );
    needed.len() > 1 && needed.iter().flatten().all(|&value| value == needed[0][0])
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
