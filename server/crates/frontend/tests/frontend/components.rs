//! Which places can be blamed, and with which markers.

use expect_test::{Expect, expect};
use faultline_frontend::{Compilation, Request};
use faultline_ir::{Component, ComponentKind};

use crate::{compile_text, compile_with, program, request};

/// A line for each chosen component: its kind, its text, its parent and its markers.
fn check(compilation: &Compilation, chosen: impl Fn(&Component) -> bool, expected: Expect) {
    let (program, text) = (program(compilation), |span| compilation.sources.text(span));
    let mut listing = String::new();
    for (id, component) in program
        .components
        .iter()
        .filter(|(_, component)| chosen(component))
    {
        let side = component
            .gap
            .map_or("", |gap| if gap.after { " after" } else { " before" });
        listing += &format!("{:?}{side} «{}»", component.kind, text(component.span));
        listing.extend(
            component
                .gap
                .filter(|gap| gap.needs_braces)
                .map(|_| " with braces"),
        );
        listing.extend(
            component
                .parent
                .map(|parent| format!(" in «{}»", text(program.components[parent].span))),
        );
        for point in program
            .points
            .values()
            .iter()
            .filter(|point| point.component == id)
        {
            listing += &point.ty.map_or(" skip".into(), |ty| {
                format!(" {ty:?}({})", point.subject.map_or("", text))
            });
        }
        listing += "\n";
    }
    expected.assert_eq(&listing);
}

fn is_written(component: &Component) -> bool {
    !component.kind.is_missing()
}

