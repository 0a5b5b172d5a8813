//! `--report FOLDER`: a page for each submission, and one for the whole class.
//!
//! Each page is one file without scripts, so it can be mailed and needs no network.

mod class;
mod diff;
mod html;
mod listing;
mod mistakes;
mod submission;

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use faultline_diagnose::analysis::Report;

use super::grades::distinct_name;
use super::search::Program;
use class::Entry;

const INDEX: &str = "index";
const MAX_NAME_CHARACTERS: usize = 50;

pub(super) struct Pages {
    folder: PathBuf,
    entries: Vec<Entry>,
    /// In lower case, as some file systems ignore case.
    taken: HashSet<String>,
}

/// The path within the searched folder; for a submission that is a folder, that folder.
fn short_name(program: &Program) -> String {
    let is_folder = program
        .submission
        .as_ref()
        .is_some_and(|it| !it.parts.is_empty());
    let within = program
        .found_in
        .as_ref()
        .and_then(|it| program.path.strip_prefix(it).ok());
    let is_telling = |path: &&Path| !is_folder || path.components().count() > 1;
    distinct_name(within.filter(is_telling).unwrap_or(&program.path))
}

impl Pages {
    pub(super) fn new(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder).map_err(|error| {
            io::Error::other(format!(
                "cannot make the folder `{}`: {error}",
                folder.display()
            ))
        })?;
        Ok(Self {
            folder: folder.to_owned(),
            entries: Vec::new(),
            taken: HashSet::from([INDEX.to_owned()]),
        })
    }

    pub(super) fn add(&mut self, report: &Report, program: &Program) -> io::Result<()> {
        let mut name = short_name(program);
        if self.entries.iter().any(|entry| entry.name == name) {
            name = distinct_name(&program.path);
        }
        let page = self.free_name(&name);
        let is_own = |path: &Path| match &program.submission {
            Some(submission) => submission.owns(path),
            None => true,
        };
        self.write(&page, submission::page(report, &name, &is_own))?;
        self.entries
            .push(Entry::new(report, name, page + ".html", &is_own));
        Ok(())
    }

    /// Returns the path of the class's page.
    pub(super) fn finish(self) -> io::Result<PathBuf> {
        self.write(INDEX, class::page(&self.entries))
    }

    /// Letters, digits, `-` and `_`, which need no escapes in a link.
    fn free_name(&mut self, name: &str) -> String {
        let name = name.strip_suffix(".c").unwrap_or(name);
        let words = name.split(|it: char| !it.is_alphanumeric() && it != '_');
        let words = Vec::from_iter(words.filter(|word| !word.is_empty())).join("-");
        let mut stem = String::from_iter(words.chars().take(MAX_NAME_CHARACTERS));
        if stem.is_empty() {
            stem = "submission".to_owned();
        }
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        let mut names = [stem.clone()].into_iter().chain(numbered);
        let free = names.find(|name| self.taken.insert(name.to_lowercase()));
        free.unwrap_or_default()
    }

    fn write(&self, name: &str, page: String) -> io::Result<PathBuf> {
        let path = self.folder.join(format!("{name}.html"));
        match fs::write(&path, page) {
            Ok(()) => Ok(path),
            Err(error) => Err(io::Error::other(format!(
                "cannot write `{}`: {error}",
                path.display()
            ))),
        }
    }
}
