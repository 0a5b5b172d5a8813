//! Finds the files that a suite reads, and the folder that it expects to be run in.
//!
//! Both follow from the strings in its code: `"inputs/a.json"` names a file, and `"inputs/"` or
//! `"inputs/%s"` a folder, from which the program may read anything.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::build::CMAKE_LISTS;
use super::conventions::{self, is_among};
use super::link::Program;
use super::survey::{Name, unquoted};
use super::tree::Tree;
use crate::reader::{Reader, folder_of};

const FILE_FUNCTIONS: &str = "fopen freopen open stat access opendir";
/// The endings of the files beside a suite that it gets without naming them.
const DATA: &str = "txt json csv tsv dat data bin xml ini cfg conf yaml in out expected golden";
/// The endings of the files that it only gets if it names them, and not just their folder.
const CODE: &str = "c h cc cpp o a so d exe gcda gcno";
const MAX_TOTAL_BYTES: usize = 32 << 20;
/// After this many files that were read in vain, no more are.
const MAX_LEFT_OUT: usize = 8;
/// Each test has its own copy.
const MAX_BYTES_OF_ALL_TESTS: usize = 512 << 20;

/// What a sidecar says. The paths are those that the user would type.
#[derive(Default)]
pub(crate) struct DataSettings {
    pub directory: Option<PathBuf>,
    /// Files and folders.
    pub paths: Option<Vec<PathBuf>>,
}

/// Gives every test the data that the sidecar names. Without that, a suite gets what its strings
/// name, and so does any program whose working folder is known. A test's own files win.
pub(super) fn give_to_tests(reader: &mut Reader, tree: &Tree, main: &Path, is_suite: bool) {
    let directory = (reader.data.directory.as_ref()).and_then(|it| tree.locate_shown(it));
    let data = match &reader.data.paths {
        Some(paths) => Data::listed(tree, directory.unwrap_or(folder_of(main).into()), paths),
        None if is_suite || directory.is_some() => {
            let program = Program::of_plan(tree, main, &reader.suite);
            Data::of(tree, &program, directory.as_deref(), is_suite)
        }
        None => return,
    };
    let room = MAX_TOTAL_BYTES.min(MAX_BYTES_OF_ALL_TESTS / reader.suite.tests.len().max(1));
    let (contents, left_out) = data.contents(tree, room);
    if let Some(path) = left_out {
        reader.note(format!(
            "the tests cannot read `{}`, as their data files may have {} KiB in all; name fewer with `data` in the sidecar",
            tree.shown(path).display(),
            room >> 10,
        ));
    }
    for test in &mut reader.suite.tests {
        let own = std::mem::replace(&mut test.scenario.files, contents.clone());
        test.scenario.files.extend(own);
    }
}

#[derive(Default)]
pub(crate) struct Data {
    /// The working folder.
    pub directory: PathBuf,
    pub files: BTreeSet<PathBuf>,
    /// The folders that the program names, and may also write to.
    pub folders: BTreeSet<PathBuf>,
}

impl Data {
    /// Without a `directory`, that is the one from which the strings name the most files.
    pub(crate) fn of(
        tree: &Tree,
        program: &Program,
        directory: Option<&Path>,
        is_suite: bool,
    ) -> Self {
        let beside = program.folder();
        let opens = |name| program.units.iter().any(|it| it.uses.contains(name));
        if !FILE_FUNCTIONS.split(' ').any(opens) {
            return Self::named(tree, beside, &BTreeSet::new());
        }
        let literals = literals(tree, program, is_suite);
        let choices = directory.map_or_else(|| beside.ancestors().collect(), |it| vec![it]);
        let choices = choices
            .into_iter()
            .map(|it| Self::named(tree, it, &literals));
        let best = choices.min_by_key(|it| Reverse((it.files.len(), it.folders.len())));
        let mut data = best.unwrap_or_default();
        let mut more = Vec::from_iter(data.folders.iter().flat_map(|it| tree.walk(it, &|_| true)));
        if is_suite {
            // A name that is put together at run time, such as `case3.txt`, shows in no string.
            let nearby = tree.walk(beside, &|_| false).into_iter();
            more.extend(nearby.filter(|it| ending(it).is_some_and(|it| is_among(it, DATA))));
        }
        more.retain(|it| {
            !it.ends_with(CMAKE_LISTS) && !ending(it).is_some_and(|it| is_among(it, CODE))
        });
        data.files.extend(more);
        data
    }

