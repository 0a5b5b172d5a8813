//! The objects of a run, numbered as `faultline_ir::address` says, and every check on them.

mod blocks;
mod budget;
mod object;
mod reach;

use std::borrow::Cow;

use faultline_ir::address::{
    self, FIRST_FUNCTION, FIRST_GLOBAL, FIRST_HEAP, FIRST_STACK, UNINITIALIZED,
};
use faultline_ir::{Program, Scalar, Slot};

use crate::Setup;
use crate::endless::LoopProver;
pub(crate) use budget::Budget;
use object::Object;
pub(crate) use object::State;

/// The most bytes that the slots of all frames may have, touched or not.
const STACK_BYTES: u64 = 1 << 30;
/// What the record of one object is taken to cost.
const OBJECT_BYTES: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Access {
        pointer: u64,
        bytes: u64,
        is_write: bool,
    },
    /// A string that has no zero before its object ends.
    Unterminated(u64),
    /// The pointer is not the start of a live heap object.
    NotAllocated(u64),
    StackOverflow,
    OutOfMemory,
    /// [`Setup::stop`] said so in the middle of long work.
    Stopped,
}

impl Fault {
    pub(crate) fn pointer(self) -> Option<u64> {
        match self {
            Self::Access { pointer, .. }
            | Self::Unterminated(pointer)
            | Self::NotAllocated(pointer) => Some(pointer),
            _ => None,
        }
    }
}

/// What an operation on memory did, for a run that is recorded. Sizes are in bytes.
#[derive(Clone, Copy)]
pub(crate) enum Touch {
    Read(u64, u64),
    Write(u64, u64),
    /// The object was allocated or declared.
    Renew(u64),
    Free(u64),
}

#[derive(Clone)]
struct Objects<'a> {
    globals: Vec<Object<'a>>,
    /// Dead from `stack_top` on.
    stack: Vec<Object<'a>>,
    heap: Vec<Object<'a>>,
}

impl<'a> Objects<'a> {
    #[inline(always)]
    fn get(&self, pointer: u64) -> Option<&Object<'a>> {
        let (objects, first) = match address::object(pointer) {
            ..FIRST_STACK => (&self.globals, FIRST_GLOBAL),
            FIRST_STACK..FIRST_HEAP => (&self.stack, FIRST_STACK),
            _ => (&self.heap, FIRST_HEAP),
        };
        objects.get(address::object(pointer).wrapping_sub(first) as usize)
    }

    #[inline(always)]
    fn get_mut(&mut self, pointer: u64) -> Option<&mut Object<'a>> {
        let (objects, first) = match address::object(pointer) {
            ..FIRST_STACK => (&mut self.globals, FIRST_GLOBAL),
            FIRST_STACK..FIRST_HEAP => (&mut self.stack, FIRST_STACK),
            _ => (&mut self.heap, FIRST_HEAP),
        };
        objects.get_mut(address::object(pointer).wrapping_sub(first) as usize)
    }

    /// The object and the offset, if the access is allowed.
    fn checked(
        &mut self,
        pointer: u64,
        bytes: u64,
        is_write: bool,
    ) -> Result<(&mut Object<'a>, usize), Fault> {
        let at = address::offset(pointer);
        let allows = |object: &&mut Object| {
            let is_open =
                object.state == State::Writable || (object.state == State::ReadOnly && !is_write);
            is_open && bytes.saturating_add(at.into()) <= object.size.into()
        };
        let fault = Fault::Access {
            pointer,
            bytes,
            is_write,
        };
        let object = self.get_mut(pointer).filter(allows).ok_or(fault)?;
        Ok((object, at as usize))
    }
}

#[derive(Clone)]
pub(crate) struct Memory<'a> {
    objects: Objects<'a>,
    stack_top: usize,
    stack_bytes: u64,
    /// How many of the heap's objects are `argv` and its strings.
    arguments: usize,
    pub budget: Budget<'a>,
    /// Whether to tell a written pattern from one that was never written.
    tracks_undefined: bool,
    /// Accesses through the general methods are noted here, while a proof is being tried.
    pub prover: LoopProver,
    /// Present while the run is recorded. The hot loop's own loads and stores are not in it.
    pub touches: Option<Vec<Touch>>,
}

