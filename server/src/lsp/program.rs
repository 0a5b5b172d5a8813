//! One C file with its tests: the latest report, and the run that is due or under way.
//!
//! A library's source or header has one too, whose report is about all its test programs. If
//! another program already has that report, the file becomes its guest and counts as untested.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use faultline_diagnose::analysis::{Cancel, Diagnosis, Location, Report, Session};
use faultline_diagnose::source::normalize;
use faultline_suite::sidecar_path;

use super::files::Seen;
use super::membership::{code_file_of, is_header};
use crate::ranking::{self, Candidate};

/// A run that is over sooner shows no progress, which would only flicker.
pub(super) const SLOW: Duration = Duration::from_millis(300);

pub(super) struct Program {
    pub path: PathBuf,
    /// The open files that it stands for, even if no run has got as far as reading them.
    pub guests: HashSet<PathBuf>,
    /// Lent to the worker during a job.
    pub session: Option<Session>,
    pub seen: Arc<Seen>,
    /// It stays, and follows the text, until a newer run has something to show.
    pub report: Option<Arc<Report>>,
    /// The files that the report stems from.
    reported_files: HashSet<PathBuf>,
    /// The index of the candidate that the squiggles show.
    pub selected: usize,
    /// When the user last chose a candidate.
    pub picked_at: Option<Instant>,
    /// When a check is to start.
    pub due: Option<Instant>,
    /// The places of a diagnosis to refine; its index can still change while a check goes on.
    pub to_refine: Option<Vec<Location>>,
    /// Stops the job that a worker has.
    pub job: Option<Cancel>,
    pub activity: Option<Activity>,
    /// The report stems from files that have changed since.
    pub outdated: bool,
    pub cancelled: bool,
    /// None of its files is open, so it has given up its session and keeps only its results.
    pub is_asleep: bool,
    /// The latest run did not find the C file on the disk.
    pub is_deleted: bool,
    /// It has a `main`, and no tests.
    pub lacks_tests: bool,
    pub unsent: Unsent,
}

/// What the program is busy with.
pub(super) struct Activity {
    pub since: Instant,
    pub text: String,
}

/// What the client has yet to be told.
#[derive(Default)]
pub(super) struct Unsent {
    pub diagnostics: bool,
    /// The status and the lenses.
    pub status: bool,
}

impl Program {
    pub(super) fn new(path: PathBuf) -> Self {
        let mut program = Self {
            guests: HashSet::new(),
            session: Some(Session::new(&path)),
            path,
            seen: Arc::default(),
            report: None,
            reported_files: HashSet::new(),
            selected: 0,
            picked_at: None,
            due: None,
            to_refine: None,
            job: None,
            activity: None,
            outdated: false,
            cancelled: false,
            unsent: Unsent::default(),
            is_asleep: false,
            is_deleted: false,
            lacks_tests: false,
        };
        program.check_after(Duration::ZERO);
        program
    }

    pub(super) fn has_part(&self, file: &Path) -> bool {
        file == self.path
            || self.reported_files.contains(file)
            || self.guests.contains(file)
            || self.is_sidecar(file)
    }

    pub(super) fn is_sidecar(&self, file: &Path) -> bool {
        !is_header(&self.path) && file == sidecar_path(&self.path)
    }

    /// Whether a change to the file can change the result.
    pub(super) fn depends_on(&self, file: &Path) -> bool {
        self.has_part(file) || self.seen.has_read(file)
    }

    pub(super) fn is_untested(&self) -> bool {
        self.report.as_ref().is_some_and(|report| report.untested)
    }

    pub(super) fn is_library(&self) -> bool {
        self.report
            .as_ref()
            .is_some_and(|report| !report.programs.is_empty())
    }

    pub(super) fn diagnoses(&self) -> &[Diagnosis] {
        self.report.as_ref().map_or(&[], |report| &report.diagnoses)
    }

    /// Each with its index, best first.
    pub(super) fn candidates(&self) -> Vec<(usize, Candidate<'_>)> {
        self.report
            .as_deref()
            .map(ranking::candidates)
            .unwrap_or_default()
    }

