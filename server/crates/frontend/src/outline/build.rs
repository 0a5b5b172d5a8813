//! Turns tree-sitter's tree of the raw text into outline nodes.

use std::ops::ControlFlow;

use faultline_ir::{FileId, Span};
use tree_sitter::{Node as Syntax, ParseOptions, ParseState, Parser};

use super::{Node, NodeId, NodeKind};

/// What lies deeper stays one `Other`, so that users of the tree may recurse.
const MAX_DEPTH: u32 = 100;

/// Makes a macro's body a returned value, which parses.
const BEFORE_BODY: &str = "int f(){return ";

pub(super) fn nodes(file: FileId, text: &str, stop: &dyn Fn() -> bool) -> Vec<Node> {
    let mut builder = Builder {
        file,
        text,
        parser: Parser::new(),
        nodes: Vec::new(),
        shift: 0,
        depth: 0,
    };
    let language = tree_sitter_c::LANGUAGE.into();
    let mut progress = |_: &ParseState| {
        if stop() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    if builder.parser.set_language(&language).is_ok()
        && let Some(tree) = builder
            .parser
            .parse_with_options(&mut read, None, Some(options))
    {
        let root = builder.push(NodeKind::Other, builder.range(0, text.len()), None);
        builder.all(tree.root_node(), root);
    }
    builder.nodes
}

struct Builder<'a> {
    file: FileId,
    text: &'a str,
    parser: Parser,
    nodes: Vec<Node>,
    /// From offsets in the tree being read to offsets in the file.
    shift: isize,
    depth: u32,
}

fn named(syntax: Syntax<'_>) -> Vec<Syntax<'_>> {
    let mut cursor = syntax.walk();
    let children = syntax.named_children(&mut cursor);
    children.filter(|child| child.kind() != "comment").collect()
}

fn kind_of(syntax: Syntax) -> NodeKind {
    match syntax.kind() {
        "function_definition" => NodeKind::Function,
        "preproc_def" | "preproc_function_def" => NodeKind::Define,
        "declaration" | "parameter_declaration" | "field_declaration" => NodeKind::Declaration,
        "type_descriptor" => NodeKind::Type,
        "enumerator" => NodeKind::Enumerator,
        "compound_statement" => NodeKind::Block,
        "if_statement" => NodeKind::If,
        "while_statement" => NodeKind::While,
        "do_statement" => NodeKind::DoWhile,
        "for_statement" => NodeKind::For,
        "switch_statement" => NodeKind::Switch,
        "case_statement" => NodeKind::Case,
        "return_statement" => NodeKind::Return,
        "break_statement" => NodeKind::Break,
        "continue_statement" => NodeKind::Continue,
        "expression_statement" if named(syntax).is_empty() => NodeKind::Empty,
        "expression_statement" => NodeKind::Statement,
        "binary_expression" => NodeKind::Binary,
        "unary_expression" | "pointer_expression" => NodeKind::Unary,
        "update_expression" => NodeKind::Update,
        "assignment_expression" => NodeKind::Assign,
        "conditional_expression" => NodeKind::Conditional,
        "comma_expression" => NodeKind::Comma,
        "call_expression" => NodeKind::Call,
        "subscript_expression" => NodeKind::Index,
        "field_expression" => NodeKind::Member,
        "cast_expression" => NodeKind::Cast,
        "parenthesized_expression" => NodeKind::Parentheses,
        "sizeof_expression" => NodeKind::SizeOf,
        "initializer_list" => NodeKind::List,
        "identifier" | "null" | "true" | "false" => NodeKind::Name,
        "number_literal" => NodeKind::Number,
        "char_literal" => NodeKind::Character,
        "string_literal" | "concatenated_string" => NodeKind::String,
        _ => NodeKind::Other,
    }
}

/// The fields that become a node's children, for the kinds that have a fixed number of them.
fn fields(kind: NodeKind) -> &'static [&'static str] {
    match kind {
        NodeKind::If => &["condition", "consequence"],
        NodeKind::While | NodeKind::Switch => &["condition", "body"],
        NodeKind::DoWhile => &["body", "condition"],
        NodeKind::For => &["initializer", "condition", "update", "body"],
        NodeKind::Binary | NodeKind::Assign | NodeKind::Comma => &["left", "right"],
        NodeKind::Unary | NodeKind::Update | NodeKind::Member => &["argument"],
        NodeKind::Conditional => &["condition", "consequence", "alternative"],
        NodeKind::Call => &["function"],
        NodeKind::Index => &["argument", "index"],
        NodeKind::Cast => &["type", "value"],
        _ => &[],
    }
}

