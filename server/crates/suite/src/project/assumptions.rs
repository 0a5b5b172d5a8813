//! What was worked out about a program in place of a sidecar: put into its plan, and into words.

use std::path::{Path, PathBuf};

use super::build::{self, Flags, Recipe};
use super::conventions::{is_framework, is_system_header};
use super::data::Data;
use super::link::{Ambiguity, Program};
use super::tree::{Tree, with_slashes};
use crate::reader::{Reader, name_of};
use crate::sidecar_path;

/// A longer list ends in "and N more".
const MOST_NAMED: usize = 4;
/// How the headers are named that CMock generates.
const MOCK_PREFIXES: [&str; 2] = ["mock_", "Mock"];

/// Adds the program's files and flags to the plan, and says so.
pub(crate) fn adopt(reader: &mut Reader, tree: &Tree, program: &Program, is_suite: bool) {
    reader.add_sources(program.sources().map(|path| tree.shown(path)).collect());
    let plan = &mut reader.suite;
    let known = Flags::of_plan(tree, plan).include;
    let include = program
        .flags
        .include
        .iter()
        .filter(|it| !known.contains(it));
    plan.include.extend(include.map(|it| tree.shown(it)));
    plan.define.clone_from(&program.flags.define);
    // The front end reads only under the root, and under the folders of units and of `include`.
    if tree.reaches_past_root() && program.files().any(|it| !it.starts_with(program.folder())) {
        plan.include.push(tree.shown(Path::new("")));
    }
    for ambiguity in &program.ambiguities {
        reader.error(None, unclear(program, ambiguity));
    }
    if let Some(note) = absent_header(program) {
        reader.note(note);
    }
    if let Some(file) = unhelpful_build_file(tree, program) {
        reader.note_on_failure(format!(
            "faultline found no flags for {} in {}; if it needs macros, give them with `define` in its sidecar",
            quoted(program.main()),
            quoted(&file),
        ));
    }
    if reader.loaded.errors.is_empty() {
        reader.loaded.assumption = Some(summary(program, is_suite));
    }
}

/// The project's build file, if none was found to make the program.
fn unhelpful_build_file(tree: &Tree, program: &Program) -> Option<PathBuf> {
    let lacks_recipe = program.recipe.is_none();
    lacks_recipe.then(|| build::any_build_file(tree, program.main()))?
}

/// The front end reports that it cannot find the header. This says what may be the reason.
fn absent_header(program: &Program) -> Option<String> {
    let mut names = program.units.iter().flat_map(|unit| &unit.absent_headers);
    let name = names.find(|it| !is_system_header(it) && !is_framework(it))?;
    let advice = match name {
        _ if name.starts_with("..") => "run faultline from a folder that holds it",
        _ if MOCK_PREFIXES.iter().any(|it| name.starts_with(it)) => {
            "faultline generates no mocks, so build the tests once"
        }
        _ => "if the build generates it, build the project once",
    };
    Some(format!("`{name}` is not in the project; {advice}"))
}

/// From the project's folder.
fn quoted(path: &Path) -> String {
    format!("`{}`", with_slashes(path))
}

