//! Changes for memory errors: sizes, copies, first values, and the time at which a block is freed.

use faultline_frontend::outline::{Base, NodeId, NodeKind, Shape};

use super::Mutator;
use super::writing::{Written, squeezed};
use crate::change::{Part, before};
use crate::rule::Rule;

/// Whether a function's name says that it gives memory or a file back.
pub(super) fn releases(callee: &str) -> bool {
    ["free", "destroy", "close"]
        .iter()
        .any(|word| callee.contains(word))
}

impl<'a> Mutator<'a> {
    /// For a call of `malloc`, `realloc` or a wrapper of theirs.
    pub(super) fn allocation(&mut self, call: NodeId) {
        let (callee, &[name, ref arguments @ ..]) = (self.callee(call), self.children(call)) else {
            return;
        };
        let Some(&size) = arguments.last().filter(|_| !callee.ends_with("calloc")) else {
            return;
        };
        if let Some((target, shape)) = self.destination(call)
            && self.hints.out_of_bounds
            && (shape.base, shape.depth) != (Base::Char, 1)
            && !self.text(size).contains("sizeof")
        {
            let bytes = self.with_atom(size, "*", &format!("sizeof(*{target})"));
            self.substitute(size, &bytes, Rule::AllocateElements);
        }
        if self.hints.out_of_bounds && self.text(size).contains("sizeof") {
            self.one_more_allocated(size);
        }
        if callee == "malloc" {
            let (count, each) = match (self.token(size), self.children(size)) {
                ("*", &[a, b]) if self.kind(a) == NodeKind::SizeOf => (self.text(b), self.text(a)),
                ("*", &[a, b]) => (self.text(a), self.text(b)),
                _ => ("1", self.text(size)),
            };
            let edits = vec![
                (self.span(name), "calloc".into()),
                (self.span(size), format!("{count}, {each}")),
            ];
            let reads_garbage = !self.hints.uninitialized.is_empty();
            self.edit(
                call,
                edits,
                Rule::ZeroAllocation + if reads_garbage { 0 } else { 10 },
            );
        }
    }

    /// `n * sizeof(int)`, where the elements are numbered up to `n`.
    fn one_more_allocated(&mut self, size: NodeId) {
        if let ("*", operands) = (self.token(size), self.children(size))
            && let Some(&count) = operands
                .iter()
                .find(|&&it| self.kind(it) != NodeKind::SizeOf)
        {
            self.substitute(
                count,
                &self.with_atom(count, "+", "1"),
                Rule::AllocateOneMore,
            );
        }
    }

    /// A pointer to a text is kept, where the text itself will change or be freed.
    pub(super) fn copy_text(&mut self, value: NodeId) {
        let text = self.uncast(value);
        let is_text = |shape: Shape| (shape.base, shape.depth) == (Base::Char, 1);
        let is_named = matches!(
            self.kind(text),
            NodeKind::Name | NodeKind::Member | NodeKind::Index
        );
        let is_stored = self
            .user(value)
            .is_some_and(|(user, _)| self.kind(user) != NodeKind::Cast)
            && self
                .destination(value)
                .is_some_and(|(_, shape)| is_text(shape));
        if !is_named || !is_stored || !is_text(self.outline.shape(text)) {
            return;
        }
        // The project's own way to copy comes first.
        let is_copier = |&call: &NodeId| {
            let callee = self.callee(call).to_lowercase();
            (callee.contains("dup") || callee.contains("copy") || callee.contains("clone"))
                && matches!(*self.children(call), [_, only] if [call, only].iter().any(|&it| is_text(self.outline.shape(it))))
        };
        let own = self
            .all(NodeKind::Call)
            .iter()
            .copied()
            .find(is_copier)
            .map(|it| self.callee(it));
        let copy = format!("{}({})", own.unwrap_or("strdup"), self.text(text));
        let include = self.include("string.h").filter(|_| own.is_none());
        let change = self.replace(value, copy, Rule::CopyText);
        change.part.edits.extend(include);
    }

    /// For a statement that frees a block.
    pub(super) fn release(&mut self, id: NodeId) -> Option<()> {
        let call = self.outline.child(id, NodeKind::Call)?;
        let &[_, block] = self.children(call) else {
            return None;
        };
        if !self.is_pointer(block) || self.has_effect(block) {
            return None;
        }
        if self.hints.uses_freed {
            self.save_next(id, block);
            self.release_later(id);
            let clear = self.with_atom(block, "=", "NULL").text + ";";
            self.add_after(id, &clear, Rule::ClearAfterFree);
        }
        let members = self.outline.members(self.outline.shape(block)).iter();
        for (member, _) in members
            .filter(|(_, ty)| ty.shape.depth > 0 && !ty.is_array)
            .take(4)
        {
            let release = format!(
                "{}({});",
                self.callee(call),
                self.member_text(block, member)
            );
            self.add_before(id, &release, Rule::FreeMember);
        }
        Some(())
    }

    fn release_later(&mut self, id: NodeId) {
        let later = (1..=4).map_while(|distance| self.layout.neighbour(id, distance));
        let later: Vec<NodeId> = later.filter(|&it| self.is_movable(it)).collect();
        for (next, rank) in later.into_iter().zip(0..) {
            let moved = self.layout.insert_after(next, self.text(id));
            let title = format!("Move {} after {}", self.quote(id), self.quote(next));
            self.offer(
                self.layout.remove(id).and(moved),
                Rule::FreeLater + rank,
                &[id],
            )
            .title = Some(title);
        }
    }

