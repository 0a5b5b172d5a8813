//! Reads files as they were at a git revision, for `--since`.
//!
//! Only git's plumbing is used, which runs no hook, filter or other command of the repository.

use std::path::Path;
use std::process::{Command, Stdio};

use faultline_diagnose::analysis::Baseline;

/// `near` is a file or a folder in the repository.
pub(super) fn baseline(revision: &str, near: &Path) -> Result<Baseline, String> {
    let folder = if near.is_dir() { near } else { folder_of(near) };
    let commit = format!("{revision}^{{commit}}");
    let found = git(
        folder,
        &[
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            &commit,
        ],
    );
    let commit = found
        .map_err(|error| format!("`--since` needs git, which could not be started: {error}"))?
        .ok_or_else(|| {
            format!(
                "`--since`: {} is in no git repository that has the revision `{revision}`",
                near.display()
            )
        })?;
    let commit = String::from_utf8_lossy(&commit).trim().to_owned();
    Ok(Baseline::new(revision.to_owned(), move |path| {
        let object = format!("{commit}:./{}", path.file_name()?.to_str()?);
        git(folder_of(path), &["cat-file", "blob", &object]).ok()?
    }))
}

fn folder_of(file: &Path) -> &Path {
    let parent = file.parent().filter(|it| !it.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// What git prints, if it succeeds.
fn git(folder: &Path, arguments: &[&str]) -> std::io::Result<Option<Vec<u8>>> {
    let output = Command::new("git")
        .arg("-C")
        .arg(folder)
        .args(["-c", "core.fsmonitor=false"])
        .args(arguments)
        // A partial clone would fetch what it lacks, through a command that it may name itself.
        .env("GIT_NO_LAZY_FETCH", "1")
        .env("GIT_ALLOW_PROTOCOL", "")
        .stdin(Stdio::null())
        .output()?;
    Ok(output.status.success().then_some(output.stdout))
}
