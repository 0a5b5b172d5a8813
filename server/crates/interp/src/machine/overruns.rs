//! Warns of an access that leaves a member or a row. The run goes on, as it would when compiled,
//! unless the access leaves the whole object too.

use faultline_ir::address::{self, UNINITIALIZED};
use faultline_ir::{InnerArray, Scalar};

use super::Machine;
use crate::WarningKind;
use crate::code::{Filled, Filling, R};

/// Of a text that is too long, no more is counted.
const MAX_TEXT: u64 = 1 << 16;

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
            Filling::Text if let Some(bytes) = self.overlong_text(value(start), array) => format!(
                "this stores a text of {bytes} bytes with its `'\\0'`, but {name} has {room}, so it spills into what lies behind"
            ),
            _ => return,
        };
        self.warn(self.span(), WarningKind::Overrun, None, |_| message);
    }

    /// The bytes of the text at `start`, if they do not fit in the array.
    fn overlong_text(&self, start: u64, array: &InnerArray) -> Option<u64> {
        let byte = |at: u64| self.memory.peek(address::moved(start, at), Scalar::U8);
        // A call that read no input has left the array as it was.
        if matches!(byte(array.bytes() - 1)? as u8, 0 | UNINITIALIZED) {
            return None;
        }
        let length = (0..MAX_TEXT).find(|&at| byte(at).is_none_or(|byte| byte == 0))?;
        (length >= array.bytes()).then_some(length + 1)
    }
}
