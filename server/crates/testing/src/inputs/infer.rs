//! Finds the layouts that fit all the samples, the simplest first.
//!
//! This is a best-first search. A state is the blocks so far, with the line that each sample has
//! come to. Each block has a price, so that "a list of `n` words" beats "five separate words".

use std::collections::{BTreeMap, BTreeSet};

use super::layout::{Block, Cell, Layout, Record, RowKind, Size, integer, lines_of};

const MAX_STATES: usize = 300;
const MAX_BLOCKS: usize = 10;
const MAX_LAYOUTS: usize = 4;
/// A layout whose price is more than this over the lowest is not offered.
const PRICE_MARGIN: u32 = 8;
/// A longer row is a list.
const MAX_SEPARATE_WORDS: usize = 16;
const MAX_COMMANDS: usize = 32;

type Lines<'a> = Vec<Vec<&'a str>>;

#[derive(Clone)]
struct State {
    layout: Layout,
    /// For each sample: its next line, and the words of the blocks that have one row.
    progress: Vec<(usize, Record)>,
}

/// Never empty: free text fits everything.
pub(super) fn layouts(samples: &[&str]) -> Vec<Layout> {
    let mut found = Vec::new();
    if !samples.iter().any(|sample| spacing_matters(sample)) {
        found = search(samples, "");
        found.extend(terminator(samples).map_or(Vec::new(), |it| search(samples, it)));
    }
    found.sort_by_key(|&(price, _)| price);
    let lowest = found.first().map_or(0, |&(price, _)| price);
    found.retain(|&(price, _)| price <= lowest + PRICE_MARGIN);
    found.truncate(MAX_LAYOUTS);
    if found.is_empty() {
        let counts = BTreeSet::from_iter(samples.iter().map(|it| it.lines().count()));
        let rows = match Vec::from_iter(counts)[..] {
            [count] => Size::Fixed(count),
            _ => Size::Any,
        };
        return vec![Layout::text(rows)];
    }
    found.into_iter().map(|(_, layout)| layout).collect()
}

fn is_number(word: &str) -> bool {
    word.ends_with(|it: char| it.is_ascii_digit()) && word.parse::<f64>().is_ok()
}

/// Whether it has text that is indented or spaced out, which splitting into words would lose.
fn spacing_matters(sample: &str) -> bool {
    sample.lines().map(str::trim_end).any(|line| {
        let is_spaced = line.starts_with(' ') || line.contains("  ") || line.contains('\t');
        is_spaced && !line.split_ascii_whitespace().all(is_number)
    })
}

/// The last line or word, if all samples end with it and have it nowhere else.
fn terminator<'a>(samples: &[&'a str]) -> Option<&'a str> {
    let first = samples.first()?.trim_end();
    let starts = [first.rfind('\n'), first.rfind(' ')];
    let mut endings = starts.into_iter().flatten().map(|start| &first[start..]);
    endings.find(|ending| {
        let word = ending.trim_start();
        let is_telling = samples.len() > 1 || ["0", "-1", "0 0"].contains(&word);
        let only_ends = |sample: &&str| {
            let rest = sample.trim_end().strip_suffix(ending);
            rest.is_some_and(|rest| rest.split(&ending[..1]).all(|part| part != word))
        };
        is_telling && !word.contains('\n') && samples.iter().all(only_ends)
    })
}

