//! What a call of a C compiler says about a program: its files, its folders and its macros.

use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::normalize;

use crate::formats::shell::Command;
use crate::reader::{Reader, folder_of, name_of};

const MAX_WORDS: usize = 1000;
/// The starts of the flags that change what a program means...
const CHANGE_MEANING: [&str; 7] = [
    "-include",
    "-funsigned-char",
    "-fshort-enums",
    "-fpack-struct",
    "-m32",
    "@",
    "$",
];
/// ...and of those that can fail a program which prints the right output.
const ADD_CHECKS: [&str; 3] = ["-Werror", "-pedantic-errors", "-fsanitize="];

#[derive(Clone, Default)]
pub(super) struct Build {
    pub executable: String,
    pub sources: Vec<PathBuf>,
    include: Vec<PathBuf>,
    define: Vec<String>,
    /// The flags that matter, and that are not followed.
    unfollowed: Vec<String>,
}

impl Build {
    /// `None` if the command, whose line starts in `root`, is no compiler's. It may link the
    /// objects of `earlier` builds.
    pub(super) fn of(
        reader: &mut Reader,
        command: &Command,
        root: &Path,
        earlier: &[Self],
    ) -> Option<Self> {
        let name = name_of(command.words[0].as_ref());
        let compiler = name.split('-').next();
        compiler.filter(|name| matches!(*name, "gcc" | "cc" | "clang"))?;
        let only_compiles = command.words.iter().any(|word| word == "-c");
        let mut build = Self {
            executable: if only_compiles { "" } else { "a.out" }.into(),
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
                Some("-U") => {
                    let name = value();
                    (build.define).retain(|it| it.split(['=', '(']).next() != Some(&name));
                }
                _ if [&CHANGE_MEANING[..], &ADD_CHECKS]
                    .concat()
                    .iter()
                    .any(|it| word.starts_with(it)) =>
                {
                    build.unfollowed.push(word.clone());
                }
                _ if word.ends_with(".c") => build.sources.extend(named_files(reader, path(word))),
                _ if word.ends_with(".o") => build.link(&name_of(word.as_ref()), earlier),
                _ => {}
            }
        }
        Some(build)
    }

    /// Adds what `object` was compiled from. It may be `*.o`.
    fn link(&mut self, object: &str, earlier: &[Self]) {
        let is_it = |name: &Path| {
            name.extension().is_some_and(|it| it == "o")
                && (object == "*.o" || name_of(name) == object)
        };
        for build in earlier {
            let makes_it = |source: &&PathBuf| match &*build.executable {
                "" => is_it(&source.with_extension("o")),
                named => is_it(named.as_ref()),
            };
            let is_new = |source: &&PathBuf| !self.sources.contains(source);
            let sources = Vec::from_iter(
                build
                    .sources
                    .iter()
                    .filter(makes_it)
                    .filter(is_new)
                    .cloned(),
            );
            if !sources.is_empty() {
                self.sources.extend(sources);
                add_new(&mut self.include, &build.include);
                add_new(&mut self.define, &build.define);
                add_new(&mut self.unfollowed, &build.unfollowed);
            }
        }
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
        for flag in &self.unfollowed {
            let note = format!(
                "the tests compile the program with `{flag}`, which faultline does not follow"
            );
            match ADD_CHECKS.iter().any(|it| flag.starts_with(it)) {
                true => reader.note(note),
                false => reader.note_on_failure(note),
            }
        }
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
