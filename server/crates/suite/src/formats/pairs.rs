//! Tests kept as one file of input and one of output: `NAME.in` with `NAME.out` or `NAME.ans`, and
//! `input0.txt` with `output0.txt`, which competitest.nvim starts with the program's name.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use faultline_ir::source::Entry;

use super::kattis;
use crate::reader::{Overrides, Reader, folder_of, name_of, quoted, stem_of};
use crate::{Comparison, Expected, Mode, Scenario};

#[derive(Clone, Debug)]
pub struct Pair {
    /// Where the input is, or would be.
    input: PathBuf,
    has_input: bool,
    answer: Option<PathBuf>,
}

/// What comes before and after `word` in a name such as `sum_input0.txt`.
fn around_word<'p>(path: &'p Path, word: &str) -> Option<(&'p str, &'p str)> {
    let name = path.file_name()?.to_str()?;
    let (before, number) = name.strip_suffix(".txt")?.rsplit_once(word)?;
    let is_number = number
        .trim_start_matches(['_', '-'])
        .bytes()
        .all(|byte| byte.is_ascii_digit());
    is_number.then_some((before, number))
}

/// The input file of the pair that `path` is a half of.
fn input_of(path: &Path) -> Option<PathBuf> {
    if let Some((before, number)) = around_word(path, "input").or(around_word(path, "output")) {
        return Some(path.with_file_name(format!("{before}input{number}.txt")));
    }
    let extension = path.extension()?.to_str()?;
    matches!(extension, "in" | "out" | "ans").then(|| path.with_extension("in"))
}

impl Pair {
    /// The pair that an existing file is a half of.
    pub fn around(reader: &Reader, path: &Path) -> Option<Self> {
        let input = input_of(path)?;
        let answers = match around_word(&input, "input") {
            Some((before, number)) => {
                vec![input.with_file_name(format!("{before}output{number}.txt"))]
            }
            None => vec![input.with_extension("ans"), input.with_extension("out")],
        };
        let named = (path != input).then(|| path.to_owned());
        Some(Self {
            has_input: reader.exists(&input),
            answer: named.or_else(|| answers.into_iter().find(|answer| reader.exists(answer))),
            input,
        })
    }

    /// The program that competitest.nvim would take this pair to be for.
    pub fn competitest_stem(&self) -> Option<&str> {
        let (before, number) = around_word(&self.input, "input")?;
        before.strip_suffix('_').filter(|_| !number.is_empty())
    }

    /// `Makefile.in` is no test, and `input.txt` with `output.txt` is more likely a trial run.
    pub fn is_surely_a_test(&self) -> bool {
        let is_whole = self.has_input && self.answer.is_some();
        is_whole && name_of(&self.input) != "input.txt" || self.competitest_stem().is_some()
    }

    /// The way from `base` to the input, without the extension.
    pub fn name(&self, base: &Path) -> String {
        let folders = folder_of(self.input.strip_prefix(base).unwrap_or(&self.input));
        let folders = folders
            .iter()
            .map(|name| format!("{}/", name.to_string_lossy()));
        folders.collect::<String>() + &stem_of(&self.input)
    }
}

/// Sorts `2.in` before `10.in`.
pub fn natural_order(path: &Path) -> (Vec<(usize, Vec<u8>)>, PathBuf) {
    let bytes = path.as_os_str().as_encoded_bytes();
    let runs = bytes.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let key = |run: &[u8]| match run[0].is_ascii_digit() {
        true => (run.len(), run.to_vec()),
        false => (usize::MAX * usize::from(run[0] > b'9'), run.to_vec()),
    };
    (runs.map(key).collect(), path.to_owned())
}

/// Everything in and under a folder that is not hidden.
pub fn walk(reader: &mut Reader, folder: &Path) -> Vec<Entry> {
    let (mut found, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let mut entries = reader.list(&folder);
        entries.retain(|entry| !name_of(&entry.path).starts_with('.'));
        folders.extend(
            entries
                .iter()
                .filter(|entry| entry.is_folder)
                .map(|entry| entry.path.clone()),
        );
        found.append(&mut entries);
    }
    found
}

