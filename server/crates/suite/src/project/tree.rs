//! A project's folder, read on demand and at most once. Its paths start at that folder.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use faultline_ir::source::{Entry, Files, decode, normalize};

use super::build::{Builds, Flags};
use super::conventions;
use super::survey::Survey;
use super::unit::Unit;
use crate::reader::{folder_of, name_of};

const MAX_FOLDERS: usize = 2_000;
/// A larger file is a table or an amalgamation, and the front end would refuse it.
const MAX_TEXT_BYTES: usize = 16 << 20;

/// Where an `#include` leads.
pub(crate) enum Header {
    At(PathBuf),
    /// The project has one such file, in a folder that `#include` has to be told of.
    Under(PathBuf, PathBuf),
    Unclear(Vec<PathBuf>),
    Foreign,
}

type Cache<K, V> = RefCell<HashMap<K, V>>;

pub(crate) struct Tree<'a> {
    files: &'a dyn Files,
    /// As it is reached from the path that the user gave.
    home: PathBuf,
    /// The same, absolute and with links resolved.
    real_home: PathBuf,
    /// Nothing is read that lies neither under this nor under `real_home`.
    real_root: Option<PathBuf>,
    code: OnceCell<Vec<PathBuf>>,
    existing: Cache<PathBuf, bool>,
    surveys: Cache<PathBuf, Rc<Survey>>,
    units: Cache<(PathBuf, Flags), Rc<Unit>>,
    pub builds: Builds,
    /// While a build file is read, how many more entries of folders it may list.
    allowance: Cell<Option<usize>>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(files: &'a dyn Files, home: &Path, root: Option<&Path>) -> Option<Self> {
        Some(Self {
            files,
            home: home.to_owned(),
            real_home: files.resolve(home)?,
            real_root: root.and_then(|root| files.resolve(root)),
            code: OnceCell::new(),
            existing: Cache::default(),
            surveys: Cache::default(),
            units: Cache::default(),
            builds: Builds::default(),
            allowance: Cell::new(None),
        })
    }

    /// The path as the user would reach it.
    pub(crate) fn shown(&self, path: &Path) -> PathBuf {
        normalize(&self.home.join(path))
    }

    pub(crate) fn absolute(&self, path: &Path) -> PathBuf {
        normalize(&self.real_home.join(path))
    }

    /// What a name means in a folder. The same file gets the same path, however it is named.
    pub(crate) fn locate(&self, folder: &Path, name: impl AsRef<Path>) -> PathBuf {
        path_from(&self.real_home, &self.absolute(&folder.join(name)))
    }

    /// The inverse of [`Self::shown`], if the path's folder exists.
    pub(crate) fn locate_shown(&self, path: &Path) -> Option<PathBuf> {
        let real = match path.file_name() {
            Some(name) => self.files.resolve(folder_of(path))?.join(name),
            None => self.files.resolve(path)?,
        };
        Some(path_from(&self.real_home, &real))
    }

    /// How a program or a sidecar in a folder names a path.
    pub(crate) fn seen_from(&self, folder: &Path, path: &Path) -> String {
        with_slashes(&path_from(&self.absolute(folder), &self.absolute(path)))
    }

    /// Whether the project lies outside the root, as when a file elsewhere is named.
    pub(crate) fn reaches_past_root(&self) -> bool {
        (self.real_root.as_ref()).is_none_or(|root| !self.real_home.starts_with(root))
    }

    /// What lies outside the project counts as absent, so that nothing is told about it.
    pub(crate) fn exists(&self, path: &Path) -> bool {
        if let Some(&known) = self.existing.borrow().get(path) {
            return known;
        }
        let is_inside = |real: PathBuf| {
            let mut bounds = self.real_root.iter().chain([&self.real_home]);
            bounds.any(|bound| real.starts_with(bound))
        };
        let exists = self.files.resolve(&self.shown(path)).is_some_and(is_inside);
        self.existing.borrow_mut().insert(path.to_owned(), exists);
        exists
    }

    pub(crate) fn read(&self, path: &Path) -> Option<Vec<u8>> {
        let is_there = self.exists(path);
        is_there.then(|| self.files.read(&self.shown(path)).ok())?
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        self.read(path).is_some()
    }

    pub(crate) fn text(&self, path: &Path) -> Option<String> {
        let bytes = self.read(path).filter(|it| it.len() <= MAX_TEXT_BYTES)?;
        Some(decode(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
    }

    /// Once `work` has listed about so many entries, it finds all folders empty.
    pub(crate) fn listing_at_most<T>(&self, entries: usize, work: impl FnOnce() -> T) -> T {
        self.allowance.set(Some(entries));
        let result = work();
        self.allowance.set(None);
        result
    }

    /// Without hidden entries.
    pub(crate) fn list(&self, folder: &Path) -> Vec<Entry> {
        let allowance = self.allowance.get();
        if allowance == Some(0) || !self.exists(folder) {
            return Vec::new();
        }
        let entries = self.files.list(&self.shown(folder)).into_iter();
        (self.allowance).set(allowance.map(|left| left.saturating_sub(entries.len() + 1)));
        let visible = entries.filter(|entry| !name_of(&entry.path).starts_with('.'));
        let inside = visible.map(|entry| Entry {
            path: folder.join(entry.path.file_name().unwrap_or_default()),
            ..entry
        });
        inside.collect()
    }

    /// The files in a folder, and in those below it that are `wanted`; the nearest first.
    pub(crate) fn walk(&self, top: &Path, wanted: &dyn Fn(&Path) -> bool) -> Vec<PathBuf> {
        let (mut found, mut folders) = (Vec::new(), VecDeque::from([top.to_owned()]));
        for _ in 0..MAX_FOLDERS {
            let Some(folder) = folders.pop_front() else {
                break;
            };
            for entry in self.list(&folder) {
                match entry.is_folder {
                    true => folders.extend(wanted(&entry.path).then_some(entry.path)),
                    false => found.push(entry.path),
                }
            }
        }
        found
    }

    /// The paths that a pattern with `*`, `?` and `[…]` names in a folder.
    pub(crate) fn glob(&self, folder: &Path, pattern: &str) -> Vec<PathBuf> {
        let mut paths = vec![folder.to_owned()];
        for part in Path::new(pattern) {
            paths = match wildcard(&part.to_string_lossy()) {
                None => paths.iter().map(|path| self.locate(path, part)).collect(),
                Some(pattern) => {
                    let entries = paths.iter().flat_map(|path| self.list(path));
                    let names = entries.map(|entry| entry.path);
                    let matches = names.filter(|path| pattern.matches(&name_of(path)));
                    matches.take(MAX_FOLDERS).collect()
                }
            };
        }
        paths.retain(|path| self.exists(path));
        paths
    }

    /// The project's C files and headers.
    pub(crate) fn code(&self) -> &[PathBuf] {
        self.code.get_or_init(|| {
            let is_wanted = |it: &Path| !matches!(&*name_of(it), "CMakeFiles" | "node_modules");
            let mut files = self.walk(Path::new(""), &is_wanted);
            let is_code = |it: &str| conventions::is_among(it, "c h inc def");
            files.retain(|it| {
                it.extension()
                    .and_then(|it| it.to_str())
                    .is_some_and(is_code)
            });
            files
        })
    }

    /// Empty for a file that cannot be read: the front end says why.
    pub(crate) fn survey(&self, path: &Path) -> Rc<Survey> {
        let mut surveys = self.surveys.borrow_mut();
        let survey = || Rc::new(Survey::of(&self.text(path).unwrap_or_default()));
        surveys
            .entry(path.to_owned())
            .or_insert_with(survey)
            .clone()
    }

    pub(crate) fn unit(&self, path: &Path, flags: &Flags) -> Rc<Unit> {
        let mut units = self.units.borrow_mut();
        let unit = units.entry((path.to_owned(), flags.clone()));
        let read = || Rc::new(Unit::of(self, path, flags));
        unit.or_insert_with(read).clone()
    }

    /// Looks as a compiler does, `beside` a file and in `folders`, and then in the whole project.
    pub(crate) fn header<'f>(
        &self,
        name: &str,
        beside: Option<&'f Path>,
        folders: impl Iterator<Item = &'f PathBuf>,
    ) -> Header {
        let folders = (beside.map(folder_of).into_iter()).chain(folders.map(PathBuf::as_path));
        let mut paths = folders.map(|folder| self.locate(folder, name));
        if let Some(path) = paths.find(|path| self.exists(path)) {
            return Header::At(path);
        }
        if conventions::is_system_header(name) || name.contains("..") {
            return Header::Foreign;
        }
        let namesakes = self.code().iter().filter(|path| path.ends_with(name));
        let mut paths = Vec::from_iter(namesakes.cloned());
        keep_if_any(&mut paths, |path| !conventions::is_aside(path));
        match &paths[..] {
            [] => Header::Foreign,
            [only] => {
                let folder = only.ancestors().nth(Path::new(name).components().count());
                Header::Under(folder.map(Path::to_owned).unwrap_or_default(), only.clone())
            }
            _ => Header::Unclear(paths),
        }
    }
}

/// Narrows a list down, unless nothing would be left.
pub(super) fn keep_if_any<T>(items: &mut Vec<T>, is_better: impl Fn(&T) -> bool) {
    if items.iter().any(&is_better) {
        items.retain(is_better);
    }
}

/// `None` for a plain name. The matcher backtracks at each star, so there may only be a few.
pub(super) fn wildcard(text: &str) -> Option<glob::Pattern> {
    let is_wild = text.contains(['*', '?', '[']) && text.matches('*').count() <= 4;
    is_wild.then(|| glob::Pattern::new(text).ok())?
}

/// The way from a folder to a path. Both are normal, and start at the same place.
pub(super) fn path_from(folder: &Path, path: &Path) -> PathBuf {
    let shared = folder.iter().zip(path).take_while(|(a, b)| a == b).count();
    let up = folder.iter().skip(shared).map(|_| "..".as_ref());
    up.chain(path.iter().skip(shared)).collect()
}

/// With `/` on every system, as build files, sidecars and C programs write paths.
pub(super) fn with_slashes(path: &Path) -> String {
    match path.to_string_lossy() {
        text if text.is_empty() => ".".into(),
        text => text.replace(std::path::MAIN_SEPARATOR, "/"),
    }
}