    /// A loop frees a node, and then reads the link to the next one from it.
    fn save_next(&mut self, release: NodeId, node: NodeId) -> Option<()> {
        let around = self.enclosing(release, NodeKind::is_loop)?;
        let declarator = self.variable(node)?.declarator;
        let is_step = |&id: &NodeId| match (self.kind(id), self.children(id)) {
            (NodeKind::Assign, &[target, link]) => {
                self.text(target) == self.text(node)
                    && self.kind(link) == NodeKind::Member
                    && self.text(self.children(link)[0]) == self.text(node)
            }
            _ => false,
        };
        let step = self.outline.descendants(around).rev().find(is_step)?;
        let link = self.children(step)[1];
        let is_do = self.kind(around) == NodeKind::DoWhile;
        let body = *if is_do {
            self.children(around).first()
        } else {
            self.children(around).last()
        }?;
        let first = *self.statements_of(body).first()?;
        let function = self.function_of(release)?;
        let is_taken = |name: &str| {
            let mut declared = self.outline.declared().iter();
            declared.any(|it| {
                self.token(it.declarator) == name
                    && it.scope.is_some_and(|scope| {
                        scope.contains(self.span(link)) || self.span(function).contains(scope)
                    })
            })
        };
        let name = ["next", "following", "saved_next"]
            .into_iter()
            .find(|it| !is_taken(it))?;
        let ty = self
            .outline
            .child(self.outline[declarator].parent?, NodeKind::Type)?;
        let stars = if self.text(declarator).starts_with('*') {
            "*"
        } else {
            ""
        };
        let declaration = format!("{} {stars}{name}", self.text(ty));
        let saving = |this: &Self, target: &str| {
            this.binary(&Written::atom(target), "=", &this.written(link))
                .text
                + ";"
        };
        let mut edits = vec![(self.span(link), name.to_owned())];
        if self.span(body).contains(self.span(step)) {
            edits.extend(
                self.layout
                    .insert_before(first, &saving(self, &declaration))
                    .edits,
            );
        } else {
            // The step of a `for` cannot see what its body declares.
            self.layout.siblings(around).first()?;
            edits.extend(
                self.layout
                    .insert_before(around, &(declaration + ";"))
                    .edits,
            );
            edits.extend(self.layout.insert_before(first, &saving(self, name)).edits);
        }
        let title = format!("Save `{}` before {}", self.text(link), self.quote(release));
        self.offer(Part::alone(edits), Rule::SaveNext, &[step])
            .title = Some(title);
        Some(())
    }

    /// One of two arrays that belong together grows, and the other does not.
    pub(super) fn grow_sibling(&mut self, id: NodeId) -> Option<()> {
        let &[target, value] = self.children(self.outline.child(id, NodeKind::Assign)?) else {
            return None;
        };
        let call = self.uncast(value);
        let &[_, _, size] = self.children(call) else {
            return None;
        };
        if !self.hints.out_of_bounds || !self.callee(call).ends_with("realloc") {
            return None;
        }
        let factors = if self.token(size) == "*" {
            self.children(size)
        } else {
            &[size]
        };
        let &count = factors
            .iter()
            .find(|&&it| self.kind(it) != NodeKind::SizeOf)?;
        let siblings: Vec<String> = match (self.kind(target), self.children(target)) {
            (NodeKind::Member, &[owner]) => {
                (self.outline.members(self.outline.shape(owner)).iter())
                    .filter(|(_, ty)| ty.shape.depth > 0 && !ty.is_array)
                    .map(|(member, _)| self.member_text(owner, member))
                    .collect()
            }
            _ => (self.variables_near(id, 8).into_iter())
                .filter(|&it| self.is_pointer(it))
                .map(|it| self.text(it).to_owned())
                .collect(),
        };
        for sibling in siblings.iter().take(6) {
            if squeezed(sibling) != squeezed(self.text(target)) {
                let bytes = self
                    .with_atom(count, "*", &format!("sizeof(*{sibling})"))
                    .text;
                let grown = Written::atom(format!("{}({sibling}, {bytes})", self.callee(call)));
                let store = self.binary(&Written::atom(sibling), "=", &grown);
                self.add_after(id, &(store.text + ";"), Rule::GrowSibling);
            }
        }
        Some(())
    }

    /// A function returns a pointer into one of its own arrays, which ends with the call.
    pub(super) fn outlive_call(&mut self, exit: NodeId) -> Option<()> {
        let value = *self.children(exit).first()?;
        let name = (self.outline.descendants(value)).find(|&it| self.is_array(it))?;
        let declarator = self.variable(name)?.declarator;
        let declaration = self.outline[declarator].parent?;
        let is_alone = self.children(declaration).len() == 2;
        let is_local = self
            .enclosing(declaration, |kind| kind == NodeKind::Block)
            .is_some();
        if is_local
            && is_alone
            && self.outline.shape(value).depth > 0
            && !self.text(declaration).starts_with("static")
        {
            let part = Part::alone(vec![(before(self.span(declaration)), "static ".into())]);
            let title = format!(
                "Make `{}` static, so that it outlives the call",
                self.text(name)
            );
            self.offer(part, Rule::StaticArray, &[declarator]).title = Some(title);
        }
        Some(())
    }
}
