//! The time from a save to its squiggles, through the real binary, on the programs of
//! `test-workspace/`. Run it with `cargo bench -p faultline --bench save_to_squiggle`.
//!
//! With `-- FOLDER FILE RIGHT WRONG` it opens FILE in a copy of that project, whose tests pass, and
//! times saves that put the text WRONG in the place of the first RIGHT.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/lsp/client.rs"]
mod client;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/lsp/editor.rs"]
mod editor;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use editor::{Editor, HINT, PUBLISH};
use serde_json::json;

const REPEATS: usize = 9;
const PROJECT_REPEATS: usize = 3;

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|it| it != "--bench"));
    match &arguments[..] {
        [] => examples(),
        [folder, file, right, wrong] => project(Path::new(folder), file, right, wrong),
        _ => eprintln!("give no arguments, or FOLDER FILE RIGHT WRONG"),
    }
}

fn project(folder: &Path, file: &str, right: &str, wrong: &str) {
    let measure = |_| {
        // The effort of a search grows with the time limit, so this takes the user's default.
        let mut editor =
            Editor::initialized(&[], |params| params["initializationOptions"] = json!({}));
        copy(folder, "", &editor);
        let start = Instant::now();
        editor.open(file);
        assert_eq!(editor.settle(file)["state"], "pass");
        let open = start.elapsed();
        editor.replace(file, right, wrong);
        editor.settle(file);
        let [first, end] = time(&mut editor, file, |editor| editor.save(file));
        [open, first, end]
    };
    let runs = Vec::from_iter((0..PROJECT_REPEATS).map(measure));
    let [open, first, end] = [0, 1, 2].map(|at| median(runs.iter().map(|run| run[at])));
    println!("Milliseconds; medians of {PROJECT_REPEATS}.");
    println!(
        "open: {open:.0}, save to first squiggle: {first:.0}, to the end of the run: {end:.0}"
    );
}

fn copy(project: &Path, folder: &str, editor: &Editor) {
    for entry in fs::read_dir(project.join(folder)).unwrap() {
        let entry = entry.unwrap();
        let name = format!("{folder}{}", entry.file_name().display());
        match entry.file_type().unwrap() {
            kind if kind.is_dir() && name != ".git" => copy(project, &format!("{name}/"), editor),
            kind if kind.is_file() => editor.write(&name, fs::read(entry.path()).unwrap()),
            _ => {}
        }
    }
}

fn examples() {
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
    let open = time(&mut editor, "a.c", |editor| editor.open("a.c"));
    let [code, comment] = ["int added(int n) { return n + 1; }\n", "// Added.\n"].map(|line| {
        editor.replace("a.c", "", line);
        editor.settle("a.c");
        time(&mut editor, "a.c", |editor| editor.save("a.c"))
    });
    [open, code, comment]
}

fn time(editor: &mut Editor, file: &str, act: impl FnOnce(&mut Editor)) -> [Duration; 2] {
    let uri = editor.uri(file);
    let start = Instant::now();
    act(editor);
    editor.client.wait(|message| {
        let diagnostics = message["params"]["diagnostics"].as_array();
        let mut diagnostics = diagnostics.into_iter().flatten();
        message["method"] == PUBLISH
            && message["params"]["uri"] == uri
            && diagnostics.any(|it| it["severity"] != HINT && it["code"] != "leak")
    });
    let first = start.elapsed();
    editor.settle(file);
    [first, start.elapsed()]
}
