//! All that is known of one text's form, and making new texts of that form.
//!
//! Every new text comes about in the same way: a record is emptied or disturbed, and
//! [`Shape::mend`] then fills its lists up to their counts and restores its rules.

use super::Reach;
use super::customs::Customs;
use super::domain::{Dice, Domain};
use super::field::Field;
use super::layout::{Block, Cell, Layout, MAX_ITEMS, Record, Row, RowKind, Size};
use super::rules::{self, Claim, Rule};

/// An ordinary made-up input has lists of up to so many items: mostly the first, at times the second.
const USUAL_COUNTS: (i64, i64) = (7, 40);
/// A longer sample tells the ranges of values, but is not varied itself.
const MAX_VARIED_WORDS: usize = 1_000;

pub(super) struct KnownField {
    pub field: Field,
    pub domain: Domain,
    pub rules: Vec<Rule>,
}

pub(super) struct Shape {
    pub layout: Layout,
    pub fields: Vec<KnownField>,
    /// The cells that give the length of a list or of a word.
    pub counts: Vec<Cell>,
    pub customs: Customs,
    /// Those of the samples, the shortest first.
    records: Vec<Record>,
}

/// For each field, the claims that a record has to keep.
pub(super) type Claims = Vec<Vec<Claim>>;

fn word_count(record: &Record) -> usize {
    record.iter().flatten().map(Vec::len).sum()
}

impl KnownField {
    fn learn(layout: &Layout, field: Field, records: &[Record]) -> Option<Self> {
        let words = Vec::from_iter(records.iter().flat_map(|record| field.words(record)));
        words.first()?;
        let length = rules::length_rule(layout, &field, records);
        let is_text = length.is_some() || layout.blocks[field.block].kind == RowKind::Text;
        let is_count =
            (field.cell(layout)).is_some_and(|cell| layout.counts().any(|it| it == cell));
        // Samples that all have `n = 3` do not make 3 the only size.
        let mut distinct = words.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let domain = Domain::of(if is_count { &distinct } else { &words }, is_text);
        let rules = match domain {
            Domain::Integers(_) => rules::number_rules(layout, &field, records),
            _ => Vec::from_iter(length),
        };
        Some(Self {
            field,
            domain,
            rules,
        })
    }
}

impl Shape {
    /// `layout` must fit all `samples`.
    pub(super) fn new(layout: Layout, samples: &[&str]) -> Self {
        let parsed = samples.iter().filter_map(|sample| layout.parse(sample));
        let mut records = Vec::from_iter(parsed.flatten());
        records.sort_by_cached_key(word_count);
        let fields = Field::all(&layout, &records).into_iter();
        let fields = fields.filter_map(|field| KnownField::learn(&layout, field, &records));
        let fields = Vec::from_iter(fields);
        let rules = fields.iter().flat_map(|known| &known.rules);
        let lengths = rules.filter_map(|rule| match rule.claim {
            Claim::Length(size) => size.cell(),
            _ => None,
        });
        let mut counts = Vec::from_iter(layout.counts().chain(lengths));
        counts.sort();
        counts.dedup();
        let is_count = |it: &Field| it.cell(&layout).is_some_and(|cell| counts.contains(&cell));
        let customs = Customs::learn(&layout, &fields, is_count, &records);
        let varied = records.partition_point(|it| word_count(it) <= MAX_VARIED_WORDS);
        records.truncate(varied.max(1));
        Self {
            layout,
            fields,
            counts,
            customs,
            records,
        }
    }

    pub(super) fn claims(&self, is_kept: impl Fn(&Field, &Rule) -> bool) -> Claims {
        let kept = |known: &KnownField| {
            let rules = known.rules.iter().filter(|it| is_kept(&known.field, it));
            rules.map(|rule| rule.claim).collect()
        };
        self.fields.iter().map(kept).collect()
    }

    pub(super) fn is_count(&self, field: &Field) -> bool {
        (field.cell(&self.layout)).is_some_and(|cell| self.counts.contains(&cell))
    }

