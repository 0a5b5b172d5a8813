//! Resolves names and checks types, turning syntax into the tree of [`crate::tree`].
//!
//! It accepts what gcc 12 accepts by default, mere warnings included. A name that the user has not
//! defined is looked for in the built-in library, whose definition is then checked too.

mod assignment;
mod builtin;
mod call;
mod cleanup;
mod computed_goto;
mod constant;
mod conversion;
mod declaration;
mod entry;
mod expression;
mod folding;
mod function;
mod initializer;
mod layout;
mod library_use;
mod linkage;
mod names;
mod nested;
mod operators;
mod parts;
mod record;
mod scan;
mod statement;
mod static_data;
mod tail;
mod two_words;
mod type_names;

use bumpalo::Bump;
use faultline_ir::source::Problem;
use faultline_ir::{FunctionId, GlobalId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::library::Included;
use crate::syntax::{Kind, Node};
use crate::tree::{Expr, LocalId, Module, TunableId};
use crate::types::Type;
use crate::watch::Watch;
use crate::{Build, ParsedUnit, Result, fail, limits};
pub(crate) use entry::call_text;
use function::FunctionState;
pub(crate) use library_use::Usage;

pub(crate) struct Checker<'a> {
    arena: &'a Bump,
    watch: &'a Watch<'a>,
    build: &'a Build,
    trusted: FxHashSet<&'a str>,
    pub module: Module<'a>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<(Span, &'static str, String)>,
    unit: Unit<'a>,
    /// The library's unit or, while that is being checked, the user's.
    other_unit: Unit<'a>,
    function: FunctionState<'a>,
    /// The functions around it, from the outermost.
    enclosing: Vec<FunctionState<'a>>,
    external_functions: FxHashMap<&'a str, FunctionId>,
    external_objects: FxHashMap<&'a str, GlobalId>,
    /// The type of each function that has been defined.
    definitions: FxHashMap<FunctionId, Type<'a>>,
    hooks: entry::Hooks,
    statics: FxHashMap<GlobalId, Static<'a>>,
    tunables: FxHashMap<Span, TunableId>,
    usage: Usage,
    checking_call: bool,
    initialized_elements: usize,
    initialized_bytes: u64,
}

#[derive(Default)]
struct Unit<'a> {
    is_library: bool,
    included: Included<'a>,
    /// From file scope inward.
    scopes: Vec<Scope<'a>>,
    /// The functions that it defines, also further down; but not a weak one that is overridden.
    functions: FxHashMap<&'a str, FunctionId>,
    /// Those that were called before any declaration.
    assumed: FxHashSet<FunctionId>,
}

#[derive(Default)]
struct Scope<'a> {
    names: FxHashMap<&'a str, Symbol<'a>>,
    tags: FxHashMap<&'a str, Type<'a>>,
}

