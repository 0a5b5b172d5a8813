//! Tells how well an edit fits the way in which the rest of its file is written.
//!
//! Programs repeat themselves, and a mistake is often the one place that does not. So the right edit
//! tends to write runs of tokens that the file has elsewhere, and to remove runs that it has only there.

use faultline_ir::source::Sources;
use faultline_ir::{FileId, Span};
use rustc_hash::FxHashMap;

use crate::change::{Edit, edited};

/// The surcharge for an edit that writes only runs that are new to the file...
const ALL_NEW: f32 = 6.0;
/// ...and for one that removes only runs that the file repeats.
const ALL_REPEATED: f32 = 4.0;

/// How often a text has each run of three tokens.
type Runs<'t> = FxHashMap<[&'t str; 3], i32>;

pub(crate) struct Habits<'a> {
    sources: &'a Sources,
    files: FxHashMap<FileId, Written<'a>>,
}

/// The tokens of a file, each with its offset, and their runs.
struct Written<'a> {
    tokens: Vec<(usize, &'a str)>,
    runs: Runs<'a>,
}

/// The length of the token or the comment that a text starts with.
fn token_length(text: &str) -> Option<usize> {
    let through = |end: &str| {
        text[2..]
            .find(end)
            .map_or(text.len(), |it| it + 2 + end.len())
    };
    let word = text.find(|it: char| !it.is_alphanumeric() && it != '_');
    Some(match text.as_bytes() {
        [b'/', b'/', ..] => through("\n"),
        [b'/', b'*', ..] => through("*/"),
        [quote @ (b'"' | b'\''), rest @ ..] => {
            let mut is_escaped = false;
            let end = rest.iter().position(|byte| {
                let ends = !is_escaped && (byte == quote || *byte == b'\n');
                is_escaped = !is_escaped && *byte == b'\\';
                ends
            });
            end.map_or(text.len(), |it| it + 2)
        }
        [first, b'=', ..] if b"<>=!+-*/%&|^".contains(first) => 2,
        [first, second, ..] if first == second && b"&|+-<>".contains(first) => 2,
        [b'-', b'>', ..] => 2,
        _ => word
            .unwrap_or(text.len())
            .max(text.chars().next()?.len_utf8()),
    })
}

/// Each with its offset, and without the comments.
pub(crate) fn tokens(text: &str) -> Vec<(usize, &str)> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(length) = token_length(rest) {
        let token = &rest[..length];
        if !token.starts_with("//") && !token.starts_with("/*") {
            tokens.push((text.len() - rest.len(), token));
        }
        rest = rest[length..].trim_start();
    }
    tokens
}

fn count<'t>(runs: &mut Runs<'t>, tokens: &[(usize, &'t str)], weight: i32) {
    for run in tokens.windows(3) {
        *runs.entry([run[0].1, run[1].1, run[2].1]).or_default() += weight;
    }
}

fn share(flags: impl Iterator<Item = bool>) -> f32 {
    let (set, all) = flags.fold((0, 0), |(set, all), it| (set + u32::from(it), all + 1));
    set as f32 / all.max(1) as f32
}

impl<'a> Habits<'a> {
    pub(crate) fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            files: FxHashMap::default(),
        }
    }

    /// A surcharge from 0 to 10. The edits are in order, and only those of the first file count.
    pub(crate) fn oddness(&mut self, edits: &[Edit]) -> u32 {
        let Some(&(first, _)) = edits.first() else {
            return 0;
        };
        let source: &'a str = &self.sources.files[first.file].text;
        let own = edits.iter().filter(|(span, _)| span.file == first.file);
        let end = own.fold(first.end, |end, (span, _)| end.max(span.end));
        let file = self.files.entry(first.file).or_insert_with(|| {
            let (tokens, mut runs) = (tokens(source), Runs::default());
            count(&mut runs, &tokens, 1);
            Written { tokens, runs }
        });
        // The edited tokens, and enough on either side for every run that holds one of them.
        let position = |offset: u32| file.tokens.partition_point(|it| it.0 < offset as usize);
        let (from, to) = (position(first.start).saturating_sub(3), position(end) + 3);
        let offset = |index: usize| file.tokens.get(index).map_or(source.len(), |it| it.0) as u32;
        let around = Span {
            start: offset(from).min(first.start),
            end: offset(to),
            ..first
        };
        let (new, mut changes) = (edited(source, around, edits), Runs::default());
        count(&mut changes, &tokens(&new), 1);
        count(&mut changes, &tokens(&source[around.range()]), -1);
        let known: &Runs = &file.runs;
        let before = |run: &[&str; 3]| known.get(run).copied().unwrap_or(0);
        let added = changes.iter().filter(|(_, change)| **change > 0);
        let removed = changes.iter().filter(|(_, change)| **change < 0);
        let familiar = share(added.map(|(run, _)| before(run) > 0));
        let repeated = share(removed.map(|(run, change)| before(run) + change > 0));
        (ALL_NEW * (1.0 - familiar) + ALL_REPEATED * repeated).round() as u32
    }
}

#[cfg(test)]
mod tests {
    use faultline_ir::source::SourceFile;

    use super::*;

    #[test]
    fn an_edit_that_ends_an_exception_is_less_odd_than_one_that_makes_one() {
        let text = "for (i = 0; i < n; i++) read(i); /* é */ for (i = 0; i <= n; i++) show(i);";
        let sources = Sources {
            files: vec![SourceFile::new("a.c", text)].into(),
        };
        let oddness = |old: &str, new: &str| {
            let start = text.find(old).unwrap() as u32;
            let span = Span {
                file: FileId(0),
                start,
                end: start + old.len() as u32,
            };
            Habits::new(&sources).oddness(&[(span, new.into())])
        };
        assert_eq!(oddness("<= n", "< n"), 0);
        assert_eq!(oddness("0", "1"), 10);
    }
}
