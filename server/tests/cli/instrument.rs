//! `faultline instrument`, with gcc as the judge of what it prints.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use super::Project;

/// The instrumented form of `a.c`, compiled.
struct Instrumented {
    project: Project,
    source: String,
    binary: PathBuf,
}

impl Instrumented {
    fn of(files: &[(&str, &str)]) -> Self {
        let project = Project::new(files);
        let outcome = project.run("instrument a.c --timeout 600");
        assert_eq!((outcome.status, &*outcome.stderr), (1, ""));
        project.write("out/relaxed.c", outcome.stdout.as_bytes());
        let folder = project.0.path().join("out");
        for options in [["-DNONDET", "-c"], ["-o", "relaxed"]] {
            let mut gcc = Command::new("gcc");
            let gcc = gcc.current_dir(&folder).args(["relaxed.c", "-lm"]);
            let errors = gcc.args(options).output().unwrap().stderr;
            assert_eq!(String::from_utf8_lossy(&errors), "");
        }
        Self {
            binary: folder.join("relaxed"),
            source: outcome.stdout,
            project,
        }
    }

    /// What it says of the tests, and whether the final assertion is violated.
    fn run(&self, choices: &[String]) -> (String, bool) {
        let mut command = Command::new(&self.binary);
        let command = command.current_dir(self.project.0.path()).args(choices);
        let output = command.output().unwrap();
        let is_violated = String::from_utf8_lossy(&output.stderr).contains("!_fl_passed[0]");
        (String::from_utf8(output.stdout).unwrap(), is_violated)
    }

    /// The number and the weight of the relaxation variable whose comment holds `words`.
    fn variable(&self, words: &str) -> Option<(u32, u64)> {
        let mut lines = self.source.lines().filter(|line| line.contains(words));
        let line = lines.find_map(|line| line.strip_prefix("static _Bool _rv"))?;
        let (number, rest) = line.split_once("; /* weight ")?;
        Some((number.parse().ok()?, rest.split_once(',')?.0.parse().ok()?))
    }

    /// The diagnosis as arguments, with its cost, if the instrumented program has all its faults.
    fn choices(&self, diagnosis: &Value, failing: &[&Value]) -> Option<(Vec<String>, u64)> {
        let (mut choices, mut cost) = (Vec::new(), 0);
        for fault in diagnosis["faults"].as_array().unwrap() {
            let (line, column, kind) = (&fault["line"], &fault["column"], fault["kind"].as_str()?);
            let (number, weight) = self.variable(&format!(".c:{line}:{column} {kind}:"))?;
            cost += weight;
            // A witness does not say which of several values it means.
            if matches!(kind, "input" | "call") {
                return None;
            }
            let witness = fault["witness"].as_array().filter(|it| !it.is_empty())?;
            for change in witness {
                let scope = failing.iter().position(|&name| *name == change["test"])?;
                let execution = change["execution"].as_u64().map(|it| format!(":{it}"));
                let (execution, needed) =
                    (execution.unwrap_or_default(), change["needed"].as_str()?);
                choices.push(format!("{number}:{scope}{execution}={needed}"));
            }
        }
        Some((choices, cost))
    }

    /// Checks the healthy program and each diagnosis of the report. Gives the kinds of their faults.
    fn agrees_with_the_report(&self) -> Vec<String> {
        let report = self
            .project
            .run("check a.c --no-fixes --format json")
            .report();
        let tests = report["tests"].as_array().unwrap().iter();
        let failing = tests.filter(|test| test["verdict"] == "fail");
        let failing = Vec::from_iter(failing.map(|test| &test["name"]));
        let saying = |verdict: &str| -> String {
            let lines = failing
                .iter()
                .map(|name| format!("{} {verdict}\n", name.as_str().unwrap()));
            lines.collect()
        };
        assert_eq!(self.run(&[]), (saying("fails"), false));
        let mut kinds = Vec::new();
        for diagnosis in report["diagnoses"].as_array().unwrap() {
            if let Some((choices, cost)) = self.choices(diagnosis, &failing) {
                assert_eq!(self.run(&choices), (saying("passes"), true), "{diagnosis}");
                assert_eq!(diagnosis["cost"], cost);
                let faults = diagnosis["faults"].as_array().unwrap().iter();
                kinds.extend(faults.map(|fault| fault["kind"].as_str().unwrap().to_owned()));
            }
        }
        kinds
    }
}

#[test]
fn the_papers_example_fails_while_healthy_and_passes_with_its_diagnosis() {
    let instrumented = Instrumented::of(&[
        (
            "a.c",
            include_str!("../../../test-workspace/01-max-of-three.c"),
        ),
        (
            "a.tests.toml",
            include_str!("../../../test-workspace/01-max-of-three.tests.toml"),
        ),
    ]);
    assert_eq!(instrumented.agrees_with_the_report()[..3], ["condition"; 3]);
    assert_eq!(instrumented.source.matches("\n    assert(").count(), 1);
    let (scan, weight) = instrumented.variable("input: scanf").unwrap();
    let (said, _) = instrumented.run(&[format!("{scan}:0:2=16398")]);
    assert!(
        weight == 4 && said.starts_with("first is largest passes\nsecond is largest fails"),
        "{said}"
    );
}

