//! The programs under `programs/` print what they print when gcc compiles them.

use std::process::Command;

use faultline_frontend::Request;
use faultline_interp::{Ending, Executable, Setup};
use faultline_suite::Scenario;

use crate::{PROGRAMS, compile_text, compile_with, program, request, run};

pub(crate) fn native_output(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.c"), source).unwrap();
    let arguments = [
        "-w",
        "-Wno-packed-bitfield-compat",
        "-O0",
        "-o",
        "main",
        "main.c",
        "-lm",
    ];
    assert!(
        Command::new("gcc")
            .args(arguments)
            .current_dir(&folder)
            .status()
            .unwrap()
            .success()
    );
    let output = Command::new(folder.path().join("main"))
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn programs_agree_with_gcc_with_and_without_markers() {
    for (name, source) in PROGRAMS {
        let (expected, marked) = (native_output(source), compile_text(source));
        let refine = program(&marked).components.ids().collect();
        let refined = compile_with(
            source,
            &Request {
                refine,
                ..request()
            },
        );
        let plain = compile_with(
            source,
            &Request {
                markers: false,
                ..request()
            },
        );
        for compilation in [plain, marked, refined] {
            let run = run(&compilation);
            let printed = String::from_utf8(run.output).unwrap();
            let differences: Vec<_> = printed
                .lines()
                .zip(expected.lines())
                .filter(|(ours, gccs)| ours != gccs)
                .collect();
            assert_eq!(differences, [], "{name}");
            assert_eq!(
                run.ending,
                Ending::Exited(0),
                "{name}: {:?}",
                run.stopped_at.map(|span| compilation.sources.text(span))
            );
            assert_eq!(printed, expected, "{name}");
        }
    }
}

#[test]
fn programs_from_windows_run_although_glibc_lacks_their_functions() {
    let source = r#"#include <conio.h>
        int main() {
            char a[40], b[40], c[] = "Ab";
            system("color 0A"), system("PAUSE>nul"), system("clear");
            printf("%s %s %s", itoa(-12, a, 10), itoa(-2, b, 16), strupr(strrev(c)));
            getch();
        }"#;
    assert_eq!(run(&compile_text(source)).output, b"-12 fffffffe BA");
}

#[test]
fn a_recursive_call_without_its_return_works_as_with_gcc_but_gets_a_warning() {
    let source = r#"int gcd(int a, int b) { if (!b) return a; else { gcd(b, a % b); } }
        int main() { printf("%d", gcd(12, 18)); }"#;
    let compilation = compile_text(source);
    assert_eq!(run(&compilation).output, native_output(source).as_bytes());
    let (span, code, _) = compilation.warnings[0];
    assert_eq!(
        (compilation.sources.text(span), code),
        ("gcd(b, a % b)", "missing-return")
    );
}

#[test]
fn dividing_an_int128_by_zero_fails_the_test() {
    let source = "int main(int argc) { __int128 n = argc - 1; n = 1 % n; }";
    let ending = format!("{:?}", run(&compile_text(source)).ending);
    assert!(ending.contains("this divides by zero"), "{ending}");
}

#[test]
fn scanf_s_passes_over_the_sizes_of_its_buffers() {
    let source = r#"int main() {
            char word[9], letter; int n;
            freopen("in", "w+", stdin), fputs("ab 7 c", stdin), rewind(stdin);
            scanf_s("%s %d %c", word, sizeof word, &n, &letter, 1);
            printf("%s%d%c", word, n, letter);
        }"#;
    assert_eq!(
        run(&compile_text(&format!("#include <stdio.h>\n{source}"))).output,
        b"ab7c"
    );
}

#[test]
fn shifting_a_constant_too_far_gets_a_warning() {
    let compilation = compile_text("long big = 1 << 60;");
    let (_, code, message) = &compilation.warnings[0];
    assert_eq!(
        (*code, &message[..]),
        (
            "shift",
            "this shifts by 60, but `int` has only 32 bits, so the result is 0"
        )
    );
}

#[test]
fn moving_bytes_that_were_never_written_is_no_use_of_them() {
    let source = r#"int by_letter(const void *a, const void *b) { return *(char *)a - *(char *)b; }
        int main() {
            char four[2][4], eight[2][8];
            struct { char letter; int spare; } padded[2];
            for (int i = 0; i < 2; i++) four[i][0] = eight[i][0] = padded[i].letter = 'b' - i;
            qsort(four, 2, 4, by_letter), qsort(eight, 2, 8, by_letter), qsort(padded, 2, 8, by_letter);
            struct __attribute__((packed)) { int low : 3, high : 20; } tight;
            tight.high = 1, tight.low = 1;
            printf("%c%c%c", four[0][0], eight[0][0], padded[0].letter);
        }"#;
    let compilation = compile_text(source);
    let program = program(&compilation);
    let run = Executable::profiled(program).run(
        program.main.unwrap(),
        &Scenario::default(),
        &Setup::default(),
    );
    assert_eq!((&run.output[..], &run.warnings[..]), (&b"aaa"[..], &[][..]));
}
