//! Words a syntax error from the atoms around the place where the parser got stuck.

use super::{Atom, Detail};
use crate::token::join;
use crate::{Result, fail, hints};

/// The error for a parser that cannot take the atom at `at`.
pub(super) fn syntax_error<T>(atoms: &[Atom], at: usize) -> Result<T> {
    let at = at.min(atoms.len() - 1);
    let (found, previous) = (&atoms[at], &atoms[at.saturating_sub(1)]);
    let text = found.token.text;
    let after_operand = matches!(previous.shown, "0" | "x" | ")" | "]" | "break" | "continue");
    let starts_something = found
        .shown
        .starts_with(|c: char| c.is_ascii_alphanumeric() || "{}!+".contains(c));
    let wants_operand = !after_operand && !matches!(previous.shown, ";" | "{" | "}");
    let message = match found.shown {
        "else" if !after_operand => {
            "this `else` has no `if`; is there a stray `;`, or are braces missing?".into()
        }
        "=" if after_operand => format!("the left side of this `{text}` cannot be assigned to"),
        _ if matches!(found.detail, Detail::Specifiers(_)) && ends_head(&atoms[..at]) => {
            "a declaration cannot stand here without braces".into()
        }
        "{" if let Some(word) = word_before_parentheses(&atoms[..at])
            && matches!(word.shown, "else" | "0") =>
        {
            let message = match word.token.text {
                "else" => "`else` takes no condition; did you mean `else if`?".into(),
                name => format!(
                    "`{name}(…)` cannot have a body here{}",
                    hints::for_name(name, hints::KEYWORDS)
                ),
            };
            return fail(word.span, message);
        }
        _ if after_operand && starts_something => {
            let last = match previous.detail {
                Detail::MadeUp => &atoms[at.saturating_sub(2)],
                _ => previous,
            };
            let missing = if is_in_list(&atoms[..at]) {
                "`,` or an operator"
            } else {
                "`;`"
            };
            return fail(
                last.span,
                format!("expected {missing} after `{}`", last.token.text),
            );
        }
        "<" if previous.token.text == "=" && text.len() == 1 => {
            let message = format!("`={text}` is no operator; did you mean `{text}=`?");
            return fail(join(previous.span, found.span), message);
        }
        _ if wants_operand => format!("expected an expression before `{text}`"),
        _ => format!("`{text}` is not expected here"),
    };
    fail(found.token.span, message)
}

/// The innermost bracket that is open after `atoms`.
fn open_bracket(atoms: &[Atom]) -> Option<usize> {
    let mut depth = 0;
    atoms.iter().rposition(|atom| {
        depth += i32::from(matches!(atom.shown, ")" | "]" | "}"))
            - i32::from(matches!(atom.shown, "(" | "[" | "{"));
        depth < 0
    })
}

/// Whether the innermost open bracket is other than a block's.
fn is_in_list(atoms: &[Atom]) -> bool {
    open_bracket(atoms).is_some_and(|at| {
        atoms[at].shown != "{" || at > 0 && matches!(atoms[at - 1].shown, "=" | ",")
    })
}

/// Whether the body of a branch or a loop comes after `atoms`.
fn ends_head(atoms: &[Atom]) -> bool {
    let keyword = word_before_parentheses(atoms).map(|keyword| keyword.shown);
    matches!(keyword, Some("if" | "while" | "for"))
        || atoms
            .last()
            .is_some_and(|last| matches!(last.shown, "else" | "do"))
}

/// What stands before the parentheses that end `atoms`.
fn word_before_parentheses<'s, 'a>(atoms: &'s [Atom<'a>]) -> Option<&'s Atom<'a>> {
    let (_, before) = atoms.split_last().filter(|(last, _)| last.shown == ")")?;
    before[..open_bracket(before)?].last()
}
