//! The probes that stand for missing code: a guard, a way out, an assignment, a store or a call.

use faultline_interp::watch::{Action, MAX_ARGUMENTS, Recording, Sign, Value, When};
use faultline_ir::ops::Comparison;
use faultline_ir::{
    AnnotatedProgram, Callee, FunctionId, Instruction, Origin, PointId, Scalar, Span, VariableId,
    address,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Change;
use super::lister::Lister;
use super::scope::{Scope, shape};
use crate::survey::slice::Slice;

/// An added assignment is to one of so many variables, those named nearest.
const ASSIGNED_VARIABLES: usize = 4;
/// So many places in memory, those read nearest to the failure, may lack a store.
const STALE_PLACES: usize = 48;
const STALE_PLACES_OF_AN_OBJECT: usize = 6;
/// A store is tried at so many of them before one statement, and this far from a pointer.
const STORES_PER_STATEMENT: usize = 3;
const FARTHEST_MEMBER: u32 = 1024;
/// A call is added to so many functions before one statement, out of so many.
const CALLS_PER_STATEMENT: usize = 3;
const CONSIDERED_PROCEDURES: usize = 256;

/// Where the failing runs suggest that something is missing.
pub(in crate::survey) struct Leads {
    /// For a statement, the pointers, offsets and types of places that it could have stored to.
    stores: FxHashMap<Span, Vec<(VariableId, u32, Scalar)>>,
    exits: FxHashMap<PointId, Sign>,
    /// The functions that are called for their effect, with their parameters.
    procedures: Vec<(FunctionId, Vec<(VariableId, Scalar)>)>,
}

impl Leads {
    /// `unusual` has the signs that markers have before a failure, and seldom elsewhere.
    pub(in crate::survey) fn new(
        program: &AnnotatedProgram,
        first_failure: Option<(&Recording, &Slice)>,
        unusual: FxHashMap<PointId, Sign>,
    ) -> Self {
        Self {
            stores: first_failure
                .map(|it| stores(program, it.0, it.1))
                .unwrap_or_default(),
            exits: unusual,
            procedures: procedures(program),
        }
    }
}

/// If a store is missing, the failure has read a stale value. The store belongs between the last
/// write to that place and the read, in a statement that has a pointer into the same object.
fn stores(
    program: &AnnotatedProgram,
    recording: &Recording,
    slice: &Slice,
) -> FxHashMap<Span, Vec<(VariableId, u32, Scalar)>> {
    let held: FxHashSet<u32> = (recording.holders.iter())
        .map(|it| address::object(it.pointer))
        .collect();
    let is_writable = |object: u32| {
        let global = object.checked_sub(address::FIRST_GLOBAL);
        let global = global.and_then(|it| program.globals.values().get(it as usize));
        global.is_none_or(|it| !it.read_only)
    };
    let mut loads = Vec::from_iter(recording.loads.iter().rev().filter(|load| {
        let object = address::object(load.address);
        slice.distance(load.event).is_some() && held.contains(&object) && is_writable(object)
    }));
    loads.sort_by_key(|it| slice.distance(it.event));
    let mut seen = FxHashSet::default();
    loads.retain(|it| seen.insert((it.address, it.writer)));
    let mut counts: FxHashMap<u32, usize> = FxHashMap::default();
    loads.retain(|it| {
        let count = counts.entry(address::object(it.address)).or_default();
        // Of a string, only the character that was read last.
        *count += if it.ty.bytes() == 1 {
            STALE_PLACES_OF_AN_OBJECT
        } else {
            1
        };
        *count <= STALE_PLACES_OF_AN_OBJECT
    });

    let mut stores: FxHashMap<Span, Vec<_>> = FxHashMap::default();
    for load in loads.into_iter().take(STALE_PLACES) {
        for holder in &recording.holders {
            let is_between = holder.events.0 < load.event
                && load.writer.is_none_or(|writer| writer < holder.events.1);
            let offset =
                address::offset(load.address).wrapping_sub(address::offset(holder.pointer));
            if !is_between
                || address::object(holder.pointer) != address::object(load.address)
                || offset > FARTHEST_MEMBER
            {
                continue;
            }
            let own = stores
                .entry(program.components[holder.component].statement)
                .or_default();
            let store = (holder.variable, offset, load.ty);
            if own.len() < STORES_PER_STATEMENT && !own.contains(&store) {
                own.push(store);
            }
        }
    }
    stores
}

fn procedures(program: &AnnotatedProgram) -> Vec<(FunctionId, Vec<(VariableId, Scalar)>)> {
    let own = || {
        let functions = program.functions.iter();
        functions.filter(|&(id, _)| program.facts.functions[id].origin == Origin::User)
    };
    let unused_result = |instruction: &Instruction| match *instruction {
        Instruction::Call {
            to: None,
            callee: Callee::Direct(id),
            ..
        } => Some(id),
        _ => None,
    };
    let called_for_effect: FxHashSet<FunctionId> = own()
        .flat_map(|(_, it)| it.code.values().iter().filter_map(unused_result))
        .collect();
    let procedures = own().filter(|(id, function)| {
        let mut code = function.code.values().iter();
        function.name != "main"
            && function.parameters as usize <= MAX_ARGUMENTS
            && (called_for_effect.contains(id)
                || !code.any(|it| matches!(it, Instruction::Return(Some(_)))))
    });
    let with_parameters = procedures.filter_map(|(id, function)| {
        let parameters = Vec::from_iter(Scope::new(program, function).parameters());
        (parameters.len() == function.parameters as usize).then_some((id, parameters))
    });
    with_parameters.take(CONSIDERED_PROCEDURES).collect()
}

impl Lister<'_> {
    fn guard(&self, variable: VariableId, when: When, returns: bool) -> Change {
        let case = match when {
            When::PointsAtZero(_) => "an empty string",
            When::Compares(_, Comparison::Lt) => "negative",
            _ if self.program.variables[variable].ty == Some(Scalar::Pointer) => "`NULL`",
            _ => "0",
        };
        Change::Guard {
            variable,
            returns,
            case,
        }
    }

    /// At a `Skip` marker: skips the statement, or returns, for a variable of it that is zero.
    pub(super) fn guards(&mut self) {
        let component = &self.program.components[self.component];
        for &variable in component.mentions.iter().take(3) {
            let when = When::Compares(variable, Comparison::Eq);
            self.add_when(self.guard(variable, when, false), Action::Skip, when);
            if self.program.variables[variable].ty == Some(Scalar::Pointer) {
                let action = Action::Return(self.scope.returned[0]);
                self.add_when(self.guard(variable, when, true), action, when);
            }
        }
    }

    /// Returns at once for a parameter that is zero, negative or an empty string.
    pub(super) fn entry_guards(&mut self) {
        for (variable, ty) in self.scope.parameters() {
            let other = match ty {
                Scalar::Pointer => Some(When::PointsAtZero(variable)),
                _ => (ty.is_signed()).then_some(When::Compares(variable, Comparison::Lt)),
            };
            let whens = [Some(When::Compares(variable, Comparison::Eq)), other];
            for when in whens.into_iter().flatten() {
                for &bits in self.scope.returned.iter().take(3) {
                    self.add_when(self.guard(variable, when, true), Action::Return(bits), when);
                }
            }
        }
    }

    /// At a `Relax` marker: returns when the value or the decision is an unusual one.
    pub(super) fn exits(&mut self, point: PointId, ty: Scalar) {
        if let Some(&sign) = self.leads.exits.get(&point) {
            for bits in self.scope.ways_out() {
                self.add_when(
                    Change::Exit(ty, sign),
                    Action::Return(bits),
                    When::Marks(sign),
                );
            }
        }
    }

    /// At the first instruction of a statement.
    pub(super) fn statements_before(&mut self) {
        let variables = self.scope.nearest(self.component, |_, _| true);
        self.assignments(&variables);
        self.stores();
        self.calls(&variables);
    }

    /// The statements that are most often forgotten: a step, a reset, and the end of a string.
    fn assignments(&mut self, variables: &[VariableId]) {
        for &variable in variables.iter().take(ASSIGNED_VARIABLES) {
            let ty = self.program.variables[variable].ty.unwrap_or(Scalar::U64);
            if ty == Scalar::Pointer {
                let action = Action::Store(variable, 0, Scalar::U8, Value::Bits(0));
                self.add(Change::Terminator(variable), action);
            }
            for &value in usual_values(ty) {
                self.add(
                    Change::Assignment(variable),
                    Action::Assign(variable, value),
                );
            }
        }
    }

    fn stores(&mut self) {
        let statement = self.program.components[self.component].statement;
        for &(pointer, offset, ty) in self.leads.stores.get(&statement).into_iter().flatten() {
            let others = self.scope.others(self.component, Some(pointer), ty).take(4);
            let usual = if ty == Scalar::Pointer {
                &[Value::Bits(0)]
            } else {
                usual_values(ty)
            };
            for value in usual.iter().copied().chain(others.map(Value::Variable)) {
                self.add(
                    Change::Store(pointer),
                    Action::Store(pointer, offset, ty, value),
                );
            }
        }
    }

    /// An argument is the variable that has the parameter's name. One may be any that fits.
    fn calls(&mut self, variables: &[VariableId]) {
        let all = &self.program.variables;
        let bind = |(callee, parameters): &(FunctionId, Vec<(VariableId, Scalar)>)| {
            let (mut arguments, mut guessed) = ([None; MAX_ARGUMENTS], 0);
            for (index, &(parameter, ty)) in parameters.iter().enumerate() {
                let fitting = || {
                    let unused = variables
                        .iter()
                        .filter(|&&it| !arguments.contains(&Some(it)));
                    unused.filter(|&&it| all[it].ty.map(shape) == Some(shape(ty)))
                };
                let named = fitting().find(|&&it| all[it].name == all[parameter].name);
                guessed += usize::from(named.is_none());
                let argument = *named.or_else(|| fitting().next())?;
                arguments[index] = Some(argument);
            }
            let fit = (guessed, MAX_ARGUMENTS - parameters.len());
            (guessed <= 1 && *callee != self.site.0).then_some((fit, *callee, arguments))
        };
        let mut calls = Vec::from_iter(self.leads.procedures.iter().filter_map(bind));
        calls.sort_by_key(|it| it.0);
        for (_, callee, arguments) in calls.into_iter().take(CALLS_PER_STATEMENT) {
            self.add(Change::Call(callee), Action::Call(callee, arguments));
        }
    }
}

fn usual_values(ty: Scalar) -> &'static [Value] {
    match ty {
        Scalar::Pointer => &[Value::Bits(0), Value::Plus(1.0)],
        Scalar::Bool => &[Value::Bits(0), Value::Bits(1)],
        _ => &[Value::Bits(0), Value::Plus(1.0), Value::Plus(-1.0)],
    }
}
