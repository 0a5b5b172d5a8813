//! Files and places as SARIF names them.

use std::ffi::OsStr;
use std::path::{Component, PathBuf, Prefix};

use faultline_diagnose::analysis::Location;
use faultline_diagnose::source::normalize;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

const ESCAPED_IN_URI: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// What `%SRCROOT%` stands for: the root of the repository, from which code scanning reads paths.
/// Outside a repository it is the current folder.
pub(super) struct SourceRoot(pub Option<Repository>);

pub(super) struct Repository {
    root: PathBuf,
    current_folder: PathBuf,
}

impl Default for SourceRoot {
    fn default() -> Self {
        Self(std::env::current_dir().ok().and_then(|current_folder| {
            let mut folders = current_folder.ancestors();
            let root = folders.find(|it| it.join(".git").exists())?.to_owned();
            Some(Repository {
                root,
                current_folder,
            })
        }))
    }
}

impl SourceRoot {
    fn path_of(&self, file: &str) -> PathBuf {
        let Some(Repository {
            root,
            current_folder,
        }) = &self.0
        else {
            return file.into();
        };
        let whole = normalize(&current_folder.join(file));
        whole.strip_prefix(root).unwrap_or(&whole).to_owned()
    }

    pub(super) fn artifact(&self, file: &str) -> Value {
        let path = self.path_of(file);
        let mut root = "file://".to_owned();
        let mut segments = Vec::new();
        for part in path.components() {
            match part {
                Component::RootDir | Component::CurDir => {}
                Component::Prefix(prefix) => root += &windows_root(prefix.kind()),
                _ => segments.push(escaped(part.as_os_str())),
            }
        }
        let uri = segments.join("/");
        match path.has_root() {
            true => json!({ "uri": format!("{root}/{uri}") }),
            false => json!({ "uri": uri, "uriBaseId": "%SRCROOT%" }),
        }
    }

    pub(super) fn place(&self, location: &Location) -> Value {
        let artifact = self.artifact(&location.file);
        json!({ "physicalLocation": { "artifactLocation": artifact, "region": region(location) } })
    }

    /// For what concerns a whole file. GitHub shows nothing without a region.
    pub(super) fn top_of(&self, file: &str) -> Value {
        let artifact = self.artifact(file);
        json!({ "physicalLocation": { "artifactLocation": artifact, "region": { "startLine": 1 } } })
    }
}

fn escaped(name: &OsStr) -> String {
    utf8_percent_encode(&name.to_string_lossy(), ESCAPED_IN_URI).to_string()
}

/// What a URI has after `file://` for a drive or a share.
fn windows_root(prefix: Prefix) -> String {
    match prefix {
        Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => format!("/{}:", letter as char),
        Prefix::UNC(host, share) | Prefix::VerbatimUNC(host, share) => {
            format!("{}/{}", escaped(host), escaped(share))
        }
        Prefix::Verbatim(name) | Prefix::DeviceNS(name) => format!("/{}", escaped(name)),
    }
}

pub(super) fn region(location: &Location) -> Value {
    json!({
        "startLine": location.line,
        "startColumn": location.column,
        "endLine": location.end_line,
        "endColumn": location.end_column,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn paths_start_at_the_root_of_the_repository() {
        let root = SourceRoot(Some(Repository {
            root: "/r".into(),
            current_folder: "/r/src".into(),
        }));
        for (file, uri) in [
            ("a.c", "src/a.c"),
            ("../b.c", "b.c"),
            ("/r/c.c", "c.c"),
            ("../../d.c", "file:///d.c"),
        ] {
            assert_eq!(root.artifact(file)["uri"], uri);
        }
    }

    #[test]
    fn drives_and_shares_are_named_as_in_uris() {
        assert_eq!(windows_root(Prefix::VerbatimDisk(b'C')), "/C:");
        let share = Prefix::UNC("lab".as_ref(), "my class".as_ref());
        assert_eq!(windows_root(share), "lab/my%20class");
    }
}
