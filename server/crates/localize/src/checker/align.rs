//! Finds the least change to a run's output, at the given components, that gives the expected one.
//!
//! What a program prints never comes back to it. So the interpreter only records its output calls,
//! and what the unhealthy ones print instead is a shortest path through calls and cursors.

use std::collections::BTreeMap;

use faultline_encode::{Part, Readings, Template};
use faultline_interp::{Execution, Printed};
use faultline_ir::format::{Class, Conversion};
use faultline_ir::{ComponentId, Program, SiteId};
use faultline_logic::Effort;
use faultline_suite::{Cursor, Expected};
use faultline_testing::finding::PrintChange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Problem;

/// A change costs this much, and one more for each byte that it removes or adds.
const CHANGE_COST: usize = 2;
/// Past this many pairs of a call and a cursor, only the most promising cursors are followed.
const MAX_PAIRS: usize = 250_000;
const MIN_CURSORS: usize = 4;
const CALLS_PER_POLL: usize = 256;

/// Part of what one call prints, and the component that may replace it.
struct Segment {
    text: Vec<u8>,
    free: Option<(ComponentId, Conversion)>,
}

#[derive(Clone, Copy)]
struct Path {
    cursor: Cursor,
    cost: usize,
    /// Its last change, as an index into `Aligner::changes`.
    last: Option<usize>,
}

struct Change {
    earlier: Option<usize>,
    component: ComponentId,
    call: usize,
    /// Absent when the whole call is replaced.
    segment: Option<usize>,
    needed: Needed,
}

enum Needed {
    Text(Vec<u8>),
    Between(Cursor, Cursor),
}

struct Aligner<'a> {
    program: &'a Program,
    expected: &'a Expected,
    run: &'a Execution,
    free: &'a FxHashSet<ComponentId>,
    formats: &'a BTreeMap<SiteId, Vec<u8>>,
    templates: FxHashMap<SiteId, Template>,
    readings: Readings<'a>,
    changes: Vec<Change>,
    max_cursors: usize,
    /// Some cursor or gap was not followed.
    is_partial: bool,
}

/// No change was found, but not all were looked at.
pub(super) struct GaveUp;

pub(super) fn align(
    problem: &Problem,
    expected: &Expected,
    run: &Execution,
    free: &FxHashSet<ComponentId>,
    formats: &BTreeMap<SiteId, Vec<u8>>,
    effort: &mut Effort,
) -> Result<Option<Vec<PrintChange>>, GaveUp> {
    if run.prints_cut || run.gaps_cut.iter().any(|site| formats.contains_key(site)) {
        return Err(GaveUp);
    }
    let mut aligner = Aligner {
        program: &problem.tested.program,
        expected,
        run,
        free,
        formats,
        templates: FxHashMap::default(),
        readings: Readings::new(expected),
        changes: Vec::new(),
        max_cursors: MAX_PAIRS,
        is_partial: false,
    };
    aligner.is_partial = run.gaps_cut.iter().any(|&site| {
        aligner
            .unhealthy(aligner.program.sites[site].anything)
            .is_some()
    });
    let mut paths = vec![Path {
        cursor: expected.start(),
        cost: 0,
        last: None,
    }];
    let mut visited = 0;
    for call in 0..run.prints.len() {
        paths = aligner.after_call(paths, call);
        visited += 2 + paths.len() as u64;
        if visited > MAX_PAIRS as u64 {
            aligner.max_cursors = (MAX_PAIRS / run.prints.len()).max(MIN_CURSORS);
        }
        if paths.is_empty() {
            break;
        }
        if call % CALLS_PER_POLL == 0 && problem.clock.is_up() {
            return Err(GaveUp);
        }
    }
    effort.spend(1 + (visited + aligner.changes.len() as u64) / 16);
    match paths
        .into_iter()
        .filter(|path| expected.accepts(path.cursor))
        .min_by_key(|path| path.cost)
    {
        Some(best) => Ok(aligner.verified(best)),
        None if aligner.is_partial => Err(GaveUp),
        None => Ok(None),
    }
}

