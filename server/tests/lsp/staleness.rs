//! No result may outlive the text or the file that it is about.

use std::fs;

use serde_json::{Value, json};

use crate::editor::{PUBLISH, string};
use crate::*;

const STATUS: &str = "faultline/status";

/// An editor that lists results and reports its tabs, as VS Code does.
fn listing(files: &[(&str, &str)]) -> Editor {
    Editor::initialized(files, |params| {
        let extra = json!({"faultlineStatus": true, "faultlineKeepResults": true});
        params["capabilities"]["experimental"] = extra;
    })
}

fn show_tabs(editor: &mut Editor, names: &[&str]) {
    let uris = Vec::from_iter(names.iter().map(|name| editor.uri(name)));
    editor
        .client
        .notify("faultline/tabs", json!({"uris": uris}));
}

fn wait_for_state(editor: &mut Editor, state: &str) -> Value {
    let has_state = |it: &Value| it["method"] == STATUS && it["params"]["state"] == state;
    editor.client.wait(has_state)["params"].take()
}

#[test]
fn unsaved_text_that_survived_a_restart_is_not_taken_for_the_file() {
    let mut editor = Editor::with(&LARGER_FILES);
    editor.open_as("a.c", &LARGER.replace("b < a", "b > a"));
    let status = editor.settle("a.c");
    assert_holds(
        &string(&status["summary"]),
        &["2 of 3 tests fail", "edited since"],
    );
    editor.replace("a.c", "b > a", "b < a");
    assert_eq!(editor.command("faultline.run", "a.c")["state"], "fail");
    assert!(!string(&editor.settle("a.c")["summary"]).contains("edited"));
    assert_eq!(editor.squiggles("a.c"), ["b < a"]);
}

#[test]
fn a_pass_says_when_it_is_about_an_older_text() {
    let mut editor = opened(&[("a.c", &LARGER.replace("b < a", "b > a")), LARGER_FILES[1]]);
    editor.replace("a.c", "b > a", "b < a");
    editor.settle("a.c");
    assert_eq!(
        editor.lens_titles("a.c")[0],
        "all 3 tests pass · edited since the run"
    );
}

#[test]
fn what_an_editor_changes_by_itself_costs_no_fix() {
    let commented = format!("{LARGER}// да\n");
    let cyrillic = [LARGER.as_bytes(), b"// \xe4\xe0\n"].concat();
    let marked = format!("\u{feff}{LARGER}");
    for (disk, buffer) in [
        (marked.as_bytes(), &*marked),
        (LARGER.trim_end().as_bytes(), LARGER),
        (&cyrillic, &commented),
    ] {
        let mut editor = Editor::with(&LARGER_FILES);
        editor.write("a.c", disk);
        editor.open_as("a.c", buffer);
        editor.settle("a.c");
        let fix = editor.action("a.c", "b < a", "a suggestion").unwrap();
        editor.apply("a.c", &fix);
        editor.save("a.c");
        assert_eq!(editor.settle("a.c")["state"], "pass");
    }
}

#[test]
fn a_closed_program_is_kept_true_for_a_list_of_results() {
    let mut editor = listing(&[("a.c", &LARGER.replace("b < a", "b > a")), LARGER_FILES[1]]);
    assert_eq!(editor.command("faultline.run", "a.c")["state"], "pass");
    editor.write("a.c", LARGER);
    assert_eq!(wait_for_state(&mut editor, "fail")["parts"], json!([]));
    fs::remove_file(editor.path("a.tests.toml")).unwrap();
    wait_for_state(&mut editor, "untested");
    assert_eq!(editor.client.take(PUBLISH), [] as [Value; 0]);
    editor.client.ignored = STATUS;
}

#[test]
fn squiggles_last_as_long_as_any_file_of_the_program_has_a_tab() {
    let mut editor = listing(&[("a.c", LARGER), ("1.in", "3 8"), ("1.out", "8\n")]);
    show_tabs(&mut editor, &["a.c"]);
    editor.open("a.c");
    editor.settle("a.c");
    let squiggles = editor.squiggles("a.c");
    assert!(!squiggles.is_empty());
    // The editor keeps the document, as VS Code does.
    show_tabs(&mut editor, &[]);
    editor.wait_until(|it| it.all_diagnostics("a.c").is_empty());
    show_tabs(&mut editor, &["1.out"]);
    assert_eq!(editor.settle("1.out")["state"], "fail");
    assert_eq!(editor.squiggles("a.c"), squiggles);
    editor.client.ignored = STATUS;
}

#[test]
fn a_sidecar_is_offered_to_follow_its_renamed_c_file() {
    for is_announced in [true, false] {
        let mut editor = Editor::with(&LARGER_FILES);
        editor.client.choice = json!({"title": "Rename"});
        if !is_announced {
            editor.open("a.c");
            editor.settle("a.c");
        }
        fs::rename(editor.path("a.c"), editor.path("b.c")).unwrap();
        editor.open("b.c");
        if is_announced {
            let files = json!([{"oldUri": editor.uri("a.c"), "newUri": editor.uri("b.c")}]);
            editor
                .client
                .notify("workspace/didRenameFiles", json!({"files": files}));
        }
        let question = editor.client.expect("window/showMessageRequest");
        assert_holds(
            &string(&question["message"]),
            &["a.tests.toml", "b.tests.toml"],
        );
        editor.wait_until(|it| it.squiggles("b.c") == ["b < a"]);
        assert!(!editor.path("a.tests.toml").exists());
        editor.settle("b.c");
        editor.close("a.c");
        editor.client.ignored = PUBLISH;
    }
}

#[test]
fn a_copy_leaves_the_sidecar_alone() {
    let mut editor = opened(&[LARGER_FILES[0], LARGER_FILES[1], ("b.c", LARGER)]);
    let files = json!([{"oldUri": editor.uri("a.c"), "newUri": editor.uri("b.c")}]);
    editor
        .client
        .notify("workspace/didRenameFiles", json!({"files": files}));
    editor.command("faultline.run", "a.c");
    editor.settle("a.c");
    assert!(editor.client.take("window/showMessageRequest").is_empty());
}
