//! Visits the parts of statements and expressions.

use crate::tree::{Declared, Expr, ExprKind, Format, Start, Statement, StatementKind, Target};

pub(crate) type Visit<'v, 'a> = &'v mut dyn FnMut(&Expr<'a>);

/// Each expression in the statement that is part of no other, in the order of the text.
pub(crate) fn full_expressions<'a>(statement: &Statement<'a>, visit: Visit<'_, 'a>) {
    match statement.kind {
        StatementKind::Expression(expr) | StatementKind::Return(Some(expr)) => visit(expr),
        StatementKind::Declaration(steps) => {
            for step in steps {
                match *step {
                    Declared::Hidden(expr) => visit(expr),
                    Declared::Variable(_, _, start) => initializers(start, visit),
                }
            }
        }
        StatementKind::Block(statements) => {
            (statements.iter()).for_each(|inner| full_expressions(inner, visit));
        }
        StatementKind::If(condition, then, otherwise) => {
            visit(condition);
            let branches = std::iter::once(then).chain(otherwise);
            branches.for_each(|branch| full_expressions(branch, visit));
        }
        StatementKind::Loop(looped) => {
            (looped.start.iter()).for_each(|start| full_expressions(start, visit));
            (looped.condition.iter().chain(&looped.step)).for_each(&mut *visit);
            full_expressions(&looped.body, visit);
        }
        StatementKind::Switch(switch) => {
            visit(&switch.value);
            full_expressions(&switch.body, visit);
        }
        _ => {}
    }
}

fn initializers<'a>(start: Start<'a>, visit: Visit<'_, 'a>) {
    match start {
        Start::Undefined => {}
        Start::Sized(expr) | Start::Value(expr) => visit(expr),
        Start::Parts(parts) => parts.iter().for_each(|part| visit(part.value)),
    }
}

/// Each expression directly below this one.
pub(crate) fn operands<'a>(expr: &Expr<'a>, visit: Visit<'_, 'a>) {
    use ExprKind::*;
    match expr.kind {
        Deref(only)
        | Member(only, ..)
        | AddressOf(only)
        | Convert(only)
        | Negate(only)
        | Not(only)
        | Divisor(only)
        | Assert(only, _) => visit(only),
        Binary(_, a, b)
        | Offset(a, b, _)
        | Compare(_, a, b)
        | And(a, b)
        | Or(a, b)
        | Comma(a, b) => [a, b].into_iter().for_each(visit),
        Conditional(condition, yes, no) => [condition, yes, no].into_iter().for_each(visit),
        CompoundLiteral(_, start) => initializers(start, visit),
        Assign(assignment) => {
            let sides = [&assignment.target, &assignment.value];
            assignment.first.into_iter().chain(sides).for_each(visit);
        }
        Pure(_, _, arguments) => arguments.iter().for_each(visit),
        Call(call) => {
            if let Target::Pointer(pointer) = call.target {
                visit(pointer);
            }
            call.arguments.iter().for_each(visit);
        }
        Print(print) => {
            visit(&print.stream);
            if let Format::Computed(format) = &print.format {
                visit(format);
            }
            print.arguments.iter().for_each(visit);
        }
        Block(statements, result) => {
            (statements.iter()).for_each(|statement| full_expressions(statement, visit));
            result.into_iter().for_each(visit);
        }
        _ => {}
    }
}
