//! The teacher's page: the grades, the common mistakes, and a grid of tests by submissions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use faultline_diagnose::analysis::{Grade, Report, Status, Verdict};

use super::html::{Html, document, element, element_with, link, section, sentence};
use super::listing::{line_count, listing};
use super::mistakes;
use super::submission::{IsOwn, main_marks, marked_diagnosis};
use crate::cli::grades::main_reason;
use crate::cli::text::counted;

/// Of more tests, the grid has those that the most submissions fail.
const GRID_COLUMNS: usize = 40;
const NOTES_LISTED: usize = 5;

/// What the class's page needs of one report.
pub(super) struct Entry {
    pub name: String,
    page: String,
    status: Status,
    grade: Option<Grade>,
    /// The name of each test with a verdict, and why it fails if it does.
    tests: Vec<(String, Option<String>)>,
    mistake: Option<String>,
    example: Html,
    /// How well the example shows the mistake; the lowest is the best.
    example_rank: (bool, usize),
    notes: Vec<String>,
}

impl Entry {
    pub(super) fn new(report: &Report, name: String, page: String, is_own: IsOwn) -> Self {
        let tests = report
            .tests
            .iter()
            .filter(|it| !it.is_generated)
            .map(|test| {
                let reason = (test.verdict == Verdict::Fail).then(|| test.reason.clone());
                (test.name.clone(), reason)
            });
        let marks = main_marks(report);
        let excerpt = marks.first().and_then(|mark| {
            let source = report.source(mark.location).filter(|it| is_own(&it.path))?;
            let line = mark.location.line;
            let last = (line + 1)
                .min(line_count(source))
                .max(mark.location.end_line.min(line + 2));
            Some(listing(source, (line - 1).max(1)..=last, &marks[..1], None))
        });
        let has_fix = marked_diagnosis(report).is_some_and(|it| it.fix.is_some());
        Self {
            name,
            page,
            status: report.status,
            grade: report.grade,
            tests: tests.collect(),
            mistake: mistakes::main_mistake(report),
            example: excerpt.unwrap_or_else(|| element("p", sentence(main_reason(report)))),
            example_rank: (!has_fix, marks.len().abs_diff(1)),
            notes: report.notes.clone(),
        }
    }

    fn link(&self) -> Html {
        link(&self.page, &*self.name)
    }
}

pub(super) fn page(entries: &[Entry]) -> String {
    let title = "Class report";
    document(
        title,
        [
            element("header", [element("h1", title), summary(entries)]),
            section("Common mistakes", common_mistakes(entries)),
            section("Grades", grid(entries)),
            section("Notes", notes(entries)),
        ],
    )
}

fn summary(entries: &[Entry]) -> Html {
    let figure = |selector, value: String, meaning| {
        element(selector, [element("b", value), Html::from(meaning)])
    };
    let count = |status| {
        entries
            .iter()
            .filter(|it| it.status == status)
            .count()
            .to_string()
    };
    let grades = Vec::from_iter(entries.iter().filter_map(|it| it.grade));
    let mean = grades.iter().map(|it| it.points.value()).sum::<f64>() / grades.len() as f64;
    let mean = (grades.iter().map(|it| it.possible).max()).map(|possible| {
        figure(
            "div",
            format!("{mean:.1} of {possible}"),
            "points on average",
        )
    });
    element(
        "div.figures",
        [
            figure("div", entries.len().to_string(), "handed in"),
            figure("div.pass", count(Status::Pass), "pass every test"),
            figure("div.fail", count(Status::Fail), "fail a test"),
            figure("div.error", count(Status::Error), "not checked"),
            mean.into(),
        ],
    )
}