/// "`a`, `b` and `c`", with the given last word.
pub(crate) fn listed(names: impl IntoIterator<Item = String>, last_word: &str) -> String {
    let mut names = Vec::from_iter(names);
    if names.len() > MOST_NAMED + 1 {
        let more = names.split_off(MOST_NAMED).len();
        names.push(format!("{more} more"));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} {last_word} {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn unclear(program: &Program, ambiguity: &Ambiguity) -> String {
    let candidates = listed(ambiguity.candidates.iter().map(|it| quoted(it)), "or");
    let (name, main) = (&ambiguity.name, program.main());
    let (question, key) = match ambiguity.is_header {
        true => (
            format!("which `{name}` is meant"),
            "its folder in `include`",
        ),
        false => (format!("which file gives it `{name}`"), "it in `sources`"),
    };
    format!(
        "cannot build {}: it is unclear {question}, {candidates}; name {key} in `{}`, which `faultline init` writes",
        quoted(program.main()),
        name_of(&sidecar_path(main)),
    )
}

fn summary(program: &Program, is_suite: bool) -> String {
    let main = quoted(program.main());
    let sources = program.sources().map(quoted);
    let include = program.flags.include.iter();
    let options = (include.map(|it| format!("-I{}", with_slashes(it))))
        .chain(program.flags.define.iter().map(|it| format!("-D{it}")));
    let options = Vec::from_iter(options).join(" ");
    let options = (!options.is_empty()).then(|| format!("`{options}`"));
    let parts = [
        Some(listed(sources, "and")).filter(|it| !it.is_empty()),
        options,
    ];
    let parts = Vec::from_iter(parts.into_iter().flatten()).join(", and with ");
    let mut text = match (is_suite, parts.is_empty()) {
        (true, true) => format!("{main} is taken for a test program"),
        (true, false) => format!("{main} is taken for a test program, and built with {parts}"),
        (false, _) => format!("{main} is built with {parts}"),
    };
    match &program.recipe {
        Some(recipe) => text += &origin(recipe),
        None if parts.is_empty() => {}
        None => text += ", going by the names that it uses",
    }
    text + "; `faultline init` writes that down"
}

fn origin(recipe: &Recipe) -> String {
    let file = quoted(&recipe.file);
    let variants = listed(recipe.variants.iter().map(|it| format!("`{it}`")), "or");
    match variants.is_empty() {
        true => format!(", going by {file}"),
        false => format!(", as {file} builds `{}` (not {variants})", recipe.name),
    }
}

/// The settings of a sidecar that say the same, as TOML.
pub(crate) fn settings(tree: &Tree, program: &Program, data: Option<&Data>) -> String {
    let from_sidecar = |path: &Path| tree.seen_from(program.folder(), path);
    let names = |paths: &[PathBuf]| Vec::from_iter(paths.iter().map(|it| from_sidecar(it)));
    let mut text = list("sources", program.sources().map(from_sidecar).collect());
    text += &list("include", names(&program.flags.include));
    text += &list("define", program.flags.define.clone());
    if let Some(file) = unhelpful_build_file(tree, program) {
        let file = quoted(&file);
        text += &format!("# No flags were found in {file}. Give any macros with `define`.\n");
    }
    if let Some(data) = data {
        if data.directory != program.folder() {
            text += &format!(
                "directory = {}\n",
                toml_text(&from_sidecar(&data.directory))
            );
        }
        text += &list("data", names(&data.outermost()));
    }
    for ambiguity in &program.ambiguities {
        let (key, name) = (["sources", "include"], &ambiguity.name);
        let key = key[usize::from(ambiguity.is_header)];
        let levels = Path::new(&**name).components().count() * usize::from(ambiguity.is_header);
        let paths = ambiguity.candidates.iter();
        let choices = paths.filter_map(|path| path.ancestors().nth(levels));
        let choices = listed(choices.map(|it| toml_text(&from_sidecar(it))), "or");
        text += &format!("# For `{name}`, add {choices} to `{key}`.\n");
    }
    text
}

pub(crate) fn toml_text(text: &str) -> String {
    // TOML's basic strings have all of JSON's escapes.
    serde_json::Value::from(text).to_string()
}

/// Nothing for an empty list.
pub(crate) fn list(key: &str, items: Vec<String>) -> String {
    const LONGEST_LINE: usize = 100;
    let items = Vec::from_iter(items.iter().map(|item| toml_text(item)));
    match format!("{key} = [{}]\n", items.join(", ")) {
        _ if items.is_empty() => String::new(),
        line if line.len() <= LONGEST_LINE => line,
        _ => format!("{key} = [\n    {},\n]\n", items.join(",\n    ")),
    }
}
