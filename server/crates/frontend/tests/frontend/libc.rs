//! The library against glibc, above all where a call fails, and the parts that glibc lacks.

use faultline_interp::{Executable, Execution, Setup, Termination};
use faultline_suite::Scenario;

use crate::gcc::native_output;
use crate::{compile_text, program};

fn execute(source: &str, scenario: &Scenario) -> Execution {
    let compilation = compile_text(source);
    let program = program(&compilation);
    Executable::profiled(program).execute(program.main.unwrap(), scenario, &Setup::default())
}

macro_rules! agree_with_glibc {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let source = include_str!(concat!("libc/", stringify!($name), ".c"));
            agrees_with_glibc(&[include_str!("libc/show.h"), source].concat());
        }
    )*};
}

agree_with_glibc!(
    errors,
    files,
    interfaces,
    lists,
    options,
    signals,
    surroundings
);

fn agrees_with_glibc(source: &str) {
    let (run, expected) = (execute(source, &Scenario::default()), native_output(source));
    let printed = String::from_utf8_lossy(&run.output);
    let lines = printed.lines().zip(expected.lines());
    let differences: Vec<_> = lines.filter(|(ours, glibcs)| ours != glibcs).collect();
    assert!(differences.is_empty(), "{differences:#?}");
    assert_eq!((run.ending, run.warnings), (Termination::Exited(0), vec![]));
    assert_eq!(printed, expected);
}

#[test]
fn cs50_asks_again_until_a_line_suits() {
    let source = r#"#include <cs50.h>
        int main(void) {
            int n = get_int("%c", '?');
            float x = get_float("!");
            char c = get_char("=");
            string s = get_string(">");
            printf("%d %.1f %c [%s]", n, x, c, s);
            printf(" %d %d", get_int("") == INT_MAX, !get_string(""));
        }"#;
    let scenario = Scenario {
        stdin: b"\n 1\n1x\n2147483647\n-7\r\n1e3\n2.5\rab\nc\n two words".into(),
        ..Scenario::default()
    };
    let run = execute(source, &scenario);
    assert_eq!(run.output, b"?????!!==>-7 2.5 c [ two words] 1 1");
    assert_eq!(run.leaks, []);
    let without_header = execute("int main() { return get_int(\"\"); }", &scenario);
    assert!(matches!(without_header.ending, Termination::Unsupported(_)));
}

#[test]
fn a_run_keeps_its_error_output_and_the_files_that_it_missed() {
    let source = r#"#include <stdio.h>
        int main(void) {
            fopen("data/../data/a", "r"), fopen("data", "w"), fopen("out/b", "w");
            if (!fopen("data/b", "r")) perror("data/b");
        }"#;
    let scenario = Scenario {
        files: [("data/a".into(), vec![])].into(),
        ..Scenario::default()
    };
    let run = execute(source, &scenario);
    assert_eq!(run.error_output, b"data/b: No such file or directory\n");
    assert_eq!(run.missing_files, ["out/b", "data/b"]);
}
