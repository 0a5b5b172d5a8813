//! What is underlined, and where.

use serde_json::{Value, json};

use crate::editor::{ERROR, HINT, WARNING, string};
use crate::*;

#[test]
fn squiggles_come_and_go() {
    let mut editor = opened(&LARGER_FILES);
    assert_eq!(editor.squiggles("a.c"), ["b < a"]);
    assert_eq!(change(&mut editor, "b < a", "b > a")["state"], "pass");
    assert!(editor.all_diagnostics("a.c").is_empty());
    assert!(editor.all_diagnostics("a.tests.toml").is_empty());
    change(&mut editor, "b > a", "a > b");
    assert_eq!(editor.squiggles("a.c"), ["a > b"]);
    editor.close("a.c");
    editor.wait_until(|it| it.all_diagnostics("a.c").is_empty());
    editor.wait_until(|it| it.all_diagnostics("a.tests.toml").is_empty());
}

#[test]
fn the_faults_of_a_diagnosis_name_and_link_each_other() {
    let editor = opened(&MAXIMUM_FILES);
    let conditions = ["f < s && f >= t", "f > s && s <= t", "f > t && s > t"];
    assert_eq!(editor.squiggles("a.c"), conditions);
    let first = &editor.diagnostics("a.c", WARNING)[0];
    assert_holds(&string(&first["message"]), &["line 8 and line 10"]);
    let links = first["relatedInformation"].as_array().unwrap().iter();
    let mut linked: Vec<_> = links
        .filter(|link| string(&link["message"]).ends_with("must change too"))
        .map(|link| editor.text_at("a.c", &link["location"]["range"]))
        .collect();
    linked.sort();
    assert_eq!(linked, conditions[1..]);
}

#[test]
fn alternatives_are_hints_that_can_be_turned_off() {
    let mut editor = opened(&LARGER_FILES);
    let hints = editor.diagnostics("a.c", HINT);
    assert_holds(&string(&hints[0]["message"]), &["Alternative"]);
    let squiggle = editor.range_of("a.c", "b < a");
    assert!(hints.iter().all(|hint| hint["range"] != squiggle));
    editor.configure(json!({"hints": false}));
    editor.settle("a.c");
    assert_eq!(editor.all_diagnostics("a.c").len(), 1);
}

#[test]
fn failing_tests_and_mistakes_are_marked_in_the_sidecar() {
    let mut editor = opened(&LARGER_FILES);
    let failing = editor.diagnostics("a.tests.toml", WARNING);
    assert_eq!(failing.len(), 2);
    assert_holds(&string(&failing[1]["message"]), &["\"falling\" fails"]);
    editor.open("a.tests.toml");
    editor.replace("a.tests.toml", "stdin", "stdim");
    editor.save("a.tests.toml");
    assert_eq!(editor.settle("a.c")["state"], "error");
    let mistake = &editor.diagnostics("a.tests.toml", ERROR)[0];
    assert_eq!(editor.text_at("a.tests.toml", &mistake["range"]), "stdim");
    let [pointer] = editor.all_diagnostics("a.c") else {
        panic!("the C file should say why nothing runs, and no more");
    };
    assert_holds(&string(&pointer["message"]), &["a.tests.toml line 3"]);
}

#[test]
fn a_sidecar_that_is_open_alone_runs_its_program() {
    let mut editor = Editor::with(&LARGER_FILES);
    editor.open("a.tests.toml");
    editor.settle("a.tests.toml");
    assert_eq!(editor.squiggles("a.c"), ["b < a"]);
}

#[test]
fn an_imported_sidecar_is_no_program_of_its_own() {
    let mut editor = opened(&[
        ("a.c", LARGER),
        ("a.tests.toml", "import = ['shared.tests.toml']"),
        ("shared.tests.toml", LARGER_TESTS),
    ]);
    editor.open("shared.tests.toml");
    assert_eq!(editor.settle("shared.tests.toml")["uri"], editor.uri("a.c"));
    assert_eq!(editor.diagnostics("shared.tests.toml", WARNING).len(), 2);
}

