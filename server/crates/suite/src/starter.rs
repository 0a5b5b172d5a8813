//! Writes a first sidecar: one that keeps the tests which a program has, and says what was assumed
//! about it. A program without tests gets one to fill in.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use faultline_ir::source::{Files, MemoryFiles, Overlay, read_text};

use crate::project::assumptions::{list, toml_text};
use crate::project::{Projects, path_between};
use crate::reader::{Reader, folder_of, name_of};
use crate::{LoadedPlan, PlannedTest, Specification, load_plan, load_plans, sidecar_path, skim};

const TITLE: &str = "# Tests for faultline. Copy the [[test]] block for each further test.\n\n";
const EXAMPLES: &str = r#"# compare = "lines"        # or "tokens" or "contains"; the default is "exact"
# float_tolerance = 1e-6
# import = ["tests/*.in"]  # tests kept in other files
"#;
const PLACEHOLDER: &str = "
# This test checks nothing until you fill in the line that is a comment.
[[test]]
";

const INPUT_FUNCTIONS: [&str; 5] = ["scanf", "getchar", "gets", "stdin", "read"];

/// A sidecar that could be written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Starter {
    /// The C file that it is for.
    pub program: PathBuf,
    /// All that is known: settings, and the tests that exist. Tests can be added to its end.
    pub known: String,
    /// A test to fill in, if there is none yet; else empty.
    pub placeholder: String,
}

impl Starter {
    pub fn path(&self) -> PathBuf {
        sidecar_path(&self.program)
    }

    pub fn text(&self) -> String {
        format!("{}{}", self.known, self.placeholder)
    }
}

/// The sidecar for a C file, or for a library's file those of the programs that test it. None of
/// them hides a test. The caller has to leave alone any that exists already.
///
/// It is an error if there are tests that cannot be read, as a sidecar would hide those.
pub fn starters(
    files: &dyn Files,
    file: &Path,
    root: Option<&Path>,
) -> Result<Vec<Starter>, String> {
    let projects = Projects::around(files, file, root);
    let plans = load_plans(files, file, None, root);
    plans
        .iter()
        .map(|loaded| starter(&projects, loaded))
        .collect()
}

fn starter(projects: &Projects, loaded: &LoadedPlan) -> Result<Starter, String> {
    let program = &loaded.program;
    let settings = projects.settings(program, loaded.is_found_suite);
    let mut starter = Starter {
        program: program.clone(),
        known: String::new(),
        placeholder: String::new(),
    };
    if projects.files.resolve(&starter.path()).is_some() {
        return Ok(starter);
    }
    if loaded.is_found_suite {
        let name = toml_text(&name_of(program));
        starter.known = format!(
            "# How faultline builds and runs this test program.\n\n{settings}\n[[test]]\nname = {name}\nexit = 0\n"
        );
    } else if loaded.untested {
        starter.known = format!("{TITLE}{settings}{EXAMPLES}");
        starter.placeholder = placeholder(&read_text(projects.files, program).unwrap_or_default());
    } else {
        starter.known = importing(projects, loaded, &settings)?;
    }
    Ok(starter)
}

/// The shortest `import` with which the tests are the same as they are now.
fn importing(projects: &Projects, loaded: &LoadedPlan, settings: &str) -> Result<String, String> {
    let (files, program) = (projects.files, &loaded.program);
    let start =
        format!("# Tests for faultline. Add a [[test]] block for each further test.\n\n{settings}");
    if let Some(error) = loaded.errors.first() {
        // Only an unclear build is for the sidecar to settle; the tests then still apply.
        return match settings.is_empty() {
            true => Err(error.message.clone()),
            false => Ok(start),
        };
    }
    let tests = loaded.plan.iter().flat_map(|plan| &plan.tests);
    let places = tests.filter_map(|test| test.defined_at);
    let origins = places.map(|span| &loaded.sources.files[span.file].path);
    let origins =
        Vec::from_iter(origins.filter_map(|it| path_between(files, folder_of(program), it)));
    let keeps_the_tests = |text: &String| {
        let sidecar = MemoryFiles::default().with(sidecar_path(program), text.as_bytes());
        let after = load_plan(&Overlay::new(files, sidecar), program, None, projects.root);
        specifications(&after) == specifications(loaded)
    };
    let mut texts = imports(&origins)
        .into_iter()
        .map(|it| start.clone() + &list("import", it));
    texts.find(keeps_the_tests).ok_or_else(|| {
        format!(
            "`{}` has tests that a sidecar would hide; `faultline check` finds them without one",
            program.display()
        )
    })
}

