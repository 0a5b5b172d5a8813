//! Damaged programs are refused or compiled soundly, and never cause a panic.

use crate::{PROGRAMS, compile_text};

const DEBRIS: [&str; 24] = [
    "(", ")", "{", "}", "[", "]", ";", ",", ":", "*", "&", "=", "#", "##", "\n#", "...", "\"",
    "\\\n", "void", "struct", "0", "-1", "case", "typedef",
];

/// `FAULTLINE_SEEDS=20000` makes a longer search.
#[test]
fn mutants_do_no_harm() {
    let seeds = std::env::var("FAULTLINE_SEEDS").map_or(25, |count| count.parse().unwrap());
    let mut refused = 0;
    for (name, source) in PROGRAMS {
        let tokens = compile_text(source).tokens;
        for seed in 0..seeds {
            let mut random = fastrand::Rng::with_seed(seed);
            let at = random.usize(..tokens.len());
            let last = (at + random.usize(..8) / 5).min(tokens.len() - 1);
            let other = &source
                [tokens[(at + random.usize(..60)).saturating_sub(30) % tokens.len()].range()];
            let replacement =
                ["", DEBRIS[random.usize(..DEBRIS.len())], other, other][random.usize(..4)];
            let mut mutant = source.to_owned();
            mutant.replace_range(
                tokens[at].start as usize..tokens[last].end as usize,
                &format!(" {replacement} "),
            );
            let result = std::panic::catch_unwind(|| compile_text(&mutant));
            let line = source[..tokens[at].start as usize].lines().count();
            let compilation = result.unwrap_or_else(|_| {
                panic!("{name}, seed {seed}: {:?}", mutant.lines().nth(line - 1))
            });
            refused += u64::from(compilation.program.is_none());
        }
    }
    assert!(0 < refused && refused < seeds * PROGRAMS.len() as u64);
}
