//! `scanf`. Like glibc's, it looks one byte ahead and never backs up further, so a failed
//! conversion may still consume a sign or an `e`.

use std::borrow::Cow;

use rustc_apfloat::ieee::{Double, Single, X87DoubleExtended};
use rustc_apfloat::{Float, Round};

use super::directive::ByteSet;
use super::{Directive, Length, Reader};

/// No `long double` needs more digits to be rounded right. Reading them takes time in their square.
const MAX_DIGITS: usize = 11_600;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scanned {
    /// What `scanf` returns.
    pub result: i32,
    pub consumed: usize,
    /// Whether it tried to read past the input, which sets the end-of-file flag.
    pub reached_end: bool,
    /// The bytes to store through each successive target.
    pub stores: Vec<Vec<u8>>,
    /// It stopped at a directive that is not modelled, which this names.
    pub unmodelled: Option<&'static str>,
}

impl Scanned {
    /// On a stream that is not open for reading.
    pub fn unreadable() -> Self {
        Self {
            result: -1,
            ..Self::default()
        }
    }
}

pub fn scan(format: &[u8], input: &[u8]) -> Scanned {
    let mut stores = Vec::new();
    let scanned = scan_into(format, input, |bytes| stores.push(bytes.to_vec()));
    Scanned { stores, ..scanned }
}

/// As [`scan`], but hands each store to `store` instead of collecting them.
pub fn scan_into(format: &[u8], input: &[u8], mut store: impl FnMut(&[u8])) -> Scanned {
    let mut scanner = Scanner {
        input,
        at: 0,
        limit: usize::MAX,
        reached_end: false,
        assigned: 0,
    };
    let outcome = scanner.follow(Reader { format, at: 0 }, &mut store);
    Scanned {
        result: match outcome {
            Err(Failure::Input) if scanner.assigned == 0 => -1,
            _ => scanner.assigned,
        },
        consumed: scanner.at,
        reached_end: scanner.reached_end,
        stores: Vec::new(),
        unmodelled: match outcome {
            Err(Failure::Unmodelled(what)) => Some(what),
            _ => None,
        },
    }
}

/// The input for `format` where `ungetc` has pushed bytes back, of which the last is read first.
/// Of the `rest` only about as much is copied as the format looks at.
pub fn after_pushed<'a>(format: &[u8], pushed: &[u8], rest: &'a [u8]) -> Cow<'a, [u8]> {
    if pushed.is_empty() {
        return rest.into();
    }
    let mut length = 32;
    loop {
        let part = &rest[..length.min(rest.len())];
        let input: Vec<u8> = pushed.iter().rev().chain(part).copied().collect();
        if length >= rest.len() || !scan_into(format, &input, |_| {}).reached_end {
            return input.into();
        }
        length *= 4;
    }
}

enum Failure {
    /// The input ended.
    Input,
    Matching,
    Unmodelled(&'static str),
}

struct Scanner<'a> {
    input: &'a [u8],
    at: usize,
    /// Where the width of the current field ends.
    limit: usize,
    reached_end: bool,
    assigned: i32,
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn require(holds: bool) -> Result<(), Failure> {
    holds.then_some(()).ok_or(Failure::Matching)
}

impl<'a> Scanner<'a> {
    fn peek(&mut self) -> Option<u8> {
        if self.at >= self.limit {
            return None;
        }
        self.reached_end |= self.at >= self.input.len();
        self.input.get(self.at).copied()
    }

    fn eat(&mut self, wanted: impl Fn(u8) -> bool) -> bool {
        let found = self.peek().is_some_and(wanted);
        self.at += usize::from(found);
        found
    }

    fn eat_letter(&mut self, letter: u8) -> bool {
        self.eat(|byte| byte.to_ascii_lowercase() == letter)
    }

    fn eat_all(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        while self.eat(&wanted) {}
        &self.input[start..self.at]
    }

    /// Consumes a sign, and says whether it is a minus.
    fn sign(&mut self) -> bool {
        !self.eat(|byte| byte == b'+') && self.eat(|byte| byte == b'-')
    }

    /// The number conversions read one byte on even when their width is used up.
    fn look_ahead(&mut self) {
        self.reached_end |= self.at >= self.input.len();
    }

    fn follow(&mut self, mut format: Reader, store: &mut impl FnMut(&[u8])) -> Result<(), Failure> {
        while let Some(byte) = format.next() {
            self.limit = usize::MAX;
            if is_space(byte) {
                self.eat_all(is_space);
            } else if byte == b'%' {
                self.convert(format.directive(), store)?;
            } else {
                self.peek().ok_or(Failure::Input)?;
                require(self.eat(|next| next == byte))?;
            }
        }
        Ok(())
    }

