//! Undefined behaviour that a run survives, and what only looks like it.

use expect_test::{Expect, expect};
use faultline_interp::Ending;

use crate::Fixture;

fn check(fixtures: impl IntoIterator<Item = Fixture>, expected: Expect) {
    let mut text = String::new();
    for fixture in fixtures {
        let run = fixture.run("");
        assert!(matches!(run.ending, Ending::Exited(_)), "{:?}", run.ending);
        assert!(!run.warnings.is_empty(), "none after {text}");
        for warning in run.warnings {
            let place = fixture.text(Some(warning.span));
            text += &format!("{} at «{place}»: {}\n", warning.code, warning.message);
        }
    }
    expected.assert_eq(&text);
}

#[test]
fn values_that_were_never_given() {
    let bodies = [
        "int sum; for (int i = 0; i < 3; i++) sum ^= i; return sum;",
        "for (int i = 0; i < 2; i++) { int fresh; if (i == 0) fresh = 1; putchar(fresh); }",
        "_Bool found; if (found) puts(\"yes\");",
        "int n; scanf(\"%d\", &n); return n;",
        "int a[5000]; a[0] = 1; return a[0] + a[4321];",
        "struct { int x, y; } p, q; p.x = 1; q = p; return q.y;",
        "int *p = malloc(8); p[0] = 1; return p[1];",
        "int *p = calloc(1, 4); p = realloc(realloc(p, 8), 12); return p[0] + p[2];",
        "char s[4]; s[3] = 0; printf(\"%s\", s);",
        "char s[4]; s[3] = 0; return strlen(s);",
    ];
    check(
        bodies.map(Fixture::main),
        expect![[r#"
        uninitialized at «sum»: `sum` is used before it is given a value
        uninitialized at «fresh»: `fresh` is used before it is given a value
        uninitialized at «found»: `found` is used before it is given a value
        uninitialized at «n»: `n` is used before it is given a value
        uninitialized at «a»: `a[4321]` is used before it is given a value
        uninitialized at «q»: a part of `q` is used before it is given a value
        uninitialized at «p[1]»: this reads memory that was never given a value
        uninitialized at «p[2]»: this reads memory that was never given a value
        uninitialized at «s»: `s[0]` is used before it is given a value
        uninitialized at «s»: `s[0]` is used before it is given a value
    "#]],
    );
}

#[test]
fn arithmetic_formats_and_results() {
    let fixtures = [
        Fixture::main("int f = 1; for (int i = 1; i < 20; i++) f *= i;"),
        Fixture::main("long long n = 9223372036854775807; n++;"),
        Fixture::main("int n = 40; return 1 << n;"),
        Fixture::main("printf(\"%d %d\", 1.5);"),
        Fixture::new("int f(int n) { if (n) return 1; } int main(void) { f(0); return f(0); }"),
    ];
    check(
        fixtures,
        expect![[r#"
        overflow at «f *= i»: 479001600 * 13 does not fit in an `int`, and wraps around to 1932053504
        overflow at «n++»: 9223372036854775807 + 1 does not fit in a 64-bit integer, and wraps around to -9223372036854775808
        shift at «1 << n»: this shifts by 40, but an `int` has 32 bits
        format at «printf("%d %d", 1.5)»: `%d` needs an `int`, but is given a `double`
        missing-return at «}»: `f` ends without returning a value, but its result is used
    "#]],
    );
}

#[test]
fn well_defined_code_gets_no_warning() {
    let bodies = [
        "int x, set = 1; if (set) x = 0xAAAAAAAA; if (set) return x & 1;",
        "int a[2]; a[1] = 0xAAAAAAAA; return a[1] & 1;",
        "int n = 0x01AA02; return ((char *)&n)[1] & 1;",
        "char s[8], t[8]; fgets(s, 8, stdin); memcpy(t, s, 8); printf(\"%s\", t); return t[1] & 1;",
        "char s[8]; memset(s, 0xAA, 8); return s[3] & 1;",
        "struct { char c; int x, y; } p, q; p.x = 0; q = p; return q.x;",
        "struct { unsigned a : 3, b : 5; } s; s.b = 0; return s.b;",
        "int *p = malloc(8); *p = 0; p = realloc(p, 64); return *p;",
        "int v = 0, *a[1] = {&v}; void *p; p = a + v; p = *(void **)p; return *(int *)p;",
        "unsigned n = -1; n += 2; char c = 127; c++;",
    ];
    for body in bodies {
        Fixture::main(body).output("ê");
    }
    Fixture::new("int f(void) {} int main(void) { f(); }").output("");
}
