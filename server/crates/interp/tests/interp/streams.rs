//! What goes into a run and comes out of it: arguments, streams, files and results.

use faultline_frontend::{Call, Request};
use faultline_interp::{Ending, Executable, Setup};
use faultline_suite::Scenario;

use crate::{Fixture, scenario};

#[test]
fn arguments_arrive_and_the_status_is_one_byte() {
    let fixture = Fixture::new(
        "int main(int argc, char **argv) { puts(argv[2]); return argv[argc] ? 0 : 256 + argc; }",
    );
    let mut scenario = Scenario {
        args: vec!["a".into(), "b c".into()],
        exit: Some(3),
        ..scenario("", Some("b c\n"))
    };
    let run = fixture.run_with(&scenario, &Setup::default());
    assert!(run.passes(&scenario));
    scenario.exit = Some(0);
    assert!(!run.ended_as_expected(&scenario));
}

#[test]
fn pushed_back_bytes_are_read_first() {
    let fixture = Fixture::main(
        "int a, b; ungetc(getchar(), stdin); scanf(\"%d\", &a); getchar(); ungetc('7', stdin);
         scanf(\"%d\", &b); fprintf(stderr, \"unseen\"); printf(\"%d %d %d\", a, b, !!feof(stdin));",
    );
    assert_eq!(fixture.output("12 34"), "12 734 1");
}

#[test]
fn files_are_the_test_s_own() {
    let fixture = Fixture::main(
        r#"char line[20]; FILE *f = fopen("./data", "a"); fputs("c", f); fclose(f);
        f = fopen("data", "r+"); fputc('A', f); rewind(f); puts(fgets(line, 20, f));
        f = fopen("data", "a+"); putchar(fgetc(f)); fseek(f, 0, SEEK_SET); fputs("d", f); printf("%ld\n", ftell(f));
        f = fopen("data", "w+"); fprintf(f, "%d", 5); rewind(f); puts(fgets(line, 20, f));
        f = fopen("data", "r"); printf("%d ", fprintf(f, "x%d", 1));
        printf("%d %d", !fopen("data", "wx"), !fopen("Cargo.toml", "r"));"#,
    );
    let scenario = Scenario {
        files: [("data".into(), b"ab".into())].into(),
        ..Scenario::default()
    };
    let run = fixture.run_with(&scenario, &Setup::default());
    assert_eq!(String::from_utf8_lossy(&run.output), "Abc\nA4\n5\n-1 1 1");
}

#[test]
fn formats_may_be_made_and_filled_at_run_time() {
    let fixture = Fixture::main(
        r#"char format[16], cut[4]; int n, length = snprintf(cut, 4, "%d", 123456);
        sprintf(format, "%%%dd|%%*.*s|", 3); printf(format, 7, -4, 2, "abc");
        sscanf(cut, "%d", &n); printf("%d %d %.1Lf %s", n, length, 2.25L, (char *)0);"#,
    );
    assert_eq!(fixture.output(""), "  7|ab  |123 6 2.2 (null)");
}

#[test]
fn a_test_of_one_call_shows_what_was_returned() {
    let calls = [("twice(-2)", "-4"), ("half(3)", "2.0"), ("name()", "\"b\"")];
    let call = |(expression, returns): (&str, &str)| Call {
        expression: expression.into(),
        returns: Some(returns.into()),
        tolerance: None,
    };
    let request = Request {
        calls: calls.map(call).into(),
        ..Request::new("/test.c")
    };
    let source = r#"int twice(int n) { return 2 * n; } double half(int n) { return n / 2.0; } char *name(void) { return "a\n"; }"#;
    let program = Fixture::requested(source, request).program;
    let expected = [(true, "-4"), (false, "1.5"), (false, r#""a\n""#)];
    for (&entry, (equal, actual)) in program.calls.iter().zip(expected) {
        let run = Executable::plain(&program).run(entry, &Scenario::default(), &Setup::default());
        let actual = actual.into();
        assert_eq!(run.ending, Ending::Returned { equal, actual });
    }
}

#[test]
fn a_global_can_be_set_for_one_run() {
    let fixture = Fixture::new("int chosen = 1; int main(void) { return chosen; }");
    let mut globals = fixture.program.globals.iter();
    let is_chosen = |id| fixture.program.variables[id].name == "chosen";
    let (id, _) = globals
        .find(|(_, global)| global.variable.is_some_and(is_chosen))
        .unwrap();
    let setup = Setup {
        globals: &[(id, 9)],
        ..Setup::default()
    };
    assert_eq!(
        fixture.run_with(&Scenario::default(), &setup).ending,
        Ending::Exited(9)
    );
    assert_eq!(fixture.run("").ending, Ending::Exited(1));
}

#[test]
fn an_exit_is_not_the_result_that_a_test_of_one_call_expects() {
    let call = |returns: Option<&str>| Scenario {
        call: Some(faultline_suite::Call {
            expression: "f()".into(),
            returns: returns.map(Into::into),
            tolerance: None,
        }),
        ..Scenario::default()
    };
    let run = Fixture::main("exit(0);").run("");
    assert!(run.passes(&call(None)) && !run.passes(&call(Some("1"))));
}

#[test]
fn a_pushed_byte_joins_a_long_word() {
    let fixture = Fixture::main(
        "char s[999]; ungetc('a', stdin); scanf(\"%s\", s); printf(\"%d %d\", (int)strlen(s), feof(stdin));",
    );
    assert_eq!(
        fixture.output(&format!("{0} {0}", "b".repeat(600))),
        "601 0"
    );
}

#[test]
fn formats_that_are_not_modelled_give_no_verdict() {
    let bodies = [
        "char *s; scanf(\"%9ms\", &s);",
        "int n; scanf(\"%1$d\", &n);",
        "printf(\"%lc\", 233);",
    ];
    for body in bodies {
        let ending = Fixture::main(body).run("1").ending;
        assert!(matches!(ending, Ending::Unsupported(_)), "{body}");
    }
    let modelled = Fixture::main("int n; scanf(\"%d%%m\", &n); printf(\"%lc\", n);");
    assert_eq!(modelled.output("65%m"), "A");
}

#[test]
fn a_nan_has_the_sign_that_gcc_prints() {
    let fixture = Fixture::main(
        "double zero = 0, made = zero / zero, outside = acos(zero + 2);
         printf(\"%f %f %f %f\", made * 2, 1 - outside, outside * 180, (float)outside / 2);",
    );
    assert_eq!(fixture.output(""), "-nan nan nan nan");
}

#[test]
fn a_closed_stream_neither_reads_nor_writes() {
    let fixture = Fixture::main(
        r#"int n; FILE *f = fopen("f", "w+"); fputs("1", f); rewind(f); fclose(f); fclose(stdin);
        printf("%d %d %d", fgetc(f), fprintf(f, "%d", 1), scanf("%d", &n));
        fclose(stdout); puts("unseen"); fclose(stdout);"#,
    );
    assert_eq!(fixture.output("5"), "-1 -1 -1");
}
