//! Made-up words and lines of text, with the alphabet, length and pattern of those in the samples.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::Reach;
use super::domain::Dice;

/// With this many letters of a class in the samples, the others are taken to be allowed too.
const LETTERS_FOR_A_CLASS: usize = 6;
const CLASSES: [RangeInclusive<char>; 3] = ['a'..='z', 'A'..='Z', '0'..='9'];
const MAX_LENGTH: usize = 100;

pub(super) struct Words {
    seen: Vec<Vec<char>>,
    /// The characters of the samples, and then the others of their classes.
    alphabet: Vec<char>,
    seen_letters: usize,
    /// What every word starts with, such as the `/` of a path.
    prefix: Vec<char>,
    /// The [`frame`] that all words share, if it has punctuation.
    frame: Option<Vec<char>>,
    shortest: usize,
    longest: usize,
    /// For words like `12:30`, which differ only in their numbers: the values of each number.
    numbers: Option<Vec<RangeInclusive<u64>>>,
}

/// Cuts a word into its runs of digits and of other characters.
fn runs(word: &[char]) -> impl Iterator<Item = &[char]> {
    word.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
}

/// A word with each run of letters and digits as one `a`: `2F:13` and `B:1` are both `a:a`.
fn frame(word: &[char]) -> Vec<char> {
    let runs = word.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric());
    runs.map(|run| {
        if run[0].is_alphanumeric() {
            'a'
        } else {
            run[0]
        }
    })
    .collect()
}

fn number(run: &[char]) -> Option<u64> {
    let is_digits = run[0].is_ascii_digit();
    String::from_iter(run).parse().ok().filter(|_| is_digits)
}

fn number_ranges(words: &[Vec<char>]) -> Option<Vec<RangeInclusive<u64>>> {
    let pattern = |word| Vec::from_iter(runs(word).map(|run| number(run).is_none().then_some(run)));
    let first = pattern(&words[0]);
    if first.len() < 2 || words.iter().any(|word| pattern(word) != first) {
        return None;
    }
    let numbers = |word| runs(word).filter_map(number);
    let mut ranges = Vec::from_iter(numbers(&words[0]).map(|it| it.min(1)..=it));
    for word in words {
        for (range, value) in ranges.iter_mut().zip(numbers(word)) {
            *range = value.min(*range.start())..=value.max(*range.end());
        }
    }
    Some(ranges)
}

impl Words {
    pub(super) fn new(words: &BTreeSet<&str>) -> Self {
        let seen = Vec::from_iter(words.iter().map(|word| Vec::from_iter(word.chars())));
        let letters = BTreeSet::from_iter(seen.iter().flatten().copied());
        let mut alphabet = Vec::from_iter(letters.iter().copied());
        for class in CLASSES {
            if letters.range(class.clone()).count() >= LETTERS_FOR_A_CLASS {
                alphabet.extend(class.filter(|letter| !letters.contains(letter)));
            }
        }
        let is_shared = |&at: &usize| seen.iter().all(|word| word.get(at) == seen[0].get(at));
        let shared = (0..seen[0].len()).take_while(is_shared).count();
        Self {
            prefix: seen[0][..if seen.len() > 2 { shared } else { 0 }].to_vec(),
            frame: Some(frame(&seen[0])).filter(|first| {
                first.len() > 1 && seen.len() > 1 && seen.iter().all(|word| frame(word) == *first)
            }),
            shortest: seen.iter().map(Vec::len).min().unwrap_or(0),
            longest: seen.iter().map(Vec::len).max().unwrap_or(0),
            numbers: number_ranges(&seen),
            seen_letters: letters.len(),
            alphabet,
            seen,
        }
    }

    pub(super) fn has_fixed_length(&self) -> bool {
        self.numbers.is_some() || self.shortest == self.longest && self.seen.len() > 1
    }

    fn lengths(&self, reach: Reach) -> RangeInclusive<usize> {
        match reach {
            _ if self.has_fixed_length() => self.shortest..=self.longest,
            Reach::Near => self.shortest.min(2)..=self.longest,
            Reach::Far => self.shortest.min(1)..=self.longest.max(10),
        }
    }

