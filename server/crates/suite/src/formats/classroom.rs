//! GitHub Classroom's `autograding.json`. A test's `setup` and `run` are shell commands; they are
//! only read, to learn which program the test is for, how that is built, and what it is given.

mod build;

use std::borrow::Cow;
use std::path::Path;

use faultline_ir::Span;
use faultline_ir::source::normalize;
use serde::Deserialize;

use super::json;
use super::shell::{self, Command};
use crate::reader::{Reader, folder_of, name_of, stem_of, with_lf};
use crate::{Expected, Mode, Scenario, discover};
use build::Build;

pub const PATH: &str = ".github/classroom/autograding.json";
pub const NAME: &str = "autograding.json";
/// Each test can have a regular expression, which is dear to build and to keep.
const MAX_TESTS: usize = 500;

#[derive(Deserialize)]
struct Case {
    name: Option<String>,
    setup: Option<String>,
    run: Option<String>,
    input: Option<String>,
    output: Option<String>,
    comparison: Option<String>,
}

/// A test that runs one program in a way that can be followed.
struct Run {
    name: String,
    case: Case,
    span: Span,
    command: Command,
    /// The command whose output is piped into it.
    feeder: Option<Command>,
    build: Option<Build>,
}

/// Whether the repository at `folder` has something to say about the program.
pub fn read_in(reader: &mut Reader, folder: &Path) -> bool {
    let path = folder.join(PATH);
    if !reader.exists(&path) {
        return false;
    }
    reader.allow(folder);
    let findings = reader.findings();
    let mut runs = runs(reader, &path, folder, None);
    runs.retain(|run| run.build.is_some() || !run.is_among_other_programs(reader, folder));
    let is_mine = |reader: &Reader, run: &Run| match &run.build {
        Some(build) => build.sources.iter().any(|file| reader.is_program(file)),
        None => run.is_named_after(reader.program),
    };
    if runs.iter().any(|run| is_mine(reader, run)) {
        runs.retain(|run| is_mine(reader, run));
    } else {
        let programs = discover::c_files(reader);
        runs.retain(|run| {
            run.build.is_none() && !programs.iter().any(|path| run.is_named_after(path))
        });
        if !runs.is_empty() && !discover::is_only_program(reader, &path) {
            return true;
        }
    }
    runs.into_iter().for_each(|run| run.add(reader, folder));
    reader.findings() > findings
}

/// Reads a file that the user chose for this program, which may go by another name there.
pub fn read_named(reader: &mut Reader, path: &Path, named_at: Option<Span>) {
    let folder = match path.ends_with(PATH) {
        true => path.ancestors().nth(3).unwrap_or(path),
        false => folder_of(path),
    };
    if named_at.is_none() {
        reader.allow(folder);
    }
    let mut runs = runs(reader, path, folder, named_at);
    let program = reader.program;
    let is_mine = |run: &Run| {
        let mut sources = run.build.iter().flat_map(|build| &build.sources);
        run.is_named_after(program) || sources.any(|file| file.file_name() == program.file_name())
    };
    if runs.iter().any(is_mine) {
        runs.retain(is_mine);
    } else if let Some(other) = runs
        .iter()
        .find(|run| run.executable() != runs[0].executable())
    {
        let message = format!(
            "it is unclear whether `{}` is the `{}` or the `{}` of these tests; name the file after one",
            name_of(program),
            runs[0].executable(),
            other.executable(),
        );
        return reader.error(Some(other.span), message);
    } else {
        runs.iter_mut().for_each(|run| run.build = None);
    }
    runs.into_iter().for_each(|run| run.add(reader, folder));
}

/// The tests in the file at `path`, whose commands start in `folder`.
fn runs(reader: &mut Reader, path: &Path, folder: &Path, named_at: Option<Span>) -> Vec<Run> {
    let (mut runs, mut builds) = (Vec::new(), Vec::new());
    let cases = json::tests::<Case>(reader, path, named_at);
    if let Some((_, span)) = cases.get(MAX_TESTS) {
        reader.error(Some(*span), format!("this file has over {MAX_TESTS} tests"));
        return runs;
    }
    for (index, (case, span)) in cases.into_iter().enumerate() {
        let name = case
            .name
            .clone()
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| format!("test {}", index + 1));
        let [setup, commands] =
            [&case.setup, &case.run].map(|line| shell::commands(line.as_deref().unwrap_or("")));
        // What an earlier test built is still there for the later ones.
        let all = setup.iter().chain(&commands);
        builds.extend(all.filter_map(|command| Build::of(reader, command, folder)));
        let Some((command, feeder)) = only_run(commands) else {
            reader.note(format!(
                "test \"{name}\" is left out: only a shell could run its command"
            ));
            continue;
        };
        let executable = name_of(command.words[0].as_ref());
        let build = builds
            .iter()
            .rfind(|build| name_of(build.executable.as_ref()) == executable);
        let build = build.filter(|build| !build.sources.is_empty()).cloned();
        runs.push(Run {
            name,
            case,
            span,
            command,
            feeder,
            build,
        });
    }
    runs
}

