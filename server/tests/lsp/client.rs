//! A small LSP client for the real binary. It fails if something that the server said is left unread.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a broken server makes a test wait this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Client {
    server: Child,
    incoming: Receiver<Value>,
    unread: VecDeque<Value>,
    last_id: u64,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    /// The answer to `window/showMessageRequest`.
    pub choice: Value,
    /// A method whose messages may be left unread.
    pub ignored: &'static str,
    /// The parameters of each `window/logMessage` so far.
    pub log: Vec<Value>,
}

impl Client {
    pub(crate) fn start() -> Self {
        let mut server = Command::new(env!("CARGO_BIN_EXE_faultline"))
            .args(["lsp", "--stdio"])
            .env_remove("FAULTLINE_LOG")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        Self {
            server,
            incoming,
            unread: VecDeque::new(),
            last_id: 0,
            settings: Value::Null,
            choice: Value::Null,
            ignored: "",
            log: Vec::new(),
        }
    }

    pub(crate) fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub(crate) fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// The whole response, which may be an error.
    pub(crate) fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        self.send(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}));
        self.wait(|message| message["id"] == id && message["method"].is_null())
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.call(method, params);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].take()
    }

    /// The parameters of the next message with this method.
    pub(crate) fn expect(&mut self, method: &str) -> Value {
        self.wait(|message| message["method"] == method)["params"].take()
    }

    /// The parameters of all messages with this method that came before the last one waited for.
    pub(crate) fn take(&mut self, method: &str) -> Vec<Value> {
        let unread = std::mem::take(&mut self.unread).into_iter();
        let (taken, left): (VecDeque<_>, _) = unread.partition(|it| it["method"] == method);
        self.unread = left;
        taken
            .into_iter()
            .map(|mut it| it["params"].take())
            .collect()
    }

    pub(crate) fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(at).unwrap();
        }
        loop {
            match self.receive() {
                Some(message) if is_wanted(&message) => return message,
                Some(message) => self.unread.push_back(message),
                None => panic!("the server ended; unread: {:#?}", self.unread),
            }
        }
    }

    /// Answers the server's requests, and sets its log aside. `None` once it has ended.
    fn receive(&mut self) -> Option<Value> {
        loop {
            let message = match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) => message,
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(_) => panic!("the server is silent; unread: {:#?}", self.unread),
            };
            let result = match message["method"].as_str() {
                Some("window/logMessage") => {
                    self.log.push(message["params"].clone());
                    continue;
                }
                Some("workspace/configuration") => json!([self.settings]),
                Some("window/showDocument") => json!({"success": true}),
                Some("window/showMessageRequest") => self.choice.clone(),
                Some("workspace/applyEdit") => json!({"applied": true}),
                _ => Value::Null,
            };
            if message["method"].is_string() && !message["id"].is_null() {
                self.send(json!({"jsonrpc": "2.0", "id": message["id"], "result": result}));
            }
            return Some(message);
        }
    }

    /// Says `exit`, with the input left open, and waits for the end.
    pub(crate) fn exit(&mut self) -> ExitStatus {
        self.send(json!({"jsonrpc": "2.0", "method": "exit"}));
        self.end()
    }

    pub(crate) fn hang_up(&mut self) -> ExitStatus {
        drop(self.server.stdin.take());
        self.end()
    }

    pub(crate) fn end(&mut self) -> ExitStatus {
        while let Some(message) = self.receive() {
            self.unread.push_back(message);
        }
        self.take(self.ignored);
        assert!(self.unread.is_empty(), "left unread: {:#?}", self.unread);
        self.server.wait().unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        if !std::thread::panicking() && self.server.try_wait().unwrap().is_none() {
            self.request("shutdown", Value::Null);
            assert!(self.exit().success());
        }
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output
            .read_line(&mut header)
            .ok()
            .filter(|&read| read > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").unwrap();
    let mut body = vec![0; length.parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
