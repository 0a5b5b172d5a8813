//! Several files, what `#include` may read, encodings, and the fingerprint.

use faultline_frontend::Request;
use faultline_ir::source::MemoryFiles;

use crate::{compile_files, compile_text, errors_of, output, program, request};

#[test]
fn units_share_externals_and_keep_their_statics() {
    let files = MemoryFiles::default()
        .with("inc/count.h", "#pragma once\n#define STEP 2\nextern int total; struct Box { int n; }; int next(struct Box);")
        .with(
            "app/main.c",
            "#include <count.h>\n#include \"../inc/count.h\"\nstatic int own = 1; static int get() { return own; }
             int main() { next((struct Box){STEP}); printf(\"%d %d %d\", total, get(), START); }",
        )
        .with(
            "lib/count.c",
            "#include \"count.h\"\nint total = START; static int own = 10; static int get() { return own; }
             int next(struct Box box) { return total += box.n * STEP + get(); }",
        );
    let request = Request {
        sources: vec!["lib/count.c".into()],
        include: vec!["inc".into()],
        define: vec!["START=100".into()],
        ..request()
    };
    let compilation = compile_files(&files, &request);
    assert_eq!(output(&compilation), "114 1 100");
    let components = program(&compilation).components.values().iter();
    let in_header = components.filter(|component| {
        compilation.sources.files[component.span.file]
            .path
            .ends_with("count.h")
    });
    assert_eq!(
        in_header
            .map(|component| compilation.sources.text(component.span))
            .collect::<Vec<_>>(),
        ["STEP 2"]
    );
}

#[test]
fn a_function_is_defined_once_unless_it_is_static_inline_or_weak() {
    let compile = |own: &str, other: &str| {
        let files = MemoryFiles::default()
            .with(
                "app/main.c",
                format!("{own} int g(void); int main() {{ printf(\"%d%d\", f(), g()); }}"),
            )
            .with(
                "app/other.c",
                format!("{other} int g(void) {{ return f(); }}"),
            );
        compile_files(
            &files,
            &Request {
                sources: vec!["app/other.c".into()],
                ..request()
            },
        )
    };
    let [one, two] = [1, 2].map(|result| format!("int f(void) {{ return {result}; }}"));
    assert_eq!(
        output(&compile(&format!("static int f(void); {one}"), &two)),
        "12"
    );
    assert_eq!(
        output(&compile(
            &format!("inline {one}"),
            &format!("extern inline {one}")
        )),
        "11"
    );
    assert_eq!(
        output(&compile(&format!("__attribute__((weak)) {one}"), &two)),
        "22"
    );
    assert_eq!(
        output(&compile(&format!("__attribute__((weak)) {one}"), "")),
        "11"
    );
    assert!(errors_of(&compile(&one, &two)).contains("`f` is already defined in another file"));
}

#[test]
fn a_header_outside_the_folders_is_as_good_as_absent() {
    let errors = |name: &str, request: &Request| {
        let files = MemoryFiles::default()
            .with("other/secret.h", "int secret;")
            .with("app/main.c", format!("#include {name}"));
        errors_of(&compile_files(&files, request))
    };
    for name in [
        "\"../other/secret.h\"",
        "<../other/secret.h>",
        "\"../other/absent.h\"",
    ] {
        assert!(errors(name, &request()).contains("cannot find"), "{name}");
    }
    assert_eq!(
        errors(
            "\"../other/secret.h\"",
            &Request {
                root: Some(".".into()),
                ..request()
            }
        ),
        ""
    );
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out_of_the_folders() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::create_dir(path("app")).unwrap();
    std::fs::write(path("secret.h"), "int secret;").unwrap();
    std::os::unix::fs::symlink(path("secret.h"), path("app/link.h")).unwrap();
    for name in ["link.h".into(), path("secret.h").display().to_string()] {
        std::fs::write(path("app/main.c"), format!("#include \"{name}\"")).unwrap();
        let compilation = compile_files(
            &faultline_ir::source::Disk,
            &Request::new(path("app/main.c")),
        );
        assert!(errors_of(&compilation).contains("cannot find"), "{name}");
    }
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let text = "#define SUM 1 + \\\r\n 2\r\nint main() {\r\n\tint ação = SUM; // é\r\n\tprintf(\"olá %d\", ação);\r\n}";
    let wide: Vec<u8> = "\u{FEFF}"
        .encode_utf16()
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for bytes in [
        text.into(),
        format!("\u{FEFF}{text}").into(),
        text.replace('\r', "").into(),
        wide,
        latin,
    ] {
        let compilation = compile_files(
            &MemoryFiles::default().with("app/main.c", bytes),
            &request(),
        );
        assert_eq!(output(&compilation), "olá 3");
        assert_eq!(
            compilation
                .sources
                .text(program(&compilation).components.values()[0].span),
            "ação = SUM"
        );
    }
}

#[test]
fn the_fingerprint_ignores_only_comments_and_layout() {
    let same = |a: &str, b: &str| compile_text(a).fingerprint == compile_text(b).fingerprint;
    assert!(same(
        "#define A (1)\nint x=A;",
        "/* é */ # define A  ( 1 ) // one\n\nint\nx = A ;\n"
    ));
    assert!(!same("int x = 1;", "int x = 2;"));
    assert!(!same("#define A (x)\n", "#define A(x)\n"));
    assert!(!same("#define A\nint x;", "#define A int x;"));
    assert!(!same("int x = __LINE__;", "\nint x = __LINE__;"));
    assert!(!same(
        "#define S(x) #x\nchar *s = S(1+1);",
        "#define S(x) #x\nchar *s = S(1 + 1);"
    ));
}
