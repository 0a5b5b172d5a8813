//! Kattis problem packages, in the legacy format and in those since 2023: pairs under `data/sample`
//! and `data/secret`, with settings in `problem.yaml`, in each folder of tests and beside each test.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use faultline_ir::source::read_text;

use super::contest;
use super::pairs::{self, Pair};
use super::yaml::{self, Node};
use crate::reader::{Reader, folder_of, name_of, quoted};
use crate::{Comparison, Expected, Mode, Tolerance};

pub(crate) const PROBLEM_FILE: &str = "problem.yaml";
const GROUP_FILES: [&str; 2] = ["test_group.yaml", "testdata.yaml"];
const FLAG_KEYS: [&str; 2] = ["output_validator_args", "output_validator_flags"];
const VALIDATOR_FOLDERS: [&str; 2] = ["output_validator", "output_validators"];
const UNSUPPORTED_TYPES: [&str; 3] = ["interactive", "multi-pass", "submit-answer"];

/// The settings for each folder of tests; `None` where the problem is refused.
pub(crate) type Cache = HashMap<PathBuf, Option<Group>>;

/// What holds for the tests in one folder.
#[derive(Clone, Default)]
pub(crate) struct Group {
    /// The flags of `problem.yaml`, which come before a group's or a test's own.
    problem_flags: Option<Node>,
    flags: Option<Node>,
    args: Option<Node>,
    checker: Option<String>,
    /// Each `{{name}}` that the settings may use, with its value.
    constants: Rc<[(String, String)]>,
}

/// Whether the folder is a problem with tests.
pub(crate) fn read_problem(reader: &mut Reader, folder: &Path) -> bool {
    let data = folder.join("data");
    let mut found = Vec::new();
    for group in ["sample", "secret"].map(|name| data.join(name)) {
        if reader.exists(&group) {
            allow(reader, folder);
            found.extend(pairs::below(reader, &group));
        }
    }
    for pair in &found {
        read_case(reader, pair, &data);
    }
    !found.is_empty()
}

/// A folder that a sidecar names gains no rights by looking like a problem.
fn allow(reader: &mut Reader, problem: &Path) {
    if reader.depth == 0 {
        reader.allow(problem);
    }
}

/// Whether a file is one that a test opens, or one that tests the problem's own validators.
pub(crate) fn is_auxiliary(path: &Path) -> bool {
    folder_of(path).ancestors().any(|folder| {
        let name = name_of(folder);
        let is_for_validators = name.starts_with("invalid_") || name.starts_with("valid_output");
        name.ends_with(".files") || is_for_validators && name_of(folder_of(folder)) == "data"
    })
}

pub(crate) fn read_case(reader: &mut Reader, pair: &Pair, base: &Path) {
    let Some(mut group) = group_of(reader, folder_of(&pair.input)) else {
        return;
    };
    let Some(contents) = pair.contents(reader) else {
        return;
    };
    group.overrule(reader, &pair.input.with_extension("yaml"));
    let comparison = group.comparison(reader);
    let comparison = reader.overrides.apply(comparison);
    let stdout = contents.answer.map(|text| Expected::new(text, comparison));
    let mut scenario = contest::scenario(contents.input, stdout);
    let args = group.args.iter().flat_map(Node::words);
    scenario.args = args.map(str::to_owned).collect();
    scenario.files = files_in(reader, &pair.input.with_extension("files"));
    let (name, checker) = (pair.name(base), group.checker.as_deref());
    contest::add(reader, name, contents.defined_at, scenario, checker);
}

fn files_in(reader: &mut Reader, folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = pairs::entries_below(reader, folder).into_iter();
    let files = entries.filter(|it| !it.is_folder).filter_map(|entry| {
        let name = entry.path.strip_prefix(folder).ok()?.to_string_lossy();
        Some((name.replace('\\', "/"), reader.data(&entry.path, None)?))
    });
    files.collect()
}

fn group_of(reader: &mut Reader, tests: &Path) -> Option<Group> {
    if let Some(known) = reader.cache.kattis.get(tests) {
        return known.clone();
    }
    let (problem, folders) = surroundings(reader, tests);
    let group = of_problem(reader, &problem).map(|mut group| {
        for folder in folders.iter().rev() {
            for name in GROUP_FILES {
                group.overrule(reader, &folder.join(name));
            }
        }
        group
    });
    reader.cache.kattis.insert(tests.to_owned(), group.clone());
    group
}

/// The problem's folder, and the folders from `tests` up to `data`. A relative path need not spell
/// those out, and loose tests may lie right beside their `problem.yaml`.
fn surroundings(reader: &mut Reader, tests: &Path) -> (PathBuf, Vec<PathBuf>) {
    let up_to_data = |folder: &Path| {
        let depth = folder.ancestors().position(|it| name_of(it) == "data")?;
        let folders = Vec::from_iter(folder.ancestors().take(depth + 1).map(PathBuf::from));
        Some((folder_of(&folders[depth]).to_owned(), folders))
    };
    let found = (!reader.exists(&tests.join(PROBLEM_FILE)))
        .then(|| up_to_data(tests).or_else(|| up_to_data(&reader.files.resolve(tests)?)));
    let (problem, folders) = (found.flatten()).unwrap_or((tests.into(), vec![tests.into()]));
    if reader.exists(&problem.join(PROBLEM_FILE)) {
        allow(reader, &problem);
    }
    (problem, folders)
}

