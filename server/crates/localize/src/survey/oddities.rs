//! Finds the values and decisions of the failing runs that passing runs seldom have.
//!
//! Coverage says that a condition runs everywhere. That it is false only before the failure is what
//! points at a missing `else`, and that a pointer is null only there, at a missing guard.

use faultline_interp::watch::{Action, Condition, Recording, Sign, Value, Watchable, When};
use faultline_ir::{AnnotatedProgram, ComponentId, Instruction, PointId, Scalar, Table};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Evidence;
use super::census::Frequency;
use super::probes::marker_sites;

/// A sign that is at least this surprising may be a case that the code forgets.
const UNUSUAL: f32 = 0.15;

/// Something that a statement may do in the failing runs: a value or a decision of it has a certain
/// sign, or one of its comparisons a certain outcome.
pub(super) struct Question {
    component: ComponentId,
    sign: Option<(PointId, Sign)>,
    pub condition: Condition,
}

pub(super) fn questions(
    program: &AnnotatedProgram,
    watchable: &Watchable,
    recordings: &[Recording],
) -> Vec<Question> {
    let (sites, mut all) = (marker_sites(program), Vec::new());
    let (mut ran, mut seen) = (FxHashSet::default(), FxHashSet::default());
    for event in recordings.iter().flat_map(|it| &it.events) {
        ran.extend(event.component);
        if let (Some(component), Some((point, bits))) = (event.component, event.value)
            && let (Some(ty), Some(site)) = (program.points[point].ty, sites[point])
            && let sign = Sign::of(ty, bits)
            && seen.insert((point, sign))
        {
            all.push(Question {
                component,
                sign: Some((point, sign)),
                condition: Condition::new(site, When::Marks(sign), None),
            });
        }
    }
    for (id, function) in program.functions.iter() {
        let comparisons =
            (function.code.iter()).filter(|it| matches!(it.1, Instruction::Compare { .. }));
        for (label, _) in comparisons {
            let Some(component) = watchable
                .component_at(id, label)
                .filter(|it| ran.contains(it))
            else {
                continue;
            };
            // A comparison has one outcome exactly where forcing the other would change it.
            let forced = [0, 1].map(|bits| Action::Result(Scalar::Bool, Value::Bits(bits)));
            all.extend(forced.map(|action| Question {
                component,
                sign: None,
                condition: Condition::new((id, label), When::Always, Some(action)),
            }));
        }
    }
    all
}

/// Fills in each component's surprise, and returns the unusual signs.
pub(super) fn weigh(
    questions: &[Question],
    frequencies: &[Frequency],
    failures: usize,
    evidence: &mut Table<ComponentId, Evidence>,
) -> FxHashMap<PointId, Sign> {
    // How often the statement went well without, and how seldom with.
    let surprise = |reached: u32, held: u32| {
        (reached - held) as f32 / (reached + 1) as f32 / (1 + held) as f32
    };
    let mut unusual = FxHashMap::default();
    for (question, frequency) in questions.iter().zip(frequencies) {
        let Frequency { reached, held, .. } = frequency;
        let own = surprise(reached.calls, held.calls).max(surprise(reached.targets, held.targets));
        let own = own * frequency.failures as f32 / failures as f32;
        let known = &mut evidence[question.component].surprise;
        if own > *known {
            *known = own;
            unusual.extend(question.sign.filter(|_| own >= UNUSUAL));
        }
    }
    unusual
}
