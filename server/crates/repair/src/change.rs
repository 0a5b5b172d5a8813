//! One candidate change to the source, as text edits and as a variant that can be switched on.

use faultline_ir::Span;

use super::blame::Blame;
use crate::rule::{PricedRule, Rule};

pub(crate) type Edit = (Span, String);

/// A placeholder in a change's text, for which each of its `values` is tried in turn.
pub(crate) const HOLE: &str = "\u{1}";

#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub part: Part,
    /// How unlikely it is that a person would make it; about 10 for `<` to `<=`.
    pub price: u32,
    /// The rules that made it; several if it joins changes.
    pub rules: Vec<Rule>,
    /// How much later it is tried, because its place is unlikely to be at fault.
    pub delay: u32,
    /// What it blames. The title quotes the first.
    pub places: Vec<Blame>,
    /// Absent for the usual title, which quotes the text before and after.
    pub title: Option<String>,
    /// How many of the places the title speaks of.
    pub titled_places: usize,
    /// What to try for the [`HOLE`], if there is one.
    pub values: Vec<i32>,
}

/// Edits that belong together.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub edits: Vec<Edit>,
    /// The same edits, as other texts for whole slots, so that a schema can switch them on. Absent
    /// if they need a compile of their own, as a change to a type does.
    pub variants: Option<Vec<(Slot, String)>>,
}

/// A piece of the program whose text can be chosen at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot {
    pub span: Span,
    pub kind: SlotKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SlotKind {
    /// An empty span between two statements of a block.
    Gap,
    Statement,
    /// An expression of which only the truth counts.
    Truth,
    /// An expression of which only the effect counts.
    Effect,
    Value,
}

impl Part {
    pub(crate) fn alone(edits: Vec<Edit>) -> Self {
        Self {
            edits,
            variants: None,
        }
    }

    pub(crate) fn and(mut self, other: Part) -> Self {
        self.edits.extend(other.edits);
        self.variants = self.variants.zip(other.variants).and_then(|(ours, more)| {
            let shared = |(slot, _): &(Slot, String)| ours.iter().any(|(own, _)| own == slot);
            (!more.iter().any(shared)).then(|| [ours, more].concat())
        });
        self
    }
}

impl Change {
    pub(crate) fn new(part: Part, rule: PricedRule, places: Vec<Blame>) -> Self {
        Self {
            part,
            price: rule.price,
            rules: vec![rule.rule],
            delay: 0,
            places,
            title: None,
            titled_places: 1,
            values: Vec::new(),
        }
    }

    /// With the hole filled in.
    pub(crate) fn filled(&self, value: i32) -> Self {
        let mut filled = self.clone();
        let variants = filled
            .part
            .variants
            .iter_mut()
            .flatten()
            .map(|(_, text)| text);
        for text in filled
            .part
            .edits
            .iter_mut()
            .map(|(_, text)| text)
            .chain(variants)
        {
            *text = text.replace(HOLE, &value.to_string());
        }
        filled.values.clear();
        filled
    }

    /// Both at once, unless their edits overlap.
    pub(crate) fn with(&self, other: &Change) -> Option<Self> {
        let clash = |(ours, _): &Edit| other.part.edits.iter().any(|(span, _)| touch(*ours, *span));
        (!self.part.edits.iter().any(clash)).then(|| Self {
            part: self.part.clone().and(other.part.clone()),
            price: self.price + other.price,
            rules: [&self.rules[..], &other.rules].concat(),
            delay: self.delay.min(other.delay),
            places: [&self.places[..], &other.places].concat(),
            title: self.title.clone(),
            titled_places: self.titled_places,
            values: self.values.clone(),
        })
    }
}

pub(crate) fn touch(a: Span, b: Span) -> bool {
    a.file == b.file && a.start <= b.end && b.start <= a.end
}

pub(crate) fn before(span: Span) -> Span {
    Span {
        end: span.start,
        ..span
    }
}

pub(crate) fn after(span: Span) -> Span {
    Span {
        start: span.end,
        ..span
    }
}

/// The text of `within`, with those edits made that lie in it.
pub(crate) fn edited(source: &str, within: Span, edits: &[Edit]) -> String {
    let mut inside: Vec<&Edit> = edits.iter().filter(|it| within.contains(it.0)).collect();
    inside.sort_by_key(|(span, _)| *span);
    let mut text = String::new();
    let mut done = within.start as usize;
    for (span, new) in inside {
        text += source.get(done..span.start as usize).unwrap_or("");
        text += new;
        done = done.max(span.end as usize);
    }
    text + source.get(done..within.end as usize).unwrap_or("")
}
