//! A piece of the program that a diagnosis blames or a fix edits.

use faultline_ir::{ComponentId, ComponentKind, Span};

use crate::tested::TestedProgram;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// Absent for what only an edit can change, such as a type.
    pub component: Option<ComponentId>,
    pub span: Span,
}

impl Place {
    pub fn of(tested: &TestedProgram, id: ComponentId) -> Self {
        Self {
            component: Some(id),
            span: tested.program.components[id].span,
        }
    }

    /// Places that share it are shown as one.
    pub fn statement(&self, tested: &TestedProgram) -> Span {
        self.component
            .map_or(self.span, |id| tested.program.components[id].statement)
    }
}

/// What tells one set of places from another, sorted.
pub fn statements(tested: &TestedProgram, places: &[Place]) -> Vec<Span> {
    let mut spans: Vec<Span> = places.iter().map(|it| it.statement(tested)).collect();
    spans.sort();
    spans.dedup();
    spans
}

/// The `kind` of a fault in the report.
pub fn kind_name(kind: ComponentKind) -> &'static str {
    use ComponentKind as Kind;
    match kind {
        Kind::Condition | Kind::LoopCondition | Kind::SwitchValue => "condition",
        Kind::Assignment => "assignment",
        Kind::Initializer => "initializer",
        Kind::ReturnValue => "return",
        Kind::Call => "call",
        Kind::Jump => "jump",
        Kind::Declaration => "declaration",
        Kind::Constant => "constant",
        Kind::Input => "input",
        Kind::OutputDropped => "stray-output",
        Kind::OutputText => "output-text",
        Kind::OutputArgument => "output-value",
        Kind::OutputAnything => "output",
        Kind::MissingText | Kind::MissingOutput => "missing-output",
        Kind::MissingBreak => "missing-break",
        Kind::MissingAssignment => "missing-assignment",
        Kind::SubExpression => "expression",
    }
}
