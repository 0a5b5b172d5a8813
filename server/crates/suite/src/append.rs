//! Adds a test to the text of a sidecar, and leaves the rest of that text as it is.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use faultline_ir::source::{Files, MemoryFiles, Overlay, read_text};
use toml::de::{DeTable, DeValue};

use crate::{LoadedPlan, Mode, load_plan, sidecar_path, starters};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewTest {
    /// Gets a number added if the sidecar has a test of this name.
    pub name: String,
    pub args: Vec<String>,
    pub stdin: String,
    pub stdout: Option<String>,
}

/// The path and the new text of the sidecar that gives `program` its present tests and `test`. The
/// other arguments are as for [`load_plan`]. Nothing is written.
pub fn sidecar_with_test(
    files: &dyn Files,
    program: &Path,
    tests: Option<&Path>,
    root: Option<&Path>,
    test: &NewTest,
) -> Result<(PathBuf, String), String> {
    let path = tests.map_or_else(|| sidecar_path(program), Path::to_owned);
    if path.extension().is_none_or(|it| it != "toml") {
        return Err(format!("`{}` is no sidecar", path.display()));
    }
    let before = load_plan(files, program, tests, root)
        .plan
        .unwrap_or_default();
    let text = match read_text(files, &path) {
        Ok(text) => text,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let known = starters(files, program, root)?.swap_remove(0).known;
            let is_by_words = before
                .usual_comparison()
                .is_some_and(|it| it.mode == Mode::Tokens);
            known
                + if is_by_words {
                    "compare = \"tokens\"\n"
                } else {
                    ""
                }
        }
        Err(error) => return Err(format!("cannot read `{}`: {error}", path.display())),
    };
    let text = with_test(&text, test)?;
    let changed = Overlay::new(files, MemoryFiles::default().with(&path, text.as_bytes()));
    let LoadedPlan { plan, .. } = load_plan(&changed, program, tests, root);
    match plan.is_some_and(|after| after.tests.len() > before.tests.len()) {
        true => Ok((path, text)),
        false => Err(format!(
            "a test in `{}` would hide the tests that are found without it; list those under `import`",
            path.display()
        )),
    }
}

/// The text of `sidecar` with `test` at its end. The error says why it cannot be added.
pub fn with_test(sidecar: &str, test: &NewTest) -> Result<String, String> {
    let table = DeTable::parse(sidecar)
        .map_err(|error| format!("the sidecar has an error: {}", error.message()))?;
    let tests = table.get_ref().get("test");
    let entries = match tests.map(|it| it.get_ref()) {
        Some(DeValue::Array(entries)) => &entries[..],
        Some(_) => return Err("the sidecar's `test` is not a list of tests".to_owned()),
        None => &[],
    };
    let is_taken = |name: &String| {
        let mut names = entries.iter().filter_map(|it| it.get_ref().get("name"));
        names.any(|it| it.get_ref().as_str() == Some(name))
    };
    let numbered = (2..).map(|number| format!("{} ({number})", test.name));
    let mut names = [test.name.clone()].into_iter().chain(numbered);
    let name = names.find(|name| !is_taken(name)).unwrap_or_default();

    let inline = tests
        .map(|it| it.span())
        .filter(|span| !sidecar[span.start..].starts_with("[["));
    let newline = if sidecar.contains("\r\n") {
        "\r\n"
    } else {
        "\n"
    };
    if let Some(list) = inline {
        let pairs = pairs(&name, test, quoted).join(", ");
        let (end, comma) = match entries.last() {
            Some(last) => (last.span().end, ","),
            None => (list.start + 1, ""),
        };
        let (before, after) = sidecar.split_at(end);
        return Ok(format!("{before}{comma}{newline}  {{ {pairs} }}{after}"));
    }
    let gap = match sidecar.chars().last() {
        None => "",
        Some('\n') => "\n",
        Some(_) => "\n\n",
    };
    let added = format!(
        "{gap}[[test]]\n{}\n",
        pairs(&name, test, as_lines).join("\n")
    );
    Ok(sidecar.to_owned() + &added.replace('\n', newline))
}

fn pairs(name: &str, test: &NewTest, write: fn(&str) -> String) -> Vec<String> {
    let mut pairs = vec![format!("name = {}", quoted(name))];
    if !test.args.is_empty() {
        let args = Vec::from_iter(test.args.iter().map(|it| quoted(it)));
        pairs.push(format!("args = [{}]", args.join(", ")));
    }
    pairs.push(format!("stdin = {}", write(&test.stdin)));
    pairs.extend(
        test.stdout
            .iter()
            .map(|it| format!("stdout = {}", write(it))),
    );
    pairs
}

fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// Several lines stand as lines, unless an editor could trim spaces from their ends.
fn as_lines(text: &str) -> String {
    if text.lines().nth(1).is_none() || text.contains(" \n") {
        return quoted(text);
    }
    let lines = Vec::from_iter(text.split('\n').map(escaped));
    format!("\"\"\"\n{}\"\"\"", lines.join("\n"))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use faultline_ir::source::MemoryFiles;

    use super::*;

    #[test]
    fn an_added_test_is_read_back_from_any_form_of_sidecar() {
        let sidecars = [
            ("", 1),
            ("compare = \"exact\" # no newline", 1),
            ("[[test]]\r\nname = \"kept\"\r\n", 2),
            ("test = [] # none\n", 1),
            ("test = [{ name = \"kept\" }, # first\n]\nsteps = 9\n", 2),
        ];
        for text in ["", "1\n", "\n2 \"\"\"\n\\ é\t\u{1b}\"", "a \nb\n"] {
            let test = NewTest {
                name: "kept".to_owned(),
                args: vec!["-v".to_owned(), text.to_owned()],
                stdin: text.to_owned(),
                stdout: Some(text.to_owned()),
            };
            for (sidecar, count) in sidecars {
                let written = with_test(sidecar, &test).unwrap();
                let files = MemoryFiles::default()
                    .with("a.c", "")
                    .with("a.tests.toml", &*written);
                let loaded = crate::load_plan(&files, Path::new("a.c"), None, None);
                let tests = loaded.plan.expect(&written).tests;
                let last = &tests[count - 1];
                assert_eq!(last.name, ["kept", "kept (2)"][count - 1]);
                assert_eq!(
                    (&last.scenario.args, &*last.scenario.stdin),
                    (&test.args, text.as_bytes())
                );
                assert!(
                    last.scenario
                        .stdout
                        .as_ref()
                        .unwrap()
                        .matches(text.as_bytes())
                );
            }
        }
        assert!(with_test("test = 3", &NewTest::default()).is_err());
        assert!(with_test("[[test", &NewTest::default()).is_err());
    }
}
