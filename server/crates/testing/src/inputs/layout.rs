//! How an input is cut into lines and words, and which numbers say how much follows.
//!
//! `"3\n7 1 4\n"` has two blocks: one row of one word, and one row that is a list as long as that
//! word says.

/// The words of one line. A line of free text is one word.
pub(super) type Row = Vec<String>;
/// The rows of each block.
pub(super) type Record = Vec<Vec<Row>>;

/// No made-up input has more rows in a block, or more words in a row.
pub(super) const MAX_ITEMS: usize = 200_000;

/// A larger number counts as a string of digits, so sums of two never overflow.
const MAX_INTEGER: u64 = 10u64.pow(18);

/// A word in a block that always has exactly one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub block: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Size {
    Fixed(usize),
    /// `times * cell + plus`
    Of {
        cell: Cell,
        times: usize,
        plus: i64,
    },
    /// Up to the end of the line, or of the input.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RowKind {
    /// So many words, each with a meaning of its own.
    Words(usize),
    /// Words that all mean the same.
    List(Size),
    /// A list that starts with its length. The [`Row`] does not hold that length.
    CountedList,
    /// The first word says what the others are, as in `push 4` and `pop`.
    Command,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Block {
    pub rows: Size,
    pub kind: RowKind,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Layout {
    pub blocks: Vec<Block>,
    /// The first line says how many records follow. Otherwise the input is one record.
    pub counts_records: bool,
    /// What ends a list of any length, with the white space before it: `" 0"` or `"\nquit"`.
    pub terminator: String,
}

/// The number that a word is, if it is written in the usual way: `007` is a word.
pub(super) fn integer(word: &str) -> Option<i64> {
    let digits = word.strip_prefix('-').unwrap_or(word);
    let is_usual = word == "0" || !digits.starts_with(['0', '+']);
    let value: i64 = word.parse().ok().filter(|_| is_usual)?;
    (value.unsigned_abs() <= MAX_INTEGER).then_some(value)
}

/// The words of each line that has any.
pub(super) fn lines_of(text: &str) -> Vec<Vec<&str>> {
    let lines = text
        .lines()
        .map(|line| Vec::from_iter(line.split_ascii_whitespace()));
    lines.filter(|words| !words.is_empty()).collect()
}

impl Cell {
    pub(super) fn word(self, record: &Record) -> Option<&str> {
        Some(record.get(self.block)?.first()?.get(self.column)?)
    }

    pub(super) fn value(self, record: &Record) -> Option<i64> {
        integer(self.word(record)?)
    }
}

impl Size {
    /// The sizes that one number may stand for, the commonest first.
    pub(super) fn all_of(cell: Cell) -> [Self; 5] {
        [(1, 0), (1, -1), (1, 1), (2, 0), (2, 1)].map(|(times, plus)| Self::Of {
            cell,
            times,
            plus,
        })
    }

    /// `None` if it is [`Size::Any`], or if its cell holds no possible size.
    pub(super) fn within(self, record: &Record) -> Option<usize> {
        match self {
            Self::Fixed(size) => Some(size),
            Self::Of { cell, times, plus } => {
                let size = cell.value(record)?.checked_mul(times as i64)? + plus;
                usize::try_from(size).ok().filter(|&it| it <= MAX_ITEMS)
            }
            Self::Any => None,
        }
    }

    pub(super) fn cell(self) -> Option<Cell> {
        match self {
            Self::Of { cell, .. } => Some(cell),
            _ => None,
        }
    }
}

impl Block {
    pub(super) fn is_single_row(self) -> bool {
        self.rows == Size::Fixed(1)
    }

    /// Whether each of its rows may have any length.
    pub(super) fn has_open_rows(self) -> bool {
        matches!(self.kind, RowKind::List(Size::Any) | RowKind::CountedList)
    }

    /// Its rows among `lines`, and how many lines they take. `record` has the blocks before it.
    pub(super) fn cut<'a, 'w>(
        self,
        lines: &'a [Vec<&'w str>],
        record: &Record,
    ) -> Option<&'a [Vec<&'w str>]> {
        let count = match self.rows {
            Size::Any => lines.len(),
            size => size.within(record)?,
        };
        let width = match self.kind {
            RowKind::Words(width) => Some(width),
            RowKind::List(size) if size != Size::Any => Some(size.within(record)?),
            _ => None,
        };
        // An empty list has no line.
        let rows = lines.get(..if width == Some(0) { 0 } else { count })?;
        let fits = |row: &Vec<&str>| match self.kind {
            RowKind::CountedList => integer(row[0]) == Some(row.len() as i64 - 1),
            _ => width.is_none_or(|width| row.len() == width),
        };
        rows.iter().all(fits).then_some(rows)
    }
}

impl Layout {
    /// Lines of free text, which fits every input.
    pub(super) fn text(rows: Size) -> Self {
        Self {
            blocks: vec![Block {
                rows,
                kind: RowKind::Text,
            }],
            ..Self::default()
        }
    }

    pub(super) fn parse(&self, text: &str) -> Option<Vec<Record>> {
        if let [block] = self.blocks[..]
            && block.kind == RowKind::Text
        {
            let rows = Vec::from_iter(text.lines().map(|line| vec![line.to_owned()]));
            let fits = block.rows == Size::Any || block.rows == Size::Fixed(rows.len());
            return fits.then(|| vec![vec![rows]]);
        }
        self.parse_lines(&lines_of(text.trim_end().strip_suffix(&self.terminator)?))
    }

    pub(super) fn parse_lines(&self, mut lines: &[Vec<&str>]) -> Option<Vec<Record>> {
        let mut count = 1;
        if self.counts_records {
            let ([word], rest) = (&lines.first()?[..], &lines[1..]) else {
                return None;
            };
            count = integer(word).filter(|count| (1..=rest.len() as i64).contains(count))?;
            lines = rest;
        }
        let mut records = Vec::new();
        for _ in 0..count {
            let mut record = Record::new();
            for block in &self.blocks {
                let rows = block.cut(lines, &record)?;
                lines = &lines[rows.len()..];
                let skipped = usize::from(block.kind == RowKind::CountedList);
                let owned = |row: &Vec<&str>| row[skipped..].iter().map(|&it| it.into()).collect();
                record.push(rows.iter().map(owned).collect());
            }
            records.push(record);
        }
        lines.is_empty().then_some(records)
    }

    /// Without a line break at the end.
    pub(super) fn write(&self, records: &[Record]) -> String {
        let mut lines = Vec::new();
        if self.counts_records {
            lines.push(records.len().to_string());
        }
        for (block, rows) in records.iter().flat_map(|it| self.blocks.iter().zip(it)) {
            lines.extend(rows.iter().map(|row| match block.kind {
                RowKind::CountedList if row.is_empty() => "0".to_owned(),
                RowKind::CountedList => format!("{} {}", row.len(), row.join(" ")),
                _ => row.join(" "),
            }));
        }
        lines.join("\n") + &self.terminator
    }

    /// The cells that say how much follows.
    pub(super) fn counts(&self) -> impl Iterator<Item = Cell> {
        let sizes = self.blocks.iter().flat_map(|block| match block.kind {
            RowKind::List(width) => [block.rows, width],
            _ => [block.rows, Size::Any],
        });
        sizes.filter_map(Size::cell)
    }
}
