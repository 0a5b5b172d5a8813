//! Extraction, concatenation and extension. A word that is cut up and put together is the same word.

use super::{Node, Terms};
use crate::op::{Binary, Unary};
use crate::value::{Bool, Word, mask};

/// Where a 64-bit word is split if in doubt: a pointer keeps its object apart from its offset.
const HALF: u32 = 32;

impl Terms {
    /// Bits `low..low + width` of `word`.
    #[inline]
    pub fn extract(&mut self, word: Word, low: u32, width: u32) -> Word {
        debug_assert!(width > 0 && low + width <= word.width());
        if let Some(value) = word.known() {
            return Word::constant(width, value >> low);
        }
        let part = self.slice(word, low, width);
        if let Some(id) = part.id().filter(|_| part != word) {
            self.origins.insert(id, (word, low));
        }
        part
    }

    #[inline]
    pub fn concat(&mut self, high: Word, low: Word) -> Word {
        debug_assert!(high.width() + low.width() <= 64);
        if let (Some(a), Some(b)) = (high.known(), low.known()) {
            return Word::constant(high.width() + low.width(), a << low.width() | b);
        }
        self.reunite(high, low)
            .unwrap_or_else(|| self.join(high, low))
    }

    pub fn zero_extend(&mut self, word: Word, width: u32) -> Word {
        match word.known() {
            Some(value) => Word::constant(width, value),
            None if width == word.width() => word,
            None => self.join(Word::constant(width - word.width(), 0), word),
        }
    }

    pub fn sign_extend(&mut self, word: Word, width: u32) -> Word {
        debug_assert!(width >= word.width());
        if width == word.width() {
            return word;
        }
        if let Some(mapped) = self.map_cases(word, width, |x| {
            Unary::SignExtend.eval(x, word.width(), width)
        }) {
            return mapped;
        }
        match self.shape(word) {
            Some(Node::Unary(Unary::SignExtend, inner)) => self.sign_extend(inner, width),
            Some(Node::Binary(Binary::Concat, high, low)) if high.known().is_some() => {
                let high = self.sign_extend(high, width - low.width());
                self.join(high, low)
            }
            _ => self.word_node(Node::Unary(Unary::SignExtend, word), width),
        }
    }

    /// Extracts without noting where the part came from.
    pub(super) fn slice(&mut self, word: Word, low: u32, width: u32) -> Word {
        let Some(id) = word.id() else {
            return Word::constant(width, word.known().unwrap_or(0) >> low);
        };
        if width == word.width() {
            return word;
        }
        if low + width <= self.known_low_zero_bits(word) {
            return Word::constant(width, 0);
        }
        let plain = Node::Unary(Unary::Extract { low: low as u8 }, word);
        match self.node(id) {
            Node::Cases(_) => {
                let cached = self.case_slices.get(&(id, low, width)).copied();
                let part =
                    cached.or_else(|| self.map_cases(word, width, |x| x >> low & mask(width)));
                let part = part.expect("a case set maps");
                self.case_slices.insert((id, low, width), part);
                part
            }
            Node::Unary(Unary::Extract { low: base }, inner) => {
                self.slice(inner, u32::from(base) + low, width)
            }
            Node::Unary(Unary::SignExtend, inner) if low < inner.width() => {
                let kept = self.slice(inner, low, width.min(inner.width() - low));
                self.sign_extend(kept, width)
            }
            Node::Binary(Binary::Concat, upper, lower) => {
                self.slice_concat(upper, lower, low, width)
            }
            _ => self.word_node(plain, width),
        }
    }

    fn slice_concat(&mut self, upper: Word, lower: Word, low: u32, width: u32) -> Word {
        let split = lower.width();
        if low >= split {
            self.slice(upper, low - split, width)
        } else if low + width <= split {
            self.slice(lower, low, width)
        } else {
            let (upper, lower) = (
                self.slice(upper, 0, low + width - split),
                self.slice(lower, low, split - low),
            );
            self.join(upper, lower)
        }
    }

    /// Puts together parts that were extracted side by side from one word.
    fn reunite(&mut self, high: Word, low: Word) -> Option<Word> {
        let width = high.width() + low.width();
        [(high, low.width()), (low, 0)]
            .into_iter()
            .find_map(|(part, offset)| {
                let &(source, position) = self.origins.get(&part.id()?)?;
                let start = position.checked_sub(offset)?;
                let adjacent = start + width <= source.width()
                    && self.slice(source, start, low.width()) == low
                    && self.slice(source, start + low.width(), high.width()) == high;
                adjacent.then(|| self.extract(source, start, width))
            })
    }

    /// Concatenates without asking where the parts came from.
    pub(super) fn join(&mut self, high: Word, low: Word) -> Word {
        let width = high.width() + low.width();
        // Two independent halves say more apart than their product would.
        let keep_apart = low.width() == HALF && high.known().is_none() && low.known().is_none();
        if !keep_apart && let Some(combined) = self.combine_cases(Binary::Concat, high, low, width)
        {
            return combined;
        }
        match (self.shape(high), self.shape(low)) {
            (
                Some(Node::Unary(Unary::Extract { low: upper }, a)),
                Some(Node::Unary(Unary::Extract { low: lower }, b)),
            ) if a == b && u32::from(upper) == u32::from(lower) + low.width() => {
                self.slice(a, u32::from(lower), width)
            }
            _ => self.word_node(Node::Binary(Binary::Concat, high, low), width),
        }
    }

    /// The position at which both words fall into two parts for free, if one is a concatenation.
    pub(super) fn common_split(&self, a: Word, b: Word) -> Option<u32> {
        match (self.split(a), self.split(b)) {
            (Some(x), Some(y)) => (x == y).then_some(x),
            (Some(x), None) => self.is_enumerated(b).then_some(x),
            (None, Some(y)) => self.is_enumerated(a).then_some(y),
            (None, None) => None,
        }
    }

    fn split(&self, word: Word) -> Option<u32> {
        match self.shape(word)? {
            Node::Binary(Binary::Concat, _, low) => Some(low.width()),
            _ => None,
        }
    }

    /// The bits from `split` up, and those below.
    pub(super) fn parts(&mut self, word: Word, split: u32) -> (Word, Word) {
        (
            self.slice(word, split, word.width() - split),
            self.slice(word, 0, split),
        )
    }

    /// Chooses between concatenations part by part, so that a part on which they agree stays simple.
    pub(super) fn choose_parts(&mut self, condition: Bool, a: Word, b: Word) -> Option<Word> {
        let has_parts = |word| self.is_enumerated(word) || self.split(word).is_some();
        let split = if a.width() == 2 * HALF && has_parts(a) && has_parts(b) {
            HALF
        } else {
            self.common_split(a, b)?
        };
        let (a, b) = (self.parts(a, split), self.parts(b, split));
        let (high, low) = (
            self.choose(condition, a.0, b.0),
            self.choose(condition, a.1, b.1),
        );
        Some(self.join(high, low))
    }
}
