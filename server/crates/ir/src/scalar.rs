//! The types that fit in a register.

/// A value of any scalar type travels as its bits in a `u64`, zero above the type's width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// One byte that holds 0 or 1.
    Bool,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
    Pointer,
}

impl Scalar {
    #[inline]
    pub fn bytes(self) -> u32 {
        match self {
            Self::Bool | Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 | Self::Pointer => 8,
        }
    }

    #[inline]
    pub fn bits(self) -> u32 {
        self.bytes() * 8
    }

    #[inline]
    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    #[inline]
    pub fn is_signed(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    /// Clears the bits above the type's width.
    #[inline]
    pub fn wrap(self, bits: u64) -> u64 {
        bits & (u64::MAX >> (64 - self.bits()))
    }

    /// Widens to 64 bits as the type's signedness says.
    #[inline]
    pub fn extend(self, bits: u64) -> i64 {
        let unused = 64 - self.bits();
        if self.is_signed() {
            (bits << unused) as i64 >> unused
        } else {
            bits as i64
        }
    }

    /// The number that `bits` stands for, rounded where a double cannot hold it.
    pub fn to_f64(self, bits: u64) -> f64 {
        match self {
            Self::F32 => f64::from(f32::from_bits(bits as u32)),
            Self::F64 => f64::from_bits(bits),
            _ if self.is_signed() => self.extend(bits) as f64,
            _ => bits as f64,
        }
    }

    /// What a variable of this type holds before it is given a value.
    pub fn uninitialized(self) -> u64 {
        match self {
            Self::Bool => 1,
            _ => self.wrap(u64::from_le_bytes([crate::address::UNINITIALIZED; 8])),
        }
    }
}
