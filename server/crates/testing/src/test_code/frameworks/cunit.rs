//! CUnit, built in: the cases are named by `CU_add_test` or in tables, and `main` rarely tells of a
//! failure.

use super::super::cases::{listed_after_names, passed_to};
use super::built_in::BUILT_IN;
use super::{Case, Framework, Survey};

const SAME: fn() -> String = || "#include \"CUnit.h\"\n".into();

pub(super) static CUNIT: Framework = Framework {
    landmark: "__cunit_run",
    prefixes: &["__suite_", "CU_"],
    cases,
    hides_failures: true,
    files: &[
        ("CUnit/CUnit.h", || include_str!("built_in/cunit.h").into()),
        ("cunit.c", || include_str!("built_in/cunit.c").into()),
        ("CUnit/families.h", families),
        ("CUnit/Automated.h", SAME),
        ("CUnit/Basic.h", SAME),
        ("CUnit/Console.h", SAME),
        ("CUnit/CUError.h", SAME),
        ("CUnit/TestDB.h", SAME),
        ("CUnit/TestRun.h", SAME),
    ],
    ..BUILT_IN
};

fn cases(survey: &Survey) -> Vec<Case> {
    let added = passed_to(survey, "CU_add_test", 2).into_iter();
    let added = added.map(|(function, arguments)| Case {
        name: survey
            .literal(arguments[1])
            .unwrap_or_else(|| survey.name(function).to_owned()),
        function,
    });
    // The name of a suite is followed by its fixtures, of which the first two return a status.
    let mut listed = listed_after_names(survey, |id| survey.calls(id, "CU_register_suites"));
    listed.retain(|case| {
        survey
            .definition(case.function)
            .split('(')
            .next()
            .is_some_and(|it| it.contains("void"))
            && !super::words::names_a_fixture(survey.name(case.function))
    });
    added.chain(listed).collect()
}

/// They are blocks, which need no semicolon.
fn families() -> String {
    const TEXTS: &str = "__SUITE_PAIR(THEN, const char *, actual, expected";
    const NUMBERS: &str =
        "__SUITE_PAIR(THEN, double, actual, expected, fabs(__actual - __expected)";
    let check = |condition: &str| format!("__SUITE_CHECK(THEN, {condition})");
    let mut macros = vec![
        ("ASSERT".to_owned(), "value", check("value")),
        ("TEST".to_owned(), "value", check("value")),
        ("FAIL".to_owned(), "message", check("0")),
        ("ASSERT_TRUE".to_owned(), "value", check("value")),
        ("ASSERT_FALSE".to_owned(), "value", check("!(value)")),
    ];
    for (not, op, bound) in [("", "==", "<="), ("NOT_", "!=", ">")] {
        let pair = "actual, expected";
        macros.extend([
            (
                format!("ASSERT_{not}EQUAL"),
                pair,
                check(&format!("(actual) {op} (expected)")),
            ),
            (
                format!("ASSERT_PTR_{not}EQUAL"),
                pair,
                check(&format!(
                    "(const void *)(actual) {op} (const void *)(expected)"
                )),
            ),
            (
                format!("ASSERT_PTR_{not}NULL"),
                "value",
                check(&format!("(const void *)(value) {op} NULL")),
            ),
            (
                format!("ASSERT_STRING_{not}EQUAL"),
                pair,
                format!("{TEXTS}, strcmp(__actual, __expected) {op} 0)"),
            ),
            (
                format!("ASSERT_NSTRING_{not}EQUAL"),
                "actual, expected, count",
                format!("{TEXTS}, strncmp(__actual, __expected, count) {op} 0)"),
            ),
            (
                format!("ASSERT_DOUBLE_{not}EQUAL"),
                "actual, expected, granularity",
                format!("{NUMBERS} {bound} fabs((double)(granularity)))"),
            ),
        ]);
    }
    let both = |(name, parameters, body): &(String, &str, String)| {
        let [leaves, goes_on] =
            ["__suite_leave", "__suite_go_on"].map(|then| body.replace("THEN", then));
        format!(
            "#define CU_{name}({parameters}) {{ {goes_on}; }}\n#define CU_{name}_FATAL({parameters}) {{ {leaves}; }}\n"
        )
    };
    macros.iter().map(both).collect()
}
