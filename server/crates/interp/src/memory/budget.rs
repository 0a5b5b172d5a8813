//! The memory that a run may still use, and the signal that ends long work on it.

use super::Fault;

/// So many new bytes are touched between two looks at the signal: about a millisecond's worth.
const SLICE: usize = 1 << 20;

#[derive(Clone)]
pub(crate) struct Budget<'a> {
    bytes: u64,
    stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Budget<'a> {
    pub(crate) fn new(bytes: u64, stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { bytes, stop }
    }

    #[inline]
    pub(crate) fn take(&mut self, bytes: usize) -> Result<(), Fault> {
        let left = self.bytes.checked_sub(bytes as u64);
        self.bytes = left.ok_or(Fault::OutOfMemory)?;
        Ok(())
    }

    pub(crate) fn left(&self) -> u64 {
        self.bytes
    }

    pub(crate) fn allows(&self, bytes: usize) -> bool {
        bytes as u64 <= self.bytes
    }

    #[inline]
    pub(crate) fn give(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_add(bytes as u64);
    }

    /// To be called between the slices of work that can take long.
    pub(crate) fn poll(&self) -> Result<(), Fault> {
        if (self.stop)() {
            return Err(Fault::Stopped);
        }
        Ok(())
    }

    /// Brings `bytes` to at least `length`. The caller has paid for that.
    pub(crate) fn lengthen(
        &self,
        bytes: &mut Vec<u8>,
        length: usize,
        fill: u8,
    ) -> Result<(), Fault> {
        bytes.reserve(length.saturating_sub(bytes.len()));
        while bytes.len() + SLICE < length {
            bytes.resize(bytes.len() + SLICE, fill);
            self.poll()?;
        }
        bytes.resize(length.max(bytes.len()), fill);
        Ok(())
    }
}
