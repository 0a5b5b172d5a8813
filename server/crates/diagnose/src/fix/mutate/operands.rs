//! Changes to the constants and variables of an expression, and values that are off by one.

use faultline_frontend::outline::{Base, NodeId, NodeKind};

use super::Mutator;
use super::writing::{Written, is_comparison, is_logical};
use crate::fix::change::HOLE;

/// How many other variables or constants are tried in one place.
const MAX_ALTERNATIVES: usize = 10;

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
            NodeKind::Parentheses => return,
            _ => {}
        }
        if let Some(role) = self.role(id)
            && self.outline.shape(id).is_number()
        {
            self.value(id, role);
        }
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
            let cost = if kind == NodeKind::Number { 26 } else { 30 };
            for (name, extra) in self.other_variables(id) {
                self.replace(id, name, cost + extra);
            }
        }
        if role == Role::Result {
            self.other_expressions(id);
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
            let cost = if role == Role::Operand { 25 } else { 20 };
            self.substitute(id, &self.with_atom(id, "+", "1"), cost);
            self.substitute(id, &self.with_atom(id, "-", "1"), cost);
        }
        let shape = self.outline.shape(id);
        if matches!(role, Role::Operand | Role::Result) && self.holds_character(id) {
            self.substitute(id, &self.with_atom(id, "-", "'0'"), 20);
        }
        if role == Role::Operand || role == Role::Index {
            return;
        }
        for (operator, atom, cost) in [
            ("+", "2", 31),
            ("-", "2", 31),
            ("*", "2", 30),
            ("/", "2", 30),
        ] {
            self.substitute(id, &self.with_atom(id, operator, atom), cost);
        }
        self.constant_instead(id, role);
        if role == Role::Bound {
            return;
        }
        self.substitute(id, &self.written(id).prefixed("-"), 31);
        if shape.is_integer() && self.outline.source().contains("stdlib.h") {
            self.replace(id, format!("abs({})", self.text(id)), 28);
        }
        for (name, extra) in self.other_variables(id).into_iter().take(5) {
            for (operator, cost) in [("+", 34), ("-", 34), ("*", 37), ("/", 37), ("%", 37)] {
                if operator != "%" || shape.is_integer() && self.names_integer(id, name) {
                    self.substitute(id, &self.with_atom(id, operator, name), cost + extra);
                }
            }
        }

        if shape.is_integer() {
            let moduli = self.constants(id).into_iter().filter(|&value| value > 1);
            let text = self.with_atom(id, "%", HOLE).text;
            self.try_values(id, text, moduli.take(4).collect(), 33);
        }
    }

    /// Where all tests expect the same, a constant could merely spell that out.
    fn constant_instead(&mut self, id: NodeId, role: Role) {
        if !self.hints.varied {
            return;
        }
        self.replace(id, "0", 30);
        if role != Role::Bound {
            self.replace(id, "1", 32);
        }
        let is_local = self
            .user(id)
            .is_some_and(|(user, _)| self.kind(user) == NodeKind::Initializer);
        if is_local && self.outline.shape(id).is_integer() {
            self.try_values(id, HOLE.into(), self.hints.needed_at(self.span(id)), 38);
        }
    }

    fn try_values(&mut self, id: NodeId, text: String, values: Vec<i32>, cost: u32) {
        if !values.is_empty() {
            self.replace(id, text, cost).values = values;
        }
    }

    fn names_integer(&self, at: NodeId, name: &str) -> bool {
        let mut visible = self.outline.in_scope(at);
        let found = visible.find(|it| self.token(it.declarator) == name);
        found.is_some_and(|it| it.shape.is_integer())
    }

    /// Whether it is a `char`, or a variable that `getchar` is read into.
    fn holds_character(&self, id: NodeId) -> bool {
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

    /// Other things of the same type that the function reads: elements, members and calls.
    fn other_expressions(&mut self, id: NodeId) {
        let mut seen = vec![self.text(id)];
        for other in self.nearby(id, NodeKind::Index) {
            let fits = self.outline.shape(other).is_number() && !self.has_effect(other);
            if seen.len() <= 3
                && fits
                && !seen.contains(&self.text(other))
                && self.usable_at(other, id)
            {
                seen.push(self.text(other));
                self.replace(id, self.text(other), 31);
            }
        }
    }

    /// The variables that could stand for an expression, each with a surcharge for its distance.
    pub(super) fn other_variables(&self, id: NodeId) -> Vec<(&'a str, u32)> {
        let shape = self.outline.shape(id);
        let uses = self.nearby(id, NodeKind::Name);
        let visible = self.outline.in_scope(id).filter(|it| !it.is_function);
        let mut found: Vec<(bool, usize, &str)> = visible
            .filter(|it| it.shape == shape || it.shape.is_number() && shape.is_number())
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

    /// The whole numbers that the file spells out, the nearest first.
    fn constants(&self, id: NodeId) -> Vec<i32> {
        let numbers = self
            .outline
            .ids()
            .filter(|&it| self.kind(it) == NodeKind::Number);
        let mut found: Vec<(u32, i32)> = numbers
            .filter_map(|it| {
                Some((
                    self.span(it).start.abs_diff(self.span(id).start),
                    self.text(it).parse().ok()?,
                ))
            })
            .collect();
        found.sort_unstable();
        let mut values = Vec::new();
        for (_, value) in found {
            if values.len() < MAX_ALTERNATIVES && !values.contains(&value) {
                values.push(value);
            }
        }
        values
    }

    fn number(&mut self, id: NodeId) {
        let text = self.text(id);
        let in_table = self.enclosing(id, |kind| kind == NodeKind::List).is_some();
        if text.contains('.') {
            return self.fraction(id);
        }
        if text.len() > 1 && text.starts_with('0') && text.bytes().all(|it| it.is_ascii_digit()) {
            self.replace(id, text.trim_start_matches('0'), 12);
        }
        let Ok(value) = text.parse::<i32>() else {
            return;
        };
        let extra = if in_table { 12 } else { 0 };
        let mut tried = vec![value];
        let mut tier = |this: &mut Self, values: Vec<i32>, cost: u32| {
            let mut fresh = Vec::new();
            for value in values {
                // `a--1` would not parse.
                let joins = value < 0
                    && this.outline.source()[..this.span(id).start as usize].ends_with('-');
                if !joins && !tried.contains(&value) {
                    tried.push(value);
                    fresh.push(value);
                }
            }
            this.try_values(id, HOLE.into(), fresh, cost + extra);
        };
        tier(
            self,
            vec![value.saturating_add(1), value.saturating_sub(1)],
            16,
        );
        let needed = self.hints.needed_at(self.span(id));
        if in_table {
            return tier(self, needed, 16);
        }
        let near = [2, -2].map(|step| value.saturating_add(step));
        let scaled = [value.saturating_mul(10), value / 10, value.saturating_neg()];
        tier(self, [&[0, 1][..], &near, &scaled].concat(), 23);
        tier(self, self.constants(id), 25);
        if value.unsigned_abs() >= 20 {
            let step = 10_i32.pow(value.unsigned_abs().ilog10()) / 2;
            let round = [1, -1, 2, -2, 3, -3, 4, -4]
                .map(|times| (value / step + times).saturating_mul(step));
            tier(
                self,
                [&round[..], &[value.saturating_mul(100), i32::MAX]].concat(),
                25,
            );
        }
        tier(self, needed, 27);
        tier(
            self,
            (-5..=10).map(|step| value.saturating_add(step)).collect(),
            30,
        );
        if value.unsigned_abs() >= 8 {
            tier(self, self.hints.numbers.clone(), 34);
        }
        let beside = self
            .user(id)
            .filter(|&(user, _)| self.kind(user) == NodeKind::Binary);
        let others = beside.map_or(&[][..], |(user, _)| self.children(user));
        if (0..=9).contains(&value) && others.iter().any(|&it| self.holds_character(it)) {
            self.replace(id, format!("'{value}'"), 12);
        }
    }

    fn fraction(&mut self, id: NodeId) {
        let Ok(value) = self.text(id).parse::<f64>() else {
            return;
        };
        let finer = [10.0, 1000.0].map(|by| value / by).into_iter();
        for other in finer.chain([value * 10.0, value + 1.0, value - 1.0, 0.0]) {
            if other != value && other >= 0.0 {
                let digits = format!("{other:.15}");
                let digits = digits.trim_end_matches('0');
                let zero = if digits.ends_with('.') { "0" } else { "" };
                self.replace(id, format!("{digits}{zero}"), 24);
            }
        }
    }

    fn character(&mut self, id: NodeId) {
        let text = self.text(id);
        let mut others: Vec<(String, u32)> = Vec::new();
        if self.user(id).is_some_and(|(user, _)| self.compares(user)) {
            others.push(("EOF".into(), 17));
        }
        others.extend(["'\\n'", "'\\0'", "' '"].map(|other| (other.into(), 21)));
        if let &[b'\'', letter, b'\''] = text.as_bytes() {
            let near = [letter + 1, letter.saturating_sub(1), letter ^ 0x20];
            let near = near.into_iter().filter(u8::is_ascii_alphanumeric);
            others.extend(near.map(|other| (format!("'{}'", other as char), 22)));
            if letter.is_ascii_digit() {
                others.push(((letter as char).into(), 20));
            }
        }
        let known = self
            .nearby(id, NodeKind::Character)
            .into_iter()
            .take(MAX_ALTERNATIVES);
        others.extend(known.map(|other| (self.text(other).into(), 25)));
        let mut seen = vec![text.to_owned()];
        for (other, cost) in others {
            if !seen.contains(&other) {
                self.replace(id, &other, cost);
                seen.push(other);
            }
        }
    }

    fn name(&mut self, id: NodeId) {
        match (self.outline.resolve(id), self.text(id)) {
            (Some(declared), _) if declared.is_function => {}
            (Some(_), _) => {
                for (other, extra) in self.other_variables(id) {
                    self.replace(id, other, 21 + extra);
                }
                if self.role(id) == Some(Role::Index) {
                    self.replace(id, "0", 27);
                }
            }
            (None, "EOF") => {
                self.replace(id, "'\\n'", 19);
                self.replace(id, "'\\0'", 19);
            }
            (None, "true") => _ = self.replace(id, "false", 18),
            (None, "false") => _ = self.replace(id, "true", 18),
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
        constants.sort_by_key(|&it| self.span(it).start.abs_diff(self.span(own).start));
        for (other, rank) in constants.into_iter().zip(0..4) {
            self.replace(id, self.token(other), 21 + rank);
        }
        for (other, extra) in self.other_variables(id) {
            self.replace(id, other, 26 + extra);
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
        let home = own.and_then(|&own| owner(own));
        let others = members
            .iter()
            .filter(|&it| Some(it) != own && owner(*it) == home);
        let names: Vec<&str> = others.map(|&it| self.token(it)).collect();
        for name in names.into_iter().take(MAX_ALTERNATIVES) {
            self.replace_token(id, name, 21);
        }
    }

    /// A word in a string that is nearly one that a failing test expects.
    fn misspelling(&mut self, id: NodeId) {
        let own = self.text(id).trim_matches('"');
        if own.len() < 2 || !own.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return;
        }
        for word in &self.hints.words {
            let distance = strsim::levenshtein(&own.to_lowercase(), &word.to_lowercase());
            if word != own && distance * 3 < own.len() {
                self.substitute(
                    id,
                    &Written::atom(format!("\"{word}\"")),
                    12 + 2 * distance as u32,
                );
            }
        }
    }
}
