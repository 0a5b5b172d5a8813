//! Functions of up to four 64-bit words that are too heavy to write in C: maths and `long double`.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PureFunction(u16);

type Definition = (&'static str, fn(&[u64]) -> u64);

const DEFINITIONS: &[Definition] = &[("sqrt", |args| f64::from_bits(args[0]).sqrt().to_bits())];

impl PureFunction {
    pub fn named(name: &str) -> Option<Self> {
        DEFINITIONS
            .iter()
            .position(|(known, _)| *known == name)
            .map(|index| Self(index as u16))
    }

    pub fn tag(self) -> u32 {
        self.0.into()
    }

    pub fn function(self) -> fn(&[u64]) -> u64 {
        DEFINITIONS[usize::from(self.0)].1
    }
}
