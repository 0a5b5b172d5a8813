//! Builds the nodes of one declaration from its atoms.
//!
//! A long block or initializer list is not given to tree-sitter whole. It is shown as empty braces,
//! and then parsed a piece at a time: a block by statements, most of which look like one that was
//! parsed before and so cost nothing, and a list by many elements, as the trees are large.

use std::ops::Range;
use std::sync::Arc;

use bumpalo::Bump;
use faultline_ir::Span;
use rustc_hash::FxHashMap;

use super::errors::syntax_error;
use super::parser::{Shape, Stuck, shapes_of};
use super::{Atom, Kind, Node};
use crate::token::join;
use crate::watch::Watch;
use crate::{Result, fail, limits};

/// Braces around more atoms than this are long.
const LONG_ATOMS: usize = 24;
/// About how many atoms of an initializer list are parsed at once.
const LIST_PIECE_ATOMS: usize = 256;

pub(super) fn parse_item<'a>(
    arena: &'a Bump,
    watch: &Watch,
    atoms: &'a [Atom<'a>],
) -> Result<Node<'a>> {
    let builder = Builder {
        arena,
        watch,
        atoms,
        long_braces: long_braces(atoms),
    };
    let mut piece = Piece::default();
    builder.show(0..atoms.len(), &mut piece);
    match builder.shapes(&piece)?.get(1..) {
        Some(mut shapes @ [_, ..]) => builder.node(&mut shapes, &piece, 1),
        _ => fail(atoms[0].span, "expected a declaration here"),
    }
}

/// For the `{` of each long block or initializer list, its `}`.
fn long_braces(atoms: &[Atom]) -> FxHashMap<usize, usize> {
    let has_members = |open: usize| {
        let head = atoms[..open]
            .iter()
            .rev()
            .take(2)
            .find(|atom| atom.shown != "x");
        head.is_some_and(|keyword| matches!(keyword.shown, "struct" | "enum"))
    };
    let (mut open, mut long) = (Vec::new(), FxHashMap::default());
    for (at, atom) in atoms.iter().enumerate() {
        match atom.shown {
            "{" => open.push(at),
            "}" => {
                let start = open
                    .pop()
                    .filter(|&start| at - start > LONG_ATOMS && !has_members(start));
                long.extend(start.map(|start| (start, at)));
            }
            _ => {}
        }
    }
    long
}

/// What tree-sitter is given at once.
#[derive(Default)]
struct Piece {
    shown: Vec<&'static str>,
    /// The atom that each of those stands for.
    origins: Vec<usize>,
}

impl Piece {
    fn push(&mut self, shown: &[&'static str], origin: usize) {
        self.shown.extend(shown);
        self.origins.resize(self.shown.len(), origin);
    }

    fn atoms_of(&self, shape: &Shape) -> Range<usize> {
        self.origins[shape.atoms.start as usize]..self.origins[shape.atoms.end as usize - 1] + 1
    }
}

struct Builder<'a, 'w> {
    arena: &'a Bump,
    watch: &'w Watch<'w>,
    atoms: &'a [Atom<'a>],
    long_braces: FxHashMap<usize, usize>,
}

