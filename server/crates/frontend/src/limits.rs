//! How much a program may ask of the front end. Each limit is far above real use.

pub(crate) const FILE_BYTES: usize = 8 << 20;
/// Tokens of one file, of the whole program after expansion, and of the macro calls under way.
pub(crate) const TOKENS: usize = 1_000_000;
/// Tokens read and produced on the way. Macro libraries handle hundreds for each one that is left.
pub(crate) const TOKENS_HANDLED: usize = 200_000_000;
/// Bytes of all tokens after expansion, which a long string in a macro can multiply.
pub(crate) const EXPANDED_BYTES: usize = 32 << 20;
/// What compiling takes at most for each token after expansion, and for each byte of one.
pub(crate) const MEMORY_PER_TOKEN: usize = 768;
pub(crate) const MEMORY_PER_BYTE: usize = 8;
pub(crate) const MACRO_PARAMETERS: usize = 1_000;
/// Bytes of text made by `#` and `##`.
pub(crate) const MADE_TEXT_BYTES: usize = 8 << 20;
pub(crate) const INCLUDE_DEPTH: usize = 200;
/// Brackets within brackets, and macro calls within macro arguments.
pub(crate) const BRACKET_DEPTH: usize = 1_000;
/// Constructs within constructs; each operator of a chain and each `else if` counts.
pub(crate) const SYNTAX_DEPTH: usize = 5_000;
/// Pointers, arrays and parameters in one type.
pub(crate) const TYPE_PARTS: u32 = 2_000;
/// Elements that initializers spell out, ranges included.
pub(crate) const INITIALIZED_ELEMENTS: usize = 1_000_000;
/// Bytes of static objects up to the last one that an initializer sets.
pub(crate) const INITIALIZED_BYTES: u64 = 64 << 20;
/// Errors that are reported for one program.
pub(crate) const ERRORS: usize = 5;
/// For a build that lists all errors.
pub(crate) const ALL_ERRORS: usize = 500;
