//! The fixes that passed every test, and which of them deserve trust.
//!
//! A fix's *risk* is its price plus a surcharge for its oddness and for each doubt about it. The fix
//! of the least risk is trusted if its [`chance`] is high, and if no rival is as likely.

use faultline_ir::Span;
use faultline_testing::tested::TestedProgram;
use rustc_hash::FxHashSet;

use crate::blame::Blame;
use crate::chance::{RISK_SCALE, Signs, TestStrength, chance};
use crate::doubt::Doubt;
use crate::evidence::Evidence;
use crate::history::History;
use crate::title::lower_cased;
use crate::{Fix, Fixes, Outcome, PartialFix, PassingEdit};

/// Once there is a fix, changes whose price is up to this much above its risk are still tried.
const MARGIN: u32 = 5;
/// A fix of a higher price is not even worth a guess.
const MAX_PRICE: u32 = 85;
/// A fix of a lower chance is a guess.
const TRUSTED: f32 = 0.6;
/// From this chance on, the search for rivals is cut short.
const SETTLED: f32 = 0.9;
/// The chance of a fix that the reference confirms, and the most for one with a grave doubt.
const CONFIRMED: f32 = 0.95;
const GRAVELY_DOUBTED: f32 = 0.2;
/// A fix is trusted only if each rival's risk is at least this much higher.
const CLEAR_LEAD: u32 = 1;
/// A fix that behaves like a better one is trusted only if its risk is at most this much higher.
const NEAR: u32 = 2;
/// A rival whose risk is up to this much higher is named as the reason for a low chance.
const NOTABLE_RIVAL: u32 = 8;
/// From this share of made-up inputs without an answer on, that is named as the reason.
const NOTABLY_TROUBLED: f32 = 0.3;
/// Without made-up inputs, a fix is the less likely the more often the statements double this.
const FEW_STATEMENTS: f32 = 64.0;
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
        self.history.price + self.evidence.oddness + doubts.map(Doubt::surcharge).sum::<u32>()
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
}

pub(crate) struct Shortlist {
    strength: TestStrength,
    /// In the order found.
    fixes: Vec<Verified>,
    /// Those that only switch code off or print the answer.
    shams: Vec<Verified>,
}

/// How far the search has come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Open,
    /// There is a fix that is likely to be right...
    Likely,
    /// ...or very likely.
    Settled,
}

