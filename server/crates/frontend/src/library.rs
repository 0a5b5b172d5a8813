//! The built-in headers and the C library, which is written in C under `library/`.
//!
//! A program pays only for the names that it uses: the files are indexed by name, and each
//! definition is parsed at its first use and kept for the life of the process. In those files a
//! definition starts in the first column, and its first line names it. The
//! definitions after a `#pragma headers` are visible only to a file that includes one of those.

use std::sync::{LazyLock, OnceLock};

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use crate::preprocess::{Preprocessor, State};
use crate::syntax::{self, Node};
use crate::watch::Watch;

const MACROS: &[&str] = &[
    include_str!("library/macros.h"),
    include_str!("library/atomics.h"),
    include_str!("library/interfaces.h"),
    include_str!("library/posix.h"),
    include_str!("library/queue.h"),
];
const TYPES: &[&str] = &[include_str!("library/types.h")];
const CODE: &[&str] = &[
    include_str!("library/cs50.c"),
    include_str!("library/ctype.c"),
    include_str!("library/errors.c"),
    include_str!("library/files.c"),
    include_str!("library/jumps.c"),
    include_str!("library/math.c"),
    include_str!("library/numbers.c"),
    include_str!("library/options.c"),
    include_str!("library/signals.c"),
    include_str!("library/stdio.c"),
    include_str!("library/stdlib.c"),
    include_str!("library/streams.c"),
    include_str!("library/string.c"),
    include_str!("library/system.c"),
    include_str!("library/threads.c"),
    include_str!("library/time.c"),
    include_str!("library/wide.c"),
    include_str!("library/windows.c"),
];

const HEADERS_PRAGMA: &str = "#pragma headers ";

/// About how long a line of `MACROS` is.
const LINE_BYTES: usize = 30;

/// Macros that glibc defines only if the program has not.
const DEFAULTS: [&str; 2] = ["LINE_MAX", "SSIZE_MAX"];

/// A set of built-in headers.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Headers(u128);

impl Headers {
    pub(crate) const ALL: Self = Self(u128::MAX);

    pub(crate) fn add(&mut self, more: Self) {
        self.0 |= more.0;
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

/// The system headers that a translation unit includes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Included<'a> {
    pub headers: Headers,
    /// The first few that the library does not have.
    pub absent: &'a [&'a str],
}

impl Included<'_> {
    /// What built-in code sees.
    pub(crate) const ALL: Self = Self {
        headers: Headers::ALL,
        absent: &[],
    };

    pub(crate) fn has(self, name: &str) -> bool {
        header(name).is_some_and(|header| self.headers.contains(header))
    }
}

#[derive(Default)]
struct Macros {
    /// In the order of their bits, each with the headers that come with it.
    headers: Vec<(&'static str, Headers)>,
    /// The text after `#define`, and the headers that give it; none for a predefined macro.
    lines: FxHashMap<&'static str, (&'static str, Headers)>,
}

impl Macros {
    fn position(&self, header: &str) -> Option<usize> {
        self.headers.iter().position(|(known, _)| *known == header)
    }

    /// The set of the headers with these names, which are known from then on.
    fn set_of(&mut self, names: &'static str) -> Headers {
        let mut set = Headers::default();
        for name in names.split(' ') {
            let at = self.position(name).unwrap_or(self.headers.len());
            if at == self.headers.len() {
                self.headers.push((name, Headers::default()));
            }
            set.0 |= 1 << at;
        }
        set
    }
}

static MACRO_INDEX: LazyLock<Macros> = LazyLock::new(|| {
    let mut index = Macros::default();
    let bytes: usize = MACROS.iter().map(|file| file.len()).sum();
    index.lines.reserve(bytes / LINE_BYTES);
    for file in MACROS {
        let mut current = Headers::default();
        for line in file.lines() {
            if let Some(line) = line.strip_prefix("#define ") {
                let name = &line[..line.find([' ', '(']).unwrap_or(line.len())];
                index.lines.insert(name, (line, current));
            } else if let Some(names) = line.strip_prefix(HEADERS_PRAGMA) {
                current = index.set_of(names);
            } else if let Some(names) = line.strip_prefix("#pragma includes ") {
                let set = index.set_of(names);
                if let Some(first) = names.split(' ').next().and_then(|it| index.position(it)) {
                    index.headers[first].1 = set;
                }
            }
        }
    }
    index
});

/// That header, with those that it includes.
pub(crate) fn header(name: &str) -> Option<Headers> {
    let at = MACRO_INDEX.position(name)?;
    Some(Headers(1 << at | MACRO_INDEX.headers[at].1.0))
}

