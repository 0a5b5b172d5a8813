//! Warns of an object that one expression changes and also uses, in no defined order: `x = x++`,
//! `a[i] = i++`, `f(i++, i)`.

use super::{Surveyed, Warnings, walk};
use crate::tree::{Expr, ExprKind};

/// Of a larger expression, only so many reads and writes are compared.
const MAX_USES: usize = 32;

/// What evaluating an expression reads and writes.
#[derive(Default)]
struct Uses<'a> {
    read: Vec<Expr<'a>>,
    written: Vec<Expr<'a>>,
    /// Those writes that need not have happened by the time that its value is known.
    pending: Vec<Expr<'a>>,
}

impl<'a> Uses<'a> {
    /// An object that one of the two writes, and that the other uses.
    fn clash(&self, other: &Self) -> Option<Expr<'a>> {
        let one_way = |writer: &Self, user: &Self| {
            let is_used = |it: &&Expr<'a>| {
                (user.read.iter().chain(&user.written)).any(|used| is_same(it, used))
            };
            writer.written.iter().find(is_used).copied()
        };
        one_way(self, other).or_else(|| one_way(other, self))
    }

    fn add(&mut self, other: Self) {
        for (own, more) in [
            (&mut self.read, other.read),
            (&mut self.written, other.written),
            (&mut self.pending, other.pending),
        ] {
            own.extend(more);
            own.truncate(MAX_USES);
        }
    }
}

pub(super) fn check<'a>(function: Surveyed<'_, 'a>, expr: &Expr<'a>, warnings: &mut Warnings) {
    if !expr.has_effects {
        return;
    }
    let mut checker = Sequencing {
        function,
        clash: None,
    };
    checker.value(expr);
    if let (Some((object, changes_twice)), Some(span)) = (checker.clash, expr.span) {
        let name = function.name_of(&object);
        let name = name.map_or("a value".to_owned(), |name| format!("`{name}`"));
        let message = match changes_twice {
            true => format!(
                "this changes {name} twice in one expression, so one of the changes may be lost"
            ),
            false => format!(
                "this changes {name} and uses it again in the same expression, and C does not say which comes first"
            ),
        };
        warnings.push((span, "unsequenced", message));
    }
}

struct Sequencing<'s, 'a> {
    function: Surveyed<'s, 'a>,
    /// The object, and whether both of its uses are changes.
    clash: Option<(Expr<'a>, bool)>,
}

impl<'a> Sequencing<'_, 'a> {
    fn value(&mut self, expr: &Expr<'a>) -> Uses<'a> {
        if self.function.watch.step().is_err() {
            return Uses::default();
        }
        match expr.kind {
            ExprKind::AddressOf(object) => self.operands(object),
            ExprKind::Assign(assignment) => {
                let target = assignment.target;
                let mut uses = self.operands(&target);
                let first = assignment.first.map(|first| self.value(first));
                for part in first.into_iter().chain([self.value(&assignment.value)]) {
                    self.join(&mut uses, part);
                }
                // What the user did not write has no span: the hidden variables of the checker.
                if target.span.is_some() {
                    if uses.pending.iter().any(|it| is_same(it, &target)) {
                        self.clash.get_or_insert((target, true));
                    }
                    uses.written.push(target);
                    uses.pending.push(target);
                }
                uses
            }
            _ => {
                let mut uses = self.operands(expr);
                if expr.is_object() && expr.ty.scalar().is_some() {
                    uses.read.push(*expr);
                }
                uses
            }
        }
    }

    fn operands(&mut self, expr: &Expr<'a>) -> Uses<'a> {
        use ExprKind::*;
        let is_ordered = matches!(
            expr.kind,
            And(..) | Or(..) | Comma(..) | Conditional(..) | Block(..) | CompoundLiteral(..)
        );
        let mut uses = Uses::default();
        walk::operands(expr, &mut |operand| {
            let part = self.value(operand);
            match is_ordered {
                true => uses.add(part),
                false => self.join(&mut uses, part),
            }
        });
        if is_ordered || matches!(expr.kind, Call(_) | Print(_) | Pure(..)) {
            uses.pending.clear();
        }
        uses
    }

    fn join(&mut self, uses: &mut Uses<'a>, other: Uses<'a>) {
        self.clash = self.clash.or_else(|| Some((uses.clash(&other)?, false)));
        uses.add(other);
    }
}

/// Whether the two are written alike, and have no effects that could make them differ.
fn is_same(first: &Expr, second: &Expr) -> bool {
    use ExprKind::*;
    match (first.kind, second.kind) {
        (Local(a), Local(b)) => a == b,
        (Global(a), Global(b)) => a == b,
        (Const(a), Const(b)) => a == b,
        (Member(a, at, None), Member(b, other, None)) => at == other && is_same(a, b),
        (Deref(a), Deref(b)) | (AddressOf(a), AddressOf(b)) | (Convert(a), Convert(b)) => {
            is_same(a, b)
        }
        (Offset(a, i, scale), Offset(b, j, other)) => {
            scale == other && is_same(a, b) && is_same(i, j)
        }
        _ => false,
    }
}