impl Shortlist {
    pub(crate) fn new(strength: TestStrength) -> Self {
        Self {
            strength,
            fixes: Vec::new(),
            shams: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.fixes.len()
    }

    pub(crate) fn standing(&self) -> Standing {
        let is_sound = |it: &&Verified| it.evidence.doubts.is_empty();
        let best = self
            .fixes
            .iter()
            .filter(is_sound)
            .min_by_key(|it| it.risk());
        match best.map(|it| self.chance(it)) {
            Some(SETTLED..) => Standing::Settled,
            Some(TRUSTED..) => Standing::Likely,
            // With many rivals the chance is low, and more of them would change nothing.
            Some(_) if self.fixes.len() > MAX_AT_ONE_PLACE => Standing::Likely,
            _ => Standing::Open,
        }
    }

    /// The highest price at which a fix is still of interest.
    pub(crate) fn ceiling(&self) -> u32 {
        let risks = self.fixes.iter().map(|fix| fix.risk() + MARGIN);
        risks.fold(MAX_PRICE, u32::min)
    }

    /// Whether a change to these statements that passes the tests is worth verifying.
    pub(crate) fn wants(&self, history: &History, statements: &[Span]) -> bool {
        let all = || self.fixes.iter().chain(&self.shams);
        // Those that are all but refuted must not crowd out the right one.
        let is_serious = |it: &&Verified| !it.evidence.doubts.iter().any(Doubt::is_grave);
        let cheaper = || (all().filter(is_serious)).filter(|it| it.history.price <= history.price);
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

    fn signs(&self, fix: &Verified) -> Signs {
        let (history, evidence) = (&fix.history, &fix.evidence);
        let odds = |it: &Verified| ((fix.risk() as f32 - it.risk() as f32) / RISK_SCALE).exp();
        let agreeing = self.fixes.iter().filter(|it| !it.is_rival_of(fix));
        let share = agreeing.map(odds).sum::<f32>() / self.fixes.iter().map(odds).sum::<f32>();
        let all = self.fixes.iter().chain(&self.shams);
        let behaviours: FxHashSet<_> = all.map(|it| &it.evidence.behaviours).collect();
        let is_unchecked = evidence.behaviours.is_empty() && history.price > history.price_of_texts;
        let doublings = (self.strength.statements as f32 / FEW_STATEMENTS)
            .log2()
            .max(0.0);
        let flag = |is_set: bool| f32::from(u8::from(is_set));
        vec![
            ("base", 1.0),
            // Other texts are solved for from the expected output, so many are no coincidence.
            ("risk", (fix.risk() - history.price_of_texts) as f32 / 10.0),
            ("oddness", evidence.oddness as f32 / 10.0),
            ("share", share),
            ("behaviours", (behaviours.len() as f32).ln()),
            ("troubled", evidence.troubled),
            ("relieved", evidence.relieved),
            ("answers", (self.strength.answers.clamp(1, 8) as f32).log2()),
            ("common_answer", flag(self.strength.is_common_answer)),
            ("no_inputs", flag(is_unchecked)),
            ("unchecked_code", flag(is_unchecked) * doublings),
        ]
    }

    fn chance(&self, fix: &Verified) -> f32 {
        let doubts = &fix.evidence.doubts;
        match chance(&self.signs(fix)) {
            _ if fix.evidence.is_confirmed && doubts.is_empty() => CONFIRMED,
            chance if doubts.iter().any(Doubt::is_grave) => chance.min(GRAVELY_DOUBTED),
            chance => chance,
        }
    }

    fn doubt(&self, fix: &Verified) -> Option<Doubt> {
        let evidence = &fix.evidence;
        if evidence.is_confirmed && evidence.doubts.is_empty() {
            return None;
        }
        let is_only_text = fix.history.rules.iter().all(|it| it.is_printed());
        let is_unlikely = self.chance(fix) < TRUSTED;
        let lead = match () {
            () if is_unlikely => NOTABLE_RIVAL,
            () if is_only_text => 0,
            () => CLEAR_LEAD,
        };
        // A better fix elsewhere counts even if no input tells them apart.
        let beats = |it: &&Verified| match it.is_rival_of(fix) {
            true => it.risk() < fix.risk() + lead,
            false => it.risk() + NEAR < fix.risk(),
        };
        let rival = self.fixes.iter().find(beats);
        let rival = rival.map(|it| Doubt::Rival(lower_cased(&it.history.title)));
        if !is_unlikely {
            return rival;
        }
        let weightiest = evidence.doubts.iter().max_by_key(|it| it.surcharge());
        Some(
            weightiest
                .cloned()
                .or(rival)
                .unwrap_or_else(|| self.weakness(evidence)),
        )
    }

    /// Why the chance of a fix is low, if nothing in particular is wrong with it.
    fn weakness(&self, evidence: &Evidence) -> Doubt {
        let strength = self.strength;
        let is_large = strength.statements as f32 > FEW_STATEMENTS;
        match &evidence.troubling_input {
            Some(input) if evidence.troubled >= NOTABLY_TROUBLED => Doubt::Troubled(input.clone()),
            _ if strength.is_common_answer => Doubt::CommonAnswer,
            _ if evidence.behaviours.is_empty() && strength.answers == 1 && is_large => {
                Doubt::OneFailure(strength.statements)
            }
            _ => Doubt::FarFetched,
        }
    }

    /// The best fix for each set of statements: the trusted ones first, and then by risk.
    pub(crate) fn finish(mut self, tested: &TestedProgram) -> Fixes {
        self.fixes.sort_by_key(Verified::risk);
        let mut judged: Vec<_> = self.fixes.iter().map(|it| (it, self.doubt(it))).collect();
        judged.sort_by_key(|(_, doubt)| doubt.is_some());
        let trusted = judged.first().filter(|(_, doubt)| doubt.is_none());
        let trusted_price = trusted.map_or(u32::MAX, |(fix, _)| fix.history.price);
        let (mut shown, mut fixes) = (Vec::new(), Fixes::default());
        fixes
            .passing
            .extend(self.fixes.iter().map(|fix| PassingEdit {
                edits: fix.history.patch.0.clone(),
                rules: fix.history.rules.clone(),
                risk: fix.risk(),
                signs: self.signs(fix),
            }));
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
                chance: (100.0 * self.chance(fix)) as u32,
                doubt,
            });
        }
        fixes
    }
}
