use faultline_diagnose::report::Diagnosis;
use faultline_diagnose::source::MemoryFiles;
use faultline_diagnose::{Cancel, Options, Report, Session};

pub(crate) const MAX_OF_THREE: &str = r#"int main(void) {
    int f, s, t;
    scanf("%d%d%d", &f, &s, &t);
    if (f < s && f >= t)
        printf("%d", f);
    if (f > s && s <= t)
        printf("%d", s);
    if (f > t && s > t)
        printf("%d", t);
    return 0;
}"#;
pub(crate) const MAX_OF_THREE_TESTS: &[(&str, &str)] =
    &[("1 2 3", "3"), ("6 2 1", "6"), ("-1 3 1", "3")];

/// A sidecar with these inputs and outputs, as tests `t0`, `t1` and so on.
pub(crate) fn sidecar(tests: &[(&str, &str)]) -> String {
    let table = |(index, (stdin, stdout))| {
        format!("[[test]]\nname = \"t{index}\"\nstdin = {stdin:?}\nstdout = {stdout:?}\n")
    };
    tests.iter().copied().enumerate().map(table).collect()
}

pub(crate) fn files(source: &str, sidecar: &str) -> MemoryFiles {
    MemoryFiles::default()
        .with("a.c", source)
        .with("a.tests.toml", sidecar)
}

/// The time limit is generous, so that a slow machine gives the same results.
pub(crate) fn options() -> Options {
    Options {
        timeout: std::time::Duration::from_secs(60),
        max_diagnoses: 40,
        ..Options::default()
    }
}

pub(crate) fn check_with(source: &str, sidecar: &str, options: &Options) -> Report {
    let report = Session::new("a.c")
        .check_quietly(&files(source, sidecar), options, &Cancel::default())
        .unwrap();
    assert_eq!(report.errors, []);
    report
}

pub(crate) fn check(source: &str, tests: &[(&str, &str)]) -> Report {
    check_with(source, &sidecar(tests), &options())
}

/// The diagnosis that blames exactly one place, of this kind and with this text, and has a witness.
pub(crate) fn sole_fault<'r>(report: &'r Report, kind: &str, text: &str) -> &'r Diagnosis {
    let is_it = |diagnosis: &&Diagnosis| matches!(&diagnosis.faults[..], [fault] if fault.kind == kind && fault.text == text && !fault.witness.is_empty());
    report
        .diagnoses
        .iter()
        .find(is_it)
        .unwrap_or_else(|| panic!("no {kind} `{text}` among {:#?}", places(report)))
}

pub(crate) fn places(report: &Report) -> Vec<String> {
    let described = |diagnosis: &Diagnosis| {
        let faults: Vec<String> = diagnosis
            .faults
            .iter()
            .map(|fault| format!("{} `{}`", fault.kind, fault.text))
            .collect();
        faults.join(" + ")
    };
    report.diagnoses.iter().map(described).collect()
}

pub(crate) fn lines(diagnosis: &Diagnosis) -> Vec<u32> {
    let mut lines: Vec<u32> = diagnosis
        .faults
        .iter()
        .map(|fault| fault.location.line)
        .collect();
    lines.sort();
    lines
}
