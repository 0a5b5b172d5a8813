//! Loads and stores through pointers that may point to several places.

use faultline_ir::address::{self, ORIGIN};
use faultline_logic::{Bool, IntCmp, IntOp, Word};
use smallvec::SmallVec;

use super::object::Size;
use crate::machine::{Halt, Machine, Step};
use crate::state::State;

/// A place that a pointer may validly point to.
#[derive(Clone, Copy)]
struct Target {
    when: Bool,
    object: u32,
    offset: Word,
}

type Targets = SmallVec<[Target; 2]>;

/// What is known of a string: its bytes, of which any may be the terminator.
pub(crate) struct Text {
    pub bytes: Vec<Word>,
    /// A terminator, or the limit, comes before the first byte that cannot be read.
    pub is_readable: Bool,
}

impl Text {
    pub(crate) fn known(&self) -> Option<Vec<u8>> {
        self.bytes
            .iter()
            .map(|byte| byte.known().map(|byte| byte as u8))
            .collect()
    }
}

impl<'a> Machine<'a> {
    pub(crate) fn load(&mut self, state: &State<'a>, pointer: Word, bytes: u32) -> Step<Word> {
        let (value, valid) = self.peek(state, pointer, bytes)?;
        self.require(state, valid)?;
        Ok(value)
    }

    /// The value, and whether reading it is allowed.
    pub(crate) fn peek(
        &mut self,
        state: &State<'a>,
        pointer: Word,
        bytes: u32,
    ) -> Step<(Word, Bool)> {
        let (targets, valid) = self.targets(state, pointer, bytes, false)?;
        let mut values: SmallVec<[(Bool, Word); 2]> = SmallVec::new();
        for target in targets {
            let object = state.memory.object(target.object).ok_or(Halt::Path)?;
            values.push((target.when, object.load(self.terms, target.offset, bytes)));
        }
        Ok((self.one_of(bytes * 8, &values), valid))
    }

    /// The value whose condition holds. The conditions exclude each other.
    pub(crate) fn one_of(&mut self, width: u32, values: &[(Bool, Word)]) -> Word {
        let Some((&(_, first), rest)) = values.split_first() else {
            return Word::constant(width, 0);
        };
        if rest.is_empty() {
            return first;
        }
        let known: Option<Vec<_>> = values
            .iter()
            .map(|&(when, value)| Some((when, value.known()?)))
            .collect();
        match known {
            Some(cases) => self.terms.from_cases(width, &cases),
            None => rest.iter().fold(first, |other, &(when, value)| {
                self.terms.choose(when, value, other)
            }),
        }
    }

    /// Stores `value` where `when` holds.
    pub(crate) fn store(
        &mut self,
        state: &mut State<'a>,
        when: Bool,
        pointer: Word,
        value: Word,
    ) -> Step {
        let (mut targets, valid) = self.targets(state, pointer, value.width() / 8, true)?;
        let harmless = self.terms.or(!when, valid);
        self.require(state, harmless)?;
        if let [only] = &mut targets[..] {
            only.when = Bool::TRUE;
        }
        self.store_at(state, when, &targets, value)
    }

    pub(crate) fn store_if_valid(
        &mut self,
        state: &mut State<'a>,
        pointer: Word,
        value: Word,
    ) -> Step {
        let (targets, _) = self.targets(state, pointer, value.width() / 8, true)?;
        self.store_at(state, Bool::TRUE, &targets, value)
    }

    fn store_at(
        &mut self,
        state: &mut State<'a>,
        when: Bool,
        targets: &[Target],
        value: Word,
    ) -> Step {
        for target in targets {
            let when = self.terms.and(when, target.when);
            let object = state.memory.object_mut(target.object).ok_or(Halt::Path)?;
            object.store(self.terms, when, target.offset, value);
        }
        Ok(())
    }

    /// Reads up to the first byte that is certainly zero, or `limit` bytes. A string that may be
    /// shorter than `useful` bytes counts as unreadable where it is longer.
    pub(crate) fn text(
        &mut self,
        state: &State<'a>,
        pointer: Word,
        limit: usize,
        useful: usize,
    ) -> Step<Text> {
        let mut text = Text {
            bytes: Vec::new(),
            is_readable: Bool::TRUE,
        };
        let mut goes_on = Bool::TRUE;
        while text.bytes.len() < limit {
            let at = self.moved(state, pointer, text.bytes.len() as i64)?;
            let (byte, valid) = self.peek(state, at, 1)?;
            let harmless = self.terms.or(!goes_on, valid);
            text.is_readable = self.terms.and(text.is_readable, harmless);
            let is_nonzero = self.terms.nonzero(byte);
            goes_on = self.terms.and(goes_on, is_nonzero);
            if valid == Bool::FALSE || goes_on == Bool::FALSE {
                break;
            }
            if text.bytes.len() >= useful && goes_on != Bool::TRUE {
                text.is_readable = self.terms.and(text.is_readable, !goes_on);
                break;
            }
            text.bytes.push(byte);
        }
        Ok(text)
    }

