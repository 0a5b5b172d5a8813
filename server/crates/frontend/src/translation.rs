//! What the front end is asked for, and what it answers.

use std::ops::Deref;

use faultline_ir::source::{Problem, Sources};
use faultline_ir::{AnnotatedProgram, Span};

use crate::Request;

/// What to compile. [`Request`] is released and cannot grow, so further settings go here.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Build {
    pub request: Request,
    /// The code of a macro that defines whole functions stands where that macro is written, unless
    /// the name of its file holds one of these, in lower case.
    pub macros_shown_at_use: Vec<String>,
    /// Goes on after a faulty statement that declares nothing, and lists hundreds of errors.
    pub lists_all_errors: bool,
}

impl From<Request> for Build {
    fn from(request: Request) -> Self {
        Self {
            request,
            macros_shown_at_use: Vec::new(),
            lists_all_errors: false,
        }
    }
}

impl Deref for Build {
    type Target = Request;

    fn deref(&self) -> &Request {
        &self.request
    }
}

/// The result of [`crate::translate`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Translation {
    /// Absent when there are errors of either kind.
    pub program: Option<AnnotatedProgram>,
    /// The main file comes first.
    pub sources: Sources,
    pub errors: Vec<Problem>,
    /// Each with its index in [`Request::calls`].
    pub call_errors: Vec<(usize, String)>,
    /// A place, a code and a message.
    pub warnings: Vec<(Span, &'static str, String)>,
    /// Every token of the user's files, those of directives too, in order.
    pub tokens: Vec<Span>,
    /// Stays equal when only comments, layout or [`Request::calls`] change. Then `tokens`
    /// correspond one to one, and the user's functions are the same up to their spans.
    pub fingerprint: u128,
}
