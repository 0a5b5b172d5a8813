//! Which files the user has open, and which programs each of them belongs to.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use faultline_diagnose::analysis::Status;
use faultline_suite::{program_path, sidecar_path};

use super::program::Program;
use super::workspace::Workspace;

pub(super) fn is_header(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "h")
}

pub(super) fn is_code(path: &Path) -> bool {
    is_header(path) || path.extension().is_some_and(|it| it == "c")
}

/// The code that a file stands for: itself, or the C file whose sidecar it is.
pub(super) fn code_file_of(path: &Path) -> Option<PathBuf> {
    program_path(path).or_else(|| is_code(path).then(|| path.to_owned()))
}

impl Workspace {
    /// The editor's tabs if it reports them, and else its documents.
    pub(super) fn open_files(&self) -> impl Iterator<Item = &PathBuf> {
        let documents = self.documents.keys().filter(|_| self.tabs.is_none());
        documents.chain(self.tabs.iter().flatten())
    }

    pub(super) fn is_open(&self, file: &Path) -> bool {
        match &self.tabs {
            Some(tabs) => tabs.contains(file),
            None => self.documents.contains_key(file),
        }
    }

    /// Whether the user has one of its files open. Only then does it get squiggles.
    pub(super) fn is_in_view(&self, program: &Program) -> bool {
        if program.is_deleted {
            return self.is_open(&program.path) || self.is_open(&sidecar_path(&program.path));
        }
        self.open_files().any(|file| program.has_part(file))
    }

    /// Every program that a file is part of. The one that matters most to its reader comes first.
    pub(super) fn users_of(&self, file: &Path) -> Vec<&Program> {
        let own = code_file_of(file);
        let mut users: Vec<_> = self.programs.values().collect();
        users.retain(|user| user.has_part(file));
        users.sort_by_key(|user| {
            let is_own = Some(&user.path) == own.as_ref();
            let urgency = match user.report.as_ref().map(|report| report.status) {
                Some(Status::Fail) => 0,
                Some(Status::Error) => 1,
                Some(Status::Pass) if !user.diagnoses().is_empty() => 2,
                _ => 3,
            };
            (
                user.is_untested(),
                !is_own || user.is_library(),
                urgency,
                // Whoever followed a test program's diagnosis into a library goes on with it there.
                Reverse(user.picked_at.filter(|_| !user.candidates().is_empty())),
                !is_own,
                !user.is_library(),
            )
        });
        users
    }

    /// The program that a file's summary and commands are about.
    pub(super) fn owner_of(&self, file: &Path) -> Option<&Program> {
        self.users_of(file).into_iter().next()
    }

    /// Whether all that a command on this file started is over.
    pub(super) fn is_settled(&self, file: &Path) -> bool {
        let mut programs = self
            .owner_of(file)
            .into_iter()
            .chain(self.programs.get(file));
        programs.all(|program| program.activity.is_none())
    }

    /// The program that can stand for a file which these tested programs use: the only one, or
    /// another open file of the same library. `None` if the file needs a check of its own.
    pub(super) fn host_for(&self, file: &Path, users: &[PathBuf]) -> Option<PathBuf> {
        if let [only] = users {
            return (only != file).then(|| only.clone());
        }
        let has_these_users = |program: &&Program| {
            let members = program.report.iter().flat_map(|report| &report.programs);
            program.path != file && !program.is_deleted && members.map(|it| &it.path).eq(users)
        };
        let library = self.programs.values().find(has_these_users)?;
        Some(library.path.clone())
    }

    /// Records which program stands for a file without tests of its own, and starts it.
    pub(super) fn set_host(&mut self, file: &Path, host: Option<PathBuf>) {
        for program in self.programs.values_mut() {
            if Some(&program.path) != host.as_ref() && program.guests.remove(file) {
                program.touch();
            }
        }
        if let Some(program) = host.map(|it| self.start_program(it))
            && program.guests.insert(file.to_owned())
        {
            program.touch();
        }
    }
}
