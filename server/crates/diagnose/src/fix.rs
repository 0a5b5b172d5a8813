//! Searches for small edits with which every test passes.
//!
//! [`formats`] solves for the texts that are printed. For all else, `mutate` lists the changes that
//! people make, `schema` compiles many of them into one program, `trial` runs the tests on each,
//! and `explore` combines those that get further. `editor` checks each result from scratch.

mod blame;
mod candidates;
mod change;
mod editor;
mod explore;
pub mod formats;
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
use faultline_ir::source::Sources;

use crate::clock::Stop;
use crate::finding::Finding;
use crate::rank::Place;
use crate::subject::Subject;
use editor::Editor;
use explore::Explorer;
use history::History;
use patience::Patience;
use trial::Outcome;

const MAX_EDITED_BYTES: usize = 384 << 10;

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

/// Whether the source is small enough to be outlined and compiled again and again.
pub fn is_editable(sources: &Sources) -> bool {
    let files = sources.files.values();
    files.iter().map(|file| file.text.len()).sum::<usize>() <= MAX_EDITED_BYTES
}

pub fn search(subject: &Subject, findings: &[Finding], limits: &Limits) -> Repairs {
    if !is_editable(&subject.sources) || (limits.stop)() {
        return Repairs::default();
    }
    let mut found = Repairs::default();
    for patience in Patience::levels(subject) {
        if found.repairs.is_empty() {
            found = explore(Editor::new(subject, patience, limits), findings);
        }
    }
    found
}

fn explore(editor: Editor, findings: &[Finding]) -> Repairs {
    let subject = editor.original;
    let mut explorer = Explorer::new(editor);
    explorer.run(findings);
    let repair = |history: History| Repair {
        places: history.places(subject),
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
