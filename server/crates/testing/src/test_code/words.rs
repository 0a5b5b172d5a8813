//! What names and messages say about the job of a function, a variable, a file or a line of output.

use std::path::Path;

const TEST_WORDS: [&str; 6] = ["test", "tests", "tst", "unittest", "unittests", "testing"];

/// The words of a name in lower case: `testRing_add2` has `test`, `ring` and `add`.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for letter in name.chars() {
        if !letter.is_alphabetic() || letter.is_uppercase() && previous.is_lowercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphabetic()) {
            word.extend(letter.to_lowercase());
        }
        previous = letter;
    }
    words.retain(|word| !word.is_empty());
    words
}

pub(super) fn has_word(name: &str, wanted: &[&str]) -> bool {
    words(name).iter().any(|it| wanted.contains(&it.as_str()))
}

fn has_part(name: &str, parts: &[&str]) -> bool {
    let name = name.to_lowercase();
    parts.iter().any(|part| name.contains(part))
}

fn has_word_at_an_end(name: &str, wanted: &[&str]) -> bool {
    let words = words(name);
    let mut ends = words.first().into_iter().chain(words.last());
    ends.any(|it| wanted.contains(&it.as_str()))
}

/// `test_wrap`, `wrap_test`, `testWrap`, `test3`, `should_wrap`.
pub(super) fn names_a_test(function: &str) -> bool {
    let starts_as_spec = ["should_", "spec_", "it_"]
        .iter()
        .any(|it| function.starts_with(it));
    (has_word_at_an_end(function, &TEST_WORDS) || starts_as_spec) && !names_a_fixture(function)
}

/// `setUp`, `test_teardown` and `list_setup`, but not `test_setup_twice`.
pub(super) fn names_a_fixture(function: &str) -> bool {
    let mut words = words(function);
    let count = words.len();
    words.retain(|word| !TEST_WORDS.contains(&word.as_str()));
    let rest = words.concat();
    ["setup", "teardown", "cleanup"].iter().any(|&it| {
        rest == it || words.len() == count && (rest.starts_with(it) || rest.ends_with(it))
    })
}

/// A function that prepares or reports, as opposed to one that tests.
pub(super) fn names_a_chore(function: &str) -> bool {
    const CHORES: [&str; 16] = [
        "init",
        "initialize",
        "fini",
        "reset",
        "print",
        "dump",
        "show",
        "usage",
        "report",
        "summary",
        "make",
        "create",
        "build",
        "generate",
        "load",
        "prepare",
    ];
    has_word_at_an_end(function, &CHORES)
}

/// `run_all`, `all_tests`, `list_suite`.
pub(super) fn names_a_runner(function: &str) -> bool {
    has_word(function, &["run", "all", "suite", "tests", "main", "group"])
}

/// `assert_sorted`, `CHECK_EQ`, `mu_assert`, `ok`.
pub(super) fn names_a_check(name: &str) -> bool {
    has_part(
        name,
        &[
            "assert", "check", "expect", "requir", "verif", "test", "equal",
        ],
    ) || has_word(
        name,
        &["ok", "is", "eq", "ensure", "should", "must", "fail"],
    )
}

/// `test_ring.c`, `ring_test.c`, `TestRing.c`.
pub(super) fn names_a_test_file(path: &Path) -> bool {
    has_word(&stem(path), &TEST_WORDS)
}

/// `ringtest.c` and `check_ring.c`, but also `shortest.c`: only what such a file holds can tell.
pub(super) fn may_name_a_test_file(path: &Path) -> bool {
    let stem = stem(path);
    has_part(&stem, &["test", "check", "assert", "harness", "unit"])
        || has_word(&stem, &["spec", "specs", "suite", "tap", "runner"])
}

pub(super) fn names_a_test_folder(folder: &str) -> bool {
    has_word(folder, &TEST_WORDS) || ["t", "spec", "specs", "testsuite"].contains(&folder)
}

fn stem(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_stem().unwrap_or_default().to_string_lossy()
}

/// How a variable would show that a check has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tally {
    /// By rising above 0, and its name leaves no doubt: `tests_failed`.
    Failures,
    /// By rising above 0: `errors`, `status`.
    Trouble,
    /// By dropping to 0: `all_passed`, `ok`.
    Success,
}

