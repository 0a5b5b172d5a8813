//! Tests of one call.

use expect_test::expect;
use faultline_frontend::{Call, Compilation, Request};
use faultline_interp::{Executable, Setup};
use faultline_suite::Scenario;

use crate::{compile_with, program, request};

const SOURCE: &str = r#"
#define LIMIT 10
typedef struct { int x; double y[2]; char name[4]; } Point;
static int calls = 1;
static int twice(int n) { return calls++, 2 * n; }
float third(void) { return 1.0f / 3; }
const char *word(int n) { return n ? "one" : 0; }
Point point(int x) { return (Point){x, {0.1 + 0.2, 2}, "ab"}; }
void nothing(void) {}
__int128 wide(int n) { return (__int128)n << 64; }
"#;

fn compile_calls(calls: &[(&str, Option<&str>, Option<f64>)]) -> Compilation {
    let call = |&(expression, returns, tolerance): &(&str, Option<&str>, _)| Call {
        expression: expression.into(),
        returns: returns.map(Into::into),
        tolerance,
    };
    compile_with(
        SOURCE,
        &Request {
            calls: calls.iter().map(call).collect(),
            ..request()
        },
    )
}

#[test]
fn results_are_compared_by_their_type() {
    let calls = [
        ("calls ? twice(LIMIT) : 0", Some("20"), None),
        ("twice(2);", Some("5"), None),
        ("third()", Some("0.33333333"), None),
        ("third()", Some("0.333"), None),
        ("third()", Some("0.333"), Some(0.001)),
        ("word(1)", Some("\"one\""), None),
        ("word(1)", Some("\"two\""), None),
        ("word(0)", Some("nullptr"), None),
        ("point(1)", Some("{1, {0.3, 2}, \"ab\"}"), None),
        ("point(1)", Some("(Point){1, {0.3, 3}, \"ab\"}"), None),
        ("wide(1)", Some("(__int128)1 << 64"), None),
        ("wide(1)", Some("0"), None),
        ("nothing()", None, None),
    ];
    let compilation = compile_calls(&calls);
    let program = program(&compilation);
    assert_eq!(program.main, None);
    let ending = |&entry| {
        Executable::plain(program)
            .run(entry, &Scenario::default(), &Setup::default())
            .ending
    };
    let lines = calls
        .iter()
        .zip(&program.calls)
        .map(|(call, entry)| format!("{}: {:?}\n", call.0, ending(entry)));
    expect![[r#"
        calls ? twice(LIMIT) : 0: Returned { equal: true, actual: "20" }
        twice(2);: Returned { equal: false, actual: "4" }
        third(): Returned { equal: true, actual: "0.33333334" }
        third(): Returned { equal: false, actual: "0.33333334" }
        third(): Returned { equal: true, actual: "0.33333334" }
        word(1): Returned { equal: true, actual: "\"one\"" }
        word(1): Returned { equal: false, actual: "\"one\"" }
        word(0): Returned { equal: true, actual: "NULL" }
        point(1): Returned { equal: true, actual: "\"ab\"" }
        point(1): Returned { equal: false, actual: "2.0" }
        wide(1): Returned { equal: true, actual: "1.8446744073709552e19" }
        wide(1): Returned { equal: false, actual: "1.8446744073709552e19" }
        nothing(): Exited(0)
    "#]]
    .assert_eq(&lines.collect::<String>());
}

#[test]
fn mistakes_are_reported_for_each_call() {
    let compilation = compile_calls(&[
        ("twice(1)", Some("2"), None),
        ("twise(1)", Some("2"), None),
        ("twice(1, 2)", None, None),
        ("twice(1", None, None),
        ("twice(1)", Some("two"), None),
        ("twice(1)", Some("\"2\""), None),
        ("nothing()", Some("0"), None),
        ("1); (2", None, None),
    ]);
    let lines = compilation
        .call_errors
        .iter()
        .map(|(index, message)| format!("{index}: {message}\n"));
    expect![[r#"
        1: the program has no function `twise`
        2: `twice` takes 1 argument, but is given 2
        3: `call` or `returns` is not a valid C expression
        4: `two` is not declared
        5: the call returns `int`, not `char *`
        6: the call returns nothing, so it cannot have `returns`
        7: `call` and `returns` must be one expression each
    "#]]
    .assert_eq(&lines.collect::<String>());
}

#[test]
fn calls_change_nothing_in_the_program() {
    let (without, with) = (
        compile_calls(&[]),
        compile_calls(&[("strlen(word(twice(1)))", Some("3"), None)]),
    );
    assert_eq!(without.fingerprint, with.fingerprint);
    let (without, with) = (program(&without), program(&with));
    assert_eq!(without.components, with.components);
    assert!(
        with.functions
            .values()
            .starts_with(without.functions.values())
    );
    assert!(with.points.values().starts_with(without.points.values()));
}