    /// Where the candidate with this index stands among them all, from 0.
    pub(super) fn rank_of(&self, index: usize) -> Option<usize> {
        self.candidates().iter().position(|(it, _)| *it == index)
    }

    /// The activity, once it has lasted long enough to be shown.
    pub(super) fn slow_activity(&self) -> Option<&str> {
        let activity = self.activity.as_ref()?;
        (activity.since.elapsed() >= SLOW).then_some(&activity.text)
    }

    /// Drops what is under way, and asks for a new check.
    pub(super) fn check_after(&mut self, delay: Duration) {
        self.stop();
        let since = Instant::now() + delay;
        let text = "running the tests".into();
        (self.due, self.activity) = (Some(since), Some(Activity { since, text }));
        (self.outdated, self.cancelled, self.is_asleep) = (true, false, false);
    }

    pub(super) fn sleep(&mut self) {
        (self.session, self.is_asleep) = (None, true);
    }

    pub(super) fn wake(&mut self) {
        if self.is_asleep {
            self.check_after(Duration::ZERO);
        }
    }

    pub(super) fn refine(&mut self, index: usize) {
        if self.cancelled || self.is_asleep {
            // A session can only refine what a whole check has found.
            self.check_after(Duration::ZERO);
        }
        self.to_refine = self.diagnoses().get(index).map(places);
        if self.to_refine.is_some() {
            self.pick(index);
            self.activity.get_or_insert_with(|| Activity {
                since: Instant::now(),
                text: "refining".into(),
            });
        }
    }

    /// Stops at the user's wish. What this run has proved so far stays.
    pub(super) fn cancel(&mut self) {
        if self.activity.is_some() {
            self.stop();
            self.cancelled = true;
            self.report = self.report.take().filter(|_| !self.outdated);
            self.touch();
        }
    }

    fn stop(&mut self) {
        if let Some(job) = &self.job {
            job.cancel();
        }
        (self.due, self.to_refine, self.activity) = (None, None, None);
        self.unsent.status = true;
    }

    /// Selects a candidate at the user's wish.
    pub(super) fn pick(&mut self, index: usize) {
        (self.selected, self.picked_at) = (index, Some(Instant::now()));
        self.touch();
    }

    /// Takes a newer report. A candidate that the user picked stays picked, if it is still there.
    pub(super) fn show(&mut self, report: Arc<Report>) {
        let (old, new) = (self.candidates(), ranking::candidates(&report));
        let code = |list: &[(usize, Candidate)]| -> Vec<String> {
            let texts = list.iter().flat_map(|(_, it)| it.code());
            texts.map(String::from).collect()
        };
        let kept = match self.rank_of(self.selected).filter(|&rank| rank > 0) {
            Some(rank) if old.len() == new.len() && code(&old) == code(&new) => new.get(rank),
            Some(rank) => new
                .iter()
                .find(|(_, it)| it.locations() == old[rank].1.locations()),
            None => None,
        };
        self.selected = kept.or(new.first()).map_or(0, |(index, _)| *index);
        let sources = report.sources.iter().map(|it| normalize(&it.path));
        // Code and sidecars may have been read only in a search through the project.
        let is_data = |file: &PathBuf| !report.untested && code_file_of(file).is_none();
        let data = self.seen.read_files().into_iter().filter(is_data);
        self.reported_files = sources.chain(data).collect();
        (self.report, self.outdated) = (Some(report), false);
        self.touch();
    }

    /// Such a report on a library may lack some test programs, whose files still belong to it.
    pub(super) fn show_early(&mut self, report: Arc<Report>) {
        let before = std::mem::take(&mut self.reported_files);
        self.show(report);
        self.reported_files.extend(before);
    }

    pub(super) fn touch(&mut self) {
        self.unsent = Unsent {
            diagnostics: true,
            status: true,
        };
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.stop();
    }
}

fn places(diagnosis: &Diagnosis) -> Vec<Location> {
    let locations = Candidate::Diagnosis(diagnosis).locations();
    locations.into_iter().cloned().collect()
}

pub(super) fn index_of(diagnoses: &[Diagnosis], wanted: &[Location]) -> Option<usize> {
    diagnoses.iter().position(|other| places(other) == wanted)
}
