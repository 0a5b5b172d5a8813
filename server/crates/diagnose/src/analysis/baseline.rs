//! An earlier version of the program's files, with which the tests are known to have passed.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use faultline_ir::source::decode;

type Reader = dyn Fn(&Path) -> Option<Vec<u8>> + Send + Sync;

/// Two baselines are equal if their names are.
#[derive(Clone)]
pub struct Baseline {
    name: String,
    read: Arc<Reader>,
}

impl Baseline {
    /// `name` is for the report, such as `HEAD~1`. `read` gives nothing for a file that is new.
    pub fn new(
        name: String,
        read: impl Fn(&Path) -> Option<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            read: Arc::new(read),
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self, path: &Path) -> Option<String> {
        Some(decode(&(self.read)(path)?))
    }
}

impl PartialEq for Baseline {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Baseline {}

impl fmt::Debug for Baseline {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Baseline").field(&self.name).finish()
    }
}
