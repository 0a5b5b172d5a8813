//! Endless loops are proved so early, and loops that end never are.

use std::sync::atomic::{AtomicU32, Ordering};

use faultline_interp::{Ending, Executable, RunOptions, Setup, Termination};

use crate::{Fixture, scenario};

#[track_caller]
fn check_proved(fixture: Fixture, place: &str) {
    let setup = Setup {
        steps: 5_000_000,
        ..Setup::default()
    };
    let run = fixture.run_with(&scenario("1 2 x", None), &setup);
    assert_eq!(run.ending, Ending::Endless { proved: true }, "{place}");
    assert_eq!(fixture.text(run.stopped_at), place);
}

#[test]
fn loops_whose_changes_decide_nothing_are_proved_endless() {
    let cases = [
        ("for (;;);", "for"),
        (
            "int c, sum = 0; while ((c = getchar()) != '\\n') sum += c;",
            "(c = getchar()) != '\\n'",
        ),
        (
            "int n = 1, count = 0; while (n != 0) { scanf(\"%d\", &n); count++; }",
            "n != 0",
        ),
        (
            "int i = 0; double x = 1; while (i < 3) { x = x / 3 + 1; printf(\"%f\", x); }",
            "i < 3",
        ),
        (
            "int i = 0, a[4] = {0}; while (i != 5) { a[i] += 3; i = (i + 1) % 4; }",
            "i != 5",
        ),
        (
            "int n = 1, s = 0; while (n) for (int j = 0; j < 100; j++) s += j;",
            "n",
        ),
        (
            "for (int i = 0; i < 2; i++) for (int j = 0; j < 2; i++) {}",
            "j < 2",
        ),
        ("for (unsigned char c = 0; c < 256; c++) {}", "c < 256"),
    ];
    for (body, place) in cases {
        check_proved(Fixture::main(body), place);
    }
    let calls = "int add(int a, int b) { int t[2] = {a, b}; return t[0] + t[1]; }
        int main(void) { int go = 1, s = 0; while (go) s = add(s, 1); }";
    check_proved(Fixture::new(calls), "go");
}

#[test]
fn loops_that_end_are_never_called_endless() {
    let helpers = "int g; int same(int n) { return n; } int next(void) { return ++g > 40000; }";
    let bodies = [
        "for (int i = 0; i < 40000; i++);",
        "while (!next());",
        "int i = 0; while (same(i) < 40000) i++;",
        "int (*f)(int) = same, i = 0; while (f(i) < 40000) i++;",
        // The change takes several iterations to get to the condition.
        "int a = 0, b = 0, c = 0, d = 0; while (!d) { d = c; c = b; b = a / 40000; a++; }",
        "int n = 0; char *p = (char *)&n; while (!p[2]) n++;",
        "int a[1] = {0}, b[1] = {0}; while (b[0] < 1) { int t = ++a[0] >> 15; memcpy(b, &t, 4); }",
        "char s[16] = \"\"; int i = 0; while (!s[4]) sprintf(s, \"%d\", i++);",
        "int i = 0; while (printf(\"%d\", i++) < 5);",
        "int i = 0, n = 0; while (n < 5) printf(\"%d%n\", i++, &n);",
        "double x = 0; while (__builtin_sqrt(x) < 200) x++;",
        "while (getchar() != EOF);",
        "int n; while (scanf(\"%d\", &n) == 1);",
        "FILE *f = fopen(\"f\", \"w\"), *r = fopen(\"f\", \"r\");
         do { fputc('x', f); fflush(f); fseek(r, 20000, SEEK_SET); } while (fgetc(r) == EOF);",
    ];
    for body in bodies {
        Fixture::new(&format!("{helpers} int main(void) {{ {body} }}"))
            .output(&"1 ".repeat(20_000));
    }
}

#[test]
fn loops_that_crash_late_are_never_called_endless() {
    let bodies = [
        "int i = 0, s = 0; for (;;) s += 7 / (1 - ++i / 40000);",
        "static int a[4]; int i = 0; for (;;) a[++i / 40000 * 4] = 1;",
    ];
    for body in bodies {
        let ending = Fixture::main(body).run("").ending;
        assert!(matches!(ending, Ending::Crashed { .. }), "{ending:?}");
    }
}

