//! The streams of a run: the standard three, and files that exist only in memory.

use std::borrow::Cow;

use faultline_ir::address::{STDERR, STDIN, STDOUT};
use faultline_ir::format;
use faultline_ir::stream::{self, Mode};
use faultline_suite::Scenario;
use rustc_hash::FxHashMap;

use crate::endless::LoopProver;
use crate::memory::{Budget, Fault};

/// What the record of one stream is taken to cost.
const STREAM_BYTES: usize = 128;
/// How many bytes `ungetc` can push back that were not read there.
const MAX_PUSHED: usize = 64;

/// An index into the streams that is known to be good.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Handle(usize);

#[derive(Default)]
struct Stream {
    file: usize,
    position: usize,
    /// The last is read first.
    pushed: Vec<u8>,
    at_end: bool,
    reads: bool,
    writes: bool,
    appends: bool,
}

impl Stream {
    fn is_closed(&self) -> bool {
        !self.reads && !self.writes
    }
}

pub struct Streams<'a> {
    scenario: &'a Scenario,
    /// The first is stdin's.
    files: Vec<Cow<'a, [u8]>>,
    names: FxHashMap<Vec<u8>, usize>,
    streams: Vec<Stream>,
    /// Counts what has been done to files.
    changes: u64,
}

impl Handle {
    pub fn is_stdout(self) -> bool {
        self.0 as u64 + 1 == STDOUT
    }

    pub fn is_standard(self) -> bool {
        (self.0 as u64) < STDERR
    }

    /// Standard output and standard error have no file behind them.
    fn has_file(self) -> bool {
        !self.is_standard() || self.0 as u64 + 1 == STDIN
    }
}