#[expect(clippy::mutable_key_type, reason = "no hash reads what can change")]
fn specifications(loaded: &LoadedPlan) -> HashSet<&Specification> {
    let tests = loaded.plan.iter().flat_map(|plan| &plan.tests);
    tests.map(|test| &test.scenario).collect()
}

/// Ways to name these files: by a pattern, by a folder that holds them, and one by one.
fn imports(origins: &[String]) -> Vec<Vec<String>> {
    let distinct = |names: &mut dyn Iterator<Item = String>| {
        let mut seen = HashSet::new();
        Vec::from_iter(names.filter(|name| seen.insert(name.clone())))
    };
    let pattern = |path: &String| {
        let (folder, name) = path.split_at(path.rfind('/').map_or(0, |at| at + 1));
        format!(
            "{folder}*{}",
            &name[name.rfind('.').unwrap_or(name.len())..]
        )
    };
    let each = distinct(&mut origins.iter().cloned());
    let patterns = (each.len() > 1).then(|| distinct(&mut each.iter().map(pattern)));
    let first = each.first().map_or("", String::as_str);
    let folders = first.rmatch_indices('/').map(|(at, _)| &first[..at]);
    let folders = folders
        .filter(|_| each.len() > 1)
        .map(|it| vec![it.to_owned()]);
    let all = patterns.into_iter().chain(folders);
    all.chain([each.clone(), vec![".".into()]]).collect()
}

/// A placeholder that was never filled in passes whatever the program prints, so that is said.
pub(crate) fn mark_tests_that_check_nothing(reader: &mut Reader) {
    let sidecar = reader.loaded.sources.find(&sidecar_path(reader.program));
    let is_open = |test: &PlannedTest| {
        let scenario = &test.scenario;
        let has_result = (scenario.call.as_ref()).is_some_and(|call| call.returns.is_some());
        let has_output = scenario.stdout.is_some() || scenario.stderr.is_some();
        let is_in_sidecar = test.defined_at.is_some_and(|it| Some(it.file) == sidecar);
        is_in_sidecar && !has_result && !has_output && scenario.exit.is_none()
    };
    if !reader.suite.tests.iter().any(is_open) {
        return;
    }
    let text = read_text(reader.files, reader.program).unwrap_or_default();
    let is_check = |word: &str| word.to_lowercase().contains("assert") || word == "abort";
    if !skim::lexemes(&text).any(|it| is_check(it.text)) {
        (reader.suite.tests.iter_mut()).for_each(|test| test.checks_nothing = is_open(test));
    }
}

/// A sidecar for a program that has no tests.
pub fn starter_sidecar(program_text: &str) -> String {
    format!("{TITLE}{EXAMPLES}{}", placeholder(program_text))
}

/// What is expected stays a comment, so that nothing is blamed before the user has filled it in.
fn placeholder(program_text: &str) -> String {
    let uses = |names: &[&str]| skim::tokens(program_text).any(|token| names.contains(&token));
    let function = skim::last_function(program_text).filter(|_| !skim::defines_main(program_text));
    let test = match function {
        Some((name, parameters)) => format!(
            "call = \"{name}({})\"\n# returns = \"0\"            # the right result\n",
            vec!["0"; parameters].join(", ")
        ),
        None => {
            let lines = [
                (true, "name = \"first\"\n"),
                (
                    uses(&["argv"]),
                    "args = []                  # such as [\"-v\", \"12\"]\n",
                ),
                (
                    uses(&INPUT_FUNCTIONS),
                    "stdin = \"1 2 3\\n\"          # what the program reads\n",
                ),
                (
                    uses(&["fopen", "freopen"]),
                    "files = { \"data.txt\" = \"4 5\\n\" }\n",
                ),
                (
                    true,
                    "# stdout = \"6\\n\"           # what it should print\n",
                ),
            ];
            lines
                .iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, line)| *line)
                .collect()
        }
    };
    format!("{PLACEHOLDER}{test}")
}
