//! Small folders of test files, and the suites or errors that come of them.

use std::path::Path;

use faultline_ir::source::MemoryFiles;
use faultline_suite::{Loaded, Scenario, Suite, load, starter_sidecar};

const MAIN: &str = "int main(void) { return 0; }";

/// Loads the tests of the first file.
fn load_with(files: &[(&str, &str)], tests: Option<&str>, root: &str) -> Loaded {
    let memory = (files.iter()).fold(MemoryFiles::default(), |all, (path, text)| {
        all.with(path, *text)
    });
    load(
        &memory,
        files[0].0.as_ref(),
        tests.map(Path::new),
        Some(root.as_ref()),
    )
}

fn usable(loaded: Loaded) -> Suite {
    assert_eq!(errors(&loaded), [""; 0]);
    loaded.suite.unwrap()
}

fn found(files: &[(&str, &str)]) -> Suite {
    usable(load_with(files, None, ""))
}

fn with_sidecar(text: &str) -> Loaded {
    load_with(&[("a.c", MAIN), ("a.tests.toml", text)], None, "")
}

/// Each error after the text that it points at.
fn errors(loaded: &Loaded) -> Vec<String> {
    let described = loaded.errors.iter().map(|error| {
        let text = error.span.map_or("", |span| loaded.sources.text(span));
        format!("<{text}> {}", error.message)
    });
    described.collect()
}

fn names(suite: &Suite) -> Vec<&str> {
    suite.tests.iter().map(|test| &*test.name).collect()
}

fn accepts(suite: &Suite, test: usize, output: &str) -> bool {
    let expected = suite.tests[test].scenario.stdout.as_ref().unwrap();
    expected.matches(output.as_bytes())
}

#[test]
fn a_sidecar_gives_settings_and_tests() {
    let sidecar = r#"
        compare = "tokens"
        float_tolerance = 1e-3
        sources = ["*.c"]
        include = ["inc"]
        define = ["N=1"]
        trust = "read_input"
        unwind = 5
        steps = 1_000
        fixes = false
        [[test]]
        args = ["-v"]
        stdin = "1\r\n"
        stdout = "0.5 x"
        exit = -1
        files = { "data.txt" = "4" }
        [[test]]
        call = "gcd(12, 18)"
        returns = 6
        [[test]]
        name = "test 1"
    "#;
    let files = [
        ("p/a.c", MAIN),
        ("p/a.tests.toml", sidecar),
        ("p/b.c", ""),
        ("p/inc/b.h", ""),
    ];
    let loaded = load_with(&files, None, "");
    let header = loaded.suite.as_ref().unwrap().tests[1].defined_at.unwrap();
    assert_eq!(loaded.sources.text(header), "[[test]]");
    let suite = usable(loaded);
    assert_eq!(names(&suite), ["test 1", "gcd(12, 18)", "test 1 (3)"]);
    assert_eq!(suite.sources, [Path::new("p/b.c")]);
    assert_eq!(suite.include, [Path::new("p/inc")]);
    assert_eq!([&suite.define[0], &suite.trust[0]], ["N=1", "read_input"]);
    assert_eq!(
        (suite.unwind, suite.steps, suite.fixes),
        (Some(5), Some(1000), false)
    );
    let run = &suite.tests[0].scenario;
    assert_eq!(
        (&*run.args[0], &run.stdin[..], run.exit),
        ("-v", &b"1\r\n"[..], Some(255))
    );
    assert_eq!(run.files["data.txt"], b"4");
    assert!(accepts(&suite, 0, "0.5001\nx\n") && !accepts(&suite, 0, "0.51 x"));
    let call = suite.tests[1].scenario.call.as_ref().unwrap();
    assert_eq!(
        (call.returns.as_deref(), call.tolerance()),
        (Some("6"), Some(1e-3))
    );
}

