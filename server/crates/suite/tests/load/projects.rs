//! Projects without a sidecar: which files are test programs, and what those are built from.

use std::path::{Path, PathBuf};

use faultline_suite::{LoadedPlan, load_plan, load_plan_in, load_plans, programs_under};

use crate::{in_memory, planned};

pub(crate) const HEADER: &str = "int ring_size(void);";
pub(crate) const SOURCE: &str = "#include \"ring.h\"\nint ring_size(void) { return 0; }";
pub(crate) const SUITE: &str =
    "#include <assert.h>\n#include \"ring.h\"\nint main(void) { assert(ring_size() == 0); }";

pub(crate) fn paths(paths: &[PathBuf]) -> Vec<&str> {
    paths.iter().map(|it| it.to_str().unwrap()).collect()
}

fn loaded(files: &[(&str, &str)]) -> LoadedPlan {
    load_plan(
        &in_memory(files),
        files[0].0.as_ref(),
        None,
        Some("".as_ref()),
    )
}

/// The programs that the first file stands for.
fn users(files: &[(&str, &str)]) -> Vec<String> {
    let plans = load_plans(
        &in_memory(files),
        files[0].0.as_ref(),
        None,
        Some("".as_ref()),
    );
    let tested = plans.iter().filter(|it| !it.untested);
    tested.map(|it| it.program.display().to_string()).collect()
}

fn data(files: &[(&str, &str)]) -> Vec<String> {
    planned(files).tests[0]
        .scenario
        .files
        .keys()
        .cloned()
        .collect()
}

#[test]
fn each_missing_name_brings_the_file_that_defines_it() {
    let files = [
        ("tests/test_ring.c", SUITE),
        ("include/ring.h", HEADER),
        (
            "src/ring.c",
            "#include <ring.h>\nextern int spare;\nint ring_size(void) { return spare; }",
        ),
        ("src/globals.c", "int spare = 3;"),
        ("src/unused.c", "int other(void) { return 1; }"),
        ("src/private.c", "static int ring_size(void) { return 1; }"),
        ("src/tool.c", "int spare; int main(void) { return 0; }"),
        ("examples/ring.c", SOURCE),
    ];
    let plan = planned(&files);
    assert_eq!(paths(&plan.sources), ["src/ring.c", "src/globals.c"]);
    assert_eq!(paths(&plan.include), ["include"]);
    assert_eq!(plan.tests[0].name, "test_ring.c");
    assert_eq!(plan.tests[0].scenario.exit, Some(0));
    let assumption = loaded(&files).assumption.unwrap();
    assert!(
        assumption.contains("`src/ring.c` and `src/globals.c`, and with `-Iinclude`"),
        "{assumption}"
    );
}

#[test]
fn names_are_followed_through_macros_and_conditions() {
    let header = "#ifdef RING_CODE\nint ring_size(void) { return 0; }\n#else\nint ring_size(void);\n#endif\n\
        #define SIZE() ring_size()\n#if defined(_WIN32) && !defined(X)\nint win(void);\nstatic int f() { return win(); }\n#endif";
    let plan = planned(&[
        ("test_ring.c", &SUITE.replace("ring_size", "SIZE")),
        ("ring.h", header),
        ("code.c", "#define RING_CODE\n#include \"ring.h\""),
        ("windows.c", "int win(void) { return 0; }"),
    ]);
    assert_eq!(paths(&plan.sources), ["code.c"]);
}

#[test]
fn two_candidates_are_named_and_neither_is_taken() {
    let mut files = [
        ("test_ring.c", SUITE),
        ("ring.h", HEADER),
        ("array.c", SOURCE),
        ("list.c", SOURCE),
    ];
    let message = &loaded(&files).errors[0].message;
    assert!(
        message.contains("`ring_size`, `array.c` or `list.c`"),
        "{message}"
    );

    files.swap(0, 3);
    let plans = load_plans(
        &in_memory(&files),
        "list.c".as_ref(),
        None,
        Some("".as_ref()),
    );
    assert_eq!(paths(&plans[0].plan.as_ref().unwrap().sources), ["list.c"]);

    let headers = [
        ("test_ring.c", SUITE),
        ("a/ring.h", HEADER),
        ("b/ring.h", HEADER),
    ];
    let message = &loaded(&headers).errors[0].message;
    assert!(message.contains("`a/ring.h` or `b/ring.h`"), "{message}");
}

#[test]
fn one_student_never_gets_the_code_of_another() {
    let both = format!("{SOURCE}\nint ring_peek(void) {{ return 0; }}");
    let suite = SUITE.replace("== 0", "== ring_peek()");
    let header = format!("{HEADER} int ring_peek(void);");
    for makefile in ["Makefile", "README"] {
        let plan = planned(&[
            ("ada/test_ring.c", &suite),
            ("ada/ring.h", &header),
            ("ada/ring.c", SOURCE),
            ("bob/ring.h", &header),
            ("bob/ring.c", &both),
            (makefile, ""),
        ]);
        assert_eq!(paths(&plan.sources), ["ada/ring.c"]);
    }
}

