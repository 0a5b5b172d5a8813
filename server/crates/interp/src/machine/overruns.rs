//! Warns of an access that leaves a member or a row. The run goes on, as it would when compiled,
//! unless the access leaves the whole object too.

use faultline_ir::address::{self, UNINITIALIZED};
use faultline_ir::{InnerArray, Scalar};

use super::Machine;
use crate::WarningKind;
use crate::code::{Filled, Filling, R};

impl Machine<'_> {
    /// The current op has an index outside its array. It runs again, without that check.
    #[cold]
    pub(super) fn warn_of_subscript(&mut self, index: i64) {
        let (span, array) = &self.code.subscripts[&self.last];
        self.warn(Some(*span), WarningKind::Overrun, None, |_| {
            array.bad_index(index)
        });
        (self.next, self.waives_bound) = (self.last, true);
    }

    /// Looks at an array that the call just before has written to.
    pub(super) fn check_filled(&mut self, index: u32) {
        let Filled {
            start,
            array,
            filling,
        } = &self.code.filled[index as usize];
        let value = |register: &R| self.registers[self.base + register.0 as usize];
        let (name, room) = (&array.name, array.bytes());
        let message = match filling {
            Filling::Bytes(count) if value(count) > room => {
                format!("this writes {} bytes, but {name} has {room}", value(count))
            }
            Filling::Text if self.is_overlong(value(start), array) => format!(
                "this stores a text that is too long for {name}, which has {room} bytes for it and its `'\\0'`"
            ),
            _ => return,
        };
        self.warn(self.span(), WarningKind::Overrun, None, |_| message);
    }

    /// Whether the text at `start` runs on past the array. Its length is not known, as the same
    /// call may have written over its end.
    fn is_overlong(&self, start: u64, array: &InnerArray) -> bool {
        let byte = |at: u64| self.memory.peek(address::moved(start, at), Scalar::U8);
        // A call that read no input has left the array as it was.
        let is_full = byte(array.bytes() - 1).is_some_and(|last| last as u8 != UNINITIALIZED);
        is_full && (0..array.bytes()).rev().all(|at| byte(at) != Some(0))
    }
}
