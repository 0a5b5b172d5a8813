//! Finds the tests of a program that has no sidecar, and decides whether they are its own.
//!
//! Tests that carry the program's name come first. Tests that carry no name belong to the only
//! program beside them; with several, the user is asked to say which.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use faultline_ir::source::{Entry, read_text};

use crate::formats::pairs::{self, Pair};
use crate::formats::{classroom, competitest, cph, kattis, ostep, workflow};
use crate::project::layout::{self, Level};
use crate::reader::{Reader, folder_of, is_visible_c_file, name_of, quoted, stem_of};
use crate::{sidecar_path, skim};

const TEST_FOLDERS: [&str; 2] = ["tests", "test"];

pub(crate) fn around_program(reader: &mut Reader) {
    let home = folder_of(reader.program);
    if cph::read_own(reader, &home.join(cph::FOLDER)) || competitest::read_own(reader) {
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
        let is_project = matches!(below.as_deref(), None | Some("src"));
        if is_solution && kattis::read_problem(reader, folder)
            || workflow::read_in(reader, folder)
            || classroom::read_in(reader, folder)
            || is_project && ostep::read_in(reader, folder)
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

/// The program's folder and those above it, up to the root.
pub(crate) fn levels(reader: &Reader) -> Vec<Level> {
    layout::levels(reader.files, folder_of(reader.program), reader.root)
}

/// A pair, and the folder from which it is named.
type Found = Vec<(Pair, PathBuf)>;

/// The pairs that are named after this program, and those that are named after none.
fn pairs_by_owner(reader: &mut Reader, levels: &[Level]) -> (Found, Found) {
    // In a folder of many programs, each would otherwise pair up the files of all.
    reader.only_files_with = Some(stem_of(reader.program));
    let (own, _) = by_owner(reader, levels);
    reader.only_files_with = None;
    if !own.is_empty() && rival(reader).is_some() {
        return (own, Found::new());
    }
    // `sum.in` beside `1.in` and `2.in` does not disown those, if there is no other program.
    let (mut own, mut nameless) = by_owner(reader, levels);
    if !own.is_empty() && rival(reader).is_none() {
        own.append(&mut nameless);
    }
    (own, nameless)
}

/// The folders that may hold pairs, each with its files. The first is the program's.
fn places(reader: &mut Reader, levels: &[Level]) -> Vec<(PathBuf, Vec<Entry>)> {
    let home = folder_of(reader.program);
    let mut places = vec![(home.to_owned(), pairs::entries_at(reader, home))];
    let above_src = levels
        .get(1)
        .filter(|(_, below)| below.as_deref() == Some("src"));
    for (folder, _) in levels[..1].iter().chain(above_src) {
        reader.allow(folder);
        for base in TEST_FOLDERS.map(|name| folder.join(name)) {
            let entries = pairs::entries_below(reader, &base);
            places.push((base, entries));
        }
    }
    places
}

fn by_owner(reader: &mut Reader, levels: &[Level]) -> (Found, Found) {
    let (places, programs) = (places(reader, levels), c_files(reader));
    let (program, owners) = (reader.program, Namesakes::new(&programs));
    let (mut own, mut nameless) = (Found::new(), Found::new());
    for (index, (base, entries)) in places.iter().enumerate() {
        let mut pairs = pairs::among(entries);
        if index == 0 {
            pairs.retain(|pair| pair.is_surely_a_test() && !pair.may_be_a_trial_run());
        }
        if !pairs.iter().any(Pair::is_surely_a_test) {
            continue;
        }
        for pair in pairs {
            match owners.of(&pair.name(base)) {
                Some(owner) if owner == program => own.push((pair, base.clone())),
                None if pair.competitest_stem().is_none() => nameless.push((pair, base.clone())),
                _ => {}
            }
        }
    }
    (own, nameless)
}

/// `sum`, `sum_2`, `sum2` and `sum/2` are named after `sum`; `summary` and `ex10` not after `ex1`.
pub(crate) fn is_named_after(name: &str, stem: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    name.strip_prefix(stem).is_some_and(|rest| {
        !rest.starts_with(char::is_alphanumeric)
            || rest.starts_with(is_digit) && !stem.ends_with(is_digit)
    })
}

/// Some C files by their names without `.c`.
pub(crate) struct Namesakes<'p>(HashMap<Cow<'p, str>, &'p Path>);

impl<'p> Namesakes<'p> {
    pub(crate) fn new(programs: &'p [PathBuf]) -> Self {
        Self(
            programs
                .iter()
                .map(|path| (stem_of(path), &**path))
                .collect(),
        )
    }

    /// The file with the longest name that a test is named after.
    pub(crate) fn of(&self, test: &str) -> Option<&'p Path> {
        let stems = (1..=test.len()).rev().filter_map(|end| test.get(..end));
        let mut stems = stems.filter(|stem| is_named_after(test, stem));
        stems.find_map(|stem| self.0.get(stem).copied())
    }
}

/// The C files in the program's folder; the last is the program itself.
pub(crate) fn c_files(reader: &mut Reader) -> Vec<PathBuf> {
    let mut files = reader.c_files_in(folder_of(reader.program));
    files.retain(|path| path.file_name() != reader.program.file_name());
    files.push(reader.program.to_owned());
    files
}

fn is_runnable(reader: &Reader, path: &Path) -> bool {
    read_text(reader.files, path).is_ok_and(|text| skim::defines_main(&text))
}

/// Another program that could own tests which carry no name.
fn rival(reader: &Reader) -> Option<PathBuf> {
    let entries = reader.files.listing(folder_of(reader.program));
    let c_files = entries.iter().filter(|entry| is_visible_c_file(entry));
    let mut paths = c_files.map(|entry| &entry.path);
    let rival = paths.find(|path| {
        path.file_name() != reader.program.file_name()
            && !reader.exists(&sidecar_path(path))
            && is_runnable(reader, path)
    });
    rival.cloned()
}

/// Whether no other program could own the tests at `tests`. If one could, that is reported.
pub(crate) fn is_only_program(reader: &mut Reader, tests: &Path) -> bool {
    let Some(rival) = rival(reader) else {
        return true;
    };
    let message = format!(
        "it is unclear whether the tests in {} are for {} or for {}; {}",
        quoted(tests),
        quoted(reader.program),
        quoted(&rival),
        how_to_claim(reader, tests),
    );
    reader.error(None, message);
    false
}

/// Advice that works in an editor as well as on the command line.
fn how_to_claim(reader: &Reader, tests: &Path) -> String {
    let mut shared = folder_of(reader.program).ancestors().enumerate();
    let way = shared.find_map(|(up, folder)| {
        let down = tests.strip_prefix(folder).ok()?.to_string_lossy();
        Some("../".repeat(up) + &down.replace('\\', "/"))
    });
    let way = way.unwrap_or_else(|| tests.to_string_lossy().into_owned());
    let way = if way.is_empty() { "." } else { &way };
    let sidecar = sidecar_path(reader.program);
    format!(
        "to use them, put `import = [\"{way}\"]` in `{}`",
        name_of(&sidecar)
    )
}

/// Reports that any of several files could hold the program's tests.
pub(crate) fn unclear_choice(reader: &mut Reader, candidates: &[PathBuf], advice: &str) {
    let names: Vec<String> = candidates.iter().take(4).map(|path| quoted(path)).collect();
    let message = format!(
        "it is unclear whether the tests for {} are those in {}; {advice}",
        quoted(reader.program),
        names.join(" or "),
    );
    reader.error(None, message);
}
