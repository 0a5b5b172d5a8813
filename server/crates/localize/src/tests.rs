//! The search against slower ways to the same answer, on tiny programs.

use std::collections::BTreeSet;
use std::time::Duration;

use faultline_frontend::Request;
use faultline_interp::DEFAULT_STEPS;
use faultline_ir::ComponentId;
use faultline_ir::source::MemoryFiles;
use faultline_logic::{Bool, Effort, MaxSat, Optimum, Outcome};
use faultline_testing::clock::{Cancel, Clock};
use faultline_testing::counters::Counters;
use faultline_testing::finding::includes;
use faultline_testing::formats::propose;
use faultline_testing::limits::RunLimits;
use faultline_testing::runs::{Runner, Runs};
use faultline_testing::tested::{Compiled, TestedProgram};

use super::formula::Formula;
use super::{Depth, Goal, Memo, Problem, Strategy};

/// A program with a few of its operators and numbers chosen at random; the first choice is right.
fn program(mut choose: impl FnMut(&[&'static str]) -> &'static str) -> String {
    format!(
        r#"int main(void) {{
            int c = getchar() - '0', low = {}, high = {};
            if (c {} 4) low = low + c;
            for (int i = 0; i {} 2; i++)
                if (c == {}) high = high {} 1;
            printf("%d{}", low);
            printf("%d\n", high);
        }}"#,
        choose(&["0", "1"]),
        choose(&["5", "c"]),
        choose(&["<", ">"]),
        choose(&["<", "<="]),
        choose(&["7", "2"]),
        choose(&["+", "-"]),
        choose(&[" ", ","]),
    )
}

const TESTS: &str = r#"test = [
    { stdin = "2", stdout = "2 5\n" },
    { stdin = "7", stdout = "0 7\n" },
    { stdin = "5", stdout = "0 5\n" },
]"#;

fn with_problem(source: &str, test: impl FnOnce(&Problem, &Goal)) {
    let files = MemoryFiles::default()
        .with("a.c", source)
        .with("a.tests.toml", TESTS);
    let clock = Clock::start(Duration::from_secs(600), &Cancel::default());
    let (counters, memo) = (Counters::default(), Memo::default());
    let request = Request::new("a.c");
    let compiled = faultline_frontend::translate(&files, &request.clone().into(), &|| false);
    let program = compiled.program.unwrap();
    let suite = faultline_suite::load_plan(&files, "a.c".as_ref(), None, None)
        .plan
        .unwrap();
    let limits = RunLimits {
        steps: DEFAULT_STEPS,
        memory_bytes: 512 << 20,
        runs_on: false,
    };
    let runner = Runner {
        program: &program,
        limits,
        threads: 1,
        clock: &clock,
        counters: &counters,
    };
    let runs = Runs::default().run_tests(&runner, &suite.tests);
    let compiled = Compiled {
        program,
        sources: compiled.sources,
        build: request.into(),
        files,
    };
    let tested = TestedProgram::new(compiled, runs, limits, None);
    if tested.failing.is_empty() {
        return assert_eq!(tested.passing.len(), suite.tests.len());
    }
    let proposals = propose(&tested, &|| false);
    let goal = Goal {
        strategy: Strategy::Unified,
        max_diagnoses: 1000,
        effort: 1 << 40,
        threads: 2,
        is_last_resort: true,
        likely: &[],
        format_solutions: &proposals.solutions,
    };
    test(
        &Problem::new(&tested, &proposals.variants, &memo, &clock, &counters),
        &goal,
    );
}

/// Every component relaxed, and a replica of every test.
fn whole_formula(problem: &Problem) -> (Formula, Bool) {
    let mut formula = Formula::open(problem, &problem.components(), Depth(0));
    let mut replica = |test| {
        formula
            .replica(problem, test, u64::MAX, &mut Effort::new(u64::MAX))
            .unwrap()
            .passes
    };
    let replicas: Vec<Bool> = problem.tested.tests.ids().map(&mut replica).collect();
    let all_pass = formula.terms.all(&replicas);
    (formula, all_pass)
}

fn subsets_up_to(
    problem: &Problem,
    components: &[ComponentId],
    cost: u64,
) -> Vec<Vec<ComponentId>> {
    components
        .iter()
        .fold(vec![Vec::new()], |mut subsets, &component| {
            let larger: Vec<_> = subsets
                .iter()
                .map(|subset| [subset, &[component][..]].concat())
                .collect();
            subsets.extend(
                larger
                    .into_iter()
                    .filter(|subset| problem.cost(subset) <= cost),
            );
            subsets
        })
}