impl<'a> Builder<'a, '_> {
    /// The atom after the one at `at`, passing over what is in long braces.
    fn next(&self, at: usize) -> usize {
        match self.atoms[at].shown {
            "{" => self.long_braces.get(&at).copied().unwrap_or(at + 1),
            _ => at + 1,
        }
    }

    fn show(&self, atoms: Range<usize>, piece: &mut Piece) {
        let mut at = atoms.start;
        while at < atoms.end {
            piece.push(&[self.atoms[at].shown], at);
            at = self.next(at);
        }
    }

    fn shapes(&self, piece: &Piece) -> Result<Arc<[Shape]>> {
        shapes_of(&piece.shown, self.watch).or_else(|Stuck(at)| {
            syntax_error(self.atoms, piece.origins[at.min(piece.origins.len() - 1)])
        })
    }

    /// Takes the first of `shapes` and all below it.
    fn node(&self, shapes: &mut &[Shape], piece: &Piece, depth: usize) -> Result<Node<'a>> {
        self.watch.step()?;
        let shape = &shapes[0];
        *shapes = &shapes[1..];
        let range = piece.atoms_of(shape);
        if depth > limits::SYNTAX_DEPTH {
            let message = format!("the code nests over {} deep here", limits::SYNTAX_DEPTH);
            return fail(self.atoms[range.start].token.span, message);
        }
        let is_list = matches!(shape.kind, Kind::Block | Kind::InitializerList);
        if is_list && self.long_braces.contains_key(&range.start) {
            return self.long_list(shape.kind, range, depth);
        }
        let (mut span, mut next) = (None, range.start);
        let children = self
            .arena
            .alloc_slice_try_fill_with(shape.children as usize, |_| {
                let Range { start, end } = piece.atoms_of(&shapes[0]);
                let child = self.node(shapes, piece, depth + 1)?;
                span = join(widened(span, &self.atoms[next..start]), child.span);
                next = end;
                Ok(child)
            })?;
        Ok(Node {
            kind: shape.kind,
            span: widened(span, &self.atoms[next..range.end]),
            atoms: &self.atoms[range],
            children,
        })
    }

    fn long_list(&self, kind: Kind, range: Range<usize>, depth: usize) -> Result<Node<'a>> {
        let (opening, closing): (&[_], &[_]) = match kind {
            Kind::Block => (&["int", "x", "(", ")", "{"], &["}"]),
            _ => (&["int", "x", "=", "{"], &["}", ";"]),
        };
        let (mut start, close) = (range.start + 1, range.end - 1);
        let mut children = Vec::new();
        while start < close {
            let (end, mut piece) = (self.piece_end(kind, start..close), Piece::default());
            piece.push(opening, range.start);
            self.show(start..end, &mut piece);
            piece.push(closing, end);
            let shapes = self.shapes(&piece)?;
            let list = shapes.iter().position(|shape| shape.kind == kind);
            let mut rest = list.map_or(&[][..], |list| &shapes[list + 1..]);
            while !rest.is_empty() {
                children.push(self.node(&mut rest, &piece, depth + 1)?);
            }
            start = end;
        }
        let atoms = &self.atoms[range];
        let inside = children
            .iter()
            .fold(atoms[0].span, |span, child| join(span, child.span));
        Ok(Node {
            kind,
            span: join(inside, self.atoms[close].span),
            atoms,
            children: self.arena.alloc_slice_copy(&children),
        })
    }

    /// Where a piece of enough whole statements or elements from the start of `rest` ends.
    fn piece_end(&self, kind: Kind, rest: Range<usize>) -> usize {
        let (mut at, mut previous, mut brackets, mut open_dos) = (rest.start, "", 0, 0);
        while at < rest.end {
            let shown = self.atoms[at].shown;
            let starts_item = brackets == 0
                && match (kind, previous) {
                    (Kind::Block, ";") => shown != "else",
                    // A structure or a compound literal ends with a brace too.
                    (Kind::Block, "}") => {
                        matches!(shown, "if" | "while" | "for" | "do" | "int" | "{")
                    }
                    _ => kind == Kind::InitializerList && previous == ",",
                };
            if starts_item && open_dos > 0 {
                open_dos -= 1;
            } else if starts_item && (kind == Kind::Block || at - rest.start >= LIST_PIECE_ATOMS) {
                return at;
            }
            match shown {
                "(" | "[" | "{" => brackets += 1,
                ")" | "]" | "}" => brackets -= 1,
                "do" if brackets == 0 => open_dos += 1,
                _ => {}
            }
            (at, previous) = (self.next(at), shown);
        }
        rest.end
    }
}

fn widened(span: Option<Span>, atoms: &[Atom]) -> Option<Span> {
    atoms.iter().fold(span, |span, atom| join(span, atom.span))
}
