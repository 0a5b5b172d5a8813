//! Counts the search's work, so that its result does not depend on the clock.

use faultline_interp::Run;
use faultline_ir::source::Sources;

/// In steps of the interpreter, of which a millisecond has about 200,000.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work(pub u64);

impl Work {
    pub fn compiled(&mut self, sources: &Sources) {
        let bytes: usize = sources.files.values().iter().map(|it| it.text.len()).sum();
        self.0 += 40_000 + 120 * bytes as u64;
    }

    pub fn ran(&mut self, run: &Run) {
        self.0 += 400 + run.steps;
    }
}
