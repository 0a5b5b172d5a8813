use super::*;

fn outline(text: &str) -> Outline {
    Outline::new(FileId(0), text.into(), &|| false)
}

fn last(outline: &Outline, text: &str) -> NodeId {
    let found = outline.ids().rfind(|&id| outline.text(id) == text);
    found.expect("no node has that text")
}

#[test]
fn statements_have_their_children_in_fixed_places() {
    let outline = outline("void f(int n) { for (; n /* c */ < 3;) if (n) n++; else ; }");
    let children = |kind| -> Vec<&str> {
        let id = outline.ids().find(|&id| outline[id].kind == kind).unwrap();
        let children = outline[id].children.iter();
        children.map(|&child| outline.text(child)).collect()
    };
    assert_eq!(
        children(NodeKind::For),
        ["", "n /* c */ < 3", "", "if (n) n++; else ;"]
    );
    assert_eq!(children(NodeKind::If), ["n", "n++;", ";"]);
}

#[test]
fn names_resolve_to_the_innermost_declaration() {
    let outline = outline(
        "struct s { float m; }; int x; void f(char *p, struct s t) \
         { { int gone; } double x[2][3]; x[1][0] + *p; t.m; }",
    );
    let shape = |text| outline.shape(last(&outline, text));
    assert_eq!((shape("x[1]").base, shape("x[1]").depth), (Base::Float, 1));
    assert_eq!(shape("*p").base, Base::Char);
    assert_eq!(shape("t.m").base, Base::Float);
    let visible = outline.in_scope(last(&outline, "t.m"));
    let names: Vec<&str> = visible.map(|it| outline.token(it.declarator)).collect();
    assert_eq!(names, ["x", "t", "p", "f", "x"]);
}

#[test]
fn a_macro_body_is_parsed_in_place() {
    let outline = outline("#define AREA(w, h) w * h // area\nint a;");
    let body = last(&outline, "w * h");
    assert_eq!(outline.token(body), "*");
    assert_eq!(outline.token(outline[body].parent.unwrap()), "AREA");
    assert_eq!(outline.covering(outline[body].token), Some(body));
}

#[test]
fn deep_nesting_is_cut_off() {
    let text = format!("int x = {}1{};", "(".repeat(5000), ")".repeat(5000));
    assert!(outline(&text).ids().count() < 200);
}

#[test]
fn a_comment_includes_nothing() {
    let outline = outline("#include <stdio.h> // and string.h\nint a;");
    assert!(outline.includes("stdio.h"));
    assert!(!outline.includes("string.h"));
}