#[test]
fn the_step_limit_blames_the_busiest_loop() {
    let fixture =
        Fixture::main("for (long i = 1; i > 0; i++) for (int j = 0; j < 50 + i % 2; j++);");
    let setup = Setup {
        steps: 100_000,
        ..Setup::default()
    };
    let run = fixture.run_with(&scenario("", None), &setup);
    assert_eq!(run.ending, Ending::Endless { proved: false });
    assert_eq!(fixture.text(run.stopped_at), "i > 0");
    assert!((100_000..100_100).contains(&run.steps));
}

/// Runs with a limit of `steps`, but is stopped long before 100,000,000.
fn run_briefly(body: &str, steps: u64) -> Ending {
    let polls = AtomicU32::new(0);
    let setup = Setup {
        steps,
        stop: &|| polls.fetch_add(1, Ordering::Relaxed) > 20,
        ..Setup::default()
    };
    let run = Fixture::main(body).run_with(&scenario("", None), &setup);
    assert!(run.ending != Ending::Endless { proved: false } || run.steps >= steps);
    run.ending
}

#[test]
fn a_counter_that_cannot_get_to_its_bound_goes_straight_to_the_limit() {
    let bodies = [
        "int s = 0; for (int i = 0; i < 5; i--) s += i;",
        "int i, n = 5; double x = 1; while (i < n) x *= 2, i++;",
        "int count; for (int i = 0; i != EOF; i++) count++;",
        "int n = -1; while (n) n--;",
        "long n = 5; for (int i = 9; i >= n && i != 3; i += 2);",
        "int i, n = 5; scanf(\"%d\", &i); for (i = 0; i < n; i--) scanf(\"%d\", &n);",
        "for (int i = 0; i < 5; i--) for (int j = 0; j < 9; j++) if (j < i) break;",
        "int a[2] = {0, 9}; while (a[0] < a[1] + 1) a[0]++, a[1]++;",
    ];
    for body in bodies {
        let ending = run_briefly(body, 100_000_000);
        assert_eq!(ending, Ending::Endless { proved: false }, "{body}");
    }
}

#[test]
fn a_counter_that_gets_there_just_in_time_is_run() {
    let bodies = [
        "for (int i = 0; i != 30000; i++);",
        "for (int i = 0, j = 90000; i < j; i++) j -= 2;",
        "for (int i = 2147453647; i > 0; i++);",
        "for (int i = -30000; i; i++);",
        "for (unsigned i = 30000; i < 40000; i--);",
        "for (short i = 0; i < 1; i--);",
        "for (int i = 0; (short)i >= 0; i++);",
        "for (int i = 0, s = 0; s < 400000000; i++) s += i;",
        "for (int i = 0; 7 - i > -30000; i++);",
        "union { int n; short half[2]; } u = {0}; while (u.half[1] < 1) u.n += 2;",
        "for (int i = 0;; i++) { int done = i == 30000; if (done) break; }",
    ];
    for body in bodies {
        let whole = Fixture::main(body).run("");
        assert_eq!(run_briefly(body, whole.steps + 1), whole.ending, "{body}");
        assert!(!matches!(whole.ending, Ending::Endless { .. }), "{body}");
    }
}

#[test]
fn a_run_that_may_go_on_passes_the_limit_unless_only_an_overflow_can_end_it() {
    let ending = |body: &str| {
        let program = Fixture::main(body).program;
        let mut options = RunOptions::from(&Setup {
            steps: 100_000,
            ..Setup::default()
        });
        options.runs_on = true;
        let run = Executable::profiled(&program).execute(
            program.main.unwrap(),
            &scenario("", None),
            options,
        );
        run.ending
    };
    for ends in [
        "for (int i = 0; i < 500000; i++);",
        "for (int i = 0; i > -500000; i--);",
        "for (int i = 0, j = 500000; i != j; i += 2) j++;",
        "for (unsigned i = -500000; i != 0; i++);",
        "for (int i = 0; 3 * i < 1500000; i++);",
        "for (int i = 0, sum = 0; i < 500000; i++) sum += 5000;",
    ] {
        assert_eq!(ending(ends), Termination::Exited(0), "{ends}");
    }
    for runs_away in [
        "for (int i = 0; i < 5; i--);",
        "for (int i = 0; i != -1; i++);",
    ] {
        assert_eq!(ending(runs_away), Termination::Endless { proved: false });
    }
    assert_eq!(ending("for (;;);"), Termination::Endless { proved: true });
    let product = "for (int i = 0; 4 * i != 15 && 4 * i >= 0; i++);";
    assert_eq!(ending(product), Termination::Endless { proved: false });
}