#[test]
fn a_program_that_checks_nothing_is_no_suite() {
    let prints = "#include <stdio.h>\nint main(void) { int test = 1; printf(\"%d\", test); }";
    let reads = "#include <assert.h>\nint main(void) { int n; scanf(\"%d\", &n); assert(n); }";
    for (name, text) in [
        ("test.c", prints),
        ("tests/gen.c", prints),
        ("test.c", reads),
        ("shortest.c", reads),
        ("demo.c", SUITE),
    ] {
        assert!(
            loaded(&[(name, text), ("ring.h", HEADER)]).untested,
            "{name}: {text}"
        );
    }
}

#[test]
fn a_suite_may_be_about_examples_and_hold_one_that_reads_input() {
    let with_framework = format!("#include <cmocka.h>\n{SUITE}");
    assert!(loaded(&[("tests/examples.c", &with_framework)]).is_found_suite);
    let rest = "void test_a(void) {} void test_b(void) {} void example(void) { getchar(); }";
    let suite = format!("{SUITE} {rest}");
    assert!(loaded(&[("tests.c", &suite), ("ring.h", HEADER)]).is_found_suite);
}

#[test]
fn a_program_with_pairs_gets_its_other_files_and_a_whole_one_is_left_alone() {
    let makefile = ("Makefile", "sum: ; cc -DDEBUG sum.c ring.c");
    let rest = [
        makefile,
        ("ring.h", HEADER),
        ("ring.c", SOURCE),
        ("sum.in", ""),
        ("sum.out", ""),
    ];
    let plan = planned(&[&[("sum.c", SUITE)], &rest[..]].concat());
    assert_eq!(
        (paths(&plan.sources), &plan.define[..]),
        (vec!["ring.c"], &["DEBUG".to_owned()][..])
    );
    let plan = planned(&[&[("sum.c", crate::MAIN)], &rest[..]].concat());
    assert!(plan.sources.is_empty() && plan.define.is_empty());
}

#[test]
fn a_source_that_the_test_includes_is_not_compiled_again() {
    let plan = planned(&[
        (
            "test/test_ring.c",
            &SUITE.replace("ring.h", "../src/ring.c"),
        ),
        (
            "test/test_ring.tests.toml",
            "sources = ['../src/*.c']\n[[test]]",
        ),
        ("src/ring.c", "int ring_size(void) { return 0; }"),
        ("src/util.c", ""),
    ]);
    assert_eq!(paths(&plan.sources), ["src/util.c"]);
}

#[test]
fn tests_that_register_themselves_join_the_only_program_of_their_folder() {
    let plan = planned(&[
        ("test/main.c", "#include \"utest.h\"\nUTEST_MAIN()"),
        (
            "test/utest.h",
            "#define UTEST_MAIN() int main(void) { return 0; }\n#define UTEST(a, b) static void a##b(void)",
        ),
        (
            "test/ring_test.c",
            "#include \"utest.h\"\nUTEST(ring, empty) { }",
        ),
    ]);
    assert_eq!(paths(&plan.sources), ["test/ring_test.c"]);
}

#[test]
fn a_source_and_a_header_find_every_program_that_uses_them() {
    let project = [
        ("src/ring.c", SOURCE),
        ("src/ring.h", HEADER),
        ("src/ring_test.c", SUITE),
        ("tests/unit/test_wrap.c", SUITE),
        (
            "tests/test_other.c",
            "#include <assert.h>\nint main(void) { assert(1); }",
        ),
        ("tests/unity/test/test_itself.c", SUITE),
        ("examples/test_drive.c", SUITE),
        ("tool.c", SUITE),
        ("app.c", SUITE),
        (
            "app.tests.toml",
            "sources = ['src/ring.c']\ninclude = ['src']\n[[test]]",
        ),
    ];
    let expected = ["app.c", "src/ring_test.c", "tests/unit/test_wrap.c"];
    assert_eq!(users(&project), expected);
    let mut from_header = project;
    from_header.swap(0, 1);
    assert_eq!(users(&from_header), expected);

    let files = in_memory(&project);
    let all = programs_under(&files, Path::new(""));
    assert_eq!(
        paths(&all),
        [
            "app.c",
            "src/ring_test.c",
            "tests/test_other.c",
            "tests/unit/test_wrap.c"
        ]
    );
    let in_folder = load_plan_in(
        &files,
        "".as_ref(),
        "src/ring.c".as_ref(),
        None,
        Some("".as_ref()),
    );
    assert!(in_folder.untested);
}

