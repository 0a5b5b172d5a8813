//! One C file with its tests: the latest report, and the run that is due or under way.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use faultline_diagnose::analysis::{Cancel, Diagnosis, Location, Report, Session};
use faultline_diagnose::source::normalize;
use faultline_suite::sidecar_path;
use tokio::sync::oneshot;

use super::features::status::Status;
use super::files::Seen;

/// A run that is over sooner shows no progress, which would only flicker.
pub const SLOW: Duration = Duration::from_millis(300);

pub struct Program {
    pub path: PathBuf,
    /// Files that belong to it even before a run has read them.
    pub parts: Vec<PathBuf>,
    /// Lent to the worker during a job.
    pub session: Option<Session>,
    pub seen: Arc<Seen>,
    /// It stays, and follows the text, until a newer run has something to show.
    pub report: Option<Arc<Report>>,
    reported_files: HashSet<PathBuf>,
    /// The diagnosis that the squiggles show.
    pub selected: usize,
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
    pub unsent: Unsent,
    /// Requests that are answered once it is idle.
    pub waiters: Vec<oneshot::Sender<Status>>,
}

/// What the program is busy with.
pub struct Activity {
    pub since: Instant,
    pub text: String,
}

/// What the client has yet to be told.
#[derive(Default)]
pub struct Unsent {
    pub diagnostics: bool,
    /// The status and the lenses.
    pub status: bool,
}

impl Program {
    pub fn new(path: PathBuf) -> Self {
        let mut program = Self {
            parts: vec![path.clone(), sidecar_path(&path)],
            session: Some(Session::new(&path)),
            path,
            seen: Arc::default(),
            report: None,
            reported_files: HashSet::new(),
            selected: 0,
            due: None,
            to_refine: None,
            job: None,
            activity: None,
            outdated: false,
            cancelled: false,
            unsent: Unsent::default(),
            waiters: Vec::new(),
        };
        program.check_after(Duration::ZERO);
        program
    }

    pub fn uses(&self, file: &Path) -> bool {
        self.parts.iter().any(|part| part == file)
            || self.reported_files.contains(file)
            || self.seen.has_read(file)
    }

    pub fn is_untested(&self) -> bool {
        self.report.as_ref().is_some_and(|report| report.untested)
    }

    pub fn diagnoses(&self) -> &[Diagnosis] {
        self.report.as_ref().map_or(&[], |report| &report.diagnoses)
    }

    /// The activity, once it has lasted long enough to be shown.
    pub fn slow_activity(&self) -> Option<&str> {
        let activity = self.activity.as_ref()?;
        (activity.since.elapsed() >= SLOW).then_some(&activity.text)
    }

    /// Drops what is under way, and asks for a new check.
    pub fn check_after(&mut self, delay: Duration) {
        self.stop();
        let since = Instant::now() + delay;
        let text = "running the tests".into();
        (self.due, self.activity) = (Some(since), Some(Activity { since, text }));
        (self.outdated, self.cancelled) = (true, false);
    }

    pub fn refine(&mut self, index: usize) {
        if self.cancelled {
            // A session can only refine what a whole check has found.
            self.check_after(Duration::ZERO);
        }
        self.to_refine = self.diagnoses().get(index).map(places);
        if self.to_refine.is_some() {
            self.select(index);
            self.activity.get_or_insert_with(|| Activity {
                since: Instant::now(),
                text: "refining".into(),
            });
        }
    }

    /// Stops at the user's wish. What this run has proved so far stays.
    pub fn cancel(&mut self) {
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

    pub fn select(&mut self, index: usize) {
        self.selected = index;
        self.touch();
    }

    /// Takes a newer report. A diagnosis that the user picked stays picked, if it is still there.
    pub fn show(&mut self, report: Arc<Report>) {
        let (old, new) = (self.diagnoses(), &report.diagnoses[..]);
        let code = |list: &[Diagnosis]| -> Vec<String> {
            let faults = list.iter().flat_map(|diagnosis| &diagnosis.faults);
            faults.map(|fault| fault.text.clone()).collect()
        };
        let selected = match old.get(self.selected).filter(|_| self.selected > 0) {
            Some(_) if old.len() == new.len() && code(old) == code(new) => self.selected,
            Some(picked) => index_of(new, &places(picked)).unwrap_or(0),
            None => 0,
        };
        self.reported_files = report
            .sources
            .iter()
            .map(|it| normalize(&it.path))
            .collect();
        (self.report, self.outdated) = (Some(report), false);
        self.select(selected);
    }

    pub fn touch(&mut self) {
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
    let faults = diagnosis.faults.iter();
    let mut places: Vec<_> = faults.map(|fault| fault.location.clone()).collect();
    places.sort();
    places
}

pub fn index_of(diagnoses: &[Diagnosis], wanted: &[Location]) -> Option<usize> {
    diagnoses.iter().position(|other| places(other) == wanted)
}
