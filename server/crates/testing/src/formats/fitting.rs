//! The formats with which one recorded call prints what is expected at one cursor.

use faultline_interp::Printed;
use faultline_ir::format::{Binding, Class, escape};
use faultline_ir::{PrintSite, Scalar};
use faultline_suite::Cursor;

use super::price::{self, is_word};
use super::template::{Field, Target, Template, number};
use crate::clock::Stop;

const MAX_STEPS: u32 = 600;
const MAX_FITS: usize = 32;
/// How much longer than it was a literal piece may get.
const MAX_GROWTH: usize = 24;
/// A long piece loses at most this much, or keeps at most this much.
const MAX_SHRINKING: usize = 100;

#[derive(Clone)]
pub(super) struct Fit {
    pub format: Vec<u8>,
    pub cursor: Cursor,
    pub cost: u32,
    pub traits: Traits,
}

/// To drop a value and to write its like as a literal would spell out an expected output.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    drops_number: bool,
    drops_text: bool,
    adds_digits: bool,
    adds_words: bool,
}

impl Traits {
    /// Both together, if that is allowed.
    pub(super) fn and(self, other: Self) -> Option<Self> {
        let both = Self {
            drops_number: self.drops_number || other.drops_number,
            drops_text: self.drops_text || other.drops_text,
            adds_digits: self.adds_digits || other.adds_digits,
            adds_words: self.adds_words || other.adds_words,
        };
        let spells = both.drops_number && both.adds_digits || both.drops_text && both.adds_words;
        (!spells).then_some(both)
    }
}

pub(super) struct Fitting<'a> {
    pub site: &'a PrintSite,
    pub template: &'a Template,
    pub call: &'a Printed,
    pub target: Target<'a>,
    /// The most that one piece may cost.
    pub dearest: u32,
    pub stop: Stop<'a>,
}

/// A format that is written up to some piece.
#[derive(Clone)]
struct Partial {
    fit: Fit,
    piece: usize,
    /// The fields kept so far, each with its index and where it starts in the format.
    kept: Vec<(usize, usize)>,
}

