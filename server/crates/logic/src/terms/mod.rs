//! The arena of hash-consed terms. Its submodules build terms, folding and rewriting as they go.

mod boolean;
mod cases;
mod compare;
mod enumerate;
mod float;
mod integer;
mod slice;

use rustc_hash::FxHashMap;

pub use self::cases::Cases;
pub use self::enumerate::Enumerated;
use crate::intern::Interner;
use crate::op::{Binary, IntOp, Relation, Unary};
use crate::value::{Bool, NodeId, Word};

/// How many rewrites may be under way inside one another. Bounds their time and their stack.
const MAX_NESTING: u8 = 4;

/// An opaque pure function on the bits of its arguments.
pub(crate) type Function = fn(&[u64]) -> u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CasesId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CallId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    True,
    /// A free truth value or word.
    Input,
    And(Bool, Bool),
    Xor(Bool, Bool),
    ChooseBool(Bool, Bool, Bool),
    Compare(Relation, Word, Word),
    Cases(CasesId),
    Choose(Bool, Word, Word),
    Unary(Unary, Word),
    Binary(Binary, Word, Word),
    Apply(CallId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Call {
    tag: u32,
    args: Box<[Word]>,
}

/// An arena of terms. A handle means something only to the arena that made it.
#[derive(Clone)]
pub struct Terms {
    /// Each node with its width, which is 1 for a truth value.
    nodes: Interner<(Node, u8)>,
    /// For each node, how many of its low bits are always zero.
    low_zeros: Vec<u8>,
    case_lists: Interner<Box<[(Bool, u64)]>>,
    calls: Interner<Call>,
    functions: FxHashMap<u32, Function>,
    /// The word and the position that a term was last extracted from.
    origins: FxHashMap<NodeId, (Word, u32)>,
    /// Extractions from case sets, by source, position and width.
    case_slices: FxHashMap<(NodeId, u32, u32), Word>,
    nesting: u8,
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

impl Terms {
    pub fn new() -> Terms {
        let mut nodes = Interner::default();
        nodes.push_unique((Node::True, 1));
        Terms {
            nodes,
            low_zeros: vec![0],
            case_lists: Interner::default(),
            calls: Interner::default(),
            functions: FxHashMap::default(),
            origins: FxHashMap::default(),
            case_slices: FxHashMap::default(),
            nesting: 0,
        }
    }

    /// The number of nodes. Constants take none.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// How often a term was made or found again: a measure of the work of building them.
    pub fn lookups(&self) -> u64 {
        self.nodes.lookups + 4 * self.case_lists.lookups
    }

    pub fn fresh_bool(&mut self) -> Bool {
        Bool::of(self.input(1))
    }

    pub fn fresh_word(&mut self, width: u32) -> Word {
        debug_assert!((1..=64).contains(&width));
        Word::of(self.input(width), width)
    }

    /// How many low bits of `word` are zero whatever the inputs are.
    pub fn known_low_zero_bits(&self, word: Word) -> u32 {
        match word.id() {
            Some(id) => u32::from(self.low_zeros[id.index()]),
            None => word
                .known()
                .map_or(0, u64::trailing_zeros)
                .min(word.width()),
        }
    }

    pub(crate) fn node(&self, id: NodeId) -> Node {
        self.nodes[id.0].0
    }

    pub(crate) fn width(&self, id: NodeId) -> u32 {
        u32::from(self.nodes[id.0].1)
    }

    /// The cases of a set, in ascending order of value.
    pub(crate) fn case_list(&self, id: CasesId) -> &[(Bool, u64)] {
        &self.case_lists[id.0]
    }

    pub(crate) fn call(&self, id: CallId) -> (Function, &[Word]) {
        let call = &self.calls[id.0];
        (self.functions[&call.tag], &call.args)
    }

    /// Visits the operands of a node that are nodes themselves.
    pub(crate) fn for_each_operand(&self, id: NodeId, mut visit: impl FnMut(NodeId)) {
        let (truths, words): (&[Bool], &[Word]) = match self.node(id) {
            Node::True | Node::Input => return,
            Node::And(a, b) | Node::Xor(a, b) => (&[a, b], &[]),
            Node::ChooseBool(c, a, b) => (&[c, a, b], &[]),
            Node::Compare(_, a, b) | Node::Binary(_, a, b) => (&[], &[a, b]),
            Node::Choose(c, a, b) => (&[c], &[a, b]),
            Node::Unary(_, a) => (&[], &[a]),
            Node::Apply(call) => (&[], self.call(call).1),
            // The first case is what remains when no other holds.
            Node::Cases(cases) => {
                return self.case_list(cases)[1..]
                    .iter()
                    .for_each(|case| visit(case.0.id()));
            }
        };
        let operands = truths
            .iter()
            .map(|term| term.id())
            .chain(words.iter().filter_map(|word| word.id()));
        operands.for_each(visit);
    }

    /// The node of a word that is not a constant.
    fn shape(&self, word: Word) -> Option<Node> {
        word.id().map(|id| self.node(id))
    }

    fn input(&mut self, width: u32) -> NodeId {
        self.low_zeros.push(0);
        NodeId(self.nodes.push_unique((Node::Input, width as u8)))
    }

    fn intern(&mut self, node: Node, width: u32) -> NodeId {
        let (index, is_new) = self.nodes.intern((node, width as u8));
        if is_new {
            self.low_zeros
                .push(self.count_low_zeros(node).min(width) as u8);
        }
        NodeId(index)
    }

    fn bool_node(&mut self, node: Node) -> Bool {
        Bool::of(self.intern(node, 1))
    }

    fn word_node(&mut self, node: Node, width: u32) -> Word {
        Word::of(self.intern(node, width), width)
    }

    fn count_low_zeros(&self, node: Node) -> u32 {
        use IntOp::{Add, And, Mul, Or, Shl, Sub, Xor};
        let zeros = |word| self.known_low_zero_bits(word);
        match node {
            Node::Cases(id) => self
                .case_list(id)
                .iter()
                .fold(0, |bits, case| bits | case.1)
                .trailing_zeros(),
            Node::Choose(_, a, b) | Node::Binary(Binary::Int(Add | Sub | Or | Xor), a, b) => {
                zeros(a).min(zeros(b))
            }
            Node::Binary(Binary::Int(And), a, b) => zeros(a).max(zeros(b)),
            Node::Binary(Binary::Int(Mul), a, b) => zeros(a) + zeros(b),
            Node::Binary(Binary::Int(Shl), a, _) | Node::Unary(Unary::SignExtend, a) => zeros(a),
            Node::Binary(Binary::Concat, high, low) if zeros(low) == low.width() => {
                low.width() + zeros(high)
            }
            Node::Binary(Binary::Concat, _, low) => zeros(low),
            Node::Unary(Unary::Extract { low }, a) => zeros(a).saturating_sub(u32::from(low)),
            _ => 0,
        }
    }

    /// Runs an optional rewrite that builds further terms, unless too many are under way.
    fn nested<T>(&mut self, rewrite: impl FnOnce(&mut Terms) -> Option<T>) -> Option<T> {
        if self.nesting == MAX_NESTING {
            return None;
        }
        self.nesting += 1;
        let result = rewrite(self);
        self.nesting -= 1;
        result
    }
}
