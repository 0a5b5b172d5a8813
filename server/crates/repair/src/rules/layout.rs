//! Inserts and removes statements, keeping the file's indentation and line endings.

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::Span;

use super::slots::{slot_at, within};
use crate::change::{Edit, Part, Slot, SlotKind, after, before};

#[derive(Clone, Copy)]
pub(crate) struct Layout<'a> {
    outline: &'a Outline,
    pub newline: &'static str,
    /// Most operators have spaces around them.
    pub spaced: bool,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(outline: &'a Outline) -> Self {
        let source = outline.source();
        let is_operator =
            |id: &NodeId| matches!(outline[*id].kind, NodeKind::Binary | NodeKind::Assign);
        let votes = outline.ids().filter(is_operator).map(|id| {
            let next = source.as_bytes().get(outline[id].token.end as usize);
            if next == Some(&b' ') { 1 } else { -1 }
        });
        Self {
            outline,
            newline: if source.contains("\r\n") {
                "\r\n"
            } else {
                "\n"
            },
            spaced: votes.sum::<i32>() >= 0,
        }
    }

    /// What to underline of a node: of a compound statement its condition, and no semicolon.
    pub(crate) fn head(&self, id: NodeId) -> Span {
        let node = &self.outline[id];
        let part = match node.kind {
            NodeKind::If | NodeKind::While | NodeKind::Switch | NodeKind::Statement => 0,
            NodeKind::For | NodeKind::DoWhile => 1,
            _ => return node.span,
        };
        match node.children.get(part).map(|&child| &self.outline[child]) {
            Some(child) if child.kind != NodeKind::Absent => child.span,
            _ => Span {
                end: node.span.end.min(node.span.start + 3),
                ..node.span
            },
        }
    }

    fn line_before(&self, offset: u32) -> &'a str {
        let text = self.outline.source().get(..offset as usize).unwrap_or("");
        &text[text.rfind('\n').map_or(0, |at| at + 1)..]
    }

    /// The rest of the line, with its line break.
    fn line_after(&self, offset: u32) -> &'a str {
        let text = self.outline.source().get(offset as usize..).unwrap_or("");
        text.split_inclusive('\n').next().unwrap_or("")
    }

    /// The white space before a node that starts its line.
    pub(crate) fn indentation(&self, id: NodeId) -> Option<&'a str> {
        let line = self.line_before(self.outline[id].span.start);
        line.trim().is_empty().then_some(line)
    }

    /// The white space that starts a node's line.
    pub(crate) fn margin(&self, id: NodeId) -> &'a str {
        let line = self.line_before(self.outline[id].span.start);
        &line[..line.len() - line.trim_start().len()]
    }

    /// What parts a statement from a neighbour.
    pub(crate) fn separator(&self, id: NodeId) -> String {
        let on_own_line = |indentation| format!("{}{indentation}", self.newline);
        self.indentation(id).map_or(" ".into(), on_own_line)
    }

    /// The statements that a statement stands among; nothing if it is a body without braces.
    pub(crate) fn siblings(&self, id: NodeId) -> &'a [NodeId] {
        match self.outline[id].parent.map(|parent| &self.outline[parent]) {
            Some(parent) if parent.kind == NodeKind::Block => &parent.children,
            Some(parent) if parent.kind == NodeKind::Case => &parent.children[1..],
            _ => &[],
        }
    }

    pub(crate) fn neighbour(&self, id: NodeId, distance: isize) -> Option<NodeId> {
        let siblings = self.siblings(id);
        let position = siblings.binary_search(&id).ok()?;
        siblings
            .get(position.checked_add_signed(distance)?)
            .copied()
    }

    pub(crate) fn insert_before(&self, id: NodeId, text: &str) -> Part {
        let at = before(self.outline[id].span);
        self.insert(id, (at, format!("{text}{}", self.separator(id))), at)
    }

    pub(crate) fn insert_after(&self, id: NodeId, text: &str) -> Part {
        let end = after(self.outline[id].span);
        let mut part = self.insert(id, (end, format!("{}{text}", self.separator(id))), end);
        let rest = self.line_after(end.end).trim_end();
        if rest.trim_start().starts_with("//") && self.indentation(id).is_some() {
            let line_end = end.end + rest.len() as u32;
            for (span, _) in part.edits.iter_mut().filter(|(span, _)| *span == end) {
                (span.start, span.end) = (line_end, line_end);
            }
        }
        part
    }

    fn insert(&self, id: NodeId, edit: Edit, gap: Span) -> Part {
        if !self.siblings(id).is_empty() {
            let slot = Slot {
                span: gap,
                kind: SlotKind::Gap,
            };
            return Part {
                variants: Some(vec![(slot, edit.1.clone())]),
                edits: vec![edit],
            };
        }
        let part = within(self.outline, id, vec![edit.clone()]);
        let [open, close] = self.braces(id, id);
        Part {
            edits: vec![open, edit, close],
            ..part
        }
    }

    /// Puts braces around a body and the statements up to `last`.
    pub(crate) fn braces(&self, body: NodeId, last: NodeId) -> [Edit; 2] {
        let (first, end) = (self.outline[body].span, after(self.outline[last].span));
        let lead = self.outline.source().get(..first.start as usize);
        let head_end = lead.unwrap_or("").trim_end().len() as u32;
        let owner = self.outline[body].parent.unwrap_or(body);
        if self.indentation(body).is_none() || self.line_before(head_end).contains(['/', '#']) {
            return [(before(first), "{ ".into()), (end, " }".into())];
        }
        let head = Span {
            start: head_end,
            end: head_end,
            ..first
        };
        let close = format!("{}{}}}", self.newline, self.margin(owner));
        [(head, " {".into()), (end, close)]
    }

    pub(crate) fn remove(&self, id: NodeId) -> Part {
        let mut span = self.outline[id].span;
        let variants = slot_at(self.outline, id).map(|slot| vec![(slot, String::new())]);
        let rest = self.line_after(span.end);
        let text = match (self.siblings(id), self.indentation(id)) {
            ([], _) => "{}",
            (_, Some(indentation)) if rest.trim().is_empty() => {
                span.start -= indentation.len() as u32;
                span.end += rest.len() as u32;
                ""
            }
            _ => {
                span.end += (rest.len() - rest.trim_start_matches([' ', '\t']).len()) as u32;
                ""
            }
        };
        let edits = vec![(span, text.into())];
        Part { edits, variants }
    }

    /// A statement's text, with its later lines indented for standing beside another.
    pub(crate) fn reindented(&self, id: NodeId, beside: NodeId) -> String {
        let line_start = |id| format!("\n{}", self.margin(id));
        let text = self.outline.text(id);
        text.replace(&line_start(id), &line_start(beside))
    }
}
