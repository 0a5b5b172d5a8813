//! The hot loop. It does the usual case of each op, and takes a detour for all else.

use faultline_ir::Scalar::{self, F64, I32, I64, U32, U64};
use faultline_ir::address::{self, UNINITIALIZED};
use faultline_ir::ops::{self, BinaryOp};

use super::{Machine, Stop};
use crate::code::{Op, R, Three};

const ONES: u64 = u64::MAX / 0xFF;
const PATTERN: u64 = ONES * UNINITIALIZED as u64;

enum Detour {
    /// The fuel ran out at a `Repeat`, or a watched run is at a stop.
    Pause,
    /// The hot loop does not do this op.
    Op,
    /// It crashes or deserves a warning.
    Binary(BinaryOp, Scalar, Three),
    /// This index lies outside its member or row.
    Subscript(i64),
    Load {
        to: R,
        pointer: u64,
        bytes: usize,
    },
    Store {
        value: R,
        pointer: u64,
        bytes: usize,
    },
}

#[inline(always)]
fn is_pattern(value: u64, bytes: usize) -> bool {
    value == PATTERN >> (64 - 8 * bytes)
}

#[inline(always)]
fn has_pattern_byte(value: u64) -> bool {
    let differences = value ^ PATTERN;
    differences.wrapping_sub(ONES) & !differences & ONES << 7 != 0
}

/// Whether C leaves the result undefined, although the processor has one.
#[inline(always)]
fn is_dubious(op: BinaryOp, ty: Scalar, left: u64, right: u64) -> bool {
    match (op, ty) {
        (BinaryOp::Add, I32) => (left as i32).checked_add(right as i32).is_none(),
        (BinaryOp::Sub, I32) => (left as i32).checked_sub(right as i32).is_none(),
        (BinaryOp::Mul, I32) => (left as i32).checked_mul(right as i32).is_none(),
        (BinaryOp::Add, I64) => (left as i64).checked_add(right as i64).is_none(),
        (BinaryOp::Sub, I64) => (left as i64).checked_sub(right as i64).is_none(),
        (BinaryOp::Mul, I64) => (left as i64).checked_mul(right as i64).is_none(),
        (BinaryOp::Shl | BinaryOp::Shr, _) => right >= ty.bits().into(),
        _ => false,
    }
}

/// Whether some left operand makes the operator crash.
#[inline(always)]
fn divides(op: BinaryOp, ty: Scalar) -> bool {
    matches!(op, BinaryOp::Div | BinaryOp::Rem) && !ty.is_float()
}

