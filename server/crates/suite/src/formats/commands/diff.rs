//! Tests that have `diff` or `cmp` compare the program's output with a file.

use crate::formats::shell::Command;

/// These change what `diff` and `cmp` say, but not when they fail.
const QUIET_OPTIONS: [&str; 5] = ["-q", "-s", "-u", "-c", "--strip-trailing-cr"];

/// If `commands` end as `./a | diff - FILE` or `./a > OUT && diff OUT FILE` do, leaves just `./a`
/// of that, and returns FILE.
pub(super) fn take_answer(commands: &mut Vec<Command>) -> Option<String> {
    let [.., run, diff] = &mut commands[..] else {
        return None;
    };
    let words = diff.words.iter().map(String::as_str);
    let words = Vec::from_iter(words.filter(|word| !QUIET_OPTIONS.contains(word)));
    let ["diff" | "cmp", first, second] = words[..] else {
        return None;
    };
    let output = match &run.output {
        None if run.is_piped => "-",
        Some(file) if !run.is_piped => file,
        _ => return None,
    };
    let answer = match (first == output, second == output) {
        (true, false) => second.to_owned(),
        (false, true) => first.to_owned(),
        _ => return None,
    };
    if diff.needs_shell || diff.input.is_some() || answer.starts_with('-') {
        return None;
    }
    (run.output, run.is_piped) = (None, false);
    commands.pop();
    Some(answer)
}
