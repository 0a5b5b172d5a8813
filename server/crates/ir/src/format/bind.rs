//! Which argument each conversion takes.
//!
//! Integers, doubles and long doubles travel apart on x86-64, so `printf("%d %f", 1.5, 2)` prints
//! `2 1.500000`.

use super::{Amount, Class, Conversion, Piece};
use crate::{PrintArgument, Scalar};

/// Indices into the arguments. Where a conversion needs one and it is absent, it reads
/// `Scalar::U64.uninitialized()`. An argument's bits are used as they are: zero above its width.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Binding {
    /// For a `long double`, the first of its two entries.
    pub value: Option<usize>,
    pub width: Option<usize>,
    pub precision: Option<usize>,
    /// What is wrong, if the conversion does not suit its argument.
    pub mismatch: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Queue {
    Integer,
    Float,
    Extended,
}

impl Queue {
    fn of(argument: &PrintArgument) -> Self {
        match argument {
            _ if argument.extended => Self::Extended,
            _ if argument.ty.is_float() => Self::Float,
            _ => Self::Integer,
        }
    }

    fn entries(self) -> usize {
        if self == Self::Extended { 2 } else { 1 }
    }
}

struct Binder<'a> {
    arguments: &'a [PrintArgument],
    /// Where each queue goes on.
    next: [usize; 3],
    /// The entry that the programmer meant to come next.
    meant: usize,
}

/// One binding for each conversion among `pieces`, in order.
pub fn bind(pieces: &[Piece], arguments: &[PrintArgument]) -> Vec<Binding> {
    let mut binder = Binder {
        arguments,
        next: [0; 3],
        meant: 0,
    };
    let bindings = pieces.iter().filter_map(|piece| match piece {
        Piece::Conversion(conversion) => Some(binder.bind(conversion)),
        Piece::Literal(_) => None,
    });
    bindings.collect()
}

impl<'a> Binder<'a> {
    fn bind(&mut self, conversion: &Conversion) -> Binding {
        let mut binding = Binding {
            width: self.star(conversion.width),
            precision: self.star(conversion.precision),
            ..Binding::default()
        };
        let queue = match conversion.class() {
            Class::Invalid => {
                binding.mismatch = Some("is not a conversion that `printf` knows".into());
                return named(binding, conversion);
            }
            Class::Float => Queue::Float,
            Class::Extended => Queue::Extended,
            _ => Queue::Integer,
        };
        if let Some(position) = conversion.position {
            self.meant = 0;
            for _ in 1..position.min(self.arguments.len() as u32 + 1) {
                self.next_meant();
            }
            self.next = [self.meant; 3];
        }
        binding.value = self.take(queue);
        binding.mismatch = mismatch(conversion.class(), self.next_meant());
        named(binding, conversion)
    }

    fn star(&mut self, amount: Amount) -> Option<usize> {
        if amount != Amount::Star {
            return None;
        }
        self.next_meant();
        self.take(Queue::Integer)
    }

    fn next_meant(&mut self) -> Option<&'a PrintArgument> {
        let argument = self.arguments.get(self.meant)?;
        self.meant += Queue::of(argument).entries();
        Some(argument)
    }

    fn take(&mut self, queue: Queue) -> Option<usize> {
        let next = &mut self.next[queue as usize];
        let mut later = *next..self.arguments.len();
        let index = later.find(|&index| Queue::of(&self.arguments[index]) == queue)?;
        *next = index + queue.entries();
        Some(index)
    }
}

/// Puts the conversion in front of what is said about it.
fn named(mut binding: Binding, conversion: &Conversion) -> Binding {
    if let Some(message) = &mut binding.mismatch {
        let length = ["", "hh", "h", "l", "ll"][conversion.length as usize];
        let is_extended = conversion.class() == Class::Extended;
        let length = if is_extended { "L" } else { length };
        let letter = match conversion.letter {
            0 => String::new(),
            letter => letter.escape_ascii().to_string(),
        };
        *message = format!("`%{length}{letter}` {message}");
    }
    binding
}

fn mismatch(class: Class, argument: Option<&PrintArgument>) -> Option<String> {
    const INT: &str = "an `int`";
    const LONG: &str = "a 64-bit integer";
    const DOUBLE: &str = "a `double`";
    const EXTENDED: &str = "a `long double`";
    const POINTER: &str = "a pointer";
    let wanted = match class {
        Class::Signed(ty) | Class::Unsigned(ty) if ty.bytes() == 8 => LONG,
        Class::Signed(_) | Class::Unsigned(_) | Class::Char => INT,
        Class::Float => DOUBLE,
        Class::Extended => EXTENDED,
        _ => POINTER,
    };
    let Some(argument) = argument else {
        return Some("has no argument to print".into());
    };
    let given = match argument.ty {
        _ if argument.extended => EXTENDED,
        Scalar::F32 | Scalar::F64 => DOUBLE,
        Scalar::Pointer => POINTER,
        Scalar::I64 | Scalar::U64 => LONG,
        _ => INT,
    };
    let needs = if class == Class::Text {
        "a string"
    } else {
        wanted
    };
    (given != wanted).then(|| format!("needs {needs}, but is given {given}"))
}
