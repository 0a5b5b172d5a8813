//! Turns a report's locations into pieces of source for the terminal.

use std::cell::OnceCell;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Element, Origin, Patch, Snippet};
use faultline_diagnose::analysis::{Edit, Location, Report};
use faultline_diagnose::source::{Position, SourceFile};

use crate::cli::inert;

const BRIEF_CHARACTERS: usize = 70;

/// A place to underline, how, and with what label.
pub(super) type Mark<'a> = (&'a Location, AnnotationKind, Option<&'static str>);

pub(super) struct Excerpts<'r> {
    report: &'r Report,
    /// The report's sources, made harmless when they are first shown.
    sources: Vec<OnceCell<SourceFile>>,
}

/// Only the name of a place.
pub(super) fn origin(location: &Location) -> Element<'static> {
    let origin = Origin::path(inert::line(&location.file));
    origin
        .line(location.line as usize)
        .char_column(location.column as usize)
        .into()
}

fn range(source: &SourceFile, location: &Location) -> Range<usize> {
    let offset = |line, column| source.offset(Position { line, column }) as usize;
    let start = offset(location.line, location.column);
    start..offset(location.end_line, location.end_column).max(start)
}

impl<'r> Excerpts<'r> {
    pub(super) fn new(report: &'r Report) -> Self {
        Self {
            report,
            sources: vec![OnceCell::new(); report.sources.len()],
        }
    }

    fn source(&self, location: &Location) -> Option<&SourceFile> {
        let source = self
            .report
            .source(location)
            .filter(|source| !source.text.is_empty())?;
        let cell = &self.sources[self.report.sources.element_offset(source)?];
        Some(cell.get_or_init(|| SourceFile::new(&source.path, inert::source(&source.text))))
    }

    /// The lines of one or more marks in one file.
    pub(super) fn marked(&self, marks: &[Mark]) -> Element<'_> {
        let first = marks[0].0;
        let Some(source) = self.source(first) else {
            return origin(first);
        };
        let underlines = marks
            .iter()
            .map(|&(at, kind, label)| kind.span(range(source, at)).label(label));
        Snippet::source(&*source.text)
            .path(inert::line(&first.file))
            .annotations(underlines)
            .into()
    }

    /// The lines before and after some edits, for each file.
    pub(super) fn patched(&self, edits: &[Edit]) -> Vec<Element<'_>> {
        let mut edits: Vec<&Edit> = edits.iter().collect();
        edits.sort_by_key(|edit| &edit.location);
        let by_file = edits.chunk_by(|a, b| a.location.file == b.location.file);
        let snippets = by_file.filter_map(|edits| {
            let first = &edits[0].location;
            let source = self.source(first)?;
            let patch = |edit: &&Edit| {
                Patch::new(range(source, &edit.location), inert::source(&edit.new_text))
            };
            Some(
                Snippet::source(&*source.text)
                    .path(inert::line(&first.file))
                    .patches(edits.iter().map(patch))
                    .into(),
            )
        });
        snippets.collect()
    }

    /// A place and the start of its code, on one line.
    pub(super) fn brief(&self, location: &Location) -> String {
        let code = self
            .source(location)
            .map_or("", |source| match range(source, location) {
                place if place.len() > 1 => &source.text[place],
                _ => source.line(location.line),
            });
        let mut code = Vec::from_iter(code.split_whitespace()).join(" ");
        if let Some((cut, _)) = code.char_indices().nth(BRIEF_CHARACTERS) {
            code.replace_range(cut.., "…");
        }
        format!(
            "{}:{}:{}  {code}",
            inert::line(&location.file),
            location.line,
            location.column
        )
    }
}
