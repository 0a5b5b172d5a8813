//! The `faultline` binary: a command-line tool and a language server.

mod cli;
mod lsp;
mod outcomes;
mod ranking;

fn main() -> std::process::ExitCode {
    cli::run()
}
