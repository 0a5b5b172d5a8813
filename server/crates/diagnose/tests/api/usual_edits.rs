//! An edit reads as a person would have made it, and is found wherever the mistake is.

use crate::causes::{check, check_with};
use crate::fixture::{MAX_OF_THREE, sidecar};
use faultline_diagnose::analysis::Report;

fn first_fix(report: &Report) -> &str {
    let mut fixes = report.diagnoses.iter().filter_map(|it| it.fix.as_ref());
    let fix = fixes.next();
    &fix.unwrap_or_else(|| panic!("{:#?}", report.diagnoses))
        .title
}

fn by_tokens(source: &str, tests: &[(&str, &str)]) -> Report {
    check_with(source, &format!("compare = \"tokens\"\n{}", sidecar(tests)))
}

#[test]
fn a_stray_call_goes_altogether_where_white_space_does_not_count() {
    let report = by_tokens(
        r#"int main(void) { int a, b; scanf("%d %d", &a, &b); printf("%d %d\n", a, b); printf("%d\n", a * b); }"#,
        &[("2 3", "6"), ("4 5", "20")],
    );
    assert_eq!(first_fix(&report), r#"Remove `printf("%d %d\n", a, b)`"#);
}

#[test]
fn a_misspelt_answer_keeps_its_newline() {
    let report = by_tokens(
        r#"int main(void) { int n; scanf("%d", &n); if (n == 13) printf("thirten\n"); else printf("other\n"); }"#,
        &[("13", "thirteen"), ("4", "other")],
    );
    assert_eq!(
        first_fix(&report),
        r#"Change `"thirten\n"` to `"thirteen\n"`"#
    );
}

#[test]
fn one_misunderstanding_is_undone_at_all_its_places() {
    let report = check(
        MAX_OF_THREE,
        &[
            ("1 2 3", "3"),
            ("6 2 1", "6"),
            ("-1 3 1", "3"),
            ("5 4 9", "9"),
            ("7 1 4", "7"),
            ("4 8 2", "8"),
        ],
    );
    let fix = report.diagnoses[0].fix.as_ref().expect("a fix");
    assert_eq!(
        fix.rules,
        ["ReverseOrder", "ReverseAllOrders", "ReverseAllOrders"]
    );
}

#[test]
fn a_pointer_is_moved_the_other_way() {
    let report = check(
        r#"int main(void) {
            const int v[] = {5, 8, 13, 21}; int n; scanf("%d", &n);
            const int *item = v - n;
            printf("%d", *item);
        }"#,
        &[("0", "5"), ("1", "8"), ("3", "21")],
    );
    assert_eq!(first_fix(&report), "Change `v - n` to `v + n`");
}

#[test]
fn a_loop_that_ends_too_soon_gets_room_to_spare() {
    let report = check(
        r#"int main(void) {
            int n, count = 0; scanf("%d", &n);
            for (int i = 1; i < 50; i++)
                if (n % i == 0) count++;
            printf("%d", count);
        }"#,
        &[("6", "4"), ("49", "3"), ("53", "2"), ("60", "12")],
    );
    let first = &report.diagnoses[0];
    let guess = first.guess.as_ref().map(|it| &it.title);
    let title = first.fix.as_ref().map(|it| &it.title).or(guess);
    assert_eq!(title.unwrap(), "Change `i < 50` to `i < 5000`");
}
