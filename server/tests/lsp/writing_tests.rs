//! Tests that the editor helps to write.

use serde_json::{Value, json};

use crate::editor::{PUBLISH, string};
use crate::*;

const PAIRS: [(&str, &str); 3] = [
    ("a.c", LARGER),
    ("tests/1.in", "3 8"),
    ("tests/1.out", "8\n"),
];

fn save_test(editor: &mut Editor, stdin: &str, stdout: &str) -> Value {
    let test = json!({"uri": editor.uri("a.c"), "stdin": stdin, "stdout": stdout});
    editor.client.call("faultline/saveTest", test)
}

#[test]
fn creating_the_tests_keeps_those_that_exist() {
    let mut editor = opened(&PAIRS);
    editor.command("faultline.createTests", "a.c");
    assert_eq!(
        editor.client.expect("window/showDocument")["uri"],
        editor.uri("a.tests.toml")
    );
    assert_holds(
        &string(&editor.settle("a.c")["summary"]),
        &["the test fails"],
    );
}

#[test]
fn a_test_that_checks_nothing_does_not_pass() {
    let mut editor = opened(&[("a.c", LARGER)]);
    editor.command("faultline.createTests", "a.c");
    editor.client.expect("window/showDocument");
    editor.open("a.tests.toml");
    let status = editor.settle("a.c");
    assert_eq!(status["summary"], "1 test checks nothing");
    assert_eq!(status["tests"][0]["verdict"], "skip");
    assert_holds(
        &editor.lens_titles("a.tests.toml").join("\n"),
        &["○ checks nothing"],
    );
}

#[test]
fn a_program_without_tests_offers_one_unless_a_setting_hides_that() {
    let mut editor = Editor::initialized(&[("a.c", LARGER), ("unit.c", "int one;\n")], |params| {
        params["capabilities"]["experimental"] =
            json!({"faultlineCommands": ["faultline.addTest"]});
    });
    for name in ["a.c", "unit.c"] {
        editor.open(name);
        editor.settle(name);
    }
    assert_eq!(
        editor.lenses("a.c")[0]["command"]["command"],
        "faultline.addTest"
    );
    assert!(editor.lenses("unit.c").is_empty());
    editor.configure(json!({"offerTests": false}));
    editor.settle("a.c");
    assert!(editor.lenses("a.c").is_empty());
}

#[test]
fn an_input_is_tried_and_saved_with_its_corrected_output() {
    for (files, count) in [(&PAIRS[..1], 1), (&PAIRS[..], 2), (&LARGER_FILES[..], 4)] {
        let mut editor = opened(files);
        let draft = json!({"uri": editor.uri("a.c"), "stdin": "1\n2\n"});
        let trial = editor.client.request("faultline/tryInput", draft);
        assert_eq!(trial, json!({"stdout": "1\n"}));
        assert_eq!(
            save_test(&mut editor, "1\n2\n", "2\n")["result"],
            editor.uri("a.tests.toml")
        );
        let status = editor.settle("a.c");
        let tests = status["tests"].as_array().unwrap();
        assert_eq!(tests.len(), count);
        let added = tests.iter().find(|it| it["name"] == "input 1 2").unwrap();
        let shown = json!({"input": "1↵\n2↵\n", "expected": "2↵\n", "actual": "1↵\n"});
        assert_eq!(added["comparison"], shown);
        editor.client.ignored = PUBLISH;
    }
}

#[test]
fn a_trial_says_why_it_crashed_or_cannot_run() {
    let crashing = "int main(void) { int *p = 0; return *p; }";
    let mut editor = Editor::with(&[("a.c", crashing), ("b.c", "int main(void) { return x; }")]);
    let mut trial = |name| {
        let draft = json!({"uri": editor.uri(name), "stdin": ""});
        editor.client.call("faultline/tryInput", draft)
    };
    assert_holds(
        &string(&trial("a.c")["result"]["problem"]).to_lowercase(),
        &["null"],
    );
    assert_holds(&string(&trial("b.c")["error"]["message"]), &["`x`"]);
}

#[test]
fn a_sidecar_with_unsaved_changes_is_not_overwritten() {
    let mut editor = opened(&LARGER_FILES);
    editor.open("a.tests.toml");
    editor.replace("a.tests.toml", "rising", "up");
    let answer = save_test(&mut editor, "1 2", "2\n");
    assert_holds(&string(&answer["error"]["message"]), &["unsaved changes"]);
    assert_eq!(
        std::fs::read_to_string(editor.path("a.tests.toml")).unwrap(),
        LARGER_TESTS
    );
    editor.settle("a.c");
}

#[test]
fn a_counterexample_is_shown_as_made_up_and_one_click_keeps_it() {
    let tests = "reference = 'right.c'\n[[test]]\nstdin = '9 4'\n[[test]]\nstdin = '1 8'\n";
    let mut editor = opened(&[
        ("a.c", &LARGER.replace("b < a", "b > a + 3")),
        ("right.c", &LARGER.replace("b < a", "b > a")),
        ("a.tests.toml", tests),
    ]);
    assert_holds(
        &editor.lens_titles("a.c")[0],
        &["all 2 tests pass", "made-up input"],
    );
    assert_holds(
        &json!(editor.all_diagnostics("a.c")).to_string(),
        &["may be illegal"],
    );
    let mut lenses = editor
        .lenses("a.c")
        .into_iter()
        .map(|mut it| it["command"].take());
    editor.execute(
        &lenses
            .find(|it| string(&it["title"]).starts_with("Keep "))
            .unwrap(),
    );
    editor.client.expect("window/showMessage");
    assert_holds(
        &string(&editor.settle("a.c")["summary"]),
        &["1 of 3 tests fails"],
    );
    editor.client.ignored = PUBLISH;
}
