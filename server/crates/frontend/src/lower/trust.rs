//! Lowers a program twice where its first form shows which further functions to trust.

use faultline_ir::{AnnotatedProgram, FunctionId, GlobalId, Home, Origin};
use rustc_hash::FxHashSet;

use super::Assembly;
use crate::Request;
use crate::tree::Module;
use crate::watch::Watch;

/// See [`crate::translate_trusting`].
pub(crate) fn trusting(
    mut module: Module,
    main: Option<FunctionId>,
    request: &Request,
    watch: &Watch,
    expects_some: bool,
    find: impl FnOnce(&AnnotatedProgram) -> Vec<String>,
) -> AnnotatedProgram {
    let mut bodies = std::mem::take(&mut module.bodies);
    // Lowering adds to these.
    let checked = (module.globals.clone(), module.variables.clone());
    let mut first = request.clone();
    if expects_some {
        (first.markers, first.refine) = (false, Vec::new());
    }
    let draft = Assembly::of_bodies(&mut module, &bodies, &first, watch);
    let draft = draft.finish(&mut module, main, Vec::new());
    if watch.look().is_err() {
        return draft;
    }
    let names = find(&draft);
    if names.is_empty() && first == *request {
        return draft;
    }
    drop(draft);
    (module.globals, module.variables) = checked;
    let names: FxHashSet<&str> = names.iter().map(String::as_str).collect();
    for body in &mut bodies {
        if body.facts.origin == Origin::User && names.contains(body.name) {
            body.facts.origin = Origin::Trusted;
        }
    }
    let is_blamed = |id: GlobalId| module.owners.get(&id).is_none_or(|it| !names.contains(it));
    module.initial_numbers.retain(|it| is_blamed(it.0));
    module
        .initialized
        .retain(|it| match module.variables[it.0].home {
            Home::Global(id) => is_blamed(id),
            _ => true,
        });
    Assembly::of_bodies(&mut module, &bodies, request, watch).finish(&mut module, main, Vec::new())
}
