//! The formula against the interpreter, on programs that cover the features of C.

use faultline_encode::{Bounds, Encoder, Relaxation, Replica, Task};
use faultline_frontend::{Request, compile};
use faultline_interp::{Ending, Executable, Observe, Run, Setup};
use faultline_ir::source::MemoryFiles;
use faultline_ir::{ComponentId, Deviation, Program, Scalar};
use faultline_logic::{Bool, Effort, Model, Outcome, Solver, Stop, Terms};
use faultline_suite::{Expected, Scenario};

macro_rules! programs {
    ($($name:ident),*) => {$(
        mod $name {
            const SOURCE: &str = include_str!(concat!("programs/", stringify!($name), ".c"));

            #[test]
            fn healthy_formula_agrees_with_the_interpreter() {
                super::healthy_formula_agrees(&super::compiled(SOURCE));
            }

            #[test]
            fn every_deviating_run_is_a_solution_and_every_solution_replays() {
                super::deviating_runs_agree(&super::compiled(SOURCE));
            }
        }
    )*};
}

programs!(
    arithmetic, arrays, calls, files, floats, heap, jumps, longjmp, strings
);

const MAX_ITERATIONS: u64 = 8;

fn compiled(source: &str) -> Program {
    let compilation = compile(
        &MemoryFiles::default().with("a.c", source),
        &Request::new("a.c"),
    );
    compilation
        .program
        .unwrap_or_else(|| panic!("{:?}", compilation.errors))
}

fn scenario(input: &str) -> Scenario {
    let files = [("numbers".to_owned(), input.into())].into();
    Scenario {
        args: vec!["numbers".into()],
        stdin: input.into(),
        files,
        ..Scenario::default()
    }
}

fn run(program: &Program, scenario: &Scenario, deviations: &[Deviation]) -> Run {
    let setup = Setup {
        steps: 20_000,
        deviations,
        observe: Observe::Values,
        ..Setup::default()
    };
    let points: Vec<_> = program.points.ids().collect();
    Executable::relaxed(program, &points).run(program.main.unwrap(), scenario, &setup)
}

/// The test that exactly this run passes.
fn passed_by(run: &Run, scenario: &Scenario) -> Option<Scenario> {
    let Ending::Exited(status) = run.ending else {
        return None;
    };
    Some(Scenario {
        stdout: Some(Expected::exact(&run.output)),
        exit: Some(status),
        ..scenario.clone()
    })
}

fn encode(
    program: &Program,
    scenario: &Scenario,
    relaxation: &Relaxation,
    terms: &mut Terms,
) -> Replica {
    let bounds = Bounds {
        open_iterations: program.loops.ids().map(|_| MAX_ITERATIONS).collect(),
        certain_iterations: 200,
        open_depth: 9,
        certain_depth: 40,
    };
    let task = Task {
        entry: program.main.unwrap(),
        scenario,
        relaxation,
        bounds: &bounds,
        stop: &|| false,
    };
    Encoder::new(program)
        .encode(terms, task, &mut Effort::new(u64::MAX))
        .unwrap()
}

fn solve(terms: &Terms, assumptions: &[Bool]) -> Option<Model> {
    match Solver::new(Stop::never()).solve(terms, assumptions, &mut Effort::new(u64::MAX)) {
        Outcome::Sat(model) => Some(model),
        Outcome::Unsat(_) => None,
        Outcome::Unknown => panic!("the solver gave up"),
    }
}

fn deviates_anew(program: &Program, component: ComponentId) -> bool {
    let kind = program.components[component].kind;
    !kind.is_uniform() && !kind.is_output()
}

fn healthy_formula_agrees(program: &Program) {
    let scenario = scenario("4 2 -5");
    let run = run(program, &scenario, &[]);
    let right = passed_by(&run, &scenario).unwrap_or_else(|| panic!("{:?}", run.ending));
    let mut other_output = run.output.clone();
    *other_output
        .iter_mut()
        .rfind(|byte| byte.is_ascii_digit())
        .unwrap() ^= 1;
    let wrong_output = Scenario {
        stdout: Some(Expected::exact(other_output)),
        ..right.clone()
    };
    let wrong_status = Scenario {
        exit: Some(9),
        ..right.clone()
    };
    for (scenario, passes) in [(right, true), (wrong_output, false), (wrong_status, false)] {
        let folded = encode(
            program,
            &scenario,
            &Relaxation::default(),
            &mut Terms::new(),
        );
        assert_eq!((folded.passes.known(), folded.exact), (Some(passes), true));

        let (mut terms, mut relaxation, mut assumptions) =
            (Terms::new(), Relaxation::default(), Vec::new());
        for (id, _) in program
            .components
            .iter()
            .filter(|(_, component)| !component.kind.is_uniform())
        {
            let unhealthy = terms.fresh_bool();
            relaxation.relax(id, unhealthy);
            assumptions.push(!unhealthy);
        }
        assumptions.push(encode(program, &scenario, &relaxation, &mut terms).passes);
        assert_eq!(solve(&terms, &assumptions).is_some(), passes);
    }
}

