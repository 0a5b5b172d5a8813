//! What all the samples have in common beyond their layout: `l <= r`, a sorted list, a tree.
//!
//! With few samples, many such rules hold by chance. A rule is *firm* if it held often enough, and
//! inputs that go [far](super::Reach::Far) from the samples keep only the firm ones.

use std::collections::BTreeSet;

use super::domain::{Dice, Domain};
use super::field::{Field, Position};
use super::layout::{Cell, Layout, Record, RowKind, Size, integer};

/// How many different comparisons make a rule firm.
const FIRM_COMPARISONS: usize = 5;
/// How many different lists make a rule firm.
const FIRM_LISTS: usize = 3;
/// A field is compared with no more of the single numbers before it.
const MAX_CELLS: usize = 12;

/// A number that comes before a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Earlier {
    Cell(Cell),
    /// In the same row.
    Column(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// The field, plus this gap, is at most the other number.
    Below(Earlier, i64),
    /// The field is at least the other number plus this gap.
    Above(Earlier, i64),
    Differs(Earlier),
    /// The word has this many characters.
    Length(Size),
    /// The word is as long as another.
    AsLongAs(Cell),
    Distinct,
    Ascending,
    Descending,
    /// This column and the one before it are the edges of a tree.
    Tree,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub claim: Claim,
    pub is_firm: bool,
}

impl Earlier {
    fn value(self, field: &Field, record: &Record, (row, _): Position) -> Option<i64> {
        match self {
            Self::Cell(cell) => cell.value(record),
            Self::Column(column) => integer(&record[field.block][row][column]),
        }
    }
}

/// Each value of the field, with the earlier number that it is compared to.
fn pairs(field: &Field, other: Earlier, record: &Record) -> Vec<(i64, i64)> {
    let pair = |at: Position| {
        let own = integer(&record[field.block][at.0][at.1])?;
        Some((own, other.value(field, record, at)?))
    };
    field.positions(record).filter_map(pair).collect()
}

impl Claim {
    pub(super) fn holds(self, field: &Field, record: &Record) -> bool {
        let all_pairs = |other, holds: &dyn Fn(i64, i64) -> bool| {
            let mut pairs = pairs(field, other, record).into_iter();
            pairs.all(|(own, other)| holds(own, other))
        };
        match self {
            Self::Below(other, gap) => all_pairs(other, &|own, other| own + gap <= other),
            Self::Above(other, gap) => all_pairs(other, &|own, other| own >= other + gap),
            Self::Differs(other) => all_pairs(other, &|own, other| own != other),
            Self::Length(_) | Self::AsLongAs(_) => {
                let length = self.length(record);
                (field.words(record)).all(|word| Some(word.chars().count()) == length)
            }
            Self::Distinct => {
                let mut seen = BTreeSet::new();
                field.words(record).all(|word| seen.insert(word))
            }
            Self::Ascending => field.numbers(record).is_sorted(),
            Self::Descending => field.numbers(record).iter().rev().is_sorted(),
            Self::Tree => edges(field, record).is_some_and(|edges| is_tree(&edges)),
        }
    }

    pub(super) fn length(self, record: &Record) -> Option<usize> {
        match self {
            Self::Length(size) => size.within(record),
            Self::AsLongAs(cell) => Some(cell.word(record)?.chars().count()),
            _ => None,
        }
    }
}

/// The single words before a field, the nearest first.
fn cells_before(layout: &Layout, field: &Field) -> Vec<Cell> {
    let blocks = layout.blocks[..=field.block].iter().enumerate();
    let cells = blocks.flat_map(|(block, it)| {
        let width = match it.kind {
            RowKind::Words(_) if it.is_single_row() && block == field.block => field.column,
            RowKind::Words(width) if it.is_single_row() => Some(width),
            _ => None,
        };
        (0..width.unwrap_or(0)).map(move |column| Cell { block, column })
    });
    cells.rev().take(MAX_CELLS).collect()
}

