//! Reads the user's files, keeps `#include` inside their folders, and records what was read.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use bumpalo::Bump;
use faultline_ir::source::{Files, SourceFile, Sources, normalize, read_text};
use faultline_ir::{FileId, Span, Table};

use crate::token::{Token, lex};
use crate::watch::Watch;
use crate::{Build, Result, Translation, fail, limits};

pub(crate) struct Loader<'a> {
    arena: &'a Bump,
    watch: &'a Watch<'a>,
    files: &'a dyn Files,
    build: &'a Build,
    pub sources: Sources,
    /// Not in the arena, so that they are gone before the later stages take their memory.
    tokens: Table<FileId, Rc<Vec<Token<'a>>>>,
    /// Text made from the layout, by `__LINE__` and `#`.
    layout: Vec<u8>,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(
        arena: &'a Bump,
        watch: &'a Watch<'a>,
        files: &'a dyn Files,
        build: &'a Build,
    ) -> Self {
        Self {
            arena,
            watch,
            files,
            build,
            sources: Sources::default(),
            tokens: Table::default(),
            layout: Vec::new(),
        }
    }

    pub(crate) fn tokens(&self, file: FileId) -> Rc<Vec<Token<'a>>> {
        self.tokens[file].clone()
    }

    /// Reads a file, or finds it among those already read. `from` is what asks for it.
    pub(crate) fn load(&mut self, path: &Path, from: Option<Span>) -> Result<FileId> {
        let path = normalize(path);
        if let Some(file) = self.sources.find(&path) {
            return Ok(file);
        }
        let refuse = |why: String| fail(from, format!("cannot read {}: {why}", path.display()));
        let text = match read_text(self.files, &path) {
            Ok(text) if text.len() <= limits::FILE_BYTES => text,
            Ok(_) => return refuse(format!("it is over {} MiB", limits::FILE_BYTES >> 20)),
            Err(error) => return refuse(error.to_string()),
        };
        let kept = self.arena.alloc_str(&text);
        let file = self.sources.files.push(SourceFile::new(path, text));
        self.tokens.push(Rc::default());
        self.tokens[file] = Rc::new(lex(self.arena, self.watch, kept, Some(file))?);
        Ok(file)
    }

    /// The user's file that an `#include` names. One in quotes looks beside its own file first.
    /// A file outside the allowed folders is treated as absent, so that nothing is told about it.
    pub(crate) fn find_header(&self, name: &str, beside: Option<FileId>) -> Option<PathBuf> {
        let own = beside.map(|file| folder_of(&self.sources.files[file].path));
        own.into_iter()
            .chain(self.build.include.iter().map(PathBuf::as_path))
            .map(|folder| normalize(&folder.join(name)))
            .find(|path| {
                self.files
                    .resolve(path)
                    .is_some_and(|real| self.may_read(&real))
            })
    }

    fn may_read(&self, real: &Path) -> bool {
        let build = self.build;
        let units = std::iter::once(&build.main).chain(&build.sources);
        let named = build
            .include
            .iter()
            .chain(&build.root)
            .map(PathBuf::as_path);
        units
            .map(|unit| folder_of(unit))
            .chain(named)
            .filter_map(|folder| self.files.resolve(folder))
            .any(|folder| real.starts_with(folder))
    }

    pub(crate) fn shows_macros_at_use(&self, file: FileId) -> bool {
        let name = self.sources.files[file]
            .path
            .file_name()
            .unwrap_or_default();
        let name = name.to_string_lossy().to_lowercase();
        (self.build.macros_shown_at_use.iter()).any(|part| name.contains(part))
    }

    /// Notes that the program holds text that a change of layout alone can change.
    pub(crate) fn depend_on_layout(&mut self, text: &str) {
        self.layout.extend(text.as_bytes());
        self.layout.push(SEPARATOR);
    }

    /// The part of the result that is about files.
    pub(crate) fn finish(self) -> Translation {
        let mut translation = Translation::default();
        if self.watch.look().is_ok() {
            let tokens = self.tokens.values().iter().flat_map(|file| file.iter());
            translation.tokens = tokens.filter_map(|token| token.span).collect();
            translation.fingerprint = self.fingerprint();
        }
        translation.sources = self.sources;
        translation
    }

    fn fingerprint(&self) -> u128 {
        let mut build = self.build.clone();
        build.request.calls.clear();
        let mut bytes = format!("{build:?}").into_bytes();
        bytes.extend(&self.layout);
        for (file, tokens) in self.tokens.iter() {
            bytes.extend(self.sources.files[file].path.as_os_str().as_encoded_bytes());
            for line in tokens.chunk_by(|_, next| !next.starts_line) {
                describe_line(line, &mut bytes);
            }
        }
        let half = |seed: u8| {
            let mut hasher = DefaultHasher::new();
            hasher.write_u8(seed);
            hasher.write(&bytes);
            u128::from(hasher.finish())
        };
        half(0) << 64 | half(1)
    }
}

/// Bytes that UTF-8 never uses.
const SEPARATOR: u8 = 0xFF;
const DIRECTIVE: u8 = 0xFE;

fn describe_line(line: &[Token], bytes: &mut Vec<u8>) {
    let is_directive = line[0].starts_directive();
    if is_directive {
        let has_parameters = matches!(line, [_, define, _, open, ..]
            if define.text == "define" && open.text == "(" && !open.after_space);
        bytes.extend([DIRECTIVE, has_parameters.into()]);
    }
    for token in line {
        bytes.extend(token.text.as_bytes());
        bytes.push(SEPARATOR);
    }
    bytes.extend(is_directive.then_some(DIRECTIVE));
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}
