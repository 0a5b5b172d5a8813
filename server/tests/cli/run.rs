//! `faultline run`.

use std::fs::File;

use crate::{Outcome, Project, command};

#[test]
fn a_run_gets_its_input_its_arguments_and_the_files_around_it() {
    let source = r#"#include <stdio.h>
int main(int argc, char **argv) {
    int a, b;
    FILE *file = fopen(argv[1], "r");
    if (!file || scanf("%d", &a) != 1 || fscanf(file, "%d", &b) != 1) return 9;
    printf("%d\n", a + b);
    fputs("done\n", stderr);
    fputs("0", fopen(argv[1], "w"));
    return 3;
}"#;
    let project = Project::new(&[
        ("work/a.c", source),
        ("work/data.txt", "40"),
        ("outside.txt", "1"),
        ("input", "2"),
    ]);
    let run = |arguments: &str| {
        let input = File::open(project.0.path().join("input")).unwrap();
        Outcome::of(command(&project.0.path().join("work"), arguments).stdin(input))
    };
    for _ in 0..2 {
        let ran = run("run a.c --timeout 60 -- data.txt");
        assert_eq!(
            (ran.status, &*ran.stdout, &*ran.stderr),
            (3, "42\n", "done\n")
        );
    }
    assert_eq!(run("run a.c --timeout 60 -- ../outside.txt").status, 9);
    assert_eq!(run("run absent.c").status, 2);
}

#[test]
fn a_crash_is_explained_after_the_output() {
    let source = r#"#include <stdio.h>
#include <stdlib.h>
static int first(int *p) { return *p; }
int main(void) {
    int *p = calloc(1, sizeof *p);
    puts("before");
    free(p);
    return first(p);
}"#;
    let project = Project::new(&[("a.c", source)]);
    let ran = project.run("run a.c --timeout 60");
    assert_eq!((ran.status, &*ran.stdout), (1, "before\n"));
    for part in [
        "memory that was freed",
        "called from `main`, line 8",
        "line 5: the block was allocated here",
        "line 7: the block was freed here",
    ] {
        assert!(ran.stderr.contains(part), "{part} in {}", ran.stderr);
    }
    let json = project.run("run a.c --timeout 60 --format json").report();
    assert_eq!(json["stdout"], "before\n");
    assert_eq!(json["tests"][0]["stack"][1]["function"], "main");
}
