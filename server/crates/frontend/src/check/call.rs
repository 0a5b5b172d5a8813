//! Calls of functions that are written in C, the user's or the library's.

use faultline_ir::Span;
use faultline_ir::pure::PureFunction;

use super::{Checker, Symbol};
use crate::syntax::{Kind, Node};
use crate::token::Class;
use crate::tree::{Call, Destination, Expr, ExprKind, Target};
use crate::types::{DOUBLE, INT, Signature, Type};
use crate::{Result, fail, hints, library, wrong_count};

/// What an undefined function may be a misspelling of, besides so many of the user's own.
const COMMON_FUNCTIONS: [&str; 12] = [
    "fgets", "free", "getchar", "malloc", "printf", "putchar", "scanf", "sizeof", "sqrt", "strcmp",
    "strcpy", "strlen",
];
const CONSIDERED_FUNCTIONS: usize = 256;

impl<'a> Checker<'a> {
    pub(super) fn call(&mut self, node: &Node<'a>) -> Result<Expr<'a>> {
        let (callee, list) = (&node.children[0], node.last_child().children);
        let is_named = callee.kind == Kind::Operand && callee.atoms[0].token.class == Class::Word;
        if !is_named {
            let function = self.value(callee)?;
            let arguments = self.arguments(list)?;
            return self.apply(function, "this function", arguments, node.span);
        }
        let name = callee.text();
        let declared = self.find(name);
        let is_users = self.defined_function(name).is_some()
            || !matches!(declared, None | Some(Symbol::Function(None, _)));
        let may_be_built_in = !is_users
            || self.unit.is_library && matches!(declared, None | Some(Symbol::Function(..)));
        if may_be_built_in && let Some(call) = self.built_in(name, list, node.span)? {
            return Ok(call);
        }
        if self.is_static_context() && !is_users && library::definition(name).is_some() {
            let arguments = self.arguments(list)?;
            let call = self.call_library(name, arguments, node.span)?;
            return Ok(self.folded(name, &call).unwrap_or(call));
        }
        let function = match declared {
            None if name == "isdigit"
                && !is_users
                && !self.usage.includes_ctype
                && !self.unit.is_library =>
            {
                self.undeclared_function("__builtin_isdigit", callee.span)?
            }
            None => self.undeclared_function(name, callee.span)?,
            Some(_) => self.name(name, callee.span)?,
        };
        let arguments = self.arguments(list)?;
        let call = self.apply(self.decayed(function), name, arguments, node.span)?;
        Ok(if is_users {
            call
        } else {
            self.library_call(name, call)
        })
    }

    /// Adds what is known of a call of the library's function `name`.
    fn library_call(&self, name: &str, call: Expr<'a>) -> Expr<'a> {
        let ExprKind::Call(&(mut known)) = call.kind else {
            return call;
        };
        match (name, known.arguments) {
            // gcc works this out itself, and gives only the sign.
            ("strcmp", [left, right])
                if let (Some((left, _)), Some((right, _))) = (left.text(), right.text()) =>
            {
                return Expr::constant((left.cmp(right) as u32).into(), INT);
            }
            ("gets" | "fgets", _) => {
                known.input = Some(&[Destination {
                    argument: 0,
                    ty: None,
                }])
            }
            _ if call.ty.is_floating() => {
                known.folded = self.folded(name, &call).map(|pure| self.keep(pure))
            }
            _ => return call,
        }
        self.called(known, call.ty, call.span)
    }

    /// A library call as a constant, since gcc accepts `double pi = acos(-1);` at file scope.
    fn folded(&self, name: &str, call: &Expr<'a>) -> Option<Expr<'a>> {
        let ExprKind::Call(Call { arguments, .. }) = call.kind else {
            return None;
        };
        if let ("strlen", [text]) = (name, arguments) {
            return Some(Expr::constant(text.text()?.0.len() as u64, call.ty));
        }
        let plain = [Some(name), name.strip_suffix(['f', 'l'])]
            .into_iter()
            .flatten()
            .find(|plain| PureFunction::named(plain).is_some())?;
        let widened = |argument: &Expr<'a>| match argument.ty.is_floating() {
            true => self.convert(*argument, DOUBLE),
            false => *argument,
        };
        let arguments: Vec<Expr> = arguments.iter().map(widened).collect();
        Some(self.convert(self.pure(plain, &arguments, DOUBLE, call.span), call.ty))
    }

    pub(super) fn arguments(&mut self, list: &[Node<'a>]) -> Result<Vec<Expr<'a>>> {
        list.iter().map(|argument| self.value(argument)).collect()
    }

    pub(super) fn library_function(&mut self, name: &str) -> Result<Option<Symbol<'a>>> {
        let symbol = match (self.library_symbol(name)?, name.strip_prefix("__builtin_")) {
            (None, Some(plain)) => self.library_symbol(plain)?,
            (symbol, _) => symbol,
        };
        Ok(symbol.filter(|symbol| matches!(symbol, Symbol::Function(..))))
    }

    /// C89 takes an undeclared function for one that returns `int`.
    fn undeclared_function(&mut self, name: &'a str, span: Option<Span>) -> Result<Expr<'a>> {
        let implicit = self.function_type(Signature {
            returns: INT,
            parameters: None,
            variadic: false,
        });
        let symbol = match self.defined_function(name) {
            Some(id) if self.checking_call => Symbol::Function(
                Some(id),
                self.definitions.get(&id).copied().unwrap_or(implicit),
            ),
            Some(id) => {
                self.unit.assumed.insert(id);
                Symbol::Function(Some(id), implicit)
            }
            None => match self.library_function(name)? {
                Some(symbol) => symbol,
                None if self.checking_call => {
                    return fail(span, format!("the program has no function `{name}`"));
                }
                None if let Some(meant) = self.misspelt_function(name) => {
                    let what = format!("the undefined function `{name}` (did you mean `{meant}`?)");
                    return Ok(Expr::new(
                        ExprKind::Unmodelled(self.arena.alloc_str(&what)),
                        implicit,
                        span,
                    ));
                }
                None => Symbol::Function(None, implicit),
            },
        };
        self.symbol_value(symbol, name, span)
    }

    fn misspelt_function(&self, name: &str) -> Option<&'a str> {
        let own = self
            .unit
            .functions
            .keys()
            .copied()
            .take(CONSIDERED_FUNCTIONS);
        hints::nearest(name, own.chain(COMMON_FUNCTIONS))
    }

    pub(super) fn call_library(
        &mut self,
        name: &str,
        arguments: Vec<Expr<'a>>,
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        let Some(symbol) = self.library_function(name)? else {
            return fail(span, format!("the built-in library lacks `{name}`"));
        };
        let function = self.symbol_value(symbol, name, span)?;
        self.apply(self.decayed(function), name, arguments, span)
    }

    fn apply(
        &mut self,
        function: Expr<'a>,
        name: &str,
        mut arguments: Vec<Expr<'a>>,
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        let Some(signature) = function.ty.pointee().and_then(Type::signature) else {
            return fail(
                function.span,
                format!(
                    "this is of type `{}`, so it cannot be called",
                    self.describe(function.ty)
                ),
            );
        };
        let parameters = signature.parameters.unwrap_or_default();
        let takes_more = signature.variadic || signature.parameters.is_none();
        self.pass(name, &mut arguments, parameters, takes_more, span)?;
        self.require_result(signature.returns, span)?;
        let target = match function.kind {
            ExprKind::AddressOf(&Expr {
                kind: ExprKind::Function(id),
                ..
            }) => Target::Function(id),
            ExprKind::AddressOf(&Expr {
                kind: kind @ ExprKind::Unmodelled(_),
                ..
            }) => {
                return Ok(Expr::new(kind, signature.returns, span));
            }
            _ => Target::Pointer(self.keep(function)),
        };
        let (arguments, fixed) = (
            self.arena.alloc_slice_copy(&arguments),
            signature.variadic.then_some(parameters.len()),
        );
        Ok(self.called(
            Call {
                target,
                arguments,
                fixed,
                input: None,
                folded: None,
            },
            signature.returns,
            span,
        ))
    }

    pub(super) fn require_result(&self, returns: Type<'a>, span: Option<Span>) -> Result<()> {
        if returns.is_void() || self.is_complete(returns) {
            return Ok(());
        }
        let returns = self.describe(returns);
        fail(
            span,
            format!("this returns `{returns}`, which is not defined here"),
        )
    }

    /// Converts arguments to their parameters' types, and promotes any others.
    pub(super) fn pass(
        &self,
        name: &str,
        arguments: &mut [Expr<'a>],
        parameters: &[Type<'a>],
        takes_more: bool,
        span: Option<Span>,
    ) -> Result<()> {
        if arguments.len() < parameters.len() || arguments.len() > parameters.len() && !takes_more {
            return fail(span, wrong_count(name, parameters.len(), arguments.len()));
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument = match parameters.get(index) {
                Some(&ty) => self.coerce(*argument, ty)?,
                None if argument.ty.is_pointer() => *argument,
                None => self.convert(*argument, argument.ty.as_argument()),
            };
        }
        Ok(())
    }

    pub(super) fn called(&self, call: Call<'a>, returns: Type<'a>, span: Option<Span>) -> Expr<'a> {
        Expr::new(ExprKind::Call(self.arena.alloc(call)), returns, span)
    }

    /// A call whose arguments already have the right types.
    pub(super) fn plain_call(
        &self,
        target: Target<'a>,
        arguments: &[Expr<'a>],
        returns: Type<'a>,
    ) -> Expr<'a> {
        let arguments = self.arena.alloc_slice_copy(arguments);
        self.called(
            Call {
                target,
                arguments,
                fixed: None,
                input: None,
                folded: None,
            },
            returns,
            None,
        )
    }
}
