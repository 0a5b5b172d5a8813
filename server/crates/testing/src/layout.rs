//! Carries spans over to a text in which only comments or layout have changed.

use faultline_ir::Span;
use faultline_ir::source::Sources;

/// The tokens of the two texts, which correspond one to one.
pub struct Relayout<'a> {
    pub before: &'a [Span],
    pub after: &'a [Span],
}

impl Relayout<'_> {
    pub fn span(&self, span: Span) -> Span {
        let first = self
            .before
            .partition_point(|token| (token.file, token.end) <= (span.file, span.start));
        let past_last = self
            .before
            .partition_point(|token| (token.file, token.start) < (span.file, span.end));
        let moved = |index: usize, offset: u32| {
            let (old, new) = (self.before.get(index)?, self.after.get(index)?);
            (old.file == span.file).then(|| {
                new.start + (offset.clamp(old.start, old.end) - old.start).min(new.end - new.start)
            })
        };
        let end = past_last
            .checked_sub(1)
            .and_then(|last| moved(last, span.end))
            .unwrap_or(0);
        let start = moved(first, span.start).unwrap_or(end).min(end);
        Span { start, end, ..span }
    }
}

/// The span of an edit in the new text, if the lines that it touches have stayed as they were.
pub fn moved_edit(
    relayout: &Relayout,
    before: &Sources,
    after: &Sources,
    edit: Span,
) -> Option<Span> {
    let (old, new) = (&before.files[edit.file].text, &after.files[edit.file].text);
    let start = old[..edit.start as usize]
        .rfind('\n')
        .map_or(0, |at| at + 1);
    let end = old[edit.end as usize..]
        .find('\n')
        .map_or(old.len(), |at| edit.end as usize + at + 1);
    let first = relayout
        .before
        .partition_point(|token| (token.file, token.start as usize) < (edit.file, start));
    let anchor = relayout
        .before
        .get(first)
        .filter(|token| token.file == edit.file && (token.start as usize) < end)?;
    let new_start =
        (relayout.after[first].start as usize).checked_sub(anchor.start as usize - start)?;
    let starts_a_line = new
        .get(..new_start)?
        .chars()
        .next_back()
        .is_none_or(|c| c == '\n');
    let moved = |offset: u32| (offset as usize - start + new_start) as u32;
    (starts_a_line && new[new_start..].starts_with(&old[start..end])).then(|| Span {
        start: moved(edit.start),
        end: moved(edit.end),
        ..edit
    })
}

#[cfg(test)]
mod tests {
    use faultline_ir::FileId;

    use super::*;

    #[test]
    fn spans_follow_their_tokens() {
        let span = |start, end| Span {
            file: FileId(0),
            start,
            end,
        };
        let (before, after) = (
            [span(0, 1), span(2, 5), span(5, 6)],
            [span(4, 5), span(9, 12), span(13, 14)],
        );
        let relayout = Relayout {
            before: &before,
            after: &after,
        };
        assert_eq!(relayout.span(span(0, 5)), span(4, 12));
        assert_eq!(relayout.span(span(5, 6)), span(13, 14));
        assert_eq!(relayout.span(span(3, 4)), span(10, 11));
    }
}
