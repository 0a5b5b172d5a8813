//! The table of a `Switch`.

/// Which of the jumps after a `Switch` each value takes.
pub(crate) enum Cases {
    /// The values, in the order of their jumps.
    Sparse(Box<[u64]>),
    /// For each value from `lowest` on, its jump.
    Dense {
        lowest: u64,
        jumps: Box<[u32]>,
        default: u32,
    },
}

impl Cases {
    /// `values` are in order.
    pub(crate) fn new(values: Vec<u64>) -> Self {
        let (lowest, default) = (values.first().copied().unwrap_or(0), values.len() as u32);
        let extent = values.last().map_or(0, |highest| highest - lowest);
        if extent > 256 + 4 * values.len() as u64 {
            return Self::Sparse(values.into());
        }
        let mut jumps = vec![default; extent as usize + 1].into_boxed_slice();
        for (jump, value) in (0..).zip(values) {
            jumps[(value - lowest) as usize] = jump;
        }
        Self::Dense {
            lowest,
            jumps,
            default,
        }
    }

    #[inline(always)]
    pub(crate) fn jump_for(&self, value: u64) -> usize {
        match self {
            Self::Sparse(values) => values.binary_search(&value).unwrap_or(values.len()),
            Self::Dense {
                lowest,
                jumps,
                default,
            } => {
                let index = usize::try_from(value.wrapping_sub(*lowest)).ok();
                *index.and_then(|it| jumps.get(it)).unwrap_or(default) as usize
            }
        }
    }
}
