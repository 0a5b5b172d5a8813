//! What all test formats share while a suite is read: guarded file access, and the result so far.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use faultline_ir::source::{Entry, Files, Problem, SourceFile, decode};
use faultline_ir::{FileId, Span};

use crate::project::DataSettings;
use crate::{
    Comparison, LoadedPlan, Mode, PlannedTest, Specification, TestPlan, Tolerance, formats, nearby,
    sidecar_path,
};

const MAX_TOTAL_BYTES: usize = 512 << 20;
const MAX_FOLDERS: usize = 10_000;
const MAX_MESSAGES: usize = 20;

/// The comparison keys of a sidecar. Those that it sets overrule an imported format's own way.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overrides {
    pub mode: Option<Mode>,
    pub ignore_case: Option<bool>,
    pub tolerance: Option<Tolerance>,
}

impl Overrides {
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            mode: self.mode.or(other.mode),
            ignore_case: self.ignore_case.or(other.ignore_case),
            tolerance: self.tolerance.or(other.tolerance),
        }
    }

    pub(crate) fn apply(self, own: Comparison) -> Comparison {
        Comparison {
            mode: self.mode.unwrap_or(own.mode),
            ignore_case: self.ignore_case.unwrap_or(own.ignore_case),
            tolerance: self.tolerance.or(own.tolerance),
        }
    }
}

pub(crate) struct Reader<'a> {
    pub files: &'a dyn Files,
    pub program: &'a Path,
    pub root: Option<&'a Path>,
    pub suite: TestPlan,
    pub overrides: Overrides,
    /// How many sidecars are being read, one importing the next.
    pub depth: usize,
    pub cache: formats::Cache,
    pub data: DataSettings,
    /// While this is set, folders seem to hold only the files that have it in their path.
    pub only_files_with: Option<Cow<'a, str>>,
    pub loaded: LoadedPlan,
    /// Nothing outside these is read. Links are resolved.
    allowed: Vec<PathBuf>,
    /// The files that are part of the suite already, with links resolved.
    taken: HashSet<PathBuf>,
    bytes_read: usize,
    folders_listed: usize,
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

pub(crate) fn name_of(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

pub(crate) fn stem_of(path: &Path) -> Cow<'_, str> {
    path.file_stem().unwrap_or_default().to_string_lossy()
}

/// Hidden ones are an editor's, as `.#sum.c` is, or a Mac's `._sum.c`.
pub(crate) fn is_visible_c_file(entry: &Entry) -> bool {
    let name = name_of(&entry.path);
    !entry.is_folder && name.ends_with(".c") && !name.starts_with('.')
}

/// A path for a message.
pub(crate) fn quoted(path: &Path) -> String {
    match path.as_os_str().is_empty() {
        true => "this folder".into(),
        false => format!("`{}`", path.display()),
    }
}

/// Programs see LF, however the test file was saved.
pub(crate) fn with_lf(text: &str) -> Vec<u8> {
    text.replace("\r\n", "\n").into_bytes()
}

impl<'a> Reader<'a> {
    pub(crate) fn new(files: &'a dyn Files, program: &'a Path, root: Option<&'a Path>) -> Self {
        let allowed = std::iter::once(folder_of(program)).chain(root);
        Self {
            files,
            program,
            root,
            suite: TestPlan::default(),
            overrides: Overrides::default(),
            depth: 0,
            cache: formats::Cache::default(),
            data: DataSettings::default(),
            only_files_with: None,
            loaded: LoadedPlan {
                program: program.to_owned(),
                ..LoadedPlan::default()
            },
            allowed: allowed.filter_map(|path| files.resolve(path)).collect(),
            taken: HashSet::new(),
            bytes_read: 0,
            folders_listed: 0,
        }
    }

    pub(crate) fn allow(&mut self, path: &Path) {
        self.allowed.extend(self.files.resolve(path));
    }

