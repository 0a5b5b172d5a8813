//! The files, macros and calls that make up a program.

use std::path::PathBuf;

use faultline_ir::ComponentId;

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub main: PathBuf,
    /// Further translation units.
    pub sources: Vec<PathBuf>,
    /// Folders that `#include` searches.
    pub include: Vec<PathBuf>,
    /// `NAME` or `NAME=VALUE`, as after gcc's `-D`.
    pub define: Vec<String>,
    /// Functions that are never blamed.
    pub trust: Vec<String>,
    /// The project's folder, under which `#include` may read too.
    pub root: Option<PathBuf>,
    pub calls: Vec<Call>,
    /// Components whose sub-expressions become components too.
    pub refine: Vec<ComponentId>,
    /// Without markers there are no components either, which compiles and runs fastest.
    pub markers: bool,
    /// A program that would take more bytes than this to compile is refused.
    pub memory: usize,
}

impl Request {
    pub fn new(main: impl Into<PathBuf>) -> Self {
        Self {
            main: main.into(),
            sources: Vec::new(),
            include: Vec::new(),
            define: Vec::new(),
            trust: Vec::new(),
            root: None,
            calls: Vec::new(),
            refine: Vec::new(),
            markers: true,
            memory: usize::MAX,
        }
    }
}

/// A test of one call. It sees the main file's macros, types and statics.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub expression: String,
    /// A C expression that the result must equal.
    pub returns: Option<String>,
    /// How far a floating-point result may be off, absolutely or relatively.
    pub tolerance: Option<f64>,
}
