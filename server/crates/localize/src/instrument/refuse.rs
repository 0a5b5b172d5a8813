//! What the instrumented program cannot express.

use std::collections::BTreeSet;

use faultline_ir::format::{self, Piece};
use faultline_ir::{FileId, Span};
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::{one_line, quoted};

use super::words::Token;
use super::{Unit, place};

/// They would reach past the arrays of input and output, or past the end of a scope.
const FUNCTIONS: &str = "fopen freopen fdopen tmpfile open read write fread fwrite fseek rewind \
    getline getdelim vprintf vfprintf vscanf vfscanf wprintf putwchar getwchar wscanf scanf_s getch \
    getche getchar_unlocked putchar_unlocked setbuf setvbuf fclose clearerr ferror fileno atexit \
    _Exit _exit quick_exit signal getopt getopt_long get_int get_long get_char get_float get_double \
    get_string";

pub(super) fn check_test(test: &TestRun) -> Result<(), String> {
    let (scenario, stdout) = (&test.scenario, test.scenario.stdout.as_ref());
    // That nothing is expected there, as CPH has it, matters only if something is printed.
    let expects_errors = (scenario.stderr.as_ref())
        .is_some_and(|it| !it.text().is_empty() || !test.run.error_output.is_empty());
    let what = match () {
        () if scenario.call.is_some() => "is a `call`",
        () if scenario.merged.is_some() || expects_errors => "checks `stderr`",
        () if stdout.is_some_and(|it| it.comparison().is_none()) => "expects a regular expression",
        () if stdout.is_some_and(|it| it.tolerance().is_some()) => "has a `float_tolerance`",
        () => return Ok(()),
    };
    Err(format!(
        "test {} {what}, which the instrumented program cannot express",
        quoted(&test.name)
    ))
}

/// `own` are the names that the program defines.
pub(super) fn check_unit(
    tested: &TestedProgram,
    unit: &Unit,
    own: &BTreeSet<&str>,
) -> Result<(), String> {
    for (at, token) in unit.tokens.iter().enumerate() {
        let rest = &unit.tokens[at + 1..];
        if own.contains(token.text) || rest.first().is_none_or(|next| next.text != "(") {
            continue;
        }
        let what = match token.text {
            "printf" | "scanf" => unsupported_in_format(token.text, &rest[1..]),
            "fprintf" | "fscanf" => {
                unsupported_in_format(token.text, rest.get(3..).unwrap_or_default())
            }
            name => (FUNCTIONS.split(' ').any(|it| it == name)).then(|| format!("`{name}`")),
        };
        if let Some(what) = what {
            let place = place(tested, span_of(unit.file, token));
            return Err(format!(
                "{place}: the instrumented program cannot express {what}"
            ));
        }
    }
    Ok(())
}

fn span_of(file: FileId, token: &Token) -> Span {
    Span {
        file,
        start: token.start as u32,
        end: token.end() as u32,
    }
}

/// `arguments` start with the format. Escapes in it are read as they stand, which hides no `%`.
fn unsupported_in_format(function: &str, arguments: &[Token]) -> Option<String> {
    let count = arguments
        .iter()
        .take_while(|it| it.text.starts_with('"'))
        .count();
    if !matches!(arguments.get(count).map(|it| it.text), Some("," | ")")) {
        return Some(format!(
            "a format of `{function}` that is not written in the call"
        ));
    }
    let literals = arguments[..count]
        .iter()
        .map(|it| it.text.trim_matches('"'));
    let text: String = literals.collect();
    let (letters, conversions): (&[u8], Vec<_>) = match function.ends_with("scanf") {
        true => {
            let directives = format::directives(text.as_bytes());
            (
                b"diuoxXfegcs[%",
                directives.map(|it| (it.letter, it.range)).collect(),
            )
        }
        false => {
            let pieces = format::parse(text.as_bytes()).into_iter();
            let conversions = pieces.filter_map(|piece| match piece {
                Piece::Conversion(conversion) => Some((conversion.letter, conversion.range)),
                Piece::Literal(_) => None,
            });
            (b"diuoxXfFcs%", conversions.collect())
        }
    };
    conversions.into_iter().find_map(|(letter, range)| {
        let written = String::from_utf8_lossy(&text.as_bytes()[range]);
        let head = written.split('[').next().unwrap_or_default();
        let is_wide = matches!(letter, b'c' | b's' | b'[') && head.contains('l');
        let is_open = letter == b'[' && !written.ends_with(']');
        let is_plain = !head.contains(['#', '$', '\'', 'L', 'I', 'q']) && !is_wide && !is_open;
        (!letters.contains(&letter) || !is_plain)
            .then(|| format!("`{}` in `{function}`", one_line(&written)))
    })
}
