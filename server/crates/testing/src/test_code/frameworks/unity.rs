//! Unity, with its own `RUN_TEST`, with a generated runner, and with its fixture add-on.

use super::super::cases::{Case, named_by_function, passed_to};
use super::{Details, Framework, PLAIN, Survey};
use crate::text::visible;

pub(super) static UNITY: Framework = Framework {
    name: "unity",
    landmark: "UnityFail",
    prefixes: &["Unity"],
    cases,
    failing: &["UnityFail", "UnityTestResultsFailBegin"],
    ignoring: &["UnityIgnore"],
    read_complaint: Some(read_complaint),
    ..PLAIN
};

pub(super) fn cases(survey: &Survey) -> Vec<Case> {
    let runners = [
        ("UnityDefaultTestRun", 0),
        ("run_test", 0),
        ("UnityTestRunner", 1),
    ];
    let passed = runners
        .into_iter()
        .flat_map(|(name, position)| passed_to(survey, name, position));
    passed
        .map(|(function, arguments)| {
            let mut case = named_by_function(survey, function);
            // The fixture add-on passes `TEST(group, name)` as the name to print.
            let printed = arguments.get(3).and_then(|&it| survey.literal(it));
            case.name = printed.unwrap_or(case.name);
            case
        })
        .collect()
}

/// `test.c:9:test_sum:FAIL: Element 2 Expected 3 Was 4. The user's message`
fn read_complaint(output: &[u8]) -> Option<Details> {
    // A line has no end if the program crashed while Unity printed a broken string.
    let line = &output[..output.iter().position(|&byte| byte == b'\n')?];
    let line = String::from_utf8_lossy(line);
    let said = line.split_once("FAIL")?.1.split_once(':')?.1.trim();
    let shown = |text: &str| Some(visible(text.as_bytes())).filter(|it| !it.is_empty());
    let values = said.split_once("Expected ").and_then(|(before, rest)| {
        let separator = if rest.starts_with('\'') {
            "' Was "
        } else {
            " Was "
        };
        let at = rest.find(separator)? + separator.len() - " Was ".len();
        let (expected, rest) = (&rest[..at], &rest[at + " Was ".len()..]);
        let end = if rest.starts_with('\'') {
            rest.find("'. ").map(|it| it + 1)
        } else {
            rest.find(". ")
        };
        let (actual, after) = rest.split_at(end.unwrap_or(rest.len()));
        let words = [before.trim(), after.trim_start_matches(['.', ' '])];
        let words: Vec<&str> = words.into_iter().filter(|it| !it.is_empty()).collect();
        Some(Details {
            expected: shown(&as_in_c(expected)),
            actual: shown(&as_in_c(actual)),
            message: shown(&words.join(": ")),
        })
    });
    values.or_else(|| {
        Some(Details {
            message: shown(said),
            ..Details::default()
        })
    })
}

/// Unity puts a string in single quotes.
fn as_in_c(value: &str) -> String {
    let text = value
        .strip_prefix('\'')
        .and_then(|it| it.strip_suffix('\''));
    text.map_or_else(|| value.to_owned(), |text| format!("\"{text}\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(said: &str) -> [String; 3] {
        let details =
            read_complaint(format!("t.c:9:test_sum:FAIL:{said}\nnext").as_bytes()).unwrap();
        [details.expected, details.actual, details.message].map(Option::unwrap_or_default)
    }

    #[test]
    fn half_a_line_is_not_read() {
        assert_eq!(
            read_complaint(b"t.c:9:t:FAIL: Expected 'a' Was 'a\x02"),
            None
        );
    }

    #[test]
    fn the_values_are_told_from_the_message() {
        assert_eq!(read(" Expected 3 Was 4"), ["3", "4", ""]);
        assert_eq!(
            read(" Element 2 Expected 3.5 Was 4.5. Sums"),
            ["3.5", "4.5", "Element 2: Sums"]
        );
        assert_eq!(
            read(" Expected 'It Was. A' Was 'b. c'. Why"),
            ["\"It Was. A\"", "\"b. c\"", "Why"]
        );
        assert_eq!(read(" Expected Non-NULL"), ["", "", "Expected Non-NULL"]);
    }
}
