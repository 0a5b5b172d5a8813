//! The commands and options, with their help.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use faultline_diagnose::analysis::{Baseline, Options, Strategy};

const EXAMPLES: &str = "\
Examples:
  faultline init sum.c                         start sum.tests.toml
  faultline check sum.c                        run the tests and show the faults
  faultline check sum.c --refine               narrow each fault to a part of its expression
  faultline check sum.c --tests samples/       use samples/1.in with samples/1.out, and so on
  faultline run sum.c < input.txt              run once, with no tests
  faultline check sum.c --reference slow.c     look for an input on which the two differ
  faultline check class/ --tests tests/ --format csv --report pages/ > grades.csv

Exit status: 0 if every test passes, 1 if one fails, 2 if the input could not be used.";

/// Shows where a C program with failing tests is wrong
#[derive(Parser)]
#[command(name = "faultline", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        display_order = 100
    )]
    pub color: Color,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run the tests, and show the places that explain the failures
    #[command(after_help = EXAMPLES)]
    Check(Programs),
    /// Only run the tests
    Test(Programs),
    /// Run a program once on standard input, and explain a crash, a hang or a warning
    Run(Running),
    /// Write a first NAME.tests.toml beside NAME.c
    Init {
        #[arg(value_name = "FILE.c", value_hint = ValueHint::FilePath)]
        file: PathBuf,
    },
    /// Print the whole MaxSAT formula as DIMACS WCNF
    Wcnf {
        #[arg(value_name = "FILE.c", value_hint = ValueHint::FilePath)]
        file: PathBuf,
        #[command(flatten)]
        tests: Testing,
    },
    /// Print the program as C for a model checker, unrolled for its failing tests and relaxed
    Instrument {
        #[arg(value_name = "FILE.c", value_hint = ValueHint::FilePath)]
        file: PathBuf,
        #[command(flatten)]
        tests: Testing,
    },
    /// Serve an editor over standard input and output
    Lsp {
        /// Accepted for the editors that pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Testing {
    /// A test file or folder to use instead of the tests beside each program
    #[arg(long, value_name = "PATH")]
    tests: Option<PathBuf>,
    /// Run only the test or case of this name; may be given more than once
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Args)]
struct Limits {
    /// The time limit for each program [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The memory limit for each program [default: 1024]
    #[arg(long, value_name = "MB")]
    memory: Option<NonZeroU64>,
}

#[derive(Args)]
pub(super) struct Running {
    #[arg(value_name = "FILE.c", value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The program's arguments
    #[arg(last = true, value_name = "ARGS")]
    pub args: Vec<String>,
    /// `json` is one line, with the program's output in it
    #[arg(long, default_value = "text")]
    pub format: RunFormat,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum RunFormat {
    Text,
    Json,
}

#[derive(Args)]
pub(super) struct Programs {
    /// C files, or folders to search for C files that have tests
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    tests: Testing,
    /// `json` is one line for each program; `sarif` is one SARIF 2.1.0 log for all; `csv` is grades
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write a page for the class and one for each submission
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub report: Option<PathBuf>,
    /// A program that is trusted to be right; look for an input on which the two differ
    #[arg(long, value_name = "FILE.c")]
    reference: Option<PathBuf>,
    /// A program that prints one input for the seed in argv[1]
    #[arg(long, value_name = "FILE.c")]
    generator: Option<PathBuf>,
    /// Add the failing input that was found to the program's tests
    #[arg(long)]
    pub keep: bool,
    /// How many cores to use [default: all]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    search: Search,
}

#[derive(Args)]
#[command(next_help_heading = "Options for diagnosing")]
struct Search {
    /// The tests passed at this git revision, so try what has changed since then first
    #[arg(long, value_name = "REVISION")]
    since: Option<String>,
    #[arg(skip)]
    baseline: Option<Baseline>,
    /// Narrow each fault to the smallest parts of its expression
    #[arg(long)]
    refine: bool,
    /// Show places and reasons, but no fixes
    #[arg(long)]
    no_fixes: bool,
    /// In JSON, list every place that a failing test runs with the evidence for its rank, and every edit that passes
    #[arg(long)]
    evidence: bool,
    /// How many diagnoses to look for [default: 10]
    #[arg(long, value_name = "N")]
    max_diagnoses: Option<NonZeroUsize>,
    /// The method of search; the others are there for comparison
    #[arg(long, default_value = "unified")]
    strategy: StrategyName,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Sarif,
    Csv,
}

#[derive(Clone, Copy, ValueEnum)]
enum StrategyName {
    Unified,
    Hsd,
    Bugassist,
    Sniper,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Color {
    Auto,
    Always,
    Never,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    // Longer is for ever in practice, and adding it to the clock could overflow.
    const A_YEAR: f64 = 365.0 * 24.0 * 3600.0;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    let seconds = seconds.ok_or("expected a positive number of seconds, such as 2.5")?;
    Ok(Duration::from_secs_f64(seconds.min(A_YEAR)))
}

impl Color {
    pub(super) fn apply(self) {
        match self {
            Self::Auto => {}
            Self::Always => anstream::ColorChoice::Always.write_global(),
            Self::Never => anstream::ColorChoice::Never.write_global(),
        }
    }
}

impl Testing {
    pub(super) fn options(&self) -> Options {
        let mut options = self.limits.options();
        options.tests = self.tests.clone();
        options.only = self.only.clone();
        options
    }
}

impl Running {
    pub(super) fn options(&self) -> Options {
        self.limits.options()
    }
}

impl Limits {
    fn options(&self) -> Options {
        const A_PETABYTE: u64 = 1 << 30;
        let mut options = Options::default();
        options.root = std::env::current_dir().ok();
        options.timeout = self.timeout.unwrap_or(options.timeout);
        if let Some(megabytes) = self.memory {
            options.memory_megabytes = megabytes.get().min(A_PETABYTE);
        }
        options
    }
}

impl Programs {
    /// Looks up the revision of `--since`, in the repository of the first path.
    pub(super) fn with_baseline(mut self) -> std::io::Result<Self> {
        let found =
            (self.search.since.as_ref()).map(|it| super::revision::baseline(it, &self.paths[0]));
        self.search.baseline = found.transpose().map_err(std::io::Error::other)?;
        Ok(self)
    }

    pub(super) fn options(&self) -> Options {
        let mut options = self.tests.options();
        options.threads = self.jobs.map_or(options.threads, usize::from);
        options.reference.clone_from(&self.reference);
        options.generator.clone_from(&self.generator);
        self.search.apply(&mut options);
        options
    }
}

impl Search {
    fn apply(&self, options: &mut Options) {
        options.refine = self.refine;
        options.evidence = self.evidence;
        options.since = self.baseline.clone();
        options.fixes = !self.no_fixes;
        options.max_diagnoses = self
            .max_diagnoses
            .map_or(options.max_diagnoses, usize::from);
        options.strategy = match self.strategy {
            StrategyName::Unified => Strategy::Unified,
            StrategyName::Hsd => Strategy::Hsd,
            StrategyName::Bugassist => Strategy::BugAssist,
            StrategyName::Sniper => Strategy::Sniper,
        };
    }
}