#[cfg(unix)]
#[test]
fn a_folder_that_is_opened_through_a_link_keeps_that_spelling() {
    let (header, main) = (
        "int pick(int a, int b) {\n    return b < a ? b : a;\n}\n",
        "#include \"../pick.h\"\n",
    );
    let tests =
        r#"test = [{ call = "pick(3, 8)", returns = 8 }, { call = "pick(9, 4)", returns = 9 }]"#;
    let files = [
        ("real/pick.h", header),
        ("real/src/a.c", main),
        ("real/src/a.tests.toml", tests),
    ];
    let mut editor = Editor::with(&files);
    std::os::unix::fs::symlink("real", editor.path("link")).unwrap();
    editor.open("link/src/a.c");
    editor.settle("link/src/a.c");
    assert_eq!(editor.squiggles("link/pick.h"), ["b < a"]);
}

#[test]
fn a_file_without_tests_only_offers_to_create_them() {
    let mut editor = opened(&[("a.c", LARGER), ("broken.c", "int main( {")]);
    editor.open("broken.c");
    editor.settle("broken.c");
    for name in ["a.c", "broken.c"] {
        assert!(editor.all_diagnostics(name).is_empty());
    }
    assert_eq!(editor.lens_titles("a.c"), ["Add a test"]);
    let create = editor.action("a.c", "main", "Create tests").unwrap();
    editor.execute(&create["command"]);
    let shown = editor.client.expect("window/showDocument");
    assert_eq!(shown["uri"], editor.uri("a.tests.toml"));
    assert_holds(&editor.text("a.tests.toml"), &["[[test]]"]);

    editor.write("a.tests.toml", LARGER_TESTS);
    editor.execute(&create["command"]);
    editor.client.expect("window/showDocument");
    assert_eq!(editor.text("a.tests.toml"), LARGER_TESTS);
    editor.command("faultline.run", "a.c");
    editor.settle("a.c");
    assert_eq!(editor.action("a.c", "main", "Create tests"), None);
    // The other file looks for tests again, as its folder has changed.
    editor.client.ignored = crate::editor::PUBLISH;
}

#[test]
fn squiggles_follow_typing_or_vanish() {
    let mut editor = opened(&MAXIMUM_FILES);
    editor.replace("a.c", "int main", "// one\n// two\nint main");
    editor.replace("a.c", "if (f > t", "/* 😀 */ if (f > t");
    editor.replace("a.c", "s <= t", "s >= t");
    editor.settle("a.c");
    assert_eq!(
        editor.squiggles("a.c"),
        ["f < s && f >= t", "f > t && s > t"]
    );
    editor.replace("a.c", "s >= t", "s <= t");
    editor.settle("a.c");
    assert_eq!(editor.squiggles("a.c").len(), 3);
}

#[test]
fn positions_count_utf16_in_any_encoding_and_line_ending() {
    let text = LARGER
        .replace("if (", "/* é😀 */\tif (")
        .replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for on_disk in [text.as_bytes(), marked.as_bytes(), &utf16] {
        let mut editor = Editor::with(&LARGER_FILES);
        editor.write("a.c", on_disk);
        editor.open("a.tests.toml");
        editor.settle("a.c");
        editor.open_as("a.c", &text);
        editor.settle("a.c");
        assert_eq!(editor.squiggles("a.c"), ["b < a"]);
    }
}

#[test]
fn a_lone_file_needs_no_root() {
    let no_root = |params: &mut Value| *params = json!({"capabilities": {}});
    let mut editor = Editor::initialized(&LARGER_FILES, no_root);
    editor.open("a.c");
    editor.settle("a.c");
    assert_eq!(editor.squiggles("a.c"), ["b < a"]);
}

#[test]
fn files_need_not_be_on_the_disk_yet() {
    let mut editor = Editor::with(&[]);
    editor.open_as("a.c", LARGER);
    editor.settle("a.c");
    editor.open_as("a.tests.toml", LARGER_TESTS);
    editor.settle("a.c");
    assert_eq!(editor.squiggles("a.c"), ["b < a"]);
}

