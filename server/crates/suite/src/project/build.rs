//! What a project's build files say about one of its programs. They are read, and never run.
//!
//! A build file that cannot be followed is no error: it just says nothing about the program, whose
//! files are then found by the names that they define.

mod ceedling;
mod cmake;
mod command;
mod compile_commands;
mod make;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::tree::Tree;
use crate::TestPlan;
use crate::reader::folder_of;

pub(super) const MAKEFILES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];
pub(super) const CEEDLING_PROJECT: &str = "project.yml";
pub(super) const CMAKE_LISTS: &str = "CMakeLists.txt";
pub(super) const COMPILE_COMMANDS: &str = "compile_commands.json";
/// Other files that mark a project's folder, and that are not read.
pub(super) const OTHER_BUILD_FILES: [&str; 5] = [
    "configure.ac",
    "meson.build",
    "SConstruct",
    "platformio.ini",
    "xmake.lua",
];

/// How many entries of folders the patterns of one build file may go through.
const MAX_LISTED: usize = 200_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub include: Vec<PathBuf>,
    /// Each `NAME` or `NAME=VALUE`.
    pub define: Vec<String>,
}

impl Flags {
    pub(crate) fn of_plan(tree: &Tree, plan: &TestPlan) -> Self {
        let include = plan.include.iter().filter_map(|it| tree.locate_shown(it));
        Self {
            include: include.collect(),
            define: plan.define.clone(),
        }
    }

    pub(crate) fn add_include(&mut self, folders: &[PathBuf]) {
        for folder in folders {
            if !self.include.contains(folder) {
                self.include.push(folder.clone());
            }
        }
    }

    /// All units share one set of macros, in which the first value of each holds. `NDEBUG` is left
    /// out, as a suite of `assert`s would pass whatever the code does.
    pub(crate) fn merge(&mut self, other: &Self) {
        self.add_include(&other.include);
        for definition in &other.define {
            let name = macro_name(definition);
            if name != "NDEBUG" && !self.define.iter().any(|it| macro_name(it) == name) {
                self.define.push(definition.clone());
            }
        }
    }
}

fn macro_name(definition: &str) -> &str {
    definition.split(['=', '(']).next().unwrap_or_default()
}

/// How a build file makes one program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    /// The build file.
    pub file: PathBuf,
    /// What the build file calls the program; empty if it does not say.
    pub name: String,
    /// The files that are always part of the program.
    pub sources: Vec<PathBuf>,
    /// No file of tests is missing from `sources`.
    pub names_all_tests: bool,
    /// The files of libraries, which are part of it if it needs them.
    pub offered: Vec<PathBuf>,
    /// To include `x.h` is to choose `x.c`.
    pub links_by_header: bool,
    pub flags: Flags,
    /// The further programs that are made of the same main file, with other macros.
    pub variants: Vec<String>,
}

/// The recipes of each build file that was read.
#[derive(Default)]
pub(crate) struct Builds(RefCell<HashMap<PathBuf, Rc<[Recipe]>>>);

type ReadRecipes = fn(&Tree, &Path) -> Vec<Recipe>;

/// From the first build file that makes a program of `main`.
pub(super) fn recipe_for(tree: &Tree, main: &Path) -> Option<Recipe> {
    build_files(tree, main)
        .into_iter()
        .find_map(|(file, read)| {
            let mut builds = tree.builds.0.borrow_mut();
            let recipes = (builds.entry(file.clone())).or_insert_with(|| {
                tree.listing_at_most(MAX_LISTED, || read(tree, &file))
                    .into()
            });
            let mut own = (recipes.iter()).filter(|it| it.sources.iter().any(|it| it == main));
            let first = own.next()?;
            let mut flags = Flags::default();
            flags.merge(&first.flags);
            flags.include.retain(|folder| tree.exists(folder));
            let existing = |paths: &[PathBuf]| {
                Vec::from_iter(paths.iter().filter(|path| tree.exists(path)).cloned())
            };
            let variants =
                own.filter(|it| it.flags.define != first.flags.define && it.name != first.name);
            let mut variants = Vec::from_iter(variants.map(|it| it.name.clone()));
            variants.dedup();
            Some(Recipe {
                file,
                sources: existing(&first.sources),
                offered: existing(&first.offered),
                flags,
                variants,
                ..first.clone()
            })
        })
}

/// Any build file of the project, for a program that none was found to make.
pub(super) fn any_build_file(tree: &Tree, main: &Path) -> Option<PathBuf> {
    let known = build_files(tree, main).into_iter().map(|(file, _)| file);
    let others = OTHER_BUILD_FILES.iter().map(PathBuf::from);
    known.chain(others).find(|file| tree.exists(file))
}

/// The most exact first, and of two Makefiles the nearer.
fn build_files(tree: &Tree, main: &Path) -> Vec<(PathBuf, ReadRecipes)> {
    let mut files: Vec<(PathBuf, ReadRecipes)> = Vec::new();
    let mut folders = Vec::from_iter(folder_of(main).ancestors());
    for place in ["", "*build*/", "*build*/*/", "out/"] {
        let found = tree.glob(Path::new(""), &format!("{place}{COMPILE_COMMANDS}"));
        files.extend((found.into_iter()).map(|it| (it, compile_commands::read as ReadRecipes)));
    }
    let mut add = |name: &str, folders: &[&Path], read: ReadRecipes| {
        let paths = folders.iter().map(|folder| folder.join(name));
        files.extend(paths.filter(|it| tree.exists(it)).map(|it| (it, read)));
    };
    add(CEEDLING_PROJECT, &folders, ceedling::read);
    add("Makefile.am", &folders, make::automake::read);
    for &folder in &folders {
        let name = MAKEFILES.iter().find(|it| tree.exists(&folder.join(it)));
        name.iter()
            .for_each(|name| add(name, &[folder], make::read));
    }
    // The topmost sets what those below it rely on.
    folders.reverse();
    add(CMAKE_LISTS, &folders, cmake::read);
    files
}

/// How much more work a build file may cause, counted in bytes of text. It ends loops, recursion
/// and variables that double at each step.
struct Fuel(usize);

impl Fuel {
    const FULL: Self = Self(16 << 20);
    /// What any step costs, however little text it makes.
    const STEP: usize = 64;

    /// Whether there was enough.
    fn burn(&mut self, bytes: usize) -> bool {
        self.0 = self.0.saturating_sub(bytes.saturating_add(Self::STEP));
        !self.is_empty()
    }

    fn is_empty(&self) -> bool {
        self.0 == 0
    }
}
