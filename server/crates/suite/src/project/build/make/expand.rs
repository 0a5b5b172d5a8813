//! Expands the variables and functions in a Makefile's text.

use std::path::Path;

use super::{Make, Variable};
use crate::project::tree::{path_from, with_slashes};

impl Make<'_> {
    pub(super) fn expand(&mut self, mut text: &str) -> String {
        let mut expanded = String::new();
        while let Some((before, rest)) = text.split_once('$') {
            expanded += before;
            let Some(first) = rest.chars().next() else {
                return expanded;
            };
            let inner = &rest[first.len_utf8()..];
            let (value, after) = match first {
                '$' => ("$".to_owned(), inner),
                '(' | '{' => {
                    let end = find_outside(inner, &[')', '}']).unwrap_or(inner.len());
                    let value = self.nested(|make| make.reference(&inner[..end]));
                    (value, inner.get(end + 1..).unwrap_or_default())
                }
                _ => (self.value(&rest[..first.len_utf8()]), inner),
            };
            if !self.fuel.burn(value.len() + text.len() - after.len()) {
                return String::new();
            }
            expanded += &value;
            text = after;
        }
        expanded + text
    }

    pub(super) fn value(&mut self, name: &str) -> String {
        match (self.variables.get(name).cloned(), name) {
            (Some(variable), _) if variable.is_expanded => variable.text.to_string(),
            (Some(variable), _) => self.nested(|make| make.expand(&variable.text)),
            (None, "@D" | "<D" | "*D") => folder_part(&self.value(&name[..1])).to_owned(),
            (None, "@F" | "<F" | "*F") => file_part(&self.value(&name[..1])).to_owned(),
            (None, _) => String::new(),
        }
    }

    /// What stands between `$(` and `)`.
    fn reference(&mut self, text: &str) -> String {
        if let Some((function, arguments)) = text.split_once([' ', '\t'])
            && function.chars().all(|c| c.is_ascii_lowercase() || c == '-')
        {
            return self.call(function, &split_arguments(arguments.trim_start()));
        }
        let text = self.expand(text);
        let substitution =
            (text.split_once(':')).and_then(|(name, rest)| Some((name, rest.split_once('=')?)));
        match substitution {
            None => self.value(&text),
            Some((name, (from, to))) => {
                let any = if from.contains('%') { "" } else { "%" };
                let arguments = [
                    format!("{any}{from}"),
                    format!("{any}{to}"),
                    self.value(name),
                ];
                self.function("patsubst", &arguments.each_ref().map(String::as_str))
            }
        }
    }

    /// The functions that decide themselves which arguments are expanded, and when.
    fn call(&mut self, function: &str, arguments: &[&str]) -> String {
        match (function, arguments) {
            ("if", [condition, branches @ ..]) => {
                let is_false = self.expand(condition).trim().is_empty();
                self.expand(branches.get(usize::from(is_false)).unwrap_or(&""))
            }
            ("foreach", [name, list, body @ ..]) => {
                let (list, body) = (self.expand(list), body.join(","));
                let each = |word| self.with_values(&[(name.trim(), word)], |it| it.expand(&body));
                joined(list.split_whitespace().map(each))
            }
            ("eval", _) => {
                let text = self.expand(&arguments.join(","));
                self.parse(&text);
                String::new()
            }
            _ => {
                let values = Vec::from_iter(arguments.iter().map(|it| self.expand(it)));
                self.function(function, &Vec::from_iter(values.iter().map(String::as_str)))
            }
        }
    }

    fn with_values(
        &mut self,
        values: &[(&str, &str)],
        work: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let before: Vec<Option<Variable>> =
            (values.iter().map(|(name, text)| self.set(name, text))).collect();
        let result = self.nested(work);
        self.fuel.burn(result.len());
        for ((name, _), variable) in values.iter().zip(before) {
            match variable {
                Some(variable) => self.variables.insert((*name).to_owned(), variable),
                None => self.variables.remove(*name),
            };
        }
        result
    }

    /// `shell`, like any that is not listed, gives nothing.
    fn function(&mut self, function: &str, arguments: &[&str]) -> String {
        let Some((last, others)) = arguments.split_last() else {
            return String::new();
        };
        // Each word of the last argument may be compared with the others, or grow by them.
        let other_bytes: usize = others.iter().map(|it| it.len()).sum();
        let mut words = last.split_whitespace();
        let times = match function {
            "subst" => last.len(),
            _ => words.clone().count(),
        };
        if !self.fuel.burn(times.saturating_mul(other_bytes)) {
            return String::new();
        }
        let is_filled = |it: &&&str| !it.trim().is_empty();
        match (function, others) {
            ("call", _) => {
                let numbers = Vec::from_iter((0..arguments.len()).map(|n| n.to_string()));
                let values = numbers
                    .iter()
                    .map(String::as_str)
                    .zip(arguments.iter().copied());
                self.with_values(&Vec::from_iter(values), |it| it.value(arguments[0].trim()))
            }
            ("subst", [from, to]) if !from.is_empty() => last.replace(from, to),
            ("patsubst", [from, to]) => joined(words.map(|word| {
                matched_stem(from.trim(), word).map_or(word.into(), |it| with_stem(to.trim(), it))
            })),
            ("filter" | "filter-out", [patterns]) => joined(words.filter(|word| {
                let mut patterns = patterns.split_whitespace();
                patterns.any(|it| matched_stem(it, word).is_some()) == (function == "filter")
            })),
            ("findstring", [part]) if last.contains(part) => (*part).to_owned(),
            ("addprefix", [prefix]) => joined(words.map(|word| format!("{}{word}", prefix.trim()))),
            ("addsuffix", [suffix]) => joined(words.map(|word| format!("{word}{}", suffix.trim()))),
            ("word", [number]) => {
                let index = number
                    .trim()
                    .parse()
                    .ok()
                    .and_then(|n: usize| n.checked_sub(1));
                joined(index.and_then(|index| words.nth(index)))
            }
            ("or", _) => joined(arguments.iter().find(is_filled)),
            ("and", _) if arguments.iter().all(|it| is_filled(&it)) => (*last).to_owned(),
            ("strip", []) => joined(words),
            ("sort", []) => joined(std::collections::BTreeSet::from_iter(words)),
            ("firstword", []) => joined(words.next()),
            ("lastword", []) => joined(words.next_back()),
            ("dir", []) => joined(words.map(|word| format!("{}/", folder_part(word)))),
            ("notdir", []) => joined(words.map(file_part)),
            ("basename", []) => {
                joined(words.map(|it| with_slashes(&Path::new(it).with_extension(""))))
            }
            ("wildcard", []) => joined(words.flat_map(|word| self.wildcard(word))),
            ("abspath" | "realpath", []) => {
                joined(words.map(|it| with_slashes(&self.tree.absolute(&self.folder.join(it)))))
            }
            _ => String::new(),
        }
    }

    /// The matching files, starting as the pattern does: later patterns rely on that.
    pub(super) fn wildcard(&self, pattern: &str) -> Vec<String> {
        let fixed = pattern.split(['*', '?', '[']).next().unwrap_or_default();
        let (start, rest) = pattern.split_at(fixed.rfind('/').map_or(0, |at| at + 1));
        let folder = self.tree.locate(self.folder, start);
        let paths = self.tree.glob(&folder, rest).into_iter();
        let name = |path: &Path| format!("{start}{}", with_slashes(&path_from(&folder, path)));
        paths.map(|path| name(&path)).collect()
    }
}