fn read_if_present(
    reader: &mut Reader,
    path: &Path,
    constants: &[(String, String)],
) -> Option<Node> {
    reader
        .exists(path)
        .then(|| yaml::read_with(reader, path, None, constants))?
}

fn of_problem(reader: &mut Reader, folder: &Path) -> Option<Group> {
    let path = folder.join(PROBLEM_FILE);
    let problem = read_if_present(reader, &path, &[]);
    let value = |key| problem.as_ref()?.get(key);
    for node in [value("type"), value("validation")].into_iter().flatten() {
        // A draft of the format wrote `validation: { interactive: true }`.
        let keys = node.entries().filter(|(_, it)| it.text() == Some("true"));
        let mut words = node.words().into_iter().chain(keys.map(|(key, _)| key));
        if let Some(kind) = words.find(|word| UNSUPPORTED_TYPES.contains(word)) {
            contest::refuse(reader, Some(node.span), &quoted(&path), kind);
            return None;
        }
    }
    let validation = value("validation").and_then(|node| node.words().first().copied());
    let validator = (VALIDATOR_FOLDERS.iter().map(|name| folder.join(name))).find(|path| {
        validation != Some("default") && reader.is_allowed(path) && reader.exists(path)
    });
    let checker = validator.or((validation == Some("custom")).then_some(path));
    let for_domjudge = folder.join("domjudge-problem.ini");
    let text = read_text(reader.files, &for_domjudge)
        .ok()
        .filter(|_| reader.is_allowed(&for_domjudge));
    if text.is_some_and(|it| it.contains("special_")) {
        reader.note(format!(
            "{} names its own way to run or to compare, which is not followed",
            quoted(&for_domjudge)
        ));
    }
    let included = ["include/c", "include/default"].map(|name| folder.join(name));
    if let Some(path) = included
        .iter()
        .find(|path| problem.is_some() && reader.exists(path))
    {
        reader.note(format!(
            "the judge adds the files in {} to the program, and faultline does not; name them in `sources` and `include` in a sidecar",
            quoted(path)
        ));
    }
    Some(Group {
        problem_flags: value("validator_flags").cloned(),
        checker: checker.map(|path| format!("the custom validator (checker) of {}", quoted(&path))),
        constants: value("constants").map(constants).unwrap_or_default(),
        ..Group::default()
    })
}

/// A constant is a scalar, or a map of its `value` and other ways to write that.
fn constants(map: &Node) -> Rc<[(String, String)]> {
    const MAX_CONSTANTS: usize = 100;
    let mut all = Vec::new();
    for (name, node) in map.entries().take(MAX_CONSTANTS) {
        let value = node.get("value").unwrap_or(node);
        let usual = [String::new(), ".value".into()].map(|suffix| (suffix, value));
        let variants = node.entries().map(|(key, it)| (format!(".{key}"), it));
        for (suffix, value) in usual.into_iter().chain(variants.take(MAX_CONSTANTS)) {
            all.extend((value.text()).map(|it| (format!("{{{{{name}{suffix}}}}}"), it.to_owned())));
        }
    }
    all.into()
}

impl Group {
    /// What a file further down says takes the place of what was inherited.
    fn overrule(&mut self, reader: &mut Reader, path: &Path) {
        let Some(settings) = read_if_present(reader, path, &self.constants) else {
            return;
        };
        if let Some(flags) = FLAG_KEYS.iter().find_map(|key| settings.get(key)) {
            self.flags = Some(flags.get("flags").unwrap_or(flags).clone());
        }
        if let Some(args) = settings.get("args") {
            self.args = Some(args.clone());
        }
    }

    fn comparison(&self, reader: &mut Reader) -> Comparison {
        let mut comparison = Comparison::from(Mode::Tokens);
        // The flags are then the checker's own, and it may mind case.
        if self.checker.is_some() {
            return comparison;
        }
        comparison.ignore_case = true;
        let (mut absolute, mut relative) = (None, None);
        for node in [&self.problem_flags, &self.flags].into_iter().flatten() {
            let mut flags = node.words().into_iter();
            while let Some(flag) = flags.next() {
                let mut limit = || {
                    let limit = flags.next().and_then(|word| word.parse::<f64>().ok());
                    let limit = limit.filter(|limit| limit.is_finite() && *limit >= 0.0);
                    if limit.is_none() {
                        reader.error(Some(node.span), format!("`{flag}` needs a number after it"));
                    }
                    limit
                };
                match flag {
                    "case_sensitive" => comparison.ignore_case = false,
                    "space_change_sensitive" => comparison.mode = Mode::Exact,
                    "float_absolute_tolerance" => absolute = limit(),
                    "float_relative_tolerance" => relative = limit(),
                    "float_tolerance" => [absolute, relative] = [limit(); 2],
                    _ => reader.note(format!(
                        "`{flag}` is not a flag of Kattis's default validator, and is not followed"
                    )),
                }
            }
        }
        comparison.tolerance = (absolute.or(relative))
            .map(|_| Tolerance::of_kattis(absolute.unwrap_or(0.0), relative.unwrap_or(0.0)));
        comparison
    }
}
