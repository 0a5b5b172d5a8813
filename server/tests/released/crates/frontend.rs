//! The released items of `faultline-frontend`.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Index;
use std::path::PathBuf;
use std::sync::Arc;

use faultline_frontend::outline::{Base, Declared, Node, NodeId, NodeKind, Outline, Shape};
use faultline_frontend::{Call, Compilation, Request};
use faultline_ir::source::{Files, Problem, Sources, Span};
use faultline_ir::{ComponentId, FileId, Program};

fn base() {
    matches_in_full!(Base { Char, Int, Float, Record(u64), Other });
    implements!(Base: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Send, Sync);
}

fn declared() {
    builds!(Declared {
        declarator: NodeId,
        shape: Shape,
        is_function: bool,
        scope: Option<Span>,
    });
    implements!(Declared: Clone, Copy, Debug, Send, Sync);
}

fn shape() {
    builds!(Shape {
        base: Base,
        depth: u8
    });
    implements!(Shape: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);
    let _: fn(Shape) -> bool = Shape::is_number;
    let _: fn(Shape, Shape) -> bool = Shape::converts_to;
    let _: fn(Shape) -> bool = Shape::is_integer;
}

fn node_id() {
    implements!(NodeId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Send, Sync);
    let _: fn(NodeId, NodeId) -> u32 = NodeId::distance;
    implements!(Outline: Index<NodeId>);
}

fn node_kind() {
    matches_in_full!(NodeKind {
        Function,
        Define,
        Declaration,
        Type,
        Declarator,
        Size,
        Initializer,
        Enumerator,
        Block,
        If,
        While,
        DoWhile,
        For,
        Switch,
        Case,
        Return,
        Break,
        Continue,
        Statement,
        Empty,
        Binary,
        Unary,
        Update,
        Assign,
        Conditional,
        Comma,
        Call,
        Index,
        Member,
        Cast,
        Parentheses,
        SizeOf,
        List,
        Name,
        Number,
        Character,
        String,
        Absent,
        Other,
    });
    implements!(NodeKind: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(NodeKind) -> bool = NodeKind::is_loop;
    let _: fn(NodeKind) -> bool = NodeKind::is_statement;
    let _: fn(NodeKind) -> bool = NodeKind::is_expression;
}

fn node() {
    builds!(Node {
        kind: NodeKind,
        span: Span,
        token: Span,
        parent: Option<NodeId>,
        children: Vec<NodeId>,
    });
    implements!(Node: Clone, Debug, Send, Sync);
}

fn outline() {
    implements!(Outline: Clone, Debug, Index<NodeId>, Send, Sync);
    let _: fn(&Outline) -> &[Declared] = Outline::declared;
    fn in_scope(this: &Outline, at: NodeId) -> impl Iterator<Item = &Declared> {
        Outline::in_scope(this, at)
    }
    let _: fn(&Outline, NodeId) -> Option<&Declared> = Outline::resolve;
    let _: fn(&Outline, NodeId) -> Shape = Outline::shape;
    let _: fn(FileId, Arc<str>, &dyn Fn() -> bool) -> Outline = Outline::new;
    fn ids(this: &Outline) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        Outline::ids(this)
    }
    fn descendants(this: &Outline, id: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        Outline::descendants(this, id)
    }
    let _: fn(&Outline, NodeId) -> usize = Outline::size;
    let _: fn(&Outline, &str) -> bool = Outline::includes;
    fn ancestors(this: &Outline, id: NodeId) -> impl Iterator<Item = NodeId> {
        Outline::ancestors(this, id)
    }
    let _: fn(&Outline, Span) -> Option<NodeId> = Outline::covering;
    let _: fn(&Outline) -> &str = Outline::source;
    let _: fn(&Outline, NodeId) -> &str = Outline::text;
    let _: fn(&Outline, NodeId) -> &str = Outline::token;
    let _: fn(&Outline, NodeId, NodeKind) -> Option<NodeId> = Outline::child;
    let _: fn(&Outline, NodeId) -> NodeId = Outline::bare;
}

fn call() {
    builds!(Call { expression: String, returns: Option<String>, tolerance: Option<f64> });
    implements!(Call: Clone, Debug, PartialEq, Send, Sync);
}

fn compilation() {
    builds!(Compilation {
        program: Option<Program>,
        sources: Sources,
        errors: Vec<Problem>,
        call_errors: Vec<(usize, String)>,
        warnings: Vec<(Span, &'static str, String)>,
        tokens: Vec<Span>,
        fingerprint: u128,
    });
    implements!(Compilation: Clone, Debug, Default, Send, Sync);
}

fn request() {
    builds!(Request {
        main: PathBuf,
        sources: Vec<PathBuf>,
        include: Vec<PathBuf>,
        define: Vec<String>,
        trust: Vec<String>,
        root: Option<PathBuf>,
        calls: Vec<Call>,
        refine: Vec<ComponentId>,
        markers: bool,
        memory: usize,
    });
    implements!(Request: Clone, Debug, PartialEq, Send, Sync);
    fn new(main: impl Into<PathBuf>) -> Request {
        Request::new(main)
    }
}

fn functions() {
    let _: fn(&dyn Files, &Request) -> Compilation = faultline_frontend::compile;
    let _: fn(&dyn Files, &Request, &dyn Fn() -> bool) -> Compilation =
        faultline_frontend::compile_until;
}
