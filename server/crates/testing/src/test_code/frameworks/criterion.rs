//! Criterion, built in: `Test(suite, name)` registers a case, which has a process of its own.

use super::super::cases::passed_to;
use super::built_in::{BUILT_IN, ORDERS};
use super::{Case, Framework, Survey, two_names, two_of};

pub(super) static CRITERION: Framework = Framework {
    landmark: "__criterion_add",
    prefixes: &["__suite_", "__criterion_"],
    cases,
    forking: Some("__criterion_run_forked"),
    files: &[
        ("criterion/criterion.h", || {
            include_str!("built_in/criterion.h").into()
        }),
        ("criterion.c", || {
            include_str!("built_in/criterion.c").into()
        }),
        ("criterion/new/assert.h", || {
            include_str!("built_in/criterion_new.h").into()
        }),
        ("criterion/assert.h", || "#include \"criterion.h\"\n".into()),
        ("criterion/logging.h", || {
            "#include \"criterion.h\"\n".into()
        }),
        ("criterion/parameterized.h", || {
            "#include \"criterion.h\"\n".into()
        }),
        ("criterion/families.h", families),
    ],
    ..BUILT_IN
};

fn cases(survey: &Survey) -> Vec<Case> {
    let added = passed_to(survey, "__criterion_add", 1).into_iter();
    added
        .filter_map(|(function, _)| {
            let definition = survey.definition(function);
            let (suite, name) = match definition.starts_with("ParameterizedTest") {
                true => two_of(definition.split_once(',')?.1)?,
                false => two_names(definition)?,
            };
            let name = format!("{suite}/{name}");
            Some(Case { function, name })
        })
        .collect()
}

/// Each macro may end in a message, which is not needed.
fn families() -> String {
    let mut macros: Vec<String> = [
        "(c, ...) __SUITE_CHECK(THEN, c)",
        "_not(c, ...) __SUITE_CHECK(THEN, !(c))",
        "_fail(...) __SUITE_CHECK(THEN, 0)",
        "_null(p, ...) __SUITE_CHECK(THEN, (p) == NULL)",
        "_not_null(p, ...) __SUITE_CHECK(THEN, (p) != NULL)",
        "_float_eq(a, b, epsilon, ...) __SUITE_PAIR(THEN, double, a, b, fabs(__actual - __expected) <= (epsilon))",
        "_float_neq(a, b, epsilon, ...) __SUITE_PAIR(THEN, double, a, b, fabs(__actual - __expected) > (epsilon))",
        "_str_empty(s, ...) __CRITERION_TEXTS(THEN, s, ==, \"\")",
        "_str_not_empty(s, ...) __CRITERION_TEXTS(THEN, s, !=, \"\")",
        "_arr_eq(a, b, size, ...) __SUITE_CHECK(THEN, memcmp(a, b, size) == 0)",
        "_arr_neq(a, b, size, ...) __SUITE_CHECK(THEN, memcmp(a, b, size) != 0)",
    ]
    .map(String::from)
    .into();
    for (order, op) in ORDERS {
        let order = if order.ends_with('e') {
            format!("{order}q")
        } else {
            order.to_owned()
        };
        macros.push(format!(
            "_{order}(a, b, ...) __SUITE_CHECK(THEN, (a) {op} (b))"
        ));
        macros.push(format!(
            "_str_{order}(a, b, ...) __CRITERION_TEXTS(THEN, a, {op}, b)"
        ));
    }
    let both = |it: &String| {
        let [leaves, goes_on] =
            ["__suite_leave", "__suite_go_on"].map(|then| it.replace("THEN", then));
        format!("#define cr_assert{leaves}\n#define cr_expect{goes_on}\n")
    };
    macros.iter().map(both).collect()
}