#[test]
fn unity_tests_without_a_main_are_a_program_unless_a_runner_exists() {
    let tests = "#include \"unity.h\"\nvoid test_empty(void) { TEST_ASSERT(1); }";
    let runner =
        "#include \"unity.h\"\nextern void test_empty(void);\nint main(void) { test_empty(); }";
    assert_eq!(users(&[("test/TestRing.c", tests)]), ["test/TestRing.c"]);
    assert_eq!(
        users(&[
            ("test/TestRing.c", tests),
            ("test/runners/TestRing_Runner.c", runner)
        ]),
        ["test/runners/TestRing_Runner.c"]
    );
}

#[test]
fn a_suite_reads_what_its_strings_name_from_the_folder_where_they_fit() {
    let suite = |name: &str| SUITE.replace("ring_size()", &format!("fopen(\"{name}\", \"r\")"));
    let rest = [
        ("tests/inputs/a.json", "{}"),
        ("tests/inputs/b", ""),
        ("tests/case1.txt", ""),
        ("secret.txt", ""),
    ];
    for (name, expected) in [
        (
            "inputs/%s",
            ["case1.txt", "inputs/", "inputs/a.json", "inputs/b"].as_slice(),
        ),
        ("./tests/inputs/b", &["tests/case1.txt", "tests/inputs/b"]),
        ("../secret.txt", &["../secret.txt", "case1.txt"]),
        ("/secret.txt", &["case1.txt"]),
    ] {
        let suite = suite(name);
        assert_eq!(
            data(&[&[("tests/test_ring.c", &*suite)], &rest[..]].concat()),
            expected
        );
    }
    assert_eq!(
        data(&[&[("tests/test_ring.c", SUITE)], &rest[..]].concat()),
        [""; 0]
    );
}

#[test]
fn nothing_outside_the_project_is_read() {
    let suite = SUITE.replace(
        "ring_size()",
        "ring_size() + !fopen(\"../secret.txt\", \"r\")",
    );
    let files = in_memory(&[
        ("p/test_ring.c", &suite),
        ("p/ring.h", HEADER),
        (
            "p/Makefile",
            "include ../flags.mk\nt: ; cc $(FLAGS) -I.. test_ring.c ../ring.c",
        ),
        ("flags.mk", "FLAGS = -DSECRET"),
        ("ring.c", SOURCE),
        ("secret.txt", ""),
    ]);
    let loaded = load_plan(&files, "p/test_ring.c".as_ref(), None, Some("p".as_ref()));
    let plan = loaded.plan.unwrap();
    assert!(plan.sources.is_empty() && plan.include.is_empty() && plan.define.is_empty());
    assert!(plan.tests[0].scenario.files.is_empty());
}

#[test]
fn the_sidecar_chooses_data_and_folder_and_the_files_of_a_test_win() {
    let sidecar = "data = ['../maps', '*.csv']\ndirectory = '..'\n[[test]]\n[[test]]\nfiles = { 'maps/a' = 'own' }";
    let plan = planned(&[
        ("src/a.c", crate::MAIN),
        ("src/a.tests.toml", sidecar),
        ("src/b.csv", ""),
        ("src/c.txt", ""),
        ("maps/a", "shared"),
    ]);
    let [first, second] = [0, 1].map(|index| &plan.tests[index].scenario.files);
    assert_eq!(
        Vec::from_iter(first.keys()),
        ["maps/", "maps/a", "src/b.csv"]
    );
    assert_eq!(
        (&*first["maps/a"], &*second["maps/a"]),
        (&b"shared"[..], &b"own"[..])
    );
}

#[test]
fn a_macro_by_another_name_is_no_function_that_a_file_defines() {
    let header = "#define M_LIST(name) static int name;\n#define LIST M_LIST\nint ring_size(void);";
    let suite = SUITE.replace("int main", "LIST(numbers);\nint main");
    let other = "#include \"ring.h\"\nLIST(words)\nint spare(void) { return 0; }";
    let files = [
        ("test_ring.c", &*suite),
        ("ring.h", header),
        ("ring.c", SOURCE),
        ("one.c", other),
        ("two.c", other),
    ];
    assert_eq!(paths(&planned(&files).sources), ["ring.c"]);
}

#[test]
fn a_tool_among_the_tests_that_wants_arguments_is_no_test_program() {
    let tool = SUITE.replace(
        "(void) {",
        "(int argc) { if (argc < 2) return puts(\"Usage: run FILE\");",
    );
    let files = [
        ("src/ring.c", SOURCE),
        ("src/ring.h", HEADER),
        ("tests/run.c", &tool),
        ("tests/test_ring.c", &tool),
    ];
    assert_eq!(users(&files), ["tests/test_ring.c"]);
}
