//! Tells whether a made-up input is as the samples are, or *unusual*.
//!
//! Right programs often disagree on an input that the problem does not allow. Such an input
//! nearly always differs from all the samples in one of the ways here, and so do some legal ones.

use std::collections::BTreeSet;
use std::fmt;

use super::field::Field;
use super::layout::{Layout, Record, RowKind, integer};
use super::rules::Claim;
use super::shape::{KnownField, Shape};

/// With so many different values in the samples, a number's limits are likely among them.
const MANY_VALUES: usize = 6;
/// So many records, values or rows have to agree before it counts as a custom.
const ENOUGH_RECORDS: usize = 3;
const ENOUGH_PRIMES: usize = 4;
const ENOUGH_ROWS: usize = 6;
/// Problems often rule out the smallest sizes, but hardly ever this one.
const SAFE_COUNT: i64 = 3;
/// A larger number is not tested for being prime.
const MAX_PRIME: i64 = 10_000_000;

/// How an input, or the result on it, is unlike every test. `Display` gives a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oddity {
    Larger {
        value: i64,
        most: i64,
    },
    Smaller {
        value: i64,
        least: i64,
    },
    Zero,
    NotPrime(i64),
    /// A comparison such as `l <= r` does not hold.
    Order,
    RepeatedRow,
    /// The tests' answers have just a few words, and the reference prints another.
    NewAnswer,
    /// The two programs print the same words in another order.
    Reordered,
}

impl Oddity {
    /// Whether the input is only of another size. A right program mostly copes with that even where
    /// the problem rules it out, which cannot be said of a range that runs backwards.
    pub fn is_of_size(self) -> bool {
        matches!(self, Self::Larger { .. } | Self::Smaller { value: 1.., .. })
    }
}

impl fmt::Display for Oddity {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Larger { value, most } => {
                write!(out, "it has {value} where the tests have at most {most}")
            }
            Self::Smaller { value, least } => {
                write!(out, "it has {value} where the tests have at least {least}")
            }
            Self::Zero => write!(out, "it has 0 where no test has"),
            Self::NotPrime(value) => write!(out, "it has {value} where the tests have primes"),
            Self::Order => write!(out, "two of its numbers compare as they do in no test"),
            Self::RepeatedRow => write!(out, "it repeats a line, which no test does"),
            Self::NewAnswer => write!(out, "the reference answers it with a word that no test has"),
            Self::Reordered => write!(
                out,
                "only the order of the output differs, and both may be right"
            ),
        }
    }
}

/// What holds in all the samples.
pub(super) struct Customs {
    numbers: Vec<Numbers>,
    /// The blocks in which no row comes twice.
    distinct_rows: Vec<usize>,
}

/// The customs of one field of integers.
struct Numbers {
    field: Field,
    least: i64,
    most: i64,
    /// The lowest value that is usual. It may be below `least`.
    floor: i64,
    may_grow: bool,
    has_zero: bool,
    may_start_with_zero: bool,
    are_primes: bool,
}

fn is_prime(value: i64) -> bool {
    (2..=MAX_PRIME).contains(&value) && (2..=value.isqrt()).all(|divisor| value % divisor != 0)
}

fn are_distinct<T: Ord>(items: &[T]) -> bool {
    BTreeSet::from_iter(items).len() == items.len()
}

impl Numbers {
    fn learn(field: &Field, is_single: bool, is_count: bool, records: &[Record]) -> Option<Self> {
        let lists = records.iter().map(|it| field.numbers(it));
        let lists = Vec::from_iter(lists.filter(|list| !list.is_empty()));
        let seen = BTreeSet::from_iter(lists.iter().flatten().copied());
        let (&least, &most) = (seen.first()?, seen.last()?);
        let is_well_known = seen.len() >= MANY_VALUES;
        // Tests like to go right up to the limit, so a largest value that recurs is likely that.
        let is_at_limit = lists.iter().filter(|list| list.contains(&most)).count() > 1;
        Some(Self {
            field: field.clone(),
            least,
            most,
            floor: match () {
                () if is_count => least.min(SAFE_COUNT),
                () if is_single && is_well_known => least,
                () => least.min(1),
            },
            may_grow: is_single && !is_count && seen.len() > 1 && !is_well_known && !is_at_limit,
            has_zero: seen.contains(&0),
            may_start_with_zero: lists.len() < ENOUGH_RECORDS || lists.iter().any(|it| it[0] == 0),
            are_primes: seen.len() >= ENOUGH_PRIMES && seen.iter().all(|&it| is_prime(it)),
        })
    }

    fn oddity(&self, record: &Record) -> Option<Oddity> {
        let Self { least, most, .. } = *self;
        let mut values = self.field.words(record).filter_map(integer).enumerate();
        values.find_map(|(index, value)| match value {
            _ if value > most && !self.may_grow => Some(Oddity::Larger { value, most }),
            _ if value < self.floor => Some(Oddity::Smaller { value, least }),
            0 if !self.has_zero || index == 0 && !self.may_start_with_zero => Some(Oddity::Zero),
            _ if self.are_primes && !is_prime(value) => Some(Oddity::NotPrime(value)),
            _ => None,
        })
    }
}

impl Customs {
    pub(super) fn learn(
        layout: &Layout,
        fields: &[KnownField],
        is_count: impl Fn(&Field) -> bool,
        records: &[Record],
    ) -> Self {
        let of_integers = fields.iter().filter(|it| it.domain.integers().is_some());
        let numbers = of_integers.filter_map(|KnownField { field, .. }| {
            let is_single = field.cell(layout).is_some();
            Numbers::learn(field, is_single, is_count(field), records)
        });
        let has_distinct_rows = |&index: &usize| {
            let block = layout.blocks[index];
            let all_rows = || records.iter().map(|record| &record[index]);
            matches!(block.kind, RowKind::Words(2..))
                && !block.is_single_row()
                && all_rows().map(Vec::len).sum::<usize>() >= ENOUGH_ROWS
                && all_rows().all(|rows| are_distinct(rows))
        };
        Self {
            numbers: numbers.collect(),
            distinct_rows: (0..layout.blocks.len()).filter(has_distinct_rows).collect(),
        }
    }
}

impl Shape {
    /// `None` if the text is usual, or not of this shape at all.
    pub(super) fn oddity(&self, text: &str) -> Option<Oddity> {
        let records = self.layout.parse(text)?;
        records.iter().find_map(|record| {
            let mut numbers = self.customs.numbers.iter();
            let mut blocks = self.customs.distinct_rows.iter();
            let breaks_order = |known: &KnownField| {
                known.rules.iter().any(|rule| {
                    matches!(
                        rule.claim,
                        Claim::Below(..) | Claim::Above(..) | Claim::Differs(_)
                    ) && !rule.claim.holds(&known.field, record)
                })
            };
            let repeats_a_row = blocks.any(|&it| !are_distinct(&record[it]));
            (self
                .fields
                .iter()
                .any(breaks_order)
                .then_some(Oddity::Order))
            .or(repeats_a_row.then_some(Oddity::RepeatedRow))
            .or_else(|| numbers.find_map(|it| it.oddity(record)))
        })
    }
}