    fn convert(
        &mut self,
        directive: Directive,
        store: &mut impl FnMut(&[u8]),
    ) -> Result<(), Failure> {
        let Directive {
            assigns,
            width,
            length,
            letter,
            set,
            ..
        } = directive;
        match letter {
            0 => return Err(Failure::Matching),
            b'm' => return Err(Failure::Unmodelled("`%m` in a `scanf` format")),
            b'$' => return Err(Failure::Unmodelled("a numbered argument of `scanf`")),
            _ => {}
        }
        let mut store = |bytes: &[u8]| assigns.then(|| store(bytes));
        let integer_bytes = length.integers().0.bytes() as usize;
        if letter == b'n' {
            store(&(self.at as u64).to_le_bytes()[..integer_bytes]);
            return Ok(());
        }
        if !matches!(letter, b'c' | b'C' | b'[') {
            self.eat_all(is_space);
        }
        require(b"%diuoxXpaAeEfFgGcCsS[".contains(&letter))?;
        require(letter != b'[' || set.is_some())?;
        self.peek().ok_or(Failure::Input)?;
        let width = width.or(matches!(letter, b'c' | b'C').then_some(1));
        self.limit = width.map_or(usize::MAX, |width| self.at + width as usize);
        match letter {
            b'%' => return require(self.eat(|byte| byte == b'%')),
            b'p' => store(&self.pointer()?.to_le_bytes()),
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => {
                store(&self.integer(letter)?.to_le_bytes()[..integer_bytes])
            }
            b'c' | b'C' | b's' | b'S' | b'[' => {
                let is_wide = letter.is_ascii_uppercase() || integer_bytes == 8;
                store(&self.text(letter, set.as_ref(), is_wide)?)
            }
            _ => {
                let (bits, bytes) = self.float(length)?;
                store(&bits.to_le_bytes()[..bytes])
            }
        };
        self.assigned += i32::from(assigns);
        Ok(())
    }

    fn text(
        &mut self,
        letter: u8,
        set: Option<&ByteSet>,
        is_wide: bool,
    ) -> Result<Vec<u8>, Failure> {
        let is_string = !matches!(letter, b'c' | b'C');
        let found = match set {
            Some(set) => self.eat_all(|byte| set.contains(byte)),
            None => self.eat_all(|byte| !is_string || !is_space(byte)),
        };
        require(!found.is_empty())?;
        let bytes = found.iter().copied().chain(is_string.then_some(0));
        Ok(if is_wide {
            bytes.flat_map(|byte| [byte, 0, 0, 0]).collect()
        } else {
            bytes.collect()
        })
    }

    fn pointer(&mut self) -> Result<u64, Failure> {
        if self.limit - self.at >= 5 && self.eat_letter(b'(') {
            return require(b"nil)".iter().all(|&letter| self.eat_letter(letter))).map(|()| 0);
        }
        self.integer(b'x')
    }

    /// Saturates at 64 bits, as `strtol` and `strtoul` do.
    fn integer(&mut self, letter: u8) -> Result<u64, Failure> {
        let is_negative = self.sign();
        let has_zero = self.eat(|byte| byte == b'0');
        let base = match letter {
            b'i' | b'x' | b'X' if has_zero && self.eat_letter(b'x') => 16,
            b'x' | b'X' => 16,
            b'i' if has_zero => 8,
            b'o' => 8,
            _ => 10,
        };
        let digits = self.eat_all(|byte| char::from(byte).is_digit(base));
        self.look_ahead();
        require(has_zero || !digits.is_empty())?;
        let magnitude = digits.iter().try_fold(0u64, |sum, &digit| {
            let digit = char::from(digit).to_digit(base)?;
            sum.checked_mul(base.into())?.checked_add(digit.into())
        });
        let magnitude = match magnitude {
            _ if matches!(letter, b'd' | b'i') => {
                let most = i64::MAX as u64 + u64::from(is_negative);
                magnitude.unwrap_or(most).min(most)
            }
            Some(magnitude) => magnitude,
            None => return Ok(u64::MAX),
        };
        Ok(if is_negative {
            magnitude.wrapping_neg()
        } else {
            magnitude
        })
    }

