//! Tests each rule on the example in its row of the table.

use std::path::Path;

use faultline_frontend::Request;
use faultline_frontend::outline::{NodeKind, Outline};
use faultline_ir::source::MemoryFiles;
use faultline_ir::{FileId, Span};

use super::writing::squeezed;
use super::{Breadth, Target, changes};
use crate::change::edited;
use crate::hints::Hints;
use crate::rule::Rule;

/// These need the runs of a program, and are tested with whole programs.
const NEED_RUNS: [Rule; 3] = [Rule::PrintedText, Rule::PrintedWords, Rule::AlsoInitialize];

/// The example as a file: before the change for side 0, and after it for side 1.
fn program(example: &str, side: usize) -> String {
    let pieces = example.split(['«', '»']);
    let text: String = pieces
        .map(|piece| piece.split('¦').nth(side).unwrap_or(piece))
        .collect();
    let (top, body) = text.split_once("---").unwrap_or(("", &text));
    format!(
        "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n\
         struct node {{ int key, size; char *name; struct node *next; }};\n{top}\n\
         int main(void) {{\nint a, b, i, n, v[9]; double x; char c, s[9], t[9]; struct node *p, *q, *all[9];\n\
         {body}\n}}\n"
    )
}

/// Hints that let every rule apply.
fn every_hint(outline: &Outline, whole: Span) -> Hints {
    let declarators = outline
        .ids()
        .filter(|&id| outline[id].kind == NodeKind::Declarator);
    let members = outline
        .ids()
        .filter(|&id| outline[id].kind == NodeKind::Member);
    Hints {
        needed: vec![(whole, 47)],
        numbers: vec![365],
        words: vec!["February".into()],
        missing_answer: Some("\"no\"".into()),
        uninitialized: declarators.map(|id| outline[id].token).collect(),
        varied: true,
        null_accesses: members.map(|id| outline[id].token).collect(),
        uses_freed: true,
        missing_return: true,
        hangs: true,
        has_high_bytes: true,
        overflows: true,
        overflowing: Vec::new(),
        letters: vec!['w'],
        out_of_bounds: true,
        fractions: true,
        prints_negative: true,
        lacks_a_number: true,
    }
}

fn makes_its_example(rule: Rule, example: &str) -> bool {
    let (before, after) = (program(example, 0), program(example, 1));
    let whole = Span {
        file: FileId(0),
        start: 0,
        end: before.len() as u32,
    };
    let mut outline = Outline::new(whole.file, before.as_str().into(), &|| false);
    let (path, files) = (
        Path::new("a.c"),
        MemoryFiles::default().with("a.c", before.as_str()),
    );
    outline.check_types(path, &files, &Request::new(path).into(), &|| false);
    let targets = outline.ids().map(|node| Target {
        node,
        breadth: Breadth::All,
        delay: 0,
    });
    let changes = changes(&outline, &[], &every_hint(&outline, whole), targets);
    let own = changes.iter().filter(|it| it.rules.last() == Some(&rule));
    own.flat_map(|change| {
        change
            .values
            .iter()
            .chain(&[0])
            .map(|&it| change.filled(it))
    })
    .any(|change| squeezed(&edited(&before, whole, &change.part.edits)) == squeezed(&after))
}

#[test]
fn each_rule_makes_its_example() {
    let mut failing = Rule::EXAMPLES.to_vec();
    failing
        .retain(|&(rule, example)| !NEED_RUNS.contains(&rule) && !makes_its_example(rule, example));
    assert_eq!(failing, []);
}
