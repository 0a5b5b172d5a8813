//! Takes typed values out of a sidecar's TOML, and words what is wrong with them.

use std::ops::Range;

use faultline_ir::{FileId, Span};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::Points;
use crate::reader::{Reader, with_lf};

pub(super) const SETTINGS: &[&str] = &[
    "compare",
    "float_tolerance",
    "ignore_case",
    "import",
    "sources",
    "include",
    "define",
    "data",
    "directory",
    "trust",
    "unwind",
    "steps",
    "fixes",
    "leaks",
    "reference",
    "generator",
    "checker",
    "test",
];
pub(super) const TEST_KEYS: &[&str] = &[
    "name", "args", "stdin", "stdout", "stderr", "exit", "files", "call", "returns", "points",
];

/// What other tools call a key.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("stdin", &["in", "input"]),
    (
        "stdout",
        &[
            "out",
            "output",
            "expect",
            "expected",
            "expected_output",
            "answer",
        ],
    ),
    ("stderr", &["err", "error", "errors"]),
    ("args", &["argv", "arguments"]),
    (
        "exit",
        &["status", "code", "exit_code", "returncode", "return_code"],
    ),
    ("returns", &["result"]),
    ("compare", &["comparison", "mode"]),
    ("float_tolerance", &["tolerance", "epsilon", "eps"]),
    ("steps", &["timeout"]),
    ("test", &["case", "cases"]),
];

/// A key with its value.
#[derive(Clone, Copy)]
pub(super) struct Field<'t> {
    pub name: &'t str,
    pub value: &'t Spanned<DeValue<'t>>,
    key: &'t Spanned<DeString<'t>>,
}

impl<'t> Field<'t> {
    pub(super) fn all(table: &'t DeTable<'t>) -> impl Iterator<Item = Self> {
        table.iter().map(|(key, value)| Self {
            name: key.get_ref(),
            value,
            key,
        })
    }

    pub(super) fn key_place(self) -> Range<usize> {
        self.key.span()
    }

    /// The items of a list. A single value stands for a list of one.
    fn items(self) -> impl Iterator<Item = Self> {
        let values = match self.value.get_ref() {
            DeValue::Array(items) => &items[..],
            _ => std::slice::from_ref(self.value),
        };
        values.iter().map(move |value| Self { value, ..self })
    }
}

/// The known word that was most likely meant.
fn suggestion<'k>(word: &str, known: &[&'k str]) -> Option<&'k str> {
    let word: String = word.chars().take(40).collect::<String>().to_lowercase();
    let word = word.replace('-', "_");
    let is_synonym = |key: &&str| {
        (SYNONYMS.iter()).any(|(meant, others)| meant == key && others.contains(&&*word))
    };
    let distances = known
        .iter()
        .map(|&key| (strsim::osa_distance(&word, key), key));
    let close = distances.filter(|(distance, key)| *distance <= key.len().div_ceil(3));
    (known.iter().copied().find(is_synonym)).or(close.min().map(|(_, key)| key))
}

/// Two mistakes on a line `key = value` for which the parser's own `complaint` is no help.
fn slip(key: &str, value: &str, complaint: &str) -> Option<String> {
    const TEXT_KEYS: [&str; 7] = [
        "name", "stdin", "stdout", "stderr", "call", "returns", "compare",
    ];
    if complaint.contains("duplicate key") {
        return TEST_KEYS.contains(&key).then(|| {
            format!("the test above has a `{key}` already; to start another test, put `[[test]]` above this line")
        });
    }
    let is_bare = value.starts_with(|c: char| c.is_alphanumeric() || "+-./%".contains(c));
    let text = value.split(" #").next().unwrap_or(value).trim_end();
    (TEXT_KEYS.contains(&key) && is_bare && !text.contains('"'))
        .then(|| format!("text needs quotes: write `{key} = \"{text}\"`"))
}

pub(super) struct Fields<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    pub file: FileId,
    pub text: &'r str,
}

impl Fields<'_, '_> {
    fn span(&self, place: Range<usize>) -> Span {
        Span {
            file: self.file,
            start: self.text.floor_char_boundary(place.start) as u32,
            end: self.text.ceil_char_boundary(place.end.max(place.start)) as u32,
        }
    }

    pub(super) fn error(&mut self, place: Range<usize>, message: String) {
        self.reader.error(Some(self.span(place)), message);
    }

    pub(super) fn syntax_error(&mut self, error: &toml::de::Error) {
        let place = error.span().unwrap_or_default();
        let start = self.span(place.clone()).start as usize;
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line = self.text[line_start..].lines().next().unwrap_or("");
        let (key, value) = line.split_once('=').unwrap_or_default();
        if let Some(message) = slip(key.trim(), value.trim(), error.message()) {
            return self.error(place, message);
        }
        let hint = if value
            .trim_start_matches([' ', '['])
            .starts_with(['“', '”', '‘', '’'])
        {
            "; text needs straight quotes (\"), not curly ones"
        } else if line.trim() == "[test]" {
            "; each test starts with `[[test]]`"
        } else if line.starts_with("```") {
            "; remove the Markdown fence"
        } else if line.contains('\u{A0}') {
            "; this line has a no-break space"
        } else if error.message().contains("escape") {
            "; write `\\\\` for a backslash, or `/` in a path"
        } else if error.message().contains("carriage return") {
            "; save the file with LF or CRLF line ends"
        } else {
            ""
        };
        self.error(
            place,
            format!("this is not valid TOML: {}{hint}", error.message()),
        );
    }