fn joined(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let words = words.into_iter().map(|word| word.as_ref().to_owned());
    Vec::from_iter(words).join(" ")
}

fn folder_part(path: &str) -> &str {
    path.rsplit_once('/').map_or(".", |(folder, _)| folder)
}

fn file_part(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, file)| file)
}

/// The first of these signs that stands in no parentheses or braces.
pub(super) fn find_outside(text: &str, signs: &[char]) -> Option<usize> {
    let mut depth = 0_usize;
    text.find(|c| {
        let is_found = depth == 0 && signs.contains(&c);
        depth += usize::from(matches!(c, '(' | '{'));
        depth = depth.saturating_sub(usize::from(matches!(c, ')' | '}')));
        is_found
    })
}

fn split_arguments(mut text: &str) -> Vec<&str> {
    let mut arguments = Vec::new();
    while let Some(comma) = find_outside(text, &[',']) {
        arguments.push(&text[..comma]);
        text = &text[comma + 1..];
    }
    arguments.push(text);
    arguments
}

/// What the `%` of a pattern stands for in a word. A pattern without one matches only itself.
pub(super) fn matched_stem<'w>(pattern: &str, word: &'w str) -> Option<&'w str> {
    match pattern.split_once('%') {
        Some((start, end)) => word.strip_prefix(start)?.strip_suffix(end),
        None => (pattern == word).then_some(""),
    }
}

pub(super) fn with_stem(pattern: &str, stem: &str) -> String {
    pattern.replacen('%', stem, 1)
}