fn search(samples: &[&str], terminator: &str) -> Vec<(u32, Layout)> {
    let body = |sample: &'_ &str| sample.trim_end().len() - terminator.len();
    let samples = Vec::from_iter(samples.iter().map(|it| lines_of(&it[..body(it)])));
    let start = |counts_records| State {
        layout: Layout {
            blocks: Vec::new(),
            counts_records,
            terminator: terminator.to_owned(),
        },
        progress: vec![(usize::from(counts_records), Record::new()); samples.len()],
    };
    // The second part of the key keeps states of one price in the order of their finding.
    let mut open = BTreeMap::from([((0u32, 0), start(false))]);
    if terminator.is_empty() && may_count_records(&samples) {
        open.insert((3, 1), start(true));
    }
    let (mut found, mut made) = (Vec::new(), 2);
    for _ in 0..MAX_STATES {
        let Some(((price, _), state)) = open.pop_first() else {
            break;
        };
        if state.is_complete(&samples) {
            // A terminator explains why a list may have any length.
            let refund = if terminator.is_empty() { 0 } else { 7 };
            found.push((price.saturating_sub(refund), state.layout));
            if found.len() == MAX_LAYOUTS {
                break;
            }
        } else if state.layout.blocks.len() < MAX_BLOCKS {
            for (extra, next) in state.successors(&samples) {
                open.insert((price + extra, made), next);
                made += 1;
            }
        }
    }
    found
}

fn may_count_records(samples: &[Lines]) -> bool {
    let count = |lines: &Lines| match lines.first()?[..] {
        [word] => integer(word),
        _ => None,
    };
    let counts: Option<Vec<i64>> = samples.iter().map(count).collect();
    counts.is_some_and(|counts| counts.iter().any(|&count| count > 1))
}

impl State {
    fn is_complete(&self, samples: &[Lines]) -> bool {
        let Some(last) = self.layout.blocks.last() else {
            return false;
        };
        if self.layout.counts_records {
            let fits = |lines: &Lines| self.layout.parse_lines(lines).is_some();
            return self.layout.blocks.len() > 1 && samples.iter().all(fits);
        }
        let is_open = last.rows == Size::Any || last.kind == RowKind::List(Size::Any);
        let mut ends = samples.iter().zip(&self.progress);
        (is_open || self.layout.terminator.is_empty())
            && ends.all(|(lines, (next, _))| *next == lines.len())
    }

    /// Each size that an earlier number may give, with its price.
    fn counted_sizes(&self) -> Vec<(u32, Size)> {
        let blocks = self.layout.blocks.iter().enumerate();
        let cells = blocks.flat_map(|(block, it)| {
            let width = match it.kind {
                RowKind::Words(width) if it.is_single_row() => width,
                _ => 0,
            };
            (0..width).map(move |column| Cell { block, column })
        });
        let used = BTreeSet::from_iter(self.layout.counts());
        let priced = cells.flat_map(|cell| {
            let reuse = u32::from(used.contains(&cell));
            // A number after a word, as in `push 2`, is seldom a count.
            let row = &self.progress[0].1[cell.block][0];
            let is_argument = !row[..cell.column].iter().all(|word| is_number(word));
            let prices = [0, 3, 3, 4, 5].map(|price| price + reuse + 6 * u32::from(is_argument));
            prices.into_iter().zip(Size::all_of(cell))
        });
        let is_possible = |&(_, size): &(u32, Size)| {
            let sizes = self.progress.iter().map(|(_, record)| size.within(record));
            let sizes: Option<Vec<usize>> = sizes.collect();
            // Any single word or line could be called a list of one.
            sizes.is_some_and(|it| self.layout.counts_records || it.iter().any(|&it| it > 1))
        };
        priced.filter(is_possible).collect()
    }

