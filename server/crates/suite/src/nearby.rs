//! When a program has no tests: what lies near it that looks like tests, and how to use that.

use std::path::{Path, PathBuf};

use faultline_ir::source::Entry;

use crate::formats::{cph, ostep, pairs};
use crate::reader::{Reader, folder_of, name_of, quoted, stem_of};
use crate::{SIDECAR_SUFFIX, discover, program_path};

const MAX_FOLDERS: usize = 24;
const MAX_HINTS: usize = 3;
/// Parts of the names of folders that are worth a look.
const TELLING: [&str; 7] = ["test", "sample", "example", "case", "data", "io", "grad"];

/// One sentence for each of the first few finds.
pub(crate) fn hints(reader: &mut Reader) -> Vec<String> {
    let home = folder_of(reader.program);
    let entries = reader.list(home);
    let mut hints = trial_run(&entries).into_iter().collect::<Vec<_>>();
    hints.extend(renamed_cph_file(reader, &home.join(cph::FOLDER)));
    hints.extend(
        entries
            .iter()
            .filter_map(|entry| of_file(reader, &entry.path))
            .take(MAX_HINTS),
    );
    for folder in folders(reader) {
        hints.extend(of_folder(reader, &folder));
    }
    hints.truncate(MAX_HINTS);
    hints
}

/// The folders with telling names beside the program and one level up, and those in them.
fn folders(reader: &mut Reader) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for (level, below) in discover::levels(reader).into_iter().take(2) {
        let is_telling = |path: &PathBuf| {
            let name = name_of(path);
            let lower = name.to_lowercase();
            Some(&*name) != below.as_deref() && TELLING.iter().any(|it| lower.contains(it))
        };
        found.extend(subfolders(reader, &level).into_iter().filter(is_telling));
    }
    found.truncate(MAX_FOLDERS);
    for index in 0..found.len() {
        let inner = subfolders(reader, &found[index]);
        found.extend(inner.into_iter().filter(|path| !pairs::holds_halves(path)));
    }
    found.truncate(MAX_FOLDERS);
    found
}

fn subfolders(reader: &mut Reader, folder: &Path) -> Vec<PathBuf> {
    let entries = reader.is_allowed(folder).then(|| reader.list(folder));
    let folders = entries.into_iter().flatten().filter(|it| it.is_folder);
    let paths = folders.map(|entry| entry.path);
    paths
        .filter(|path| !name_of(path).starts_with('.'))
        .collect()
}

fn to_use(path: &Path) -> String {
    format!("`--tests {}` uses", path.display())
}

fn trial_run(entries: &[Entry]) -> Option<String> {
    let bare = entries
        .iter()
        .filter(|entry| pairs::holds_halves(Path::new(&*stem_of(&entry.path))));
    let pairs = pairs::among(&Vec::from_iter(bare.cloned()));
    let pair = pairs.iter().find(|pair| pair.may_be_a_trial_run())?;
    let (input, answer) = (quoted(&pair.input), quoted(pair.answer.as_ref()?));
    Some(format!(
        "{answer} may be left from a run; if it is the right answer to {input}, {} them",
        to_use(&pair.input)
    ))
}

/// The tests of a C file that is no longer there.
fn renamed_cph_file(reader: &mut Reader, folder: &Path) -> Option<String> {
    let entries = reader.exists(folder).then(|| reader.list(folder))?;
    entries.iter().find_map(|entry| {
        let name = name_of(&entry.path);
        let (program, _) = name
            .strip_suffix(".prob")?
            .strip_prefix('.')?
            .rsplit_once('_')?;
        let is_gone = !reader.exists(&folder_of(folder).join(program));
        is_gone.then(|| {
            format!(
                "there are tests for `{program}`, and {} them",
                to_use(&entry.path)
            )
        })
    })
}

fn of_file(reader: &Reader, path: &Path) -> Option<String> {
    let (name, shown) = (name_of(path).to_lowercase(), quoted(path));
    let own_stem = stem_of(reader.program).to_lowercase();
    let is_telling = name.contains("test") || name.contains("grad");
    let hint = match name.rsplit_once('.')?.1 {
        "toml" if program_path(path).is_some_and(|owner| reader.exists(&owner)) => return None,
        "toml" if is_telling || name.starts_with(&own_stem) => {
            let own = format!("{}{SIDECAR_SUFFIX}", stem_of(reader.program));
            format!("if {shown} is its sidecar, name that `{own}`")
        }
        "json" if is_telling => format!("if {shown} holds a grader's tests, {} them", to_use(path)),
        "testcases" if name.starts_with(&own_stem) => format!(
            "{shown} is competitest's single file, which is not read; run `:CompetiTest convert singlefile_to_files`"
        ),
        "sh" | "py" | "bats" if is_telling => {
            format!("{shown} is a script, and faultline runs none; copy its tests into a sidecar")
        }
        "zip" if is_telling || name.contains("sample") => {
            format!("{shown} has to be unpacked first")
        }
        _ => return None,
    };
    Some(hint)
}

fn of_folder(reader: &mut Reader, folder: &Path) -> Option<String> {
    let entries = pairs::entries_at(reader, folder);
    let (pairs, lone_answers) = pairs::with_lone_answers(&entries);
    let whole = pairs.iter().find(|pair| pair.is_surely_a_test());
    let example = (ostep::files_in(reader, folder).into_iter().next())
        .or(whole.map(|pair| pair.input.clone()));
    let shown = quoted(folder);
    if let Some(example) = example {
        let example = name_of(&example);
        return Some(format!(
            "{shown} holds tests such as `{example}`, and {} them",
            to_use(folder)
        ));
    }
    if let Some(pair) = pairs.first() {
        let input = quoted(&pair.input);
        let answer = pair.input.with_extension("out");
        return Some(format!(
            "{input} has no answer; write that in {}",
            quoted(&answer)
        ));
    }
    if let Some(answer) = lone_answers.first() {
        let input = quoted(&answer.with_extension("in"));
        return Some(format!(
            "{} has no input; write that in {input}, even if it is empty",
            quoted(answer)
        ));
    }
    let in_file = entries
        .iter()
        .find_map(|entry| of_file(reader, &entry.path));
    in_file.or_else(|| {
        let is_data = |entry: &&Entry| !entry.is_folder && name_of(&entry.path).ends_with(".txt");
        let data = entries.iter().filter(is_data).find(|it| name_of(&it.path) != "CMakeLists.txt");
        let example = name_of(&data.filter(|_| name_of(folder).contains("test"))?.path);
        Some(format!(
            "{shown} holds files such as `{example}`; to be tests they need names such as `1.in` and `1.out`"
        ))
    })
}
