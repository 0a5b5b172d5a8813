//! Finds the two values that a check compares, and words them when it has failed.

use faultline_interp::Compared;
use faultline_ir::ops::{self, BinaryOp, Comparison};
use faultline_ir::{FunctionId, Instruction, Label, Operand, Scalar};

use super::flow::Flow;
use super::survey::{Survey, direct_callee};
use super::words;
use crate::text::visible;

/// How many comparisons are looked at for one value; `!!(a == b)` has three.
const MAX_COMPARISONS: usize = 16;

/// What a check needs in order to pass: `operands[0] op operands[1]`.
#[derive(Clone, Debug)]
pub(super) struct Requirement {
    pub function: FunctionId,
    /// The instruction that reads the operands.
    pub at: Label,
    pub operands: [Operand; 2],
    pub op: Comparison,
    pub kind: Kind,
    /// Which of the operands is the expected value, if that can be told.
    expected: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Scalars(Scalar),
    /// With the most bytes that count.
    Texts(Operand),
}

/// The values of a failed check, as C would write them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Details {
    pub expected: Option<String>,
    pub actual: Option<String>,
    /// What else is known: the framework's own words, or two values of which either may be right.
    pub message: Option<String>,
}

/// What has to hold for `value`, as it is read at `label`, to be true or else false. There are
/// several requirements if it is computed in several ways, as in `a && b`.
pub(super) fn requirements(
    survey: &Survey,
    flow: &Flow,
    label: Label,
    value: Operand,
    truth: bool,
) -> Vec<Requirement> {
    let mut pending = Vec::from_iter(
        sources(flow, label, value)
            .into_iter()
            .map(|at| (at, truth)),
    );
    let mut found = Vec::new();
    for _ in 0..MAX_COMPARISONS {
        let Some((at, truth)) = pending.pop() else {
            break;
        };
        let Instruction::Compare {
            op,
            ty,
            left,
            right,
            ..
        } = *flow.at(at)
        else {
            continue;
        };
        let op = if truth { op } else { negated(op) };
        let is_zero = |it| flow.constant(at, it) == Some(0);
        let (tested, is_with_zero) = (
            if is_zero(left) { right } else { left },
            is_zero(left) || is_zero(right),
        );
        let mut inner = sources(flow, at, tested);
        inner.retain(|&it| matches!(flow.at(it), Instruction::Compare { .. }));
        if is_with_zero && matches!(op, Comparison::Eq | Comparison::Ne) && !inner.is_empty() {
            pending.extend(inner.into_iter().map(|it| (it, op == Comparison::Ne)));
            continue;
        }
        let new = |at, operands: [Operand; 2], op, kind| {
            let [left, right] = operands.map(|it| expectedness(survey, flow, at, it));
            Requirement {
                function: flow.id,
                expected: (left != right).then_some(usize::from(right > left)),
                at,
                operands,
                op,
                kind,
            }
        };
        let call = flow
            .source(at, tested)
            .and_then(|call| match flow.at(call) {
                it @ Instruction::Call { args, .. } => {
                    Some((call, survey.name(direct_callee(it)?), &args[..]))
                }
                _ => None,
            });
        found.extend(match call {
            Some((call, "strcmp", &[a, b])) if is_with_zero => {
                Some(new(call, [a, b], op, Kind::Texts(Operand::Const(u64::MAX))))
            }
            Some((call, "strncmp", &[a, b, limit])) if is_with_zero => {
                Some(new(call, [a, b], op, Kind::Texts(limit)))
            }
            Some((_, "memcmp" | "strcasecmp" | "strncasecmp", _)) => None,
            Some((call, "fabs" | "fabsf" | "abs" | "labs" | "llabs", &[distance])) => flow
                .source(call, distance)
                .and_then(|at| match (flow.at(at), op) {
                    (
                        &Instruction::Binary {
                            to,
                            op: BinaryOp::Sub,
                            left,
                            right,
                        },
                        Comparison::Lt | Comparison::Le,
                    ) => Some(new(
                        at,
                        [left, right],
                        Comparison::Eq,
                        Kind::Scalars(flow.function.registers[to]),
                    )),
                    _ => None,
                }),
            // The distance between two numbers is neither of them.
            _ if ty.is_float() && is_difference(flow, at, tested) => None,
            _ => Some(new(at, [left, right], op, Kind::Scalars(ty))),
        });
    }
    found
}