pub(crate) fn is_function(pointer: u64) -> bool {
    (FIRST_FUNCTION..FIRST_STACK).contains(&address::object(pointer))
}

pub(crate) fn is_heap(pointer: u64) -> bool {
    address::object(pointer) >= FIRST_HEAP
}

/// Where in its object a pointer is, once it has moved by `offset`.
#[inline(always)]
fn position(pointer: u64, offset: i64) -> Option<usize> {
    let at = i64::from(address::offset(pointer) as i32).wrapping_add(offset);
    isize::try_from(at)
        .ok()
        .filter(|&at| at >= 0)
        .map(|at| at as usize)
}

impl<'a> Memory<'a> {
    pub(crate) fn new(
        program: &'a Program,
        args: &[String],
        setup: &Setup<'a>,
        tracks_undefined: bool,
    ) -> Self {
        let globals = program.globals.values().iter().map(|global| {
            let state = match global.read_only {
                true => State::ReadOnly,
                false => State::Writable,
            };
            let mut object = Object::defined(global.bytes, Cow::from(&global.initial), state);
            object.variable = global.variable;
            object
        });
        let arguments = address::arguments(args).into_iter();
        let defined =
            |bytes: Vec<u8>| Object::defined(bytes.len() as u32, bytes.into(), State::Writable);
        let heap: Vec<_> = arguments.map(defined).collect();
        Self {
            arguments: heap.len(),
            objects: Objects {
                globals: globals.collect(),
                stack: Vec::new(),
                heap,
            },
            stack_top: 0,
            stack_bytes: 0,
            budget: Budget::new(setup.memory_bytes, setup.stop),
            tracks_undefined,
            prover: LoopProver::default(),
            touches: None,
        }
    }

    #[inline]
    fn note(&mut self, touch: Touch) {
        if let Some(touches) = &mut self.touches {
            touches.push(touch);
        }
    }

    /// About how many bytes a clone takes, given the budget that the run began with.
    pub(crate) fn bytes(&self, budget: u64) -> u64 {
        let records = self.objects.globals.len() * OBJECT_BYTES;
        budget.saturating_sub(self.budget.left()) + records as u64
    }