    pub(super) fn unknown_key(&mut self, field: Field, known: &[&str]) {
        let advice = match suggestion(field.name, known) {
            Some(key) => format!("did you mean `{key}`?"),
            None => format!("the keys here are `{}`", known.join("`, `")),
        };
        self.error(
            field.key_place(),
            format!("unknown key `{}`; {advice}", field.name),
        );
    }

    pub(super) fn wrong_type(&mut self, field: Field, wanted: &str) {
        let text = field.value.get_ref().as_str().unwrap_or("");
        let is_quoted_value = text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok();
        let hint = if is_quoted_value {
            ", without quotes"
        } else {
            ""
        };
        self.error(
            field.value.span(),
            format!("`{}` must be {wanted}{hint}", field.name),
        );
    }

    fn require<T>(&mut self, field: Field, value: Option<T>, wanted: &str) -> Option<T> {
        if value.is_none() {
            self.wrong_type(field, wanted);
        }
        value
    }

    pub(super) fn boolean(&mut self, field: Field) -> Option<bool> {
        self.require(field, field.value.get_ref().as_bool(), "`true` or `false`")
    }

    pub(super) fn text<'t>(&mut self, field: Field<'t>) -> Option<&'t str> {
        self.require(field, field.value.get_ref().as_str(), "text in quotes")
    }

    /// Text for the program to read. A `\r` that is written as an escape is meant, and stays.
    pub(super) fn data(&mut self, field: Field) -> Option<Vec<u8>> {
        let text = self.text(field)?;
        let has_crlf = self.text[field.value.span()].contains('\r');
        Some(if has_crlf { with_lf(text) } else { text.into() })
    }

    /// A value as C text. Numbers and truth values need no quotes.
    pub(super) fn c_value(&mut self, field: Field) -> Option<String> {
        match field.value.get_ref() {
            DeValue::Integer(number) if number.radix() == 8 => {
                Some(format!("0{}", number.as_str()))
            }
            DeValue::Integer(number) => Some(number.to_string()),
            DeValue::Float(number) => Some(number.as_str().to_owned()),
            DeValue::Boolean(truth) => Some(u8::from(*truth).to_string()),
            _ => self.text(field).map(str::to_owned),
        }
    }

    pub(super) fn integer(&mut self, field: Field, least: i64, most: i64) -> Option<i64> {
        let written = field.value.get_ref().as_integer();
        let value = written.and_then(|n| i64::from_str_radix(n.as_str(), n.radix()).ok());
        let value = value.filter(|value| (least..=most).contains(value));
        self.require(
            field,
            value,
            &format!("a whole number from {least} to {most}"),
        )
    }

    pub(super) fn fraction(&mut self, field: Field) -> Option<f64> {
        let value = number(field).filter(|value| value.is_finite() && *value >= 0.0);
        self.require(
            field,
            value,
            "a number that is not negative, such as `1e-6`",
        )
    }

    pub(super) fn points(&mut self, field: Field) -> Option<Points> {
        let points = number(field).and_then(Points::new);
        self.require(field, points, "a number of points, such as `2` or `0.5`")
    }

    pub(super) fn choice<T: Copy>(&mut self, field: Field, choices: &[(&str, T)]) -> Option<T> {
        let word = self.text(field)?;
        let chosen = choices.iter().find(|(name, _)| *name == word);
        if chosen.is_none() {
            let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
            let hint = suggestion(word, &names).map(|name| format!("; did you mean \"{name}\"?"));
            let wanted = format!(
                "one of \"{}\"{}",
                names.join("\", \""),
                hint.unwrap_or_default()
            );
            self.wrong_type(field, &wanted);
        }
        chosen.map(|(_, choice)| *choice)
    }

    fn list_item<'t>(&mut self, item: Field<'t>) -> Option<&'t str> {
        self.require(
            item,
            item.value.get_ref().as_str(),
            "a list of texts in quotes",
        )
    }

    pub(super) fn strings<'t>(&mut self, field: Field<'t>) -> Vec<(&'t str, Span)> {
        let placed = |item: Field<'t>| Some((self.list_item(item)?, self.span(item.value.span())));
        field.items().filter_map(placed).collect()
    }

    pub(super) fn owned_strings(&mut self, field: Field) -> Vec<String> {
        let owned = |item| self.list_item(item).unwrap_or_default().to_owned();
        field.items().map(owned).collect()
    }

    /// The tables of a list, each with the place of its header.
    pub(super) fn tables<'t>(&mut self, field: Field<'t>) -> Vec<(&'t DeTable<'t>, Span)> {
        let tables = field.items().filter_map(|item| {
            let table = self.require(
                item,
                item.value.get_ref().as_table(),
                "written as `[[test]]`",
            );
            Some((table?, self.span(item.value.span())))
        });
        tables.collect()
    }
}

fn number(field: Field) -> Option<f64> {
    match field.value.get_ref() {
        DeValue::Float(number) => number.as_str().parse().ok(),
        DeValue::Integer(number) => number.to_string().parse().ok(),
        _ => None,
    }
}
