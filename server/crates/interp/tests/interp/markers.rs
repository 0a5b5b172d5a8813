//! Deviations, observations, the profile and the record of prints.

use faultline_interp::{Ending, Executable, Observe, Run, Setup};
use faultline_ir::{ComponentId, ComponentKind, Deviation, PointId, Table};
use faultline_suite::Scenario;

use crate::Fixture;

const SUM: &str = "int limit = 3; int main(void) { int sum = 0, later, a[1] = {0};
    for (int i = 0; i < limit; i++) { sum += i + 1; a[0] += 2; printf(\"%d%s\", sum, \",\"); }
    if (sum < 0) sum = 0; later = a[0]; return later; }";

impl Fixture {
    fn component(&self, kind: ComponentKind, text: &str) -> ComponentId {
        let mut components = self.program.components.iter();
        let found =
            components.find(|(_, it)| it.kind == kind && self.sources.text(it.span) == text);
        found.unwrap_or_else(|| panic!("no {kind:?} `{text}`")).0
    }

    /// The component's `Relax` if it `has_value`, otherwise its `Skip`.
    fn point(&self, kind: ComponentKind, text: &str, has_value: bool) -> PointId {
        let component = self.component(kind, text);
        let mut points = self.program.points.iter();
        (points.find(|(_, it)| it.component == component && it.ty.is_some() == has_value))
            .unwrap()
            .0
    }

    fn relax(&self, points: &[PointId], setup: &Setup) -> Run {
        let executable = Executable::relaxed(&self.program, points);
        executable.run(self.program.main.unwrap(), &Scenario::default(), setup)
    }

    fn deviate(&self, point: PointId, choices: &[(Option<u32>, u64)]) -> Run {
        let deviation = |&(execution, value)| Deviation {
            point,
            execution,
            value,
        };
        let deviations: Vec<_> = choices.iter().map(deviation).collect();
        self.relax(
            &[point],
            &Setup {
                deviations: &deviations,
                ..Setup::default()
            },
        )
    }
}

#[test]
fn deviations_apply_at_their_arrivals() {
    let fixture = Fixture::new(SUM);
    let value = fixture.point(ComponentKind::Assignment, "sum += i + 1", true);
    assert_eq!(fixture.deviate(value, &[(Some(1), 10)]).output, b"1,10,13,");
    assert_eq!(
        fixture.deviate(value, &[(Some(2), 9), (None, 5)]).output,
        b"5,5,9,"
    );
    let skip = fixture.point(ComponentKind::Assignment, "sum += i + 1", false);
    assert_eq!(fixture.deviate(skip, &[(Some(0), 0)]).output, b"0,2,5,");
    let element = fixture.point(ComponentKind::Assignment, "a[0] += 2", true);
    assert_eq!(
        fixture.deviate(element, &[(Some(1), 40)]).ending,
        Ending::Exited(42)
    );
}

#[test]
fn a_deviation_that_is_still_to_come_defeats_the_proof_of_an_endless_loop() {
    let fixture = Fixture::main("int go = 1; while (go > 0) {}");
    let point = fixture.point(ComponentKind::LoopCondition, "go > 0", true);
    assert_eq!(
        fixture.deviate(point, &[(Some(50_000), 0)]).ending,
        Ending::Exited(0)
    );
    assert_eq!(
        fixture.deviate(point, &[(Some(5), 1)]).ending,
        Ending::Endless { proved: true }
    );
}

#[test]
fn observations_show_the_state_before_the_deviation() {
    let fixture = Fixture::new(SUM);
    let point = fixture.point(ComponentKind::LoopCondition, "i < limit", true);
    let setup = Setup {
        deviations: &[Deviation {
            point,
            execution: Some(2),
            value: 0,
        }],
        observe: Observe::Variables,
        ..Setup::default()
    };
    let observations = fixture.relax(&[point], &setup).observations;
    let last = observations.last().unwrap();
    assert_eq!(observations.len(), 3);
    assert_eq!(
        (last.execution, last.actual, last.iteration, last.output_len),
        (2, 1, Some(3), 4)
    );
    let name = |&(id, value)| format!("{}={value}", fixture.program.variables[id].name);
    let mut variables: Vec<_> = last.variables.iter().map(name).collect();
    variables.sort();
    assert_eq!(variables, ["i=2", "limit=3", "sum=3"]);
}

#[test]
fn the_profile_counts_components_and_loops() {
    let fixture = Fixture::new(SUM);
    let profile = fixture.run("").profile;
    let hits = |kind, text| profile.hits[fixture.component(kind, text)];
    assert_eq!(hits(ComponentKind::LoopCondition, "i < limit"), 4);
    assert_eq!(hits(ComponentKind::Assignment, "sum += i + 1"), 3);
    assert_eq!(hits(ComponentKind::Assignment, "sum = 0"), 0);
    assert_eq!(profile.longest.values().iter().max(), Some(&3));
}

#[test]
fn the_profile_agrees_with_the_arrivals_however_the_run_ends() {
    let endings = ["return 0;", "exit(1);", "n = 1 / (n - n);", "a[n + 9] = 1;"];
    for ending in endings {
        let fixture = Fixture::new(&format!(
            "int a[9]; int f(int n) {{ int r = 0;
                for (int i = 0; i < n; i++) {{
                    switch (i % 3) {{ case 0: r++; case 1: r += f(n - 2); break; default: continue; }}
                    if (++a[0] == 9 && r > 0) {{ {ending} r = 1; }}
                    r = r > 2 ? r - 1 : r;
                }}
                return r; }}
            int main(void) {{ int n = f(7); n++; }}"
        ));
        let program = &fixture.program;
        let points: Vec<_> = program.points.ids().collect();
        let setup = Setup {
            observe: Observe::Values,
            ..Setup::default()
        };
        let mut arrivals = Table::<ComponentId, u64>::from(vec![0; program.components.len()]);
        for observation in fixture.relax(&points, &setup).observations {
            let most = &mut arrivals[program.points[observation.point].component];
            *most = (*most).max(u64::from(observation.execution) + 1);
        }
        let hits = fixture.run("").profile.hits;
        for point in program.points.values() {
            let text = fixture
                .sources
                .text(program.components[point.component].span);
            assert_eq!(
                hits[point.component], arrivals[point.component],
                "{text} with {ending}"
            );
        }
    }
}

