//! The fixes that passed every test, and which of them deserve trust.
//!
//! A fix's *risk* is its price plus a surcharge for each doubt about it. The fix of the least risk
//! is trusted if that risk is low, and if no other of about the same risk behaves differently.

use faultline_ir::Span;
use faultline_testing::tested::TestedProgram;

use crate::Fix;
use crate::doubt::Doubt;
use crate::evidence::Evidence;
use crate::history::History;

use crate::title::lower_cased;

/// Once there is a fix, changes whose price is up to this much above its risk are still tried.
const MARGIN: u32 = 7;
/// A fix of a higher price is not even worth a guess.
const MAX_PRICE: u32 = 85;
/// A fix of a higher risk is wrong more often than right.
const MAX_TRUSTED_RISK: u32 = 34;
/// A fix is trusted only if each rival's risk is at least this much higher.
const CLEAR_LEAD: u32 = 2;
const MAX_FIXES: usize = 14;
/// How many fixes that change the same statements are compared.
const MAX_AT_ONE_PLACE: usize = 4;

pub struct Verified {
    pub history: History,
    pub evidence: Evidence,
    pub statements: Vec<Span>,
}

impl Verified {
    fn risk(&self) -> u32 {
        let doubts = self.evidence.doubts.iter();
        self.history.price + doubts.map(Doubt::surcharge).sum::<u32>()
    }

    /// Whether both cannot be right. Without made-up inputs, any two different fixes are rivals.
    fn is_rival_of(&self, other: &Self) -> bool {
        let pairs = self
            .evidence
            .behaviours
            .iter()
            .zip(&other.evidence.behaviours);
        let mut answers = pairs.filter(|(a, b)| a.answers() && b.answers()).peekable();
        match answers.peek() {
            Some(_) => answers.any(|(a, b)| a != b),
            None => self.statements != other.statements,
        }
    }

    /// Other texts are solved for from the expected output, so many of them are no coincidence.
    fn is_far_fetched(&self) -> bool {
        self.risk() - self.history.price_of_texts > MAX_TRUSTED_RISK
    }
}

#[derive(Default)]
pub struct Shortlist {
    /// In the order found.
    fixes: Vec<Verified>,
    /// Those that only switch code off or print the answer.
    shams: Vec<Verified>,
}

impl Shortlist {
    pub fn len(&self) -> usize {
        self.fixes.len()
    }

    /// Whether there is a fix that nothing but a rival could put in doubt.
    pub fn has_sound_fix(&self) -> bool {
        self.fixes.iter().any(|fix| fix.evidence.doubts.is_empty())
    }

    /// The highest price at which a fix is still of interest.
    pub fn ceiling(&self) -> u32 {
        let risks = self.fixes.iter().map(|fix| fix.risk() + MARGIN);
        risks.fold(MAX_PRICE, u32::min)
    }

    /// Whether a change to these statements that passes the tests is worth verifying.
    pub fn wants(&self, history: &History, statements: &[Span]) -> bool {
        let all = || self.fixes.iter().chain(&self.shams);
        let cheaper = || all().filter(|it| it.history.price <= history.price);
        cheaper().count() < MAX_FIXES
            && all().count() < 2 * MAX_FIXES
            && cheaper().filter(|it| it.statements == statements).count() < MAX_AT_ONE_PLACE
            && all().all(|it| it.history.patch != history.patch)
    }

    pub fn add(&mut self, fix: Verified) {
        match fix.evidence.is_sham {
            true => self.shams.push(fix),
            false => self.fixes.push(fix),
        }
    }

    fn doubt(&self, fix: &Verified) -> Option<Doubt> {
        if fix.is_far_fetched() {
            let weightiest = fix.evidence.doubts.iter().max_by_key(|it| it.surcharge());
            return Some(weightiest.cloned().unwrap_or(Doubt::FarFetched));
        }
        let is_only_text = fix.history.rules.iter().all(|it| it.is_printed());
        let lead = if is_only_text { 0 } else { CLEAR_LEAD };
        // A better fix elsewhere counts even if no input tells them apart.
        let beats = |it: &&Verified| match it.is_rival_of(fix) {
            true => it.risk() < fix.risk() + lead,
            false => it.risk() + CLEAR_LEAD < fix.risk(),
        };
        let rival = self.fixes.iter().find(beats)?;
        Some(Doubt::Rival(lower_cased(&rival.history.title)))
    }

    /// The best fix for each set of statements: the trusted ones first, and then by risk.
    pub fn finish(mut self, tested: &TestedProgram) -> Vec<Fix> {
        self.fixes.sort_by_key(Verified::risk);
        let mut judged: Vec<_> = self.fixes.iter().map(|it| (it, self.doubt(it))).collect();
        judged.sort_by_key(|(_, doubt)| doubt.is_some());
        let mut shown: Vec<&[Span]> = Vec::new();
        let mut fixes = Vec::new();
        for (fix, doubt) in judged {
            if !shown.contains(&&fix.statements[..]) {
                shown.push(&fix.statements);
                fixes.push(Fix {
                    title: fix.history.title.clone(),
                    edits: fix.history.patch.0.clone(),
                    places: fix.history.places(tested),
                    rules: fix.history.rules.clone(),
                    price: fix.risk(),
                    doubt,
                    rivals: self.fixes.iter().filter(|it| it.is_rival_of(fix)).count(),
                });
            }
        }
        fixes
    }
}
