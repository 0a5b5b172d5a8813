//! An editor on a temporary folder, as far as the tests need one.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use crate::client::Client;

pub(crate) const PUBLISH: &str = "textDocument/publishDiagnostics";
pub(crate) const ERROR: u8 = 1;
pub(crate) const WARNING: u8 = 2;
pub(crate) const HINT: u8 = 4;

/// In seconds: on a busy machine too, no run may end because of the clock.
const TIMEOUT: u32 = 3600;

pub(crate) struct Editor {
    pub client: Client,
    folder: TempDir,
    /// The version and text of each open file.
    buffers: HashMap<String, (u64, String)>,
    /// The latest, by URI.
    diagnostics: HashMap<String, Vec<Value>>,
}

impl Editor {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        Self::initialized(files, |_| {})
    }

    /// `adjust` may change the parameters of `initialize`.
    pub(crate) fn initialized(files: &[(&str, &str)], adjust: impl FnOnce(&mut Value)) -> Self {
        let mut editor = Self {
            client: Client::start(),
            // Every test runs on a path with a space and an accent.
            folder: TempDir::with_prefix("aula três ").unwrap(),
            buffers: HashMap::new(),
            diagnostics: HashMap::new(),
        };
        for (name, text) in files {
            editor.write(name, text);
        }
        let mut params = json!({
            "workspaceFolders": [editor.folder("")],
            "initializationOptions": {"timeout": TIMEOUT},
            "capabilities": {"window": {"showDocument": {"support": true}}},
        });
        adjust(&mut params);
        editor.client.request("initialize", params);
        editor.client.notify("initialized", json!({}));
        editor
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    pub(crate) fn folder(&self, name: &str) -> Value {
        json!({"uri": self.uri(name), "name": name})
    }

    /// As another program would, without a word to the server; and at once, never half written.
    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let scratch = self.path(&format!("{name}~"));
        fs::create_dir_all(scratch.parent().unwrap()).unwrap();
        fs::write(&scratch, bytes).unwrap();
        fs::rename(scratch, self.path(name)).unwrap();
    }

    pub(crate) fn text(&self, name: &str) -> String {
        match self.buffers.get(name) {
            Some((_, text)) => text.clone(),
            None => fs::read_to_string(self.path(name)).unwrap(),
        }
    }

    pub(crate) fn open(&mut self, name: &str) {
        self.open_as(name, &self.text(name));
    }

    pub(crate) fn open_as(&mut self, name: &str, text: &str) {
        let item = json!({"uri": self.uri(name), "languageId": "c", "version": 1, "text": text});
        self.buffers.insert(name.into(), (1, text.into()));
        let params = json!({"textDocument": item});
        self.client.notify("textDocument/didOpen", params);
    }

    /// Types `new` over the first `old`.
    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let (uri, range) = (self.uri(name), self.range_of(name, old));
        let (version, text) = self.buffers.get_mut(name).unwrap();
        (*version, *text) = (*version + 1, text.replacen(old, new, 1));
        let params = json!({
            "textDocument": {"uri": uri, "version": version},
            "contentChanges": [{"range": range, "text": new}],
        });
        self.client.notify("textDocument/didChange", params);
    }

    pub(crate) fn save(&mut self, name: &str) {
        self.write(name, self.text(name));
        self.announce_save(name);
    }

    /// Without the write, which the watcher might see first: for tests that count a run's work.
    pub(crate) fn announce_save(&mut self, name: &str) {
        let params = self.document(name);
        self.client.notify("textDocument/didSave", params);
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        let params = self.document(name);
        self.client.notify("textDocument/didClose", params);
    }

    pub(crate) fn configure(&mut self, mut settings: Value) {
        settings["timeout"] = json!(TIMEOUT);
        let params = json!({"settings": {"faultline": settings}});
        self.client
            .notify("workspace/didChangeConfiguration", params);
    }

    fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    pub(crate) fn range_of(&self, name: &str, piece: &str) -> Value {
        let text = self.text(name);
        let position = |offset| {
            let lines: Vec<_> = text[..offset].split('\n').collect();
            let character = lines.last().unwrap().encode_utf16().count();
            json!({"line": lines.len() - 1, "character": character})
        };
        let start = text.find(piece).unwrap();
        json!({"start": position(start), "end": position(start + piece.len())})
    }

    pub(crate) fn text_at(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].into()
    }

    /// Runs the command of a lens or an action.
    pub(crate) fn execute(&mut self, command: &Value) -> Value {
        let params = json!({"command": command["command"], "arguments": command["arguments"]});
        self.client.request("workspace/executeCommand", params)
    }

    pub(crate) fn command(&mut self, command: &str, name: &str) -> Value {
        self.execute(&json!({"command": command, "arguments": [self.uri(name)]}))
    }

    /// Waits for the end of the file's run, reads all diagnostics, and gives its status.
    pub(crate) fn settle(&mut self, name: &str) -> Value {
        let status = self.command("faultline.status", name);
        for params in self.client.take(PUBLISH) {
            self.show(params);
        }
        status
    }

    /// Without any request, waits for diagnostics that no message of the client has caused.
    pub(crate) fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        while !is_done(self) {
            let params = self.client.expect(PUBLISH);
            self.show(params);
        }
    }

    fn show(&mut self, params: Value) {
        let list = params["diagnostics"].as_array().unwrap().clone();
        assert!(list.iter().all(|it| it["source"] == "faultline"));
        let uri = params["uri"].as_str().unwrap();
        self.diagnostics.insert(uri.into(), list);
    }

    pub(crate) fn all_diagnostics(&self, name: &str) -> &[Value] {
        self.diagnostics.get(&self.uri(name)).map_or(&[], |it| it)
    }

    /// In the order of the text.
    pub(crate) fn diagnostics(&self, name: &str, severity: u8) -> Vec<Value> {
        let mut list = self.all_diagnostics(name).to_vec();
        list.retain(|it| it["severity"] == severity);
        list.sort_by_key(|it| it["range"]["start"]["line"].as_u64());
        list
    }

    /// The text under each warning.
    pub(crate) fn squiggles(&self, name: &str) -> Vec<String> {
        let warnings = self.diagnostics(name, WARNING);
        let texts = warnings.iter().map(|it| self.text_at(name, &it["range"]));
        texts.collect()
    }

    pub(crate) fn hover(&mut self, name: &str, piece: &str) -> Option<String> {
        let mut params = self.document(name);
        params["position"] = self.range_of(name, piece)["start"].take();
        let hover = self.client.request("textDocument/hover", params);
        hover["contents"]["value"].as_str().map(String::from)
    }

    pub(crate) fn lenses(&mut self, name: &str) -> Vec<Value> {
        let params = self.document(name);
        let lenses = self.client.request("textDocument/codeLens", params);
        lenses.as_array().unwrap().clone()
    }

    pub(crate) fn lens_titles(&mut self, name: &str) -> Vec<String> {
        let lenses = self.lenses(name);
        lenses
            .iter()
            .map(|it| string(&it["command"]["title"]))
            .collect()
    }

    pub(crate) fn actions(&mut self, name: &str, range: Value) -> Vec<Value> {
        let mut params = self.document(name);
        (params["range"], params["context"]) = (range, json!({"diagnostics": []}));
        let actions = self.client.request("textDocument/codeAction", params);
        actions.as_array().unwrap().clone()
    }

    /// The action on a piece of text whose title holds these words.
    pub(crate) fn action(&mut self, name: &str, piece: &str, words: &str) -> Option<Value> {
        let mut actions = self.actions(name, self.range_of(name, piece)).into_iter();
        actions.find(|it| string(&it["title"]).contains(words))
    }

    /// Applies an action's edits to a buffer.
    pub(crate) fn apply(&mut self, name: &str, action: &Value) {
        let old = self.text(name);
        let mut edits = action["edit"]["changes"][self.uri(name)]
            .as_array()
            .unwrap()
            .clone();
        edits.sort_by_key(|edit| offset(&old, &edit["range"]["start"]));
        let mut new = old.clone();
        for edit in edits.iter().rev() {
            let range = offset(&old, &edit["range"]["start"])..offset(&old, &edit["range"]["end"]);
            new.replace_range(range, edit["newText"].as_str().unwrap());
        }
        self.replace(name, &old, &new);
    }
}

pub(crate) fn string(value: &Value) -> String {
    value.as_str().unwrap().into()
}

fn offset(text: &str, position: &Value) -> usize {
    let number = |key| position[key].as_u64().unwrap() as usize;
    let lines = text.split_inclusive('\n').take(number("line"));
    let start: usize = lines.map(str::len).sum();
    let units: Vec<_> = text[start..]
        .encode_utf16()
        .take(number("character"))
        .collect();
    start + String::from_utf16(&units).unwrap().len()
}
