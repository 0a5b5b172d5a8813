//! Missing checks: for a null pointer, and for the arguments that a function cannot work with.

use faultline_frontend::outline::{Base, NodeId, NodeKind};

use super::writing::{Written, squeezed};
use super::{Mutator, within};
use crate::change::before;
use crate::rule::Rule;

/// How many pointers of one statement are tested for null.
const MAX_POINTERS: usize = 4;
const MAX_PARAMETERS: usize = 4;

impl Mutator<'_> {
    /// The pointers that a node reads through, or hands to a function.
    fn dereferenced(&self, id: NodeId) -> Vec<NodeId> {
        let mut pointers: Vec<NodeId> = Vec::new();
        for below in self.outline.descendants(id) {
            let used = match (self.kind(below), self.children(below)) {
                (NodeKind::Member | NodeKind::Index, [owner, ..]) => std::slice::from_ref(owner),
                (NodeKind::Unary, operand) if self.token(below) == "*" => operand,
                (NodeKind::Call, [_, arguments @ ..]) => arguments,
                _ => &[],
            };
            for pointer in used.iter().map(|&it| self.uncast(it)) {
                let is_named = matches!(
                    self.kind(pointer),
                    NodeKind::Name | NodeKind::Member | NodeKind::Index
                );
                let is_new = pointers
                    .iter()
                    .all(|&it| self.text(it) != self.text(pointer));
                let is_variable = is_named && self.text(pointer) != "NULL";
                if is_variable && is_new && self.is_pointer(pointer) && !self.has_effect(pointer) {
                    pointers.push(pointer);
                }
            }
        }
        pointers.truncate(MAX_POINTERS);
        pointers
    }

    /// The pointers that may be null where a failing test crashes, at a node or in what it calls.
    fn suspect_pointers(&self, id: NodeId) -> Vec<(NodeId, u32)> {
        let span = self.span(id);
        let crashes_here = self.hints.null_accesses.iter().any(|&it| span.contains(it));
        let calls = || (self.outline.descendants(id)).any(|it| self.kind(it) == NodeKind::Call);
        let surcharge = match () {
            () if crashes_here => 0,
            () if !self.hints.null_accesses.is_empty() && calls() => 5,
            () => return Vec::new(),
        };
        let pointers = self.dereferenced(id).into_iter();
        pointers.map(|pointer| (pointer, surcharge)).collect()
    }

    /// Tests a pointer before the part of a condition that uses it.
    pub(super) fn null_tests(&mut self, condition: NodeId) {
        if matches!(self.token(condition), "&&" | "||") {
            return;
        }
        let whole = self.written(condition);
        for (pointer, surcharge) in self.suspect_pointers(condition) {
            for (comparison, joint, extra) in [("!=", "&&", 0), ("==", "||", 1)] {
                let test = self.with_atom(pointer, comparison, "NULL");
                let guarded = self.binary(&test, joint, &whole);
                self.substitute(condition, &guarded, Rule::NullTest + surcharge + extra);
            }
        }
    }

    /// Skips a statement, or leaves before it, if a pointer that it uses is null.
    pub(super) fn null_guards(&mut self, id: NodeId) {
        let head = self.outline.covering(self.layout.head(id)).unwrap_or(id);
        for (pointer, surcharge) in self.suspect_pointers(head) {
            if !self.usable_at(pointer, id) {
                continue;
            }
            let is_null = self.with_atom(pointer, "==", "NULL").text;
            let mut exits = self.early_exits(id);
            if self.enclosing(id, NodeKind::is_loop).is_some() {
                exits.extend(["continue;".into(), "break;".into()]);
            }
            for (exit, rank) in exits.iter().zip(0..) {
                let guard = format!("if ({is_null}) {exit}");
                self.add_before(id, &guard, Rule::ReturnIfNull + surcharge + rank);
            }
            if self.kind(id) == NodeKind::Statement {
                let test = self.with_atom(pointer, "!=", "NULL").text;
                let title = format!("Run {} only if `{test}`", self.quote(id));
                self.offer(self.guarded(id, &test), Rule::SkipIfNull + surcharge, &[id])
                    .title = Some(title);
                self.first_link(id, &is_null);
            }
        }
    }

    /// `previous->next = x`, where there is no previous node and the list's head must change.
    fn first_link(&mut self, id: NodeId, is_null: &str) -> Option<()> {
        let assignment = self.outline.child(id, NodeKind::Assign)?;
        let &[target, value] = self.children(assignment) else {
            return None;
        };
        let shape = self.outline.shape(target);
        if !self.is_pointer(target) || self.layout.siblings(id).is_empty() {
            return None;
        }
        let kinds = [
            NodeKind::Member,
            NodeKind::Index,
            NodeKind::Unary,
            NodeKind::Name,
        ];
        let mut heads: Vec<&str> = Vec::new();
        for head in kinds.into_iter().flat_map(|kind| self.nearby(id, kind)) {
            let is_start =
                self.destination(head).is_some() && !self.span(id).contains(self.span(head));
            let is_new = !heads.contains(&self.text(head));
            if is_start && is_new && self.outline.shape(head) == shape && self.usable_at(head, id) {
                heads.push(self.text(head));
            }
        }
        for (head, rank) in heads.into_iter().zip(0..4) {
            let store = self.binary(&Written::atom(head), "=", &self.written(value));
            let branch = format!("if ({is_null}) {};", store.text);
            let start = before(self.span(id));
            let edit = (start, format!("{branch}{}else ", self.layout.separator(id)));
            let part = within(self.outline, id, vec![edit]);
            let title = format!("Set `{head}` instead if `{is_null}`");
            self.offer(part, Rule::FirstLink + rank, &[id]).title = Some(title);
        }
        Some(())
    }

    /// Returns at once for the arguments that functions most often forget to handle.
    pub(super) fn early_returns(&mut self, first: NodeId, function: NodeId) {
        let (exits, body) = (self.early_exits(first), squeezed(self.text(function)));
        for (test, surcharge) in self.edge_cases(function) {
            if body.contains(&squeezed(&format!("if({test})"))) {
                continue;
            }
            for (exit, rank) in exits.iter().zip(0..) {
                let guard = format!("if ({test}) {exit}");
                self.add_before(first, &guard, Rule::EarlyReturn + surcharge + rank);
            }
        }
    }

    /// Tests of a function's parameters, each with a surcharge.
    fn edge_cases(&self, function: NodeId) -> Vec<(String, u32)> {
        let test = |left: &str, operator: &str, right: &str| {
            (self.binary(&Written::atom(left), operator, &Written::atom(right))).text
        };
        let mut parameters = self.parameters(function);
        parameters.truncate(MAX_PARAMETERS);
        let mut numbers: Vec<&str> = Vec::new();
        let mut tests = Vec::new();
        for (index, parameter) in parameters.iter().enumerate() {
            let (name, shape) = (self.token(parameter.declarator), parameter.shape);
            if shape.is_number() {
                let signs = [("==", 2), ("<", 3), ("<=", 3)];
                tests.extend(signs.map(|(operator, extra)| (test(name, operator, "0"), extra)));
                numbers.push(name);
            } else if shape.depth > 0 {
                tests.push((test(name, "==", "NULL"), 0));
            }
            if (shape.base, shape.depth) == (Base::Char, 1) {
                tests.push((test(&format!("*{name}"), "==", "'\\0'"), 3));
            }
            for earlier in parameters[..index].iter().filter(|it| it.shape == shape) {
                let earlier = self.token(earlier.declarator);
                if shape.depth > 0 {
                    tests.push((test(earlier, "==", name), 2));
                } else if shape.is_number() {
                    let orders = [("==", 5), (">", 4), (">=", 5), ("!=", 6)];
                    tests.extend(orders.map(|(order, extra)| (test(earlier, order, name), extra)));
                }
            }
        }
        let owners = parameters.iter().filter(|it| it.shape.depth == 1).take(2);
        for owner in owners {
            for (member, ty) in self.outline.members(owner.shape).iter().take(8) {
                let member = format!("{}->{member}", self.token(owner.declarator));
                if ty.shape.is_integer() {
                    tests.push((test(&member, "==", "0"), 3));
                    tests.extend(
                        numbers
                            .iter()
                            .map(|number| (test(number, ">=", &member), 4)),
                    );
                } else if ty.shape.depth > 0 && !ty.is_array {
                    tests.push((test(&member, "==", "NULL"), 2));
                }
            }
        }
        tests
    }
}
