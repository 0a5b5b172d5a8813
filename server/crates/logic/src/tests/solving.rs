//! Cores, budgets, depth, and the queries that should need no costly circuit.

use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering};

use super::{decide, equals, int, plenty, solver_for};
use crate::{Bool, Effort, FloatCmp, FloatOp, IntCmp, IntOp, Outcome, Solver, Stop, Terms, Word};

fn double(value: f64) -> Word {
    Word::constant(64, value.to_bits())
}

fn between(terms: &mut Terms, low: f64, word: Word, high: f64) -> [Bool; 2] {
    [
        terms.float_compare(FloatCmp::Le, double(low), word),
        terms.float_compare(FloatCmp::Lt, word, double(high)),
    ]
}

/// Two factors of a number, neither of them 1.
fn factoring(terms: &mut Terms, number: u64) -> [Bool; 3] {
    let [a, b] = [(); 2].map(|()| {
        let factor = terms.fresh_word(12);
        terms.zero_extend(factor, 32)
    });
    let product = terms.binary(IntOp::Mul, a, b);
    [
        equals(terms, product, number),
        !equals(terms, a, 1),
        !equals(terms, b, 1),
    ]
}

#[test]
fn a_core_names_the_assumptions_that_clash() {
    let mut terms = Terms::new();
    let (x, other) = (terms.fresh_word(32), terms.fresh_bool());
    let [small, large] = [(x, int(3)), (int(9), x)].map(|(a, b)| terms.compare(IntCmp::SLt, a, b));
    let outcome = solver_for(&terms, &[]).solve(&terms, &[small, other, large], &mut plenty());
    assert!(matches!(outcome, Outcome::Unsat(core) if core == [small, large]));
}

#[test]
fn preferred_inputs_are_true_where_they_can_be() {
    let mut terms = Terms::new();
    let [a, b, unused] = [(); 3].map(|()| terms.fresh_bool());
    let x = terms.fresh_word(8);
    let facts = [terms.any(&[a, b]), equals(&mut terms, x, 7)];
    for (facts, needs_clauses) in [(&facts[..1], false), (&facts[..], true)] {
        let mut solver = solver_for(&terms, facts);
        [a, b, unused]
            .into_iter()
            .for_each(|input| solver.prefer(input));
        let mut model = decide(&mut solver, &terms, &[]).unwrap();
        assert!(
            [a, b, unused]
                .iter()
                .all(|&input| model.holds(&terms, input))
        );
        assert_eq!(solver.clauses() > 0, needs_clauses);
    }
}

#[test]
fn running_out_of_effort_is_unknown_and_can_be_resumed() {
    for (number, is_composite) in [(3001 * 2999, true), (1_000_003, false)] {
        let mut terms = Terms::new();
        let facts = factoring(&mut terms, number);
        let mut solver = solver_for(&terms, &facts);
        assert!(matches!(
            solver.solve(&terms, &[], &mut Effort::new(50)),
            Outcome::Unknown
        ));
        let mut outcomes = (0..10_000).map(|_| solver.solve(&terms, &[], &mut Effort::new(500)));
        let outcome = outcomes
            .find(|outcome| !matches!(outcome, Outcome::Unknown))
            .unwrap();
        assert_eq!(matches!(outcome, Outcome::Sat(_)), is_composite);
    }
}

#[test]
fn a_stop_at_any_moment_is_unknown_and_loses_nothing() {
    let mut terms = Terms::new();
    let facts = factoring(&mut terms, 211 * 223);
    for moment in 0..40 {
        let polls = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&polls);
        let mut solver = Solver::new(Stop::new(move || {
            counter.fetch_add(1, Ordering::Relaxed) == moment
        }));
        let outcome = solver.solve(&terms, &facts, &mut plenty());
        assert!(!matches!(outcome, Outcome::Unsat(_)));
        assert!(moment > 0 || matches!(outcome, Outcome::Unknown));
        polls.store(moment + 1, Ordering::Relaxed);
        assert!(decide(&mut solver, &terms, &facts).is_some());
    }
}

