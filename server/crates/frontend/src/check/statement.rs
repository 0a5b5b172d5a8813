//! Statements. A label becomes a statement of its own, before the one that it labels.

use std::collections::BTreeMap;

use faultline_ir::Span;

use super::Checker;
use super::constant::{Purpose, number};
use crate::syntax::{Kind, Node};
use crate::token::join;
use crate::tree::{Case, Expr, ExprKind, Loop, Statement, StatementKind, Switch, TargetId};
use crate::types::{LONG, Type, VOID};
use crate::{Result, fail};

pub(super) struct LabelState {
    target: TargetId,
    defined: bool,
    first_use: Option<Span>,
}

pub(super) struct SwitchState<'a> {
    ty: Type<'a>,
    /// By their lowest value, each with its highest.
    cases: BTreeMap<i128, (i128, TargetId)>,
    default: Option<TargetId>,
}

impl<'a> Checker<'a> {
    pub(super) fn statements(&mut self, nodes: &[Node<'a>]) -> Result<&'a [Statement<'a>]> {
        Ok(self.arena.alloc_slice_copy(&self.statement_list(nodes)?))
    }

    pub(super) fn statement_list(&mut self, nodes: &[Node<'a>]) -> Result<Vec<Statement<'a>>> {
        let mut statements = Vec::with_capacity(nodes.len());
        for mut node in nodes {
            self.watch.step()?;
            while node.kind == Kind::Labeled || node.text() == "case" {
                statements.push(self.label(node)?);
                node = node.last_child();
            }
            if !node.is_made_up() {
                match self.statement_kind(node) {
                    Ok(kind) => statements.push(self.statement_at(node, kind)),
                    Err(error) if self.build.lists_all_errors && node.specifiers().is_none() => {
                        self.errors.push(error)
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(statements)
    }

    /// The body of a branch or a loop.
    fn body(&mut self, node: &Node<'a>) -> Result<Statement<'a>> {
        if node.specifiers().is_some() {
            return fail(node.span, "a declaration cannot stand here without braces");
        }
        Ok(match self.statements(std::slice::from_ref(node))? {
            [only] => *only,
            labeled => Statement {
                in_macro: true,
                ..self.statement_at(node, StatementKind::Block(labeled))
            },
        })
    }

    pub(super) fn statement_at(&self, node: &Node<'a>, kind: StatementKind<'a>) -> Statement<'a> {
        let (atoms, last) = (node.atoms, &node.atoms[node.atoms.len() - 1]);
        let length = match node.kind {
            Kind::If => 1 + node.children[0].atoms.len(),
            Kind::While | Kind::For | Kind::Labeled => atoms.len() - node.last_child().atoms.len(),
            Kind::Block | Kind::FunctionDefinition | Kind::Do => 1,
            _ => (atoms.len() - 1).max(1),
        };
        let head = atoms[..length]
            .iter()
            .fold(None, |span, atom| join(span, atom.span));
        Statement {
            kind,
            span: node.span,
            head,
            in_macro: last.token.expanded,
        }
    }

    fn statement_kind(&mut self, node: &Node<'a>) -> Result<StatementKind<'a>> {
        Ok(match node.kind {
            Kind::ExpressionStatement => match node.children.first() {
                Some(expr) => StatementKind::Expression(self.arena.alloc(self.expression(expr)?)),
                None => StatementKind::Empty,
            },
            Kind::Block => {
                StatementKind::Block(self.scoped(|this| this.statements(node.children))?)
            }
            Kind::If if self.is_switched_off(node) => StatementKind::Empty,
            Kind::If => self.if_statement(node)?,
            Kind::While if node.text() == "switch" => self.switch(node)?,
            Kind::While | Kind::Do | Kind::For => self.scoped(|this| this.loop_statement(node))?,
            Kind::Return if node.text() == "goto" => self.computed_goto(node)?,
            Kind::Return => self.return_statement(node)?,
            Kind::Break if self.function.loops > 0 || !self.function.switches.is_empty() => {
                StatementKind::Break
            }
            Kind::Break => {
                return fail(node.atoms[0].span, "this `break` is in no loop or `switch`");
            }
            Kind::Continue if self.function.loops > 0 => StatementKind::Continue,
            Kind::Continue => return fail(node.atoms[0].span, "this `continue` is in no loop"),
            Kind::Goto => self.goto(node),
            Kind::FunctionDefinition => StatementKind::Declaration(self.nested_function(node)?),
            _ => StatementKind::Declaration(self.declaration(node)?),
        })
    }

    fn if_statement(&mut self, node: &Node<'a>) -> Result<StatementKind<'a>> {
        let condition = self.condition(&node.children[0])?;
        let then = self.arena.alloc(self.body(&node.children[1])?);
        let otherwise = node
            .children
            .get(2)
            .map(|clause| self.body(clause.last_child()))
            .transpose()?;
        Ok(StatementKind::If(
            self.keep(condition),
            then,
            otherwise.map(|body| &*self.arena.alloc(body)),
        ))
    }

    fn loop_statement(&mut self, node: &Node<'a>) -> Result<StatementKind<'a>> {
        let written = |part: &'a Node<'a>| Some(part).filter(|part| !part.is_made_up());
        let (start, condition, step, body) = match node.children {
            [start, condition, step, body] => {
                (written(start), written(condition), written(step), body)
            }
            [body, condition] if node.kind == Kind::Do => (None, Some(condition), None, body),
            _ => (None, node.children.first(), None, node.last_child()),
        };
        let start = start.map(|start| self.loop_start(start)).transpose()?;
        let condition = condition
            .map(|condition| self.condition(condition))
            .transpose()?;
        let step = step.map(|step| self.expression(step)).transpose()?;
        self.function.loops += 1;
        let body = self.body(body)?;
        self.function.loops -= 1;
        let (keyword, tests_first) = (node.atoms[0].span, node.kind != Kind::Do);
        Ok(StatementKind::Loop(self.arena.alloc(Loop {
            keyword,
            start,
            condition,
            step,
            body,
            tests_first,
        })))
    }

    fn loop_start(&mut self, node: &Node<'a>) -> Result<Statement<'a>> {
        let kind = match node.kind {
            Kind::Declaration => StatementKind::Declaration(self.declaration(node)?),
            _ => StatementKind::Expression(self.arena.alloc(self.expression(node)?)),
        };
        Ok(self.statement_at(node, kind))
    }

    fn switch(&mut self, node: &Node<'a>) -> Result<StatementKind<'a>> {
        let value = self.integer(&node.children[0], "the value of a `switch`")?;
        let value = match value.ty.is_wide() {
            true => Expr::new(
                ExprKind::Unmodelled("a `switch` on an `__int128`"),
                LONG,
                value.span,
            ),
            false => self.convert(value, value.ty.promoted()),
        };
        self.function.switches.push(SwitchState {
            ty: value.ty,
            cases: BTreeMap::new(),
            default: None,
        });
        let body = self.body(node.last_child())?;
        let (Some(state), Some(scalar)) = (self.function.switches.pop(), value.ty.scalar()) else {
            return Ok(StatementKind::Empty);
        };
        let case = |(low, (high, target))| Case {
            low: scalar.wrap(low as u64),
            high: scalar.wrap(high as u64),
            target,
        };
        let cases = self
            .arena
            .alloc_slice_fill_iter(state.cases.into_iter().map(case));
        Ok(StatementKind::Switch(self.arena.alloc(Switch {
            value,
            cases,
            default: state.default,
            body,
        })))
    }

    pub(super) fn new_target(&mut self) -> TargetId {
        self.function.targets += 1;
        TargetId::from(self.function.targets - 1)
    }

    pub(super) fn label_target(&mut self, name: &'a str, span: Option<Span>) -> TargetId {
        self.named_label(name, span).target
    }

    fn named_label(&mut self, name: &'a str, span: Option<Span>) -> &mut LabelState {
        let super::FunctionState {
            labels, targets, ..
        } = &mut self.function;
        labels.entry(name).or_insert_with(|| {
            *targets += 1;
            LabelState {
                target: TargetId::from(*targets - 1),
                defined: false,
                first_use: span,
            }
        })
    }

    fn label(&mut self, node: &Node<'a>) -> Result<Statement<'a>> {
        let is_case = matches!(node.text(), "case" | "default");
        let target = if is_case {
            self.case(node)?
        } else {
            let label = self.named_label(node.children[0].text(), node.children[0].span);
            if std::mem::replace(&mut label.defined, true) {
                return fail(
                    node.atoms[0].span,
                    format!("the label `{}` is already defined", node.text()),
                );
            }
            let (target, in_scope) = (label.target, self.function.cleanups.len());
            self.function.cleanups_at.insert(target, in_scope);
            target
        };
        let statement = self.statement_at(node, StatementKind::Label { target, is_case });
        Ok(Statement {
            span: statement.head,
            in_macro: node.atoms[0].token.expanded,
            ..statement
        })
    }

    fn case(&mut self, node: &Node<'a>) -> Result<TargetId> {
        let (target, keyword) = (self.new_target(), node.atoms[0].span);
        let range = (node.text() == "case")
            .then(|| self.case_range(node.children[0].last_child()))
            .transpose()?;
        let Some(switch) = self.function.switches.last_mut() else {
            return fail(keyword, format!("this `{}` is in no `switch`", node.text()));
        };
        let Some((low, high)) = range else {
            return match switch.default.replace(target) {
                Some(_) => fail(keyword, "this `switch` already has a `default`"),
                None => Ok(target),
            };
        };
        let converted = |value: i128| {
            switch
                .ty
                .scalar()
                .map_or(value, |scalar| number(scalar, scalar.wrap(value as u64)))
        };
        let (low, high) = (converted(low), converted(high));
        if switch
            .cases
            .range(..=high)
            .next_back()
            .is_some_and(|(_, &(end, _))| end >= low)
        {
            return fail(
                node.children[0].last_child().span,
                "this `switch` already has a case for this value",
            );
        }
        if low <= high {
            switch.cases.insert(low, (high, target));
        }
        Ok(target)
    }

    fn case_range(&mut self, node: &Node<'a>) -> Result<(i128, i128)> {
        let mut value = |node| self.constant(node, "the value of a `case`", Purpose::Pinned);
        match node.children {
            [low, high] if node.kind == Kind::Comma => Ok((value(low)?, value(high)?)),
            _ => value(node).map(|only| (only, only)),
        }
    }

    fn goto(&mut self, node: &Node<'a>) -> StatementKind<'a> {
        let &mut LabelState {
            target, defined, ..
        } = self.named_label(node.last_child().text(), node.last_child().span);
        let gotos = &mut self.function.backward_gotos;
        let backward = defined.then_some(gotos.len());
        gotos.extend(backward.map(|_| node.atoms[0].span));
        StatementKind::Goto(target, backward)
    }

    pub(super) fn check_labels(&self) -> Result<()> {
        let missing = self
            .function
            .labels
            .iter()
            .filter(|(_, label)| !label.defined);
        match missing.map(|(name, label)| (label.first_use, name)).min() {
            Some((span, name)) => fail(span, format!("this function has no label `{name}`")),
            None => Ok(()),
        }
    }

    fn return_statement(&mut self, node: &Node<'a>) -> Result<StatementKind<'a>> {
        let Some(value) = node.children.first() else {
            return Ok(StatementKind::Return(None));
        };
        self.function.yields_value = true;
        let returns = self.function.returns.unwrap_or(VOID);
        let value: Expr = if returns.is_void() {
            let ignored = self.expression(value)?;
            self.convert(self.decayed(ignored), VOID)
        } else {
            let value = self.value(value)?;
            self.coerce(value, returns)?
        };
        Ok(StatementKind::Return(Some(self.keep(value))))
    }
}