impl Fitting<'_> {
    /// Cheapest first, without the site's own format.
    pub(super) fn fits(&self, cursor: Cursor) -> Vec<Fit> {
        let fit = Fit {
            format: Vec::new(),
            cursor,
            cost: price::of_site(self.site),
            traits: Traits::default(),
        };
        let mut open = vec![Partial {
            fit,
            piece: 0,
            kept: Vec::new(),
        }];
        let mut fits = Vec::new();
        let mut steps = 0;
        while let Some(partial) = open.pop().filter(|_| steps < MAX_STEPS) {
            steps += 1;
            for (longer, is_new) in self.literals(&partial).into_iter().rev() {
                if partial.piece == self.template.fields.len() {
                    fits.push(self.finished(longer));
                } else {
                    open.extend(self.dropped(&longer).filter(|_| !is_new));
                    open.extend(self.conversions(&longer).into_iter().rev());
                }
            }
        }
        fits.retain(|fit| Some(&fit.format) != self.site.format.as_ref());
        fits.sort_by(|a, b| (a.cost, &a.format).cmp(&(b.cost, &b.format)));
        fits.dedup_by(|a, b| a.format == b.format);
        fits.truncate(MAX_FITS);
        fits
    }

    /// Where tests ignore white space, many formats fit. This prefers the one that a person would
    /// write: no call is left to print only blanks, and arguments are dropped from the end.
    fn finished(&self, partial: Partial) -> Fit {
        let is_blank = |text: &[u8]| text.trim_ascii().is_empty();
        let skips_a_field = (partial.kept.last()).is_some_and(|it| it.0 >= partial.kept.len());
        let mut fit = if skips_a_field {
            numbered(partial)
        } else {
            partial.fit
        };
        fit.cost += u32::from(skips_a_field);
        if !fit.format.is_empty()
            && is_blank(&fit.format)
            && !is_blank(self.site.format.as_deref().unwrap_or_default())
        {
            fit.cost += 1 + 2 * self.template.literals.len().min(4) as u32;
        }
        fit
    }

    /// Each way to write the next literal piece, and whether it is new text.
    fn literals(&self, partial: &Partial) -> Vec<(Partial, bool)> {
        let old = &self.template.literals[partial.piece][..];
        let upcoming = self.target.expected.upcoming(partial.fit.cursor);
        let splits_word =
            |end: usize| is_word(&upcoming[end - 1]) && upcoming.get(end).is_some_and(is_word);
        let is_near = |end: usize| end <= MAX_SHRINKING || end + MAX_SHRINKING >= old.len();
        let ends = (1..=upcoming.len().min(old.len() + MAX_GROWTH))
            .filter(|&end| is_near(end) && (end == old.len() || !splits_word(end)))
            .take_while(|_| old.len() <= MAX_SHRINKING || !(self.stop)());
        let others = std::iter::once(0).chain(ends).map(|end| &upcoming[..end]);
        let advance = |text: &[u8]| self.target.expected.advance(partial.fit.cursor, text);
        let follows_dropped = partial.kept.last().map_or(0, |it| it.0 + 1) < partial.piece;
        let mut found = Vec::new();
        for new in std::iter::once(old).chain(others.filter(|&new| new != old)) {
            // The last word of the expected text has no line break after it, but the user's keeps its.
            let ended = [new, &old[old.trim_ascii_end().len()..]].concat();
            let is_last_word = new.last().is_some_and(is_word)
                && advance(new).is_some_and(|it| self.target.expected.accepts(it));
            let new = match is_last_word && advance(&ended).is_some() {
                true => &ended,
                false => new,
            };
            let (_, added) = price::difference(old, new);
            let adds_digits = added.iter().any(u8::is_ascii_digit);
            if adds_digits
                && (!self.template.fields.is_empty() || self.dearest <= price::SLIP)
                && !old.iter().any(u8::is_ascii_digit)
                || new.contains(&0)
            {
                break;
            }
            let Some(cost) = price::of_literal(old, new).filter(|&cost| cost <= self.dearest)
            else {
                continue;
            };
            // The space after a dropped value goes with it.
            let cost = match follows_dropped && old == b" " {
                true => cost.max(1) * u32::from(!new.is_empty()),
                false => cost,
            };
            let traits = Traits {
                adds_digits,
                adds_words: cost > price::SLIP,
                ..Traits::default()
            };
            let cursor = advance(new);
            if let (Some(cursor), Some(traits)) = (cursor, partial.fit.traits.and(traits)) {
                let mut longer = partial.clone();
                longer.fit.format.extend(escape(new));
                (longer.fit.cursor, longer.fit.traits) = (cursor, traits);
                longer.fit.cost += cost;
                found.push((longer, !added.is_empty()));
            }
        }
        found
    }

    fn is_plain(&self) -> bool {
        self.template.fields.iter().all(Field::is_plain)
    }

    fn dropped(&self, partial: &Partial) -> Option<Partial> {
        let class = self.template.fields[partial.piece].conversion.class();
        let is_text = matches!(class, Class::Text | Class::Char);
        let mut longer = partial.clone();
        longer.fit.traits = partial.fit.traits.and(Traits {
            drops_number: true,
            drops_text: is_text,
            ..Traits::default()
        })?;
        longer.fit.cost += price::DROPPED_CONVERSION;
        longer.piece += 1;
        self.is_plain().then_some(longer)
    }

    fn conversions(&self, partial: &Partial) -> Vec<Partial> {
        let own = &self.template.fields[partial.piece];
        let extended = |field: &Field, cost: u32| {
            let cursor = field.advance(self.call, self.target, partial.fit.cursor)?;
            let mut longer = partial.clone();
            longer.kept.push((partial.piece, longer.fit.format.len()));
            longer.fit.format.extend(&field.spelling);
            longer.fit.cursor = cursor;
            longer.fit.cost += cost;
            longer.piece += 1;
            Some(longer)
        };
        let mut found: Vec<Partial> = extended(own, 0).into_iter().collect();
        let argument = self
            .site
            .arguments
            .get(partial.piece)
            .filter(|_| self.is_plain());
        let upcoming = self.target.expected.upcoming(partial.fit.cursor);
        let near = argument.map(|it| near_spellings(own, it.ty, upcoming, !found.is_empty()));
        for spelling in near.unwrap_or_default() {
            let Some(mut field) = Template::new(spelling.as_bytes(), self.site).fields.pop() else {
                continue;
            };
            field.binding = Binding {
                value: Some(partial.piece),
                ..Binding::default()
            };
            if field.spelling != own.spelling {
                found.extend(extended(&field, price::CONVERSION));
            }
        }
        found
    }
}

/// Names the arguments by position, as one before a kept one was dropped.
fn numbered(mut partial: Partial) -> Fit {
    for &(index, at) in partial.kept.iter().rev() {
        let position = format!("{}$", index + 1);
        partial.fit.format.splice(at + 1..at + 1, position.bytes());
    }
    partial.fit
}

/// Conversions for an argument of this type that may print the upcoming text. If the user's `fits`
/// here, only those that could differ from it in another test.
fn near_spellings(own: &Field, ty: Scalar, upcoming: &[u8], fits: bool) -> Vec<String> {
    let number = number(upcoming).unwrap_or("");
    let spaces = upcoming.iter().take_while(|&&it| it == b' ').count();
    let width = if spaces > 0 && !number.is_empty() {
        (spaces + number.len()).to_string()
    } else {
        String::new()
    };
    let mut spellings = Vec::new();
    if ty.is_float() {
        let decimals = number
            .split_once('.')
            .map_or(0, |(_, fraction)| fraction.len());
        let precision = if decimals == 6 {
            String::new()
        } else {
            format!(".{decimals}")
        };
        spellings.push(format!("%{precision}f"));
        if !fits {
            spellings.extend([format!("%{width}{precision}f"), "%g".into()]);
        }
    } else if ty != Scalar::Pointer && !(fits && own.conversion.letter == b'c') {
        let long = if ty.bytes() == 8 { "ll" } else { "" };
        let letter = if ty.is_signed() { 'd' } else { 'u' };
        spellings.push(format!("%{long}{letter}"));
        if number.len() > 1 && (number.starts_with('0') || number.len() == 2) {
            spellings.push(format!("%0{}{long}{letter}", number.len()));
        }
        if !fits {
            spellings.extend([format!("%{width}{long}{letter}"), "%c".into()]);
        }
    }
    spellings.dedup();
    spellings
}
