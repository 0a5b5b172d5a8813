//! Input. Its text is known, so a stream is only a choice among a few positions in it.

use std::rc::Rc;

use faultline_ir::address::{STDERR, STDIN};
use faultline_ir::format::{self, Scanned};
use faultline_logic::{Bool, Terms, Word};
use faultline_suite::Scenario;
use rustc_hash::FxHashMap;

use crate::machine::{Halt, Machine, Step};
use crate::memory::choose_among_cases;
use crate::state::State;

const END_OF_FILE: u64 = u32::MAX as u64;

/// Where one stream stands; it is packed into a word, so that a set of them is a set of cases.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    /// An index into `Inputs::texts`.
    text: u16,
    offset: u32,
    /// A byte that was pushed back and differs from the one that was read.
    pushed: Option<u8>,
    at_end: bool,
}

impl Position {
    fn start(text: u16) -> Self {
        Self {
            text,
            offset: 0,
            pushed: None,
            at_end: false,
        }
    }

    fn packed(self) -> u64 {
        let pushed = self.pushed.map_or(0, |byte| 0x100 | u64::from(byte));
        u64::from(self.text) << 48
            | u64::from(self.offset) << 16
            | pushed << 1
            | u64::from(self.at_end)
    }

    fn unpacked(bits: u64) -> Self {
        let pushed = (bits & 0x200 != 0).then_some((bits >> 1) as u8);
        Self {
            text: (bits >> 48) as u16,
            offset: (bits >> 16) as u32,
            pushed,
            at_end: bits & 1 == 1,
        }
    }
}

/// The text of a stream that is only written to, and of one that this path has not opened.
const WRITTEN: u16 = u16::MAX;
const UNOPENED: u16 = u16::MAX - 1;

/// The positions of the streams of one path, from `STDIN` on.
#[derive(Clone)]
pub struct Streams(Rc<Vec<Word>>);

impl Streams {
    pub fn new() -> Self {
        Self(Rc::new([0, WRITTEN, WRITTEN].map(stream_of).to_vec()))
    }

    /// Becomes `other` where `theirs` holds.
    pub fn absorb(&mut self, terms: &mut Terms, theirs: Bool, other: &Self) {
        if self.0 == other.0 {
            return;
        }
        let at = |streams: &Self, index: usize| {
            streams.0.get(index).copied().unwrap_or(stream_of(UNOPENED))
        };
        let merged = (0..self.0.len().max(other.0.len()))
            .map(|index| choose_among_cases(terms, theirs, at(other, index), at(self, index)));
        self.0 = Rc::new(merged.collect());
    }
}

fn stream_of(text: u16) -> Word {
    Word::constant(64, Position::start(text).packed())
}

/// What all paths of a run share.
pub struct Inputs<'a> {
    /// Standard input, then the test's files in order.
    texts: Vec<&'a [u8]>,
    /// Files that some path has opened for writing. What they hold is not followed.
    written: Vec<Vec<u8>>,
    scans: FxHashMap<(Rc<[u8]>, Position), Rc<Scanned>>,
}

impl<'a> Inputs<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let texts = std::iter::once(&scenario.stdin).chain(scenario.files.values());
        Self {
            texts: texts.map(Vec::as_slice).collect(),
            written: Vec::new(),
            scans: FxHashMap::default(),
        }
    }

    fn rest(&self, at: Position) -> &'a [u8] {
        self.texts[usize::from(at.text)]
            .get(at.offset as usize..)
            .unwrap_or(&[])
    }

    fn scan(&mut self, format: &Rc<[u8]>, at: Position) -> Rc<Scanned> {
        let rest = self.rest(at);
        let scanned = self.scans.entry((format.clone(), at)).or_insert_with(|| {
            Rc::new(match at.pushed {
                Some(byte) => format::scan(format, &[&[byte], rest].concat()),
                None => format::scan(format, rest),
            })
        });
        scanned.clone()
    }
}

