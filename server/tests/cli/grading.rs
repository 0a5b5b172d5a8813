//! Grades, pages, and submissions that are folders.

use std::fs;

use super::{Project, RIGHT, SUM_TESTS, wrong};

const MAIN_OF_TWO: &str = "int add(int, int);
int main(void) { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", add(a, b)); }";
const ADD: &str = "int add(int a, int b) { return a + b; }";

/// The first six columns of each row.
fn rows(project: &Project, arguments: &str) -> Vec<String> {
    let outcome = project.run(&format!("test {arguments} --format csv"));
    let rows = outcome.stdout.lines().skip(1);
    rows.map(|row| Vec::from_iter(row.split(',').take(6)).join(" "))
        .collect()
}

#[test]
fn every_test_counts_in_the_total() {
    let tests = SUM_TESTS.replace("\"large\"", "\"large\"\npoints = 2.5");
    let project = Project::new(&[
        ("t.toml", &tests),
        ("class/ana.c", RIGHT),
        ("class/bo.c", &RIGHT.replace("a + b", "a + b % 10")),
        (
            "class/cy.c",
            &RIGHT.replace("a + b", "a + (b > 9 ? unknown() : b)"),
        ),
        ("class/di.c", "int main( {"),
    ]);
    assert_eq!(
        rows(&project, "class --tests t.toml"),
        [
            "\"class/ana.c\" pass 3.5 3.5 2 2",
            "\"class/bo.c\" fail 1 3.5 1 2",
            "\"class/cy.c\" error 1 3.5 1 2",
            "\"class/di.c\" error 0 3.5 0 2",
        ]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn names_stay_text_and_stay_distinct() {
    use std::os::unix::ffi::OsStrExt;
    let project = Project::new(&[("t.toml", SUM_TESTS)]);
    fs::create_dir(project.0.path().join("=1")).unwrap();
    for name in [
        &b"=1/\"a\n.c"[..],
        b"=1/\\xE9.c",
        b"=1/\xE8.c",
        b"=1/\xE9.c",
    ] {
        fs::write(
            project.0.path().join(std::ffi::OsStr::from_bytes(name)),
            RIGHT,
        )
        .unwrap();
    }
    let rows = rows(&project, "=1 --tests t.toml");
    let names = Vec::from_iter(rows.iter().map(|row| row.split(' ').next().unwrap()));
    let expected = [
        r#""./=1/""a\x0A.c""#,
        r#""./=1/\x5CxE9.c""#,
        r#""./=1/\xE8.c""#,
        r#""./=1/\xE9.c""#,
    ];
    assert_eq!(names, expected);
}

#[test]
fn a_folder_of_several_files_is_one_submission() {
    let project = Project::new(&[
        ("t.toml", SUM_TESTS),
        ("class/ana/main.c", MAIN_OF_TWO),
        ("class/ana/add.c", ADD),
        (
            "class/bo/src/main.c",
            &format!("#include \"../lib/add.c\"\n{MAIN_OF_TWO}"),
        ),
        ("class/bo/lib/add.c", &ADD.replace('+', "-")),
    ]);
    let expected = [
        "\"class/ana/main.c\" pass 2 2 2 2",
        "\"class/bo/src/main.c\" fail 0 2 0 2",
    ];
    assert_eq!(rows(&project, "class --tests t.toml"), expected);
    assert_eq!(rows(&project, "class/ana --tests t.toml"), expected[..1]);
}

#[test]
fn a_submission_sees_neither_a_classmate_nor_the_reference() {
    let including = |name: &str| format!("#include \"{name}\"\n// main\nint main(void);");
    let project = Project::new(&[
        (
            "class/tests/t.toml",
            &format!("reference = '../model.c'\n{SUM_TESTS}"),
        ),
        ("class/model.c", RIGHT),
        ("class/course.h", ADD),
        ("class/ana/main.c", MAIN_OF_TWO),
        ("class/ana/add.c", ADD),
        ("class/bo.c", RIGHT),
        ("class/bo.h", ADD),
        ("class/cy.c", &including("bo.c")),
        ("class/di/main.c", &including("../model.c")),
        (
            "class/ed/main.c",
            &format!("#include \"../ana/add.c\"\n{MAIN_OF_TWO}"),
        ),
        ("class/fay.c", &format!("#include \"bo.h\"\n{MAIN_OF_TWO}")),
        (
            "class/gus/main.c",
            &format!("#include \"../course.h\"\n{MAIN_OF_TWO}"),
        ),
    ]);
    let rows = rows(&project, "class --tests class/tests/t.toml");
    let statuses = Vec::from_iter(rows.iter().map(|row| row.split(' ').nth(1).unwrap()));
    assert_eq!(
        statuses,
        ["pass", "pass", "error", "error", "error", "error", "pass"],
        "{rows:#?}"
    );
}

#[test]
fn a_page_holds_its_authors_work_and_nobody_elses() {
    let project = Project::new(&[
        (
            "t.toml",
            &format!("# private\nreference = 'model.c'\n{SUM_TESTS}"),
        ),
        ("model.c", &format!("// private\n{RIGHT}")),
        ("class/index.c", &wrong()),
        ("class/bo.c", &RIGHT.replace("\\n", "")),
        ("class/cy.c", &RIGHT.replace("\\n", "")),
    ]);
    let outcome = project.run("check class --tests t.toml --no-fixes --report pages");
    assert!(outcome.stderr.contains("index.html"), "{outcome:?}");
    let page = |name| fs::read_to_string(project.0.path().join("pages").join(name)).unwrap();
    let own = page("index-2.html");
    assert!(
        own.contains("<mark class=\"fault\">sum = a - b</mark>") && own.contains("40 15"),
        "{own}"
    );
    for absent in ["private", "bo.c", "index.html", "suggestion", "a + b"] {
        assert!(!own.contains(absent), "{absent}");
    }
    let class = page("index.html");
    assert!(class.contains(">2</span>The newline at the end"), "{class}");
    assert!(class.contains("href=\"index-2.html\""));
}

#[test]
fn submissions_that_are_named_one_by_one_keep_their_folders() {
    let main = MAIN_OF_TWO.replace("int add(int, int);", "#include \"add.h\"");
    let project = Project::new(&[
        ("t.toml", SUM_TESTS),
        ("Makefile", "all:\n"),
        ("class/al/main.c", &main),
        ("class/al/add.h", "int add(int, int);"),
        ("class/bo/main.c", &main),
        ("class/bo/add.h", "int add(int, int);"),
        ("class/bo/add.c", ADD),
    ]);
    assert_eq!(
        rows(&project, "class/al/main.c class/bo/main.c --tests t.toml"),
        [
            "\"class/al/main.c\" error 0 2 0 2",
            "\"class/bo/main.c\" pass 2 2 2 2"
        ]
    );
}

#[test]
fn the_reference_gets_no_macro_of_the_programs_makefile() {
    let project = Project::new(&[
        ("main.c", MAIN_OF_TWO),
        ("add.c", ADD),
        (
            "Makefile",
            "main: main.c add.c\n\tgcc -DDEBUG main.c add.c -o main\n",
        ),
        ("main.tests.toml", SUM_TESTS),
        (
            "teacher/right.c",
            &format!("#ifdef DEBUG\n#error\n#endif\n{RIGHT}"),
        ),
    ]);
    assert_eq!(
        rows(&project, "main.c --reference teacher/right.c"),
        ["\"main.c\" pass 2 2 2 2"]
    );
}

#[test]
fn a_row_names_a_test_that_is_missing_from_its_grade() {
    let tests =
        r#"{"tests": [{"run": "./a", "input": "1 2", "output": "3"}, {"run": "./a | sort"}]}"#;
    let project = Project::new(&[
        ("a.c", RIGHT),
        (".github/classroom/autograding.json", tests),
    ]);
    assert!(
        project
            .run("test a.c --format csv")
            .stdout
            .contains("is left out")
    );
}
