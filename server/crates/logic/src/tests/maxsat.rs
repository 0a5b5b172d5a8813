//! MaxSAT against brute force, and the exported formula against the same tables.

use rustsat::instances::OptInstance;
use rustsat::solvers::{Solve, SolverResult};
use rustsat_glucose::core::Glucose;

use super::random_terms::{Generator, ROWS};
use super::{equals, plenty, solver_for};
use crate::{Bool, Effort, MaxSat, Optimum, Terms, write_wcnf};

/// Asks again with a little more effort each time, so that the search is resumed at many points.
fn optimum_in_slices(maxsat: &mut MaxSat, terms: &Terms) -> Optimum {
    let mut answers =
        (0..2000).map(|slice| maxsat.optimum(terms, None, &mut Effort::new(slice * slice)));
    answers
        .find(|answer| !matches!(answer, Optimum::Unknown))
        .unwrap()
}

#[test]
fn enumeration_follows_the_order_of_cost() {
    for seed in 0..150 {
        let mut generator = Generator::new(seed, 30, false);
        let heaviest = [1, 4, 60][seed as usize % 3];
        let softs: Vec<_> = (0..16)
            .map(|_| (generator.truth(), generator.rng.u64(..=heaviest)))
            .collect();
        let cost_of = |row: usize| {
            softs
                .iter()
                .filter(|soft| !soft.0.1[row])
                .map(|soft| soft.1)
                .sum::<u64>()
        };
        let weighted = softs
            .iter()
            .map(|&((term, _), weight)| (term, weight))
            .collect();
        let mut maxsat = MaxSat::new(solver_for(&generator.terms, &[]), weighted);
        let mut rows: Vec<usize> = (0..ROWS).collect();
        while let Some(best) = rows.iter().map(|&row| cost_of(row)).min() {
            let terms = &generator.terms;
            if seed % 4 == 0 {
                assert!(
                    matches!(
                        maxsat.optimum(terms, Some(best), &mut plenty()),
                        Optimum::None
                    ),
                    "seed {seed}"
                );
            }
            let Optimum::Found { cost, mut model } = optimum_in_slices(&mut maxsat, terms) else {
                panic!("seed {seed} has a model");
            };
            let found = generator.row(&mut model);
            assert!(rows.contains(&found), "seed {seed}");
            assert_eq!([cost, cost_of(found)], [best; 2], "seed {seed}");

            let blocked = [(); 4].map(|()| generator.truth());
            maxsat.assert_clause(
                &generator.terms,
                &blocked.map(|(term, values)| term.negate_if(values[found])),
            );
            rows.retain(|&row| {
                blocked
                    .iter()
                    .any(|(_, values)| values[row] != values[found])
            });
        }
        assert!(
            matches!(
                optimum_in_slices(&mut maxsat, &generator.terms),
                Optimum::None
            ),
            "seed {seed}"
        );
    }
}

#[test]
fn constant_soft_terms_cost_all_or_nothing() {
    let terms = Terms::new();
    let mut maxsat = MaxSat::new(
        solver_for(&terms, &[]),
        vec![(Bool::TRUE, 5), (Bool::FALSE, 2), (Bool::FALSE, 1)],
    );
    assert!(matches!(
        maxsat.optimum(&terms, None, &mut plenty()),
        Optimum::Found { cost: 3, .. }
    ));
}

#[test]
fn the_exported_formula_is_exact() {
    for seed in 0..100 {
        let mut generator = Generator::new(seed, 30, false);
        let [(a, x), (b, y), (soft, z)] = [(); 3].map(|()| generator.truth());
        let mut text = Vec::new();
        write_wcnf(
            &generator.terms,
            &[a, b],
            &[(soft, 7, "line\n3".into())],
            &mut text,
        )
        .unwrap();

        let instance: OptInstance = OptInstance::from_dimacs(&mut &text[..]).unwrap();
        let (hard, objective) = instance.decompose();
        let (softs, _) = objective.into_soft_cls();
        let (clause, weight) = softs.into_iter().next().unwrap();
        assert_eq!(weight, 7);
        assert!(text.starts_with(format!("c {} line 3\n", clause[0].to_ipasir()).as_bytes()));
        let mut glucose = Glucose::default();
        glucose.add_cnf(hard.into_cnf().0).unwrap();
        glucose.add_clause(clause).unwrap();
        let expected = (0..ROWS).any(|row| x[row] && y[row] && z[row]);
        assert_eq!(
            glucose.solve().unwrap() == SolverResult::Sat,
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn an_opaque_function_cannot_be_exported() {
    let mut terms = Terms::new();
    let input = terms.fresh_word(8);
    let output = terms.apply(|args| args[0] + 1, 0, &[input], 8);
    let hard = equals(&mut terms, output, 3);
    assert!(write_wcnf(&terms, &[hard], &[], Vec::new()).is_err());
}
