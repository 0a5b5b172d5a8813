//! What each signal is worth. `scripts/fit-ranking` prints this table, and `docs/ranking.md` explains it.

use super::Signals;

/// Each signal with its weight in a small program and in a large one. A place's score is the sum of
/// its signals times their weights, and a score that is higher by 1 makes it e times as likely.
const WEIGHTS: &[(&str, f32, f32)] = &[
    ("assignment", 0.5, -0.1),
    ("block_history", -0.3, -0.5),
    ("blunt", -0.5, -0.2),
    ("call", -0.4, -0.2),
    ("can_advance", 0.4, 0.9),
    ("can_pass", -0.7, -1.1),
    ("cause", 1.6, 1.6),
    ("cheapest_fix", 0.0, 0.6),
    ("declaration", -1.1, -1.6),
    ("edited_line", 1.4, 1.2),
    ("feeding_call", 0.6, 1.1),
    ("fix", 0.9, 0.4),
    ("fix_cheapness", 1.3, 1.6),
    ("format", 0.7, 0.7),
    ("function_can_pass", 0.2, 1.0),
    ("function_size", -0.5, -0.4),
    ("gap", -0.3, -0.4),
    ("guess", -0.6, -1.2),
    ("in_slice", 0.8, 0.6),
    ("initializer", 0.0, -0.5),
    ("input", -0.9, -1.0),
    ("jump", 0.7, 1.0),
    ("last_call", 0.0, 0.9),
    ("loop", 0.0, 0.2),
    ("named", 0.5, 1.0),
    ("ochiai", 0.7, 1.6),
    ("only_fix", 0.9, 1.8),
    ("operators", 0.2, 0.4),
    ("output", 0.2, -0.3),
    ("partial_fix", 1.9, 2.4),
    ("passing_calls", -0.2, -0.4),
    ("places", -0.6, -0.6),
    ("probe_merit", 0.3, 1.4),
    ("probe_passes", 0.9, 1.5),
    ("proved", 1.3, -0.5),
    ("rare_in_last_call", 0.0, 0.4),
    ("recency", 0.4, 0.2),
    ("return", 0.0, -1.1),
    ("rivals", -0.7, -0.3),
    ("slip", 0.4, 1.4),
    ("stops_here", -0.3, -0.4),
    ("top_ochiai", 0.2, 1.1),
    ("uniform", 1.3, 1.6),
    ("unusual_function", 0.5, 2.0),
    ("beside_unusual", 0.3, 1.0),
    ("beside_stop", 0.3, 1.0),
    ("last_statement", 0.0, 1.2),
    ("change_merit", 0.3, 0.8),
    ("number_merit", 0.3, 1.5),
    ("removal_merit", -0.5, -1.3),
    ("printed_value", -0.3, -0.3),
    ("elsewhere", 1.2, 3.8),
];

/// Set by hand, as the labelled programs have no history: a changed line is some 50 times as likely.
const CHANGED: f32 = 4.0;

/// The first three lines have to hold this much of the likelihood for a report to be sure.
const SURE_SHARE: f32 = 0.75;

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

pub(super) fn score(signals: &Signals, is_large: bool) -> f32 {
    signals
        .0
        .iter()
        .map(|&(name, value)| weight(name, is_large) * value)
        .sum()
}

/// `scores` has one for each line, best first. The fault may also be at none of them.
pub(super) fn is_sure(scores: impl Iterator<Item = f32>, is_large: bool) -> bool {
    let likelihoods: Vec<f32> = scores.map(f32::exp).collect();
    let all = likelihoods.iter().sum::<f32>() + weight("elsewhere", is_large).exp();
    likelihoods.iter().take(3).sum::<f32>() >= SURE_SHARE * all
}
