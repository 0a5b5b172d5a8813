//! Frameworks that are installed libraries have small versions of their own here, written in C.
//!
//! Those are ordinary files in a folder that is not on the disk, which `#include` searches last.

use std::io;
use std::path::{Path, PathBuf};

use faultline_ir::source::{Entry, Files};

use super::{ALL, Framework, PLAIN};

pub(in crate::test_code) const FOLDER: &str = "<built-in>";
pub(super) const RUNNER: &str = "runner.c";
pub(super) const SHARED_UNIT: &str = "suite.c";

/// A path in [`FOLDER`], and its text.
pub(super) type File = (&'static str, fn() -> String);

const SHARED: &[File] = &[
    ("suite.h", || include_str!("built_in/suite.h").into()),
    (SHARED_UNIT, || include_str!("built_in/suite.c").into()),
];

/// What all of them have in common. Each lists its header first, and its C file second.
pub(super) const BUILT_IN: Framework = Framework {
    failing: &["__suite_fail"],
    ignoring: &["__suite_skip"],
    ..PLAIN
};

/// The user's files, and the built-in ones.
pub(in crate::test_code) struct WithBuiltIns<'a> {
    pub files: &'a dyn Files,
    /// A `main` for tests that have none.
    pub runner: Option<String>,
}

pub fn is_built_in(path: &Path) -> bool {
    path.starts_with(FOLDER)
}

pub(super) fn path_of(name: &str) -> PathBuf {
    Path::new(FOLDER).join(name)
}

fn find(name: &Path) -> Option<&'static File> {
    let mut files = ALL.iter().flat_map(|it| it.files).chain(SHARED);
    files.find(|file| Path::new(file.0) == name)
}

impl Files for WithBuiltIns<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Ok(name) = path.strip_prefix(FOLDER) else {
            return self.files.read(path);
        };
        let runner = || self.runner.clone().filter(|_| name == Path::new(RUNNER));
        let text = find(name).map(|file| file.1()).or_else(runner);
        text.map(String::into_bytes)
            .ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        self.files.list(folder)
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        match path.strip_prefix(FOLDER) {
            Ok(name) => {
                (name.as_os_str().is_empty() || find(name).is_some()).then(|| path.to_owned())
            }
            Err(_) => self.files.resolve(path),
        }
    }
}

/// The endings of the names of comparing macros, as Check has them, each with its operator.
pub(super) const ORDERS: [(&str, &str); 6] = [
    ("eq", "=="),
    ("ne", "!="),
    ("lt", "<"),
    ("le", "<="),
    ("gt", ">"),
    ("ge", ">="),
];
