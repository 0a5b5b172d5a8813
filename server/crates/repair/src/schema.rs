//! Compiles many changes at once into a *schema*: one program in which globals switch each on.
//!
//! A slot `S` with variants `A` and `B` becomes `{if(s){if(s<2){A}else{B}}else{S}}`.

use std::collections::BTreeMap;
use std::ops::Range;

use faultline_frontend::Translation;
use faultline_ir::{FileId, GlobalId, Program, Span};
use faultline_testing::clock::Stop;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashMap;

use super::change::{Change, Edit, HOLE, Slot, SlotKind, after, before};
use super::patch::files_with;
use super::work::Work;

/// Starts the name of each switch.
const PREFIX: &str = "_F";
const HOLE_NAME: &str = "_Fk";
/// How often a compile is tried again without the variants that were refused.
const MAX_ATTEMPTS: usize = 6;

pub(crate) struct Schema {
    pub program: Program,
    /// For each change, the globals to set; absent if it does not compile.
    pub switches: Vec<Option<Vec<(GlobalId, u32)>>>,
    pub hole: Vec<GlobalId>,
}

pub(crate) fn compile_edited(
    tested: &TestedProgram,
    edits: &[Edit],
    markers: bool,
    stop: Stop,
    work: &mut Work,
) -> Translation {
    let mut build = tested.build.clone();
    build.request.markers = markers;
    // Otherwise each variant that does not compile would cost a compile of its own.
    build.lists_all_errors = true;
    let compilation = tested
        .harness
        .translate(&files_with(tested, edits), &build, stop);
    work.compiled(&compilation);
    compilation
}

type Variants<'a> = BTreeMap<Slot, Vec<&'a str>>;

fn variants_of(change: &Change) -> &[(Slot, String)] {
    change.part.variants.as_deref().unwrap_or_default()
}

/// Compiles the changes, leaving out those that do not compile. Absent if an error could not be
/// traced to one of them.
pub(crate) fn build(
    tested: &TestedProgram,
    changes: &[&Change],
    stop: Stop,
    work: &mut Work,
) -> Option<Schema> {
    let mut variants = Variants::new();
    for (slot, text) in changes.iter().flat_map(|change| variants_of(change)) {
        let texts = variants.entry(*slot).or_default();
        if !texts.contains(&text.as_str()) {
            texts.push(text);
        }
    }
    for _ in 0..MAX_ATTEMPTS {
        let written = write(&variants);
        let compilation = compile_edited(tested, &written.edits, false, stop, work);
        if let Some(program) = compilation.program {
            return Some(switched(program.into(), &variants, changes));
        }
        let errors = compilation.errors.iter().filter_map(|error| error.span);
        let refused: Vec<(Slot, &str)> =
            errors.filter_map(|span| written.variant_at(span)).collect();
        if refused.is_empty() {
            return None;
        }
        variants.retain(|slot, texts| {
            texts.retain(|text| !refused.contains(&(*slot, text)));
            !texts.is_empty()
        });
    }
    None
}

fn switched(program: Program, variants: &Variants, changes: &[&Change]) -> Schema {
    let mut globals: FxHashMap<&str, Vec<GlobalId>> = FxHashMap::default();
    for (id, global) in program.globals.iter() {
        if let Some(variable) = global.variable {
            globals
                .entry(&program.variables[variable].name)
                .or_default()
                .push(id);
        }
    }
    let named = |name: &str| globals.get(name).cloned().unwrap_or_default();
    let numbers: FxHashMap<Slot, usize> = variants.keys().copied().zip(0..).collect();
    let switches = |change: &&Change| {
        let mut settings = Vec::new();
        for (slot, text) in variants_of(change) {
            let pick = variants.get(slot)?.iter().position(|known| known == text)? as u32 + 1;
            let ids = named(&format!("{PREFIX}{}", numbers[slot]));
            settings.extend(ids.into_iter().map(|id| (id, pick)));
        }
        Some(settings)
    };
    Schema {
        switches: changes.iter().map(switches).collect(),
        hole: named(HOLE_NAME),
        program,
    }
}

/// Text to insert, with the variants in it.
struct Insertion<'a> {
    at: Span,
    /// Among those at one offset: slots that end, from the inside; gaps; slots that start.
    order: i64,
    text: String,
    variants: Vec<(Range<usize>, Slot, &'a str)>,
}

