//! Searches for small edits with which every test passes. This crate is one of faultline's
//! internals, and offers no stable interface.
//!
//! `formats` rewrites the texts that are printed. For all else, `mutate` lists the changes that
//! people make, `schema` compiles many of them into one program, `trial` runs the tests on each,
//! and `explore` combines those that get further. `editor` checks each result from scratch.

mod blame;
mod candidates;
mod change;
mod editor;
mod explore;
mod formats;
mod hints;
mod history;
mod mutate;
mod patch;
mod patience;
mod schema;
mod stage;
mod title;
mod together;
mod trial;
mod work;

use faultline_ir::Span;
use faultline_testing::clock::Stop;
use faultline_testing::finding::Finding;
use faultline_testing::limits::is_editable;
use faultline_testing::place::Place;
use faultline_testing::tested::TestedProgram;

use editor::Editor;
use explore::Explorer;
use history::History;
use patience::Patience;
pub use trial::Outcome;

#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub stop: Stop<'a>,
    /// The result does not depend on it.
    pub threads: usize,
}

/// Edits with which the source was compiled afresh, and passed every test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub title: String,
    /// In order, and apart from each other.
    pub edits: Vec<(Span, String)>,
    /// What it touches, the most telling first.
    pub places: Vec<Place>,
    /// How unlikely it is that a person would make these edits; 10 for `<` to `<=`.
    pub size: u32,
}

/// An edit that gets some failing test further, but is no repair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lead {
    pub span: Span,
    pub size: u32,
    pub outcome: Outcome,
}

/// What a search found; the default stands for no search.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Repairs {
    /// The smallest first.
    pub repairs: Vec<Repair>,
    pub leads: Vec<Lead>,
}

pub fn search(tested: &TestedProgram, findings: &[Finding], limits: &Limits) -> Repairs {
    if !is_editable(&tested.sources) || (limits.stop)() {
        return Repairs::default();
    }
    let mut found = Repairs::default();
    for patience in Patience::levels(tested) {
        if found.repairs.is_empty() {
            found = explore(Editor::new(tested, patience, limits), findings);
        }
    }
    found
}

fn explore(editor: Editor, findings: &[Finding]) -> Repairs {
    let tested = editor.original;
    let mut explorer = Explorer::new(editor);
    explorer.run(findings);
    let repair = |history: History| Repair {
        places: history.places(tested),
        title: history.title,
        edits: history.patch.0,
        size: history.cost,
    };
    let mut repairs: Vec<Repair> = explorer.fixes.into_iter().map(repair).collect();
    repairs.sort_by_key(|repair| repair.size);
    Repairs {
        repairs,
        leads: explorer.leads,
    }
}
