//! `--keep`: adds the failing input that was found to the program's sidecar.

use std::path::Path;
use std::{fs, io};

use faultline_diagnose::analysis::{Options, Report};
use faultline_diagnose::source::Disk;

use super::tell;

pub(super) fn keep(report: &Report, program: &Path, options: &Options) -> io::Result<()> {
    let made_up = report.counterexamples.iter().map(|it| &it.transcript);
    let generated = report.tests.iter().filter(|it| it.is_generated);
    let mut found = made_up
        .chain(generated.map(|it| &it.transcript))
        .chain(&report.unusual_input);
    let Some(test) = found.find_map(|it| it.as_test("kept")) else {
        tell("No new failing input was found that a sidecar can hold, so none was kept.");
        return Ok(());
    };
    let (tests, root) = (options.tests.as_deref(), options.root.as_deref());
    let files = options.without_helpers(&Disk, program);
    let failure = |why| io::Error::other(format!("cannot keep the failing input: {why}"));
    let (sidecar, text) =
        faultline_suite::sidecar_with_test(&files, program, tests, root, &test).map_err(failure)?;
    let name = sidecar.display();
    fs::write(&sidecar, text).map_err(|error| failure(format!("`{name}`: {error}")))?;
    tell(&format!(
        "Added the failing input to {name}, as its last test."
    ));
    Ok(())
}
