//! The instructions by which test code may show that a check has failed: it asserts, exits, counts,
//! prints or calls its framework. Whether one does mean that is for [`super::checks`] to say.

use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::{FunctionId, Instruction, Intrinsic, Label, Operand, Reg, Scalar, Trap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::Flow;
use super::survey::{Survey, direct_callee, global_at};
use super::words::{self, Complaint, Tally};

/// The status by which Automake's and Meson's tests say that they are skipped.
pub(super) const SKIPPED_STATUS: u64 = 77;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    /// `assert`, `abort` or `exit(1)`.
    Fatal,
    /// The framework's own way to fail, or `failures++`.
    Fails,
    /// `errors++`, or `return 1`.
    Counts,
    /// `status = 1` or `ok = 0`, which only means something under a condition.
    Flags,
    /// `errors += value`
    Adds(Operand, Scalar, Tally),
    Prints(Complaint),
    Ignores,
}

/// The variables by which the test code tells its runner about failures.
pub(super) struct Tallies {
    /// By address.
    globals: FxHashMap<u64, Tally>,
    locals: FxHashMap<(FunctionId, Reg), Tally>,
}

/// What one write does to a variable.
enum Change {
    Set(u64),
    Add(Label, Operand, Scalar),
    Other,
}

impl Tallies {
    /// A global has to be read by the `runners`: one that only tests read counts something else,
    /// such as the calls of an error handler.
    pub(super) fn find(survey: &Survey, flows: &[Flow], runners: &FxHashSet<FunctionId>) -> Self {
        let (mut read, mut globals) = (FxHashSet::default(), FxHashMap::default());
        let (mut locals, mut awaited) = (FxHashMap::default(), FxHashSet::default());
        for flow in flows {
            let is_runner = runners.contains(&flow.id);
            let mut increments = FxHashSet::default();
            for (label, instruction) in flow.code().rev() {
                match *instruction {
                    Instruction::Store {
                        address: Operand::Const(address),
                        value,
                        ..
                    } => {
                        if let Some(sum) = flow.source(label, value) {
                            flow.at(sum).each_operand(|it| {
                                increments.extend(load_of(flow, sum, it, address))
                            });
                        }
                        let tally =
                            stored_name(survey, flow, label, address).and_then(words::tally_named);
                        globals.extend(tally.map(|tally| (address, tally)));
                    }
                    Instruction::Load {
                        address: Operand::Const(address),
                        ..
                    } if is_runner && !increments.contains(&label) => drop(read.insert(address)),
                    Instruction::Compare {
                        op: Comparison::Eq | Comparison::Ne,
                        left,
                        right: Operand::Const(1..),
                        ..
                    } => {
                        if let Some(&Instruction::Load { address, .. }) =
                            flow.source(label, left).map(|it| flow.at(it))
                        {
                            awaited.insert(address);
                        }
                    }
                    _ => {}
                }
            }
            if is_runner {
                let tally = |reg| {
                    let printed =
                        is_printed_as_failures(survey, flow, reg).then_some(Tally::Failures);
                    Some((
                        (flow.id, reg),
                        printed.or(words::tally_named(flow.name(reg)?))?,
                    ))
                };
                let counters = counters(flow).into_iter().filter_map(tally);
                locals.extend(counters.filter(|it| it.1 != Tally::Success));
            }
        }
        // In `assert(failures == 2)` the failures are what the test is about.
        globals.retain(|address, &mut tally| {
            read.contains(address)
                && (tally != Tally::Failures || !awaited.contains(&Operand::Const(*address)))
        });
        Self { globals, locals }
    }

    /// Takes a variable that a case returns for its count of failures, if it only grows from 0.
    pub(super) fn adopt(&mut self, flow: &Flow, returned: Reg) -> bool {
        let is_counter = counts_failures(flow, returned);
        if is_counter {
            self.locals.insert((flow.id, returned), Tally::Trouble);
        }
        is_counter
    }

    pub(super) fn is_global(&self, address: u64) -> bool {
        self.globals.contains_key(&address)
    }

