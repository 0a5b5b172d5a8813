//! Tokens to syntax trees, one for each declaration of a translation unit.
//!
//! tree-sitter's C grammar knows no typedefs and guesses where C is ambiguous. So [`skim`] first
//! rewrites the tokens into *atoms*, a plain dialect that has one reading: every type is `int`,
//! every operand is `0`, and every declared name is `x`. [`parser`] gives that to tree-sitter, and
//! [`nodes`] builds a tree in which each node keeps its atoms, which remember their tokens.

mod attributes;
pub(crate) mod braces;
mod code;
mod declaration;
mod errors;
mod nodes;
mod parser;
mod skim;
mod specifiers;

use bumpalo::Bump;
use faultline_ir::Span;
use rustc_hash::FxHashMap;

use crate::library::Included;
use crate::token::Token;
use crate::watch::Watch;
use crate::{Result, types};
pub(crate) use attributes::{Attributes, is_attribute};

/// For each name that has been declared, whether it is a type.
pub(crate) type Names<'a> = FxHashMap<&'a str, bool>;

/// `tokens` ends with a token of [`crate::token::Class::End`].
pub(crate) fn parse<'a>(
    arena: &'a Bump,
    tokens: &'a [Token<'a>],
    names: &mut Names<'a>,
    included: Included<'a>,
    watch: &'a Watch<'a>,
) -> Result<Vec<Node<'a>>> {
    let mut skimmer = skim::Skimmer::new(arena, watch, tokens, std::mem::take(names), included);
    let mut items = Vec::new();
    while let Some(atoms) = skimmer.next_item()? {
        watch.step()?;
        items.push(nodes::parse_item(arena, watch, atoms)?);
    }
    *names = skimmer.names;
    Ok(items)
}

#[derive(Clone, Copy)]
pub(crate) struct Atom<'a> {
    /// What tree-sitter sees.
    shown: &'static str,
    /// The first token that it stands for or, if it was made up, the next one.
    pub token: &'a Token<'a>,
    pub span: Option<Span>,
    pub detail: Detail<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Detail<'a> {
    Plain,
    /// It stands for no token.
    MadeUp,
    Strings(&'a [Token<'a>]),
    Specifiers(&'a Specifiers<'a>),
    /// On a declared name: its own, and those of its declaration's specifiers.
    Attributes(&'a Attributes<'a>),
    /// `&&label`
    LabelAddress(&'a str),
    Unmodelled(&'static str),
}

/// What a declaration says before its first declarator.
#[derive(Clone, Copy, Default)]
pub(crate) struct Specifiers<'a> {
    pub base: Base<'a>,
    pub storage: Storage,
    pub is_const: bool,
    pub is_inline: bool,
    /// Those about each thing that is declared.
    pub attributes: Attributes<'a>,
    /// Those about the structure, union or enumeration that it defines.
    pub tag_attributes: Attributes<'a>,
}

#[derive(Clone, Copy, Default)]
pub(crate) enum Base<'a> {
    /// No type is named, which means `int`.
    #[default]
    Implicit,
    Plain(types::Kind<'a>),
    Named(&'a str),
    /// A structure, a union or an enumeration: the first child of the node.
    Tagged,
    /// `typeof`: its operand is inside the first child of the node.
    TypeOf,
    /// `__auto_type`.
    Inferred,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Storage {
    #[default]
    Unspecified,
    Typedef,
    Extern,
    Static,
}

/// The named nodes of tree-sitter's grammar that atoms can make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    FunctionDefinition,
    /// Also of a member or a parameter, and a type name.
    Declaration,
    Primitive,
    Qualifier,
    Record,
    Enum,
    Enumerator,
    /// Of members, enumerators, parameters or arguments.
    List,
    BitWidth,
    Ellipsis,
    Name,
    InitDeclarator,
    PointerDeclarator,
    ArrayDeclarator,
    FunctionDeclarator,
    NestedDeclarator,
    InitializerList,
    Designated,
    IndexDesignator,
    FieldDesignator,

    Block,
    ExpressionStatement,
    If,
    Else,
    /// Also `switch` and `case`, whose bodies the grammar restricts too much.
    While,
    Do,
    For,
    /// Also `goto *`.
    Return,
    Break,
    Continue,
    Goto,
    /// Also `default`.
    Labeled,

    Operand,
    Parenthesized,
    Comma,
    Conditional,
    Assignment,
    Binary,
    Unary,
    Cast,
    /// `sizeof` and `_Alignof`.
    Measure,
    Generic,
    Subscript,
    Call,
    /// Also a postfix `++` or `--`, to which the grammar gives too low a precedence.
    Member,
    CompoundLiteral,
    Other,
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub kind: Kind,
    pub span: Option<Span>,
    pub atoms: &'a [Atom<'a>],
    pub children: &'a [Node<'a>],
}

impl<'a> Node<'a> {
    /// The text of its first token.
    pub(crate) fn text(&self) -> &'a str {
        self.atoms[0].token.text
    }

    pub(crate) fn is_made_up(&self) -> bool {
        matches!(self.atoms[0].detail, Detail::MadeUp)
    }

    /// The atom after the first child.
    pub(crate) fn operator(&self) -> &'a Atom<'a> {
        &self.atoms[self.children[0].atoms.len()]
    }

    pub(crate) fn child(&self, kind: Kind) -> Option<&'a Node<'a>> {
        self.children.iter().find(|child| child.kind == kind)
    }

    pub(crate) fn last_child(&self) -> &'a Node<'a> {
        &self.children[self.children.len() - 1]
    }

    pub(crate) fn specifiers(&self) -> Option<&'a Specifiers<'a>> {
        match self.atoms[0].detail {
            Detail::Specifiers(specifiers) => Some(specifiers),
            _ => None,
        }
    }

    /// Those of a declared name.
    pub(crate) fn attributes(&self) -> Attributes<'a> {
        match self.atoms[0].detail {
            Detail::Attributes(attributes) => *attributes,
            _ => Attributes::default(),
        }
    }

    /// The name at the heart of a declarator, or of the first in a declaration.
    pub(crate) fn declared_name(&self) -> Option<&Self> {
        let innermost = std::iter::successors(Some(self), |outer| outer.declarator()).last();
        innermost.filter(|node| node.kind == Kind::Name)
    }

    pub(crate) fn declarators(&self) -> impl Iterator<Item = &'a Node<'a>> + use<'a> {
        self.children.iter().filter(|child| child.is_declarator())
    }

    pub(crate) fn is_declarator(&self) -> bool {
        matches!(
            self.kind,
            Kind::Name
                | Kind::InitDeclarator
                | Kind::PointerDeclarator
                | Kind::ArrayDeclarator
                | Kind::FunctionDeclarator
                | Kind::NestedDeclarator
        )
    }

    /// The declarator directly inside a declarator, or the first of a declaration.
    pub(crate) fn declarator(&self) -> Option<&'a Node<'a>> {
        self.declarators().next()
    }
}
