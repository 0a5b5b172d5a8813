//! What the side tables say about a program.

use faultline_frontend::{Build, Request, translate, translate_trusting};
use faultline_ir::Origin;
use faultline_ir::source::MemoryFiles;

#[test]
fn functions_know_their_origin_and_their_place() {
    let source =
        "static int size(char *s) { return strlen(s); }\nint main() { return size(\"\"); }";
    let request = Request {
        trust: vec!["main".into()],
        ..Request::new("a.c")
    };
    let files = MemoryFiles::default().with("a.c", source);
    let translation = translate(&files, &request.into(), &|| false);
    let (program, sources) = (translation.program.unwrap(), translation.sources);
    let described = program.facts.functions.iter().map(|(id, facts)| {
        let text = |span| sources.text(span);
        let name = &program.functions[id].name[..];
        assert_eq!(facts.name.map_or(name, text), name);
        assert_eq!(
            facts.name.and_then(|span| program.facts.function_at(span)),
            facts.name.map(|_| id)
        );
        (name, facts.origin, facts.definition.map(text))
    });
    let expected = [
        ("size", Origin::User, source.lines().next()),
        ("main", Origin::Trusted, source.lines().last()),
        ("strlen", Origin::BuiltIn, None),
        ("start", Origin::Entry, None),
    ];
    assert_eq!(described.collect::<Vec<_>>(), expected);
}

#[test]
fn trusting_functions_after_a_draft_gives_the_program_that_trusts_them_from_the_start() {
    let statics = "int n = 1; int f(void) { static int a = 2, b[] = {3}; return a + *b + n; }
        int main(void) { static int c = 4, d[] = {5}; return f() + c + *d + *\"text\"; }";
    for (name, source) in crate::PROGRAMS.into_iter().chain([("statics", statics)]) {
        let files = MemoryFiles::default().with("a.c", source);
        let mut build = Build::from(Request::new("a.c"));
        let late = [false, true].map(|expects_some| {
            let mut find = |_: &_, _: &_| vec!["main".to_owned()];
            translate_trusting(&files, &build, &|| false, expects_some, &mut find).program
        });
        build.request.trust.push("main".into());
        let early = translate(&files, &build, &|| false).program;
        assert!(
            early.is_some() && late.iter().all(|it| *it == early),
            "{name}"
        );
    }
}

#[test]
fn a_build_can_list_every_faulty_statement_of_a_function() {
    let source = "int main(void) { int n; n = a; while (n) { n = b; } if (c) n++; return d; }";
    let files = MemoryFiles::default().with("a.c", source);
    let mut build = Build::from(Request::new("a.c"));
    assert_eq!(translate(&files, &build, &|| false).errors.len(), 1);
    build.lists_all_errors = true;
    assert_eq!(translate(&files, &build, &|| false).errors.len(), 4);
}
