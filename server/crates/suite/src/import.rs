//! Reads the tests at a path that the user named, with `--tests` or `import`, in whatever format.

use std::path::{Component, Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::normalize;

use crate::formats::pairs::{self, Pair};
use crate::formats::{classroom, cph, kattis, ostep, workflow};
use crate::reader::{Reader, folder_of, missing, name_of, quoted, stem_of};
use crate::{SIDECAR_SUFFIX, discover, sidecar, sidecar_path};

/// The file or folder of `--tests`.
pub(crate) fn chosen(reader: &mut Reader, path: &Path) {
    reader.allow(path);
    if reader.files.list(path).is_empty() && reader.files.read(path).is_ok() {
        reader.allow(folder_of(path));
    }
    named(reader, path, None);
}

/// One entry of a sidecar's `import`.
pub(crate) fn pattern(reader: &mut Reader, base: &Path, pattern: &str, span: Span) {
    let paths = expand(reader, base, pattern, span);
    if let [path] = &paths[..] {
        return named(reader, path, Some(span));
    }
    let mut is_known = paths.is_empty();
    for path in paths {
        is_known |= any_format(reader, &path, Some(span));
    }
    if !is_known {
        reader.error(
            Some(span),
            format!("`{pattern}` matches no test file; {FORMATS}"),
        );
    }
}

const FORMATS: &str = "tests are read from NAME.tests.toml, pairs such as 1.in with 1.out \
    or input1.txt with output1.txt, 1.run with 1.out, .prob files, autograding.json, classroom.yml \
    and Classroom 50's tests.json";

fn named(reader: &mut Reader, path: &Path, named_at: Option<Span>) {
    if !reader.exists(path) {
        reader.error(named_at, missing(path));
    } else if !any_format(reader, path, named_at) {
        reader.error(
            named_at,
            format!("found no tests in {}; {FORMATS}", quoted(path)),
        );
    }
}

/// Whether the path is a test file, or a folder with some.
fn any_format(reader: &mut Reader, path: &Path, named_at: Option<Span>) -> bool {
    let name = name_of(path);
    if name.ends_with(".toml") {
        sidecar::read(reader, path, named_at);
    } else if name.ends_with(".prob") {
        cph::read(reader, path, named_at);
    } else if name.ends_with(".json") {
        classroom::read_named(reader, path, named_at);
    } else if name == kattis::PROBLEM_FILE {
        return kattis::read_problem(reader, folder_of(path));
    } else if workflow::has_graders(reader, path) {
        workflow::read_named(reader, path, named_at);
    } else if ostep::is_command_file(reader, &path.with_extension("run")) {
        ostep::read_named(reader, &[path.with_extension("run")], named_at);
    } else if let Some(pair) = Pair::around(reader, path) {
        pairs::read(reader, &pair, folder_of(path));
    } else {
        return folder(reader, path, named_at);
    }
    true
}

/// A folder may hold the tests of several programs; then those named after this one are its own.
fn folder(reader: &mut Reader, path: &Path, named_at: Option<Span>) -> bool {
    let entries = reader.list(path);
    let with_name = |wanted: &dyn Fn(&str) -> bool| -> Vec<PathBuf> {
        let paths = entries.iter().map(|entry| &entry.path);
        paths
            .filter(|path| wanted(&name_of(path)))
            .cloned()
            .collect()
    };
    let (stem, own_sidecar) = (stem_of(reader.program), sidecar_path(reader.program));
    // An `import` of the sidecar's own folder means the other files there.
    if named_at.is_none() {
        let mut sidecars = with_name(&|name| name == name_of(&own_sidecar));
        if sidecars.is_empty() {
            sidecars = with_name(&|name| name.ends_with(&SIDECAR_SUFFIX[1..]));
        }
        match &sidecars[..] {
            [] => {}
            [only] => sidecar::read(reader, only, None),
            several => discover::unclear_choice(reader, several, "name one with `--tests`"),
        }
        if !reader.is_empty_handed() {
            return true;
        }
    }
    if let [own] = &with_name(&|name| name == stem)[..]
        && reader.is_allowed(own)
        && folder(reader, own, named_at)
    {
        return true;
    }
    if let Some(file) = workflow::file_in(reader, path) {
        workflow::read_named(reader, &file, named_at);
        return true;
    }
    let graders = classroom::IN_A_FOLDER.map(|name| path.join(name));
    if let Some(file) = graders.iter().find(|file| classroom::is_one(reader, file)) {
        classroom::read_named(reader, file, named_at);
        return true;
    }
    for folder in [path.to_owned(), path.join("tests")] {
        let commands = ostep::files_in(reader, &folder);
        if !commands.is_empty() {
            ostep::read_named(reader, &commands, named_at);
            return true;
        }
    }
    cph::read_own(reader, path)
        || cph::read_own(reader, &path.join(cph::FOLDER))
        || kattis::read_problem(reader, path)
        || pairs_in(reader, path)
}

fn pairs_in(reader: &mut Reader, folder: &Path) -> bool {
    let entries = pairs::entries_below(reader, folder);
    let (mut found, lone_answers) = pairs::with_lone_answers(&entries);
    if let Some(answer) = lone_answers.first() {
        reader.note(format!(
            "{} has no input file and is left out; an empty one makes it a test",
            quoted(answer)
        ));
    }
    leave_to_other_programs(reader, &mut found, folder);
    for pair in &found {
        pairs::read(reader, pair, folder);
    }
    !found.is_empty()
}

/// Where some pairs are named after this program, those named after another are not its own.
fn leave_to_other_programs(reader: &mut Reader, found: &mut Vec<Pair>, folder: &Path) {
    let program = reader.program;
    let stem = stem_of(program);
    let is_own = |pair: &Pair| pair.competitest_stem() == Some(&stem);
    if found.iter().any(is_own) {
        found.retain(|pair| is_own(pair) || pair.competitest_stem().is_none());
    }
    // In a class of `1.c` and `2.c`, a test `1.in` is for everyone.
    let has_its_name = |pair: &Pair| discover::is_named_after(&pair.name(folder), &stem);
    if !stem.starts_with(char::is_alphabetic) || !found.iter().any(has_its_name) {
        return;
    }
    let programs = discover::c_files(reader);
    let owners = discover::Namesakes::new(&programs);
    let owner = |pair: &Pair| owners.of(&pair.name(folder));
    if !found.iter().any(|pair| owner(pair) == Some(program)) {
        return;
    }
    found.retain(|pair| owner(pair).is_none_or(|owner| owner == program));
    let nameless = found.iter().filter(|pair| owner(pair).is_none());
    let mut names = nameless.map(|pair| pair.name(folder));
    if let Some(name) = names.find(|name| name.starts_with(char::is_alphabetic)) {
        reader.note(format!(
            "test \"{name}\" is run although it is not named after `{stem}` as others are; if it is for another program, move those of this one to {}",
            quoted(&folder.join(&*stem)),
        ));
    }
}

/// The allowed paths that a pattern with `*`, `?`, `[…]` or `**` names, in natural order. A plain
/// path is returned even if nothing is there. An empty result was reported.
pub(crate) fn expand(reader: &mut Reader, base: &Path, pattern: &str, span: Span) -> Vec<PathBuf> {
    if pattern.contains(char::is_control) {
        let message = "in double quotes a backslash starts an escape; write `/` in paths";
        reader.error(Some(span), message.into());
        return Vec::new();
    }
    let relative = PathBuf::from(pattern.replace('\\', "/"));
    let plain = normalize(&base.join(&relative));
    let is_wild = pattern.contains(['*', '?', '[']);
    if !is_wild || reader.is_allowed(&plain) && reader.exists(&plain) {
        return Vec::from_iter(reader.admit(&plain, Some(span)).then_some(plain));
    }
    let findings = reader.findings();
    let mut paths = vec![base.to_owned()];
    for part in relative.components() {
        paths = (paths.iter())
            .flat_map(|path| descend(reader, path, part, span))
            .collect();
        paths.sort_by_cached_key(|path| pairs::natural_order(path));
        paths.dedup();
    }
    paths.retain(|path| reader.admit(path, Some(span)) && reader.exists(path));
    if paths.is_empty() && reader.findings() == findings {
        reader.error(Some(span), format!("`{pattern}` matches no file"));
    }
    paths
}

/// Where one part of a pattern leads from a folder.
fn descend(reader: &mut Reader, folder: &Path, part: Component, span: Span) -> Vec<PathBuf> {
    let text = part.as_os_str().to_string_lossy();
    if !matches!(part, Component::Normal(_)) || !text.contains(['*', '?', '[']) {
        return vec![normalize(&folder.join(part))];
    }
    if !reader.admit(folder, Some(span)) {
        return Vec::new();
    }
    if text == "**" {
        let inner = pairs::walk(reader, folder)
            .into_iter()
            .filter(|entry| entry.is_folder);
        return inner
            .map(|entry| entry.path)
            .chain([folder.to_owned()])
            .collect();
    }
    // The matcher backtracks at each star.
    let pattern = match glob::Pattern::new(&text) {
        Ok(pattern) if text.matches('*').count() <= 4 => pattern,
        other => {
            let reason = other
                .err()
                .map_or("it has too many stars", |error| error.msg);
            reader.error(
                Some(span),
                format!("`{text}` is not a valid pattern: {reason}"),
            );
            return Vec::new();
        }
    };
    let options = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let paths = reader.list(folder).into_iter().map(|entry| entry.path);
    paths
        .filter(|path| pattern.matches_with(&name_of(path), options))
        .collect()
}
