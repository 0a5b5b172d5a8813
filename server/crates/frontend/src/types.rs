//! C's types, laid out as on x86-64 Linux.

use faultline_ir::{Scalar, Table};
use rustc_hash::FxHashMap;

use crate::tree::{LocalId, RecordId};

#[derive(Clone, Copy)]
pub(crate) struct Type<'a> {
    pub kind: Kind<'a>,
    pub is_const: bool,
    /// How many types it is made of.
    pub parts: u32,
    /// The exponent of an alignment that a declaration gave it in place of its own.
    pub aligned: Option<u8>,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Void,
    /// Also an enumeration.
    Number(Scalar),
    /// `long long` and `signed char`, which only `_Generic` can tell from `long` and `char`.
    Twin(Scalar),
    /// `__int128`.
    Wide {
        signed: bool,
    },
    LongDouble,
    Pointer(&'a Type<'a>),
    Array(&'a Type<'a>, Length),
    Function(&'a Signature<'a>),
    Record(RecordId),
    /// It can be declared, but a run that uses such a value has no verdict.
    Unmodelled(Opaque),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opaque {
    /// With the size of each part.
    Complex(u8),
    Float128,
}

impl Opaque {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Complex(_) => "`_Complex`",

            Self::Float128 => "`_Float128`",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Length {
    Fixed(u64),
    Unknown,
    /// Kept in this hidden variable, of the function that lies in so many.
    Variable(LocalId, u32),
}

pub(crate) struct Signature<'a> {
    pub returns: Type<'a>,
    /// Absent without a prototype.
    pub parameters: Option<&'a [Type<'a>]>,
    pub variadic: bool,
}

/// A structure or a union.
pub(crate) struct Record<'a> {
    pub tag: Option<&'a str>,
    pub is_union: bool,
    /// Absent until its body has been seen.
    pub members: Option<&'a [Member<'a>]>,
    /// The index of each member, or of the anonymous one that it lies in.
    pub indices: FxHashMap<&'a str, usize>,
    pub bytes: u64,
    pub alignment: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    /// Absent for an anonymous structure or union.
    pub name: Option<&'a str>,
    pub ty: Type<'a>,
    pub offset: u64,
    pub bits: Option<BitField>,
}

/// Part of the `bytes` at the member's offset: a unit of its type, unless it is packed.
#[derive(Clone, Copy)]
pub(crate) struct BitField {
    pub bytes: u8,
    pub shift: u8,
    pub width: u8,
}

impl BitField {
    /// The type that a value is promoted to, where that is not the declared one.
    pub(crate) fn promoted(self, declared: Type) -> Option<Type<'static>> {
        match (self.width, declared.scalar()) {
            (..32, _) | (32, Some(Scalar::I64)) => Some(INT),
            (32, Some(Scalar::U64)) => Some(Type::number(Scalar::U32)),
            _ => None,
        }
    }

    pub(crate) fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width) << self.shift
    }
}

pub(crate) const VOID: Type = Type::of(Kind::Void);
pub(crate) const BOOL: Type = Type::number(Scalar::Bool);
pub(crate) const CHAR: Type = Type::number(Scalar::I8);
pub(crate) const INT: Type = Type::number(Scalar::I32);
pub(crate) const LONG: Type = Type::number(Scalar::I64);
pub(crate) const SIZE: Type = Type::number(Scalar::U64);
pub(crate) const DOUBLE: Type = Type::number(Scalar::F64);
pub(crate) const LONG_DOUBLE: Type = Type::of(Kind::LongDouble);
pub(crate) const VOID_POINTER: Type = Type::of(Kind::Pointer(&VOID));
pub(crate) const CHAR_POINTER: Type = Type::of(Kind::Pointer(&CHAR));

impl Kind<'_> {
    pub(crate) fn scalar(self) -> Option<Scalar> {
        match self {
            Self::Number(scalar) | Self::Twin(scalar) => Some(scalar),
            Self::Pointer(_) => Some(Scalar::Pointer),
            _ => None,
        }
    }
}

impl<'a> Type<'a> {
    pub(crate) const fn of(kind: Kind<'a>) -> Self {
        let parts = match kind {
            Kind::Pointer(inner) | Kind::Array(inner, _) => inner.parts + 1,
            _ => 1,
        };
        Self {
            kind,
            is_const: false,
            parts,
            aligned: None,
        }
    }

    pub(crate) const fn number(scalar: Scalar) -> Self {
        Self::of(Kind::Number(scalar))
    }

    pub(crate) fn aligned_to(self, bytes: Option<u64>) -> Self {
        Self {
            aligned: bytes.map(|bytes| bytes.ilog2() as u8).or(self.aligned),
            ..self
        }
    }

