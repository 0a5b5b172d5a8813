//! Libraries and tests whose functions are defined by macros.

use faultline_diagnose::analysis::{Cancel, Session};

use crate::{cases, options, project, run};

const COUNTER: &str = r"#define COUNTER(name, type)                   \
    static type name##_total;                 \
    static int name##_line(void) { return __LINE__; } \
    static type name##_add(type amount) {     \
        name##_total -= amount;               \
        return name##_total;                  \
    }
";

#[test]
fn a_statement_of_a_macro_that_defines_functions_is_blamed_where_it_is_written() {
    let tests = r#"#include <assert.h>
        #include "counter.h"
        COUNTER(coins, int)
        COUNTER(miles, long)
        static void test_lines(void) { assert(coins_line() == 4 && miles_line() == 5); }
        static void test_add(void) { assert(coins_add(2) + miles_add(3) == 5); }
        int main(void) { test_lines(); test_add(); }"#;
    let files = project(tests).with("counter.h", COUNTER);
    let report = Session::new("test_lib.c").check_quietly(&files, &options(), &Cancel::default());
    let report = report.unwrap();
    assert!(cases(&report)[0].reason.is_empty());
    let mut places = report.places.iter().map(|it| &it.location);
    assert!(places.clone().all(|it| it.file == "counter.h"));
    assert!(places.any(|it| it.line == 5));
}

#[test]
fn a_test_that_a_macro_makes_is_shown_where_it_is_made() {
    let report = run(&project(
        "#include <assert.h>
        #define DOUBLES(n) static void test_##n(void) { assert(twice(n) == n + n); } static void other_##n(void) {}
        DOUBLES(2)
        DOUBLES(3)
        int main(void) { test_2(); test_3(); }",
    ));
    assert_eq!(cases(&report)[1].failed_checks[0].location.line, 5);
}