fn common_mistakes(entries: &[Entry]) -> Html {
    let mut groups: BTreeMap<&str, Vec<&Entry>> = BTreeMap::new();
    for entry in entries {
        if let Some(mistake) = &entry.mistake {
            groups.entry(mistake).or_default().push(entry);
        }
    }
    let mut groups = Vec::from_iter(groups);
    // Those that were not pinned down have nothing in common to teach.
    groups.sort_by_key(|(name, members)| {
        (*name == mistakes::NOT_PINNED_DOWN, Reverse(members.len()))
    });
    let group = |(index, (mistake, members)): (usize, (&str, Vec<&Entry>))| {
        let example = members.iter().min_by_key(|it| it.example_rank)?;
        let summary = [
            element("span.count", members.len().to_string()),
            sentence(mistake),
        ];
        let links = members.iter().map(|it| element("li", it.link()));
        let parts = [
            element("summary", summary),
            element(
                "p.quiet",
                ["For example, in ".into(), example.link(), ":".into()],
            ),
            example.example.clone(),
            (members.len() > 1)
                .then(|| element("ul.names", Html::from_iter(links)))
                .into(),
        ];
        let is_open = index == 0 || index < 3 && members.len() > 1;
        Some(element_with(
            "details.mistake",
            if is_open { &[("open", "")] } else { &[] },
            parts,
        ))
    };
    groups.into_iter().enumerate().filter_map(group).collect()
}

/// The names of the tests in their order, each with how many submissions pass and fail it.
fn columns(entries: &[Entry]) -> Vec<(&str, [usize; 2])> {
    let (mut columns, mut places) = (Vec::new(), HashMap::new());
    for (name, failure) in entries.iter().flat_map(|entry| &entry.tests) {
        let place = *places.entry(name).or_insert_with(|| {
            columns.push((name.as_str(), [0, 0]));
            columns.len() - 1
        });
        columns[place].1[usize::from(failure.is_some())] += 1;
    }
    columns
}

fn grid(entries: &[Entry]) -> Html {
    let mut columns = columns(entries);
    let cut = (columns.len() > GRID_COLUMNS).then(|| {
        let all = counted(columns.len(), "test");
        columns.sort_by_key(|&(_, [_, failures])| Reverse(failures));
        columns.truncate(GRID_COLUMNS);
        element(
            "p.quiet",
            format!("Of {all}, these {GRID_COLUMNS} fail most often."),
        )
    });
    let names = columns.iter().map(|&(name, _)| {
        element_with(
            "th.test",
            &[("title", name), ("scope", "col")],
            element("span", name),
        )
    });
    let head = [
        element("th", "Submission"),
        element("th.points", "Points"),
        names.collect(),
        element("th", "Main mistake"),
    ];
    let row = |entry: &Entry| {
        let cell = |&(name, _): &(&str, _)| match entry.tests.iter().find(|it| it.0 == name) {
            Some((_, None)) => element("td.cell.pass", "✓"),
            Some((_, Some(reason))) => element_with("td.cell.fail", &[("title", reason)], "✗"),
            None => element_with("td.cell.none", &[("title", "no verdict")], "–"),
        };
        let points = entry
            .grade
            .map(|it| format!("{} / {}", it.points, it.possible));
        let cells = [
            element_with("th", &[("scope", "row")], entry.link()),
            element("td.points", points.unwrap_or_default()),
            columns.iter().map(cell).collect(),
            element("td.why", entry.mistake.as_deref().map(sentence)),
        ];
        element("tr", cells)
    };
    let passes = columns
        .iter()
        .map(|(_, [passes, _])| element("td.cell", passes.to_string()));
    let foot = [
        element("th", "Passed by"),
        element("td", ""),
        passes.collect(),
        element("td", ""),
    ];
    let table = [
        element("thead", element("tr", head)),
        element("tbody", Html::from_iter(entries.iter().map(row))),
        element("tfoot", element("tr", foot)),
    ];
    [
        cut.into(),
        element("div.scrolls", element("table.grid", table)),
    ]
    .into()
}

/// Advice that holds for several submissions is often about the tests themselves.
fn notes(entries: &[Entry]) -> Html {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for note in entries.iter().flat_map(|entry| &entry.notes) {
        *counts.entry(note).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts.into_iter().filter(|&(_, count)| count > 1));
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let note = |(note, count)| {
        element(
            "p",
            [
                element("b", format!("{count} submissions: ")),
                sentence(note),
            ],
        )
    };
    counts.into_iter().take(NOTES_LISTED).map(note).collect()
}
