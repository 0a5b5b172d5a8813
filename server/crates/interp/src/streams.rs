//! The streams of a run: the standard three, and files that exist only in memory.

use std::borrow::Cow;

use faultline_ir::address::{STDERR, STDIN, STDOUT};
use faultline_suite::Scenario;
use rustc_hash::FxHashMap;

use crate::memory::{Budget, Fault};
use crate::trace::Trace;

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

    pub fn is_stderr(self) -> bool {
        self.0 as u64 + 1 == STDERR
    }
}

impl<'a> Streams<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let standard = [STDIN, STDOUT, STDERR].map(|number| Stream {
            reads: number == STDIN,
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

    /// Notes in the trace all that an operation on the stream can depend on.
    pub fn handle(&self, number: u64, trace: &mut Trace) -> Option<Handle> {
        let index = usize::try_from(number.checked_sub(1)?).ok()?;
        let stream = self.streams.get(index)?;
        trace.depend_on_state(self.changes);
        trace.depend_on_state((stream.position as u64) << 1 | u64::from(stream.at_end));
        for &byte in &stream.pushed {
            trace.depend_on_state(byte.into());
        }
        Some(Handle(index))
    }

    /// As `fopen`; 0 is failure.
    pub fn open(&mut self, name: &[u8], mode: &[u8], budget: &mut Budget) -> Result<u64, Fault> {
        let name = name.strip_prefix(b"./").unwrap_or(name);
        let existing = self.find(name);
        let is_possible = match mode.first() {
            Some(b'r') => existing.is_some(),
            Some(b'w' | b'a') => !name.is_empty() && (existing.is_none() || !mode.contains(&b'x')),
            _ => false,
        };
        if !is_possible {
            return Ok(0);
        }
        budget.take(STREAM_BYTES + name.len())?;
        let file = existing.unwrap_or_else(|| self.create(name, Cow::default()));
        if mode[0] == b'w' {
            self.files[file] = Cow::default();
        }
        let does_both = mode.contains(&b'+');
        let is_at_end = mode[0] == b'a' && !does_both;
        self.streams.push(Stream {
            file,
            position: if is_at_end { self.files[file].len() } else { 0 },
            reads: mode[0] == b'r' || does_both,
            writes: mode[0] != b'r' || does_both,
            appends: mode[0] == b'a',
            ..Stream::default()
        });
        self.changes += 1;
        Ok(self.streams.len() as u64)
    }

    fn find(&mut self, name: &[u8]) -> Option<usize> {
        if let Some(&file) = self.names.get(name) {
            return Some(file);
        }
        let is_named =
            |known: &String| known.strip_prefix("./").unwrap_or(known).as_bytes() == name;
        let (_, contents) = (self.scenario.files.iter()).find(|(known, _)| is_named(known))?;
        Some(self.create(name, contents.into()))
    }

    fn create(&mut self, name: &[u8], contents: Cow<'a, [u8]>) -> usize {
        self.names.insert(name.to_vec(), self.files.len());
        self.files.push(contents);
        self.files.len() - 1
    }

    /// What is left to read; `None` if the stream is not for reading.
    pub fn upcoming(&self, handle: Handle) -> Option<Cow<'_, [u8]>> {
        let stream = Some(&self.streams[handle.0]).filter(|stream| stream.reads)?;
        let rest = self.files[stream.file].get(stream.position..);
        let rest = rest.filter(|_| !stream.at_end).unwrap_or_default();
        Some(match stream.pushed.as_slice() {
            [] => rest.into(),
            pushed => pushed.iter().rev().chain(rest).copied().collect(),
        })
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
        let byte = self.upcoming(handle)?.first().copied();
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

    /// The new position, if the stream can go there.
    pub fn seek(&mut self, handle: Handle, offset: i64, whence: u64) -> Option<u64> {
        let stream = Some(&mut self.streams[handle.0]).filter(|it| it.reads || it.writes)?;
        let origin = match whence {
            0 => 0,
            1 => stream.position.saturating_sub(stream.pushed.len()),
            2 => self.files[stream.file].len(),
            _ => return None,
        };
        stream.position = usize::try_from(offset.checked_add(origin as i64)?).ok()?;
        stream.pushed.clear();
        stream.at_end = false;
        Some(stream.position as u64)
    }

    /// Says whether the stream is a file that is open for writing.
    pub fn write(
        &mut self,
        handle: Handle,
        bytes: &[u8],
        budget: &mut Budget,
    ) -> Result<bool, Fault> {
        let stream = &mut self.streams[handle.0];
        if !stream.writes || bytes.is_empty() {
            return Ok(stream.writes);
        }
        let file = self.files[stream.file].to_mut();
        let start = if stream.appends {
            file.len()
        } else {
            stream.position
        };
        stream.position = start.saturating_add(bytes.len());
        budget.take(stream.position.saturating_sub(file.len()))?;
        file.resize(file.len().max(stream.position), 0);
        file[start..stream.position].copy_from_slice(bytes);
        self.changes += 1;
        Ok(true)
    }
}