    pub(crate) fn object(&self, pointer: u64) -> Option<&Object<'a>> {
        self.objects.get(pointer)
    }

    /// Loads `offset` bytes past the pointer. `None` says no more than that [`Self::load`] has to decide.
    #[inline(always)]
    pub(crate) fn load_quickly<const BYTES: usize>(
        &self,
        pointer: u64,
        offset: i64,
    ) -> Option<u64> {
        let at = position(pointer, offset)?;
        let mut word = [0; 8];
        word[..BYTES].copy_from_slice(self.objects.get(pointer)?.dense.get(at..at + BYTES)?);
        Some(u64::from_le_bytes(word))
    }

    /// `None` says no more than that [`Self::write`] has to decide.
    #[inline(always)]
    pub(crate) fn store_quickly<const BYTES: usize>(
        &mut self,
        pointer: u64,
        offset: i64,
        value: u64,
    ) -> Option<()> {
        let at = position(pointer, offset)?;
        let object = self.objects.get_mut(pointer)?;
        let (Cow::Owned(dense), State::Writable) = (&mut object.dense, object.state) else {
            return None;
        };
        let bytes = &value.to_le_bytes()[..BYTES];
        dense.get_mut(at..at + BYTES)?.copy_from_slice(bytes);
        Some(())
    }

    fn read(&mut self, pointer: u64, out: &mut [u8]) -> Result<(), Fault> {
        let (object, at) = self.objects.checked(pointer, out.len() as u64, false)?;
        object.approach(at, out.len(), &mut self.budget)?;
        object.read(at, out);
        self.note(Touch::Read(pointer, out.len() as u64));
        Ok(())
    }

    pub(crate) fn load(&mut self, pointer: u64, bytes: usize) -> Result<u64, Fault> {
        let mut word = [0; 8];
        self.read(pointer, &mut word[..bytes])?;
        self.prover.read(pointer, bytes);
        Ok(u64::from_le_bytes(word))
    }

    /// Reads without telling the prover.
    pub(crate) fn peek(&self, pointer: u64, ty: Scalar) -> Option<u64> {
        let (at, bytes) = (address::offset(pointer) as usize, ty.bytes() as usize);
        let is_readable = |it: &&Object| it.state != State::Dead && at + bytes <= it.size as usize;
        let mut word = [0; 8];
        (self.object(pointer).filter(is_readable)?).read(at, &mut word[..bytes]);
        let bits = u64::from_le_bytes(word);
        Some(if ty == Scalar::Bool {
            bits.min(1)
        } else {
            bits
        })
    }

    pub(crate) fn write(&mut self, pointer: u64, bytes: &[u8]) -> Result<(), Fault> {
        self.write_some(pointer, bytes, Some(|_| true))
    }

    pub(crate) fn store(&mut self, pointer: u64, bytes: usize, value: u64) -> Result<(), Fault> {
        self.write(pointer, &value.to_le_bytes()[..bytes])
    }

    /// `is_defined` says which of the bytes that hold the pattern count as written; without it, none.
    fn write_some(
        &mut self,
        pointer: u64,
        bytes: &[u8],
        is_defined: Option<impl Fn(usize) -> bool>,
    ) -> Result<(), Fault> {
        let (object, at) = self.objects.checked(pointer, bytes.len() as u64, true)?;
        object.approach(at, bytes.len(), &mut self.budget)?;
        object.write(at, bytes, &mut self.budget)?;
        if let Some(is_defined) = is_defined
            && self.tracks_undefined
            && object.may_be_undefined()
            && bytes.contains(&UNINITIALIZED)
        {
            for (index, &byte) in bytes.iter().enumerate() {
                if byte == UNINITIALIZED && is_defined(index) {
                    object.mark_deliberate(at + index, &mut self.budget);
                }
            }
        }
        self.prover.write_bytes(pointer, bytes);
        self.note(Touch::Write(pointer, bytes.len() as u64));
        Ok(())
    }

    /// Of bytes that hold the pattern, whether none was ever written.
    pub(crate) fn is_undefined(&self, pointer: u64, bytes: usize) -> bool {
        let at = address::offset(pointer) as usize;
        let object = self.object(pointer).filter(|_| self.tracks_undefined);
        object.is_some_and(|object| (at..at + bytes).all(|at| object.is_undefined(at)))
    }

    /// How many slots all frames have.
    #[inline]
    pub(crate) fn stack_top(&self) -> usize {
        self.stack_top
    }

    /// Gives the address of the new slot.
    #[inline]
    pub(crate) fn push_slot(&mut self, slot: &Slot) -> Result<u64, Fault> {
        if self.stack_top == self.objects.stack.len() {
            let room = self.budget.take(OBJECT_BYTES);
            room.map_err(|_| Fault::StackOverflow)?;
            self.objects.stack.push(Object::default());
        }
        self.objects.stack[self.stack_top].variable = slot.variable;
        self.objects.stack[self.stack_top].size = 0;
        self.stack_top += 1;
        let pointer = address::start_of(FIRST_STACK + self.stack_top as u32 - 1);
        self.renew_slot(pointer, Some(slot.bytes.into()))?;
        Ok(pointer)
    }

    /// Gives a slot the uninitialized pattern again, and perhaps another size.
    #[inline]
    pub(crate) fn renew_slot(&mut self, pointer: u64, bytes: Option<u64>) -> Result<(), Fault> {
        self.note(Touch::Renew(pointer));
        let object = &mut self.objects.stack[(address::object(pointer) - FIRST_STACK) as usize];
        let bytes = bytes.unwrap_or(object.size.into());
        self.stack_bytes = (self.stack_bytes - u64::from(object.size)).saturating_add(bytes);
        if self.stack_bytes > STACK_BYTES {
            return Err(Fault::StackOverflow);
        }
        object.clear(&mut self.budget);
        object.revive(bytes as u32);
        object.warm(&mut self.budget)
    }

    #[inline]
    pub(crate) fn pop_slots(&mut self, top: usize) {
        for object in &mut self.objects.stack[top..self.stack_top] {
            self.stack_bytes -= u64::from(object.size);
            object.clear(&mut self.budget);
            object.state = State::Dead;
        }
        self.stack_top = top;
    }
}
