//! The sidecar: its keys, its mistakes, its encodings and its imports.

use faultline_suite::{Scenario, program_path, sidecar_path, starter_sidecar};

use crate::*;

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
        (r#"import = ["tests\t1.in"]"#, "write `/` in paths"),
        (r#"import = ["tests\1.in"]"#, "or `/` in a path"),
        ("unwind = '5'", "without quotes"),
        ("[[test]]\rstdin = ''", "with LF or CRLF line ends"),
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
fn a_file_of_mixed_encoding_gets_a_note() {
    let files = MemoryFiles::default().with("a.tests.toml", b"[[test]] # \xC3\xA9 \xE9");
    assert!(load(&files, "a.c".as_ref(), None, None).notes[0].contains("only partly UTF-8"));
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

#[test]
fn a_sidecar_leads_back_to_its_program() {
    let program = Path::new("p/ex1.2.c");
    assert_eq!(program_path(&sidecar_path(program)).unwrap(), program);
    assert_eq!(program_path("p/Cargo.toml".as_ref()), None);
}

#[test]
fn backslashes_separate_folders_on_every_system() {
    let sidecar = r"import = ['t\*.in', 'u\2.in']";
    let files = [
        ("a.c", MAIN),
        ("a.tests.toml", sidecar),
        ("t/1.in", ""),
        ("u/2.in", ""),
    ];
    assert_eq!(names(&found(&files)), ["1", "2"]);
}
