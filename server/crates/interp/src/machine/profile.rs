//! Works out how often each component ran.
//!
//! A run counts only the jumps that it takes and the calls that it makes. All that flows into an
//! instruction flows out again, unless a frame is still there, which gives the rest.

use faultline_ir::{ComponentId, FunctionId, Instruction, Program, Table};

use super::Machine;
use crate::Profile;
use crate::code::Code;

/// The vectors are empty unless the run is profiled.
#[derive(Clone, Default)]
pub(super) struct Counts {
    /// For each op, how often it jumped.
    pub taken: Vec<u64>,
    pub longest: Vec<u64>,
    calls: Vec<u64>,
    deepest: usize,
}

impl Counts {
    pub(super) fn new(program: &Program, code: &Code) -> Self {
        if !code.is_profiled {
            return Self::default();
        }
        Self {
            taken: vec![0; code.ops.len()],
            longest: vec![0; program.loops.len()],
            calls: vec![0; program.functions.len()],
            ..Self::default()
        }
    }

    pub(super) fn add_calls(&mut self, function: FunctionId, more: u64) {
        if let Some(calls) = self.calls.get_mut(function.index()) {
            *calls += more;
        }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, function: FunctionId, callers: usize) {
        if let Some(calls) = self.calls.get_mut(function.index()) {
            *calls += 1;
            self.deepest = self.deepest.max(callers);
        }
    }
}

/// The flow at one instruction, apart from falling through.
#[derive(Clone, Copy, Default)]
struct Flow {
    jumps_in: u64,
    /// By a jump, or by staying.
    leaves: u64,
}

impl Machine<'_> {
    pub(super) fn profile(&mut self, entry: FunctionId) -> Profile {
        if !self.code.is_profiled {
            return Profile::default();
        }
        self.counts.enter(entry, 0);
        let mut stays = vec![0; self.code.ops.len()];
        for (op, _) in self.frames() {
            stays[op] += 1;
        }
        let mut hits = Table::from(vec![0; self.program.components.len()]);
        let mut flows = Vec::new();
        for function in self.program.functions.ids() {
            if self.counts.calls[function.index()] > 0 {
                self.find_flows(function, &stays, &mut flows);
                self.count_hits(function, &flows, &mut hits);
            }
        }
        Profile {
            hits,
            longest: std::mem::take(&mut self.counts.longest).into(),
            depth: self.counts.deepest as u32 + 1,
        }
    }

    fn find_flows(&self, function: FunctionId, stays: &[u64], flows: &mut Vec<Flow>) {
        let instructions = &self.program.functions[function].code;
        flows.clear();
        flows.resize(instructions.len(), Flow::default());
        flows[0].jumps_in = self.counts.calls[function.index()];
        let entry = self.code.routines[function].entry as usize;
        let origins = (entry..).zip(&self.code.origins[entry..]);
        for (op, origin) in origins.take_while(|(_, origin)| origin.function == function) {
            let taken = self.counts.taken[op];
            flows[origin.label.index()].leaves += taken + stays[op];
            if taken > 0 {
                flows[origin.target.index()].jumps_in += taken;
            }
        }
        let shortcuts = &self.code.shortcuts;
        let own = shortcuts[shortcuts.partition_point(|it| (it.op as usize) < entry)..].iter();
        for it in own.take_while(|it| self.code.origins[it.op as usize].function == function) {
            let taken = self.counts.taken[it.op as usize];
            flows[it.from.index()].leaves += taken;
            flows[it.to.index()].jumps_in += taken;
        }
    }

    fn count_hits(&self, function: FunctionId, flows: &[Flow], hits: &mut Table<ComponentId, u64>) {
        let mut arrivals = 0;
        let instructions = self.program.functions[function].code.values();
        for (instruction, flow) in instructions.iter().zip(flows) {
            arrivals += flow.jumps_in;
            let mut hit = |id: ComponentId| hits[id] = hits[id].max(arrivals);
            match *instruction {
                _ if arrivals == 0 => {}
                Instruction::Skip { point, .. } | Instruction::Relax { point, .. } => {
                    hit(self.program.points[point].component);
                }
                Instruction::Print { site, .. } | Instruction::Gap(site) => {
                    let site = &self.program.sites[site];
                    let arguments = site.arguments.iter().map(|argument| argument.component);
                    let all = arguments.chain([site.dropped, site.text, site.anything]);
                    all.flatten().for_each(hit);
                }
                _ => {}
            }
            arrivals = match instruction.falls_through() {
                true => arrivals.saturating_sub(flow.leaves),
                false => 0,
            };
        }
    }
}
