//! Changes to the variables of an expression, and values that are off by one.

use faultline_frontend::outline::{Base, NodeId, NodeKind};

use super::writing::{is_comparison, is_logical};
use super::{MAX_ALTERNATIVES, Mutator};
use crate::change::HOLE;
use crate::rule::{PricedRule, Rule};

/// How an expression's value is used, where a wrong value is likely to be mended.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Bound,
    Index,
    /// Assigned or returned.
    Result,
    Argument,
    /// Of arithmetic.
    Operand,
}

impl<'a> Mutator<'a> {
    pub(super) fn operands(&mut self, id: NodeId) {
        match self.kind(id) {
            NodeKind::Number => self.number(id),
            NodeKind::Character => self.character(id),
            NodeKind::Name => self.name(id),
            NodeKind::Member => self.member(id),
            NodeKind::String => self.misspelling(id),
            NodeKind::SizeOf if self.hints.out_of_bounds => self.size_of_pointee(id),
            NodeKind::Parentheses => return,
            _ => {}
        }
        match self.role(id) {
            Some(role) if self.outline.shape(id).is_number() => self.value(id, role),
            Some(Role::Result) => {
                self.other_expressions(id);
                self.other_link(id);
            }
            Some(_) => self.other_link(id),
            None => {}
        }
    }

    /// The size of a pointer, where that of what it points to is meant.
    fn size_of_pointee(&mut self, id: NodeId) {
        let operand = self
            .text(id)
            .trim_start_matches("sizeof")
            .trim_matches(['(', ')', ' ']);
        let pointee = match operand.strip_suffix('*') {
            Some(ty) => ty.trim_end().to_owned(),
            None if self
                .outline
                .in_scope(id)
                .any(|it| it.shape.depth > 0 && self.token(it.declarator) == operand) =>
            {
                format!("*{operand}")
            }
            None => return,
        };
        self.replace(id, format!("sizeof({pointee})"), Rule::SizeOfPointee);
    }

    fn role(&self, id: NodeId) -> Option<Role> {
        let (user, via) = self.user(id)?;
        let is_first = self.children(user)[0] == via;
        match self.kind(user) {
            NodeKind::Binary if is_logical(self.token(user)) => None,
            NodeKind::Binary if is_comparison(self.token(user)) && !is_first => Some(Role::Bound),
            NodeKind::Binary => Some(Role::Operand),
            NodeKind::Return | NodeKind::Initializer => Some(Role::Result),
            _ if is_first => None,
            NodeKind::Index => Some(Role::Index),
            NodeKind::Assign | NodeKind::Conditional => Some(Role::Result),
            NodeKind::Call => Some(Role::Argument),
            _ => None,
        }
    }

    fn value(&mut self, id: NodeId, role: Role) {
        let kind = self.kind(id);
        let is_truth = self.compares(id) || is_logical(self.token(id));
        if is_truth && role == Role::Result {
            self.conjuncts(id, false);
        }
        if is_truth || kind == NodeKind::Assign {
            return;
        }
        if matches!(role, Role::Bound | Role::Result | Role::Index) && kind != NodeKind::Name {
            let rule = if kind == NodeKind::Number {
                Rule::NumberToVariable
            } else {
                Rule::ExpressionToVariable
            };
            for (name, extra) in self.other_variables(id) {
                self.replace(id, name, rule + extra);
            }
        }
        if role == Role::Result {
            self.other_expressions(id);
        }
        if role != Role::Index {
            self.calls_instead(id);
        }
        if matches!(kind, NodeKind::Number | NodeKind::Character) {
            return;
        }
        let in_sum = self
            .user(id)
            .is_some_and(|(user, _)| matches!(self.token(user), "+" | "-"));
        let has_offset = matches!(self.token(id), "+" | "-")
            && (self.children(id).last()).is_some_and(|&it| self.kind(it) == NodeKind::Number);
        if !in_sum && !has_offset {
            let is_constant = kind == NodeKind::Name && self.outline.resolve(id).is_none();
            let is_unusual = role == Role::Operand || is_constant && role == Role::Result;
            let rule = Rule::OffByOne + if is_unusual { 6 } else { 0 };
            self.substitute(id, &self.with_atom(id, "+", "1"), rule);
            self.substitute(id, &self.with_atom(id, "-", "1"), rule);
        }
        let shape = self.outline.shape(id);
        if matches!(role, Role::Operand | Role::Result) && self.holds_character(id) {
            self.substitute(id, &self.with_atom(id, "-", "'0'"), Rule::DigitValue);
        }
        if !self.hints.thorough {
            return;
        }
        if role == Role::Operand || role == Role::Index {
            self.substitute(id, &self.with_atom(id, "*", "2"), Rule::DoubleOrHalve + 4);
            return;
        }
        for (operator, atom, rule) in [
            ("+", "2", Rule::OffByTwo),
            ("-", "2", Rule::OffByTwo),
            ("*", "2", Rule::DoubleOrHalve),
            ("/", "2", Rule::DoubleOrHalve),
        ] {
            self.substitute(id, &self.with_atom(id, operator, atom), rule);
        }
        self.constant_instead(id, role);
        for (name, extra) in self.other_variables(id).into_iter().take(5) {
            self.substitute(
                id,
                &self.with_atom(id, "+", name),
                Rule::AddVariable + extra,
            );
            self.substitute(
                id,
                &self.with_atom(id, "-", name),
                Rule::AddVariable + extra,
            );
        }
        if role == Role::Bound {
            return;
        }
        self.substitute(id, &self.written(id).prefixed("-"), Rule::NegateValue);
        if shape.is_integer() && self.outline.includes("stdlib.h") {
            self.replace(id, format!("abs({})", self.text(id)), Rule::AbsoluteValue);
        }
        for (name, extra) in self.other_variables(id).into_iter().take(5) {
            for (operator, surcharge) in [("*", 0), ("/", 1), ("%", 1)] {
                if operator != "%" || shape.is_integer() && self.names_integer(id, name) {
                    self.substitute(
                        id,
                        &self.with_atom(id, operator, name),
                        Rule::ScaleByVariable + surcharge + extra,
                    );
                }
            }
        }

        if shape.is_integer() {
            let moduli = self.constants(id).into_iter().filter(|&value| value > 1);
            let text = self.with_atom(id, "%", HOLE).text;
            self.try_values(id, text, moduli.take(4).collect(), Rule::TakeRemainder);
        }
    }