    /// What the strings name if the program runs in `directory`.
    fn named(tree: &Tree, directory: &Path, literals: &BTreeSet<Name>) -> Self {
        let mut data = Self {
            directory: directory.to_owned(),
            ..Self::default()
        };
        // Most strings name no file, and an editor would watch for each that was asked about.
        let entries = BTreeSet::from_iter(tree.list(directory).into_iter().map(|it| it.path));
        let may_exist = |path: &Path| {
            !path.starts_with(directory)
                || path.starts_with("..")
                || path.ancestors().any(|it| entries.contains(it))
        };
        for literal in literals {
            let fixed = literal.split('%').next().unwrap_or_default();
            let folder = fixed.rsplit_once('/').map(|(folder, _)| folder);
            let names = std::iter::once(&**literal).chain(folder);
            let mut paths = names.map(|name| tree.locate(directory, name));
            let is_new = |path: &PathBuf| !directory.starts_with(path) && !path.ends_with("..");
            match paths.find(|path| is_new(path) && may_exist(path) && tree.exists(path)) {
                Some(path) if tree.is_file(&path) => data.files.insert(path),
                Some(path) => data.folders.insert(path),
                None => false,
            };
        }
        data
    }

    fn listed(tree: &Tree, directory: PathBuf, paths: &[PathBuf]) -> Self {
        let paths = paths.iter().filter_map(|path| tree.locate_shown(path));
        let (mut files, folders): (BTreeSet<_>, BTreeSet<_>) =
            paths.partition(|it| tree.is_file(it));
        files.extend((folders.iter()).flat_map(|folder| tree.walk(folder, &|_| true)));
        Self {
            directory,
            files,
            folders,
        }
    }

    /// The folders, and the files that lie in none of them.
    pub(crate) fn outermost(&self) -> Vec<PathBuf> {
        let is_inner = |path: &Path| path.ancestors().skip(1).any(|it| self.folders.contains(it));
        let all = self.folders.iter().chain(&self.files);
        all.filter(|path| !is_inner(path)).cloned().collect()
    }

    /// By their paths from the working folder, where a folder's ends in `/`. With them comes the
    /// first file that there was no room for.
    fn contents(&self, tree: &Tree, mut room: usize) -> (BTreeMap<String, Vec<u8>>, Option<&Path>) {
        let name = |path: &Path| tree.seen_from(&self.directory, path);
        let folders = self.folders.iter().map(|it| (name(it) + "/", Vec::new()));
        let mut contents = BTreeMap::from_iter(folders);
        let mut left_out = Vec::new();
        for path in &self.files {
            match tree.read(path) {
                Some(bytes) if bytes.len() <= room => {
                    room -= bytes.len();
                    contents.insert(name(path), bytes);
                }
                Some(_) if left_out.len() == MAX_LEFT_OUT => break,
                Some(_) => left_out.push(path.as_path()),
                None => {}
            }
        }
        (contents, left_out.first().copied())
    }
}

fn ending(path: &Path) -> Option<&str> {
    path.extension()?.to_str()
}

/// The relative paths that the code and the build's macros may hold; of a suite, the test code.
fn literals(tree: &Tree, program: &Program, is_suite: bool) -> BTreeSet<Name> {
    let is_test_code = |path: &&Path| {
        let is_test = conventions::is_in_test_folder(path) || conventions::is_named_as_test(path);
        !is_suite || *path == program.main() || is_test && !conventions::is_vendored(path)
    };
    let files = program.files().filter(is_test_code);
    let in_code = files.flat_map(|path| tree.survey(path).literals.clone());
    let values = (program.flags.define.iter()).filter_map(|it| unquoted(it.split_once('=')?.1));
    let all = in_code.chain(values.map(Name::from));
    all.filter(|it| !it.starts_with('/')).collect()
}
