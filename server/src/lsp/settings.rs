//! The settings under `faultline`.

use std::path::PathBuf;
use std::time::Duration;

use faultline_diagnose::analysis::Options;
use serde::Deserialize;
use serde_json::Value;

pub(super) const SECTION: &str = "faultline";

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Settings {
    pub run_while_typing: bool,
    pub fixes: bool,
    /// Whether to mark the places that only other diagnoses blame.
    pub hints: bool,
    pub code_lens: bool,
    /// Whether a C file with a `main` and no tests gets the lens "Add a test".
    pub offer_tests: bool,
    /// In seconds.
    timeout: f64,
    max_diagnoses: usize,
    memory_megabytes: u64,
    /// About the settings that were wrong.
    #[serde(skip)]
    pub complaints: Vec<String>,
}

impl Default for Settings {
    fn default() -> Self {
        let options = Options::default();
        Self {
            run_while_typing: false,
            fixes: options.fixes,
            hints: true,
            code_lens: true,
            offer_tests: true,
            timeout: options.timeout.as_secs_f64(),
            max_diagnoses: options.max_diagnoses,
            memory_megabytes: options.memory_megabytes,
            complaints: Vec::new(),
        }
    }
}

impl Settings {
    /// Reads the section, or an object that holds it. What is left out or wrong has its default.
    pub(super) fn parse(value: &Value) -> Option<Self> {
        let mut section = value.get(SECTION).unwrap_or(value).as_object()?.clone();
        let mut complaints = Vec::new();
        section.retain(|name, value| {
            let alone = Self::deserialize(serde_json::json!({name: value}));
            let error = alone
                .map_err(|error| error.to_string())
                .and_then(Self::check)
                .err();
            let complain = |error| format!("The setting `{SECTION}.{name}` is ignored: {error}.");
            complaints.extend(error.as_ref().map(complain));
            error.is_none()
        });
        let settings = Self::deserialize(Value::Object(section)).ok()?;
        Some(Self {
            complaints,
            ..settings
        })
    }

    fn check(self) -> Result<(), String> {
        if self.timeout <= 0.0 || self.max_diagnoses == 0 || self.memory_megabytes == 0 {
            return Err("it must be above 0".into());
        }
        Ok(())
    }

    pub(super) fn options(&self, root: Option<PathBuf>) -> Options {
        const DAY: f64 = 86_400.0;
        const TERABYTE: u64 = 1 << 20;
        let mut options = Options::default();
        options.root = root;
        options.fixes = self.fixes;
        options.timeout = Duration::from_secs_f64(self.timeout.min(DAY));
        options.max_diagnoses = self.max_diagnoses;
        options.memory_megabytes = self.memory_megabytes.min(TERABYTE);
        options
    }
}
