//! Changes to the operators of an expression, and to its grouping.

use faultline_frontend::outline::{Base, NodeId, NodeKind};

use super::Mutator;
use super::slots::slot_at;
use super::writing::level::*;
use super::writing::{Written, is_comparison, is_logical, precedence};
use crate::change::{SlotKind, after, before};
use crate::rule::{PricedRule, Rule};

const MAX_SLIP_PRICE: u32 = 22;

/// The operators that people write in place of one, each with its rule and a surcharge.
#[rustfmt::skip]
fn alternatives(operator: &str) -> &'static [(&'static str, Rule, u32)] {
    use Rule::*;
    match operator {
        "<" => &[("<=", Boundary, 0), (">", ReverseOrder, 0), (">=", NegateOrder, 0),
                 ("!=", OrderToEquality, 3), ("==", OrderToEquality, 4)],
        "<=" => &[("<", Boundary, 0), (">=", ReverseOrder, 0), (">", NegateOrder, 0),
                  ("==", OrderToEquality, 0), ("!=", OrderToEquality, 4)],
        ">" => &[(">=", Boundary, 0), ("<", ReverseOrder, 0), ("<=", NegateOrder, 0),
                 ("!=", OrderToEquality, 1), ("==", OrderToEquality, 2)],
        ">=" => &[(">", Boundary, 0), ("<=", ReverseOrder, 0), ("<", NegateOrder, 0),
                  ("==", OrderToEquality, 0), ("!=", OrderToEquality, 4)],
        "==" => &[("!=", NegateEquality, 0), (">=", EqualityToOrder, 0), ("<=", EqualityToOrder, 1),
                  (">", EqualityToOrder, 6), ("<", EqualityToOrder, 6)],
        "!=" => &[("==", NegateEquality, 0), ("<", EqualityToOrder, 2), (">", EqualityToOrder, 2),
                  ("<=", EqualityToOrder, 7), (">=", EqualityToOrder, 7)],
        "&&" => &[("||", AndForOr, 0)],
        "||" => &[("&&", AndForOr, 0)],
        "+" => &[("-", PlusForMinus, 0), ("*", OtherArithmetic, 2)],
        "-" => &[("+", PlusForMinus, 0), ("/", OtherArithmetic, 8)],
        "*" => &[("+", OtherArithmetic, 2), ("/", OtherArithmetic, 2)],
        "/" => &[("%", QuotientForRemainder, 0), ("*", OtherArithmetic, 2), ("-", OtherArithmetic, 6)],
        "%" => &[("/", QuotientForRemainder, 0)],
        "&" => &[("&&", BitwiseToLogical, 0), ("|", OtherBitwise, 2), ("^", OtherBitwise, 8)],
        "|" => &[("||", BitwiseToLogical, 0), ("&", OtherBitwise, 2), ("^", OtherBitwise, 4)],
        "^" => &[("|", OtherBitwise, 4), ("&", OtherBitwise, 6)],
        "<<" => &[(">>", OtherBitwise, 0)],
        ">>" => &[("<<", OtherBitwise, 0)],
        "<<=" => &[(">>=", OtherBitwise, 0)],
        ">>=" => &[("<<=", OtherBitwise, 0)],
        "=" => &[("+=", Accumulate, 0), ("-=", Accumulate, 9), ("*=", Accumulate, 9)],
        "+=" => &[("=", Overwrite, 0), ("-=", PlusForMinus, 1), ("*=", OtherArithmetic, 3)],
        "-=" => &[("+=", PlusForMinus, 1), ("=", Overwrite, 4)],
        "*=" => &[("+=", OtherArithmetic, 0), ("=", Overwrite, 4), ("/=", OtherArithmetic, 2)],
        "/=" => &[("%=", QuotientForRemainder, 1), ("*=", OtherArithmetic, 2), ("-=", OtherArithmetic, 4)],
        "%=" => &[("/=", QuotientForRemainder, 1)],
        "|=" | "&=" | "^=" => &[("|=", OtherBitwise, 4), ("&=", OtherBitwise, 4),
                                ("^=", OtherBitwise, 4), ("=", Overwrite, 5)],
        "++" => &[("--", PlusForMinus, 2)],
        "--" => &[("++", PlusForMinus, 2)],
        _ => &[],
    }
}

