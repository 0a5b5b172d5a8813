//! Finds the programs that the arguments name, and what looks like one but cannot be checked.

use std::collections::HashSet;
use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use faultline_diagnose::analysis::{Options, Session};
use faultline_diagnose::source::normalize;

use super::submissions::{self, Submission};

const CPP_EXTENSIONS: [&str; 4] = ["cpp", "cc", "cxx", "c++"];

pub(super) struct Program {
    pub path: PathBuf,
    /// The folder that it was found in. Then it is no error that it has no tests.
    pub found_in: Option<PathBuf>,
    /// Present if it is one of a class.
    pub submission: Option<Submission>,
}

impl Program {
    pub(super) fn alone(path: &Path) -> Self {
        Self {
            path: meant_program(path),
            found_in: None,
            submission: None,
        }
    }

    pub(super) fn session(&self) -> Session {
        match &self.found_in {
            Some(folder) => Session::found_in(folder, &self.path),
            None => Session::new(&self.path),
        }
    }
}

#[derive(Default)]
pub(super) struct Found {
    /// In the order of the arguments, each folder sorted by name, and no file twice.
    pub programs: Vec<Program>,
    /// Each with the reason: a student whose work is missing from the reports must be noticed.
    pub passed_over: Vec<(PathBuf, String)>,
}

/// A sidecar stands for its C file.
pub(super) fn meant_program(path: &Path) -> PathBuf {
    faultline_suite::program_path(path).unwrap_or_else(|| path.to_owned())
}

/// Windows keeps whatever case a name was typed in.
pub(super) fn is_c_file(path: &Path) -> bool {
    has_extension(path, &["c"])
}

fn has_extension(path: &Path, wanted: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    wanted.iter().any(|it| extension.eq_ignore_ascii_case(it))
}

pub(super) fn programs(paths: &[PathBuf], options: &Options) -> Found {
    let mut found = Found::default();
    for path in paths {
        let found_in = path.is_dir().then_some(path);
        let files = match found_in.is_some() {
            true => Search::new(path, options).run(path, &mut found.passed_over),
            false => vec![meant_program(path)],
        };
        let programs = files.into_iter().map(|path| Program {
            path,
            found_in: found_in.cloned(),
            submission: None,
        });
        found.programs.extend(programs);
    }
    let mut seen = HashSet::new();
    (found.programs).retain(|program| seen.insert(normalize(&program.path)));
    if options.tests.is_some() {
        submissions::divide(&mut found.programs, &mut found.passed_over, options);
    }
    found.passed_over.sort();
    found.passed_over.dedup();
    found
}

enum Kind {
    Folder,
    Program,
    Other,
}

struct Search {
    /// A link may lead anywhere under these: the folder that is searched, and the project.
    bounds: Vec<PathBuf>,
    /// The tests were named, so every source file is someone's submission.
    is_class: bool,
}

impl Search {
    fn new(top: &Path, options: &Options) -> Self {
        let bounds = [top].into_iter().chain(options.root.as_deref());
        Self {
            bounds: bounds.flat_map(Path::canonicalize).collect(),
            is_class: options.tests.is_some(),
        }
    }

    fn run(&self, top: &Path, passed_over: &mut Vec<(PathBuf, String)>) -> Vec<PathBuf> {
        let (mut files, mut folders) = (Vec::new(), vec![top.to_owned()]);
        while let Some(folder) = folders.pop() {
            let entries = fs::read_dir(&folder).and_then(Iterator::collect);
            let entries: Vec<DirEntry> = entries.unwrap_or_else(|error| {
                passed_over.push((folder, error.to_string()));
                Vec::new()
            });
            for entry in entries {
                match self.kind(&entry) {
                    Ok(Kind::Folder) => folders.push(entry.path()),
                    Ok(Kind::Program) => files.push(entry.path()),
                    Ok(Kind::Other) => {}
                    Err(error) => passed_over.push((entry.path(), error.to_string())),
                }
            }
        }
        files.sort();
        files
    }

    /// The error is why the entry is passed over.
    fn kind(&self, entry: &DirEntry) -> io::Result<Kind> {
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            return Ok(Kind::Other);
        }
        let (path, file_type) = (entry.path(), entry.file_type()?);
        let is_link = file_type.is_symlink();
        let reason = match is_c_file(&path) {
            _ if file_type.is_dir() => return Ok(Kind::Folder),
            // An error would quote the lines of whatever file the link leads to.
            true if is_link && self.leads_out(&path) => "it links to a file outside the project",
            true => return Ok(Kind::Program),
            false if !self.is_class => return Ok(Kind::Other),
            false if is_link && path.is_dir() => "links to folders are not followed",
            false if has_extension(&path, &CPP_EXTENSIONS) => "it is C++, and faultline reads C",
            false => return Ok(Kind::Other),
        };
        Err(io::Error::other(reason))
    }

    fn leads_out(&self, link: &Path) -> bool {
        let is_inside = |target: &Path| self.bounds.iter().any(|it| target.starts_with(it));
        link.canonicalize().is_ok_and(|target| !is_inside(&target))
    }
}
