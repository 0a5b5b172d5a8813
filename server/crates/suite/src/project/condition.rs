//! Decides the condition of an `#if`, as far as that is possible without expanding macros.

use super::survey::Name;
use crate::skim::is_name;

const MAX_NESTING: usize = 64;

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 4] = [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"]];

/// What is known of a macro.
pub(super) trait Macros {
    fn is_defined(&self, name: &str) -> Option<bool>;
    fn value(&self, name: &str) -> Option<i64>;
}

/// `None` if it could go either way.
pub(super) fn decide(condition: &[Name], macros: &dyn Macros) -> Option<bool> {
    let mut parser = Parser {
        rest: condition,
        macros,
        nesting: 0,
    };
    let value = parser.binary(0)?;
    parser.rest.is_empty().then_some(value != 0)
}

pub(super) fn number(token: &str) -> Option<i64> {
    token.trim_end_matches(['u', 'U', 'l', 'L']).parse().ok()
}

/// What it does not understand stays in `rest`, which leaves the whole condition undecided.
struct Parser<'a> {
    rest: &'a [Name],
    macros: &'a dyn Macros,
    nesting: usize,
}

impl<'a> Parser<'a> {
    /// Each character of an operator is a token.
    fn eat(&mut self, signs: &str) -> bool {
        let next = self.rest.get(..signs.len());
        let is_next = next.is_some_and(|next| next.concat() == signs);
        self.rest = &self.rest[if is_next { signs.len() } else { 0 }..];
        is_next
    }

    fn word(&mut self) -> Option<&'a str> {
        self.rest.split_off_first().map(|word| &**word)
    }

    fn binary(&mut self, level: usize) -> Option<i64> {
        let Some(operators) = OPERATORS.get(level) else {
            return self.operand();
        };
        let mut left = self.binary(level + 1);
        while let Some(operator) = operators.iter().find(|it| self.eat(it)) {
            left = apply(operator, left, self.binary(level + 1)).map(i64::from);
        }
        left
    }

    fn operand(&mut self) -> Option<i64> {
        if self.nesting == MAX_NESTING {
            return None;
        }
        self.nesting += 1;
        let value = match self.word() {
            Some("!") => self.operand().map(|value| i64::from(value == 0)),
            Some("(") => {
                let value = self.binary(0);
                self.eat(")").then_some(value).flatten()
            }
            Some("defined") => {
                let has_parentheses = self.eat("(");
                let answer = self.word().and_then(|name| self.macros.is_defined(name));
                let is_closed = !has_parentheses || self.eat(")");
                answer.filter(|_| is_closed).map(i64::from)
            }
            Some(name) if is_name(name) => self.macros.value(name),
            other => other.and_then(number),
        };
        self.nesting -= 1;
        value
    }
}

fn apply(operator: &str, left: Option<i64>, right: Option<i64>) -> Option<bool> {
    let has_side = |truth| [left, right].iter().flatten().any(|&it| (it != 0) == truth);
    Some(match operator {
        "||" if has_side(true) => true,
        "&&" if has_side(false) => false,
        "||" | "&&" => left.and(right)? != 0,
        "==" => left? == right?,
        "!=" => left? != right?,
        "<=" => left? <= right?,
        ">=" => left? >= right?,
        "<" => left? < right?,
        _ => left? > right?,
    })
}