/// The last command and what is piped into it, unless it takes a shell to know their output.
fn only_run(mut commands: Vec<Command>) -> Option<(Command, Option<Command>)> {
    let last = program_run(commands.pop()?)?;
    let feeder = commands.pop_if(|feeder| feeder.is_piped);
    let mut earlier = commands.into_iter().filter_map(program_run);
    let runs_once = earlier.all(|earlier| earlier.words[0] != last.words[0]);
    (runs_once && feeder.as_ref().is_none_or(is_plain_feeder)).then_some((last, feeder))
}

/// The command without a leading `timeout`, if it runs a program that was built here.
fn program_run(mut command: Command) -> Option<Command> {
    if command.words[0] == "timeout" {
        command.words.drain(..command.words.len().min(2));
    }
    let program = command.words.first()?;
    let is_script = [".sh", ".py"]
        .iter()
        .any(|suffix| program.ends_with(suffix));
    let is_local = program.contains('/') && !program.starts_with('/');
    (is_local && !is_script && !command.needs_shell).then_some(command)
}

fn is_plain_feeder(feeder: &Command) -> bool {
    let words: Vec<&str> = feeder.words.iter().map(String::as_str).collect();
    !feeder.needs_shell
        && match words[..] {
            ["printf", format] => !format.contains('%'),
            ["echo", ..] | ["cat", _] => true,
            _ => false,
        }
}

impl Run {
    fn executable(&self) -> Cow<'_, str> {
        stem_of(self.command.words[0].as_ref())
    }

    fn is_named_after(&self, program: &Path) -> bool {
        self.executable() == stem_of(program)
    }

    /// Whether `cd` leads it to a folder that has C files, but not the program.
    fn is_among_other_programs(&self, reader: &mut Reader, root: &Path) -> bool {
        let folder = root.join(&self.command.folder);
        let real = [&*folder, folder_of(reader.program)].map(|path| reader.files.resolve(path));
        matches!(real, [Some(folder), Some(home)] if !home.starts_with(&folder))
            && reader.is_allowed(&folder)
            && !reader.c_files_in(&folder).is_empty()
    }

    fn add(self, reader: &mut Reader, root: &Path) {
        if let Some(build) = &self.build {
            build.apply(reader, self.span);
        }
        let folder = &normalize(&root.join(&self.command.folder));
        let mut scenario = Scenario {
            args: self.command.words[1..].to_vec(),
            stdin: self.stdin(reader, folder).unwrap_or_default(),
            stdout: self.expected(reader),
            // Classroom fails a command that ends with any other status.
            exit: Some(0),
            ..Scenario::default()
        };
        for argument in &scenario.args {
            let path = folder.join(argument);
            if reader.is_allowed(&path) && reader.files.read(&path).is_ok() {
                let data = reader.data(&path, Some(self.span));
                scenario
                    .files
                    .insert(argument.clone(), data.unwrap_or_default());
            }
        }
        reader.add(self.name, Some(self.span), scenario);
    }

    fn stdin(&self, reader: &mut Reader, folder: &Path) -> Option<Vec<u8>> {
        let feeder = self.feeder.iter().flat_map(|feeder| &feeder.words);
        let words: Vec<&str> = feeder.map(String::as_str).collect();
        let unescaped = |text: String| text.replace("\\n", "\n").replace("\\t", "\t").into_bytes();
        match (self.command.input.as_deref(), &words[..]) {
            (Some(file), _) | (_, &["cat", file]) => {
                reader.data(&folder.join(file), Some(self.span))
            }
            (_, ["printf", text @ ..] | ["echo", "-n", text @ ..]) => {
                Some(unescaped(text.join(" ")))
            }
            (_, ["echo", "-e", text @ ..] | ["echo", text @ ..]) => {
                Some(unescaped(text.join(" ") + "\n"))
            }
            _ => self.case.input.as_deref().map(with_lf),
        }
    }

    fn expected(&self, reader: &mut Reader) -> Option<Expected> {
        let is_given = |text: &Option<String>| text.as_ref().is_some_and(|text| !text.is_empty());
        let text = self.case.output.as_deref()?.trim();
        let overrides = reader.overrides;
        let compared = |mode: Mode| Ok(Expected::new(text, overrides.apply(mode.into())));
        let expected = match self.case.comparison.as_deref() {
            _ if !is_given(&self.case.output) && !is_given(&self.case.input) => return None,
            None | Some("" | "included") => compared(Mode::Contains),
            Some("exact") => compared(Mode::Trimmed),
            Some("regex") => {
                let flags = if overrides.ignore_case == Some(true) {
                    "(?i)"
                } else {
                    ""
                };
                Expected::regex(&(flags.to_owned() + &text.replace("\r\n", "\n"))).map_err(
                    |reason| format!("cannot use the regular expression `{text}`: {reason}"),
                )
            }
            Some(other) => Err(format!(
                "`comparison` must be \"included\", \"exact\" or \"regex\", not \"{other}\""
            )),
        };
        expected
            .map_err(|message| reader.error(Some(self.span), message))
            .ok()
    }
}
