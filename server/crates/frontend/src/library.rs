//! The built-in headers and the C library, which is written in C under `library/`.
//!
//! A program pays only for the names that it uses: the files are indexed by name, and each
//! definition is parsed at its first use and kept for the life of the process. In those files a
//! definition starts in the first column, and its first line names it.

use std::sync::{LazyLock, OnceLock};

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use crate::preprocess::{Preprocessor, State};
use crate::syntax::{self, Node};
use crate::watch::Watch;

const MACROS: &str = include_str!("library/macros.h");
const TYPES: &str = include_str!("library/types.h");
const CODE: &[&str] = &[
    include_str!("library/ctype.c"),
    include_str!("library/jumps.c"),
    include_str!("library/math.c"),
    include_str!("library/numbers.c"),
    include_str!("library/stdio.c"),
    include_str!("library/stdlib.c"),
    include_str!("library/string.c"),
    include_str!("library/system.c"),
    include_str!("library/windows.c"),
];

/// About how long a line of `MACROS` is.
const LINE_BYTES: usize = 30;

/// Macros that glibc defines only if the program has not.
const DEFAULTS: [&str; 2] = ["LINE_MAX", "SSIZE_MAX"];

/// A set of built-in headers.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Headers(u64);

impl Headers {
    pub const ALL: Self = Self(u64::MAX);

    pub fn add(&mut self, more: Self) {
        self.0 |= more.0;
    }

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

#[derive(Default)]
struct Macros {
    headers: Vec<&'static str>,
    /// The text after `#define`, and the headers that give it; none for a predefined macro.
    lines: FxHashMap<&'static str, (&'static str, Headers)>,
}

static MACRO_INDEX: LazyLock<Macros> = LazyLock::new(|| {
    let (mut index, mut current) = (Macros::default(), Headers::default());
    index.lines.reserve(MACROS.len() / LINE_BYTES);
    for line in MACROS.lines() {
        if let Some(line) = line.strip_prefix("#define ") {
            let name = &line[..line.find([' ', '(']).unwrap_or(line.len())];
            index.lines.insert(name, (line, current));
        } else if let Some(names) = line.strip_prefix("#pragma headers ") {
            current = Headers::default();
            for name in names.split(' ') {
                let known = index.headers.iter().position(|known| *known == name);
                current.0 |= 1 << known.unwrap_or(index.headers.len());
                index.headers.extend(known.is_none().then_some(name));
            }
        }
    }
    index
});

pub fn header(name: &str) -> Option<Headers> {
    let at = MACRO_INDEX
        .headers
        .iter()
        .position(|known| *known == name)?;
    Some(Headers(1 << at))
}

pub fn macro_definition(name: &str, included: Headers) -> Option<&'static str> {
    let &(line, Headers(givers)) = MACRO_INDEX.lines.get(name)?;
    // The library defines the functions that such a macro stands in front of.
    let hides_function = included == Headers::ALL && CODE_INDEX.contains_key(name);
    ((givers == 0 || givers & included.0 != 0) && !hides_function).then_some(line)
}

/// The macros that a header defines even if the program already has.
pub fn macros_replaced_by(header: Headers) -> impl Iterator<Item = &'static str> {
    let lines = MACRO_INDEX.lines.iter();
    let given = lines.filter(move |(_, (_, givers))| givers.0 & header.0 != 0);
    given
        .map(|(name, _)| *name)
        .filter(|name| !DEFAULTS.contains(name))
}

/// The first header that defines a macro.
pub fn header_with(name: &str) -> Option<&'static str> {
    let start = [' ', '(']
        .iter()
        .find_map(|next| MACROS.find(&format!("#define {name}{next}")))?;
    let (_, headers) = MACROS[..start].rsplit_once("\n#pragma headers ")?;
    headers.split_whitespace().next()
}

/// For `__has_builtin`.
pub fn is_built_in(name: &str) -> bool {
    name.strip_prefix("__builtin_").is_some_and(|plain| {
        MACRO_INDEX.lines.contains_key(name)
            || CODE_INDEX.contains_key(name)
            || CODE_INDEX.contains_key(plain)
    })
}

pub struct Definition {
    text: &'static str,
    parsed: OnceLock<Option<Node<'static>>>,
}

impl Definition {
    pub fn syntax(&self) -> Option<&Node<'static>> {
        let parse = || {
            let arena: &'static Bump = Box::leak(Box::default());
            let watch = arena.alloc(Watch::new(&|| false));
            let tokens =
                Preprocessor::new(arena, watch, None, State::with_all_headers()).text(self.text);
            syntax::parse(arena, tokens.ok()?, &mut Default::default(), watch)
                .ok()?
                .pop()
        };
        self.parsed.get_or_init(parse).as_ref()
    }
}

type Index = FxHashMap<&'static str, Definition>;

static TYPE_INDEX: LazyLock<Index> = LazyLock::new(|| index(&[TYPES]));
static CODE_INDEX: LazyLock<Index> = LazyLock::new(|| index(CODE));

fn index(files: &[&'static str]) -> Index {
    let mut index = Index::default();
    for file in files {
        let breaks = file.match_indices('\n').map(|(at, _)| at + 1);
        let starts_word = |&at: &usize| file[at..].starts_with(|c: char| c.is_ascii_alphabetic());
        let mut starts = breaks.filter(starts_word).peekable();
        while let Some(start) = starts.next() {
            let text = &file[start..starts.peek().copied().unwrap_or(file.len())];
            index.insert(
                name_of(text),
                Definition {
                    text,
                    parsed: OnceLock::new(),
                },
            );
        }
    }
    index
}

/// The last word before the first bracket, `=` or `;`; for a structure, `struct` and its tag.
fn name_of(definition: &str) -> &str {
    let end = definition.find(['(', '[', '{', '=', ';']).unwrap_or(0);
    let head = definition[..end].trim_end();
    if head.starts_with("struct ") && definition[end..].starts_with('{') {
        return head;
    }
    head.rsplit([' ', '*']).next().unwrap_or(head)
}

pub fn is_type(name: &str) -> bool {
    TYPE_INDEX.contains_key(name)
}

/// The type, function or variable of that name.
pub fn definition(name: &str) -> Option<&'static Definition> {
    TYPE_INDEX.get(name).or_else(|| CODE_INDEX.get(name))
}

#[cfg(test)]
mod tests {
    use faultline_ir::source::MemoryFiles;
    use faultline_ir::{Instruction, Trap};

    use super::*;
    use crate::{Request, compile};

    fn assert_compiles(statement: &str) {
        let includes: String = MACRO_INDEX
            .headers
            .iter()
            .map(|name| format!("#include <{name}>\n"))
            .collect();
        let files =
            MemoryFiles::default().with("a.c", format!("{includes}int main() {{ {statement}; }}"));
        let compilation = compile(&files, &Request::new("a.c"));
        assert_eq!(compilation.errors, [], "{statement}");
        for function in compilation.program.unwrap().functions.values() {
            let is_hole = |step: &&Instruction| matches!(step, Instruction::Trap(Trap::Unsupported(what)) if what.contains(" function "));
            assert_eq!(
                function.code.values().iter().find(is_hole),
                None,
                "{statement}"
            );
        }
    }

    #[test]
    fn every_definition_compiles() {
        for name in TYPE_INDEX.keys() {
            assert_compiles(&format!("{name} *variable"));
        }
        for name in CODE_INDEX.keys() {
            assert_compiles(&format!("&{name}"));
        }
    }
}
