//! The time from a save to its squiggles, through the real binary, on the programs of
//! `test-workspace/`. Run it with `cargo bench -p faultline --bench save_to_squiggle`.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/lsp/client.rs"]
mod client;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/lsp/editor.rs"]
mod editor;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use editor::{Editor, PUBLISH, WARNING};

const REPEATS: usize = 9;

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../test-workspace");
    let entries = fs::read_dir(&folder).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    println!("Milliseconds to the first squiggle / to the end of the run; medians of {REPEATS}.\n");
    println!("| program | open | save of code | save of a comment |\n| --- | --- | --- | --- |");
    for path in paths
        .iter()
        .filter(|it| it.extension() == Some("c".as_ref()))
    {
        if let Ok(tests) = fs::read_to_string(path.with_extension("tests.toml")) {
            let program = fs::read_to_string(path).unwrap();
            let runs: Vec<_> = (0..REPEATS).map(|_| measure(&program, &tests)).collect();
            let cells = [0, 1, 2].map(|step| {
                let [first, end] = [0, 1].map(|at| median(runs.iter().map(|run| run[step][at])));
                format!("{first:.1} / {end:.1}")
            });
            println!(
                "| {} | {} |",
                path.file_name().unwrap().display(),
                cells.join(" | ")
            );
        }
    }
}

fn median(times: impl Iterator<Item = Duration>) -> f64 {
    let mut times: Vec<_> = times.collect();
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1000.0
}

fn measure(program: &str, tests: &str) -> [[Duration; 2]; 3] {
    let mut editor = Editor::with(&[("a.c", program), ("a.tests.toml", tests)]);
    let open = time(&mut editor, |editor| editor.open("a.c"));
    let [code, comment] = ["int added(int n) { return n + 1; }\n", "// Added.\n"].map(|line| {
        editor.replace("a.c", "", line);
        editor.settle("a.c");
        time(&mut editor, |editor| editor.save("a.c"))
    });
    [open, code, comment]
}

fn time(editor: &mut Editor, act: impl FnOnce(&mut Editor)) -> [Duration; 2] {
    let uri = editor.uri("a.c");
    let start = Instant::now();
    act(editor);
    let published = editor
        .client
        .wait(|it| it["method"] == PUBLISH && it["params"]["uri"] == uri);
    let first = start.elapsed();
    let diagnostics = published["params"]["diagnostics"].as_array().unwrap();
    assert!(
        diagnostics.iter().any(|it| it["severity"] == WARNING),
        "{published}"
    );
    editor.settle("a.c");
    [first, start.elapsed()]
}
