//! Prints the interpreter's speed on small contest programs, and what a tiny run costs.

use std::hint::black_box;
use std::time::Instant;

use faultline_frontend::Request;
use faultline_interp::{Ending, Executable, Run, Setup};
use faultline_ir::Program;
use faultline_ir::source::MemoryFiles;
use faultline_suite::Scenario;

const PROGRAMS: [(&str, &str); 7] = [
    ("sieve", include_str!("programs/sieve.c")),
    ("knapsack", include_str!("programs/knapsack.c")),
    ("queens", include_str!("programs/queens.c")),
    ("sort", include_str!("programs/sort.c")),
    ("tree", include_str!("programs/tree.c")),
    ("integral", include_str!("programs/integral.c")),
    ("text", include_str!("programs/text.c")),
];

const TINY: &str = r#"#include <stdio.h>
int main(void) {
    int n, x, best = 0;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%d", &x);
        if (x > best) best = x;
    }
    printf("largest: %d\n", best);
}"#;

fn compile(source: &str) -> Program {
    let files = MemoryFiles::default().with("/bench.c", source);
    let compilation = faultline_frontend::compile(&files, &Request::new("/bench.c"));
    compilation.program.expect("the benchmarks compile")
}

/// The least time that `work` takes over a few rounds, in seconds.
fn time(repeats: u32, mut work: impl FnMut()) -> f64 {
    let round = |_| {
        let start = Instant::now();
        (0..repeats).for_each(|_| work());
        start.elapsed().as_secs_f64() / f64::from(repeats)
    };
    (0..3).map(round).fold(f64::INFINITY, f64::min)
}

fn main() {
    let scenario = Scenario {
        stdin: b"3 5 9 2\n".into(),
        ..Scenario::default()
    };
    let setup = Setup {
        record_prints: true,
        ..Setup::default()
    };
    let run = |program: &Program, executable: &Executable| -> Run {
        let run = executable.run(program.main.expect("it has a main"), &scenario, &setup);
        assert_eq!(run.ending, Ending::Exited(0));
        black_box(run)
    };

    println!(
        "million steps a second\n{:10}{:>8}{:>10}",
        "", "plain", "profiled"
    );
    for (name, source) in PROGRAMS {
        let program = compile(source);
        let [plain, profiled] = [Executable::plain, Executable::profiled].map(|prepare| {
            let (executable, mut steps) = (prepare(&program), 0);
            let seconds = time(1, || steps = run(&program, &executable).steps);
            steps as f64 / seconds / 1e6
        });
        println!("{name:10}{plain:8.0}{profiled:10.0}");
    }

    println!(
        "\nmicroseconds for a tiny program\n{:10}{:>8}{:>10}",
        "", "again", "first"
    );
    let program = compile(TINY);
    for (name, prepare) in ["plain", "profiled"]
        .into_iter()
        .zip([Executable::plain, Executable::profiled])
    {
        let executable = prepare(&program);
        let again = time(2000, || _ = run(&program, &executable));
        let first = time(2000, || _ = run(&program, &prepare(&program)));
        println!("{name:10}{:8.1}{:10.1}", again * 1e6, first * 1e6);
    }
}
