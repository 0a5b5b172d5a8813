//! Everything that differs between paths, and how two paths become one.

use faultline_logic::{Bool, Terms, Word};

use crate::memory::Memory;
use crate::output::Cursors;
use crate::streams::Streams;

/// Cheap to clone: all but the registers is shared until it is written.
#[derive(Clone)]
pub(crate) struct State<'a> {
    /// The run takes this path.
    pub guard: Bool,
    /// Of the current frame.
    pub registers: Vec<Word>,
    pub memory: Memory<'a>,
    pub output: Cursors,
    pub streams: Streams,
}

impl<'a> State<'a> {
    /// The part of this path on which `condition` holds, if there is any.
    pub(crate) fn narrowed(&self, terms: &mut Terms, condition: Bool) -> Option<Self> {
        let guard = terms.and(self.guard, condition);
        (guard != Bool::FALSE).then(|| Self {
            guard,
            ..self.clone()
        })
    }

    /// Moves the path out, so that what it holds is not shared with the husk that stays.
    pub(crate) fn take(&mut self) -> Self {
        Self {
            guard: self.guard,
            registers: std::mem::take(&mut self.registers),
            memory: std::mem::take(&mut self.memory),
            output: self.output.clone(),
            streams: self.streams.clone(),
        }
    }

    /// Takes in a path that excludes this one. Registers that are not `live` keep either value.
    pub(crate) fn absorb(&mut self, terms: &mut Terms, other: &Self, live: impl Fn(usize) -> bool) {
        let theirs = terms.distinguish(other.guard, self.guard);
        for (index, (mine, their)) in self.registers.iter_mut().zip(&other.registers).enumerate() {
            if mine != their && live(index) {
                *mine = terms.choose(theirs, *their, *mine);
            }
        }
        self.memory.absorb(terms, theirs, &other.memory);
        self.output.absorb(terms, theirs, &other.output);
        self.streams.absorb(terms, theirs, &other.streams);
        self.guard = terms.or(self.guard, other.guard);
    }

    pub(crate) fn join(terms: &mut Terms, joined: &mut Option<Self>, state: Self) {
        match joined {
            Some(joined) => joined.absorb(terms, &state, |_| true),
            None => *joined = Some(state),
        }
    }
}
