//! The values of number, character and string literals.

use faultline_ir::Scalar;
use rustc_apfloat::ieee::{Double, Single, X87DoubleExtended};
use rustc_apfloat::{Float, Round};

use crate::token::{Class, Token};
use crate::types::Kind;
use crate::{Result, fail};

/// The type and the bits of a number or a character.
pub(crate) fn value(token: &Token) -> Result<(Kind<'static>, u128)> {
    if token.class == Class::Character {
        return character(token);
    }
    let text = token.text.to_ascii_lowercase();
    let is_float = match text.strip_prefix("0x") {
        Some(digits) => digits.contains('p'),
        None => text.contains(['.', 'e']),
    };
    let value = if is_float {
        float(&text)
    } else {
        integer(&text)
    };
    value.map_or_else(
        || {
            fail(
                token.span,
                format!("`{}` is not a valid number", token.text),
            )
        },
        Ok,
    )
}

fn integer(text: &str) -> Option<(Kind<'static>, u128)> {
    let digits = text.trim_end_matches(['u', 'l']);
    let (unsigned, longs) = match &text[digits.len()..] {
        suffix @ ("" | "l" | "ll") => (false, suffix.len()),
        suffix @ ("u" | "ul" | "lu" | "ull" | "llu") => (true, suffix.len() - 1),
        _ => return None,
    };
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'x', ..] => (16, &digits[2..]),
        [b'0', b'b', ..] => (2, &digits[2..]),
        [b'0', ..] => (8, digits),
        _ => (10, digits),
    };
    // gcc keeps the low bits of a number that is too large.
    let number = u128::from_str_radix(digits, radix).ok()? as u64;
    let fits = |scalar: Scalar| {
        let allowed = if scalar.is_signed() {
            !unsigned
        } else {
            unsigned || radix != 10
        };
        let bits = scalar.bits() - u32::from(scalar.is_signed());
        allowed && (longs == 0 || scalar.bits() == 64) && u128::from(number) >> bits == 0
    };
    let scalar = [Scalar::I32, Scalar::U32, Scalar::I64]
        .into_iter()
        .find(|&scalar| fits(scalar));
    if scalar.is_none() && !unsigned && radix == 10 {
        return Some((Kind::Wide { signed: true }, number.into()));
    }
    let scalar = scalar.unwrap_or(Scalar::U64);
    let kind = if longs == 2 {
        Kind::Twin(scalar)
    } else {
        Kind::Number(scalar)
    };
    Some((kind, number.into()))
}

fn float(text: &str) -> Option<(Kind<'static>, u128)> {
    fn exact<F: Float>(digits: &str) -> Option<u128> {
        // No float needs more digits, and the conversion takes quadratic time.
        let parsed =
            (digits.len() < 20_000).then(|| F::from_str_r(digits, Round::NearestTiesToEven));
        Some(parsed?.ok()?.value.to_bits())
    }
    let is_hex = text.starts_with("0x");
    let digits = text.strip_suffix(['f', 'l']).unwrap_or(text);
    if !digits.ends_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    Some(match &text[digits.len()..] {
        "l" => (Kind::LongDouble, exact::<X87DoubleExtended>(digits)?),
        "f" if is_hex => (Kind::Number(Scalar::F32), exact::<Single>(digits)?),
        "f" => (
            Kind::Number(Scalar::F32),
            digits.parse::<f32>().ok()?.to_bits().into(),
        ),
        _ if is_hex => (Kind::Number(Scalar::F64), exact::<Double>(digits)?),
        _ => (
            Kind::Number(Scalar::F64),
            digits.parse::<f64>().ok()?.to_bits().into(),
        ),
    })
}

fn character(token: &Token) -> Result<(Kind<'static>, u128)> {
    let unit = unit_of(token);
    let mut units = Vec::new();
    decode(token, unit, &mut units);
    let (scalar, bits) = match units[..] {
        [] => return fail(token.span, "there is no character between these quotes"),
        [.., last] if unit != Scalar::I8 => (unit, unit.wrap(last.into())),
        [only] => (Scalar::I32, Scalar::I32.wrap(only as i8 as u64)),
        _ => (
            Scalar::I32,
            units
                .iter()
                .fold(0u32, |all, byte| all << 8 | byte & 0xFF)
                .into(),
        ),
    };
    Ok((Kind::Number(scalar), bits.into()))
}

/// The element type of adjacent string literals, and their bytes with the terminator.
pub(crate) fn string(tokens: &[Token]) -> (Scalar, Vec<u8>) {
    let wide = tokens.iter().map(unit_of).find(|&unit| unit != Scalar::I8);
    let unit = wide.unwrap_or(Scalar::I8);
    let (mut bytes, mut units) = (Vec::new(), Vec::new());
    for token in tokens {
        if unit == Scalar::I8 && !token.text.contains('\\') {
            bytes.extend_from_slice(between_quotes(token).as_bytes());
            continue;
        }
        decode(token, unit, &mut units);
        for value in units.drain(..) {
            bytes.extend_from_slice(&value.to_le_bytes()[..unit.bytes() as usize]);
        }
    }
    bytes.resize(bytes.len() + unit.bytes() as usize, 0);
    (unit, bytes)
}

fn between_quotes<'a>(token: &Token<'a>) -> &'a str {
    let opening = token.text.find(['"', '\'']).unwrap_or(0);
    &token.text[opening + 1..token.text.len() - 1]
}

fn unit_of(token: &Token) -> Scalar {
    match token.text.as_bytes() {
        [b'L', ..] => Scalar::I32,
        [b'U', ..] => Scalar::U32,
        [b'u', b'"' | b'\'', ..] => Scalar::U16,
        _ => Scalar::I8,
    }
}

fn decode(token: &Token, unit: Scalar, units: &mut Vec<u32>) {
    let mut chars = between_quotes(token).chars().peekable();
    while let Some(c) = chars.next() {
        let escape = if c == '\\' { chars.next() } else { None };
        let mut digits = |first: u32, radix: u32, most: usize| {
            let next = || chars.next_if(|c| c.is_digit(radix))?.to_digit(radix);
            let digits = std::iter::from_fn(next).take(most);
            digits.fold(first, |all, digit| all.wrapping_mul(radix) + digit)
        };
        let named = |code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        match escape {
            Some('x') => units.push(digits(0, 16, usize::MAX)),
            Some(first @ '0'..='7') => units.push(digits(first as u32 - '0' as u32, 8, 2)),
            Some('u') => encode(named(digits(0, 16, 4)), unit, units),
            Some('U') => encode(named(digits(0, 16, 8)), unit, units),
            Some(letter) => encode(escaped(letter), unit, units),
            None => encode(c, unit, units),
        }
    }
}

fn escaped(letter: char) -> char {
    match letter {
        'a' => '\x07',
        'b' => '\x08',
        'e' | 'E' => '\x1B',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0B',
        other => other,
    }
}

fn encode(c: char, unit: Scalar, units: &mut Vec<u32>) {
    match unit {
        Scalar::I8 => units.extend(c.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        Scalar::U16 => units.extend(c.encode_utf16(&mut [0; 2]).iter().map(|&u| u32::from(u))),
        _ => units.push(c.into()),
    }
}