pub fn entries_below(reader: &mut Reader, folder: &Path) -> Vec<Entry> {
    // A link could lead the search out of the project.
    match reader.exists(folder) && reader.is_allowed(folder) {
        true => walk(reader, folder),
        false => Vec::new(),
    }
}

pub fn below(reader: &mut Reader, folder: &Path) -> Vec<Pair> {
    among(entries_below(reader, folder))
}

/// The first `.out` or `.ans` file that has no `.in`, other than a compiler's `a.out`.
pub fn lone_answer(entries: &[Entry]) -> Option<&Path> {
    let files = entries.iter().filter(|entry| !entry.is_folder);
    let mut paths = files.map(|entry| entry.path.as_path());
    let all: HashSet<&Path> = paths.clone().collect();
    paths.find(|path| {
        let is_answer = path
            .extension()
            .is_some_and(|it| it == "out" || it == "ans");
        is_answer && name_of(path) != "a.out" && !all.contains(&*path.with_extension("in"))
    })
}

/// The pairs among some files, in natural order. An answer alone is only a test for competitest.nvim.
pub fn among(entries: Vec<Entry>) -> Vec<Pair> {
    let mut pairs = BTreeMap::new();
    for Entry { path, .. } in entries.into_iter().filter(|entry| !entry.is_folder) {
        let Some(input) = input_of(&path) else {
            continue;
        };
        let pair = pairs.entry(natural_order(&input)).or_insert(Pair {
            input,
            has_input: false,
            answer: None,
        });
        if path == pair.input {
            pair.has_input = true;
        } else {
            pair.answer.get_or_insert(path);
        }
    }
    let pairs = pairs.into_values();
    pairs
        .filter(|pair| pair.has_input || pair.competitest_stem().is_some())
        .collect()
}

/// A compiler's `a.out` is not the answer to `a.in`.
fn is_executable(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x7FELF") || bytes.starts_with(b"\xCF\xFA\xED\xFE")
}

/// Where a file has no final newline, it is unknown whether that was meant or an editor dropped it.
fn expected(mut text: Vec<u8>, own: Comparison, overrides: Overrides) -> Expected {
    let mut comparison = overrides.apply(own);
    let is_unended = text.last().is_some_and(|&last| last != b'\n');
    if is_unended && own.mode == Mode::Exact && overrides.mode.is_none() {
        text.push(b'\n');
        comparison.mode = Mode::OptionalFinalNewline;
    }
    Expected::new(text, comparison)
}

pub fn read(reader: &mut Reader, pair: &Pair, base: &Path) {
    let main_file = pair
        .answer
        .as_ref()
        .filter(|_| !pair.has_input)
        .unwrap_or(&pair.input);
    if !reader.take(main_file) {
        return;
    }
    let own = match &pair.answer {
        _ if pair.competitest_stem().is_some() => Mode::Tokens.into(),
        Some(answer) if name_of(answer).ends_with(".ans") => kattis::comparison(reader, answer),
        _ => Comparison::default(),
    };
    let stdin = pair
        .has_input
        .then(|| reader.data(&pair.input, None))
        .flatten();
    let answer = pair
        .answer
        .as_ref()
        .and_then(|path| reader.data(path, None));
    let answer = answer.filter(|bytes| !is_executable(bytes));
    if answer.is_none() {
        let input = quoted(&pair.input);
        reader.note(format!(
            "{input} has no expected output, so only a crash can fail it"
        ));
    }
    let scenario = Scenario {
        stdin: stdin.unwrap_or_default(),
        stdout: answer.map(|text| expected(text, own, reader.overrides)),
        ..Scenario::default()
    };
    let defined_at = reader.start_of(main_file);
    reader.add(pair.name(base), Some(defined_at), scenario);
}
