//! What `Skip` and `Relax` do when their component may be unhealthy.

use faultline_ir::{Place, PointId, Scalar};
use faultline_logic::{Bool, Word};

use crate::machine::{Frame, Machine, Step};
use crate::replica::Choice;
use crate::state::State;

/// How many of the frame's pointers, and how many heap objects, a pointer may turn into.
const MAX_OTHER_POINTERS: usize = 8;
const MODEST_BITS: u32 = 9;

impl<'a> Machine<'a> {
    #[inline]
    fn unhealthy_at(&self, point: PointId) -> Bool {
        self.task
            .relaxation
            .unhealthy(self.program.points[point].component)
    }

    /// Whether the `Skip` jumps this time.
    #[inline]
    pub(crate) fn skips(&mut self, state: &State, point: PointId) -> Bool {
        match self.unhealthy_at(point) {
            Bool::FALSE => Bool::FALSE,
            _ if self.task.relaxation.is_modest => Bool::FALSE,
            _ => match self.before_window(point) {
                Some(Some(_)) => Bool::TRUE,
                Some(None) => Bool::FALSE,
                None => self.offer(state, point, None),
            },
        }
    }

    #[inline]
    pub(crate) fn relax(
        &mut self,
        state: &mut State<'a>,
        frame: Frame,
        point: PointId,
        place: Place,
    ) -> Step {
        let Some(ty) = self.program.points[point].ty else {
            return Ok(());
        };
        match place {
            _ if self.unhealthy_at(point) == Bool::FALSE => {}
            Place::Reg(reg) => {
                let old = state.registers[reg.index()];
                state.registers[reg.index()] = self.relaxed(state, frame, point, ty, old)?;
            }
            Place::Memory(pointer) => {
                let pointer = self.operand(state, frame, pointer, Scalar::Pointer);
                let old = self.peek(state, pointer, ty.bytes())?.0;
                let new = self.relaxed(state, frame, point, ty, old)?;
                self.store_if_valid(state, pointer, new)?;
            }
        }
        Ok(())
    }

    fn relaxed(
        &mut self,
        state: &State,
        frame: Frame,
        point: PointId,
        ty: Scalar,
        old: Word,
    ) -> Step<Word> {
        if let Some(shared) = self
            .task
            .relaxation
            .constant(self.program.points[point].component)
        {
            let shared = self.resized(shared, old.width(), ty.is_signed());
            return Ok(self.terms.choose(self.unhealthy_at(point), shared, old));
        }
        if let Some(known) = self.before_window(point) {
            return Ok(known.map_or(old, |bits| Word::constant(old.width(), ty.wrap(bits))));
        }
        let other = match ty {
            Scalar::Bool => {
                let holds = self.terms.nonzero(old);
                let flipped = self.terms.from_bool(!holds, old.width());
                let taken = self.offer(state, point, Some(flipped));
                let holds = self.terms.xor(holds, taken);
                return Ok(self.terms.from_bool(holds, old.width()));
            }
            Scalar::Pointer => self.other_pointer(state, frame, point, old)?,
            _ if self.task.relaxation.is_modest && !ty.is_float() => {
                let small = self.terms.fresh_word(MODEST_BITS.min(ty.bits()));
                self.resized(small, ty.bits(), ty.is_signed())
            }
            _ => self.terms.fresh_word(ty.bits()),
        };
        let taken = self.offer(state, point, Some(other));
        Ok(self.terms.choose(taken, other, old))
    }

    /// Null, a neighbouring element, a pointer that the function has at hand, or a recent heap object
    /// of the right size. Pointers from nowhere would make every later access a choice among all
    /// objects, and explain nothing.
    fn other_pointer(
        &mut self,
        state: &State,
        frame: Frame,
        point: PointId,
        old: Word,
    ) -> Step<Word> {
        let stride = i64::from(self.program.points[point].stride);
        let mut others = Vec::new();
        if self.terms.cases(old).is_some() {
            others.extend([
                self.moved(state, old, stride)?,
                self.moved(state, old, -stride)?,
            ]);
        }
        for (&ty, &word) in frame
            .function
            .registers
            .values()
            .iter()
            .zip(&state.registers)
        {
            let is_set = ty == Scalar::Pointer && word.known() != Some(ty.uninitialized());
            if is_set && word != old && !others.contains(&word) && others.len() < MAX_OTHER_POINTERS
            {
                others.push(word);
            }
        }
        let allocated = state
            .memory
            .allocations_of(stride as u64)
            .filter(|&pointer| pointer != old);
        let allocated: Vec<Word> = allocated
            .filter(|pointer| !others.contains(pointer))
            .take(MAX_OTHER_POINTERS)
            .collect();
        others.extend(allocated);
        Ok(others
            .into_iter()
            .fold(Word::constant(64, 0), |rest, other| {
                let picked = self.terms.fresh_bool();
                self.terms.choose(picked, other, rest)
            }))
    }

    /// Records a chance to deviate, and returns whether it is taken.
    fn offer(&mut self, state: &State, point: PointId, value: Option<Word>) -> Bool {
        let wanted = self.terms.fresh_bool();
        let taken = self.terms.and(self.unhealthy_at(point), wanted);
        self.choices.push(Choice {
            point,
            reached: state.guard,
            wanted,
            taken,
            value,
        });
        taken
    }
}
