//! The program with a fix applied, and which of its markers stand for which of the original's.

use std::collections::BTreeMap;

use faultline_ir::source::Sources;
use faultline_ir::{AnnotatedProgram, ComponentKind, PointId, Program, Span};
use faultline_repair::files_with;
use faultline_testing::clock::Stop;
use faultline_testing::tested::TestedProgram;

use crate::load::CompilerWarning;

pub(super) type Edit = (Span, String);

pub(super) struct Mended {
    pub program: AnnotatedProgram,
    pub sources: Sources,
    pub warnings: Vec<CompilerWarning>,
    /// Each marker with a value, of the original and of this program, that both have.
    pub pairs: Vec<(PointId, PointId)>,
}

impl Mended {
    pub(super) fn new(tested: &TestedProgram, edits: &[Edit], stop: Stop) -> Option<Self> {
        let translation = tested
            .harness
            .translate(&files_with(tested, edits), &tested.build, stop);
        let program = translation.program?;
        let (old, new) = (valued_points(&tested.program), valued_points(&program));
        let pairs = old.iter().filter_map(|(&(kind, span), points)| {
            let others =
                counterpart(&new, kind, span, edits).filter(|it| it.len() == points.len())?;
            Some(points.iter().copied().zip(others.iter().copied()))
        });
        Some(Self {
            pairs: pairs.flatten().collect(),
            sources: translation.sources,
            warnings: translation.warnings,
            program,
        })
    }
}

/// The components that one use of a macro gives share their span, and so an entry.
type Points = BTreeMap<(ComponentKind, Span), Vec<PointId>>;

fn valued_points(program: &Program) -> Points {
    let mut points = Points::new();
    for (id, point) in program.points.iter() {
        let component = &program.components[point.component];
        if point.ty.is_some()
            && !component.kind.is_missing()
            && component.kind != ComponentKind::Declaration
        {
            points
                .entry((component.kind, component.span))
                .or_default()
                .push(id);
        }
    }
    points
}

fn counterpart<'p>(
    new: &'p Points,
    kind: ComponentKind,
    old: Span,
    edits: &[Edit],
) -> Option<&'p Vec<PointId>> {
    let edits = || edits.iter().filter(|(span, _)| span.file == old.file);
    let growth = |(span, text): &Edit| text.len() as i32 - span.range().len() as i32;
    let moved = |offset: u32, is_before: &dyn Fn(Span) -> bool| {
        offset.saturating_add_signed(
            edits()
                .filter(|(span, _)| is_before(*span))
                .map(growth)
                .sum(),
        )
    };
    let untouched = Span {
        start: moved(old.start, &|edit| edit.end <= old.start),
        end: moved(old.end, &|edit| edit.start < old.end),
        ..old
    };
    new.get(&(kind, untouched)).or_else(|| {
        // The edits that touch it have become a part of it, or have taken it in.
        let touching = edits()
            .map(|(span, _)| *span)
            .filter(|it| it.start <= old.end && old.start <= it.end);
        let whole = touching.fold(old, |whole, edit| Span {
            start: whole.start.min(edit.start),
            end: whole.end.max(edit.end),
            ..old
        });
        let start = moved(whole.start, &|edit| edit.end < whole.start);
        let end = moved(whole.end, &|edit| edit.start <= whole.end);
        let within = |start| {
            (
                kind,
                Span {
                    start,
                    end: 0,
                    ..old
                },
            )
        };
        let mut candidates = new.range(within(start)..within(end.max(start)));
        let only = candidates.next().filter(|_| candidates.next().is_none());
        only.map(|(_, points)| points)
    })
}
