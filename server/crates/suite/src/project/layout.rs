//! Where a project begins: the folders above a file, and which of them is its project's.

use std::path::{Path, PathBuf};

use faultline_ir::source::{Files, normalize, read_text};

use super::build::{CEEDLING_PROJECT, CMAKE_LISTS, COMPILE_COMMANDS, MAKEFILES, OTHER_BUILD_FILES};
use super::conventions::is_part_folder;
use crate::reader::name_of;

/// How far up to look from a folder that is not under the root.
const LEVELS_WITHOUT_ROOT: usize = 3;

/// A folder, and the name of the one in it that leads down to the start.
pub(crate) type Level = (PathBuf, Option<String>);

/// A folder and those above it, up to the root.
pub(crate) fn levels(files: &dyn Files, start: &Path, root: Option<&Path>) -> Vec<Level> {
    let mut levels = vec![(start.to_owned(), None)];
    let Some(real) = files.resolve(start) else {
        return levels;
    };
    let root = root.and_then(|root| files.resolve(root));
    let inside = root.and_then(|root| Some(real.strip_prefix(root).ok()?.components().count()));
    let mut folder = start.to_owned();
    for below in real.ancestors().take(inside.unwrap_or(LEVELS_WITHOUT_ROOT)) {
        let Some(parent) = below.parent() else { break };
        folder = normalize(&folder.join(".."));
        if files.resolve(&folder).as_deref() != Some(parent) {
            folder = parent.to_owned();
        }
        levels.push((folder.clone(), Some(name_of(below).into_owned())));
    }
    levels
}

/// Which of the levels is the project's folder: the nearest with a build file, unless that is a
/// part such as `tests/`. Without one, it is the folder that holds the parts.
pub(crate) fn project_level(files: &dyn Files, levels: &[Level]) -> usize {
    let mut above_parts = 0;
    for (index, (folder, _)) in levels.iter().enumerate() {
        let has = |name: &str| files.resolve(&folder.join(name)).is_some();
        let name = levels.get(index + 1).and_then(|(_, name)| name.as_deref());
        let is_part = name.is_some_and(is_part_folder);
        let has_build = || {
            let mut names = MAKEFILES
                .iter()
                .chain(&OTHER_BUILD_FILES)
                .chain(&[CEEDLING_PROJECT, COMPILE_COMMANDS]);
            names.any(|name| has(name)) || starts_cmake_project(files, folder)
        };
        if !is_part && has_build() {
            return index;
        }
        // A repository may also hold many projects, one in each folder.
        if has(".git") {
            break;
        }
        if is_part {
            above_parts = index + 1;
        }
    }
    above_parts
}

fn starts_cmake_project(files: &dyn Files, folder: &Path) -> bool {
    let text = read_text(files, &folder.join(CMAKE_LISTS)).unwrap_or_default();
    let mut commands = text.lines().filter_map(|line| line.split_once('('));
    commands.any(|(name, _)| name.trim().eq_ignore_ascii_case("project"))
}
