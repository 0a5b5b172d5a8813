//! What each signal is worth. `scripts/fit-ranking` prints this table, and `docs/ranking.md` explains it.

use super::Signals;

/// Each signal with its weight in a small program and in a large one. A place's score is the sum of
/// its signals times their weights, and a score that is higher by 1 makes it e times as likely.
const WEIGHTS: &[(&str, f32, f32)] = &[
    ("assignment", 0.4, 0.3),
    ("beside_stop", 0.4, 1.5),
    ("beside_unusual", 0.6, 0.8),
    ("block_history", 0.1, 0.3),
    ("call", -0.2, -0.2),
    ("can_advance", 0.6, 0.8),
    ("can_pass", -0.7, -1.3),
    ("cause", 1.7, 1.4),
    ("change_merit", 0.2, 0.7),
    ("comparison_merit", 0.8, 2.1),
    ("constant", -0.1, 0.3),
    ("declaration", -1.1, -1.6),
    ("edited_line", 1.5, 1.0),
    ("feeding_call", 0.6, 1.1),
    ("fix", 0.6, -0.1),
    ("fix_and_probe", -1.5, -2.4),
    ("fix_chance", 1.6, 2.1),
    ("fix_cheapness", 1.2, 1.6),
    ("format", 0.3, 0.3),
    ("function_can_pass", 0.3, 1.1),
    ("function_size", -0.5, -0.6),
    ("gap", -0.9, -0.9),
    ("guess", -0.5, -1.5),
    ("in_slice", 0.4, 0.4),
    ("initializer", -0.1, -0.5),
    ("input", -0.6, -0.6),
    ("jump", 0.6, 0.9),
    ("last_call", 0.2, 1.2),
    ("last_statement", 0.2, 0.9),
    ("loop", -0.1, 0.3),
    ("named", 0.5, 1.0),
    ("number_merit", 0.5, 1.6),
    ("ochiai", 0.2, 0.9),
    ("only_fix", 0.5, 0.9),
    ("operators", 0.0, 0.3),
    ("output", 0.5, 0.2),
    ("partial_fix", 0.9, 2.0),
    ("passing_calls", -0.1, -0.3),
    ("places", -0.6, -0.6),
    ("printed_value", 0.1, 0.1),
    ("probe_merit", 0.3, 1.3),
    ("probe_passes", 1.0, 1.4),
    ("proved", 1.4, 0.6),
    ("quiet_merit", 0.3, 0.9),
    ("removal_merit", -0.8, -1.5),
    ("return", 0.0, -1.5),
    ("stops_here", -0.1, 0.0),
    ("top_ochiai", 0.4, 1.4),
    ("uniform", 1.1, 1.1),
    ("unusual_function", 0.2, 1.4),
    ("elsewhere", 0.8, 2.0),
];

/// Set by hand, as the labelled programs have no history: a changed line is some 50 times as likely.
const CHANGED: f32 = 4.0;

/// Set by hand too, as they have no reference: a fix that agrees with one is seldom wrong.
const CONFIRMED: f32 = 2.5;

/// The first three lines have to hold this much of the likelihood for a report to be sure: in a
/// small program, and in a large one, whose fault is more often of a kind that no signal sees.
const SURE_SHARES: [f32; 2] = [0.67, 0.78];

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
        None if name == "confirmed" => CONFIRMED,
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
    likelihoods.iter().take(3).sum::<f32>() >= SURE_SHARES[usize::from(is_large)] * all
}
