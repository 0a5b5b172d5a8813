//! Competitive Programming Helper: `.cph/.FILE.c_HASH.prob`. The hash is of the program's path at
//! the time, so a folder that was moved can hold several files for one program.

use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::read_text;
use serde::Deserialize;

use super::{contest, json};
use crate::reader::{Reader, name_of, quoted, with_lf};
use crate::{Expected, Mode, discover};

pub(crate) const FOLDER: &str = ".cph";
const IGNORES_STDERR: &str = "cph.general.ignoreSTDERROR";
const COMPILER_FLAGS: &str = "cph.language.c.Args";

#[derive(Deserialize)]
struct Case {
    #[serde(default)]
    input: String,
    output: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Problem {
    interactive: Option<bool>,
    custom_checker_path: Option<String>,
}

#[derive(Deserialize)]
struct Origin {
    #[serde(rename = "srcPath")]
    program: PathBuf,
}

/// Whether the folder has tests that are named after the program.
pub(crate) fn read_own(reader: &mut Reader, folder: &Path) -> bool {
    let prefix = format!(".{}_", name_of(reader.program));
    let is_own = |path: &PathBuf| {
        let name = name_of(path);
        let hash = name
            .strip_prefix(&prefix)
            .and_then(|rest| rest.strip_suffix(".prob"));
        hash.is_some_and(|hash| hash.bytes().all(|byte| byte.is_ascii_alphanumeric()))
    };
    let paths = reader.list(folder).into_iter().map(|entry| entry.path);
    let candidates: Vec<PathBuf> = paths.filter(is_own).collect();
    let current = || candidates.iter().find(|path| is_current(reader, path));
    let findings = reader.findings();
    match &candidates[..] {
        [] => {}
        [only] => read(reader, only, None),
        several => match current() {
            Some(path) => read(reader, path, None),
            None => discover::unclear_choice(reader, several, "delete those that are out of date"),
        },
    }
    reader.findings() > findings
}

/// Whether the file was written for the program where that is now.
fn is_current(reader: &Reader, path: &Path) -> bool {
    let text = read_text(reader.files, path).unwrap_or_default();
    serde_json::from_str(&text).is_ok_and(|origin: Origin| reader.is_program(&origin.program))
}

pub(crate) fn read(reader: &mut Reader, path: &Path, named_at: Option<Span>) {
    let (problem, cases) = json::read::<Problem, Case>(reader, path, named_at);
    if problem.interactive == Some(true) {
        return contest::refuse(reader, None, &quoted(path), "interactive");
    }
    let checker = problem.custom_checker_path.as_deref().map(str::trim);
    let checker = checker.filter(|path| !path.is_empty()).map(|path| {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        format!("the checker `{name}`")
    });
    let comparison = reader.overrides.apply(Mode::TrimmedLines.into());
    let ignores_stderr = setting(reader, IGNORES_STDERR).is_some_and(|it| it.starts_with("true"));
    let stderr = (!ignores_stderr).then(|| Expected::exact(""));
    let flags = setting(reader, COMPILER_FLAGS).unwrap_or_default();
    let flags = flags
        .split('"')
        .nth(1)
        .unwrap_or_default()
        .replace("-D ", "-D");
    let macros = flags.split(' ').filter_map(|flag| flag.strip_prefix("-D"));
    reader.suite.define.extend(macros.map(str::to_owned));
    for (index, (case, span)) in cases.into_iter().enumerate() {
        let name = format!("case {}", index + 1);
        // A new case starts with a blank answer, and many are never filled in.
        let answer = case.output.filter(|text| !text.trim().is_empty());
        if answer.is_none() && checker.is_none() {
            reader.note(format!(
                "the expected output of \"{name}\" is blank, so its output is not compared; fill it in"
            ));
        }
        let answer = answer.map(|text| Expected::new(text, comparison));
        let mut scenario = contest::scenario(with_lf(&case.input), answer);
        scenario.stderr.clone_from(&stderr);
        contest::add(reader, name, span, scenario, checker.as_deref());
    }
}

/// The rest of the line after a key in VS Code's settings. The file may have comments, so it is no JSON.
fn setting(reader: &Reader, key: &str) -> Option<String> {
    let key = format!("\"{key}\"");
    discover::levels(reader).iter().find_map(|(folder, _)| {
        let path = folder.join(".vscode/settings.json");
        let text = reader
            .is_allowed(&path)
            .then(|| read_text(reader.files, &path).ok())??;
        let mut lines = text.lines().filter(|it| !it.trim_start().starts_with("//"));
        let (_, value) = lines.find_map(|line| line.split_once(&key))?;
        Some(value.trim_start_matches([' ', '\t', ':']).to_owned())
    })
}