#[derive(Clone, Copy)]
enum Symbol<'a> {
    /// With how many functions it lies in.
    Local(LocalId, u32, Type<'a>),
    Global(GlobalId, Type<'a>),
    /// Without an id if the user does not define it.
    Function(Option<FunctionId>, Type<'a>),
    Type(Type<'a>),
    Enumerator(u64, Type<'a>, Option<TunableId>),
}

/// What is known of a named object with static storage.
#[derive(Default)]
struct Static<'a> {
    name: &'a str,
    defined: bool,
    initialized: bool,
    first_use: Option<Span>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(
        arena: &'a Bump,
        watch: &'a Watch<'a>,
        build: &'a Build,
        usage: Usage,
    ) -> Self {
        Self {
            arena,
            watch,
            build,
            trusted: build.trust.iter().map(String::as_str).collect(),
            module: Module::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
            unit: Unit::default(),
            other_unit: Unit {
                is_library: true,
                included: Included::ALL,
                scopes: vec![Scope::default()],
                ..Unit::default()
            },
            function: FunctionState::default(),
            enclosing: Vec::new(),
            external_functions: FxHashMap::default(),
            external_objects: FxHashMap::default(),
            definitions: FxHashMap::default(),
            hooks: entry::Hooks::default(),
            statics: FxHashMap::default(),
            tunables: FxHashMap::default(),
            usage,
            checking_call: false,
            initialized_elements: 0,
            initialized_bytes: 0,
        }
    }

    /// Checks all units, and stays in the scope of the first.
    pub(crate) fn program(&mut self, units: &[ParsedUnit<'a>]) {
        let mut states = match self.number_functions(units) {
            Ok(states) => states,
            Err(error) => return self.errors.push(error),
        };
        let most_errors = match self.build.lists_all_errors {
            true => limits::ALL_ERRORS,
            false => limits::ERRORS,
        };
        for (unit, state) in units.iter().zip(&mut states) {
            std::mem::swap(&mut self.unit, state);
            for item in &unit.items {
                let result = self.item(item);
                // What follows a broken declaration would only echo its error.
                let stop = result.is_err() || self.errors.len() >= most_errors;
                self.errors.extend(result.err());
                self.errors.truncate(most_errors);
                if stop {
                    return;
                }
            }
            std::mem::swap(&mut self.unit, state);
        }
        self.unit = states.swap_remove(0);
        self.report_undefined_objects();
    }

    fn item(&mut self, item: &Node<'a>) -> Result<()> {
        self.watch.step()?;
        match item.kind {
            Kind::FunctionDefinition => self.function_definition(item),
            Kind::ExpressionStatement => self.expression(item.last_child()).map(drop),
            _ => self.declaration(item).map(drop),
        }
    }

    fn report_undefined_objects(&mut self) {
        // `extern int optind;` names the library's variable.
        let undefined = self.statics.iter().filter(|(_, object)| !object.defined);
        let mut names: Vec<_> = undefined.map(|(&id, object)| (id, object.name)).collect();
        names.sort_unstable();
        for (_, name) in names {
            let failure = self.library_symbol(name).err();
            self.errors.extend(failure);
        }
        let missing = self.statics.values().filter(|object| !object.defined);
        if let Some((span, name)) = missing
            .filter_map(|object| Some((object.first_use?, object.name)))
            .min()
        {
            let message = format!("`{name}` is declared `extern`, but no source file defines it");
            self.errors.push(Problem {
                span: Some(span),
                message,
            });
        }
    }

    fn new_function(&mut self) -> FunctionId {
        self.module.functions += 1;
        FunctionId::from(self.module.functions - 1)
    }

    fn keep(&self, expr: Expr<'a>) -> &'a Expr<'a> {
        self.arena.alloc(expr)
    }

    fn describe(&self, ty: Type) -> String {
        self.module.records.describe(ty)
    }

    fn scope(&mut self) -> &mut Scope<'a> {
        let innermost = self.unit.scopes.len() - 1;
        &mut self.unit.scopes[innermost]
    }

    /// Whether the expression in hand is worked out while compiling.
    fn is_static_context(&self) -> bool {
        self.function.depth == 0 || self.function.in_static_initializer
    }

    fn at_file_scope(&self) -> bool {
        self.unit.scopes.len() == 1
    }

    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.unit.scopes.push(Scope::default());
        let result = inside(self);
        self.unit.scopes.pop();
        let open = self.unit.scopes.len();
        while self
            .function
            .cleanups
            .pop_if(|scopes| *scopes > open)
            .is_some()
        {}
        result
    }

    fn find(&self, name: &str) -> Option<Symbol<'a>> {
        self.unit
            .scopes
            .iter()
            .rev()
            .find_map(|scope| scope.names.get(name))
            .copied()
    }

    /// Declares a name that the innermost scope must not have yet.
    fn declare(&mut self, name: &Node<'a>, symbol: Symbol<'a>) -> Result<()> {
        match self.scope().names.insert(name.text(), symbol) {
            Some(_) => fail(
                name.span,
                format!("`{}` is already declared in this scope", name.text()),
            ),
            None => Ok(()),
        }
    }

    /// The user's function of that name, wherever it is defined.
    fn defined_function(&self, name: &str) -> Option<FunctionId> {
        let external = self
            .external_functions
            .get(name)
            .filter(|_| !self.unit.is_library);
        self.unit.functions.get(name).or(external).copied()
    }
}
