//! Times whole checks of the example programs, and how the time grows with the size of the job.

use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use faultline_diagnose::source::{Disk, Files, MemoryFiles};
use faultline_diagnose::{Cancel, Options, Report, Session};

const ROUNDS: usize = 7;
const SCALES: [usize; 3] = [1, 10, 100];

fn main() {
    println!("{:<50} {:>9}  diagnoses", "program", "median ms");
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../test-workspace");
    let top = Disk.list(&workspace);
    let nested = top.iter().flat_map(|entry| Disk.list(&entry.path));
    for entry in top
        .iter()
        .cloned()
        .chain(nested)
        .filter(|entry| entry.path.extension().is_some_and(|it| it == "c"))
    {
        let (time, report) = measure(&Disk, &entry.path);
        if !report.diagnoses.is_empty() {
            print_row(
                &entry
                    .path
                    .strip_prefix(&workspace)
                    .unwrap_or(&entry.path)
                    .to_string_lossy(),
                time,
                &report,
            );
        }
    }
    println!();
    for grow in DIRECTIONS {
        for scale in SCALES {
            let mut job = SMALL;
            grow(&mut job, scale);
            grown(job);
        }
    }
}

fn measure(files: &dyn Files, path: &Path) -> (Duration, Report) {
    let timed = |_| {
        let start = Instant::now();
        let report =
            Session::new(path).check_quietly(files, &Options::default(), &Cancel::default());
        (start.elapsed(), report.expect("nothing cancels the check"))
    };
    let mut rounds: Vec<_> = (0..ROUNDS).map(timed).collect();
    rounds.sort_by_key(|(time, _)| *time);
    rounds.swap_remove(ROUNDS / 2)
}

fn print_row(name: &str, time: Duration, report: &Report) {
    let incomplete = if report.complete { "" } else { ", incomplete" };
    println!(
        "{name:<50} {:>9.1}  {}{incomplete}",
        time.as_secs_f64() * 1e3,
        report.diagnoses.len()
    );
}

/// A count of the numbers over a limit, with `>=` for `>`.
#[derive(Clone, Copy)]
struct Job {
    tests: usize,
    iterations: usize,
    idle_functions: usize,
    /// The iterations of one more test, if any.
    long_test: usize,
}

const SMALL: Job = Job {
    tests: 3,
    iterations: 10,
    idle_functions: 5,
    long_test: 0,
};

const DIRECTIONS: [fn(&mut Job, usize); 4] = [
    |job, scale| job.tests *= scale,
    |job, scale| job.iterations *= scale,
    |job, scale| job.idle_functions *= scale,
    |job, scale| job.long_test = 2_000 * scale,
];

fn grown(job: Job) {
    let files = MemoryFiles::default()
        .with("a.c", source(job))
        .with("a.tests.toml", sidecar(job));
    let (time, report) = measure(&files, Path::new("a.c"));
    let name = format!(
        "{} tests, {} iterations, {} idle, {} long",
        job.tests, job.iterations, job.idle_functions, job.long_test
    );
    print_row(&name, time, &report);
}

fn source(job: Job) -> String {
    let (mut functions, mut calls) = (String::new(), String::new());
    for n in 0..job.idle_functions {
        let _ = writeln!(
            functions,
            "int idle{n}(int x) {{ int y = x * {n}; if (y > 9) y -= x; return y + 1; }}"
        );
        let _ = writeln!(calls, "        count += idle{n}(limit);");
    }
    format!(
        r#"#include <stdio.h>
{functions}
int main(void) {{
    int limit, value, count = 0;
    scanf("%d", &limit);
    while (scanf("%d", &value) == 1)
        if (value >= limit)
            count++;
    if (limit < 0) {{
{calls}    }}
    printf("%d\n", count);
    return 0;
}}
"#
    )
}

fn sidecar(job: Job) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let test = |iterations: usize| {
        let limit = random.u32(10..90);
        let mut values: Vec<u32> = (1..iterations).map(|_| random.u32(0..100)).collect();
        values.insert(random.usize(..values.len()), limit);
        let count = values.iter().filter(|&&value| value > limit).count();
        let values: Vec<String> = values.iter().map(u32::to_string).collect();
        format!(
            "[[test]]\nstdin = \"{limit} {}\"\nstdout = \"{count}\\n\"\n",
            values.join(" ")
        )
    };
    let long = Some(job.long_test).filter(|&iterations| iterations > 0);
    std::iter::repeat_n(job.iterations, job.tests)
        .chain(long)
        .map(test)
        .collect()
}