    /// A text about as long as the samples. `None` if its rules could not be kept.
    pub(super) fn make(&self, dice: &mut Dice) -> Option<String> {
        let claims = self.claims(|_, rule| rule.is_firm || dice.reach == Reach::Near);
        let count = if self.layout.counts_records {
            1 + dice.below(3)
        } else {
            1
        };
        let record = |_| {
            let mut record = dice.pick(&self.records).clone();
            if dice.rng.bool() || word_count(&record) > MAX_VARIED_WORDS {
                record = self.blank(None, dice);
            } else {
                (0..=dice.below(3)).for_each(|_| self.disturb(&mut record, dice));
            }
            self.mend(&mut record, &claims, dice)?;
            Some(record)
        };
        let records: Vec<Record> = (0..count).map(record).collect::<Option<_>>()?;
        Some(self.layout.write(&records))
    }

    /// A text whose lists have `size` items. Without lists its words are that long, and without
    /// words its numbers are that large.
    pub(super) fn make_of_size(&self, size: usize, dice: &mut Dice) -> Option<String> {
        let mut record = self.blank(Some(size), dice);
        let mut blocks = self.layout.blocks.iter();
        let has_lists = !self.counts.is_empty()
            || blocks.any(|block| block.rows == Size::Any || block.has_open_rows());
        let has_words = (self.fields.iter()).any(|it| matches!(it.domain, Domain::Words(_)));
        let claims = self.claims(|_, rule| {
            rule.is_firm || matches!(rule.claim, Claim::Below(_, 0) | Claim::Above(_, 0))
        });
        self.mend(&mut record, &claims, dice)?;
        for known in self.fields.iter().filter(|_| !has_lists) {
            for (row, column) in Vec::from_iter(known.field.positions(&record)) {
                let word = &mut record[known.field.block][row][column];
                match &known.domain {
                    Domain::Words(words) if !words.has_fixed_length() => {
                        *word = words.resized(word, size, dice);
                    }
                    Domain::Integers(_) if !has_words => {
                        *word = (size - dice.below(size / 4 + 1)).to_string();
                    }
                    _ => {}
                }
            }
        }
        self.mend(&mut record, &claims, dice)?;
        Some(self.layout.write(&[record]))
    }

    /// A record with its counts and the lengths of its open lists chosen, for `mend` to fill.
    fn blank(&self, size: Option<usize>, dice: &mut Dice) -> Record {
        let block = |(index, block): (usize, &Block)| {
            let count = match block.rows {
                Size::Any => size.unwrap_or_else(|| self.open_length(|it| it[index].len(), dice)),
                Size::Fixed(count) => count,
                Size::Of { .. } => 0,
            };
            let row_size = size.filter(|_| block.is_single_row());
            Vec::from_iter((0..count).map(|_| self.row(index, row_size, dice)))
        };
        self.layout.blocks.iter().enumerate().map(block).collect()
    }

    /// A length for a list that has no count, like the one that `measure` finds in a sample.
    fn open_length(&self, measure: impl Fn(&Record) -> usize, dice: &mut Dice) -> usize {
        let seen = measure(dice.pick(&self.records));
        let most = if dice.reach == Reach::Far {
            2 * seen
        } else {
            seen
        };
        1 + dice.below(most.clamp(1, USUAL_COUNTS.1 as usize))
    }

    fn fields_of(&self, block: usize) -> impl Iterator<Item = &KnownField> {
        (self.fields.iter()).filter(move |known| known.field.block == block)
    }

    fn draw(&self, known: &KnownField, dice: &mut Dice) -> String {
        match known
            .domain
            .integers()
            .filter(|_| self.is_count(&known.field))
        {
            Some(integers) => {
                let (low, high) = integers.range(dice.reach).into_inner();
                let most = if dice.one_in(5) {
                    USUAL_COUNTS.1
                } else {
                    USUAL_COUNTS.0
                };
                dice.rng.i64(low..=high.min(most).max(low)).to_string()
            }
            None => known.domain.draw(dice),
        }
    }

    /// A new row, in which counts and open lists are of `size` if that is given.
    fn row(&self, block: usize, size: Option<usize>, dice: &mut Dice) -> Row {
        let word = |known: &KnownField, dice: &mut Dice| match size {
            Some(size) if self.is_count(&known.field) => size.to_string(),
            _ => self.draw(known, dice),
        };
        let width = match self.layout.blocks[block].kind {
            RowKind::Command => {
                let models = self.records.iter().map(|record| &record[block]);
                let models = Vec::from_iter(models.filter(|rows| !rows.is_empty()));
                let Some(&rows) = models.get(dice.below(models.len().max(1))) else {
                    return Row::new();
                };
                let model = dice.pick(rows);
                let fields = self.fields_of(block).filter(|it| it.field.is_in(model));
                let arguments = fields.map(|known| word(known, dice));
                return [model[0].clone()].into_iter().chain(arguments).collect();
            }
            RowKind::Words(_) | RowKind::Text => {
                return self.fields_of(block).map(|it| word(it, dice)).collect();
            }
            RowKind::List(Size::Any) | RowKind::CountedList => {
                let widest = |it: &Record| it[block].iter().map(Vec::len).max().unwrap_or(1);
                size.unwrap_or_else(|| self.open_length(widest, dice))
            }
            RowKind::List(_) => 0,
        };
        let items = self.fields_of(block).flat_map(|known| vec![known; width]);
        items.map(|known| word(known, dice)).collect()
    }

