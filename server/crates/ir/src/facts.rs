//! What the front end knows about a program beyond its instructions.
//!
//! [`Program`] is released and cannot grow, so every further fact goes into [`Facts`].

use std::ops::Deref;

use crate::{FunctionId, GlobalId, InnerArrays, Program, Span, Table};

/// A program with its facts. It can be used wherever a `&Program` is wanted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AnnotatedProgram {
    program: Program,
    pub facts: Facts,
}

impl AnnotatedProgram {
    pub fn new(program: Program, facts: Facts) -> Self {
        Self { program, facts }
    }

    /// Changes the program. Whoever adds a function must add its facts too.
    pub fn edit(&mut self, change: impl FnOnce(&mut Program, &mut Facts)) {
        change(&mut self.program, &mut self.facts);
    }
}

impl Deref for AnnotatedProgram {
    type Target = Program;

    fn deref(&self) -> &Program {
        &self.program
    }
}

impl From<AnnotatedProgram> for Program {
    fn from(annotated: AnnotatedProgram) -> Self {
        annotated.program
    }
}

/// Side tables, indexed by the ids of the program that they describe.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Facts {
    pub functions: Table<FunctionId, FunctionFacts>,
    pub inner_arrays: InnerArrays,
    /// Each number in the initializer of a static object of the user's: the object, the offset in
    /// it, and where the number is written.
    pub initial_numbers: Vec<(GlobalId, u32, Span)>,
}

impl Facts {
    /// The innermost function whose definition holds `span`.
    pub fn function_at(&self, span: Span) -> Option<FunctionId> {
        let holders = self.functions.iter().filter_map(|(id, function)| {
            let definition = function.definition.filter(|it| it.contains(span))?;
            Some((definition.range().len(), id))
        });
        holders.min().map(|(_, id)| id)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FunctionFacts {
    pub origin: Origin,
    /// From its first specifier to its closing brace. Absent in built-in code. Functions that one
    /// use of a macro defines may share a span.
    pub definition: Option<Span>,
    /// The name in its definition.
    pub name: Option<Span>,
}

/// Who wrote a function, and so whether it can be blamed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// The user's, and open to blame.
    User,
    /// The user's, but never blamed: test code, or named by `trust`.
    Trusted,
    /// Part of the built-in library.
    #[default]
    BuiltIn,
    /// Made by the front end as the start of a run: [`Program::main`] or one of [`Program::calls`].
    Entry,
}
