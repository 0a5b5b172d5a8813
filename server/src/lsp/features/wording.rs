//! The phrases that several features share.

use std::path::Path;
use std::time::Duration;

use faultline_diagnose::analysis::{
    Counterexample, Diagnosis, Error, Excerpt, Fault, RankedPlace, Report, Status,
};
use unicode_width::UnicodeWidthChar;

use super::summary::verdicts;
use crate::lsp::program::Program;
use crate::lsp::view::View;
use crate::ranking::is_unsure;

pub(crate) fn name(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// "1 test passes", "2 tests pass".
pub(crate) fn plural(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// "diagnosis 1 of 3", or "suspect 2 of 3". The two kinds are counted together.
pub(crate) fn rank(program: &Program, index: usize) -> String {
    let kind = match index < program.diagnoses().len() {
        true => "diagnosis",
        false => "suspect",
    };
    let rank = program.rank_of(index).map_or(0, |rank| rank + 1);
    format!("{kind} {rank} of {}", program.candidates().len())
}

/// What must be said before the reason for a place, lest it be believed more than it deserves.
pub(crate) fn doubt(view: &View, is_proved: bool) -> &'static str {
    match view.report() {
        Some(it) if is_unsure(it) => {
            "The fault was not pinned down; this is only a place to look. "
        }
        _ if !is_proved => NOT_PROVED,
        Some(it) if it.status == Status::Pass => "For a made-up input, which may be illegal: ",
        _ => "",
    }
}

const NOT_PROVED: &str = "Only a suspect, not proved. ";

pub(crate) fn suspicion(place: &RankedPlace) -> String {
    format!("{NOT_PROVED}{}", sentence(&place.reason))
}

/// What keeps the tests from running.
pub(crate) fn errors(view: &View) -> Vec<String> {
    let errors = view.report().into_iter().flat_map(|it| &it.errors);
    errors.map(|it| error(view, it)).collect()
}

pub(crate) fn error(view: &View, error: &Error) -> String {
    let Some(place) = &error.location else {
        return sentence(&error.message);
    };
    let name = name(&view.file_of(place));
    sentence(&format!("{name}:{}: {}", place.line, error.message))
}

/// The arguments and the input of a counterexample, on one line.
pub(crate) fn made_up_input(counterexample: &Counterexample, limit: usize) -> String {
    let (args, stdin) = (
        arguments(&counterexample.transcript.args),
        &counterexample.transcript.stdin,
    );
    one_line(
        format!("{args} {}", stdin.trim_end().replace('\n', "↵")).trim(),
        limit,
    )
}

pub(crate) fn keep_label(counterexample: &Counterexample) -> String {
    format!("Keep \"{}\" as a test", made_up_input(counterexample, 24))
}

/// As they would be typed.
pub(crate) fn arguments(args: &[String]) -> String {
    let typed =
        |arg: &String| match arg.is_empty() || arg.contains(|it: char| !it.is_ascii_graphic()) {
            true => format!("{arg:?}"),
            false => arg.clone(),
        };
    Vec::from_iter(args.iter().map(typed)).join(" ")
}

/// Draws the white space of a text, and spells out what cannot be seen. It keeps its lines.
pub(crate) fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match character {
            ' ' => shown.push('·'),
            '\t' => shown.push('→'),
            '\n' => shown += "↵\n",
            '\r' => shown.push('␍'),
            _ if character.is_control()
                || character.is_whitespace()
                || character.width() == Some(0) =>
            {
                shown += &format!("<U+{:04X}>", character as u32);
            }
            _ => shown.push(character),
        }
    }
    shown
}

/// The parts that refining found, unless they are just the fault again.
pub(crate) fn narrower(fault: &Fault) -> Option<&[Excerpt]> {
    let parts = fault.refined.as_deref()?;
    let differs = parts.iter().any(|part| part.location != fault.location);
    differs.then_some(parts)
}

pub(crate) fn is_refined(diagnosis: &Diagnosis) -> bool {
    diagnosis.faults.iter().all(|fault| fault.refined.is_some())
}

pub(crate) fn no_narrower(diagnosis: &Diagnosis) -> String {
    match diagnosis.faults.len() {
        1 => "This fault cannot get narrower.".into(),
        _ => "The faults of this diagnosis cannot get narrower.".into(),
    }
}

/// What to tell the user after refining, when the squiggles do not show it.
pub(crate) fn refinement_remark(refined: Option<&Diagnosis>) -> Option<String> {
    match refined {
        None => Some("The diagnoses have changed. Choose one to refine again.".into()),
        Some(it) if it.faults.iter().any(|fault| narrower(fault).is_some()) => None,
        Some(it) if is_refined(it) => Some(no_narrower(it)),
        Some(_) => Some("Refining did not finish. `faultline.timeout` gives it more time.".into()),
    }
}

pub(crate) fn log_line(report: &Report, took: Duration) -> String {
    let (file, work) = (&report.file, report.work);
    format!(
        "{file}: {} ({} ms; tests run: {}, solver calls: {})",
        verdicts(report),
        took.as_millis(),
        work.tests_run,
        work.solver_calls,
    )
}

/// Text on one line and of a bounded length, without characters that steer a terminal.
pub(crate) fn one_line(text: &str, limit: usize) -> String {
    let lines: Vec<_> = text.lines().map(str::trim).collect();
    let joined = lines.join(" ");
    let mut line: String = joined.chars().take(limit).map(printable).collect();
    line.extend(joined.chars().nth(limit).map(|_| '…'));
    line
}

pub(crate) fn printable(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// With a full stop, so that another sentence can follow.
pub(crate) fn sentence(text: &str) -> String {
    let mut sentence: String = text.chars().map(printable).collect();
    let first_word = text.split(' ').next().unwrap_or_default();
    // A file name or a piece of code keeps its case.
    if !text.is_empty() && first_word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        sentence.get_mut(..1).map(str::make_ascii_uppercase);
    }
    sentence.extend((!text.ends_with(['.', '?', '!'])).then_some('.'));
    sentence
}

/// "a", "a and b", "a, b and c".
pub(crate) fn list(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}
