//! Fits the tests to what the program's text uses: `stderr`, macros from outside, and files such
//! as `task.in` and `task.out` in the place of standard input and output.

use std::path::PathBuf;

use faultline_ir::source::{normalize, read_text};

use crate::reader::{Reader, folder_of};
use crate::skim;

const MAX_FILES: usize = 64;
const WRITERS_OF_STDERR: &str =
    "stderr STDERR_FILENO perror err errx warn warnx error write dprintf getopt getopt_long";
const FLUSHERS: &str = "fflush setbuf setvbuf setlinebuf write";
const READERS_OF_STDIN: &str = "stdin scanf getchar gets";
const WRITERS_OF_STDOUT: &str = "stdout printf puts putchar";
const ONLINE_JUDGE: &str = "ONLINE_JUDGE";

/// Once all tests are read.
pub(crate) fn fit_to_program(reader: &mut Reader) {
    if !reader.cache.has_command_tests && !reader.cache.has_contest_tests {
        return;
    }
    let texts = program_texts(reader);
    let lexemes = texts.iter().flat_map(|text| skim::lexemes(text));
    let code = Code(lexemes.map(|lexeme| lexeme.text).collect());
    for test in &mut reader.suite.tests {
        let scenario = &mut test.scenario;
        // The search for faults can follow the output only if it is that of one stream.
        if let Some(merged) = scenario
            .merged
            .take_if(|_| !code.names_one_of(WRITERS_OF_STDERR))
        {
            scenario.stdout = Some(merged.expected);
        }
        if let Some(merged) = &mut scenario.merged {
            merged.is_buffered = !code.flushes();
        }
    }
    if reader.cache.has_contest_tests {
        advise_on_online_judge(reader, &code);
    }
    if reader.cache.has_command_tests {
        advise_on_commands(reader, &code);
    }
    // A known judge has no such files, and a program that wants them fails there.
    if reader
        .suite
        .tests
        .iter()
        .any(|test| test.is_of_no_known_tool)
    {
        redirect_files(reader, &code);
    }
}

/// The program, its further sources, the headers that they include, and the sources of those.
fn program_texts(reader: &Reader) -> Vec<String> {
    let mut paths = vec![reader.program.to_owned()];
    paths.extend(reader.suite.sources.iter().take(MAX_FILES).cloned());
    let mut texts = Vec::new();
    while let Some(path) = paths.get(texts.len()).filter(|_| texts.len() < MAX_FILES) {
        let text = reader
            .is_allowed(path)
            .then(|| read_text(reader.files, path).ok());
        let (text, folder) = (
            text.flatten().unwrap_or_default(),
            folder_of(path).to_owned(),
        );
        let words = Vec::from_iter(skim::lexemes(&text).map(|lexeme| lexeme.text));
        for pair in words
            .windows(2)
            .filter(|it| it[0] == "include" && it[1].starts_with('"'))
        {
            let header: PathBuf = normalize(&folder.join(pair[1].trim_matches('"')));
            for path in [header.with_extension("c"), header] {
                if paths.len() < MAX_FILES && !paths.contains(&path) {
                    paths.push(path);
                }
            }
        }
        texts.push(text);
    }
    texts
}

/// The words, signs and literals of a program.
struct Code<'t>(Vec<&'t str>);

impl<'t> Code<'t> {
    fn names_one_of(&self, names: &str) -> bool {
        names.split(' ').any(|name| self.0.contains(&name))
    }

    /// Whether it asks if a macro is defined, and never defines that itself.
    fn asks_for_a_macro(&self) -> bool {
        let words = Vec::from_iter(self.0.iter().copied().filter(|word| *word != "("));
        let after = |keys: &[&str]| {
            let pairs = words.windows(2).filter(|it| keys.contains(&it[0]));
            Vec::from_iter(pairs.map(|it| it[1]))
        };
        let defined = after(&["define"]);
        let asked = after(&["ifdef", "ifndef", "defined"]);
        (asked.iter()).any(|name| !name.starts_with('_') && !defined.contains(name))
    }