    fn successors(&self, samples: &[Lines]) -> Vec<(u32, Self)> {
        let rests = samples.iter().zip(&self.progress);
        let rests = Vec::from_iter(rests.map(|(lines, (next, _))| &lines[*next..]));
        let Some(first) = rests.iter().find_map(|rest| rest.first()) else {
            return Vec::new();
        };
        let counted = self.counted_sizes();
        let mut heights = vec![(0, Size::Fixed(1))];
        heights.extend(&counted);
        if !self.layout.counts_records && rests.iter().any(|rest| rest.len() > 1) {
            heights.push((9, Size::Any));
            heights.extend((rests[0].len() > 2).then_some((8, Size::Fixed(rests[0].len()))));
        }
        let mut kinds = vec![
            (2, RowKind::CountedList),
            (7, RowKind::Command),
            match first.len() {
                width @ ..=MAX_SEPARATE_WORDS => (width.min(4) as u32, RowKind::Words(width)),
                width => (5, RowKind::List(Size::Fixed(width))),
            },
            (12, RowKind::List(Size::Any)),
        ];
        kinds.extend((counted.iter()).map(|&(price, size)| (price + 1, RowKind::List(size))));

        let mut successors = Vec::new();
        for &(rows_price, rows) in &heights {
            for &(kind_price, kind) in &kinds {
                // Nothing limits how many commands there are, even if all samples have as many.
                if kind == RowKind::Command && matches!(rows, Size::Fixed(_)) {
                    continue;
                }
                if let Some((misfit, next)) = self.with(Block { rows, kind }, &rests) {
                    successors.push((4 + rows_price + kind_price + misfit, next));
                }
            }
        }
        successors
    }

    /// The state after `block`, with a price for how badly the block suits its words.
    fn with(&self, block: Block, rests: &[&[Vec<&str>]]) -> Option<(u32, Self)> {
        let cuts = rests.iter().zip(&self.progress);
        let cuts = cuts.map(|(rest, (_, record))| block.cut(rest, record));
        let cuts: Vec<_> = cuts.collect::<Option<_>>()?;
        let rows = Vec::from_iter(cuts.iter().flat_map(|cut| cut.iter().map(Vec::as_slice)));
        let misfit = misfit(block, &rows)?;
        let mut next = self.clone();
        next.layout.blocks.push(block);
        for ((line, record), cut) in next.progress.iter_mut().zip(cuts) {
            *line += cut.len();
            record.push(match (block.kind, cut) {
                (RowKind::Words(_), [row]) => vec![row.iter().map(|&it| it.into()).collect()],
                _ => Vec::new(),
            });
        }
        Some((misfit, next))
    }
}

/// What it adds to the price that numbers and other words stand in one place. `None` if the rows
/// give no reason to believe in this kind.
fn misfit(block: Block, rows: &[&[&str]]) -> Option<u32> {
    fn is_mixed<'a>(words: impl Iterator<Item = &'a str>) -> bool {
        BTreeSet::from_iter(words.map(is_number)).len() > 1
    }
    let all_words = || rows.iter().flat_map(|row| row.iter().copied());
    let is_mixed = match block.kind {
        RowKind::Words(width) => (0..width).any(|at| is_mixed(rows.iter().map(|row| row[at]))),
        // Any lines of numbers fit this, so it explains nothing.
        RowKind::List(Size::Any) if !block.is_single_row() => {
            return Some(if all_words().all(is_number) { 24 } else { 10 });
        }
        RowKind::List(_) => is_mixed(all_words()),
        RowKind::CountedList if rows.iter().all(|row| row.len() < 3) => return None,
        RowKind::Command => return commands_misfit(rows),
        _ => false,
    };
    (!rows.is_empty()).then_some(if is_mixed { 10 } else { 0 })
}

/// A number that starts only one row is likelier to be data than the name of a command.
fn commands_misfit(rows: &[&[&str]]) -> Option<u32> {
    let names = BTreeSet::from_iter(rows.iter().map(|row| row[0]));
    let forms = BTreeSet::from_iter(rows.iter().map(|row| (row[0], row.len())));
    let are_numbers = names.iter().all(|name| is_number(name));
    let are_commands = (2..=MAX_COMMANDS).contains(&names.len())
        && names.len() < rows.len()
        && (!are_numbers || forms.len() == names.len());
    let is_lone = |name: &&&str| rows.iter().filter(|row| row[0] == **name).count() == 1;
    let lone_numbers = names.iter().filter(|name| is_number(name)).filter(is_lone);
    are_commands.then(|| 3 * lone_numbers.count() as u32)
}
