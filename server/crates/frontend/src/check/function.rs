//! Function declarations and definitions, and the local variables in them.

use faultline_ir::{
    FunctionFacts, FunctionId, GlobalId, Home, Origin, Reg, Span, Table, Variable, VariableId,
};
use rustc_hash::FxHashMap;

use super::computed_goto::ComputedGotos;
use super::statement::{LabelState, SwitchState};
use super::type_names::{Declarator, is_old_style, parameter_nodes};
use super::{Checker, Symbol};
use crate::syntax::Node;
use crate::tree::{Body, Expr, Local, LocalId, Statement, StatementKind, TargetId};
use crate::types::{CHAR_POINTER, INT, Signature, Type};
use crate::{Result, fail};

/// The function that is being checked. At file scope there is an empty one.
#[derive(Default)]
pub(super) struct FunctionState<'a> {
    pub name: &'a str,
    /// How many functions are open; GNU C lets them nest.
    pub depth: u32,
    pub returns: Option<Type<'a>>,
    pub locals: Table<LocalId, Local<'a>>,
    /// Points at the arguments for `...`.
    pub varargs: Option<LocalId>,
    /// Array lengths that must be worked out before the declaration or expression in hand.
    pub lengths: Vec<&'a Expr<'a>>,
    pub labels: FxHashMap<&'a str, LabelState>,
    /// The variables that the nested function in hand uses, and the globals that point at them.
    pub shared: Vec<(LocalId, GlobalId)>,
    /// It has a `return` with a value.
    pub yields_value: bool,
    pub targets: usize,
    pub backward_gotos: Vec<Option<Span>>,
    pub cleanups_at: FxHashMap<TargetId, usize>,
    /// For each variable in scope that has a cleanup, how many scopes were open at its declaration.
    pub cleanups: Vec<usize>,
    pub computed_gotos: ComputedGotos,
    pub mentions: Vec<(Span, VariableId)>,
    pub switches: Vec<SwitchState<'a>>,
    pub loops: u32,
    /// How many parameter lists are open whose names will be thrown away.
    pub prototypes: u32,
    pub in_static_initializer: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn hidden_local(&mut self, ty: Type<'a>) -> LocalId {
        self.function.locals.push(Local {
            ty,
            variable: None,
            address_taken: false,
            cleanup: None,
        })
    }

    pub(super) fn declare_local(
        &mut self,
        ty: Type<'a>,
        name: Option<&Node<'a>>,
    ) -> Result<LocalId> {
        let local = self.hidden_local(ty);
        if let Some(name) = name {
            self.declare(name, Symbol::Local(local, self.function.depth, ty))?;
            if self.function.prototypes == 0 {
                // Lowering chooses its real home.
                self.function.locals[local].variable =
                    self.new_variable(name, ty, Home::Reg(Reg(0)));
            }
        }
        Ok(local)
    }

    pub(super) fn new_variable(
        &mut self,
        name: &Node<'a>,
        ty: Type<'a>,
        home: Home,
    ) -> Option<VariableId> {
        let innermost = std::iter::successors(ty.element(), |element| element.element());
        let element_bytes = innermost
            .filter_map(|element| self.module.records.size_of(element))
            .next();
        let variable = Variable {
            name: name.text().into(),
            span: name.span?,
            ty: ty.scalar(),
            element_bytes: element_bytes.map(|bytes| bytes as u32),
            home,
        };
        let id = self.module.variables.push(variable);
        self.mention(Some(id), name.span);
        Some(id)
    }

    pub(super) fn mention(&mut self, variable: Option<VariableId>, span: Option<Span>) {
        let scalar = variable.filter(|&id| self.module.variables[id].ty.is_some());
        if let Some(mention @ (_, id)) = span.zip(scalar) {
            self.function.mentions.push(mention);
            if matches!(self.module.variables[id].home, Home::Global(_)) {
                self.module.mentions.push(mention);
            }
        }
    }

    /// Declares a function, and returns its type with what earlier declarations add.
    pub(super) fn declare_function(
        &mut self,
        name: &Node<'a>,
        id: Option<FunctionId>,
        ty: Type<'a>,
    ) -> Result<Type<'a>> {
        let has_prototype = |ty: Type| {
            ty.signature()
                .is_some_and(|signature| signature.parameters.is_some())
        };
        let ty = match self.scope().names.get(name.text()) {
            None => ty,
            Some(&Symbol::Function(_, earlier)) if earlier.is_compatible(ty) => {
                if has_prototype(ty) { ty } else { earlier }
            }
            Some(_) => return conflict(name),
        };
        self.scope()
            .names
            .insert(name.text(), Symbol::Function(id, ty));
        if let Some(id) = id {
            self.note_start_and_exit(id, name.attributes())?;
        }
        Ok(ty)
    }

    pub(super) fn function_definition(&mut self, node: &Node<'a>) -> Result<()> {
        let base = self.base_type(node)?;
        let declarator = self.declarator(base, node.declarator())?;
        let (Some(name), Some(list), Some(own)) = (
            declarator.name,
            declarator.parameters,
            declarator.ty.signature(),
        ) else {
            return fail(node.children[1].span, "only a function can have a body");
        };
        let numbered = self
            .unit
            .functions
            .get(name.text())
            .copied()
            .filter(|_| self.at_file_scope());
        if numbered.is_none() && self.at_file_scope() && !self.unit.is_library {
            let overriding = self.defined_function(name.text());
            return self
                .declare_function(name, overriding, declarator.ty)
                .map(drop);
        }
        let id = numbered.unwrap_or_else(|| self.new_function());
        let ty = self.declare_function(name, Some(id), declarator.ty)?;
        if self.definitions.insert(id, ty).is_some() {
            return fail(name.span, format!("`{}` is already defined", name.text()));
        }
        if self.unit.assumed.contains(&id)
            && !own.returns.is_void()
            && !own.returns.is_compatible(INT)
        {
            let advice =
                "is called above, where it is taken to return `int`; declare it before that call";
            return fail(name.span, format!("`{}` {advice}", name.text()));
        }
        let state = FunctionState {
            name: name.text(),
            depth: self.function.depth + 1,
            returns: Some(own.returns),
            ..FunctionState::default()
        };
        self.enclosing
            .push(std::mem::replace(&mut self.function, state));
        let body = self.scoped(|this| {
            this.function_body(id, ty.signature().unwrap_or(own), list, node.last_child())
        });
        self.function = self.enclosing.pop().unwrap_or_default();
        match body {
            Ok(mut body) => {
                (body.facts.definition, body.facts.name) = (node.span, name.span);
                self.module.bodies.push(body);
            }
            Err(error) => self.errors.push(error),
        }
        Ok(())
    }

    fn function_body(
        &mut self,
        id: FunctionId,
        signature: &Signature<'a>,
        list: &Node<'a>,
        block: &Node<'a>,
    ) -> Result<Body<'a>> {
        let (old_declarations, block) = match block.children {
            [declarations @ .., inner] if block.is_made_up() => (declarations, inner),
            _ => (&[][..], block),
        };
        self.require_result(signature.returns, list.span)?;
        let parameters = self.defined_parameters(signature, list, old_declarations)?;
        let lengths = self.pending_lengths();
        let mut statements = self.statement_list(block.children)?;
        statements.splice(..0, self.dispatcher());
        if !lengths.is_empty() {
            let lengths = StatementKind::Declaration(self.arena.alloc_slice_copy(&lengths));
            statements.insert(0, Statement::hidden(lengths));
        }
        self.check_labels()?;
        let in_register = signature
            .returns
            .scalar()
            .is_some_and(|scalar| !scalar.is_float());
        if in_register
            && self.function.yields_value
            && self.function.name != "main"
            && let Some(last) = statements.last_mut()
        {
            *last = self.with_tail_returns(id, *last);
        }
        let block = self.statement_at(
            block,
            StatementKind::Block(self.arena.alloc_slice_copy(&statements)),
        );
        let origin = match self.is_trusted() {
            true if self.unit.is_library => Origin::BuiltIn,
            true => Origin::Trusted,
            false => Origin::User,
        };
        Ok(self.finish_body(id, origin, parameters, block))
    }

    /// Whether the code in hand is never blamed.
    pub(super) fn is_trusted(&self) -> bool {
        self.unit.is_library || self.trusted.contains(self.function.name)
    }

    /// Declares them, and returns each with the type in which it arrives.
    fn defined_parameters(
        &mut self,
        signature: &Signature<'a>,
        list: &Node<'a>,
        old_declarations: &'a [Node<'a>],
    ) -> Result<Vec<(LocalId, Type<'a>)>> {
        let (mut parameters, is_old_style) = (Vec::new(), is_old_style(list));
        for (index, node) in parameter_nodes(list).enumerate() {
            let Declarator { ty, name, .. } = self.defined_parameter(node, old_declarations)?;
            if ty.is_void() && name.is_none() {
                continue;
            }
            if !self.is_complete(ty) {
                return fail(
                    node.span,
                    format!("`{}` is not defined here", self.describe(ty)),
                );
            }
            let is_number = |ty: &Type| ty.is_arithmetic() && ty.scalar().is_some();
            let passed = match signature.parameters.and_then(|types| types.get(index)) {
                Some(passed) if is_number(passed) && is_number(&ty) => *passed,
                _ if is_old_style => ty.as_argument(),
                _ => ty,
            };
            parameters.push((self.declare_local(ty, name)?, passed));
        }
        if signature.variadic {
            let pointer = self.hidden_local(CHAR_POINTER);
            self.function.varargs = Some(pointer);
            parameters.push((pointer, CHAR_POINTER));
        }
        Ok(parameters)
    }

    /// An old-style parameter takes its type from the declarations before the body.
    fn defined_parameter(
        &mut self,
        node: &Node<'a>,
        old_declarations: &'a [Node<'a>],
    ) -> Result<Declarator<'a>> {
        let own = node.declarator();
        for declaration in old_declarations {
            for declarator in declaration.declarators() {
                self.watch.step()?;
                if declarator
                    .declared_name()
                    .zip(own)
                    .is_some_and(|(name, own)| name.text() == own.text())
                {
                    return self.parameter(declaration, Some(declarator));
                }
            }
        }
        self.parameter(node, own)
    }

    pub(super) fn finish_body(
        &mut self,
        id: FunctionId,
        origin: Origin,
        parameters: Vec<(LocalId, Type<'a>)>,
        block: Statement<'a>,
    ) -> Body<'a> {
        let FunctionState {
            name,
            returns,
            locals,
            targets,
            backward_gotos,
            cleanups_at,
            mut mentions,
            ..
        } = std::mem::take(&mut self.function);
        mentions.sort_unstable();
        mentions.dedup();
        let mut facts = FunctionFacts::default();
        facts.origin = origin;
        Body {
            id,
            name,
            facts,
            returns: returns.unwrap_or(INT),
            parameters,
            locals,
            targets,
            backward_gotos,
            cleanups_at,
            mentions,
            block,
        }
    }
}

pub(super) fn conflict<T>(name: &Node) -> Result<T> {
    fail(
        name.span,
        format!("`{}` is declared earlier with another type", name.text()),
    )
}
