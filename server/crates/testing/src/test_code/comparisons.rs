//! Finds the two values that a check compares, and words them when it has failed.

use faultline_interp::Compared;
use faultline_ir::ops::{self, BinaryOp, Comparison};
use faultline_ir::{FunctionId, Instruction, Label, Operand, Scalar};

use super::flow::Flow;
use super::survey::{Survey, direct_callee};
use super::words;
use crate::text::visible;

/// How often a truth value may be compared with 0 again, as in `!!(a == b)`.
const MAX_NESTING: usize = 8;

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

/// What has to hold for `value`, as it is read at `label`, to be true or else false.
pub(super) fn requirement(
    survey: &Survey,
    flow: &Flow,
    mut label: Label,
    mut value: Operand,
    mut truth: bool,
) -> Option<Requirement> {
    for _ in 0..MAX_NESTING {
        let at = flow.source(label, value)?;
        let Instruction::Compare {
            op,
            ty,
            left,
            right,
            ..
        } = *flow.at(at)
        else {
            return None;
        };
        let op = if truth { op } else { negated(op) };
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
        let tested = if flow.constant(at, left) == Some(0) {
            right
        } else {
            left
        };
        let is_with_zero = [left, right]
            .iter()
            .any(|&it| flow.constant(at, it) == Some(0));
        let inner = flow.source(at, tested).map(|inner| (inner, flow.at(inner)));
        match (inner, op) {
            (Some((_, Instruction::Compare { .. })), Comparison::Eq | Comparison::Ne)
                if is_with_zero =>
            {
                (label, value, truth) = (at, tested, op == Comparison::Ne);
                continue;
            }
            (Some((inner, call @ Instruction::Call { args, .. })), _) => {
                match (direct_callee(call).map(|id| survey.name(id)), &args[..]) {
                    (Some("strcmp"), &[a, b]) if is_with_zero => {
                        return Some(new(
                            inner,
                            [a, b],
                            op,
                            Kind::Texts(Operand::Const(u64::MAX)),
                        ));
                    }
                    (Some("strncmp"), &[a, b, limit]) if is_with_zero => {
                        return Some(new(inner, [a, b], op, Kind::Texts(limit)));
                    }
                    (Some("memcmp" | "strcasecmp" | "strncasecmp"), _) => return None,
                    (Some("fabs" | "fabsf"), &[distance]) => {
                        let at = flow.source(inner, distance)?;
                        let is_within = matches!(op, Comparison::Lt | Comparison::Le);
                        return match *flow.at(at) {
                            Instruction::Binary {
                                to,
                                op: BinaryOp::Sub,
                                left,
                                right,
                            } if is_within => {
                                let kind = Kind::Scalars(flow.function.registers[to]);
                                Some(new(at, [left, right], Comparison::Eq, kind))
                            }
                            _ => None,
                        };
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        return Some(new(at, [left, right], op, Kind::Scalars(ty)));
    }
    None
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
                (Some(text), _) => format!("\"{}\"", visible(text)),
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
