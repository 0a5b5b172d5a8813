//! What users are told about programs that cannot be compiled or run.

use expect_test::{Expect, expect};
use faultline_interp::Ending;

use crate::{compile_text, errors_of, run};

fn check(sources: &[&str], expected: Expect) {
    let errors = |source: &&str| match errors_of(&compile_text(source)) {
        none if none.is_empty() => panic!("accepted: {source}"),
        errors => errors,
    };
    expected.assert_eq(&sources.iter().map(errors).collect::<String>());
}

fn check_in_main(bodies: &[&str], expected: Expect) {
    let prologue =
        "struct P { int x; } s, *p; int i, a[3]; const int c = 1; double d; void f(int);";
    let sources: Vec<String> = bodies
        .iter()
        .map(|body| format!("{prologue} int main() {{ {body} }}"))
        .collect();
    check(
        &sources.iter().map(String::as_str).collect::<Vec<_>>(),
        expected,
    );
}

#[test]
fn characters_and_directives() {
    check(
        &[
            "int main() { puts(“hi”); }",
            "int main() { return ‘a’ – 1; }",
            "int\u{A0}x;",
            "char *s = \"open;\nint x;",
            "int x; /* open",
            "int x = 09;",
            "#include <iostream>",
            "#include \"missing.h\"",
            "#inclde <stdio.h>",
            "#if 1\nint x;",
            "#endif",
            "#if 1 +\n#endif",
            "#error not   yet",
            "#define F(a, b) a\nint x = F(1);",
            "#define F(a) a\nint x = F(1;",
            "#define F(a) a ## +\nint x = F(y);",
        ],
        expect![[r#"
            1 «“» `“` is a curly quote; C needs the straight `"`
            1 «‘» `‘` is a curly quote; C needs the straight `'`
            1 « » this is a no-break space; C needs a plain one
            1 «"open;» this string has no closing `"`
            1 «/*» this comment is never closed
            1 «09» `09` is not a valid number
            1 «#include <iostream>» `<iostream>` is a C++ header, and faultline reads C
            1 «#include "missing.h"» cannot find `missing.h` in the program's folder, the project or the `include` folders
            1 «#inclde <stdio.h>» `#inclde` is not a directive
            1 «#if 1» this `#if` has no `#endif`
            1 «#endif» this `#endif` has no `#if`
            1 «#if 1 +» this condition is not a valid integer expression
            1 «#error not   yet» #error not yet
            2 «F(1)» `F` takes 2 arguments, but is given 1
            2 «F» the arguments of `F` have no closing `)`
            2 «F(y)» `y` and `+` do not paste into one token
        "#]],
    );
}

#[test]
fn syntax() {
    check_in_main(
        &[
            "i = 1\n i = 2;",
            "i++\n return 0;",
            "int j\n int k;",
            "f(1;",
            "f(1 2);",
            "i = ;",
            "i = 1 + * / 2;",
            "if i { }",
            "if (i); { i = 1; } else { }",
            "if (i) f(1); f(2); else i = 1;",
            "if (i) f(1); f(2); else if (d) f(3);",
            "f(1)\n int j;",
            "for (i = 0, i < 3, i++) { }",
            "if (i) {",
            "}",
            "Node n;",
            "if (i) int j;",
            "if (i == 1 && i = 2) { }",
            "1 = i;",
            "do { } while (i) f(1);",
        ],
        expect![[r#"
            1 «1» expected `;` after `1`
            1 «++» expected `;` after `++`
            1 «j» expected `;` after `j`
            1 «1» expected `)` after `1`
            1 «1» expected `,` or an operator after `1`
            1 «;» expected an expression before `;`
            1 «/» expected an expression before `/`
            1 «if» expected `(` after `if`
            1 «else» this `else` has no `if`; is there a stray `;`, or are braces missing?
            1 «else» this `else` has no `if`; is there a stray `;`, or are braces missing?
            1 «else» this `else` has no `if`; is there a stray `;`, or are braces missing?
            1 «)» expected `;` after `)`
            1 «for» a `for` needs three parts, with `;` between them
            1 «{» this `{` is never closed
            1 «}» this `}` closes nothing
            1 «Node» `Node` is not a known type
            1 «int» a declaration cannot stand here without braces
            1 «=» the left side of this `=` cannot be assigned to; did you mean `==`?
            1 «=» the left side of this `=` cannot be assigned to
            1 «)» expected `;` after `)`
        "#]],
    );
}

/// Each mistake is one replacement in a correct program.
#[test]
fn a_beginners_mistakes_are_placed_where_they_were_made() {
    let correct = r#"#include <stdio.h>
int sum(int a[], int n) {
    int total = 0;
    for (int i = 0; i < n; i++) {
        total += a[i];
    }
    return total;
}
int main(void) {
    int a[3] = {1, 2, 3};
    if (a[0] > 0 &&
            sum(a, 3) > 2) {
        printf("big %d\n", sum(a, 3));
    } else {
        puts("small");
    }
}"#;
    let mistakes = [
        ("total = 0;", "total = 0"),
        ("total = 0;", "total = 0:"),
        ("2, 3};", "2, 3}"),
        ("a[i];\n    }", "a[i];"),
        ("    } else", "    else"),
        ("i++) {", "i++)"),
        ("> 2) {", "> 2)"),
        ("total = 0;", "total = 0; }"),
        ("2, 3}", "{2} {3}}"),
        ("(void) {", "(void); {"),
        ("int n) {", "int n)"),
        ("> 2) {", "> 2 {"),
        ("(a, 3));", "(a, 3);"),
        ("(a, 3));", "(a, 3)));"),
        ("\"big", "big"),
        ("0; i < n; i++", "0, i < n, i++"),
        ("#include", "include"),
        ("return", "retrun"),
        ("total +=", "totl +="),
        ("else {", "else (a[0]) {"),
        ("else {", "elseif (a[0]) {"),
        ("> 2", "=> 2"),
        ("&&", "and"),
        ("    int a[3]", "#define N 3;\nint a[N]"),
    ];
    let sources = mistakes.map(|(right, wrong)| correct.replacen(right, wrong, 1));
    check(
        &sources.each_ref().map(String::as_str),
        expect![[r#"
            3 «0» expected `;` after `0`
            3 «0» expected `;` after `0`
            10 «}» expected `;` after `}`
            4 «{» going by the indentation, this `{` lacks its `}`
            12 «{» going by the indentation, this `{` lacks its `}`
            6 «}» going by the indentation, this `}` lacks its `{`
            14 «}» going by the indentation, this `}` lacks its `{`
            4 «for» this `for` is outside any function
            10 «{» `{` is not expected here
            9 «{» this `{` is outside any function; is there a stray `;` before it?
            2 «)» expected `;`, or `{` and a body, after `)`
            12 «2» expected `)` after `2`
            13 «)» expected another `)` after this one
            13 «)» this `)` closes nothing
            13 «\» `\` has no meaning outside a string; is a `"` missing?
            4 «for» a `for` needs three parts, with `;` between them
            1 «include» `include` needs a `#` before it
            7 «retrun» `retrun` is not a known type; did you mean `return`?
            5 «totl» `totl` is not declared; did you mean `total`?
            14 «else» `else` takes no condition; did you mean `else if`?
            14 «elseif» `elseif(…)` cannot have a body here; did you mean `else if`?
            12 «=>» `=>` is no operator; did you mean `>=`?
            11 «and» `and` is not a known type; it needs `#include <iso646.h>`
            11 «N» expected `]` before the `;` in this macro; does its `#define` end with a stray `;`?
        "#]],
    );
}

#[test]
fn names_and_types() {
    check_in_main(
        &[
            "j = 1;",
            "i = INT_MAX;",
            "int j; int j;",
            "s.y = 1;",
            "p.x = 1;",
            "s->x = 1;",
            "i = s;",
            "i = d % 2;",
            "a[d] = 1;",
            "i[0] = 1;",
            "a = 0;",
            "c++;",
            "f(1, 2);",
            "i = f(1);",
            "i();",
            "break;",
            "goto out;",
            "switch (i) { case 1: case 2 - 1: ; }",
            "switch (i) { case c: ; }",
            "int v[i] = {0};",
            "struct Q q;",
            "_Static_assert(sizeof(int) == 2, \"\");",
        ],
        expect![[r#"
            1 «j» `j` is not declared
            1 «INT_MAX» `INT_MAX` is not declared; it needs `#include <limits.h>`
            1 «j» `j` is already declared in this scope
            1 «y» `struct P` has no member `y`
            1 «.» a pointer needs `->` here, not `.`
            1 «->» `->` needs a pointer, not `struct P`
            1 «s» this is of type `struct P`, which cannot become `int`
            1 «d % 2» `%` cannot be applied to `double` and `int`
            1 «d» an index must be an integer, not `double`
            1 «i» `[]` needs an array or a pointer, not `int`
            1 «a» an array cannot be assigned to; copy its elements, or use `strcpy` or `memcpy`
            1 «c» this is `const`, so it cannot be changed
            1 «f(1, 2)» `f` takes 1 argument, but is given 2
            1 «f(1)» this has no value, as its type is `void`
            1 «i» this is of type `int`, so it cannot be called
            1 «break» this `break` is in no loop or `switch`
            1 «out» this function has no label `out`
            1 «2 - 1» this `switch` already has a case for this value
            1 «c» the value of a `case` must be a constant
            1 «{0}» an array whose length is not a constant cannot have an initializer
            1 «q» the size of `q`, of type `struct Q`, is not known
            1 «sizeof(int) == 2» this static assertion fails
        "#]],
    );
}

#[test]
fn declarations_at_file_scope() {
    check(
        &[
            "int f() { return 1; } int f() { return 2; }",
            "int f(int); double f(int x) { return x; }",
            "int main() { return half(1); } double half(int x) { return x; }",
            "int n = 3; int a[n];",
            "int f(void); int x = f();",
            "extern int gone; int main() { return gone; }",
            "struct S { int x; } int main() { }",
            "int f(int a, b) { }",
            "int f() { return x; }\nint g() { return y; }",
        ],
        expect![[r#"
            1 «f» `f` is already defined
            1 «f» `f` is declared earlier with another type
            1 «half» `half` is called above, where it is taken to return `int`; declare it before that call
            1 «a[n]» the length of a global or static array must be a constant, such as a macro
            1 «f()» a global or static variable must start with a constant
            1 «gone» `gone` is declared `extern`, but no source file defines it
            1 «struct S { int x; } int» this names two types; is a `;` missing after the `}`?
            1 «b» `b` is not a known type
            1 «x» `x` is not declared
            2 «y» `y` is not declared
        "#]],
    );
}

#[test]
fn what_could_change_a_result_is_never_ignored() {
    check(
        &[
            "struct __attribute__((scalar_storage_order(\"big-endian\"))) S { int x; };",
            "#pragma scalar_storage_order big-endian",
            "_Pragma(\"redefine_extname f g\")",
            "int f(void) __asm__(\"g\");",
            "[[gnu::ifunc(\"g\")]] void f(void);",
            "__attribute__((constructor(100 + 1))) void f(void) {}",
            "struct { char c; _Alignas(8) struct { char d; }; } s;",
            "struct __attribute__((packed)) { char c : 1; long l : 64; } s;",
            "_Alignas(3) int x;",
            "__auto_type x = 1.5;",
            "void f(int n) { int a[] = {[0 ... 3] = n++}; }",
        ],
        expect![[r#"
            1 «scalar_storage_order» the attribute `scalar_storage_order` is not modelled
            1 «#pragma scalar_storage_order b» `#pragma scalar_storage_order` is not modelled
            1 «_Pragma("redefine_extname f g"» `#pragma redefine_extname` is not modelled
            1 «__asm__» an assembler name is not modelled
            1 «ifunc» the attribute `ifunc` is not modelled
            1 «100» a priority that is no plain number is not modelled
            1 «;» `packed` or an alignment on something without a name is not modelled
            1 «l» a packed bit-field that spans nine bytes is not modelled
            1 «(3)» an alignment must be a power of two, up to 2^28
            1 «x = 1.5» a global or static `__auto_type` is not modelled
            1 «[0 ... 3] = n++» a range whose value has side effects is not modelled
        "#]],
    );
}

#[test]
fn what_is_not_modelled_matters_only_where_it_is_reached() {
    let cases = [
        (
            "pritnf(\"\");",
            "the undefined function `pritnf` (did you mean `printf`?)",
        ),
        ("kbhit();", "the undefined function `kbhit`"),
        (
            "jmp_buf here; int (*set)() = setjmp; set(here);",
            "calling `setjmp` through a pointer",
        ),
        (
            "__asm__ volatile(\"nop\" : : : \"memory\");",
            "inline assembly",
        ),
        ("double _Complex z = 1; z *= z;", "`_Complex`"),
        ("switch ((__int128)argc) {}", "a `switch` on an `__int128`"),
        (
            "printf(\"%ld %d\", (__int128)argc, 1);",
            "printing an `__int128`",
        ),
        (
            "__int128 n; __builtin_mul_overflow(argc, 2, &n);",
            "checking an `__int128` for overflow",
        ),
        (
            "int f(void) { int g(void) { return argc; } return g(); } f();",
            "a nested function's use of `argc`",
        ),
        (
            "goto in; sizeof(({ in: 1; }));",
            "a jump into an expression",
        ),
        (
            "void f(int n) { int g(void) { return n; } if (g()) f(0); } f(1);",
            "a nested function's use of variables that are made more than once",
        ),
        (
            "int (*rows)[argc]; int f(void) { return sizeof *rows; } f();",
            "a nested function's use of an outer array's variable length",
        ),
        (
            "pthread_t it; pthread_create(&it, 0, 0, 0);",
            "a use of threads (`pthread_create`)",
        ),
        ("fork();", "a use of processes (`fork`)"),
        ("system(\"ls\");", "running a command with `system`"),
    ];
    for (statement, what) in cases {
        let ending = |test| {
            run(&compile_text(&format!(
                "#include <conio.h>\n#include <pthread.h>\nint main(int argc) {{ if ({test}) {{ {statement} }} }}"
            )))
            .ending
        };
        assert_eq!(ending("argc > 5"), Ending::Exited(0));
        assert_eq!(ending("argc"), Ending::Unsupported(what.into()));
    }
}

#[test]
fn scanf_targets_that_do_not_suit_their_conversions() {
    let compilation = compile_text(
        r#"int main() { int i; long l; double d; char s[9];
           scanf("%d %*d %ld %lf %8s %[^]%] %c %%", &i, &l, &d, s, &s, s);
           scanf("%d %d %f %s", i, &l, &d, &i); }"#,
    );
    let line = |(span, code, message): &(_, _, _)| {
        format!("«{}» {code}: {message}\n", compilation.sources.text(*span))
    };
    expect![[r#"
        «i» format: `%d` needs a pointer to `int`, but this is `int`
        «&l» format: `%d` needs a pointer to `int`, but this is `long *`
        «&d» format: `%f` needs a pointer to `float`, but this is `double *`
        «&i» format: `%s` needs a pointer to `char`, but this is `int *`
    "#]]
    .assert_eq(&compilation.warnings.iter().map(line).collect::<String>());
}

#[test]
fn a_jump_to_a_function_that_has_returned_fails_at_the_jump() {
    for set in ["", "setjmp(here);"] {
        let source = format!(
            "jmp_buf here, other; void set() {{ {set} }}
            void jump() {{ if (!setjmp(other)) longjmp(here, 1); }}
            int main() {{ set(); jump(); }}"
        );
        let compilation = compile_text(&source);
        let run = run(&compilation);
        assert!(format!("{:?}", run.ending).contains("no running function has set"));
        assert_eq!(
            compilation.sources.text(run.stopped_at.unwrap()),
            "longjmp(here, 1)"
        );
    }
}

#[test]
fn what_faultline_lacks_does_not_read_like_a_mistake() {
    check(
        &[
            "#include <sqlite3.h>\nsqlite3 *db;",
            "#include <sqlite3.h>\nint ok = SQLITE_OK;",
            "#include <sys/socket.h>\nvoid f(void) { struct msghdr at; }",
            "#include <sqlite3.h>\nint count; int f(void) { return coutn; }",
            "int g(void); int (*p)(void) = g;",
            "string name;",
        ],
        expect![[r#"
            2 «sqlite3» `sqlite3` may come from `<sqlite3.h>`, which faultline does not have; if it is a library's, name its folder under `include` in the sidecar
            2 «SQLITE_OK» `SQLITE_OK` may come from `<sqlite3.h>`, which faultline does not have; if it is a library's, name its folder under `include` in the sidecar
            2 «at» `struct msghdr` may come from `<sys/socket.h>`, which faultline has only in part; faultline does not model sockets
            2 «coutn» `coutn` is not declared; did you mean `count`?
            1 «g» this initializer needs the undefined function `g`
            1 «string» `string` is not a known type; it needs `#include <cs50.h>`
        "#]],
    );
}