impl<'a> Streams<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let standard = [STDIN, STDOUT, STDERR].map(|number| Stream {
            reads: number == STDIN,
            writes: number != STDIN,
            ..Stream::default()
        });
        Self {
            scenario,
            files: vec![Cow::from(&scenario.stdin)],
            names: FxHashMap::default(),
            streams: standard.into(),
            changes: 0,
        }
    }

    /// Tells the prover all that an operation on the stream can depend on.
    pub fn handle(&self, number: u64, prover: &mut LoopProver) -> Option<Handle> {
        let index = usize::try_from(number.checked_sub(1)?).ok()?;
        let stream = self.streams.get(index)?;
        prover.depend_on_state(self.changes);
        prover.depend_on_state((stream.position as u64) << 1 | u64::from(stream.at_end));
        for &byte in &stream.pushed {
            prover.depend_on_state(byte.into());
        }
        Some(Handle(index))
    }

    /// As `fopen`; 0 is failure.
    pub fn open(&mut self, name: &[u8], mode: &[u8], budget: &mut Budget) -> Result<u64, Fault> {
        let name = stream::file_name(name);
        let existing = self.find(name);
        let Some(mode) = Mode::to_open(name, mode, existing.is_some()) else {
            return Ok(0);
        };
        budget.take(STREAM_BYTES + name.len())?;
        let file = existing.unwrap_or_else(|| self.create(name, Cow::default()));
        if mode.truncates
            && let Cow::Owned(old) = std::mem::take(&mut self.files[file])
        {
            budget.give(old.len());
        }
        let is_at_end = mode.appends && !mode.reads;
        self.streams.push(Stream {
            file,
            position: if is_at_end { self.files[file].len() } else { 0 },
            reads: mode.reads,
            writes: mode.writes,
            appends: mode.appends,
            ..Stream::default()
        });
        self.changes += 1;
        Ok(self.streams.len() as u64)
    }

    /// Says whether it was open.
    pub fn close(&mut self, handle: Handle) -> bool {
        let was_open = !std::mem::take(&mut self.streams[handle.0]).is_closed();
        self.changes += u64::from(was_open);
        was_open
    }

    fn find(&mut self, name: &[u8]) -> Option<usize> {
        if let Some(&file) = self.names.get(name) {
            return Some(file);
        }
        let mut files = self.scenario.files.iter();
        let (_, contents) = files.find(|(known, _)| stream::file_name(known.as_bytes()) == name)?;
        Some(self.create(name, contents.into()))
    }

    fn create(&mut self, name: &[u8], contents: Cow<'a, [u8]>) -> usize {
        self.names.insert(name.to_vec(), self.files.len());
        self.files.push(contents);
        self.files.len() - 1
    }

    /// What is left to read after the pushed bytes; `None` if the stream is not for reading.
    fn rest(&self, handle: Handle) -> Option<&[u8]> {
        let stream = Some(&self.streams[handle.0]).filter(|stream| stream.reads)?;
        let rest = self.files[stream.file].get(stream.position..);
        Some(rest.filter(|_| !stream.at_end).unwrap_or_default())
    }

    /// What `scanf` has before it; `None` if the stream is not for reading.
    pub fn input_for(&self, handle: Handle, format: &[u8]) -> Option<Cow<'_, [u8]>> {
        let pushed = &self.streams[handle.0].pushed;
        Some(format::after_pushed(format, pushed, self.rest(handle)?))
    }

    pub fn consume(&mut self, handle: Handle, bytes: usize, reached_end: bool) {
        let stream = &mut self.streams[handle.0];
        let pushed = bytes.min(stream.pushed.len());
        stream.pushed.truncate(stream.pushed.len() - pushed);
        stream.position += bytes - pushed;
        stream.at_end |= reached_end;
    }

    pub fn read_byte(&mut self, handle: Handle) -> Option<u8> {
        if let Some(byte) = self.streams[handle.0].pushed.pop() {
            return Some(byte);
        }
        let byte = self.rest(handle)?.first().copied();
        self.consume(handle, byte.is_some().into(), byte.is_none());
        byte
    }

    pub fn unread_byte(&mut self, handle: Handle, byte: u8) {
        let stream = &mut self.streams[handle.0];
        let previous = self.files[stream.file].get(stream.position.wrapping_sub(1));
        if stream.pushed.is_empty() && previous == Some(&byte) {
            stream.position -= 1;
        } else if stream.pushed.len() < MAX_PUSHED {
            stream.pushed.push(byte);
        }
        stream.at_end = false;
    }

    pub fn is_at_end(&self, handle: Handle) -> bool {
        self.streams[handle.0].at_end
    }

    pub fn is_writable(&self, handle: Handle) -> bool {
        self.streams[handle.0].writes
    }

    /// The new position, if the stream can go there.
    pub fn seek(&mut self, handle: Handle, offset: i64, whence: u64) -> Option<u64> {
        let stream = &mut self.streams[handle.0];
        if stream.is_closed() || !handle.has_file() {
            return None;
        }
        let position = stream.position.saturating_sub(stream.pushed.len());
        stream.position = stream::seek(position, self.files[stream.file].len(), offset, whence)?;
        stream.pushed.clear();
        stream.at_end = false;
        Some(stream.position as u64)
    }

    /// Writes to a writable stream, and says how many other bytes of its file that had to touch.
    pub fn write(
        &mut self,
        handle: Handle,
        bytes: &[u8],
        budget: &mut Budget,
    ) -> Result<usize, Fault> {
        if bytes.is_empty() || !handle.has_file() {
            return Ok(0);
        }
        let stream = &mut self.streams[handle.0];
        let file = &mut self.files[stream.file];
        let start = if stream.appends {
            file.len()
        } else {
            stream.position
        };
        let end = start.saturating_add(bytes.len());
        let copied = match file {
            Cow::Borrowed(original) => original.len(),
            Cow::Owned(_) => 0,
        };
        let hole = start.saturating_sub(file.len());
        budget.take(end.saturating_sub(file.len()).saturating_add(copied))?;
        budget.lengthen(file.to_mut(), end, 0)?;
        file.to_mut()[start..end].copy_from_slice(bytes);
        stream.position = end;
        self.changes += 1;
        Ok(copied + hole)
    }
}