impl<'a> Machine<'a> {
    /// Applies `step` at each position that the stream can have, and returns its results as one word.
    fn at_each_position(
        &mut self,
        state: &mut State,
        stream: u64,
        width: u32,
        mut step: impl FnMut(&mut Inputs<'a>, Bool, &mut Position) -> u64,
    ) -> Step<Word> {
        let index = stream.wrapping_sub(STDIN) as usize;
        let word = *state.streams.0.get(index).ok_or(Halt::Path)?;
        let cases = self.terms.cases(word).ok_or_else(|| self.unmodelled())?;
        self.count(4 * cases.len())?;
        let (mut positions, mut results) = (Vec::new(), Vec::new());
        for (when, bits) in cases {
            let mut position = Position::unpacked(bits);
            if position.text >= UNOPENED {
                if position.text == WRITTEN {
                    self.unmodelled();
                }
                self.require(state, !when)?;
                continue;
            }
            results.push((
                when,
                Word::constant(width, step(&mut self.inputs, when, &mut position)),
            ));
            positions.push((when, Word::constant(64, position.packed())));
        }
        Rc::make_mut(&mut state.streams.0)[index] = self.one_of(64, &positions);
        Ok(self.one_of(width, &results))
    }

    pub fn read_byte(&mut self, state: &mut State, stream: u64) -> Step<Word> {
        self.at_each_position(state, stream, 32, |inputs, _, at| {
            if let Some(byte) = at.pushed.take() {
                return byte.into();
            }
            let byte = inputs.rest(*at).first();
            at.offset += u32::from(byte.is_some());
            at.at_end |= byte.is_none();
            byte.map_or(END_OF_FILE, |&byte| byte.into())
        })
    }

    pub fn unread_byte(&mut self, state: &mut State, stream: u64, byte: i32) -> Step<Word> {
        self.at_each_position(state, stream, 32, |inputs, _, at| {
            if byte == -1 || at.pushed.is_some() {
                return END_OF_FILE;
            }
            let before = Position {
                offset: at.offset.wrapping_sub(1),
                at_end: false,
                ..*at
            };
            *at = match inputs.rest(before).first() {
                Some(&read) if read == byte as u8 => before,
                _ => Position {
                    pushed: Some(byte as u8),
                    at_end: false,
                    ..*at
                },
            };
            (byte as u8).into()
        })
    }

    pub fn at_end(&mut self, state: &mut State, stream: u64) -> Step<Word> {
        self.at_each_position(state, stream, 32, |_, _, at| at.at_end.into())
    }

    pub fn seek(&mut self, state: &mut State, stream: u64, offset: i64, whence: u64) -> Step<Word> {
        self.at_each_position(state, stream, 64, |inputs, _, at| {
            let origin = match whence {
                0 => 0,
                1 => i64::from(at.offset) - i64::from(at.pushed.is_some()),
                _ => inputs.texts[usize::from(at.text)].len() as i64,
            };
            let Ok(offset) = u32::try_from(origin.saturating_add(offset)) else {
                return u64::MAX;
            };
            *at = Position {
                offset,
                ..Position::start(at.text)
            };
            offset.into()
        })
    }

    pub fn open(&mut self, state: &mut State<'a>, name: u64, mode: u64) -> Step<Word> {
        let (name, mode) = (self.known_text(state, name)?, self.known_text(state, mode)?);
        let reads = mode.starts_with(b"r");
        let count_is_open = state
            .streams
            .0
            .last()
            .and_then(|&last| self.terms.cases(last))
            .is_some_and(|cases| {
                cases
                    .iter()
                    .any(|&(_, bits)| Position::unpacked(bits).text == UNOPENED)
            });
        if count_is_open || mode.contains(&b'+') || (reads && self.inputs.written.contains(&name)) {
            return Err(self.unmodelled());
        }
        let text = if reads {
            let index = self
                .task
                .scenario
                .files
                .keys()
                .position(|file| file.as_bytes() == name);
            let Some(index) = index else {
                return Ok(Word::constant(64, 0));
            };
            index as u16 + 1
        } else {
            self.inputs.written.push(name);
            WRITTEN
        };
        Rc::make_mut(&mut state.streams.0).push(stream_of(text));
        Ok(Word::constant(64, state.streams.0.len() as u64 - 1 + STDIN))
    }

    /// Printing to a stream other than standard output only needs the stream to exist.
    pub fn check_writable(&mut self, state: &State, stream: u64) -> Step {
        let exists = (STDIN..STDIN + state.streams.0.len() as u64).contains(&stream);
        if exists || stream == STDERR {
            Ok(())
        } else {
            Err(Halt::Path)
        }
    }

    pub fn scan(
        &mut self,
        state: &mut State<'a>,
        stream: u64,
        format: u64,
        targets: &[Word],
    ) -> Step<Word> {
        let format: Rc<[u8]> = self.known_text(state, format)?.into();
        let mut outcomes = Vec::new();
        let result = self.at_each_position(state, stream, 32, |inputs, when, at| {
            let scanned = inputs.scan(&format, *at);
            let took_pushed = scanned.consumed > 0 && at.pushed.take().is_some();
            at.offset += (scanned.consumed - usize::from(took_pushed)) as u32;
            at.at_end |= scanned.reached_end;
            outcomes.push((when, scanned.clone()));
            u64::from(scanned.result as u32)
        })?;
        self.store_scanned(state, &outcomes, targets)?;
        Ok(result)
    }

    pub fn scan_text(
        &mut self,
        state: &mut State<'a>,
        text: u64,
        format: u64,
        targets: &[Word],
    ) -> Step<Word> {
        let scanned = format::scan(
            &self.known_text(state, format)?,
            &self.known_text(state, text)?,
        );
        let result = Word::constant(32, u64::from(scanned.result as u32));
        self.store_scanned(state, &[(Bool::TRUE, Rc::new(scanned))], targets)?;
        Ok(result)
    }

    fn store_scanned(
        &mut self,
        state: &mut State<'a>,
        outcomes: &[(Bool, Rc<Scanned>)],
        targets: &[Word],
    ) -> Step {
        let stored = outcomes
            .iter()
            .map(|(_, scanned)| scanned.stores.len())
            .max()
            .unwrap_or(0);
        for index in 0..stored {
            // A conversion without a target crashes.
            let target = targets.get(index).filter(|target| target.width() == 64);
            let target = target.copied().unwrap_or(Word::constant(64, 0));
            let stores: Vec<(Bool, &[u8])> = outcomes
                .iter()
                .filter_map(|(when, scanned)| Some((*when, scanned.stores.get(index)?.as_slice())))
                .collect();
            let lengths = stores.iter().fold(0, |bits, (_, bytes)| bits | bytes.len());
            let is_one_word = lengths == 8 && self.terms.known_low_zero_bits(target) >= 3;
            let chunk = if is_one_word {
                8
            } else {
                self.chunk(&[target], lengths as u64) as usize
            };
            let longest = stores
                .iter()
                .map(|(_, bytes)| bytes.len())
                .max()
                .unwrap_or(0);
            for at in (0..longest).step_by(chunk) {
                let values: Vec<(Bool, Word)> = stores
                    .iter()
                    .filter_map(|&(when, bytes)| {
                        Some((when, little_endian(bytes.get(at..at + chunk)?)))
                    })
                    .collect();
                let conditions: Vec<Bool> = values.iter().map(|&(when, _)| when).collect();
                let when = if values.len() == outcomes.len() {
                    Bool::TRUE
                } else {
                    self.terms.any(&conditions)
                };
                let value = self.one_of(chunk as u32 * 8, &values);
                let pointer = self.moved(state, target, at as i64)?;
                self.store(state, when, pointer, value)?;
            }
        }
        Ok(())
    }
}

fn little_endian(bytes: &[u8]) -> Word {
    let bits = bytes
        .iter()
        .rev()
        .fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    Word::constant(bytes.len() as u32 * 8, bits)
}
