//! A test that fails after it could not open a file may just lack its data, so that is said first.

use faultline_testing::tested::TestedProgram;
use faultline_testing::text::{quoted, visible};

use crate::analysis::Report;

/// Call it once the verdicts are in the report.
pub(crate) fn tell(report: &mut Report, tested: &TestedProgram) {
    let failing = tested.failing.iter().map(|&id| &tested.tests[id]);
    let lacking = failing.filter_map(|test| Some((&test.name, test.run.missing_files.first()?)));
    for (index, (name, path)) in lacking.enumerate() {
        let path = visible(path.as_bytes());
        if let Some(result) = report.tests.iter_mut().find(|it| it.name == *name) {
            result.reason = format!("it cannot open `{path}`, and then {}", result.reason);
        }
        if index == 0 {
            let note = format!(
                "test {} cannot open `{path}`; if that file should be there, name it with `data` in the sidecar",
                quoted(name)
            );
            report.notes.insert(0, note);
        }
        report.missing_files.insert(name.clone(), path);
    }
}
