//! Which tests run which places.

use faultline_ir::{ComponentId, Table};

use crate::tested::TestedProgram;

pub struct Coverage {
    /// How many failing and how many passing tests run each component.
    counts: Table<ComponentId, [u32; 2]>,
    failing: u32,
}

impl Coverage {
    pub fn new(tested: &TestedProgram) -> Self {
        let mut counts = vec![[0; 2]; tested.program.components.len()];
        for test in tested.judged() {
            for (count, &hits) in counts.iter_mut().zip(test.run.profile.hits.values()) {
                count[usize::from(test.passes)] += u32::from(hits > 0);
            }
        }
        Self {
            counts: counts.into(),
            failing: tested.failing.len().max(1) as u32,
        }
    }

    pub fn failing_share(&self, id: ComponentId) -> f32 {
        self.counts[id][0] as f32 / self.failing as f32
    }

    /// From 0 to 1, which is for what all failing tests run and no passing one.
    pub fn ochiai(&self, id: ComponentId) -> f32 {
        self.score(self.counts[id])
    }

    fn score(&self, [failing, passing]: [u32; 2]) -> f32 {
        failing as f32 / (self.failing as f32 * (failing + passing).max(1) as f32).sqrt()
    }
}
