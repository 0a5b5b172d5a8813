//! A small syntax tree of one file as the user wrote it, before preprocessing.
//!
//! It serves tools that edit the text. It is tolerant: what cannot be parsed without expanding
//! macros becomes [`NodeKind::Other`], and types are guessed from the spelling of declarations
//! until [`Outline::check_types`] asks the checker.

mod build;
mod checked;
mod types;

use std::ops::Index;
use std::sync::Arc;

use faultline_ir::{FileId, Span};
use rustc_hash::FxHashMap;

use crate::operator::Operator;
pub use checked::CheckedType;
use checked::CheckedTypes;
pub use types::{Base, Declared, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// How far apart two nodes are, whatever comments and layout lie between them.
    pub fn distance(self, other: Self) -> u32 {
        self.0.abs_diff(other.0)
    }
}

/// Each kind lists its children; one in brackets may be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// `Type`, `Declarator`, `Block`.
    Function,
    /// `[Name…] [body]`, the parameters and the body of a macro. Its token is the macro's name.
    Define,
    /// `Type`, `Declarator…`. Also a parameter.
    Declaration,
    /// The specifiers of a declaration, without its storage class, or the type of a cast.
    Type,
    /// `[Size…] [Declaration…] [Initializer]`. Its token is the name.
    Declarator,
    /// The expression between the brackets of an array declarator.
    Size,
    /// The value after the `=` of a declarator.
    Initializer,
    /// `[value]`. Its token is the name.
    Enumerator,

    Block,
    /// Condition, statement, `[statement]`.
    If,
    /// Condition, body.
    While,
    /// Body, condition.
    DoWhile,
    /// Start, condition, step, body; what is left out is `Absent`.
    For,
    /// Value, body.
    Switch,
    /// Its value or `Absent`, then the statements up to the next label.
    Case,
    /// `[value]`
    Return,
    Break,
    Continue,
    /// An expression with its semicolon.
    Statement,
    /// A lone semicolon.
    Empty,

    /// For this kind and the three that follow, the token is the operator.
    Binary,
    Unary,
    /// `++` or `--`.
    Update,
    Assign,
    Conditional,
    Comma,
    /// Callee, arguments.
    Call,
    Index,
    /// Its token is the member's name.
    Member,
    /// `Type`, value.
    Cast,
    Parentheses,
    SizeOf,
    /// Values in braces.
    List,
    Name,
    Number,
    Character,
    /// One string literal, or several in a row.
    String,

    Absent,
    Other,
}

impl NodeKind {
    pub fn is_loop(self) -> bool {
        matches!(self, Self::While | Self::DoWhile | Self::For)
    }

    pub fn is_statement(self) -> bool {
        (Self::Block as u8..=Self::Empty as u8).contains(&(self as u8))
    }

    pub fn is_expression(self) -> bool {
        (Self::Binary as u8..=Self::String as u8).contains(&(self as u8))
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: NodeKind,
    pub span: Span,
    /// The operator or name that its kind speaks of; otherwise the whole span.
    pub token: Span,
    pub parent: Option<NodeId>,
    pub children: Vec<NodeId>,
}

#[derive(Clone, Debug)]
pub struct Outline {
    text: Arc<str>,
    /// A parent comes before its children.
    nodes: Vec<Node>,
    declared: Vec<Declared>,
    /// For each name that this file declares, its index in `declared`.
    resolved: FxHashMap<NodeId, usize>,
    checked: CheckedTypes,
}

impl Outline {
    /// It has no nodes if `stop` said so on the way.
    pub fn new(file: FileId, text: Arc<str>, stop: &dyn Fn() -> bool) -> Self {
        let mut outline = Self {
            nodes: build::nodes(file, &text, stop),
            text,
            declared: Vec::new(),
            resolved: FxHashMap::default(),
            checked: CheckedTypes::default(),
        };
        outline.declared = types::declarations(&outline);
        outline.resolved = types::resolutions(&outline);
        outline
    }

    /// All nodes, in the order of the text.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// A node and all below it, in the order of the text.
    pub fn descendants(&self, id: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        let last = std::iter::successors(Some(id), |&at| self[at].children.last().copied()).last();
        (id.0..=last.unwrap_or(id).0).map(NodeId)
    }

    pub fn size(&self, id: NodeId) -> usize {
        self.descendants(id).count()
    }

    /// Whether the file itself has an `#include` of a header.
    pub fn includes(&self, header: &str) -> bool {
        let top_level = self.nodes.first().map_or(&[][..], |root| &root.children);
        let is_name = |id: &NodeId| self.text(*id).trim_matches(['<', '>', '"']) == header;
        top_level
            .iter()
            .any(|&id| self[id].children.iter().any(is_name))
    }

    /// A node and all above it, from the inside out.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&at| self[at].parent)
    }

    /// The smallest node that holds all of the span.
    pub fn covering(&self, span: Span) -> Option<NodeId> {
        let holds = |id: &NodeId| self[*id].span.contains(span);
        let root = self.ids().next().filter(holds);
        std::iter::successors(root, |&at| self[at].children.iter().copied().find(holds)).last()
    }

    pub fn source(&self) -> &str {
        &self.text
    }

    pub fn text(&self, id: NodeId) -> &str {
        self.text.get(self[id].span.range()).unwrap_or("")
    }

    pub fn token(&self, id: NodeId) -> &str {
        self.text.get(self[id].token.range()).unwrap_or("")
    }

    pub fn child(&self, id: NodeId, kind: NodeKind) -> Option<NodeId> {
        let mut children = self[id].children.iter().copied();
        children.find(|&child| self[child].kind == kind)
    }

    /// How tightly the operator of a `Binary` node binds; higher binds tighter.
    pub fn precedence(&self, id: NodeId) -> Option<u8> {
        let operator = Operator::of(self.token(id)).filter(|_| self[id].kind == NodeKind::Binary);
        Some(operator?.precedence())
    }

    /// What is inside any parentheses.
    pub fn bare(&self, mut id: NodeId) -> NodeId {
        while let (NodeKind::Parentheses, &[inner]) = (self[id].kind, &self[id].children[..]) {
            id = inner;
        }
        id
    }
}

impl Index<NodeId> for Outline {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

#[cfg(test)]
mod tests;