#[test]
fn statements() {
    let source = "int f(int n, int *a) {
        int i, sum = 0, pair[2] = {n, 1}, spare[2];
        for (i = 0, n--; i < n; i++) {
            if (a[i] < 0) continue;
            sum += a[i] > 9 ? 9 : a[i];
        }
        switch (sum) { case 1: return 1; default: f(n - 1, pair); break; }
        while ((n = n / 2) > 1) a[n] = 0;
        return sum;
    }";
    check(
        &compile_text(source),
        is_written,
        expect![[r#"
        Declaration «i» I32(i)
        Initializer «sum = 0» I32(sum)
        Initializer «pair[2] = {n, 1}» I32(n) I32(1)
        Declaration «spare[2]» skip
        Assignment «i = 0» skip I32(i)
        Assignment «n--» skip I32(n)
        LoopCondition «i < n» Bool(i < n)
        Condition «a[i] < 0» in «i < n» skip Bool(a[i] < 0)
        Jump «continue» in «a[i] < 0» skip
        Assignment «sum += a[i] > 9 ? 9 : a[i]» in «i < n» skip skip I32(sum)
        Condition «a[i] > 9» in «i < n» skip Bool(a[i] > 9)
        Assignment «i++» in «i < n» skip I32(i)
        SwitchValue «sum» I32(sum)
        ReturnValue «return 1» in «sum» skip I32(1)
        Call «f(n - 1, pair)» in «sum» skip I32(n - 1)
        Jump «break» in «sum» skip
        LoopCondition «(n = n / 2) > 1» skip Bool((n = n / 2) > 1)
        Assignment «a[n] = 0» in «(n = n / 2) > 1» skip I32(a[n])
        ReturnValue «return sum» I32(sum)
    "#]],
    );
}

#[test]
fn input_and_output() {
    let source = r#"#include <stdio.h>
    #define GREETING "hi\n"
    int main() {
        int n; char word[9];
        scanf("%d %s", &n, word);
        while (scanf("%d", &n) == 1) getchar();
        printf("%d %c\n", n, word[n]);
        puts(word);
        printf(GREETING);
        fprintf(stderr, "%d", n);
    }"#;
    check(
        &compile_text(source),
        is_written,
        expect![[r#"
        Declaration «n» I32(n)
        Declaration «word[9]» skip
        Input «scanf("%d %s", &n, word)» skip I32(&n) skip I8(word)
        LoopCondition «scanf("%d", &n) == 1» skip Bool(scanf("%d", &n) == 1)
        Input «scanf("%d", &n)» I32(&n)
        Input «getchar()» in «scanf("%d", &n) == 1» skip
        OutputDropped «printf("%d %c\n", n, word[n])» skip
        OutputText «"%d %c\n"»
        OutputArgument «n»
        OutputArgument «word[n]» skip
        OutputAnything «printf("%d %c\n", n, word[n])» skip
        OutputDropped «puts(word)» skip
        OutputText «puts(word)»
        OutputArgument «word»
        OutputAnything «puts(word)» skip
        OutputDropped «printf(GREETING)»
        OutputText «printf(GREETING)»
        OutputAnything «printf(GREETING)»
    "#]],
    );
}

#[test]
fn constants() {
    let source = "#define SIZE (10)
    #define SIGN -1
    #define KEY 'k'
    #define TWICE(x) (2 * (x))
    enum { LOW, HIGH = 5 };
    double rate = 0.5; int table[SIZE];
    int f(int n) {
        switch (n) { case KEY: case LOW: n = KEY + LOW; }
        return TWICE(SIZE) * SIGN + HIGH + SIZE;
    }
    int main() {}";
    check(
        &compile_text(source),
        |component| component.kind == ComponentKind::Constant,
        expect![[r#"
            Constant «SIZE (10)» I32(SIZE) I32(SIZE)
            Constant «SIGN -1» I32(SIGN)
            Constant «HIGH = 5» I32(HIGH)
            Constant «rate = 0.5» F64(rate)
        "#]],
    );
}

#[test]
fn missing_statements() {
    let source = r#"int total;
    int main() {
        int n = 3; const int step = 1; double x = 0;
        x = 1;
        while (n) {
            if (n > total) n -= step; else { printf("."); }
        }
        switch (n) { case 0: n++; case 1: case 2: return 1; case 3: break; }
        puts("done");
        return 0;
    }"#;
    let chosen = |component: &Component| {
        !is_written(component) && component.kind != ComponentKind::MissingText
    };
    check(
        &compile_text(source),
        chosen,
        expect![[r#"
            MissingOutput before «x = 1»
            MissingAssignment before «while (n)» I32(n) I32(total) F64(x)
            MissingOutput after «n -= step» with braces in «n > total»
            MissingAssignment after «n -= step» with braces in «n > total» I32(n) I32(total) F64(x)
            MissingBreak after «n -= step» with braces in «n > total» skip
            MissingAssignment after «printf(".")» in «n > total» I32(n) I32(total) F64(x)
            MissingBreak after «printf(".")» in «n > total» skip
            MissingOutput after «if (n > total)» in «n»
            MissingAssignment after «if (n > total)» in «n» I32(n) I32(total) F64(x)
            MissingOutput before «switch (n)»
            MissingBreak after «n++» in «n» skip
            MissingOutput before «return 1» in «n»
            MissingOutput before «break» in «n»
        "#]],
    );
}

#[test]
fn asserts_and_trusted_functions_are_never_blamed() {
    let source = "#include <assert.h>\n#define N 3
    int trusted(int n) { static int calls = 1; if (n) return N; printf(\"%d\", calls); return 0; }
    int main() { assert(trusted(1) == (N ? N : 0)); return 0; }";
    let compilation = compile_with(
        source,
        &Request {
            trust: vec!["trusted".into()],
            ..request()
        },
    );
    check(
        &compilation,
        is_written,
        expect![[r#"
        ReturnValue «return 0» I32(0)
    "#]],
    );
    let unmarked = compile_with(
        source,
        &Request {
            markers: false,
            ..request()
        },
    );
    assert!(program(&unmarked).components.is_empty() && program(&unmarked).points.is_empty());
}

#[test]
fn refinement_appends_sub_expressions() {
    let source = "int f(int n, char *a) { if (!n || (a[n] + 1) < 2.5) a[n - 1] += n; return n; }";
    let plain = compile_text(source);
    let coarse = &program(&plain).components;
    let is_refined = |kind| matches!(kind, ComponentKind::Condition | ComponentKind::Assignment);
    let refine = coarse
        .ids()
        .filter(|&id| is_refined(coarse[id].kind))
        .collect();
    let refined = compile_with(
        source,
        &Request {
            refine,
            ..request()
        },
    );
    assert!(
        program(&refined)
            .components
            .values()
            .starts_with(coarse.values())
    );
    assert!(
        program(&refined)
            .points
            .values()
            .starts_with(program(&plain).points.values())
    );
    check(
        &refined,
        |component| component.kind == ComponentKind::SubExpression,
        expect![[r#"
            SubExpression «!n || (a[n] + 1) < 2.5» in «!n || (a[n] + 1) < 2.5» skip Bool(!n || (a[n] + 1) < 2.5)
            SubExpression «!n» in «!n || (a[n] + 1) < 2.5» Bool(!n)
            SubExpression «n» in «!n» Bool(n)
            SubExpression «(a[n] + 1) < 2.5» in «!n || (a[n] + 1) < 2.5» skip Bool((a[n] + 1) < 2.5)
            SubExpression «a[n] + 1» in «(a[n] + 1) < 2.5» skip I32(a[n] + 1)
            SubExpression «a[n]» in «a[n] + 1» skip I8(a[n])
            SubExpression «a» in «a[n]» Pointer(a)
            SubExpression «n» in «a[n]» I32(n)
            SubExpression «1» in «a[n] + 1» I32(1)
            SubExpression «2.5» in «(a[n] + 1) < 2.5» F64(2.5)
            SubExpression «a» in «a[n - 1] += n» Pointer(a)
            SubExpression «n - 1» in «a[n - 1] += n» I32(n - 1)
            SubExpression «n» in «n - 1» I32(n)
            SubExpression «1» in «n - 1» I32(1)
            SubExpression «n» in «a[n - 1] += n» I32(n)
        "#]],
    );
}

#[test]
fn the_members_of_a_compound_literal_may_take_any_values() {
    let source = "typedef struct { int x; long y; } P;
        P make(int n) { return (P){n, n + 1}; }
        void set(P *p) { *p = (P){.y = 2}; }";
    check(
        &compile_text(source),
        is_written,
        expect![[r#"
        ReturnValue «return (P){n, n + 1}» I32(n) I64(n + 1)
        Assignment «*p = (P){.y = 2}» skip I64(2)
    "#]],
    );
}

#[test]
fn functions_from_one_macro_mention_only_their_own_variables() {
    let source = "#define F int f(int a) { return a; }
        #define G int g(int b, int c) { return b + c; }
        #define TWO F G
        TWO";
    let compilation = compile_text(source);
    let program = program(&compilation);
    let names = |component: &faultline_ir::Component| -> String {
        let mentions = component.mentions.iter();
        mentions
            .map(|&id| &program.variables[id].name[..])
            .collect()
    };
    let mentioned: Vec<_> = program.components.values().iter().map(names).collect();
    assert_eq!(mentioned, ["a", "bc"]);
}
