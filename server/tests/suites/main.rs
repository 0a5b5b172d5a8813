//! C test suites: their cases, their failed checks and their test code, for each framework and for
//! suites that use none.

mod built_in;
mod crashes;
mod home_made;
mod macros;
mod selection;
mod vendored;

use std::time::Duration;

use faultline_diagnose::analysis::{Cancel, CaseResult, FailedCheck, Options, Report, Session};
use faultline_diagnose::source::MemoryFiles;

/// `twice` is wrong for 3 only.
const LIBRARY: &str = "int twice(int n) { return n == 3 ? 7 : 2 * n; }
const char *greeting(void) { return \"hello\"; }
int calls;
int count(void) { return ++calls; }
int first(const int *list) { return list[0]; }
";
const HEADER: &str = "int twice(int n);\nconst char *greeting(void);\nint count(void);\nint first(const int *list);\n";
const SIDECAR: &str = "sources = [\"lib.c\"]\n[[test]]\nexit = 0\n";

fn project(tests: &str) -> MemoryFiles {
    MemoryFiles::default()
        .with("lib.c", LIBRARY)
        .with("lib.h", HEADER)
        .with("test_lib.c", format!("#include \"lib.h\"\n{tests}"))
        .with("test_lib.tests.toml", SIDECAR)
}

fn options() -> Options {
    let mut options = Options::default();
    options.timeout = Duration::from_secs(60);
    options.root = Some("".into());
    options
}

fn run_with(files: &MemoryFiles, options: &Options) -> Report {
    let report = Session::new("test_lib.c").test(files, options, &Cancel::default());
    report.unwrap()
}

fn run(files: &MemoryFiles) -> Report {
    let report = run_with(files, &options());
    assert_eq!(report.errors, []);
    report
}

fn cases(report: &Report) -> &[CaseResult] {
    &report.tests[0].cases
}

/// The status, and a line for each case and for each failed check.
fn outline(report: &Report) -> String {
    let mut lines = vec![format!("{:?}", report.status)];
    let checks = |checks: &[FailedCheck]| {
        let line = |check: &FailedCheck| {
            let call = check.called_from.as_ref();
            let call = call.map_or(String::new(), |it| format!(" from line {}", it.line));
            format!("  `{}`{call} {}", check.text, check.summary())
                .trim_end()
                .to_owned()
        };
        checks.iter().map(line).collect::<Vec<_>>()
    };
    for case in cases(report) {
        lines.push(format!("{}: {:?}", case.name, case.verdict));
        lines.extend(checks(&case.failed_checks));
    }
    lines.extend(checks(&report.tests[0].failed_checks));
    lines.join("\n") + "\n"
}

fn outline_of(tests: &str) -> String {
    outline(&run(&project(tests)))
}
