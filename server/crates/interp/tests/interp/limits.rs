//! Steps, memory and output are bounded, and what is not touched is free.

use faultline_interp::{Ending, Executable, Run, Setup};
use faultline_suite::{Comparison, Expected, Mode, Scenario, Tolerance};

use crate::{Fixture, scenario};

fn within_memory(source: &str, megabytes: u64) -> Run {
    let setup = Setup {
        memory_bytes: megabytes << 20,
        ..Setup::default()
    };
    Fixture::new(source).profile(&scenario("", None), &setup)
}

fn crash_code(run: Run) -> &'static str {
    match run.ending {
        Ending::Crashed { code, .. } => code,
        other => panic!("{other:?}"),
    }
}

#[test]
fn large_objects_cost_only_what_is_touched() {
    let source = "int big[5000][10000];
        int deep(int n) { char local[3 << 20]; local[n << 10] = 1; return n ? deep(n - 1) + local[n << 10] : 0; }
        int main(void) {
            char *block = malloc(1 << 30);
            block[(1 << 30) - 1] = 2;
            memset(big, -1, sizeof big);
            for (int i = 0; i < 5000; i += 10) big[i][i] = i;
            printf(\"%d %d %d %d\", big[4990][4990], big[4999][9999], deep(100), block[(1 << 30) - 1]);
        }";
    assert_eq!(within_memory(source, 1).output, b"4990 -1 100 2");
}

#[test]
fn sparse_and_dense_bytes_read_back_the_same() {
    let fixture = Fixture::main(
        "enum { N = 40000 }; static unsigned char sparse[N] = {1, 2, 3}, dense[N] = {1, 2, 3};
         for (int i = 3; i < N; i++) dense[i] = 0;
         unsigned seed = 1;
         for (int round = 0; round < 3000; round++) {
             seed = seed * 1103515245 + 12345;
             int to = (seed >> 8) % (N - 600), from = seed % (N - 600), bytes = 1 + (seed >> 20) % 600;
             *(long *)(sparse + from) = *(long *)(dense + from) = seed * 0x100000001UL;
             if (round % 50 == 0) memmove(sparse + to, sparse + from, bytes), memmove(dense + to, dense + from, bytes);
             assert(*(long *)(sparse + to) == *(long *)(dense + to));
         }
         return memcmp(sparse, dense, N);",
    );
    fixture.output("");
}

#[test]
fn memory_runs_out_wherever_it_goes() {
    let bodies = [
        "for (;;) malloc(1);",
        "for (;;) memset((char *)malloc(1 << 20) + 1, 1, 1000000);",
        "static char a[1 << 30]; for (int i = 0;; i += 4096) a[i] = 1;",
        "for (;;) fopen(\"f\", \"w\");",
        "FILE *f = fopen(\"f\", \"w\"); for (;;) fprintf(f, \"%9999d\", 1);",
        "FILE *f = fopen(\"f\", \"w\"); fseek(f, 1L << 60, SEEK_SET); fputc(1, f);",
    ];
    for body in bodies {
        let run = within_memory(&format!("int main(void) {{ {body} }}"), 4);
        assert_eq!(crash_code(run), "out-of-memory", "{body}");
    }
    let terabyte = "int main(void) { long n = 1L << 40; if (malloc(n)) return 1; char a[n]; }";
    assert_eq!(crash_code(within_memory(terabyte, 4)), "stack-overflow");
}

#[test]
fn freed_memory_can_be_used_again() {
    let source = "int main(void) { for (int i = 0; i < 100; i++) {
        char *p = malloc(1 << 20); memset(p + 1, 1, 1000000); free(p); } }";
    assert_eq!(within_memory(source, 4).ending, Ending::Exited(0));
}

#[test]
fn deep_recursion_needs_no_host_stack() {
    let fixture =
        Fixture::new("int f(int n) { return n ? f(n - 1) + 1 : 0; } int main(void) { f(400000); }");
    assert_eq!(fixture.run("").profile.depth, 400_003);
}

#[test]
fn a_long_function_has_a_small_frame() {
    let tail = "g++; ".repeat(500);
    let source =
        format!("int g; void f(int n) {{ if (n) f(n - 1); {tail} }} int main(void) {{ f(2000); }}");
    assert_eq!(within_memory(&source, 1).ending, Ending::Exited(0));
}

#[test]
fn endless_output_is_cut() {
    for body in [
        "for (long i = 1; i; i++) printf(\"%9999d\", 1);",
        "printf(\"%2000000000d\", 1);",
    ] {
        let run = Fixture::main(body).run("");
        assert_eq!(run.ending, Ending::TooMuchOutput);
        assert!(run.output.len() < 17 << 20);
    }
}

#[test]
fn a_wrong_output_ends_a_run_at_once_or_after_a_while() {
    let fixture = Fixture::main("for (long i = 1; i; i++) if (i < 10) printf(\"%ld\", i);");
    let scenario = scenario("", Some("12x"));
    let run = fixture.profile(&scenario, &Setup::default());
    assert_eq!(
        (&run.ending, &run.output[..]),
        (&Ending::Mismatch, &b"123456789"[..])
    );
    assert!((60_000_000..70_000_000).contains(&run.steps));
    let setup = Setup {
        stop_at_mismatch: true,
        ..Setup::default()
    };
    let run = fixture.run_with(&scenario, &setup);
    assert_eq!((run.ending, run.output), (Ending::Mismatch, b"123".into()));
}

