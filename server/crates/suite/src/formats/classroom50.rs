//! Classroom 50's `tests.json`. It looks much like GitHub Classroom's file, but the answer has
//! another key, and the comparisons and the exit status follow other rules.

use std::path::Path;

use faultline_ir::Span;
use serde::Deserialize;

use super::classroom::{Case, unknown_comparison};
use super::commands::{self, CommandTest, Wanted};
use crate::Mode;
use crate::expected::Dialect;
use crate::reader::{Reader, folder_of};

#[derive(Default, Deserialize)]
pub(super) struct Header {
    schema: Option<String>,
}

impl Header {
    pub(super) fn is_given(&self) -> bool {
        (self.schema.as_ref()).is_some_and(|schema| schema.starts_with("classroom50/"))
    }
}

/// The keys of a test that GitHub Classroom does not have.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Keys {
    #[serde(rename = "type")]
    kind: Option<String>,
    input_file: Option<String>,
    expected: Option<String>,
    expected_file: Option<String>,
    exit_code: Option<i32>,
}

impl Keys {
    pub(crate) fn are_given(&self) -> bool {
        matches!(self.kind.as_deref(), Some("io" | "run" | "python"))
            || self.expected.is_some()
            || self.expected_file.is_some()
    }
}

/// `None` for a test that is left out. The files that it names lie in `fixtures`.
pub(super) fn test(
    reader: &mut Reader,
    case: Case,
    span: Span,
    fixtures: &Path,
) -> Result<Option<CommandTest>, String> {
    let (mut test, keys) = (case.bare_test(span), case.further);
    let mut text = |file: Option<String>, inline: Option<String>| match file {
        Some(file) if !file.is_empty() => reader
            .data(&fixtures.join(file), Some(span))
            .unwrap_or_default(),
        _ => inline.unwrap_or_default().into_bytes(),
    };
    match keys.kind.as_deref() {
        _ if case.output.is_some() => {
            return Err("Classroom 50 calls the answer `expected`, not `output`".into());
        }
        Some("run") => {
            test.stdin = text(keys.input_file, case.input);
            test.exit = Some(keys.exit_code.unwrap_or(0));
        }
        Some("io") => {
            test.stdin = text(keys.input_file, case.input);
            test.exit = None;
            let answer = text(keys.expected_file, keys.expected);
            test.stdout = Some(match case.comparison.as_deref().unwrap_or("") {
                "included" => Wanted::Text(answer, Mode::Contains),
                "exact" => Wanted::Text(answer, Mode::Trimmed),
                "regex" => {
                    Wanted::Pattern(String::from_utf8_lossy(&answer).into(), Dialect::Python)
                }
                other => return Err(unknown_comparison(other)),
            });
        }
        Some("python") => {
            commands::leave_out(reader, &test.name, "it is written for pytest");
            return Ok(None);
        }
        _ => {
            return Err(
                "a test of Classroom 50 needs a `type`: \"io\", \"run\" or \"python\"".into(),
            );
        }
    }
    Ok(Some(test))
}

/// The tests lie apart from the student's repository, in which their commands start. If one names
/// the program as `src/sum.c`, that is the folder above `src`.
pub(super) fn checkout<'p>(program: &'p Path, tests: &[CommandTest]) -> &'p Path {
    let lines = tests.iter().flat_map(|test| [&test.setup, &test.run]);
    let words = lines.flat_map(|line| line.split_whitespace());
    let mut paths = words.map(|word| Path::new(word.trim_start_matches("./")));
    let folders = paths.find_map(|path| {
        let names_it = match path.ends_with("*.c") {
            true => folder_of(program).ends_with(folder_of(path)),
            false => program.ends_with(path),
        };
        names_it.then(|| program.ancestors().nth(path.components().count().max(1)))?
    });
    folders.unwrap_or(folder_of(program))
}