pub(crate) fn macro_definition(name: &str, included: Headers) -> Option<&'static str> {
    let &(line, Headers(givers)) = MACRO_INDEX.lines.get(name)?;
    // The library defines the functions that such a macro stands in front of.
    let hides_function = included == Headers::ALL && CODE_INDEX.contains_key(name);
    ((givers == 0 || givers & included.0 != 0) && !hides_function).then_some(line)
}

/// The macros that a header defines even if the program already has.
pub(crate) fn macros_replaced_by(header: Headers) -> impl Iterator<Item = &'static str> {
    let lines = MACRO_INDEX.lines.iter();
    let given = lines.filter(move |(_, (_, givers))| givers.0 & header.0 != 0);
    given
        .map(|(name, _)| *name)
        .filter(|name| !DEFAULTS.contains(name))
}

/// The first header that gives a macro, or a definition that needs one.
pub(crate) fn header_with(name: &str) -> Option<&'static str> {
    if let Some(definition) = definition(name) {
        return definition.headers?.split(' ').next();
    }
    MACROS.iter().find_map(|file| {
        let start = [' ', '(']
            .iter()
            .find_map(|next| file.find(&format!("#define {name}{next}")))?;
        let (_, headers) = file[..start].rsplit_once(&format!("\n{HEADERS_PRAGMA}"))?;
        headers.split_whitespace().next()
    })
}

/// For `__has_builtin`.
pub(crate) fn is_built_in(name: &str) -> bool {
    name.strip_prefix("__builtin_").is_some_and(|plain| {
        MACRO_INDEX.lines.contains_key(name)
            || CODE_INDEX.contains_key(name)
            || CODE_INDEX.contains_key(plain)
    })
}

pub(crate) struct Definition {
    text: &'static str,
    /// The names of the headers of which it needs one, if any.
    headers: Option<&'static str>,
    parsed: OnceLock<Option<Node<'static>>>,
}

impl Definition {
    pub(crate) fn is_visible(&self, included: Headers) -> bool {
        let is_included = |name| {
            MACRO_INDEX
                .position(name)
                .is_some_and(|at| included.0 >> at & 1 == 1)
        };
        self.headers
            .is_none_or(|names| names.split(' ').any(is_included))
    }

    pub(crate) fn syntax(&self) -> Option<&Node<'static>> {
        let parse = || {
            let arena: &'static Bump = Box::leak(Box::default());
            let watch = arena.alloc(Watch::new(&|| false));
            let tokens =
                Preprocessor::new(arena, watch, None, State::with_all_headers()).text(self.text);
            syntax::parse(
                arena,
                tokens.ok()?,
                &mut Default::default(),
                Included::ALL,
                watch,
            )
            .ok()?
            .pop()
        };
        self.parsed.get_or_init(parse).as_ref()
    }
}

type Index = FxHashMap<&'static str, Definition>;

static TYPE_INDEX: LazyLock<Index> = LazyLock::new(|| index(TYPES));
static CODE_INDEX: LazyLock<Index> = LazyLock::new(|| index(CODE));

fn index(files: &[&'static str]) -> Index {
    let mut index = Index::default();
    for file in files {
        for (number, section) in file.split(HEADERS_PRAGMA).enumerate() {
            let headers = section.lines().next().filter(|_| number > 0);
            let breaks = section.match_indices('\n').map(|(at, _)| at + 1);
            let starts_word = |&at: &usize| {
                section[at..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            };
            let mut starts = breaks.filter(starts_word).peekable();
            while let Some(start) = starts.next() {
                let text = &section[start..starts.peek().copied().unwrap_or(section.len())];
                let parsed = OnceLock::new();
                index.insert(
                    name_of(text),
                    Definition {
                        text,
                        headers,
                        parsed,
                    },
                );
            }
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

pub(crate) fn is_type(name: &str, included: Headers) -> bool {
    TYPE_INDEX
        .get(name)
        .is_some_and(|it| it.is_visible(included))
}

/// The type, function or variable of that name.
pub(crate) fn definition(name: &str) -> Option<&'static Definition> {
    TYPE_INDEX.get(name).or_else(|| CODE_INDEX.get(name))
}

#[cfg(test)]
mod tests {
    use faultline_ir::source::MemoryFiles;
    use faultline_ir::{Instruction, Trap};

    use super::*;
    use crate::{Request, compile};

    /// Names what turns on the library's optional code.
    const SWITCHES: &str = "struct { int dup, fmemopen, perror; } switches;";

    fn assert_compiles(statement: &str) {
        let includes: String = MACRO_INDEX
            .headers
            .iter()
            .map(|(name, _)| format!("#include <{name}>\n"))
            .collect();
        let files = MemoryFiles::default().with(
            "a.c",
            format!("{includes}{SWITCHES} int main() {{ {statement}; }}"),
        );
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
