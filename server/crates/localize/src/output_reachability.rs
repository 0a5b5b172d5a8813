//! Which outputs a program could print at all, if every condition and value were free.
//!
//! Where even that cannot give a test's expected text, some output component has to be blamed, and
//! no set of other components needs to be tried. This holds for runs of any length.

mod flow;

use faultline_encode::{Part, Readings, Template};
use faultline_ir::address::STDOUT;
use faultline_ir::format::Class;
use faultline_ir::{ComponentId, Instruction, Label, Operand, SiteId};
use faultline_suite::{Cursor, Expected};
use faultline_testing::test_run::TestId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Problem;
use flow::{Flow, Successors};

/// Larger programs or outputs than this are left to the other means.
const MAX_WORK: usize = 2_000_000;
const MAX_PAIRS: usize = 20_000;

struct Print {
    site: SiteId,
    /// Its own format first, then its other ones; none if it can print anything.
    templates: Vec<Template>,
    /// It may go to another stream, or is a gap.
    is_optional: bool,
    next: Successors,
}

pub(crate) struct OutputReachability<'a> {
    problem: &'a Problem<'a>,
    expected: &'a Expected,
    readings: Readings<'a>,
    first: Successors,
    prints: Vec<Print>,
    /// Where one of a print's templates leads from a cursor.
    moves: FxHashMap<(usize, usize, Cursor), Vec<Cursor>>,
    pub spent: u64,
}

impl<'a> OutputReachability<'a> {
    pub(crate) fn of(problem: &'a Problem<'a>, test: TestId) -> Option<Self> {
        let (program, test) = (&problem.tested.program, &problem.tested.tests[test]);
        let expected = test
            .scenario
            .stdout
            .as_ref()
            .filter(|_| !test.expects_a_flood())?;
        let flow = Flow::of(program);
        let size: usize = program
            .functions
            .values()
            .iter()
            .map(|function| function.code.len())
            .sum();
        if flow.prints.len() * size > MAX_WORK
            || flow.prints.len() * expected.cursors().len() > MAX_PAIRS
        {
            return None;
        }
        let prints = flow.prints.iter().map(|&(function, label)| {
            let (site, is_optional, is_gap) = match program.functions[function].code[label] {
                Instruction::Print { site, stream, .. } => {
                    (site, stream != Operand::Const(STDOUT), false)
                }
                Instruction::Gap(site) => (site, true, true),
                _ => return None,
            };
            let own = &program.sites[site];
            let others = problem.variants.get(&site).into_iter().flatten();
            let formats = own
                .format
                .iter()
                .flat_map(|format| std::iter::once(format).chain(others.clone()));
            let mut templates: Vec<Template> =
                formats.map(|format| Template::new(format, own)).collect();
            if is_gap && own.call.is_some() {
                templates = vec![Template::new(b"", own)];
            }
            let is_optional = is_optional && !(is_gap && own.call.is_some());
            Some(Print {
                site,
                templates,
                is_optional,
                next: flow.successors((function, Label(label.0 + 1))),
            })
        });
        Some(Self {
            problem,
            expected,
            readings: Readings::new(expected),
            first: flow.successors((test.entry(program)?, Label(0))),
            prints: prints.collect::<Option<_>>()?,
            moves: FxHashMap::default(),
            spent: (flow.prints.len() * size / 200) as u64,
        })
    }

    /// If `blamed` cannot give the expected text: output components of which one more is needed.
    pub(crate) fn conflict(
        &mut self,
        blamed: &[ComponentId],
        all: &[ComponentId],
    ) -> Option<Vec<ComponentId>> {
        let mut too_few: FxHashSet<ComponentId> = blamed.iter().copied().collect();
        if self.can_print(&too_few) {
            return None;
        }
        let problem = self.problem;
        let others = all
            .iter()
            .copied()
            .filter(|&id| problem.kind(id).is_output() && !blamed.contains(&id));
        let is_needed = |&component: &ComponentId| {
            too_few.insert(component);
            self.can_print(&too_few) && too_few.remove(&component)
        };
        Some(others.filter(is_needed).collect())
    }

    fn can_print(&mut self, unhealthy: &FxHashSet<ComponentId>) -> bool {
        let start = self.expected.start();
        if self.first.ends && self.expected.accepts(start) {
            return true;
        }
        let mut pending: Vec<(usize, Cursor)> = self
            .first
            .prints
            .iter()
            .map(|&print| (print, start))
            .collect();
        let (mut entered, mut left) = (FxHashSet::from_iter(pending.clone()), FxHashSet::default());
        let mut found = false;
        while let Some((print, cursor)) = pending.pop().filter(|_| !found) {
            for after in self
                .after(print, cursor, unhealthy)
                .into_iter()
                .filter(|&after| left.insert((print, after)))
            {
                let next = &self.prints[print].next;
                found |= next.ends && self.expected.accepts(after);
                pending.extend(
                    next.prints
                        .iter()
                        .map(|&print| (print, after))
                        .filter(|&pair| entered.insert(pair)),
                );
            }
        }
        self.spent += 1 + entered.len() as u64 / 8;
        found
    }

    fn after(
        &mut self,
        index: usize,
        cursor: Cursor,
        unhealthy: &FxHashSet<ComponentId>,
    ) -> Vec<Cursor> {
        let print = &self.prints[index];
        let site = &self.problem.tested.program.sites[print.site];
        let is_blamed =
            |component: Option<ComponentId>| component.is_some_and(|id| unhealthy.contains(&id));
        if print.templates.is_empty() || is_blamed(site.anything) {
            return anything(self.expected, cursor);
        }
        let mut cursors =
            Vec::from_iter((print.is_optional || is_blamed(site.dropped)).then_some(cursor));
        let usable = if is_blamed(site.text) {
            print.templates.len()
        } else {
            1
        };
        for (variant, template) in print.templates[..usable].iter().enumerate() {
            let moves = self.moves.entry((index, variant, cursor));
            cursors.extend(
                moves
                    .or_insert_with(|| through(template, self.expected, &mut self.readings, cursor))
                    .iter(),
            );
        }
        cursors
    }
}

fn anything(expected: &Expected, cursor: Cursor) -> Vec<Cursor> {
    [
        &[cursor],
        &expected.cursors()[expected.first_reachable(cursor)..],
    ]
    .concat()
}

/// Where a format can lead, whatever its arguments are.
fn through(
    template: &Template,
    expected: &Expected,
    readings: &mut Readings,
    start: Cursor,
) -> Vec<Cursor> {
    template.parts.iter().fold(vec![start], |cursors, part| {
        let mut next: Vec<Cursor> = Vec::new();
        for cursor in cursors {
            match part {
                Part::Literal(text) => next.extend(expected.advance(cursor, text)),
                Part::Field(field) if field.has_stars() || !is_readable(field.class()) => {
                    next.extend(anything(expected, cursor))
                }
                Part::Field(field) => next.extend(
                    readings
                        .at(&field.conversion(|_| 0), cursor)
                        .iter()
                        .map(|reading| reading.next),
                ),
            }
        }
        next.sort();
        next.dedup();
        next
    })
}

fn is_readable(class: Class) -> bool {
    matches!(
        class,
        Class::Signed(_) | Class::Unsigned(_) | Class::Char | Class::Float
    )
}
