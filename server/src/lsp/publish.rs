//! Tells the client what has changed: diagnostics, status, progress and messages.
//!
//! There is no queue of results. Each round looks at the workspace as it is then, so a burst of
//! saves or a slow client only makes rounds rarer.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem::take;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio::sync::{Notify, oneshot};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::*;

use super::features::diagnostics::{self, ByFile};
use super::features::progress::Indicator;
use super::features::status::{self, Status, StatusNotification};
use super::program::{Program, SLOW};
use super::shared::Shared;
use super::transport::Outgoing;
use super::view::View;
use super::workspace::Workspace;

pub async fn run(shared: Arc<Shared>, client: Client, outgoing: Outgoing) {
    let lenses = Arc::new(Notify::new());
    tokio::spawn(refresh_lenses(client.clone(), lenses.clone()));
    let mut publisher = Publisher {
        client,
        told: BTreeMap::new(),
        uris: HashMap::new(),
    };
    while !shared.read(|workspace| workspace.is_shut_down) {
        let round = || shared.change_quietly(|workspace| publisher.round(workspace));
        let round = catch_unwind(AssertUnwindSafe(round)).unwrap_or_else(|_| {
            tracing::error!("preparing the diagnostics panicked");
            Round::default()
        });
        let busy = round.busy;
        round.send(&outgoing, &lenses).await;
        let changed = shared.wake_publisher.notified();
        if busy {
            // Time alone makes a run slow.
            let _ = tokio::time::timeout(SLOW / 3, changed).await;
        } else {
            changed.await;
        }
    }
}

/// One request at a time, however often the lenses change.
async fn refresh_lenses(client: Client, changed: Arc<Notify>) {
    loop {
        changed.notified().await;
        let _ = client.code_lens_refresh().await;
    }
}

#[derive(Default)]
struct Round {
    diagnostics: Vec<PublishDiagnosticsParams>,
    statuses: Vec<Status>,
    messages: Vec<(MessageType, String)>,
    answers: Vec<(oneshot::Sender<Status>, Status)>,
    refresh_lenses: bool,
    busy: bool,
}

impl Round {
    /// Answers go last, so that whoever waited for a run has its diagnostics by then.
    async fn send(self, outgoing: &Outgoing, lenses: &Notify) {
        for params in self.diagnostics {
            outgoing.notify::<PublishDiagnostics>(params).await;
        }
        for status in self.statuses {
            outgoing.notify::<StatusNotification>(status).await;
        }
        for (typ, message) in self.messages {
            let params = ShowMessageParams { typ, message };
            outgoing.notify::<ShowMessage>(params).await;
        }
        if self.refresh_lenses {
            lenses.notify_one();
        }
        for (waiter, status) in self.answers {
            let _ = waiter.send(status);
        }
    }
}

/// What the client was told about one program.
#[derive(Default)]
struct Told {
    diagnostics: ByFile,
    status: Option<Status>,
    activity: Option<String>,
    indicator: Option<Indicator>,
}

struct Publisher {
    client: Client,
    told: BTreeMap<PathBuf, Told>,
    /// The spelling under which each file has diagnostics at the client.
    uris: HashMap<PathBuf, Url>,
}

impl Publisher {
    fn round(&mut self, workspace: &mut Workspace) -> Round {
        let mut round = Round {
            messages: take(&mut workspace.messages),
            ..Round::default()
        };
        let mut files = BTreeSet::new();
        for path in workspace.programs.keys().cloned().collect::<Vec<_>>() {
            self.update(workspace, &path, &mut files, &mut round);
        }
        for path in workspace.unwanted(|program| program.activity.is_none()) {
            workspace.programs.remove(&path);
        }
        let is_gone = |path: &PathBuf, _: &mut Told| !workspace.programs.contains_key(path);
        for (_, told) in self.told.extract_if(.., is_gone) {
            files.extend(told.diagnostics.into_keys());
            round.statuses.extend(told.status.and_then(Status::closed));
        }
        for file in files {
            self.publish(workspace, file, &mut round.diagnostics);
        }
        round
    }

    /// Catches up with one program, and adds to `files` those whose diagnostics may have changed.
    fn update(
        &mut self,
        workspace: &mut Workspace,
        path: &Path,
        files: &mut BTreeSet<PathBuf>,
        round: &mut Round,
    ) {
        let program = workspace.add_program(path.to_owned());
        let unsent = take(&mut program.unsent);
        let waiters = match program.activity {
            None => take(&mut program.waiters),
            Some(_) => Vec::new(),
        };
        let program = &workspace.programs[path];
        let told = self.told.entry(path.to_owned()).or_default();
        round.busy |= program.activity.is_some();
        let moved_on = told.follow_activity(program, workspace, &self.client);
        if !(unsent.diagnostics || unsent.status || moved_on) && waiters.is_empty() {
            return;
        }
        let view = View::new(workspace, program);
        if unsent.diagnostics {
            let before = std::mem::replace(&mut told.diagnostics, diagnostics::of(&view));
            files.extend(before.into_keys().chain(told.diagnostics.keys().cloned()));
            // Even an empty list tells a client that the run is over. For a further unit, that is
            // the run of the program that it is part of.
            let owner = || workspace.owner_of(path).map(|owner| &*owner.path);
            if unsent.status && (!program.is_untested() || owner() == Some(path)) {
                files.insert(path.to_owned());
            }
        }
        if unsent.status || moved_on {
            round.refresh_lenses = workspace.client.lens_refresh;
            if workspace.client.status {
                told.status = status::of(&view);
                round.statuses.extend(told.status.clone());
            }
        }
        let answer = |waiter| Some((waiter, status::of(&view)?));
        round.answers.extend(waiters.into_iter().filter_map(answer));
    }

    /// A header can have diagnostics from several programs.
    fn publish(
        &mut self,
        workspace: &Workspace,
        file: PathBuf,
        out: &mut Vec<PublishDiagnosticsParams>,
    ) {
        let Some(uri) = workspace.uri(&file) else {
            return;
        };
        let lists = self
            .told
            .values()
            .filter_map(|it| it.diagnostics.get(&file));
        let mut diagnostics = Vec::new();
        for diagnostic in lists.flatten() {
            if !diagnostics.contains(diagnostic) {
                diagnostics.push(diagnostic.clone());
            }
        }
        if let Some(old) = self.uris.remove(&file).filter(|old| *old != uri) {
            out.push(PublishDiagnosticsParams::new(old, Vec::new(), None));
        }
        let version = workspace.documents.get(&file).map(|open| open.version);
        if !diagnostics.is_empty() {
            self.uris.insert(file, uri.clone());
        }
        out.push(PublishDiagnosticsParams::new(uri, diagnostics, version));
    }
}

impl Told {
    /// Starts, updates or ends the progress indicator. True if anything changed.
    fn follow_activity(
        &mut self,
        program: &Program,
        workspace: &Workspace,
        client: &Client,
    ) -> bool {
        let activity = program.slow_activity();
        if activity == self.activity.as_deref() {
            return false;
        }
        self.activity = activity.map(String::from);
        match (activity, &self.indicator) {
            (Some(text), Some(indicator)) => indicator.report(text),
            (Some(text), None) if workspace.client.progress => {
                self.indicator = Some(Indicator::begin(client.clone(), &program.path, text));
            }
            _ => self.indicator = None,
        }
        true
    }
}