    /// Where all tests expect the same, a constant could merely spell that out.
    fn constant_instead(&mut self, id: NodeId, role: Role) {
        if !self.hints.varied {
            return;
        }
        self.replace(id, "0", Rule::ExpressionToConstant);
        if role != Role::Bound {
            self.replace(id, "1", Rule::ExpressionToConstant + 2);
        }
        let is_local = self
            .user(id)
            .is_some_and(|(user, _)| self.kind(user) == NodeKind::Initializer);
        if is_local && self.outline.shape(id).is_integer() {
            self.try_values(
                id,
                HOLE.into(),
                self.hints.needed_at(self.span(id)),
                Rule::SolvedInitializer,
            );
        }
    }

    pub(super) fn try_values(
        &mut self,
        id: NodeId,
        text: String,
        values: Vec<i32>,
        rule: impl Into<PricedRule>,
    ) {
        if !values.is_empty() {
            self.replace(id, text, rule).values = values;
        }
    }

    fn names_integer(&self, at: NodeId, name: &str) -> bool {
        let mut visible = self.outline.in_scope(at);
        let found = visible.find(|it| self.token(it.declarator) == name);
        found.is_some_and(|it| it.shape.is_integer())
    }

    /// Whether it is a `char`, or a variable that `getchar` is read into.
    pub(super) fn holds_character(&self, id: NodeId) -> bool {
        let reads_into = |&assign: &NodeId| match *self.children(assign) {
            [target, value] => {
                self.callee(value) == "getchar" && self.text(target) == self.text(id)
            }
            _ => false,
        };
        self.outline.shape(id).base == Base::Char
            || self.kind(id) == NodeKind::Name
                && self.nearby(id, NodeKind::Assign).iter().any(reads_into)
    }

    /// A function without parameters that computes something from what this expression names.
    fn calls_instead(&mut self, id: NodeId) {
        let name = self
            .outline
            .descendants(id)
            .find(|&it| self.kind(it) == NodeKind::Name);
        let Some(name) = name.filter(|_| self.kind(id) != NodeKind::Call) else {
            return;
        };
        for function in self
            .outline
            .in_scope(id)
            .filter(|it| it.is_function && it.shape.is_number())
        {
            let whole = self.outline[function.declarator].parent.unwrap_or(id);
            if self.children(function.declarator).is_empty()
                && !self.span(whole).contains(self.span(id))
                && self.outline.size(whole) < 40
                && self
                    .outline
                    .descendants(whole)
                    .any(|it| self.text(it) == self.text(name))
            {
                self.replace(
                    id,
                    format!("{}()", self.token(function.declarator)),
                    Rule::CallInstead,
                );
            }
        }
    }

