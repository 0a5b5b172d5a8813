//! Each kind of crash has its code, its place and its words.

use expect_test::{Expect, expect};
use faultline_interp::Ending;

use crate::Fixture;

fn check(fixtures: impl IntoIterator<Item = Fixture>, expected: Expect) {
    let describe = |fixture: Fixture| {
        let run = fixture.run("12 a-long-word");
        let place = fixture.text(run.stopped_at);
        match run.ending {
            Ending::Crashed { code, message } => format!("{code} at «{place}»: {message}\n"),
            other => format!("{other:?}\n"),
        }
    };
    expected.assert_eq(&fixtures.into_iter().map(describe).collect::<String>());
}

#[test]
fn accesses_outside_an_object() {
    let bodies = [
        "int a[10] = {0}; int i = 10; return a[i];",
        "static long a[3]; int i = -1; a[i] = 1;",
        "int a[2][3]; int i = 2; a[i][0] = 1;",
        "int a[4]; long i = 1L << 40; a[i] = 1;",
        "int *p = malloc(10); p[2] = 1;",
        "char s[4]; scanf(\"%*d %s\", s);",
        "char s[2] = {'a', 'b'}; puts(s);",
        "char s[3]; strcpy(s, \"abc\");",
        "int n; scanf(\"%ld\", &n);",
        "int a[2], b[3] = {0}; memcpy(a, b, sizeof b);",
    ];
    check(
        bodies.map(Fixture::main),
        expect![[r#"
        out-of-bounds at «a[i]»: `a[10]` is read, but `a` has 10 elements
        out-of-bounds at «a[i] = 1»: `a[-1]` is written, but `a` has 3 elements
        out-of-bounds at «a[i][0] = 1»: `a[2]` is written, but `a` has 2 elements
        out-of-bounds at «a[i] = 1»: this writes far outside `a`, which has 4 elements
        out-of-bounds at «p[2] = 1»: this writes 4 bytes at offset 8, but the allocated block has 10 bytes
        out-of-bounds at «scanf("%*d %s", s)»: this writes 12 bytes, but `s` has 4 bytes
        out-of-bounds at «puts(s)»: `s` is read as a string, but has no `'\0'` to end it
        out-of-bounds at «strcpy(s, "abc")»: `s[3]` is written, but `s` has 3 elements
        out-of-bounds at «scanf("%ld", &n)»: this writes 8 bytes, but `n` has 4 bytes
        out-of-bounds at «memcpy(a, b, sizeof b)»: this writes 12 bytes, but `a` has 8 bytes
    "#]],
    );
}

#[test]
fn bad_pointers() {
    let bodies = [
        "int *p = NULL; return *p;",
        "struct { int a, b; } *node = NULL; node->b = 1;",
        "int *p; *p = 1;",
        "int n = 0; scanf(\"%d\", n);",
        "scanf(\"%d\");",
        "printf(\"%s\", 42);",
        "char *s = \"text\"; s[0] = 'n';",
        "int (*f)(void) = NULL; return f();",
        "FILE *f = fopen(\"absent\", \"r\"); return fgetc(f);",
    ];
    check(
        bodies.map(Fixture::main),
        expect![[r#"
        null-pointer at «*p»: this reads through `p`, which is null
        null-pointer at «node->b = 1»: this writes through `node`, which is null
        invalid-pointer at «*p = 1»: this writes through `p`, which was never given a value
        invalid-pointer at «scanf("%d", n)»: this stores its input through a value that is no address; is an `&` missing?
        invalid-pointer at «scanf("%d")»: the format has more conversions than there are places to store them
        null-pointer at «printf("%s", 42)»: this reads through a pointer that is null, or is a number rather than an address
        read-only at «s[0] = 'n'»: this writes to a string literal, which cannot be changed
        invalid-call at «f()»: this calls a function pointer that is null
        invalid-stream at «fgetc(f)»: this needs an open file, but the `FILE *` is null; did `fopen` fail?
    "#]],
    );
}

#[test]
fn objects_that_are_gone() {
    let fixtures = [
        Fixture::main("int *p = malloc(4); free(p); return *p;"),
        Fixture::main("int *p = malloc(4); free(p); free(p);"),
        Fixture::main("int *p = malloc(8); free(p + 1);"),
        Fixture::main("FILE *f = fopen(\"f\", \"w\"); fclose(f); fclose(f);"),
        Fixture::main("int *p = malloc(4), *q = realloc(p, 8); return *p;"),
        Fixture::main("int a[2]; free(a);"),
        Fixture::new("int main(int argc, char **argv) { free(argv[0]); }"),
        Fixture::new(
            "int *f(void) { int n = 1; return &n; } int main(void) { int *p = f(); return *p; }",
        ),
    ];
    check(
        fixtures,
        expect![[r#"
        use-after-free at «*p»: this reads through `p`, which points at memory that was freed
        double-free at «free(p)»: this frees memory that was already freed
        invalid-free at «free(p + 1)»: this frees a pointer into the middle of a block
        invalid-stream at «fclose(f)»: this closes a file that was already closed
        use-after-free at «*p»: this reads through `p`, which points at memory that was freed
        invalid-free at «free(a)»: this frees `a`, which did not come from `malloc`
        invalid-free at «free(argv[0])»: this frees a part of `argv`, which did not come from `malloc`
        use-after-return at «*p»: this reads through `p`, which points at a local variable of a function that has returned
    "#]],
    );
}

#[test]
fn arithmetic_assertions_and_the_stack() {
    let fixtures = [
        Fixture::main("int count = 0; return 7 / count;"),
        Fixture::main("unsigned char a = 3, b = 3; return 7u % (a - b);"),
        Fixture::main("int least = -2147483647 - 1, d = -1; return least / d;"),
        Fixture::main("int n = 1; assert(n == 2);"),
        Fixture::main("int n = -3; int a[n]; a[0] = 1;"),
        Fixture::new("int f(int n) { return f(n + 1) + 1; } int main(void) { return f(0); }"),
    ];
    check(
        fixtures,
        expect![[r#"
        division-by-zero at «7 / count»: this divides by zero (7 / 0), as `count` is 0
        division-by-zero at «7u % (a - b)»: this divides by zero (7 % 0)
        division-overflow at «least / d»: -2147483648 / -1 overflows an `int`
        abort at «assert(n == 2)»: assertion `n == 2` fails
        stack-overflow at «a[n]»: `a` cannot have -3 elements
        stack-overflow at «f(n + 1)»: the stack overflows in `f`, 524288 calls deep; does the recursion ever end?
    "#]],
    );
}