#[test]
fn a_number_within_the_tolerance_may_come_in_pieces() {
    let fixture = Fixture::main("printf(\"0.\"); printf(\"99\"); printf(\"99\\n\");");
    let comparison = Comparison {
        tolerance: Some(Tolerance::new(1e-3)),
        ..Mode::Tokens.into()
    };
    let scenario = Scenario {
        stdout: Some(Expected::new("1.0", comparison)),
        ..Scenario::default()
    };
    let setup = Setup {
        stop_at_mismatch: true,
        ..Setup::default()
    };
    assert!(fixture.run_with(&scenario, &setup).passes(&scenario));
}

#[test]
fn a_run_can_be_stopped_in_a_loop_or_in_a_recursion() {
    let sources = [
        "int main(void) { for (long i = 1; i; i++); }",
        "int f(int n) { return n && f(n - 1) + f(n - 1); } int main(void) { f(60); }",
        "int (*p)(int); int f(int n) { return n && p(n - 1) + p(n - 1); } int main(void) { (p = f)(60); }",
    ];
    let setup = Setup {
        stop: &|| true,
        ..Setup::default()
    };
    for fixture in sources.map(Fixture::new) {
        let executable = Executable::plain(&fixture.program);
        let run = executable.run(fixture.program.main.unwrap(), &scenario("", None), &setup);
        assert_eq!(run.ending, Ending::Stopped);
    }
}

#[test]
fn a_run_can_be_stopped_inside_one_long_call() {
    let calls = [
        "memset(a + 1, 1, sizeof a - 1)",
        "memcpy(b, a, sizeof a)",
        "sscanf(a, \"%*d\")",
        "fputc(1, f)",
    ];
    let setup = Setup {
        stop: &|| true,
        ..Setup::default()
    };
    for call in calls {
        let source = format!(
            "char a[1 << 28], b[1 << 28]; int main(void) {{ memset(a, 32, sizeof a);
                FILE *f = fopen(\"f\", \"w\"); fseek(f, 1 << 28, SEEK_SET); {call}; }}"
        );
        let run = Fixture::new(&source).profile(&scenario("", None), &setup);
        assert_eq!(run.ending, Ending::Stopped, "{call}");
        assert!(run.steps < 100_000, "{call}");
    }
}

#[test]
fn the_step_limit_holds_while_a_recursion_unwinds() {
    let tail = "g++; ".repeat(500);
    let source =
        format!("int g; void f(int n) {{ if (n) f(n - 1); {tail} }} int main(void) {{ f(1000); }}");
    let setup = Setup {
        steps: 100_000,
        ..Setup::default()
    };
    let run = Fixture::new(&source).run_with(&scenario("", None), &setup);
    assert_eq!(run.ending, Ending::Endless { proved: false });
    assert!(run.steps < 110_000);
}

#[test]
fn one_call_may_print_all_that_is_expected() {
    let fixture = Fixture::main("printf(\"%17000000s\", \"\");");
    let scenario = scenario("", Some(&" ".repeat(17_000_000)));
    let executable = Executable::plain(&fixture.program);
    let run = executable.run(fixture.program.main.unwrap(), &scenario, &Setup::default());
    assert_eq!(
        (run.ending, run.output.len()),
        (Ending::Exited(0), 17_000_000)
    );
}

#[test]
fn freed_blocks_and_emptied_files_give_their_memory_back() {
    let bodies = [
        "for (int i = 0; i < 20000; i++) free(malloc(8));",
        "for (int i = 0; i < 20; i++) fprintf(fopen(\"f\", \"w\"), \"%100000d\", i);",
    ];
    for body in bodies {
        let run = within_memory(&format!("int main(void) {{ {body} }}"), 1);
        assert_eq!(run.ending, Ending::Exited(0), "{body}");
    }
}

#[test]
fn a_long_chain_of_backward_jumps_still_runs_and_warns() {
    let links: String = (1..100)
        .map(|link| format!("l{link}: sum += {link}; goto l{}; ", link - 1))
        .collect();
    let body =
        format!("int sum = 0, unset; goto l99; l0: printf(\"%d\", sum); return unset; {links}");
    let run = Fixture::main(&body).run("");
    assert_eq!((&run.output[..], run.warnings.len()), (&b"4950"[..], 1));
}

#[test]
fn a_block_grows_one_element_at_a_time_without_being_copied() {
    let fixture = Fixture::main(
        "int *p = NULL; long sum = 0;
         for (int n = 0; n < 20000; n++) p = realloc(p, (n + 1) * sizeof *p), p[n] = n;
         p = realloc(p, 40000);
         for (int n = 0; n < 10000; n++) sum += p[n];
         printf(\"%ld\", sum);",
    );
    let run = fixture.run("");
    assert_eq!((&run.output[..], run.warnings.len()), (&b"49995000"[..], 0));
    assert!(run.steps < 3_000_000, "{} steps", run.steps);
}
