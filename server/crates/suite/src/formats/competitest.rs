//! competitest.nvim: `NAME_input0.txt` with `NAME_output0.txt`, unless the nearest
//! `.competitest.lua` says otherwise. That file is Lua, and is only searched for plain values.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use faultline_ir::source::normalize;

use super::contest;
use super::pairs::Pair;
use crate::reader::{Reader, folder_of, name_of, quoted, stem_of};
use crate::{Expected, Mode, discover};

const SETTINGS_FILE: &str = ".competitest.lua";
const NUMBER: &str = "$(TCNUM)";

/// The setting `output_compare_method`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    Squish,
    Exact,
    Function,
}

/// Whether a settings file leads to tests of the program.
pub(crate) fn read_own(reader: &mut Reader) -> bool {
    let folders = discover::levels(reader).into_iter();
    let mut paths = folders.map(|(folder, _)| folder.join(SETTINGS_FILE));
    let Some(path) = paths.find(|path| reader.is_allowed(path) && reader.exists(path)) else {
        return false;
    };
    let text = reader.data(&path, None).unwrap_or_default();
    let settings = Settings::new(path, &String::from_utf8_lossy(&text));
    let directory = settings.text(reader, "testcases_directory", ".");
    let folder = normalize(&folder_of(reader.program).join(directory));
    let formats = [
        ("testcases_input_file_format", "$(FNOEXT)_input$(TCNUM).txt"),
        (
            "testcases_output_file_format",
            "$(FNOEXT)_output$(TCNUM).txt",
        ),
    ];
    let formats = formats.map(|(key, usual)| settings.text(reader, key, usual));
    let method = match settings.value("output_compare_method").map(quoted_text) {
        None | Some(Some("squish")) => Method::Squish,
        Some(Some("exact")) => Method::Exact,
        Some(_) => Method::Function,
    };
    let pairs = pairs_in(reader, &folder, formats);
    for pair in &pairs {
        read_pair(reader, pair, &folder, method);
    }
    for key in ["compile_command", "run_command"] {
        if !pairs.is_empty() && settings.value(key).is_some() {
            let path = quoted(&settings.path);
            reader.note_on_failure(format!(
                "`{key}` in {path} is not followed; give macros with `define` in a sidecar"
            ));
        }
    }
    !pairs.is_empty()
}

pub(crate) fn read_pair(reader: &mut Reader, pair: &Pair, base: &Path, method: Method) {
    let Some(contents) = pair.contents(reader) else {
        return;
    };
    let mode = match method {
        Method::Exact => Mode::Exact,
        Method::Squish | Method::Function => Mode::Tokens,
    };
    let comparison = reader.overrides.apply(mode.into());
    let stdout = contents.answer.map(|text| Expected::new(text, comparison));
    let scenario = contest::scenario(contents.input, stdout);
    let checker = (method == Method::Function).then_some("the checker in `output_compare_method`");
    contest::add(
        reader,
        pair.name(base),
        contents.defined_at,
        scenario,
        checker,
    );
}

/// The files whose names fit the formats of an input and of an answer, paired by their numbers.
fn pairs_in(reader: &mut Reader, folder: &Path, formats: [String; 2]) -> Vec<Pair> {
    let [input, answer] = formats.map(|format| {
        (format.replace("$(FNOEXT)", &stem_of(reader.program)))
            .replace("$(FNAME)", &name_of(reader.program))
            .replace("$(FEXT)", "c")
    });
    let entries = match reader.exists(folder) && reader.admit(folder, None) {
        true => reader.list(folder),
        false => Vec::new(),
    };
    let mut pairs = BTreeMap::new();
    for path in entries.into_iter().map(|entry| entry.path) {
        let as_input = number_in(&path, &input);
        let Some(number) = as_input.or(number_in(&path, &answer)) else {
            continue;
        };
        let pair = pairs.entry(number).or_insert_with(|| Pair {
            input: folder.join(input.replace(NUMBER, &number.to_string())),
            has_input: false,
            answer: None,
        });
        match as_input {
            Some(_) => (pair.input, pair.has_input) = (path, true),
            None => pair.answer = Some(path),
        }
    }
    pairs.into_values().collect()
}

/// A format without a number names just one test.
fn number_in(path: &Path, format: &str) -> Option<u64> {
    let name = name_of(path);
    let Some((before, after)) = format.split_once(NUMBER) else {
        return (name == format).then_some(0);
    };
    name.strip_prefix(before)?.strip_suffix(after)?.parse().ok()
}

struct Settings {
    path: PathBuf,
    /// Without comments.
    code: String,
}

impl Settings {
    fn new(path: PathBuf, mut text: &str) -> Self {
        let mut code = String::new();
        while let Some(first) = text.chars().next() {
            let past = |end: &str| {
                text[1..]
                    .find(end)
                    .map_or(text.len(), |at| 1 + at + end.len())
            };
            let length = match first {
                '-' if text.starts_with("--[[") => past("]]"),
                '-' if text.starts_with("--") => past("\n"),
                '"' | '\'' => past(&text[..1]),
                _ => first.len_utf8(),
            };
            code += if text.starts_with("--") {
                "\n"
            } else {
                &text[..length]
            };
            text = &text[length..];
        }
        Self { path, code }
    }

    /// The code after `key =` or `["key"] =`.
    fn value(&self, key: &str) -> Option<&str> {
        self.code.split(key).skip(1).find_map(|rest| {
            let rest = rest.trim_start_matches(['"', '\'', ']']).trim_start();
            Some(rest.strip_prefix('=')?.trim_start())
        })
    }

    fn text(&self, reader: &mut Reader, key: &str, usual: &str) -> String {
        let text = self.value(key).map(quoted_text);
        if text == Some(None) {
            let path = quoted(&self.path);
            reader.note(format!(
                "`{key}` in {path} is not followed, as it is not plain text in quotes"
            ));
        }
        text.flatten().unwrap_or(usual).to_owned()
    }
}

/// The text that some code starts with, unless `..` joins more to it.
fn quoted_text(code: &str) -> Option<&str> {
    let quote = code.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let (text, rest) = code[1..].split_once(quote)?;
    (!rest.trim_start().starts_with("..")).then_some(text)
}
