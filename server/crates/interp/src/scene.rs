//! What a profiled run knows about how it ended: its calls, the memory involved, what it leaked,
//! and where its steps went.

use faultline_ir::{FunctionId, Span, VariableId};

use crate::Execution;

/// A function of the user's that is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StackFrame {
    pub function: FunctionId,
    /// Where it is: for all frames but the innermost, at a call.
    pub span: Span,
    /// How many frames in a row are at this same place; more than 1 in a recursion.
    pub count: u32,
}

/// The memory that a crash is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    Variable(VariableId),
    /// A block of the heap, with the innermost few frames of two calls.
    Block {
        allocated: Vec<StackFrame>,
        /// Empty if it was not freed.
        freed: Vec<StackFrame>,
    },
}

/// The blocks from one place that nothing pointed to any more when the program exited.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leak {
    /// The innermost few frames when the first of them was allocated. Never empty.
    pub allocated: Vec<StackFrame>,
    pub blocks: u64,
    pub bytes: u64,
}

/// The loop or the recursion in which a long run took the most steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hotspot {
    pub function: FunctionId,
    /// The loop's condition, or the recursive call.
    pub span: Span,
    pub is_recursion: bool,
    /// Of all steps, with those of the functions that it calls.
    pub percent: u8,
    /// The library's function that took most of those steps, if one did.
    pub library: Option<FunctionId>,
}

impl Execution {
    /// Replaces the spans of a profiled run, for a program whose text has only moved.
    pub fn move_spans(&mut self, moved: impl Fn(Span) -> Span) {
        let mut stacks = vec![&mut self.stack];
        if let Some(Storage::Block { allocated, freed }) = &mut self.storage {
            stacks.extend([allocated, freed]);
        }
        stacks.extend(self.leaks.iter_mut().map(|leak| &mut leak.allocated));
        let frames = stacks.into_iter().flatten().map(|frame| &mut frame.span);
        let warnings = self.warnings.iter_mut().flat_map(|warning| {
            let related = warning.related.iter_mut().map(|(span, _)| span);
            related.chain([&mut warning.span])
        });
        let later_cases = self.sequel.iter_mut().flat_map(|it| &mut it.cases.runs);
        (frames.chain(warnings))
            .chain(later_cases.filter_map(|it| it.cut_short.as_mut()?.1.as_mut()))
            .chain(&mut self.stopped_at)
            .chain(self.hotspot.iter_mut().map(|hotspot| &mut hotspot.span))
            .for_each(|span| *span = moved(*span));
    }
}
