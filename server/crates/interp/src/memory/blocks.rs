//! Work on whole blocks: strings, copies, fills and the heap. Long work goes in chunks, between
//! which the run can be stopped.

use std::borrow::Cow;

use faultline_ir::address::{self, FIRST_HEAP, MAX_OBJECT_BYTES, UNINITIALIZED};

use super::object::Object;
use super::{Fault, Memory, OBJECT_BYTES, State, Touch, is_heap};

const CHUNK: usize = 1 << 16;

impl Memory<'_> {
    /// Appends the string at `pointer`, without its zero, or its first `limit` bytes.
    pub(crate) fn read_text(
        &mut self,
        pointer: u64,
        limit: usize,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        if limit == 0 {
            return Ok(());
        }
        let (object, start) = self.objects.checked(pointer, 1, false)?;
        let (first, mut at, mut blank) = (out.len(), start, [0; _]);
        while at - start < limit {
            if at == object.size as usize {
                return Err(Fault::Unterminated(pointer));
            }
            let piece = object.piece(at, &mut blank);
            let piece = &piece[..piece.len().min(CHUNK).min(limit - (at - start))];
            let end = piece.iter().position(|&byte| byte == 0);
            out.extend_from_slice(&piece[..end.unwrap_or(piece.len())]);
            if end.is_some() {
                self.prover
                    .depend_on(pointer + (out.len() - first) as u64, &[0]);
                break;
            }
            if !self.budget.allows(out.len()) {
                return Err(Fault::OutOfMemory);
            }
            at += piece.len();
            if at - start >= CHUNK {
                self.budget.poll()?;
            }
        }
        self.prover.depend_on(pointer, &out[first..]);
        self.note(Touch::Read(pointer, (out.len() - first) as u64 + 1));
        Ok(())
    }

    /// As `memmove`. Bytes that were never written stay so.
    pub(crate) fn copy(
        &mut self,
        to: u64,
        from: u64,
        bytes: u64,
        buffer: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let (source, _) = self.objects.checked(from, bytes, false)?;
        let may_have_marks = self.tracks_undefined && !source.is_pattern_always_undefined();
        self.objects.checked(to, bytes, true)?;
        let chunks = bytes.div_ceil(CHUNK as u64);
        for chunk in 0..chunks {
            if chunk > 0 {
                self.budget.poll()?;
            }
            let start = CHUNK as u64 * if to > from { chunks - 1 - chunk } else { chunk };
            buffer.resize(CHUNK.min((bytes - start) as usize), 0);
            self.read(from + start, buffer)?;
            self.prover.depend_on(from + start, buffer);
            let marks = (may_have_marks && buffer.contains(&UNINITIALIZED)).then(|| {
                let sources = (from + start..).take(buffer.len());
                Vec::from_iter(sources.map(|source| !self.is_undefined(source, 1)))
            });
            let is_defined = marks.map(|marks| move |index: usize| marks[index]);
            self.write_some(to + start, buffer, is_defined)?;
        }
        Ok(())
    }

    /// As `memset`; says how many bytes it had to touch.
    pub(crate) fn fill(
        &mut self,
        to: u64,
        byte: u8,
        bytes: u64,
        buffer: &mut Vec<u8>,
    ) -> Result<u64, Fault> {
        let (object, _) = self.objects.checked(to, bytes, true)?;
        if bytes == u64::from(object.size) {
            object.fill_all(byte, &mut self.budget)?;
            let touched = object.dense.len() as u64;
            self.note(Touch::Write(to, bytes));
            return Ok(touched);
        }
        buffer.clear();
        buffer.resize(CHUNK.min(bytes as usize), byte);
        for start in (0..bytes).step_by(CHUNK) {
            if start > 0 {
                self.budget.poll()?;
            }
            self.write(to + start, &buffer[..CHUNK.min((bytes - start) as usize)])?;
        }
        Ok(bytes)
    }

    pub(crate) fn allocate(&mut self, bytes: u64, is_zeroed: bool) -> Result<u64, Fault> {
        if bytes > MAX_OBJECT_BYTES {
            return Ok(0);
        }
        self.budget.take(OBJECT_BYTES)?;
        let mut object = Object::defined(bytes as u32, Cow::default(), State::Writable);
        if !is_zeroed {
            object.revive(bytes as u32);
        }
        let pointer = address::start_of(FIRST_HEAP + self.objects.heap.len() as u32);
        self.objects.heap.push(object);
        self.prover.depend_on_state(pointer);
        self.note(Touch::Renew(pointer));
        if is_zeroed {
            self.note(Touch::Write(pointer, bytes));
        }
        Ok(pointer)
    }

    /// Whether it points into what `malloc` once returned, rather than into `argv`.
    pub(crate) fn is_allocated(&self, pointer: u64) -> bool {
        is_heap(pointer) && (address::object(pointer) - FIRST_HEAP) as usize >= self.arguments
    }

    /// The live allocation that starts at `pointer`.
    fn block(&self, pointer: u64) -> Result<&Object<'_>, Fault> {
        let is_start = self.is_allocated(pointer) && address::offset(pointer) == 0;
        let object = self.object(pointer);
        let object = object.filter(|object| is_start && object.state != State::Dead);
        object.ok_or(Fault::NotAllocated(pointer))
    }

    pub(crate) fn allocated_bytes(&self, pointer: u64) -> Result<u64, Fault> {
        Ok(self.block(pointer)?.size.into())
    }

    pub(crate) fn free(&mut self, pointer: u64) -> Result<(), Fault> {
        self.block(pointer)?;
        let (object, _) = self.objects.checked(pointer, 0, true)?;
        std::mem::take(object).clear(&mut self.budget);
        self.note(Touch::Free(pointer));
        // The dead record stays, so that its number is never used again.
        self.budget.give(OBJECT_BYTES - size_of::<Object>());
        Ok(())
    }

    /// Copies to a new block and frees the old one; says how many bytes it had to touch.
    pub(crate) fn move_block(
        &mut self,
        to: u64,
        from: u64,
        bytes: u64,
        buffer: &mut Vec<u8>,
    ) -> Result<u64, Fault> {
        let (old, new) = (self.block(from)?, self.block(to)?);
        let grows = bytes == u64::from(old.size) && old.size <= new.size;
        // What lies past the old end then reads as never written, as it must.
        let hands_over = grows && old.may_be_undefined() && new.may_be_undefined();
        if hands_over {
            let size = new.size;
            let [to, from] = [to, from].map(|block| (address::object(block) - FIRST_HEAP) as usize);
            self.objects.heap.swap(to, from);
            self.objects.heap[to].size = size;
        } else {
            self.copy(to, from, bytes, buffer)?;
        }
        self.note(Touch::Read(from, bytes));
        self.note(Touch::Write(to, bytes));
        self.free(from)?;
        Ok(if hands_over { 0 } else { bytes })
    }
}
