//! What version 0.1.0 (commit 8e36bf0) released, as a program written against it would use it.
//!
//! A failure here means that a change breaks such a program. Mend the change, not the test.

#[allow(dead_code)]
#[path = "../lsp/client.rs"]
mod client;
mod command_line;
mod crates;
mod language_server;

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

/// The loop ends one round early.
const SUM: &str = r#"#include <stdio.h>

int main(void) {
    int n, sum = 0;
    scanf("%d", &n);
    for (int i = 1; i < n; i++)
        sum += i;
    printf("%d\n", sum);
    return 0;
}
"#;

const SUM_TESTS: &str = r#"test = [
    { name = "zero", stdin = "0", stdout = "0\n" },
    { name = "three", stdin = "3", stdout = "6\n" },
    { name = "five", stdin = "5", stdout = "15\n" },
]
"#;

const SUM_FILES: [(&str, &str); 2] = [("sum.c", SUM), ("sum.tests.toml", SUM_TESTS)];

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// `keys` reads `name:type name:type`. The object may have further keys.
#[track_caller]
fn assert_keys(object: &Value, keys: &str) {
    for key in keys.split_whitespace() {
        let (name, expected) = key.split_once(':').unwrap();
        let actual = match object.get(name) {
            None => "absent",
            Some(Value::Null) => "null",
            Some(Value::Bool(_)) => "bool",
            Some(Value::Number(_)) => "number",
            Some(Value::String(_)) => "string",
            Some(Value::Array(_)) => "list",
            Some(Value::Object(_)) => "object",
        };
        assert_eq!(actual, expected, "`{name}` of {object}");
    }
}
