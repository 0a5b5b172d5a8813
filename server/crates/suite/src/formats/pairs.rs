//! Tests kept as one file of input and one of output, such as `1.in` with `1.out`.

mod naming;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::Entry;

use super::{competitest, contest, kattis};
use crate::reader::{Overrides, Reader, folder_of, name_of, quoted, stem_of};
use crate::{Comparison, Expected, Mode};
use naming::{Answers, Role};

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    /// Where the input is, or would be.
    pub input: PathBuf,
    pub has_input: bool,
    pub answer: Option<PathBuf>,
}

/// For each folder in which a file was named, its pairs under the paths of their halves.
pub(crate) type Cache = HashMap<PathBuf, HashMap<PathBuf, Pair>>;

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

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|it| own.eq_ignore_ascii_case(it))
}

/// A file that is an input by its name alone, even if nothing answers it.
fn is_plainly_input(path: &Path) -> bool {
    has_extension(path, &["in"]) || around_word(path, "input").is_some()
}

/// The test of an answer that has no input file, if the file is plainly an answer.
fn without_input(answer: &Path) -> Option<Pair> {
    let input = match around_word(answer, "output") {
        Some((before, number)) => answer.with_file_name(format!("{before}input{number}.txt")),
        None if has_extension(answer, &["out", "ans", "expected"]) => answer.with_extension("in"),
        None => return None,
    };
    Some(Pair {
        input,
        has_input: false,
        answer: Some(answer.to_owned()),
    })
}

/// Whether a folder is named as one that holds only inputs or only answers.
pub(crate) fn holds_halves(folder: &Path) -> bool {
    naming::is_of_words(name_of(folder).as_bytes())
}

/// The files in a folder, and those in its `input/`, `output/` and the like.
pub(crate) fn entries_at(reader: &mut Reader, folder: &Path) -> Vec<Entry> {
    let mut entries = reader.list(folder);
    entries.retain(|entry| !name_of(&entry.path).starts_with('.'));
    let halves = entries
        .iter()
        .filter(|it| it.is_folder && holds_halves(&it.path));
    let halves = Vec::from_iter(halves.map(|entry| entry.path.clone()));
    // One alone, such as a build's `out/`, can hold no pair.
    if halves.len() > 1 {
        for half in halves {
            entries.extend(reader.list(&half));
        }
    }
    entries
}

impl Pair {
    /// The pair that an existing file is a half of.
    pub(crate) fn around(reader: &mut Reader, path: &Path) -> Option<Self> {
        let mut folder = folder_of(path);
        if holds_halves(folder) && reader.is_allowed(folder_of(folder)) {
            folder = folder_of(folder);
        }
        if !reader.cache.pairs.contains_key(folder) {
            let mut entries = entries_at(reader, folder);
            if folder != folder_of(path) {
                entries.extend(reader.list(folder_of(path)));
            }
            reader
                .cache
                .pairs
                .insert(folder.to_owned(), by_half(&entries));
        }
        let known = reader.cache.pairs[folder].get(path).cloned();
        known.or_else(|| without_input(path))
    }

    /// The program that competitest.nvim would take this pair to be for.
    pub(crate) fn competitest_stem(&self) -> Option<&str> {
        let (before, number) = around_word(&self.input, "input")?;
        before.strip_suffix('_').filter(|_| !number.is_empty())
    }

    /// `Makefile.in` is no test.
    pub(crate) fn is_surely_a_test(&self) -> bool {
        self.has_input && self.answer.is_some() || self.competitest_stem().is_some()
    }

    /// Beside a program, `input.txt` with `output.txt` is more likely its last run than a test.
    pub(crate) fn may_be_a_trial_run(&self) -> bool {
        let role = |path: &Path| naming::role_of(stem_of(path).as_bytes());
        let answer = self.answer.as_deref().and_then(role);
        role(&self.input) == Some(Role::Input) && answer == Some(Role::Output)
    }

    /// online-judge-tools downloads `test/sample-1.in`, and makes up `test/random-001.in`.
    fn is_of_online_judge_tools(&self) -> bool {
        let name = name_of(&self.input);
        let kind = name.split_once('-').map(|(kind, _)| kind);
        name_of(folder_of(&self.input)) == "test"
            && matches!(kind, Some("sample" | "random" | "hack"))
    }

