//! Which tests belong to a program.

use crate::*;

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

/// Adds an empty `NAME.in` and `NAME.out` for each of `pairs`.
fn load_pairs(programs: &[(&str, &str)], pairs: &[&str], tests: Option<&str>) -> Loaded {
    let halves = pairs
        .iter()
        .flat_map(|name| [format!("{name}.in"), format!("{name}.out")]);
    let halves = Vec::from_iter(halves);
    let mut files = programs.to_vec();
    files.extend(halves.iter().map(|path| (&**path, "")));
    load_with(&files, tests, "")
}

#[test]
fn neither_a_unit_nor_a_hidden_file_disowns_nameless_pairs() {
    let programs = [("sum.c", MAIN), ("util.c", ""), (".#sum.c", MAIN)];
    let loaded = load_pairs(&programs, &["sum", "tests/1"], None);
    assert_eq!(names(&usable(loaded)), ["sum", "1"]);
}

#[test]
fn a_chosen_folder_may_hold_the_pairs_of_several_programs() {
    let (programs, pairs) = (
        [("s/sum.c", MAIN), ("s/max.c", MAIN)],
        ["t/max_1", "t/sum_1"],
    );
    let beside_the_other = load_pairs(&programs, &pairs, Some("t"));
    assert!(beside_the_other.notes.is_empty());
    assert_eq!(names(&usable(beside_the_other)), ["sum_1"]);
    let alone = load_pairs(&programs[..1], &pairs, Some("t"));
    assert!(alone.notes[0].starts_with("test \"max_1\" is run although"));
    assert_eq!(names(&usable(alone)), ["max_1", "sum_1"]);
    let numbered = load_pairs(&[("1.c", MAIN), ("2.c", MAIN)], &["t/1", "t/2"], Some("t"));
    assert_eq!(names(&usable(numbered)), ["1", "2"]);
}

#[test]
fn an_answer_without_its_input_is_not_left_out_in_silence() {
    let files = [("a.c", MAIN), ("t/a.out", ""), ("t/b.out", "")];
    let loaded = load_pairs(&files, &["t/1"], Some("t"));
    assert!(loaded.notes[0].contains("b.out` has no input file"));
    assert_eq!(names(&usable(loaded)), ["1"]);
}

#[cfg(unix)]
#[test]
fn names_need_not_be_unicode() {
    use std::os::unix::ffi::OsStrExt;
    let path = |name: &'static [u8]| Path::new(std::ffi::OsStr::from_bytes(name));
    let files = MemoryFiles::default()
        .with(path(b"t/caf\xE9.in"), "")
        .with(path(b"t/._caf\xE9.in"), "");
    let loaded = load(&files, path(b"s/ol\xE1.c"), Some("t".as_ref()), None);
    assert_eq!(names(&usable(loaded)), ["caf\u{FFFD}"]);
}

#[test]
fn without_tests_the_error_names_what_looks_like_them() {
    for (nearby, hint) in [
        (
            &["samples/1.in", "samples/1.out"][..],
            "`samples` holds tests such as `1.in`, and `--tests samples` uses them",
        ),
        (
            &["data/public/in/1.txt", "data/public/out/1.txt"],
            "`--tests data/public`",
        ),
        (&["input.txt", "output.txt"], "`--tests input.txt`"),
        (&["tests/1.in"], "write that in `tests/1.out`"),
        (&["tests/1.out"], "write that in `tests/1.in`"),
        (
            &["tests/first.txt"],
            "need names such as `1.in` and `1.out`",
        ),
        (&["tests.toml"], "name that `a.tests.toml`"),
        (&["tests.json"], "`--tests tests.json`"),
        (&["run_tests.sh"], "is a script"),
        (&["a.testcases"], "competitest's single file"),
        (&[".cph/.old.c_0f.prob"], "there are tests for `old.c`"),
        (
            &["b.c", "b.tests.toml", "notes.txt"],
            "write some with `faultline init`",
        ),
    ] {
        let mut files = vec![("a.c", MAIN)];
        files.extend(nearby.iter().map(|path| (*path, "")));
        let loaded = load_with(&files, None, "");
        assert!(
            loaded.untested && errors(&loaded)[0].contains(hint),
            "{:?}",
            errors(&loaded)
        );
    }
}

#[test]
fn the_advice_for_unclear_tests_works_in_an_editor() {
    let mut files = vec![
        ("src/a.c", MAIN),
        ("src/b.c", MAIN),
        ("tests/1.in", ""),
        ("tests/1.out", ""),
    ];
    let advice = "put `import = [\"../tests\"]` in `a.tests.toml`";
    assert!(errors(&load_with(&files, None, ""))[0].ends_with(advice));
    files.push(("src/a.tests.toml", "import = [\"../tests\"]"));
    assert_eq!(names(&found(&files)), ["1"]);
}

#[test]
fn forgotten_quotes_and_a_forgotten_header_are_called_that() {
    for (sidecar, wanted) in [
        (
            "[[test]]\nname = first",
            "text needs quotes: write `name = \"first\"`",
        ),
        ("[[test]]\nstdin = 1 2 # two", "write `stdin = \"1 2\"`"),
        (
            "[[test]]\nname = 'a'\n\nname = 'b'",
            "put `[[test]]` above this line",
        ),
    ] {
        let errors = errors(&with_sidecar(sidecar));
        assert!(errors[0].ends_with(wanted), "{errors:?}");
    }
}
