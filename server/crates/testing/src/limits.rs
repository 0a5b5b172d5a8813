//! What one run of a test may use, and how large a program may be to be edited.

use faultline_interp::Setup;
use faultline_ir::source::Sources;

use crate::clock::Stop;

const MAX_EDITED_BYTES: usize = 384 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunLimits {
    pub steps: u64,
    pub memory_bytes: u64,
    /// The user has set no limit on steps, so a test that has done nothing wrong may take more.
    pub runs_on: bool,
}

impl RunLimits {
    /// For a run of at most `steps`, and never past these limits.
    pub fn setup(self, steps: u64, stop: Stop<'_>) -> Setup<'_> {
        Setup {
            steps: steps.min(self.steps),
            memory_bytes: self.memory_bytes,
            stop,
            ..Setup::default()
        }
    }
}

/// Whether the source is small enough to be outlined and compiled again and again.
pub fn is_editable(sources: &Sources) -> bool {
    let files = sources.files.values();
    files.iter().map(|file| file.text.len()).sum::<usize>() <= MAX_EDITED_BYTES
}