fn for_random_programs(count: usize, test: impl Fn(&Problem, &Goal)) {
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..count {
        let source = program(|choices| choices[usize::from(random.u8(..10) < 3)]);
        eprintln!("{source}");
        with_problem(&source, &test);
    }
}

#[test]
fn lazy_replicas_give_the_optimum_of_all_replicas_at_once() {
    for_random_programs(12, |problem, goal| {
        let (formula, all_pass) = whole_formula(problem);
        let mut maxsat = MaxSat::new(problem.solver(), formula.softs(problem));
        maxsat.assert_clause(&formula.terms, &[all_pass]);
        let Optimum::Found { cost, .. } =
            maxsat.optimum(&formula.terms, None, &mut Effort::new(u64::MAX))
        else {
            panic!()
        };
        let found = super::search(problem, goal, &mut |_| {});
        assert_eq!((found.least_cost(), found.complete), (Some(cost), true));
    });
}

#[test]
fn the_diagnoses_are_those_from_trying_every_subset() {
    for_random_programs(8, |problem, goal| {
        let (formula, all_pass) = whole_formula(problem);
        let mut solver = problem.solver();
        let mut is_diagnosis = |blamed: &[ComponentId]| {
            let healthy = formula
                .components()
                .iter()
                .filter(|id| !blamed.contains(id))
                .map(|&id| !formula.unhealthy(id));
            let assumptions: Vec<Bool> = healthy.chain([all_pass]).collect();
            matches!(
                solver.solve(&formula.terms, &assumptions, &mut Effort::new(u64::MAX)),
                Outcome::Sat(_)
            )
        };
        let found = super::search(problem, goal, &mut |_| {});
        let least = found.least_cost().unwrap();
        let mut components = problem.components();
        components.sort();
        let by_trying: BTreeSet<_> = subsets_up_to(problem, &components, least)
            .into_iter()
            .filter(|subset| is_diagnosis(subset))
            .collect();
        let optimal = found
            .findings
            .iter()
            .filter(|finding| finding.cost == least);
        assert_eq!(
            optimal
                .map(|finding| finding.components.clone())
                .collect::<BTreeSet<_>>(),
            by_trying
        );

        for finding in &found.findings {
            let subsets = subsets_up_to(problem, &finding.components, u64::MAX);
            assert!(finding.minimal);
            assert!(
                subsets
                    .iter()
                    .all(|subset| is_diagnosis(subset) == includes(subset, &finding.components))
            );
        }
    });
}

#[test]
fn a_loop_that_is_proved_endless_early_is_not_unwound_as_far_as_it_ran() {
    let source = r#"int main(void) { float x = 1, y, z; while (x >= 0) scanf("%f %f %f %f %f", &x, &y, &z, &y, &z); }"#;
    with_problem(source, |problem, _| {
        let bounds =
            super::unwind::bounds(problem.tested, &problem.tested.tests.values()[0], Depth(0));
        assert_eq!(bounds.open_iterations.values(), [8]);
    });
}

#[test]
fn hundreds_of_open_components_are_settled_by_the_formula() {
    let idle: String = (0..900)
        .map(|n| format!("_Bool idle{n} = c & 1;\n"))
        .collect();
    let source = format!(
        "int main(void) {{\nint c = getchar() - '0';\nint low = c == 2 ? 2 : 0, high = c == 7 ? 7 : 5;\n{idle}\
        int shown = low + 1;\nprintf(\"%d %d\\n\", shown, high);\n}}"
    );
    with_problem(&source, |problem, goal| {
        // Too little to check each component alone.
        let goal = Goal {
            effort: 150_000,
            max_diagnoses: 10,
            ..*goal
        };
        let found = super::search(problem, &goal, &mut |_| {});
        let text = |id| (problem.tested.sources).text(problem.tested.program.components[id].span);
        let cheapest = found.findings.iter().filter(|it| it.cost == 1);
        let texts = Vec::from_iter(cheapest.map(|it| text(it.components[0])));
        assert!(
            found.complete && texts.contains(&"shown = low + 1"),
            "{texts:?}"
        );
    });
}
