//! Clues in how the input is read.

use faultline_ir::{Callee, ComponentKind, Instruction, Span, format};

use crate::ClueKind;
use crate::machine::Machine;

const SHOWN_BYTES: usize = 20;

#[derive(Clone, Default)]
pub(super) struct History {
    /// The latest read, if it was a `scanf` that stopped at the end of a line; with its stream.
    newline_left_by: Option<(u64, Span)>,
    /// The `feof` that was false, if nothing has been read since; with its stream.
    end_test: Option<(u64, Span)>,
    /// The latest `scanf` that stopped at a mismatch, and how many bytes of input were left.
    mismatch: Option<(Span, usize)>,
    line_read: Option<Span>,
}

fn starts_with_newline(input: &[u8]) -> bool {
    input.starts_with(b"\n") || input.starts_with(b"\r\n")
}

impl<'a> Machine<'a> {
    pub(super) fn inspect_scan(
        &mut self,
        stream: u64,
        format: u64,
        targets: usize,
        first_target: u64,
    ) {
        let handle = self.streams.handle(stream, &mut self.memory.prover);
        let (Some(handle), Some(format), Some(span)) = (handle, self.text_at(format), self.span())
        else {
            return;
        };
        let Some(input) = self.streams.input_for(handle, &format) else {
            return;
        };
        let scanned = format::scan(&format, &input);
        let rest = &input[scanned.consumed.min(input.len())..];
        let (is_at_newline, stops_at_newline) =
            (starts_with_newline(&input), starts_with_newline(rest));
        let word = rest.iter().take_while(|byte| !byte.is_ascii_whitespace());
        let (next, left) = (Vec::from_iter(word.take(SHOWN_BYTES).copied()), rest.len());

        let wants_text = format.starts_with(b"%c") || format.starts_with(b"%[");
        let takes_newline = is_at_newline && wants_text && !self.is_never_used(first_target);
        self.note_read(stream, takes_newline, scanned.result < 0);
        if stops_at_newline && scanned.consumed > 0 && !format.ends_with(b"c") {
            self.inspector.input.newline_left_by = Some((stream, span));
        }
        if scanned.stores.len() < targets && !scanned.reached_end && !next.is_empty() {
            let is_stuck =
                self.inspector.input.mismatch.replace((span, left)) == Some((span, left));
            if is_stuck {
                let is_weaker = |kind: &ClueKind| {
                    matches!(
                        kind,
                        ClueKind::InputMismatch {
                            is_stuck: false,
                            ..
                        }
                    )
                };
                (self.inspector.clues).retain(|clue| clue.span != span || !is_weaker(&clue.kind));
            }
            if is_stuck || !self.result_is_tested() {
                self.note_clue(ClueKind::InputMismatch { next, is_stuck });
            }
        }
    }

    pub(super) fn inspect_read_byte(&mut self, stream: u64) {
        let handle = self.streams.handle(stream, &mut self.memory.prover);
        let Some(input) = handle.and_then(|handle| self.streams.input_for(handle, b"%c")) else {
            return;
        };
        let (is_at_newline, fails) = (starts_with_newline(&input), input.is_empty());
        let is_after_scan = self.inspector.input.newline_left_by.is_some();
        let takes_newline = is_at_newline && is_after_scan && !self.only_skips_input();
        self.note_read(stream, takes_newline, fails);
    }

    fn note_read(&mut self, stream: u64, takes_newline: bool, fails: bool) {
        let History {
            newline_left_by,
            end_test,
            ..
        } = &mut self.inspector.input;
        let [left_by, end_test] = [newline_left_by, end_test]
            .map(|event| Some(event.take_if(|(on, _)| *on == stream)?.1));
        if let Some(left_by) = left_by.filter(|_| takes_newline) {
            self.note_clue(ClueKind::LeftoverNewline { left_by });
        }
        if fails
            && end_test.is_some()
            && !self.result_is_tested()
            && let Some(read) = self.span()
        {
            self.note_clue_at(end_test, ClueKind::ReadPastEnd { read });
        }
    }

    pub(super) fn note_end_test(&mut self, stream: u64) {
        let handle = self.streams.handle(stream, &mut self.memory.prover);
        let is_open = handle.is_some_and(|handle| !self.streams.is_at_end(handle));
        let span = self
            .span()
            .filter(|&span| is_open && self.is_in_loop_condition(span));
        self.inspector.input.end_test = span.map(|span| (stream, span));
    }

    pub(super) fn note_line_read(&mut self) {
        self.inspector.input.line_read = self.span();
    }

    pub(super) fn inspect_compared_lines(&mut self, left: u64, right: u64) {
        let Some((read, compared)) = self.inspector.input.line_read.zip(self.span()) else {
            return;
        };
        let (Some(left), Some(right)) = (self.text_at(left), self.text_at(right)) else {
            return;
        };
        for (line, text) in [(&left, &right), (&right, &left)] {
            if line
                .strip_prefix(&text[..])
                .is_some_and(|end| end == b"\n" || end == b"\r\n")
            {
                let text = text.clone();
                self.note_clue_at(Some(read), ClueKind::KeptNewline { compared, text });
            }
        }
    }

    /// The op of the user's call that is reading, with its instruction.
    fn reading_call(&self) -> Option<(usize, &'a Instruction)> {
        let (op, _) = self.frames().find(|&(op, _)| self.span_of(op).is_some())?;
        let origin = self.code.origins[op];
        Some((
            op,
            &self.program.functions[origin.function].code[origin.label],
        ))
    }

    /// Whether the reading call has a result, and a decision follows soon.
    fn result_is_tested(&self) -> bool {
        self.reading_call().is_none_or(|(op, call)| {
            let decides = |it: &Instruction| {
                matches!(
                    it,
                    Instruction::Compare { .. }
                        | Instruction::Branch { .. }
                        | Instruction::Return(Some(_))
                )
            };
            call.result().is_some() && self.instructions_after(op).any(decides)
        })
    }

    /// Whether the reading call is a `getchar` that is there to drop what it reads.
    fn only_skips_input(&self) -> bool {
        let reads_line = |call: &Instruction| {
            matches!(*call, Instruction::Call { callee: Callee::Direct(callee), .. }
                if matches!(&*self.program.functions[callee].name, "fgets" | "gets" | "getline"))
        };
        self.reading_call().is_none_or(|(op, call)| {
            let is_in_condition = self
                .span_of(op)
                .is_some_and(|span| self.is_in_loop_condition(span));
            is_in_condition || !reads_line(call) && call.result().is_none()
        })
    }

    fn is_in_loop_condition(&self, span: Span) -> bool {
        let mut loops = self.program.loops.values().iter();
        loops.any(|it| it.span.is_some_and(|condition| condition.contains(span)))
    }

    /// Whether `pointer` is the address of a scalar that is there only to take unwanted input.
    fn is_never_used(&self, pointer: u64) -> bool {
        let variable = self
            .memory
            .object(pointer)
            .and_then(|object| object.variable);
        variable
            .filter(|&id| self.program.variables[id].ty.is_some())
            .is_some_and(|id| {
                let mut components = self.program.components.values().iter();
                components.all(|it| {
                    matches!(it.kind, ComponentKind::Declaration | ComponentKind::Input)
                        || it.kind.is_missing()
                        || !it.mentions.contains(&id)
                })
            })
    }
}
