//! One made-up report with everything in it, in each format.

use expect_test::expect;
use faultline_diagnose::analysis::*;
use faultline_diagnose::source::SourceFile;
use serde_json::json;

use super::batch::Task;
use super::{inert, sarif, text};

const FILE: &str = "my dir/é.c";
const PROGRAM: &str =
    "int main(void) {\r\n\tint é; /* \x1b[2J\u{9b} */ if (a < b && c)\r\n\t\tputs(\"x\");\r\n}";

fn at(line: u32, column: u32, end_column: u32) -> Location {
    Location {
        file: FILE.into(),
        line,
        column,
        end_line: line,
        end_column,
    }
}

fn fault(location: Location, message: &str) -> Fault {
    Fault::new(location, String::new(), "condition", message.into())
}

fn failing_test(name: &str) -> TestResult {
    TestResult::new(name.into(), Verdict::Fail, "the output differs".into())
}

fn report() -> Report {
    let mut tests = ["a\x1b]0;", "b", "c", "d", "e"].map(failing_test).to_vec();
    tests[0].defined_at = Some(Location {
        file: "t/1.in".into(),
        ..at(1, 1, 1)
    });
    tests[0].difference = Some(Difference {
        line: 2,
        expected: "1\t2\n".into(),
        actual: "1\t2 \x1b\u{A0}".into(),
        expected_offset: 3,
        actual_offset: 3,
    });
    tests[1].stopped_at = Some(at(3, 3, 12));
    let mut narrowed = fault(at(2, 25, 35), "`a < b && c` is false");
    narrowed.refined = Some(vec![Excerpt {
        location: at(2, 25, 30),
        text: String::new(),
    }]);
    let mut missing = fault(at(4, 1, 1), "missing");
    missing.kind = "missing-output";
    let edit = Edit {
        location: at(2, 27, 28),
        new_text: ">".into(),
    };
    let diagnosis = |faults, fix| {
        let mut diagnosis = Diagnosis::new(1, faults);
        (diagnosis.fix, diagnosis.minimal) = (fix, true);
        diagnosis
    };
    let mut report = Report::new(FILE.into(), Status::Fail);
    report.tests = tests;
    report.diagnoses = vec![
        diagnosis(
            vec![narrowed, fault(at(3, 3, 12), "this prints `[a](b){0}`")],
            Some(Fix::new("Use `>`".into(), vec![edit])),
        ),
        diagnosis(vec![fault(at(2, 2, 8), "other"), missing], None),
    ];
    let unset = Warning::new(at(2, 6, 7), "uninitialized", "`é` has no value".into());
    report.warnings = vec![unset];
    report.notes = vec!["a \u{202E} note".into()];
    report.sources = vec![SourceFile::new(FILE, PROGRAM)];
    report
}

/// With the faults of its diagnoses as its places, as after a search that is sure.
fn ranked(mut report: Report) -> Report {
    for fault in report.diagnoses.iter().flat_map(|it| &it.faults) {
        let mut place =
            RankedPlace::new(fault.location.clone(), String::new(), fault.message.clone());
        place.proved = true;
        report.places.push(place);
    }
    report.confidence = Some(Confidence::High);
    report
}

fn plain(report: &Report) -> String {
    anstream::adapter::strip_str(&text::render(report, Task::Check)).to_string()
}

