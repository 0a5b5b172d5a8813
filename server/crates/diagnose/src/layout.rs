//! Carries spans over to a text in which only comments or layout have changed.

use faultline_ir::Span;

/// The tokens of the two texts, which correspond one to one.
pub struct Relayout<'a> {
    pub before: &'a [Span],
    pub after: &'a [Span],
}

impl Relayout<'_> {
    pub fn moves_anything(&self) -> bool {
        self.before != self.after
    }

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
