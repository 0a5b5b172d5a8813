//! An expected output together with its way of comparing.
//!
//! [`Expected`] gives the verdict on a whole output, and is also an automaton over bytes, so that
//! the encoder can follow an output piece by piece. Whatever the automaton accepts also matches.
//! The converse holds too, except that a number which is only right within a tolerance has to be
//! printed in one piece.

mod advice;
mod anchored;
mod contains;
mod dialect;
mod difference;
mod numbers;
mod pattern;
#[cfg(test)]
mod tests;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use anchored::Anchored;
use contains::Contains;
pub(crate) use dialect::Dialect;
pub use difference::Difference;
pub use numbers::Tolerance;
use pattern::Pattern;

/// In every mode CRLF equals LF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    #[default]
    Exact,
    /// Exact, but the line break that ends the text may be missing.
    OptionalFinalNewline,
    /// Blanks at the end of a line and blank lines at the end of the text are forgiven.
    Lines,
    /// Any run of white space equals any other, and none is needed at either end.
    Tokens,
    /// The text occurs somewhere in the output.
    Contains,
    /// White space at both ends of the text is forgiven.
    Trimmed,
    /// White space at both ends of the text and of each line is forgiven.
    TrimmedLines,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub mode: Mode,
    /// Of ASCII letters.
    pub ignore_case: bool,
    pub tolerance: Option<Tolerance>,
}

impl From<Mode> for Comparison {
    fn from(mode: Mode) -> Self {
        Self {
            mode,
            ..Self::default()
        }
    }
}

impl Comparison {
    #[inline]
    fn same(self, expected: u8, actual: u8) -> bool {
        expected == actual || self.ignore_case && expected.eq_ignore_ascii_case(&actual)
    }
}

/// A state of the automaton. Cursors are ordered by their progress through the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cursor {
    offset: u32,
    state: u32,
}

impl Cursor {
    fn at(offset: usize) -> Self {
        Self {
            offset: offset as u32,
            state: 0,
        }
    }
}

#[derive(Clone)]
pub struct Expected(Arc<Inner>);

struct Inner {
    automaton: Automaton,
    cursors: OnceLock<Vec<Cursor>>,
}

enum Automaton {
    Anchored(Anchored),
    Contains(Contains),
    Pattern(Box<Pattern>),
}

/// White space as C's `isspace` has it.
#[inline]
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

impl Expected {
    pub fn new(text: impl AsRef<[u8]>, comparison: Comparison) -> Self {
        Self::of(match comparison.mode {
            Mode::Contains => Automaton::Contains(Contains::new(text.as_ref(), comparison)),
            _ => Automaton::Anchored(Anchored::new(text.as_ref(), comparison)),
        })
    }

    pub fn exact(text: impl AsRef<[u8]>) -> Self {
        Self::new(text, Comparison::default())
    }

    /// A regular expression that must be found in the output, once both its ends are trimmed.
    /// The error says why the expression cannot be used.
    pub fn regex(pattern: &str) -> Result<Self, String> {
        Self::pattern(pattern, Dialect::Bytes, false)
    }

    pub(crate) fn pattern(
        source: &str,
        dialect: Dialect,
        ignores_case: bool,
    ) -> Result<Self, String> {
        let pattern = Pattern::new(source, dialect, ignores_case)?;
        Ok(Self::of(Automaton::Pattern(Box::new(pattern))))
    }

    fn of(automaton: Automaton) -> Self {
        Self(Arc::new(Inner {
            automaton,
            cursors: OnceLock::new(),
        }))
    }

    /// An output that matches: the expected text with LF line ends and without blanks that its
    /// mode ignores in lines, or a shortest match of a regular expression.
    pub fn text(&self) -> &[u8] {
        match &self.0.automaton {
            Automaton::Anchored(anchored) => &anchored.text,
            Automaton::Contains(contains) => &contains.text,
            Automaton::Pattern(pattern) => &pattern.shortest,
        }
    }

    /// Absent for a regular expression.
    pub fn comparison(&self) -> Option<Comparison> {
        match &self.0.automaton {
            Automaton::Anchored(anchored) => Some(anchored.comparison),
            Automaton::Contains(contains) => Some(contains.comparison),
            Automaton::Pattern(_) => None,
        }
    }

    pub fn tolerance(&self) -> Option<f64> {
        self.comparison()?.tolerance.map(Tolerance::value)
    }

    pub fn matches(&self, output: &[u8]) -> bool {
        output == self.text() || self.mismatch(output).is_none()
    }

    pub fn first_difference(&self, output: &[u8]) -> Option<Difference> {
        let (expected_at, actual_at) = self.mismatch(output)?;
        Some(Difference::at(
            self.written(),
            expected_at,
            output,
            actual_at,
        ))
    }

