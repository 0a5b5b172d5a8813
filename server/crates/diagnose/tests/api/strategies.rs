//! The paper's comparison: two methods reach the optimum, and two can miss it or pad it.

use faultline_diagnose::{Options, Report, Strategy};

use crate::fixture::{MAX_OF_THREE, MAX_OF_THREE_TESTS, check_with, lines, options, sidecar};

fn by(strategy: Strategy, source: &str, tests: &[(&str, &str)]) -> Report {
    check_with(
        source,
        &sidecar(tests),
        &Options {
            strategy,
            ..options()
        },
    )
}

fn least_cost(report: &Report) -> Option<u64> {
    let proved = report.diagnoses.iter().filter(|diagnosis| {
        diagnosis
            .faults
            .iter()
            .all(|fault| !fault.witness.is_empty())
    });
    proved.map(|diagnosis| diagnosis.cost).min()
}

const TWO_FAULTS: &str = r#"int main(void) {
    char c;
    int word;
    scanf("%c", &c);
    if (c == 'a')
        word = 10;
    else if (c == 'b')
        word = 20;
    else
        word = 30;
    printf("%d", word);
}"#;
const TWO_FAULTS_TESTS: &[(&str, &str)] = &[("a", "1"), ("b", "2"), ("c", "30")];

#[test]
fn hsd_and_unified_reach_the_same_optimum() {
    for (source, tests, cost) in [
        (MAX_OF_THREE, MAX_OF_THREE_TESTS, 3),
        (TWO_FAULTS, TWO_FAULTS_TESTS, 2),
    ] {
        for strategy in [Strategy::Unified, Strategy::Hsd] {
            let report = by(strategy, source, tests);
            assert_eq!(
                (least_cost(&report), report.optimum),
                (Some(cost), Some(cost)),
                "{strategy:?}"
            );
        }
    }
}

#[test]
fn bugassist_can_give_a_dearer_diagnosis() {
    let report = by(Strategy::BugAssist, TWO_FAULTS, TWO_FAULTS_TESTS);
    assert!(least_cost(&report).unwrap() > 2 && !report.complete);
}

#[test]
fn sniper_can_give_a_redundant_diagnosis() {
    let report = by(Strategy::Sniper, TWO_FAULTS, TWO_FAULTS_TESTS);
    let redundant = report
        .diagnoses
        .iter()
        .find(|diagnosis| !diagnosis.minimal)
        .unwrap();
    let is_within = |smaller: &_| {
        lines(smaller)
            .iter()
            .all(|line| lines(redundant).contains(line))
    };
    assert!(
        report
            .diagnoses
            .iter()
            .any(|other| other.faults.len() < redundant.faults.len() && is_within(other))
    );
}
