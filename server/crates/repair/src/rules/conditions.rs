//! Changes that negate a condition or add a test to it, and tests put before a statement.

use faultline_frontend::outline::{NodeId, NodeKind};

use super::writing::{Written, squeezed};
use super::{Mutator, within};
use crate::change::{Edit, Part, before};
use crate::rule::Rule;

impl Mutator<'_> {
    pub(super) fn condition(&mut self, id: NodeId) {
        let whole = self.written(id);
        if !self.compares(id) && self.kind(id) != NodeKind::Unary {
            self.substitute(id, &whole.prefixed("!"), Rule::Negate);
            if self.kind(id) != NodeKind::Binary && self.outline.shape(id).is_number() {
                for (operator, bound) in [(">", "0"), (">", "1"), ("==", "1"), ("!=", "EOF")] {
                    if bound != "EOF" || self.has_effect(id) {
                        self.substitute(
                            id,
                            &self.with_atom(id, operator, bound),
                            Rule::CompareTruth,
                        );
                    }
                }
            }
        }
        self.other_ends(id);
        self.null_tests(id);
        let Some((user, _)) = self.user(id) else {
            return;
        };
        let is_part = self.kind(user) == NodeKind::Binary;
        if !is_part {
            self.conjuncts(id, self.kind(user).is_loop());
            self.all_operators(id);
            if self.hints.out_of_bounds && self.kind(user).is_statement() {
                self.bounds_tests(id, user);
            }
        }
    }

    /// One mistake, made in every part of a condition.
    fn all_operators(&mut self, id: NodeId) {
        let swaps: [(Rule, &[[&str; 2]]); 3] = [
            (Rule::AllBoundaries, &[["<", "<="], [">", ">="]]),
            (Rule::ReverseAllOrders, &[["<", ">"], ["<=", ">="]]),
            (Rule::AllAndForOr, &[["&&", "||"]]),
        ];
        for (rule, pairs) in swaps {
            let below = self.outline.descendants(id);
            let operations = below.filter(|&it| self.kind(it) == NodeKind::Binary);
            let swapped = operations.filter_map(|it| {
                let pair = pairs.iter().find(|pair| pair.contains(&self.token(it)))?;
                let other = pair[usize::from(pair[0] == self.token(it))];
                Some((self.outline[it].token, other.to_owned()))
            });
            let mut edits: Vec<Edit> = swapped.collect();
            edits.sort();
            if edits.len() > 1 {
                self.edit(id, edits, rule);
            }
        }
    }

    /// To `c != '\n'`, adds the other characters at which a text may end.
    fn other_ends(&mut self, id: NodeId) {
        let (NodeKind::Binary, &[left, right]) = (self.kind(id), self.children(id)) else {
            return;
        };
        let joint = match self.token(id) {
            "!=" => "&&",
            "==" => "||",
            _ => return,
        };
        let read = self.outline.bare(left);
        let tested = match self.kind(read) {
            NodeKind::Assign => self.children(read)[0],
            _ => read,
        };
        let is_character = self.kind(right) == NodeKind::Character || self.text(right) == "EOF";
        if !is_character || self.has_effect(tested) {
            return;
        }
        for (end, surcharge) in [("EOF", 0), ("'\\n'", 3), ("'\\0'", 6), ("' '", 6)] {
            if end != self.text(right) && (end != "EOF" || self.has_eof) {
                let test = self.with_atom(tested, self.token(id), end);
                self.substitute(
                    id,
                    &self.binary(&self.written(id), joint, &test),
                    Rule::OtherEndOfText + surcharge,
                );
            }
        }
    }

    /// Adds a test that the function makes elsewhere, or a simple one of the variables near by.
    pub(super) fn conjuncts(&mut self, id: NodeId, only_stricter: bool) {
        let whole = self.written(id);
        let tests = self.is_thorough.then(|| self.likely_tests(id));
        for (test, surcharge) in tests.unwrap_or_default() {
            self.substitute(
                id,
                &self.binary(&whole, "&&", &test),
                Rule::AndTest + surcharge,
            );
            if !only_stricter {
                self.substitute(
                    id,
                    &self.binary(&whole, "||", &test),
                    Rule::OrTest + surcharge,
                );
            }
        }
    }

    /// Tests that could be missing at a node, each with a surcharge for how far-fetched it is.
    fn likely_tests(&self, id: NodeId) -> Vec<(Written, u32)> {
        let mut tests: Vec<(Written, u32)> = Vec::new();
        let known = self.nearby(id, NodeKind::Binary).into_iter();
        let known = known.filter(|&it| self.compares(it) && !self.has_effect(it));
        let known = known.filter(|&it| self.usable_at(it, id)).take(6);
        tests.extend(known.map(|it| (self.written(it), 1)));
        let mut names: Vec<NodeId> = Vec::new();
        for name in self.nearby(id, NodeKind::Name) {
            let is_variable = self.outline.resolve(name).is_some_and(|it| !it.is_function);
            let is_new = names.iter().all(|&it| self.text(it) != self.text(name));
            if names.len() < 4 && is_new && is_variable && self.usable_at(name, id) {
                names.extend(self.outline.shape(name).is_number().then_some(name));
            }
        }
        for (index, &name) in names.iter().enumerate() {
            let distance = index as u32;
            for (operator, extra) in [("!=", 0), (">", 1), ("==", 2), (">=", 4), ("<", 4)] {
                tests.push((self.with_atom(name, operator, "0"), distance + extra));
            }
            for &other in &names[..index] {
                for (operator, extra) in [
                    ("!=", 2),
                    ("<", 4),
                    (">", 4),
                    ("==", 5),
                    ("<=", 6),
                    (">=", 6),
                ] {
                    tests.push((
                        self.with_atom(other, operator, self.text(name)),
                        distance + extra,
                    ));
                }
            }
        }
        let mut pointers = self.variables_near(id, 4);
        pointers.retain(|&it| self.is_pointer(it));
        for (pointer, distance) in pointers.into_iter().zip(0..2) {
            for (operator, extra) in [("!=", 1), ("==", 3)] {
                tests.push((self.with_atom(pointer, operator, "NULL"), distance + extra));
            }
        }
        tests.extend(self.forgotten_tests(id));
        tests.retain(|(test, _)| !squeezed(self.text(id)).contains(&squeezed(&test.text)));
        tests
    }

    /// Tests against a constant that nothing uses, and the functions that are tests.
    fn forgotten_tests(&self, id: NodeId) -> Vec<(Written, u32)> {
        let variables = || {
            let visible = self.outline.in_scope(id);
            let numbers = visible.filter(|it| it.shape.is_number() && !it.is_function);
            numbers.map(|it| self.token(it.declarator)).take(24)
        };
        let mut tests = Vec::new();
        for constant in self.unused.iter().take(3) {
            for variable in variables() {
                for operator in ["<", "<=", ">", ">="] {
                    let (variable, constant) = (Written::atom(variable), Written::atom(*constant));
                    tests.push((self.binary(&variable, operator, &constant), 2));
                }
            }
        }
        let is_test = |it: &&faultline_frontend::outline::Declared| {
            it.is_function && it.shape.is_integer() && self.children(it.declarator).is_empty()
        };
        let functions = self.outline.declared().iter().filter(is_test);
        let names = functions
            .map(|it| self.token(it.declarator))
            .filter(|&it| it != "main");
        tests.extend(
            names
                .take(6)
                .map(|name| (Written::atom(format!("{name}()")), 3)),
        );
        tests
    }

    /// Runs a statement only if a test holds.
    pub(super) fn guarded(&self, id: NodeId, test: &str) -> Part {
        let in_branch = self.outline[id]
            .parent
            .is_some_and(|it| self.kind(it) == NodeKind::If);
        let edit = match in_branch {
            true => (
                self.span(id),
                format!("{{ if ({test}) {} }}", self.text(id)),
            ),
            false => (before(self.span(id)), format!("if ({test}) ")),
        };
        within(self.outline, id, vec![edit])
    }

    pub(super) fn guards(&mut self, id: NodeId) {
        for (test, surcharge) in self
            .likely_tests(id)
            .into_iter()
            .filter(|&(_, surcharge)| surcharge < 5)
        {
            let title = format!("Run {} only if `{}`", self.quote(id), test.text);
            self.offer(
                self.guarded(id, &test.text),
                Rule::GuardStatement + surcharge,
                &[id],
            )
            .title = Some(title);
        }
    }
}
