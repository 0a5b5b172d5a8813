//! Reads the `tests` list of a JSON file, and keeps the place of each test.

use std::path::Path;

use faultline_ir::Span;
use faultline_ir::source::Position;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use crate::reader::Reader;

#[derive(Deserialize)]
struct Document<'t> {
    #[serde(borrow)]
    tests: Vec<&'t RawValue>,
}

pub fn tests<T: DeserializeOwned>(
    reader: &mut Reader,
    path: &Path,
    named_at: Option<Span>,
) -> Vec<(T, Span)> {
    let source = reader.take(path).then(|| reader.source(path, named_at));
    let Some((file, source)) = source.flatten() else {
        return Vec::new();
    };
    let span = |start: u32, length: usize| Span {
        file,
        start,
        end: start + length as u32,
    };
    let document: Document = match serde_json::from_str(&source.text) {
        Ok(document) => document,
        Err(error) => {
            let (line, column) = (error.line() as u32, error.column() as u32);
            let place = span(source.offset(Position { line, column }), 0);
            reader.error(
                Some(place),
                format!("this is not a list of tests: {}", reason(&error)),
            );
            return Vec::new();
        }
    };
    let tests = document.tests.into_iter().filter_map(|raw| {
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
    tests.collect()
}

/// The message without its place, which the span gives.
fn reason(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message
        .rsplit_once(" at line ")
        .map_or(&*message, |(reason, _)| reason)
        .to_owned()
}
