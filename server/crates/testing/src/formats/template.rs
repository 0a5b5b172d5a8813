//! A format as literal pieces around conversions, and how it prints a recorded call.

use faultline_interp::Printed;
use faultline_ir::format::{self, Amount, Binding, Class, Conversion, Piece, Value};
use faultline_ir::{PrintSite, Scalar};
use faultline_suite::{Cursor, Expected};

use super::price;

pub struct Template {
    /// One more than there are fields; some may be empty.
    pub literals: Vec<Vec<u8>>,
    pub fields: Vec<Field>,
}

#[derive(Clone)]
pub struct Field {
    pub spelling: Vec<u8>,
    pub conversion: Conversion,
    pub binding: Binding,
}

/// A place in an expected text.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub expected: &'a Expected,
    /// Any number of the right form will do for the one printed.
    pub any_number: bool,
}

impl Template {
    pub fn new(text: &[u8], site: &PrintSite) -> Self {
        let pieces = format::parse(text);
        let mut bindings = format::bind(&pieces, &site.arguments).into_iter();
        let (mut literals, mut fields) = (Vec::new(), Vec::new());
        let mut literal = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Literal(bytes) => literal = bytes,
                Piece::Conversion(conversion) => {
                    literals.push(std::mem::take(&mut literal));
                    fields.push(Field {
                        spelling: text[conversion.range.clone()].to_vec(),
                        conversion,
                        binding: bindings.next().unwrap_or_default(),
                    });
                }
            }
        }
        literals.push(literal);
        Self { literals, fields }
    }

    pub fn of(site: &PrintSite) -> Self {
        Self::new(site.format.as_deref().unwrap_or_default(), site)
    }

    /// Where printing a call in this format leads.
    pub fn advance(&self, call: &Printed, target: Target, start: Cursor) -> Option<Cursor> {
        let mut cursor = target.expected.advance(start, &self.literals[0])?;
        for (field, literal) in self.fields.iter().zip(&self.literals[1..]) {
            cursor = field.advance(call, target, cursor)?;
            cursor = target.expected.advance(cursor, literal)?;
        }
        Some(cursor)
    }

    /// For each field of a variant, the index of the field here that it stands for.
    pub fn origins(&self, variant: &Template) -> Vec<usize> {
        let fields = variant.fields.iter().enumerate();
        let position = |field: &Field| field.conversion.position.map(|it| it as usize - 1);
        let is_plain = self.fields.iter().all(Field::is_plain);
        fields
            .map(|(index, field)| position(field).filter(|_| is_plain).unwrap_or(index))
            .collect()
    }
}

impl Field {
    /// Whether it takes just the argument that is its turn.
    pub fn is_plain(&self) -> bool {
        let Conversion {
            width,
            precision,
            position,
            ..
        } = self.conversion;
        ![width, precision].contains(&Amount::Star)
            && position.is_none()
            && self.conversion.class() != Class::Extended
    }

    pub fn advance(&self, call: &Printed, target: Target, cursor: Cursor) -> Option<Cursor> {
        let bits = |index: Option<usize>| Some(call.args.get(index?)?.bits);
        let star = |index| bits(index).map(|bits| bits as i32);
        let conversion =
            (self.conversion).with_stars(star(self.binding.width), star(self.binding.precision));
        let upcoming = target.expected.upcoming(cursor);
        if conversion.width.number().max(conversion.precision.number()) > Some(upcoming.len() + 100)
        {
            return None;
        }
        let own = bits(self.binding.value).unwrap_or(Scalar::U64.uninitialized());
        let text = (self.binding.value).and_then(|index| call.args.get(index)?.text.as_deref());
        let value = match (conversion.class(), text) {
            (Class::Text, Some(text)) => Value::Text(text),
            (Class::Extended, _) => {
                Value::Extended(own, bits(self.binding.value.map(|it| it + 1))?)
            }
            (Class::Float, _) if target.any_number => {
                Value::Bits(number(upcoming)?.parse::<f64>().ok()?.to_bits())
            }
            (Class::Signed(_) | Class::Unsigned(_), _) if target.any_number => {
                Value::Bits(number(upcoming)?.parse::<i64>().ok()? as u64)
            }
            _ => Value::Bits(own),
        };
        let mut printed = Vec::new();
        format::render(&conversion, value, &mut printed);
        target.expected.advance(cursor, &printed)
    }
}

/// The decimal number that a text starts with, after any spaces.
pub(super) fn number(text: &[u8]) -> Option<&str> {
    let text = &text[text.iter().take_while(|&&it| it == b' ').count()..];
    let digits = |from: usize| {
        from + text
            .iter()
            .skip(from)
            .take_while(|it| it.is_ascii_digit())
            .count()
    };
    let whole = digits(usize::from(text.first() == Some(&b'-')));
    let has_fraction = text.get(whole) == Some(&b'.') && digits(whole + 1) > whole + 1;
    let end = if has_fraction {
        digits(whole + 1)
    } else {
        whole
    };
    std::str::from_utf8(&text[..end])
        .ok()
        .filter(|it| !it.is_empty())
}

/// The price of each piece that differs between a site's format and a variant.
fn prices(site: &PrintSite, variant: &[u8]) -> Vec<u32> {
    let (old, new) = (Template::of(site), Template::new(variant, site));
    let literal = |old: &[u8], new: &[u8]| price::of_literal(old, new).unwrap_or(30);
    if old.fields.len() != new.fields.len() {
        let dropped = old.fields.len().abs_diff(new.fields.len());
        let mut prices = vec![price::DROPPED_CONVERSION; dropped.min(3)];
        prices.push(literal(&old.literals.concat(), &new.literals.concat()));
        return prices;
    }
    let literals = old.literals.iter().zip(&new.literals);
    let fields = old.fields.iter().zip(&new.fields);
    let changed = fields.filter(|(old, new)| old.spelling != new.spelling);
    literals
        .map(|(old, new)| literal(old, new))
        .chain(changed.map(|_| price::CONVERSION))
        .collect()
}

pub(super) fn distance(site: &PrintSite, variant: &[u8]) -> u32 {
    prices(site, variant).iter().sum()
}

pub(super) fn is_slip(site: &PrintSite, variant: &[u8]) -> bool {
    prices(site, variant)
        .iter()
        .all(|&price| price <= price::SLIP)
}
