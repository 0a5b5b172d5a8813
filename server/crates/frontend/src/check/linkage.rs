//! Numbers the functions that the units define, and settles which one a name means in the others.

use rustc_hash::FxHashMap;

use super::{Checker, Scope, Unit};
use crate::syntax::{Kind, Node, Storage};
use crate::{ParsedUnit, Result, fail};

/// Of what the declarations in one unit say of a name, the last in this order holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Linkage {
    External,
    /// Each unit may have its own copy.
    Inline,
    /// It gives way to an external definition in another unit.
    Weak,
    Internal,
}

/// The name of each function that a unit defines, with its linkage.
fn definitions<'n, 'a>(items: &'n [Node<'a>]) -> Vec<(&'n Node<'a>, Linkage)> {
    let mut linkages = FxHashMap::default();
    for item in items {
        let specifiers = item.specifiers().copied().unwrap_or_default();
        for name in item.declarators().filter_map(Node::declared_name) {
            let linkage = match specifiers.storage {
                Storage::Static => Linkage::Internal,
                _ if name.attributes().weak => Linkage::Weak,
                _ if specifiers.is_inline => Linkage::Inline,
                _ => continue,
            };
            let known = linkages.entry(name.text()).or_insert(linkage);
            *known = linkage.max(*known);
        }
    }
    let defined = items
        .iter()
        .filter(|item| item.kind == Kind::FunctionDefinition);
    let linkage = |name: &Node| {
        linkages
            .get(name.text())
            .copied()
            .unwrap_or(Linkage::External)
    };
    defined
        .filter_map(Node::declared_name)
        .map(|name| (name, linkage(name)))
        .collect()
}

impl<'a> Checker<'a> {
    pub(super) fn number_functions(&mut self, units: &[ParsedUnit<'a>]) -> Result<Vec<Unit<'a>>> {
        let definitions: Vec<_> = units.iter().map(|unit| definitions(&unit.items)).collect();
        let mut owners = FxHashMap::default();
        for (unit, defined) in definitions.iter().enumerate() {
            for (name, _) in defined
                .iter()
                .filter(|(_, linkage)| *linkage == Linkage::External)
            {
                // A file that is only there for its other functions may bring a `main` along.
                if *owners.entry(name.text()).or_insert(unit) != unit && name.text() != "main" {
                    return fail(
                        name.span,
                        format!("`{}` is already defined in another file", name.text()),
                    );
                }
            }
        }
        let mut states = Vec::new();
        for (defined, parsed) in definitions.into_iter().zip(units) {
            let mut unit = Unit {
                scopes: vec![Scope::default()],
                included: parsed.included,
                ..Unit::default()
            };
            for (name, linkage) in defined {
                let name = name.text();
                let has_owner = owners.contains_key(name);
                if linkage == Linkage::Weak && has_owner {
                    continue;
                }
                let id = *unit
                    .functions
                    .entry(name)
                    .or_insert_with(|| self.new_function());
                if linkage == Linkage::External || linkage != Linkage::Internal && !has_owner {
                    self.external_functions.entry(name).or_insert(id);
                }
            }
            states.push(unit);
        }
        Ok(states)
    }
}