    pub(crate) fn error(&mut self, span: Option<Span>, message: String) {
        let problem = Problem { span, message };
        if self.loaded.errors.len() < MAX_MESSAGES && !self.loaded.errors.contains(&problem) {
            self.loaded.errors.push(problem);
        }
    }

    pub(crate) fn note(&mut self, note: String) {
        if self.loaded.notes.len() < MAX_MESSAGES && !self.loaded.notes.contains(&note) {
            self.loaded.notes.push(note);
        }
    }

    pub(crate) fn note_on_failure(&mut self, note: String) {
        let notes = &mut self.suite.notes_on_failure;
        if notes.len() < MAX_MESSAGES && !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub(crate) fn add(
        &mut self,
        name: String,
        defined_at: Option<Span>,
        scenario: impl Into<Specification>,
    ) -> &mut PlannedTest {
        self.suite.tests.push_mut(PlannedTest {
            defined_at,
            ..PlannedTest::new(name, scenario.into())
        })
    }

    /// Adds translation units, but none twice, and not the program itself.
    pub(crate) fn add_sources(&mut self, paths: Vec<PathBuf>) {
        for path in paths {
            if !self.is_program(&path) && self.take(&path) {
                self.suite.sources.push(path);
            }
        }
    }

    pub(crate) fn is_program(&self, path: &Path) -> bool {
        path.file_name() == self.program.file_name()
            && self.files.resolve(path) == self.files.resolve(self.program)
    }

    /// Grows whenever something is found, be it a test or an error.
    pub(crate) fn findings(&self) -> usize {
        self.suite.tests.len() + self.loaded.errors.len()
    }

    pub(crate) fn is_empty_handed(&self) -> bool {
        self.findings() == 0
    }

    pub(crate) fn exists(&self, path: &Path) -> bool {
        self.files.resolve(path).is_some()
    }

    pub(crate) fn list(&mut self, folder: &Path) -> Vec<Entry> {
        self.folders_listed += 1;
        if self.folders_listed > MAX_FOLDERS {
            self.error(
                None,
                format!("gave up looking for tests after {MAX_FOLDERS} folders"),
            );
            return Vec::new();
        }
        let is_wanted = |entry: &&Entry| match &self.only_files_with {
            Some(part) => entry.is_folder || entry.path.to_string_lossy().contains(&**part),
            None => true,
        };
        let entries = self.files.listing(folder);
        entries.iter().filter(is_wanted).cloned().collect()
    }

    pub(crate) fn c_files_in(&mut self, folder: &Path) -> Vec<PathBuf> {
        let files = self.list(folder).into_iter().filter(is_visible_c_file);
        files.map(|entry| entry.path).collect()
    }

    /// Whether this file is new to the suite; from now on it is not.
    pub(crate) fn take(&mut self, path: &Path) -> bool {
        let real = self.files.resolve(path);
        self.taken.insert(real.unwrap_or_else(|| path.to_owned()))
    }

    /// A missing file is judged by its nearest folder, so that the answer does not tell what
    /// exists elsewhere on the machine.
    pub(crate) fn is_allowed(&self, path: &Path) -> bool {
        let real = path.ancestors().find_map(|path| self.files.resolve(path));
        real.is_some_and(|real| self.allowed.iter().any(|folder| real.starts_with(folder)))
    }

    /// As [`Self::is_allowed`], with an error at the place that names the path.
    pub(crate) fn admit(&mut self, path: &Path, named_at: Option<Span>) -> bool {
        let is_allowed = self.is_allowed(path);
        if !is_allowed {
            let message = format!(
                "{} is outside the project; run faultline from a folder that holds it",
                quoted(path)
            );
            self.error(named_at, message);
        }
        is_allowed
    }

    pub(crate) fn bytes(&mut self, path: &Path, named_at: Option<Span>) -> Option<Vec<u8>> {
        if self.bytes_read > MAX_TOTAL_BYTES {
            self.error(
                None,
                format!("the tests are over {} MiB in all", MAX_TOTAL_BYTES >> 20),
            );
            return None;
        }
        if !self.admit(path, named_at) {
            return None;
        }
        let message = match self.files.read(path) {
            Ok(bytes) => {
                self.bytes_read += bytes.len();
                if is_of_mixed_encoding(&bytes) {
                    self.note(format!(
                        "{} is only partly UTF-8 and was read as Windows-1252; save it as UTF-8",
                        quoted(path)
                    ));
                }
                return Some(bytes);
            }
            Err(error) if error.kind() == ErrorKind::NotFound => missing(path),
            Err(error) => format!("cannot read {}: {error}", quoted(path)),
        };
        self.error(named_at, message);
        None
    }

    /// What a program reads or prints: text as UTF-8 with LF, binary data as it is.
    pub(crate) fn data(&mut self, path: &Path, named_at: Option<Span>) -> Option<Vec<u8>> {
        let bytes = self.bytes(path, named_at)?;
        let text = decode(&bytes);
        Some(match text.contains('\n') {
            _ if text.contains('\0') => bytes,
            true => with_lf(&text),
            false => text.replace('\r', "\n").into_bytes(),
        })
    }

    /// Reads a file that spans can name.
    pub(crate) fn source(
        &mut self,
        path: &Path,
        named_at: Option<Span>,
    ) -> Option<(FileId, SourceFile)> {
        let source = SourceFile::new(path, decode(&self.bytes(path, named_at)?));
        Some((self.loaded.sources.files.push(source.clone()), source))
    }

    /// A span that stands for a whole file of data, without keeping its text.
    pub(crate) fn start_of(&mut self, path: &Path) -> Span {
        Span {
            file: self.loaded.sources.files.push(SourceFile::new(path, "")),
            start: 0,
            end: 0,
        }
    }

    pub(crate) fn finish(mut self, chosen: Option<&Path>) -> LoadedPlan {
        self.suite.comparison = self.overrides.apply(Comparison::default());
        if self.is_empty_handed() && self.suite.helpers.generator.is_none() {
            self.loaded.plan_without_tests = chosen.is_none().then(|| self.suite.clone());
            self.explain_emptiness(chosen);
        }
        self.into_plan()
    }

    /// As [`Self::finish`], but it is no error that there are no tests.
    pub(crate) fn into_plan(mut self) -> LoadedPlan {
        make_names_unique(&mut self.suite.tests);
        self.loaded.plan = self.loaded.errors.is_empty().then_some(self.suite);
        self.loaded
    }

    fn explain_emptiness(&mut self, chosen: Option<&Path>) {
        let program = quoted(self.program);
        let sidecar = self.loaded.sources.find(&sidecar_path(self.program));
        let span = sidecar.map(|file| Span {
            file,
            start: 0,
            end: 0,
        });
        self.loaded.untested = chosen.is_none() && sidecar.is_none();
        let message = match chosen {
            Some(path) => format!("found no tests for {program} in {}", quoted(path)),
            None if sidecar.is_some() => "this file has no tests; add a `[[test]]`".into(),
            None => match &nearby::hints(self)[..] {
                [] => format!(
                    "found no tests for {program}; write some with `faultline init`, or name them with `--tests`"
                ),
                hints => format!(
                    "found no tests for {program}. Nearby, {}",
                    hints.join(". Also, ")
                ),
            },
        };
        self.error(span, message);
    }
}

/// Text in Windows-1252 hardly ever has a valid UTF-8 sequence by chance.
fn is_of_mixed_encoding(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_err()
        && !bytes.contains(&0)
        && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

pub(crate) fn missing(path: &Path) -> String {
    format!("{} does not exist", quoted(path))
}

/// The second test of a name gets its number in the suite added.
fn make_names_unique(tests: &mut [PlannedTest]) {
    let mut names = HashSet::with_capacity(tests.len());
    for (index, test) in tests.iter_mut().enumerate() {
        while !names.insert(test.name.clone()) {
            test.name += &format!(" ({})", index + 1);
        }
    }
}