impl Builder<'_> {
    fn range(&self, start: usize, end: usize) -> Span {
        let moved = |offset: usize| offset.saturating_add_signed(self.shift) as u32;
        Span {
            file: self.file,
            start: moved(start),
            end: moved(end),
        }
    }

    fn span(&self, syntax: Syntax) -> Span {
        self.range(syntax.start_byte(), syntax.end_byte())
    }

    fn push(&mut self, kind: NodeKind, span: Span, parent: Option<NodeId>) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(Node {
            kind,
            span,
            token: span,
            parent,
            children: Vec::new(),
        });
        if let Some(parent) = parent {
            self.nodes[parent.0 as usize].children.push(id);
        }
        id
    }

    fn set_token(&mut self, id: NodeId, token: Option<Syntax>) {
        if let Some(token) = token {
            self.nodes[id.0 as usize].token = self.span(token);
        }
    }

    fn all(&mut self, syntax: Syntax, parent: NodeId) {
        for child in named(syntax) {
            self.add(child, parent);
        }
    }

    fn add(&mut self, syntax: Syntax, parent: NodeId) {
        if self.depth >= MAX_DEPTH {
            self.push(NodeKind::Other, self.span(syntax), Some(parent));
            return;
        }
        let kind = kind_of(syntax);
        let id = self.push(kind, self.span(syntax), Some(parent));
        self.depth += 1;
        self.add_fields(syntax, kind, id);
        self.add_rest(syntax, kind, id);
        self.depth -= 1;
    }

    fn add_fields(&mut self, syntax: Syntax, kind: NodeKind, id: NodeId) {
        for &field in fields(kind) {
            let child = syntax.child_by_field_name(field);
            let in_head = field == "condition" && kind.is_statement() && kind != NodeKind::For;
            let inner = child.filter(|_| in_head).map(named);
            match inner.and_then(|inner| inner.first().copied()).or(child) {
                Some(child) => self.add(child, id),
                None => self.add_absent(syntax, id),
            }
        }
    }

    fn add_absent(&mut self, syntax: Syntax, parent: NodeId) {
        let span = self.range(syntax.start_byte(), syntax.start_byte());
        self.push(NodeKind::Absent, span, Some(parent));
    }

    fn add_rest(&mut self, syntax: Syntax, kind: NodeKind, id: NodeId) {
        let field = |name: &str| syntax.child_by_field_name(name);
        match kind {
            NodeKind::Binary | NodeKind::Unary | NodeKind::Update | NodeKind::Assign => {
                self.set_token(id, field("operator"));
            }
            NodeKind::Member => self.set_token(id, field("field")),
            NodeKind::If | NodeKind::Call => {
                if let Some(rest) = field("alternative").or(field("arguments")) {
                    self.all(rest, id);
                }
            }
            NodeKind::Case => {
                if field("value").is_none() {
                    self.add_absent(syntax, id);
                }
                self.all(syntax, id);
            }
            NodeKind::Enumerator => {
                self.set_token(id, field("name"));
                if let Some(value) = field("value") {
                    self.add(value, id);
                }
            }
            NodeKind::Define => self.add_macro(syntax, id),
            NodeKind::Function | NodeKind::Declaration => self.add_declaration(syntax, id),
            NodeKind::Type | NodeKind::Name | NodeKind::Character | NodeKind::String => {}
            _ if fields(kind).is_empty() => self.all(syntax, id),
            _ => {}
        }
    }

    fn add_declaration(&mut self, syntax: Syntax, id: NodeId) {
        if let Some(specifier) = syntax.child_by_field_name("type") {
            let ty = self.push(NodeKind::Type, self.span(specifier), Some(id));
            if let Some(members) = specifier.child_by_field_name("body") {
                self.all(members, ty);
            }
        }
        let mut cursor = syntax.walk();
        for declarator in syntax.children_by_field_name("declarator", &mut cursor) {
            self.add_declarator(declarator, id);
        }
        if let Some(body) = syntax.child_by_field_name("body") {
            self.add(body, id);
        }
    }

    fn add_declarator(&mut self, syntax: Syntax, parent: NodeId) {
        let id = self.push(NodeKind::Declarator, self.span(syntax), Some(parent));
        let layers: Vec<Syntax> = std::iter::successors(Some(syntax), |layer| {
            let wrapped = layer.kind() == "parenthesized_declarator";
            let inner = layer.named_child(0).filter(|_| wrapped);
            inner.or_else(|| layer.child_by_field_name("declarator"))
        })
        .collect();
        self.set_token(id, layers.last().copied());
        for layer in layers.iter().rev() {
            if let Some(parameters) = layer.child_by_field_name("parameters") {
                self.all(parameters, id);
            }
            for (field, kind) in [("size", NodeKind::Size), ("value", NodeKind::Initializer)] {
                if let Some(value) = layer.child_by_field_name(field) {
                    let holder = self.push(kind, self.span(value), Some(id));
                    self.add(value, holder);
                }
            }
        }
    }

    fn add_macro(&mut self, syntax: Syntax, id: NodeId) {
        self.set_token(id, syntax.child_by_field_name("name"));
        if let Some(parameters) = syntax.child_by_field_name("parameters") {
            self.all(parameters, id);
        }
        let Some(body) = syntax.child_by_field_name("value") else {
            return;
        };
        let Some(text) = self.text.get(self.span(body).range()) else {
            return;
        };
        let wrapped = format!("{BEFORE_BODY}{text}\n;}}");
        let Some(tree) = self.parser.parse(wrapped, None) else {
            return;
        };
        let value = (tree.root_node().named_child(0))
            .and_then(|function| function.child_by_field_name("body"))
            .filter(|block| !tree.root_node().has_error() && named(*block).len() == 1)
            .and_then(|block| named(block.named_child(0)?).first().copied());
        if let Some(value) = value {
            let start = self.span(body).start as isize;
            let outer = std::mem::replace(&mut self.shift, start - BEFORE_BODY.len() as isize);
            self.add(value, id);
            self.shift = outer;
        }
    }
}