impl Aligner<'_> {
    fn unhealthy(&self, component: Option<ComponentId>) -> Option<ComponentId> {
        component.filter(|component| self.free.contains(component))
    }

    fn segments(&mut self, printed: &Printed) -> Vec<Segment> {
        let site = &self.program.sites[printed.site];
        let other_format = self
            .formats
            .get(&printed.site)
            .filter(|_| !(printed.is_gap && site.call.is_some()));
        let has_free_argument = site
            .arguments
            .iter()
            .any(|argument| self.unhealthy(argument.component).is_some());
        let format = other_format
            .or(site.format.as_ref())
            .or(printed.format.as_ref());
        let Some(format) =
            format.filter(|_| other_format.is_some() || (has_free_argument && !printed.is_gap))
        else {
            return vec![Segment {
                text: self.run.output[printed.output.clone()].to_vec(),
                free: None,
            }];
        };
        if printed.format.is_some() {
            self.templates.remove(&printed.site);
        }
        let template = self
            .templates
            .entry(printed.site)
            .or_insert_with(|| Template::new(format, site));
        let bits = |index: usize| printed.args.get(index).map_or(0, |argument| argument.bits);
        let segment = |part: &Part| match part {
            Part::Literal(text) => Segment {
                text: text.clone(),
                free: None,
            },
            Part::Field(field) => {
                let string = field
                    .value
                    .and_then(|index| printed.args.get(index)?.text.as_deref());
                let mut text = Vec::new();
                field.render(bits, string.unwrap_or_default(), &mut text);
                let component = field
                    .component
                    .filter(|component| self.free.contains(component));
                Segment {
                    text,
                    free: component
                        .map(|component| (component, field.conversion(bits).into_owned())),
                }
            }
        };
        template.parts.iter().map(segment).collect()
    }

    fn after_call(&mut self, before: Vec<Path>, call: usize) -> Vec<Path> {
        let printed = &self.run.prints[call];
        let site = &self.program.sites[printed.site];
        let segments = self.segments(printed);
        let length = segments.iter().map(|segment| segment.text.len()).sum();
        let mut replaced = Vec::new();
        if let Some(component) = self.unhealthy(site.dropped).filter(|_| length > 0) {
            for &path in &before {
                let change = Change {
                    earlier: path.last,
                    component,
                    call,
                    segment: None,
                    needed: Needed::Text(Vec::new()),
                };
                replaced.push(self.changed(change, path.cursor, path.cost + length));
            }
        }
        if let Some(component) = self.unhealthy(site.anything) {
            self.anything(&before, component, (call, None), length, &mut replaced);
        }
        let mut paths = before;
        for (index, segment) in segments.iter().enumerate() {
            paths = self.after_segment(paths, segment, call, index);
        }
        paths.append(&mut replaced);
        self.best_of(paths)
    }

    fn after_segment(
        &mut self,
        before: Vec<Path>,
        segment: &Segment,
        call: usize,
        index: usize,
    ) -> Vec<Path> {
        let advanced = |path: &Path| {
            Some(Path {
                cursor: self.expected.advance(path.cursor, &segment.text)?,
                ..*path
            })
        };
        let mut paths: Vec<Path> = before.iter().filter_map(advanced).collect();
        let Some((component, conversion)) = &segment.free else {
            return paths;
        };
        if conversion.class() == Class::Text {
            self.anything(
                &before,
                *component,
                (call, Some(index)),
                segment.text.len(),
                &mut paths,
            );
        }
        for path in before {
            for reading in self.readings.at(conversion, path.cursor).iter() {
                let needed = Needed::Text(reading.text.clone());
                let change = Change {
                    earlier: path.last,
                    component: *component,
                    call,
                    segment: Some(index),
                    needed,
                };
                paths.push(self.changed(
                    change,
                    reading.next,
                    path.cost + segment.text.len() + reading.text.len(),
                ));
            }
        }
        self.best_of(paths)
    }

    /// Adds the cheapest way to each cursor in which `length` bytes give way to any others.
    fn anything(
        &mut self,
        before: &[Path],
        component: ComponentId,
        at: (usize, Option<usize>),
        length: usize,
        out: &mut Vec<Path>,
    ) {
        let expected = self.expected;
        let mut change = |aligner: &mut Self, from: Path, to: Cursor| {
            let needed = Needed::Between(from.cursor, to);
            let added = expected
                .offset(to)
                .saturating_sub(expected.offset(from.cursor));
            let change = Change {
                earlier: from.last,
                component,
                call: at.0,
                segment: at.1,
                needed,
            };
            out.push(aligner.changed(change, to, from.cost + length + added));
        };
        let mut sources: Vec<(usize, Path)> = before
            .iter()
            .map(|&path| (expected.first_reachable(path.cursor), path))
            .collect();
        sources.sort_by_key(|&(first, _)| std::cmp::Reverse(first));
        let head_start = |path: &Path| path.cost as i64 - expected.offset(path.cursor) as i64;
        let mut best: Option<Path> = None;
        let first = sources.last().map_or(usize::MAX, |&(first, _)| first);
        let last = expected.cursors().len() - 1;
        self.is_partial |= last.saturating_sub(first) > self.max_cursors;
        let wanted = (first..=last).take(self.max_cursors).chain(Some(last));
        for index in wanted {
            while let Some((_, path)) = sources.pop_if(|(first, _)| *first <= index) {
                best = best.into_iter().chain([path]).min_by_key(head_start);
            }
            best.into_iter()
                .for_each(|from| change(self, from, expected.cursors()[index]));
        }
        // A cursor that the expected text never leads to can also stay where it is.
        let strays = before.iter().filter(|path| {
            expected.cursors().binary_search(&path.cursor).is_err() || self.is_partial
        });
        strays
            .copied()
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|path| change(self, path, path.cursor));
    }

    fn changed(&mut self, change: Change, cursor: Cursor, cost: usize) -> Path {
        self.changes.push(change);
        Path {
            cursor,
            cost: cost + CHANGE_COST,
            last: Some(self.changes.len() - 1),
        }
    }

    fn best_of(&mut self, mut paths: Vec<Path>) -> Vec<Path> {
        paths.sort_by_key(|path| (path.cursor, path.cost));
        paths.dedup_by_key(|path| path.cursor);
        if paths.len() > 2 * self.max_cursors {
            self.is_partial = true;
            let furthest = paths.pop();
            paths.sort_by_key(|path| path.cost as i64 - self.expected.offset(path.cursor) as i64);
            paths.truncate(self.max_cursors);
            paths.extend(furthest);
        }
        paths
    }

    /// Puts the whole output together with the path's changes, and asks the test's own comparison.
    fn verified(mut self, path: Path) -> Option<Vec<PrintChange>> {
        let changes = std::mem::take(&mut self.changes);
        let mut pending: Vec<&Change> =
            std::iter::successors(path.last, |&index| changes[index].earlier)
                .map(|index| &changes[index])
                .collect();
        let (mut output, mut made) = (Vec::new(), Vec::new());
        let mut executions: FxHashMap<SiteId, u32> = FxHashMap::default();
        for (call, printed) in self.run.prints.iter().enumerate() {
            let mut texts: Vec<Vec<u8>> = self
                .segments(printed)
                .into_iter()
                .map(|segment| segment.text)
                .collect();
            let execution = executions.entry(printed.site).or_default();
            while let Some(change) = pending.pop_if(|change| change.call == call) {
                let needed = match &change.needed {
                    Needed::Text(text) => text.clone(),
                    Needed::Between(from, to) if from == to => Vec::new(),
                    Needed::Between(from, to) => self.expected.bridge(*from, *to),
                };
                let actual = match change.segment {
                    Some(index) => std::mem::replace(&mut texts[index], needed.clone()),
                    None => std::mem::replace(&mut texts, vec![needed.clone()]).concat(),
                };
                made.push(PrintChange {
                    component: change.component,
                    execution: *execution,
                    iteration: printed.iteration,
                    actual,
                    needed,
                });
            }
            *execution += 1;
            output.extend(texts.concat());
        }
        self.expected.matches(&output).then_some(made)
    }
}