#[test]
fn mistakes_in_a_sidecar_are_named_at_their_place() {
    let cases = [
        (
            "[[test]]\nstdot = ''",
            "<stdot> unknown key `stdot`; did you mean `stdout`?",
        ),
        (
            "[[test]]\ninput = ''",
            "<input> unknown key `input`; did you mean `stdin`?",
        ),
        (
            "[[tests]]",
            "<tests> unknown key `tests`; did you mean `test`?",
        ),
        ("Ignore-Case = true", "did you mean `ignore_case`?"),
        ("[[test]]\nzzz = 1", "the keys here are `name`, "),
        ("compare = 'token'", "did you mean \"tokens\"?"),
        (
            "[[test]]\ncompare = 'lines'",
            "move it above the first `[[test]]`",
        ),
        ("stdin = ''", "put `[[test]]` above it"),
        (
            "[[test]]\nargs = ['a', 2]",
            "<2> `args` must be a list of texts in quotes",
        ),
        (
            "[[test]]\nexit = 256",
            "<256> `exit` must be a whole number",
        ),
        ("[[test]]\nreturns = '1'", "`returns` needs a `call`"),
        (
            "[[test]]\nfiles = { data.txt = '' }",
            "a file name with a dot needs quotes",
        ),
        (
            "float_tolerance = nan",
            "<nan> `float_tolerance` must be a number",
        ),
        ("[[test]]\nstdin = “1”", "straight quotes"),
        ("[test]\n[test]", "each test starts with `[[test]]`"),
        ("sources = ['b.c']", "<'b.c'> `b.c` does not exist"),
        ("import = ['t/*.in']", "<'t/*.in'> `t/*.in` matches no file"),
        ("import = ['a.c']", "found no tests in `a.c`"),
        ("import = ['a.tests.toml']", "this file has no tests"),
    ];
    for (sidecar, wanted) in cases {
        let loaded = with_sidecar(sidecar);
        let errors = errors(&loaded);
        assert!(
            errors.len() == 1 && errors[0].contains(wanted),
            "{sidecar}: {errors:?}"
        );
        assert!(loaded.suite.is_none() && !loaded.untested);
    }
}

#[test]
fn deep_nesting_is_an_error() {
    for opening in ["[", "{a="] {
        let sidecar = format!("define = {}", opening.repeat(200_000));
        assert!(errors(&with_sidecar(&sidecar))[0].contains("not valid TOML"));
    }
}

