//! The additive model: points for each piece of evidence, as `docs/ranking.md` lists them.

use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_repair::PartialFix;
use faultline_testing::coverage::{Coverage, trouble};
use faultline_testing::finding::{Finding, Witness};
use faultline_testing::formats;
use faultline_testing::place::Place;
use faultline_testing::spans::SortedSpans;
use faultline_testing::tested::TestedProgram;

use super::Ranked;

/// Less its price, up to `LARGE_EDIT`. Beside a fix, other evidence counts half.
const FIX: f32 = 95.0;
const LARGE_EDIT: f32 = 60.0;
/// For each doubling of the number of places.
const PLACES: f32 = -4.0;

const COVERAGE: f32 = 18.0;
const PROGRESS: f32 = 20.0;
const TROUBLE: f32 = 8.0;
const UNIFORM: f32 = 7.0;
/// For each doubling.
const OPERATORS: f32 = 3.0;
const DEVIATIONS: f32 = -1.0;
/// For each unit of the cost of another format.
const FORMAT_COST: f32 = -0.5;

pub struct Model<'a> {
    tested: &'a TestedProgram,
    coverage: Coverage,
    trouble: SortedSpans,
    partial_fixes: &'a [PartialFix],
}

fn kind_points(kind: ComponentKind) -> f32 {
    use ComponentKind::*;
    match kind {
        OutputText | Constant => 5.0,
        Condition | LoopCondition | SwitchValue | Jump => 3.0,
        Assignment | ReturnValue | Call | OutputArgument | SubExpression => 0.0,
        Input | Declaration | MissingBreak | MissingAssignment => -3.0,
        Initializer | OutputDropped | MissingText | OutputAnything => -6.0,
        MissingOutput => -14.0,
    }
}

/// Roughly: the runs of operator characters.
fn operators(code: &str) -> usize {
    let lines = code.lines().filter_map(|line| line.split("//").next());
    let outside_comments =
        lines.flat_map(|line| line.split("/*").flat_map(|it| it.rsplit("*/").next()));
    let runs = outside_comments.flat_map(|it| it.split(|it| !"+-*/%<>=!&|?".contains(it)));
    runs.filter(|run| !run.is_empty()).count()
}

impl<'a> Model<'a> {
    pub fn new(tested: &'a TestedProgram, partial_fixes: &'a [PartialFix]) -> Self {
        Self {
            tested,
            coverage: Coverage::new(tested),
            trouble: trouble(tested),
            partial_fixes,
        }
    }

    pub fn score(&self, entry: &Ranked) -> f32 {
        let count = entry.places.len().max(1) as f32;
        let mean =
            |points: &dyn Fn(&Place) -> f32| entry.places.iter().map(points).sum::<f32>() / count;
        let evidence =
            mean(&|place| self.place(place, entry.finding.as_ref())) + PLACES * count.log2();
        match &entry.fix {
            Some(fix) => FIX - (fix.price as f32).min(LARGE_EDIT) + evidence / 2.0,
            None => evidence + mean(&|place| self.room_for_mistakes(place)),
        }
    }

    pub fn place(&self, place: &Place, finding: Option<&Finding>) -> f32 {
        let statement = place.statement(self.tested);
        let is_troubled = self.trouble.any_within(statement);
        let own = match place.component {
            Some(id) => self.component(id) + finding.map_or(0.0, |it| self.witnesses(id, it)),
            // A type or a macro, which holds everywhere as a constant does.
            None => kind_points(ComponentKind::Constant) + COVERAGE * self.coverage.everywhere(),
        };
        own + PROGRESS * self.progress(statement) + if is_troubled { TROUBLE } else { 0.0 }
    }

    fn component(&self, id: ComponentId) -> f32 {
        kind_points(self.tested.program.components[id].kind) + COVERAGE * self.coverage.ochiai(id)
    }

    fn room_for_mistakes(&self, place: &Place) -> f32 {
        use ComponentKind::{Assignment, Initializer, ReturnValue};
        let kind = place
            .component
            .map(|id| self.tested.program.components[id].kind);
        let computes = kind.is_some_and(|it| {
            it.is_condition() || matches!(it, Assignment | Initializer | ReturnValue)
        });
        let count = if computes {
            operators(self.tested.sources.text(place.span))
        } else {
            0
        };
        OPERATORS * (1.0 + count.min(8) as f32).log2()
    }

    /// From 0 to 1: how far a small edit there gets the failing tests, without breaking others.
    fn progress(&self, statement: Span) -> f32 {
        let partial_fixes = self
            .partial_fixes
            .iter()
            .filter(|partial| statement.contains(partial.span));
        let worth = |partial: &PartialFix| {
            (partial.outcome.gain - 2.0 * partial.outcome.broken).max(0.0)
                * (1.0 - partial.price as f32 / LARGE_EDIT)
        };
        partial_fixes.map(worth).fold(0.0, f32::max)
    }

    /// How simple the change is that the tests need of a component.
    fn witnesses(&self, id: ComponentId, finding: &Finding) -> f32 {
        let program = &self.tested.program;
        let mut formats = finding.global.formats.iter();
        if let Some((&site, format)) =
            formats.find(|&(&site, _)| program.sites[site].text == Some(id))
        {
            return FORMAT_COST * formats::cost(&program.sites[site], format).min(30) as f32;
        }
        let values = |witness: &Witness| -> Vec<u64> {
            let own = witness
                .deviations
                .iter()
                .filter(|it| program.points[it.point].component == id);
            own.map(|deviation| deviation.value).collect()
        };
        let needed: Vec<Vec<u64>> = finding
            .witnesses
            .iter()
            .map(values)
            .filter(|it| !it.is_empty())
            .collect();
        let all = needed.concat();
        let is_uniform = needed.len() > 1 && all.iter().all(|&value| value == all[0]);
        let each = (all.len() as f32 / needed.len().max(1) as f32).clamp(1.0, 32.0);
        DEVIATIONS * each.log2() + if is_uniform { UNIFORM } else { 0.0 }
    }
}
