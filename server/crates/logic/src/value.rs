//! Handles of terms. A constant lives in its handle; any other term is a node in the arena.

use std::fmt;
use std::ops::Not;

/// A node of the arena. Operands always have smaller ids than the node that uses them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A truth-valued term. Negation is a bit of the handle, and so free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bool(u32);

impl Bool {
    pub const TRUE: Bool = Bool(0);
    pub const FALSE: Bool = Bool(1);

    /// The value, if the term is a constant.
    #[inline]
    pub fn known(self) -> Option<bool> {
        (self.0 < 2).then_some(self.0 == 0)
    }

    pub(crate) fn of(id: NodeId) -> Bool {
        Bool(id.0 << 1)
    }

    pub(crate) fn id(self) -> NodeId {
        NodeId(self.0 >> 1)
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negate_if(self, negate: bool) -> Bool {
        Bool(self.0 ^ u32::from(negate))
    }
}

impl Not for Bool {
    type Output = Bool;

    #[inline]
    fn not(self) -> Bool {
        Bool(self.0 ^ 1)
    }
}

impl From<bool> for Bool {
    #[inline]
    fn from(value: bool) -> Bool {
        Bool(u32::from(!value))
    }
}

/// A bit-vector term of 1 to 64 bits. A float is the word that holds its IEEE 754 bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(Rust, packed(2))]
pub struct Word {
    is_constant: bool,
    width: u8,
    /// The bits of a constant, or else the id of a node.
    payload: u64,
}

impl Word {
    /// The constant made of the low `width` bits of `bits`.
    #[inline]
    pub fn constant(width: u32, bits: u64) -> Word {
        debug_assert!((1..=64).contains(&width));
        Word {
            is_constant: true,
            width: width as u8,
            payload: bits & mask(width),
        }
    }

    #[inline]
    pub fn width(self) -> u32 {
        u32::from(self.width)
    }

    /// The zero-extended value, if the term is a constant.
    #[inline]
    pub fn known(self) -> Option<u64> {
        self.is_constant.then_some(self.payload)
    }

    pub(crate) fn of(id: NodeId, width: u32) -> Word {
        Word {
            is_constant: false,
            width: width as u8,
            payload: u64::from(id.0),
        }
    }

    pub(crate) fn id(self) -> Option<NodeId> {
        (!self.is_constant).then_some(NodeId(self.payload as u32))
    }

    /// A constant of the same width.
    pub(crate) fn with(self, bits: u64) -> Word {
        Word::constant(self.width(), bits)
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Word {
            is_constant,
            width,
            payload,
        } = *self;
        if is_constant {
            write!(f, "{payload:#x}:{width}")
        } else {
            write!(f, "#{payload}:{width}")
        }
    }
}

/// The low `width` bits set.
#[inline]
pub(crate) fn mask(width: u32) -> u64 {
    u64::MAX >> (64 - width)
}

pub(crate) fn sign_bit(width: u32) -> u64 {
    1 << (width - 1)
}

/// Reads the low `width` bits as a two's complement number.
pub(crate) fn signed(bits: u64, width: u32) -> i64 {
    ((bits << (64 - width)) as i64) >> (64 - width)
}
