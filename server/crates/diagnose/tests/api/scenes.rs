//! Where and in which case a failure happens, and where its memory came from.

use crate::causes::{check, check_with, first_fault, lines, warnings};
use crate::fixture::sidecar;

const TWO_LEAKS: &str = "char *make(void) {
    return malloc(3); }
void first(void) {
    make(); }
int main(void) {
    first();
    make();
}";

#[test]
fn a_leak_names_every_way_to_its_allocation() {
    let report = check(TWO_LEAKS, &[("", "")]);
    let [leak] = &report.warnings[..] else {
        panic!("{:#?}", report.warnings);
    };
    assert!(
        leak.message
            .starts_with("2 blocks that this allocates (6 bytes")
    );
    let calls = Vec::from_iter(lines(&leak.related).into_iter().map(|(line, _)| line));
    assert_eq!(calls, [4, 6, 7]);
}

#[test]
fn a_leak_that_fails_a_test_is_the_place_to_look() {
    let sidecar = format!("leaks = \"fail\"\n{}", sidecar(&[("", "")]));
    let report = check_with(TWO_LEAKS, &sidecar);
    let places = report.places.iter();
    let places = Vec::from_iter(places.map(|it| (&*it.text, it.function.as_deref(), it.proved)));
    assert_eq!(places, [("malloc(3)", Some("make"), false)]);
}

#[test]
fn only_memmove_may_copy_onto_its_own_source() {
    let overlaps = |call: &str| {
        let source = format!("int main(void) {{ char s[20] = \"  text\"; {call}; puts(s); }}");
        warnings(&source, "")
            .iter()
            .any(|it| it.contains("overlap"))
    };
    assert!(overlaps("strcpy(s, s + 2)"));
    assert!(overlaps("memcpy(s + 1, s, 4)"));
    assert!(!overlaps("memcpy(s, s + 2, 2)"));
    assert!(!overlaps("strcpy(s + 7, s)"));
    assert!(!overlaps("memmove(s, s + 2, 5)"));
}

#[test]
fn a_reason_in_a_suite_speaks_of_the_failing_case() {
    let source = "#include <assert.h>
        int is_adult(int age) {
            if (age > 18) return 1;
            return 0;
        }
        void test_far(void) { assert(!is_adult(3)); assert(!is_adult(17)); assert(is_adult(19)); }
        void test_edge(void) { assert(is_adult(40)); assert(is_adult(18)); }
        int main(void) { test_far(); test_edge(); return 0; }";
    let report = check_with(source, "[[test]]\nexit = 0\n");
    assert_eq!(
        first_fault(&report).message,
        "`age > 18` is false the 2nd time (age = 18), but case \"test_edge\" needs it to be true"
    );
}

#[test]
fn a_block_that_is_read_too_early_names_the_call_that_made_it() {
    let source = "int *make(void) {
        return malloc(8); }
        int main(void) { int *p = make();
        if (p[1] > 0) puts(\"a\");
        free(p); }";
    let report = check(source, &[("", "")]);
    assert_eq!(
        lines(&report.warnings[0].related),
        [
            (2, "it was allocated here"),
            (3, "during this call of `make`")
        ]
    );
}

#[test]
fn a_conversion_of_another_width_is_a_cause_only_if_it_prints_something_else() {
    let blames_the_format = |input: &str, output: &str| {
        let source = "int main(void) { long long n; scanf(\"%lld\", &n);
            printf(\"%d\", n * n); }";
        let report = check(source, &[(input, output)]);
        assert_eq!(report.warnings[0].code, "format");
        report
            .places
            .iter()
            .any(|it| it.reason == report.warnings[0].message)
    };
    assert!(!blames_the_format("3", "7777"));
    assert!(blames_the_format("100000", "777"));
}