    pub(crate) fn unqualified(self) -> Self {
        Self {
            is_const: false,
            ..self
        }
    }

    /// What holds it, if a register can.
    pub(crate) fn scalar(self) -> Option<Scalar> {
        self.kind.scalar()
    }

    pub(crate) fn is_void(self) -> bool {
        matches!(self.kind, Kind::Void)
    }

    pub(crate) fn is_arithmetic(self) -> bool {
        matches!(
            self.kind,
            Kind::Number(_) | Kind::Twin(_) | Kind::Wide { .. } | Kind::LongDouble
        )
    }

    pub(crate) fn is_long_double(self) -> bool {
        matches!(self.kind, Kind::LongDouble)
    }

    pub(crate) fn is_wide(self) -> bool {
        matches!(self.kind, Kind::Wide { .. })
    }

    /// A number that is too large for a register, and is worked on by pure functions.
    pub(crate) fn is_two_words(self) -> bool {
        self.is_wide() || self.is_long_double()
    }

    pub(crate) fn is_floating(self) -> bool {
        self.is_long_double() || self.scalar().is_some_and(Scalar::is_float)
    }

    pub(crate) fn is_integer(self) -> bool {
        self.is_arithmetic() && !self.is_floating()
    }

    pub(crate) fn is_assignable_number(self) -> bool {
        matches!(self.kind, Kind::Number(_) | Kind::Twin(_)) && !self.is_const
    }

    pub(crate) fn is_pointer(self) -> bool {
        matches!(self.kind, Kind::Pointer(_))
    }

    pub(crate) fn is_character(self) -> bool {
        matches!(self.scalar(), Some(Scalar::I8 | Scalar::U8))
    }

    /// Whether a value of it is handled by its address.
    pub(crate) fn is_in_memory(self) -> bool {
        self.scalar().is_none() && !self.is_void()
    }

    pub(crate) fn pointee(self) -> Option<Self> {
        match self.kind {
            Kind::Pointer(pointee) => Some(*pointee),
            _ => None,
        }
    }

    pub(crate) fn element(self) -> Option<Self> {
        match self.kind {
            Kind::Array(element, _) => Some(*element),
            _ => None,
        }
    }

    pub(crate) fn signature(self) -> Option<&'a Signature<'a>> {
        match self.kind {
            Kind::Function(signature) => Some(signature),
            _ => None,
        }
    }

    pub(crate) fn has_variable_size(self) -> bool {
        matches!(self.kind, Kind::Array(element, length) if matches!(length, Length::Variable(..)) || element.has_variable_size())
    }

    /// After the integer promotions.
    pub(crate) fn promoted(self) -> Self {
        match self.scalar() {
            Some(scalar) if scalar.bytes() < 4 => INT,
            _ => self.unqualified(),
        }
    }

    /// As an argument for which there is no prototype.
    pub(crate) fn as_argument(self) -> Self {
        if self.scalar() == Some(Scalar::F32) {
            DOUBLE
        } else {
            self.promoted()
        }
    }

    /// The usual arithmetic conversions.
    pub(crate) fn common(self, other: Self) -> Self {
        let (a, b) = (self.promoted(), other.promoted());
        let order = |ty: Self| match (ty.scalar(), ty.kind) {
            (Some(scalar), _) => (scalar.is_float(), scalar.bytes(), !scalar.is_signed()),
            (_, Kind::Wide { signed }) => (false, 16, !signed),
            _ => (true, 16, true),
        };
        let wider = if order(a) >= order(b) { a } else { b };
        match (a.kind, b.kind, wider.scalar()) {
            (Kind::Twin(_), _, Some(scalar)) | (_, Kind::Twin(_), Some(scalar))
                if !scalar.is_float() =>
            {
                Self::of(Kind::Twin(scalar))
            }
            _ => wider,
        }
    }

    /// Whether two declarations of one thing may have these types; the outermost `const` aside.
    pub(crate) fn is_compatible(self, other: Self) -> bool {
        let exactly = |a: &Self, b: &Self| a.is_const == b.is_const && a.is_compatible(*b);
        match (self.kind, other.kind) {
            (Kind::Void, Kind::Void) | (Kind::LongDouble, Kind::LongDouble) => true,
            (Kind::Number(a), Kind::Number(b)) | (Kind::Twin(a), Kind::Twin(b)) => a == b,
            (Kind::Wide { signed: a }, Kind::Wide { signed: b }) => a == b,
            (Kind::Record(a), Kind::Record(b)) => a == b,
            (Kind::Unmodelled(a), Kind::Unmodelled(b)) => a == b,
            (Kind::Pointer(a), Kind::Pointer(b)) => exactly(a, b),
            (Kind::Array(_, Length::Fixed(a)), Kind::Array(_, Length::Fixed(b))) if a != b => false,
            (Kind::Array(a, _), Kind::Array(b, _)) => exactly(a, b),
            (Kind::Function(a), Kind::Function(b)) => {
                let alike = |(x, y): (&[Self], &[Self])| {
                    a.variadic == b.variadic
                        && x.len() == y.len()
                        && x.iter().zip(y).all(|(x, y)| x.is_compatible(*y))
                };
                a.returns.is_compatible(b.returns)
                    && a.parameters.zip(b.parameters).is_none_or(alike)
            }
            _ => false,
        }
    }
}

