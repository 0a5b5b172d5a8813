//! All that the server knows, and how each event changes it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use faultline_diagnose::analysis::Options;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::lsp_types::{MessageType, TextDocumentContentChangeEvent, Url};

use super::capabilities::ClientFlags;
use super::document::Document;
use super::features::status::Status;
use super::files::{Digest, Seen};
use super::program::Program;
use super::rename::Rename;
use super::settings::Settings;

/// How long the keyboard must rest before a run on unsaved text.
const TYPING_PAUSE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub(super) struct Workspace {
    pub client: ClientFlags,
    pub settings: Settings,
    pub folders: Vec<PathBuf>,
    pub documents: HashMap<PathBuf, Document>,
    /// The files in the tabs of an editor that reports them.
    pub tabs: Option<HashSet<PathBuf>>,
    /// By the path of the C file.
    pub programs: BTreeMap<PathBuf, Program>,
    /// For the user, not yet sent.
    pub messages: Vec<(MessageType, String)>,
    /// Requests that are answered with a status once the programs of their file are idle.
    pub waiters: Vec<(PathBuf, oneshot::Sender<Status>)>,
    /// Not yet put to the user.
    pub renames: Vec<Rename>,
    /// Put to the user and not accepted, so that nobody is asked twice.
    pub offered_renames: HashSet<Rename>,
    pub is_shut_down: bool,
}

impl Workspace {
    /// `is_on_disk` says that a run would read the same text as before the file was opened.
    pub(super) fn open(&mut self, path: PathBuf, document: Document, is_on_disk: bool) {
        self.documents.insert(path.clone(), document);
        self.refresh(&path);
        if !is_on_disk {
            self.recheck(&path, Duration::ZERO);
        }
        if self.is_open(&path) {
            self.start_programs_of(&path);
        }
    }

    pub(super) fn set_tabs(&mut self, tabs: HashSet<PathBuf>) {
        let old: HashSet<_> = self.open_files().cloned().collect();
        self.tabs = Some(tabs.clone());
        for file in tabs.symmetric_difference(&old) {
            self.refresh(file);
        }
        for file in tabs.difference(&old) {
            self.start_programs_of(file);
        }
    }

    fn start_programs_of(&mut self, file: &Path) {
        let programs = self.programs.values_mut();
        programs
            .filter(|it| it.has_part(file))
            .for_each(Program::wake);
        if let Some(code_file) = self.documents.get(file).and_then(|it| it.code_file.clone()) {
            self.start_program(code_file);
        }
    }

    pub(super) fn edit(
        &mut self,
        path: &Path,
        version: i32,
        edits: Vec<TextDocumentContentChangeEvent>,
    ) {
        let Some(document) = self.documents.get_mut(path) else {
            return;
        };
        document.edit(version, edits);
        for program in self.dependents_of(path) {
            program.unsent.diagnostics |= !program.is_untested();
        }
        if self.settings.run_while_typing {
            self.recheck(path, TYPING_PAUSE);
        }
    }

    pub(super) fn save(&mut self, path: &Path, text: Option<String>, disk: Digest) {
        if let Some(document) = self.documents.get_mut(path) {
            document.save(text, disk);
        }
        self.recheck(path, Duration::ZERO);
    }

    pub(super) fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.refresh(path);
        if self.settings.run_while_typing {
            self.recheck(path, Duration::ZERO);
        }
    }

    /// Lets go of the programs that no open file and no request belongs to. For an editor that
    /// lists results they only go to sleep, so that a change on the disk still updates the list.
    pub(super) fn retire_programs(&mut self) {
        let is_awaited = |it: &Program| self.waiters.iter().any(|(file, _)| it.has_part(file));
        let programs = self.programs.values();
        let unused = programs.filter(|it| !it.is_asleep && !self.is_in_view(it) && !is_awaited(it));
        for path in unused.map(|it| it.path.clone()).collect::<Vec<_>>() {
            let program = self
                .programs
                .get_mut(&path)
                .filter(|_| self.client.keeps_results);
            match program {
                Some(program) if program.activity.is_some() => {}
                Some(program) if !program.is_untested() && !program.is_deleted => program.sleep(),
                _ => drop(self.programs.remove(&path)),
            }
        }
    }

    /// The program of a file, which runs now unless it has current results and a session.
    pub(super) fn start_program(&mut self, code_file: PathBuf) -> &mut Program {
        let entry = self.programs.entry(code_file);
        let program = entry.or_insert_with_key(|path| Program::new(path.clone()));
        program.wake();
        program
    }

    /// The program, unless it was closed or has started another check since it saw this.
    pub(super) fn program_that_saw(
        &mut self,
        path: &Path,
        seen: &Arc<Seen>,
    ) -> Option<&mut Program> {
        let program = self.programs.get_mut(path)?;
        Arc::ptr_eq(&program.seen, seen).then_some(program)
    }

    fn dependents_of(&mut self, file: &Path) -> impl Iterator<Item = &mut Program> {
        self.programs.values_mut().filter(|it| it.depends_on(file))
    }

    fn refresh(&mut self, file: &Path) {
        self.dependents_of(file).for_each(Program::touch);
    }

    pub(super) fn recheck(&mut self, changed: &Path, delay: Duration) {
        for program in self.dependents_of(changed) {
            program.check_after(delay);
        }
    }

    pub(super) fn offer_rename(&mut self, rename: Rename) {
        if self.offered_renames.insert(rename.clone()) {
            self.renames.push(rename);
        }
    }

    pub(super) fn configure(&mut self, value: &Value) {
        let Some(settings) = Settings::parse(value).filter(|new| *new != self.settings) else {
            return;
        };
        let news = settings
            .complaints
            .iter()
            .filter(|it| !self.settings.complaints.contains(it));
        self.messages
            .extend(news.map(|text| (MessageType::WARNING, text.clone())));
        self.reconfigure(|workspace| workspace.settings = settings);
    }

    pub(super) fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.reconfigure(|workspace| {
            workspace.folders.retain(|folder| !removed.contains(folder));
            workspace.folders.extend(added);
        });
    }

    /// Makes a change, and checks again the programs whose runs it affects.
    fn reconfigure(&mut self, change: impl FnOnce(&mut Self)) {
        let inputs = |workspace: &Self| -> Vec<_> {
            let typing = workspace.settings.run_while_typing;
            let paths = workspace.programs.keys();
            paths
                .map(|path| (workspace.options(path), typing))
                .collect()
        };
        let before = inputs(self);
        change(self);
        let pairs = before.into_iter().zip(inputs(self));
        for (program, (before, after)) in self.programs.values_mut().zip(pairs) {
            if before == after {
                program.touch();
            } else {
                program.check_after(Duration::ZERO);
            }
        }
    }

    pub(super) fn options(&self, c_file: &Path) -> Options {
        let around = self.folders.iter().filter(|root| c_file.starts_with(root));
        let innermost = around.max_by_key(|root| root.as_os_str().len());
        self.settings.options(innermost.cloned())
    }

    pub(super) fn uri(&self, path: &Path) -> Option<Url> {
        match self.documents.get(path) {
            Some(document) => Some(document.uri.clone()),
            None => Url::from_file_path(path).ok(),
        }
    }
}
