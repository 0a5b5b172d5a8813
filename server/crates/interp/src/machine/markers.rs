//! Arrivals at live markers: what is observed there, and the deviations.

use faultline_ir::{Deviation, Home, PointId, Program, Scalar, VariableId, address};

use super::Machine;
use crate::code::{Code, MarkedPlace};
use crate::memory::Fault;
use crate::{Observation, Observe, Setup};

const MAX_OBSERVATIONS: usize = 100_000;
/// Those looked at, over all observations together.
const MAX_OBSERVED_VARIABLES: usize = 4_000_000;

#[derive(Clone)]
pub(super) struct Markers {
    pub observations: Vec<Observation>,
    observed_variables: usize,
    /// In order, so that for each point the one for all executions comes first.
    deviations: Vec<Deviation>,
    arrivals: Vec<u32>,
    /// The scalar globals with their addresses, if variables are observed.
    globals: Vec<(VariableId, Scalar, u64)>,
}

impl Markers {
    pub(super) fn new(program: &Program, code: &Code, setup: &Setup) -> Self {
        let mut deviations = setup.deviations.to_vec();
        deviations.sort_unstable();
        let mut globals = Vec::new();
        if setup.observe == Observe::Variables {
            globals.extend(program.globals.iter().filter_map(|(id, global)| {
                let variable = global.variable?;
                Some((
                    variable,
                    program.variables[variable].ty?,
                    address::of_global(id),
                ))
            }));
        }
        Self {
            globals,
            observations: Vec::new(),
            observed_variables: 0,
            deviations,
            arrivals: vec![0; code.markers.len()],
        }
    }

    /// The value for this arrival, and whether a later one differs by its number.
    fn deviation(&self, point: PointId, execution: u32) -> (Option<u64>, bool) {
        let first_from = |execution| {
            let is_before = |it: &Deviation| (it.point, it.execution) < (point, execution);
            let found = self
                .deviations
                .get(self.deviations.partition_point(is_before));
            found.filter(|deviation| deviation.point == point)
        };
        let coming = first_from(Some(execution));
        let now = coming.filter(|deviation| deviation.execution == Some(execution));
        let chosen = now.or_else(|| first_from(None).filter(|it| it.execution.is_none()));
        (chosen.map(|deviation| deviation.value), coming.is_some())
    }
}

impl Machine<'_> {
    pub(super) fn arrive(&mut self, index: u32) -> Result<(), Fault> {
        let marker = &self.code.markers[index as usize];
        let arrivals = &mut self.markers.arrivals[index as usize];
        let execution = std::mem::replace(arrivals, arrivals.saturating_add(1));
        let ty = self.program.points[marker.point].ty.unwrap_or(Scalar::U64);
        if self.setup.observe != Observe::Nothing {
            self.observe(
                marker.point,
                execution,
                marker.place.map(|place| (place, ty)),
            );
        }
        let (value, is_counted) = self.markers.deviation(marker.point, execution);
        if is_counted {
            self.memory.prover.depend_on_state(execution.into());
        }
        let value = value.map(|value| match ty {
            Scalar::Bool => (value != 0).into(),
            _ => ty.wrap(value),
        });
        match (marker.place, value) {
            (None, None) => self.next += 1,
            (Some(MarkedPlace::Register(register)), Some(value)) => self.set(register, value),
            (Some(MarkedPlace::Memory(address)), Some(value)) => {
                let pointer = self.decider(address);
                // A place that cannot be written is left alone.
                if self.memory.store(pointer, ty.bytes() as usize, value) == Err(Fault::Stopped) {
                    return Err(Fault::Stopped);
                }
            }
            (None, Some(_)) | (Some(_), None) => {}
        }
        Ok(())
    }

    fn value_at(&self, place: MarkedPlace, ty: Scalar) -> Option<u64> {
        match place {
            MarkedPlace::Register(register) => {
                Some(self.registers[self.base + register.0 as usize])
            }
            MarkedPlace::Memory(address) => {
                let pointer = self.registers[self.base + address.0 as usize];
                self.memory.peek(pointer, ty)
            }
        }
    }

    fn observe(&mut self, point: PointId, execution: u32, place: Option<(MarkedPlace, Scalar)>) {
        if self.markers.observations.len() >= MAX_OBSERVATIONS
            || self.markers.observed_variables >= MAX_OBSERVED_VARIABLES
        {
            return;
        }
        let component = &self.program.components[self.program.points[point].component];
        let observation = Observation {
            point,
            execution,
            actual: place
                .and_then(|(place, ty)| self.value_at(place, ty))
                .unwrap_or(0),
            iteration: self.iteration(component.in_loop),
            output_len: self.output.bytes.len() as u32,
            variables: match self.setup.observe {
                Observe::Variables => self.variables(),
                _ => Vec::new(),
            },
        };
        if self.code.inspection.is_some() {
            self.claim_operands(self.markers.observations.len());
        }
        self.markers.observations.push(observation);
    }

    /// A local that holds the uninitialized pattern is taken to have no value, unless it is a `Bool`.
    fn variables(&mut self) -> Vec<(VariableId, u64)> {
        let routine = &self.code.routines[self.code.origins[self.last].function];
        self.markers.observed_variables += routine.variables.len() + self.markers.globals.len();
        let locals = routine.variables.iter().filter_map(|&(id, register)| {
            let variable = &self.program.variables[id];
            let place = match variable.home {
                Home::Reg(_) => MarkedPlace::Register(register),
                _ => MarkedPlace::Memory(register),
            };
            let (ty, value) = (variable.ty?, self.value_at(place, variable.ty?)?);
            (ty == Scalar::Bool || value != ty.uninitialized()).then_some((id, value))
        });
        let globals = self.markers.globals.iter();
        let globals = globals.filter_map(|&(id, ty, at)| Some((id, self.memory.peek(at, ty)?)));
        locals.chain(globals).collect()
    }
}
