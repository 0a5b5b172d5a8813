//! What each signal is worth. `scripts/fit-ranking` prints this table, and `docs/ranking.md` explains it.

use super::Signals;

/// Each signal with its weight in a small program and in a large one. A place's score is the sum of
/// its signals times their weights, and a score that is higher by 1 makes it e times as likely.
const WEIGHTS: &[(&str, f32, f32)] = &[
    ("assignment", 0.4, 0.1),
    ("block_history", -0.1, -0.2),
    ("blunt", -1.2, -1.8),
    ("call", -0.4, -0.2),
    ("can_advance", 0.3, 0.6),
    ("can_pass", -0.6, -1.0),
    ("cause", 2.0, 1.7),
    ("cheapest_fix", 0.7, 1.0),
    ("declaration", -1.1, -1.7),
    ("edited_line", 0.7, 0.7),
    ("elsewhere", 0.6, 2.7),
    ("feeding_call", 0.0, 0.5),
    ("fix", 0.9, 0.4),
    ("fix_cheapness", 1.3, 1.5),
    ("format", 0.9, 0.9),
    ("function_can_pass", 0.0, 1.3),
    ("function_size", -0.6, -0.5),
    ("gap", -0.6, -0.6),
    ("guess", 0.1, -0.8),
    ("in_slice", 0.7, 0.7),
    ("initializer", -0.1, -0.6),
    ("input", -0.9, -0.9),
    ("jump", 0.4, 0.7),
    ("last_call", 0.1, 1.1),
    ("loop", 0.2, 0.4),
    ("named", 0.6, 1.2),
    ("ochiai", 0.3, 1.2),
    ("only_fix", 0.9, 1.3),
    ("operators", 0.3, 0.2),
    ("output", 0.3, -0.5),
    ("partial_fix", 1.2, 1.2),
    ("passing_calls", -0.2, -0.3),
    ("places", -0.5, -0.5),
    ("probe_merit", 0.5, 1.6),
    ("probe_passes", 1.2, 1.7),
    ("proved", 1.1, -0.1),
    ("rare_in_last_call", -0.1, 0.4),
    ("recency", 0.7, 0.7),
    ("return", 0.1, -1.3),
    ("rivals", -0.8, 0.1),
    ("slip", 0.4, 1.4),
    ("stops_here", -0.5, -0.7),
    ("top_ochiai", 0.3, 1.4),
    ("uniform", 1.3, 1.7),
];

/// Set by hand, as the labelled programs have no history: a changed line is some 50 times as likely.
const CHANGED: f32 = 4.0;

/// The first three lines have to hold this much of the likelihood for a report to be sure.
const SURE_SHARE: f32 = 0.7;

fn weight(name: &str, is_large: bool) -> f32 {
    match WEIGHTS.iter().find(|row| row.0 == name) {
        Some(&(_, small, large)) => {
            if is_large {
                large
            } else {
                small
            }
        }
        None if name == "changed" => CHANGED,
        None => 0.0,
    }
}

pub fn score(signals: &Signals, is_large: bool) -> f32 {
    signals
        .0
        .iter()
        .map(|&(name, value)| weight(name, is_large) * value)
        .sum()
}

/// `scores` has one for each line, best first. The fault may also be at none of them.
pub fn is_sure(scores: impl Iterator<Item = f32>, is_large: bool) -> bool {
    let likelihoods: Vec<f32> = scores.map(f32::exp).collect();
    let all = likelihoods.iter().sum::<f32>() + weight("elsewhere", is_large).exp();
    likelihoods.iter().take(3).sum::<f32>() >= SURE_SHARE * all
}
