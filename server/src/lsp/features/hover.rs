//! The hover on a fault: why it is blamed, for which tests, with what else, and the alternatives.

use std::path::Path;

use faultline_diagnose::analysis::Change;
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, Position, Range};

use super::markup::Markup;
use super::wording::{self, sentence};
use crate::lsp::view::{Blame, View};
use crate::lsp::workspace::Workspace;

const MOST_TESTS: usize = 4;

pub fn at(workspace: &Workspace, file: &Path, position: Position) -> Option<Hover> {
    let markup = match workspace.client.markdown {
        true => Markup::Markdown,
        false => Markup::Plain,
    };
    View::all_of(workspace, file).iter().find_map(|view| {
        let blames = view.blames_at(file, Range::new(position, position));
        let &(blame, range) = blames.first()?;
        let page = Page {
            view,
            file,
            blame,
            markup,
            follows_diagnostic: workspace.client.diagnostic_in_hover
                && blame.index == view.program.selected
                && blame
                    .marks()
                    .iter()
                    .any(|mark| view.range(mark.0) == Some(range)),
        };
        let contents = HoverContents::Markup(MarkupContent {
            kind: markup.kind(),
            value: page.write(),
        });
        let range = Some(range);
        Some(Hover { contents, range })
    })
}

struct Page<'a> {
    view: &'a View<'a>,
    file: &'a Path,
    blame: Blame<'a>,
    markup: Markup,
    /// The reason and the other faults already stand above it.
    follows_diagnostic: bool,
}

impl Page<'_> {
    fn write(&self) -> String {
        let rank = wording::rank(self.view.program, self.blame.index);
        let reason = self.markup.message(&sentence(&self.blame.fault.message));
        let companions = self.blame.companions().map(|it| self.place(it)).collect();
        let is_news = |_: &String| !self.follows_diagnostic;
        let parts = [
            Some(format!("{} · {rank}", self.markup.strong("faultline"))),
            Some(reason).filter(is_news),
            self.refinement(),
            self.section("Tests that it explains", self.tests()),
            self.section("Must change with it", companions)
                .filter(is_news),
            self.fix(),
            (!self.blame.diagnosis.minimal)
                .then(|| "These changes suffice, but fewer might do.".into()),
            self.section("Other diagnoses, best first", self.alternatives()),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        parts.join("\n\n")
    }

    fn section(&self, title: &str, items: Vec<String>) -> Option<String> {
        let title = self.markup.strong(title);
        (!items.is_empty()).then(|| format!("{title}\n- {}", items.join("\n- ")))
    }

    fn code(&self, blame: Blame) -> String {
        let marks = blame.marks().into_iter();
        let code: Vec<_> = marks.map(|(_, code)| self.markup.code(code)).collect();
        code.join(", ")
    }

    fn place(&self, blame: Blame) -> String {
        let line = self.view.line_name(&blame.fault.location, self.file);
        let line = self.markup.text(&line);
        match blame.fault.kind.strip_prefix("missing-") {
            Some(what) => format!("missing {what} at {line}"),
            None => format!("{line}: {}", self.code(blame)),
        }
    }

    fn refinement(&self) -> Option<String> {
        self.blame.fault.refined.as_ref()?;
        Some(match wording::narrower(self.blame.fault) {
            Some(_) => format!("Narrowed to {}.", self.code(self.blame)),
            None => "It cannot get narrower.".into(),
        })
    }

    fn tests(&self) -> Vec<String> {
        let witness = &self.blame.fault.witness;
        let by_test: Vec<_> = witness.chunk_by(|a, b| a.test == b.test).collect();
        let shown = by_test.iter().take(MOST_TESTS);
        let mut items: Vec<_> = shown.map(|changes| self.changes(changes)).collect();
        if by_test.len() > MOST_TESTS {
            items.push(format!("and {} more", by_test.len() - MOST_TESTS));
        }
        items
    }

    /// What one test needs here.
    fn changes(&self, changes: &[Change]) -> String {
        let first = &changes[0];
        let mut item = format!("\"{}\" needs ", self.markup.text(&first.test));
        match (first.needed.as_str(), &first.actual) {
            ("skipped", _) => item += "it skipped",
            ("", Some(actual)) => item += &format!("nothing, not {}", self.markup.value(actual)),
            (needed, None) => item += &self.markup.value(needed),
            (needed, Some(actual)) => {
                let (needed, actual) = (self.markup.value(needed), self.markup.value(actual));
                item += &format!("{needed}, not {actual}");
            }
        }
        if let Some(iteration) = first.iteration {
            item += &format!(" in iteration {iteration}");
        }
        match changes.len() {
            1 => item,
            2 => item + ", and one more change",
            count => item + &format!(", and {} more changes", count - 1),
        }
    }

    fn fix(&self) -> Option<String> {
        let fix = super::actions::offered_fix(self.view, self.blame.diagnosis)?;
        let title = self.markup.strong("A suggestion that passes these tests");
        Some(format!("{title}\n- {}", self.markup.message(&fix.title)))
    }

    fn alternatives(&self) -> Vec<String> {
        let mut blames = self.view.blames();
        blames.retain(|other| other.index != self.blame.index);
        blames.sort_by_key(|other| (other.index, &other.fault.location));
        let diagnoses = blames.chunk_by(|a, b| a.index == b.index);
        diagnoses
            .map(|faults| {
                let places: Vec<_> = faults.iter().map(|&it| self.place(it)).collect();
                format!("({}) {}", faults[0].index + 1, wording::list(&places))
            })
            .collect()
    }
}