struct Written<'a> {
    edits: Vec<Edit>,
    /// Where each variant stands in the edited files.
    variants: Vec<(Span, Slot, &'a str)>,
}

impl<'a> Written<'a> {
    fn variant_at(&self, error: Span) -> Option<(Slot, &'a str)> {
        let found = self
            .variants
            .iter()
            .find(|(span, ..)| span.contains(before(error)));
        found.map(|&(_, slot, text)| (slot, text))
    }
}

fn write<'a>(variants: &Variants<'a>) -> Written<'a> {
    let mut insertions = Vec::new();
    let mut declarations: BTreeMap<FileId, String> = BTreeMap::new();
    for (number, (&slot, texts)) in variants.iter().enumerate() {
        let name = format!("{PREFIX}{number}");
        let declaration = declarations.entry(slot.span.file);
        *declaration.or_insert_with(|| format!("static int {HOLE_NAME}")) += &format!(",{name}");
        insertions.extend(around(slot, &name, texts));
    }
    insertions.extend(declarations.into_iter().map(|(file, text)| Insertion {
        at: Span {
            file,
            start: 0,
            end: 0,
        },
        order: i64::MIN,
        text: text + ";\n",
        variants: Vec::new(),
    }));
    insertions.sort_by_key(|insertion| (insertion.at, insertion.order));
    let mut written = Written {
        edits: Vec::new(),
        variants: Vec::new(),
    };
    let mut growth: BTreeMap<FileId, usize> = BTreeMap::new();
    for Insertion {
        at, text, variants, ..
    } in insertions
    {
        let grown = growth.entry(at.file).or_default();
        let moved = |offset: usize| at.start + (*grown + offset) as u32;
        for (range, slot, variant) in variants {
            let span = Span {
                start: moved(range.start),
                end: moved(range.end),
                ..at
            };
            written.variants.push((span, slot, variant));
        }
        *grown += text.len();
        written.edits.push((at, text));
    }
    written
}

/// What goes before and after a slot's own text.
fn around<'a>(slot: Slot, name: &str, texts: &[&'a str]) -> [Insertion<'a>; 2] {
    let length = slot.span.range().len() as i64;
    let (open, close) = brackets(slot.kind);
    let is_statement = matches!(slot.kind, SlotKind::Gap | SlotKind::Statement);
    let mut start = Insertion {
        at: before(slot.span),
        order: if length == 0 { 0 } else { i64::MAX - length },
        text: if is_statement {
            format!("{{if({name})")
        } else {
            format!("({name}?")
        },
        variants: Vec::new(),
    };
    choose(&mut start, slot, name, texts, 1);
    start.text += if is_statement { "else" } else { ":" };
    start.text += open;
    let end = Insertion {
        at: after(slot.span),
        order: if length == 0 { 0 } else { i64::MIN + length },
        text: format!("{close}{}", if is_statement { "}" } else { ")" }),
        variants: Vec::new(),
    };
    [start, end]
}

fn brackets(kind: SlotKind) -> (&'static str, &'static str) {
    match kind {
        SlotKind::Gap | SlotKind::Statement => ("{", "}"),
        SlotKind::Truth => ("!!(", ")"),
        SlotKind::Effect => ("(void)(", ")"),
        SlotKind::Value => ("(", ")"),
    }
}

/// Writes a balanced choice among variants, of which the first has the number `first`.
fn choose<'a>(out: &mut Insertion<'a>, slot: Slot, name: &str, texts: &[&'a str], first: usize) {
    let (open, close) = brackets(slot.kind);
    if let [text] = *texts {
        let start = out.text.len();
        out.text
            .extend([open, &text.replace(HOLE, HOLE_NAME), close]);
        out.variants.push((start..out.text.len() - 1, slot, text));
        return;
    }
    let (low, high) = texts.split_at(texts.len() / 2);
    let middle = first + low.len();
    let is_statement = open == "{";
    out.text += &match is_statement {
        true => format!(" if({name}<{middle})"),
        false => format!("{name}<{middle}?"),
    };
    choose(out, slot, name, low, first);
    out.text += if is_statement { "else" } else { ":" };
    choose(out, slot, name, high, middle);
}
