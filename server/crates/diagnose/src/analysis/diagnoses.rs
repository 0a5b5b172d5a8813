//! What the report says about the faults, and about the edits that mend them.

use std::collections::BTreeMap;

use faultline_ir::source::Sources;
use serde::Serialize;

use super::{Change, Edit, Excerpt, Location, Step};

/// Places that together explain every failing test.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    pub cost: u64,
    /// Most telling first.
    pub faults: Vec<Fault>,
    /// Only an edit that is likely to be right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<Fix>,
    /// A doubtful edit, where there is no `fix`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guess: Option<Guess>,
    /// It was proved that no fault can be left out. Otherwise the faults are only known to suffice.
    pub minimal: bool,
}

/// One place of a diagnosis.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fault {
    #[serde(flatten)]
    pub location: Location,
    pub text: String,
    /// `condition`, `assignment`, `output`, `missing-output` and so on.
    pub kind: &'static str,
    /// Complete in itself. Code and program output stand in backticks, on one line.
    pub message: String,
    /// What has to happen here instead, for each failing test that needs a change here.
    pub witness: Vec<Change>,
    /// The few steps from here to the wrong result of one test, in the order of time.
    pub chain: Vec<Step>,
    /// The smallest sub-expressions that suffice, once the diagnosis was refined. A fault that cannot
    /// get narrower lists its own place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refined: Option<Vec<Excerpt>>,
}

/// Edits with which every test passes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    /// The names of the rules that made the edits, so that each rule's errors can be counted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<&'static str>,
}

/// Edits with which every test passes, but which may well be wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Guess {
    pub title: String,
    pub edits: Vec<Edit>,
    /// The names of the rules that made the edits, so that each rule's errors can be counted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<&'static str>,
    /// Why it is doubtful, as one lower-case clause.
    pub doubt: String,
}

/// An edit that passed every test, whether or not it is suggested.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PassingEdit {
    pub edits: Vec<Edit>,
    pub rules: Vec<&'static str>,
    /// Its price with all surcharges.
    pub risk: u32,
    /// What its chance of being right was estimated from.
    pub signs: BTreeMap<&'static str, f32>,
}

impl PassingEdit {
    pub(crate) fn of(passing: &faultline_repair::PassingEdit, sources: &Sources) -> Self {
        let edits = passing.edits.iter().map(|(span, text)| Edit {
            location: Location::of(*span, sources),
            new_text: text.clone(),
        });
        Self {
            edits: edits.collect(),
            rules: passing.rules.iter().map(|rule| rule.name()).collect(),
            risk: passing.risk,
            signs: passing.signs.iter().copied().collect(),
        }
    }
}

impl Diagnosis {
    /// Suggests an edit: as a fix or, if there is a doubt about it, as a guess.
    pub fn suggest(&mut self, fix: Fix, doubt: Option<String>) {
        (self.fix, self.guess) = match doubt {
            Some(doubt) => (
                None,
                Some(Guess {
                    title: fix.title,
                    edits: fix.edits,
                    rules: fix.rules,
                    doubt,
                }),
            ),
            None => (Some(fix), None),
        };
    }

    /// A diagnosis without a fix, and not known to be minimal.
    pub fn new(cost: u64, faults: Vec<Fault>) -> Self {
        Self {
            cost,
            faults,
            fix: None,
            guess: None,
            minimal: false,
        }
    }
}

impl Fault {
    /// A fault without a witness or any other detail.
    pub fn new(location: Location, text: String, kind: &'static str, message: String) -> Self {
        Self {
            location,
            text,
            kind,
            message,
            witness: Vec::new(),
            chain: Vec::new(),
            refined: None,
        }
    }
}

impl Fix {
    pub fn new(title: String, edits: Vec<Edit>) -> Self {
        Self {
            title,
            edits,
            rules: Vec::new(),
        }
    }
}