    /// Whether a value, as it is read at `label`, is a tally or is worked out from one.
    pub(super) fn feeds(&self, flow: &Flow, label: Label, value: Operand) -> bool {
        let mut pending = vec![(label, value)];
        for _ in 0..16 {
            let Some((label, value)) = pending.pop() else {
                break;
            };
            if matches!(value, Operand::Reg(reg) if self.locals.contains_key(&(flow.id, reg))) {
                return true;
            }
            match flow.writer(label, value).map(|at| (at, flow.at(at))) {
                Some((
                    _,
                    &Instruction::Load {
                        address: Operand::Const(address),
                        ..
                    },
                )) if self.is_global(address) => return true,
                Some((_, Instruction::Load { .. } | Instruction::Call { .. })) | None => {}
                Some((at, instruction)) => instruction.each_operand(|it| pending.push((at, it))),
            }
        }
        false
    }

    fn signal(&self, flow: &Flow, label: Label) -> Option<(Label, Signal)> {
        let (tally, change) = match *flow.at(label) {
            Instruction::Store {
                address: Operand::Const(address),
                value,
                ..
            } => {
                let is_old = |at, it| load_of(flow, at, it, address).is_some();
                let tally = *self.globals.get(&address)?;
                (tally, change_to(flow, label, value, &is_old))
            }
            ref other => {
                let reg = other.result()?;
                (
                    *self.locals.get(&(flow.id, reg))?,
                    register_change(flow, label, reg),
                )
            }
        };
        Some(match (tally, change) {
            (Tally::Success, Change::Set(0)) => (label, Signal::Flags),
            (Tally::Success, _) | (_, Change::Set(0) | Change::Other) => return None,
            (Tally::Failures, Change::Set(_)) => (label, Signal::Fails),
            (_, Change::Set(_)) => (label, Signal::Flags),
            (_, Change::Add(_, Operand::Const(amount), ty)) if ty.extend(amount) <= 0 => {
                return None;
            }
            (Tally::Failures, Change::Add(_, Operand::Const(_), _)) => (label, Signal::Fails),
            (_, Change::Add(_, Operand::Const(_), _)) => (label, Signal::Counts),
            (_, Change::Add(at, amount, ty)) => (at, Signal::Adds(amount, ty, tally)),
        })
    }
}

/// As in `printf("failures: %d\n", n)`.
fn is_printed_as_failures(survey: &Survey, flow: &Flow, reg: Reg) -> bool {
    flow.code().any(|(_, instruction)| match instruction {
        Instruction::Print { site, args, .. } if args[..] == [Operand::Reg(reg)] => {
            let format = survey.program.sites[*site]
                .format
                .as_deref()
                .unwrap_or_default();
            let format = String::from_utf8_lossy(format);
            words::has_word(&format, &["failed", "failures"])
                && words::complaint_in(&format).is_some()
        }
        _ => false,
    })
}

/// Whether a variable that a case returns counts up from 0, and does not count successes.
pub(super) fn counts_failures(flow: &Flow, returned: Reg) -> bool {
    let tally = flow.name(returned).and_then(words::tally_named);
    tally.is_some_and(|it| it != Tally::Success) && counters(flow).contains(&returned)
}

/// The variable, or the member as the text has it, that a store writes.
fn stored_name<'a>(
    survey: &Survey<'a>,
    flow: &Flow,
    store: Label,
    address: u64,
) -> Option<&'a str> {
    let program = survey.program;
    let variable = &program.variables[program.globals[global_at(program, address)?].variable?];
    if let Some(ty) = variable.ty {
        return (ty != Scalar::Pointer && !ty.is_float()).then_some(&variable.name);
    }
    let text = survey.text(flow.span(store)).trim_start_matches('+');
    let member = text
        .strip_prefix(variable.name.as_str())?
        .strip_prefix('.')?;
    Some(words::leading_name(member))
}

fn load_of(flow: &Flow, label: Label, value: Operand, address: u64) -> Option<Label> {
    let at = flow.source(label, value)?;
    matches!(*flow.at(at), Instruction::Load { address: it, .. } if it == Operand::Const(address))
        .then_some(at)
}

