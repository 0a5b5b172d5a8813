//! The verdict against a plain definition of each mode, and the automaton against the verdict.

use fastrand::Rng;

use super::*;

const MODES: [Mode; 7] = [
    Mode::Exact,
    Mode::OptionalFinalNewline,
    Mode::Lines,
    Mode::Tokens,
    Mode::Contains,
    Mode::Trimmed,
    Mode::TrimmedLines,
];
const WORDS: &[&str] = &["a", "a", "A", "b", " ", " ", "\t", "\n", "\n", "\r\n", "\r"];
const NUMBERS: &[&str] = &[
    "1", "1.0", "1.001", "0.999", "1e0", "10", "-1", ".", "e", " ", " ", " ", "\n", "\r\n", "x",
];

fn tolerant(mode: Mode) -> Comparison {
    Comparison {
        tolerance: Some(Tolerance::new(0.01)),
        ..mode.into()
    }
}

fn defined_verdict(text: &str, output: &str, comparison: Comparison) -> bool {
    let normal = |text: &str| {
        let mut text = match comparison.ignore_case {
            true => text.to_lowercase(),
            false => text.to_owned(),
        };
        if comparison.mode == Mode::Contains {
            return text.replace("\r\n", "\n").replace('\r', "\n");
        }
        while text.contains("\r\n") {
            text = text.replace("\r\n", "\n");
        }
        match comparison.mode {
            Mode::Exact | Mode::OptionalFinalNewline | Mode::Contains => text,
            Mode::Lines => Vec::from_iter(text.trim_end().lines().map(str::trim_end)).join("\n"),
            Mode::Tokens => Vec::from_iter(text.split_whitespace()).join(" "),
            Mode::Trimmed => text.trim().to_owned(),
            Mode::TrimmedLines => Vec::from_iter(text.trim().lines().map(str::trim)).join("\n"),
        }
    };
    match comparison.mode {
        Mode::Contains => normal(output).contains(&normal(text)),
        Mode::OptionalFinalNewline if normal(&format!("{output}\n")) == normal(text) => true,
        _ => normal(output) == normal(text),
    }
}

