//! Statements that were forgotten: a `return`, a call, a store or a link.
//!
//! A forgotten statement is often one that the file has elsewhere, so those are copied first.

use faultline_frontend::outline::{Declared, NodeId, NodeKind, Outline};
use rustc_hash::FxHashSet;

use super::calls::{reads_input, writes_output};
use super::{Mutator, nearest_first, within};

use super::writing::{Written, squeezed};
use crate::change::{before, edited};
use crate::rule::Rule;

/// Larger statements are not copied.
const MAX_COPIED_NODES: usize = 16;
/// How many statements from elsewhere are tried in one gap.
const MAX_COPIES: usize = 8;
const MAX_MEMBERS: usize = 8;

/// One of each distinct short call or store in a file.
pub(super) fn copyable(outline: &Outline) -> Vec<NodeId> {
    let mut seen = FxHashSet::default();
    let is_copyable = |&id: &NodeId| {
        outline[id].kind == NodeKind::Statement
            && outline.size(id) <= MAX_COPIED_NODES
            && seen.insert(outline.text(id))
    };
    outline.ids().filter(is_copyable).collect()
}

impl Mutator<'_> {
    /// What may be missing beside any statement of a block.
    pub(super) fn forgotten(&mut self, id: NodeId) {
        let Some(function) = self.function_of(id) else {
            return;
        };
        let outline = self.outline;
        let is_jump = |it: NodeId| {
            matches!(
                outline[it].kind,
                NodeKind::Return | NodeKind::Break | NodeKind::Continue
            )
        };
        let is_last = self.layout.neighbour(id, 1).is_none() && !is_jump(id);
        let in_body = self.outline.ancestors(id).nth(2) == Some(function);
        if is_last && in_body && self.hints.missing_return {
            self.final_return(id, function);
        }
        if !self.is_thorough || self.layout.siblings(id).is_empty() {
            return;
        }
        let ends_block = is_last || self.layout.neighbour(id, 1).is_some_and(is_jump);
        if self.layout.neighbour(id, -1).is_none() {
            self.copies(id, Side::Before, false);
            if in_body && !self.in_main(id) {
                self.early_returns(id, function);
            }
        }
        if !is_jump(id) {
            self.copies(id, Side::After, ends_block);
        }
        if ends_block && !is_jump(id) {
            self.member_stores(id);
            self.undo(id);
        }
    }

    fn add_at(&mut self, id: NodeId, side: Side, text: &str, rule: Rule, surcharge: u32) {
        match side {
            Side::Before => self.add_before(id, text, rule + surcharge),
            Side::After => self.add_after(id, text, rule + surcharge),
        }
    }

    /// Adds the calls of the file and, if `with_stores`, its stores that outlast a function.
    fn copies(&mut self, id: NodeId, side: Side, with_stores: bool) {
        let rule_of = |copied: NodeId| {
            let &effect = self.children(copied).first()?;
            let &target = self.children(effect).first()?;
            let callee = self.callee(effect);
            let is_local = |it: &Declared| self.function_of(it.declarator).is_some();
            match self.kind(effect) {
                NodeKind::Call if writes_output(callee) || reads_input(callee) => None,
                // A copied `assert` mends nothing, and a copied `exit` only skips the rest.
                NodeKind::Call if ["assert", "exit", "abort"].contains(&callee) => None,
                NodeKind::Call => Some(Rule::MissingCall),
                NodeKind::Assign | NodeKind::Update
                    if with_stores && !self.variable(target).is_some_and(is_local) =>
                {
                    Some(Rule::MissingStore)
                }
                _ => None,
            }
        };
        let is_here = |copied: NodeId| {
            let siblings = self.layout.siblings(id).iter();
            siblings
                .map(|&it| self.text(it))
                .any(|it| it == self.text(copied))
        };
        let nearest = nearest_first(&self.copyable, id);
        let fitting = nearest.filter_map(|copied| Some((copied, rule_of(copied)?)));
        let fitting = fitting
            .take(25 * MAX_COPIES)
            .filter(|&(it, _)| !is_here(it) && self.fits_at(it, id));
        let copies: Vec<_> = fitting.take(MAX_COPIES).zip(0..).collect();
        for ((copied, rule), rank) in copies {
            self.add_at(id, side, self.text(copied), rule, rank / 2);
        }
    }

    /// Sets, counts or links a member of a struct that the function works on.
    fn member_stores(&mut self, id: NodeId) {
        let variables = self.variables_near(id, 6);
        let is_owner = |&it: &NodeId| {
            let ty = self.outline.checked_type(it);
            ty.is_some_and(|ty| ty.shape.depth <= 1 && !ty.is_const && !ty.is_array)
                && !self.outline.members(self.outline.shape(it)).is_empty()
        };
        let owners: Vec<NodeId> = variables.iter().copied().filter(is_owner).take(3).collect();
        for (owner, rank) in owners.into_iter().zip(0..) {
            let members = self.outline.members(self.outline.shape(owner));
            for (member, ty) in members.iter().take(MAX_MEMBERS) {
                let target = Written::atom(self.member_text(owner, member));
                let store = |this: &Self, value: &str| {
                    this.binary(&target, "=", &Written::atom(value)).text + ";"
                };
                if ty.is_array || ty.is_const && ty.shape.depth == 0 {
                    continue;
                } else if ty.shape.is_integer() {
                    self.add_after(id, &store(self, "0"), Rule::ClearMember + rank);
                    for step in ["++", "--"] {
                        let count = format!("{}{step};", target.text);
                        self.add_after(id, &count, Rule::CountMember + rank);
                    }
                } else if ty.shape.depth > 0 {
                    self.add_after(id, &store(self, "NULL"), Rule::ClearMember + rank);
                }
                let is_value = |&&it: &&NodeId| it != owner && self.outline.shape(it) == ty.shape;
                let values: Vec<NodeId> = variables.iter().filter(is_value).copied().collect();
                for value in values.into_iter().take(3) {
                    let link = store(self, self.text(value));
                    let rule = Rule::MissingLink + rank + if ty.shape.depth > 0 { 0 } else { 4 };
                    self.add_after(id, &link, rule);
                    if ty.shape.depth > 0 && self.is_pointer(owner) {
                        let test = self.with_atom(owner, "!=", "NULL").text;
                        self.add_after(id, &format!("if ({test}) {link}"), rule + 2);
                    }
                }
            }
        }
    }

    /// A backtracking search marks something, recurses, and must take the mark off again.
    fn undo(&mut self, last: NodeId) {
        let siblings = self.layout.siblings(last);
        let name = self
            .function_of(last)
            .and_then(|it| self.outline.child(it, NodeKind::Declarator));
        let recurses = |&it: &NodeId| {
            let mut below = self.outline.descendants(it);
            below.any(|call| name.is_some_and(|name| self.callee(call) == self.token(name)))
        };
        let Some(recursion) = siblings.iter().position(recurses) else {
            return;
        };
        for &statement in &siblings[..recursion] {
            if let Some(store) = self.outline.child(statement, NodeKind::Assign)
                && let &[target, value] = self.children(store)
                && self.kind(statement) == NodeKind::Statement
                && self.outline.shape(target).is_number()
                && !self.has_effect(target)
            {
                let undone = match self.token(store) {
                    "+=" => self.binary(&self.written(target), "-=", &self.written(value)),
                    "-=" => self.binary(&self.written(target), "+=", &self.written(value)),
                    _ if self.text(value) == "true" => self.with_atom(target, "=", "false"),
                    _ => self.with_atom(target, "=", "0"),
                };
                self.add_after(last, &(undone.text + ";"), Rule::UndoMark);
            }
        }
    }

    /// `link(a, b);` also needs `link(b, a);`, and `near[a][b] = 1;` needs `near[b][a] = 1;`.
    pub(super) fn mirror(&mut self, id: NodeId) {
        let Some(&effect) = self.children(id).first() else {
            return;
        };
        let callee = self.callee(effect);
        let parts: Vec<NodeId> = match (self.kind(effect), self.children(effect)) {
            (NodeKind::Call, [_, arguments @ ..])
                if !writes_output(callee) && !reads_input(callee) =>
            {
                arguments.iter().copied().take(5).collect()
            }
            (NodeKind::Assign, &[target, _]) => match (self.kind(target), self.children(target)) {
                (NodeKind::Index, &[row, column]) if self.kind(row) == NodeKind::Index => {
                    vec![self.children(row)[1], column]
                }
                _ => return,
            },
            _ => return,
        };
        for (index, &a) in parts.iter().enumerate() {
            for &b in &parts[..index] {
                let are_variables = self.variable(a).is_some() && self.variable(b).is_some();
                if are_variables
                    && self.outline.shape(a) == self.outline.shape(b)
                    && self.text(a) != self.text(b)
                {
                    let edits =
                        [(a, b), (b, a)].map(|(to, from)| (self.span(to), self.text(from).into()));
                    let mirrored = edited(self.outline.source(), self.span(id), &edits);
                    self.add_after(id, &mirrored, Rule::MirrorStatement);
                }
            }
        }
    }

    /// `search(tree->left);` for `return search(tree->left);`.
    pub(super) fn return_result(&mut self, id: NodeId) -> Option<()> {
        let function = self.function_of(id)?;
        let call = self.outline.child(id, NodeKind::Call)?;
        let name = self.token(self.outline.child(function, NodeKind::Declarator)?);
        let is_own = self
            .outline
            .resolve(*self.children(call).first()?)
            .is_some();
        if is_own && self.outline.shape(call) == self.result_of(function)? && name != "main" {
            let is_likely = self.hints.missing_return || self.callee(call) == name;
            let edit = (before(self.span(id)), "return ".into());
            let part = within(self.outline, id, vec![edit]);
            let title = format!("Return the result of `{}`", self.callee(call));
            let rule = Rule::ReturnResult + if is_likely { 0 } else { 12 };
            self.offer(part, rule, &[id]).title = Some(title);
        }
        Some(())
    }

    /// The function can reach its end without returning a value.
    fn final_return(&mut self, last: NodeId, function: NodeId) {
        let Some(result) = self.result_of(function).filter(|_| !self.in_main(last)) else {
            return;
        };
        let mut variables = self.variables_near(last, 8);
        variables.retain(|&it| self.outline.shape(it).converts_to(result));
        let returns = variables
            .iter()
            .map(|&it| format!("return {};", self.text(it)));
        let returns: Vec<String> = returns.take(4).chain(self.early_exits(last)).collect();
        for (text, rank) in returns.iter().zip(0..) {
            self.add_after(last, text, Rule::FinalReturn + rank);
        }
    }

    /// A branch that has dealt with its case, and must not go on to the code for the others.
    pub(super) fn return_from_branch(&mut self, last: NodeId) {
        for (exit, rank) in self.early_exits(last).iter().zip(0..) {
            self.add_after(last, exit, Rule::ReturnFromBranch + rank);
        }
    }

    /// A loop over a list or a text that does not move on.
    pub(super) fn advance(&mut self, id: NodeId, last: NodeId) {
        let head = self.layout.head(id);
        let body = squeezed(self.text(id));
        let below = self.outline.descendants(id);
        let mut tested: Vec<NodeId> = below
            .filter(|&it| {
                head.contains(self.span(it)) && self.variable(it).is_some() && self.is_pointer(it)
            })
            .collect();
        tested.dedup_by_key(|it| self.text(*it));
        for pointer in tested {
            let shape = self.outline.shape(pointer);
            let links = self
                .outline
                .members(shape)
                .iter()
                .filter(|(_, ty)| ty.shape == shape);
            let mut steps: Vec<String> = links
                .map(|(link, _)| {
                    self.with_atom(pointer, "=", &self.member_text(pointer, link))
                        .text
                })
                .collect();
            steps.push(format!("{}++", self.text(pointer)));
            for step in steps.iter().filter(|it| !body.contains(&squeezed(it))) {
                self.add_after(last, &format!("{step};"), Rule::AdvancePointer);
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}
