//! Reads the programs of a `Makefile.am`, whose variables are written as a Makefile's.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::Make;
use crate::formats::shell;
use crate::project::build::Recipe;
use crate::project::build::command::Invocation;
use crate::project::conventions::is_c_file;
use crate::project::tree::{Tree, with_slashes};

const PROGRAMS: &str = "$(check_PROGRAMS) $(noinst_PROGRAMS) $(bin_PROGRAMS)";
/// The most libraries of one program that are looked up.
const MAX_LIBRARIES: usize = 32;

pub(crate) fn read(tree: &Tree, file: &Path) -> Vec<Recipe> {
    let mut make = Make::of_automake(tree, file);
    let programs = make.expand(PROGRAMS);
    let mut libraries = HashMap::new();
    let names = programs.split_whitespace();
    names
        .filter_map(|name| make.program(name, &mut libraries))
        .collect()
}

/// From the `Makefile.am` beside it.
fn library(tree: &Tree, path: &Path) -> Option<Invocation> {
    let file = path.with_file_name("Makefile.am");
    Make::of_automake(tree, &file).compilation(&path.file_name()?.to_string_lossy())
}

/// How the variables of a program or a library start.
fn prefix_of(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

impl<'a> Make<'a> {
    fn of_automake(tree: &'a Tree<'a>, file: &'a Path) -> Self {
        let mut make = Self::new(tree, file);
        let top = with_slashes(&tree.absolute(Path::new("")));
        for (name, value) in [
            ("srcdir", "."),
            ("builddir", "."),
            ("top_srcdir", &top),
            ("top_builddir", &top),
        ] {
            make.set(name, value);
        }
        make.parse(&tree.text(file).unwrap_or_default());
        make
    }

    fn program(
        &mut self,
        name: &str,
        libraries: &mut HashMap<PathBuf, Option<Invocation>>,
    ) -> Option<Recipe> {
        let own = self.compilation(name)?;
        let mut recipe = Recipe {
            name: name.to_owned(),
            sources: own.inputs,
            names_all_tests: true,
            flags: own.flags,
            ..Recipe::default()
        };
        let added = self.expand(&format!("$(or $({}_LDADD),$(LDADD))", prefix_of(name)));
        let is_library = |word: &&str| word.ends_with(".a") || word.ends_with(".la");
        for word in added.split_whitespace().filter(is_library) {
            let path = self.tree.locate(self.folder, word);
            if libraries.len() < MAX_LIBRARIES && !libraries.contains_key(&path) {
                libraries.insert(path.clone(), library(self.tree, &path));
            }
            if let Some(Some(library)) = libraries.get(&path) {
                recipe.offered.extend_from_slice(&library.inputs);
                recipe.flags.merge(&library.flags);
            }
        }
        Some(recipe)
    }

    /// Each variable of the program or library takes the place of the one for all of them.
    fn compilation(&mut self, name: &str) -> Option<Invocation> {
        let prefix = prefix_of(name);
        let defaults = [
            ("SOURCES", format!("{name}.c")),
            ("CPPFLAGS", "$(AM_CPPFLAGS) $(INCLUDES)".into()),
            ("CFLAGS", "$(AM_CFLAGS)".into()),
        ];
        let words = defaults
            .map(|(kind, default)| self.expand(&format!("$(or $({prefix}_{kind}),{default})")));
        let command = shell::commands(&words.join(" ")).pop()?;
        let mut call = Invocation::with_arguments(self.tree, self.folder, &command.words)?;
        call.inputs.retain(|path| is_c_file(path));
        Some(call)
    }
}
