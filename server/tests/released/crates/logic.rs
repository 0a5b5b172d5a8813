//! The released items of `faultline-logic`.

use std::fmt::Debug;
use std::hash::Hash;
use std::io;
use std::ops::Not;

use faultline_logic::{
    Bool, Cases, Effort, Enumerated, FloatCmp, FloatOp, IntCmp, IntOp, MaxSat, Model, Optimum,
    Outcome, Solver, Stop, Terms, Word,
};
use smallvec::SmallVec;

fn effort() {
    implements!(Effort: Clone, Debug, Send, Sync);
    let _: fn(u64) -> Effort = Effort::new;
    let _: fn(&Effort) -> u64 = Effort::spent;
    let _: fn(&Effort) -> u64 = Effort::remaining;
    let _: fn(&mut Effort, u64) = Effort::spend;
    let _: fn(&Effort) -> bool = Effort::exhausted;
}

fn stop() {
    implements!(Stop: Clone, Debug, Send, Sync);
    fn new(requested: impl Fn() -> bool + Send + Sync + 'static) -> Stop {
        Stop::new(requested)
    }
    let _: fn() -> Stop = Stop::never;
}

fn max_sat() {
    implements!(MaxSat: Send);
    let _: fn(Solver, Vec<(Bool, u64)>) -> MaxSat = MaxSat::new;
    let _: fn(&mut MaxSat, &Terms, Bool) = MaxSat::assert;
    let _: fn(&mut MaxSat, &Terms, &[Bool]) = MaxSat::assert_clause;
    let _: fn(&mut MaxSat) -> &mut Solver = MaxSat::solver;
    let _: fn(&mut MaxSat, &Terms, Option<u64>, &mut Effort) -> Optimum = MaxSat::optimum;
}

fn optimum() {
    matches_in_full!(Optimum { Found { cost: u64, model: Model }, None, Unknown });
    implements!(Optimum: Debug, Send, Sync);
}

fn model() {
    implements!(Model: Clone, Debug, Default, Send, Sync);
    let _: fn(&mut Model, &Terms, Bool) -> bool = Model::holds;
    let _: fn(&mut Model, &Terms, Word) -> u64 = Model::value;
}

fn float_cmp() {
    matches_in_full!(FloatCmp { Eq, Lt, Le });
    implements!(FloatCmp: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn float_op() {
    matches_in_full!(FloatOp { Add, Sub, Mul, Div });
    implements!(FloatOp: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn int_cmp() {
    matches_in_full!(IntCmp {
        Eq,
        ULt,
        ULe,
        SLt,
        SLe
    });
    implements!(IntCmp: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn int_op() {
    matches_in_full!(IntOp {
        Add,
        Sub,
        Mul,
        UDiv,
        SDiv,
        URem,
        SRem,
        And,
        Or,
        Xor,
        Shl,
        LShr,
        AShr,
    });
    implements!(IntOp: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn outcome() {
    matches_in_full!(Outcome { Sat(Model), Unsat(Vec<Bool>), Unknown });
    implements!(Outcome: Debug, Send, Sync);
}

fn solver() {
    implements!(Solver: Send);
    let _: fn(Stop) -> Solver = Solver::new;
    let _: fn(&mut Solver, usize) = Solver::limit_clauses;
    let _: fn(&Solver) -> usize = Solver::clauses;
    let _: fn(&mut Solver, &Terms, Bool) = Solver::assert;
    let _: fn(&mut Solver, &Terms, &[Bool]) = Solver::assert_clause;
    let _: fn(&mut Solver, Bool) = Solver::prefer;
    let _: fn(&mut Solver, &Terms, &[Bool], &mut Effort) -> Outcome = Solver::solve;
}

fn cases() {
    let _ = |value: Cases| -> SmallVec<[(Bool, u64); 8]> { value };
}

fn enumerated() {
    builds!(Enumerated {
        cases: Cases,
        is_exhaustive: bool
    });
    implements!(Enumerated: Default, Send, Sync);
}

fn terms() {
    implements!(Terms: Clone, Default, Send, Sync);
    let _: fn(&mut Terms, Bool, Bool) -> Bool = Terms::and;
    let _: fn(&mut Terms, Bool, Bool) -> Bool = Terms::or;
    let _: fn(&mut Terms, &[Bool]) -> Bool = Terms::all;
    let _: fn(&mut Terms, &[Bool]) -> Bool = Terms::any;
    let _: fn(&mut Terms, Bool, Bool) -> Bool = Terms::xor;
    let _: fn(&mut Terms, Bool, Bool, Bool) -> Bool = Terms::choose_bool;
    let _: fn(&Terms, Bool, Bool) -> Bool = Terms::distinguish;
    let _: fn(&Terms, Word) -> Option<Cases> = Terms::cases;
    let _: fn(&mut Terms, u32, &[(Bool, u64)]) -> Word = Terms::from_cases;
    let _: fn(&mut Terms, Bool, u32) -> Word = Terms::from_bool;
    let _: fn(&mut Terms, Bool, Word, Word) -> Word = Terms::choose;
    let _: fn(&mut Terms, IntCmp, Word, Word) -> Bool = Terms::compare;
    let _: fn(&mut Terms, Word) -> Bool = Terms::nonzero;
    let _: fn(&mut Terms, Word) -> Enumerated = Terms::enumerate;
    let _: fn(&mut Terms, FloatOp, Word, Word) -> Word = Terms::float_binary;
    let _: fn(&mut Terms, FloatCmp, Word, Word) -> Bool = Terms::float_compare;
    let _: fn(&mut Terms, Word, u32) -> Word = Terms::float_resize;
    let _: fn(&mut Terms, Word, bool, u32) -> Word = Terms::int_to_float;
    let _: fn(&mut Terms, Word, bool, u32) -> Word = Terms::float_to_int;
    let _: fn(&mut Terms, IntOp, Word, Word) -> Word = Terms::binary;
    let _: fn(&mut Terms, fn(&[u64]) -> u64, u32, &[Word], u32) -> Word = Terms::apply;
    let _: fn(&mut Terms, Word, u32, u32) -> Word = Terms::extract;
    let _: fn(&mut Terms, Word, Word) -> Word = Terms::concat;
    let _: fn(&mut Terms, Word, u32) -> Word = Terms::zero_extend;
    let _: fn(&mut Terms, Word, u32) -> Word = Terms::sign_extend;
    let _: fn() -> Terms = Terms::new;
    let _: fn(&Terms) -> u64 = Terms::lookups;
    let _: fn(&mut Terms) -> Bool = Terms::fresh_bool;
    let _: fn(&mut Terms, u32) -> Word = Terms::fresh_word;
    let _: fn(&Terms, Word) -> u32 = Terms::known_low_zero_bits;
}

fn bool() {
    implements!(Bool: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Not, From<bool>);
    implements!(Bool: Send, Sync);
    const _: Bool = Bool::TRUE;
    const _: Bool = Bool::FALSE;
    let _: fn(Bool) -> Option<bool> = Bool::known;
}

fn word() {
    implements!(Word: Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Send, Sync);
    let _: fn(u32, u64) -> Word = Word::constant;
    let _: fn(Word) -> u32 = Word::width;
    let _: fn(Word) -> Option<u64> = Word::known;
}

fn functions() {
    fn write_wcnf(
        terms: &Terms,
        hard: &[Bool],
        softs: &[(Bool, u64, String)],
        out: impl io::Write,
    ) -> io::Result<()> {
        faultline_logic::write_wcnf(terms, hard, softs, out)
    }
}
