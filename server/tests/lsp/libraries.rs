//! A library whose tests are written in C, with no sidecar.

use serde_json::{Value, json};

use crate::editor::{HINT, PUBLISH, WARNING, string};
use crate::*;

const HEADER: &str = "int larger(int a, int b);\nint largest(int a, int b, int c);\n";
const SOURCE: &str = r#"#include "order.h"

int larger(int a, int b) {
    if (b < a)
        return b;
    return a;
}

int largest(int a, int b, int c) {
    return larger(larger(a, b), c);
}
"#;
const PAIR_TESTS: &str = r#"#include <assert.h>
#include "order.h"

static void test_equal(void) {
    assert(larger(5, 5) == 5);
}

static void test_rising(void) {
    assert(larger(3, 8) == 8);
}

static void test_falling(void) {
    assert(larger(9, 4) == 9);
}

int main(void) {
    test_equal();
    test_rising();
    test_falling();
    return 0;
}
"#;

fn library() -> Editor {
    let triples = PAIR_TESTS
        .replace("larger(", "largest(1, ")
        .replace("test_equal();", "");
    Editor::with(&[
        ("src/order.h", HEADER),
        ("src/order.c", SOURCE),
        ("tests/test_pairs.c", PAIR_TESTS),
        ("tests/test_triples.c", &triples),
    ])
}

fn names(list: &Value, key: &str) -> Vec<String> {
    let items = list.as_array().unwrap().iter();
    items
        .map(|it| string(&it[key]).rsplit('/').next().unwrap().into())
        .collect()
}

#[test]
fn a_source_that_is_open_alone_shows_once_what_fails_its_test_programs() {
    let mut editor = library();
    editor.open("src/order.c");
    let status = editor.settle("src/order.c");
    assert_eq!(
        names(&status["programs"], "uri"),
        ["test_pairs.c", "test_triples.c"]
    );
    assert_holds(
        &editor.lens_titles("src/order.c")[0],
        &["2 of ", " tests fail"],
    );
    assert_eq!(editor.squiggles("src/order.c").len(), 1);

    editor.open("tests/test_triples.c");
    editor.settle("tests/test_triples.c");
    assert_eq!(editor.squiggles("src/order.c").len(), 1);

    editor.replace("src/order.c", "b < a", "b > a");
    editor.save("src/order.c");
    assert_eq!(editor.settle("src/order.c")["state"], "pass");
    assert_eq!(editor.settle("tests/test_triples.c")["state"], "pass");
    assert!(editor.squiggles("src/order.c").is_empty());
}

#[test]
fn a_header_that_is_open_alone_runs_its_programs() {
    let mut editor = library();
    editor.open("src/order.h");
    assert_eq!(editor.settle("src/order.h")["state"], "fail");
    assert!(!editor.squiggles("src/order.c").is_empty());
    // The source does not run them a second time.
    editor.open("src/order.c");
    assert_eq!(
        editor.settle("src/order.c")["uri"],
        editor.uri("src/order.h")
    );

    let program = format!("#include \"empty.h\"\n{LARGER}");
    let mut editor = Editor::with(&[("a.c", &program), LARGER_FILES[1], ("empty.h", "\n")]);
    editor.open("empty.h");
    assert_eq!(editor.settle("empty.h")["uri"], editor.uri("a.c"));
}

#[test]
fn each_case_has_a_lens_and_a_failure_leads_to_the_fault() {
    let (mut editor, file) = (library(), "tests/test_pairs.c");
    editor.open(file);
    let status = editor.settle(file);
    let cases = &status["tests"][0]["cases"];
    assert_eq!(names(cases, "name")[..2], ["test_equal", "test_rising"]);
    assert_eq!(names(cases, "verdict")[..2], ["pass", "fail"]);
    assert_eq!(
        cases[1]["fault"]["location"]["uri"],
        editor.uri("src/order.c")
    );
    assert_eq!(cases[1]["stop"]["range"]["start"]["line"], 8);

    let check = &editor.diagnostics(file, WARNING)[0];
    assert_holds(&string(&check["message"]), &["\"test_rising\" fails"]);
    assert_eq!(
        check["relatedInformation"][0]["location"],
        cases[1]["fault"]["location"]
    );

    let lenses = editor.lenses(file);
    let on_line = |line: u32| {
        let lens = lenses
            .iter()
            .find(|it| it["range"]["start"]["line"] == line);
        lens.unwrap()["command"].clone()
    };
    assert_eq!(on_line(3)["title"], "✓ passes");
    assert_holds(&string(&on_line(7)["title"]), &["✗ fails"]);
    editor.execute(&on_line(7));
    assert_eq!(
        editor.client.expect("window/showDocument")["uri"],
        editor.uri("src/order.c")
    );
    editor.settle(file);
    editor.client.ignored = PUBLISH;
}

#[test]
fn the_programs_of_a_workspace_are_listed_without_being_opened() {
    let mut editor = library();
    for (name, text) in [("a.c", LARGER), LARGER_FILES[1], ("other/b.c", LARGER)] {
        editor.write(name, text);
    }
    editor
        .client
        .send(json!({"jsonrpc": "2.0", "id": "all", "method": "faultline/programs"}));
    let mut found = editor.client.wait(|it| it["id"] == "all")["result"].take();
    found.as_array_mut().unwrap().sort_by_key(string);
    let expected = ["a.c", "tests/test_pairs.c", "tests/test_triples.c"];
    assert_eq!(found, json!(expected.map(|name| editor.uri(name))));
}

#[test]
fn an_undecided_test_is_listed_with_its_program_and_notes_get_no_squiggle() {
    let mut editor = library();
    let forking = PAIR_TESTS.replace("test_equal();", "fork();");
    editor.write(
        "tests/test_forks.c",
        format!("#include <unistd.h>\n{forking}"),
    );
    editor.open("src/order.c");
    let status = editor.settle("src/order.c");
    assert_eq!(names(&status["programs"], "uri")[0], "test_forks.c");
    assert_eq!(status["programs"][0]["tests"], 1);
    assert_eq!(names(&status["tests"], "verdict"), ["skip", "fail", "fail"]);
    assert_holds(
        &string(&status["tests"][0]["reason"]),
        &["undecided", "fork"],
    );
    let diagnostics = editor.all_diagnostics("src/order.c").iter();
    let notes = Vec::from_iter(diagnostics.filter(|it| it["code"] == "note"));
    assert!(!notes.is_empty() && notes.iter().all(|it| it["severity"] == HINT));
}
