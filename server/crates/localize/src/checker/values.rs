//! The values that are worth putting in, from the number by which a run misses its test.

use faultline_interp::{Execution, Termination};
use faultline_ir::Scalar;
use faultline_ir::ops::convert;
use faultline_testing::test_run::TestRun;

/// The number that was printed where the output first goes wrong, and the one that is expected.
#[derive(Clone, Copy, Default)]
pub(crate) struct Miss {
    printed: Option<f64>,
    expected: Option<f64>,
    /// How many digits the expected number has after its point.
    decimals: i32,
}

impl Miss {
    pub(crate) fn of(test: &TestRun, run: &Execution) -> Self {
        if let (Termination::Returned { actual, .. }, Some(call)) =
            (&run.ending, &test.scenario.call)
        {
            let expected = call
                .returns
                .as_ref()
                .and_then(|text| text.trim().parse().ok());
            return Self {
                printed: actual.parse().ok(),
                expected,
                decimals: 0,
            };
        }
        if test.scenario.stdout.is_none() {
            return Self::default();
        }
        let agreement = test.agreement(run);
        let wanted = number_around(test.expected_text(), agreement.expected);
        Self {
            printed: number_around(&run.output, agreement.printed).parse().ok(),
            expected: wanted.parse().ok(),
            decimals: wanted
                .split_once('.')
                .map_or(0, |(_, digits)| digits.len() as i32),
        }
    }

    /// For a check that compared these two. Either may be the expected one.
    pub(crate) fn between(bits: [u64; 2]) -> Self {
        let [expected, printed] = bits.map(|bits| match bits >> 32 {
            0 => Some(f64::from(bits as i32)),
            _ => i32::try_from(bits as i64).ok().map(f64::from),
        });
        Self {
            printed,
            expected,
            decimals: 0,
        }
    }

    pub(crate) fn distance(self) -> Option<f64> {
        Some((self.expected? - self.printed?).abs())
    }
}

/// What to try instead of `actual`, the likeliest first. A point without a type can only be skipped.
pub(crate) fn other_values(ty: Option<Scalar>, actual: u64, miss: Miss) -> Vec<u64> {
    let ty = match ty {
        None => return vec![0],
        Some(Scalar::Bool) => return vec![u64::from(actual == 0)],
        Some(Scalar::Pointer) => return if actual == 0 { Vec::new() } else { vec![0] },
        Some(ty) => ty,
    };
    let from = |number: f64| convert(Scalar::F64, ty, number.to_bits());
    let plus = |step: f64| match ty.is_float() {
        true => from(ty.to_f64(actual) + step),
        false => ty.wrap(actual.wrapping_add(step as i64 as u64)),
    };
    let mut values = Vec::new();
    if actual == ty.uninitialized() {
        values.extend([0, from(1.0)]);
    }
    if let (Some(printed), Some(expected)) = (miss.printed, miss.expected) {
        let missing = expected - printed;
        values.extend([plus(missing), plus(-missing)]);
        // A whole number of cents, say, that is printed as a fraction.
        if miss.decimals > 0 && !ty.is_float() {
            let scaled = (missing * 10f64.powi(miss.decimals)).round();
            values.extend([plus(scaled), plus(-scaled)]);
        }
        values.extend(
            ty.is_float()
                .then(|| from(ty.to_f64(actual) * expected / printed)),
        );
    }
    values.extend(miss.expected.map(from));
    values.extend([plus(1.0), plus(-1.0), 0, from(1.0)]);
    let mut distinct = Vec::new();
    for value in values {
        if value != actual && !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    distinct
}

fn number_around(text: &[u8], at: usize) -> &str {
    let in_number = |byte: &&u8| byte.is_ascii_digit() || b"-.".contains(byte);
    let at = at.min(text.len());
    let start = at - text[..at].iter().rev().take_while(in_number).count();
    let end = at + text[at..].iter().take_while(in_number).count();
    std::str::from_utf8(&text[start..end]).unwrap_or("")
}
