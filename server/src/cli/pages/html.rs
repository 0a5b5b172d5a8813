//! Builds HTML in which all text is escaped: only this file writes markup.

use crate::cli::inert;

#[derive(Clone, Default)]
pub(super) struct Html(String);

impl From<&str> for Html {
    fn from(text: &str) -> Self {
        let mut escaped = String::with_capacity(text.len());
        for letter in inert::source(text).chars() {
            match letter {
                '&' => escaped += "&amp;",
                '<' => escaped += "&lt;",
                '>' => escaped += "&gt;",
                '"' => escaped += "&quot;",
                _ => escaped.push(letter),
            }
        }
        Self(escaped)
    }
}

impl From<String> for Html {
    fn from(text: String) -> Self {
        Self::from(text.as_str())
    }
}

impl<const N: usize> From<[Self; N]> for Html {
    fn from(parts: [Self; N]) -> Self {
        Self::from_iter(parts)
    }
}

impl From<Vec<Self>> for Html {
    fn from(parts: Vec<Self>) -> Self {
        Self::from_iter(parts)
    }
}

impl From<Option<Self>> for Html {
    fn from(part: Option<Self>) -> Self {
        part.unwrap_or_default()
    }
}

impl FromIterator<Self> for Html {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

/// `selector` is a tag with its classes, as in `td.number.wide`.
pub(super) fn element(selector: &'static str, content: impl Into<Html>) -> Html {
    element_with(selector, &[], content)
}

pub(super) fn element_with(
    selector: &'static str,
    attributes: &[(&'static str, &str)],
    content: impl Into<Html>,
) -> Html {
    let (tag, classes) = selector.split_once('.').unwrap_or((selector, ""));
    let classes = classes.replace('.', " ");
    let class = (!classes.is_empty()).then_some(("class", classes.as_str()));
    let attributes = class.iter().chain(attributes);
    let attributes =
        attributes.map(|&(name, value)| format!(" {name}=\"{}\"", Html::from(value).0));
    Html(format!(
        "<{tag}{}>{}</{tag}>",
        String::from_iter(attributes),
        content.into().0
    ))
}

pub(super) fn link(target: &str, content: impl Into<Html>) -> Html {
    element_with("a", &[("href", target)], content)
}

/// A message of the report, with a capital, and with what stands in backticks as code.
pub(super) fn sentence(message: &str) -> Html {
    let mut message = message.to_owned();
    if let Some(initial) = message.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    let parts = message.split('`').enumerate();
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => Html::from(part),
        _ => element("code", part),
    };
    match message.matches('`').count() % 2 {
        0 => parts.map(part).collect(),
        _ => message.into(),
    }
}

/// A heading with what follows it, or nothing if nothing does.
pub(super) fn section(heading: &str, content: impl Into<Html>) -> Html {
    match content.into() {
        content if content.0.is_empty() => content,
        content => element("section", [element("h2", heading), content]),
    }
}

pub(super) fn document(title: &str, body: impl Into<Html>) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         {}\n<style>\n{}</style>\n</head>\n<body>\n{}\n</body>\n</html>\n",
        element("title", title).0,
        include_str!("style.css"),
        element("main", body).0
    )
}
