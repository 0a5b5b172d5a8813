//! cmocka, built in: the cases are the entries of the arrays that `cmocka_run_group_tests` is given.

use super::super::cases::listed_after_names;
use super::built_in::BUILT_IN;
use super::{Case, Framework, Survey};

pub(super) static CMOCKA: Framework = Framework {
    name: "cmocka",
    landmark: "__cmocka_run",
    prefixes: &["__suite_", "__cmocka_"],
    cases,
    catches_crashes: true,
    files: &[
        ("cmocka.h", || include_str!("built_in/cmocka.h").into()),
        ("cmocka.c", || include_str!("built_in/cmocka.c").into()),
    ],
    ..BUILT_IN
};

fn cases(survey: &Survey) -> Vec<Case> {
    listed_after_names(survey, |id| survey.calls(id, "__cmocka_run"))
}
