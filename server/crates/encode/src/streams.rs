//! Input. Its text is known, so a stream is only a choice among a few positions in it.

mod files;
mod scan;

use std::cell::Cell;
use std::rc::Rc;

use faultline_ir::address::STDIN;
use faultline_ir::format::{self, Scanned};
use faultline_ir::stream::{self, FileTree};
use faultline_logic::{Bool, Terms, Word};
use faultline_suite::Scenario;
use rustc_hash::{FxHashMap, FxHashSet};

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

/// The texts of streams that have none: only written to, closed, or not opened on this path.
const WRITTEN: u16 = u16::MAX;
const CLOSED: u16 = u16::MAX - 1;
const UNOPENED: u16 = u16::MAX - 2;

/// The positions of the streams of one path, from `STDIN` on.
#[derive(Clone)]
pub(crate) struct Streams(Rc<Vec<Word>>);

impl Streams {
    pub(crate) fn new() -> Self {
        Self(Rc::new([0, WRITTEN, WRITTEN].map(stream_of).to_vec()))
    }

    /// Becomes `other` where `theirs` holds.
    pub(crate) fn absorb(&mut self, terms: &mut Terms, theirs: Bool, other: &Self) {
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
pub(crate) struct Inputs<'a> {
    /// Standard input, then the test's files in order.
    texts: Vec<&'a [u8]>,
    /// Made at its first use. Its file `n` is `texts[n + 1]`.
    tree: Option<FileTree>,
    /// Some path has read or written where it could not, which `ferror` would show.
    may_have_failed: Cell<bool>,
    /// Files that some path has opened for writing. What they hold is not followed.
    written: FxHashSet<Vec<u8>>,
    /// Those of `texts` that are among them.
    overwritten: FxHashSet<u16>,
    scans: FxHashMap<(Rc<[u8]>, Position), Rc<Scanned>>,
}

impl<'a> Inputs<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let texts = std::iter::once(&scenario.stdin).chain(scenario.files.values());
        Self {
            texts: texts.map(Vec::as_slice).collect(),
            tree: None,
            may_have_failed: Cell::new(false),
            written: FxHashSet::default(),
            overwritten: FxHashSet::default(),
            scans: FxHashMap::default(),
        }
    }

    /// What follows the pushed byte; `None` if the stream is not for reading.
    fn rest(&self, at: Position) -> Option<&'a [u8]> {
        let text = self.texts.get(usize::from(at.text));
        self.may_have_failed
            .update(|failed| failed || text.is_none());
        Some(text?.get(at.offset as usize..).unwrap_or(&[]))
    }

    fn scan(&mut self, format: &Rc<[u8]>, at: Position) -> Rc<Scanned> {
        let rest = self.rest(at);
        let scanned = self.scans.entry((format.clone(), at)).or_insert_with(|| {
            let input = rest.map(|rest| format::after_pushed(format, at.pushed.as_slice(), rest));
            Rc::new(input.map_or_else(Scanned::unreadable, |input| format::scan(format, &input)))
        });
        scanned.clone()
    }
}

impl<'a> Machine<'a> {
    /// The positions that a stream can have, as one word.
    fn positions(&self, state: &State, stream: u64) -> Step<Word> {
        let index = stream.wrapping_sub(STDIN) as usize;
        state.streams.0.get(index).copied().ok_or(Halt::Path)
    }

    /// Whether the stream is `WRITTEN`, `CLOSED` or `UNOPENED`, as `text` says.
    fn stands_at(&mut self, positions: Word, text: u16) -> Bool {
        self.equals(positions, Position::start(text).packed())
    }

    /// Applies `step` at each position that the stream can have, and returns its results as one
    /// word. Where it has none, what happens is not modelled.
    fn at_each_position(
        &mut self,
        state: &mut State,
        stream: u64,
        width: u32,
        mut step: impl FnMut(&mut Inputs<'a>, Bool, &mut Position) -> Option<u64>,
    ) -> Step<Word> {
        let word = self.positions(state, stream)?;
        let cases = self.terms.cases(word).ok_or_else(|| self.unmodelled())?;
        self.count(4 * cases.len())?;
        let (mut positions, mut results) = (Vec::new(), Vec::new());
        for (when, bits) in cases {
            let mut position = Position::unpacked(bits);
            if position.text == UNOPENED {
                self.require(state, !when)?;
                continue;
            }
            let is_followed = !self.inputs.overwritten.contains(&position.text);
            let result = is_followed.then(|| step(&mut self.inputs, when, &mut position));
            let Some(result) = result.flatten() else {
                self.leave_out(state, when)?;
                continue;
            };
            results.push((when, Word::constant(width, result)));
            positions.push((when, Word::constant(64, position.packed())));
        }
        Rc::make_mut(&mut state.streams.0)[(stream - STDIN) as usize] = self.one_of(64, &positions);
        Ok(self.one_of(width, &results))
    }

    pub(crate) fn read_byte(&mut self, state: &mut State, stream: u64) -> Step<Word> {
        self.at_each_position(state, stream, 32, |inputs, _, at| {
            if let Some(byte) = at.pushed.take() {
                return Some(byte.into());
            }
            let Some(rest) = inputs.rest(*at) else {
                return Some(END_OF_FILE);
            };
            at.offset += u32::from(!rest.is_empty());
            at.at_end |= rest.is_empty();
            Some(rest.first().map_or(END_OF_FILE, |&byte| byte.into()))
        })
    }

    pub(crate) fn unread_byte(&mut self, state: &mut State, stream: u64, byte: i32) -> Step<Word> {
        self.at_each_position(state, stream, 32, |inputs, _, at| {
            if byte == -1 {
                return Some(END_OF_FILE);
            }
            let before = Position {
                offset: at.offset.wrapping_sub(1),
                at_end: false,
                ..*at
            };
            *at = match inputs.rest(before)?.first() {
                _ if at.pushed.is_some() => return None,
                Some(&read) if read == byte as u8 => before,
                _ => Position {
                    pushed: Some(byte as u8),
                    at_end: false,
                    ..*at
                },
            };
            Some((byte as u8).into())
        })
    }

    pub(crate) fn at_end(&mut self, state: &mut State, stream: u64) -> Step<Word> {
        self.at_each_position(state, stream, 32, |_, _, at| Some(at.at_end.into()))
    }

    pub(crate) fn seek(
        &mut self,
        state: &mut State,
        stream: u64,
        offset: i64,
        whence: u64,
    ) -> Step<Word> {
        self.at_each_position(state, stream, 64, |inputs, _, at| {
            let length = inputs.texts.get(usize::from(at.text))?.len();
            let position = at.offset.saturating_sub(at.pushed.is_some().into());
            let Some(offset) = stream::seek(position as usize, length, offset, whence) else {
                return Some(u64::MAX);
            };
            *at = Position {
                offset: offset.try_into().ok()?,
                ..Position::start(at.text)
            };
            Some(offset as u64)
        })
    }

    /// Whether printing to the stream succeeds. It crashes unless the stream exists.
    pub(crate) fn is_writable(&mut self, state: &State, stream: u64) -> Step<Bool> {
        let positions = self.positions(state, stream)?;
        let is_unopened = self.stands_at(positions, UNOPENED);
        self.require(state, !is_unopened)?;
        let is_writable = self.stands_at(positions, WRITTEN);
        let may_have_failed = &self.inputs.may_have_failed;
        may_have_failed.update(|failed| failed || is_writable != Bool::TRUE);
        Ok(is_writable)
    }
}