#[test]
fn every_encoding_and_line_end_gives_the_clean_result() {
    let files = [
        (
            "a.tests.toml",
            "import = ['1.in']\n[[test]]\nstdin = '''\nolá\n'''\nstdout = '''\né\n'''",
        ),
        ("1.in", "olá\n1\n"),
        ("1.out", "é\n"),
    ];
    let scenarios = |save: fn(&str) -> Vec<u8>| -> Vec<Scenario> {
        let memory = (files.iter()).fold(MemoryFiles::default(), |all, (path, text)| {
            all.with(path, save(text))
        });
        let suite = usable(load(&memory, "a.c".as_ref(), None, None));
        suite.tests.into_iter().map(|test| test.scenario).collect()
    };
    let ways: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| {
            format!("\u{FEFF}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for save in ways {
        assert_eq!(scenarios(save), scenarios(|text| text.into()));
    }
}

#[test]
fn a_sidecar_cannot_name_what_lies_outside_the_project() {
    for line in [
        "import = ['../s/1.in']",
        "import = ['../*/*']",
        "sources = ['../s/x.c']",
        "include = ['..']",
    ] {
        let sidecar = format!("{line}\n[[test]]");
        let files = [
            ("p/a.c", MAIN),
            ("p/a.tests.toml", &sidecar),
            ("s/1.in", ""),
        ];
        let errors = errors(&load_with(&files, None, "p"));
        assert!(
            errors.len() == 1 && errors[0].contains("outside the project"),
            "{errors:?}"
        );
    }
    let files = [
        ("p/a.c", MAIN),
        ("p/a.tests.toml", "import = ['../s/1.in']"),
        ("s/1.in", ""),
    ];
    assert_eq!(names(&found(&files)), ["1"]);
}

#[test]
fn imports_keep_their_own_comparison_unless_the_sidecar_sets_one() {
    let with = |sidecar| {
        found(&[
            ("a.c", MAIN),
            ("a.tests.toml", sidecar),
            ("t/10.in", ""),
            ("t/10.out", "a\n"),
            ("t/2.in", ""),
            ("t/2.ans", "a\n"),
            (
                "t/more/b.toml",
                "compare = 'lines'\n[[test]]\nname = 'b'\nstdout = 'a'",
            ),
            ("t/README", ""),
        ])
    };
    let own = with("import = ['t/**/*.toml', 't/*']");
    assert_eq!(names(&own), ["b", "2", "10"]);
    assert!(accepts(&own, 0, "a ") && accepts(&own, 1, " A") && !accepts(&own, 2, "a"));
    let set = with("compare = 'exact'\nimport = ['t']");
    assert!(accepts(&set, 0, "A\n") && !accepts(&set, 0, "a"));
}

#[test]
fn a_sidecar_with_only_settings_applies_them_to_the_tests_around() {
    let suite = found(&[
        ("a.c", MAIN),
        ("a.tests.toml", "ignore_case = true"),
        ("test/1.in", ""),
        ("test/1.out", "a"),
    ]);
    assert!(accepts(&suite, 0, "A"));
}

#[test]
fn a_program_without_tests_is_untested() {
    let loaded = load_with(
        &[
            ("a.c", MAIN),
            ("Makefile.in", ""),
            ("a.out", ""),
            ("tests/config.in", ""),
        ],
        None,
        "",
    );
    assert!(loaded.untested && loaded.suite.is_none());
}

#[test]
fn pairs_belong_to_the_program_that_they_are_named_after() {
    let pairs = ["tests/ex1_a", "tests/ex10_a", "tests/ex1/2", "ex1"]
        .map(|name| [format!("{name}.in"), format!("{name}.out")]);
    let mut files = vec![("ex1.c", MAIN), ("ex10.c", MAIN)];
    files.extend(pairs.iter().flatten().map(|path| (&**path, "")));
    assert_eq!(names(&found(&files)), ["ex1", "ex1/2", "ex1_a"]);
}

#[test]
fn nameless_pairs_belong_to_the_only_program() {
    let mut files = vec![
        ("src/a.c", MAIN),
        ("src/util.c", "/* main() */"),
        ("tests/1.in", ""),
        ("tests/1.out", ""),
    ];
    assert_eq!(names(&found(&files)), ["1"]);
    files.swap(0, 1);
    assert!(load_with(&files, None, "").untested);
    files[0].1 = MAIN;
    let loaded = load_with(&files, None, "");
    assert!(
        errors(&loaded)[0]
            .contains("unclear whether the tests in `tests` are for `src/util.c` or for `src/a.c`")
    );
    assert_eq!(names(&usable(load_with(&files, Some("tests"), ""))), ["1"]);
}

#[test]
fn an_answer_file_without_a_final_newline_leaves_it_open() {
    let suite = found(&[("a.c", MAIN), ("a.in", "1\r2\r"), ("a.out", "3")]);
    assert!(accepts(&suite, 0, "3") && accepts(&suite, 0, "3\n"));
    assert!(!accepts(&suite, 0, "3 ") && !accepts(&suite, 0, "3\n\n"));
    assert_eq!(suite.tests[0].scenario.stdin, b"1\n2\n");
}

#[test]
fn a_file_of_mixed_encoding_gets_a_note() {
    let files = MemoryFiles::default().with("a.tests.toml", b"[[test]] # \xC3\xA9 \xE9");
    assert!(load(&files, "a.c".as_ref(), None, None).notes[0].contains("only partly UTF-8"));
}

#[test]
fn a_compiled_a_out_is_no_answer() {
    let loaded = load_with(
        &[("a.c", MAIN), ("a.in", "1"), ("a.out", "\x7FELF\0")],
        None,
        "",
    );
    assert!(loaded.notes[0].contains("no expected output"));
    assert_eq!(usable(loaded).tests[0].scenario.stdout, None);
}

#[test]
fn kattis_problems_are_compared_as_their_flags_say() {
    let mut files = vec![
        ("p/submissions/accepted/a.c", MAIN),
        ("p/data/sample/1.in", ""),
        ("p/data/sample/1.ans", "Yes 0.5\n"),
        ("p/data/secret/big/1.in", ""),
        ("p/data/secret/big/1.ans", ""),
    ];
    let plain = found(&files);
    assert_eq!(names(&plain), ["sample/1", "secret/big/1"]);
    assert!(accepts(&plain, 0, "YES\n0.5") && !accepts(&plain, 0, "Yes 0.501"));
    files.push((
        "p/problem.yaml",
        "name: x\nvalidator_flags: 'case_sensitive float_tolerance 1e-2' # why\n",
    ));
    for tests in [
        None,
        Some("p"),
        Some("p/data/sample"),
        Some("p/problem.yaml"),
    ] {
        let flagged = usable(load_with(&files, tests, ""));
        assert!(!accepts(&flagged, 0, "YES 0.5") && accepts(&flagged, 0, "Yes 0.501"));
    }
    assert!(load_with(&files, None, "p/submissions").untested);
}

#[test]
fn cph_files_are_found_whatever_their_hash() {
    let prob = |path: &str| {
        format!(
            r#"{{"srcPath": "{path}", "tests": [{{"id": 1, "input": "1\r\n", "output": "a b\nc"}}]}}"#
        )
    };
    let (old, new) = (prob("/gone/a.c"), prob("a.c"));
    let mut files = vec![
        ("a.c", MAIN),
        (".cph/.a.c_01.prob", &*old),
        (".cph/.b.c_02.prob", ""),
    ];
    let suite = found(&files);
    assert_eq!(suite.tests[0].scenario.stdin, b"1\n");
    assert!(accepts(&suite, 0, "\n a b \n c\n") && !accepts(&suite, 0, "a  b\nc"));
    files.push((".cph/.a.c_03.prob", &old));
    assert!(errors(&load_with(&files, None, ""))[0].contains("unclear"));
    files[3].1 = &new;
    assert_eq!(names(&found(&files)), ["case 1"]);
    files[1].1 = "{\"tests\": [3]}";
    assert!(errors(&load_with(&files[..2], None, ""))[0].starts_with("<3> this is not a test"));
}

#[test]
fn either_half_of_a_competitest_pair_may_be_missing() {
    let files = [
        ("a.c", MAIN),
        ("a_input0.txt", "1"),
        ("a_output1.txt", "x y"),
        ("b_input0.txt", ""),
    ];
    for tests in [None, Some(".")] {
        let suite = usable(load_with(&files, tests, ""));
        assert_eq!(names(&suite), ["a_input0", "a_input1"]);
        assert!(suite.tests[0].scenario.stdout.is_none() && accepts(&suite, 1, "x\ny\n"));
    }
}

#[test]
fn classroom_commands_are_read_for_arguments_and_never_run() {
    let autograding = r#"{"tests": [
        {"name": "included", "setup": "gcc -DN=2 src/a.c src/util.c -o run", "run": "./run 'x y' d.txt", "input": "1", "output": " sum \n"},
        {"name": "exact", "setup": "", "run": "./run <d.txt", "output": "3\n", "comparison": "exact"},
        {"name": "regex", "run": "echo 1 2|timeout 5 ./run", "output": "^\\d+$", "comparison": "regex"},
        {"name": "other", "run": "gcc src/b.c && ./a.out", "output": "1"},
        {"name": "script", "run": "./run | sort", "output": "1"}
    ]}"#;
    let files = [
        ("src/a.c", MAIN),
        ("src/b.c", MAIN),
        ("src/util.c", ""),
        ("d.txt", "4\n"),
        (".github/classroom/autograding.json", autograding),
    ];
    let loaded = load_with(&files, None, "");
    assert!(loaded.notes[0].contains("\"script\" is left out"));
    let suite = usable(loaded);
    assert_eq!(names(&suite), ["included", "exact", "regex"]);
    assert_eq!(
        (&*suite.sources[0], &*suite.define[0]),
        (Path::new("src/util.c"), "N=2")
    );
    let inputs: Vec<&[u8]> = suite
        .tests
        .iter()
        .map(|test| &test.scenario.stdin[..])
        .collect();
    assert_eq!(inputs, [&b"1"[..], b"4\n", b"1 2\n"]);
    assert_eq!(suite.tests[0].scenario.args, ["x y", "d.txt"]);
    assert_eq!(suite.tests[0].scenario.files["d.txt"], b"4\n");
    assert!(accepts(&suite, 0, "a sum!") && accepts(&suite, 1, " 3") && !accepts(&suite, 1, "33"));
    assert!(accepts(&suite, 2, "12\n") && !accepts(&suite, 2, "x12"));
}

