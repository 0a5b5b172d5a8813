//! The streams of a run: the standard three, and files that exist only in memory.

mod files;

use std::borrow::Cow;

use faultline_ir::address::{STDERR, STDIN, STDOUT};
use faultline_ir::format;
use faultline_ir::stream::{self, FileTree};
use faultline_suite::Scenario;

use crate::endless::LoopProver;
use crate::memory::{Budget, Fault};
use files::File;

/// How much of the error output is kept.
const MAX_ERROR_BYTES: usize = 1 << 20;
/// How many bytes `ungetc` can push back that were not read there.
const MAX_PUSHED: usize = 64;

/// An index into the streams that is known to be good.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Handle(usize);

#[derive(Clone, Default)]
struct Stream {
    file: usize,
    position: usize,
    /// The last is read first.
    pushed: Vec<u8>,
    at_end: bool,
    reads: bool,
    writes: bool,
    appends: bool,
    is_folder: bool,
    /// The `errno` of the last read or write that failed, or 0.
    error: i64,
}

impl Stream {
    fn is_readable(&self) -> bool {
        self.reads && !self.is_folder
    }

    fn is_closed(&self) -> bool {
        !self.reads && !self.writes
    }
}

#[derive(Clone)]
pub(crate) struct Streams<'a> {
    scenario: &'a Scenario,
    /// The first is stdin's.
    files: Vec<File<'a>>,
    tree: Option<FileTree>,
    streams: Vec<Stream>,
    /// Counts what has been done to files.
    changes: u64,
    pub error_output: Vec<u8>,
    pub error_stretches: Vec<(usize, usize)>,
    /// The paths that `fopen` did not find.
    pub missing: Vec<String>,
    pub failed_reads: u32,
}

impl Handle {
    pub(crate) fn is_stdout(self) -> bool {
        self.0 as u64 + 1 == STDOUT
    }

    pub(crate) fn is_standard(self) -> bool {
        (self.0 as u64) < STDERR
    }

    /// Standard output and standard error have no file behind them.
    fn has_file(self) -> bool {
        !self.is_standard() || self.0 as u64 + 1 == STDIN
    }
}

