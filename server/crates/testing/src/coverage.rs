//! Which tests run which places.

use faultline_ir::{ComponentId, Table};

use crate::spans::SortedSpans;
use crate::test_run::TestId;
use crate::tested::TestedProgram;

pub struct Coverage {
    /// How many failing and how many passing tests run each component.
    counts: Table<ComponentId, [u32; 2]>,
    failing: u32,
    passing: u32,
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
            passing: tested.passing.len() as u32,
        }
    }

    pub fn failing_share(&self, id: ComponentId) -> f32 {
        self.counts[id][0] as f32 / self.failing as f32
    }

    /// From 0 to 1, which is for what all failing tests run and no passing one.
    pub fn ochiai(&self, id: ComponentId) -> f32 {
        self.score(self.counts[id])
    }

    /// The Ochiai score of what every test runs.
    pub fn everywhere(&self) -> f32 {
        self.score([self.failing, self.passing])
    }

    fn score(&self, [failing, passing]: [u32; 2]) -> f32 {
        failing as f32 / (self.failing as f32 * (failing + passing).max(1) as f32).sqrt()
    }
}

/// Where failing tests crash, loop for ever or meet undefined behaviour.
pub fn trouble(tested: &TestedProgram) -> SortedSpans {
    let spans = |&id: &TestId| {
        let test = &tested.tests[id];
        let stop = test
            .run
            .stopped_at
            .filter(|_| !test.run.ended_as_expected(&test.scenario));
        test.run
            .warnings
            .iter()
            .map(|warning| warning.span)
            .chain(stop)
    };
    tested.failing.iter().flat_map(spans).collect()
}