    /// The elements and members that the function names elsewhere.
    fn other_expressions(&mut self, id: NodeId) {
        let shape = self.outline.shape(id);
        let mut seen = vec![self.text(id)];
        for other in [NodeKind::Index, NodeKind::Member]
            .into_iter()
            .flat_map(|kind| self.nearby(id, kind))
            .collect::<Vec<_>>()
        {
            let own = self.outline.shape(other);
            let is_null = self.text(id) == "NULL" && own.depth > 0;
            let fits = (own.converts_to(shape) || is_null) && !self.has_effect(other);
            if seen.len() <= 4
                && fits
                && !seen.contains(&self.text(other))
                && self.usable_at(other, id)
            {
                seen.push(self.text(other));
                self.replace(
                    id,
                    self.text(other),
                    Rule::OtherElement + if own.depth > 0 { 0 } else { 4 },
                );
            }
        }
    }

    /// `node` for `node->next`.
    fn other_link(&mut self, id: NodeId) {
        if let (NodeKind::Member, &[owner]) = (self.kind(id), self.children(id))
            && self
                .outline
                .shape(owner)
                .converts_to(self.outline.shape(id))
        {
            self.replace(id, self.text(owner), Rule::DropLink);
        }
    }

    /// The variables that could stand for an expression, each with a surcharge for its distance.
    pub(super) fn other_variables(&self, id: NodeId) -> Vec<(&'a str, u32)> {
        let shape = self.outline.shape(id);
        let uses = self.nearby(id, NodeKind::Name);
        let visible = self.outline.in_scope(id).filter(|it| !it.is_function);
        let mut found: Vec<(bool, usize, &str)> = visible
            .filter(|it| it.shape.converts_to(shape))
            .map(|it| {
                let name = self.token(it.declarator);
                let nearest = uses.iter().position(|&it| self.text(it) == name);
                let differs = (it.shape.base == Base::Float) != (shape.base == Base::Float);
                (differs, nearest.unwrap_or(usize::MAX), name)
            })
            .filter(|&(_, _, name)| name != self.text(id) && name != "argc")
            .collect();
        found.sort_unstable();
        found.dedup();
        let ranked = found.into_iter().take(MAX_ALTERNATIVES).zip(0..);
        ranked
            .map(|((differs, _, name), rank)| (name, rank / 2 + 4 * u32::from(differs)))
            .collect()
    }

    fn name(&mut self, id: NodeId) {
        match (self.outline.resolve(id), self.text(id)) {
            (Some(declared), _) if declared.is_function => {}
            (Some(_), _) => {
                for (other, extra) in self.other_variables(id) {
                    self.replace(id, other, Rule::OtherVariable + extra);
                }
                if self.role(id) == Some(Role::Index) {
                    self.replace(id, "0", Rule::FirstElement);
                }
            }
            (None, "EOF") => {
                self.replace(id, "'\\n'", Rule::EofToCharacter);
                self.replace(id, "'\\0'", Rule::EofToCharacter);
            }
            (None, "true") => _ = self.replace(id, "false", Rule::FlipBoolean),
            (None, "false") => _ = self.replace(id, "true", Rule::FlipBoolean),
            (None, _) => self.named_constant(id),
        }
    }

    /// Tries the constants that are defined next to this one.
    fn named_constant(&mut self, id: NodeId) {
        let is_constant = |&it: &NodeId| match self.kind(it) {
            NodeKind::Define => self.children(it).len() == 1,
            kind => kind == NodeKind::Enumerator,
        };
        let mut constants: Vec<NodeId> = self.outline.ids().filter(is_constant).collect();
        let Some(&own) = constants
            .iter()
            .find(|&&it| self.token(it) == self.text(id))
        else {
            return;
        };
        constants.retain(|&it| it != own && self.span(it).end <= self.span(id).start);
        constants.sort_by_key(|&it| it.distance(own));
        for (other, rank) in constants.into_iter().zip(0..4) {
            self.replace(id, self.token(other), Rule::OtherConstant + rank);
        }
        for (other, extra) in self.other_variables(id) {
            self.replace(id, other, Rule::NumberToVariable + extra);
        }
    }

    fn member(&mut self, id: NodeId) {
        let shape = self.outline.shape(id);
        let all = self.outline.declared().iter();
        let members: Vec<NodeId> = all
            .filter(|it| it.scope.is_none() && it.shape == shape)
            .map(|it| it.declarator)
            .collect();
        let owner = |member: NodeId| self.outline.ancestors(member).nth(2);
        let own = members.iter().find(|&&it| self.token(it) == self.token(id));
        let namesakes = members
            .iter()
            .filter(|&&it| self.token(it) == self.token(id));
        let home = own
            .and_then(|&own| owner(own))
            .filter(|_| namesakes.count() == 1);
        let others = members
            .iter()
            .filter(|&it| Some(it) != own && owner(*it) == home);
        let names: Vec<&str> = others.map(|&it| self.token(it)).collect();
        for name in names.into_iter().take(MAX_ALTERNATIVES) {
            self.replace_token(id, name, Rule::OtherMember);
        }
    }
}
