//! Puts a program together, as a linker does with an archive: starting from the files that a build
//! file names, it adds the file that defines each name that is still missing.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::build::{self, Flags, Recipe};
use super::conventions;
use super::survey::Name;
use super::tree::{Tree, keep_if_any};
use super::unit::Unit;
use crate::TestPlan;
use crate::reader::{folder_of, name_of, stem_of};

const MAX_UNITS: usize = 500;

/// Something that the program needs, and that several files offer.
pub(crate) struct Ambiguity {
    pub name: Name,
    pub is_header: bool,
    pub candidates: Vec<PathBuf>,
}

/// Where a definition is looked for. The nearest circle that has one decides.
#[derive(Clone, Copy)]
enum Circle {
    /// The libraries that the build links.
    Build,
    OwnFolder,
    Project,
}

pub(crate) struct Program {
    /// The main file comes first.
    pub units: Vec<Rc<Unit>>,
    pub flags: Flags,
    pub recipe: Option<Recipe>,
    pub ambiguities: Vec<Ambiguity>,
}

impl Program {
    /// Of several files that define a name, the one that the user `asked_about` is taken.
    pub(crate) fn link(tree: &Tree, main: &Path, mut flags: Flags, asked_about: &Path) -> Self {
        let recipe = build::recipe_for(tree, main);
        recipe.iter().for_each(|it| flags.merge(&it.flags));
        let mut program = Self {
            units: Vec::new(),
            flags,
            recipe,
            ambiguities: Vec::new(),
        };
        program.add(tree, main);
        let named = match &program.recipe {
            Some(recipe) if recipe.names_all_tests => recipe.sources.clone(),
            _ => program.companions(tree),
        };
        named.iter().for_each(|path| program.add(tree, path));
        while program.units.len() < MAX_UNITS
            && let Some(path) = program.next_definer(tree, asked_about)
        {
            program.add(tree, &path);
        }
        program.settle_headers();
        program
    }

    /// Just the files that a plan names.
    pub(crate) fn of_plan(tree: &Tree, main: &Path, plan: &TestPlan) -> Self {
        let flags = Flags::of_plan(tree, plan);
        let sources = plan.sources.iter().filter_map(|it| tree.locate_shown(it));
        let paths = std::iter::once(main.to_owned()).chain(sources);
        Self {
            units: paths.map(|path| tree.unit(&path, &flags)).collect(),
            flags,
            recipe: None,
            ambiguities: Vec::new(),
        }
    }

    pub(crate) fn folder(&self) -> &Path {
        folder_of(self.main())
    }

    pub(crate) fn main(&self) -> &Path {
        &self.units[0].files[0]
    }