pub(super) fn tally_named(variable: &str) -> Option<Tally> {
    const STEERING: [&str; 14] = [
        "should", "next", "after", "at", "on", "inject", "force", "simulate", "mock", "fake",
        "expect", "expected", "xfail", "known",
    ];
    const STATUS: [&str; 9] = [
        "status", "result", "ret", "retval", "retcode", "rc", "rv", "exit", "exitcode",
    ];
    if has_word(variable, &STEERING) || has_part(variable, &["alloc"]) {
        None
    } else if has_part(variable, &["fail"]) {
        Some(Tally::Failures)
    } else if has_part(variable, &["pass", "succe"]) || has_word(variable, &["ok", "good"]) {
        Some(Tally::Success)
    } else {
        let is_trouble = has_part(variable, &["err", "bad", "wrong", "mismatch", "broken"]);
        (is_trouble || has_word(variable, &STATUS)).then_some(Tally::Trouble)
    }
}

/// 1 for the name of an expected value, -1 for that of an actual one, and else 0.
pub(super) fn expectedness(variable: &str) -> i32 {
    let is_expected = has_part(variable, &["expect", "want", "answer"])
        || has_word(variable, &["exp", "expd", "correct", "ref", "truth"]);
    let is_actual = has_part(variable, &["actual", "result"])
        || has_word(variable, &["got", "res", "ret", "act", "out", "output"]);
    i32::from(is_expected) - i32::from(is_actual && !is_expected)
}

/// What a line of output says about a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Complaint {
    /// `expected %d, got %d`
    Hint,
    /// `FAIL`, `not ok`
    Verdict,
}

/// The first word that is for or against decides, as the text of the check may follow it.
pub(super) fn complaint_in(text: &str) -> Option<Complaint> {
    const EXCUSES: [&str; 5] = ["expected fail", "(expected", "as expected", "known", "todo"];
    const HINTS: [&str; 9] = [
        "fail",
        "error",
        "expect",
        "assert",
        "mismatch",
        "wrong",
        "incorrect",
        "!=",
        "✗",
    ];
    let text = without_colours(text);
    if has_part(&text, &EXCUSES) && !has_part(&text, &["unknown"]) {
        return None;
    }
    if text.trim_start().starts_with("not ok") {
        return Some(Complaint::Verdict);
    }
    let is_part_of_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    for word in text.split(|letter| !is_part_of_word(letter)) {
        match word.to_lowercase().as_str() {
            _ if matches!(word, "FAIL" | "FAILED" | "FAILURE") => return Some(Complaint::Verdict),
            "pass" | "passed" | "ok" | "success" | "skip" | "skipped" => return None,
            _ => {}
        }
    }
    has_part(&text, &HINTS).then_some(Complaint::Hint)
}

/// Whether the text is `FAIL` or the like and nothing else, as in `ok ? "PASS" : "FAIL"`.
pub(super) fn is_bare_verdict(text: &str) -> bool {
    let text = without_colours(text);
    let word = text.trim_matches(|letter: char| !letter.is_alphanumeric());
    matches!(word, "FAIL" | "FAILED" | "FAILURE" | "not ok")
}

fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next();
    let rest = parts.map(|part| part.split_once('m').map_or(part, |(_, rest)| rest));
    first.into_iter().chain(rest).collect()
}

/// The name that a piece of C starts with.
pub(super) fn leading_name(text: &str) -> &str {
    let end = text.find(|letter: char| !letter.is_alphanumeric() && letter != '_');
    &text[..end.unwrap_or(text.len())]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tests_and_fixtures_are_told_apart() {
        for name in [
            "test_init",
            "testWrap",
            "test0_1",
            "wrap_test",
            "test_setup_twice",
        ] {
            assert!(names_a_test(name), "{name}");
        }
        for name in [
            "setUp",
            "tearDown",
            "test_setup",
            "list_teardown",
            "latest",
            "testify",
        ] {
            assert!(!names_a_test(name), "{name}");
        }
    }

    #[test]
    fn only_a_line_against_a_check_is_a_complaint() {
        let verdict = Some(Complaint::Verdict);
        assert_eq!(complaint_in("\x1b[31mFAIL\x1b[0m %s\n"), verdict);
        assert_eq!(complaint_in("not ok %d\n"), verdict);
        assert_eq!(complaint_in("%d: expected %d\n"), Some(Complaint::Hint));
        for text in [
            "PASS: f() == FAIL",
            "XFAIL (expected)",
            "done",
            "ok: error path",
        ] {
            assert_eq!(complaint_in(text), None, "{text}");
        }
    }

    #[test]
    fn a_switch_that_injects_failures_counts_none() {
        assert_eq!(tally_named("lfails"), Some(Tally::Failures));
        assert_eq!(tally_named("should_fail"), None);
        assert_eq!(tally_named("malloc_failures"), None);
    }
}