#[test]
fn prints_are_recorded_with_their_arguments() {
    let setup = Setup {
        record_prints: true,
        ..Setup::default()
    };
    let run = Fixture::new(SUM).run_with(&Scenario::default(), &setup);
    let prints: Vec<_> = run.prints.iter().filter(|print| !print.is_gap).collect();
    assert_eq!(prints.len(), 3);
    assert_eq!(
        (prints[2].output.clone(), prints[2].iteration),
        (4..6, Some(3))
    );
    assert_eq!(prints[2].args[0].bits, 6);
    assert_eq!(prints[2].args[1].text.as_deref(), Some(&b","[..]));
    assert!(
        run.prints
            .iter()
            .any(|print| print.is_gap && print.output == (6..6))
    );
}

#[test]
fn gaps_in_a_hot_loop_do_not_crowd_out_the_prints() {
    let fixture =
        Fixture::main("int n = 0; for (int i = 0; i < 300000; i++) { n++; } puts(\"end\");");
    let setup = Setup {
        record_prints: true,
        ..Setup::default()
    };
    let run = fixture.profile(&Scenario::default(), &setup);
    assert!(!run.prints_cut && run.prints.iter().any(|print| print.output == (0..4)));
    let arrivals = run
        .prints
        .iter()
        .filter(|print| print.site == run.gaps_cut[0]);
    assert_eq!(arrivals.count(), 1000);
}

#[test]
fn many_gaps_together_are_bounded_too() {
    let statements = "if (i >= 0) n++; ".repeat(600);
    let fixture = Fixture::main(&format!(
        "int n = 0; for (int i = 0; i < 900; i++) {{ {statements} }}"
    ));
    let setup = Setup {
        record_prints: true,
        ..Setup::default()
    };
    let run = fixture.profile(&Scenario::default(), &setup);
    assert!(run.prints.len() < 205_000 && run.gaps_cut.len() >= 600);
}

#[test]
fn a_profile_counts_the_code_that_shortcuts_pass_over() {
    let fixture = Fixture::main(
        "int n = 0;
        for (int i = 0; i < 60; i++) {
            if (i % 2 && (i % 3 || i > 40) && i != 7) { if (i > 9) n++; else continue; }
            else if (!(i % 5) || i < 4) { switch (i % 4) { case 0: break; case 2: n += 2; } }
            else n += i > 30 && n > 3 ? 1 : 2;
        }
        return n;",
    );
    let points = Vec::from_iter(fixture.program.points.ids());
    let setup = Setup {
        observe: Observe::Values,
        ..Setup::default()
    };
    let (observed, profiled) = (fixture.relax(&points, &setup), fixture.run(""));
    let mut hits = Table::from(vec![0; fixture.program.components.len()]);
    for arrival in observed.observations {
        let component: ComponentId = fixture.program.points[arrival.point].component;
        hits[component] = u64::max(hits[component], u64::from(arrival.execution) + 1);
    }
    for point in fixture.program.points.values() {
        assert_eq!(
            profiled.profile.hits[point.component],
            hits[point.component]
        );
    }
}
