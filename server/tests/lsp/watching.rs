//! Changes outside the editor, of which the client says nothing.

use std::fs;

use serde_json::json;

use crate::editor::ERROR;
use crate::*;

fn wait_for_squiggles(editor: &mut Editor, shown: bool) {
    editor.wait_until(|it| it.all_diagnostics("a.c").is_empty() != shown);
    editor.settle("a.c");
}

#[test]
fn a_changed_c_file_is_run_although_the_buffer_is_older() {
    let mut editor = opened(&LARGER_FILES);
    editor.write("a.c", LARGER.replace("b < a", "b > a"));
    wait_for_squiggles(&mut editor, false);
    assert_eq!(editor.settle("a.c")["state"], "pass");
}

#[test]
fn a_changed_header_reruns_only_the_programs_that_include_it() {
    let program = LARGER
        .replace("b < a", "BEATS(b, a)")
        .replace("\n\n", "\n#include \"order.h\"\n");
    let mut editor = opened(&[
        ("a.c", &program),
        ("a.tests.toml", LARGER_TESTS),
        ("order.h", "#define BEATS(x, y) x > y\n"),
        ("b.c", LARGER),
        ("b.tests.toml", LARGER_TESTS),
    ]);
    editor.open("b.c");
    let before = editor.settle("b.c");
    editor.write("order.h", "#define BEATS(x, y) x < y\n");
    wait_for_squiggles(&mut editor, true);
    assert_eq!(editor.settle("b.c"), before);
}

#[test]
fn a_sidecar_may_come_change_and_go() {
    let mut editor = opened(&[("a.c", LARGER)]);
    editor.write("a.tests.toml", LARGER_TESTS);
    wait_for_squiggles(&mut editor, true);
    editor.write(
        "a.tests.toml",
        LARGER_TESTS.replace("\"8", "\"3").replace("\"9\\", "\"4\\"),
    );
    wait_for_squiggles(&mut editor, false);
    editor.write("a.tests.toml", LARGER_TESTS);
    wait_for_squiggles(&mut editor, true);
    fs::remove_file(editor.path("a.tests.toml")).unwrap();
    wait_for_squiggles(&mut editor, false);
    assert_eq!(editor.settle("a.c")["state"], "untested");
}

#[test]
fn imported_tests_are_watched_with_their_folder() {
    let mut editor = opened(&[
        ("a.c", LARGER),
        ("tests/1.in", "5 5"),
        ("tests/1.out", "5\n"),
        ("tests/2.out", "8\n"),
    ]);
    editor.write("tests/2.in", "3 8");
    wait_for_squiggles(&mut editor, true);
    editor.write("tests/2.out", "3\n");
    wait_for_squiggles(&mut editor, false);
}

#[test]
fn each_workspace_folder_bounds_its_own_includes() {
    let program = format!("#include \"../shared.h\"\n{LARGER}");
    let files = [
        ("two/src/a.c", &*program),
        ("two/src/a.tests.toml", LARGER_TESTS),
        ("two/shared.h", ""),
    ];
    let mut editor = Editor::initialized(&files, |params| params["workspaceFolders"] = json!([]));
    let mut change_folders = |added: &[&str], removed: &[&str]| {
        let folders = |names: &[&str]| Vec::from_iter(names.iter().map(|it| editor.folder(it)));
        let params = json!({"event": {"added": folders(added), "removed": folders(removed)}});
        editor
            .client
            .notify("workspace/didChangeWorkspaceFolders", params);
        editor.open("two/src/a.c");
        editor.settle("two/src/a.c");
        editor.diagnostics("two/src/a.c", ERROR).is_empty()
    };
    assert!(!change_folders(&["one"], &[]));
    assert!(change_folders(&["two"], &[]));
    assert!(!change_folders(&[], &["two"]));
}