    fn letter(&self, dice: &mut Dice) -> Option<char> {
        let known = match dice.reach {
            Reach::Near => self.seen_letters,
            Reach::Far => self.alphabet.len(),
        };
        (known > 0).then(|| *dice.pick(&self.alphabet[..known]))
    }

    /// `word`, cut or filled up to `length` characters.
    pub(super) fn resized(&self, word: &str, length: usize, dice: &mut Dice) -> String {
        let mut letters = Vec::from_iter(word.chars().take(length));
        let few = Vec::from_iter((0..=dice.below(3)).filter_map(|_| self.letter(dice)));
        while letters.len() < length && !few.is_empty() {
            letters.extend(match dice.is_crowded {
                true => Some(*dice.pick(&few)),
                false => self.letter(dice),
            });
        }
        String::from_iter(letters)
    }

    pub(super) fn draw(&self, dice: &mut Dice) -> String {
        if self.numbers.is_some() || self.frame.is_some() || dice.one_in(3) {
            let seen = String::from_iter(dice.pick(&self.seen));
            return self.near(&seen, dice);
        }
        let (shortest, longest) = self.lengths(dice.reach).into_inner();
        let longest = longest.min(MAX_LENGTH).max(shortest);
        let length = match dice.rng.bool() {
            true => shortest + dice.below(longest - shortest + 1),
            false => longest.min(shortest + dice.below(5)),
        };
        let start = String::from_iter(&self.prefix);
        self.resized(&start, length.max(self.prefix.len()), dice)
    }

    pub(super) fn near(&self, word: &str, dice: &mut Dice) -> String {
        let mut letters = Vec::from_iter(word.chars());
        if let Some(ranges) = &self.numbers {
            return with_other_numbers(&letters, ranges, dice);
        }
        let Some(letter) = self.letter(dice).filter(|_| !letters.is_empty()) else {
            return word.to_owned();
        };
        let (at, other) = (dice.below(letters.len()), dice.below(letters.len()));
        match dice.below(8) {
            0 => letters.insert(at + dice.below(2), letter),
            1 => letters.insert(at, letters[at]),
            2 => drop(letters.drain(at.min(other)..=at.max(other))),
            3 => letters.truncate(at + 1),
            4 => letters.swap(at, other),
            5 => letters[at] = letters[other],
            _ => letters[at] = letter,
        }
        match self.allows(&letters, dice.reach) {
            true => String::from_iter(letters),
            false => word.to_owned(),
        }
    }

    fn allows(&self, word: &[char], reach: Reach) -> bool {
        self.lengths(reach).contains(&word.len()) && self.has_the_pattern(word)
    }

    fn has_the_pattern(&self, word: &[char]) -> bool {
        word.starts_with(&self.prefix) && (self.frame.as_ref()).is_none_or(|it| *it == frame(word))
    }

    /// The word with ever smaller pieces left out.
    pub(super) fn simpler(&self, word: &str) -> Vec<String> {
        let letters = Vec::from_iter(word.chars());
        let shortest = *self.lengths(Reach::Near).start();
        let without = |piece| {
            let mut rest = letters.clone();
            rest.drain(piece);
            let is_allowed = rest.len() >= shortest && self.has_the_pattern(&rest);
            (is_allowed && self.numbers.is_none()).then(|| String::from_iter(rest))
        };
        let pieces = super::shrink::pieces(letters.len());
        pieces.filter_map(without).take(MAX_LENGTH).collect()
    }
}

fn with_other_numbers(word: &[char], ranges: &[RangeInclusive<u64>], dice: &mut Dice) -> String {
    let mut ranges = ranges.iter();
    let rewritten = runs(word).map(|run| match number(run).and_then(|_| ranges.next()) {
        Some(range) if dice.rng.bool() => {
            format!("{:01$}", dice.rng.u64(range.clone()), run.len())
        }
        _ => String::from_iter(run),
    });
    rewritten.collect()
}
