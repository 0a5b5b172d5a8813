//! Random terms over a few input bits. Each carries its table of values, computed naively, which
//! the rewritten term and the solver must both agree with.

use fastrand::Rng;

use super::reference::{as_signed, float_operators, integer, integer_operators, wrap};
use super::{decide, equals, solver_for};
use crate::{Bool, Model, Terms, Word};

const SWITCHES: usize = 4;
const FREE_BITS: u32 = 3;
pub(super) const ROWS: usize = 1 << (SWITCHES + FREE_BITS as usize);

pub(super) type Table<T> = [T; ROWS];

pub(super) struct Generator {
    pub rng: Rng,
    pub terms: Terms,
    pub truths: Vec<(Bool, Table<bool>)>,
    words: Vec<(Word, Table<u64>)>,
}

fn table<T>(row: impl FnMut(usize) -> T) -> Table<T> {
    std::array::from_fn(row)
}

impl Generator {
    pub(super) fn new(seed: u64, steps: usize, with_floats: bool) -> Generator {
        let mut terms = Terms::new();
        let truths = (0..SWITCHES)
            .map(|at| (terms.fresh_bool(), table(|row| row >> at & 1 == 1)))
            .collect();
        let words = vec![(
            terms.fresh_word(FREE_BITS),
            table(|row| (row >> SWITCHES) as u64),
        )];
        let mut generator = Generator {
            rng: Rng::with_seed(seed),
            terms,
            truths,
            words,
        };
        for _ in 0..steps {
            generator.grow_truth();
            generator.grow_word(with_floats);
        }
        generator
    }

    /// The row of the tables that a model stands for.
    pub(super) fn row(&self, model: &mut Model) -> usize {
        let switches: usize = (0..SWITCHES)
            .map(|at| usize::from(model.holds(&self.terms, self.truths[at].0)) << at)
            .sum();
        switches | (model.value(&self.terms, self.words[0].0) as usize) << SWITCHES
    }

    fn model(&self, row: usize) -> Model {
        let mut model = Model::default();
        for (input, values) in &self.truths[..SWITCHES] {
            model.give(input.id(), values[row].into());
        }
        model.give(self.words[0].0.id().unwrap(), self.words[0].1[row]);
        model
    }

    /// Favours the newest and the oldest, for terms that are deep and still share their guards.
    fn index(&mut self, count: usize) -> usize {
        let near = self.rng.usize(..count.min(5));
        [
            near,
            count - 1 - near,
            count - 1 - near,
            self.rng.usize(..count),
        ][self.rng.usize(..4)]
    }

    pub(super) fn truth(&mut self) -> (Bool, Table<bool>) {
        let (at, negate) = (self.index(self.truths.len()), self.rng.bool());
        let (term, values) = self.truths[at];
        (term.negate_if(negate), values.map(|value| value != negate))
    }

    fn word(&mut self, width: u32) -> (Word, Table<u64>) {
        let at = self.index(self.words.len());
        let (word, values) = self.words[at];
        if self.rng.u8(..3) == 0 {
            let near = wrap(values[self.rng.usize(..ROWS)].into(), width);
            let value = if self.rng.bool() {
                near
            } else {
                integer(&mut self.rng, width)
            };
            (Word::constant(width, value), [value; ROWS])
        } else if width <= word.width() {
            let low = if self.rng.bool() {
                0
            } else {
                self.rng.u32(..=word.width() - width)
            };
            (
                self.terms.extract(word, low, width),
                values.map(|x| wrap((x >> low).into(), width)),
            )
        } else if self.rng.bool() {
            (self.terms.zero_extend(word, width), values)
        } else {
            (
                self.terms.sign_extend(word, width),
                values.map(|x| wrap(as_signed(x, word.width()), width)),
            )
        }
    }

