//! The functions in which runs start: one for `main`, and one for each test of a call.

use std::collections::BTreeMap;

use faultline_ir::{FunctionId, Intrinsic, Origin, Scalar, address};

use super::function::FunctionState;
use super::{Checker, Symbol};
use crate::syntax::{Attributes, Kind, Node};
use crate::tree::{Expr, ExprKind, LocalId, Statement, StatementKind, Target};
use crate::types::{self, BOOL, DOUBLE, INT, Length, Member, SIZE, Type, VOID, VOID_POINTER};
use crate::{Call, Result, fail};

/// How many members and elements of a returned structure are compared.
const MAX_COMPARED: usize = 4096;
/// Without a tolerance, floats may differ by this many units in the last place.
const ULPS: f64 = 4.0;

/// The functions that run before `main` and after it, each with its priority.
#[derive(Default)]
pub(super) struct Hooks {
    constructors: BTreeMap<FunctionId, u16>,
    destructors: BTreeMap<FunctionId, u16>,
    at_exit: Option<FunctionId>,
}

/// Whether one scalar or string of a result is as expected, and its value.
struct Comparison<'a> {
    equal: Expr<'a>,
    actual: Expr<'a>,
}

/// The C text that [`Checker::call_entry`] takes the syntax of.
pub(crate) fn call_text(call: &Call) -> String {
    let expression = call.expression.trim().trim_end_matches(';');
    let expected = match call.returns.as_deref().map(str::trim) {
        Some(list) if list.starts_with('{') => format!("((__typeof__({expression}\n)){list}\n);"),
        Some(value) => format!("({value}\n);"),
        None => String::new(),
    };
    format!("void test() {{ ({expression}\n); {expected} }}")
}

impl<'a> Checker<'a> {
    pub(crate) fn main_entry(&mut self) -> Option<FunctionId> {
        let main = self.defined_function("main")?;
        let returns = self.definitions.get(&main)?.signature()?.returns;
        self.function = FunctionState {
            name: "start",
            depth: 1,
            ..FunctionState::default()
        };
        let parameters = [INT, VOID_POINTER].map(|ty| (self.hidden_local(ty), ty));
        let arguments = parameters.map(|(local, ty)| Expr::new(ExprKind::Local(local), ty, None));
        let call = self.plain_call(Target::Function(main), &arguments, returns);
        let steps = if returns.is_integer() {
            vec![self.exit(self.convert(call, INT))]
        } else {
            vec![self.step(call), self.exit(Expr::constant(0, INT))]
        };
        Some(self.finish_entry(parameters.to_vec(), &steps))
    }

    pub(crate) fn call_entry(&mut self, call: &Call, items: &[Node<'a>]) -> Result<FunctionId> {
        let statements = items
            .first()
            .map_or(&[][..], |item| item.last_child().children);
        let is_expression =
            |node: &Node| node.kind == Kind::ExpressionStatement && !node.children.is_empty();
        if items.len() != 1
            || statements.len() != 1 + usize::from(call.returns.is_some())
            || !statements.iter().all(is_expression)
        {
            return fail(None, "`call` and `returns` must be one expression each");
        }
        self.checking_call = true;
        self.function = FunctionState {
            name: "test",
            depth: 1,
            ..FunctionState::default()
        };
        let actual = self.expression(statements[0].last_child())?;
        let steps = match statements.get(1) {
            Some(_) if actual.ty.is_void() => {
                return fail(
                    None,
                    "the call returns nothing, so it cannot have `returns`",
                );
            }
            Some(expected) => {
                let expected = self.value(expected.last_child())?;
                self.verdict(self.as_value(actual)?, expected, call.tolerance)?
            }
            None => vec![self.step(actual), self.exit(Expr::constant(0, INT))],
        };
        self.check_labels()?;
        Ok(self.finish_entry(Vec::new(), &steps))
    }

    pub(super) fn note_start_and_exit(
        &mut self,
        id: FunctionId,
        attributes: Attributes,
    ) -> Result<()> {
        let hooks = &mut self.hooks;
        hooks
            .constructors
            .extend(attributes.constructor.map(|priority| (id, priority)));
        hooks
            .destructors
            .extend(attributes.destructor.map(|priority| (id, priority)));
        if attributes.destructor.is_some()
            && let Some(Symbol::Function(at_exit, _)) = self.library_function("atexit")?
        {
            self.hooks.at_exit = at_exit;
        }
        Ok(())
    }

    /// Hands the destructors to `atexit`, which runs the last first, and calls the constructors.
    fn prologue(&self) -> Vec<Statement<'a>> {
        let in_order = |hooks: &BTreeMap<FunctionId, u16>| {
            let mut ids: Vec<FunctionId> = hooks.keys().copied().collect();
            ids.sort_by_key(|id| hooks[id]);
            ids.into_iter()
        };
        let call = |id, arguments: &[Expr<'a>]| {
            self.step(self.plain_call(Target::Function(id), arguments, VOID))
        };
        let registered = in_order(&self.hooks.destructors).filter_map(|id| {
            let pointer = Expr::constant(address::of_function(id), VOID_POINTER);
            Some(call(self.hooks.at_exit?, &[pointer]))
        });
        let constructed = in_order(&self.hooks.constructors).map(|id| call(id, &[]));
        registered.chain(constructed).collect()
    }

