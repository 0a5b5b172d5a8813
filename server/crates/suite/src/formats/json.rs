//! Reads the tests of a JSON file, and keeps the place of each.

use std::path::Path;

use faultline_ir::Span;
use faultline_ir::source::{Position, SourceFile};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use crate::reader::Reader;

#[derive(Deserialize)]
struct Document<'t> {
    #[serde(borrow)]
    tests: Vec<&'t RawValue>,
}

/// The keys beside the `tests` list, and the tests. The file may also be just that list.
pub(super) fn read<H: DeserializeOwned + Default, T: DeserializeOwned>(
    reader: &mut Reader,
    path: &Path,
    named_at: Option<Span>,
) -> (H, Vec<(T, Span)>) {
    let source = reader.take(path).then(|| reader.source(path, named_at));
    let Some((file, source)) = source.flatten() else {
        return Default::default();
    };
    let span = |start: u32, length: usize| Span {
        file,
        start,
        end: start + length as u32,
    };
    let (header, tests) = match split(&source.text) {
        Ok(parts) => parts,
        Err(error) => {
            let (offset, message) = complaint(&source, &error);
            reader.error(Some(span(offset as u32, 0)), message);
            return Default::default();
        }
    };
    let tests = tests.into_iter().filter_map(|raw| {
        let start = raw.get().as_ptr().addr() - source.text.as_ptr().addr();
        let place = span(start as u32, raw.get().len());
        let test = serde_json::from_str(raw.get());
        let report = |error| {
            reader.error(
                Some(place),
                format!("this is not a test: {}", reason(&error)),
            )
        };
        Some((test.map_err(report).ok()?, place))
    });
    (header, tests.collect())
}

fn split<H: DeserializeOwned + Default>(text: &str) -> serde_json::Result<(H, Vec<&RawValue>)> {
    if text.trim_start().starts_with('[') {
        return Ok((H::default(), serde_json::from_str(text)?));
    }
    let document: Document = serde_json::from_str(text)?;
    Ok((serde_json::from_str(text)?, document.tests))
}

/// Where a whole file goes wrong, and how.
fn complaint(source: &SourceFile, error: &serde_json::Error) -> (usize, String) {
    let line = error.line() as u32;
    // The parser's columns count bytes.
    let line_start = source.offset(Position { line, column: 1 }) as usize;
    let offset = (source.text).floor_char_boundary(line_start + error.column().saturating_sub(1));
    let rest = &source.text[offset..];
    let message = match error.is_data() {
        true => format!("this is not a list of tests: {}", reason(error)),
        false if source.text.trim().is_empty() => "this file is empty".into(),
        false if rest.starts_with('`') => {
            "this is not valid JSON; remove the Markdown fence".into()
        }
        false if rest.starts_with('/') => "this is not valid JSON, which has no comments".into(),
        false => format!("this is not valid JSON: {}", reason(error)),
    };
    (offset, message)
}

/// The message without its place, which the span gives.
fn reason(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message
        .rsplit_once(" at line ")
        .map_or(&*message, |(reason, _)| reason)
        .to_owned()
}
