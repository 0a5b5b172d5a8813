//! What must not stop the server, and what must.

use std::fs;

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::ERROR;
use crate::running::{read_progress, stuck};
use crate::*;

#[test]
fn malformed_messages_get_errors_and_cost_nothing() {
    let mut editor = opened(&LARGER_FILES);
    let mut code_for = |body: &str| {
        editor.client.send(body);
        editor.client.wait(|it| it["error"].is_object())["error"]["code"].take()
    };
    assert_eq!(code_for("{not json"), -32700);
    assert_eq!(code_for(&"[".repeat(100_000)), -32700);
    assert_eq!(code_for("[]"), -32600);
    assert_eq!(
        code_for(r#"{"jsonrpc": "2.0", "id": "x", "method": 4}"#),
        -32600
    );
    assert_eq!(
        code_for(r#"{"jsonrpc": "2.0", "id": "y", "method": "dance"}"#),
        -32601
    );

    editor
        .client
        .write(b"\xff\xfe noise\r\n\r\nContent-Length: many\r\n\r\n{}");
    editor
        .client
        .write(b"Content-Length: 99999999999999\r\n\r\n");
    editor
        .client
        .send(json!({"jsonrpc": "2.0", "id": 999, "result": null}));
    editor
        .client
        .notify("textDocument/didOpen", json!({"textDocument": 1}));
    editor.save("a.tests.toml");
    for (method, params) in [
        ("textDocument/hover", json!({"position": "here"})),
        (
            "workspace/executeCommand",
            json!({"command": "faultline.run"}),
        ),
        (
            "workspace/executeCommand",
            json!({"command": "faultline.dance"}),
        ),
    ] {
        assert_eq!(editor.client.call(method, params)["error"]["code"], -32602);
    }
    assert_eq!(change(&mut editor, "b < a", "b > a")["state"], "pass");
}

#[test]
fn an_edit_beyond_the_text_is_moved_to_its_end() {
    let mut editor = opened(&LARGER_FILES);
    let range = json!({"start": {"line": 900, "character": 9}, "end": {"line": 2, "character": 0}});
    let params = json!({
        "textDocument": {"uri": editor.uri("a.c"), "version": 2},
        "contentChanges": [{"range": range, "text": "// end"}],
    });
    editor.client.notify("textDocument/didChange", params);
    editor.settle("a.c");
    assert_eq!(editor.squiggles("a.c"), ["b < a"]);
}

#[test]
fn half_a_utf16_pair_does_not_cost_an_edit() {
    let mut editor = opened(&LARGER_FILES);
    let start = editor.range_of("a.c", "if (")["start"].take();
    let params = json!({
        "textDocument": {"uri": editor.uri("a.c"), "version": 2},
        "contentChanges": [{"range": {"start": start, "end": start}, "text": "/*TEXT*/"}],
    });
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    // Ten units: a lone half, a pair, a backslash and five letters, and another lone half.
    let text = r"\ud83d\ud83d\ude00\\ud83d\ude00";
    editor
        .client
        .send(message.to_string().replace("TEXT", text));
    let status = editor.settle("a.c");
    let column = &status["diagnoses"][0][0]["location"]["range"]["start"]["character"];
    assert_eq!(*column, "    /**/if (".len() + 10);
}

#[test]
fn files_may_be_deleted_during_a_run() {
    let (mut editor, _) = stuck();
    fs::remove_file(editor.path("a.c")).unwrap();
    assert_eq!(editor.settle("a.c")["state"], "error");
    assert_eq!(editor.diagnostics("a.c", ERROR).len(), 1);
    read_progress(&mut editor);
}

#[test]
fn the_exit_status_says_whether_there_was_a_shutdown() {
    let started = || {
        let mut client = Client::start();
        client.request("initialize", json!({"capabilities": {}}));
        client
    };
    assert_eq!(started().exit().code(), Some(1));
    assert_eq!(started().hang_up().code(), Some(1));
    let mut client = started();
    client.request("shutdown", Value::Null);
    assert_eq!(client.exit().code(), Some(0));
}

/// In KiB, where the system tells.
fn resident_memory(editor: &Editor) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{}/status", editor.client.process_id())).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?;
    line.split_whitespace().next()?.parse().ok()
}

#[test]
fn two_thousand_rapid_saves_leave_it_right_and_no_larger() {
    let names: Vec<_> = (0..20).map(|number| format!("p{number}.c")).collect();
    let mut editor = Editor::with(&[]);
    for name in &names {
        editor.write(name, LARGER.replace("return 0", "return 0 * 0"));
        editor.write(&name.replace(".c", ".tests.toml"), LARGER_TESTS);
        editor.open(name);
    }
    let mut memory = Vec::new();
    for round in 1..=100 {
        for name in &names {
            // Each text is a new program, so that nothing can be kept at no cost.
            editor.replace(name, &format!("0 * {}", round - 1), &format!("0 * {round}"));
            editor.save(name);
        }
        if round % 25 == 0 {
            for name in &names {
                editor.settle(name);
                assert_eq!(editor.squiggles(name), ["b < a"]);
            }
            memory.extend(resident_memory(&editor));
        }
    }
    if let [early, .., last] = memory[..] {
        assert!(
            last < early + 8 * 1024,
            "KiB after every 500 saves: {memory:?}"
        );
    }
}

#[test]
fn a_request_of_an_optional_method_is_refused_and_not_ignored() {
    let mut editor = Editor::with(&[]);
    let answer = editor.client.call("$/dance", json!({}));
    assert_eq!(answer["error"]["code"], -32601);
}

#[test]
fn enum_values_of_a_newer_protocol_are_passed_over() {
    let mut editor = Editor::initialized(&LARGER_FILES, |params| {
        params["trace"] = json!("compact");
        let hover = json!({"contentFormat": ["asciidoc", "plaintext"]});
        params["capabilities"]["textDocument"] = json!({"hover": hover});
    });
    editor.open("a.c");
    editor.settle("a.c");
    assert!(!editor.hover("a.c", "b < a").unwrap().contains("**"));
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editors_process() {
    let mut editor = std::process::Command::new("sleep")
        .arg("600")
        .spawn()
        .unwrap();
    let mut client = Client::start();
    client.request(
        "initialize",
        json!({"capabilities": {}, "processId": editor.id()}),
    );
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.end().code(), Some(1));
}
