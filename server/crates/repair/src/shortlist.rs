//! The fixes that passed every test, and which of them deserve trust.
//!
//! A fix's *risk* is its price plus a surcharge for each doubt about it. The fix of the least risk
//! is trusted if that risk is low, and if no other of about the same risk behaves differently.

use faultline_ir::Span;
use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashSet;

use crate::blame::Blame;
use crate::doubt::Doubt;
use crate::evidence::Evidence;
use crate::history::History;
use crate::{Fix, Fixes, Outcome, PartialFix};

use crate::title::lower_cased;

/// Once there is a fix, changes whose price is up to this much above its risk are still tried.
const MARGIN: u32 = 7;
/// A fix of a higher price is not even worth a guess.
const MAX_PRICE: u32 = 85;
/// A fix of a higher risk is wrong more often than right.
const MAX_TRUSTED_RISK: u32 = 34;
/// The same where the budget ended before all changes as cheap were tried, so a rival may be unseen.
const MAX_RISK_UNCONTESTED: u32 = 24;
/// The discount for each different answer that the failing tests expect, after the first.
const PER_FURTHER_ANSWER: u32 = 6;
const MAX_DISCOUNT: u32 = 30;
/// No discount takes a price below this.
const LEAST_DISCOUNTED: u32 = 10;
/// A fix is trusted only if each rival's risk is at least this much higher.
const CLEAR_LEAD: u32 = 2;
const MAX_FIXES: usize = 14;
/// How many fixes that change the same statements are compared.
const MAX_AT_ONE_PLACE: usize = 4;

pub(crate) struct Verified {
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
    fn is_far_fetched(&self, trust: Trust) -> bool {
        let price = self.history.price - self.history.price_of_texts;
        let surcharges = self.risk() - self.history.price;
        let risk = price
            .saturating_sub(trust.discount)
            .max(price.min(LEAST_DISCOUNTED))
            + surcharges;
        let may_have_rival = trust.discount == 0 && trust.cheapest_untried <= price;
        // With enough changes, nearly any program prints one given answer.
        let is_tailored = trust.is_one_answer && self.history.length > 1;
        risk > MAX_TRUSTED_RISK
            || may_have_rival && risk > MAX_RISK_UNCONTESTED
            || is_tailored && self.risk() > MAX_RISK_UNCONTESTED
    }
}

/// How much passing the tests says, in one search.
#[derive(Clone, Copy)]
struct Trust {
    /// Taken off each price: an edit hardly gets several different answers right by chance.
    discount: u32,
    /// All tests expect the same.
    is_one_answer: bool,
    /// The price of the cheapest change that the budget left untried.
    cheapest_untried: u32,
}

/// How many different things some tests expect. Each failing case of a suite is one.
fn answers(tested: &TestedProgram, tests: &[TestId]) -> u32 {
    let tests = || tests.iter().map(|&id| &tested.tests[id]);
    let texts: FxHashSet<_> = tests()
        .map(|it| (it.expected_text(), &it.scenario.call))
        .collect();
    let cases = tests().flat_map(|it| &it.run.cases.runs);
    texts
        .len()
        .max(cases.filter(|it| !it.failures.is_empty()).count()) as u32
}

#[derive(Default)]
pub(crate) struct Shortlist {
    /// In the order found.
    fixes: Vec<Verified>,
    /// Those that only switch code off or print the answer.
    shams: Vec<Verified>,
}

impl Shortlist {
    pub(crate) fn len(&self) -> usize {
        self.fixes.len()
    }

    /// Whether there is a fix that nothing but a rival could put in doubt.
    pub(crate) fn has_sound_fix(&self) -> bool {
        self.fixes.iter().any(|fix| fix.evidence.doubts.is_empty())
    }

    /// The highest price at which a fix is still of interest.
    pub(crate) fn ceiling(&self) -> u32 {
        let risks = self.fixes.iter().map(|fix| fix.risk() + MARGIN);
        risks.fold(MAX_PRICE, u32::min)
    }

    /// Whether a change to these statements that passes the tests is worth verifying.
    pub(crate) fn wants(&self, history: &History, statements: &[Span]) -> bool {
        let all = || self.fixes.iter().chain(&self.shams);
        let cheaper = || all().filter(|it| it.history.price <= history.price);
        cheaper().count() < MAX_FIXES
            && all().count() < 2 * MAX_FIXES
            && cheaper().filter(|it| it.statements == statements).count() < MAX_AT_ONE_PLACE
            && all().all(|it| it.history.patch != history.patch)
    }

    pub(crate) fn add(&mut self, fix: Verified) {
        match fix.evidence.is_sham {
            true => self.shams.push(fix),
            false => self.fixes.push(fix),
        }
    }

    fn doubt(&self, fix: &Verified, trust: Trust) -> Option<Doubt> {
        if fix.evidence.is_confirmed && fix.evidence.doubts.is_empty() {
            return None;
        }
        if fix.is_far_fetched(trust) {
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
    pub(crate) fn finish(mut self, tested: &TestedProgram, cheapest_untried: u32) -> Fixes {
        self.fixes.sort_by_key(Verified::risk);
        let trust = Trust {
            discount: (PER_FURTHER_ANSWER * (answers(tested, &tested.failing).max(1) - 1))
                .min(MAX_DISCOUNT),
            is_one_answer: answers(tested, &Vec::from_iter(tested.judged_ids())) == 1,
            cheapest_untried,
        };
        let mut judged: Vec<_> = self
            .fixes
            .iter()
            .map(|it| (it, self.doubt(it, trust)))
            .collect();
        judged.sort_by_key(|(_, doubt)| doubt.is_some());
        let trusted = judged.first().filter(|(_, doubt)| doubt.is_none());
        let trusted_price = trusted.map_or(u32::MAX, |(fix, _)| fix.history.price);
        let (mut shown, mut fixes) = (Vec::new(), Fixes::default());
        for (fix, doubt) in judged {
            if shown.contains(&&fix.statements) {
                continue;
            }
            shown.push(&fix.statements);
            // Beside a trusted fix, a guess that is no simpler would only distract.
            if doubt.is_some() && fix.history.price >= trusted_price {
                let partial = |blame: &Blame| PartialFix {
                    span: blame.span,
                    price: fix.risk(),
                    outcome: Outcome::PASSES,
                };
                fixes
                    .partial_fixes
                    .extend(fix.history.blames.iter().map(partial));
                continue;
            }
            fixes.found.push(Fix {
                title: fix.history.title.clone(),
                edits: fix.history.patch.0.clone(),
                places: fix.history.places(tested),
                rules: fix.history.rules.clone(),
                price: fix.risk(),
                doubt,
                rivals: self.fixes.iter().filter(|it| it.is_rival_of(fix)).count(),
            });
        }
        fixes
    }
}