/// A random text, and the pieces of an output that is a few edits away from it.
fn near_pair(rng: &mut Rng, alphabet: &[&'static str]) -> (String, Vec<&'static str>) {
    let pick = |rng: &mut Rng| alphabet[rng.usize(..alphabet.len())];
    let mut pieces: Vec<&str> = (0..rng.usize(..7)).map(|_| pick(rng)).collect();
    let text = pieces.concat();
    for _ in 0..rng.usize(..4) {
        let at = rng.usize(..=pieces.len());
        if at < pieces.len() && rng.bool() {
            pieces.remove(at);
        }
        if rng.u8(..4) > 0 {
            pieces.insert(at, pick(rng));
        }
    }
    (text, pieces)
}

/// Whether the automaton accepts; on the way, checks what it promises about each cursor.
fn accepts_pieces(expected: &Expected, pieces: &[&str]) -> bool {
    let mut cursor = expected.start();
    for piece in pieces {
        let Some(next) = expected.advance(cursor, piece.as_bytes()) else {
            return false;
        };
        cursor = next;
        let reachable = &expected.cursors()[expected.first_reachable(cursor)..];
        assert!(!reachable.is_empty() || expected.comparison().is_none());
        for &to in reachable {
            let bridge = expected.bridge(cursor, to);
            let reached = expected.advance(cursor, &bridge);
            assert_eq!(reached, Some(to), "{expected:?} {pieces:?} {cursor:?}");
        }
    }
    expected.accepts(cursor)
}

fn check_invariants(expected: &Expected, output: &[u8]) {
    let matches = expected.matches(output);
    assert_eq!(expected.first_difference(output).is_none(), matches);
    let doomed = (0..=output.len()).any(|length| expected.is_doomed(&output[..length]));
    assert!(!(matches && doomed), "{expected:?} {output:?}");
    let cursors = expected.cursors();
    assert!(cursors.is_sorted(), "{expected:?}");
    assert!(expected.accepts(cursors[cursors.len() - 1]), "{expected:?}");
}

#[test]
fn verdict_and_automaton_follow_the_definition_of_each_mode() {
    let mut rng = Rng::with_seed(1);
    for round in 0..30_000 {
        let comparison = Comparison {
            ignore_case: rng.bool(),
            ..MODES[round % MODES.len()].into()
        };
        let (text, pieces) = near_pair(&mut rng, WORDS);
        let (expected, output) = (Expected::new(&text, comparison), pieces.concat());
        let verdict = defined_verdict(&text, &output, comparison);
        let case = format!("{text:?} {output:?} {comparison:?}");
        assert_eq!(expected.matches(output.as_bytes()), verdict, "{case}");
        assert_eq!(accepts_pieces(&expected, &pieces), verdict, "{case}");
        check_invariants(&expected, output.as_bytes());
    }
}

#[test]
fn with_a_tolerance_the_automaton_is_sound_for_any_pieces() {
    let mut rng = Rng::with_seed(2);
    for round in 0..30_000 {
        let (text, pieces) = near_pair(&mut rng, NUMBERS);
        let expected = Expected::new(&text, tolerant(MODES[round % MODES.len()]));
        let output = pieces.concat();
        let bytes: Vec<&str> = (0..output.len()).map(|at| &output[at..=at]).collect();
        let accepted = accepts_pieces(&expected, &pieces) | accepts_pieces(&expected, &bytes);
        assert!(
            !accepted || expected.matches(output.as_bytes()),
            "{expected:?} {pieces:?}"
        );
        check_invariants(&expected, output.as_bytes());
    }
}

#[test]
fn with_a_tolerance_the_automaton_is_exact_for_whole_numbers() {
    let mut rng = Rng::with_seed(3);
    let spellings = [
        "1", "1.0", "1.001", "0.999", "1e0", "1.1", "100", "100.9", "-1",
    ];
    for round in 0..6_000 {
        let mut pick = || spellings[rng.usize(..spellings.len())];
        let (wanted, printed) = ([pick(), pick()], [pick(), pick()]);
        let text = format!("x={} y={}.\n", wanted[0], wanted[1]);
        let expected = Expected::new(text, tolerant(MODES[round % MODES.len()]));
        let pieces = ["x=", printed[0], " y=", printed[1], ".\n"];
        let verdict = wanted.iter().zip(printed).all(|(wanted, printed)| {
            let (wanted, printed): (f64, f64) = (wanted.parse().unwrap(), printed.parse().unwrap());
            (wanted - printed).abs() <= 0.01 * wanted.abs().max(1.0)
        });
        let case = format!("{expected:?} {pieces:?}");
        assert_eq!(
            expected.matches(pieces.concat().as_bytes()),
            verdict,
            "{case}"
        );
        assert_eq!(accepts_pieces(&expected, &pieces), verdict, "{case}");
    }
}

#[test]
fn a_regular_expression_is_searched_in_the_trimmed_output() {
    type Holds = fn(&str) -> bool;
    let cases: [(&str, Holds); 4] = [
        ("^a+$", |text| {
            !text.is_empty() && text.bytes().all(|b| b == b'a')
        }),
        ("a ", |text| text.contains("a ")),
        ("^b|A$", |text| text.starts_with('b') || text.ends_with('A')),
        (r"a\nb", |text| text.contains("a\nb")),
    ];
    let mut rng = Rng::with_seed(4);
    for (pattern, holds) in cases {
        let expected = Expected::regex(pattern).unwrap();
        assert!(holds(std::str::from_utf8(expected.text()).unwrap()));
        for _ in 0..300 {
            let pieces = near_pair(&mut rng, WORDS).1;
            let output = pieces.concat();
            let verdict = holds(output.replace('\r', "").trim());
            assert_eq!(
                expected.matches(output.as_bytes()),
                verdict,
                "{pattern} {output:?}"
            );
            assert_eq!(accepts_pieces(&expected, &pieces), verdict);
            check_invariants(&expected, output.as_bytes());
        }
    }
}

#[test]
fn an_unusable_regular_expression_says_why() {
    assert!(Expected::regex("olá").unwrap().matches("olá".as_bytes()));
    assert_eq!(Expected::regex("(a").unwrap_err(), "unclosed group");
    assert_eq!(
        Expected::regex("^ a").unwrap_err(),
        "no output can match it"
    );
    assert_eq!(
        Expected::regex("(a{999}){999}").unwrap_err(),
        "it is too large"
    );
}

#[test]
fn white_space_between_tokens_leads_to_one_cursor() {
    let expected = Expected::new("  a \n b\n", Mode::Tokens.into());
    let offsets: Vec<usize> = expected
        .cursors()
        .iter()
        .map(|&c| expected.offset(c))
        .collect();
    assert_eq!(offsets, [2, 3, 6, 7]);
    assert_eq!(
        expected.bridge(expected.start(), expected.cursors()[3]),
        b"a\nb"
    );
}

#[test]
fn the_first_difference_is_shown_in_its_line() {
    let shown = |text: &str, output: &str| {
        let found = Expected::exact(text)
            .first_difference(output.as_bytes())
            .unwrap();
        (
            found.line,
            found.expected,
            found.actual,
            found.actual_offset,
        )
    };
    assert_eq!(
        shown("a\nolá\n", "a\nolé"),
        (2, "olá\n".into(), "olé".into(), 2)
    );
    assert_eq!(shown("a\n", "a\nb\n"), (2, "".into(), "b\n".into(), 0));
    let long = "x".repeat(500);
    let (_, expected, _, offset) = shown(&format!("{long}a{long}"), &format!("{long}b"));
    assert_eq!(expected, format!("…{}a{}…", &long[..48], &long[..47]));
    assert_eq!(offset, 49);
}

#[test]
fn near_misses_name_the_setting_that_accepts_them() {
    let advice = |text, output: &str| Expected::exact(text).forgiving_setting(output.as_bytes());
    assert_eq!(advice("1 2\n", "1 2 "), Some("compare = \"lines\""));
    assert_eq!(advice("1 2\n", "1\n2\n"), Some("compare = \"tokens\""));
    assert_eq!(advice("YES\n", "Yes\n"), Some("ignore_case = true"));
    assert_eq!(advice("0.33\n", "0.34\n"), Some("float_tolerance = 1e-2"));
    assert_eq!(advice("2.50\n", "2.5\n"), Some("float_tolerance = 1e-6"));
    assert_eq!(advice("1000\n", "1001\n"), None);
    assert_eq!(advice("1\n", "1\n"), None);
}
