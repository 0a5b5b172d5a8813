//! Statements that stand on the wrong side of the closing brace of a branch.

use faultline_frontend::outline::{NodeId, NodeKind};

use super::Mutator;
use crate::rule::Rule;

impl Mutator<'_> {
    pub(super) fn cross_branch_end(&mut self, id: NodeId) -> Option<()> {
        let layout = self.layout;
        let inside = self.statements_of(*self.children(id).last()?);
        let &last = inside.last()?;
        if layout.siblings(id).is_empty() || self.kind(last) != NodeKind::Statement {
            return None;
        }
        if inside.len() > 1 && self.usable_at(last, id) {
            let part = (layout.remove(last)).and(layout.insert_after(id, self.text(last)));
            let title = format!("Move {} after the `if`", self.quote(last));
            self.offer(part, Rule::MoveOutOfBranch, &[last]).title = Some(title);
        }
        let next = layout.neighbour(id, 1)?;
        if self.kind(next) == NodeKind::Statement && !layout.siblings(last).is_empty() {
            let part = (layout.remove(next)).and(layout.insert_after(last, self.text(next)));
            let title = format!("Move {} into the branch before it", self.quote(next));
            self.offer(part, Rule::MoveIntoBranch, &[next]).title = Some(title);
        }
        Some(())
    }
}
