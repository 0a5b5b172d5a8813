//! Finds the tested programs that a library's source file or header is part of.

use std::path::{Path, PathBuf};

use faultline_ir::source::read_text;

use super::conventions::{self, is_c_file};
use super::link::Program;
use super::tree::Tree;
use super::{Projects, layout};
use crate::reader::{folder_of, name_of};
use crate::{LoadedPlan, sidecar_path};

/// Each is compiled and run at every check.
const MAX_USERS: usize = 200;

impl Projects<'_> {
    /// In the order of their paths. Those whose tests cannot be read are among them.
    pub(crate) fn users(&self, file: &Path) -> Vec<LoadedPlan> {
        let candidates = self.programs_with(file, false).into_iter();
        let plans = candidates.map(|program| self.load(&program, None));
        let tested = plans.filter(|loaded| !loaded.untested && self.uses(loaded, file));
        tested.take(MAX_USERS).collect()
    }

    /// Whether a file without a `main` is built into a program that has one.
    pub(super) fn is_part_of_a_program(&self, file: &Path) -> bool {
        !self.programs_with(file, true).is_empty()
    }

    /// The programs that may have the file in them, from the nearest folder that has any.
    fn programs_with(&self, file: &Path, needs_main: bool) -> Vec<PathBuf> {
        let levels = layout::levels(self.files, folder_of(file), self.root);
        let own_level = layout::project_level(self.files, &levels);
        let mut found = Vec::new();
        for (index, (folder, _)) in levels.iter().enumerate() {
            let nearby = self.tree_at(folder).map(|tree| c_files_near(&tree));
            let others = nearby
                .into_iter()
                .flatten()
                .filter(|it| !self.is_same(it, file));
            found.extend(others.filter(|it| self.may_use(it, file, needs_main)));
            let is_repository = self.files.resolve(&folder.join(".git")).is_some();
            if is_repository || index >= own_level && !found.is_empty() {
                break;
            }
        }
        found.sort_by_cached_key(|path| self.files.resolve(path));
        found.dedup_by(|a, b| self.is_same(a, b));
        found
    }

    fn is_same(&self, one: &Path, other: &Path) -> bool {
        one.file_name() == other.file_name() && self.files.resolve(one) == self.files.resolve(other)
    }

    /// A quick answer, for which no tests are read.
    fn may_use(&self, candidate: &Path, file: &Path, needs_main: bool) -> bool {
        let Some((tree, main)) = self.locate(candidate) else {
            return false;
        };
        let sidecar = read_text(self.files, &sidecar_path(candidate)).ok();
        let survey = tree.survey(&main);
        let is_program = survey.definitions().any(|name| name == "main")
            || !needs_main && sidecar.is_some()
            || conventions::looks_like_tests(&main, &survey);
        if !is_program {
            return false;
        }
        let program = self.link(&tree, &main, Default::default());
        let names_files = |text: String| text.contains("sources") || text.contains("include");
        match needs_main {
            true => program.units[0].has_main() && has(&tree, &program, file),
            false => has(&tree, &program, file) || sidecar.is_some_and(names_files),
        }
    }

    fn uses(&self, loaded: &LoadedPlan, file: &Path) -> bool {
        let Some((tree, main)) = self.locate(&loaded.program) else {
            return false;
        };
        let program = match &loaded.plan {
            Some(plan) => Program::of_plan(&tree, &main, plan),
            None => self.link(&tree, &main, Default::default()),
        };
        has(&tree, &program, file)
    }
}

fn has(tree: &Tree, program: &Program, file: &Path) -> bool {
    tree.locate_shown(file)
        .is_some_and(|file| program.has_file(&file))
}

/// Those in a folder, and in its folders of code and of tests.
fn c_files_near(tree: &Tree) -> Vec<PathBuf> {
    let is_wanted = |folder: &Path| {
        let name = name_of(folder);
        let is_part = conventions::is_part_folder(&name) || conventions::is_test_folder(&name);
        let is_foreign = conventions::is_vendor_folder(&name) || conventions::is_side_folder(&name);
        (is_part || folder.components().count() > 1) && !is_foreign
    };
    let files = tree.walk(Path::new(""), &is_wanted).into_iter();
    files
        .filter(|it| is_c_file(it))
        .map(|it| tree.shown(&it))
        .collect()
}
