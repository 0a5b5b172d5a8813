//! What it costs to blame each component.

use faultline_encode::{Part, Template};
use faultline_ir::format::Class;
use faultline_ir::{ComponentId, ComponentKind, Program, Table};

const STATEMENT: u64 = 1;
/// Dearer than the three conditions of the paper's example, which one input call explains too.
const INPUT: u64 = 4;
const DROPPED: u64 = 4;
const TEXT: u64 = 5;
pub(crate) const ARGUMENT: u64 = 6;
const ANYTHING: u64 = 7;
const MISSING: u64 = 8;
const MISSING_ANYTHING: u64 = 9;

pub(crate) fn weights(program: &Program) -> Table<ComponentId, u64> {
    let governed = governed_statements(program);
    let mut weights: Table<ComponentId, u64> = program
        .components
        .iter()
        .map(|(id, component)| match component.kind {
            kind if kind.is_condition() => STATEMENT * governed[id].max(1),
            ComponentKind::Input => INPUT,
            ComponentKind::OutputDropped => DROPPED,
            ComponentKind::OutputText => TEXT,
            ComponentKind::OutputArgument => ARGUMENT,
            ComponentKind::OutputAnything => ANYTHING,
            ComponentKind::MissingOutput => MISSING_ANYTHING,
            kind if kind.is_missing() => MISSING,
            _ => STATEMENT,
        })
        .collect();
    // A string that may be anything lets its call print anything.
    for site in program.sites.values() {
        for part in site
            .format
            .iter()
            .flat_map(|format| Template::new(format, site).parts)
        {
            if let Part::Field(field) = part
                && let (Class::Text, Some(component)) = (field.class(), field.component)
            {
                weights[component] = ANYTHING;
            }
        }
    }
    weights
}

/// How many statements lie under each condition. An output call counts once, a gap not at all.
fn governed_statements(program: &Program) -> Table<ComponentId, u64> {
    use ComponentKind as Kind;
    let mut governed: Table<ComponentId, u64> = program.components.ids().map(|_| 0).collect();
    let statements = program
        .components
        .values()
        .iter()
        .filter(|component| match component.kind {
            Kind::OutputDropped => true,
            Kind::Declaration | Kind::Constant | Kind::SubExpression => false,
            kind => !kind.is_output() && !kind.is_missing(),
        });
    for statement in statements {
        for condition in std::iter::successors(statement.parent, |&parent| {
            program.components[parent].parent
        }) {
            governed[condition] += 1;
        }
    }
    governed
}
