//! The diagnoses that a search has proved so far.

use faultline_ir::ComponentId;
use faultline_testing::finding::{Finding, includes};

#[derive(Clone, Debug, Default)]
pub struct Found {
    /// None includes another.
    pub findings: Vec<Finding>,
    /// No diagnosis is cheaper than the cheapest of these, and none that is as cheap was missed.
    pub complete: bool,
}

impl Found {
    pub fn add(&mut self, finding: Finding) {
        let is_weaker = |known: &Finding| {
            !known.minimal && finding.minimal && known.components == finding.components
        };
        self.findings.retain(|known| !is_weaker(known));
        if !self.covers(&finding.components) {
            self.findings
                .retain(|known| !includes(&known.components, &finding.components));
            self.findings.push(finding);
        }
    }

    /// Whether a known diagnosis lies within these components.
    pub fn covers(&self, components: &[ComponentId]) -> bool {
        self.findings
            .iter()
            .any(|known| includes(components, &known.components))
    }

    pub fn least_cost(&self) -> Option<u64> {
        self.findings.iter().map(|finding| finding.cost).min()
    }

    pub fn count_cheapest(&self) -> usize {
        let least = self.least_cost();
        self.findings
            .iter()
            .filter(|finding| Some(finding.cost) == least)
            .count()
    }
}