    /// Where the written text and the output part, if they do not match.
    fn mismatch(&self, output: &[u8]) -> Option<(usize, usize)> {
        match &self.0.automaton {
            Automaton::Anchored(anchored) => anchored.mismatch(output),
            Automaton::Contains(contains) => contains.mismatch(output),
            Automaton::Pattern(pattern) => {
                let end = pattern.advance(pattern.start(), output);
                (!end.is_some_and(|end| pattern.accepts(end))).then_some((0, 0))
            }
        }
    }

    /// What the author of the test would recognize.
    fn written(&self) -> &[u8] {
        match &self.0.automaton {
            Automaton::Pattern(pattern) => pattern.source.as_bytes(),
            _ => self.text(),
        }
    }

    /// No output that starts with `prefix` matches.
    pub fn is_doomed(&self, prefix: &[u8]) -> bool {
        let settled = match self.tolerance() {
            Some(_) => numbers::without_unfinished_number(prefix),
            None => prefix,
        };
        self.advance(self.start(), settled).is_none()
    }

    /// The sidecar line that would accept an output which differs only in white space, in case or
    /// in the last digit of a fraction.
    pub fn forgiving_setting(&self, output: &[u8]) -> Option<&'static str> {
        advice::forgiving_setting(self, output)
    }

    pub fn start(&self) -> Cursor {
        match &self.0.automaton {
            Automaton::Anchored(anchored) => anchored.start(),
            Automaton::Contains(_) => Cursor::at(0),
            Automaton::Pattern(pattern) => pattern.start(),
        }
    }

    /// Where printing `bytes` leads; `None` if the output can no longer match.
    pub fn advance(&self, cursor: Cursor, bytes: &[u8]) -> Option<Cursor> {
        match &self.0.automaton {
            Automaton::Anchored(anchored) => anchored.advance(cursor, bytes),
            Automaton::Contains(contains) => Some(contains.advance(cursor, bytes)),
            Automaton::Pattern(pattern) => pattern.advance(cursor, bytes),
        }
    }

    /// Whether the output may end here.
    pub fn accepts(&self, cursor: Cursor) -> bool {
        match &self.0.automaton {
            Automaton::Anchored(anchored) => anchored.accepts(cursor),
            Automaton::Contains(contains) => contains.accepts(cursor),
            Automaton::Pattern(pattern) => pattern.accepts(cursor),
        }
    }

    /// How far into [`Self::text`] the cursor is.
    pub fn offset(&self, cursor: Cursor) -> usize {
        cursor.offset as usize
    }

    /// The expected text from the cursor on.
    pub fn upcoming(&self, cursor: Cursor) -> &[u8] {
        &self.text()[self.offset(cursor)..]
    }

    /// The canonical cursors, in order: those that some prefix of [`Self::text`] leads to.
    pub fn cursors(&self) -> &[Cursor] {
        self.0.cursors.get_or_init(|| {
            let later = self.text().iter().scan(self.start(), |cursor, &byte| {
                *cursor = self.advance(*cursor, &[byte])?;
                Some(*cursor)
            });
            let mut cursors: Vec<Cursor> = std::iter::once(self.start()).chain(later).collect();
            cursors.dedup();
            cursors
        })
    }

    /// The index from which on each of [`Self::cursors`] can be reached from `cursor` by printing
    /// something, or nothing.
    pub fn first_reachable(&self, cursor: Cursor) -> usize {
        match &self.0.automaton {
            Automaton::Pattern(pattern) => pattern.first_reachable(cursor, self.cursors()),
            _ => (self.cursors()).partition_point(|other| other.offset < cursor.offset),
        }
    }

    /// A shortest text that leads from `from` to `to`, a canonical cursor that it can reach.
    pub fn bridge(&self, from: Cursor, to: Cursor) -> Vec<u8> {
        match &self.0.automaton {
            Automaton::Anchored(anchored) => anchored.bridge(from, to),
            Automaton::Contains(contains) => contains.bridge(from, to),
            Automaton::Pattern(pattern) => pattern.bridge(from, to),
        }
    }

    fn identity(&self) -> (Option<Comparison>, Option<(Dialect, bool)>, &[u8]) {
        let flavour = match &self.0.automaton {
            Automaton::Pattern(pattern) => Some((pattern.dialect, pattern.ignores_case)),
            _ => None,
        };
        (self.comparison(), flavour, self.written())
    }
}

impl PartialEq for Expected {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Expected {}

impl Hash for Expected {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Debug for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = String::from_utf8_lossy(self.written());
        write!(f, "Expected({written:?}, {:?})", self.comparison())
    }
}
