//! Builds types from specifiers and declarators.

use faultline_ir::Span;
use faultline_ir::address::MAX_OBJECT_BYTES;

use super::constant::Purpose;
use super::{Checker, Symbol};
use crate::syntax::{Base, Kind, Node};
use crate::tree::Expr;
use crate::types::{self, INT, Length, SIZE, Signature, Type};
use crate::{Result, fail, limits};

pub(super) struct Declarator<'a> {
    pub ty: Type<'a>,
    pub name: Option<&'a Node<'a>>,
    /// The parameter list nearest to the name.
    pub parameters: Option<&'a Node<'a>>,
}

impl<'a> Checker<'a> {
    pub(super) fn type_name(&mut self, node: &Node<'a>) -> Result<Type<'a>> {
        let base = self.base_type(node)?;
        Ok(self.declarator(base, node.declarator())?.ty)
    }

    /// The type that the specifiers of a declaration name.
    pub(super) fn base_type(&mut self, node: &Node<'a>) -> Result<Type<'a>> {
        let Some(specifiers) = node.specifiers() else {
            return fail(node.span, "expected a type here");
        };
        let stands_alone = matches!(node.kind, Kind::Record | Kind::Enum);
        let first = node
            .children
            .first()
            .filter(|_| !stands_alone)
            .unwrap_or(node);
        let ty = match specifiers.base {
            Base::Implicit | Base::Inferred => INT,
            Base::Plain(kind) => Type::of(kind),
            Base::Named(name) => self.named_type(name, node.atoms[0].span)?,
            Base::Tagged if first.kind == Kind::Enum => {
                self.enumeration(first, specifiers.tag_attributes)?
            }
            Base::Tagged => self.record(first, specifiers.tag_attributes, stands_alone)?,
            Base::TypeOf => match first
                .children
                .first()
                .and_then(|inner| inner.children.first())
            {
                Some(operand) if operand.kind == Kind::Declaration => self.type_name(operand)?,
                // The alignment of a variable or a member is not part of its type.
                Some(operand) => Type {
                    aligned: None,
                    ..self.expression(operand)?.ty
                },
                None => return fail(node.span, "`typeof` needs a type or an expression"),
            },
        };
        Ok(if specifiers.is_const {
            self.made_const(ty)
        } else {
            ty
        })
    }

    fn named_type(&mut self, name: &str, span: Option<Span>) -> Result<Type<'a>> {
        match self
            .find(name)
            .map_or_else(|| self.library_symbol(name), |own| Ok(Some(own)))?
        {
            Some(Symbol::Type(ty)) => Ok(ty),
            _ => fail(span, format!("`{name}` is not a known type")),
        }
    }

    pub(super) fn made_const(&self, ty: Type<'a>) -> Type<'a> {
        match ty.kind {
            types::Kind::Array(element, length) => Type {
                aligned: ty.aligned,
                ..self.array_of(self.made_const(*element), length)
            },
            _ => Type {
                is_const: true,
                ..ty
            },
        }
    }

    pub(super) fn pointer_to(&self, ty: Type<'a>) -> Type<'a> {
        Type::of(types::Kind::Pointer(self.arena.alloc(ty)))
    }

    pub(super) fn array_of(&self, element: Type<'a>, length: Length) -> Type<'a> {
        Type::of(types::Kind::Array(self.arena.alloc(element), length))
    }

    pub(super) fn function_type(&self, signature: Signature<'a>) -> Type<'a> {
        let parameters = signature.parameters.into_iter().flatten();
        let parts = parameters.fold(signature.returns.parts + 1, |sum, ty| {
            sum.saturating_add(ty.parts)
        });
        Type {
            parts,
            ..Type::of(types::Kind::Function(self.arena.alloc(signature)))
        }
    }

    pub(super) fn declarator(
        &mut self,
        base: Type<'a>,
        outermost: Option<&'a Node<'a>>,
    ) -> Result<Declarator<'a>> {
        self.watch.step()?;
        let mut result = Declarator {
            ty: base,
            name: None,
            parameters: None,
        };
        for node in std::iter::successors(outermost, |outer| outer.declarator()) {
            match node.kind {
                Kind::Name => result.name = Some(node),
                Kind::PointerDeclarator => {
                    result.ty = Type {
                        is_const: node.child(Kind::Qualifier).is_some(),
                        ..self.pointer_to(result.ty)
                    };
                }
                Kind::ArrayDeclarator => result.ty = self.array_declarator(result.ty, node)?,
                Kind::FunctionDeclarator => {
                    result.parameters = Some(node.last_child());
                    result.ty = self.function_declarator(result.ty, node.last_child())?;
                }
                _ => {}
            }
            if result.ty.parts > limits::TYPE_PARTS {
                return fail(
                    node.span,
                    format!("this type has over {} parts", limits::TYPE_PARTS),
                );
            }
        }
        Ok(result)
    }

    fn array_declarator(&mut self, element: Type<'a>, node: &Node<'a>) -> Result<Type<'a>> {
        if !self.is_complete(element) {
            let element = self.describe(element);
            return fail(
                node.span,
                format!("the elements of this array, of type `{element}`, have no known size"),
            );
        }
        let Some(length) = node.children.last().filter(|last| !last.is_declarator()) else {
            return Ok(self.array_of(element, Length::Unknown));
        };
        let length = self.integer(length, "the length of an array")?;
        let length = self.at_most_long(length);
        let length = match self.integer_value(&length, Purpose::Size) {
            Some(..0) => return fail(length.span, "the length of an array cannot be negative"),
            Some(count) => Length::Fixed(count as u64),
            None => self.variable_length(length),
        };
        self.within_size_limit(self.array_of(element, length), node.span)
    }

    fn variable_length(&mut self, length: Expr<'a>) -> Length {
        let (local, stored) = self.stored(self.convert(length, SIZE));
        self.function.lengths.push(self.keep(stored));
        Length::Variable(local, self.function.depth)
    }

    pub(super) fn within_size_limit(&self, ty: Type<'a>, span: Option<Span>) -> Result<Type<'a>> {
        match self.module.records.size_of(ty) {
            Some(bytes) if bytes > MAX_OBJECT_BYTES => fail(
                span,
                format!("this takes {bytes} bytes, and an object must be under 2 GiB"),
            ),
            _ => Ok(ty),
        }
    }

    /// Whether an object can have this type.
    pub(super) fn is_complete(&self, ty: Type<'a>) -> bool {
        match ty.kind {
            types::Kind::Void
            | types::Kind::Function(_)
            | types::Kind::Array(_, Length::Unknown) => false,
            _ => ty.has_variable_size() || self.module.records.size_of(ty).is_some(),
        }
    }

    fn function_declarator(&mut self, returns: Type<'a>, list: &Node<'a>) -> Result<Type<'a>> {
        if returns.element().is_some() || returns.signature().is_some() {
            return fail(list.span, "a function cannot return an array or a function");
        }
        let pending = self.function.lengths.len();
        self.function.prototypes += 1;
        let types: Result<Vec<Type>> = self.scoped(|this| {
            let each = |node: &Node<'a>| {
                let Declarator { ty, name, .. } = this.parameter(node, node.declarator())?;
                this.declare_local(ty, name)?;
                Ok(ty)
            };
            parameter_nodes(list).map(each).collect()
        });
        self.function.prototypes -= 1;
        self.function.lengths.truncate(pending);
        let types = match &types?[..] {
            [only] if only.is_void() => &[],
            types if types.iter().any(|ty| ty.is_void()) => {
                return fail(list.span, "a parameter cannot be `void`");
            }
            types => &*self.arena.alloc_slice_copy(types),
        };
        Ok(self.function_type(Signature {
            returns: returns.unqualified(),
            parameters: (!is_old_style(list)).then_some(types),
            variadic: list.child(Kind::Ellipsis).is_some(),
        }))
    }

    /// A parameter that is declared as an array or a function is a pointer.
    pub(super) fn parameter(
        &mut self,
        node: &Node<'a>,
        declarator: Option<&'a Node<'a>>,
    ) -> Result<Declarator<'a>> {
        let base = self.base_type(node)?;
        let mut parameter = self.declarator(base, declarator)?;
        match parameter.ty.kind {
            types::Kind::Array(element, _) => parameter.ty = self.pointer_to(*element),
            types::Kind::Function(_) => parameter.ty = self.pointer_to(parameter.ty),
            _ => {}
        }
        Ok(parameter)
    }
}

pub(super) fn parameter_nodes<'a>(list: &Node<'a>) -> impl Iterator<Item = &'a Node<'a>> + use<'a> {
    list.children
        .iter()
        .filter(|child| child.kind == Kind::Declaration)
}

/// Whether a parameter list holds only names, if anything.
pub(super) fn is_old_style(list: &Node) -> bool {
    parameter_nodes(list).all(|node| {
        node.specifiers()
            .is_some_and(|s| matches!(s.base, Base::Implicit) && !s.is_const)
    })
}