/// The rule that gives the length of a field's words, as in `"4\nabba\n"`.
pub(super) fn length_rule(layout: &Layout, field: &Field, records: &[Record]) -> Option<Rule> {
    let words = || records.iter().flat_map(|record| field.words(record));
    let are_numbers = words().all(|word| integer(word).is_some());
    let longest = words().map(str::len).max()?;
    if longest < if are_numbers { 3 } else { 2 } {
        return None;
    }
    let cells = cells_before(layout, field);
    let sized = [0, 3, 1].into_iter().take(if are_numbers { 2 } else { 3 });
    let sized = sized.flat_map(|nth| cells.iter().map(move |&it| Size::all_of(it)[nth]));
    let is_word = |cell: &&Cell| records.iter().any(|record| cell.value(record).is_none());
    let alike = cells.iter().filter(|_| !are_numbers).filter(is_word);
    let mut claims = (sized.map(Claim::Length)).chain(alike.map(|&it| Claim::AsLongAs(it)));
    let claim = claims.find(|claim| records.iter().all(|it| claim.holds(field, it)))?;
    Some(Rule {
        claim,
        is_firm: true,
    })
}

/// The rules that a field of integers follows in all `records`.
pub(super) fn number_rules(layout: &Layout, field: &Field, records: &[Record]) -> Vec<Rule> {
    let block = layout.blocks[field.block];
    let mut others = Vec::from_iter(cells_before(layout, field).into_iter().map(Earlier::Cell));
    if !block.is_single_row() {
        let first = usize::from(block.kind == RowKind::Command);
        others.extend((first..field.column.unwrap_or(0)).map(Earlier::Column));
    }
    let mut rules = Vec::new();
    for other in others {
        rules.extend(comparisons(layout, field, other, records));
    }
    let holds = |claim: Claim| records.iter().all(|record| claim.holds(field, record));
    let has_edge_count = matches!(
        block.rows,
        Size::Of {
            times: 1,
            plus: -1,
            ..
        }
    );
    if has_edge_count && field.column == Some(1) && holds(Claim::Tree) {
        return vec![Rule {
            claim: Claim::Tree,
            is_firm: true,
        }];
    }
    let lists = records.iter().map(|record| field.numbers(record));
    let telling = lists.filter(|list| list.len() > 2 && list.iter().any(|&it| it != list[0]));
    let telling = BTreeSet::from_iter(telling).len();
    let is_one_list = block.is_single_row() || matches!(block.kind, RowKind::Words(_));
    let claims = [Claim::Distinct, Claim::Ascending, Claim::Descending];
    let claims = claims.into_iter().filter(|_| is_one_list && telling > 0);
    rules.extend(claims.filter(|&claim| holds(claim)).map(|claim| Rule {
        claim,
        is_firm: telling >= FIRM_LISTS,
    }));
    rules
}

fn comparisons(layout: &Layout, field: &Field, other: Earlier, records: &[Record]) -> Vec<Rule> {
    let all = records.iter().flat_map(|it| pairs(field, other, it));
    let all = BTreeSet::from_iter(all);
    let differences = BTreeSet::from_iter(all.iter().map(|(own, other)| own - other));
    let (Some(&least), Some(&most)) = (differences.first(), differences.last()) else {
        return Vec::new();
    };
    let is_count = matches!(other, Earlier::Cell(cell) if layout.counts().any(|it| it == cell));
    let is_single = field.cell(layout).is_some();
    // Many numbers that are at most `n`, with some that come close, are positions among `n` things.
    let is_position = !is_single && most >= -1 && all.iter().all(|&(own, _)| own >= 0);
    let evidence = match other {
        Earlier::Cell(_) if is_position && field.column.is_some() => 2 * all.len(),
        Earlier::Cell(_) if !is_single => {
            let limits = BTreeSet::from_iter(all.iter().map(|&(_, other)| other));
            limits.len() * if is_position && is_count { 2 } else { 1 }
        }
        _ => all.len(),
    };
    let rule = |claim, needed| Rule {
        claim,
        is_firm: evidence >= needed,
    };
    let mut rules = Vec::new();
    for gap in 0..=1 {
        let needed = FIRM_COMPARISONS * (1 + 2 * gap as usize);
        rules.extend((most + gap <= 0).then(|| rule(Claim::Below(other, gap), needed)));
        let is_comparable = is_single || matches!(other, Earlier::Column(_));
        let is_above = least >= gap && is_comparable && (least, most) != (0, 0);
        rules.extend(is_above.then(|| rule(Claim::Above(other, gap), needed)));
    }
    if matches!(other, Earlier::Column(_)) && !differences.contains(&0) {
        rules.push(rule(Claim::Differs(other), FIRM_COMPARISONS));
    }
    rules
}

