//! GitHub Classroom's `autograding.json`.

use std::path::Path;

use faultline_ir::Span;
use faultline_ir::source::read_text;
use serde::Deserialize;
use serde_json::Value;

use super::commands::{self, CommandTest, Wanted};
use super::{classroom50, json};
use crate::expected::Dialect;
use crate::reader::{Reader, folder_of};
use crate::{Mode, Points};

pub(crate) const PATH: &str = ".github/classroom/autograding.json";
/// What a folder of tests may hold, the likeliest first.
pub(crate) const IN_A_FOLDER: [&str; 3] = [PATH, "autograding.json", "tests.json"];

/// A test of GitHub Classroom or of Classroom 50, which only their further keys tell apart.
#[derive(Deserialize)]
pub(crate) struct Case {
    name: Option<String>,
    setup: Option<String>,
    run: Option<String>,
    /// A number, or a text that holds one.
    points: Option<Value>,
    pub input: Option<String>,
    pub output: Option<String>,
    pub comparison: Option<String>,
    #[serde(flatten)]
    pub further: classroom50::Keys,
}

impl Case {
    pub(crate) fn bare_test(&self, span: Span) -> CommandTest {
        let [name, setup, run] =
            [&self.name, &self.setup, &self.run].map(|it| it.clone().unwrap_or_default());
        let points = self.points.as_ref();
        let points = points.and_then(|it| it.as_f64().or_else(|| it.as_str()?.parse().ok()));
        CommandTest {
            points: points.and_then(Points::new),
            ..CommandTest::new(name, span, setup, run)
        }
    }
}

/// `tests.json` is a common name, so that file has to hold commands.
pub(crate) fn is_one(reader: &Reader, path: &Path) -> bool {
    let has_commands = || read_text(reader.files, path).is_ok_and(|text| text.contains("\"run\""));
    reader.exists(path)
        && (!path.ends_with("tests.json") || reader.is_allowed(path) && has_commands())
}

/// Whether the repository at `folder` has something to say about the program.
pub(crate) fn read_in(reader: &mut Reader, folder: &Path) -> bool {
    let path = folder.join(PATH);
    if !reader.exists(&path) {
        return false;
    }
    reader.allow(folder);
    let findings = reader.findings();
    let (tests, _) = tests_of(reader, &path, None);
    commands::add_found(reader, tests, &path, folder);
    reader.findings() > findings
}

/// Reads a file that the user chose for this program.
pub(crate) fn read_named(reader: &mut Reader, path: &Path, named_at: Option<Span>) {
    let folder = match path.ends_with(PATH) {
        true => path.ancestors().nth(3).unwrap_or(path),
        false => folder_of(path),
    };
    if named_at.is_none() {
        reader.allow(folder);
    }
    let (tests, is_classroom50) = tests_of(reader, path, named_at);
    let checkout = match is_classroom50 {
        true => classroom50::checkout(reader.program, &tests),
        false => folder,
    };
    commands::add_chosen(reader, tests, checkout);
}

/// The tests of a file, and whether they are Classroom 50's.
fn tests_of(reader: &mut Reader, path: &Path, named_at: Option<Span>) -> (Vec<CommandTest>, bool) {
    let (header, cases) = json::read::<classroom50::Header, Case>(reader, path, named_at);
    let is_classroom50 =
        header.is_given() || cases.iter().any(|(case, _)| case.further.are_given());
    let tests = cases.into_iter().filter_map(|(case, span)| {
        let test = match is_classroom50 {
            true => classroom50::test(reader, case, span, folder_of(path)),
            false => test(case, span).map(Some),
        };
        test.map_err(|message| reader.error(Some(span), message))
            .ok()?
    });
    (tests.collect(), is_classroom50)
}

fn test(case: Case, span: Span) -> Result<CommandTest, String> {
    let mut test = case.bare_test(span);
    let (input, output) = (
        case.input.unwrap_or_default(),
        case.output.unwrap_or_default(),
    );
    let is_compared = !input.is_empty() || !output.is_empty();
    let wanted = match case.comparison.as_deref() {
        None | Some("" | "included") => Wanted::Text(output.trim().into(), Mode::Contains),
        Some("exact") => Wanted::Text(output.trim().into(), Mode::Trimmed),
        Some("regex") => Wanted::Pattern(output, Dialect::JavaScript),
        Some(_) if !is_compared => return Ok(test),
        Some(other) => return Err(unknown_comparison(other)),
    };
    test.stdin = input.into();
    test.stdout = is_compared.then_some(wanted);
    Ok(test)
}

pub(crate) fn unknown_comparison(word: &str) -> String {
    format!("`comparison` must be \"included\", \"exact\" or \"regex\", not \"{word}\"")
}
