//! From the text that a change touches to the place that it blames.

use faultline_ir::{Component, ComponentKind, Span};
use faultline_testing::place::Place;
use faultline_testing::tested::TestedProgram;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Blame {
    /// What is changed; for an insertion, the statement beside it.
    pub span: Span,
    /// Where a statement is inserted.
    pub gap: Option<Span>,
    /// The kind of component that says it best, where several share the statement.
    pub kind: Option<ComponentKind>,
}

impl From<Span> for Blame {
    fn from(span: Span) -> Self {
        Self {
            span,
            gap: None,
            kind: None,
        }
    }
}

impl Blame {
    pub(crate) fn place(&self, tested: &TestedProgram) -> Place {
        let components = || tested.program.components.iter();
        let length = |span: Span| span.range().len();
        let is_gap = |component: &Component| {
            let (at, other) = (self.gap?, component.statement);
            let between = Span {
                start: at.start.min(other.start),
                end: at.end.max(other.end),
                ..at
            };
            Some(
                at.file == other.file
                    && Some(component.kind) == self.kind
                    && tested.sources.text(between).trim().is_empty(),
            )
        };
        // A component's span lacks the semicolon.
        let holds = |span: Span| {
            Span {
                end: span.end + 1,
                ..span
            }
            .contains(self.span)
        };
        let around = components()
            .filter(|(_, it)| !it.kind.is_missing() && (holds(it.span) || holds(it.statement)));
        let found = components()
            .find(|(_, it)| is_gap(it) == Some(true))
            .or_else(|| {
                around.min_by_key(|(_, it)| {
                    (
                        length(it.statement),
                        Some(it.kind) != self.kind,
                        !holds(it.span),
                        length(it.span),
                    )
                })
            });
        found.map_or(
            Place {
                component: None,
                span: self.span,
            },
            |(id, _)| Place::of(tested, id),
        )
    }
}
