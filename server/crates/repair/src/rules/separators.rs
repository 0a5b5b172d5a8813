//! Changes that print a separator between the items of a loop, and not after the last.

use faultline_frontend::outline::{NodeId, NodeKind};
use faultline_ir::Span;

use super::calls::writes_output;
use super::writing::Written;
use super::{Mutator, within};
use crate::change::Part;
use crate::rule::{PricedRule, Rule};

/// As they end a literal.
const SEPARATORS: [&str; 5] = [", ", " ", "\\t", ",", "\\n"];

impl Mutator<'_> {
    /// For a loop whose `last` statement is a branch that prints.
    pub(super) fn add_separator(&mut self, id: NodeId, last: NodeId) {
        let prints = self
            .outline
            .descendants(id)
            .any(|it| writes_output(self.callee(it)));
        if prints && self.kind(last) == NodeKind::If {
            for (test, extra) in self.unless_last(last) {
                self.add_after(
                    last,
                    &format!("if ({test}) printf(\" \");"),
                    Rule::AddSeparator + extra,
                );
            }
        }
    }

    /// The tests for "this is not the last round" of the loops around a statement.
    fn unless_last(&self, id: NodeId) -> Vec<(String, u32)> {
        let loops = self
            .outline
            .ancestors(id)
            .filter(|&it| self.kind(it).is_loop());
        let mut tests = Vec::new();
        for (around, extra) in loops.zip([0, 6]) {
            let condition = self.outline.covering(self.layout.head(around));
            let Some(condition) = condition.filter(|&it| self.compares(it) && !self.has_effect(it))
            else {
                continue;
            };
            let &[counter, bound] = self.children(condition) else {
                continue;
            };
            let against = |operator, bound: Written| {
                self.binary(&self.written(counter), operator, &bound).text
            };
            let test = match self.token(condition) {
                "<=" => against("<", self.written(bound)),
                ">=" => against(">", self.written(bound)),
                "<" => against("<", self.with_atom(bound, "-", "1")),
                ">" => against(">", self.with_atom(bound, "+", "1")),
                _ => continue,
            };
            tests.push((test, extra));
            tests.push((self.text(condition).into(), extra + 4));
        }
        tests
    }

    /// Prints a separator between the items only.
    pub(super) fn guard_separator(&mut self, id: NodeId) {
        let Some(&call) = self.children(id).first() else {
            return;
        };
        let Some(&literal) = self.children(call).get(1) else {
            return;
        };
        let is_literal = matches!(self.kind(literal), NodeKind::String | NodeKind::Character);
        let content = self
            .text(literal)
            .strip_suffix(['"', '\''])
            .filter(|_| is_literal);
        let content = content.and_then(|text| text.get(1..)).unwrap_or("");
        let ending = SEPARATORS.into_iter().find(|it| content.ends_with(it));
        for (test, extra) in self.unless_last(id) {
            let guard = format!("if ({test}) ");
            let parts: Vec<(Part, PricedRule)> = match ending {
                Some(separator) if separator == content => {
                    vec![(self.guarded(id, &test), Rule::GuardSeparator + 0)]
                }
                Some(separator) if self.callee(call) == "printf" => {
                    let end = self.span(literal).end - 1;
                    let cut = Span {
                        start: end - separator.len() as u32,
                        end,
                        ..self.span(id)
                    };
                    let shorter = within(self.outline, id, vec![(cut, String::new())]);
                    let guarded = format!("{guard}printf(\"{separator}\");");
                    vec![(
                        shorter.and(self.layout.insert_after(id, &guarded)),
                        Rule::GuardSeparator + 1,
                    )]
                }
                _ => [" ", "\\t"]
                    .map(|separator| {
                        (
                            self.layout
                                .insert_after(id, &format!("{guard}printf(\"{separator}\");")),
                            Rule::AddSeparator + 4,
                        )
                    })
                    .into(),
            };
            for (part, rule) in parts {
                let title = format!("Print the separator only if `{test}`");
                self.offer(part, rule + extra, &[id]).title = Some(title);
            }
        }
    }
}
