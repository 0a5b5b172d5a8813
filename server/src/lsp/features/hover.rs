//! The hover on a fault or a suspect: why it is blamed, the alternatives, and then the details.
//! An editor shows only the first dozen lines without scrolling, so the order matters.

use std::path::Path;

use faultline_diagnose::analysis::{Change, Location, RankedPlace};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, Position, Range};

use super::commands::SHOW;
use super::fixes::Suggestion;
use super::markup::Markup;
use super::wording::{self, sentence};
use crate::lsp::capabilities::Links;
use crate::lsp::view::{Blame, View};
use crate::lsp::workspace::Workspace;
use crate::ranking::Candidate;

const MOST_TESTS: usize = 4;
const MOST_ALTERNATIVES: usize = 4;

pub(crate) fn at(workspace: &Workspace, file: &Path, position: Position) -> Option<Hover> {
    let markup = match workspace.client.markdown {
        true => Markup::Markdown,
        false => Markup::Plain,
    };
    let at = Range::new(position, position);
    View::all_of(workspace, file).iter().find_map(|view| {
        let page = Page { view, file, markup };
        let blame = view.blames_at(file, at).into_iter().next();
        let (parts, range) = match view.suspect_at(file, at) {
            Some((index, place, range)) if index == view.program.selected || blame.is_none() => {
                (page.of_suspect(index, place), range)
            }
            _ => blame.map(|(blame, range)| (page.of_fault(blame, range), range))?,
        };
        let contents = HoverContents::Markup(MarkupContent {
            kind: markup.kind(),
            value: Vec::from_iter(parts.into_iter().flatten()).join("\n\n"),
        });
        let range = Some(range);
        Some(Hover { contents, range })
    })
}

struct Page<'a> {
    view: &'a View<'a>,
    file: &'a Path,
    markup: Markup,
}

