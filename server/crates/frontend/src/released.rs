//! The interface of version 0.1, derived from [`translate`].

use faultline_ir::source::{Files, Problem, Sources};
use faultline_ir::{Program, Span};

use crate::{Request, Translation, translate};

/// A [`Translation`] whose program has no facts.
#[derive(Clone, Debug, Default)]
pub struct Compilation {
    pub program: Option<Program>,
    pub sources: Sources,
    pub errors: Vec<Problem>,
    pub call_errors: Vec<(usize, String)>,
    pub warnings: Vec<(Span, &'static str, String)>,
    pub tokens: Vec<Span>,
    pub fingerprint: u128,
}

impl From<Translation> for Compilation {
    fn from(translation: Translation) -> Self {
        Self {
            program: translation.program.map(Program::from),
            sources: translation.sources,
            errors: translation.errors,
            call_errors: translation.call_errors,
            warnings: translation.warnings,
            tokens: translation.tokens,
            fingerprint: translation.fingerprint,
        }
    }
}

/// Compiles a program. Code that is nested up to the limits needs a stack of 256 MB.
pub fn compile(files: &dyn Files, request: &Request) -> Compilation {
    compile_until(files, request, &|| false)
}

/// As [`compile`], but gives up with an error once `stop` says so.
pub fn compile_until(files: &dyn Files, request: &Request, stop: &dyn Fn() -> bool) -> Compilation {
    translate(files, &request.clone().into(), stop).into()
}