    /// Makes one small change, which may break counts and rules.
    fn disturb(&self, record: &mut Record, dice: &mut Dice) {
        let index = dice.below(record.len());
        let (block, rows) = (self.layout.blocks[index], &mut record[index]);
        if rows.len() > 1 && dice.one_in(3) {
            let (at, other) = (dice.below(rows.len()), dice.below(rows.len()));
            match dice.below(4) {
                0 => rows.swap(at, other),
                1 => rows.insert(at, rows[other].clone()),
                2 => rows.insert(at, self.row(index, None, dice)),
                _ => drop(rows.remove(at)),
            }
        } else if block.has_open_rows() && !rows.is_empty() && dice.one_in(3) {
            let at = dice.below(rows.len());
            let row = &mut rows[at];
            match dice.below(row.len() + 1) {
                at if row.len() > 1 && at < row.len() && dice.rng.bool() => drop(row.remove(at)),
                at => drop(row.splice(at..at, self.row(index, Some(1), dice))),
            }
        } else if !self.fields.is_empty() {
            self.change_a_word(record, dice);
        }
    }

    fn change_a_word(&self, record: &mut Record, dice: &mut Dice) {
        let any_word = |known: &KnownField, dice: &mut Dice| {
            let positions = Vec::from_iter(known.field.positions(record));
            let (row, column) = *positions.get(dice.below(positions.len().max(1)))?;
            Some((row, column, record[known.field.block][row][column].clone()))
        };
        let known = dice.pick(&self.fields);
        let Some((row, column, own)) = any_word(known, dice) else {
            return;
        };
        // Taking after another word makes the equal and nearly equal values that `<` and `<=` tell apart.
        let model = match dice.below(3) {
            0 => Some(own),
            1 => any_word(dice.pick(&self.fields), dice).map(|(.., word)| word),
            _ => None,
        };
        let is_number = known.domain.integers().is_some();
        let model =
            model.filter(|word| is_number || *word == record[known.field.block][row][column]);
        let near = model.filter(|_| !self.is_count(&known.field));
        let near = near.and_then(|word| known.domain.near(&word, dice));
        record[known.field.block][row][column] = near.unwrap_or_else(|| self.draw(known, dice));
    }

    /// Cuts or fills each list to its count, and changes the values that break a claim.
    pub(super) fn mend(&self, record: &mut Record, claims: &Claims, dice: &mut Dice) -> Option<()> {
        for (index, block) in self.layout.blocks.iter().enumerate() {
            let height = match block.rows {
                Size::Any => record[index].len(),
                size => size.within(record)?,
            };
            let lengths = self
                .fields
                .iter()
                .zip(claims)
                .filter(|it| it.0.field.block == index);
            let mut lengths = lengths.flat_map(|(_, claims)| claims);
            let letters = lengths.find_map(|claim| claim.length(record)).unwrap_or(1);
            let width = match block.kind {
                RowKind::List(size) if size != Size::Any => Some(size.within(record)?),
                _ => None,
            };
            if height * width.unwrap_or(1) > MAX_ITEMS / letters.max(1) {
                return None;
            }
            record[index].resize_with(height, || self.row(index, None, dice));
            if let Some(width) = width {
                let known = self.fields_of(index).next()?;
                for row in &mut record[index] {
                    row.resize_with(width, || known.domain.draw(dice));
                }
            }
            let own = || (self.fields.iter().zip(claims)).filter(|it| it.0.field.block == index);
            for (known, claims) in own() {
                rules::enforce(&known.field, &known.domain, claims, record, dice);
            }
            let holds = |(known, claims): (&KnownField, &Vec<Claim>)| {
                claims.iter().all(|claim| claim.holds(&known.field, record))
            };
            own().all(holds).then_some(())?;
        }
        Some(())
    }
}
