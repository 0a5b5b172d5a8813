//! Names the sidecar setting that would accept an output which is almost right.

use super::numbers::{self, Number};
use super::{Comparison, Expected, Mode, Tolerance};

/// The mildest first: another mode, whether case is ignored, and how the sidecar says so.
const LOOSER: [(Option<Mode>, bool, &str); 3] = [
    (Some(Mode::Lines), false, "compare = \"lines\""),
    (Some(Mode::Tokens), false, "compare = \"tokens\""),
    (None, true, "ignore_case = true"),
];

const TOLERANCES: [(f64, &str); 5] = [
    (1e-6, "float_tolerance = 1e-6"),
    (1e-5, "float_tolerance = 1e-5"),
    (1e-4, "float_tolerance = 1e-4"),
    (1e-3, "float_tolerance = 1e-3"),
    (1e-2, "float_tolerance = 1e-2"),
];

pub(super) fn forgiving_setting(expected: &Expected, output: &[u8]) -> Option<&'static str> {
    let now = expected
        .comparison()
        .filter(|_| !expected.matches(output))?;
    let accepts = |comparison| Expected::new(expected.text(), comparison).matches(output);
    let looser = LOOSER.iter().find(|(mode, ignore_case, _)| {
        accepts(Comparison {
            mode: mode.unwrap_or(now.mode),
            ignore_case: now.ignore_case || *ignore_case,
            ..now
        })
    });
    if let Some((_, _, setting)) = looser {
        return Some(setting);
    }
    if !differ_in_last_digits(expected.text(), output) {
        return None;
    }
    let tolerant = TOLERANCES.iter().find(|(limit, _)| {
        accepts(Comparison {
            tolerance: Some(Tolerance::new(*limit)),
            ..now
        })
    });
    tolerant.map(|(_, setting)| *setting)
}

/// A relative tolerance also equates 1000 and 1001, which is no matter of rounding.
fn differ_in_last_digits(text: &[u8], output: &[u8]) -> bool {
    let decimals = |text: &[u8], number: &Number| {
        let fraction = text[number.place.clone()]
            .iter()
            .skip_while(|&&b| b != b'.');
        fraction.skip(1).take_while(|b| b.is_ascii_digit()).count() as i32
    };
    let (wanted, printed) = (numbers::find(text), numbers::find(output));
    let is_rounding = |(wanted, printed): (&Number, &Number)| {
        let digits = [decimals(text, wanted), decimals(output, printed)];
        let fewest = digits[0].min(digits[1]);
        let is_same_spelling = text[wanted.place.clone()] == output[printed.place.clone()];
        is_same_spelling
            || digits != [0, 0] && wanted.value == printed.value
            || fewest >= 2 && (wanted.value - printed.value).abs() < 1.5 * 10f64.powi(-fewest)
    };
    wanted.len() == printed.len() && wanted.iter().zip(&printed).all(is_rounding)
}
