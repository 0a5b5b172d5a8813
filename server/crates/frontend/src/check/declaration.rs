//! Declarations of variables and type names.

use faultline_ir::{Global, GlobalId, Home, Span};

use super::function::conflict;
use super::{Checker, Static, Symbol};
use crate::syntax::{Base, Kind, Node, Specifiers, Storage};
use crate::tree::{Declared, Start, Tunable};
use crate::types::{self, Length, Type};
use crate::{Result, fail, unmodelled};

/// One name of a declaration.
struct Item<'a> {
    /// The declarator with its initializer.
    node: &'a Node<'a>,
    name: &'a Node<'a>,
    ty: Type<'a>,
    initializer: Option<&'a Node<'a>>,
}

impl<'a> Checker<'a> {
    /// What the declaration does when it is reached.
    pub(super) fn declaration(&mut self, node: &Node<'a>) -> Result<&'a [Declared<'a>]> {
        let base = self.base_type(node)?;
        let specifiers = node.specifiers().copied().unwrap_or_default();
        let mut steps = Vec::new();
        for child in node
            .declarators()
            .filter(|_| node.kind == Kind::Declaration)
        {
            let item = self.declared_item(base, child)?;
            let initializer = item.initializer;
            steps.extend(self.pending_lengths());
            let is_function = item.ty.signature().is_some();
            match (specifiers.storage, initializer) {
                (storage, Some(_)) if is_function || storage == Storage::Typedef => {
                    return fail(child.span, "only a variable can have an initializer");
                }
                (Storage::Typedef, _) => self.type_definition(&item)?,
                _ if is_function => drop(self.declare_function(
                    item.name,
                    self.defined_function(item.name.text()),
                    item.ty,
                )?),
                _ if matches!(specifiers.base, Base::Inferred) => {
                    steps.push(self.inferred(&item, specifiers)?)
                }
                (Storage::Unspecified, _) if !self.at_file_scope() => {
                    steps.push(self.automatic(&item)?)
                }
                (storage, _) => self.static_object(item, storage)?,
            }
        }
        Ok(self.arena.alloc_slice_copy(&steps))
    }

    fn declared_item(&mut self, base: Type<'a>, node: &'a Node<'a>) -> Result<Item<'a>> {
        let declarator = self.declarator(base, Some(node))?;
        let name = declarator.name.unwrap_or(node);
        Ok(Item {
            node,
            name,
            ty: declarator
                .ty
                .aligned_to(self.asked_alignment(name.attributes())?),
            initializer: (node.kind == Kind::InitDeclarator).then(|| node.last_child()),
        })
    }

    /// A variable of `__auto_type`.
    fn inferred(&mut self, item: &Item<'a>, specifiers: Specifiers) -> Result<Declared<'a>> {
        let Some(value) = item.initializer else {
            return fail(item.node.span, "`__auto_type` needs an initializer");
        };
        if specifiers.storage != Storage::Unspecified || self.at_file_scope() {
            return fail(
                item.node.span,
                "a global or static `__auto_type` is not modelled",
            );
        }
        let value = self.value(value)?;
        let ty = Type {
            is_const: specifiers.is_const,
            ..value.ty
        };
        let local = self.declare_local(ty, Some(item.name))?;
        self.add_cleanup(local, item.name)?;
        Ok(Declared::Variable(
            local,
            item.node.span,
            Start::Value(self.keep(value)),
        ))
    }

    pub(super) fn pending_lengths(&mut self) -> Vec<Declared<'a>> {
        self.function
            .lengths
            .drain(..)
            .map(Declared::Hidden)
            .collect()
    }

    fn type_definition(&mut self, item: &Item<'a>) -> Result<()> {
        if self.at_file_scope() && item.ty.has_variable_size() {
            return variable_static(item);
        }
        match self
            .scope()
            .names
            .insert(item.name.text(), Symbol::Type(item.ty))
        {
            Some(Symbol::Type(earlier)) if earlier.is_compatible(item.ty) => Ok(()),
            Some(_) => conflict(item.name),
            None => Ok(()),
        }
    }

    fn automatic(&mut self, item: &Item<'a>) -> Result<Declared<'a>> {
        let local = self.declare_local(item.ty, Some(item.name))?;
        let (ty, start) = match item.initializer {
            Some(initializer) => self.initializer(item.ty, initializer)?,
            None if item.ty.has_variable_size() => (
                item.ty,
                Start::Sized(self.keep(self.size_of(item.ty, item.node.span)?)),
            ),
            None => (item.ty, Start::Undefined),
        };
        self.require_size(item, ty)?;
        self.function.locals[local].ty = ty;
        self.add_cleanup(local, item.name)?;
        Ok(Declared::Variable(local, item.node.span, start))
    }

    fn require_size(&self, item: &Item<'a>, ty: Type<'a>) -> Result<()> {
        if self.is_complete(ty) {
            return Ok(());
        }
        self.blame_absent_header(ty, item.name.span)?;
        fail(
            item.name.span,
            format!(
                "the size of `{}`, of type `{}`, is not known",
                item.name.text(),
                self.describe(ty)
            ),
        )
    }

    /// Fails if `ty` is a structure that a header which faultline lacks may define.
    pub(super) fn blame_absent_header(&self, ty: Type<'a>, span: Option<Span>) -> Result<()> {
        let is_undefined = matches!(ty.kind, types::Kind::Record(_)) && !self.is_complete(ty);
        match unmodelled::declaration(&self.describe(ty), self.unit.included.absent) {
            Some(message) if is_undefined => fail(span, message),
            _ => Ok(()),
        }
    }

    pub(super) fn new_global(&mut self) -> GlobalId {
        self.module.globals.table.push(Global {
            bytes: 0,
            initial: Vec::new(),
            read_only: false,
            variable: None,
        })
    }

    fn static_object(&mut self, mut item: Item<'a>, storage: Storage) -> Result<()> {
        if item.ty.has_variable_size() {
            return variable_static(&item);
        }
        let id = self.link(&mut item, storage)?;
        // The program may have its own `optind`, say.
        let is_taken = self.unit.is_library && self.statics.get(&id).is_some_and(|it| it.defined);
        if is_taken || storage == Storage::Extern && item.initializer.is_none() {
            return Ok(());
        }
        self.define_global(id, &item);
        match (item.initializer, item.ty.kind) {
            (Some(initializer), _) => return self.initialize_static(id, &item, initializer),
            // Unless a later declaration says more, gcc gives it one element.
            (None, types::Kind::Array(element, Length::Unknown)) => item.ty = *element,
            (None, _) => self.require_size(&item, item.ty)?,
        }
        self.initialize_global(id, item.ty, Start::Undefined)
    }

    /// Finds or makes the object that a declaration names, and merges their types.
    fn link(&mut self, item: &mut Item<'a>, storage: Storage) -> Result<GlobalId> {
        let name = item.name.text();
        let has_linkage = self.at_file_scope() || storage == Storage::Extern;
        let earlier = match self.unit.scopes[0].names.get(name) {
            Some(&Symbol::Global(id, ty)) if has_linkage && ty.is_compatible(item.ty) => {
                item.ty = if self.is_complete(item.ty) {
                    item.ty
                } else {
                    ty
                };
                Some(id)
            }
            Some(_) if has_linkage => return conflict(item.name),
            _ => None,
        };
        let is_external = has_linkage && storage != Storage::Static;
        let shared = self
            .external_objects
            .get(name)
            .copied()
            .filter(|_| is_external);
        let id = earlier.or(shared).unwrap_or_else(|| self.new_global());
        if is_external && earlier.is_none() {
            self.external_objects.insert(name, id);
        }
        self.statics.entry(id).or_insert(Static {
            name,
            ..Static::default()
        });
        if has_linkage {
            self.scope().names.remove(name);
        }
        self.declare(item.name, Symbol::Global(id, item.ty))?;
        Ok(id)
    }

    fn define_global(&mut self, id: GlobalId, item: &Item<'a>) {
        if std::mem::replace(&mut self.statics.entry(id).or_default().defined, true) {
            return;
        }
        let variable = self.new_variable(item.name, item.ty, Home::Global(id));
        self.module.globals.table[id].variable = variable;
        let is_assignable = self.at_file_scope() && item.ty.is_assignable_number();
        self.module
            .assignable_globals
            .extend(variable.filter(|_| is_assignable));
    }

    fn initialize_static(
        &mut self,
        id: GlobalId,
        item: &Item<'a>,
        initializer: &Node<'a>,
    ) -> Result<()> {
        if self
            .statics
            .get(&id)
            .is_some_and(|object| object.initialized)
        {
            return fail(
                item.name.span,
                format!("`{}` already has an initializer", item.name.text()),
            );
        }
        self.function.in_static_initializer = true;
        let checked = self.initializer(item.ty, initializer);
        self.function.in_static_initializer = false;
        let (ty, start) = checked?;
        self.initialize_global(id, ty, start)?;
        self.statics.entry(id).or_default().initialized = true;
        self.scope()
            .names
            .insert(item.name.text(), Symbol::Global(id, ty));
        let can_be_blamed =
            self.build.markers && !self.is_trusted() && ty.is_arithmetic() && ty.scalar().is_some();
        if let (true, Some(variable), Some(span)) = (
            can_be_blamed,
            self.module.globals.table[id].variable,
            item.node.span,
        ) {
            let tunable = self.module.tunables.push(Tunable::new(span));
            self.module.initialized.push((variable, tunable));
        }
        Ok(())
    }
}

fn variable_static<T>(item: &Item) -> Result<T> {
    fail(
        item.node.span,
        "the length of a global or static array must be a constant, such as a macro",
    )
}
