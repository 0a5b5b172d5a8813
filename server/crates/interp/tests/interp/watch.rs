//! Runs that pause: checkpoints, probes and recordings.

use faultline_interp::watch::{
    Action, DependenceKind, Pause, Paused, Probe, Recording, Watch, Watchable, When,
};
use faultline_interp::{Execution, RunOptions};
use faultline_ir::Instruction;
use faultline_ir::ops::Comparison;
use faultline_suite::Scenario;

use crate::Fixture;

const SUM: &str = r#"int sum = 0;
    for (int i = 0; i < 4; i++) { sum += i; printf("%d\n", sum); }"#;

/// Runs to the end without a probe.
pub(crate) fn finished(fixture: &Fixture, scenario: &Scenario) -> Execution {
    let (watchable, options) = (Watchable::new(&fixture.program), RunOptions::default());
    let run = watchable.start(fixture.program.main.unwrap(), scenario, &options);
    finish(run, watchable.watch())
}

fn finish(mut run: Paused, mut watch: Watch) -> Execution {
    loop {
        if let Pause::Ended(ending) = run.resume(&mut watch, u64::MAX) {
            return run.ended(ending);
        }
    }
}

fn recorded(fixture: &Fixture) -> Recording {
    let (watchable, options) = (Watchable::new(&fixture.program), RunOptions::default());
    let scenario = Scenario::default();
    watchable
        .start(fixture.program.main.unwrap(), &scenario, &options)
        .record(100_000)
}

#[test]
fn a_probe_changes_its_own_copy_of_a_checkpoint_only() {
    let fixture = Fixture::main(SUM);
    let (watchable, options) = (Watchable::new(&fixture.program), RunOptions::default());
    let scenario = Scenario::default();
    let mut run = watchable.start(fixture.program.main.unwrap(), &scenario, &options);
    assert_eq!(
        run.resume(&mut watchable.watch(), u64::MAX),
        Pause::LinePrinted
    );

    let (id, main) = fixture
        .program
        .functions
        .iter()
        .find(|it| it.1.name == "main")
        .unwrap();
    let (label, _) = main
        .code
        .iter()
        .find(|it| matches!(it.1, Instruction::Compare { .. }))
        .unwrap();
    let probed = |comparison, when| {
        let mut watch = watchable.watch();
        let probe = Probe::new(vec![(id, label)], Action::Comparison(comparison), when);
        watchable.arm(&mut watch, Some(probe));
        finish(run.clone(), watch).output
    };
    assert_eq!(probed(Comparison::Le, When::Always), b"0\n1\n3\n6\n10\n");
    assert_eq!(probed(Comparison::Gt, When::Once(0)), b"0\n");
    assert_eq!(finish(run, watchable.watch()).output, b"0\n1\n3\n6\n");
}

#[test]
fn a_recording_ties_a_value_to_its_writer_and_a_statement_to_an_early_exit() {
    let fixture = Fixture::new(
        "int cell[2];
        int pick(int n) { if (n < 0) return 0; return cell[1]; }
        int main(void) { cell[0] = 5; cell[1] = 7; return pick(1); }",
    );
    let recording = recorded(&fixture);
    let text = |event: u32| fixture.sources.text(recording.events[event as usize].span);
    let is_read = |event: &&faultline_interp::watch::Event| {
        fixture.sources.text(event.span) == "return cell[1]"
    };
    let read = recording.events.iter().find(is_read).unwrap();
    let writers: Vec<_> = recording
        .reads(read)
        .iter()
        .map(|it| text(it.event))
        .collect();
    assert_eq!(writers, ["cell[1] = 7"]);
    assert_eq!(
        (read.value.unwrap().1, text(read.control.unwrap())),
        (7, "n < 0")
    );
}

#[test]
fn a_recorded_crash_knows_where_its_block_was_allocated_and_freed() {
    let fixture = Fixture::main("int *p = malloc(4); *p = 1; free(p); return *p;");
    let recording = recorded(&fixture);
    let at = |kind| {
        let reads = recording.reads(recording.events.last().unwrap());
        let event = reads.iter().find(|it| it.kind == kind).unwrap().event;
        fixture.sources.text(recording.events[event as usize].span)
    };
    assert_eq!(at(DependenceKind::Allocation), "*p = malloc(4)");
    assert_eq!(at(DependenceKind::Release), "free(p)");
}

#[test]
fn a_run_that_pauses_all_the_time_still_notices_that_it_is_stopped() {
    let fixture = Fixture::main(r#"for (;;) { for (int i = 0; i < 1000; i++); puts("."); }"#);
    let (watchable, scenario) = (Watchable::new(&fixture.program), Scenario::default());
    let mut options = RunOptions::default();
    options.setup.stop = &|| true;
    let run = watchable.start(fixture.program.main.unwrap(), &scenario, &options);
    assert_eq!(
        finish(run, watchable.watch()).ending,
        faultline_interp::Termination::Stopped
    );
}
