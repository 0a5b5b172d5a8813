//! A program's report as seen from the editor's current text. Places are converted here alone.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_diagnose::analysis::{self, Diagnosis, Fault, RankedPlace, Report};
use faultline_diagnose::source::{self, SourceFile, normalize};
use tower_lsp::lsp_types::{Location, Position, Range};

use super::document::{Lines, is_same_text};
use super::follow::Follow;
use super::program::Program;
use super::workspace::Workspace;
use crate::outcomes::Test;
use crate::ranking::Candidate;

pub(super) struct View<'a> {
    pub workspace: &'a Workspace,
    pub program: &'a Program,
    /// By the name that locations use.
    files: HashMap<String, FileView<'a>>,
}

struct FileView<'a> {
    analysed: &'a SourceFile,
    now: OnceCell<(Follow, Lines<Arc<str>>)>,
}

/// A fault of the diagnosis at `index`.
#[derive(Clone, Copy)]
pub(super) struct Blame<'a> {
    pub index: usize,
    pub diagnosis: &'a Diagnosis,
    pub fault: &'a Fault,
}

impl<'a> Blame<'a> {
    /// What is underlined, with its code: the fault, or what refining has narrowed it to.
    pub(super) fn marks(self) -> Vec<(&'a analysis::Location, &'a str)> {
        match self.fault.refined.as_deref() {
            None | Some([]) => vec![(&self.fault.location, &self.fault.text)],
            Some(parts) => parts.iter().map(|it| (&it.location, &*it.text)).collect(),
        }
    }

    /// The other faults of its diagnosis, in the order of the text.
    pub(super) fn companions(self) -> impl Iterator<Item = Blame<'a>> {
        let mut faults: Vec<_> = self.diagnosis.faults.iter().collect();
        faults.retain(|other| !std::ptr::eq(*other, self.fault));
        faults.sort_by_key(|fault| &fault.location);
        faults.into_iter().map(move |fault| Blame { fault, ..self })
    }
}

impl<'a> View<'a> {
    pub(super) fn new(workspace: &'a Workspace, program: &'a Program) -> Self {
        let sources = program.report.iter().flat_map(|report| &report.sources);
        let files = sources.map(|analysed| {
            let now = OnceCell::new();
            let name = analysed.path.to_string_lossy().into_owned();
            (name, FileView { analysed, now })
        });
        Self {
            workspace,
            program,
            files: files.collect(),
        }
    }

    /// The views of all programs that a file is part of.
    pub(super) fn all_of(workspace: &'a Workspace, file: &Path) -> Vec<Self> {
        let users = workspace.users_of(file).into_iter();
        users.map(|program| Self::new(workspace, program)).collect()
    }

