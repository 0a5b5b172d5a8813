//! The server's log. Each `tracing` event becomes a `window/logMessage` of the same level, so it
//! appears wherever the editor keeps such messages.

use std::io::{self, Write};

use tower_lsp::lsp_types::notification::LogMessage;
use tower_lsp::lsp_types::{LogMessageParams, MessageType};
use tracing::level_filters::LevelFilter;
use tracing::{Level, Metadata};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::MakeWriter;
use tracing_subscriber::prelude::*;

use super::transport::WeakOutgoing;

/// The environment variable that names the most detailed level to log.
const LEVEL_VARIABLE: &str = "FAULTLINE_LOG";

pub(super) fn start(client: WeakOutgoing) {
    let setting = std::env::var(LEVEL_VARIABLE).unwrap_or_default();
    let level = match setting.as_str() {
        "" => Ok(LevelFilter::INFO),
        name => name.parse(),
    };
    let filter = Targets::new().with_target(
        env!("CARGO_CRATE_NAME"),
        *level.as_ref().unwrap_or(&LevelFilter::INFO),
    );
    // The editor adds the time and the level itself.
    let format = tracing_subscriber::fmt::layer()
        .without_time()
        .with_level(false)
        .with_target(false)
        .with_writer(ClientLog(client));
    tracing_subscriber::registry()
        .with(format.with_filter(filter))
        .init();
    if let Err(error) = level {
        eprintln!("warning: {LEVEL_VARIABLE} is ignored: {error}");
    }
}

struct ClientLog(WeakOutgoing);

impl<'a> MakeWriter<'a> for ClientLog {
    type Writer = Entry<'a>;

    fn make_writer(&'a self) -> Entry<'a> {
        Entry(&self.0, MessageType::LOG)
    }

    fn make_writer_for(&'a self, event: &Metadata) -> Entry<'a> {
        let typ = match *event.level() {
            Level::ERROR => MessageType::ERROR,
            Level::WARN => MessageType::WARNING,
            Level::INFO => MessageType::INFO,
            _ => MessageType::LOG,
        };
        Entry(&self.0, typ)
    }
}

/// Takes one event, which the formatter writes in one piece.
struct Entry<'a>(&'a WeakOutgoing, MessageType);

impl Write for Entry<'_> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let Self(client, typ) = *self;
        let message = String::from_utf8_lossy(line).trim().to_owned();
        client.notify_unless_busy::<LogMessage>(LogMessageParams { typ, message });
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