fn deviating_runs_agree(program: &Program) {
    let (mut random, mut checked) = (fastrand::Rng::with_seed(7), 0);
    let scenario = scenario("3 4 1");
    let mut chances = run(program, &scenario, &[]).observations;
    chances.retain(|seen| deviates_anew(program, program.points[seen.point].component));
    for _ in 0..40 {
        let seen = random.choice(&chances).unwrap();
        let point = &program.points[seen.point];
        let value = match point.ty {
            None | Some(Scalar::Pointer) => 0,
            Some(Scalar::Bool) => seen.actual ^ 1,
            Some(ty) => faultline_ir::ops::convert(Scalar::I32, ty, random.u64(0..4)),
        };
        let deviation = Deviation {
            point: seen.point,
            execution: Some(seen.execution),
            value,
        };
        let Some(test) = passed_by(&run(program, &scenario, &[deviation]), &scenario) else {
            continue;
        };

        let (mut terms, mut relaxation) = (Terms::new(), Relaxation::default());
        relaxation.relax(point.component, Bool::TRUE);
        let replica = encode(program, &test, &relaxation, &mut terms);
        match solve(&terms, &[replica.passes]) {
            Some(mut model) => {
                let deviations = replica.deviations(&terms, &mut model);
                assert!(
                    run(program, &test, &deviations).passes(&test),
                    "{deviations:?} do not replay"
                );
                checked += 1;
            }
            None => assert!(
                !replica.exact,
                "{deviation:?} passes, but the formula has no solution"
            ),
        }
    }
    assert!(checked >= 10, "only {checked} runs were checked");
}

/// The formula of a healthy `main` with this body, for the test that wants what it does print.
fn verdicts(body: &str) -> (bool, Replica) {
    let program = compiled(&format!("#include <stdio.h>\nint main(void) {{ {body} }}"));
    let scenario = scenario("4 2 -5");
    let run = run(&program, &scenario, &[]);
    let test = Scenario {
        stdout: Some(Expected::exact(&run.output)),
        ..scenario
    };
    let replica = encode(&program, &test, &Relaxation::default(), &mut Terms::new());
    (run.passes(&test), replica)
}

#[test]
fn corners_of_the_library_have_the_interpreter_s_verdict() {
    let bodies = [
        r#"_Bool unset[2]; printf("%d", unset[1] + 1);"#,
        r#"int n = 0; printf("abc%n", &n); printf("%d", n);"#,
        r#"char s[9]; int n = 0; sprintf(s, "ab%n", &n); printf("%d", n);"#,
        r#"char s[9], open[2] = "ab"; sprintf(s, "%.2s%s", open, (char *)0); puts(s);"#,
        r#"char s[9], open[2] = "ab"; sprintf(s, "%.2s", open); puts(s);"#,
        r#"char *s = 0; printf("[%s] [%.2s]", s, s);"#,
        r#"fprintf(stderr, "%s", (char *)8);"#,
        r#"printf("%2000000000d", 1);"#,
        r#"printf("%c", fgetc(fopen("./numbers", "r")));"#,
        r#"printf("%d%d%d", !fopen(0, "r"), !fopen("numbers", "wx"), !fopen("new", "q"));"#,
        r#"printf("%d", fseek(stdin, 0, 3)); putchar(getchar());"#,
        r#"FILE *f = fopen("new", "w"); int n; printf("%d %d", fgetc(f), fscanf(f, "%d", &n)); fclose(f);"#,
        r#"printf("%d", fprintf(fopen("numbers", "r"), "%d", 1));"#,
        r#"FILE *f = fopen("numbers", "r"); fclose(f); printf("%d", fgetc(f)); fclose(stdout); puts("a");"#,
        r#"FILE *f = fopen("numbers", "r"); fclose(f); fclose(f);"#,
        r#"char *p = strdup("a"), *q = realloc(p, 9); puts(q); puts(p);"#,
        r#"int n; ungetc('7', stdin); scanf("%d", &n); printf("%d", n);"#,
    ];
    for body in bodies {
        let (passes, replica) = verdicts(body);
        assert_eq!(
            (replica.passes.known(), replica.exact),
            (Some(passes), true),
            "{body}"
        );
    }
}

#[test]
fn what_the_encoder_does_not_follow_makes_it_inexact() {
    let bodies = [
        "ungetc('a', stdin); ungetc('b', stdin); putchar(getchar());",
        r#"FILE *f = fopen("numbers", "r"); fopen("numbers", "w"); printf("%d", fgetc(f));"#,
        r#"fputs("a", fopen("new", "w")); putchar(fgetc(fopen("./new", "r")));"#,
        r#"char *s; scanf("%ms", &s);"#,
        r#"printf("%ls", L"a");"#,
    ];
    for body in bodies {
        assert!(!verdicts(body).1.exact, "{body}");
    }
}