#[test]
fn each_scope_has_its_own_globals_types_and_macros() {
    let header = "#pragma once
typedef struct node { int value; } Node, *Link;
typedef int (*Step)(int);
enum { BASE = 10, LIMIT };
#define TOTAL totals[0]
#define SWAP(a, b) { int kept = a; a = b; b = kept; }
extern int totals[];
void add(Node node);
";
    let library = r#"#include <stdio.h>
#include <stdlib.h>
#include "sum.h"
int totals[2];
void add(Node node) {
    static int calls;
    TOTAL += node.value - calls++;
    if (calls == 2) { printf("%d\n", TOTAL); exit(3); }
}"#;
    let program = r#"#include <stdlib.h>
#include "sum.h"
int main(int argc, char *argv[]) {
    int first = atoi(argv[1]), second = BASE;
    SWAP(first, second);
    for (int i = 0; i < 2; i++)
        if (i) add((Node){second}); else if (argc > 5) break; else add((Node){first});
}"#;
    let sidecar = r#"sources = ["sum.c"]
test = [{ args = ["1"], stdout = "11\n", exit = 3 }, { args = ["5"], stdout = "15\n", exit = 3 }]"#;
    let instrumented = Instrumented::of(&[
        ("a.c", program),
        ("sum.c", library),
        ("sum.h", header),
        ("a.tests.toml", sidecar),
    ]);
    let (number, _) = instrumented.variable("initializer: second = BASE").unwrap();
    let passes = "test 1 passes\ntest 2 passes\n".to_owned();
    assert_eq!(instrumented.run(&[format!("{number}=11")]), (passes, true));
    assert!(!instrumented.run(&[format!("{number}:0=11")]).1 && !instrumented.run(&[]).1);
    assert!(instrumented.source.contains("always healthy here: a.c:5:5"));
}

#[test]
fn loops_calls_and_outputs_are_relaxed_as_the_report_says() {
    let program = r#"#include <stdio.h>
int twice(int x) { return(2 * x); }
int main(void) {
    int n, sum = 0;
    scanf("%d", &n);
    for (int i = 1; i < n; i++)
        sum += twice(i);
    printf("%d\n", sum);
}"#;
    let sidecar = r#"test = [{ stdin = "2", stdout = "6\n" }, { stdin = "3", stdout = "12\n" }]"#;
    let kinds =
        Instrumented::of(&[("a.c", program), ("a.tests.toml", sidecar)]).agrees_with_the_report();
    for kind in ["condition", "assignment", "initializer", "return"] {
        assert!(kinds.iter().any(|it| it == kind), "{kind}: {kinds:?}");
    }
}

/// The expected text is glibc's. Only the last line is wrong, so the rest has to come out the same.
#[test]
fn input_and_output_behave_as_in_the_c_library() {
    let program = r#"#include <stdio.h>
int main(void) {
    int a, b; long c; short d; float x; double y; char word[9], rest[9], line[9], letter;
    int count = scanf("%d,%i %ld %2hd%*d %f %lf %3s%[^!]%c", &a, &b, &c, &d, &x, &y, word, rest, &letter);
    fgets(line, 9, stdin);
    ungetc(getchar(), stdin);
    printf("%d|%5d|%-5d|%+05ld|%.3d|%x|%hhu|%*s|%.2s|%c%%\n", count, a, b, c, d, a, a, -4, word, rest, letter);
    printf("%f %.0f %.1f %08.2f %.12f %.2f\n", x, 2.5, 0.25, y, 0.1, 9.999);
    fputs(line, stdout); putchar(getchar()); fprintf(stderr, "unseen");
    printf(" %d", scanf("%d", &a));
    puts("wrong");
}"#;
    let sidecar = r#"compare = "lines"
[[test]]
stdin = "-12,0x1F -7 1234 1.5e2 -3.125 abcd e! end\nz"
stdout = """
9|  -12|31   |-0007|012|fffffff4|244|abc |d |!%
150.000000 2 0.2 -0003.12 0.100000000000 10.00
 end
z -1
"""
"#;
    let instrumented = Instrumented::of(&[("a.c", program), ("a.tests.toml", sidecar)]);
    let (number, _) = instrumented.variable("stray-output: puts").unwrap();
    assert!(!instrumented.run(&[]).1 && instrumented.run(&[format!("{number}=skipped")]).1);
    assert!(instrumented.run(&[format!("{}= \n\n", number + 1)]).1);
}

#[test]
fn what_cannot_be_expressed_is_refused_by_name() {
    for (statement, test, wanted) in [
        (
            "fopen(\"x\", \"r\");",
            "stdout = 'x'",
            "a.c:2:18: the instrumented program cannot express `fopen`",
        ),
        (
            "printf(\"%8.2e\", 1.0);",
            "stdout = 'x'",
            "`%8.2e` in `printf`",
        ),
        (
            "char *f = \"y\"; printf(f);",
            "stdout = 'x'",
            "a format of `printf`",
        ),
        ("", "call = 'main()'\nreturns = 1", "is a `call`"),
    ] {
        let program = format!("#include <stdio.h>\nint main(void) {{ {statement} }}");
        let project = Project::new(&[
            ("a.c", &program),
            ("a.tests.toml", &format!("[[test]]\n{test}")),
        ]);
        let outcome = project.run("instrument a.c --timeout 600");
        assert_eq!((outcome.status, &*outcome.stdout), (2, ""));
        assert!(outcome.stderr.contains(wanted), "{}", outcome.stderr);
    }
}
