//! Hovers, lenses, refining and fixes.

use serde_json::json;

use crate::editor::{HINT, PUBLISH, WARNING, string};
use crate::*;

const SUGGESTION: &str = "a suggestion that passes these tests";

#[test]
fn a_hover_gives_the_reason_the_tests_the_company_and_the_alternatives() {
    let mut editor = opened(&MAXIMUM_FILES);
    let hover = editor.hover("a.c", "f >= t").unwrap();
    let pieces = [
        "diagnosis 1 of ",
        "\"first\" needs `true`, not `false`",
        "**Must change with it**",
        "a.c#L8): `f > s && s <= t`",
        "a.c#L10): `f > t && s > t`",
        ", best first**\n- (2) [line ",
    ];
    assert_holds(&hover, &pieces);
    assert_eq!(editor.hover("a.c", "include"), None);
}

#[test]
fn a_hover_does_not_repeat_a_diagnostic_that_stands_above_it() {
    let mut editor = Editor::initialized(&MAXIMUM_FILES, |params| {
        params["capabilities"]["experimental"] = json!({"faultlineDiagnosticInHover": true});
    });
    editor.open("a.c");
    editor.settle("a.c");
    let hover = editor.hover("a.c", "f >= t").unwrap();
    assert_holds(&hover, &["Tests that it explains", "best first"]);
    assert!(!hover.contains("Must change"), "{hover}");
}

#[test]
fn names_and_output_stay_text_in_a_hover() {
    let tests = LARGER_TESTS.replace("rising", "[x](command:y) <img> **b** \\u001b[2J");
    let mut editor = opened(&[("a.c", LARGER), ("a.tests.toml", &tests)]);
    let hover = editor.hover("a.c", "b < a").unwrap();
    assert_holds(&hover, &[r"\[x\](command:y) \<img> \*\*b\*\*"]);
    assert!(
        !hover.contains("[x](") && !hover.contains('\x1b'),
        "{hover}"
    );
}

#[test]
fn lenses_sum_up_and_step_through_the_diagnoses() {
    let mut editor = opened(&LARGER_FILES);
    let titles = editor.lens_titles("a.c");
    assert!(
        titles[0].starts_with("2 of 3 tests fail · diagnosis 1 of "),
        "{titles:?}"
    );
    assert_eq!(
        titles[1..],
        ["Previous", "Next diagnosis", "Refine", "Run again"]
    );

    let next = editor.lenses("a.c")[2]["command"].take();
    editor.execute(&next);
    let shown = editor.client.expect("window/showDocument");
    let status = editor.settle("a.c");
    let second = &status["diagnoses"][1][0]["location"]["range"];
    assert_eq!(shown["selection"]["start"], second["start"]);
    assert!(
        editor
            .diagnostics("a.c", WARNING)
            .iter()
            .any(|it| it["range"] == *second)
    );
    assert_holds(&editor.lens_titles("a.c")[0], &["diagnosis 2 of"]);
    assert_eq!(
        change(&mut editor, "int a", "/* both */ int a")["selected"],
        1
    );

    editor.command("faultline.previous", "a.c");
    editor.client.expect("window/showDocument");
    editor.settle("a.c");
    assert_eq!(editor.squiggles("a.c"), ["b < a"]);
    change(&mut editor, "b < a", "b > a");
    assert_eq!(editor.lens_titles("a.c"), ["all 3 tests pass", "Run again"]);
    editor.configure(json!({"codeLens": false}));
    editor.settle("a.c");
    assert!(editor.lenses("a.c").is_empty());
}

#[test]
fn each_test_has_its_verdict_in_a_lens() {
    let mut editor = opened(&LARGER_FILES);
    editor.open("a.tests.toml");
    editor.settle("a.c");
    let lenses = editor.lenses("a.tests.toml");
    let verdicts = lenses.iter().map(|lens| {
        let title = string(&lens["command"]["title"]);
        let test = lens["range"]["start"]["line"].as_u64().unwrap() / 5;
        format!("{test} {}", title.split(':').next().unwrap())
    });
    assert_eq!(
        Vec::from_iter(verdicts),
        ["0 ✗ fails", "1 ✗ fails", "2 ✓ passes"]
    );
}

