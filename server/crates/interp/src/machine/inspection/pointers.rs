//! Clues in what pointers point at.

use std::collections::BTreeMap;

use faultline_ir::address::{self, FIRST_HEAP, FIRST_STACK};
use faultline_ir::ops::BinaryOp;
use faultline_ir::{FunctionId, Instruction, Operand, Reg, Scalar, Span, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Machine;
use crate::memory::State;
use crate::{ClueKind, Storage};

const MAX_BUFFERS: usize = 1 << 12;

#[derive(Clone, Default)]
pub(super) struct History {
    /// By the place that holds it, each address of a local variable that is stored in memory.
    stored_locals: BTreeMap<u64, StoredLocal>,
    /// For each slot of the stack, the places in which its variable's address has been stored.
    holders: FxHashMap<u32, FxHashSet<u64>>,
    /// For the address of each buffer, where it was last stored, and the text that it had then.
    stored_buffers: FxHashMap<u64, (u64, Vec<u8>)>,
    /// The latest two loads.
    loads: [Option<Load>; 2],
}

#[derive(Clone, Copy)]
struct StoredLocal {
    pointer: u64,
    variable: VariableId,
    stored_at: Span,
    /// Known once the variable has ended.
    owner: Option<FunctionId>,
}

#[derive(Clone, Copy)]
struct Load {
    to: Reg,
    through: Operand,
    pointer: u64,
}

impl Machine<'_> {
    pub(super) fn inspect_load(&mut self, to: Reg, through: Operand, pointer: u64) {
        let history = &mut self.inspector.pointers;
        history.loads = [
            history.loads[1],
            Some(Load {
                to,
                through,
                pointer,
            }),
        ];
        if let Some(&stored) = history.stored_locals.get(&pointer)
            && let Some(function) = stored.owner
            && self.memory.peek(pointer, Scalar::Pointer) == Some(stored.pointer)
            && let Some(used) = self.span()
        {
            let variable = stored.variable;
            let during = self
                .frames()
                .skip(1)
                .take(1)
                .find_map(|(op, _)| self.span_of(op));
            self.note_clue_at(
                Some(stored.stored_at),
                ClueKind::EscapedLocal {
                    variable,
                    function,
                    used,
                    during,
                },
            );
        }
    }

    pub(super) fn inspect_stored_pointer(&mut self, place: u64, pointer: u64) {
        let object = self
            .memory
            .object(pointer)
            .filter(|it| it.state == State::Writable);
        let Some(variable) = object.map(|object| object.variable) else {
            self.inspector.pointers.forget(place);
            return;
        };
        let is_local = (FIRST_STACK..FIRST_HEAP).contains(&address::object(pointer));
        match variable.filter(|_| is_local).zip(self.span()) {
            Some((variable, stored_at)) => self.inspector.pointers.remember(
                place,
                StoredLocal {
                    pointer,
                    variable,
                    stored_at,
                    owner: None,
                },
            ),
            None => self.inspector.pointers.forget(place),
        }
        let is_buffer =
            variable.is_none_or(|id| self.program.variables[id].element_bytes == Some(1));
        if is_buffer && self.span_of(self.last).is_some() {
            self.inspect_stored_buffer(place, pointer, variable);
        }
    }

    fn inspect_stored_buffer(&mut self, place: u64, pointer: u64, buffer: Option<VariableId>) {
        // One letter may be the first byte of a number.
        let is_text = |text: &Vec<u8>| text.len() > usize::from(buffer.is_none());
        let Some(new) = self.text_at(pointer).filter(is_text) else {
            return;
        };
        let buffers = &mut self.inspector.pointers.stored_buffers;
        if buffers.len() >= MAX_BUFFERS {
            buffers.clear();
        }
        if let Some((earlier, old)) = buffers.insert(pointer, (place, new.clone()))
            && earlier != place
            && old != new
            && self.memory.peek(earlier, Scalar::Pointer) == Some(pointer)
        {
            self.note_clue(ClueKind::SharedBuffer { buffer, old, new });
        }
    }

    pub(super) fn copy_stored_pointers(&mut self, to: u64, from: u64, bytes: u64) {
        let history = &mut self.inspector.pointers;
        let within = |start: u64| {
            let stored = history
                .stored_locals
                .range(start..start.saturating_add(bytes));
            Vec::from_iter(stored.map(|(&place, &local)| (place - start, local)))
        };
        let (copied, overwritten) = (within(from), within(to));
        overwritten
            .into_iter()
            .for_each(|(offset, _)| history.forget(to + offset));
        for (offset, local) in copied {
            history.remember(to.wrapping_add(offset), local);
        }
    }

    /// The current function is about to return.
    pub(super) fn end_locals(&mut self) {
        let function = self.code.origins[self.last].function;
        let top = FIRST_STACK + self.memory.stack_top() as u32;
        let slots = top - self.program.functions[function].slots.len() as u32..top;
        let history = &mut self.inspector.pointers;
        for slot in slots {
            for place in history.holders.remove(&slot).unwrap_or_default() {
                let stored = history.stored_locals.get_mut(&place);
                if let Some(stored) = stored.filter(|it| address::object(it.pointer) == slot) {
                    stored.owner.get_or_insert(function);
                }
            }
        }
    }

    pub(super) fn inspect_addresses(&mut self, left: u64, right: u64) {
        if address::object(left) != address::object(right)
            && let Some(text) = self.text_at(left).filter(|text| !text.is_empty())
            && self.text_at(right).is_some_and(|other| other == text)
        {
            self.note_clue(ClueKind::EqualTexts { text });
        }
    }

    pub(super) fn inspect_shared_arguments(&mut self, arguments: &[u64]) {
        for (second, &pointer) in arguments.iter().enumerate() {
            if let Some(first) = arguments[..second]
                .iter()
                .position(|&other| other == pointer)
                && let Some(object) = self.memory.object(pointer)
                && object.state == State::Writable
                && let Some(text) = self.text_at(pointer)
            {
                let (positions, buffer) = ([first, second], object.variable);
                self.note_clue(ClueKind::SameBuffer {
                    positions,
                    buffer,
                    text,
                });
            }
        }
    }

    /// A copy onto itself is as undefined, but harmless in practice.
    pub(super) fn inspect_overlap(&mut self, to: u64, from: u64, bytes: u64) {
        if address::object(to) == address::object(from)
            && (1..bytes).contains(&to.abs_diff(from))
            && self.span_of(self.last).is_some()
        {
            let origin = self.storage_at(to).map(|storage| match storage {
                Storage::Variable(id) => self.program.variables[id].span,
                Storage::Block { allocated, .. } => allocated[0].span,
            });
            self.note_clue(ClueKind::Overlap { origin });
        }
    }

    pub(super) fn inspect_same_operand(&mut self, op: BinaryOp, operands: [Operand; 2]) {
        if let [Some(first), Some(second)] = self.inspector.pointers.loads
            && op == BinaryOp::Xor
            && matches!(
                self.instructions_after(self.last).next(),
                Some(Instruction::Store { .. })
            )
            && first.pointer == second.pointer
            && (first.to != second.to && first.through != second.through)
            && [first, second]
                .iter()
                .all(|load| operands.contains(&Operand::Reg(load.to)))
        {
            self.note_clue(ClueKind::SameOperand);
        }
    }
}

impl History {
    fn remember(&mut self, place: u64, local: StoredLocal) {
        self.holders
            .entry(address::object(local.pointer))
            .or_default()
            .insert(place);
        self.stored_locals.insert(place, local);
    }

    fn forget(&mut self, place: u64) {
        self.stored_locals.remove(&place);
    }
}
