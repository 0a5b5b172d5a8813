//! Changes to where a loop starts and ends, and to how far an index may go.

use faultline_frontend::outline::{NodeId, NodeKind};

use super::writing::{Written, squeezed};
use super::{Mutator, within};
use crate::rule::Rule;

/// How many variables are tried as the bound of an index.
const MAX_BOUNDS: u32 = 5;

impl Mutator<'_> {
    /// The value that the head of a `for` gives its counter.
    pub(super) fn start_of(&self, id: NodeId) -> Option<NodeId> {
        let &[start, _, _, _] = self.children(id) else {
            return None;
        };
        match self.kind(start) {
            NodeKind::Assign => self.children(start).get(1).copied(),
            _ => {
                let mut below = self.outline.descendants(start);
                let initializer = below.find(|&it| self.kind(it) == NodeKind::Initializer)?;
                self.children(initializer).first().copied()
            }
        }
    }

    /// Counts from 1 instead of from 0, or the other way round.
    pub(super) fn shift(&mut self, id: NodeId) -> Option<()> {
        let (start, test) = (self.start_of(id)?, self.children(id)[1]);
        let (first, operator) = match (self.text(start), self.token(test)) {
            ("0", "<") => ("1", "<="),
            ("1", "<=") => ("0", "<"),
            _ => return None,
        };
        let from = within(self.outline, start, vec![(self.span(start), first.into())]);
        let to = (self.outline[test].token, operator.into());
        let part = from.and(within(self.outline, test, vec![to]));
        let title = format!("Start this loop at `{first}`, and end it with `{operator}`");
        self.offer(part, Rule::ShiftLoop, &[id]).title = Some(title);
        Some(())
    }

    /// An inner loop that should visit each pair only once.
    pub(super) fn start_after_outer(&mut self, id: NodeId) -> Option<()> {
        let start = self.start_of(id)?;
        let outer = self.enclosing(id, |kind| kind == NodeKind::For)?;
        let &counter = self.children(self.children(outer)[2]).first()?;
        if self.variable(counter).is_some() && self.kind(start) == NodeKind::Number {
            let next = self.with_atom(counter, "+", "1");
            self.substitute(start, &next, Rule::StartAfterOuter);
        }
        Some(())
    }

    /// Whether a number is the upper bound in the condition of a loop.
    pub(super) fn ends_a_loop(&self, number: NodeId) -> bool {
        self.user(number).is_some_and(|(test, via)| {
            let statement = self.enclosing(test, NodeKind::is_statement);
            matches!(self.token(test), "<" | "<=")
                && self.children(test)[1] == via
                && statement.is_some_and(|it| self.kind(it).is_loop())
        })
    }

    /// Tests an index before the condition that uses it, or that lets a loop use it.
    pub(super) fn bounds_tests(&mut self, condition: NodeId, statement: NodeId) {
        let users = match self.kind(statement).is_loop() {
            true => statement,
            false => condition,
        };
        let mut indices: Vec<NodeId> = Vec::new();
        for element in self.outline.descendants(users) {
            if let (NodeKind::Index, &[_, index]) = (self.kind(element), self.children(element))
                && self.kind(index) != NodeKind::Number
                && !self.has_effect(index)
                && self.usable_at(index, condition)
                && indices.iter().all(|&it| self.text(it) != self.text(index))
            {
                indices.push(index);
            }
        }
        let (whole, known) = (self.written(condition), squeezed(self.text(condition)));
        for index in indices.into_iter().take(3) {
            let mut tests: Vec<(Written, u32)> = vec![(self.with_atom(index, ">=", "0"), 1)];
            for ((bound, _), rank) in self.other_variables(index).into_iter().zip(0..MAX_BOUNDS) {
                tests.push((self.with_atom(index, "<", bound), rank / 2));
                tests.push((self.with_atom(index, "<=", bound), rank / 2 + 3));
            }
            tests.retain(|(test, _)| !known.contains(&squeezed(&test.text)));
            for (test, surcharge) in tests {
                let guarded = self.binary(&test, "&&", &whole);
                self.substitute(condition, &guarded, Rule::BoundsTest + surcharge);
            }
        }
    }
}
