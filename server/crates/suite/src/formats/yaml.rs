//! Reads a YAML file into a tree whose nodes know their place. Every scalar stays text as written.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use faultline_ir::source::SourceFile;
use faultline_ir::{FileId, Span};
use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

use crate::reader::{Reader, quoted};

const MAX_BYTES: usize = 1 << 20;
/// Dropping a tree recurses.
const MAX_DEPTH: usize = 64;

/// An alias shares the value of its anchor, so a clone is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub span: Span,
    value: Value,
    depth: usize,
    /// It is a scalar without quotes, so it may stand for a number or a truth value.
    pub is_plain: bool,
}

#[derive(Clone, Debug)]
enum Value {
    Null,
    Text(Rc<str>),
    List(Rc<[Node]>),
    /// Keys and values in turn.
    Map(Rc<[Node]>),
}

impl Node {
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn items(&self) -> &[Node] {
        match &self.value {
            Value::List(items) => items,
            _ => &[],
        }
    }

    /// The keys of a map, each with its value.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&str, &Node)> {
        let nodes = match &self.value {
            Value::Map(nodes) => &nodes[..],
            _ => &[],
        };
        (nodes.chunks_exact(2)).filter_map(|entry| Some((entry[0].text()?, &entry[1])))
    }

    /// The value of a key, also one that `<<` merges in from another map.
    pub(crate) fn get(&self, key: &str) -> Option<&Node> {
        let merged = || self.own("<<")?.own(key);
        self.own(key).or_else(merged)
    }

    fn own(&self, key: &str) -> Option<&Node> {
        let (_, value) = self.entries().filter(|(name, _)| *name == key).last()?;
        Some(value)
    }

    /// The items of a list, or the words of a text.
    pub(crate) fn words(&self) -> Vec<&str> {
        match self.text() {
            Some(text) => text.split_whitespace().collect(),
            None => self.items().iter().filter_map(Node::text).collect(),
        }
    }
}

/// The file's first document, which has to be a map or empty. What is wrong with it is reported.
pub(crate) fn read(reader: &mut Reader, path: &Path, named_at: Option<Span>) -> Option<Node> {
    read_with(reader, path, named_at, &[])
}

/// As [`read`], once each of some texts in the file is replaced by another.
pub(crate) fn read_with(
    reader: &mut Reader,
    path: &Path,
    named_at: Option<Span>,
    replacements: &[(String, String)],
) -> Option<Node> {
    let (mut file, mut source) = reader.source(path, named_at)?;
    let mut text = source.text.to_string();
    for (old, new) in replacements {
        if text.len() + text.matches(old).count() * new.len() <= MAX_BYTES {
            text = text.replace(old, new);
        }
    }
    if *text != *source.text {
        source = SourceFile::new(path, text);
        file = reader.loaded.sources.files.push(source.clone());
    }
    if source.text.len() > MAX_BYTES {
        let message = format!("{} is over {} MiB", quoted(path), MAX_BYTES >> 20);
        reader.error(named_at, message);
        return None;
    }
    let (span, message) = match parse(file, &source.text) {
        Ok(root) => match root? {
            Node {
                value: Value::Null, ..
            } => return None,
            map @ Node {
                value: Value::Map(_),
                ..
            } => return Some(map),
            other => (
                other.span,
                "this file should hold lines of `key: value`".into(),
            ),
        },
        Err((span, reason)) => (span, format!("this is not valid YAML: {reason}")),
    };
    let hint = match () {
        () if source.text.starts_with("```") => "; remove the Markdown fence",
        () if source.text.contains(":\u{A0}") => "; a colon in it is followed by a no-break space",
        () => "",
    };
    reader.error(Some(span), message + hint);
    None
}

/// A list or a map whose end has not come yet.
struct Open {
    span: Span,
    anchor: usize,
    children: Vec<Node>,
}

pub(crate) fn parse(file: FileId, text: &str) -> Result<Option<Node>, (Span, String)> {
    // The parser counts characters.
    let offsets = Vec::from_iter(text.char_indices().map(|(at, _)| at as u32));
    let offset = |marker: &Marker| *offsets.get(marker.index()).unwrap_or(&(text.len() as u32));
    let place = |start: &Marker, end: &Marker| Span {
        file,
        start: offset(start),
        end: offset(end).max(offset(start)),
    };
    let (mut open, mut anchors) = (Vec::<Open>::new(), HashMap::<usize, Node>::new());
    for event in Parser::new_from_str(text) {
        let (event, at) =
            event.map_err(|error| (place(error.marker(), error.marker()), error.info().into()))?;
        let span = place(&at.start, &at.end);
        let (node, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                let children = Vec::new();
                open.push(Open {
                    span,
                    anchor,
                    children,
                });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(done) = open.pop() else { continue };
                let anchor = done.anchor;
                (done.close(event == Event::MappingEnd), anchor)
            }
            Event::Scalar(text, style, anchor, _) => {
                let is_null = style == ScalarStyle::Plain
                    && matches!(&*text, "" | "~" | "null" | "Null" | "NULL");
                let value = match is_null {
                    true => Value::Null,
                    false => Value::Text(text.into()),
                };
                let (depth, is_plain) = (0, style == ScalarStyle::Plain);
                (
                    Node {
                        span,
                        value,
                        depth,
                        is_plain,
                    },
                    anchor,
                )
            }
            Event::Alias(anchor) => match anchors.get(&anchor) {
                Some(node) => (node.clone(), 0),
                None => return Err((span, "this alias is part of what it names".into())),
            },
            _ => continue,
        };
        if node.depth > MAX_DEPTH {
            return Err((span, format!("it nests over {MAX_DEPTH} deep")));
        }
        anchors.insert(anchor, node.clone());
        match open.last_mut() {
            Some(parent) => parent.children.push(node),
            None => return Ok(Some(node)),
        }
    }
    Ok(None)
}

impl Open {
    fn close(self, is_map: bool) -> Node {
        let end = self.children.iter().map(|child| child.span.end).max();
        let deepest = self.children.iter().map(|child| child.depth).max();
        Node {
            span: Span {
                end: end.unwrap_or(0).max(self.span.end),
                ..self.span
            },
            is_plain: false,
            depth: deepest.unwrap_or(0) + 1,
            value: match is_map {
                true => Value::Map(self.children.into()),
                false => Value::List(self.children.into()),
            },
        }
    }
}
