//! Finds the tests of a program that has no sidecar, and decides whether they are its own.
//!
//! Tests that carry the program's name come first. Tests that carry no name belong to the only
//! program beside them; with several, the user is asked to say which.

use std::path::{Path, PathBuf};

use faultline_ir::source::{normalize, read_text};

use crate::formats::pairs::{self, Pair};
use crate::formats::{classroom, cph, kattis};
use crate::reader::{Reader, folder_of, name_of, quoted, stem_of};
use crate::{sidecar_path, skim};

const TEST_FOLDERS: [&str; 2] = ["tests", "test"];
/// How far up to look from a program that is not under the project's root.
const LEVELS_WITHOUT_ROOT: usize = 3;

pub fn around_program(reader: &mut Reader) {
    let home = folder_of(reader.program);
    if cph::read_own(reader, &home.join(cph::FOLDER)) {
        return;
    }
    let levels = levels(reader);
    let (own, nameless) = pairs_by_owner(reader, &levels);
    if !own.is_empty() {
        return own
            .iter()
            .for_each(|(pair, base)| pairs::read(reader, pair, base));
    }
    if !is_runnable(reader, reader.program) {
        return;
    }
    for (folder, below) in &levels {
        let is_solution =
            below.is_none() || matches!(below.as_deref(), Some("submissions" | "src"));
        if is_solution && kattis::read_problem(reader, folder) || classroom::read_in(reader, folder)
        {
            return;
        }
    }
    if let Some((_, base)) = nameless.first()
        && is_only_program(reader, base)
    {
        nameless
            .iter()
            .for_each(|(pair, base)| pairs::read(reader, pair, base));
    }
}

/// A folder above the program, and the name of the one in it that leads to the program.
type Level = (PathBuf, Option<String>);

/// The program's folder and those above it, up to the root.
fn levels(reader: &Reader) -> Vec<Level> {
    let home = folder_of(reader.program);
    let mut levels = vec![(home.to_owned(), None)];
    let Some(real) = reader.files.resolve(home) else {
        return levels;
    };
    let root = reader.root.and_then(|root| reader.files.resolve(root));
    let inside = root.and_then(|root| Some(real.strip_prefix(root).ok()?.components().count()));
    let mut folder = home.to_owned();
    for below in real.ancestors().take(inside.unwrap_or(LEVELS_WITHOUT_ROOT)) {
        let Some(parent) = below.parent() else { break };
        folder = normalize(&folder.join(".."));
        if reader.files.resolve(&folder).as_deref() != Some(parent) {
            folder = parent.to_owned();
        }
        levels.push((folder.clone(), Some(name_of(below).into_owned())));
    }
    levels
}

/// A pair, and the folder from which it is named.
type Found = Vec<(Pair, PathBuf)>;

/// The pairs that are named after this program, and those that are named after none.
fn pairs_by_owner(reader: &mut Reader, levels: &[Level]) -> (Found, Found) {
    let home = folder_of(reader.program);
    let beside = pairs::among(reader.list(home))
        .into_iter()
        .filter(Pair::is_surely_a_test);
    let mut found: Found = beside.map(|pair| (pair, home.to_owned())).collect();
    let above_src = levels
        .get(1)
        .filter(|(_, below)| below.as_deref() == Some("src"));
    for (folder, _) in levels[..1].iter().chain(above_src) {
        reader.allow(folder);
        for base in TEST_FOLDERS.map(|name| folder.join(name)) {
            let inside = pairs::below(reader, &base);
            if inside.iter().any(Pair::is_surely_a_test) {
                found.extend(inside.into_iter().map(|pair| (pair, base.clone())));
            }
        }
    }
    let programs = c_files(reader);
    let (mut own, mut nameless) = (Found::new(), Found::new());
    for (pair, base) in found {
        match namesake(&pair.name(&base), &programs) {
            Some(owner) if owner == reader.program => own.push((pair, base)),
            None if pair.competitest_stem().is_none() => nameless.push((pair, base)),
            _ => {}
        }
    }
    // `sum.in` beside `1.in` and `2.in` does not disown those, if there is no other program.
    if !own.is_empty() && !nameless.is_empty() && rival(reader).is_none() {
        own.append(&mut nameless);
    }
    (own, nameless)
}

/// `sum`, `sum_2`, `sum2` and `sum/2` are named after `sum`; `summary` and `ex10` not after `ex1`.
pub fn is_named_after(name: &str, stem: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    name.strip_prefix(stem).is_some_and(|rest| {
        !rest.starts_with(char::is_alphanumeric)
            || rest.starts_with(is_digit) && !stem.ends_with(is_digit)
    })
}

/// The C file, of these, that a test is named after.
pub fn namesake<'p>(test: &str, programs: &'p [PathBuf]) -> Option<&'p Path> {
    let paths = programs.iter().map(PathBuf::as_path);
    paths
        .filter(|path| is_named_after(test, &stem_of(path)))
        .max_by_key(|path| stem_of(path).len())
}

/// The C files in the program's folder; the last is the program itself.
pub fn c_files(reader: &mut Reader) -> Vec<PathBuf> {
    let mut files = reader.c_files_in(folder_of(reader.program));
    files.retain(|path| path.file_name() != reader.program.file_name());
    files.push(reader.program.to_owned());
    files
}

fn is_runnable(reader: &Reader, path: &Path) -> bool {
    read_text(reader.files, path).is_ok_and(|text| skim::defines_main(&text))
}

/// Another program that could own tests which carry no name.
fn rival(reader: &mut Reader) -> Option<PathBuf> {
    let mut files = c_files(reader);
    files.pop();
    let is_rival =
        |path: &PathBuf| !reader.exists(&sidecar_path(path)) && is_runnable(reader, path);
    files.into_iter().find(is_rival)
}

/// Whether no other program could own the tests at `tests`. If one could, that is reported.
pub fn is_only_program(reader: &mut Reader, tests: &Path) -> bool {
    let Some(rival) = rival(reader) else {
        return true;
    };
    let message = format!(
        "it is unclear whether the tests in {} are for {} or for {}; name them with `--tests`, or with `import` in a sidecar",
        quoted(tests),
        quoted(reader.program),
        quoted(&rival),
    );
    reader.error(None, message);
    false
}

/// Reports that any of several files could hold the program's tests.
pub fn unclear_choice(reader: &mut Reader, candidates: &[PathBuf]) {
    let names: Vec<String> = candidates.iter().take(4).map(|path| quoted(path)).collect();
    let message = format!(
        "it is unclear whether the tests for {} are those in {}; name one with `--tests`",
        quoted(reader.program),
        names.join(" or "),
    );
    reader.error(None, message);
}
