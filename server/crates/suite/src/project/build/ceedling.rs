//! Reads the paths and macros of Ceedling's `project.yml`. Each file of tests is a program, and
//! gets the source file of each header that it includes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use faultline_ir::FileId;

use super::{Flags, Recipe};
use crate::formats::yaml::{self, Node};
use crate::project::conventions::is_c_file;
use crate::project::tree::Tree;
use crate::reader::{folder_of, stem_of};

const MAX_BYTES: usize = 1 << 20;

pub(super) fn read(tree: &Tree, file: &Path) -> Vec<Recipe> {
    let text = tree.text(file).filter(|text| text.len() <= MAX_BYTES);
    let Ok(Some(project)) = yaml::parse(FileId(0), &text.unwrap_or_default()) else {
        return Vec::new();
    };
    let folders = |kind: &str| {
        let patterns = project.get(":paths").and_then(|paths| paths.get(kind));
        folders(
            tree,
            folder_of(file),
            &patterns.map(texts).unwrap_or_default(),
        )
    };
    let c_files = |folders: &[PathBuf]| {
        let files = folders
            .iter()
            .flat_map(|folder| tree.walk(folder, &|_| false));
        Vec::from_iter(files.filter(|path| is_c_file(path)))
    };
    let [tests, support, source, include] =
        [":test", ":support", ":source", ":include"].map(folders);
    let offered = [c_files(&support), c_files(&source)].concat();
    let mut flags = Flags::default();
    flags.add_include(&[&tests[..], &support, &source, &include].concat());
    let recipe = |test: PathBuf| Recipe {
        flags: Flags {
            define: macros(&project, &stem_of(&test)),
            ..flags.clone()
        },
        sources: vec![test],
        names_all_tests: true,
        offered: offered.clone(),
        links_by_header: true,
        ..Recipe::default()
    };
    c_files(&tests).into_iter().map(recipe).collect()
}

/// `src/**` is that folder and all below it, and `-:src/old` takes one away again.
fn folders(tree: &Tree, base: &Path, patterns: &[&str]) -> Vec<PathBuf> {
    let mut found = BTreeSet::new();
    for pattern in patterns {
        let path = pattern.trim_start_matches("+:").trim_start_matches("-:");
        let mut named = tree.glob(base, path.trim_end_matches("/**"));
        named.retain(|path| !tree.is_file(path));
        if path.ends_with("/**") {
            let files = Vec::from_iter(named.iter().flat_map(|it| tree.walk(it, &|_| true)));
            named.extend(files.iter().map(|file| folder_of(file).to_owned()));
        }
        match pattern.starts_with("-:") {
            true => found.retain(|folder| !named.contains(folder)),
            false => found.extend(named),
        }
    }
    Vec::from_iter(found)
}

/// Those for all tests, and those for the tests whose names hold a key.
fn macros(project: &Node, test: &str) -> Vec<String> {
    let Some(node) = project.get(":defines").and_then(|it| it.get(":test")) else {
        return Vec::new();
    };
    let matching = node
        .entries()
        .filter(|(key, _)| test.contains(key.trim_matches([':', '*'])));
    let lists = std::iter::once(node).chain(matching.map(|(_, list)| list));
    lists.flat_map(texts).map(str::to_owned).collect()
}

/// The items of a list, in which an alias may stand for another list.
fn texts(list: &Node) -> Vec<&str> {
    let items = list.items().iter();
    let flat = items.flat_map(|item| std::iter::once(item).chain(item.items()));
    flat.filter_map(Node::text).collect()
}
