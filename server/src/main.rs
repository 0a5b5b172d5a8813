//! The `faultline` binary: a command-line tool and a language server.

mod cli;
mod lsp;

fn main() -> std::process::ExitCode {
    cli::run()
}