#[test]
fn diagnostics_use_the_clients_spelling_of_a_uri() {
    let mut editor = Editor::with(&LARGER_FILES);
    let uri = editor.uri("a.c").replace("/a.c", "/%61.c");
    let item = json!({"uri": uri, "languageId": "c", "version": 7, "text": LARGER});
    let params = json!({"textDocument": item});
    editor.client.notify("textDocument/didOpen", params);
    let published = editor.client.wait(|it| it["params"]["uri"] == uri);
    assert_eq!(published["params"]["version"], 7);
    editor.settle("a.c");
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_name_need_not_be_unicode() {
    use std::os::unix::ffi::OsStrExt;
    let mut editor = Editor::with(&[("f/a.c", LARGER), ("f/a.tests.toml", LARGER_TESTS)]);
    let name = std::ffi::OsStr::from_bytes(b"Jos\xE9");
    std::fs::rename(editor.path("f"), editor.path("").join(name)).unwrap();
    let uri = editor.uri("f/a.c").replace("/f/a.c", "/Jos%E9/a.c");
    let item = json!({"uri": uri, "languageId": "c", "version": 1, "text": LARGER});
    let params = json!({"textDocument": item});
    editor.client.notify("textDocument/didOpen", params);
    editor.execute(&json!({"command": "faultline.status", "arguments": [uri]}));
    let published = editor.client.take(crate::editor::PUBLISH);
    let last = published.iter().rfind(|it| it["uri"] == uri).unwrap();
    assert_eq!(last["diagnostics"][0]["severity"], WARNING);
}

#[test]
fn tests_in_other_formats_are_found() {
    let helper = r#"{"tests": [{"id": 1, "input": "3 8", "output": "8"},
        {"id": 2, "input": "9 4", "output": "9"}]}"#;
    let classroom = r#"{"tests": [
        {"name": "up", "setup": "gcc a.c", "run": "./a.out", "input": "3 8", "output": "8"},
        {"name": "down", "setup": "gcc a.c", "run": "./a.out", "input": "9 4", "output": "9"}]}"#;
    let pairs = |names: [&'static str; 4]| names.into_iter().zip(["3 8", "8\n", "9 4", "9\n"]);
    let formats: [Vec<_>; 5] = [
        pairs(["tests/1.in", "tests/1.out", "tests/2.in", "tests/2.out"]).collect(),
        pairs([
            "data/sample/1.in",
            "data/sample/1.ans",
            "data/secret/2.in",
            "data/secret/2.ans",
        ])
        .collect(),
        pairs([
            "a_input0.txt",
            "a_output0.txt",
            "a_input1.txt",
            "a_output1.txt",
        ])
        .collect(),
        vec![(".cph/.a.c_0123456789abcdef0123456789abcdef.prob", helper)],
        vec![(".github/classroom/autograding.json", classroom)],
    ];
    for mut files in formats {
        files.push(("a.c", LARGER));
        assert_eq!(opened(&files).squiggles("a.c"), ["b < a"], "{files:?}");
    }
}

#[test]
fn a_fault_in_another_unit_is_shown_there() {
    let main = LARGER
        .replace("int main", "int pick(int, int);\nint main")
        .replace("= a;\n    if (b < a)\n        larger = b;", "= pick(a, b);");
    let unit = "int pick(int a, int b) {\n    if (b < a)\n        a = b;\n    return a;\n}\n";
    let sidecar = format!("sources = [\"src/*.c\"]\ntrust = [\"main\"]\n{LARGER_TESTS}");
    let mut editor = Editor::with(&[
        ("a.c", &main),
        ("src/pick.c", unit),
        ("a.tests.toml", &sidecar),
    ]);
    editor.open("src/pick.c");
    editor.wait_until(|it| !it.squiggles("src/pick.c").is_empty());
    assert_eq!(editor.settle("src/pick.c")["uri"], editor.uri("a.c"));
    assert_eq!(editor.squiggles("src/pick.c"), ["b < a"]);
    assert_eq!(editor.action("src/pick.c", "pick", "Create tests"), None);
    editor.replace("src/pick.c", "b < a", "b > a");
    editor.save("src/pick.c");
    assert_eq!(editor.settle("src/pick.c")["state"], "pass");
    assert!(editor.squiggles("src/pick.c").is_empty());
}
