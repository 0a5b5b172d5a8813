//! The whole formula, for other MaxSAT solvers.

use std::io::Write;

use faultline_logic::Effort;
use faultline_testing::place::kind_name;
use faultline_testing::text::one_line;

use super::Problem;
use super::formula::Formula;
use super::unwind::Depth;

/// One replica for each failing test, and one for each passing test that a global change may break.
pub fn write_wcnf(problem: &Problem, out: &mut dyn Write) -> Result<(), String> {
    let tested = problem.tested;
    let mut formula = Formula::open(problem, &problem.components(), Depth(0));
    let mut effort = Effort::new(problem.max_encoding_effort());
    let mut hard = Vec::new();
    for &id in tested.failing.iter().chain(&tested.passing) {
        let test = &tested.tests[id];
        let global_changes =
            formula.one_of(|id| problem.kind(id).is_uniform() && test.run.profile.hits[id] > 0);
        if test.passes && global_changes.is_empty() {
            continue;
        }
        let budget = problem.max_encoding_effort().saturating_sub(effort.spent());
        let passes = match formula.replica(problem, id, budget, &mut effort) {
            Some(replica) if replica.exact => replica.passes,
            Some(_) => {
                return Err(format!(
                    "test \"{}\" can reach something that has no formula",
                    test.name
                ));
            }
            None => {
                return Err(format!(
                    "the formula outgrows the time or memory limit at test \"{}\"",
                    test.name
                ));
            }
        };
        let may_break = formula.terms.any(&global_changes);
        hard.push(if test.passes {
            formula.terms.or(!may_break, passes)
        } else {
            passes
        });
    }
    let names = formula.components().iter().map(|&id| {
        let component = &tested.program.components[id];
        let file = &tested.sources.files[component.span.file];
        let at = file.position(component.span.start);
        let text = one_line(tested.sources.text(component.span));
        format!(
            "{}:{}:{} {} {text}",
            one_line(&file.path.to_string_lossy()),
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