#[test]
fn refining_narrows_the_squiggle() {
    let mut editor = opened(&MAXIMUM_FILES);
    let refine = editor.action("a.c", "f < s", "Refine").unwrap();
    assert_eq!(refine["title"], "Refine this fault");
    editor.execute(&refine["command"]);
    editor.settle("a.c");
    assert_eq!(editor.squiggles("a.c")[0], "f < s");
    assert_holds(
        &editor.hover("a.c", "f < s").unwrap(),
        &["Narrowed to `f < s`"],
    );
    assert!(!editor.lens_titles("a.c").contains(&"Refine".into()));
}

#[test]
fn an_alternative_can_be_refined_too() {
    let mut editor = opened(&LARGER_FILES);
    let hint = editor.diagnostics("a.c", HINT)[0]["range"].take();
    let mut actions = editor.actions("a.c", hint).into_iter();
    let refine = actions
        .find(|it| it["title"] == "Refine this fault")
        .unwrap();
    let status = editor.execute(&refine["command"]);
    assert_ne!(status["selected"], 0);
    editor.settle("a.c");
    assert!(!editor.lens_titles("a.c").contains(&"Refine".into()));
    for remark in editor.client.take("window/showMessage") {
        assert_holds(&string(&remark["message"]), &["cannot get narrower"]);
    }
}

#[test]
fn refining_says_when_nothing_is_narrower() {
    let program = "int truth(int n) {\n    if (n)\n        return 0;\n    return 1;\n}\n";
    let tests =
        r#"test = [{ call = "truth(0)", returns = 0 }, { call = "truth(5)", returns = 1 }]"#;
    let mut editor = opened(&[("a.c", program), ("a.tests.toml", tests)]);
    let refine = editor.action("a.c", "n)\n", "Refine").unwrap();
    for _ in 0..2 {
        editor.execute(&refine["command"]);
        let remark = editor.client.expect("window/showMessage");
        assert_eq!(remark["message"], "This fault cannot get narrower.");
    }
    editor.settle("a.c");
}

#[test]
fn a_suggestion_passes_the_tests() {
    let mut editor = opened(&LARGER_FILES);
    let fix = editor.action("a.c", "b < a", SUGGESTION).unwrap();
    editor.apply("a.c", &fix);
    editor.save("a.c");
    assert_eq!(editor.settle("a.c")["state"], "pass");
}

#[test]
fn a_suggestion_is_only_offered_for_the_text_that_was_tried() {
    let mut editor = opened(&LARGER_FILES);
    editor.replace("a.c", "return 0", "return 1");
    editor.settle("a.c");
    assert_eq!(editor.action("a.c", "b < a", SUGGESTION), None);
    assert!(editor.action("a.c", "b < a", "Refine").is_some());
}

#[test]
fn a_setting_or_the_sidecar_turns_suggestions_off() {
    let assert_only_reasons = |editor: &mut Editor| {
        editor.settle("a.c");
        assert_eq!(editor.squiggles("a.c"), ["b < a"]);
        assert_eq!(editor.action("a.c", "b < a", SUGGESTION), None);
        assert!(!editor.hover("a.c", "b < a").unwrap().contains("suggestion"));
    };
    let mut editor = opened(&LARGER_FILES);
    assert_holds(&editor.hover("a.c", "b < a").unwrap(), &["suggestion"]);
    editor.configure(json!({"fixes": false}));
    assert_only_reasons(&mut editor);
    let tests = format!("fixes = false\n{LARGER_TESTS}");
    assert_only_reasons(&mut opened(&[("a.c", LARGER), ("a.tests.toml", &tests)]));
}

#[test]
fn the_squiggles_move_at_most_once() {
    let mut editor = Editor::with(&MAXIMUM_FILES);
    editor.open("a.c");
    editor.command("faultline.status", "a.c");
    let mut published = editor.client.take(PUBLISH);
    published.retain(|it| it["uri"] == editor.uri("a.c"));
    assert!(matches!(published.len(), 1 | 2), "{published:#?}");
}

