//! Reads `compile_commands.json`, which says how each file is compiled, but not what is linked.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::command::Invocation;
use super::{Flags, Recipe};
use crate::formats::shell;
use crate::project::conventions::is_c_file;
use crate::project::tree::Tree;
use crate::reader::folder_of;

/// Each file gets a recipe that offers all the others.
const MAX_ENTRIES: usize = 2_000;

#[derive(Deserialize)]
struct Entry {
    #[serde(default)]
    directory: String,
    file: String,
    arguments: Option<Vec<String>>,
    #[serde(default)]
    command: String,
}

struct Compiled {
    source: PathBuf,
    flags: Flags,
    /// CMake puts the objects of each of its targets into a folder `NAME.dir`.
    target: Option<String>,
}

pub(super) fn read(tree: &Tree, file: &Path) -> Vec<Recipe> {
    let text = tree.text(file).unwrap_or_default();
    let entries: Vec<Entry> = serde_json::from_str(&text).unwrap_or_default();
    let entries = entries.into_iter().take(MAX_ENTRIES);
    let all = Vec::from_iter(entries.filter_map(|it| compiled(tree, folder_of(file), it)));
    let recipe = |own: &Compiled| {
        let is_fellow = |it: &&Compiled| own.target.is_some() && it.target == own.target;
        let fellows = std::iter::once(own).chain(all.iter().filter(is_fellow));
        let mut flags = own.flags.clone();
        // A library's own headers are not on the path of the tests that link it.
        all.iter()
            .for_each(|it| flags.add_include(&it.flags.include));
        Recipe {
            name: own.target.clone().unwrap_or_default(),
            sources: fellows.map(|it| it.source.clone()).collect(),
            names_all_tests: own.target.is_some(),
            offered: all.iter().map(|it| it.source.clone()).collect(),
            flags,
            ..Recipe::default()
        }
    };
    all.iter().map(recipe).collect()
}

fn compiled(tree: &Tree, base: &Path, entry: Entry) -> Option<Compiled> {
    let folder = tree.locate(base, &entry.directory);
    let source = Some(tree.locate(&folder, &entry.file)).filter(|it| is_c_file(it))?;
    let from_command = || Some(shell::commands(&entry.command).pop()?.words);
    let words = entry.arguments.or_else(from_command)?;
    let call = Invocation::with_arguments(tree, &folder, words.get(1..)?)?;
    let mut output_folders = call.output.iter().flatten();
    Some(Compiled {
        source,
        target: output_folders.find_map(|it| Some(it.to_str()?.strip_suffix(".dir")?.to_owned())),
        flags: call.flags,
    })
}
