//! The programs that help to test the user's: a reference, a generator and a checker.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Each is a C file, or a folder of C files.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HelperPaths {
    /// A program that is trusted to be right.
    pub reference: Option<PathBuf>,
    /// Prints one input for the seed in `argv[1]`.
    pub generator: Option<PathBuf>,
    /// Judges an output, called as `checker INPUT OUTPUT ANSWER`.
    pub checker: Option<PathBuf>,
}

impl HelperPaths {
    pub fn all(&self) -> impl Iterator<Item = &Path> {
        let paths = [&self.reference, &self.generator, &self.checker];
        paths.into_iter().filter_map(Option::as_deref)
    }

    /// These paths, and those of `other` where they are absent.
    pub fn or(self, other: &Self) -> Self {
        Self {
            reference: self.reference.or_else(|| other.reference.clone()),
            generator: self.generator.or_else(|| other.generator.clone()),
            checker: self.checker.or_else(|| other.checker.clone()),
        }
    }
}

type Accepts = dyn Fn(&[u8], &[u8]) -> bool + Send + Sync;

/// Tells the other right outputs of a test, beside its expected one.
#[derive(Clone)]
pub struct Checker {
    identity: u64,
    accepts: Arc<Accepts>,
}

impl Checker {
    /// `accepts` gets the input and an output. Checkers of one `identity` count as equal.
    pub fn new(
        identity: u64,
        accepts: impl Fn(&[u8], &[u8]) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self {
            identity,
            accepts: Arc::new(accepts),
        }
    }

    pub fn accepts(&self, input: &[u8], output: &[u8]) -> bool {
        (self.accepts)(input, output)
    }
}

impl PartialEq for Checker {
    fn eq(&self, other: &Self) -> bool {
        self.identity == other.identity
    }
}

impl Eq for Checker {}

impl Hash for Checker {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity.hash(state);
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Checker({:x})", self.identity)
    }
}
