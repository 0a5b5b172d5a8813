//! What the side tables say about a program.

use faultline_frontend::{Request, translate};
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
