//! Divides the C files of a class into submissions, and keeps each submission from the others' files.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_diagnose::analysis::Options;
use faultline_diagnose::source::{Disk, Entry, Files, read_text};

use super::listings::ListedOnce;
use super::search::Program;

/// All paths in here have their links resolved.
#[derive(Default)]
struct Class {
    /// The folders that were searched for submissions.
    folders: Vec<PathBuf>,
    /// The tests and what they name: no submissions, and open to all.
    teachers: Vec<PathBuf>,
    /// The main file of each submission, in order.
    programs: Vec<PathBuf>,
    disk: ListedOnce,
}

/// What one submission may read: the disk, without what the others have handed in.
#[derive(Clone, Default)]
pub(super) struct Submission {
    class: Arc<Class>,
    main: PathBuf,
    /// The folder that is all its own, if it is more than a file among others.
    folder: Option<PathBuf>,
    /// Its other C files, as they were found.
    pub parts: Vec<PathBuf>,
}

fn real(path: &Path) -> PathBuf {
    Disk.resolve(path).unwrap_or_else(|| path.to_owned())
}

/// Where a file lies, even if it is a link to elsewhere.
fn real_place(path: &Path) -> PathBuf {
    let folder = path.parent().map_or_else(PathBuf::new, real);
    folder.join(path.file_name().unwrap_or_default())
}

fn text(path: &Path) -> String {
    read_text(&Disk, path).unwrap_or_default()
}

fn teachers_files(first: &Path, options: &Options) -> Vec<PathBuf> {
    let (tests, root) = (options.tests.as_deref(), options.root.as_deref());
    // A name that no submission has, so that nothing of theirs is taken for the teacher's.
    let nobody = first.with_file_name(".c");
    let plan = faultline_suite::load_plan(&Disk, &nobody, tests, root).plan;
    let (plan, helpers) = (plan.unwrap_or_default(), options.helpers());
    let named = plan
        .sources
        .iter()
        .chain(&plan.include)
        .map(PathBuf::as_path);
    let named = named.chain(plan.helpers.all()).chain(helpers.all());
    named.chain(tests).map(real).collect()
}

/// The highest folder up to `top` in which `file` is the only one with a `main`.
fn own_folder<'a>(file: &'a Path, top: &Path, mains: &[&Path]) -> Option<&'a Path> {
    let folders = file
        .ancestors()
        .skip(1)
        .take_while(|it| it.starts_with(top));
    let is_alone = |folder: &&Path| mains.iter().filter(|it| it.starts_with(folder)).count() == 1;
    // The searched folder is one submission only if its `main` is not in a folder of its own.
    let is_class = |folder: &Path| folder == top && file.parent() != Some(top);
    folders
        .take_while(|it| is_alone(it) && !is_class(it))
        .last()
}

/// For each of several files that were named one by one, its folder, if no other lies in there.
fn folders_of_named(programs: &[Program]) -> BTreeMap<PathBuf, PathBuf> {
    let places = Vec::from_iter(programs.iter().map(|it| real_place(&it.path)));
    let named = programs
        .iter()
        .zip(&places)
        .filter(|(it, _)| it.found_in.is_none());
    let folders = named.filter_map(|(program, place)| {
        let folder = place.parent()?;
        let inside = places.iter().filter(|it| it.starts_with(folder)).count();
        (inside == 1 && places.len() > 1).then(|| (program.path.clone(), folder.to_owned()))
    });
    folders.collect()
}

