//! The real binary, run on folders of small programs.

mod class;
mod commands;
mod grading;
mod imported;
mod instrument;
mod projects;
mod run;
mod stress;
mod workspace;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const RIGHT: &str = "#include <stdio.h>
int main(void) {
    int a, b;
    scanf(\"%d %d\", &a, &b);
    int sum = a + b;
    printf(\"%d\\n\", sum);
}
";
const SUM_TESTS: &str = r#"
[[test]]
name = "small"
stdin = "1 2"
stdout = "3\n"

[[test]]
name = "large"
stdin = "40 15"
stdout = "55\n"
"#;

fn wrong() -> String {
    RIGHT.replace("a + b", "a - b")
}

struct Project(TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let project = Self(TempDir::new().unwrap());
        for (name, text) in files {
            project.write(name, text.as_bytes());
        }
        project
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut command(self.0.path(), arguments))
    }
}

/// The time limit is so wide that no result depends on the speed of the machine.
fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_faultline"));
    command.current_dir(folder).args(arguments.split(' '));
    if arguments.starts_with("check") || arguments.starts_with("test") {
        command.args(["--timeout", "60"]);
    }
    command.env_remove("CLICOLOR_FORCE").stdin(Stdio::null());
    command
}

#[derive(Debug)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn reports(&self) -> Vec<Value> {
        let lines = self.stdout.lines();
        lines
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    fn report(&self) -> Value {
        let [report] = self.reports().try_into().unwrap();
        report
    }
}
