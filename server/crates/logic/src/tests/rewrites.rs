//! The simplifications that a symbolic executor relies on.

use super::{equals, int};
use crate::{Bool, FloatCmp, IntCmp, IntOp, Terms, Word};

fn switches<const N: usize>() -> (Terms, [Bool; N]) {
    let mut terms = Terms::new();
    let switches = [(); N].map(|()| terms.fresh_bool());
    (terms, switches)
}

fn values(terms: &Terms, word: Word) -> Vec<u64> {
    terms
        .cases(word)
        .expect("a case set")
        .iter()
        .map(|case| case.1)
        .collect()
}

#[test]
fn branches_merge_into_their_guard_in_any_order() {
    let (mut terms, [f, g, c, d]) = switches();
    let guard = terms.and(f, g);
    let [x, y, z] =
        [[guard, c, d], [guard, c, !d], [guard, !c, Bool::TRUE]].map(|path| terms.all(&path));
    for paths in [[x, y, z], [x, z, y], [z, y, x]] {
        assert_eq!(terms.any(&paths), guard);
    }
    assert_eq!(terms.and(x, !c), Bool::FALSE);
    assert_eq!(terms.and(x, z), Bool::FALSE);
    assert_eq!(terms.or(x, guard), guard);
    assert_eq!([terms.distinguish(x, y), terms.distinguish(z, x)], [d, !c]);
}

#[test]
fn a_counter_stays_a_case_set_up_to_a_limit() {
    let (mut terms, steps) = switches::<60>();
    let mut counter = int(0);
    for (done, step) in steps.into_iter().enumerate() {
        if done == 20 {
            assert_eq!(values(&terms, counter), Vec::from_iter(0..=20));
            assert_eq!(terms.compare(IntCmp::SLe, counter, int(20)), Bool::TRUE);
            let scaled = terms.binary(IntOp::Mul, counter, int(12));
            assert_eq!(terms.known_low_zero_bits(scaled), 2);
            assert_eq!(terms.binary(IntOp::SRem, scaled, int(6)), int(0));
        }
        let next = terms.binary(IntOp::Add, counter, int(1));
        counter = terms.choose(step, next, counter);
    }
    assert!(terms.cases(counter).is_none());
}

#[test]
fn given_cases_are_merged_by_value_and_not_limited() {
    let mut terms = Terms::new();
    let index = terms.fresh_word(8);
    let cases: Vec<_> = (0..256)
        .map(|at| (equals(&mut terms, index, at), at / 2))
        .collect();
    let half = terms.from_cases(8, &cases);
    assert_eq!(values(&terms, half), Vec::from_iter(0..128));
}

#[test]
fn stored_bytes_reload_as_the_same_word() {
    let (mut terms, [c, d]) = switches();
    let (free, short, offset) = (
        terms.fresh_word(64),
        terms.fresh_word(16),
        terms.fresh_word(32),
    );
    let two = terms.choose(c, free.with(1), free.with(300));
    let words = [
        free,
        terms.sign_extend(short, 64),
        terms.concat(int(7), offset),
        terms.choose(d, two, free.with(70_001)),
    ];
    for word in words {
        let bytes: Vec<_> = (0..8).map(|at| terms.extract(word, 8 * at, 8)).collect();
        assert_eq!(
            bytes
                .iter()
                .copied()
                .reduce(|low, high| terms.concat(high, low)),
            Some(word)
        );
        assert_eq!(
            bytes
                .iter()
                .copied()
                .rev()
                .reduce(|high, low| terms.concat(high, low)),
            Some(word)
        );
    }
}

#[test]
fn the_object_of_a_merged_pointer_is_a_case_set() {
    let (mut terms, steps) = switches::<70>();
    let mut pointer = Word::constant(64, 0);
    for (at, step) in (0..).zip(steps) {
        let offset = if at < 65 {
            int(4 * at)
        } else {
            terms.fresh_word(32)
        };
        let other = terms.concat(int(1 + at % 2), offset);
        pointer = terms.choose(step, other, pointer);
    }
    let object = terms.extract(pointer, 32, 32);
    assert_eq!(values(&terms, object), [0, 1, 2]);
}

#[test]
fn arithmetic_with_constants_is_reduced() {
    let (mut terms, [c]) = switches();
    let (x, byte) = (terms.fresh_word(32), terms.fresh_word(8));
    let above = terms.binary(IntOp::Add, x, int(3));
    assert_eq!(terms.binary(IntOp::Sub, above, int(3)), x);
    assert_eq!(
        terms.binary(IntOp::Mul, x, int(8)),
        terms.binary(IntOp::Shl, x, int(3))
    );
    let relaxed = terms.choose(c, int(5), x);
    let is_six = equals(&mut terms, x, 6);
    assert_eq!(equals(&mut terms, relaxed, 6), terms.and(!c, is_six));
    let promoted = terms.sign_extend(byte, 32);
    assert_eq!(
        equals(&mut terms, promoted, 65),
        equals(&mut terms, byte, 65)
    );
    assert_eq!(terms.compare(IntCmp::SLt, promoted, int(128)), Bool::TRUE);
}

#[test]
fn a_widened_single_is_compared_as_a_single() {
    let mut terms = Terms::new();
    let single = terms.fresh_word(32);
    let (double, tenth) = (
        terms.float_resize(single, 64),
        Word::constant(64, 0.1f64.to_bits()),
    );
    let [below, above] = [0.1f32.next_down(), 0.1].map(|bound| single.with(bound.to_bits().into()));
    assert_eq!(
        terms.float_compare(FloatCmp::Lt, double, tenth),
        terms.float_compare(FloatCmp::Le, single, below)
    );
    assert_eq!(
        terms.float_compare(FloatCmp::Lt, tenth, double),
        terms.float_compare(FloatCmp::Le, above, single)
    );
    assert_eq!(
        terms.float_compare(FloatCmp::Eq, tenth, double),
        Bool::FALSE
    );
}

#[test]
fn an_opaque_function_maps_over_case_sets() {
    let (mut terms, [c, d]) = switches();
    let args = [
        terms.choose(c, int(2), int(3)),
        terms.choose(d, int(2), int(4)),
    ];
    let power = terms.apply(|args| args[0].pow(args[1] as u32), 0, &args, 32);
    assert_eq!(values(&terms, power), [4, 9, 16, 81]);
}
