//! GitHub Classroom's graders, as steps of a workflow such as `.github/workflows/classroom.yml`.

use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::read_text;

use super::commands::{self, CommandTest, Wanted};
use super::yaml::{self, Node};
use crate::expected::Dialect;
use crate::reader::{Reader, folder_of, name_of};
use crate::{Mode, Points};

const FOLDER: &str = ".github/workflows";
const IO_GRADER: &str = "/autograding-io-grader";
const COMMAND_GRADER: &str = "/autograding-command-grader";
const PYTHON_GRADER: &str = "/autograding-python-grader";

fn is_yaml(path: &Path) -> bool {
    let name = name_of(path);
    name.ends_with(".yml") || name.ends_with(".yaml")
}

/// Whether a file is a workflow with a grader. No other workflow is even parsed.
pub(crate) fn has_graders(reader: &Reader, path: &Path) -> bool {
    let names_one = |text: String| text.contains(IO_GRADER) || text.contains(COMMAND_GRADER);
    is_yaml(path) && reader.is_allowed(path) && read_text(reader.files, path).is_ok_and(names_one)
}

/// The first workflow with a grader in the repository at `folder`.
pub(crate) fn file_in(reader: &mut Reader, folder: &Path) -> Option<PathBuf> {
    let workflows = folder.join(FOLDER);
    if reader.depth == 0 && reader.exists(&workflows.join("classroom.yml")) {
        reader.allow(folder);
    }
    let entries = reader.exists(&workflows).then(|| reader.list(&workflows))?;
    (entries.into_iter().map(|entry| entry.path)).find(|path| has_graders(reader, path))
}

/// Whether the repository at `folder` has something to say about the program.
pub(crate) fn read_in(reader: &mut Reader, folder: &Path) -> bool {
    let findings = reader.findings();
    if let Some(path) = file_in(reader, folder) {
        let tests = tests_of(reader, &path, None);
        commands::add_found(reader, tests, &path, folder);
    }
    reader.findings() > findings
}

/// Reads a file that the user chose for this program.
pub(crate) fn read_named(reader: &mut Reader, path: &Path, named_at: Option<Span>) {
    let checkout = match folder_of(path).ends_with(FOLDER) {
        true => path.ancestors().nth(3).unwrap_or(path),
        false => folder_of(path),
    };
    if named_at.is_none() {
        reader.allow(checkout);
    }
    let tests = tests_of(reader, path, named_at);
    commands::add_chosen(reader, tests, checkout);
}

fn tests_of(reader: &mut Reader, path: &Path, named_at: Option<Span>) -> Vec<CommandTest> {
    /// Aliases can repeat a list of steps, and the steps in it.
    const MAX_STEPS: usize = 2000;
    const MAX_BYTES: usize = 1 << 20;
    let workflow = reader
        .take(path)
        .then(|| yaml::read(reader, path, named_at));
    let workflow = workflow.flatten();
    let jobs = workflow.iter().filter_map(|it| it.get("jobs"));
    let steps = jobs
        .flat_map(Node::entries)
        .filter_map(|(_, job)| job.get("steps"));
    // The `run` steps since the last test, which may build the program.
    let mut scripts = String::new();
    let mut tests = Vec::new();
    let mut bytes = 0;
    for step in steps.flat_map(Node::items).take(MAX_STEPS) {
        let inputs = step.get("with").into_iter().flat_map(Node::entries);
        let texts = inputs.chain(step.entries()).filter_map(|(_, it)| it.text());
        bytes += texts.map(str::len).sum::<usize>();
        if bytes > MAX_BYTES {
            let message = format!(
                "with their aliases, the steps are over {} MiB",
                MAX_BYTES >> 20
            );
            reader.error(Some(step.span), message);
            return Vec::new();
        }
        if let Some(script) = step.get("run").and_then(Node::text) {
            scripts += &format!("{script}\n");
        }
        match test(reader, step) {
            Ok(Some(mut test)) => {
                test.setup.insert_str(0, &std::mem::take(&mut scripts));
                tests.push(test);
            }
            Ok(None) => {}
            Err(message) => reader.error(Some(step.span), message),
        }
    }
    tests
}

/// What an action gets for a scalar without quotes, if YAML takes that for a number or a truth value.
fn as_github_reads(plain: &str) -> Option<String> {
    if matches!(plain, "True" | "TRUE" | "False" | "FALSE") {
        return Some(plain.to_lowercase());
    }
    let is_decimal = plain
        .chars()
        .all(|it| matches!(it, '0'..='9' | '.' | '-' | '+'));
    let number = plain.parse::<f64>().ok().filter(|_| is_decimal)?;
    // Beyond these it would get an exponent, or lose digits.
    (plain.len() <= 15 && (number == 0.0 || number.abs() >= 1e-4))
        .then(|| (number + 0.0).to_string())
}

/// `None` for a step that is no test, or one that is left out.
fn test(reader: &mut Reader, step: &Node) -> Result<Option<CommandTest>, String> {
    let action = step.get("uses").and_then(Node::text).unwrap_or("");
    // An action is given each of its inputs trimmed.
    let input = |key: &str| {
        let value = step.get("with").and_then(|with| with.get(key)?.text());
        value.unwrap_or("").trim().to_owned()
    };
    let name = Some(input("test-name")).filter(|name| !name.is_empty());
    let name = name.or_else(|| Some(step.get("name")?.text()?.to_owned()));
    let name = name.unwrap_or_default();
    let mut test = CommandTest::new(name, step.span, input("setup-command"), input("command"));
    test.points = input("max-score").parse().ok().and_then(Points::new);
    if action.contains(PYTHON_GRADER) {
        commands::leave_out(reader, &test.name, "it is written for pytest");
    }
    if !action.contains(IO_GRADER) {
        return Ok(action.contains(COMMAND_GRADER).then_some(test));
    }
    let [stdin, answer] = ["input", "expected-output"].map(|key| {
        let is_plain = step.get("with").and_then(|with| with.get(key)).is_some_and(|it| it.is_plain);
        let written = input(key);
        let given = as_github_reads(&written).filter(|it| is_plain && *it != written);
        if let Some(given) = &given {
            reader.note(format!(
                "GitHub reads the `{written}` of test \"{}\" as `{given}`; put it in quotes to keep it as it is",
                test.name
            ));
        }
        given.unwrap_or(written)
    });
    if stdin.contains("${{") || answer.contains("${{") {
        commands::leave_out(
            reader,
            &test.name,
            "only GitHub knows what its `${{ … }}` stands for",
        );
        return Ok(None);
    }
    test.stdin = stdin.into();
    test.stdout = Some(match &*input("comparison-method") {
        _ if answer.is_empty() => return Err("this grader needs an `expected-output`".into()),
        "exact" => Wanted::Text(answer.into(), Mode::Trimmed),
        "contains" => Wanted::Text(answer.into(), Mode::Contains),
        "regex" => Wanted::Pattern(answer, Dialect::JavaScript),
        other => {
            return Err(format!(
                "`comparison-method` must be `exact`, `contains` or `regex`, not `{other}`"
            ));
        }
    });
    Ok(Some(test))
}