    fn grow_truth(&mut self) {
        let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| self.truth());
        let made = match self.rng.u8(..8) {
            0 => (self.terms.xor(a, b), table(|row| x[row] != y[row])),
            1 => (
                self.terms.choose_bool(c, a, b),
                table(|row| if z[row] { x[row] } else { y[row] }),
            ),
            _ => (self.terms.and(a, b), table(|row| x[row] && y[row])),
        };
        self.add_truth(made);
    }

    fn add_truth(&mut self, (term, values): (Bool, Table<bool>)) {
        match term.known() {
            Some(value) => assert_eq!(values, [value; ROWS]),
            None => self.truths.push((term, values)),
        }
    }

    fn grow_word(&mut self, with_floats: bool) {
        let width = if with_floats {
            [32, 64][self.rng.usize(..2)]
        } else {
            [4, 8, 8, 32, 32, 64][self.rng.usize(..6)]
        };
        let [(a, x), (b, y)] = [(); 2].map(|()| self.word(width));
        let (word, values) = match self.rng.u8(..10) {
            0..3 => {
                let (c, z) = self.truth();
                (
                    self.terms.choose(c, a, b),
                    table(|row| if z[row] { x[row] } else { y[row] }),
                )
            }
            3 if width < 64 => (
                self.terms.concat(a, b),
                table(|row| x[row] << width | y[row]),
            ),
            4 => {
                let low = self.terms.extract(a, 0, width / 2);
                let high = self.terms.extract(b, width / 2, width / 2);
                let joined = |row: usize| {
                    y[row] >> (width / 2) << (width / 2) | wrap(x[row].into(), width / 2)
                };
                (self.terms.concat(high, low), table(joined))
            }
            _ => {
                let operators = if with_floats && self.rng.bool() {
                    float_operators()
                } else {
                    integer_operators()
                };
                let op = self.rng.choice(operators).unwrap();
                (
                    op.build(&mut self.terms, a, b),
                    table(|row| op.meaning(x[row], y[row], width)),
                )
            }
        };
        let sample = values[self.rng.usize(..ROWS)];
        let is_sample = equals(&mut self.terms, word, sample);
        self.add_truth((is_sample, values.map(|value| value == sample)));
        match word.known() {
            Some(value) => assert_eq!(values, [value; ROWS]),
            None => self.words.push((word, values)),
        }
    }
}

#[test]
fn rewriting_keeps_every_value() {
    for seed in 0..400 {
        let generator = Generator::new(seed, 80, seed % 4 == 0);
        let terms = &generator.terms;
        for row in 0..ROWS {
            let mut model = generator.model(row);
            for (term, values) in &generator.truths {
                assert_eq!(model.holds(terms, *term), values[row], "seed {seed}");
            }
            for (word, values) in &generator.words {
                assert_eq!(model.value(terms, *word), values[row], "seed {seed}");
                assert!(
                    values[row].trailing_zeros() >= terms.known_low_zero_bits(*word),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_distinguishing_term_separates_its_guards() {
    for seed in 0..200 {
        let mut generator = Generator::new(seed, 20, false);
        for _ in 0..100 {
            let [(a, x), (b, y)] = [(); 2].map(|()| generator.truth());
            if (0..ROWS).all(|row| !(x[row] && y[row])) {
                let selector = generator.terms.distinguish(a, b);
                for row in (0..ROWS).step_by(5).filter(|&row| x[row] || y[row]) {
                    assert_eq!(
                        generator.model(row).holds(&generator.terms, selector),
                        x[row],
                        "seed {seed}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_incremental_solver_agrees_with_the_tables() {
    for seed in 0..300 {
        let mut generator = Generator::new(seed, 50, seed % 8 == 0);
        let mut solver = solver_for(&generator.terms, &[]);
        let mut allowed = [true; ROWS];
        for round in 0..16 {
            let [(a, x), (b, y)] = [(); 2].map(|()| generator.truth());
            let expected = table(|row| allowed[row] && x[row] && y[row]);
            match decide(&mut solver, &generator.terms, &[a, b]) {
                Some(mut model) => assert!(expected[generator.row(&mut model)], "seed {seed}"),
                None => assert!(!expected.contains(&true), "seed {seed}"),
            }
            if round % 5 == 4 {
                solver.assert(&generator.terms, a);
                allowed = table(|row| allowed[row] && x[row]);
            } else if round % 5 == 2 {
                solver.assert_clause(&generator.terms, &[!a, b]);
                allowed = table(|row| allowed[row] && (!x[row] || y[row]));
            }
        }
    }
}
