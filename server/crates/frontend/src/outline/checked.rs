//! Gives an outline's expressions the types that the checker finds, in place of guesses from their
//! spelling. The checker sees through typedefs and macros, and knows what the headers declare.

use std::path::Path;

use bumpalo::Bump;
use faultline_ir::Span;
use faultline_ir::source::Files;
use rustc_hash::FxHashMap;

use super::{Base, NodeId, NodeKind, Outline, Shape};
use crate::Build;
use crate::check::Checker;
use crate::loader::Loader;
use crate::survey::walk;
use crate::tree::{Expr, ExprKind, Module};
use crate::types::{BOOL, Kind, Records, Type};
use crate::watch::Watch;

/// What the checker knows of an expression or of a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckedType {
    /// For a function, that of its result.
    pub shape: Shape,
    pub is_array: bool,
    /// 0 where the size is not known.
    pub bytes: u64,
    /// It is constant, or points to something that is.
    pub is_const: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct CheckedTypes {
    nodes: FxHashMap<NodeId, CheckedType>,
    /// The named members of each struct, by the number in its [`Base::Record`].
    records: FxHashMap<u64, Vec<(String, CheckedType)>>,
}

fn shape(ty: Type) -> Shape {
    let base = match ty.kind {
        Kind::Pointer(inner) | Kind::Array(inner, _) => {
            let inner = if inner.signature().is_some() {
                Shape::of(Base::Other)
            } else {
                shape(*inner)
            };
            let depth = inner.depth.saturating_add(1);
            return Shape { depth, ..inner };
        }
        Kind::Function(signature) => return shape(signature.returns),
        Kind::Record(id) => Base::Record(usize::from(id) as u64),
        _ if ty.is_character() => Base::Char,
        _ if ty.is_floating() => Base::Float,
        _ if ty.is_integer() => Base::Int,
        _ => Base::Other,
    };
    Shape::of(base)
}

fn checked(ty: Type, records: &Records) -> CheckedType {
    CheckedType {
        shape: shape(ty),
        is_array: ty.element().is_some(),
        bytes: records.size_of(ty).unwrap_or(0),
        is_const: ty.is_const || ty.pointee().is_some_and(|it| it.is_const),
    }
}

/// The type of each expression that the user wrote, and of each name that declares a function or a
/// local variable.
fn types_by_span<'a>(module: &Module<'a>) -> FxHashMap<Span, Type<'a>> {
    fn visit<'a>(expr: &Expr<'a>, types: &mut FxHashMap<Span, Type<'a>>) {
        // All that a macro expands to has the macro's span, and the outermost expression counts.
        // A pointer or a number that is tested stands below its conversion to `bool`.
        let own = match expr.kind {
            ExprKind::Convert(tested) if expr.ty.is_compatible(BOOL) => tested,
            _ => expr,
        };
        if let Some(span) = expr.span.filter(|_| expr.written) {
            types.entry(span).or_insert(own.ty);
        }
        walk::operands(expr, &mut |operand| visit(operand, types));
    }
    let mut types = FxHashMap::default();
    for body in &module.bodies {
        types.extend(body.facts.name.map(|name| (name, body.returns)));
        let locals = body.locals.values().iter();
        types.extend(locals.filter_map(|it| Some((module.variables[it.variable?].span, it.ty))));
        walk::full_expressions(&body.block, &mut |expr| visit(expr, &mut types));
    }
    types
}

/// A build of only the unit that a file is, unless it is a header.
fn narrowed(build: &Build, path: &Path) -> Build {
    let mut narrow = build.clone();
    if build.main == path || build.sources.iter().any(|source| source == path) {
        narrow.request.main = path.to_owned();
        narrow.request.sources.clear();
    }
    narrow
}

impl Outline {
    /// Asks the checker for the types in this outline, which is that of `path` in the program that
    /// `build` describes. What the checker does not reach keeps its guessed type.
    pub fn check_types(
        &mut self,
        path: &Path,
        files: &dyn Files,
        build: &Build,
        stop: &dyn Fn() -> bool,
    ) {
        let (arena, watch, build) = (Bump::new(), Watch::new(stop), narrowed(build, path));
        let mut loader = Loader::new(&arena, &watch, files, &build);
        let Ok(parsed) = crate::parse(&arena, &mut loader, &build, &watch) else {
            return;
        };
        let sources = loader.finish().sources;
        let mut checker = Checker::new(&arena, &watch, &build, parsed.usage);

        checker.program(&parsed.units);
        let records = &checker.module.records;
        let Some(file) = sources
            .files
            .ids()
            .find(|&id| sources.files[id].path == path)
        else {
            return;
        };
        let types = types_by_span(&checker.module);
        for id in self.ids() {
            let span = match self[id].kind {
                // C gives `'a'` the type `int`, but it is used as a character.
                NodeKind::Character => continue,
                NodeKind::Declarator => self[id].token,
                kind if kind.is_expression() => self[id].span,
                _ => continue,
            };
            if let Some(&ty) = types.get(&Span { file, ..span }) {
                self.checked.nodes.insert(id, checked(ty, records));
            }
        }
        for (id, record) in records.0.iter() {
            let members = record.members.unwrap_or_default().iter();
            let named = members.filter_map(|it| Some((it.name?.into(), checked(it.ty, records))));
            let number = usize::from(id) as u64;
            self.checked.records.insert(number, named.collect());
        }
        // Globals and prototypes have no type of their own here, so they take that of a use.
        for id in self.ids() {
            let name = match (self[id].kind, &self[id].children[..]) {
                (NodeKind::Call, &[callee, ..]) => callee,
                _ => id,
            };
            if let (Some(ty), Some(&index)) = (self.checked_type(id), self.resolved.get(&name))
                && self.declared[index].is_function == (name != id)
            {
                self.declared[index].shape = ty.shape;
            }
        }
        for declared in &mut self.declared {
            if let Some(ty) = self.checked.nodes.get(&declared.declarator) {
                declared.shape = ty.shape;
            }
        }
    }

    /// Absent before [`Outline::check_types`], and for what the checker did not reach.
    pub fn checked_type(&self, id: NodeId) -> Option<CheckedType> {
        self.checked.nodes.get(&id).copied()
    }

    /// The names and types of the members of a struct, or of the one that a pointer points to.
    pub fn members(&self, shape: Shape) -> &[(String, CheckedType)] {
        match shape.base {
            Base::Record(number) => self.checked.records.get(&number).map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }
}
