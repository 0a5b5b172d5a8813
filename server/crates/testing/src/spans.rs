//! Asks of many places whether any of many others lies in them, without comparing each pair.

use faultline_ir::Span;

pub struct SortedSpans(Vec<Span>);

impl FromIterator<Span> for SortedSpans {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let mut spans = Vec::from_iter(spans);
        spans.sort();
        spans.dedup();
        Self(spans)
    }
}

impl SortedSpans {
    /// For spans that do not overlap each other.
    pub fn any_overlapping(&self, span: Span) -> bool {
        let first = (self.0).partition_point(|it| (it.file, it.end) < (span.file, span.start));
        (self.0.get(first)).is_some_and(|it| it.file == span.file && it.start <= span.end)
    }

    pub fn any_within(&self, outer: Span) -> bool {
        let first = self
            .0
            .partition_point(|span| (span.file, span.start) < (outer.file, outer.start));
        let mut starting_within = self.0[first..]
            .iter()
            .take_while(|span| (span.file, span.start) <= (outer.file, outer.end));
        starting_within.any(|&span| outer.contains(span))
    }
}

#[cfg(test)]
mod tests {
    use faultline_ir::FileId;

    use super::*;

    #[test]
    fn it_answers_as_comparing_each_pair_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut span = || {
            let start = random.u32(..20);
            Span {
                file: FileId(random.u32(..2)),
                start,
                end: start + random.u32(..8),
            }
        };
        for _ in 0..500 {
            let (spans, outer) = ([span(), span(), span(), span()], span());
            assert_eq!(
                SortedSpans::from_iter(spans).any_within(outer),
                spans.iter().any(|&span| outer.contains(span))
            );
        }
    }
}
