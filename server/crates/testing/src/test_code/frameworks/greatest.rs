//! greatest: `RUN_TEST(f)` calls `f`, which returns 0, -1 for a failure or 1 to be skipped.

use super::super::cases::{Case, named_by_function};
use super::super::survey::Mention;
use super::{Convention, Framework, PLAIN, Survey};

pub(super) static GREATEST: Framework = Framework {
    name: "greatest",
    landmark: "greatest_info",
    prefixes: &["greatest_", "GREATEST_"],
    cases,
    // For the checks that leave by `longjmp`.
    failing: &["greatest_do_fail"],
    convention: Some(Convention::ZeroPasses { ignored: Some(1) }),
    ..PLAIN
};

/// The last function that is called before each `greatest_test_post`.
fn cases(survey: &Survey) -> Vec<Case> {
    let mut cases = Vec::new();
    for id in survey.test_code().filter(|&id| !survey.is_framework(id)) {
        let mut latest = None;
        for &mention in &survey.mentions[id] {
            let Mention::Call(callee) = mention else {
                continue;
            };
            if matches!(
                survey.name(callee),
                "greatest_test_post" | "greatest_post_test"
            ) {
                cases.extend(latest.take().map(|it| named_by_function(survey, it)));
            } else if survey.is_test_code(callee) && !survey.is_framework(callee) {
                latest = Some(callee);
            }
        }
    }
    cases
}