fn is_difference(flow: &Flow, label: Label, value: Operand) -> bool {
    let source = flow.source(label, value).map(|at| flow.at(at));
    matches!(
        source,
        Some(Instruction::Binary {
            op: BinaryOp::Sub,
            ..
        })
    )
}

fn sources(flow: &Flow, label: Label, value: Operand) -> Vec<Label> {
    flow.source(label, value)
        .map_or_else(|| flow.sources_by_path(label, value), |it| vec![it])
}

fn negated(op: Comparison) -> Comparison {
    use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
    match op {
        Eq => Ne,
        Ne => Eq,
        Lt => Ge,
        Le => Gt,
        Gt => Le,
        Ge => Lt,
    }
}

/// Higher for what the test wrote down, lower for what the code under test gave.
fn expectedness(survey: &Survey, flow: &Flow, label: Label, operand: Operand) -> i32 {
    let named = flow
        .copies(label, operand)
        .find_map(|(_, operand)| match operand {
            Operand::Reg(reg) => Some(words::expectedness(flow.name(reg)?)).filter(|&it| it != 0),
            _ => None,
        });
    let is_literal = |bits| {
        super::survey::global_at(survey.program, bits)
            .is_none_or(|id| survey.program.globals[id].read_only)
    };
    match (flow.constant(label, operand), named) {
        (Some(bits), _) if is_literal(bits) => 3,
        (_, Some(named)) => 2 * named,
        _ => match flow.source(label, operand).map(|at| flow.at(at)) {
            Some(Instruction::Call { .. }) => -1,
            _ => 0,
        },
    }
}

impl Requirement {
    /// Whether its values would say more than the text of the check. "0 instead of not 0" does not.
    pub(super) fn is_telling(&self) -> bool {
        match self.kind {
            Kind::Texts(_) => self.op == Comparison::Eq,
            Kind::Scalars(Scalar::Bool) => false,
            Kind::Scalars(Scalar::Pointer) => {
                self.operands.contains(&Operand::Const(0)) || self.expected.is_some()
            }
            Kind::Scalars(_) => self.op != Comparison::Ne,
        }
    }

    /// `None` if these values meet the requirement, so that something else has failed.
    pub(super) fn details(&self, compared: &Compared) -> Option<Details> {
        let bits = compared.bits;
        let shown = match self.kind {
            Kind::Texts(_) if compared.texts[0] == compared.texts[1] => return None,
            Kind::Texts(_) => [0, 1].map(|side| match (&compared.texts[side], bits[side]) {
                (Some(text), _) => format!("\"{}\"", visible(text).replace('"', "\\\"")),
                (None, 0) => "NULL".to_owned(),
                (None, _) => "an invalid pointer".to_owned(),
            }),
            Kind::Scalars(ty) if ops::compare(self.op, ty, bits[0], bits[1]) => return None,
            Kind::Scalars(Scalar::Pointer) if !bits.contains(&0) => return None,
            Kind::Scalars(ty) => bits.map(|bits| scalar(ty, bits)),
        };
        let Some(side) = self.expected else {
            return Some(Details {
                message: Some(format!("it compares {} with {}", shown[0], shown[1])),
                ..Details::default()
            });
        };
        let bound = match (self.op, side == 1) {
            (Comparison::Eq, _) => "",
            (Comparison::Ne, _) => "not ",
            (Comparison::Lt, true) | (Comparison::Gt, false) => "less than ",
            (Comparison::Le, true) | (Comparison::Ge, false) => "at most ",
            (Comparison::Gt, true) | (Comparison::Lt, false) => "more than ",
            (Comparison::Ge, true) | (Comparison::Le, false) => "at least ",
        };
        Some(Details {
            expected: Some(format!("{bound}{}", shown[side])),
            actual: Some(shown[1 - side].clone()),
            message: None,
        })
    }
}

fn scalar(ty: Scalar, bits: u64) -> String {
    match ty {
        Scalar::Pointer if bits == 0 => "NULL".to_owned(),
        Scalar::Pointer => "a pointer".to_owned(),
        Scalar::F32 => format!("{:?}", f32::from_bits(bits as u32)),
        Scalar::F64 => format!("{:?}", f64::from_bits(bits)),
        _ if ty.is_signed() => ty.extend(bits).to_string(),
        _ => bits.to_string(),
    }
}
