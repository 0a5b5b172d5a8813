//! The values that one field of an input may hold, judged from those that it holds in the samples.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use fastrand::Rng;

use super::Reach;
use super::layout::integer;
use super::words::Words;

pub(super) enum Domain {
    /// One of a few words or numbers, such as `add` and `remove`, or 25, 50 and 100.
    Choice(Vec<String>),
    Integers(Integers),
    /// Numbers with `digits` decimals, kept as whole multiples of the last one.
    Decimals {
        scaled: Integers,
        digits: usize,
    },
    Words(Words),
}

pub(super) struct Integers {
    /// In order, each once, and never empty.
    seen: Vec<i64>,
}

/// How the values of one made-up input are drawn.
pub(super) struct Dice {
    pub rng: Rng,
    pub reach: Reach,
    /// Values come from so few that many are equal, as in `aab` or `2 1 2 2`.
    pub is_crowded: bool,
}

impl Dice {
    pub(super) fn new(seed: u64, reach: Reach) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            is_crowded: rng.u32(..3) == 0,
            rng,
            reach,
        }
    }

    pub(super) fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    /// `count` must not be 0.
    pub(super) fn below(&mut self, count: usize) -> usize {
        self.rng.u64(..count as u64) as usize
    }

    pub(super) fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// Often one of the first few, as mistakes show on small inputs and at the ends of a range.
    pub(super) fn within(&mut self, range: RangeInclusive<i64>) -> i64 {
        let (low, high) = range.into_inner();
        let least = 0.clamp(low, high);
        let value = match self.rng.u32(..12) {
            _ if self.is_crowded => least + self.rng.i64(-2..=2).max(low - least),
            0..3 => least + self.rng.i64(-5..=5).abs() * self.sign(low),
            3 => high,
            4 => low,
            5..8 => {
                let magnitude = (high.max(-low) as f64 + 1.0).powf(self.rng.f64());
                magnitude as i64 * self.sign(low)
            }
            _ => self.rng.i64(low..=high),
        };
        value.clamp(low, high)
    }

    fn sign(&mut self, low: i64) -> i64 {
        if low < 0 && self.rng.bool() { -1 } else { 1 }
    }
}

impl Domain {
    /// `words` must not be empty. `is_text` rules out numbers, as for a string of `n` digits.
    pub(super) fn of(words: &[&str], is_text: bool) -> Self {
        let distinct = BTreeSet::from_iter(words.iter().copied());
        let choice = || Self::Choice(distinct.iter().map(|&it| it.to_owned()).collect());
        let integers: Option<Vec<i64>> = distinct.iter().map(|word| integer(word)).collect();
        if let Some(integers) = integers.filter(|_| !is_text) {
            let are_bits = integers == [0, 1] && words.len() > 2;
            let is_closed =
                are_bits || distinct.len() <= 3 && words.len() >= 3 + 2 * distinct.len();
            return match is_closed {
                true => choice(),
                false => Self::Integers(Integers::new(integers)),
            };
        }
        if let Some(decimals) = Self::decimals(&distinct).filter(|_| !is_text) {
            return decimals;
        }
        let are_options = distinct.iter().all(|word| word.starts_with('-'));
        let are_repeated = words.len() >= 2 * distinct.len().max(2);
        match !is_text && (are_options || are_repeated) {
            true => choice(),
            false => Self::Words(Words::new(&distinct)),
        }
    }

    fn decimals(words: &BTreeSet<&str>) -> Option<Self> {
        let fractions = words.iter().filter_map(|word| word.split_once('.'));
        let digits = fractions.map(|(_, fraction)| fraction.len()).max()?;
        let scaled = words.iter().map(|word| scaled(word, digits));
        Some(Self::Decimals {
            scaled: Integers::new(scaled.collect::<Option<_>>()?),
            digits,
        })
    }

    pub(super) fn integers(&self) -> Option<&Integers> {
        match self {
            Self::Integers(integers) => Some(integers),
            _ => None,
        }
    }

