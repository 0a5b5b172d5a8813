//! Ceedling keeps Unity outside the project and generates a runner for each test file. Here are a
//! built-in Unity, and such a runner for either Unity.

use faultline_ir::source::Sources;
use faultline_ir::{AnnotatedProgram, FileId};

use super::built_in::BUILT_IN;
use super::{Framework, unity};

pub(super) static BUILT_IN_UNITY: Framework = Framework {
    landmark: "__unity_failed",
    prefixes: &["__suite_", "Unity"],
    cases: unity::cases,
    files: &[
        ("unity.h", || include_str!("built_in/unity.h").into()),
        ("unity.c", || include_str!("built_in/unity.c").into()),
        ("unity_families.h", families),
    ],
    ..BUILT_IN
};

/// A `main` that runs the tests of the main file, if that uses Unity and the program has no `main`.
pub(super) fn runner(program: &AnnotatedProgram, sources: &Sources) -> Option<String> {
    let has_unity = sources
        .files
        .values()
        .iter()
        .any(|it| it.path.ends_with("unity.h"));
    if program.main.is_some() || !has_unity {
        return None;
    }
    let mut tests: Vec<_> = (program
        .functions
        .values()
        .iter()
        .zip(program.facts.functions.values()))
    .filter_map(|(function, facts)| Some((facts.definition?, function)))
    .filter(|(span, function)| {
        span.file == FileId(0)
            && function.parameters == 0
            && sources.text(*span).starts_with("void")
            && ["test", "spec", "should"]
                .iter()
                .any(|it| function.name.starts_with(it))
    })
    .map(|(span, function)| (span, &function.name))
    .collect();
    tests.sort();
    let runs = tests.iter().map(|(_, name)| {
        format!("    void {name}(void);\n    UnityDefaultTestRun({name}, \"{name}\", 0);\n")
    });
    (!tests.is_empty()).then(|| {
        format!(
            "void UnityBegin(const char *file);\n\
             void UnityDefaultTestRun(void (*test)(void), const char *name, int line);\n\
             int UnityEnd(void);\n\
             __attribute__((weak)) void setUp(void) {{}}\n\
             __attribute__((weak)) void tearDown(void) {{}}\n\
             int main(void) {{\n    UnityBegin(\"\");\n{}    return UnityEnd() != 0;\n}}\n",
            String::from_iter(runs)
        )
    })
}

/// The ending of a macro's name, the type of a value, and that of an element.
const INTEGERS: [(&str, &str, &str); 17] = [
    ("INT", "long", "int"),
    ("INT8", "int8_t", "int8_t"),
    ("INT16", "int16_t", "int16_t"),
    ("INT32", "int32_t", "int32_t"),
    ("INT64", "int64_t", "int64_t"),
    ("UINT", "unsigned long", "unsigned"),
    ("UINT8", "uint8_t", "uint8_t"),
    ("UINT16", "uint16_t", "uint16_t"),
    ("UINT32", "uint32_t", "uint32_t"),
    ("UINT64", "uint64_t", "uint64_t"),
    ("HEX", "uint32_t", "uint32_t"),
    ("HEX8", "uint8_t", "uint8_t"),
    ("HEX16", "uint16_t", "uint16_t"),
    ("HEX32", "uint32_t", "uint32_t"),
    ("HEX64", "uint64_t", "uint64_t"),
    ("CHAR", "char", "char"),
    ("size_t", "size_t", "size_t"),
];

const RELATIONS: [(&str, &str); 6] = [
    ("EQUAL", "=="),
    ("NOT_EQUAL", "!="),
    ("GREATER_THAN", ">"),
    ("LESS_THAN", "<"),
    ("GREATER_OR_EQUAL", ">="),
    ("LESS_OR_EQUAL", "<="),
];

/// `TEST_ASSERT` and its kin, each also with `_MESSAGE`.
#[derive(Default)]
struct Macros(String);

impl Macros {
    fn add(&mut self, name: &str, parameters: &str, body: &str) {
        self.0 += &format!(
            "#define TEST_ASSERT{name}({parameters}) {body}\n\
             #define TEST_ASSERT{name}_MESSAGE({parameters}, message) {body}\n"
        );
    }

    fn that(&mut self, name: &str, parameters: &str, condition: &str) {
        self.add(name, parameters, &format!("__UNITY_THAT({condition})"));
    }

    /// `more` are the parameters before and after the two that are compared.
    fn pair(&mut self, name: &str, more: [&str; 2], ty: &str, condition: &str) {
        let parameters = format!("{}expected, actual{}", more[0], more[1]);
        self.add(
            name,
            &parameters,
            &format!("__UNITY_PAIR({ty}, expected, actual, {condition})"),
        );
    }

