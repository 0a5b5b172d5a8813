//! A loop that changes nothing but counters is leapt over, and that shows nowhere.

use faultline_interp::{Ending, Executable, Setup};

use crate::{Fixture, scenario};

const HELPERS: &str =
    "struct node { int value; struct node *next; } last = {2}, first = {1, &last};
    long total; float scale = 2;
    int sum(struct node *it) {
        switch (it->value) { case 1: return 1 + sum(it->next); case 2: return 2; }
        return 0;
    }
    int same(int n) { int copy = n, *at = &copy; return *at; }";

const LOOPS: [&str; 9] = [
    "for (i = 0; i < TURNS; i++) sum(&first);",
    "for (i = 0; i < TURNS; i++) total += sum(&first);",
    "for (i = TURNS; i > 0 && j >= 0; i -= 2) for (int k = 0; k < 3; k++) j++;",
    "int (*f)(struct node *) = sum; while (3 * i < 3 * TURNS) i += f(&last) - 1;",
    "for (i = 0; i < TURNS; i++) if (i == TURNS / 2) j = 7; else if (i > TURNS / 3) total--;",
    // These change more than counters, or change them in frames that come and go.
    "for (i = 0; i < TURNS; i++) total += i, scale = 1 / scale + 1;",
    "for (i = 0; i < TURNS; i++) j = same(i);",
    "unsigned char c = 0; for (i = 0; i < TURNS; i++) j += !++c;",
    "char s[2]; for (i = 0; i < TURNS; i++) memset(s, j++, 2), total = s[1];",
];

fn program(body: &str, turns: u32) -> Fixture {
    Fixture::new(&format!(
        "#define TURNS {turns}\n{HELPERS}
        int main(void) {{ int i = 0, j = 0; {body} printf(\"%d %d %ld %f\", i, j, total, scale); }}"
    ))
}

#[test]
fn a_run_that_leaps_ends_as_one_that_makes_every_step() {
    for body in LOOPS {
        let fixture = program(body, 120_000);
        // The run with all markers live, which this one is compared with, never leaps.
        let run = fixture.run("");
        assert_eq!(run.ending, Ending::Exited(0), "{body}");
        let stepwise = Executable::inspected(&fixture.program);
        let main = fixture.program.main.unwrap();
        let stepwise = stepwise.run(main, &scenario("", None), &Setup::default());
        assert_eq!(
            (run.output, run.profile),
            (stepwise.output, stepwise.profile),
            "{body}"
        );
    }
}

#[test]
fn a_benchmark_takes_no_time() {
    for body in &LOOPS[..5] {
        let polls = std::sync::atomic::AtomicU32::new(0);
        let setup = Setup {
            steps: u64::MAX,
            stop: &|| polls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) > 100,
            ..Setup::default()
        };
        let run = program(body, 100_000_000).profile(&scenario("", None), &setup);
        assert_eq!(run.ending, Ending::Exited(0), "{body}");
    }
}
