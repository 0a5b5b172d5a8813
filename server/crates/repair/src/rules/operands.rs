//! Changes to the variables of an expression, and values that are off by one.

use faultline_frontend::outline::{Base, NodeId, NodeKind};

use super::writing::{is_comparison, is_logical};
use super::{MAX_ALTERNATIVES, Mutator};
use crate::change::HOLE;
use crate::rule::{PricedRule, Rule};

/// How an expression's value is used, where a wrong value is likely to be mended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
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
        self.copy_text(id);
        match self.role(id) {
            Some(role) if self.outline.shape(id).is_number() => self.value(id, role),
            Some(Role::Result) => {
                self.other_expressions(id);
                self.other_link(id);
                self.other_pointer(id);
            }
            Some(role) => {
                self.other_link(id);
                if role == Role::Argument {
                    self.other_pointer(id);
                }
            }
            None if self.is_tested(id) => self.other_link(id),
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

    pub(super) fn role(&self, id: NodeId) -> Option<Role> {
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
                self.replace_by_name(id, name, rule + extra);
            }
        }
        if kind == NodeKind::Number
            && matches!(role, Role::Operand | Role::Argument)
            && self.is_thorough
        {
            for (name, extra) in self.other_variables(id).into_iter().take(5) {
                self.replace_by_name(id, name, Rule::NumberToVariable + extra + 2);
            }
        }
        let is_place = matches!(kind, NodeKind::Name | NodeKind::Index);
        if role == Role::Result || is_place && role != Role::Operand && self.is_thorough {
            self.other_expressions(id);
        }
        if role != Role::Index {
            self.calls_instead(id);
        }
        if role == Role::Result
            && self.is_thorough
            && kind == NodeKind::Number
            && let Some(bytes) = self.compared_integer_bytes(id)
        {
            self.extreme(id, bytes);
        }
        if matches!(kind, NodeKind::Number | NodeKind::Character) {
            return;
        }
        if role == Role::Result || self.prints(id) {
            self.bring_into_range(id);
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
        let goes_into_integer = self.destination(id).is_some_and(|(_, it)| it.is_integer());
        if goes_into_integer && shape.base == Base::Float {
            self.substitute(id, &self.with_atom(id, "+", "0.5"), Rule::RoundToNearest);
        }
        if role != Role::Result && shape.base == Base::Char && self.hints.has_high_bytes {
            self.substitute(
                id,
                &self.written(id).prefixed("(unsigned char) "),
                Rule::UnsignedCharacter,
            );
        }
        if !self.is_thorough {
            return;
        }
        if role == Role::Operand || role == Role::Index {
            self.substitute(id, &self.with_atom(id, "*", "2"), Rule::DoubleOrHalve + 2);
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

    /// The size of the integer that a value starts or is returned as, in a function that compares.
    fn compared_integer_bytes(&self, id: NodeId) -> Option<u64> {
        let (user, _) = self.user(id)?;
        let function = self.function_of(id)?;
        let is_order = |it: &NodeId| {
            self.kind(*it) == NodeKind::Binary
                && self.token(*it).starts_with(['<', '>'])
                && self.compares(*it)
        };
        let comparisons: Vec<NodeId> = self
            .outline
            .descendants(function)
            .filter(is_order)
            .collect();
        let model = match self.destination(id) {
            Some((name, _)) => {
                let mut operands = comparisons.iter().flat_map(|&it| self.children(it));
                let is_counter = self
                    .enclosing(id, NodeKind::is_statement)
                    .is_some_and(|it| self.kind(it) == NodeKind::For);
                *operands.find(|&&it| self.text(it) == name && !is_counter)?
            }
            None if self.kind(user) == NodeKind::Return && !self.in_main(id) => {
                let returned = self.nearby(id, NodeKind::Return).into_iter();
                let mut values = returned.filter_map(|it| self.children(it).first().copied());
                values.find(|&it| self.kind(it) != NodeKind::Number && !comparisons.is_empty())?
            }
            None => return None,
        };
        let ty = self.outline.checked_type(model)?;
        (ty.shape.is_integer() && ty.bytes >= 4).then_some(ty.bytes)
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
            let is_null = self.text(id) == "NULL"
                && own.depth > 0
                && self.destination(id).is_none_or(|(_, wanted)| wanted == own);
            let fits = (own.converts_to(shape) || is_null) && !self.has_effect(other);
            if seen.len() <= 4
                && fits
                && !seen.contains(&self.text(other))
                && self.usable_at(other, id)
            {
                seen.push(self.text(other));
                self.replace_by_name(
                    id,
                    self.text(other),
                    Rule::OtherElement + if own.depth > 0 { 0 } else { 4 },
                );
            }
        }
    }

    /// `NULL` for a pointer, or a pointer for `NULL`.
    fn other_pointer(&mut self, id: NodeId) {
        if self.text(id) != "NULL" {
            if self.is_pointer(id)
                && self.kind(id) != NodeKind::Call
                && self.role(id) == Some(Role::Result)
            {
                self.replace(id, "NULL", Rule::PointerToNull);
            }
            return;
        }
        let result = || self.result_of(self.function_of(id)?);
        let wanted = self.destination(id).map(|(_, shape)| shape).or_else(result);
        let mut variables = self.variables_near(id, MAX_ALTERNATIVES);
        variables.retain(|&it| Some(self.outline.shape(it)) == wanted);
        for (variable, rank) in variables.into_iter().zip(0..4) {
            self.replace(id, self.text(variable), Rule::NullToPointer + rank);
        }
    }

    /// `node` for `node->next`, and the other way round.
    fn other_link(&mut self, id: NodeId) {
        let shape = self.outline.shape(id);
        if matches!(self.kind(id), NodeKind::Name | NodeKind::Member) && shape.depth == 1 {
            for (link, _) in self
                .outline
                .members(shape)
                .iter()
                .filter(|(_, ty)| ty.shape == shape)
            {
                self.replace(id, self.member_text(id, link), Rule::FollowLink);
            }
        }
        if let (NodeKind::Member, &[owner]) = (self.kind(id), self.children(id))
            && self
                .outline
                .shape(owner)
                .converts_to(self.outline.shape(id))
        {
            self.replace(id, self.text(owner), Rule::DropLink);
        }
    }
}