/// Leaves only the main file of each submission among `programs`, and gives it its [`Submission`].
pub(super) fn divide(
    programs: &mut Vec<Program>,
    passed_over: &mut Vec<(PathBuf, String)>,
    options: &Options,
) {
    let Some(first) = programs.first() else {
        return;
    };
    let mut folders = Vec::from_iter(programs.iter().filter_map(|it| it.found_in.as_deref()));
    folders.dedup();
    let mut folders = Vec::from_iter(folders.into_iter().map(real));
    let mut teachers = teachers_files(&first.path, options);
    // A sidecar in a folder of its own may import the files beside it.
    let sidecar = options.tests.as_deref().filter(|it| it.is_file()).map(real);
    let beside = sidecar
        .as_deref()
        .and_then(Path::parent)
        .map(Path::to_owned);
    teachers.extend(beside.filter(|it| folders.iter().any(|folder| it.starts_with(folder))));
    let named = programs
        .iter()
        .filter(|it| it.found_in.is_none())
        .map(|it| real(&it.path));
    let handed_in = Vec::from_iter(named.chain(folders.iter().cloned()));
    teachers.retain(|path| !handed_in.iter().any(|it| it.starts_with(path)));
    let is_teachers = |path: &Path| teachers.iter().any(|it| real_place(path).starts_with(it));
    programs.retain(|it| it.found_in.is_none() || !is_teachers(&it.path));

    let of_named = folders_of_named(programs);
    folders.extend(of_named.values().cloned());
    let places = Vec::from_iter(programs.iter().map(|it| real_place(&it.path)));
    programs.retain(|program| {
        let (place, target) = (real_place(&program.path), real(&program.path));
        let is_in_class = folders.iter().any(|it| target.starts_with(it));
        let is_anothers = is_teachers(&target)
            || places.contains(&target)
            || is_in_class && !place.parent().is_some_and(|it| target.starts_with(it));
        let is_borrowed = target != place && is_anothers;
        let reason = || {
            (
                program.path.clone(),
                "it links to another's file".to_owned(),
            )
        };
        passed_over.extend(is_borrowed.then(reason));
        !is_borrowed
    });

    let paths = programs.iter().map(|it| it.path.as_path());
    let mains = Vec::from_iter(paths.filter(|it| faultline_suite::defines_main(&text(it))));
    let mut submissions = BTreeMap::new();
    for program in programs.iter() {
        let (path, top) = (program.path.as_path(), program.found_in.as_deref());
        let own = top.filter(|_| mains.contains(&path));
        let own = own.and_then(|top| own_folder(path, top, &mains));
        let is_part = |it: &&Path| own.is_some_and(|own| it.starts_with(own)) && *it != path;
        let parts = programs.iter().map(|it| it.path.as_path()).filter(is_part);
        let inner = path.parent().filter(|&it| top.is_some_and(|top| it != top));
        let submission = Submission {
            class: Arc::default(),
            main: real_place(path),
            folder: own.or(inner).map(real).or(of_named.get(path).cloned()),
            parts: parts.map(Path::to_owned).collect(),
        };
        submissions.insert(path.to_owned(), submission);
    }
    let parts = Vec::from_iter(submissions.values().flat_map(|it| it.parts.clone()));
    programs.retain(|program| !parts.contains(&program.path));

    let mut mains = Vec::from_iter(programs.iter().map(|it| real_place(&it.path)));
    mains.sort();
    let class = Arc::new(Class {
        folders,
        teachers,
        programs: mains,
        disk: ListedOnce::default(),
    });
    for program in programs {
        program.submission = submissions.remove(&program.path).map(|it| Submission {
            class: Arc::clone(&class),
            ..it
        });
    }
}

impl Submission {
    /// The parts to compile: a part that another file includes is compiled with that file.
    pub(super) fn units(&self) -> Vec<PathBuf> {
        let files = self.parts.iter().chain([&self.main]);
        let texts = Vec::from_iter(files.filter(|_| !self.parts.is_empty()).map(|it| text(it)));
        let is_included = |part: &PathBuf| {
            let name = part.file_name().unwrap_or_default().to_string_lossy();
            let mut lines = texts.iter().flat_map(|text| text.lines());
            lines
                .any(|line| line.contains("include") && line.split(['"', '/']).any(|it| it == name))
        };
        self.parts
            .iter()
            .filter(|it| !is_included(it))
            .cloned()
            .collect()
    }

    /// Whether its author has written this file, as far as can be told.
    pub(super) fn owns(&self, path: &Path) -> bool {
        let place = real_place(path);
        let is_inside = self.folder.as_ref().is_some_and(|it| place.starts_with(it));
        let is_teachers = self.class.teachers.iter().any(|it| place.starts_with(it));
        place.with_extension("") == self.main.with_extension("") || is_inside && !is_teachers
    }

    fn hides(&self, path: &Path) -> bool {
        let found = Disk.resolve(path).filter(|_| real_place(path) != self.main);
        found.is_some_and(|found| self.is_anothers(&found, found.is_file()))
    }

    fn is_anothers(&self, found: &Path, is_file: bool) -> bool {
        let Class {
            folders,
            teachers,
            programs,
            ..
        } = &*self.class;
        let is_open = self.main.starts_with(found)
            || teachers
                .iter()
                .any(|it| found.starts_with(it) || it.starts_with(found));
        if is_open {
            return false;
        }
        // `bo.h` goes with `bo.c`.
        let source = found.with_extension("c");
        let is_program = |path: &Path| {
            programs
                .binary_search_by(|it| it.as_path().cmp(path))
                .is_ok()
        };
        if is_program(found) || is_file && is_program(&source) && source != self.main {
            return !self.shares_folder_with(&source);
        }
        let is_own = self.folder.as_ref().is_some_and(|it| found.starts_with(it));
        let is_handed_in = folders.iter().any(|it| found.starts_with(it));
        // A header that lies between the submissions is for all of them.
        let is_shared = is_file && found.parent().is_some_and(|it| self.main.starts_with(it));
        is_handed_in && !is_own && !is_shared
    }

    /// A file without a `main` in the same student's folder gets its own report, but is no stranger's.
    fn shares_folder_with(&self, source: &Path) -> bool {
        self.folder.as_deref() == source.parent() && !faultline_suite::defines_main(&text(source))
    }
}

impl Files for Submission {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.hides(path) {
            true => Err(io::ErrorKind::NotFound.into()),
            false => Disk.read(path),
        }
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        let (entries, folder) = (self.class.disk.listing(folder), real(folder));
        let is_shown = |entry: &&Entry| {
            let place = folder.join(entry.path.file_name().unwrap_or_default());
            !self.is_anothers(&place, !entry.is_folder)
        };
        entries.iter().filter(is_shown).cloned().collect()
    }

    fn resolve(&self, path: &Path) -> Option<PathBuf> {
        Disk.resolve(path).filter(|_| !self.hides(path))
    }
}