#[test]
fn a_search_that_does_not_restart_can_be_stopped() {
    // One pigeon too many: Glucose goes 100,000 conflicts without looking at its limits.
    const HOLES: usize = 12;
    let mut terms = Terms::new();
    let polls_left = Arc::new(AtomicIsize::new(isize::MAX));
    let polls = Arc::clone(&polls_left);
    let mut solver = Solver::new(Stop::new(move || {
        polls.fetch_sub(1, Ordering::Relaxed) <= 0
    }));
    let seats = [(); HOLES + 1].map(|()| [(); HOLES].map(|()| terms.fresh_bool()));
    for pigeon in &seats {
        solver.assert_clause(&terms, pigeon);
    }
    for hole in 0..HOLES {
        let mut is_taken = Bool::FALSE;
        for pigeon in &seats {
            solver.assert_clause(&terms, &[!is_taken, !pigeon[hole]]);
            is_taken = terms.or(is_taken, pigeon[hole]);
        }
    }
    let has_conflict = solver.is_plainly_unsat(&terms, &[], &mut plenty());
    assert_eq!(has_conflict.ok(), Some(false));
    polls_left.store(3, Ordering::Relaxed);
    let mut effort = plenty();
    assert!(matches!(
        solver.solve(&terms, &[], &mut effort),
        Outcome::Unknown
    ));
    assert!(effort.spent() < 100_000, "it went on to the restart");
}

#[test]
fn a_formula_over_the_clause_limit_is_unknown() {
    let mut terms = Terms::new();
    let facts = factoring(&mut terms, 1_000_003);
    let mut solver = solver_for(&terms, &facts);
    solver.limit_clauses(500);
    assert!(matches!(
        solver.solve(&terms, &[], &mut plenty()),
        Outcome::Unknown
    ));
    solver.limit_clauses(usize::MAX);
    assert!(decide(&mut solver, &terms, &[]).is_none());
}

#[test]
fn deep_terms_need_no_deep_stack() {
    let mut terms = Terms::new();
    let (mut word, mut guard) = (terms.fresh_word(2), Bool::TRUE);
    for _ in 0..100_000 {
        let (step, other) = (terms.fresh_bool(), terms.fresh_word(2));
        guard = terms.and(guard, step);
        word = terms.choose(step, word, other);
    }
    let goal = equals(&mut terms, word, 3);
    assert!(decide(&mut solver_for(&terms, &[]), &terms, &[guard, goal]).is_some());
}

#[test]
fn a_float_is_steered_into_an_interval_without_its_circuits() {
    for target in [12.25, -7.5, 0.0, 123_456.0] {
        let mut terms = Terms::new();
        let x = terms.fresh_word(32);
        let sum = terms.float_binary(FloatOp::Add, x, x.with(3.7f32.to_bits().into()));
        let wide = terms.float_resize(sum, 64);
        let mean = terms.float_binary(FloatOp::Div, wide, double(3.0));
        let goals = between(&mut terms, target - 0.005, mean, target + 0.005);
        let mut solver = solver_for(&terms, &[]);
        assert!(decide(&mut solver, &terms, &goals).is_some());
        assert!(
            solver.clauses() < 1000,
            "{} clauses for {target}",
            solver.clauses()
        );
    }
}

#[test]
fn a_digit_is_set_without_a_divider() {
    let mut terms = Terms::new();
    let n = terms.fresh_word(32);
    let tens = terms.binary(IntOp::SDiv, n, int(10));
    let digit = terms.binary(IntOp::SRem, tens, int(10));
    let goal = equals(&mut terms, digit, 3);
    let mut solver = solver_for(&terms, &[]);
    assert!(decide(&mut solver, &terms, &[goal]).is_some());
    assert!(solver.clauses() < 200);
    let impossible = equals(&mut terms, digit, 10);
    assert!(decide(&mut solver, &terms, &[impossible]).is_none());
}

#[test]
fn an_opaque_function_is_inverted_or_refuted_but_never_guessed() {
    let mut terms = Terms::new();
    let x = terms.fresh_word(64);
    let root = terms.apply(|args| f64::from_bits(args[0]).sqrt().to_bits(), 0, &[x], 64);
    let [at_least, below] = between(&mut terms, 2.995, root, 3.005);
    let is_four = equals(&mut terms, x, 4f64.to_bits());
    let negative = between(&mut terms, -2.0, root, -1.0);
    let mut solver = solver_for(&terms, &[]);
    assert!(decide(&mut solver, &terms, &[at_least, below]).is_some());
    assert!(decide(&mut solver, &terms, &[at_least, is_four]).is_none());
    assert!(matches!(
        solver.solve(&terms, &negative, &mut plenty()),
        Outcome::Unknown
    ));
}

#[test]
fn what_no_point_lemma_can_prove_gets_its_circuit() {
    let mut terms = Terms::new();
    let x = terms.fresh_word(32);
    let square = terms.float_binary(FloatOp::Mul, x, x);
    let negative = terms.float_compare(FloatCmp::Lt, square, int(0));
    assert!(decide(&mut solver_for(&terms, &[]), &terms, &[negative]).is_none());
}