fn change_to(
    flow: &Flow,
    label: Label,
    value: Operand,
    is_old: &dyn Fn(Label, Operand) -> bool,
) -> Change {
    match (flow.constant(label, value), flow.source(label, value)) {
        (Some(bits), _) => Change::Set(bits),
        (_, Some(at)) => sum(flow, at, is_old),
        _ => Change::Other,
    }
}

fn sum(flow: &Flow, at: Label, is_old: &dyn Fn(Label, Operand) -> bool) -> Change {
    match *flow.at(at) {
        Instruction::Binary {
            to,
            op: BinaryOp::Add | BinaryOp::Or,
            left,
            right,
        } => {
            let ty = flow.function.registers[to];
            match () {
                () if is_old(at, left) => Change::Add(at, right, ty),
                () if is_old(at, right) => Change::Add(at, left, ty),
                () => Change::Other,
            }
        }
        _ => Change::Other,
    }
}

fn register_change(flow: &Flow, label: Label, reg: Reg) -> Change {
    let is_old = |at, value| flow.copies(at, value).any(|it| it.1 == Operand::Reg(reg));
    match *flow.at(label) {
        Instruction::Copy { from, .. } => change_to(flow, label, from, &is_old),
        _ => sum(flow, label, &is_old),
    }
}

/// The variables that start at 0, and are then only added to or set to another constant.
fn counters(flow: &Flow) -> FxHashSet<Reg> {
    let mut counts: FxHashMap<Reg, bool> = FxHashMap::default();
    for (label, instruction) in flow.code() {
        let Some(reg) = instruction.result().filter(|&reg| flow.name(reg).is_some()) else {
            continue;
        };
        let change = register_change(flow, label, reg);
        let so_far = *counts
            .entry(reg)
            .or_insert(matches!(change, Change::Set(0)));
        counts.insert(reg, so_far && !matches!(change, Change::Other));
    }
    counts
        .into_iter()
        .filter(|it| it.1)
        .map(|it| it.0)
        .collect()
}

/// The signals of a function, in order.
pub(super) fn find(survey: &Survey, flow: &Flow, tallies: &Tallies) -> Vec<(Label, Signal)> {
    let of_framework = |label| Some((label, survey.framework?.signal(survey, flow, label)?));
    let of_anyone = |label| {
        let plain = || Some((label, plain_signal(survey, flow, tallies, label)?));
        tallies.signal(flow, label).or_else(plain)
    };
    let is_framework = survey.is_framework(flow.id);
    let labels = flow.function.code.ids();
    labels
        .filter_map(|label| {
            of_framework(label).or_else(|| of_anyone(label).filter(|_| !is_framework))
        })
        .collect()
}

fn plain_signal(survey: &Survey, flow: &Flow, tallies: &Tallies, label: Label) -> Option<Signal> {
    let is_verdict = |&it: &Operand| {
        survey
            .literal(it)
            .is_some_and(|it| words::is_bare_verdict(&it))
    };
    let verdict = Signal::Prints(Complaint::Verdict);
    match flow.at(label) {
        Instruction::Trap(Trap::Failure(reason)) if reason.starts_with("assertion") => {
            Some(Signal::Fatal)
        }
        Instruction::Intrinsic {
            intrinsic: Intrinsic::Exit,
            args,
            ..
        } => match flow.constant(label, *args.first()?)? {
            0 => None,
            SKIPPED_STATUS => Some(Signal::Ignores),
            _ => Some(Signal::Fatal),
        },
        // A line that shows the count of failures is a summary.
        Instruction::Print { args, .. }
            if args.iter().any(|&it| tallies.feeds(flow, label, it)) =>
        {
            None
        }
        Instruction::Print { args, .. } if args.iter().any(is_verdict) => Some(verdict),
        Instruction::Print { site, .. } => {
            let format = survey.program.sites[*site].format.as_ref()?;
            words::complaint_in(&String::from_utf8_lossy(format)).map(Signal::Prints)
        }
        Instruction::Copy { from, .. } => is_verdict(from).then_some(verdict),
        call => {
            let callee = direct_callee(call)?;
            let aborts = !survey.is_test_code(callee)
                && matches!(survey.name(callee), "abort" | "__builtin_trap");
            aborts.then_some(Signal::Fatal)
        }
    }
}
