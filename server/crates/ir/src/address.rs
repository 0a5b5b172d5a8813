//! The memory model: a pointer is an object number in its high half and an offset in its low half.
//!
//! Arithmetic never leaves the object, so every access is checked against the object that the
//! pointer came from. Numbers depend only on the run, so both executors hand out the same ones:
//!
//! - Object 0 is what null points into, and has no bytes.
//! - Globals count up from [`FIRST_GLOBAL`], and functions, which have no bytes, from [`FIRST_FUNCTION`].
//! - The slots of a frame follow those of its caller, from [`FIRST_STACK`].
//! - The heap counts up from [`FIRST_HEAP`] and reuses no number. It starts with [`arguments`].

use crate::{FunctionId, GlobalId};

/// The byte that fills memory that was never written.
pub const UNINITIALIZED: u8 = 0xAA;

/// The low half of a pointer to an object's first byte. It leaves room to point before the object.
pub const ORIGIN: u32 = 1 << 31;
pub const MAX_OBJECT_BYTES: u64 = (1 << 31) - 1;

pub const FIRST_GLOBAL: u32 = 1;
pub const FIRST_FUNCTION: u32 = 1 << 24;
pub const FIRST_STACK: u32 = 2 << 24;
pub const FIRST_HEAP: u32 = 1 << 28;

/// A `FILE *` is one of these numbers, and points at nothing. Each `fopen` takes the next one.
pub const STDIN: u64 = 1;
pub const STDOUT: u64 = 2;
pub const STDERR: u64 = 3;

#[inline]
pub fn start_of(object: u32) -> u64 {
    u64::from(object) << 32 | u64::from(ORIGIN)
}

#[inline]
pub fn object(pointer: u64) -> u32 {
    (pointer >> 32) as u32
}

/// Bytes from the start of the object; past [`MAX_OBJECT_BYTES`] for a pointer before it.
#[inline]
pub fn offset(pointer: u64) -> u32 {
    pointer as u32 ^ ORIGIN
}

/// Moves a pointer. One that would leave its half lands on 0 there, far outside any object.
#[inline]
pub fn moved(pointer: u64, bytes: u64) -> u64 {
    let low = u64::from(pointer as u32).wrapping_add(bytes);
    pointer & !0xFFFF_FFFF | if low >> 32 == 0 { low } else { 0 }
}

pub fn of_global(global: GlobalId) -> u64 {
    start_of(FIRST_GLOBAL + global.0)
}

pub fn of_function(function: FunctionId) -> u64 {
    start_of(FIRST_FUNCTION + function.0)
}

/// The function that `pointer` names, if the program has that many.
pub fn function_at(pointer: u64, functions: usize) -> Option<FunctionId> {
    let id = FunctionId(object(pointer).checked_sub(FIRST_FUNCTION)?);
    (id.index() < functions && offset(pointer) == 0).then_some(id)
}

/// The contents of the first heap objects: `argv`, then each of its strings.
pub fn arguments(args: &[String]) -> Vec<Vec<u8>> {
    let words = std::iter::once("program").chain(args.iter().map(String::as_str));
    let mut objects = vec![Vec::new()];
    for word in words {
        let pointer = start_of(FIRST_HEAP + objects.len() as u32);
        objects[0].extend(pointer.to_le_bytes());
        objects.push([word.as_bytes(), b"\0"].concat());
    }
    objects[0].extend(0u64.to_le_bytes());
    objects
}
