//! What the names of a C project's files and folders usually mean.

use std::path::Path;

use super::survey::Survey;
use crate::reader::{name_of, stem_of};

const TEST_WORDS: &str = "test tests testing unittest unittests testsuite spec specs check checks";
const CODE_FOLDERS: &str = "src source sources lib include inc";
/// What lies in these is a program of its own, a copy or a product of the build.
const SIDE_WORDS: &str = "example examples demo demos sample samples doc docs bench benchmark \
    benchmarks fuzz fuzzing fuzzer fuzzers build dist amalgamation backup";
const VENDOR_FOLDERS: &str = "vendor third_party third-party thirdparty 3rdparty external extern \
    deps _deps subprojects";
/// Each is also the stem of the framework's header.
const FRAMEWORKS: &str = "unity unity_fixture greatest utest minunit munit acutest cmocka criterion \
    cunit cmock";
const CHECK_WORDS: [&str; 7] = [
    "assert", "check", "expect", "require", "verify", "test", "fail",
];
const INPUT_NAMES: &str = "scanf getchar gets get_int get_string";

/// A project may have a header of such a name for other systems, which its build does not use here.
const SYSTEM_HEADERS: &str = "alloca assert complex ctype dirent dlfcn endian errno fcntl features \
    fenv float getopt inttypes iso646 libgen limits locale malloc math memory poll pthread regex \
    sched setjmp signal stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn \
    string strings tgmath threads time uchar unistd wchar wctype windows";

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

fn has_word(name: &str, list: &str) -> bool {
    name.split(['_', '-', '.']).any(|word| is_among(word, list))
}

fn folder_names(file: &Path) -> impl Iterator<Item = &str> {
    let folders = file.parent().into_iter().flatten();
    folders.filter_map(|name| name.to_str())
}

pub(super) fn is_c_file(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "c")
}

pub(super) fn is_test_folder(name: &str) -> bool {
    name == "t" || has_word(name, TEST_WORDS)
}

/// A folder such as `src` or `tests`, which is a part of the project above it. `sort-tests` may
/// well be a project itself.
pub(super) fn is_part_folder(name: &str) -> bool {
    let is_qualifier = |word: &str| is_among(word, "unit integration regression");
    let is_plain = |word: &str| is_among(word, TEST_WORDS) || is_qualifier(word);
    name == "t" || is_among(name, CODE_FOLDERS) || name.split(['_', '-']).all(is_plain)
}

pub(super) fn is_side_folder(name: &str) -> bool {
    has_word(name, SIDE_WORDS)
}

pub(super) fn is_vendor_folder(name: &str) -> bool {
    is_among(name, VENDOR_FOLDERS) || is_among(name, FRAMEWORKS)
}

/// Whether the file lies among examples, benchmarks or products of the build.
pub(super) fn is_aside(file: &Path) -> bool {
    folder_names(file).any(is_side_folder)
}

pub(super) fn is_vendored(file: &Path) -> bool {
    folder_names(file).any(is_vendor_folder)
}

pub(super) fn is_in_test_folder(file: &Path) -> bool {
    folder_names(file).any(is_test_folder)
}

/// `test_ring.c`, `ring-tests.c`, `TestRing.c`, `ringtest.c`.
pub(super) fn is_named_as_test(file: &Path) -> bool {
    let stem = stem_of(file).to_lowercase();
    stem.contains("test") || has_word(&stem, TEST_WORDS)
}

/// `test_ring.c` and `TestRing.c`, but not `shortest.c`.
fn is_plainly_named_as_test(file: &Path) -> bool {
    let stem = stem_of(file);
    stem.contains("Test") || has_word(&stem, TEST_WORDS)
}

pub(super) fn is_system_header(name: &str) -> bool {
    name.starts_with("sys/") || is_among(name.trim_end_matches(".h"), SYSTEM_HEADERS)
}

pub(super) fn is_framework(header: &str) -> bool {
    header.starts_with("CUnit/") || is_among(&stem_of(header.as_ref()), FRAMEWORKS)
}

/// Whether a file, given from its project's folder, checks other code. Its name alone does not
/// tell: `test.c` is also where many try things out, and such a program would always pass.
pub(super) fn looks_like_tests(file: &Path, survey: &Survey) -> bool {
    let is_own_header = |header: &str| stem_of(header.as_ref()) == stem_of(file);
    let headers = || survey.includes().filter(|it| !is_own_header(it));
    if headers().any(is_framework) {
        return true;
    }
    if has_word(&name_of(file), SIDE_WORDS) && !is_plainly_named_as_test(file) {
        return false;
    }
    let has_test_header = headers().any(|it| stem_of(it.as_ref()).ends_with("test"));
    let test_functions = survey.definitions().filter(|it| has_word(it, "test"));
    // Such a program is a tool that a script of tests runs.
    let wants_arguments = survey.tells_usage && !is_named_as_test(file);
    let wants_input = wants_arguments || survey.uses().any(|name| is_among(name, INPUT_NAMES));
    if wants_input && test_functions.count() < 2 {
        return false;
    }
    let mentions = |words: &[&str]| {
        let mut names = survey.uses().chain(survey.definitions());
        names.any(|name| (words.iter()).any(|word| name.to_lowercase().contains(word)))
    };
    let is_plain = is_plainly_named_as_test(file) || is_in_test_folder(file);
    let has_other_code = headers().any(|it| !is_system_header(it));
    match (is_plain, is_named_as_test(file) || has_test_header) {
        (true, _) if !has_other_code => mentions(&CHECK_WORDS[..1]) || mentions(&["fail"]),
        (true, _) => has_test_header || mentions(&CHECK_WORDS),
        (false, true) => has_other_code && mentions(&["assert", "fail", "test"]),
        (false, false) => false,
    }
}

/// Whether the tests are of a framework that brings the `main`, or generates it.
pub(super) fn needs_no_main(survey: &Survey) -> bool {
    let has = |framework: &str| {
        survey
            .includes()
            .any(|it| stem_of(it.as_ref()) == framework)
    };
    let is_test = |name: &str| {
        ["test", "spec", "should"]
            .iter()
            .any(|it| name.starts_with(it))
    };
    has("criterion") || has("acutest") || has("unity") && survey.definitions().any(is_test)
}
