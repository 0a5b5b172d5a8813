//! Competitive Programming Helper: `.cph/.FILE.c_HASH.prob`. The hash is of the program's path at
//! the time, so a folder that was moved can hold several files for one program.

use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::read_text;
use serde::Deserialize;

use super::json;
use crate::reader::{Reader, name_of, with_lf};
use crate::{Expected, Mode, Scenario, discover};

pub const FOLDER: &str = ".cph";

#[derive(Deserialize)]
struct Case {
    #[serde(default)]
    input: String,
    output: Option<String>,
}

#[derive(Deserialize)]
struct Origin {
    #[serde(rename = "srcPath")]
    program: PathBuf,
}

/// Whether the folder has tests that are named after the program.
pub fn read_own(reader: &mut Reader, folder: &Path) -> bool {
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
            None => discover::unclear_choice(reader, several),
        },
    }
    reader.findings() > findings
}

/// Whether the file was written for the program where that is now.
fn is_current(reader: &Reader, path: &Path) -> bool {
    let text = read_text(reader.files, path).unwrap_or_default();
    serde_json::from_str(&text).is_ok_and(|origin: Origin| reader.is_program(&origin.program))
}

pub fn read(reader: &mut Reader, path: &Path, named_at: Option<Span>) {
    let comparison = reader.overrides.apply(Mode::TrimmedLines.into());
    for (index, (case, span)) in json::tests::<Case>(reader, path, named_at)
        .into_iter()
        .enumerate()
    {
        let scenario = Scenario {
            stdin: with_lf(&case.input),
            stdout: case.output.map(|text| Expected::new(text, comparison)),
            ..Scenario::default()
        };
        reader.add(format!("case {}", index + 1), Some(span), scenario);
    }
}