#[test]
fn the_alternatives_come_first_in_a_hover_and_each_is_a_link_that_selects_it() {
    let mut editor = Editor::initialized(&LARGER_FILES, |params| {
        let extra = json!({"faultlineDiagnosticInHover": true, "faultlineHoverLinks": "command"});
        params["capabilities"]["experimental"] = extra;
    });
    editor.open("a.c");
    let second = editor.settle("a.c")["candidates"][1]["index"].take();
    let hover = editor.hover("a.c", "b < a").unwrap();
    assert!(hover.starts_with("**Other "), "{hover}");
    let link = hover.split_once("](command:faultline.show?").unwrap().1;
    let query = percent_encoding::percent_decode_str(link.split_once(')').unwrap().0);
    let arguments: serde_json::Value = serde_json::from_slice(&Vec::from_iter(query)).unwrap();
    assert_eq!(arguments, json!([editor.uri("a.c"), second]));
}

#[test]
fn no_lens_is_a_dead_end() {
    let mut editor = opened(&[("a.c", &LARGER.replace("b < a", "b > a")), LARGER_FILES[1]]);
    let passing = editor.lenses("a.c")[0]["command"].take();
    assert_eq!(editor.execute(&passing)["state"], "pass");
    change(&mut editor, "b > a", "b > c");
    let broken = editor.lenses("a.c")[0]["command"].take();
    editor.execute(&broken);
    let shown = editor.client.expect("window/showDocument");
    assert_eq!(shown["selection"]["start"]["line"], 6);
}

#[test]
fn a_failing_test_points_at_the_fault_and_shows_all_its_output() {
    let program = LARGER.replace(r#""%d\n", larger"#, r#""larger:\n%d", larger"#);
    let tests = r#"test = [{ stdin = "5 5", stdout = "larger:\n5\n" }]"#;
    let mut editor = opened(&[("a.c", &program), ("a.tests.toml", tests)]);
    let test = editor.settle("a.c")["tests"][0].take();
    let shown = json!({"input": "5·5", "expected": "larger:↵\n5↵\n", "actual": "larger:↵\n5"});
    assert_eq!(test["comparison"], shown);
    assert_eq!(test["fault"]["location"]["uri"], editor.uri("a.c"));
    assert_eq!(test["fault"]["location"]["range"]["start"]["line"], 8);
}

#[test]
fn a_fix_with_several_edits_can_be_previewed() {
    let program = MAXIMUM
        .replace("f > s && s <= t", "s > f && s < t")
        .replace("f > t && s > t", "t < f && t > s");
    let mut editor = Editor::initialized(&[("a.c", &program), MAXIMUM_FILES[1]], |params| {
        let extra = json!({"faultlineCommands": ["faultline.previewFix"]});
        params["capabilities"]["experimental"] = extra;
    });
    editor.open("a.c");
    editor.settle("a.c");
    let mut action = editor.action("a.c", "f < s", "Preview the ").unwrap();
    let preview = action["command"]["arguments"][0].take();
    editor.apply("a.c", &preview);
    assert_eq!(preview["files"][0]["text"], editor.text("a.c"));
    editor.save("a.c");
    assert_eq!(editor.settle("a.c")["state"], "pass");
}

#[test]
fn a_client_without_action_literals_gets_commands() {
    let mut editor = Editor::initialized(&LARGER_FILES, |params| {
        params["capabilities"] = json!({"textDocument": {}, "workspace": {"applyEdit": true}});
    });
    editor.open("a.c");
    editor.settle("a.c");
    let actions = editor.actions("a.c", editor.range_of("a.c", "b < a"));
    assert!(actions.iter().all(|it| it["command"].is_string()));
    editor.execute(&actions[0]);
    let applied = editor.client.expect("workspace/applyEdit");
    editor.apply("a.c", &applied);
    editor.save("a.c");
    assert_eq!(editor.settle("a.c")["state"], "pass");
}
