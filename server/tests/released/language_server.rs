//! The released commands, settings and status of the language server.

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use crate::client::Client;
use crate::{SUM, SUM_FILES, assert_keys, folder_with};

/// A server with `sum.c` open.
struct Server {
    client: Client,
    capabilities: Value,
    uri: Url,
    _folder: TempDir,
}

impl Server {
    fn start(settings: Value) -> Self {
        let folder = folder_with(&SUM_FILES);
        let uri = Url::from_file_path(folder.path().join("sum.c")).unwrap();
        let mut client = Client::start();
        let experimental = json!({"faultlineStatus": true, "faultlineDiagnosticInHover": true});
        let params = json!({
            "capabilities": {
                "experimental": experimental,
                "window": {"showDocument": {"support": true}},
            },
            "initializationOptions": {"faultline": settings},
        });
        let capabilities = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        let document = json!({"uri": uri, "languageId": "c", "version": 1, "text": SUM});
        client.notify("textDocument/didOpen", json!({"textDocument": document}));
        Self {
            client,
            capabilities,
            uri,
            _folder: folder,
        }
    }

    fn execute(&mut self, name: &str) -> Value {
        let params = json!({"command": format!("faultline.{name}"), "arguments": [self.uri]});
        self.client.request("workspace/executeCommand", params)
    }

    /// Gives all that the server said of its own accord.
    fn stop(mut self) -> String {
        self.client.request("shutdown", Value::Null);
        let methods = [
            "faultline/status",
            "textDocument/publishDiagnostics",
            "window/showDocument",
            "window/showMessage",
        ];
        let said = methods.map(|method| self.client.take(method));
        assert!(self.client.exit().success());
        json!(said).to_string()
    }
}

#[test]
fn commands_and_status() {
    let mut server = Server::start(json!({"timeout": 600}));
    let offered = server.capabilities["executeCommandProvider"]["commands"].clone();
    let status = server.execute("status");
    assert_eq!(status["state"], "fail");
    assert_keys(&status, "uri:string parts:list summary:string errors:list");
    assert_keys(&status, "selected:number testsRun:number");
    assert_keys(&status, "solverCalls:number");
    let test = &status["tests"][1];
    assert_keys(test, "name:string passed:bool reason:string");
    assert_keys(test, "location:object expected:string actual:string");
    assert_keys(&status["diagnoses"][0][0], "location:object message:string");
    assert_keys(&server.client.expect("faultline/status"), "state:string");

    let with_status = ["run", "status", "refine", "cancel"].map(|name| (name, true));
    let with_null = ["next", "previous", "show", "createTests"].map(|name| (name, false));
    for (name, gives_status) in with_status.into_iter().chain(with_null) {
        let command = json!(format!("faultline.{name}"));
        assert!(offered.as_array().unwrap().contains(&command), "{name}");
        let answer = server.execute(name);
        assert_eq!(answer["state"].is_string(), gives_status, "{name}");
        if !gives_status {
            server.client.expect("window/showDocument");
        }
    }
    server.stop();
}

#[test]
fn settings_take_their_values() {
    let mut server = Server::start(json!({
        "runWhileTyping": true, "fixes": false, "hints": false, "codeLens": false,
        "timeout": 600.5, "maxDiagnoses": 1, "memoryMegabytes": 512,
    }));
    let status = server.execute("status");
    assert_eq!(status["diagnoses"].as_array().unwrap().len(), 1);
    let document = json!({"textDocument": {"uri": server.uri}});
    let lenses = server.client.request("textDocument/codeLens", document);
    assert!(lenses.as_array().is_none_or(Vec::is_empty), "{lenses}");
    let said = server.stop();
    assert!(!said.contains("is ignored"), "{said}");
}

/// An unknown setting is passed over in silence, so a complaint shows that the name is known.
#[test]
fn settings_keep_their_names() {
    let names = "runWhileTyping fixes hints codeLens timeout maxDiagnoses memoryMegabytes";
    let wrong = names.split(' ').map(|name| (name.to_owned(), json!([])));
    let mut server = Server::start(Value::Object(wrong.collect()));
    server.execute("status");
    let said = server.stop();
    for name in names.split(' ') {
        assert!(said.contains(&format!("`faultline.{name}`")), "{said}");
    }
}
