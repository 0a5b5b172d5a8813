//! What can be named at a node: its function's parameters, results and variables.

use faultline_frontend::outline::{Base, Declared, NodeId, NodeKind, Shape};

use super::Mutator;

/// How many of a function's own `return` statements are tried as its way to give up.
const MAX_RETURNS: usize = 3;

impl<'a> Mutator<'a> {
    pub(super) fn function_of(&self, id: NodeId) -> Option<NodeId> {
        self.enclosing(id, |kind| kind == NodeKind::Function)
    }

    pub(super) fn declared_by(&self, declarator: NodeId) -> Option<&'a Declared> {
        let all = self.outline.declared();
        let index = all.binary_search_by_key(&declarator, |it| it.declarator);
        all.get(index.ok()?)
    }

    pub(super) fn parameters(&self, function: NodeId) -> Vec<&'a Declared> {
        let declarator = self.outline.child(function, NodeKind::Declarator);
        let declarations = declarator.map_or(&[][..], |it| self.children(it)).iter();
        declarations
            .filter_map(|&it| self.declared_by(self.outline.child(it, NodeKind::Declarator)?))
            .collect()
    }

    /// What a function returns; absent for `void`.
    pub(super) fn result_of(&self, function: NodeId) -> Option<Shape> {
        let declarator = self.outline.child(function, NodeKind::Declarator)?;
        let shape = self.declared_by(declarator)?.shape;
        (shape.base != Base::Other || shape.depth > 0).then_some(shape)
    }

    /// The statements with which the function around a node may give up, the likeliest first.
    pub(super) fn early_exits(&self, id: NodeId) -> Vec<String> {
        let Some(function) = self.function_of(id) else {
            return Vec::new();
        };
        let is_constant = |exit: &NodeId| {
            let mut below = self.outline.descendants(*exit);
            below.all(|it| self.kind(it) != NodeKind::Call && self.variable(it).is_none())
        };
        let own = self.outline.descendants(function);
        let own = own.filter(|&it| self.kind(it) == NodeKind::Return);
        let usual: &[&str] = match self.result_of(function) {
            None => &["return;"],
            Some(shape) if shape.depth > 0 => &["return NULL;"],
            Some(shape) if shape.is_number() => &["return 0;", "return -1;", "return 1;"],
            Some(_) => &[],
        };
        let mut exits: Vec<String> = Vec::new();
        let own = own.filter(is_constant).map(|it| self.text(it));
        for exit in own.chain(usual.iter().copied()) {
            if exits.len() < MAX_RETURNS && !exits.iter().any(|known| known == exit) {
                exits.push(exit.into());
            }
        }
        exits
    }

    /// The variable that a node names.
    pub(super) fn variable(&self, id: NodeId) -> Option<&'a Declared> {
        let declared = (self.kind(id) == NodeKind::Name).then(|| self.outline.resolve(id));
        declared.flatten().filter(|it| !it.is_function)
    }

    /// One use of each variable that the function names and that exists at a node, the nearest first.
    pub(super) fn variables_near(&self, id: NodeId, count: usize) -> Vec<NodeId> {
        let mut found: Vec<NodeId> = Vec::new();
        for name in self.nearby(id, NodeKind::Name) {
            if found.len() < count
                && self.variable(name).is_some()
                && found.iter().all(|&it| self.text(it) != self.text(name))
                && self.usable_at(name, id)
            {
                found.push(name);
            }
        }
        found
    }

    /// Whether the text of a node, copied to another, would name variables of the same types there.
    pub(super) fn fits_at(&self, copied: NodeId, at: NodeId) -> bool {
        let below = self.outline.descendants(copied);
        let mut variables = below.filter_map(|it| self.variable(it));
        variables.all(|own| {
            let name = self.token(own.declarator);
            let mut visible = self.outline.in_scope(at);
            let namesake = visible.find(|it| self.token(it.declarator) == name);
            namesake.is_some_and(|it| it.shape == own.shape)
        })
    }

    /// Whether a value is a pointer, and so can be null or be assigned, unlike an array.
    pub(super) fn is_pointer(&self, id: NodeId) -> bool {
        let ty = self.outline.checked_type(id);
        ty.is_some_and(|it| it.shape.depth > 0 && !it.is_array)
    }

    /// Whether an assignment to it would compile. One that does not costs the search a compile.
    pub(super) fn is_assignable(&self, id: NodeId) -> bool {
        let ty = self.outline.checked_type(id);
        ty.is_none_or(|it| !it.is_array && (it.shape.depth > 0 || !it.is_const))
    }

    /// The same for the variable of this name at a node.
    pub(super) fn is_assignable_name(&self, name: &str, at: NodeId) -> bool {
        let mut visible = self.outline.in_scope(at);
        let variable = visible.find(|it| self.token(it.declarator) == name);
        variable.is_some_and(|it| {
            let declaration = self.outline[it.declarator].parent;
            let ty = declaration.and_then(|it| self.outline.child(it, NodeKind::Type));
            let head = declaration.zip(ty).map_or("", |(whole, ty)| {
                &self.text(whole)[..(self.span(ty).end - self.span(whole).start) as usize]
            });
            self.outline.child(it.declarator, NodeKind::Size).is_none()
                && (it.shape.depth > 0 || !head.split_whitespace().any(|word| word == "const"))
        })
    }

    pub(super) fn is_array(&self, id: NodeId) -> bool {
        self.outline.checked_type(id).is_some_and(|it| it.is_array)
    }

    /// `owner->member` or `owner.member`, as the owner's type demands.
    pub(super) fn member_text(&self, owner: NodeId, member: &str) -> String {
        let is_pointer = self.outline.shape(owner).depth > 0;
        let access = if is_pointer { "->" } else { "." };
        format!("{}{access}{member}", self.postfix_operand(owner))
    }

    /// What is inside any casts and parentheses.
    pub(super) fn uncast(&self, id: NodeId) -> NodeId {
        let bare = self.outline.bare(id);
        match (self.kind(bare), self.children(bare)) {
            (NodeKind::Cast, &[_, value]) => self.uncast(value),
            _ => bare,
        }
    }

    /// The text of what a value is assigned to or initializes, and its shape.
    pub(super) fn destination(&self, value: NodeId) -> Option<(&'a str, Shape)> {
        let (user, via) = self.user(value)?;
        match (self.kind(user), self.children(user)) {
            (NodeKind::Cast, _) => self.destination(user),
            (NodeKind::Assign, &[target, own]) if own == via && self.token(user) == "=" => {
                Some((self.text(target), self.outline.shape(target)))
            }
            (NodeKind::Initializer, _) => {
                let declarator = self.outline[user].parent?;
                Some((self.token(declarator), self.declared_by(declarator)?.shape))
            }
            _ => None,
        }
    }
}
