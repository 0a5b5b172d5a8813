//! Names a submission's main mistake in words that other submissions can share.

use faultline_diagnose::analysis::{Report, Status, TestResult, Verdict};

const KEYWORDS: [&str; 13] = [
    "break", "case", "continue", "do", "else", "for", "if", "main", "return", "struct", "switch",
    "void", "while",
];

pub(super) const NOT_PINNED_DOWN: &str = "A wrong result, for a reason that was not pinned down";

/// `None` if nothing is wrong.
pub(super) fn main_mistake(report: &Report) -> Option<String> {
    if let Some(error) = report.errors.first() {
        let message = error.message.replace(&report.file, "the file");
        return Some(format!("Cannot be checked: {}", without_names(&message)));
    }
    let failing = report.tests.iter().filter(|it| it.verdict == Verdict::Fail);
    let slips = Vec::from_iter(failing.map(slip_in_printing));
    let slip = slips.iter().flatten().max();
    let mistake = match (slip, report.mistake, report.status) {
        (Some(slip), ..) if !slips.contains(&None) => slip.name(),
        (_, Some(mistake), Status::Fail) => mistake,
        (Some(_), None, Status::Fail) => "A slip in printing, and a wrong result besides",
        (None, None, Status::Fail) => NOT_PINNED_DOWN,
        _ if !report.counterexamples.is_empty() => "Passes the tests, but fails on a made-up input",
        _ => return None,
    };
    Some(mistake.to_owned())
}

/// The first clause of a message, without the student's own names. Punctuation and keywords stay.
fn without_names(message: &str) -> String {
    let mut kept = String::new();
    for (index, part) in message.split('`').enumerate() {
        if index % 2 == 1 {
            let is_name = part.contains(char::is_alphanumeric) && !KEYWORDS.contains(&part);
            kept += &format!("`{}`", if is_name { "…" } else { part });
        } else if let Some(end) = part.find([';', ',', ':']) {
            return kept + &part[..end];
        } else {
            kept += part;
        }
    }
    kept
}

/// A way to print the right result wrongly, the slightest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    FinalNewline,
    Spacing,
    Case,
    Digits,
    ExtraText,
    Wording,
}

impl Slip {
    fn name(self) -> &'static str {
        match self {
            Self::FinalNewline => "The newline at the end of the output is missing",
            Self::Spacing => "The right answer, with other spaces or line breaks",
            Self::Case => "The right answer, with other capital letters",
            Self::Digits => "The right numbers, with too many or too few digits",
            Self::ExtraText => "The right answer, with extra text such as a prompt",
            Self::Wording => "The right numbers, with other words or punctuation",
        }
    }
}

fn numbers(text: &str) -> Vec<&str> {
    let words = text.split(|it: char| !it.is_ascii_digit() && it != '.' && it != '-');
    let words = words.map(|word| word.trim_end_matches(['.', '-']));
    words.filter(|word| word.parse::<f64>().is_ok()).collect()
}

/// Whether they are the same number once rounded alike, and not just two ways to round.
fn differ_only_in_digits(expected: &str, actual: &str) -> bool {
    let decimals = |word: &str| word.split_once('.').map_or(0, |(_, it)| it.len());
    let (wanted, printed) = (decimals(expected), decimals(actual));
    let rounded = |word: &str, digits: usize| word.parse().map(|it: f64| format!("{it:.digits$}"));
    // `3` for `3.50` is more likely an integer division than a format.
    let digits = if printed == 0 {
        wanted
    } else {
        wanted.min(printed)
    };
    // No `f64` has more, and formatting panics at very many.
    digits <= 17 && rounded(expected, digits) == rounded(actual, digits)
}

fn slip_in_printing(test: &TestResult) -> Option<Slip> {
    test.difference.as_ref()?;
    slip(test.transcript.expected.as_ref()?, &test.transcript.actual)
}

fn slip(expected: &str, actual: &str) -> Option<Slip> {
    let squeezed = |text: &str| String::from_iter(text.split_whitespace());
    let (wanted, printed) = (squeezed(expected), squeezed(actual));
    let (wanted_numbers, printed_numbers) = (numbers(expected), numbers(actual));
    let mut pairs = wanted_numbers.iter().zip(&printed_numbers);
    let has_as_many = wanted_numbers.len() == printed_numbers.len() && !wanted_numbers.is_empty();
    let words = |text: &str| text.replace(|it: char| !it.is_alphabetic(), "");
    let extra = printed
        .strip_suffix(&wanted)
        .or(printed.strip_prefix(&wanted));
    Some(match () {
        () if expected.strip_suffix('\n') == Some(actual) => Slip::FinalNewline,
        () if wanted == printed => Slip::Spacing,
        () if wanted.to_lowercase() == printed.to_lowercase() => Slip::Case,
        () if extra.is_some_and(|it| words(it).len() > 3 && !it.contains(&wanted)) => {
            Slip::ExtraText
        }
        () if has_as_many && wanted_numbers == printed_numbers => Slip::Wording,
        () if has_as_many && pairs.all(|(a, b)| differ_only_in_digits(a, b)) => Slip::Digits,
        () => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_in_printing_are_told_from_wrong_results() {
        for (actual, kind) in [
            ("Mean: 3.50", Some(Slip::FinalNewline)),
            ("Mean:3.50 \n", Some(Slip::Spacing)),
            ("mean: 3.50\n", Some(Slip::Case)),
            ("Mean: 3.500000\n", Some(Slip::Digits)),
            ("Enter 2 numbers: Mean: 3.50\n", Some(Slip::ExtraText)),
            ("The mean is 3.50.\n", Some(Slip::Wording)),
            ("Mean: 3\n", None),
            ("Mean: 3.00\n", None),
            ("Mean: -3.50\n", None),
            ("", None),
        ] {
            assert_eq!(slip("Mean: 3.50\n", actual), kind, "{actual}");
        }
    }

    #[test]
    fn very_many_decimals_are_no_slip() {
        assert_eq!(slip(&format!("3.{}", "1".repeat(70_000)), "3"), None);
    }

    #[test]
    fn errors_are_grouped_without_names() {
        assert_eq!(
            without_names("`n` is not declared; did you mean `m`?"),
            "`…` is not declared"
        );
        assert_eq!(without_names("expected `;` here"), "expected `;` here");
    }
}