    /// A string that has to be known, such as a format.
    pub(crate) fn known_text(&mut self, state: &State<'a>, pointer: u64) -> Step<Vec<u8>> {
        self.known_prefix(state, pointer, usize::MAX)
    }

    /// As [`Self::known_text`], for the first `limit` bytes.
    pub(crate) fn known_prefix(
        &mut self,
        state: &State<'a>,
        pointer: u64,
        limit: usize,
    ) -> Step<Vec<u8>> {
        let text = self.text(state, Word::constant(64, pointer), limit, usize::MAX)?;
        self.require(state, text.is_readable)?;
        text.known().ok_or_else(|| self.unmodelled())
    }

    /// The valid places that `pointer` can point to, and whether it points to one.
    fn targets(
        &mut self,
        state: &State,
        pointer: Word,
        bytes: u32,
        writes: bool,
    ) -> Step<(Targets, Bool)> {
        let mut targets = self.candidates(state, pointer);
        let mut all_valid = self.terms.cases(pointer).is_some();
        let mut cost = 0;
        targets.retain(|target| {
            let object = state
                .memory
                .object(target.object)
                .filter(|object| !(writes && object.read_only));
            let valid = object.map_or(Bool::FALSE, |object| {
                cost += object.access_cost(target.offset);
                let fits = self.fits(target.offset, bytes, object.size);
                self.terms.and(object.live, fits)
            });
            all_valid &= valid == Bool::TRUE;
            target.when = self.terms.and(target.when, valid);
            target.when != Bool::FALSE
        });
        self.count(cost)?;
        if all_valid {
            return Ok((targets, Bool::TRUE));
        }
        let conditions: SmallVec<[Bool; 2]> = targets.iter().map(|target| target.when).collect();
        Ok((targets, self.terms.any(&conditions)))
    }

    fn candidates(&mut self, state: &State, pointer: Word) -> Targets {
        let exactly = |(when, pointer): (Bool, u64)| Target {
            when,
            object: address::object(pointer),
            offset: Word::constant(32, address::offset(pointer).into()),
        };
        if let Some(pointer) = pointer.known() {
            return std::iter::once(exactly((Bool::TRUE, pointer))).collect();
        }
        if let Some(cases) = self.terms.cases(pointer) {
            return cases.into_iter().map(exactly).collect();
        }
        let (object, low) = (
            self.terms.extract(pointer, 32, 32),
            self.terms.extract(pointer, 0, 32),
        );
        let offset = self
            .terms
            .binary(IntOp::Add, low, Word::constant(32, ORIGIN.into()));
        // A pointer that was copied in halves is still one of a few.
        if self.terms.cases(low).is_some() {
            let known = self.terms.enumerate(pointer);
            if known.is_exhaustive {
                return known.cases.into_iter().map(exactly).collect();
            }
        }
        let objects: Vec<(Bool, u64)> = match self.terms.cases(object) {
            Some(cases) => cases.into_iter().collect(),
            None => state
                .memory
                .numbers()
                .map(|number| (self.equals(object, number.into()), number.into()))
                .collect(),
        };
        objects
            .into_iter()
            .map(|(when, object)| Target {
                when,
                object: object as u32,
                offset,
            })
            .collect()
    }

    /// An open offset must also be aligned, which C demands anyway.
    fn fits(&mut self, offset: Word, bytes: u32, size: Size) -> Bool {
        let may_fit = offset
            .known()
            .map(|offset| offset + u64::from(bytes) <= size.at_most.into());
        if let Some(may_fit) = may_fit.filter(|&may_fit| !may_fit || size.bytes.known().is_some()) {
            return may_fit.into();
        }
        let size = size.bytes;
        let needed = Word::constant(32, bytes.into());
        let last = self.terms.binary(IntOp::Sub, size, needed);
        let mut conditions = vec![
            self.terms.compare(IntCmp::ULe, needed, size),
            self.terms.compare(IntCmp::ULe, offset, last),
        ];
        if offset.known().is_none() && self.terms.known_low_zero_bits(offset) < bytes.ilog2() {
            let low = self.terms.extract(offset, 0, bytes.ilog2());
            conditions.push(!self.terms.nonzero(low));
        }
        self.terms.all(&conditions)
    }
}