    /// The way from `base` to the input, without an `input/` and the extension.
    pub(crate) fn name(&self, base: &Path) -> String {
        let mut folders = folder_of(self.input.strip_prefix(base).unwrap_or(&self.input));
        let answers = self.answer.as_deref().map(folder_of);
        if answers.is_some_and(|it| it != folder_of(&self.input)) && holds_halves(folders) {
            folders = folder_of(folders);
        }
        let folders = folders
            .iter()
            .map(|name| format!("{}/", name.to_string_lossy()));
        folders.collect::<String>() + &stem_of(&self.input)
    }
}

/// Sorts `2.in` before `10.in`.
pub(crate) fn natural_order(path: &Path) -> (Vec<(usize, Vec<u8>)>, PathBuf) {
    let bytes = path.as_os_str().as_encoded_bytes();
    let runs = bytes.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let key = |run: &[u8]| match run[0].is_ascii_digit() {
        true => (run.len(), run.to_vec()),
        false => (usize::MAX * usize::from(run[0] > b'9'), run.to_vec()),
    };
    (runs.map(key).collect(), path.to_owned())
}

/// Everything in and under a folder that is not hidden.
pub(crate) fn walk(reader: &mut Reader, folder: &Path) -> Vec<Entry> {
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

pub(crate) fn entries_below(reader: &mut Reader, folder: &Path) -> Vec<Entry> {
    // A link could lead the search out of the project.
    match reader.exists(folder) && reader.is_allowed(folder) {
        true => walk(reader, folder),
        false => Vec::new(),
    }
}

pub(crate) fn below(reader: &mut Reader, folder: &Path) -> Vec<Pair> {
    among(&entries_below(reader, folder))
}

/// Each input among some files with its answers, best first.
fn matched(entries: &[Entry]) -> Vec<(&Path, Vec<&Path>)> {
    let files = entries.iter().filter(|entry| !entry.is_folder);
    let paths = files.map(|entry| entry.path.as_path());
    let paths = Vec::from_iter(paths.filter(|path| !kattis::is_auxiliary(path)));
    let answers = Answers::among(&paths);
    // Polygon answers `01` with `01.a`.
    let of_polygon: HashMap<PathBuf, &Path> = (paths.iter())
        .filter(|path| has_extension(path, &["a"]))
        .filter(|path| stem_of(path).bytes().all(|byte| byte.is_ascii_digit()))
        .map(|&path| (path.with_extension(""), path))
        .collect();
    let with_answers = paths.iter().map(|&path| {
        let mut found = answers.to(path);
        found.extend(of_polygon.get(path));
        (path, found)
    });
    with_answers
        .filter(|(path, found)| !found.is_empty() || is_plainly_input(path))
        .collect()
}

fn pair(input: &Path, answer: Option<&&Path>) -> Pair {
    Pair {
        input: input.to_owned(),
        has_input: true,
        answer: answer.map(PathBuf::from),
    }
}

/// An answer that is asked for by its own name counts, even if its input has a better one.
fn by_half(entries: &[Entry]) -> HashMap<PathBuf, Pair> {
    let mut pairs = HashMap::new();
    for (input, answers) in matched(entries) {
        pairs.insert(input.to_owned(), pair(input, answers.first()));
        for answer in &answers {
            let entry = pairs.entry(answer.to_path_buf());
            entry.or_insert_with(|| pair(input, Some(answer)));
        }
    }
    pairs
}

/// The pairs among some files, in natural order, and the answers that have no input. Only for
/// competitest.nvim is such an answer a test.
pub(crate) fn with_lone_answers(entries: &[Entry]) -> (Vec<Pair>, Vec<PathBuf>) {
    let matched = matched(entries);
    let used: HashSet<&Path> = (matched.iter())
        .flat_map(|(_, answers)| answers.iter().copied())
        .collect();
    let lone = (entries.iter())
        .filter(|entry| !entry.is_folder && !used.contains(&*entry.path))
        .filter(|entry| name_of(&entry.path) != "a.out" && !kattis::is_auxiliary(&entry.path))
        .filter_map(|entry| without_input(&entry.path));
    let (mut pairs, lone): (Vec<_>, Vec<_>) = lone.partition(|it| it.competitest_stem().is_some());
    pairs.extend((matched.iter()).map(|(input, answers)| pair(input, answers.first())));
    pairs.sort_by_cached_key(|pair| natural_order(&pair.input));
    (pairs, lone.into_iter().filter_map(|it| it.answer).collect())
}

pub(crate) fn among(entries: &[Entry]) -> Vec<Pair> {
    with_lone_answers(entries).0
}

/// A compiler's `a.out` is not the answer to `a.in`.
fn is_executable(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x7FELF") || bytes.starts_with(b"\xCF\xFA\xED\xFE")
}

/// Where a file has no final newline, it is unknown whether that was meant or an editor dropped it.
fn expected_of_no_tool(mut text: Vec<u8>, overrides: Overrides) -> Expected {
    let mut comparison = overrides.apply(Comparison::default());
    if text.last().is_some_and(|&last| last != b'\n') && overrides.mode.is_none() {
        text.push(b'\n');
        comparison.mode = Mode::OptionalFinalNewline;
    }
    Expected::new(text, comparison)
}

/// What the two files of a pair hold.
pub(crate) struct Contents {
    pub input: Vec<u8>,
    pub answer: Option<Vec<u8>>,
    pub defined_at: Span,
}

impl Pair {
    /// `None` if the pair is part of the suite already.
    pub(crate) fn contents(&self, reader: &mut Reader) -> Option<Contents> {
        let answer = self.answer.as_ref();
        let main_file = answer.filter(|_| !self.has_input).unwrap_or(&self.input);
        if !reader.take(main_file) {
            return None;
        }
        let input = self.has_input.then(|| reader.data(&self.input, None));
        let answer = answer.and_then(|path| reader.data(path, None));
        let answer = answer.filter(|bytes| !is_executable(bytes));
        if answer.is_none() {
            let input = quoted(&self.input);
            reader.note(format!(
                "{input} has no expected output, so its output is not compared"
            ));
        }
        Some(Contents {
            input: input.flatten().unwrap_or_default(),
            answer,
            defined_at: reader.start_of(main_file),
        })
    }
}

/// Home-made scripts keep more of a test beside its pair, each in its own way.
fn name_unfollowed_files(reader: &mut Reader, folder: &Path) {
    const EXTENSIONS: [&str; 8] = ["arg", "args", "cmd", "err", "stderr", "rc", "ret", "status"];
    if !reader.cache.searched_folders.insert(folder.to_owned()) {
        return;
    }
    let entries = reader.files.listing(folder);
    let paths = || {
        entries
            .iter()
            .filter(|it| !it.is_folder)
            .map(|it| &*it.path)
    };
    // Each of a thousand programs in one folder comes here, so few paths may be taken apart.
    let may_matter = |path: &&Path| {
        let bytes = path.as_os_str().as_encoded_bytes();
        let ending = bytes
            .rsplit(|&byte| byte == b'.')
            .next()
            .unwrap_or_default();
        !matches!(ending, b"c" | b"in" | b"out" | b"ans")
    };
    let others = Vec::from_iter(paths().filter(may_matter));
    let stems = std::cell::LazyCell::new(|| {
        let inputs = paths().filter(|it| is_plainly_input(it));
        HashSet::<_>::from_iter(inputs.map(stem_of))
    });
    let is_part = |it: &&Path| has_extension(it, &EXTENSIONS) && stems.contains(&stem_of(it));
    if let Some(path) = others.iter().copied().find(is_part) {
        reader.note(format!(
            "files such as {} are not followed; a test in a sidecar can have `args`, `stderr` and `exit`",
            quoted(path)
        ));
    }
    let is_checker = |it: &&Path| {
        matches!(&*stem_of(it), "check" | "checker") && !has_extension(it, &["c", "in", "out"])
    };
    if let Some(path) = others.into_iter().find(is_checker) {
        reader.note_on_failure(format!(
            "{} is not run; if several outputs are right, name a `checker` in C in a sidecar",
            quoted(path)
        ));
    }
}

/// Reads a pair by the rules of the tool that its names point to.
pub(crate) fn read(reader: &mut Reader, pair: &Pair, base: &Path) {
    if pair.competitest_stem().is_some() {
        return competitest::read_pair(reader, pair, base, competitest::Method::Squish);
    }
    if (pair.answer.as_ref()).is_some_and(|answer| has_extension(answer, &["ans"])) {
        return kattis::read_case(reader, pair, base);
    }
    let Some(contents) = pair.contents(reader) else {
        return;
    };
    name_unfollowed_files(reader, folder_of(&pair.input));
    let stdout = (contents.answer).map(|text| expected_of_no_tool(text, reader.overrides));
    let mut scenario = contest::scenario(contents.input, stdout);
    let is_of_no_tool = !pair.is_of_online_judge_tools();
    if is_of_no_tool {
        scenario.exit = None;
    }
    reader.cache.has_contest_tests = true;
    let test = reader.add(pair.name(base), Some(contents.defined_at), scenario);
    test.is_of_no_known_tool = is_of_no_tool;
}
