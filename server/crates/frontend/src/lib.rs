//! C text to faultline's IR.
pub mod outline;

mod request;

use faultline_ir::source::{Files, Problem};

pub use request::{Call, Compilation, Request};

/// Compiles a program. Deeply nested code needs a stack of 256 MB.
pub fn compile(_files: &dyn Files, _request: &Request) -> Compilation {
    Compilation {
        errors: vec![Problem {
            span: None,
            message: "this build cannot compile C yet".into(),
        }],
        ..Compilation::default()
    }
}
