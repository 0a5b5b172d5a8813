//! The files that a test's commands give to the program.

use std::collections::BTreeMap;
use std::path::Path;

use faultline_ir::Span;
use faultline_ir::source::decode;

use crate::formats::shell::Command;
use crate::reader::{Reader, quoted};

/// `./d.txt` and `d.txt` are one file.
pub(super) fn key(file: &str) -> String {
    file.trim_start_matches("./").to_owned()
}

/// A file that the program reads. Graders hand it over with its CRs.
pub(super) fn input(reader: &mut Reader, path: &Path, named_at: Span) -> Option<Vec<u8>> {
    let bytes = reader.bytes(path, Some(named_at))?;
    let text = decode(&bytes);
    if text.contains('\0') {
        return Some(bytes);
    }
    if text.contains("\r\n") {
        reader.note_on_failure(format!(
            "the lines of {} end in CRLF, and the program gets the CRs, as it does from the grader",
            quoted(path)
        ));
    }
    Some(text.as_bytes().to_vec())
}

/// Does to `files` what a command in `folder` does, if that is simple, and says whether it was.
/// `printed` is the command's output, if that is known.
pub(super) fn follow(
    reader: &mut Reader,
    command: &Command,
    printed: Option<Vec<u8>>,
    folder: &Path,
    span: Span,
    files: &mut BTreeMap<String, Vec<u8>>,
) -> bool {
    let disk = reader.files;
    let mut read = |file: &str, files: &BTreeMap<String, Vec<u8>>| {
        let path = folder.join(file);
        let is_there = reader.is_allowed(&path) && reader.files.read(&path).is_ok();
        (files.get(&key(file)).cloned()).or_else(|| is_there.then(|| input(reader, &path, span))?)
    };
    let words = Vec::from_iter(command.words.iter().map(String::as_str));
    let (file, text) = match (&words[..], printed, &command.output, &command.appends_to) {
        (_, Some(text), Some(file), None) => (&**file, text),
        (_, Some(text), None, Some(file)) => (
            &**file,
            [read(file, files).unwrap_or_default(), text].concat(),
        ),
        (&["cp", from, to], ..) if !command.needs_shell => {
            let is_folder =
                to == "." || to.ends_with('/') || !disk.list(&folder.join(to)).is_empty();
            let Some(text) = read(from, files).filter(|_| to == "." || !is_folder) else {
                return false;
            };
            let name = from.rsplit('/').next().unwrap_or(from);
            (if is_folder { name } else { to }, text)
        }
        (["rm", names @ ..], ..) => {
            files.retain(|file, _| names.iter().all(|name| key(name) != *file));
            return true;
        }
        _ => return false,
    };
    if file != "/dev/null" {
        files.insert(key(file), text);
    }
    true
}
