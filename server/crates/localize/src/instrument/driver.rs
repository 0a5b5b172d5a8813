//! The table of the failing tests, and the code that runs their scopes in a row.

use faultline_suite::{Comparison, Expected, Mode};
use faultline_testing::test_run::TestRun;

use super::Instrumenter;

/// Room for output beyond twice what is expected or was printed.
const SPARE_OUTPUT_BYTES: usize = 64;

/// A C string literal.
fn literal(bytes: &[u8]) -> String {
    let escaped = bytes.iter().map(|&byte| match byte {
        b'\n' => "\\n".into(),
        b'"' | b'\\' | b'?' => format!("\\{}", byte as char),
        b' '..=b'~' => (byte as char).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// The rules of `scopes.c` that make up a comparison.
fn rules_of(comparison: Comparison) -> String {
    let rules = match comparison.mode {
        Mode::Exact => "0",
        Mode::OptionalFinalNewline => "_LAST_NEWLINE_OPTIONAL",
        Mode::Lines => "_TRIM_LINE_ENDS | _TRIM_END",
        Mode::Tokens => "_ANY_SPACE | _TRIM_START | _TRIM_END",
        Mode::Contains => "_ANYWHERE",
        Mode::Trimmed => "_TRIM_START | _TRIM_END",
        Mode::TrimmedLines => "_TRIM_START | _TRIM_END | _TRIM_LINE_STARTS | _TRIM_LINE_ENDS",
    };
    format!(
        "{rules}{}",
        if comparison.ignore_case {
            " | _ANY_CASE"
        } else {
            ""
        }
    )
}

pub(super) fn table_of(tests: &[&TestRun]) -> String {
    let mut text = include_str!("tests.c").to_owned();
    let mut rows = String::new();
    for (scope, test) in tests.iter().enumerate() {
        let (input, expected) = (&test.scenario.stdin, test.expected_text());
        text += &format!("static char _input_{scope}[] = {};\n", literal(input));
        text += &format!("static char _expected_{scope}[] = {};\n", literal(expected));
        let comparison = test.scenario.stdout.as_ref().and_then(Expected::comparison);
        rows += &format!(
            "    {{{}, _input_{scope}, {}, _expected_{scope}, {}, {}, {}}},\n",
            literal(test.name.as_bytes()),
            input.len(),
            expected.len(),
            rules_of(comparison.unwrap_or(Mode::Contains.into())),
            test.scenario.exit.map_or(-1, |status| status & 0xFF),
        );
    }
    let lengths = tests.iter().map(|test| {
        let printed = test.useful_steps().map_or(0, |_| test.run.output.len());
        printed.max(test.expected_text().len())
    });
    let room = 2 * lengths.max().unwrap_or(0) + SPARE_OUTPUT_BYTES;
    let scopes = tests.len();
    text + &format!(
        "\nstatic const struct _fl_test _fl_tests[] = {{\n{rows}}};\n\n#define _SCOPES {scopes}\n#define _OUTPUT_BYTES {room}\n"
    )
}

impl Instrumenter<'_> {
    pub(super) fn driver(&self, tests: &[&TestRun]) -> String {
        let (is_void, parameters) = self
            .main()
            .map_or((false, 0), |it| (it.is_void, it.parameters));
        let mut text = String::from(
            "/* ---- All scopes in a row ---- */\n\n#undef assert\n#include <assert.h>\n\nstatic void _fl_run_from(int scope) {\n",
        );
        for (scope, test) in tests.iter().enumerate() {
            text += &format!("    if (scope <= {scope}) {{\n");
            let words =
                std::iter::once("program").chain(test.scenario.args.iter().map(String::as_str));
            let words = Vec::from_iter(
                words.map(|word| format!("(char[]){{{}}}", literal(word.as_bytes()))),
            );
            if parameters > 1 {
                text += &format!("        char *argv[] = {{{}, NULL}};\n", words.join(", "));
            }
            if self.mentions("rand") {
                text += "        srand(1);\n";
            }
            let count = words.len().to_string();
            let arguments =
                [&count, "argv", &format!("argv + {count}")][..parameters.min(3)].join(", ");
            let call = format!("main__{scope}({arguments})");
            let status = if is_void {
                format!("({call}, 0)")
            } else {
                call
            };
            text += &format!("        _fl_begin({scope});\n        _fl_end({status});\n    }}\n");
        }
        let failures =
            Vec::from_iter((0..tests.len()).map(|scope| format!("!_fl_passed[{scope}]")));
        text += &format!(
            "    assert({});\n    exit(0);\n}}\n\n",
            failures.join(" || ")
        );
        text += "int main(int argc, char **argv) {\n    _fl_read_choices(argv);\n";
        for number in 1..=self.relaxed.components.len() {
            text += &format!("    _rv{number} = _fl_is_healthy({number});\n");
        }
        text + "    _fl_run_from(0);\n}\n"
    }
}