    /// `None` while there is nothing to show, as for a file without tests.
    pub(super) fn report(&self) -> Option<&'a Report> {
        self.program.report.as_deref().filter(|it| !it.untested)
    }

    /// A location's own name for its file has lost whatever in the path was not Unicode.
    pub(super) fn file_of(&self, location: &analysis::Location) -> PathBuf {
        let file = self.files.get(&location.file);
        normalize(file.map_or(Path::new(&location.file), |file| &file.analysed.path))
    }

    fn text_now(&self, analysed: &SourceFile) -> Arc<str> {
        let open = self.workspace.documents.get(&normalize(&analysed.path));
        open.map_or(&analysed.text, |open| &open.text).clone()
    }

    /// The editor's text of the file that a place is in.
    pub(super) fn text_around(&self, location: &analysis::Location) -> Option<Arc<str>> {
        Some(self.text_now(self.files.get(&location.file)?.analysed))
    }

    /// Whether the report is about exactly what the editor shows.
    pub(super) fn is_current(&self) -> bool {
        !self.program.outdated && !self.is_edited_since()
    }

    /// Whether the editor shows another text than the one that the finished run read.
    pub(super) fn is_edited_since(&self) -> bool {
        let differs = |it: &FileView| !is_same_text(&self.text_now(it.analysed), &it.analysed.text);
        self.report().is_some() && !self.program.outdated && self.files.values().any(differs)
    }

    /// Where a place is now; `None` if its text was changed.
    pub(super) fn range(&self, location: &analysis::Location) -> Option<Range> {
        let start = (location.line, location.column);
        let end = (location.end_line, location.end_column);
        let Some(file) = self.files.get(&location.file) else {
            let line = Position::new(location.line.saturating_sub(1), 0);
            return Some(Range::new(line, line));
        };
        let (follow, lines) = file.now.get_or_init(|| {
            let text = self.text_now(file.analysed);
            (Follow::new(&file.analysed.text, &text), Lines::new(text))
        });
        let offset = |(line, column)| file.analysed.offset(source::Position { line, column });
        let now = follow.range(offset(start) as usize..offset(end) as usize)?;
        let (start, end) = (lines.position(now.start), lines.position(now.end));
        Some(Range::new(start, end))
    }

    pub(super) fn location(&self, location: &analysis::Location) -> Option<Location> {
        let uri = self.workspace.uri(&self.file_of(location))?;
        Some(Location::new(uri, self.range(location)?))
    }

    /// "line 9", with the name of the file if that is not the one being read.
    pub(super) fn line_name(&self, location: &analysis::Location, reading: &Path) -> String {
        let range = self.range(location);
        let line = range.map_or(location.line, |range| range.start.line + 1);
        match self.file_of(location) {
            file if file == reading => format!("line {line}"),
            file => format!("{} line {line}", super::features::wording::name(&file)),
        }
    }

    /// All faults: those of the selected diagnosis, then those of the others, best first.
    pub(super) fn blames(&self) -> Vec<Blame<'a>> {
        let diagnoses = self.program.diagnoses().iter().enumerate();
        let mut blames: Vec<_> = diagnoses
            .flat_map(|(index, diagnosis)| {
                diagnosis.faults.iter().map(move |fault| Blame {
                    index,
                    diagnosis,
                    fault,
                })
            })
            .collect();
        blames.sort_by_key(|blame| blame.index != self.program.selected);
        blames
    }

    /// The unproved places with their indices, best first.
    pub(super) fn suspects(&self) -> Vec<(usize, &'a RankedPlace)> {
        let candidates = self.program.candidates().into_iter();
        candidates
            .filter_map(|(index, candidate)| match candidate {
                Candidate::Suspect(place) => Some((index, place)),
                Candidate::Diagnosis(_) => None,
            })
            .collect()
    }

    /// The suspect that touches a range, with its own; the selected one if there are several.
    pub(super) fn suspect_at(
        &self,
        file: &Path,
        at: Range,
    ) -> Option<(usize, &'a RankedPlace, Range)> {
        let suspects = self.suspects().into_iter();
        suspects
            .filter(|(_, place)| self.file_of(&place.location) == file)
            .filter_map(|(index, place)| Some((index, place, self.range(&place.location)?)))
            .filter(|(.., range)| range.start <= at.end && at.start <= range.end)
            .min_by_key(|(index, ..)| *index != self.program.selected)
    }

    /// The best place for one failing test, with its reason and whether it is proved. Of several
    /// faults that must change together, that is one which this test needs.
    pub(super) fn likeliest_for(
        &self,
        test: Test,
    ) -> Option<(&'a analysis::Location, &'a str, bool)> {
        match self.program.candidates().first()?.1 {
            Candidate::Suspect(place) => Some((&place.location, &place.reason, false)),
            Candidate::Diagnosis(Diagnosis { faults, .. }) => {
                let names = [test.name, &test.run.name];
                let is_needed =
                    |it: &&Fault| it.witness.iter().any(|it| names.contains(&&*it.test));
                let fault = faults.iter().find(is_needed).or(faults.first())?;
                Some((&fault.location, &fault.message, true))
            }
        }
    }

    /// Where to go for a candidate: its most telling place whose text is unchanged.
    pub(super) fn start_of(&self, candidate: Candidate) -> Option<Location> {
        match candidate {
            Candidate::Suspect(place) => self.location(&place.location),
            Candidate::Diagnosis(diagnosis) => diagnosis.faults.iter().find_map(|fault| {
                let parts = fault.refined.iter().flatten().map(|part| &part.location);
                parts
                    .chain([&fault.location])
                    .find_map(|it| self.location(it))
            }),
        }
    }

    /// Those of [`Self::blames`] that touch a range, each with its own.
    pub(super) fn blames_at(&self, file: &Path, at: Range) -> Vec<(Blame<'a>, Range)> {
        let blames = self.blames().into_iter();
        blames
            .filter(|blame| self.workspace.settings.hints || blame.index == self.program.selected)
            .filter_map(|blame| {
                let marks = blame.marks().into_iter().map(|(location, _)| location);
                let places = marks.chain([&blame.fault.location]);
                let mut ranges = places
                    .filter(|place| self.file_of(place) == file)
                    .filter_map(|place| self.range(place));
                let touched = ranges.find(|it| it.start <= at.end && at.start <= it.end)?;
                Some((blame, touched))
            })
            .collect()
    }
}