impl<'a> Streams<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let standard = [STDIN, STDOUT, STDERR].map(|number| Stream {
            reads: number == STDIN,
            writes: number != STDIN,
            ..Stream::default()
        });
        Self {
            scenario,
            files: vec![File::new(&scenario.stdin)],
            tree: None,
            streams: standard.into(),
            changes: 0,
            error_output: Vec::new(),
            error_stretches: Vec::new(),
            missing: Vec::new(),
            failed_reads: 0,
        }
    }

    /// Tells the prover all that an operation on files can depend on.
    pub(crate) fn note_state(&self, prover: &mut LoopProver) {
        prover.depend_on_state(self.changes);
    }

    /// Tells the prover all that an operation on the stream can depend on.
    pub(crate) fn handle(&self, number: u64, prover: &mut LoopProver) -> Option<Handle> {
        let index = usize::try_from(number.checked_sub(1)?).ok()?;
        self.note_state(prover);
        let stream = self.streams.get(index)?;
        prover.depend_on_state((stream.position as u64) << 1 | u64::from(stream.at_end));
        for &byte in &stream.pushed {
            prover.depend_on_state(byte.into());
        }
        Some(Handle(index))
    }

    /// Says whether it was open.
    pub(crate) fn close(&mut self, handle: Handle, budget: &mut Budget) -> bool {
        let stream = std::mem::take(&mut self.streams[handle.0]);
        if !stream.is_closed() && !handle.is_standard() {
            self.files[stream.file].release(budget);
        }
        self.changes += u64::from(!stream.is_closed());
        !stream.is_closed()
    }

    /// What is left to read after the pushed bytes; `None` if the stream is not for reading.
    fn rest(&self, handle: Handle) -> Option<&[u8]> {
        let stream = Some(&self.streams[handle.0]).filter(|stream| stream.is_readable())?;
        let rest = self.files[stream.file].bytes.get(stream.position..);
        Some(rest.filter(|_| !stream.at_end).unwrap_or_default())
    }

    /// What `scanf` has before it; `None` if the stream is not for reading.
    pub(crate) fn input_for(&self, handle: Handle, format: &[u8]) -> Option<Cow<'_, [u8]>> {
        let pushed = &self.streams[handle.0].pushed;
        Some(format::after_pushed(format, pushed, self.rest(handle)?))
    }

    pub(crate) fn consume(&mut self, handle: Handle, bytes: usize, reached_end: bool) {
        if !self.streams[handle.0].is_readable() {
            return self.fail(handle, true);
        }
        let stream = &mut self.streams[handle.0];
        let pushed = bytes.min(stream.pushed.len());
        stream.pushed.truncate(stream.pushed.len() - pushed);
        stream.position += bytes - pushed;
        stream.at_end |= reached_end;
    }

    pub(crate) fn read_byte(&mut self, handle: Handle) -> Option<u8> {
        if let Some(byte) = self.streams[handle.0].pushed.pop() {
            return Some(byte);
        }
        let byte = self.rest(handle).and_then(<[u8]>::first).copied();
        self.consume(handle, byte.is_some().into(), byte.is_none());
        self.failed_reads = self.failed_reads.saturating_add(byte.is_none().into());
        byte
    }

    /// How many bytes of the standard input are left.
    pub(crate) fn unread_input(&self) -> usize {
        self.rest(Handle(0)).map_or(0, <[u8]>::len)
    }

    pub(crate) fn has_unread_input(&self) -> bool {
        (self.rest(Handle(0))).is_some_and(|rest| !rest.trim_ascii_start().is_empty())
    }

    pub(crate) fn unread_byte(&mut self, handle: Handle, byte: u8) {
        let stream = &mut self.streams[handle.0];
        let previous = self.files[stream.file]
            .bytes
            .get(stream.position.wrapping_sub(1));
        if stream.pushed.is_empty() && previous == Some(&byte) {
            stream.position -= 1;
        } else if stream.pushed.len() < MAX_PUSHED {
            stream.pushed.push(byte);
        }
        stream.at_end = false;
    }

    pub(crate) fn is_at_end(&self, handle: Handle) -> bool {
        self.streams[handle.0].at_end
    }

    pub(crate) fn is_writable(&self, handle: Handle) -> bool {
        self.streams[handle.0].writes
    }

    /// The new position, if the stream can go there.
    pub(crate) fn seek(&mut self, handle: Handle, offset: i64, whence: u64) -> Option<u64> {
        let stream = &mut self.streams[handle.0];
        if stream.is_closed() || !handle.has_file() {
            return None;
        }
        let position = stream.position.saturating_sub(stream.pushed.len());
        stream.position = stream::seek(
            position,
            self.files[stream.file].bytes.len(),
            offset,
            whence,
        )?;
        stream.pushed.clear();
        stream.at_end = false;
        Some(stream.position as u64)
    }

    /// Writes to a writable stream other than stdout, and says how many other bytes that touched.
    /// `printed` is how many bytes have gone to stdout so far.
    pub(crate) fn write(
        &mut self,
        handle: Handle,
        bytes: &[u8],
        printed: usize,
        budget: &mut Budget,
    ) -> Result<usize, Fault> {
        if !handle.has_file() {
            let room = MAX_ERROR_BYTES - self.error_output.len();
            self.error_output.extend(&bytes[..bytes.len().min(room)]);
            self.error_stretches
                .pop_if(|(before, _)| *before == printed || room == 0);
            self.error_stretches
                .push((printed, self.error_output.len()));
            return Ok(0);
        }
        let stream = &mut self.streams[handle.0];
        let file = &mut self.files[stream.file];
        if bytes.is_empty() || file.is_null {
            return Ok(0);
        }
        let start = if stream.appends {
            file.bytes.len()
        } else {
            stream.position
        };
        let end = start.saturating_add(bytes.len());
        let touched = file.extend(end, budget)?;
        file.bytes.to_mut()[start..end].copy_from_slice(bytes);
        stream.position = end;
        self.changes += 1;
        Ok(touched.saturating_sub(bytes.len()))
    }
}
