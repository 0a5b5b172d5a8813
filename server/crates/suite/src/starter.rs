//! Writes a first sidecar that fits what the program appears to do.

use crate::skim;

const SETTINGS: &str = r#"# Tests for faultline. Copy the [[test]] block for each further test.

# compare = "lines"        # or "tokens" or "contains"; the default is "exact"
# float_tolerance = 1e-6
# import = ["tests/*.in"]  # tests kept in other files

[[test]]
"#;

const INPUT_FUNCTIONS: [&str; 5] = ["scanf", "getchar", "gets", "stdin", "read"];

/// What is expected stays a comment, so that nothing is blamed before the user has filled it in.
pub fn starter_sidecar(program_text: &str) -> String {
    let uses = |names: &[&str]| skim::tokens(program_text).any(|token| names.contains(&token));
    let function = skim::last_function(program_text).filter(|_| !skim::defines_main(program_text));
    let test = match function {
        Some((name, parameters)) => format!(
            "call = \"{name}({})\"\n# returns = \"0\"            # the right result\n",
            vec!["0"; parameters].join(", ")
        ),
        None => {
            let lines = [
                (true, "name = \"first\"\n"),
                (
                    uses(&["argv"]),
                    "args = []                  # such as [\"-v\", \"12\"]\n",
                ),
                (
                    uses(&INPUT_FUNCTIONS),
                    "stdin = \"1 2 3\\n\"          # what the program reads\n",
                ),
                (
                    uses(&["fopen", "freopen"]),
                    "files = { \"data.txt\" = \"4 5\\n\" }\n",
                ),
                (
                    true,
                    "# stdout = \"6\\n\"           # what it should print\n",
                ),
            ];
            lines
                .iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, line)| *line)
                .collect()
        }
    };
    format!("{SETTINGS}{test}")
}
