//! Check, built in: the cases are what `tcase_add_test` is given, and each has a process of its own.

use super::super::cases::{named_by_function, passed_to};
use super::built_in::{BUILT_IN, ORDERS};
use super::{Case, Framework, Survey};

pub(super) static CHECK: Framework = Framework {
    landmark: "__check_add_test",
    prefixes: &["__suite_", "__check_", "srunner_", "tcase_", "suite_create"],
    cases,
    forking: Some("__check_run_forked"),
    files: &[
        ("check.h", || include_str!("built_in/check.h").into()),
        ("check.c", || include_str!("built_in/check.c").into()),
        ("check_families.h", families),
    ],
    ..BUILT_IN
};

fn cases(survey: &Survey) -> Vec<Case> {
    let added = passed_to(survey, "__check_add_test", 1).into_iter();
    added
        .map(|(function, _)| named_by_function(survey, function))
        .collect()
}

fn families() -> String {
    let mut macros = Vec::new();
    for (order, op) in ORDERS {
        for kind in ["int", "uint", "float", "double", "ldouble", "str"] {
            macros.push(format!("{kind}_{order}(a, b) __CHECK_{kind}(a, {op}, b)"));
        }
        macros.push(format!(
            "mem_{order}(a, b, size) __CHECK_mem(a, {op}, b, size)"
        ));
    }
    for (kind, ty) in [
        ("float", "float"),
        ("double", "double"),
        ("ldouble", "long double"),
    ] {
        for (order, condition) in [
            ("eq", "fabs(__left - __right) < TOLERANCE"),
            ("ne", "fabs(__left - __right) >= TOLERANCE"),
            ("le", "__left - __right < TOLERANCE"),
            ("ge", "__left - __right > -TOLERANCE"),
        ] {
            let condition = condition.replace("TOLERANCE", &format!("({ty})(tolerance)"));
            macros.push(format!(
                "{kind}_{order}_tol(a, b, tolerance) __CHECK_BOTH({ty}, a, b, {condition})"
            ));
        }
        for (class, test) in [
            ("finite", "isfinite"),
            ("infinite", "isinf"),
            ("nan", "isnan"),
            ("nonnan", "!isnan"),
        ] {
            macros.push(format!("{kind}_{class}(x) ck_assert({test}(({ty})(x)))"));
        }
    }
    macros
        .iter()
        .map(|it| format!("#define ck_assert_{it}\n"))
        .collect()
}
