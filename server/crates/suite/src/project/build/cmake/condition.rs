//! Decides the condition of CMake's `if`.

use super::CMake;
use super::syntax::{Argument, Command};
use super::variables::items;

const FALSE_WORDS: [&str; 7] = ["", "0", "OFF", "NO", "FALSE", "N", "IGNORE"];
const TRUE_WORDS: [&str; 4] = ["ON", "YES", "TRUE", "Y"];
/// Each pair of parentheses takes a pass over the condition.
const MAX_ARGUMENTS: usize = 200;

fn is_word(argument: &Argument, word: &str) -> bool {
    !argument.is_quoted && argument.text == word
}

fn is_false(value: &str) -> bool {
    FALSE_WORDS.contains(&&*value.to_uppercase()) || value.ends_with("NOTFOUND")
}

impl CMake<'_> {
    pub(super) fn holds(&mut self, command: &Command) -> bool {
        let expanded = command.arguments.iter().map(|argument| Argument {
            text: self.expand(&argument.text),
            is_quoted: argument.is_quoted,
        });
        let mut arguments = Vec::from_iter(expanded.take(MAX_ARGUMENTS));
        while let Some(open) = arguments.iter().rposition(|it| is_word(it, "("))
            && let Some(length) = arguments[open..].iter().position(|it| is_word(it, ")"))
        {
            let value = Argument {
                text: u8::from(self.combination(&arguments[open + 1..open + length])).to_string(),
                is_quoted: false,
            };
            arguments.splice(open..=open + length, [value]);
        }
        self.combination(&arguments)
    }

    /// `AND` and `OR` bind equally, from left to right.
    fn combination(&self, arguments: &[Argument]) -> bool {
        let is_connective = |it: &Argument| is_word(it, "AND") || is_word(it, "OR");
        match arguments.iter().rposition(is_connective) {
            None => self.test(arguments),
            Some(at) => {
                let left = self.combination(&arguments[..at]);
                let right = self.test(&arguments[at + 1..]);
                match is_word(&arguments[at], "AND") {
                    true => left && right,
                    false => left || right,
                }
            }
        }
    }

    fn test(&self, arguments: &[Argument]) -> bool {
        match arguments {
            [not, rest @ ..] if is_word(not, "NOT") => !self.test(rest),
            [only] => {
                let is_true = TRUE_WORDS.contains(&&*only.text.to_uppercase())
                    || only.text.parse().is_ok_and(|number: f64| number != 0.0);
                let variable = self.get(&only.text).filter(|_| !only.is_quoted);
                is_true || variable.is_some_and(|value| !is_false(value))
            }
            [operator, operand] => match operator.text.as_str() {
                "DEFINED" => self.get(&operand.text).is_some(),
                "EXISTS" | "IS_DIRECTORY" => self.tree.exists(&self.locate(&operand.text)),
                "TARGET" => self.target(&operand.text).is_some(),
                "COMMAND" => self.routines.contains_key(&operand.text.to_lowercase()),
                _ => false,
            },
            [left, operator, right] => {
                compare(self.operand(left), &operator.text, self.operand(right))
            }
            _ => false,
        }
    }

    fn operand<'o>(&'o self, argument: &'o Argument) -> &'o str {
        let variable = self.get(&argument.text).filter(|_| !argument.is_quoted);
        variable.unwrap_or(&argument.text)
    }
}

fn compare(left: &str, operator: &str, right: &str) -> bool {
    let numbers =
        |text: &str| -> Option<Vec<u64>> { text.split('.').map(|it| it.parse().ok()).collect() };
    let order = numbers(left).zip(numbers(right)).map(|(a, b)| a.cmp(&b));
    match (operator.trim_start_matches("VERSION_"), order) {
        ("STREQUAL", _) => left == right,
        // In these files a pattern is nearly always a word, or a choice of words.
        ("MATCHES", _) => {
            (right.split('|')).any(|it| left.contains(it.trim_matches(['^', '$', '(', ')'])))
        }
        ("IN_LIST", _) => items(right).any(|item| item == left),
        ("EQUAL", Some(order)) => order.is_eq(),
        ("LESS", Some(order)) => order.is_lt(),
        ("LESS_EQUAL", Some(order)) => order.is_le(),
        ("GREATER", Some(order)) => order.is_gt(),
        ("GREATER_EQUAL", Some(order)) => order.is_ge(),
        _ => false,
    }
}
