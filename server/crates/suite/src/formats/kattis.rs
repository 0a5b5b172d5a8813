//! Kattis problem packages: pairs under `data/sample` and `data/secret`, compared as the flags in
//! `problem.yaml` say.

use std::path::{Path, PathBuf};

use super::pairs;
use crate::reader::{Reader, folder_of, name_of, quoted};
use crate::{Comparison, Mode, Tolerance};

pub const PROBLEM_FILE: &str = "problem.yaml";

/// Whether the folder is a problem with tests.
pub fn read_problem(reader: &mut Reader, folder: &Path) -> bool {
    let data = folder.join("data");
    let mut found = Vec::new();
    for group in ["sample", "secret"].map(|name| data.join(name)) {
        if reader.exists(&group) {
            // A folder that a sidecar names gains no rights by looking like a problem.
            if reader.depth == 0 {
                reader.allow(folder);
            }
            found.extend(pairs::below(reader, &group));
        }
    }
    for pair in &found {
        pairs::read(reader, pair, &data);
    }
    !found.is_empty()
}

/// In a folder of answers, or beside the `data` above it, which a relative path need not spell out.
fn problem_file(reader: &Reader, answers: &Path) -> Option<PathBuf> {
    let within = |folder: &Path| Some(folder.join(PROBLEM_FILE)).filter(|it| reader.exists(it));
    let above = |folder: &Path| {
        let data = folder.ancestors().find(|it| name_of(it) == "data")?;
        within(folder_of(data))
    };
    within(answers)
        .or_else(|| above(answers))
        .or_else(|| above(&reader.files.resolve(answers)?))
}

/// How the problem that an `.ans` file is part of compares outputs.
pub fn comparison(reader: &mut Reader, answer: &Path) -> Comparison {
    let mut comparison = Comparison {
        ignore_case: true,
        ..Mode::Tokens.into()
    };
    let Some(path) = problem_file(reader, folder_of(answer)) else {
        return comparison;
    };
    if reader.depth == 0 {
        reader.allow(folder_of(&path));
    }
    let text = reader.data(&path, None).unwrap_or_default();
    let text = String::from_utf8_lossy(&text);
    if words(&text, "validation").first() == Some(&"custom") {
        let path = quoted(&path);
        reader.note(format!(
            "the custom validator of {path} is not run; outputs are compared with the answer files"
        ));
    }
    let mut flags = words(&text, "validator_flags").into_iter();
    while let Some(flag) = flags.next() {
        match flag {
            "case_sensitive" => comparison.ignore_case = false,
            "space_change_sensitive" => comparison.mode = Mode::Exact,
            "float_tolerance" | "float_absolute_tolerance" | "float_relative_tolerance" => {
                let limit = flags.next().and_then(|word| word.parse::<f64>().ok());
                let Some(limit) = limit.filter(|limit| *limit >= 0.0) else {
                    let message = format!("`{flag}` in {} needs a number", quoted(&path));
                    reader.error(None, message);
                    continue;
                };
                // Kattis accepts a number that is within either of two tolerances.
                let earlier = comparison.tolerance.map_or(0.0, Tolerance::value);
                comparison.tolerance = Some(Tolerance::new(limit.max(earlier)));
            }
            _ => {}
        }
    }
    comparison
}

/// The words of a top-level key's value, be it plain, quoted, folded or a list.
fn words<'t>(yaml: &'t str, key: &str) -> Vec<&'t str> {
    let mut lines = yaml
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line));
    let first = lines.find_map(|line| line.strip_prefix(key)?.trim_start().strip_prefix(':'));
    let further = lines.take_while(|line| !line.starts_with(char::is_alphabetic));
    let is_separator = |c: char| c.is_whitespace() || "\"',[]>|".contains(c);
    let words = first
        .into_iter()
        .chain(further)
        .flat_map(|line| line.split(is_separator));
    words.filter(|word| !matches!(*word, "" | "-")).collect()
}
