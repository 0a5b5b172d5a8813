//! Seeded random programs print the same as when gcc compiles them.

mod generator;

use std::fs;
use std::process::Command;

use faultline_interp::Ending;

use crate::{Fixture, HEADERS};

fn native_output(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (file, binary) = (folder.path().join("test.c"), folder.path().join("test"));
    fs::write(&file, format!("{HEADERS}{source}")).unwrap();
    let mut gcc = Command::new("gcc");
    gcc.args(["-w", "-O0", "-fwrapv", "-o"])
        .args([&binary, &file]);
    assert!(gcc.status().unwrap().success());
    String::from_utf8(Command::new(binary).output().unwrap().stdout).unwrap()
}

/// `FAULTLINE_SEEDS=500` makes a longer search.
#[test]
fn random_programs_agree_with_gcc() {
    let seeds = std::env::var("FAULTLINE_SEEDS").map_or(6, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let source = generator::program(seed, 25);
        let run = Fixture::new(&source).run("");
        assert_eq!(run.ending, Ending::Exited(0), "seed {seed}");
        let unexpected = run
            .warnings
            .iter()
            .find(|warning| warning.code != "overflow");
        assert_eq!(unexpected, None, "seed {seed}");
        let (ours, theirs) = (
            String::from_utf8(run.output).unwrap(),
            native_output(&source),
        );
        for (ours, theirs) in ours.lines().zip(theirs.lines()) {
            let name = format!(" {}(", theirs.split(' ').next().unwrap());
            let function = source.lines().find(|line| line.contains(&name)).unwrap();
            assert_eq!(ours, theirs, "seed {seed}: {function}");
        }
        assert_eq!(ours, theirs, "seed {seed}");
    }
}