    /// The bits, and how many bytes they fill.
    fn float(&mut self, length: Length) -> Result<(u128, usize), Failure> {
        let is_negative = self.sign();
        let text = match self.peek().map(|byte| byte.to_ascii_lowercase()) {
            Some(b'n') => self.word(b"nan").map(|()| "NaN".into())?,
            Some(b'i') => {
                self.word(b"inf")?;
                if self.eat_letter(b'i') {
                    self.word(b"nity")?;
                }
                "inf".into()
            }
            _ => self.numeral()?,
        };
        let (bits, bytes) = match length {
            Length::LongLong => (soft::<X87DoubleExtended>(&text), 10),
            Length::Long => match text.parse::<f64>() {
                Ok(number) => (number.to_bits().into(), 8),
                Err(_) => (soft::<Double>(&text), 8),
            },
            _ => match text.parse::<f32>() {
                Ok(number) => (number.to_bits().into(), 4),
                Err(_) => (soft::<Single>(&text), 4),
            },
        };
        Ok((bits | u128::from(is_negative) << (8 * bytes - 1), bytes))
    }

    /// Unlike elsewhere, the byte that does not match is consumed too.
    fn word(&mut self, word: &[u8]) -> Result<(), Failure> {
        let matches = word.iter().all(|&letter| self.eat_letter(letter));
        if !matches {
            self.eat(|_| true);
        }
        require(matches)
    }

    /// An unsigned decimal or hexadecimal number, spelt out in full.
    fn numeral(&mut self) -> Result<String, Failure> {
        let has_zero = self.eat(|byte| byte == b'0');
        let is_hexadecimal = has_zero && self.limit - self.at > 1 && self.eat_letter(b'x');
        let (prefix, base, mark) = match is_hexadecimal {
            true => ("0x0", 16, b'p'),
            false => ("0", 10, b'e'),
        };
        let whole = self.eat_all(|byte| char::from(byte).is_digit(base));
        let has_point = self.eat(|byte| byte == b'.');
        let fraction = self.eat_all(|byte| char::from(byte).is_digit(base));
        let has_digits = whole.len() + fraction.len() > 0 || (has_zero && !is_hexadecimal);
        require(has_digits || (is_hexadecimal && has_point))?;
        let (mut sign, mut exponent): (&[u8], &[u8]) = (b"", b"");
        if has_digits && self.eat_letter(mark) {
            sign = if self.sign() { b"-" } else { b"" };
            exponent = self.eat_all(|byte| byte.is_ascii_digit());
        }
        if !is_hexadecimal && whole.len() + fraction.len() > MAX_DIGITS {
            return Ok(shortened(whole, fraction, !sign.is_empty(), exponent));
        }
        let prefix = prefix.as_bytes();
        let parts = [prefix, whole, b".", fraction, &[mark], sign, b"0", exponent];
        String::from_utf8(parts.concat()).map_err(|_| Failure::Matching)
    }
}

/// A numeral of about `MAX_DIGITS` that rounds as the given one does.
fn shortened(whole: &[u8], fraction: &[u8], is_small: bool, exponent: &[u8]) -> String {
    let digits = || whole.iter().chain(fraction).map(|&digit| char::from(digit));
    let zeros = digits().take_while(|&digit| digit == '0').count();
    let mut rest = digits().skip(zeros);
    let mut kept: String = rest.by_ref().take(MAX_DIGITS).collect();
    kept.push(if rest.all(|digit| digit == '0') {
        '0'
    } else {
        '1'
    });
    let exponent = exponent.iter().fold(0, |sum: i64, digit| {
        (sum * 10 + i64::from(digit - b'0')).min(u32::MAX.into())
    });
    let point = whole.len() as i64 - zeros as i64 + if is_small { -exponent } else { exponent };
    format!("0.{kept}e{}", point.clamp(-9999, 9999))
}

fn soft<F: Float>(text: &str) -> u128 {
    F::from_str_r(text, Round::NearestTiesToEven).map_or(0, |parsed| parsed.value.to_bits())
}

#[cfg(test)]
mod tests {
    use super::scan;

    #[test]
    fn a_numeral_of_any_length_is_rounded_right() {
        let zeros = "0".repeat(100_000);
        let read = |format: &str, text: &str| scan(format.as_bytes(), text.as_bytes()).stores;
        let pairs = [
            ("%f", format!("16777217.{zeros}"), "16777216"),
            ("%f", format!("16777217.{zeros}1"), "16777218"),
            ("%Lf", format!("0.{zeros}25e100002"), "25"),
            ("%Lf", format!("-3{zeros}e-100001"), "-0.3"),
            ("%Lf", format!("3{zeros}"), "inf"),
            ("%lf", zeros.clone(), "0"),
        ];
        for (format, long, short) in pairs {
            assert_eq!(read(format, &long), read(format, short), "{short}");
        }
    }
}
