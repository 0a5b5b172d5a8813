//! The one run of a program that a test's commands come down to.

use std::borrow::Cow;
use std::path::Path;

use faultline_ir::source::normalize;

use super::build::Build;
use super::printing::{Shell, printed_by};
use super::{CommandTest, Wanted, diff, files};
use crate::formats::shell::{self, Command, Errors};
use crate::reader::{Reader, folder_of, name_of, stem_of};
use crate::{MergedOutput, Mode, Scenario, Specification};

/// Commands that prepare nothing which a run could see.
const HARMLESS: [&str; 13] = [
    "cd", "make", "cmake", "sudo", "apt", "apt-get", "chmod", "true", "set", "ls", "echo",
    "printf", "pwd",
];

pub(super) struct Run {
    pub test: CommandTest,
    pub build: Option<Build>,
    command: Command,
    /// The command whose output is piped into it.
    feeder: Option<Command>,
    /// The file with which `diff` compares its output.
    answer: Option<String>,
    /// The other commands before it, but for those of a compiler.
    preparations: Vec<Command>,
}

impl Run {
    /// The error says why the test is left out. Its `builds` are noted either way.
    pub(super) fn of(
        reader: &mut Reader,
        mut test: CommandTest,
        checkout: &Path,
        builds: &mut Vec<Build>,
    ) -> Result<Self, &'static str> {
        const NEEDS_SHELL: &str = "only a shell could run its command";
        let [mut preparations, mut commands] = [&test.setup, &test.run].map(|line| {
            let mut commands = shell::commands(line);
            commands.retain(|command| {
                let build = Build::of(reader, command, checkout, builds);
                build.map(|build| builds.push(build)).is_none()
            });
            commands
        });
        let only_builds = |last: &Command| last.words == ["make"] || last.words[0] == "cmake";
        let answer = test
            .stdout
            .is_none()
            .then(|| diff::take_answer(&mut commands))
            .flatten();
        if answer.is_some() && commands.last().is_some_and(|it| !it.guards_next) {
            test.exit = None;
        }
        let last = commands.pop().filter(|last| !only_builds(last));
        let command = program_run(last.ok_or("it does not run the program")?).ok_or(NEEDS_SHELL)?;
        let feeder = commands.pop_if(|feeder| feeder.is_piped);
        let adds_output = |earlier: &Command| {
            let prints = matches!(&*earlier.words[0], "echo" | "printf" | "cat" | "ls" | "pwd");
            let may_end_the_line = matches!(&*earlier.words[0], "exit" | "false" | "true");
            earlier.words.contains(&command.words[0]) && earlier.words[0] != "chmod"
                || prints && earlier.output.is_none() && earlier.appends_to.is_none()
                || may_end_the_line && (earlier.needs_shell || earlier.words[0] != "true")
        };
        let is_plain = |feeder: &Command| text_of(feeder, test.shell).is_some() || is_cat(feeder);
        if commands.iter().any(adds_output) || !feeder.as_ref().is_none_or(is_plain) {
            return Err(NEEDS_SHELL);
        }
        let executable = name_of(command.words[0].as_ref());
        let build = (builds.iter()).rfind(|build| name_of(build.executable.as_ref()) == executable);
        preparations.append(&mut commands);
        Ok(Self {
            build: build.filter(|build| !build.sources.is_empty()).cloned(),
            test,
            command,
            feeder,
            answer,
            preparations,
        })
    }

    pub(super) fn executable(&self) -> Cow<'_, str> {
        stem_of(self.command.words[0].as_ref())
    }

    pub(super) fn is_named_after(&self, program: &Path) -> bool {
        self.executable() == stem_of(program)
    }

    /// Whether `cd` leads it to a folder that has C files, but not the program.
    pub(super) fn is_among_other_programs(&self, reader: &mut Reader, checkout: &Path) -> bool {
        let folder = checkout.join(&self.command.folder);
        let real = [&*folder, folder_of(reader.program)].map(|path| reader.files.resolve(path));
        matches!(real, [Some(folder), Some(home)] if !home.starts_with(&folder))
            && reader.is_allowed(&folder)
            && !reader.c_files_in(&folder).is_empty()
    }

    pub(super) fn add(self, reader: &mut Reader, checkout: &Path) {
        let (test, command) = (&self.test, &self.command);
        if let Some(build) = &self.build {
            build.apply(reader, test.span);
        }
        let folder = &normalize(&checkout.join(&command.folder));
        reader.data.directory.get_or_insert_with(|| folder.clone());
        let answer = self.answer.as_ref().map(|file| {
            let text = reader.data(&folder.join(file), Some(test.span));
            Wanted::Text(text.unwrap_or_default(), Mode::Exact)
        });
        let mut scenario = Specification::from(Scenario {
            args: command.words[1..].to_vec(),
            stdout: (test.stdout.as_ref().or(answer.as_ref()))
                .and_then(|it| it.expected(reader, test.span)),
            exit: test.exit,
            ..Scenario::default()
        });
        let merged = scenario
            .stdout
            .take_if(|_| command.errors == Errors::IntoOutput);
        scenario.merged = merged.map(|expected| MergedOutput {
            expected,
            is_buffered: true,
        });
        let stderr = (test.stderr.as_ref()).filter(|_| command.errors == Errors::Unchanged);
        scenario.stderr = stderr.and_then(|it| it.expected(reader, test.span));
        for argument in &command.words[1..] {
            let path = folder.join(argument);
            if reader.is_allowed(&path) && reader.files.read(&path).is_ok() {
                let data = files::input(reader, &path, test.span).unwrap_or_default();
                scenario.files.insert(files::key(argument), data);
            }
        }
        self.prepare(reader, folder, &mut scenario);
        reader.cache.has_command_tests = true;
        scenario.stdin = self.stdin(reader, folder, &scenario).unwrap_or_default();
        let added = reader.add(self.test.name, Some(self.test.span), scenario);
        added.points = self.test.points.unwrap_or(added.points);
    }

    /// Follows `echo … > FILE`, `cp` and `rm`, and names each other command that may matter.
    fn prepare(&self, reader: &mut Reader, folder: &Path, scenario: &mut Scenario) {
        for command in &self.preparations {
            let name = &*command.words[0];
            let text = text_of(command, self.test.shell);
            let is_followed = command.folder == self.command.folder
                && files::follow(
                    reader,
                    command,
                    text,
                    folder,
                    self.test.span,
                    &mut scenario.files,
                );
            let mut written = command.output.iter().chain(&command.appends_to);
            let is_harmless = HARMLESS.contains(&name) && written.all(|file| file == "/dev/null");
            reader.cache.runs_make |= matches!(name, "make" | "cmake") && self.build.is_none();
            if !is_followed && !is_harmless {
                reader.note_on_failure(format!(
                    "the tests run `{name}` before the program, and faultline does not follow what that does"
                ));
            }
        }
    }

    fn stdin(&self, reader: &mut Reader, folder: &Path, scenario: &Scenario) -> Option<Vec<u8>> {
        let mut read = |file: &String| match scenario.files.get(&files::key(file)) {
            _ if file == "/dev/null" => None,
            Some(prepared) => Some(prepared.clone()),
            None => files::input(reader, &folder.join(file), self.test.span),
        };
        match (&self.command.input, &self.feeder) {
            (Some(file), _) => read(file),
            (None, Some(feeder)) if is_cat(feeder) => Some(
                feeder.words[1..]
                    .iter()
                    .filter_map(read)
                    .flatten()
                    .collect(),
            ),
            (None, Some(feeder)) => {
                if self.test.shell == Shell::Dash
                    && feeder.words.starts_with(&["echo", "-e"].map(String::from))
                {
                    reader.note_on_failure(
                        "the grader's shell has no `echo -e`, so the input starts with `-e`; leave that option out".into(),
                    );
                }
                text_of(feeder, self.test.shell)
            }
            (None, None) => Some(self.test.stdin.clone()),
        }
    }
}

/// The command without a leading `timeout`, if it runs a program that was built here.
fn program_run(mut command: Command) -> Option<Command> {
    if command.words[0] == "timeout" {
        command.words.drain(..command.words.len().min(2));
    }
    let program = command.words.first()?;
    let is_script = [".sh", ".py"].iter().any(|it| program.ends_with(it));
    let is_local = program.contains('/') && !program.starts_with('/') && !program.contains('=');
    let is_plain = !command.needs_shell
        && !command.is_piped
        && command.output.is_none()
        && command.appends_to.is_none();
    (is_local && !is_script && is_plain).then_some(command)
}

fn text_of(command: &Command, shell: Shell) -> Option<Vec<u8>> {
    printed_by(&command.words, shell).filter(|_| !command.needs_shell)
}

fn is_cat(command: &Command) -> bool {
    let files = &command.words[1..];
    let are_plain = !files.is_empty() && !files.iter().any(|word| word.starts_with('-'));
    command.words[0] == "cat" && are_plain && !command.needs_shell
}
