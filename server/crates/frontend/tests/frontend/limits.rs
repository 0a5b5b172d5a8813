//! Hostile sources are refused with a clear error, and large honest ones are not.

use std::cell::Cell;

use faultline_frontend::{Request, compile_until};
use faultline_ir::source::MemoryFiles;

use crate::{compile_text, compile_with, errors_of, output, request};

#[track_caller]
fn assert_refused(source: &str, reason: &str) {
    let errors = errors_of(&compile_text(source));
    assert!(errors.contains(reason), "{errors}");
}

fn doubling(first: &str, step: impl Fn(usize) -> String, last: &str) -> String {
    format!(
        "{first}\n{}{last}",
        (1..=40).map(|level| step(level) + "\n").collect::<String>()
    )
}

#[test]
fn deep_nesting() {
    let (open, close) = ("(".repeat(200_000), ")".repeat(200_000));
    assert_refused(
        &format!("int x = {open}1{close};"),
        "brackets nest over 1000 deep",
    );
    assert_refused(
        &format!("int {open}x{close};"),
        "brackets nest over 1000 deep",
    );
    assert_refused(
        &format!("#if {open}1{close}\n#endif"),
        "not a valid integer expression",
    );
    assert_refused(
        &format!("int main() {}", "{".repeat(200_000)),
        "brackets nest over 1000 deep",
    );
    assert_refused(
        &format!("int main() {{ {} }}", "case ".repeat(200_000)),
        "expected a value",
    );
    assert_refused(
        &format!("int x = {}1;", "- ".repeat(20_000)),
        "nests over 5000 deep",
    );
    assert_refused(
        &format!("int x = 1{};", "+1".repeat(20_000)),
        "nests over 5000 deep",
    );
    assert_refused(&format!("int {}x;", "*".repeat(3_000)), "over 2000 parts");
    assert_refused(
        &format!(
            "#define F(x) x\nint x = {}1{};",
            "F(".repeat(2_000),
            ")".repeat(2_000)
        ),
        "limit of 1000000 tokens",
    );
}

#[test]
fn nesting_just_under_the_limits() {
    let sum = format!(
        "{}n{}{}",
        "(".repeat(990),
        ")".repeat(990),
        "+n".repeat(3_900)
    );
    let chain: String = (0..2_400)
        .map(|case| format!("if (n == {case}) n = -{case}; else "))
        .collect();
    let (tests, calls) = (
        "if (n) ".repeat(4_900),
        format!("{}n{}", "abs(".repeat(990), ")".repeat(990)),
    );
    let source = format!(
        "int main() {{ int n = 1; {chain}; {tests} n = n; printf(\"%d\", {calls}); printf(\"%d\", {sum}); }}"
    );
    assert_eq!(output(&compile_text(&source)), "1-3901");
}

#[test]
fn growth() {
    let tokens = doubling(
        "#define M0 1",
        |n| format!("#define M{n} M{0} M{0}", n - 1),
        "M40",
    );
    assert_refused(&tokens, "limit of 1000000 tokens");
    let nothing = doubling(
        "#define M0",
        |n| format!("#define M{n} M{0} M{0}", n - 1),
        "int n; M19",
    );
    assert_eq!(errors_of(&compile_text(&nothing)), "");
    let text = doubling(
        "#define P(x) x ## x\n#define M0(x) P(x)",
        |n| format!("#define M{n}(x) M{}(M0(x))", n - 1),
        "M40(a)",
    );
    assert_refused(&text, "over 8 MiB of text");
    let types = doubling(
        "typedef int T0;",
        |n| format!("typedef void T{n}(T{0} *, T{0} *);", n - 1),
        "",
    );
    assert_refused(&types, "over 2000 parts");
    assert_refused("#include \"main.c\"", "does `main.c` include itself?");
}

#[test]
fn large_objects() {
    assert_refused("char a[1L << 40];", "must be under 2 GiB");
    assert_refused(
        "int main() { int a[1 << 20][1 << 20][1 << 20][1 << 20]; }",
        "must be under 2 GiB",
    );
    assert_refused(
        "struct { char a[2000000000], b[2000000000]; } s;",
        "must be under 2 GiB",
    );
    assert_refused(
        "char a[] = { [2000000000] = 1 };",
        "over 64 MiB of static data",
    );
    assert_refused(
        "char a[] = { [0 ... 2000000000] = 1 };",
        "over 1000000 elements",
    );
    assert_refused(&" ".repeat(9 << 20), "it is over 8 MiB");
}

#[test]
fn a_long_string_in_a_macro_cannot_multiply() {
    let source = format!(
        "#define S \"{}\"\nchar *a[] = {{ {} }};",
        "a".repeat(1 << 20),
        "S,".repeat(100_000)
    );
    assert_refused(&source, "grows past 32 MiB");
}

#[test]
fn a_program_too_large_for_the_memory_limit_is_refused() {
    let errors = |statements: usize| {
        let source = format!("int main() {{ int x; {} }}", "x += 1;".repeat(statements));
        errors_of(&compile_with(
            &source,
            &Request {
                memory: 1 << 20,
                ..request()
            },
        ))
    };
    assert_eq!(errors(100), "");
    assert!(errors(1_000).contains("too large here for the memory limit"));
}

/// Long blocks and lists are parsed in pieces, which must not part what belongs together.
#[test]
fn long_blocks_and_lists_mean_the_same() {
    let statements = "if (n < 0) n = 0; else n++; do n++; while (0); do do { n++; } while (0); while (0);
        for (int i = 0; i < 1; i++) { n++; } if (n) { n++; } else { n--; } { struct { int a; } s = {1}; n += s.a; }
        while (n < 0) n--; n += (int[]){1, 2}[0];".repeat(150);
    let elements = "{1, 2}, {.b = 3},".repeat(1_000);
    let source = |last: &str| {
        format!(
            "struct {{ int a, b; }} list[] = {{ {elements} }};
         int main() {{ int n = 0; {statements} if (n) {{ {statements} {last} }} else n = 0;
         printf(\"%d %zu %d\", n, sizeof list / sizeof *list, list[1999].b); }}"
        )
    };
    assert_eq!(output(&compile_text(&source(""))), "2100 2000 3");
    assert_refused(&source("n = 77"), "expected `;` after `77`");
}

#[test]
fn compiling_gives_up_whenever_it_is_told_to() {
    let source = format!(
        "int main() {{ int x, a[] = {{ {} }}; {} }}",
        "1,".repeat(2_000),
        "if (x) x += 1;".repeat(500)
    );
    let files = MemoryFiles::default().with("a.c", source);
    let compile = |patience: usize| {
        let asked = Cell::new(0);
        let stop = || asked.replace(asked.get() + 1) == patience;
        (
            compile_until(&files, &Request::new("a.c"), &stop),
            asked.get(),
        )
    };
    // The first time fills the parser's cache, so that all later ones ask alike.
    compile(usize::MAX);
    let (whole, questions) = compile(usize::MAX);
    assert!(whole.program.is_some() && questions > 300, "{questions}");
    for patience in (0..questions).step_by(questions / 20) {
        let (compilation, asked) = compile(patience);
        assert!(compilation.program.is_none() && asked == patience + 1);
        assert_eq!(
            errors_of(&compilation),
            "the time limit struck while the program was being compiled\n"
        );
    }
}
