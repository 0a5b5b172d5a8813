//! The hot loop. It does the usual case of each op, and takes a detour for all else.

use faultline_ir::Scalar::{F32, F64, I32, I64, U32, U64};
use faultline_ir::address;
use faultline_ir::ops::{self, BinaryOp};

use super::Machine;
use super::calls::{self, Frame};
use super::detours::{Detour, divides, has_pattern_byte, is_dubious, is_pattern, promoted};
use crate::code::{Field, Op, R, Three};

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn sprint<const CHECKED: bool, const PROVING: bool, const WATCHED: bool>(
        &mut self,
        stops: &[bool],
    ) -> Detour {
        use BinaryOp::{Add, Div, Mul, Rem, Shl, Shr, Sub};
        let (code, mut base) = (self.code, self.base);
        let program = code.ops.as_slice();
        let all_registers = self.registers.as_mut_slice();
        let mut registers = &mut all_registers[base..];
        let (callers, top) = (&mut self.callers, &mut self.top);
        let (memory, counts) = (&mut self.memory, &mut self.counts);
        let waives_bound = &mut self.waives_bound;
        let gap_room = &self.output.gap_room;
        let (mut next, mut fuel) = (self.next, self.fuel);
        let mut passes_stop = WATCHED && std::mem::take(&mut self.passes_stop);

        macro_rules! datum {
            ($register:expr) => {{
                if PROVING {
                    memory.prover.read_register(base + $register.0 as usize);
                }
                registers[$register.0 as usize]
            }};
        }
        macro_rules! decider {
            ($register:expr) => {{
                let value = registers[$register.0 as usize];
                if PROVING {
                    let index = base + $register.0 as usize;
                    memory.prover.depend_on_register(index, value);
                }
                value
            }};
        }
        macro_rules! set {
            ($register:expr, $value:expr) => {{
                let value = $value;
                if PROVING {
                    let index = base + $register.0 as usize;
                    memory.prover.write_register(index, value);
                }
                registers[$register.0 as usize] = value;
            }};
        }
        macro_rules! linear {
            ($bits:expr) => {
                if PROVING {
                    memory.prover.linear($bits);
                }
            };
        }
        macro_rules! compared {
            ($ty:expr, $left:expr, $right:expr) => {{
                let operand = |it: R| (base + it.0 as usize, registers[it.0 as usize]);
                let (left, right) = (operand($left), $right.map(operand));
                if PROVING {
                    memory.prover.compare($ty, left, right);
                }
                (left.1, right.map_or(0, |(_, value)| value))
            }};
        }
        macro_rules! tested {
            ($ty:expr, $left:expr, $right:expr) => {{
                let operands = compared!($ty, $left, $right);
                if PROVING {
                    memory.prover.branch();
                }
                operands
            }};
        }
        macro_rules! binary {
            ($op:expr, $ty:expr, $three:expr) => {{
                if PROVING {
                    let operand = |it: R| (base + it.0 as usize, registers[it.0 as usize]);
                    (memory.prover).binary($op, $ty, operand($three.left), operand($three.right));
                }
                let (left, right) = (
                    registers[$three.left.0 as usize],
                    registers[$three.right.0 as usize],
                );
                if PROVING && divides($op, $ty) {
                    decider!($three.right);
                    if $ty.extend(right) == -1 {
                        decider!($three.left);
                    }
                }
                match ops::binary($op, $ty, left, right) {
                    Some(result) if !(CHECKED && is_dubious($op, $ty, left, right)) => {
                        set!($three.to, result)
                    }
                    _ => break Detour::Binary($op, $ty, $three),
                }
            }};
        }
        macro_rules! offset {
            ($element:expr, $read:ident, $index:ty) => {{
                let index = $read!($element.index) as $index as i64;
                if CHECKED && index as u64 > $element.last as u64 && !std::mem::take(waives_bound) {
                    break Detour::Subscript(index);
                }
                index.wrapping_mul($element.scale.into())
            }};
        }
        macro_rules! index {
            ($to:expr, $element:expr, $index:ty) => {{
                let bytes = offset!($element, datum, $index);
                set!($to, address::moved(datum!($element.base), bytes as u64))
            }};
        }
        // A pointer, and how many bytes past it the access goes.
        macro_rules! at {
            ($field:expr) => {
                (decider!($field.base), i64::from($field.offset))
            };
            ($element:expr, $index:ty) => {{
                let bytes = offset!($element, decider, $index);
                (decider!($element.base), bytes)
            }};
        }
        macro_rules! load {
            (char, $to:expr, $at:expr) => {
                load!(1, $to, $at, true)
            };
            ($bytes:literal, $to:expr, $at:expr) => {
                load!($bytes, $to, $at, false)
            };
            ($bytes:literal, $to:expr, $at:expr, $is_char:literal) => {{
                let (to, (pointer, offset), bytes) = ($to, $at, $bytes);
                linear!(8 * $bytes);
                match memory.load_quickly::<$bytes>(pointer, offset) {
                    Some(value) if !(PROVING || CHECKED && is_pattern(value, bytes)) => {
                        set!(to, if $is_char { promoted(value) } else { value })
                    }
                    _ => {
                        break Detour::Load {
                            to,
                            pointer: address::moved(pointer, offset as u64),
                            bytes,
                            is_char: $is_char,
                        };
                    }
                }
            }};
        }
        macro_rules! store {
            ($bytes:literal, $value:expr, $at:expr) => {{
                let (value, (pointer, offset), bytes) = ($value, $at, $bytes);
                let bits = registers[value.0 as usize];
                linear!(8 * $bytes);
                if PROVING
                    || CHECKED && has_pattern_byte(bits, bytes)
                    || (memory.store_quickly::<$bytes>(pointer, offset, bits)).is_none()
                {
                    break Detour::Store {
                        value,
                        pointer: address::moved(pointer, offset as u64),
                        bytes,
                    };
                }
            }};
        }
        macro_rules! jump {
            ($edge:expr) => {{
                if CHECKED && let Some(taken) = counts.taken.get_mut(next - 1) {
                    *taken += 1;
                }
                // Keeps this a branch: after a conditional move, the next op would have to wait.
                std::hint::black_box(());
                fuel -= i64::from($edge.steps);
                next = $edge.target as usize;
            }};
        }
        macro_rules! jump_if {
            ($test:expr, $scalar:expr, $ty:ty, $operator:tt) => {{
                let (left, right) = tested!($scalar, $test.left, Some($test.right));
                if (left as $ty) $operator (right as $ty) {
                    jump!($test.edge)
                }
            }};
        }
        macro_rules! repeat {
            ($edge:expr) => {{
                jump!($edge);
                if PROVING {
                    memory.prover.clock(fuel);
                }
                if fuel < 0 {
                    break Detour::Pause;
                }
            }};
        }

        let detour = loop {
            if WATCHED && stops[next] && !std::mem::take(&mut passes_stop) {
                break Detour::Pause;
            }
            if PROVING {
                memory.prover.op(next, base);
            }
            let op = &program[next];
            next += 1;
            match *op {
                Op::Copy(to, from) => {
                    linear!(64);
                    set!(to, datum!(from))
                }
                Op::Binary(op, ty, three) => binary!(op, ty, three),
                Op::AddI32(three) => binary!(Add, I32, three),
                Op::SubI32(three) => binary!(Sub, I32, three),
                Op::MulI32(three) => binary!(Mul, I32, three),
                Op::DivI32(three) => binary!(Div, I32, three),
                Op::RemI32(three) => binary!(Rem, I32, three),
                Op::ShlI32(three) => binary!(Shl, I32, three),
                Op::ShrI32(three) => binary!(Shr, I32, three),
                Op::AddI64(three) => binary!(Add, I64, three),
                Op::SubI64(three) => binary!(Sub, I64, three),
                Op::MulI64(three) => binary!(Mul, I64, three),
                Op::DivI64(three) => binary!(Div, I64, three),
                Op::RemI64(three) => binary!(Rem, I64, three),
                Op::ShlI64(three) => binary!(Shl, I64, three),
                Op::ShrI64(three) => binary!(Shr, I64, three),
                Op::AddU32(three) => binary!(Add, U32, three),
                Op::SubU32(three) => binary!(Sub, U32, three),
                Op::MulU32(three) => binary!(Mul, U32, three),
                Op::DivU32(three) => binary!(Div, U32, three),
                Op::RemU32(three) => binary!(Rem, U32, three),
                Op::ShlU32(three) => binary!(Shl, U32, three),
                Op::ShrU32(three) => binary!(Shr, U32, three),
                Op::AddU64(three) => binary!(Add, U64, three),
                Op::SubU64(three) => binary!(Sub, U64, three),
                Op::MulU64(three) => binary!(Mul, U64, three),
                Op::DivU64(three) => binary!(Div, U64, three),
                Op::RemU64(three) => binary!(Rem, U64, three),
                Op::ShlU64(three) => binary!(Shl, U64, three),
                Op::ShrU64(three) => binary!(Shr, U64, three),
                Op::AddF32(three) => binary!(Add, F32, three),
                Op::SubF32(three) => binary!(Sub, F32, three),
                Op::MulF32(three) => binary!(Mul, F32, three),
                Op::AddF64(three) => binary!(Add, F64, three),
                Op::SubF64(three) => binary!(Sub, F64, three),
                Op::MulF64(three) => binary!(Mul, F64, three),
                Op::DivF64(three) => binary!(Div, F64, three),
                Op::And(Three { to, left, right }) => set!(to, datum!(left) & datum!(right)),
                Op::Or(Three { to, left, right }) => set!(to, datum!(left) | datum!(right)),
                Op::Xor(Three { to, left, right }) => set!(to, datum!(left) ^ datum!(right)),
                Op::Compare(op, ty, Three { to, left, right }) => {
                    let (left, right) = compared!(ty, left, Some(right));
                    set!(to, ops::compare(op, ty, left, right).into())
                }
                Op::Equal(Three { to, left, right }) => {
                    let (left, right) = compared!(U64, left, Some(right));
                    set!(to, (left == right).into())
                }
                Op::Unequal(Three { to, left, right }) => {
                    let (left, right) = compared!(U64, left, Some(right));
                    set!(to, (left != right).into())
                }
                Op::Convert(from, ty, to, value) => set!(to, ops::convert(from, ty, datum!(value))),
                Op::Recast(extended, cleared, to, value) => {
                    linear!(64 - u32::from(extended.max(cleared)));
                    let wide = (datum!(value) << extended) as i64 >> extended;
                    set!(to, wide as u64 & u64::MAX >> cleared)
                }
                Op::Offset(to, Field { base, offset }) => {
                    set!(to, address::moved(datum!(base), offset as u64))
                }
                Op::Index32(to, element) => index!(to, element, i32),
                Op::Index64(to, element) => index!(to, element, i64),

                Op::Load8(to, it) => load!(1, to, at!(it)),
                Op::LoadChar(to, it) => load!(char, to, at!(it)),
                Op::Load16(to, it) => load!(2, to, at!(it)),
                Op::Load32(to, it) => load!(4, to, at!(it)),
                Op::Load64(to, it) => load!(8, to, at!(it)),
                Op::Store8(value, it) => store!(1, value, at!(it)),
                Op::Store16(value, it) => store!(2, value, at!(it)),
                Op::Store32(value, it) => store!(4, value, at!(it)),
                Op::Store64(value, it) => store!(8, value, at!(it)),
                Op::LoadElement8(to, it) => load!(1, to, at!(it, i32)),
                Op::LoadElementChar(to, it) => load!(char, to, at!(it, i32)),
                Op::LoadElement32(to, it) => load!(4, to, at!(it, i32)),
                Op::LoadElement64(to, it) => load!(8, to, at!(it, i32)),
                Op::StoreElement8(value, it) => store!(1, value, at!(it, i32)),
                Op::StoreElement32(value, it) => store!(4, value, at!(it, i32)),
                Op::StoreElement64(value, it) => store!(8, value, at!(it, i32)),
                Op::LoadFar8(to, it) => load!(1, to, at!(it, i64)),
                Op::LoadFarChar(to, it) => load!(char, to, at!(it, i64)),
                Op::LoadFar32(to, it) => load!(4, to, at!(it, i64)),
                Op::LoadFar64(to, it) => load!(8, to, at!(it, i64)),
                Op::StoreFar8(value, it) => store!(1, value, at!(it, i64)),
                Op::StoreFar32(value, it) => store!(4, value, at!(it, i64)),
                Op::StoreFar64(value, it) => store!(8, value, at!(it, i64)),

                Op::Jump(edge) => jump!(edge),
                Op::JumpIf(condition, edge) => {
                    if tested!(U64, condition, None).0 != 0 {
                        jump!(edge)
                    }
                }
                Op::JumpUnless(condition, edge) => {
                    if tested!(U64, condition, None).0 == 0 {
                        jump!(edge)
                    }
                }
                Op::JumpOn(op, ty, when, test) => {
                    let (left, right) = tested!(ty, test.left, Some(test.right));
                    if ops::compare(op, ty, left, right) == when {
                        jump!(test.edge)
                    }
                }
                Op::JumpEq(test) => jump_if!(test, I64, i64, ==),
                Op::JumpNe(test) => jump_if!(test, I64, i64, !=),
                Op::JumpLtI32(test) => jump_if!(test, I32, i32, <),
                Op::JumpLeI32(test) => jump_if!(test, I32, i32, <=),
                Op::JumpLtI64(test) => jump_if!(test, I64, i64, <),
                Op::JumpLeI64(test) => jump_if!(test, I64, i64, <=),
                Op::JumpLtU64(test) => jump_if!(test, U64, u64, <),
                Op::JumpLeU64(test) => jump_if!(test, U64, u64, <=),
                Op::Switch(value, cases) => {
                    next += code.cases[cases as usize].jump_for(decider!(value));
                    if !WATCHED
                        && !PROVING
                        && let Op::Jump(edge) = program[next]
                    {
                        next += 1;
                        jump!(edge)
                    }
                }
                Op::Repeat(_, edge) => repeat!(edge),
                Op::CountedRepeat(id, edge, counter) => {
                    let repeats = &mut registers[counter.0 as usize];
                    *repeats += 1;
                    if CHECKED && let Some(longest) = counts.longest.get_mut(id.index()) {
                        *longest = (*longest).max(*repeats);
                    }
                    repeat!(edge)
                }
                Op::QuickCall(index) if !PROVING && !WATCHED => {
                    let call = &code.quick_calls[index as usize];
                    if callers.len() >= calls::MAX_DEPTH
                        || !calls::open_frame(registers, *top - base, call, code)
                    {
                        break Detour::Op;
                    }
                    callers.push(Frame::new(
                        next - 1,
                        base,
                        call.invocation,
                        memory.stack_top(),
                    ));
                    if CHECKED {
                        counts.enter(call.function, callers.len());
                    }
                    (base, *top) = (*top, *top + call.size as usize);
                    (registers, next) = (&mut all_registers[base..], call.entry as usize);
                    fuel -= i64::from(call.steps);
                    if fuel < 0 {
                        break Detour::Pause;
                    }
                }
                Op::Return(value, weight) if !PROVING && !WATCHED => {
                    let has_no_slots = |it: &&Frame| it.stack_top as usize == memory.stack_top();
                    let Some(&frame) = callers.last().filter(has_no_slots) else {
                        break Detour::Op;
                    };
                    let invocation = &code.invocations[frame.invocation as usize];
                    match (invocation.result, value) {
                        (Some((to, ty)), Some(value)) => {
                            let value = ty.wrap(registers[value.0 as usize]);
                            all_registers[(frame.base + to.0) as usize] = value;
                        }
                        (Some(_), None) => break Detour::Op,
                        (None, _) => {}
                    }
                    callers.pop();
                    (base, *top) = (frame.base as usize, base);
                    (registers, next) = (&mut all_registers[base..], frame.call as usize + 1);
                    fuel += i64::from(invocation.weight) - i64::from(weight);
                    if fuel < 0 {
                        break Detour::Pause;
                    }
                }
                Op::Check(flag, _) if registers[flag.0 as usize] == 0 => {}
                Op::Gap(site) if gap_room[site] == 0 => {}
                Op::Check(..)
                | Op::CheckFilled(_)
                | Op::Gap(_)
                | Op::Call(..)
                | Op::QuickCall(..)
                | Op::Return(..)
                | Op::Inspect(_)
                | Op::NoteOperand(..)
                | Op::Marker(_)
                | Op::Hook(..)
                | Op::Instruction(_) => {
                    break Detour::Op;
                }
            }
        };
        (self.next, self.last) = (next, next.wrapping_sub(1));
        (self.base, self.fuel) = (base, fuel);
        detour
    }
}
