//! Changes around loops: statements on the wrong side of the brace, and missing resets and steps.

use faultline_frontend::outline::{Base, NodeId, NodeKind};

use super::calls::reads_input;
use super::writing::Written;
use super::{Mutator, within};
use crate::change::Part;
use crate::rule::{PricedRule, Rule};

impl Mutator<'_> {
    pub(super) fn looping(&mut self, id: NodeId) {
        let body = match (self.kind(id), self.children(id)) {
            (NodeKind::DoWhile, &[body, _]) | (_, &[.., body]) => body,
            _ => return,
        };
        let inside = self.statements_of(body);
        let first = inside
            .iter()
            .find(|&&it| self.kind(it) != NodeKind::Declaration);
        let (Some(&first), Some(&last)) = (first, inside.last()) else {
            return;
        };
        if self.kind(first) == NodeKind::Empty {
            return;
        }
        self.cross_braces(id, first, last);
        self.resets(id, first);
        self.repeated_steps(id, first, last);
        self.terminator(id);
        self.advance(id, last);
        self.discard_line(id, last);
        self.read_in_condition(id, inside[0]);
        if let Some(cut) = self
            .outline
            .covering(self.layout.head(id))
            .and_then(|head| self.newline_cut(head))
        {
            self.add_before(inside[0], &cut, Rule::CutNewline);
        }
        self.reversal(id);
        self.shift(id);
        self.start_after_outer(id);
        self.print_count(id);
        self.add_separator(id, last);
    }

    /// Counts down instead of up.
    fn reversal(&mut self, id: NodeId) -> Option<()> {
        let &[_, test, step, _] = self.children(id) else {
            return None;
        };
        let first = self.start_of(id)?;
        let &[counter, bound] = self.children(test) else {
            return None;
        };
        let last = match (self.token(test), self.token(step)) {
            ("<", "++") => self.with_atom(bound, "-", "1"),
            ("<=", "++") => self.written(bound),
            _ => return None,
        };
        let edits = [
            (first, last.text),
            (
                test,
                self.binary(&self.written(counter), ">=", &self.written(first))
                    .text,
            ),
            (step, self.text(step).replace("++", "--")),
        ];
        let parts = edits.map(|(at, text)| within(self.outline, at, vec![(self.span(at), text)]));
        let part = parts.into_iter().reduce(Part::and)?;
        self.offer(part, Rule::ReverseLoop, &[id]).title = Some("Run this loop backwards".into());
        Some(())
    }

    fn relocate(
        &mut self,
        id: NodeId,
        insertion: Part,
        whither: &str,
        rule: impl Into<PricedRule>,
    ) {
        let title = format!("Move {} {whither} the loop", self.quote(id));
        self.offer(self.layout.remove(id).and(insertion), rule, &[id])
            .title = Some(title);
    }

    fn cross_braces(&mut self, id: NodeId, first: NodeId, last: NodeId) {
        let layout = self.layout;
        let near = [
            Some(first),
            Some(last),
            layout.neighbour(id, -1),
            layout.neighbour(id, 1),
        ];
        let [top, bottom, previous, next] = near.map(|it| it.filter(|&it| self.is_movable(it)));
        if let Some(moved) = bottom.filter(|&it| it != first && self.usable_at(it, id)) {
            self.relocate(
                moved,
                layout.insert_after(id, &layout.reindented(moved, id)),
                "after",
                Rule::MoveOutOfLoop,
            );
        }
        if let Some(moved) = top.filter(|&it| it != last && self.usable_at(it, id)) {
            self.relocate(
                moved,
                layout.insert_before(id, &layout.reindented(moved, id)),
                "before",
                Rule::MoveOutOfLoop + 3,
            );
            self.relocate(
                moved,
                layout.insert_after(last, self.text(moved)),
                "to the end of",
                Rule::MoveToLoopEnd,
            );
        }
        if let Some(moved) = previous {
            self.relocate(
                moved,
                layout.insert_before(first, &layout.reindented(moved, first)),
                "into",
                Rule::MoveIntoLoop + 1,
            );
        }
        if let Some(moved) = next {
            self.relocate(
                moved,
                layout.insert_after(last, &layout.reindented(moved, last)),
                "into",
                Rule::MoveIntoLoop,
            );
        }
    }

    /// The variables that are assigned below a node, and can be named at it.
    fn assigned_in(&self, id: NodeId) -> Vec<NodeId> {
        let mut targets: Vec<NodeId> = Vec::new();
        for below in self.outline.descendants(id) {
            if let (NodeKind::Assign | NodeKind::Update, &[target, ..]) =
                (self.kind(below), self.children(below))
                && self.kind(target) == NodeKind::Name
                && self.outline.shape(target).is_number()
                && self.usable_at(target, id)
                && targets.iter().all(|&it| self.text(it) != self.text(target))
            {
                targets.push(target);
            }
        }
        targets.truncate(8);
        targets
    }

    fn resets(&mut self, id: NodeId, first: NodeId) {
        let is_inner = self.enclosing(id, NodeKind::is_loop).is_some();
        for target in self.assigned_in(id) {
            for (value, extra) in [("0", 0), ("1", 4)] {
                let reset = self.with_atom(target, "=", value).text + ";";
                self.add_before(
                    id,
                    &reset,
                    Rule::ResetBeforeLoop + extra + if is_inner { 0 } else { 3 },
                );
                self.add_before(first, &reset, Rule::ResetEachRound + extra);
            }
            for (other, extra) in self.other_variables(target).into_iter().take(3) {
                let mut visible = self.outline.in_scope(id);
                if visible.any(|it| self.token(it.declarator) == other) {
                    self.add_before(
                        id,
                        &(self.with_atom(target, "=", other).text + ";"),
                        Rule::CopyBeforeLoop + extra,
                    );
                }
            }
        }
        let branches = self
            .outline
            .descendants(id)
            .filter(|&it| self.kind(it) == NodeKind::If);
        let own = branches.filter(|&it| self.enclosing(it, NodeKind::is_loop) == Some(id));
        let bodies: Vec<NodeId> = own
            .flat_map(|it| self.children(it)[1..].to_vec())
            .take(8)
            .collect();
        for body in bodies {
            let statements = self.statements_of(body);
            let Some(&last) = statements
                .last()
                .filter(|&&it| self.kind(it) == NodeKind::Statement)
            else {
                continue;
            };
            for target in self.assigned_in(id).into_iter().take(4) {
                self.add_after(
                    last,
                    &(self.with_atom(target, "=", "0").text + ";"),
                    Rule::ResetInBranch,
                );
                self.add_after(
                    last,
                    &format!("{}++;", self.text(target)),
                    Rule::CountInBranch,
                );
            }
        }
    }

    /// The loop never changes what it tests: it lacks a step, or the next read.
    fn repeated_steps(&mut self, id: NodeId, first: NodeId, last: NodeId) {
        let head = self.layout.head(id);
        let tested = self
            .outline
            .descendants(id)
            .filter(|&it| self.kind(it) == NodeKind::Name && head.contains(self.span(it)));
        let assigned: Vec<&str> = self
            .assigned_in(id)
            .iter()
            .map(|&it| self.text(it))
            .collect();
        let is_fixed = |&it: &NodeId| {
            self.outline
                .resolve(it)
                .is_some_and(|it| it.shape.is_integer() && !it.is_function)
                && !assigned.contains(&self.text(it))
        };
        let fixed: Vec<NodeId> = tested.filter(is_fixed).take(3).collect();
        for name in fixed
            .into_iter()
            .filter(|_| self.outline[id].kind != NodeKind::For)
        {
            self.add_after(last, &format!("{}++;", self.text(name)), Rule::MissingStep);
            self.add_after(
                last,
                &format!("{}--;", self.text(name)),
                Rule::MissingStep + 2,
            );
        }
        for distance in [-1, -2, -3] {
            let earlier = self.layout.neighbour(id, distance);
            if let Some(earlier) = earlier.filter(|&it| self.kind(it) == NodeKind::Statement) {
                let reads = self
                    .outline
                    .descendants(earlier)
                    .any(|it| reads_input(self.callee(it)));
                let rule = if reads {
                    Rule::ReadAgain
                } else {
                    Rule::RepeatInLoop
                };
                self.add_after(last, self.text(earlier), rule);
                self.add_before(first, self.text(earlier), rule + 2);
            }
        }
        if self.kind(last) == NodeKind::Statement && self.usable_at(last, id) {
            self.add_after(id, self.text(last), Rule::RepeatAfterLoop);
        }
    }

    /// A loop fills a string, and nothing ends it.
    fn terminator(&mut self, id: NodeId) {
        let stores = self
            .outline
            .descendants(id)
            .filter(|&it| self.kind(it) == NodeKind::Assign);
        let mut targets = stores.map(|it| self.children(it)[0]).filter(|&it| {
            self.kind(it) == NodeKind::Index
                && self.outline.shape(it).base == Base::Char
                && self.usable_at(it, id)
        });
        if let Some(target) = targets.next() {
            let element = Written::atom(self.text(target).replace("++", ""));
            let store = self.binary(&element, "=", &Written::atom("'\\0'"));
            self.add_after(id, &(store.text + ";"), Rule::Terminator);
        }
    }
}
