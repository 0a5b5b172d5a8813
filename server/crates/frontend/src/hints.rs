//! Guesses what the user meant by a name that is not known.

use crate::library::{self, Included};
use crate::unmodelled;

/// Those that are mistaken for a type or a function when misspelt.
pub(crate) const KEYWORDS: [&str; 16] = [
    "char", "const", "double", "else if", "float", "for", "if", "int", "long", "return", "static",
    "struct", "switch", "unsigned", "void", "while",
];

/// Longer names are not compared, which takes quadratic time.
const LONGEST: usize = 64;

/// The end of a message about `name`: the header that it needs, the nearest of `known`, or nothing.
pub(crate) fn for_name<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    match (library::header_with(name), nearest(name, known)) {
        (Some(header), _) => format!("; it needs `#include <{header}>`"),
        (None, Some(meant)) => format!("; did you mean `{meant}`?"),
        (None, None) => String::new(),
    }
}

/// The error that `name` has a `flaw`, unless a header that faultline lacks is the likelier reason.
pub(crate) fn unknown_name<'k>(
    name: &str,
    flaw: &str,
    known: impl IntoIterator<Item = &'k str>,
    included: Included,
) -> String {
    let hint = for_name(name, known);
    match unmodelled::declaration(name, included.absent) {
        Some(message) if hint.is_empty() => message,
        _ => format!("`{name}` {flaw}{hint}"),
    }
}

/// The name that differs only in case or, unless they are short, by one slip.
pub(crate) fn nearest<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let (lower, slips) = (name.to_lowercase(), usize::from(name.len() > 3));
    let rated = |other: &'k str| (strsim::osa_distance(&lower, &other.to_lowercase()), other);
    let alike = |other: &&str| {
        *other != name && other.len() <= LONGEST && other.len().abs_diff(name.len()) <= slips
    };
    let (distance, best) = known.into_iter().filter(alike).map(rated).min()?;
    (distance <= slips).then_some(best)
}
