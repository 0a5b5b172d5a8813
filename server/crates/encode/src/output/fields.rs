//! How one conversion of a format moves the cursors.

use faultline_ir::format::{self, Class, Conversion, SPARE_OUTPUT};
use faultline_logic::{Bool, IntCmp, Word};
use faultline_suite::{Cursor, Expected};

use super::Cursors;
use super::readings::{Reading, past_any_text};
use super::template::{Field, Template};
use crate::machine::{Machine, Step};
use crate::memory::Text;
use crate::state::State;

/// A value with at most this many cases is printed once for each, instead of being read back.
const MAX_PRINTED_CASES: usize = 2;

/// How much longer than the whole expected text a string may be, for comparisons that forgive some.
const SPARE_BYTES: usize = 8;

/// Only a field that is padded far beyond the usual costs steps for its length.
const BYTES_PER_STEP: usize = 64;

type Places = Vec<(Cursor, Bool)>;

/// The value of each argument that is known, such as a star.
fn known_in(args: &[Word]) -> impl Fn(usize) -> u64 + Copy {
    |index| args.get(index).and_then(|arg| arg.known()).unwrap_or(0)
}

impl<'a> Machine<'a> {
    pub(super) fn after_field(
        &mut self,
        state: &State<'a>,
        used: Bool,
        cursors: &Cursors,
        expected: &Expected,
        field: &Field,
        args: &[Word],
    ) -> Step<Cursors> {
        let mut places = Places::new();
        let free = self.task.relaxation.unhealthy_if_any(field.component);
        for (when, args) in self.with_known_stars(field, args)? {
            let mut reached = Places::new();
            if self.is_too_long(&field.conversion(known_in(&args))) {
                let happens = self.terms.and(used, when);
                self.require(state, !happens)?;
            } else if field.class() == Class::Text {
                let when = self.terms.and(used, when);
                self.after_string(state, when, cursors, expected, field, &args)?
                    .add_if(self.terms, Bool::TRUE, &mut reached);
                if free != Bool::FALSE {
                    cursors.after_anything(self.terms, expected).add_if(
                        self.terms,
                        free,
                        &mut reached,
                    );
                }
            } else {
                self.after_number(cursors, expected, field, &args, free, &mut reached)?;
            }
            places.extend(
                reached
                    .into_iter()
                    .map(|(cursor, reached)| (cursor, self.terms.and(when, reached))),
            );
        }
        Ok(Cursors::collect(self.terms, places))
    }

    /// Whether the run ends here, for too much output.
    pub(super) fn is_too_long(&self, conversion: &Conversion) -> bool {
        let expected = self.task.scenario.stdout.as_ref();
        conversion.padded_length() > expected.map_or(0, |it| it.text().len()) + SPARE_OUTPUT
    }

    /// A call whose text nobody compares can still crash on a string.
    pub(super) fn print_unseen(
        &mut self,
        state: &State<'a>,
        template: &Template,
        args: &[Word],
    ) -> Step {
        for field in template
            .fields()
            .filter(|field| field.class() == Class::Text)
        {
            for (when, args) in self.with_known_stars(field, args)? {
                self.printed_string(state, when, field, &args, usize::MAX)?;
            }
        }
        Ok(())
    }

    /// The arguments once for each value that the field's stars, or its `long double`, can have.
    fn with_known_stars(&mut self, field: &Field, args: &[Word]) -> Step<Vec<(Bool, Vec<Word>)>> {
        let halves = field
            .value
            .filter(|_| field.class() == Class::Extended)
            .into_iter()
            .flat_map(|low| [low, low + 1]);
        let mut versions = vec![(Bool::TRUE, args.to_vec())];
        for index in field
            .stars
            .into_iter()
            .flatten()
            .chain(halves)
            .filter(|&index| index < args.len())
        {
            let cases = self.values_of(args[index]);
            self.count(8 * cases.len() * versions.len())?;
            for (earlier, args) in std::mem::take(&mut versions) {
                for &(when, value) in &cases {
                    let mut args = args.clone();
                    args[index] = Word::constant(args[index].width(), value);
                    versions.push((self.terms.and(earlier, when), args));
                }
            }
        }
        Ok(versions)
    }