impl Page<'_> {
    fn of_fault(&self, blame: Blame, range: Range) -> Vec<Option<String>> {
        let is_underlined = blame
            .marks()
            .iter()
            .any(|mark| self.view.range(mark.0) == Some(range));
        let is_repeated = is_underlined && self.follows_diagnostic(blame.index);
        let is_news = |_: &String| !is_repeated;
        let companions = blame.companions().map(|it| self.place(it)).collect();
        let chain = blame.fault.chain.iter().map(|step| {
            format!(
                "{}: {}",
                self.linked_line(&step.location),
                self.markup.message(&step.message)
            )
        });
        vec![
            Some(self.reason(blame.index, &blame.fault.message, true)).filter(is_news),
            self.section("Must change with it", companions)
                .filter(is_news),
            self.alternatives(blame.index),
            self.suggestion(blame),
            self.section("How it goes wrong", chain.collect()),
            self.section("Tests that it explains", self.tests(blame)),
            self.refinement(blame),
            (!blame.diagnosis.minimal).then(|| "These changes suffice, but fewer might do.".into()),
        ]
    }

    fn of_suspect(&self, index: usize, place: &RankedPlace) -> Vec<Option<String>> {
        let alternatives = self.alternatives(index);
        let is_news = alternatives.is_none() || !self.follows_diagnostic(index);
        vec![
            is_news.then(|| self.reason(index, &place.reason, false)),
            alternatives,
        ]
    }

    /// Whether the reason and the related places already stand above the hover.
    fn follows_diagnostic(&self, index: usize) -> bool {
        self.view.workspace.client.diagnostic_in_hover && index == self.view.program.selected
    }

    fn reason(&self, index: usize, reason: &str, is_proved: bool) -> String {
        let (name, rank) = (
            self.markup.strong("faultline"),
            wording::rank(self.view.program, index),
        );
        let (doubt, reason) = (
            wording::doubt(self.view, is_proved),
            self.markup.message(&sentence(reason)),
        );
        format!("{name} · {rank}\n\n{doubt}{reason}")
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

    fn line(&self, location: &Location) -> String {
        self.markup.text(&self.view.line_name(location, self.file))
    }

    fn linked_line(&self, location: &Location) -> String {
        let target = self.view.location(location).map(file_link);
        let is_wanted = |_: &String| self.view.workspace.client.hover_links != Links::None;
        self.markup
            .link(&self.line(location), target.filter(is_wanted))
    }

    fn place(&self, blame: Blame) -> String {
        self.place_at(blame, self.linked_line(&blame.fault.location))
    }

    fn place_at(&self, blame: Blame, line: String) -> String {
        match blame.fault.kind.strip_prefix("missing-") {
            Some(what) => format!("missing {what} at {line}"),
            None => format!("{line}: {}", self.code(blame)),
        }
    }

    fn refinement(&self, blame: Blame) -> Option<String> {
        blame.fault.refined.as_ref()?;
        Some(match wording::narrower(blame.fault) {
            Some(_) => format!("Narrowed to {}.", self.code(blame)),
            None => "It cannot get narrower.".into(),
        })
    }

    fn tests(&self, blame: Blame) -> Vec<String> {
        let by_test: Vec<_> = blame
            .fault
            .witness
            .chunk_by(|a, b| a.test == b.test)
            .collect();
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

    fn suggestion(&self, blame: Blame) -> Option<String> {
        let suggestion = Suggestion::of(self.view, blame.diagnosis)?;
        let edit = self.markup.message(suggestion.title);
        match suggestion.doubt {
            None => self.section("A suggestion that passes these tests", vec![edit]),
            Some(doubt) => {
                let doubt = format!("doubtful: {}", self.markup.message(doubt));
                self.section(
                    "Only a guess, though it passes these tests",
                    vec![edit, doubt],
                )
            }
        }
    }

    fn alternatives(&self, shown: usize) -> Option<String> {
        let candidates = self.view.program.candidates().into_iter().zip(1..);
        let others: Vec<_> = candidates
            .filter(|((index, _), _)| *index != shown)
            .collect();
        let item =
            |&((index, candidate), rank)| format!("({rank}) {}", self.candidate(index, candidate));
        let mut items: Vec<_> = others.iter().take(MOST_ALTERNATIVES).map(item).collect();
        if let Some(last) = items
            .last_mut()
            .filter(|_| others.len() > MOST_ALTERNATIVES)
        {
            *last += &format!(" … and {} more", others.len() - MOST_ALTERNATIVES);
        }
        let are_proved = others
            .iter()
            .all(|((_, it), _)| matches!(it, Candidate::Diagnosis(_)));
        match are_proved {
            true => self.section("Other diagnoses, best first", items),
            false => self.section("Other places to look, best first", items),
        }
    }

    /// Its links select it where they can, and else only lead there.
    fn candidate(&self, index: usize, candidate: Candidate) -> String {
        let line = |location| match self.view.workspace.client.hover_links {
            Links::Command => self
                .markup
                .link(&self.line(location), self.command_link(index)),
            _ => self.linked_line(location),
        };
        if let Candidate::Suspect(place) = candidate {
            let code = self.markup.code(&place.text);
            return format!("{}: {code} (not proved)", line(&place.location));
        }
        let mut blames = self.view.blames();
        blames.retain(|blame| blame.index == index);
        blames.sort_by_key(|blame| &blame.fault.location);
        let places = blames
            .into_iter()
            .map(|it| match candidate.locations().len() {
                // With their code, more places would not fit on a line.
                1 | 2 => self.place_at(it, line(&it.fault.location)),
                _ => line(&it.fault.location),
            });
        wording::list(&Vec::from_iter(places))
    }

    fn command_link(&self, index: usize) -> Option<String> {
        // VS Code decodes these arguments twice, so a `%` of the URI is hidden in a JSON escape.
        let uri = self.view.workspace.uri(&self.view.program.path)?;
        let arguments = json!([uri, index]).to_string().replace('%', r"\u0025");
        Some(format!(
            "command:{SHOW}?{}",
            utf8_percent_encode(&arguments, NON_ALPHANUMERIC)
        ))
    }
}

fn file_link(place: tower_lsp::lsp_types::Location) -> String {
    let uri = place.uri.as_str().replace('(', "%28").replace(')', "%29");
    format!("{uri}#L{}", place.range.start.line + 1)
}