#[test]
fn classroom_tests_that_name_no_program_need_there_to_be_one() {
    let autograding = r#"{"tests": [{"setup": "make", "run": "./prog", "output": "1"}]}"#;
    let mut files = vec![
        ("a.c", MAIN),
        (".github/classroom/autograding.json", autograding),
    ];
    assert_eq!(names(&found(&files)), ["test 1"]);
    files.push(("b.c", MAIN));
    assert!(errors(&load_with(&files, None, ""))[0].contains("unclear"));
}

#[test]
fn chosen_tests_replace_the_sidecar() {
    let mut files = vec![
        ("s/a.c", MAIN),
        ("s/a.tests.toml", "[[test]]"),
        ("t/b.tests.toml", "[[test]]\nname = 'b'"),
    ];
    let chosen = |files: &[(&str, &str)]| load_with(files, Some("t"), "s");
    assert_eq!(names(&usable(chosen(&files))), ["b"]);
    files.push(("t/c.tests.toml", ""));
    assert!(errors(&chosen(&files))[0].contains("unclear"));
    files.push(("t/a.tests.toml", "[[test]]\nname = 'a'"));
    assert_eq!(names(&usable(chosen(&files))), ["a"]);
    assert_eq!(errors(&chosen(&files[..2])), ["<> `t` does not exist"]);
}

#[test]
fn the_starter_sidecar_fits_the_program() {
    let starter = |program| {
        usable(with_sidecar(&starter_sidecar(program)))
            .tests
            .remove(0)
            .scenario
    };
    assert_eq!(
        starter("int main() { puts(\"scanf\"); }"),
        Scenario::default()
    );
    assert!(
        !starter("int main(int argc, char **argv) { scanf(\"\"); fopen(); }")
            .stdin
            .is_empty()
    );
    let call =
        starter("int one(void) { return 1; } int gcd(int a, int b) { return f(a, b, 1); }").call;
    assert_eq!(call.unwrap().expression, "gcd(0, 0)");
}