/// Changes the values of a field that break one of `claims`. It may not succeed.
pub(super) fn enforce(
    field: &Field,
    domain: &Domain,
    claims: &[Claim],
    record: &mut Record,
    dice: &mut Dice,
) {
    let positions = Vec::from_iter(field.positions(record));
    if let Domain::Words(words) = domain
        && let Some(length) = claims.iter().find_map(|claim| claim.length(record))
    {
        for &(row, column) in &positions {
            let word = &mut record[field.block][row][column];
            *word = words.resized(word, length, dice);
        }
    }
    let Some(integers) = domain.integers().filter(|_| !claims.is_empty()) else {
        return;
    };
    let (usual_low, usual_high) = integers.range(dice.reach).into_inner();
    let (mut values, mut taken) = (Vec::new(), BTreeSet::new());
    for &at in &positions {
        let (mut low, mut high, mut avoided) = (i64::MIN, i64::MAX, Vec::new());
        for &claim in claims {
            let value = |other: Earlier| other.value(field, record, at).unwrap_or(0);
            match claim {
                Claim::Below(other, gap) => high = high.min(value(other) - gap),
                Claim::Above(other, gap) => low = low.max(value(other) + gap),
                Claim::Differs(other) => avoided.push(value(other)),
                _ => {}
            }
        }
        let is_free = |value: &i64| !avoided.contains(value) && !taken.contains(value);
        let mut value = integer(&record[field.block][at.0][at.1]).unwrap_or(usual_low);
        if !(low..=high).contains(&value) || !is_free(&value) {
            let low = low.max(usual_low.min(1));
            let room = low + 2 * positions.len() as i64;
            let high = high.min(usual_high.max(room)).max(low);
            let start = dice.rng.i64(low..=high);
            let free = (start..=high).chain(low..start).find(is_free);
            value = free.unwrap_or(start);
        }
        taken.extend(claims.contains(&Claim::Distinct).then_some(value));
        values.push(value);
    }
    if claims.contains(&Claim::Ascending) {
        values.sort_unstable();
    } else if claims.contains(&Claim::Descending) {
        values.sort_unstable_by(|a, b| b.cmp(a));
    }
    for (&(row, column), value) in positions.iter().zip(values) {
        record[field.block][row][column] = value.to_string();
    }
    if claims.contains(&Claim::Tree) && !Claim::Tree.holds(field, record) {
        for (row, node) in record[field.block].iter_mut().zip(2..) {
            (row[0], row[1]) = (dice.rng.i64(1..node).to_string(), node.to_string());
        }
    }
}

fn edges(field: &Field, record: &Record) -> Option<Vec<[usize; 2]>> {
    let node = |word: &String| usize::try_from(integer(word)?).ok();
    let edge = |row: &Vec<String>| Some([node(row.first()?)?, node(row.get(1)?)?]);
    record[field.block].iter().map(edge).collect()
}

/// Whether the edges join the nodes from 1 to one more than their number.
fn is_tree(edges: &[[usize; 2]]) -> bool {
    let mut parents = Vec::from_iter(0..edges.len() + 2);
    edges.iter().all(|edge| {
        if edge.iter().any(|node| !(1..parents.len()).contains(node)) {
            return false;
        }
        let [first, second] = edge.map(|mut node| {
            while parents[node] != node {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }
            node
        });
        parents[first] = second;
        first != second
    })
}
