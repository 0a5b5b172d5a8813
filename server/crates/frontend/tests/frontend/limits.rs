//! Hostile sources are refused with a clear error, and large honest ones are not.

use crate::{compile_text, errors_of, output};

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
        "M40",
    );
    assert_refused(&nothing, "limit of 1000000 tokens");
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
fn compiling_gives_up_inside_a_long_function_when_told_to() {
    let source = format!("int main() {{ int x; {} }}", "x += 1;".repeat(5_000));
    let files = faultline_ir::source::MemoryFiles::default().with("a.c", source);
    let polls = std::cell::Cell::new(0);
    let stop = || polls.replace(polls.get() + 1) > 10;
    let request = faultline_frontend::Request::new("a.c");
    let compilation = faultline_frontend::compile_until(&files, &request, &stop);
    assert!(compilation.program.is_none());
    assert!(compilation.errors[0].message.contains("time limit"));
}
