//! Running only some tests or cases.

use faultline_diagnose::analysis::{Cancel, Report, Session};
use faultline_diagnose::source::MemoryFiles;

use crate::{HEADER, LIBRARY, options, outline, project, run_with};

fn only(files: &MemoryFiles, names: &[&str]) -> Report {
    let mut options = options();
    options.only = names.iter().map(|&name| name.into()).collect();
    run_with(files, &options)
}

const SUITE: &str = "#include <assert.h>
    static void test_crash(void) { assert(first(0) == 0); }
    static void test_three(void) { assert(twice(3) == 6); }
    static void test_one(void) { assert(twice(1) == 2); }
    static void test_again(void) { assert(greeting()); test_three(); }
    int main(void) { test_crash(); test_three(); test_one(); test_again(); }";

#[test]
fn the_other_cases_do_not_run() {
    let files = project(SUITE);
    assert_eq!(
        outline(&only(&files, &["test_one"])),
        "Pass\ntest_one: Pass\n"
    );
    let both = outline(&only(&files, &["test_one", "test_three"]));
    assert!(
        both.starts_with("Fail\ntest_three: Fail\n") && both.ends_with("test_one: NotRun\n"),
        "{both}"
    );
}

#[test]
fn a_selected_case_may_call_another() {
    let outline = outline(&only(&project(SUITE), &["test_again"]));
    assert!(outline.starts_with("Fail\ntest_again: Fail\n"), "{outline}");
}

#[test]
fn the_fixtures_of_other_cases_do_not_run_either() {
    let files = project(
        "#include <stdlib.h>
        #include \"unity.h\"
        static int *block;
        void tearDown(void) { free(block); }
        void test_one(void) { block = calloc(1, 4); TEST_ASSERT_EQUAL(0, first(block)); }
        void test_two(void) { block = calloc(2, 4); TEST_ASSERT_EQUAL(0, first(block)); }",
    );
    assert_eq!(
        outline(&only(&files, &["test_one"])),
        "Pass\ntest_one: Pass\n"
    );
}

#[test]
fn a_test_of_the_sidecar_can_be_selected() {
    let files = project("").with(
        "test_lib.tests.toml",
        r#"sources = ["lib.c"]
        test = [{name = "three", call = "twice(3)", returns = "6"}, {name = "two", call = "twice(2)", returns = "4"}]"#,
    );
    let report = only(&files, &["two"]);
    assert_eq!(
        (outline(&report).as_str(), report.tests.len()),
        ("Pass\n", 1)
    );
}

#[test]
fn an_unknown_name_is_an_error() {
    assert_eq!(
        only(&project(SUITE), &["test_thre"]).errors[0].message,
        "there is no test or case \"test_thre\"; did you mean \"test_three\"?"
    );
}

#[test]
fn only_the_programs_of_a_library_that_have_the_case_run() {
    let program = |case: &str| {
        format!(
            "#include <assert.h>\n#include \"lib.h\"
            static void {case}(void) {{ assert(twice(1) == 2); }}
            int main(void) {{ {case}(); }}"
        )
    };
    let files = MemoryFiles::default()
        .with("lib.c", LIBRARY)
        .with("lib.h", HEADER)
        .with("test_a.c", program("test_first"))
        .with("test_b.c", program("test_second"));
    let mut options = options();
    options.only = vec!["test_second".into()];
    let report = Session::new("lib.c").test(&files, &options, &Cancel::default());
    assert_eq!(outline(&report.unwrap()), "Pass\ntest_second: Pass\n");
}
