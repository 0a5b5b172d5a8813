//! Keeps the reference, the generator and the checker out of the program that is being checked.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_ir::source::{Entry, Files};
use faultline_suite::{HelperPaths, TestPlan};

use crate::analysis::Options;

/// The same files, as if some were not there. A link to a hidden file is hidden too.
pub(crate) struct Hiding<'a> {
    files: &'a dyn Files,
    /// With links resolved. A folder hides all that is in it.
    hidden: Vec<PathBuf>,
}

impl<'a> Hiding<'a> {
    /// A helper stays visible if it is the `program` itself.
    pub(crate) fn new(files: &'a dyn Files, helpers: &HelperPaths, program: &Path) -> Self {
        let hidden = helpers.all().filter_map(|path| files.resolve(path));
        let is_program = |path: &PathBuf| {
            files
                .resolve(program)
                .is_some_and(|it| it.starts_with(path))
        };
        let hidden = hidden.filter(|path| !is_program(path)).collect();
        Self { files, hidden }
    }

    fn hides(&self, path: &Path) -> bool {
        let is_under = |real: PathBuf| self.hidden.iter().any(|it| real.starts_with(it));
        !self.hidden.is_empty() && self.files.resolve(path).is_some_and(is_under)
    }
}

impl Files for Hiding<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.hides(path) {
            true => Err(io::ErrorKind::NotFound.into()),
            false => self.files.read(path),
        }
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        self.listing(folder).to_vec()
    }

    /// A link under another name is listed, but cannot be read.
    fn listing(&self, folder: &Path) -> Arc<[Entry]> {
        let is_hidden = |entry: &Entry| {
            let name = entry.path.file_name();
            self.hidden.iter().any(|it| it.file_name() == name) && self.hides(&entry.path)
        };
        match self.files.listing(folder) {
            entries if !entries.iter().any(is_hidden) => entries,
            entries => entries
                .iter()
                .filter(|it| !is_hidden(it))
                .cloned()
                .collect(),
        }
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        self.files.resolve(path).filter(|_| !self.hides(path))
    }
}

impl Options {
    /// `files` as they are when the tests of `program` are looked for: without the reference and the
    /// generator, which could otherwise claim those tests too.
    pub fn without_helpers<'a>(
        &self,
        files: &'a dyn Files,
        program: &Path,
    ) -> impl Files + use<'a> {
        Hiding::new(files, &self.helpers(), program)
    }
}

/// Lets the options overrule the sidecar, and takes the helpers out of what a pattern such as `*.c`
/// has given to the program. Returns the files that the program may be compiled from.
pub(crate) fn settle_helpers<'a>(
    files: &'a dyn Files,
    plan: &mut TestPlan,
    options: &Options,
    program: &Path,
) -> Hiding<'a> {
    let named_by_sidecar = Hiding::new(files, &plan.helpers, program);
    plan.helpers = options.helpers().or(&plan.helpers);
    let mut visible = Hiding::new(files, &plan.helpers, program);
    visible.hidden.extend(named_by_sidecar.hidden);
    plan.sources.retain(|path| !visible.hides(path));
    let inner = (visible.hidden.iter()).flat_map(|path| files.list(path));
    let paths = (visible.hidden.iter().cloned()).chain(inner.map(|entry| entry.path));
    let code = Vec::from_iter(paths.flat_map(|path| files.read(&path)));
    for test in &mut plan.tests {
        (test.scenario.files).retain(|_, text| text.is_empty() || !code.contains(text));
    }
    visible
}