#[derive(Default)]
pub(crate) struct Records<'a>(pub Table<RecordId, Record<'a>>);

impl<'a> Records<'a> {
    /// Absent for an incomplete type and for an array of variable length.
    pub(crate) fn size_of(&self, ty: Type) -> Option<u64> {
        match ty.kind {
            Kind::Void | Kind::Function(_) => Some(1),
            Kind::Number(scalar) | Kind::Twin(scalar) => Some(scalar.bytes().into()),
            Kind::Pointer(_) => Some(8),
            Kind::Unmodelled(Opaque::Complex(part)) => Some(2 * u64::from(part)),
            Kind::Wide { .. } | Kind::LongDouble | Kind::Unmodelled(_) => Some(16),
            Kind::Array(element, Length::Fixed(length)) => {
                Some(self.size_of(*element)?.saturating_mul(length))
            }
            Kind::Array(..) => None,
            Kind::Record(id) => self.0[id].members.map(|_| self.0[id].bytes),
        }
    }

    pub(crate) fn alignment_of(&self, ty: Type) -> u64 {
        match ty.kind {
            _ if let Some(exponent) = ty.aligned => 1 << exponent,
            Kind::Unmodelled(Opaque::Complex(part)) => part.into(),
            Kind::Array(element, _) => self.alignment_of(*element),
            Kind::Record(id) => self.0[id].alignment,
            _ => self.size_of(ty).unwrap_or(1),
        }
    }

    /// None, if it is no complete structure or union.
    pub(crate) fn members(&self, ty: Type) -> &'a [Member<'a>] {
        match ty.kind {
            Kind::Record(id) => self.0[id].members.unwrap_or_default(),
            _ => &[],
        }
    }

    pub(crate) fn is_union(&self, ty: Type) -> bool {
        matches!(ty.kind, Kind::Record(id) if self.0[id].is_union)
    }

    /// The index of a member, after those of the anonymous members that it lies in.
    pub(crate) fn path_to(&self, mut ty: Type<'a>, name: &str) -> Option<Vec<usize>> {
        let mut path = Vec::new();
        while let Kind::Record(id) = ty.kind {
            let index = *self.0[id].indices.get(name)?;
            path.push(index);
            match self.members(ty)[index] {
                Member { name: Some(_), .. } => return Some(path),
                anonymous => ty = anonymous.ty,
            }
        }
        None
    }

    /// The type as a message names it.
    pub(crate) fn describe(&self, ty: Type) -> String {
        let name = match ty.kind {
            Kind::Void => "void",
            Kind::LongDouble => "long double",
            Kind::Wide { signed: true } => "__int128",
            Kind::Wide { signed: false } => "unsigned __int128",
            Kind::Twin(Scalar::I8) => "signed char",
            Kind::Twin(Scalar::I64) => "long long",
            Kind::Twin(_) => "unsigned long long",
            Kind::Number(scalar) => scalar_name(scalar),
            Kind::Unmodelled(opaque) => opaque.name().trim_matches('`'),
            Kind::Function(signature) => return format!("{} ()", self.describe(signature.returns)),
            Kind::Pointer(pointee) if pointee.is_pointer() => return self.describe(*pointee) + "*",
            Kind::Pointer(pointee) => return self.describe(*pointee) + " *",
            Kind::Array(element, _) => return self.describe(*element) + "[]",
            Kind::Record(id) => {
                let keyword = if self.0[id].is_union {
                    "union"
                } else {
                    "struct"
                };
                return format!("{keyword} {}", self.0[id].tag.unwrap_or("{…}"));
            }
        };
        name.into()
    }
}

fn scalar_name(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Bool => "bool",
        Scalar::I8 => "char",
        Scalar::U8 => "unsigned char",
        Scalar::I16 => "short",
        Scalar::U16 => "unsigned short",
        Scalar::I32 => "int",
        Scalar::U32 => "unsigned",
        Scalar::I64 => "long",
        Scalar::U64 | Scalar::Pointer => "unsigned long",
        Scalar::F32 => "float",
        Scalar::F64 => "double",
    }
}
