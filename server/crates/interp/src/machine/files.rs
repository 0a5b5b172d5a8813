//! The intrinsics that open and close files, and the calls on files beyond them.

use faultline_ir::stream::FileCall;

use super::{Machine, Stop};
use crate::Crash;

/// What any of them counts as, besides the bytes and names that it handles.
const CALL_STEPS: usize = 24;

impl Machine<'_> {
    /// `number` is that of a [`FileCall`], or 0 for `fopen`.
    pub(super) fn file_call(&mut self, first: u64, second: u64, number: u64) -> Result<u64, Stop> {
        self.spend(CALL_STEPS);
        let result = match FileCall::numbered(number) {
            None => self.open(first, second)?,
            Some(call) if call.takes_stream() => self.call_on_stream(call, first, second)? as u64,
            Some(call) => self.call_on_path(call, first, second)? as u64,
        };
        self.memory.prover.depend_on_state(result);
        Ok(result)
    }

    fn open(&mut self, path: u64, mode: u64) -> Result<u64, Stop> {
        if path == 0 {
            return Ok(0);
        }
        self.with_text(path, usize::MAX, |this, path| {
            this.with_text(mode, usize::MAX, |this, mode| {
                Ok(this.streams.open(path, mode, &mut this.memory.budget)?)
            })
        })
    }

    pub(super) fn close(&mut self, stream: u64) -> Result<(), Stop> {
        let stream = self.stream(stream)?;
        if self.streams.close(stream, &mut self.memory.budget) || stream.is_standard() {
            Ok(())
        } else {
            Err(Crash::ClosedTwice.into())
        }
    }

    fn call_on_stream(&mut self, call: FileCall, stream: u64, length: u64) -> Result<i64, Stop> {
        let stream = match self.stream(stream) {
            Err(_) if call == FileCall::Abilities => return Ok(0),
            found => found?,
        };
        let budget = &mut self.memory.budget;
        let result = self.streams.call_on_stream(call, stream, length, budget)?;
        if call == FileCall::Truncate && result == 0 {
            self.spend_on_bytes(length);
        }
        Ok(result)
    }

    fn call_on_path(&mut self, call: FileCall, path: u64, second: u64) -> Result<i64, Stop> {
        if matches!(call, FileCall::List | FileCall::Rename) {
            let names = self.streams.name_count();
            self.spend(names * CALL_STEPS);
        }
        let mut text = |pointer: u64| match pointer {
            0 => Ok(None),
            _ => self.with_text(pointer, usize::MAX, |_, text| Ok(Some(text.to_vec()))),
        };
        let (path, second) = (text(path)?, text(second)?.unwrap_or_default());
        self.streams.note_state(&mut self.memory.prover);
        let budget = &mut self.memory.budget;
        Ok(self
            .streams
            .call_on_path(call, path.as_deref(), &second, budget)?)
    }
}