#[test]
fn text_shows_every_part_of_a_report() {
    expect![[r#"
        error: test "a␛]0;" fails: the output differs
        --> t/1.in:1:1
         = expected: 1→2↵
         =  printed: 1→2·␛<U+00A0>
                        ^ line 2 of the output

        error: test "b" fails: the output differs
         --> my dir/é.c:3:3
          |
        3 |         puts("x");
          |         ^^^^^^^^^ the program stopped here

        error: test "c" fails: the output differs
        error: 2 more tests fail: "d", "e"

        warning[uninitialized]: `é` has no value
         --> my dir/é.c:2:6
          |
        2 |     int é; /* ␛[2J� */ if (a < b && c)
          |         ^

        2 places together explain every failing test:

        fault 1 of 2: `a < b && c` is false
         --> my dir/é.c:2:25
          |
        2 |     int é; /* ␛[2J� */ if (a < b && c)
          |                            ^^^^^-----
          |                            |
          |                            changing this part is enough

        fault 2 of 2: this prints `[a](b){0}`
         --> my dir/é.c:3:3
          |
        3 |         puts("x");
          |         ^^^^^^^^^

        help: a suggestion that passes these tests: use `>`
         --> my dir/é.c:2:27
          |
        2 -     int é; /* ␛[2J� */ if (a < b && c)
        2 +     int é; /* ␛[2J� */ if (a > b && c)
          |

        Other places, the likelier first:
           2. my dir/é.c:2:2  int é;
          and my dir/é.c:4:1  }  (something is missing here)

        note: the search did not finish, so there may be a diagnosis with fewer places

        note: a � note

        my dir/é.c: 5 of 5 tests failed
    "#]]
    .assert_eq(&plain(&ranked(report())));
}

#[test]
fn a_miss_is_called_one_and_its_places_unproved() {
    let mut report = Report::new(FILE.into(), Status::Fail);
    report.tests = vec![failing_test("a")];
    report.places = vec![RankedPlace::new(
        at(3, 3, 12),
        String::new(),
        "a failing test runs this".into(),
    )];
    report.confidence = Some(Confidence::Low);
    report.sources = vec![SourceFile::new(FILE, PROGRAM)];
    expect![[r#"
        error: test "a" fails: the output differs

        The fault was not pinned down. These are the best places to look:
           1. my dir/é.c:3:3  puts("x")  (not proved)
              a failing test runs this

        my dir/é.c: 1 of 1 test failed
    "#]]
    .assert_eq(&plain(&report));
}

#[test]
fn only_styles_reach_the_terminal() {
    let styled = text::render(&ranked(report()), Task::Check);
    for sequence in styled.split('\x1b').skip(1) {
        let rest =
            sequence.trim_start_matches(|c: char| c == '[' || c == ';' || c.is_ascii_digit());
        assert!(rest.starts_with('m'), "{sequence:?}");
    }
    assert!(!styled.contains(['\r', '\u{9b}', '\u{202E}']));
    let json = inert::json(json!("\x1b\x7f\u{9b}é").to_string());
    assert_eq!(json, r#""\u001b\u007f\u009bé""#);
}

#[test]
fn any_place_in_a_file_can_be_shown() {
    let places = (1..=5).flat_map(|line| [1, 2, 7, 17, 99].map(|column| (line, column)));
    for (line, column) in places.clone() {
        for (end_line, end_column) in places.clone().filter(|end| *end >= (line, column)) {
            let location = Location {
                end_line,
                ..at(line, column, end_column)
            };
            let mut report = report();
            report.diagnoses[0].faults[0].location = location.clone();
            let new_text = ["", "x", "\tx;\r\n"][(line + end_column) as usize % 3].into();
            report.diagnoses[0].fix.as_mut().unwrap().edits = vec![Edit { location, new_text }];
            assert!(plain(&ranked(report)).contains("fault 1 of 2"));
        }
    }
}

#[test]
fn sarif_has_places_links_and_fixes() {
    let mut log = sarif::Log::outside_any_repository();
    log.add(&report());
    log.add(&Report::failure("/a#b.c".into(), "unreadable".into()));
    let log = log.finish();
    let run = &log["runs"][0];
    assert_eq!(
        (&log["version"], &run["columnKind"]),
        (&json!("2.1.0"), &json!("unicodeCodePoints"))
    );
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    let results = run["results"].as_array().unwrap();
    let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
    assert!(
        results
            .iter()
            .all(|result| rules.iter().any(|rule| rule["id"] == result["ruleId"]))
    );

    let [.., first, second, alternative, _, warning, error] = &results[..] else {
        panic!("{results:?}")
    };
    let artifact = json!({ "uri": "my%20dir/%C3%A9.c", "uriBaseId": "%SRCROOT%" });
    let region = |start, end| json!({ "startLine": 2, "startColumn": start, "endLine": 2, "endColumn": end });
    assert_eq!(
        first["locations"][0]["physicalLocation"],
        json!({ "artifactLocation": artifact, "region": region(25, 35) })
    );
    assert_eq!(first["relatedLocations"].as_array().unwrap().len(), 4);
    let replacements =
        json!([{ "deletedRegion": region(27, 28), "insertedContent": { "text": ">" } }]);
    assert_eq!(
        first["fixes"][0]["artifactChanges"],
        json!([{ "artifactLocation": artifact, "replacements": replacements }])
    );
    assert_eq!(
        second["message"]["text"],
        r"this prints `\[a\](b){{0}}`. Change it together with [é.c:2](1)."
    );
    assert_eq!(alternative["ruleId"], "alternative");
    assert!(
        rules
            .iter()
            .all(|it| it["help"]["text"].is_string() && it["fullDescription"]["text"].is_string())
    );
    assert_eq!(warning["ruleId"], "uninitialized");
    assert_eq!(
        error["locations"][0]["physicalLocation"],
        json!({ "artifactLocation": { "uri": "file:///a%23b.c" }, "region": { "startLine": 1 } })
    );
}

#[test]
fn sarif_keeps_the_faults_when_there_are_more_results_than_github_takes() {
    let mut crowded = report();
    crowded.tests = vec![failing_test("t"); 25_000];
    let mut log = sarif::Log::outside_any_repository();
    log.add(&crowded);
    let run = &log.finish()["runs"][0];
    assert_eq!(run["results"].as_array().unwrap().len(), 25_000);
    assert_eq!(run["results"][0]["ruleId"], "fault");
    assert!(
        run["invocations"]
            .to_string()
            .contains("5 results are left out")
    );
}

#[test]
fn a_separate_accent_does_not_look_like_an_accented_letter() {
    assert_eq!(inert::output("é e\u{301}".chars()), "é·e<U+0301>");
}
