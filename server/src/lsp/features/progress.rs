//! The client's progress indicator for a long run.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::wording;
use crate::lsp::workspace::Workspace;

/// Ends when it is dropped.
pub(crate) struct Indicator(watch::Sender<String>);

impl Indicator {
    pub(crate) fn begin(client: Client, c_file: &Path, text: &str) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let token = ProgressToken::String(format!("{number}:{}", c_file.display()));
        let (sender, receiver) = watch::channel(text.to_owned());
        tokio::spawn(show(client, token, wording::name(c_file), receiver));
        Self(sender)
    }

    pub(crate) fn report(&self, text: &str) {
        self.0.send_replace(text.to_owned());
    }
}

/// Stops the run that a token stands for.
pub(crate) fn cancel(workspace: &mut Workspace, token: &ProgressToken) {
    if let ProgressToken::String(token) = token
        && let Some((_, c_file)) = token.split_once(':')
        && let Some(program) = workspace.programs.get_mut(Path::new(c_file))
    {
        program.cancel();
    }
}

async fn show(
    client: Client,
    token: ProgressToken,
    name: String,
    mut text: watch::Receiver<String>,
) {
    let params = WorkDoneProgressCreateParams {
        token: token.clone(),
    };
    if client
        .send_request::<WorkDoneProgressCreate>(params)
        .await
        .is_err()
    {
        return;
    }
    let send = |progress| {
        client.send_notification::<Progress>(ProgressParams {
            token: token.clone(),
            value: ProgressParamsValue::WorkDone(progress),
        })
    };
    let message = Some(text.borrow_and_update().clone());
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
        title: format!("faultline {name}"),
        cancellable: Some(true),
        message,
        percentage: None,
    }))
    .await;
    while text.changed().await.is_ok() {
        let message = Some(text.borrow_and_update().clone());
        send(WorkDoneProgress::Report(WorkDoneProgressReport {
            message,
            ..Default::default()
        }))
        .await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
