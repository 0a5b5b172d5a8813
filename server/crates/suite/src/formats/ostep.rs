//! The tests of OSTEP's projects: `tests/N.run` is a command, which starts in the folder above, and
//! `N.out`, `N.err` and `N.rc` are its output, its error output and its exit status.

use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::normalize;

use super::commands::{self, CommandTest, Shell, Wanted};
use super::pairs::natural_order;
use crate::Mode;
use crate::reader::{Reader, folder_of, quoted, stem_of};

pub(crate) fn is_command_file(reader: &Reader, path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "run")
        && reader.exists(path)
        && reader.exists(&path.with_extension("out"))
}

/// The command files in a folder, in natural order.
pub(crate) fn files_in(reader: &mut Reader, folder: &Path) -> Vec<PathBuf> {
    if !reader.exists(folder) || !reader.is_allowed(folder) {
        return Vec::new();
    }
    let paths = reader.list(folder).into_iter().map(|entry| entry.path);
    let mut paths = Vec::from_iter(paths.filter(|path| is_command_file(reader, path)));
    paths.sort_by_cached_key(|path| natural_order(path));
    paths
}

/// Whether `checkout` has such tests, be they for this program or not.
pub(crate) fn read_in(reader: &mut Reader, checkout: &Path) -> bool {
    let folder = checkout.join("tests");
    let files = files_in(reader, &folder);
    let tests = tests_of(reader, &files);
    commands::add_found(reader, tests, &folder, checkout);
    !files.is_empty()
}

/// Reads command files of one folder that the user chose for this program.
pub(crate) fn read_named(reader: &mut Reader, files: &[PathBuf], named_at: Option<Span>) {
    let Some(first) = files.first() else { return };
    let checkout = normalize(&folder_of(first).join(".."));
    if named_at.is_none() {
        reader.allow(folder_of(first));
    }
    let tests = tests_of(reader, files);
    commands::add_chosen(reader, tests, &checkout);
}

fn tests_of(reader: &mut Reader, files: &[PathBuf]) -> Vec<CommandTest> {
    files.iter().filter_map(|path| test(reader, path)).collect()
}

fn test(reader: &mut Reader, path: &Path) -> Option<CommandTest> {
    if !reader.take(path) {
        return None;
    }
    let (name, span) = (stem_of(path).into_owned(), reader.start_of(path));
    let [setup, run, stdout, stderr, status, other] = ["pre", "run", "out", "err", "rc", "other"]
        .map(|extension| {
            let path = path.with_extension(extension);
            reader.exists(&path).then(|| reader.data(&path, None))?
        });
    if other.is_some() {
        let other = quoted(&path.with_extension("other"));
        reader.note(format!("{other} is not compared with anything"));
    }
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    let exit = status.and_then(|status| {
        let number = text(status).trim().parse::<u8>().ok();
        if number.is_none() {
            let span = reader.start_of(&path.with_extension("rc"));
            let message = "this file should hold an exit status from 0 to 255";
            reader.error(Some(span), message.into());
        }
        number.map(i32::from)
    });
    let exactly = |text| Wanted::Text(text, Mode::Exact);
    Some(CommandTest {
        shell: Shell::Bash,
        stdout: stdout.map(exactly),
        stderr: stderr.map(exactly),
        exit,
        ..CommandTest::new(name, span, setup.map(text).unwrap_or_default(), text(run?))
    })
}
