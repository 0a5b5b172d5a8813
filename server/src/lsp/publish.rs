//! Tells the client what has changed: diagnostics, status, progress and messages.
//!
//! There is no queue of results. Each round looks at the workspace as it is then, so a burst of
//! saves or a slow client only makes rounds rarer.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem::{replace, take};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio::sync::{Notify, oneshot};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::*;

use super::features::diagnostics::{self, ByFile};
use super::features::overlap;
use super::features::progress::Indicator;
use super::features::status::{self, Status, StatusNotification};
use super::features::summary::Summary;
use super::program::{Program, SLOW};
use super::rename::Rename;
use super::shared::Shared;
use super::transport::Outgoing;
use super::view::View;
use super::workspace::Workspace;

pub(super) async fn run(shared: Arc<Shared>, client: Client, outgoing: Outgoing) {
    let lenses = Arc::new(Notify::new());
    tokio::spawn(refresh_lenses(client.clone(), lenses.clone()));
    let mut publisher = Publisher {
        client: client.clone(),
        summaries: HashMap::new(),
        told: BTreeMap::new(),
        uris: HashMap::new(),
    };
    while !shared.read(|workspace| workspace.is_shut_down) {
        let round = || shared.change_quietly(|workspace| publisher.round(workspace));
        let mut round = catch_unwind(AssertUnwindSafe(round)).unwrap_or_else(|_| {
            tracing::error!("preparing the diagnostics panicked");
            Round::default()
        });
        for rename in take(&mut round.renames) {
            tokio::spawn(rename.offer(shared.clone(), client.clone()));
        }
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
    summaries: Vec<Summary>,
    statuses: Vec<Status>,
    renames: Vec<Rename>,
    messages: Vec<(MessageType, String)>,
    answers: Vec<(oneshot::Sender<Status>, Status)>,
    /// Some program has a new status.
    has_news: bool,
    refresh_lenses: bool,
    busy: bool,
}

impl Round {
    /// Answers go last, so that whoever waited for a run has its diagnostics by then.
    async fn send(self, outgoing: &Outgoing, lenses: &Notify) {
        for params in self.diagnostics {
            outgoing.notify::<PublishDiagnostics>(params).await;
        }
        for summary in self.summaries {
            outgoing.notify::<Summary>(summary).await;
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
    is_in_view: bool,
    is_edited_since: bool,
    activity: Option<String>,
    indicator: Option<Indicator>,
}

struct Publisher {
    client: Client,
    told: BTreeMap<PathBuf, Told>,
    /// By open file.
    summaries: HashMap<PathBuf, Summary>,
    /// The spelling under which each file has diagnostics at the client.
    uris: HashMap<PathBuf, Url>,
}

impl Publisher {
    fn round(&mut self, workspace: &mut Workspace) -> Round {
        let mut round = Round {
            messages: take(&mut workspace.messages),
            renames: take(&mut workspace.renames),
            ..Round::default()
        };
        let mut files = BTreeSet::new();
        for path in workspace.programs.keys().cloned().collect::<Vec<_>>() {
            self.update(workspace, &path, &mut files, &mut round);
        }
        round.answers = answers(workspace);
        workspace.retire_programs();
        let is_gone = |path: &PathBuf, _: &mut Told| !workspace.programs.contains_key(path);
        for (_, told) in self.told.extract_if(.., is_gone) {
            files.extend(told.diagnostics.into_keys());
            round.statuses.extend(told.status.and_then(Status::closed));
            round.has_news = true;
        }
        for file in files {
            self.publish(workspace, file, &mut round.diagnostics);
        }
        round.refresh_lenses = round.has_news && workspace.client.lens_refresh;
        if round.has_news && workspace.client.summaries {
            round.summaries = self.changed_summaries(workspace);
        }
        round
    }

    fn changed_summaries(&mut self, workspace: &Workspace) -> Vec<Summary> {
        let summarize = |file: &PathBuf| Some((file.clone(), Summary::of(workspace, file)?));
        let new = workspace.open_files().filter_map(summarize).collect();
        let mut old = replace(&mut self.summaries, new);
        let mut changed = Vec::new();
        for (file, summary) in &self.summaries {
            if old.remove(file).as_ref() != Some(summary) {
                changed.push(summary.clone());
            }
        }
        changed.extend(old.into_values().map(Summary::withdrawn));
        changed
    }

    /// Catches up with one program, and adds to `files` those whose diagnostics may have changed.
    fn update(
        &mut self,
        workspace: &mut Workspace,
        path: &Path,
        files: &mut BTreeSet<PathBuf>,
        round: &mut Round,
    ) {
        let Some(unsent) = workspace
            .programs
            .get_mut(path)
            .map(|it| take(&mut it.unsent))
        else {
            return;
        };
        let program = &workspace.programs[path];
        let told = self.told.entry(path.to_owned()).or_default();
        round.busy |= program.activity.is_some();
        let mut has_news = unsent.status | told.follow_activity(program, workspace, &self.client);
        let is_in_view = workspace.is_in_view(program);
        let has_moved = replace(&mut told.is_in_view, is_in_view) != is_in_view;
        if !(unsent.diagnostics || has_news || has_moved) {
            return;
        }
        let view = View::new(workspace, program);
        if unsent.diagnostics || has_moved {
            let marks = is_in_view.then(|| diagnostics::of(&view));
            let before = replace(&mut told.diagnostics, marks.unwrap_or_default());
            files.extend(before.into_keys().chain(told.diagnostics.keys().cloned()));
            // Even an empty list tells a client that the run is over. For a further unit, that is
            // the run of the program that it is part of.
            let owner = || workspace.owner_of(path).map(|owner| &*owner.path);
            let has_report = program.report.is_some() || program.cancelled;
            if unsent.status
                && is_in_view
                && has_report
                && (!program.is_untested() || owner() == Some(path))
            {
                files.insert(path.to_owned());
            }
        }
        let is_edited_since = view.is_edited_since();
        has_news |= replace(&mut told.is_edited_since, is_edited_since) != is_edited_since;
        round.has_news |= has_news || has_moved;
        if (has_news || has_moved) && workspace.client.status {
            told.status = status::of(&view);
            round.statuses.extend(told.status.clone());
        }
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
        // The users first, as their order says whose diagnosis leads.
        let users = workspace.users_of(&file);
        let rank = |path: &PathBuf| users.iter().position(|user| user.path == *path);
        let mut lists = Vec::from_iter(
            self.told
                .iter()
                .filter_map(|(path, told)| Some((rank(path), told.diagnostics.get(&file)?))),
        );
        lists.sort_by_key(|(rank, _)| rank.unwrap_or(usize::MAX));
        let lists = lists.into_iter().map(|(_, marks)| &marks[..]);
        let diagnostics = overlap::merge(lists, workspace.settings.hints);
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

/// Takes the requests whose programs are idle, each with its answer.
fn answers(workspace: &mut Workspace) -> Vec<(oneshot::Sender<Status>, Status)> {
    let waiters = take(&mut workspace.waiters).into_iter();
    let (due, waiting): (Vec<_>, _) = waiters.partition(|(file, _)| workspace.is_settled(file));
    workspace.waiters = waiting;
    let status_of = |file: &Path| status::of(&View::new(workspace, workspace.owner_of(file)?));
    let due = due.into_iter();
    due.filter_map(|(file, waiter)| Some((waiter, status_of(&file)?)))
        .collect()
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
