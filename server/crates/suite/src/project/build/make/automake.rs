//! Reads the programs of a `Makefile.am`, whose variables are written as a Makefile's.

use std::path::Path;

use super::Make;
use crate::formats::shell;
use crate::project::build::Recipe;
use crate::project::build::command::Invocation;
use crate::project::conventions::is_c_file;
use crate::project::tree::{Tree, with_slashes};

const PROGRAMS: &str = "$(check_PROGRAMS) $(noinst_PROGRAMS) $(bin_PROGRAMS)";

/// A program's libraries are left out, as the files of those are found by their names.
pub(crate) fn read(tree: &Tree, file: &Path) -> Vec<Recipe> {
    let mut make = Make::new(tree, file);
    let top = with_slashes(&tree.absolute(Path::new("")));
    for (name, value) in [
        ("srcdir", "."),
        ("top_srcdir", &top),
        ("top_builddir", &top),
    ] {
        make.set(name, value);
    }
    make.parse(&tree.text(file).unwrap_or_default());
    let programs = make.expand(PROGRAMS);
    let names = programs.split_whitespace();
    names.filter_map(|name| make.program(name)).collect()
}

impl Make<'_> {
    /// Each variable of the program takes the place of the one for all programs.
    fn program(&mut self, name: &str) -> Option<Recipe> {
        let prefix = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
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
        Some(Recipe {
            name: name.to_owned(),
            sources: call.inputs,
            names_all_tests: true,
            flags: call.flags,
            ..Recipe::default()
        })
    }
}
