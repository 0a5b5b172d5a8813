//! Finds what a sidecar would say about a program of a real project: that it is a test program,
//! which files it is built from, and which it reads.
//!
//! Nothing is compiled for that. Each C file gets a `survey` of what it includes, defines and uses,
//! and a `unit` joins those of a file and its headers. `link` starts from what the `build` files
//! say, and adds the file that defines each missing name. `users` goes the other way, from a
//! library's file to the programs that it is part of.

pub(crate) mod assumptions;
mod build;
mod condition;
mod conventions;
mod data;
pub(crate) mod layout;
mod link;
mod survey;
mod tree;
mod unit;
mod users;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use faultline_ir::Span;
use faultline_ir::source::Files;

use crate::reader::{Reader, folder_of, name_of};
use crate::{LoadedPlan, Scenario, skim, starter};
use build::Flags;
use data::Data;
pub(crate) use data::DataSettings;
use link::Program;
use tree::Tree;

/// The projects around one file, with all that was read of them so far.
pub(crate) struct Projects<'a> {
    pub files: &'a dyn Files,
    pub root: Option<&'a Path>,
    /// The file that the user named or opened.
    asked_about: &'a Path,
    /// By the path of their folder.
    trees: RefCell<HashMap<PathBuf, Option<Rc<Tree<'a>>>>>,
}

impl<'a> Projects<'a> {
    pub(crate) fn around(files: &'a dyn Files, file: &'a Path, root: Option<&'a Path>) -> Self {
        Self {
            files,
            root,
            asked_about: file,
            trees: RefCell::default(),
        }
    }

    pub(crate) fn load(&self, program: &Path, tests: Option<&Path>) -> LoadedPlan {
        self.load_with(program, tests, true)
    }

    /// The suites among the examples and the borrowed code in `folder` are not looked for.
    pub(crate) fn load_in(
        &self,
        folder: &Path,
        program: &Path,
        tests: Option<&Path>,
    ) -> LoadedPlan {
        let below = program.strip_prefix(folder).unwrap_or(program);
        let is_foreign = conventions::is_vendored(below) || conventions::is_aside(below);
        self.load_with(program, tests, !is_foreign)
    }

    pub(crate) fn load_build(&self, program: &Path) -> LoadedPlan {
        let mut reader = Reader::new(self.files, program, self.root);
        crate::read_sidecar(&mut reader);
        if let Some((tree, main)) = self.locate(program) {
            self.complete(&mut reader, &tree, &main);
        }
        reader.into_plan()
    }

    pub(crate) fn tested_programs(&self, folder: &Path) -> Vec<PathBuf> {
        let Some(tree) = self.tree_at(folder) else {
            return Vec::new();
        };
        let c_files = tree.code().iter().filter(|it| conventions::is_c_file(it));
        let programs = c_files.map(|path| tree.shown(path));
        programs
            .filter(|it| !self.load_in(folder, it, None).untested)
            .collect()
    }

    fn load_with(&self, program: &Path, tests: Option<&Path>, finds_suite: bool) -> LoadedPlan {
        let mut reader = crate::read_tests(self.files, program, tests, self.root);
        if let Some((tree, main)) = self.locate(program) {
            match reader.is_empty_handed() {
                true if finds_suite && tests.is_none() => {
                    self.read_suite(&mut reader, &tree, &main)
                }
                true => {}
                false => self.complete(&mut reader, &tree, &main),
            }
        }
        starter::mark_tests_that_check_nothing(&mut reader);
        reader.finish(tests)
    }

    /// The settings of a sidecar that say what would otherwise be assumed.
    pub(crate) fn settings(&self, path: &Path, is_suite: bool) -> String {
        let Some((tree, main)) = self.locate(path) else {
            return String::new();
        };
        let program = match is_suite {
            true => Some(self.link(&tree, &main, Flags::default())),
            false => self.link_if_incomplete(&tree, &main, Flags::default()),
        };
        program.map_or_else(String::new, |program| {
            let data = is_suite.then(|| Data::of(&tree, &program, None, true));
            assumptions::settings(&tree, &program, data.as_ref())
        })
    }

