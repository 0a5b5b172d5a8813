//! Proposes other formats for the calls that print, by solving the equations "what the calls print,
//! in the order recorded, is the expected text" for their literal pieces.

mod beam;
mod fitting;
mod price;
mod template;

use std::collections::BTreeMap;

use faultline_ir::{PrintSite, PrintStyle, SiteId};

use crate::clock::Stop;
use crate::test_run::TestRun;
use crate::tested::TestedProgram;
use beam::{Assignment, Solver, Way};
pub use template::Template;

const MAX_VARIANTS: usize = 8;
const MAX_SOLUTIONS: usize = 6;
/// How many failing tests, and how many passing ones, make up the equations.
const MAX_TESTS: usize = 24;

pub type Formats = BTreeMap<SiteId, Vec<u8>>;

#[derive(Clone, Debug, Default)]
pub struct Proposals {
    /// The formats to choose from for each site, best first.
    pub variants: BTreeMap<SiteId, Vec<Vec<u8>>>,
    /// The assignments with which the recorded prints of the tests match, best first.
    pub solutions: Vec<Formats>,
}

/// What the equations yield, each list best first.
#[derive(Default)]
pub struct Solved {
    pub exact: Vec<Formats>,
    /// Right but for the numbers printed.
    pub shapes: Vec<Formats>,
    /// Right for some tests only, or for how they start.
    pub partial: Vec<Formats>,
}

pub fn propose(tested: &TestedProgram, stop: Stop) -> Proposals {
    let solved = solve(tested, stop);
    let mut variants: BTreeMap<SiteId, Vec<Vec<u8>>> = BTreeMap::new();
    let mut add = |site: SiteId, format: Vec<u8>| {
        let known = variants.entry(site).or_default();
        if known.len() < MAX_VARIANTS && !known.contains(&format) {
            known.push(format);
        }
    };
    for (&site, format) in solved
        .exact
        .iter()
        .chain(&solved.shapes)
        .chain(&solved.partial)
        .flatten()
    {
        add(site, format.clone());
    }
    for (id, site) in tested.program.sites.iter() {
        usual_edits(site)
            .into_iter()
            .for_each(|format| add(id, format));
    }
    Proposals {
        variants,
        solutions: solved.exact,
    }
}

pub fn solve(tested: &TestedProgram, stop: Stop) -> Solved {
    let checked = |ids: &[_]| -> Vec<&TestRun> {
        let tests = ids.iter().map(|&id| &tested.tests[id]);
        let tests = tests.filter(|test| test.scenario.stdout.is_some());
        tests.take(MAX_TESTS).collect()
    };
    let failing = checked(&tested.failing);
    let mut all = checked(&tested.passing);
    all.retain(|test| !test.run.prints.is_empty());
    all.splice(0..0, failing.iter().copied());
    let mut solver = Solver::new(&tested.program, stop);
    let mut solved = Solved::default();
    let ends_well = |&id| {
        let test: &TestRun = &tested.tests[id];
        test.run.ended_as_expected(&test.scenario)
    };
    if tested.failing.iter().all(ends_well) {
        for way in [Way::Slips, Way::Exact] {
            if solved.exact.is_empty() {
                solved.exact = best(solver.solve(&all, way), MAX_SOLUTIONS);
            }
        }
    }
    if (solved.exact.first()).is_none_or(|formats| !is_slip(tested, formats)) {
        let shapes = best(solver.solve(&all, Way::Shape), 2);
        match solver.left_out {
            0 => solved.shapes = shapes,
            _ => solved.partial = shapes,
        }
        for test in failing.iter().take(3) {
            solved
                .partial
                .extend(best(solver.solve(&[test], Way::Prefix), 1));
        }
    }
    solved
}

/// The cheapest assignments, without those that only add to an earlier one.
fn best(assignments: Vec<Assignment>, count: usize) -> Vec<Formats> {
    let limit = assignments.first().map_or(0, |first| first.cost + 12);
    let mut kept: Vec<Formats> = Vec::new();
    for Assignment { formats, cost } in assignments {
        let extends = |earlier: &Formats| earlier.keys().all(|site| formats.contains_key(site));
        if kept.len() < count && cost <= limit && !kept.iter().any(extends) {
            kept.push(formats);
        }
    }
    kept.retain(|formats| !formats.is_empty());
    kept
}

/// How unlikely it is that a person meant this format, on the scale of other changes.
pub fn cost(site: &PrintSite, format: &[u8]) -> u32 {
    price::of_site(site) + template::distance(site, format)
}

/// A format that leaves out some of a site's arguments numbers the others, as in `%2$s`. This is that
/// format as a person would write it, once those arguments are gone from the call.
pub fn without_positions(site: &PrintSite, format: &[u8]) -> Vec<u8> {
    let (old, new) = (Template::of(site), Template::new(format, site));
    let mut plain = format.to_vec();
    if old.fields.len() == new.fields.len() {
        return plain;
    }
    for field in new.fields.iter().rev() {
        if let Some(length) = field.spelling.iter().position(|&it| it == b'$') {
            let start = field.conversion.range.start;
            plain.drain(start + 1..=start + length);
        }
    }
    plain
}

/// Whether they only mend layout, spelling and stray text, so that nothing else is likelier.
pub fn is_slip(tested: &TestedProgram, formats: &Formats) -> bool {
    let sites = &tested.program.sites;
    formats
        .iter()
        .all(|(&site, format)| template::is_slip(&sites[site], format))
}

/// A final newline or space more or less, and nothing at all.
fn usual_edits(site: &PrintSite) -> Vec<Vec<u8>> {
    let (Some(format), Some(_)) = (&site.format, site.text) else {
        return Vec::new();
    };
    if site.style == PrintStyle::Gap {
        return vec![b"\n".to_vec()];
    }
    let bare = format.trim_ascii_end();
    let mut edits = vec![
        [bare, b"\n"].concat(),
        bare.to_vec(),
        [bare, b" "].concat(),
        Vec::new(),
    ];
    edits.retain(|edit| edit != format);
    edits
}
