//! The language server.
//!
//! Handlers never wait for a run: they change the [`workspace`] or read it, and return. The threads
//! of [`runner`] carry out the runs that the workspace asks for, and [`watcher`] watches their files.
//! [`publish`] then tells the client whatever is true at that moment, so nothing stale is sent.

mod backend;
mod capabilities;
mod document;
mod features;
mod files;
mod follow;
mod log;
mod membership;
mod parent;
mod program;
mod publish;
mod rename;
mod runner;
mod settings;
mod shared;
mod transport;
mod view;
mod watcher;
mod workspace;

use std::process::ExitCode;
use std::sync::Arc;

use tower_lsp::LspService;

use backend::Backend;
use shared::Shared;
use transport::Outgoing;

/// Speaks LSP on standard input and output until the client says `exit` or goes away.
pub(crate) fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build();
    let (outgoing, writer) = Outgoing::to_stdout();
    log::start(outgoing.downgrade());
    let orderly = match runtime {
        Ok(runtime) => runtime.block_on(run(outgoing)),
        Err(error) => {
            eprintln!("error: the language server cannot start: {error}");
            return ExitCode::FAILURE;
        }
    };
    // The runtime is gone, and with it every sender: the writer ends once all is written.
    if writer.join().is_ok() && orderly {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

async fn run(outgoing: Outgoing) -> bool {
    let shared = Arc::new(Shared::default());
    let (service, socket) = LspService::build(|client| Backend::new(client, shared.clone()))
        .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
        .custom_method("faultline/tabs", Backend::set_tabs)
        .custom_method("faultline/programs", Backend::programs)
        .custom_method("faultline/tryInput", Backend::try_input)
        .custom_method("faultline/saveTest", Backend::save_test)
        .finish();
    let client = service.inner().client.clone();
    runner::start(&shared);
    tokio::spawn(publish::run(shared, client, outgoing.clone()));
    transport::serve(service, socket, outgoing).await
}
