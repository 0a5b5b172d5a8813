//! All that the server knows, and how each event changes it.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::time::Duration;

use faultline_diagnose::analysis::Options;
use faultline_suite::program_path;
use serde_json::Value;
use tower_lsp::lsp_types::{MessageType, TextDocumentContentChangeEvent, Url};

use super::capabilities::ClientFlags;
use super::document::Document;
use super::files::Digest;
use super::program::Program;
use super::settings::Settings;

/// How long the keyboard must rest before a run on unsaved text.
const TYPING_PAUSE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Workspace {
    pub client: ClientFlags,
    pub settings: Settings,
    folders: Vec<PathBuf>,
    pub documents: HashMap<PathBuf, Document>,
    /// By the path of the C file.
    pub programs: BTreeMap<PathBuf, Program>,
    /// For the user, not yet sent.
    pub messages: Vec<(MessageType, String)>,
    pub is_shut_down: bool,
}

/// The C file that a file stands for: itself, or the one whose sidecar it is.
pub fn c_file_of(path: &Path) -> Option<PathBuf> {
    program_path(path).or_else(|| (path.extension()? == "c").then(|| path.to_owned()))
}

impl Workspace {
    /// `c_file` is the file whose program is to run, if there is one.
    pub fn open(
        &mut self,
        path: PathBuf,
        document: Document,
        differs_from_disk: bool,
        c_file: Option<PathBuf>,
    ) {
        self.documents.insert(path.clone(), document);
        self.refresh(&path);
        if differs_from_disk {
            self.recheck(&path, Duration::ZERO);
        }
        if let Some(c_file) = c_file {
            self.add_program(c_file);
        }
    }

    pub fn edit(&mut self, path: &Path, version: i32, edits: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.documents.get_mut(path) else {
            return;
        };
        document.edit(version, edits);
        for program in self.users_of(path) {
            program.unsent.diagnostics |= !program.is_untested();
        }
        if self.settings.run_while_typing {
            self.recheck(path, TYPING_PAUSE);
        }
    }

    pub fn save(&mut self, path: &Path, text: Option<String>, disk: Digest) {
        if let Some(document) = self.documents.get_mut(path) {
            let text = text.map_or_else(|| document.text.clone(), Into::into);
            *document = Document::new(document.uri.clone(), document.version, text, disk);
        }
        self.recheck(path, Duration::ZERO);
    }

    pub fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.refresh(path);
        let unwanted = self.unwanted(|program| program.waiters.is_empty());
        self.programs.retain(|path, _| !unwanted.contains(path));
        if self.settings.run_while_typing {
            self.recheck(path, Duration::ZERO);
        }
    }

    /// The programs, of those that may go, which no open file belongs to.
    pub fn unwanted(&self, may_go: impl Fn(&Program) -> bool) -> Vec<PathBuf> {
        let is_wanted = |program: &Program| {
            self.documents.contains_key(&program.path)
                || self.documents.keys().any(|open| program.uses(open))
        };
        let programs = self.programs.values();
        programs
            .filter(|program| may_go(program) && !is_wanted(program))
            .map(|program| program.path.clone())
            .collect()
    }

    pub fn add_program(&mut self, c_file: PathBuf) -> &mut Program {
        let entry = self.programs.entry(c_file);
        entry.or_insert_with_key(|path| Program::new(path.clone()))
    }

    /// The program that a command on this file is about: its own, else one that it is part of.
    pub fn owner_of(&self, file: &Path) -> Option<&Program> {
        let own = c_file_of(file);
        let users = self.programs.values().filter(|user| user.uses(file));
        users.min_by_key(|user| {
            let is_foreign = Some(&user.path) != own.as_ref();
            (user.is_untested(), is_foreign, user.diagnoses().is_empty())
        })
    }

    fn users_of(&mut self, file: &Path) -> impl Iterator<Item = &mut Program> {
        self.programs.values_mut().filter(|user| user.uses(file))
    }

    fn refresh(&mut self, file: &Path) {
        self.users_of(file).for_each(Program::touch);
    }

    pub fn recheck(&mut self, changed: &Path, delay: Duration) {
        for program in self.users_of(changed) {
            program.check_after(delay);
        }
    }

    pub fn configure(&mut self, value: &Value) {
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

    pub fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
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

    pub fn options(&self, c_file: &Path) -> Options {
        let around = self.folders.iter().filter(|root| c_file.starts_with(root));
        let innermost = around.max_by_key(|root| root.as_os_str().len());
        self.settings.options(innermost.cloned())
    }

    pub fn uri(&self, path: &Path) -> Option<Url> {
        match self.documents.get(path) {
            Some(document) => Some(document.uri.clone()),
            None => Url::from_file_path(path).ok(),
        }
    }
}
