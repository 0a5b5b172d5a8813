//! The numbers in tables and other static objects that a failure depends on. No statement holds
//! them, so their evidence comes from the statements that read them.

use faultline_interp::watch::{Action, Condition, Load, Probe, Recording, Value, When};
use faultline_ir::{
    AnnotatedProgram, ComponentId, ComponentKind, GlobalId, Operand, Origin, Scalar, Span, Table,
    address,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::census::Frequency;
use super::probes::{Change, Site};
use super::slice::Slice;
use super::{Evidence, Experiment};
use crate::checker::{Miss, other_values};

/// So many numbers are studied, those nearest to the failures.
const STUDIED_NUMBERS: usize = 16;

/// A number in an initializer, as the failing runs read it.
pub(super) struct Datum {
    span: Span,
    address: u64,
    ty: Scalar,
    bits: u64,
    /// The statement that reads it nearest to a failure, and how near that is.
    pub reader: ComponentId,
    distance: u32,
    sites: Vec<Site>,
    /// The studied failures that depend on it.
    failures: Vec<usize>,
}

pub(super) fn read_by(
    program: &AnnotatedProgram,
    recordings: &[Recording],
    slices: &[Slice],
) -> Vec<Datum> {
    let mut written = written_numbers(program);
    for load in recordings.iter().flat_map(|it| &it.loads) {
        if written.contains_key(&load.address) && !reads_initial_value(program, load) {
            written.remove(&load.address);
        }
    }
    let mut found: FxHashMap<u64, Datum> = FxHashMap::default();
    for (index, (recording, slice)) in recordings.iter().zip(slices).enumerate() {
        for load in &recording.loads {
            let (Some(&span), Some(reader), Some(distance)) = (
                written.get(&load.address),
                recording.events[load.event as usize].component,
                slice.distance(load.event),
            ) else {
                continue;
            };
            let datum = found.entry(load.address).or_insert(Datum {
                span,
                address: load.address,
                ty: load.ty,
                bits: load.bits,
                reader,
                distance,
                sites: Vec::new(),
                failures: Vec::new(),
            });
            if distance < datum.distance {
                (datum.reader, datum.distance) = (reader, distance);
            }
            if load.ty == datum.ty && !datum.sites.contains(&load.at) {
                datum.sites.push(load.at);
            }
            if datum.failures.last() != Some(&index) {
                datum.failures.push(index);
            }
        }
    }
    let mut data: Vec<Datum> = found.into_values().collect();
    data.sort_by_key(|it| (usize::MAX - it.failures.len(), it.distance, it.address));
    data.truncate(STUDIED_NUMBERS);
    data
}

/// A write before the recording began shows only in the value.
fn reads_initial_value(program: &AnnotatedProgram, load: &Load) -> bool {
    let global = &program.globals[GlobalId(address::object(load.address) - address::FIRST_GLOBAL)];
    let (start, bytes) = (
        address::offset(load.address) as usize,
        load.ty.bytes() as usize,
    );
    load.writer.is_none()
        && global.initial.get(start..start + bytes) == Some(&load.bits.to_le_bytes()[..bytes])
}

/// By address. An object that test code names is a part of the tests.
fn written_numbers(program: &AnnotatedProgram) -> FxHashMap<u64, Span> {
    let mut of_tests = FxHashSet::default();
    for (id, function) in program.functions.iter() {
        if program.facts.functions[id].origin != Origin::Trusted {
            continue;
        }
        for instruction in function.code.values() {
            instruction.each_operand(|operand| {
                if let Operand::Const(bits) = operand {
                    of_tests.insert(address::object(bits));
                }
            });
        }
    }
    let files_with = |origin: Origin| -> FxHashSet<_> {
        let functions = program.facts.functions.values().iter();
        (functions.filter(|it| it.origin == origin))
            .filter_map(|it| Some(it.definition?.file))
            .collect()
    };
    let test_files = &files_with(Origin::Trusted) - &files_with(Origin::User);
    let numbers = program.facts.initial_numbers.iter();
    numbers
        .map(|&(global, offset, span)| {
            (
                address::moved(address::of_global(global), offset.into()),
                span,
            )
        })
        .filter(|&(at, span)| {
            !of_tests.contains(&address::object(at)) && !test_files.contains(&span.file)
        })
        .collect()
}

impl Datum {
    /// What holds when it is read.
    pub(super) fn condition(&self) -> Condition {
        Condition::new(self.sites[0], When::Takes(self.address), None)
    }

    pub(super) fn probes(&self, miss: Miss) -> impl Iterator<Item = (Change, Probe)> {
        let values = other_values(Some(self.ty), self.bits, miss).into_iter();
        values.map(|bits| {
            let action = Action::Result(self.ty, Value::Bits(bits));
            let probe = Probe::new(self.sites.clone(), action, When::Takes(self.address));
            (Change::Datum(self.address), probe)
        })
    }

    /// Takes what its probes have shown from its reader.
    fn evidence(&self, reader: &mut Evidence, frequency: Frequency, failures: usize) -> Evidence {
        let is_own = |it: &mut Experiment| it.change == Change::Datum(self.address);
        let experiments: Vec<Experiment> = reader.experiments.extract_if(.., is_own).collect();
        let best =
            |value: fn(&Experiment) -> f32| experiments.iter().map(value).fold(0.0, f32::max);
        let share = self.failures.len() as f32 / failures as f32;
        Evidence {
            in_slice: share,
            ochiai: reader.ochiai * share,
            passing_calls: match frequency.is_usual() || frequency.reached.calls == 0 {
                true => reader.passing_calls,
                false => frequency.held.calls,
            },
            can_pass: best(|it| it.passes),
            can_advance: best(|it| it.advances),
            experiments,
            surprise: 0.0,
            memory: None,
            helpful: Vec::new(),
            ..reader.clone()
        }
    }
}

/// Gives each constant that is a component its evidence, and returns that of the other numbers.
pub(super) fn share_out(
    program: &AnnotatedProgram,
    data: &[Datum],
    frequencies: &[Frequency],
    failures: usize,
    evidence: &mut Table<ComponentId, Evidence>,
) -> Vec<(Span, Evidence)> {
    let mut others = Vec::new();
    for (datum, &frequency) in data.iter().zip(frequencies) {
        let own = datum.evidence(&mut evidence[datum.reader], frequency, failures);
        let mut components = program.components.iter();
        match components
            .find(|(_, it)| it.kind == ComponentKind::Constant && it.span.contains(datum.span))
        {
            Some((id, _))
                if evidence[id].failing_share == 0.0
                    || own.can_advance > evidence[id].can_advance =>
            {
                evidence[id] = own
            }
            Some(_) => {}
            None => others.push((datum.span, own)),
        }
    }
    others
}
