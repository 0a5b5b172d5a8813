//! Brings in definitions of the built-in library, and tells it what the program needs of it.

use super::{Checker, Scope, Symbol};
use crate::Result;
use crate::library::{self, Included};
use crate::syntax::Node;
use crate::token::{Class, Token};

/// What the program as a whole does, on which the meaning or the cost of library calls depends.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    /// It names `freopen` or `dup`, so a stream may stand for another.
    pub redirects_streams: bool,
    /// Without that header `isdigit` is gcc's built-in, which yields 1 rather than glibc's bit.
    pub includes_ctype: bool,
    pub reads_errno: bool,
    copies_descriptors: bool,
    has_memory_streams: bool,
}

impl Usage {
    /// Adds what one translation unit does.
    pub(crate) fn note(&mut self, tokens: &[Token], included: Included) {
        self.includes_ctype |= included.has("ctype.h");
        for token in tokens {
            match (token.class, token.text) {
                (Class::Word, "freopen") => self.redirects_streams = true,
                (Class::Word, "dup" | "dup2") if included.has("unistd.h") => {
                    (self.redirects_streams, self.copies_descriptors) = (true, true);
                }
                (Class::Word, "fmemopen" | "open_memstream") => self.has_memory_streams = true,
                (Class::Word, "__error_number" | "perror") => self.reads_errno = true,
                (Class::String, text) => self.reads_errno |= text.contains("%m"),
                _ => {}
            }
        }
        self.reads_errno |= included.has("err.h");
    }

    /// The value of a name that the library's code can test.
    pub(super) fn flag(self, name: &str) -> Option<bool> {
        match name {
            "__reads_errno" => Some(self.reads_errno),
            "__copies_descriptors" => Some(self.copies_descriptors),
            "__has_memory_streams" => Some(self.has_memory_streams),
            _ => None,
        }
    }
}

impl<'a> Checker<'a> {
    /// Whether this is the library's `if (FLAG && …)`, for a flag of [`Usage`] that is off. Such a
    /// statement is left out, so that the program does not pay for what it names.
    pub(super) fn is_switched_off(&self, statement: &Node) -> bool {
        let first = statement.atoms.get(2).map_or("", |atom| atom.token.text);
        self.unit.is_library && self.usage.flag(first) == Some(false)
    }

    pub(super) fn library_symbol(&mut self, name: &str) -> Result<Option<Symbol<'a>>> {
        let symbol = self.library_entry(name, |scope| scope.names.get(name).copied())?;
        let module = &mut self.module;
        match (symbol, name) {
            (Some(Symbol::Function(id, _)), "__run_exit_handlers") => module.exit_handler = id,
            (Some(Symbol::Function(id, _)), "__run_abort_handler") => module.abort_handler = id,
            (Some(Symbol::Global(id, _)), "__is_jumping") => module.jump_flag = Some(id),
            _ => {}
        }
        Ok(symbol)
    }

    /// Looks in the library's file scope, having checked the definition called `key` if need be.
    pub(super) fn library_entry<T>(
        &mut self,
        key: &str,
        find: impl Fn(&Scope<'a>) -> Option<T>,
    ) -> Result<Option<T>> {
        let definition = library::definition(key);
        if definition.is_some_and(|it| !it.is_visible(self.unit.included.headers)) {
            return Ok(None);
        }
        let library = if self.unit.is_library {
            &self.unit
        } else {
            &self.other_unit
        };
        if let Some(found) = find(&library.scopes[0]) {
            return Ok(Some(found));
        }
        let Some(item) = definition.and_then(library::Definition::syntax) else {
            return Ok(None);
        };
        let switches = !self.unit.is_library;
        if switches {
            std::mem::swap(&mut self.unit, &mut self.other_unit);
        }
        let (inner_scopes, function) = (
            self.unit.scopes.split_off(1),
            std::mem::take(&mut self.function),
        );
        let found = self.item(item).map(|()| find(&self.unit.scopes[0]));
        self.unit.scopes.extend(inner_scopes);
        self.function = function;
        if switches {
            std::mem::swap(&mut self.unit, &mut self.other_unit);
        }
        found
    }
}
