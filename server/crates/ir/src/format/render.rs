//! Prints one value under one conversion.

use super::float::Number;
use super::{Class, Conversion, Flags};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// An integer, a pointer or a double. Under `%s` it stands for the null pointer.
    Bits(u64),
    /// The significand, then sign and exponent.
    Extended(u64, u64),
    /// A string, without its zero.
    Text(&'a [u8]),
}

/// Appends the text. Stars that were not filled in count as absent.
pub fn render(conversion: &Conversion, value: Value<'_>, out: &mut Vec<u8>) {
    let bits = match value {
        Value::Bits(bits) | Value::Extended(bits, _) => bits,
        Value::Text(_) => 0,
    };
    match conversion.class() {
        Class::Signed(ty) => {
            let number = ty.extend(ty.wrap(bits));
            let sign = sign(conversion.flags, number < 0);
            integer(conversion, [sign, b""], number.unsigned_abs(), out);
        }
        Class::Unsigned(ty) => {
            let number = ty.wrap(bits);
            let base = [b'0', conversion.letter];
            let is_marked = !matches!(conversion.letter, b'u' | b'o') && number != 0;
            let shown = 2 * usize::from(is_marked && conversion.flags.alternate);
            integer(conversion, [b"", &base[..shown]], number, out);
        }
        Class::Float | Class::Extended => {
            let number = match value {
                Value::Extended(significand, top) => Number::extended(significand, top),
                _ => Number::double(bits),
            };
            float(conversion, &number, out);
        }
        Class::Char => text(conversion, &[bits as u8], out),
        Class::Text => {
            let limit = conversion.precision.number().unwrap_or(usize::MAX);
            match value {
                Value::Text(bytes) => text(conversion, &bytes[..bytes.len().min(limit)], out),
                _ => text(conversion, null_text(conversion), out),
            }
        }
        Class::Pointer if bits == 0 => text(conversion, b"(nil)", out),
        Class::Pointer => integer(
            conversion,
            [sign(conversion.flags, false), b"0x"],
            bits,
            out,
        ),
        Class::Count => {}
        Class::Invalid => unknown(conversion, out),
    }
}

/// What `%s` takes the null pointer for.
pub fn null_text(conversion: &Conversion) -> &'static [u8] {
    const WORD: &[u8] = b"(null)";
    match conversion.precision.number() {
        Some(limit) if limit < WORD.len() => b"",
        _ => WORD,
    }
}

fn sign(flags: Flags, is_negative: bool) -> &'static [u8] {
    match flags {
        _ if is_negative => b"-",
        Flags { plus: true, .. } => b"+",
        Flags { space: true, .. } => b" ",
        _ => b"",
    }
}

/// Brings what was written since `start` to the width; zeros, if allowed, go at `zeros_at`.
#[inline]
fn pad(conversion: &Conversion, start: usize, zeros_at: Option<usize>, out: &mut Vec<u8>) {
    let width = conversion.width.number().unwrap_or(0);
    let missing = width.saturating_sub(out.len() - start);
    if missing == 0 {
        return;
    }
    let (at, byte) = match zeros_at {
        _ if conversion.flags.left => (out.len(), b' '),
        Some(at) if conversion.flags.zero => (at, b'0'),
        _ => (start, b' '),
    };
    out.resize(out.len() + missing, byte);
    out[at..].rotate_right(missing);
}

fn text(conversion: &Conversion, bytes: &[u8], out: &mut Vec<u8>) {
    let start = out.len();
    out.extend_from_slice(bytes);
    pad(conversion, start, None, out);
}

/// The digits of `number`, of which 0 has none.
#[inline]
pub(super) fn digits<const BASE: u64>(mut number: u64, buffer: &mut [u8; 64]) -> &mut [u8] {
    let mut at = buffer.len();
    while number > 0 {
        at -= 1;
        buffer[at] = b"0123456789abcdef"[(number % BASE) as usize];
        number /= BASE;
    }
    &mut buffer[at..]
}

fn integer(conversion: &Conversion, prefixes: [&[u8]; 2], number: u64, out: &mut Vec<u8>) {
    let mut buffer = [0; 64];
    let digits = match conversion.letter {
        b'x' | b'X' | b'p' => digits::<16>(number, &mut buffer),
        b'o' => digits::<8>(number, &mut buffer),
        b'b' | b'B' => digits::<2>(number, &mut buffer),
        _ => digits::<10>(number, &mut buffer),
    };
    if conversion.letter == b'X' {
        digits.make_ascii_uppercase();
    }
    let precision = conversion.precision.number();
    let mut zeros = precision.unwrap_or(1).saturating_sub(digits.len());
    if conversion.letter == b'o' && conversion.flags.alternate {
        zeros = zeros.max(1);
    }
    let start = out.len();
    for prefix in prefixes.into_iter().filter(|prefix| !prefix.is_empty()) {
        out.extend_from_slice(prefix);
    }
    let zeros_at = precision.is_none().then_some(out.len());
    out.resize(out.len() + zeros, b'0');
    out.extend_from_slice(digits);
    pad(conversion, start, zeros_at, out);
}

fn float(conversion: &Conversion, number: &Number, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend_from_slice(sign(conversion.flags, number.is_negative));
    let zeros_at = number.write(conversion, out);
    if conversion.letter.is_ascii_uppercase() {
        out[start..].make_ascii_uppercase();
    }
    pad(conversion, start, zeros_at, out);
}

/// glibc spells a conversion that it does not know anew, without its length.
fn unknown(conversion: &Conversion, out: &mut Vec<u8>) {
    match conversion.letter {
        0 => return,
        b'm' => return text(conversion, b"Success", out),
        _ => out.push(b'%'),
    }
    let flags = conversion.flags;
    let marks = [
        (flags.alternate, b'#'),
        (flags.grouped, b'\''),
        (flags.plus, b'+'),
        (flags.space && !flags.plus, b' '),
        (flags.left, b'-'),
        (flags.zero && !flags.left, b'0'),
        (flags.local_digits, b'I'),
    ];
    out.extend(marks.iter().filter(|mark| mark.0).map(|mark| mark.1));
    if let Some(width @ 1..) = conversion.width.number() {
        out.extend(width.to_string().bytes());
    }
    if let Some(precision) = conversion.precision.number() {
        out.extend(format!(".{precision}").bytes());
    }
    out.push(conversion.letter);
}