    fn flushes(&self) -> bool {
        let mut calls = FLUSHERS.split(' ').flat_map(|name| self.calls(name));
        calls.any(|arguments| !matches!(arguments, ["stdin" | "stderr", ..]))
    }

    /// For each call of a function, what stands before the next closing bracket.
    fn calls(&self, name: &str) -> Vec<&[&'t str]> {
        let starts = (2..self.0.len()).filter(|&at| self.0[at - 2..at] == [name, "("]);
        (starts.filter_map(|at| self.0[at..].split(|word| *word == ")").next())).collect()
    }
}

fn advise_on_commands(reader: &mut Reader, code: &Code) {
    let opens = code.calls("fopen");
    let has_mode = |starts: &[&str]| {
        let mut modes = opens.iter().filter_map(|arguments| arguments.last());
        modes.any(|mode| starts.iter().any(|start| mode.starts_with(start)))
    };
    if reader.suite.tests.len() > 1 && has_mode(&["\"w", "\"a"]) && has_mode(&["\"r", "\"a+"]) {
        reader.note_on_failure(
            "in the grader, a file that one test writes is still there for the next; here each test starts afresh".into(),
        );
    }
    if reader.cache.runs_make && code.asks_for_a_macro() {
        reader.note_on_failure(
            "the tests build the program with `make`; if that gives it macros, name them with `define` in a sidecar".into(),
        );
    }
}

fn advise_on_online_judge(reader: &mut Reader, code: &Code) {
    let is_defined = (reader.suite.define.iter()).any(|name| name.starts_with(ONLINE_JUDGE));
    if code.names_one_of(ONLINE_JUDGE) && !is_defined {
        reader.note_on_failure(format!(
            "`{ONLINE_JUDGE}` is not defined here, as only some judges define it; if yours does, put `define = [\"{ONLINE_JUDGE}\"]` in the sidecar"
        ));
    }
}

/// Some contests have the program read `task.in` and write `task.out`, while their samples are pairs.
fn redirect_files(reader: &mut Reader, code: &Code) {
    let reopens = code.calls("freopen");
    let is_standard = |arguments: &&[&str]| match arguments {
        [name, .., "stdin" | "stdout"] => !name.starts_with("\"/"),
        _ => false,
    };
    let mut macros = Vec::new();
    if !reopens.is_empty() && reopens.iter().all(is_standard) {
        macros.push("freopen(name,mode,stream)=(stream)");
    }
    let opens = code.calls("fopen");
    if !opens.is_empty() && opens.iter().all(|it| opens_contest_file(code, it)) {
        macros.push("fopen(name,mode)=((FILE*[]){stdout,stdin})[*(mode)=='r']");
    }
    if !macros.is_empty() {
        reader.note(
            "the files that the program opens for its input and output stand for each test's input and output".into(),
        );
    }
    reader
        .suite
        .define
        .extend(macros.into_iter().map(String::from));
}

/// Whether a call of `fopen` opens the program's only input, or its only output.
fn opens_contest_file(code: &Code, arguments: &[&str]) -> bool {
    let [.., name, ",", mode] = arguments else {
        return false;
    };
    let name = name.trim_matches('"').to_lowercase();
    let is_one_of = |ends: [&str; 3]| ends.iter().any(|end| name.ends_with(end));
    match mode.trim_matches(['"', 't', 'b']) {
        "r" => {
            (is_one_of([".in", ".inp", "input.txt"]) || name == "in.txt")
                && !code.names_one_of(READERS_OF_STDIN)
        }
        "w" => {
            (is_one_of([".out", ".ans", "output.txt"]) || name == "out.txt")
                && !code.names_one_of(WRITERS_OF_STDOUT)
        }
        _ => false,
    }
}
