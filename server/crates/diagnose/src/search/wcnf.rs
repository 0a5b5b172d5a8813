//! The whole formula, for other MaxSAT solvers.

use std::io::Write;

use faultline_logic::Effort;

use super::Problem;
use super::formula::Formula;
use super::unwind::Depth;
use crate::explain::{kind_name, one_line};
use crate::report::Location;

/// One replica for each failing test, and one for each passing test that a shared change may break.
pub fn write_wcnf(problem: &Problem, out: &mut dyn Write) -> Result<(), String> {
    let subject = problem.subject;
    let mut formula = Formula::open(problem, &problem.components(), Depth(0));
    let mut effort = Effort::new(problem.max_encoding_effort());
    let mut hard = Vec::new();
    for &id in subject.failing.iter().chain(&subject.passing) {
        let case = &subject.cases[id];
        let shared_changes =
            formula.one_of(|id| problem.kind(id).is_uniform() && case.run.profile.hits[id] > 0);
        if case.passes && shared_changes.is_empty() {
            continue;
        }
        let budget = problem.max_encoding_effort().saturating_sub(effort.spent());
        let passes = match formula.replica(problem, id, budget, &mut effort) {
            Some(replica) if replica.exact => replica.passes,
            Some(_) => {
                return Err(format!(
                    "test \"{}\" can reach something that has no formula",
                    case.name
                ));
            }
            None => {
                return Err(format!(
                    "the formula outgrows the time or memory limit at test \"{}\"",
                    case.name
                ));
            }
        };
        let may_break = formula.terms.any(&shared_changes);
        hard.push(if case.passes {
            formula.terms.or(!may_break, passes)
        } else {
            passes
        });
    }
    let names = formula.components().iter().map(|&id| {
        let component = &subject.program.components[id];
        let at = Location::of(component.span, &subject.sources);
        let text = one_line(subject.sources.text(component.span));
        format!(
            "{}:{}:{} {} {text}",
            one_line(&at.file),
            at.line,
            at.column,
            kind_name(component.kind)
        )
    });
    let softs: Vec<_> = formula
        .softs(problem)
        .into_iter()
        .zip(names)
        .map(|((soft, weight), name)| (soft, weight, name))
        .collect();
    faultline_logic::write_wcnf(&formula.terms, &hard, &softs, out)
        .map_err(|error| error.to_string())
}
