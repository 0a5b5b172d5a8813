//! Call stacks, the history of blocks, leaks, overruns inside an object, and where the steps go.

use expect_test::expect;
use faultline_interp::{Executable, Execution, Setup, StackFrame, Storage, Termination};

use crate::{Fixture, scenario};

fn run(fixture: &Fixture) -> Execution {
    let setup = Setup {
        steps: 3_000_000,
        ..Setup::default()
    };
    let (main, scenario) = (fixture.program.main.unwrap(), scenario("four five", None));
    Executable::checked(&fixture.program).execute(main, &scenario, &setup)
}

fn frames(fixture: &Fixture, frames: &[StackFrame]) -> String {
    let frame = |frame: &StackFrame| {
        let name = &fixture.program.functions[frame.function].name;
        format!(
            "{name} «{}» ×{}",
            fixture.text(Some(frame.span)),
            frame.count
        )
    };
    Vec::from_iter(frames.iter().map(frame)).join(", ")
}

#[test]
fn a_crash_has_its_stack_and_the_history_of_its_block() {
    let fixture = Fixture::new(
        "char *make(void) { return strdup(\"a\"); }
         int size(char *s, int n) { return n ? size(s, n - 1) : strlen(s); }
         int main(void) { char *s = make(), *t = realloc(s, 9); return size(s, 3); }",
    );
    let run = run(&fixture);
    let Some(Storage::Block { allocated, freed }) = &run.storage else {
        panic!("{run:?}");
    };
    expect![[r#"
        size «strlen(s)» ×1, size «size(s, n - 1)» ×3, main «size(s, 3)» ×1
        make «strdup("a")» ×1, main «make()» ×1
        main «realloc(s, 9)» ×1"#]]
    .assert_eq(
        &[&run.stack, allocated, freed]
            .map(|it| frames(&fixture, it))
            .join("\n"),
    );
}

fn leaks(body: &str) -> Vec<(String, u64, u64)> {
    let fixture = Fixture::new(&format!(
        "void *kept, *many[9999]; int main(void) {{ {body} }}"
    ));
    let place = |frames: &[StackFrame]| fixture.text(Some(frames[0].span)).to_owned();
    let leaks = run(&fixture).leaks.into_iter();
    leaks
        .map(|leak| (place(&leak.allocated), leak.blocks, leak.bytes))
        .collect()
}

#[test]
fn leaks_are_counted_at_their_allocation() {
    let one = |place: &str, blocks, bytes| (place.to_owned(), blocks, bytes);
    assert_eq!(
        leaks("for (int i = 0; i < 3; i++) kept = malloc(5);"),
        [one("malloc(5)", 2, 10)]
    );
    assert_eq!(
        leaks("void **p = malloc(8); *p = strdup(\"ab\"); free(p);"),
        [one("strdup(\"ab\")", 1, 3)]
    );
    assert_eq!(
        leaks("void **p = malloc(8); *p = p;"),
        [one("malloc(8)", 1, 8)]
    );
}

#[test]
fn what_can_still_be_reached_is_no_leak() {
    for body in [
        "free(realloc(malloc(1), 99));",
        "void **p = kept = malloc(8); *p = malloc(1);",
        "many[9000] = (char *)malloc(8) + 4;",
        "char *unused = malloc(1); exit(1);",
        "char *p = __builtin_alloca(9); *p = 0;",
    ] {
        assert_eq!(leaks(body), [], "{body}");
    }
}

/// Those of the compiler and those of a run, which has to end well.
fn warnings(body: &str) -> String {
    let fixture = Fixture::new(&format!(
        "struct pair {{ char name[4]; int values[2], rest[9]; }} s;
         int grid[3][3], i = 3, two = 2;
         int *local(void) {{ int n = 1; return &n; }}
         int main(void) {{ {body} }}"
    ));
    let run = run(&fixture);
    assert!(matches!(run.ending, Termination::Exited(_)), "{body}");
    let of_run = run
        .warnings
        .into_iter()
        .map(|it| (it.span, it.kind.code(), it.message));
    let all = fixture.warnings.iter().cloned().chain(of_run);
    all.map(|(span, code, message)| {
        format!("{code} at «{}»: {message}\n", fixture.text(Some(span)))
    })
    .collect()
}

#[test]
fn undefined_behaviour_that_stays_inside_an_object() {
    let bodies = [
        "s.values[two] = 7; if (s.rest[0] != 7) abort();",
        "return s.values[2];",
        "long far = -1; return grid[1][far];",
        "for (int k = 0; k < 9; k++) grid[0][k] = k; if (grid[2][2] != 8) abort();",
        "scanf(\"%s\", s.name);",
        "strcpy(s.name, \"a\"); strcat(s.name, \"bcde\");",
        "memcpy(s.values, grid, 12);",
        "return local() != 0;",
        "int *p; { int n = 1; p = &n; } return *p;",
        "char *words[2]; for (int k = 0; k < 2; k++) { char w[2] = \"a\"; words[k] = w; } puts(words[0]);",
        "i = i++;",
        "struct pair *p = &s; p->values[0] = p->values[0]++ % 2;",
        "s.rest[i] = i++;",
        "printf(\"%d %d\", i++, i);",
    ];
    expect![[r#"
        overrun at «s.values[two]»: the index is 2, but the member `values` has 2 elements
        overrun at «s.values[2]»: the index is 2, but the member `values` has 2 elements
        overrun at «grid[1][far]»: the index is -1, but a row of `grid` has 3 elements
        overrun at «grid[0][k]»: the index is 3, but a row of `grid` has 3 elements
        overrun at «scanf("%s", s.name)»: this stores a text that is too long for the member `name`, which has 4 bytes for it and its `'\0'`
        overrun at «strcat(s.name, "bcde")»: this stores a text that is too long for the member `name`, which has 4 bytes for it and its `'\0'`
        overrun at «memcpy(s.values, grid, 12)»: this writes 12 bytes, but the member `values` has 8
        dangling at «return &n»: this returns the address of `n`, which stops existing when `local` returns
        dangling at «p»: `p` may still point at `n`, which ended with its block; declare `n` outside that block
        dangling at «words[0]»: `words` may still point at `w`, which ended with its block; declare `w` outside that block
        unsequenced at «i = i++»: this changes `i` twice in one expression, so one of the changes may be lost
        unsequenced at «p->values[0] = p->values[0]++ % 2»: this changes a value twice in one expression, so one of the changes may be lost
        unsequenced at «s.rest[i] = i++»: this changes `i` and uses it again in the same expression, and C does not say which comes first
        unsequenced at «printf("%d %d", i++, i)»: this changes `i` and uses it again in the same expression, and C does not say which comes first
    "#]].assert_eq(&bodies.map(warnings).concat());
}

#[test]
fn what_only_looks_like_it_gets_no_warning() {
    for body in [
        "int *end = &s.values[two], *row = grid[0] + i; return end - row == 0;",
        "int *flat = &grid[0][0]; flat[8] = 1; memcpy(grid[0], grid[1], 24);",
        "struct pair t; scanf(\"%*s %*s\"); scanf(\"%s\", t.name); strncpy(t.name, \"full\", 4);",
        "struct { int n; char text[1]; } *p = malloc(99); p->text[i] = 0; free(p);",
        "int n = 0, *p = &n; if (i) { int m = 1; p = &m; n = *p; p = &n; } return *p;",
        "int n = 0, *p = &n; if (i) { int m = 1; p = &m; return *p; } return *p;",
        "i = abs(i++); i = (i++, i); i++ && i++; s.rest[i++] = two++; i += i;",
        "char *to = s.name, *from = \"a\"; while ((*to++ = *from++));",
    ] {
        assert_eq!(warnings(body), "", "{body}");
    }
}

#[test]
fn a_long_run_says_where_its_steps_go() {
    let hotspot = |source: &str| {
        let fixture = Fixture::new(source);
        let spot = run(&fixture).hotspot.unwrap();
        let library = spot
            .library
            .map(|id| fixture.program.functions[id].name.clone());
        assert!(spot.percent > 80);
        (
            fixture.text(Some(spot.span)).to_owned(),
            spot.is_recursion,
            library,
        )
    };
    assert_eq!(
        hotspot(
            "int f(int n) { return n ? f(n - 1) + f(n - 1) : 1; } int main(void) { while (f(50)); }"
        ),
        ("f(n - 1)".into(), true, None)
    );
    assert_eq!(
        hotspot(
            "char s[9000]; int main(void) {
                 memset(s, 'a', 8999);
                 for (int k = 0; k < 9; k++) for (int i = 0; i < strlen(s); i++) s[i]++;
             }"
        ),
        ("i < strlen(s)".into(), false, Some("strlen".into()))
    );
}
