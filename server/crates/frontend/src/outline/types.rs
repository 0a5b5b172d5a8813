//! The variables of an outline, their scopes, and the rough types of expressions.

use std::hash::BuildHasher;

use faultline_ir::Span;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{NodeId, NodeKind, Outline};

/// Arithmetic types, in the order in which one converts to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Base {
    Char,
    Int,
    Float,
    /// A struct or a union, with a hash of its name.
    Record(u64),
    /// `void`, or what the outline cannot tell.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub base: Base,
    /// How many pointers and array dimensions lead to the base.
    pub depth: u8,
}

impl Shape {
    pub(super) const fn of(base: Base) -> Self {
        Self { base, depth: 0 }
    }

    pub fn is_number(self) -> bool {
        self.depth == 0 && self.base <= Base::Float
    }

    /// Whether a value of this shape is known to do for one of the other.
    pub fn converts_to(self, other: Self) -> bool {
        self.is_number() && other.is_number() || self == other && self.base != Base::Other
    }

    pub fn is_integer(self) -> bool {
        self.depth == 0 && self.base <= Base::Int
    }
}

/// A variable, a function or a member of a struct.
#[derive(Clone, Copy, Debug)]
pub struct Declared {
    pub declarator: NodeId,
    /// For a function, that of its result.
    pub shape: Shape,
    pub is_function: bool,
    /// Where its name can be used; absent for a member.
    pub scope: Option<Span>,
}

pub(super) fn declarations(outline: &Outline) -> Vec<Declared> {
    let declarators = outline.ids();
    declarators
        .filter(|&id| outline[id].kind == NodeKind::Declarator)
        .filter_map(|id| declared(outline, id))
        .collect()
}

/// Finds the declaration of each name: the latest of that spelling in whose scope it lies.
pub(super) fn resolutions(outline: &Outline) -> FxHashMap<NodeId, usize> {
    let mut namesakes: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, declared) in outline.declared.iter().enumerate() {
        namesakes
            .entry(outline.token(declared.declarator))
            .or_default()
            .push(index);
    }
    let resolve = |name: NodeId| {
        let all = namesakes.get(outline.text(name))?;
        let earlier = &all[..all.partition_point(|&it| outline.declared[it].declarator < name)];
        let holds = |scope: Span| scope.contains(outline[name].span);
        let found = earlier
            .iter()
            .rfind(|&&it| outline.declared[it].scope.is_some_and(holds));
        Some((name, *found?))
    };
    let names = outline
        .ids()
        .filter(|&id| outline[id].kind == NodeKind::Name);
    names.filter_map(resolve).collect()
}

fn declared(outline: &Outline, declarator: NodeId) -> Option<Declared> {
    let node = &outline[declarator];
    let end = outline.child(declarator, NodeKind::Initializer);
    let end = end.map_or(node.span.end, |value| outline[value].span.start);
    let before = outline
        .text
        .get(node.span.start as usize..node.token.start as usize)?;
    let after = outline.text.get(node.token.end as usize..end as usize)?;
    let is_function = after.trim_start().starts_with('(');
    let dimensions = if is_function { "" } else { after }.matches('[').count();
    let ty = outline.child(node.parent?, NodeKind::Type)?;
    Some(Declared {
        declarator,
        shape: Shape {
            base: base(outline.text(ty)),
            depth: (before.matches('*').count() + dimensions).min(9) as u8,
        },
        is_function,
        scope: scope(outline, declarator),
    })
}

fn scope(outline: &Outline, declarator: NodeId) -> Option<Span> {
    let mut owner = outline[outline[declarator].parent?].parent?;
    if outline[owner].kind == NodeKind::Declarator {
        owner = outline[owner].parent?;
    }
    let is_member = outline.ancestors(owner).take(2).any(|above| {
        let text = outline.text(above);
        outline[above].kind == NodeKind::Other && text.starts_with('{') && above != NodeId(0)
            || outline[above].kind == NodeKind::Type
    });
    (!is_member).then_some(Span {
        start: outline[declarator].span.end,
        ..outline[owner].span
    })
}