impl Machine<'_> {
    /// Runs until the fuel is used up. `CHECKED` counts jumps and looks for reasons to warn.
    /// `WATCHED` also pauses before each op that is among the `stops`.
    pub(super) fn execute<const CHECKED: bool, const PROVING: bool, const WATCHED: bool>(
        &mut self,
        stops: &[bool],
    ) -> Result<(), Stop> {
        loop {
            let detour = self.sprint::<CHECKED, PROVING, WATCHED>(stops);
            match detour {
                Detour::Pause => break,
                Detour::Binary(op, ty, operands) => self.binary(op, ty, operands)?,
                Detour::Subscript(index) => self.warn_of_subscript(index),
                Detour::Load { to, pointer, bytes } => self.load(to, pointer, bytes)?,
                Detour::Store {
                    value,
                    pointer,
                    bytes,
                } => {
                    let value = self.datum(value);
                    self.memory.store(pointer, bytes, value)?;
                }
                Detour::Op => match self.code.ops[self.last] {
                    Op::Call(function, invocation) => {
                        self.call::<PROVING>(function, invocation, 0)?;
                        if self.fuel < 0 {
                            break;
                        }
                    }
                    Op::Return(value, weight) => {
                        self.leave::<PROVING>(value, weight)?;
                        if self.fuel < 0 {
                            break;
                        }
                    }
                    Op::Check(flag, variable) => {
                        self.registers[self.base + flag.0 as usize] = 0;
                        self.warn_of_variable(variable);
                    }
                    Op::CheckFilled(index) => self.check_filled(index),
                    Op::Inspect(invocation) => self.inspect(invocation),
                    Op::NoteOperand(register, ty) => self.note_operand(register, ty),
                    Op::Marker(marker) => self.arrive(marker)?,
                    Op::Gap(site) => self.record_gap(site),
                    Op::Hook(hook, invocation) => self.hook(hook, invocation)?,
                    Op::Instruction(invocation) => {
                        self.perform(invocation)?;
                        if self.fuel < 0 {
                            break;
                        }
                    }
                    op => unreachable!("the hot loop does {op:?}"),
                },
            }
        }
        // A paused run counts as being at its next op.
        self.last = self.next;
        Ok(())
    }

    #[cold]
    fn binary(&mut self, op: BinaryOp, ty: Scalar, operands: Three) -> Result<(), Stop> {
        let [left, right] = [operands.left, operands.right]
            .map(|operand| self.registers[self.base + operand.0 as usize]);
        let Some(result) = ops::binary(op, ty, left, right) else {
            return Err(self.bad_division(op, ty, left, right).into());
        };
        self.warn_of_arithmetic(op, ty, [left, right, result]);
        self.set(operands.to, result);
        Ok(())
    }

    fn load(&mut self, to: R, pointer: u64, bytes: usize) -> Result<(), Stop> {
        let value = self.memory.load(pointer, bytes)?;
        if is_pattern(value, bytes) && self.memory.is_undefined(pointer, bytes) {
            self.warn_of_load(pointer);
        }
        self.set(to, value);
        Ok(())
    }

    #[inline(always)]
    fn sprint<const CHECKED: bool, const PROVING: bool, const WATCHED: bool>(
        &mut self,
        stops: &[bool],
    ) -> Detour {
        use BinaryOp::{Add, Div, Mul, Rem, Shl, Shr, Sub};
        let (code, base) = (self.code, self.base);
        let program = code.ops.as_slice();
        let registers = &mut self.registers[base..self.top];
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
                    let index = base + $three.right.0 as usize;
                    memory.prover.right_operand($op, $ty, index);
                }
                let (left, right) = (datum!($three.left), registers[$three.right.0 as usize]);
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
        macro_rules! check_bound {
            ($element:expr, $index:expr) => {
                if CHECKED && $index as u64 > $element.last as u64 && !std::mem::take(waives_bound)
                {
                    break Detour::Subscript($index);
                }
            };
        }
        macro_rules! element {
            ($element:expr) => {{
                let index = i64::from(decider!($element.index) as i32);
                check_bound!($element, index);
                let bytes = index * i64::from($element.scale);
                address::moved(decider!($element.base), bytes as u64)
            }};
        }
        macro_rules! index {
            ($to:expr, $element:expr, $index:ty) => {{
                let index = datum!($element.index) as $index as i64;
                check_bound!($element, index);
                let bytes = index.wrapping_mul($element.scale.into());
                set!($to, address::moved(datum!($element.base), bytes as u64))
            }};
        }
        macro_rules! load {
            ($bytes:literal, $to:expr, $pointer:expr) => {{
                let (to, pointer, bytes) = ($to, $pointer, $bytes);
                linear!(8 * $bytes);
                match memory.load_quickly::<$bytes>(pointer) {
                    Some(value) if !(PROVING || CHECKED && is_pattern(value, bytes)) => {
                        set!(to, value)
                    }
                    _ => break Detour::Load { to, pointer, bytes },
                }
            }};
        }
        macro_rules! store {
            ($bytes:literal, $value:expr, $pointer:expr) => {{
                let (value, pointer, bytes) = ($value, $pointer, $bytes);
                let bits = registers[value.0 as usize];
                linear!(8 * $bytes);
                if PROVING
                    || CHECKED && has_pattern_byte(bits)
                    || memory.store_quickly::<$bytes>(pointer, bits).is_none()
                {
                    break Detour::Store {
                        value,
                        pointer,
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
                Op::AddU64(three) => binary!(Add, U64, three),
                Op::SubU64(three) => binary!(Sub, U64, three),
                Op::MulU64(three) => binary!(Mul, U64, three),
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
                Op::Convert(from, ty, to, value) => set!(to, ops::convert(from, ty, datum!(value))),
                Op::Recast(extended, cleared, to, value) => {
                    linear!(64 - u32::from(extended.max(cleared)));
                    let wide = (datum!(value) << extended) as i64 >> extended;
                    set!(to, wide as u64 & u64::MAX >> cleared)
                }
                Op::Index32(to, element) => index!(to, element, i32),
                Op::Index64(to, element) => index!(to, element, i64),

                Op::Load8(to, address) => load!(1, to, decider!(address)),
                Op::Load16(to, address) => load!(2, to, decider!(address)),
                Op::Load32(to, address) => load!(4, to, decider!(address)),
                Op::Load64(to, address) => load!(8, to, decider!(address)),
                Op::Store8(value, address) => store!(1, value, decider!(address)),
                Op::Store16(value, address) => store!(2, value, decider!(address)),
                Op::Store32(value, address) => store!(4, value, decider!(address)),
                Op::Store64(value, address) => store!(8, value, decider!(address)),
                Op::LoadElement8(to, element) => load!(1, to, element!(element)),
                Op::LoadElement32(to, element) => load!(4, to, element!(element)),
                Op::LoadElement64(to, element) => load!(8, to, element!(element)),
                Op::StoreElement8(value, element) => store!(1, value, element!(element)),
                Op::StoreElement32(value, element) => store!(4, value, element!(element)),
                Op::StoreElement64(value, element) => store!(8, value, element!(element)),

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
                    let cases = &code.cases[cases as usize];
                    next += cases.binary_search(&decider!(value)).unwrap_or(cases.len());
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
                Op::Check(flag, _) if registers[flag.0 as usize] == 0 => {}
                Op::Gap(site) if gap_room[site] == 0 => {}
                Op::Check(..)
                | Op::CheckFilled(_)
                | Op::Gap(_)
                | Op::Call(..)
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
        (self.next, self.last, self.fuel) = (next, next.wrapping_sub(1), fuel);
        detour
    }
}
