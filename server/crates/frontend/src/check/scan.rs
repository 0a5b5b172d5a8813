//! Matches the conversions of a `scanf` format with its arguments. Only the front end knows what
//! a pointer points at, so it is the one to warn when they disagree.

use faultline_ir::format::{self, Length};
use faultline_ir::{Scalar, Span};

use crate::tree::{Destination, Expr};
use crate::types::{CHAR, DOUBLE, INT, LONG, LONG_DOUBLE, Records, Type, VOID_POINTER};

struct Conversion {
    text: String,
    stores: Type<'static>,
    is_string: bool,
}

/// `arguments` are the source, the format and the targets.
pub(super) fn destinations(
    arguments: &[Expr],
    records: &Records,
    warnings: &mut Vec<(Span, &'static str, String)>,
) -> Vec<Destination> {
    let by_argument = |argument: usize| {
        let pointee = arguments[argument].ty.pointee()?;
        let ty = Some(pointee.scalar()?).filter(|_| !pointee.is_character());
        pointee
            .is_arithmetic()
            .then_some(Destination { argument, ty })
    };
    let Some((format, _)) = arguments[1].text() else {
        return (2..arguments.len()).filter_map(by_argument).collect();
    };
    let mut found = Vec::new();
    for (conversion, argument) in conversions(format).iter().zip(2..arguments.len()) {
        let target = &arguments[argument];
        let pointee = std::iter::successors(target.ty.pointee(), |ty| ty.element()).last();
        let suits = |ty: Type| {
            let same_size = records.size_of(ty) == records.size_of(conversion.stores);
            ty.is_void() || same_size && ty.is_floating() == conversion.stores.is_floating()
        };
        if let (false, Some(span)) = (pointee.is_some_and(suits), target.span) {
            let (text, stores) = (&conversion.text, records.describe(conversion.stores));
            let message = format!(
                "`{text}` needs a pointer to `{stores}`, but this is `{}`",
                records.describe(target.ty)
            );
            warnings.push((span, "format", message));
        }
        match pointee {
            Some(_) if conversion.is_string => found.push(Destination { argument, ty: None }),
            Some(ty) => found.extend(ty.scalar().map(|ty| Destination {
                argument,
                ty: Some(ty),
            })),
            None => {}
        }
    }
    found
}

/// Those that store something.
fn conversions(format: &[u8]) -> Vec<Conversion> {
    let assigning = format::directives(format).filter(|directive| directive.assigns);
    let conversions = assigning.filter_map(|directive| {
        Some(Conversion {
            stores: stored_type(directive.length, directive.letter)?,
            is_string: matches!(directive.letter, b's' | b'['),
            text: String::from_utf8_lossy(&format[directive.range]).into(),
        })
    });
    conversions.collect()
}

fn stored_type(length: Length, letter: u8) -> Option<Type<'static>> {
    Some(match (letter.to_ascii_lowercase(), length) {
        (b'c' | b's' | b'[', Length::Plain) => CHAR,
        (b'c' | b's' | b'[', _) => INT,
        (b'd' | b'i' | b'u' | b'o' | b'x' | b'n', _) => match length {
            Length::Char => CHAR,
            Length::Short => Type::number(Scalar::I16),
            Length::Plain => INT,
            Length::Long | Length::LongLong => LONG,
        },
        (b'a' | b'e' | b'f' | b'g', Length::Plain) => Type::number(Scalar::F32),
        (b'a' | b'e' | b'f' | b'g', Length::Long) => DOUBLE,
        (b'a' | b'e' | b'f' | b'g', _) => LONG_DOUBLE,
        (b'p', _) => VOID_POINTER,
        _ => return None,
    })
}