    pub(super) fn draw(&self, dice: &mut Dice) -> String {
        match self {
            Self::Choice(words) => dice.pick(words).clone(),
            Self::Integers(integers) => integers.draw(dice).to_string(),
            Self::Decimals { scaled, digits } => unscaled(scaled.draw(dice), *digits),
            Self::Words(words) => words.draw(dice),
        }
    }

    /// A value close to `word`, if `word` is one of this domain's kind.
    pub(super) fn near(&self, word: &str, dice: &mut Dice) -> Option<String> {
        match self {
            Self::Choice(_) => None,
            Self::Integers(integers) => Some(integers.near(integer(word)?, dice).to_string()),
            Self::Decimals {
                scaled: all,
                digits,
            } => Some(unscaled(all.near(scaled(word, *digits)?, dice), *digits)),
            Self::Words(words) => Some(words.near(word, dice)),
        }
    }

    /// Values that are simpler than `word`, the simplest first.
    pub(super) fn simpler(&self, word: &str) -> Vec<String> {
        match self {
            Self::Choice(_) => Vec::new(),
            Self::Integers(integers) => {
                let simpler = integer(word).map_or(Vec::new(), |it| integers.simpler(it));
                simpler.iter().map(i64::to_string).collect()
            }
            Self::Decimals {
                scaled: all,
                digits,
            } => {
                let simpler = scaled(word, *digits).map_or(Vec::new(), |it| all.simpler(it));
                simpler.iter().map(|&it| unscaled(it, *digits)).collect()
            }
            Self::Words(words) => words.simpler(word),
        }
    }
}

fn scaled(word: &str, digits: usize) -> Option<i64> {
    let is_plain = word.chars().all(|it| matches!(it, '0'..='9' | '.' | '-'));
    let value = word.parse::<f64>().ok()? * 10f64.powi(digits as i32);
    (is_plain && value.abs() < 1e15).then_some(value.round() as i64)
}

fn unscaled(value: i64, digits: usize) -> String {
    format!("{:.digits$}", value as f64 / 10f64.powi(digits as i32))
}

/// The first power of ten that is at least `value`: problems put their limits there.
fn round_limit(value: i64) -> i64 {
    let mut powers = (1..=18).map(|exponent| 10i64.pow(exponent));
    powers.find(|&power| power >= value).unwrap_or(value)
}

impl Integers {
    fn new(mut seen: Vec<i64>) -> Self {
        seen.sort_unstable();
        seen.dedup();
        Self { seen }
    }

    /// It has zero or negative numbers only if the samples have.
    pub(super) fn range(&self, reach: Reach) -> RangeInclusive<i64> {
        let (least, most) = (self.seen[0], self.seen[self.seen.len() - 1]);
        let high = match reach {
            Reach::Near => most.max(least.saturating_add(2)),
            // The more values were seen, the likelier it is that the limit is among them.
            Reach::Far if self.seen.len() < 6 => round_limit(most.max(-least)).max(100),
            Reach::Far => round_limit(most.max(-least)),
        };
        let low = match reach {
            Reach::Near => least.min(2),
            Reach::Far if least < 0 => -round_limit(-least),
            Reach::Far => least.min(1),
        };
        low..=high
    }

    fn draw(&self, dice: &mut Dice) -> i64 {
        if !dice.is_crowded && dice.one_in(5) {
            let seen = *dice.pick(&self.seen);
            return self.near(seen, dice);
        }
        dice.within(self.range(dice.reach))
    }

    fn near(&self, value: i64, dice: &mut Dice) -> i64 {
        let range = self.range(dice.reach);
        let near = match dice.rng.u32(..10) {
            0..3 => value,
            3..5 => value + 1,
            5..7 => value - 1,
            7 => value * 2,
            8 => value / 2,
            _ => value + dice.rng.i64(-9..=9),
        };
        near.clamp(*range.start(), *range.end())
    }

    fn simpler(&self, value: i64) -> Vec<i64> {
        let least = (*self.range(Reach::Near).start()).max(0);
        let mut simpler = vec![least, least + 1, value / 10, value / 2];
        simpler.extend([value - value / 4, value - value.signum()]);
        simpler.retain(|&it| it.abs() < value.abs() && (it >= least || value < 0));
        simpler.sort_by_key(|it| it.abs());
        simpler.dedup();
        simpler
    }
}
