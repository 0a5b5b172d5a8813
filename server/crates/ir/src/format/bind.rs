//! Which argument each conversion takes.
//!
//! Integers, doubles and long doubles travel apart on x86-64, so `printf("%d %f", 1.5, 2)` prints
//! `2 1.500000`.

use super::{Amount, Class, Conversion, Length, Piece};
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
        let length = match conversion.length {
            Length::Plain => "",
            Length::Char => "hh",
            Length::Short => "h",
            Length::Long => "l",
            Length::LongLong if conversion.class() == Class::Extended => "L",
            Length::LongLong => "ll",
        };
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::parse;
    use Scalar::{F64, I32, I64, Pointer, U64};

    /// `U64` stands for half of a `long double`.
    fn bound(format: &str, types: &[Scalar]) -> Vec<Binding> {
        let argument = |&ty| PrintArgument {
            ty,
            extended: ty == U64,
            span: None,
            component: None,
        };
        let arguments: Vec<_> = types.iter().map(argument).collect();
        bind(&parse(format.as_bytes()), &arguments)
    }

    fn values(format: &str, types: &[Scalar]) -> Vec<Option<usize>> {
        bound(format, types).iter().map(|it| it.value).collect()
    }

    #[test]
    fn each_kind_of_argument_has_its_own_queue() {
        assert_eq!(values("%d %f", &[F64, I32]), [Some(1), Some(0)]);
        assert_eq!(values("%d %d", &[F64, I32]), [Some(1), None]);
        let types = [U64, U64, I32, U64, U64];
        assert_eq!(values("%Lf %Lf %d", &types), [Some(0), Some(3), Some(2)]);
        assert_eq!(values("%2$s %1$d", &[I32, Pointer]), [Some(1), Some(0)]);
    }

    #[test]
    fn stars_come_before_their_value() {
        let binding = &bound("%*.*f", &[I32, I32, F64])[0];
        assert_eq!((binding.width, binding.precision), (Some(0), Some(1)));
        assert_eq!((binding.value, &binding.mismatch), (Some(2), &None));
        let Piece::Conversion(conversion) = &parse(b"%*.*f")[0] else {
            panic!("not a conversion");
        };
        let filled = conversion.with_stars(Some(-4), Some(-1));
        assert!(filled.flags.left);
        assert_eq!(filled.width, Amount::Number(4));
        assert_eq!(filled.precision, Amount::Absent);
    }

    #[test]
    fn mismatches_name_both_sides() {
        let bindings = bound("%d %s %lld %y %c", &[F64, I32, I64]);
        let messages: Vec<_> = bindings.iter().map(|it| it.mismatch.as_deref()).collect();
        let expected = [
            Some("`%d` needs an `int`, but is given a `double`"),
            Some("`%s` needs a string, but is given an `int`"),
            None,
            Some("`%y` is not a conversion that `printf` knows"),
            Some("`%c` has no argument to print"),
        ];
        assert_eq!(messages, expected);
    }
}
