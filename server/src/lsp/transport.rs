//! JSON-RPC on standard input and output.
//!
//! This stands in for tower-lsp's own loop, which ends at the first malformed message or panic,
//! lets notifications overtake each other, and goes on running after `exit`.

use std::io::{self, BufRead, Read, Write};
use std::panic::AssertUnwindSafe;
use std::thread::{self, JoinHandle};

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::{ClientSocket, LspService};
use tower_service::Service;

use super::backend::Backend;
use super::capabilities;

/// Messages that may wait in each direction before their sender has to.
const QUEUE_LENGTH: usize = 64;
const MAX_HEADER_BYTES: u64 = 4096;
const MAX_MESSAGE_BYTES: u64 = 256 << 20;

/// The one ordered way to the client.
#[derive(Clone)]
pub(super) struct Outgoing(mpsc::Sender<String>);

impl Outgoing {
    pub(super) fn to_stdout() -> (Self, JoinHandle<io::Result<()>>) {
        let (sender, mut receiver) = mpsc::channel::<String>(QUEUE_LENGTH);
        let writer = thread::spawn(move || {
            while let Some(body) = receiver.blocking_recv() {
                let mut out = io::stdout().lock();
                write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
                out.flush()?;
            }
            Ok(())
        });
        (Self(sender), writer)
    }

    pub(super) async fn notify<N: Notification>(&self, params: N::Params) {
        self.send(notification::<N>(params)).await;
    }

    pub(super) fn downgrade(&self) -> WeakOutgoing {
        WeakOutgoing(self.0.downgrade())
    }

    async fn send(&self, message: impl Serialize) {
        if let Ok(body) = serde_json::to_string(&message) {
            // If the client is gone, the end of its input stops the server.
            let _ = self.0.send(body).await;
        }
    }
}

/// A way to the client that does not keep the server from ending.
pub(super) struct WeakOutgoing(mpsc::WeakSender<String>);

impl WeakOutgoing {
    /// Never waits: the notification is lost if the client has stopped reading.
    pub(super) fn notify_unless_busy<N: Notification>(&self, params: N::Params) {
        if let Some(sender) = self.0.upgrade() {
            let _ = sender.try_send(notification::<N>(params).to_string());
        }
    }
}

fn notification<N: Notification>(params: N::Params) -> Value {
    json!({"jsonrpc": "2.0", "method": N::METHOD, "params": params})
}

enum Incoming {
    Request(Request),
    Response(Response),
    Malformed(Id, Error),
}

/// Serves until the end. True if the client asked for a shutdown before it.
pub(super) async fn serve(
    mut service: LspService<Backend>,
    socket: ClientSocket,
    out: Outgoing,
) -> bool {
    let (mut requests, mut responses) = socket.split();
    let forward = out.clone();
    tokio::spawn(async move {
        while let Some(request) = requests.next().await {
            forward.send(request).await;
        }
    });
    let mut incoming = read_stdin();
    let mut shut_down = false;
    while let Some(message) = incoming.recv().await {
        match message {
            Incoming::Request(request) if request.method() == "exit" => break,
            // tower-lsp would leave such a request unanswered.
            Incoming::Request(ref request)
                if request.method().starts_with("$/")
                    && let Some(id) = request.id() =>
            {
                out.send(Response::from_error(id.clone(), Error::method_not_found()))
                    .await;
            }
            Incoming::Request(request) => {
                shut_down |= request.method() == "shutdown";
                dispatch(&mut service, request, &out).await;
            }
            Incoming::Response(response) => drop(responses.send(response).await),
            Incoming::Malformed(id, error) => {
                tracing::warn!("a message from the editor is malformed: {}", error.message);
                out.send(Response::from_error(id, error)).await;
            }
        }
    }
    shut_down
}

/// Runs a handler at once, so that messages take effect in order. One that waits goes on aside.
async fn dispatch(service: &mut LspService<Backend>, request: Request, out: &Outgoing) {
    let (id, method) = (request.id().cloned(), request.method().to_owned());
    tracing::debug!("received {method}");
    let mut answer = AssertUnwindSafe(service.call(request))
        .catch_unwind()
        .map(move |outcome| match outcome {
            Ok(response) => response.ok().flatten(),
            Err(_) => {
                tracing::error!("handling {method} panicked");
                id.map(|id| Response::from_error(id, Error::internal_error()))
            }
        });
    match (&mut answer).now_or_never() {
        Some(Some(response)) => out.send(response).await,
        Some(None) => {}
        None => {
            let out = out.clone();
            tokio::spawn(async move {
                if let Some(response) = answer.await {
                    out.send(response).await;
                }
            });
        }
    }
}

fn read_stdin() -> mpsc::Receiver<Incoming> {
    let (sender, receiver) = mpsc::channel(QUEUE_LENGTH);
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Ok(body) = read_frame(&mut input) {
            if sender.blocking_send(parse(&body)).is_err() {
                break;
            }
        }
    });
    receiver
}

/// The body of the next message. Anything before a usable `Content-Length` is skipped.
fn read_frame(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            let number = number.trim().parse().ok();
            length = number.filter(|&bytes| bytes <= MAX_MESSAGE_BYTES);
        } else if let (Some(length), "") = (length, line.trim()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(body);
        }
    }
}

/// JavaScript's strings may hold half of a UTF-16 pair, and Rust's may not. To lose that message
/// would leave the document out of step; its stand-in has the same length.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |at: usize| {
        let digits = json.get(at..at + ESCAPE)?.strip_prefix(r"\u")?;
        u16::from_str_radix(digits, 16).ok()
    };
    let (mut mended, mut at) = (json.to_owned(), 0);
    while let Some(byte) = json.as_bytes().get(at) {
        at += match (unit(at), unit(at + ESCAPE)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 2 * ESCAPE,
            (Some(0xD800..=0xDFFF), _) => {
                mended.replace_range(at..at + ESCAPE, r"\ufffd");
                ESCAPE
            }
            _ if *byte == b'\\' => 2,
            _ => 1,
        };
    }
    mended
}

fn parse(body: &[u8]) -> Incoming {
    let text = String::from_utf8_lossy(body);
    let mended = |_| serde_json::from_str(&without_lone_surrogates(&text));
    let Ok(message) = serde_json::from_str(&text).or_else(mended) else {
        return Incoming::Malformed(Id::Null, Error::parse_error());
    };
    let Value::Object(mut message) = message else {
        return Incoming::Malformed(Id::Null, Error::invalid_request());
    };
    match message.get("method").and_then(Value::as_str) {
        // Some clients give `shutdown` empty parameters, which tower-lsp refuses.
        Some("shutdown") => drop(message.remove("params")),
        Some("initialize") => capabilities::shield(message.entry("params").or_insert(Value::Null)),
        _ => {}
    }
    let id = message.get("id").cloned().unwrap_or_default();
    let parsed = if message.contains_key("method") {
        serde_json::from_value(message.into()).map(Incoming::Request)
    } else {
        serde_json::from_value(message.into()).map(Incoming::Response)
    };
    parsed.unwrap_or_else(|_| {
        let id = serde_json::from_value(id).unwrap_or(Id::Null);
        Incoming::Malformed(id, Error::invalid_request())
    })
}