    fn arrays(&mut self, kind: &str, ty: &str) {
        let check = format!("TEST_ASSERT_EQUAL_{kind}(__wanted, __got[__index])");
        let each = |wanted: &str| format!("__UNITY_EACH({ty}, actual, count, {wanted}, {check})");
        let (parameters, element) = (
            "expected, actual, count",
            format!("(({ty} const *)(expected))[__index]"),
        );
        self.add(&format!("_EQUAL_{kind}_ARRAY"), parameters, &each(&element));
        self.add(
            &format!("_EACH_EQUAL_{kind}"),
            parameters,
            &each("(expected)"),
        );
    }
}

fn families() -> String {
    const ALONE: [&str; 2] = ["", ""];
    const DELTA: [&str; 2] = ["delta, ", ""];
    let mut macros = Macros::default();
    for (name, condition) in [
        ("", "value"),
        ("_TRUE", "value"),
        ("_FALSE", "!(value)"),
        ("_UNLESS", "!(value)"),
        ("_NULL", "(value) == NULL"),
        ("_NOT_NULL", "(value) != NULL"),
        ("_EMPTY", "(value)[0] == 0"),
        ("_NOT_EMPTY", "(value)[0] != 0"),
    ] {
        macros.that(name, "value", condition);
    }
    for (relation, op) in RELATIONS {
        let condition = format!("__actual {op} __expected");
        macros.pair(&format!("_{relation}"), ALONE, "long", &condition);
        for (kind, ty, _) in INTEGERS {
            macros.pair(&format!("_{relation}_{kind}"), ALONE, ty, &condition);
        }
    }
    for (kind, ty, element) in INTEGERS {
        let distance = "(__actual > __expected ? (uintmax_t)__actual - __expected : (uintmax_t)__expected - __actual)";
        macros.pair(
            &format!("_{kind}_WITHIN"),
            DELTA,
            ty,
            &format!("{distance} <= (uintmax_t)(delta)"),
        );
        macros.arrays(kind, element);
    }
    for (kind, ty, precision) in [("FLOAT", "float", "1e-5f"), ("DOUBLE", "double", "1e-12")] {
        macros.pair(
            &format!("_EQUAL_{kind}"),
            ALONE,
            ty,
            &format!("__UNITY_IS_NEAR(__expected * {precision})"),
        );
        macros.pair(
            &format!("_{kind}_WITHIN"),
            DELTA,
            ty,
            &format!("__UNITY_IS_NEAR(({ty})(delta))"),
        );
        macros.arrays(kind, ty);
        for (class, test) in [
            ("NAN", "isnan(value)"),
            ("INF", "(value) == INFINITY"),
            ("NEG_INF", "(value) == -INFINITY"),
            ("DETERMINATE", "isfinite(value)"),
        ] {
            macros.that(&format!("_{kind}_IS_{class}"), "value", test);
            macros.that(
                &format!("_{kind}_IS_NOT_{class}"),
                "value",
                &format!("!({test})"),
            );
        }
    }
    let same =
        |test: &str| format!("__actual == __expected || __actual && __expected && {test} == 0");
    macros.pair(
        "_EQUAL_STRING",
        ALONE,
        "const char *",
        &same("strcmp(__actual, __expected)"),
    );
    macros.pair(
        "_EQUAL_STRING_LEN",
        ["", ", count"],
        "const char *",
        &same("strncmp(__actual, __expected, count)"),
    );
    macros.pair(
        "_EQUAL_MEMORY",
        ["", ", size"],
        "const void *",
        &same("memcmp(__actual, __expected, size)"),
    );
    macros.pair(
        "_EQUAL_MEMORY_ARRAY",
        ["", ", size, count"],
        "const void *",
        &same("memcmp(__actual, __expected, (size) * (count))"),
    );
    macros.pair(
        "_EQUAL_PTR",
        ALONE,
        "const void *",
        "__actual == __expected",
    );
    macros.arrays("STRING", "const char *");
    macros.arrays("PTR", "const void *");
    macros.that(
        "_BITS",
        "mask, expected, actual",
        "((actual) & (mask)) == ((expected) & (mask))",
    );
    macros.that("_BITS_HIGH", "mask, actual", "(~(actual) & (mask)) == 0");
    macros.that("_BITS_LOW", "mask, actual", "((actual) & (mask)) == 0");
    macros.that(
        "_BIT_HIGH",
        "bit, actual",
        "((uintmax_t)(actual) >> (bit) & 1) == 1",
    );
    macros.that(
        "_BIT_LOW",
        "bit, actual",
        "((uintmax_t)(actual) >> (bit) & 1) == 0",
    );
    macros.0
}
