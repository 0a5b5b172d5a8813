//! Runs slices of a search where they can be abandoned.
//!
//! Glucose looks at its limits only when it restarts, and on a formula with much symmetry the next
//! restart can be a minute away. So each calling thread lends its solvers to a worker thread. A
//! worker that is abandoned finishes its slice, frees the solver and ends.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use rustsat::solvers::{SolveIncremental, SolverResult};
use rustsat::types::Lit;
use rustsat_glucose::Limit;
use rustsat_glucose::core::Glucose;

use crate::budget::Stop;

/// Ending a slice at a restart costs the search nothing.
const PROPAGATIONS_PER_SLICE: i64 = 10_000;
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// The solver after a slice; `None` if it ran out of memory, and is gone.
pub(super) type Sliced = Option<(Glucose, SolverResult)>;

struct Worker {
    jobs: Sender<(Glucose, Vec<Lit>)>,
    results: Receiver<Sliced>,
}

thread_local! {
    static IDLE: Cell<Option<Worker>> = const { Cell::new(None) };
}

impl Worker {
    fn start() -> Option<Self> {
        let (jobs, inbox) = mpsc::channel::<(Glucose, Vec<Lit>)>();
        let (outbox, results) = mpsc::channel();
        let work = move || {
            for (glucose, assumptions) in inbox {
                // Nobody is listening if the slice was abandoned.
                let _ = outbox.send(slice(glucose, &assumptions));
            }
        };
        std::thread::Builder::new().spawn(work).ok()?;
        Some(Self { jobs, results })
    }
}

fn slice(mut glucose: Glucose, assumptions: &[Lit]) -> Sliced {
    glucose.set_limit(Limit::Propagations(PROPAGATIONS_PER_SLICE));
    let result = glucose.solve_assumps(assumptions).ok()?;
    Some((glucose, result))
}

/// A slice that is under way. Dropping it abandons it.
pub(super) struct Slice(Worker);

impl Slice {
    /// `None` if no thread can be started; the solver is gone then.
    pub(super) fn start(glucose: Glucose, assumptions: &[Lit]) -> Option<Self> {
        let worker = IDLE.take().or_else(Worker::start)?;
        worker.jobs.send((glucose, assumptions.to_vec())).ok()?;
        Some(Self(worker))
    }

    /// Gives the slice back unfinished if `stop` asks.
    pub(super) fn wait(self, stop: &Stop) -> Result<Sliced, Self> {
        loop {
            match self.0.results.recv_timeout(POLL_INTERVAL) {
                Ok(sliced) => {
                    IDLE.set(Some(self.0));
                    return Ok(sliced);
                }
                Err(RecvTimeoutError::Timeout) if stop.requested() => return Err(self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
            }
        }
    }
}
