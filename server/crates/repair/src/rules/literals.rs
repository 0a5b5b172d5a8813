//! Changes to numbers, characters and words that the source spells out.

use faultline_frontend::outline::{NodeId, NodeKind};

use super::writing::Written;
use super::{MAX_ALTERNATIVES, MAX_NEARBY, Mutator, nearest_first};
use crate::change::HOLE;
use crate::rule::Rule;

/// The primes that contest answers are given modulo, which are often mistyped.
const MODULI: [i32; 3] = [1_000_000_007, 1_000_000_009, 998_244_353];

impl Mutator<'_> {
    /// The whole numbers that the file spells out, the nearest first.
    pub(super) fn constants(&self, id: NodeId) -> Vec<i32> {
        let numbers = nearest_first(self.all(NodeKind::Number), id).take(MAX_NEARBY);
        let mut values = Vec::new();
        for value in numbers.filter_map(|it| self.text(it).parse().ok()) {
            if values.len() < MAX_ALTERNATIVES && !values.contains(&value) {
                values.push(value);
            }
        }
        values
    }

    /// Also for a number with a suffix, such as `1u`.
    pub(super) fn number_off_by_one(&mut self, id: NodeId) {
        let digits = self.text(id).trim_end_matches(['u', 'U', 'l', 'L']);
        let suffix = &self.text(id)[digits.len()..];
        if let Ok(value) = digits.parse::<u64>() {
            for other in [value.checked_add(1), value.checked_sub(1)]
                .into_iter()
                .flatten()
            {
                self.replace(id, format!("{other}{suffix}"), Rule::NumberOffByOne);
            }
        }
    }

    /// The start of a search for the greatest or the least value, which must lose against any other.
    pub(super) fn extreme(&mut self, id: NodeId, bytes: u64) {
        let limits = match bytes {
            8 => [("LLONG_MIN", i64::MIN), ("LLONG_MAX", i64::MAX)],
            _ => [("INT_MIN", i32::MIN.into()), ("INT_MAX", i32::MAX.into())],
        };
        for (limit, value) in limits {
            let include = self.include("limits.h");
            // The schema is compiled without the new `#include`, so it gets the digits.
            let value = format!("({}{:+})", value - value.signum(), value.signum());
            let span = self.span(id);
            let change = self.replace(id, value, Rule::ExtremeStart);
            change.part.edits = [(span, limit.to_owned())]
                .into_iter()
                .chain(include)
                .collect();
        }
    }

    pub(super) fn number(&mut self, id: NodeId) {
        let text = self.text(id);
        let in_table = self.enclosing(id, |kind| kind == NodeKind::List).is_some();
        if text.contains('.') {
            return self.fraction(id);
        }
        if text.starts_with("0x") && !in_table {
            return self.mask(id);
        }
        // A single digit means the same in octal.
        let decimal = text.trim_start_matches('0');
        if decimal.len() > 1 && decimal != text && text.bytes().all(|it| it.is_ascii_digit()) {
            self.replace(id, decimal, Rule::DropOctalZero);
        }
        let Ok(value) = text.parse::<i32>() else {
            return self.number_off_by_one(id);
        };
        let extra = if in_table { 12 } else { 0 };
        let mut tried = vec![value];
        // Dropping the term says it better than adding 0.
        if self.user(id).is_some_and(|(user, _)| {
            self.kind(user) == NodeKind::Binary && matches!(self.token(user), "+" | "-")
        }) {
            tried.push(0);
        }
        let mut tier = |this: &mut Self, values: Vec<i32>, rule: Rule| {
            let mut fresh = Vec::new();
            for value in values {
                // `a--1` would not parse.
                let joins = value < 0
                    && this.outline.source()[..this.span(id).start as usize].ends_with('-');
                if !joins && !this.is_pointless(id, &value.to_string()) && !tried.contains(&value) {
                    tried.push(value);
                    fresh.push(value);
                }
            }
            this.try_values(id, HOLE.into(), fresh, rule + extra);
        };
        tier(
            self,
            vec![value.saturating_add(1), value.saturating_sub(1)],
            Rule::NumberOffByOne,
        );
        let needed = self.hints.needed_at(self.span(id));
        if in_table {
            return tier(self, needed, Rule::TableEntry);
        }
        if value >= 1_000_000 && value % 10 != 0 {
            tier(self, MODULI.into(), Rule::Modulus);
        }
        if value >= 8 && self.ends_a_loop(id) {
            // A bound that just reaches the tests' answers would be too small for the next test.
            let longer = [100, 10].into_iter().filter_map(|it| value.checked_mul(it));
            tier(self, longer.collect(), Rule::LongerLoop);
        }
        let near = [2, -2].map(|step| value.saturating_add(step));
        let scaled = [value.saturating_mul(10), value / 10, value.saturating_neg()];
        tier(
            self,
            [&[0, 1][..], &near, &scaled].concat(),
            Rule::NumberSlip,
        );
        tier(self, self.constants(id), Rule::NumberFromFile);
        if value.unsigned_abs() >= 20 {
            let step = 10_i32.pow(value.unsigned_abs().ilog10()) / 2;
            let round = [1, -1, 2, -2, 3, -3, 4, -4]
                .map(|times| (value / step + times).saturating_mul(step));
            tier(
                self,
                [&round[..], &[value.saturating_mul(100), i32::MAX]].concat(),
                Rule::RoundNumber,
            );
        }
        tier(self, needed, Rule::SolvedNumber);
        tier(
            self,
            (-5..=10).map(|step| value.saturating_add(step)).collect(),
            Rule::NearbyNumber,
        );
        if value.unsigned_abs() >= 8 {
            tier(self, self.hints.numbers.clone(), Rule::NumberFromTests);
        }
        let beside = self
            .user(id)
            .filter(|&(user, _)| self.kind(user) == NodeKind::Binary);
        let others = beside.map_or(&[][..], |(user, _)| self.children(user));
        if (0..=9).contains(&value) && others.iter().any(|&it| self.holds_character(it)) {
            self.replace(id, format!("'{value}'"), Rule::DigitToCharacter);
        }
    }

    /// A hexadecimal number with a digit or a bit too many or too few.
    fn mask(&mut self, id: NodeId) {
        let rest = &self.text(id)[2..];
        let digits = rest.trim_end_matches(['u', 'U', 'l', 'L']);
        let Ok(value) = u64::from_str_radix(digits, 16) else {
            return;
        };
        let others = [
            (value << 4, 0),
            (value >> 4, 0),
            (value << 4 | 0xF, 0),
            (value << 1, 4),
            (value >> 1, 4),
            (value << 1 | 1, 4),
            (value.wrapping_add(1), 6),
            (value.saturating_sub(1), 6),
        ];
        let suffix = &rest[digits.len()..];
        for (other, surcharge) in others.into_iter().filter(|&(other, _)| other != value) {
            let digits = if digits.contains(char::is_lowercase) {
                format!("{other:x}")
            } else {
                format!("{other:X}")
            };
            self.replace(id, format!("0x{digits}{suffix}"), Rule::Mask + surcharge);
        }
    }

    fn fraction(&mut self, id: NodeId) {
        let Ok(value) = self.text(id).parse::<f64>() else {
            return;
        };
        let finer = [10.0, 1000.0].map(|by| value / by).into_iter();
        for other in finer.chain([value * 10.0, value + 1.0, value - 1.0, 0.0]) {
            if other != value && other >= 0.0 {
                let digits = format!("{other:.15}");
                let digits = digits.trim_end_matches('0');
                let zero = if digits.ends_with('.') { "0" } else { "" };
                self.replace(id, format!("{digits}{zero}"), Rule::OtherFraction);
            }
        }
    }

    pub(super) fn character(&mut self, id: NodeId) {
        let text = self.text(id);
        let mut others: Vec<(String, Rule)> = Vec::new();
        if self.has_eof && self.user(id).is_some_and(|(user, _)| self.compares(user)) {
            others.push(("EOF".into(), Rule::CharacterToEof));
        }
        others.extend(["'\\n'", "'\\0'", "' '"].map(|other| (other.into(), Rule::BlankCharacter)));
        if let &[b'\'', letter, b'\''] = text.as_bytes() {
            let near = [letter + 1, letter.saturating_sub(1), letter ^ 0x20];
            let near = near.into_iter().filter(u8::is_ascii_alphanumeric);
            others
                .extend(near.map(|other| (format!("'{}'", other as char), Rule::NearbyCharacter)));
            if letter.is_ascii_digit() {
                others.push(((letter as char).into(), Rule::CharacterToDigit));
            }
        }
        if self
            .user(id)
            .is_some_and(|(user, _)| self.kind(user) == NodeKind::Case)
        {
            others.splice(
                0..0,
                self.hints
                    .letters
                    .iter()
                    .map(|letter| (format!("'{letter}'"), Rule::LabelFromTests)),
            );
        }
        let known = self
            .nearby(id, NodeKind::Character)
            .into_iter()
            .take(MAX_ALTERNATIVES);
        others.extend(known.map(|other| (self.text(other).into(), Rule::CharacterFromFunction)));
        let mut seen = vec![text.to_owned()];
        for (other, rule) in others {
            if !seen.contains(&other) {
                self.replace(id, &other, rule);
                seen.push(other);
            }
        }
    }

    /// A word in a string that is nearly one that a failing test expects.
    pub(super) fn misspelling(&mut self, id: NodeId) {
        let own = self.text(id).trim_matches('"');
        if own.len() < 2 || own.contains('%') || own.contains("\\n") {
            return;
        }
        let letters = own
            .replace("\\t", "")
            .replace(|it: char| !it.is_alphabetic(), "")
            .to_lowercase();
        for word in &self.hints.words {
            let distance = strsim::levenshtein(&letters, &word.to_lowercase());
            if word != own && distance * 3 < letters.len() {
                self.substitute(
                    id,
                    &Written::atom(format!("\"{word}\"")),
                    Rule::Misspelling + 2 * distance as u32,
                );
            }
        }
    }
}
