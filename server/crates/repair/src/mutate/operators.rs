//! Changes to the operators of an expression, and to its grouping.

use faultline_frontend::outline::{Base, NodeId, NodeKind};

use super::Mutator;
use super::slots::slot_at;
use super::writing::level::*;
use super::writing::{Written, is_comparison, is_logical, precedence};
use crate::change::{SlotKind, after, before};

fn alternatives(operator: &str) -> &'static [(&'static str, u32)] {
    match operator {
        "<" => &[("<=", 10), (">", 19), (">=", 23), ("!=", 26), ("==", 27)],
        "<=" => &[("<", 10), (">=", 19), (">", 23), ("==", 23), ("!=", 27)],
        ">" => &[(">=", 10), ("<", 19), ("<=", 23), ("!=", 24), ("==", 25)],
        ">=" => &[(">", 10), ("<=", 19), ("<", 23), ("==", 23), ("!=", 27)],
        "==" => &[("!=", 18), (">=", 18), ("<=", 19), (">", 24), ("<", 24)],
        "!=" => &[("==", 18), ("<", 20), (">", 20), ("<=", 25), (">=", 25)],
        "&&" => &[("||", 15)],
        "||" => &[("&&", 15)],
        "+" => &[("-", 19), ("*", 26)],
        "-" => &[("+", 19), ("/", 32)],
        "*" => &[("+", 26), ("/", 26)],
        "/" => &[("%", 19), ("*", 26), ("-", 30)],
        "%" => &[("/", 19)],
        "&" => &[("&&", 16), ("|", 22), ("^", 28)],
        "|" => &[("||", 16), ("&", 22), ("^", 24)],
        "^" => &[("|", 24), ("&", 26)],
        "<<" => &[(">>", 20)],
        ">>" => &[("<<", 20)],
        "=" => &[("+=", 21), ("-=", 30), ("*=", 30)],
        "+=" => &[("=", 21), ("-=", 20), ("*=", 27)],
        "-=" => &[("+=", 20), ("=", 25)],
        "*=" => &[("+=", 24), ("=", 25), ("/=", 26)],
        "/=" => &[("%=", 20), ("*=", 26), ("-=", 28)],
        "%=" => &[("/=", 20)],
        "|=" | "&=" | "^=" => &[("|=", 24), ("&=", 24), ("^=", 24), ("=", 26)],
        "++" => &[("--", 21)],
        "--" => &[("++", 21)],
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
                self.substitute(id, &self.written(operand), 20);
            }
            (NodeKind::Cast, &[_, value]) if self.outline.shape(id).is_number() => {
                self.substitute(id, &self.written(value), 26);
            }
            (NodeKind::Conditional, &[_, yes, no]) => {
                self.swap(id, yes, no, 20);
                for branch in [yes, no] {
                    self.substitute(id, &self.written(branch), 29);
                }
            }
            (NodeKind::Parentheses, &[inner]) if self.kind(inner) == NodeKind::Binary => {
                let outer = self.outline[id]
                    .parent
                    .map(|it| self.written(it).precedence);
                if outer.is_some_and(|it| (precedence(self.token(inner))..UNARY).contains(&it)) {
                    self.replace(id, self.text(inner), 27);
                }
            }
            _ => {}
        }
        if self.is_tested(id) && self.kind(id) != NodeKind::Parentheses {
            self.condition(id);
        }
    }

    pub(super) fn swap(&mut self, id: NodeId, a: NodeId, b: NodeId, cost: u32) {
        if self.text(a) != self.text(b) {
            let edits = [(a, b), (b, a)].map(|(to, from)| (self.span(to), self.text(from).into()));
            self.edit(id, edits.into(), cost);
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

    fn other_operators(&mut self, id: NodeId, operands: &[NodeId]) {
        let integers = operands
            .iter()
            .all(|&it| self.outline.shape(it).is_integer());
        let numbers = operands
            .iter()
            .all(|&it| self.outline.shape(it).is_number());
        for &(operator, cost) in alternatives(self.token(id)) {
            let fits = match operator {
                "%" | "%=" => integers,
                "==" | "!=" | "&&" | "||" | "++" | "--" => true,
                _ => numbers || is_comparison(operator),
            };
            if fits && operator != self.token(id) {
                self.replace_token(id, operator, cost);
            }
        }
    }

    fn binary_operator(&mut self, id: NodeId, left: NodeId, right: NodeId) {
        let operator = self.token(id);
        self.other_operators(id, &[left, right]);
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
            self.substitute(id, &self.written(left), if off_by_one { 14 } else { 24 });
            self.substitute(
                id,
                &self.written(right),
                if is_logical(operator) { 24 } else { 29 },
            );
        }
        match (operator, self.children(left)) {
            ("-" | "/" | "%", _) => self.swap(id, left, right, 23),
            // `x == 1 || 2`
            ("&&" | "||", &[tested, _])
                if self.compares(left) && self.children(right).is_empty() =>
            {
                let repeated = self.binary(
                    &self.written(tested),
                    self.token(left),
                    &self.written(right),
                );
                self.substitute(right, &repeated, 14);
            }
            _ => {}
        }
        if [left, right]
            .iter()
            .all(|&it| self.outline.shape(it).is_integer())
        {
            if operator == "/" {
                self.substitute(left, &self.written(left).prefixed("(double) "), 16);
            } else if matches!(operator, "*" | "+" | "<<") && self.hints.overflows {
                self.substitute(left, &self.written(left).prefixed("(long long) "), 14);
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
            let cost = match (precedence(outer), precedence(inner)) {
                (BIT_OR..=BIT_AND, EQUALITY | ORDER) => 10,
                (OR, AND) | (SUM | PRODUCT, PRODUCT) | (SHIFT, SUM) => 19,
                (SUM, SUM) if inner == "-" => 23,
                _ => continue,
            };
            let (from, to) = if is_left {
                (second, right)
            } else {
                (left, first)
            };
            self.parenthesize(id, from, to, cost);
            // `a && b && c || d` to `a && (b && c || d)`
            if let (true, &[_, earlier]) =
                (is_left && self.token(first) == inner, self.children(first))
            {
                self.parenthesize(id, earlier, right, cost + 2);
            }
        }
    }

    fn parenthesize(&mut self, id: NodeId, from: NodeId, to: NodeId, cost: u32) {
        let open = (before(self.span(from)), "(".into());
        self.edit(id, vec![open, (after(self.span(to)), ")".into())], cost);
    }

    fn comparison(&mut self, id: NodeId, left: NodeId, right: NodeId) {
        let operator = self.token(id);
        // `a < b < c`
        if let (true, &[first, middle]) = (self.compares(left), self.children(left)) {
            for (tested, cost) in [(middle, 10), (first, 14)] {
                let second = self.binary(&self.written(tested), operator, &self.written(right));
                self.substitute(id, &self.binary(&self.written(left), "&&", &second), cost);
            }
        }
        if self
            .user(id)
            .is_some_and(|(user, _)| self.kind(user) == NodeKind::Statement)
        {
            self.replace_token(id, "=", 6);
        }
        let is_text = |side| {
            let shape = self.outline.shape(side);
            (shape.base, shape.depth) == (Base::Char, 1)
        };
        if is_text(left) && is_text(right) && self.outline.includes("string.h") {
            let call = Written::atom(format!("strcmp({}, {})", self.text(left), self.text(right)));
            self.substitute(id, &self.binary(&call, operator, &Written::atom("0")), 12);
        }
    }

    fn assignment(&mut self, id: NodeId, target: NodeId, value: NodeId) {
        self.other_operators(id, &[target, value]);
        if self.token(id) != "=" {
            return;
        }
        if self.is_tested(id) {
            match self.children(value) {
                &[read, _] if self.compares(value) => self.parenthesize(id, target, read, 6),
                _ => self.replace_token(id, "==", 6),
            }
        }
        // `x =+ y`
        if let Some(sign @ ('+' | '-')) = self.text(value).chars().next()
            && self.outline[id].token.end == self.span(value).start
        {
            let mut span = self.outline[id].token;
            span.end += 1;
            self.edit(id, vec![(span, format!("{sign}="))], 9);
        }
        let is_place = self.kind(value) == NodeKind::Index
            || self.kind(value) == NodeKind::Name && self.outline.resolve(value).is_some();
        if is_place
            && self
                .outline
                .shape(target)
                .converts_to(self.outline.shape(value))
        {
            self.swap(id, target, value, 22);
        }
    }

    fn update(&mut self, id: NodeId, target: NodeId) {
        self.other_operators(id, &[target]);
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
            self.replace(id, format!("{first}{second}"), 17);
            self.replace(id, name, 26);
            self.substitute(id, &self.with_atom(target, &operator[..1], "1"), 24);
        } else {
            let assign = format!("{}=", &operator[..1]);
            self.substitute(id, &self.with_atom(target, &assign, "2"), 29);
            for (other, extra) in self.other_variables(target).into_iter().take(4) {
                self.substitute(id, &self.with_atom(target, &assign, other), 31 + extra);
            }
        }
    }
}