/// A lower-case name that is no keyword is most often a typedef or a macro for a wide integer.
fn base(specifier: &str) -> Base {
    let head = specifier.split('{').next().unwrap_or("").trim();
    let record = Base::Record(FxBuildHasher.hash_one(head));
    let mut words = head.split(|c: char| !c.is_alphanumeric() && c != '_');
    let known = words.find_map(|word| match word {
        "enum" => Some(Base::Int),
        "struct" | "union" | "FILE" => Some(record),
        "void" => Some(Base::Other),
        "char" => Some(Base::Char),
        "float" | "double" => Some(Base::Float),
        _ => None,
    });
    let is_capitalized = head.starts_with(char::is_uppercase) && head.contains(char::is_lowercase);
    known.unwrap_or(if is_capitalized { record } else { Base::Int })
}

impl Outline {
    pub fn declared(&self) -> &[Declared] {
        &self.declared
    }

    /// The variables and functions that can be named at a node, the latest declared first.
    pub fn in_scope(&self, at: NodeId) -> impl Iterator<Item = &Declared> {
        let span = self[at].span;
        let all = self.declared.iter().rev();
        all.filter(move |declared| declared.scope.is_some_and(|scope| scope.contains(span)))
    }

    /// What a `Name` refers to.
    pub fn resolve(&self, name: NodeId) -> Option<&Declared> {
        self.declared.get(*self.resolved.get(&name)?)
    }

    pub fn shape(&self, id: NodeId) -> Shape {
        if let Some(checked) = self.checked_type(id) {
            return checked.shape;
        }
        let children = &self[id].children;
        let child = |index: usize| {
            let child = children.get(index);
            child.map_or(Shape::of(Base::Other), |&child| self.shape(child))
        };
        let deeper = |shape: Shape, by: i8| Shape {
            depth: shape.depth.saturating_add_signed(by),
            ..shape
        };
        match (self[id].kind, self.token(id)) {
            (NodeKind::Name, "NULL" | "stdin" | "stdout" | "stderr") => Shape::of(Base::Other),
            (NodeKind::Name, name) => match self.resolve(id) {
                Some(declared) => declared.shape,
                None => Shape::of(library_result(name)),
            },
            (NodeKind::Number, text) if text.contains('.') => Shape::of(Base::Float),
            (NodeKind::Character, _) => Shape::of(Base::Char),
            (NodeKind::String, _) => deeper(Shape::of(Base::Char), 1),
            (NodeKind::Type, text) => deeper(Shape::of(base(text)), text.contains('*') as i8),
            (NodeKind::Member, name) => (self.declared.iter())
                .find(|member| member.scope.is_none() && self.token(member.declarator) == name)
                .map_or(Shape::of(Base::Other), |member| member.shape),
            (NodeKind::Index, _) | (NodeKind::Unary, "*") => deeper(child(0), -1),
            (NodeKind::Unary, "&") => deeper(child(0), 1),
            (NodeKind::Binary, "+" | "-" | "*" | "/") => match (child(0), child(1)) {
                (left, right) if left.depth > right.depth => left,
                (left, right) if left.depth < right.depth => right,
                (left, right) => Shape::of(left.base.max(right.base).max(Base::Int)),
            },
            (NodeKind::Number | NodeKind::Binary | NodeKind::SizeOf, _)
            | (NodeKind::Unary, "!") => Shape::of(Base::Int),
            (NodeKind::Conditional | NodeKind::Comma, _) => child(1),
            (NodeKind::List, _) => Shape::of(Base::Other),
            (kind, _) if kind.is_expression() => child(0),
            _ => Shape::of(Base::Other),
        }
    }
}

fn library_result(name: &str) -> Base {
    match name {
        "sqrt" | "pow" | "ceil" | "floor" | "round" | "fabs" | "log" | "exp" | "sin" | "cos" => {
            Base::Float
        }
        "malloc" | "calloc" | "realloc" | "fgets" | "gets" | "strcpy" | "strcat" | "strchr"
        | "strstr" | "strtok" | "fopen" => Base::Other,
        _ => Base::Int,
    }
}
