//! What a call of a C compiler says about a program: its files, its folders and its macros.

use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::normalize;

use crate::formats::shell::Command;
use crate::reader::{Reader, folder_of, name_of};

const MAX_WORDS: usize = 1000;

#[derive(Clone, Default)]
pub(super) struct Build {
    pub executable: String,
    pub sources: Vec<PathBuf>,
    include: Vec<PathBuf>,
    define: Vec<String>,
}

impl Build {
    /// `None` if the command, whose line starts in `root`, is no compiler's.
    pub(super) fn of(reader: &mut Reader, command: &Command, root: &Path) -> Option<Self> {
        let name = name_of(command.words[0].as_ref());
        let compiler = name.split('-').next();
        compiler.filter(|name| matches!(*name, "gcc" | "cc" | "clang"))?;
        let mut build = Self {
            executable: "a.out".into(),
            ..Self::default()
        };
        let path = |word: &str| normalize(&root.join(&command.folder).join(word));
        let mut words = command.words[1..].iter().take(MAX_WORDS);
        while let Some(word) = words.next() {
            let mut value = || match &word[2..] {
                "" => words.next().cloned().unwrap_or_default(),
                joined => joined.to_owned(),
            };
            match word.get(..2) {
                Some("-o") => build.executable = value(),
                Some("-I") => build.include.push(path(&value())),
                Some("-D") => build.define.push(value()),
                _ if word.ends_with(".c") => build.sources.extend(named_files(reader, path(word))),
                _ => {}
            }
        }
        Some(build)
    }

    /// Adds the other units and the flags to the suite.
    pub(super) fn apply(&self, reader: &mut Reader, span: Span) {
        let own_name = reader.program.file_name();
        let [sources, include] = [&self.sources, &self.include].map(|paths| {
            let others = paths.iter().filter(|path| path.file_name() != own_name);
            Vec::from_iter(
                others
                    .filter(|path| reader.admit(path, Some(span)))
                    .cloned(),
            )
        });
        reader.add_sources(sources);
        add_new(&mut reader.suite.include, &include);
        add_new(&mut reader.suite.define, &self.define);
    }
}

/// Of the shell's patterns only `*.c` is followed.
fn named_files(reader: &mut Reader, path: PathBuf) -> Vec<PathBuf> {
    match name_of(&path) {
        name if name == "*.c" && reader.is_allowed(&path) => reader.c_files_in(folder_of(&path)),
        name if name.contains('*') => Vec::new(),
        _ => vec![path],
    }
}

/// Most tests repeat the build of the one before.
fn add_new<T: Clone + PartialEq>(list: &mut Vec<T>, items: &[T]) {
    if !list.ends_with(items) {
        list.extend_from_slice(items);
    }
}