impl Mutator<'_> {
    pub(super) fn operators(&mut self, id: NodeId) {
        match (self.kind(id), self.children(id)) {
            (NodeKind::Binary, &[left, right]) => self.binary_operator(id, left, right),
            (NodeKind::Assign, &[target, value]) => self.assignment(id, target, value),
            (NodeKind::Update, &[target]) => self.update(id, target),
            (NodeKind::Unary, &[operand])
                if matches!(self.token(id), "!" | "-" | "~")
                    || self.token(id) == "&" && self.prints(id) =>
            {
                self.substitute(id, &self.written(operand), Rule::DropUnary);
            }
            (NodeKind::Cast, &[_, value]) if self.outline.shape(id).is_number() => {
                self.substitute(id, &self.written(value), Rule::DropCast);
            }
            (NodeKind::Conditional, &[_, yes, no]) => {
                self.swap(id, yes, no, Rule::SwapChoices);
                for branch in [yes, no] {
                    self.substitute(id, &self.written(branch), Rule::KeepOneChoice);
                }
            }
            (NodeKind::Parentheses, &[inner]) if self.kind(inner) == NodeKind::Binary => {
                let outer = self.outline[id]
                    .parent
                    .map(|it| self.written(it).precedence);
                if outer.is_some_and(|it| (precedence(self.token(inner))..UNARY).contains(&it)) {
                    self.replace(id, self.text(inner), Rule::DropParentheses);
                }
            }
            _ => {}
        }
        if self.is_tested(id) && self.kind(id) != NodeKind::Parentheses {
            self.condition(id);
        }
    }

    /// The few commonest mistakes, for places that are unlikely to be at fault.
    pub(super) fn slips(&mut self, id: NodeId) {
        match self.kind(id) {
            NodeKind::Binary | NodeKind::Assign | NodeKind::Update => {
                self.other_operators(id, self.children(id), MAX_SLIP_PRICE)
            }
            NodeKind::Number => self.number_off_by_one(id),
            _ => {}
        }
    }

    pub(super) fn swap(&mut self, id: NodeId, a: NodeId, b: NodeId, rule: impl Into<PricedRule>) {
        if self.text(a) != self.text(b) {
            let edits = [(a, b), (b, a)].map(|(to, from)| (self.span(to), self.text(from).into()));
            self.edit(id, edits.into(), rule);
        }
    }

    /// Whether only the truth of an expression is used.
    pub(super) fn is_tested(&self, id: NodeId) -> bool {
        self.user(id)
            .is_some_and(|(user, via)| match self.kind(user) {
                NodeKind::Binary => is_logical(self.token(user)),
                NodeKind::Unary => self.token(user) == "!",
                NodeKind::Conditional => self.children(user)[0] == via,
                _ => slot_at(self.outline, via).is_some_and(|slot| slot.kind == SlotKind::Truth),
            })
    }

    pub(super) fn compares(&self, id: NodeId) -> bool {
        self.kind(id) == NodeKind::Binary && is_comparison(self.token(id))
    }

    fn other_operators(&mut self, id: NodeId, operands: &[NodeId], max_price: u32) {
        let integers = operands
            .iter()
            .all(|&it| self.outline.shape(it).is_integer());
        let numbers = operands
            .iter()
            .all(|&it| self.outline.shape(it).is_number());
        let moves_a_pointer = matches!(*operands, [pointer, by]
            if self.outline.shape(pointer).depth > 0 && self.outline.shape(by).is_integer());
        // A named constant or an address is seldom compared for its order.
        let is_tag = !numbers
            || (operands.iter())
                .any(|&it| self.kind(it) == NodeKind::Name && self.variable(it).is_none());
        for &(operator, rule, surcharge) in alternatives(self.token(id)) {
            let surcharge = surcharge
                + if rule == Rule::EqualityToOrder && is_tag {
                    8
                } else {
                    0
                };
            let fits = match operator {
                "%" | "%=" => integers,
                "==" | "!=" | "&&" | "||" | "++" | "--" => true,
                "+" | "-" | "+=" | "-=" if moves_a_pointer => true,
                _ => numbers || is_comparison(operator),
            };
            if fits && operator != self.token(id) && rule.price() + surcharge <= max_price {
                self.replace_token(id, operator, rule + surcharge);
            }
        }
    }

    fn binary_operator(&mut self, id: NodeId, left: NodeId, right: NodeId) {
        let operator = self.token(id);
        self.other_operators(id, &[left, right], u32::MAX);
        self.regroup(id, left, right);
        if is_comparison(operator) {
            return self.comparison(id, left, right);
        }
        if is_logical(operator) || self.outline.shape(id).is_number() {
            let is_constant = [left, right]
                .iter()
                .all(|&it| self.kind(it) == NodeKind::Number);
            let off_by_one =
                matches!(operator, "+" | "-") && (self.text(right) == "1" || is_constant);
            let (keep_left, keep_right) = match () {
                () if is_logical(operator) => (Rule::DropTest, Rule::DropTest + 0),
                () if off_by_one => (Rule::DropOffset, Rule::DropOperand + 5),
                () => (Rule::DropOperand, Rule::DropOperand + 5),
            };
            self.substitute(id, &self.written(left), keep_left);
            self.substitute(id, &self.written(right), keep_right);
        }
        match (operator, self.children(left)) {
            ("-" | "/" | "%", _) => self.swap(id, left, right, Rule::SwapOperands),
            // `x == 1 || 2`
            ("&&" | "||", &[tested, _])
                if self.compares(left) && self.children(right).is_empty() =>
            {
                let repeated = self.binary(
                    &self.written(tested),
                    self.token(left),
                    &self.written(right),
                );
                self.substitute(right, &repeated, Rule::RepeatComparison);
            }
            _ => {}
        }
        if [left, right]
            .iter()
            .all(|&it| self.outline.shape(it).is_integer())
        {
            if operator == "/" {
                self.substitute(
                    left,
                    &self.written(left).prefixed("(double) "),
                    Rule::DivideAsDouble,
                );
            } else if matches!(operator, "*" | "+" | "<<") && self.hints.overflows {
                self.substitute(
                    left,
                    &self.written(left).prefixed("(long long) "),
                    Rule::ComputeAsLong,
                );
            }
        }
    }

    /// Adds the parentheses that make the weaker of two operators bind first.
    fn regroup(&mut self, id: NodeId, left: NodeId, right: NodeId) {
        let outer = self.token(id);
        for (side, is_left) in [(left, true), (right, false)] {
            let (NodeKind::Binary, &[first, second]) = (self.kind(side), self.children(side))
            else {
                continue;
            };
            let inner = self.token(side);
            let rule = match (precedence(outer), precedence(inner)) {
                (BIT_OR..=BIT_AND, EQUALITY | ORDER) => Rule::GroupBitTest + 0,
                (OR, AND) | (SUM | PRODUCT, PRODUCT) | (SHIFT, SUM) => Rule::Regroup + 0,
                (SUM, SUM) if inner == "-" => Rule::Regroup + 4,
                _ => continue,
            };
            let (from, to) = if is_left {
                (second, right)
            } else {
                (left, first)
            };
            self.parenthesize(id, from, to, rule);
            // `a && b && c || d` to `a && (b && c || d)`
            if let (true, &[_, earlier]) =
                (is_left && self.token(first) == inner, self.children(first))
            {
                self.parenthesize(id, earlier, right, rule + 2);
            }
        }
    }

    fn parenthesize(&mut self, id: NodeId, from: NodeId, to: NodeId, rule: impl Into<PricedRule>) {
        let open = (before(self.span(from)), "(".into());
        self.edit(id, vec![open, (after(self.span(to)), ")".into())], rule);
    }

    fn comparison(&mut self, id: NodeId, left: NodeId, right: NodeId) {
        let operator = self.token(id);
        // `a < b < c`
        if let (true, &[first, middle]) = (self.compares(left), self.children(left)) {
            for (tested, surcharge) in [(middle, 0), (first, 4)] {
                let second = self.binary(&self.written(tested), operator, &self.written(right));
                self.substitute(
                    id,
                    &self.binary(&self.written(left), "&&", &second),
                    Rule::SplitChain + surcharge,
                );
            }
        }
        if self
            .user(id)
            .is_some_and(|(user, _)| self.kind(user) == NodeKind::Statement)
        {
            self.replace_token(id, "=", Rule::CompareToAssign);
        }
        let is_text = |side| {
            let shape = self.outline.shape(side);
            (shape.base, shape.depth) == (Base::Char, 1)
        };
        if is_text(left) && is_text(right) {
            let call = Written::atom(format!("strcmp({}, {})", self.text(left), self.text(right)));
            let (test, include) = (
                self.binary(&call, operator, &Written::atom("0")),
                self.include("string.h"),
            );
            self.substitute(id, &test, Rule::CompareStrings)
                .part
                .edits
                .extend(include);
        }
    }

    fn assignment(&mut self, id: NodeId, target: NodeId, value: NodeId) {
        self.other_operators(id, &[target, value], u32::MAX);
        self.reduce_compound(id, target, value);
        if self.token(id) != "=" {
            return;
        }
        if self.is_tested(id) {
            match self.children(value) {
                &[read, _] if self.compares(value) => {
                    self.parenthesize(id, target, read, Rule::GroupAssignment)
                }
                _ => self.replace_token(id, "==", Rule::AssignToCompare),
            }
        }
        // `x =+ y`
        if let Some(sign @ ('+' | '-')) = self.text(value).chars().next()
            && self.outline[id].token.end == self.span(value).start
        {
            let mut span = self.outline[id].token;
            span.end += 1;
            self.edit(id, vec![(span, format!("{sign}="))], Rule::ReversedCompound);
        }
        let is_place = self.kind(value) == NodeKind::Index
            || self.kind(value) == NodeKind::Name && self.outline.resolve(value).is_some();
        if is_place
            && self.is_assignable(value)
            && self
                .outline
                .shape(target)
                .converts_to(self.outline.shape(value))
        {
            self.swap(id, target, value, Rule::SwapAssignment);
        }
    }

    fn update(&mut self, id: NodeId, target: NodeId) {
        self.other_operators(id, &[target], u32::MAX);
        let (operator, name) = (self.token(id), self.text(target));
        if self.user(id).is_some_and(|(user, _)| {
            !matches!(self.kind(user), NodeKind::Statement | NodeKind::Comma)
                && (self.kind(user) != NodeKind::For || self.is_tested(id))
        }) {
            let is_prefix = self.text(id).starts_with(operator);
            let (first, second) = if is_prefix {
                (name, operator)
            } else {
                (operator, name)
            };
            self.replace(id, format!("{first}{second}"), Rule::PrefixForPostfix);
            self.replace(id, name, Rule::DropIncrement + 2);
            self.substitute(
                id,
                &self.with_atom(target, &operator[..1], "1"),
                Rule::DropIncrement,
            );
        } else {
            let assign = format!("{}=", &operator[..1]);
            self.substitute(id, &self.with_atom(target, &assign, "2"), Rule::OtherStep);
            for (other, extra) in self.other_variables(target).into_iter().take(4) {
                self.substitute(
                    id,
                    &self.with_atom(target, &assign, other),
                    Rule::OtherStep + 2 + extra,
                );
            }
        }
    }
}
