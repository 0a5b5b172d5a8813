//! The thread that checks a program again when a file that it read has changed.

use std::thread;
use std::time::{Duration, Instant};

use super::shared::Shared;

const INTERVAL: Duration = Duration::from_millis(200);
/// With very many files the watcher rests this many times as long as it worked, up to a limit.
const REST: u32 = 50;
const LONGEST_INTERVAL: Duration = Duration::from_secs(2);
/// The programs that nobody has open take turns, one in this many each round.
const TURNS_OF_CLOSED: usize = 10;

pub(super) fn watch(shared: &Shared) {
    for turn in (0..TURNS_OF_CLOSED).cycle() {
        let start = Instant::now();
        let watched: Vec<_> = shared.read(|workspace| {
            let programs = workspace.programs.values().enumerate();
            programs
                .filter(|(number, it)| !it.is_asleep || number % TURNS_OF_CLOSED == turn)
                .filter(|(_, it)| it.due.is_none())
                .map(|(_, it)| (it.path.clone(), it.seen.clone()))
                .collect()
        });
        for (path, seen) in watched.iter().filter(|(_, seen)| seen.is_outdated()) {
            tracing::debug!("{}: a file that it read has changed", path.display());
            shared.change(|workspace| {
                if let Some(program) = workspace.program_that_saw(path, seen) {
                    program.check_after(Duration::ZERO);
                }
            });
        }
        thread::sleep((start.elapsed() * REST).clamp(INTERVAL, LONGEST_INTERVAL));
    }
}