    /// The translation units other than the main file.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &Path> {
        self.units[1..].iter().map(|unit| &*unit.files[0])
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let files = self.units.iter().flat_map(|unit| &unit.files);
        files.map(PathBuf::as_path)
    }

    pub(crate) fn has_file(&self, path: &Path) -> bool {
        self.files().any(|file| file == path)
    }

    fn add(&mut self, tree: &Tree, path: &Path) {
        if !self.has_file(path) {
            self.units.push(tree.unit(path, &self.flags));
        }
    }

    /// Tests that register themselves, or whose names a macro puts together, are never missed by
    /// name. They belong to the program if it is the only one in their folder.
    fn companions(&self, tree: &Tree) -> Vec<PathBuf> {
        if !self.units[0].has_main() || !conventions::is_in_test_folder(self.main()) {
            return Vec::new();
        }
        let mut others = tree.glob(self.folder(), "*.c");
        others.retain(|path| path != self.main());
        if others
            .iter()
            .any(|it| tree.unit(it, &self.flags).has_main())
        {
            return Vec::new();
        }
        others.retain(|path| conventions::is_named_as_test(path));
        let mut exported = HashSet::new();
        let units = others.iter().map(|path| tree.unit(path, &self.flags));
        let fit_together = (self.units.iter().cloned().chain(units))
            .all(|unit| (unit.exports.iter()).all(|name| exported.insert(name.clone())));
        if fit_together { others } else { Vec::new() }
    }

    fn missing_names(&self) -> Vec<Name> {
        let needs = self.units.iter().flat_map(|unit| &unit.needs);
        let is_defined = |name: &Name| self.units.iter().any(|it| it.exports.contains(name));
        needs.filter(|name| !is_defined(name)).cloned().collect()
    }

    /// A file that alone defines a missing name. If there is none, the ambiguities are what is left.
    fn next_definer(&mut self, tree: &Tree, asked_about: &Path) -> Option<PathBuf> {
        self.ambiguities.clear();
        let missing = self.missing_names();
        for circle in [Circle::Build, Circle::OwnFolder, Circle::Project] {
            if missing.is_empty() || !self.ambiguities.is_empty() {
                break;
            }
            let spare = self.spare_units(tree, self.files_in(tree, circle));
            for name in &missing {
                let mut candidates = self.definers(name, &spare, asked_about);
                match candidates.len() {
                    0 => {}
                    1 => return candidates.pop(),
                    _ => self.ambiguities.push(Ambiguity {
                        name: name.clone(),
                        is_header: false,
                        candidates,
                    }),
                }
            }
        }
        None
    }

    fn files_in(&self, tree: &Tree, circle: Circle) -> BTreeSet<PathBuf> {
        match circle {
            Circle::Build => (self.recipe.iter().flat_map(|it| it.offered.clone())).collect(),
            // A stub among the tests is no surer a choice than the real thing.
            Circle::OwnFolder if conventions::is_test_folder(&name_of(self.folder())) => {
                BTreeSet::new()
            }
            Circle::OwnFolder if self.folder() == Path::new("") => BTreeSet::new(),
            Circle::OwnFolder => BTreeSet::from_iter(tree.glob(self.folder(), "*.c")),
            Circle::Project => {
                let outside = self.files().filter(|file| file.starts_with(".."));
                let folders = BTreeSet::from_iter(outside.map(folder_of)).into_iter();
                let beside_headers = folders.flat_map(|folder| tree.glob(folder, "*.c"));
                let inside = tree.code().iter().filter(|it| conventions::is_c_file(it));
                inside.cloned().chain(beside_headers).collect()
            }
        }
    }

    /// The files that could join the program: no program themselves, and not in it yet.
    fn spare_units(&self, tree: &Tree, paths: BTreeSet<PathBuf>) -> Vec<Rc<Unit>> {
        let present: HashSet<&Path> = self.files().collect();
        let absent = paths.iter().filter(|path| !present.contains(&***path));
        let units = absent.map(|path| tree.unit(path, &self.flags));
        units.filter(|unit| !unit.has_main()).collect()
    }

    /// Whether it is another version of a unit, such as another student's.
    fn clashes_with(&self, other: &Unit) -> bool {
        self.units.iter().any(|unit| {
            name_of(&unit.files[0]) == name_of(&other.files[0])
                && !unit.exports.is_disjoint(&other.exports)
        })
    }

    fn definers(&self, name: &str, spare: &[Rc<Unit>], asked_about: &Path) -> Vec<PathBuf> {
        let units = spare.iter().filter(|unit| unit.exports.contains(name));
        let units = units.filter(|unit| !self.clashes_with(unit));
        let mut paths = Vec::from_iter(units.map(|unit| unit.files[0].clone()));
        // Every file of Unity tests has these two, for its own use.
        if matches!(name, "setUp" | "tearDown") && paths.len() > 1 {
            return Vec::new();
        }
        keep_if_any(&mut paths, |path| path == asked_about);
        keep_if_any(&mut paths, |path| !conventions::is_aside(path));
        if (self.recipe.as_ref()).is_some_and(|it| it.links_by_header) {
            let has_header = |it: &PathBuf| self.files().any(|file| stem_of(file) == stem_of(it));
            keep_if_any(&mut paths, has_header);
        }
        paths
    }

    fn settle_headers(&mut self) {
        for unit in &self.units {
            self.flags.add_include(&unit.further_include);
            let unclear = unit.unclear_headers.iter().cloned();
            (self.ambiguities).extend(unclear.map(|(name, candidates)| Ambiguity {
                name,
                is_header: true,
                candidates,
            }));
        }
        let mut seen = HashSet::new();
        (self.ambiguities).retain(|it| seen.insert(it.candidates.clone()));
    }
}