    fn tree_at(&self, folder: &Path) -> Option<Rc<Tree<'a>>> {
        let mut trees = self.trees.borrow_mut();
        let new = || Tree::new(self.files, folder, self.root).map(Rc::new);
        trees.entry(folder.to_owned()).or_insert_with(new).clone()
    }

    /// A file's project, and its path in there.
    fn locate(&self, file: &Path) -> Option<(Rc<Tree<'a>>, PathBuf)> {
        let levels = layout::levels(self.files, folder_of(file), self.root);
        let tree = self.tree_at(&levels[layout::project_level(self.files, &levels)].0)?;
        let path = tree.locate_shown(file)?;
        Some((tree, path))
    }

    fn link(&self, tree: &Tree, main: &Path, flags: Flags) -> Program {
        let asked_about = tree.locate_shown(self.asked_about).unwrap_or_default();
        Program::link(tree, main, flags, &asked_about)
    }

    /// A file that is a whole program is left as it is, whatever a build file near it says.
    fn link_if_incomplete(&self, tree: &Tree, main: &Path, flags: Flags) -> Option<Program> {
        let unit = tree.unit(main, &flags);
        let lacks_headers = !unit.further_include.is_empty() || !unit.unclear_headers.is_empty();
        if !lacks_headers && unit.needs.is_empty() {
            return None;
        }
        // Old programs declare the C library's functions themselves, and have no header for them.
        if unit.files.len() == 1 && !lacks_headers && build::recipe_for(tree, main).is_none() {
            return None;
        }
        let program = self.link(tree, main, flags);
        let has_grown = program.units.len() > 1 || !program.ambiguities.is_empty();
        (lacks_headers || has_grown).then_some(program)
    }

    /// A test program is its own test: it passes if it ends with status 0.
    fn read_suite(&self, reader: &mut Reader, tree: &Tree, main: &Path) {
        let survey = tree.survey(main);
        if !conventions::is_c_file(main) || !conventions::looks_like_tests(main, &survey) {
            return;
        }
        let program = self.link(tree, main, Flags::of_plan(tree, &reader.suite));
        let gets_a_main =
            || conventions::needs_no_main(&survey) && !self.is_part_of_a_program(reader.program);
        if !program.units[0].has_main() && !gets_a_main() {
            return;
        }
        let scenario = Scenario {
            exit: Some(0),
            ..Scenario::default()
        };
        let defined_at = place_of_main(reader);
        reader.add(name_of(main).into_owned(), defined_at, scenario);
        reader.loaded.is_found_suite = true;
        match reader.suite.sources.is_empty() {
            true => assumptions::adopt(reader, tree, &program, true),
            false => leave_out_included_sources(reader, tree, main),
        }
        data::give_to_tests(reader, tree, main, true);
    }

    /// Adds what the tests that were read do not say about their program.
    fn complete(&self, reader: &mut Reader, tree: &Tree, main: &Path) {
        let flags = Flags::of_plan(tree, &reader.suite);
        if !reader.suite.sources.is_empty() {
            leave_out_included_sources(reader, tree, main);
        } else if let Some(program) = self.link_if_incomplete(tree, main, flags) {
            assumptions::adopt(reader, tree, &program, false);
        }
        let checks_itself = match &reader.suite.tests[..] {
            [only] => only.scenario.files.is_empty() && only.scenario.call.is_none(),
            _ => false,
        };
        let is_suite = checks_itself && conventions::looks_like_tests(main, &tree.survey(main));
        data::give_to_tests(reader, tree, main, is_suite);
    }
}

/// A test includes a C file to reach its `static` functions, and `src/*.c` names that file again.
fn leave_out_included_sources(reader: &mut Reader, tree: &Tree, main: &Path) {
    let includes_code = (tree.survey(main).includes()).any(|name| name.ends_with(".c"));
    if !includes_code {
        return;
    }
    let flags = &Flags::of_plan(tree, &reader.suite);
    let unit = tree.unit(main, flags);
    reader.suite.sources.retain(|source| {
        let included = tree
            .locate_shown(source)
            .filter(|it| unit.files.contains(it));
        included.is_none_or(|it| tree.unit(&it, flags).exports.is_disjoint(&unit.exports))
    });
}

/// Where a suite counts as defined: at its `main`, or else at its start.
fn place_of_main(reader: &mut Reader) -> Option<Span> {
    let (file, source) = reader.source(reader.program, None)?;
    let name = skim::tokens(&source.text).find(|&token| token == "main");
    let start = name.map_or(0, |it| it.as_ptr().addr() - source.text.as_ptr().addr()) as u32;
    let end = start + name.map_or(0, str::len) as u32;
    Some(Span { file, start, end })
}

/// How a sidecar in a folder names a file.
pub(crate) fn path_between(files: &dyn Files, folder: &Path, file: &Path) -> Option<String> {
    let tree = Tree::new(files, folder, None)?;
    Some(tree.seen_from(Path::new(""), &tree.locate_shown(file)?))
}
