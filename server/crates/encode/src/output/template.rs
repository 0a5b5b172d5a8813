//! A `printf` format, tied to the arguments of one call.

use std::borrow::Cow;

use faultline_ir::format::{self, Class, Conversion, Piece, Value};
use faultline_ir::{ComponentId, PrintSite, PrintStyle, Scalar};
use faultline_logic::Word;

#[derive(Clone, Debug)]
pub struct Template {
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub enum Part {
    Literal(Vec<u8>),
    Field(Field),
}

/// A conversion, and the indices of the arguments that it takes.
#[derive(Clone, Debug)]
pub struct Field {
    conversion: Conversion,
    pub value: Option<usize>,
    pub(crate) stars: [Option<usize>; 2],
    /// The `OutputArgument` of its value.
    pub component: Option<ComponentId>,
    /// Whether `%s` has a text for the null pointer, as `printf` has and `puts` has not.
    pub(crate) allows_null: bool,
}

impl Template {
    pub fn new(format: &[u8], site: &PrintSite) -> Self {
        let pieces = format::parse(format);
        let mut bindings = format::bind(&pieces, &site.arguments).into_iter();
        let parts = pieces.into_iter().filter_map(|piece| match piece {
            Piece::Literal(text) => Some(Part::Literal(text)),
            Piece::Conversion(conversion) => bindings.next().map(|binding| {
                Part::Field(Field {
                    conversion,
                    value: binding.value,
                    allows_null: site.style == PrintStyle::Printf,
                    stars: [binding.width, binding.precision],
                    component: binding
                        .value
                        .and_then(|index| site.arguments[index].component),
                })
            }),
        });
        Self {
            parts: parts.collect(),
        }
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.parts.iter().filter_map(|part| match part {
            Part::Field(field) => Some(field),
            Part::Literal(_) => None,
        })
    }
}

impl Field {
    pub fn class(&self) -> Class {
        self.conversion.class()
    }

    /// The argument that it prints.
    pub(crate) fn argument(&self, args: &[Word]) -> Word {
        let missing = Word::constant(64, Scalar::U64.uninitialized());
        self.value.map_or(missing, |index| args[index])
    }

    pub(crate) fn may_be_unmodelled(&self) -> bool {
        self.conversion.is_unmodelled(u64::MAX)
    }

    pub fn has_stars(&self) -> bool {
        self.stars != [None, None]
    }

    /// The conversion with its stars filled in from the arguments.
    pub fn conversion(&self, argument: impl Fn(usize) -> u64) -> Cow<'_, Conversion> {
        if !self.has_stars() {
            return Cow::Borrowed(&self.conversion);
        }
        let [width, precision] = self
            .stars
            .map(|star| star.map(|index| argument(index) as i32));
        Cow::Owned(self.conversion.with_stars(width, precision))
    }

    /// Appends what is printed for these arguments; `text` is the string that `%s` points to.
    pub fn render(&self, argument: impl Fn(usize) -> u64, text: &[u8], out: &mut Vec<u8>) {
        let word = |after| {
            self.value
                .map_or(Scalar::U64.uninitialized(), |index| argument(index + after))
        };
        let value = match self.class() {
            Class::Text => Value::Text(text),
            Class::Extended => Value::Extended(word(0), word(1)),
            _ => Value::Bits(word(0)),
        };
        format::render(&self.conversion(&argument), value, out);
    }
}
