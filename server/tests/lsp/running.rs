//! When runs start and stop, and how much they repeat.

use serde_json::{Value, json};

use crate::editor::{PUBLISH, string};
use crate::*;

const ENDLESS_LOOP: &str = "for (unsigned long i = 0; i != 7; i = 5 * i + 1) {}";

/// An editor with a run that will not end by itself, and the token of its progress.
pub(crate) fn stuck() -> (Editor, Value) {
    let program = LARGER.replace("return 0", &format!("{ENDLESS_LOOP} return 0"));
    let tests = format!("steps = 1000000000000\n{LARGER_TESTS}");
    let mut editor = Editor::initialized(&[("a.c", &program), ("a.tests.toml", &tests)], |it| {
        it["capabilities"]["window"]["workDoneProgress"] = json!(true);
    });
    editor.open("a.c");
    let token = editor.client.expect("window/workDoneProgress/create")["token"].take();
    let begin = editor.client.expect("$/progress");
    assert_eq!(
        (&begin["token"], &begin["value"]["kind"]),
        (&token, &json!("begin"))
    );
    (editor, token)
}

/// Ends the progress of [`stuck`], and of any later run that was slow too.
pub(crate) fn read_progress(editor: &mut Editor) {
    let is_end = |it: &Value| it["params"]["value"]["kind"] == "end";
    editor.client.wait(is_end);
    while !editor
        .client
        .take("window/workDoneProgress/create")
        .is_empty()
    {
        editor.client.wait(is_end);
    }
    editor.client.take("$/progress");
}

#[test]
fn a_newer_save_cancels_the_older_run() {
    let (mut editor, _) = stuck();
    editor.replace("a.c", ENDLESS_LOOP, "");
    editor.replace("a.c", "b < a", "b > a");
    editor.save("a.c");
    assert_eq!(editor.command("faultline.status", "a.c")["state"], "pass");
    let published = editor.client.take(PUBLISH);
    assert!(
        published.iter().all(|it| it["diagnostics"] == json!([])),
        "{published:?}"
    );
    read_progress(&mut editor);
}

#[test]
fn a_long_run_holds_up_nothing_and_can_be_cancelled() {
    let (mut editor, token) = stuck();
    assert_eq!(editor.hover("a.c", "b < a"), None);
    assert_eq!(editor.lens_titles("a.c"), ["running the tests…", "Cancel"]);
    editor
        .client
        .notify("window/workDoneProgress/cancel", json!({"token": token}));
    assert_eq!(editor.settle("a.c")["state"], "cancelled");
    assert_eq!(editor.lens_titles("a.c"), ["cancelled", "Run again"]);
    read_progress(&mut editor);
}

#[test]
fn a_long_run_holds_up_neither_other_files_nor_the_exit() {
    let tests = format!("steps = 1000000000000\n{LARGER_TESTS}");
    let endless = format!("int main(void) {{ {ENDLESS_LOOP} }}");
    let mut editor = Editor::with(&[
        LARGER_FILES[0],
        LARGER_FILES[1],
        ("b.c", &endless),
        ("b.tests.toml", &tests),
    ]);
    editor.open("b.c");
    editor.open("a.c");
    editor.settle("a.c");
    assert_eq!(editor.squiggles("a.c"), ["b < a"]);
}

#[test]
fn a_save_of_comments_and_layout_solves_nothing() {
    let mut editor = opened(&MAXIMUM_FILES);
    assert_ne!(editor.settle("a.c")["solverCalls"], 0);
    editor.replace("a.c", "f < s && f >= t", "f<s /* ! */ && f>=t");
    editor.replace("a.c", "int main", "// The maximum.\n\nint main");
    editor.announce_save("a.c");
    let status = editor.settle("a.c");
    assert_eq!(
        (&status["solverCalls"], &status["testsRun"]),
        (&json!(0), &json!(0))
    );
    assert_eq!(editor.squiggles("a.c")[0], "f<s /* ! */ && f>=t");
}

#[test]
fn an_added_test_is_the_only_one_that_runs() {
    let mut editor = opened(&[("a.c", &LARGER.replace("b < a", "b > a")), LARGER_FILES[1]]);
    editor.open("a.tests.toml");
    editor.settle("a.c");
    let added = "[[test]]\nstdin = \"1 2\"\nstdout = \"2\\n\"\n[[test]]";
    editor.replace("a.tests.toml", "[[test]]", added);
    editor.announce_save("a.tests.toml");
    let status = editor.settle("a.c");
    assert_eq!(status["summary"], "all 4 tests pass");
    assert_eq!(status["testsRun"], 1);
}

#[test]
fn typing_runs_nothing_until_the_setting_says_so() {
    let mut editor = opened(&LARGER_FILES);
    editor.replace("a.c", "b < a", "b > a");
    assert_eq!(editor.command("faultline.run", "a.c")["state"], "fail");
    editor.configure(json!({"runWhileTyping": true}));
    assert_eq!(editor.settle("a.c")["state"], "pass");
    editor.replace("a.c", "b > a", "a > b");
    editor.settle("a.c");
    assert_eq!(editor.squiggles("a.c"), ["a > b"]);
}

#[test]
fn settings_are_pulled_and_a_wrong_one_is_named() {
    let mut editor = Editor::initialized(&LARGER_FILES, |params| {
        params["capabilities"]["workspace"] = json!({"configuration": true});
    });
    let mut announce = |settings| {
        editor.client.settings = settings;
        editor.client.expect("workspace/configuration");
        editor.open("a.c");
        let count = editor.settle("a.c")["diagnoses"].as_array().unwrap().len();
        let params = json!({"settings": null});
        editor
            .client
            .notify("workspace/didChangeConfiguration", params);
        count
    };
    assert!(announce(json!({})) > 1);
    assert_eq!(announce(json!({"maxDiagnoses": 1})), 1);
    editor.client.settings = json!({"timeout": "soon"});
    editor.client.expect("workspace/configuration");
    let warning = editor.client.expect("window/showMessage");
    assert_holds(
        &string(&warning["message"]),
        &["`faultline.timeout` is ignored"],
    );
    // The new settings have no `maxDiagnoses`, so the file is checked again.
    assert!(editor.settle("a.c")["diagnoses"].as_array().unwrap().len() > 1);
}

#[test]
fn a_client_that_asks_for_it_hears_the_status() {
    let mut editor = Editor::initialized(&LARGER_FILES, |params| {
        params["capabilities"]["experimental"] = json!({"faultlineStatus": true});
    });
    editor.open("a.c");
    let status = editor.settle("a.c");
    assert_eq!(editor.client.take("faultline/status").last(), Some(&status));
    let test = &status["tests"][0];
    assert_eq!(test["location"]["uri"], editor.uri("a.tests.toml"));
    let outcome = json!([
        test["name"],
        test["passed"],
        test["expected"],
        test["actual"]
    ]);
    assert_eq!(outcome, json!(["rising", false, "8\n", "3\n"]));

    editor.close("a.c");
    assert_eq!(editor.client.expect("faultline/status")["parts"], json!([]));
    editor.client.take(PUBLISH);
}

#[test]
fn the_log_has_levels_and_leaves_out_the_details() {
    let mut editor = opened(&LARGER_FILES);
    editor.client.send("{not json");
    editor.client.wait(|it| it["error"].is_object());
    let [run, malformed] = &editor.client.log[..] else {
        panic!("{:#?}", editor.client.log);
    };
    assert_eq!((&run["type"], &malformed["type"]), (&json!(3), &json!(2)));
    assert_holds(&string(&run["message"]), &["a.c: 2 of 3 tests fail"]);
}