    fn finish_entry(
        &mut self,
        parameters: Vec<(LocalId, Type<'a>)>,
        steps: &[Statement<'a>],
    ) -> FunctionId {
        let id = self.new_function();
        let steps = [&self.prologue(), steps].concat();
        let block = Statement::hidden(StatementKind::Block(self.arena.alloc_slice_copy(&steps)));
        let body = self.finish_body(id, Origin::Entry, parameters, block);
        self.module.bodies.push(body);
        id
    }

    fn step(&self, expr: Expr<'a>) -> Statement<'a> {
        Statement::hidden(StatementKind::Expression(self.keep(expr)))
    }

    fn exit(&self, status: Expr<'a>) -> Statement<'a> {
        self.step(self.plain_call(Target::Intrinsic(Intrinsic::Exit), &[status], VOID))
    }

    /// Ends the run with the first part of the result that differs, or else with the last.
    fn verdict(
        &mut self,
        actual: Expr<'a>,
        expected: Expr<'a>,
        tolerance: Option<f64>,
    ) -> Result<Vec<Statement<'a>>> {
        let mut steps = Vec::new();
        let [actual, expected] = [actual, expected].map(|value| {
            let (local, stored) = self.stored(value);
            steps.push(self.step(stored));
            Expr::new(ExprKind::Local(local), value.ty, None)
        });
        let mut comparisons = Vec::new();
        self.compare_results(actual, expected, tolerance, &mut comparisons, &mut 0)?;
        let last = comparisons.pop().unwrap_or(Comparison {
            equal: Expr::constant(1, BOOL),
            actual: Expr::constant(0, INT),
        });
        let returned = |equal: Expr<'a>, actual: Expr<'a>| {
            let intrinsic = Intrinsic::Returned(actual.ty.scalar().unwrap_or(Scalar::I32));
            self.step(self.plain_call(Target::Intrinsic(intrinsic), &[equal, actual], VOID))
        };
        for Comparison { equal, actual } in comparisons {
            let differs = self.keep(Expr::new(ExprKind::Not(self.keep(equal)), BOOL, None));
            let report = self.arena.alloc(returned(Expr::constant(0, BOOL), actual));
            steps.push(Statement::hidden(StatementKind::If(differs, report, None)));
        }
        steps.push(returned(last.equal, last.actual));
        Ok(steps)
    }

    fn compare_results(
        &mut self,
        actual: Expr<'a>,
        expected: Expr<'a>,
        tolerance: Option<f64>,
        comparisons: &mut Vec<Comparison<'a>>,
        visited: &mut usize,
    ) -> Result<()> {
        *visited += 1;
        if *visited > MAX_COMPARED {
            return fail(
                None,
                format!(
                    "a result with over {MAX_COMPARED} members and elements cannot be compared"
                ),
            );
        }
        let members = match actual.ty.kind {
            types::Kind::Record(_) => {
                self.coerce(expected, actual.ty)?;
                let records = &self.module.records;
                let count = if records.is_union(actual.ty) {
                    1
                } else {
                    usize::MAX
                };
                records
                    .members(actual.ty)
                    .iter()
                    .take(count)
                    .copied()
                    .collect()
            }
            types::Kind::Array(element, Length::Fixed(length))
                if !element.is_compatible(types::CHAR) =>
            {
                let step = self.module.records.size_of(*element).unwrap_or(0);
                let member = |index| Member {
                    name: None,
                    ty: *element,
                    offset: index * step,
                    bits: None,
                };
                (0..length).take(MAX_COMPARED).map(member).collect()
            }
            types::Kind::Array(_, Length::Unknown) => Vec::new(),
            _ => {
                comparisons.push(self.compare_scalars(actual, expected, tolerance)?);
                Vec::new()
            }
        };
        for member in &members {
            let [actual, expected] =
                [actual, expected].map(|whole| self.member(whole, member, None));
            self.compare_results(actual, expected, tolerance, comparisons, visited)?;
        }
        Ok(())
    }

    fn compare_scalars(
        &mut self,
        actual: Expr<'a>,
        expected: Expr<'a>,
        tolerance: Option<f64>,
    ) -> Result<Comparison<'a>> {
        let room = actual
            .ty
            .element()
            .and_then(|_| self.module.records.size_of(actual.ty));
        let (actual, expected) = (self.decayed(actual), self.decayed(expected));
        let is_text = |expr: &Expr| expr.ty.pointee().is_some_and(Type::is_character);
        if is_text(&actual) && expected.ty.is_pointer() {
            let room = Expr::constant(room.unwrap_or(u64::MAX), SIZE);
            return Ok(Comparison {
                equal: self.call_library("__same_text", vec![actual, expected, room], None)?,
                actual,
            });
        }
        if actual.ty.is_floating() {
            let epsilon = if actual.ty.scalar() == Some(Scalar::F32) {
                f32::EPSILON.into()
            } else {
                f64::EPSILON
            };
            let slack = [
                tolerance.unwrap_or(0.0),
                tolerance.unwrap_or(0.0).max(ULPS * epsilon),
            ];
            let [absolute, relative] = slack.map(|slack| Expr::constant(slack.to_bits(), DOUBLE));
            let equal =
                self.call_library("__close", vec![actual, expected, absolute, relative], None)?;
            return Ok(Comparison {
                equal,
                actual: if actual.ty.is_long_double() {
                    self.convert(actual, DOUBLE)
                } else {
                    actual
                },
            });
        }
        if actual.ty.is_arithmetic() && expected.ty.is_pointer() {
            return fail(
                None,
                format!(
                    "the call returns `{}`, not `{}`",
                    self.describe(actual.ty),
                    self.describe(expected.ty)
                ),
            );
        }
        let equal = self.binary("==", actual, expected, None)?;
        Ok(Comparison {
            equal,
            actual: if actual.ty.is_pointer() {
                self.convert(actual, SIZE)
            } else if actual.ty.is_wide() {
                self.convert(actual, DOUBLE)
            } else {
                actual
            },
        })
    }
}
