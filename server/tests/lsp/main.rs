//! Starts the real binary and speaks LSP to it.

mod client;
mod editor;
mod exploring;
mod libraries;
mod robustness;
mod running;
mod squiggles;
mod staleness;
mod watching;
mod writing_tests;

use editor::Editor;

/// One fault: the comparison is the wrong way round.
const LARGER: &str = r#"#include <stdio.h>

int main(void) {
    int a, b;
    scanf("%d %d", &a, &b);
    int larger = a;
    if (b < a)
        larger = b;
    printf("%d\n", larger);
    return 0;
}
"#;

const LARGER_TESTS: &str = r#"[[test]]
name = "rising"
stdin = "3 8"
stdout = "8\n"

[[test]]
name = "falling"
stdin = "9 4"
stdout = "9\n"

[[test]]
name = "equal"
stdin = "5 5"
stdout = "5\n"
"#;

const LARGER_FILES: [(&str, &str); 2] = [("a.c", LARGER), ("a.tests.toml", LARGER_TESTS)];

/// Three faults that only together explain the tests.
const MAXIMUM: &str = r#"#include <stdio.h>

int main(void) {
    int f, s, t;
    scanf("%d%d%d", &f, &s, &t);
    if (f < s && f >= t)
        printf("%d", f);
    if (f > s && s <= t)
        printf("%d", s);
    if (f > t && s > t)
        printf("%d", t);
    return 0;
}
"#;

const MAXIMUM_TESTS: &str = r#"test = [
    { name = "last", stdin = "1 2 3", stdout = "3" },
    { name = "first", stdin = "6 2 1", stdout = "6" },
    { name = "middle", stdin = "-1 3 1", stdout = "3" },
]
"#;

const MAXIMUM_FILES: [(&str, &str); 2] = [("a.c", MAXIMUM), ("a.tests.toml", MAXIMUM_TESTS)];

/// An editor in which `a.c` is open and diagnosed.
fn opened(files: &[(&str, &str)]) -> Editor {
    let mut editor = Editor::with(files);
    editor.open("a.c");
    editor.settle("a.c");
    editor
}

/// Edits `a.c`, saves it and waits for the run.
fn change(editor: &mut Editor, old: &str, new: &str) -> serde_json::Value {
    editor.replace("a.c", old, new);
    editor.save("a.c");
    editor.settle("a.c")
}

#[track_caller]
fn assert_holds(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "{piece:?} is not in:\n{text}");
    }
}
