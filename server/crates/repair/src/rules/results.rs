//! Results that are not brought into range, or are not printed at all.

use faultline_frontend::outline::{Base, NodeId, NodeKind};

use super::Mutator;
use super::calls::writes_output;
use super::writing::{Written, level};
use crate::rule::Rule;

/// A smaller divisor is seldom one that all results are to be reduced by.
const LEAST_MODULUS: u64 = 1_000;

impl<'a> Mutator<'a> {
    /// The large constant that the file takes remainders by, as it is written there.
    pub(super) fn find_modulus(&self) -> Option<&'a str> {
        let is_large = |id: NodeId| {
            let digits = self.text(id).trim_end_matches(['u', 'U', 'l', 'L']);
            digits.parse::<u64>().is_ok_and(|it| it >= LEAST_MODULUS)
        };
        let holds_large = |definition: NodeId| self.outline.descendants(definition).any(is_large);
        let is_modulus = |&divisor: &NodeId| match (self.kind(divisor), self.variable(divisor)) {
            (NodeKind::Name, Some(variable)) => holds_large(variable.declarator),
            (NodeKind::Name, None) => (self.all(NodeKind::Define).iter())
                .any(|&it| self.token(it) == self.text(divisor) && holds_large(it)),
            _ => is_large(divisor),
        };
        let operations = self.all(NodeKind::Binary).iter();
        let operations = operations.chain(self.all(NodeKind::Assign));
        let remainders = operations.filter(|&&it| matches!(self.token(it), "%" | "%="));
        let mut divisors = remainders.filter_map(|&it| self.children(it).get(1));
        let divisor = divisors.find(|&&it| is_modulus(&self.outline.bare(it)))?;
        Some(self.text(*divisor))
    }

    /// For a number that is assigned, returned or printed.
    pub(super) fn bring_into_range(&mut self, id: NodeId) {
        if self.has_effect(id) {
            return;
        }
        let whole = self.written(id);
        let calls = || (self.outline.descendants(id)).any(|it| self.kind(it) == NodeKind::Call);
        if self.hints.prints_negative && self.prints(id) && !calls() {
            let test = self.with_atom(id, "<", "0").text;
            let clamped = Written {
                text: format!("{test} ? 0 : {}", whole.at_least(level::CONDITIONAL)),
                precedence: level::CONDITIONAL,
            };
            self.substitute(id, &clamped, Rule::ClampPrinted);
        }
        let is_integer = self.outline.shape(id).is_integer();
        let Some(modulus) = self.modulus.filter(|_| is_integer).map(Written::atom) else {
            return;
        };
        let reduced = match self.token(id) {
            "%" => whole,
            _ => self.binary(&whole, "%", &modulus),
        };
        if self.hints.prints_negative {
            let raised = self.binary(&reduced, "+", &modulus);
            let positive = self.binary(&raised, "%", &modulus);
            self.substitute(id, &positive, Rule::PositiveRemainder);
        }
        if self.token(id) != "%" {
            self.substitute(id, &reduced, Rule::ReduceModulo);
        }
    }

    /// `sum += x` for `sum = (sum + x) % MOD`.
    pub(super) fn reduce_compound(&mut self, id: NodeId, target: NodeId, value: NodeId) {
        if let (Some(modulus), "+=" | "*=") = (self.modulus, self.token(id))
            && self.outline.shape(target).is_integer()
            && !self.has_effect(target)
        {
            let (target, operator) = (self.written(target), &self.token(id)[..1]);
            let result = self.binary(&target, operator, &self.written(value));
            let reduced = self.binary(&result, "%", &Written::atom(modulus));
            self.substitute(id, &self.binary(&target, "=", &reduced), Rule::ReduceModulo);
        }
    }

    /// A list is printed without the count that should come first.
    pub(super) fn print_count(&mut self, id: NodeId) {
        let mut below = self.outline.descendants(id);
        if !self.hints.lacks_a_number || !below.any(|it| writes_output(self.callee(it))) {
            return;
        }
        let mut counts = self.variables_near(id, 8);
        counts.retain(|&it| {
            let ty = self.outline.checked_type(it);
            ty.is_some_and(|ty| ty.shape.is_integer() && ty.bytes == 4)
        });
        for count in counts {
            let bounds_it = self.layout.head(id).contains(self.span(count));
            let less = self.with_atom(count, "-", "1");
            for (value, surcharge) in [(self.written(count), 0), (less, 2)] {
                let surcharge = surcharge + if bounds_it { 0 } else { 5 };
                let call = format!("printf(\"%d\\n\", {});", value.text);
                self.add_before(id, &call, Rule::PrintCount + surcharge);
            }
        }
    }

    /// A result that is computed, and never printed.
    pub(super) fn print_result(&mut self, end: NodeId) {
        let visible = self.outline.in_scope(end).filter(|it| !it.is_function);
        let calls: Vec<String> = visible
            .filter_map(|it| {
                let conversion = match (it.shape.base, it.shape.depth) {
                    (Base::Int, 0) => "d",
                    (Base::Float, 0) => "f",
                    (Base::Char, 1) => "s",
                    _ => return None,
                };
                Some(format!(
                    "printf(\"%{conversion}\\n\", {});",
                    self.token(it.declarator)
                ))
            })
            .take(10)
            .collect();
        for call in calls {
            self.add_before(end, &call, Rule::PrintResult);
        }
    }
}
