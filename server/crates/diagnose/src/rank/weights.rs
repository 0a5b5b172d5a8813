//! What each signal is worth. `scripts/fit-ranking` prints this table, and `docs/ranking.md` explains it.

use super::Signals;

/// A place's score is the sum of its signals times these. A score higher by 1 is e times as likely.
const WEIGHTS: &[(&str, f32)] = &[
    ("ochiai", 3.0),
    ("last_call", 0.5),
    ("rare_in_last_call", 1.5),
    ("in_slice", 0.5),
    ("stops_here", 1.5),
    ("warning", 1.0),
    ("can_pass", 1.5),
    ("can_advance", 0.5),
    ("merit", 2.0),
    ("flawless", 1.0),
    ("f_boundary", 1.0),
    ("operators", 0.3),
    ("k_missing", -1.5),
    ("k_declaration", -1.0),
    ("k_missing_output", -2.0),
    ("k_anything", -1.0),
    ("k_text", 1.0),
    ("proved", 1.0),
    ("places", -0.5),
    ("fix", 2.0),
    ("fix_cheapness", 5.0),
    ("partial_fix", 2.0),
    ("changed", 6.0),
];

/// The first three lines have to hold this much of the likelihood of all lines.
const SURE_SHARE: f32 = 0.7;

pub fn score(signals: &Signals) -> f32 {
    let weight = |name: &str| {
        WEIGHTS
            .iter()
            .find(|it| it.0 == name)
            .map_or(0.0, |it| it.1)
    };
    signals
        .0
        .iter()
        .map(|&(name, value)| weight(name) * value)
        .sum()
}

/// `scores` has one for each line, best first.
pub fn is_sure(scores: impl Iterator<Item = f32>) -> bool {
    let likelihoods: Vec<f32> = scores.map(f32::exp).collect();
    let first: f32 = likelihoods.iter().take(3).sum();
    !likelihoods.is_empty() && first >= SURE_SHARE * likelihoods.iter().sum::<f32>()
}