    fn after_number(
        &mut self,
        cursors: &Cursors,
        expected: &Expected,
        field: &Field,
        args: &[Word],
        free: Bool,
        places: &mut Places,
    ) -> Step {
        let (argument, value) = (known_in(args), field.argument(args));
        let (width, is_whole) = match field.class() {
            Class::Signed(ty) | Class::Unsigned(ty) => (ty.bits(), true),
            Class::Char => (8, true),
            _ => (64, false),
        };
        let few = self
            .terms
            .cases(value)
            .filter(|cases| cases.len() <= MAX_PRINTED_CASES || !is_whole);
        for &(when, bits) in few.iter().flatten() {
            let mut text = Vec::new();
            field.render(
                |index| {
                    if Some(index) == field.value {
                        bits
                    } else {
                        argument(index)
                    }
                },
                &[],
                &mut text,
            );
            self.count(8 + cursors.places().len() + text.len() / BYTES_PER_STEP)?;
            cursors
                .after_text(self.terms, expected, &text)
                .add_if(self.terms, when, places);
        }
        match few {
            Some(_) if free == Bool::FALSE => Ok(()),
            Some(_) => self.read_back(cursors, &field.conversion(argument), None, free, places),
            None => {
                let value = self.resized(value, width, false);
                self.read_back(
                    cursors,
                    &field.conversion(argument),
                    Some(value),
                    free,
                    places,
                )
            }
        }
    }

    /// Moves each cursor over whatever can be read there, if `value` is that or if it is `free`.
    fn read_back(
        &mut self,
        cursors: &Cursors,
        conversion: &Conversion,
        value: Option<Word>,
        free: Bool,
        places: &mut Places,
    ) -> Step {
        for &(cursor, when) in cursors.places() {
            let Some(readings) = &mut self.printer.readings else {
                break;
            };
            let readings = readings.at(conversion, cursor);
            self.count(6 + 4 * readings.len())?;
            for reading in readings.iter() {
                let printed = value
                    .filter(|_| free != Bool::TRUE)
                    .map_or(Bool::FALSE, |value| self.reads_as(value, reading));
                let possible = self.terms.or(free, printed);
                places.push((reading.next, self.terms.and(when, possible)));
            }
        }
        Ok(())
    }

    fn reads_as(&mut self, value: Word, reading: &Reading) -> Bool {
        if reading.low == reading.high {
            return self.equals(value, reading.low);
        }
        let [low, high] =
            [reading.low, reading.high].map(|bits| Word::constant(value.width(), bits));
        let above = self.terms.compare(IntCmp::ULe, low, value);
        let below = self.terms.compare(IntCmp::ULe, value, high);
        self.terms.and(above, below)
    }

    /// The string of a `%s` that is printed when `used` holds, and when it is the null pointer.
    fn printed_string(
        &mut self,
        state: &State<'a>,
        used: Bool,
        field: &Field,
        args: &[Word],
        useful: usize,
    ) -> Step<(Text, Bool)> {
        let pointer = self.resized(field.argument(args), 64, false);
        let limit = field.conversion(known_in(args)).precision.number();
        let text = self.text(state, pointer, limit.unwrap_or(usize::MAX), useful)?;
        let is_null = match field.allows_null {
            true => self.equals(pointer, 0),
            false => Bool::FALSE,
        };
        let harmless = self.terms.any(&[!used, is_null, text.is_readable]);
        self.require(state, harmless)?;
        Ok((text, is_null))
    }

    fn after_string(
        &mut self,
        state: &State<'a>,
        used: Bool,
        cursors: &Cursors,
        expected: &Expected,
        field: &Field,
        args: &[Word],
    ) -> Step<Cursors> {
        let useful = match past_any_text(expected, expected.start()) {
            Some(_) => usize::MAX,
            None => expected.text().len() + SPARE_BYTES,
        };
        let (text, is_null) = self.printed_string(state, used, field, args, useful)?;
        let printed = |machine: &mut Self, text: &[u8]| {
            let mut out = Vec::new();
            field.render(known_in(args), text, &mut out);
            machine.count(out.len() / BYTES_PER_STEP)?;
            Ok(cursors.after_text(machine.terms, expected, &out))
        };
        let mut after = match text.known() {
            Some(text) => printed(self, &text)?,
            // Padding would depend on a length that is open.
            None if printed(self, b"")? != *cursors => return Err(self.unmodelled()),
            None => self.after_open_string(cursors, &text)?,
        };
        if is_null != Bool::FALSE {
            let instead = printed(self, format::null_text(&field.conversion(known_in(args))))?;
            after.absorb(self.terms, is_null, &instead);
        }
        Ok(after)
    }

    fn after_open_string(&mut self, cursors: &Cursors, text: &Text) -> Step<Cursors> {
        let character = Conversion {
            letter: b'c',
            ..Conversion::default()
        };
        let (mut going, mut places) = (cursors.clone(), Places::new());
        for &byte in &text.bytes {
            let goes_on = self.terms.nonzero(byte);
            going.add_if(self.terms, !goes_on, &mut places);
            let mut next = Places::new();
            self.read_back(&going, &character, Some(byte), Bool::FALSE, &mut next)?;
            next.iter_mut()
                .for_each(|place| place.1 = self.terms.and(place.1, goes_on));
            going = Cursors::collect(self.terms, next);
        }
        going.add_if(self.terms, Bool::TRUE, &mut places);
        Ok(Cursors::collect(self.terms, places))
    }
}
