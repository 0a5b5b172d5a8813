//! `printf` and its kin.

use faultline_ir::format::{self, Binding, Class, Conversion, Piece, Value};
use faultline_ir::{PrintSite, PrintStyle, Scalar, SiteId};

use super::{Machine, Stop};
use crate::code::{Format, R};
use crate::{Printed, PrintedArgument, Termination};

const PRINT_STEPS: usize = 8;
const CONVERSION_STEPS: usize = 8;
const FLOAT_STEPS: usize = 48;

fn prepare(site: &PrintSite, text: &[u8]) -> Format {
    let pieces = format::parse(text);
    Format {
        bindings: format::bind(&pieces, &site.arguments),
        pieces,
    }
}

/// One call while it prints.
struct Call<'c> {
    site: &'c PrintSite,
    arguments: &'c [R],
    text: &'c mut Vec<u8>,
    /// Empty unless the call is recorded.
    recorded: &'c mut [PrintedArgument],
}

impl Machine<'_> {
    pub(super) fn print(
        &mut self,
        site: SiteId,
        has_format: bool,
        operands: &[R],
    ) -> Result<u64, Stop> {
        let stream = self.decider(operands[0]);
        let stream = self.stream(stream)?;
        let format = has_format.then(|| self.decider(operands[1]));
        let arguments = &operands[1 + usize::from(has_format)..];
        let is_writable = self.streams.is_writable(stream);
        let is_shown = is_writable && stream.is_stdout();
        let is_recorded = self.code.records_prints && is_shown && self.output.has_room();
        let mut record = is_recorded.then(|| self.new_record(site, arguments));
        self.with_buffer(|this, text| {
            let is_whole = this.format(site, format, arguments, text, record.as_mut())?;
            if is_shown {
                this.output.write(text, record)?;
            } else if is_writable {
                let (printed, budget) = (this.output.bytes.len(), &mut this.memory.budget);
                let touched = this.streams.write(stream, text, printed, budget)?;
                this.spend_on_bytes(touched as u64);
            } else {
                this.streams.fail(stream, false);
            }
            Ok(if is_whole && is_writable {
                text.len() as u64
            } else {
                u64::MAX
            })
        })
    }

    pub(super) fn record_gap(&mut self, site: SiteId) {
        if self.output.has_room_at_gap(site) {
            let mut record = self.new_record(site, &[]);
            record.is_gap = true;
            self.output.prints.push(record);
        }
    }

    fn new_record(&self, id: SiteId, arguments: &[R]) -> Printed {
        let site = &self.program.sites[id];
        let component = site.anything.or(site.text).or(site.dropped);
        let argument = |register: &R| PrintedArgument {
            bits: self.registers[self.base + register.0 as usize],
            text: None,
        };
        Printed {
            site: id,
            format: None,
            args: arguments.iter().map(argument).collect(),
            output: self.output.bytes.len()..self.output.bytes.len(),
            is_gap: false,
            iteration: self.iteration(component.and_then(|id| self.program.components[id].in_loop)),
        }
    }

    /// `snprintf`
    pub(super) fn format_text(
        &mut self,
        site: SiteId,
        [buffer, room, format]: [u64; 3],
        arguments: &[R],
    ) -> Result<u64, Stop> {
        for &argument in arguments {
            self.decider(argument);
        }
        self.with_buffer(|this, text| {
            let is_whole = this.format(site, Some(format), arguments, text, None)?;
            let length = text.len() as u64;
            if room > 0 {
                text.truncate(length.min(room - 1) as usize);
                text.push(0);
                this.memory.write(buffer, text)?;
            }
            Ok(if is_whole { length } else { u64::MAX })
        })
    }

    /// Takes the site's format unless there is one at an address. Says whether it was whole, rather
    /// than cut off within a conversion.
    fn format(
        &mut self,
        id: SiteId,
        address: Option<u64>,
        arguments: &[R],
        text: &mut Vec<u8>,
        record: Option<&mut Printed>,
    ) -> Result<bool, Stop> {
        let site = &self.program.sites[id];
        let (recorded_format, recorded) =
            record.map(|it| (&mut it.format, &mut it.args[..])).unzip();
        let mut call = Call {
            site,
            arguments,
            text,
            recorded: recorded.unwrap_or_default(),
        };
        let known = site.format.as_deref();
        let cached = &self.code.formats[id];
        let cached = || cached.get_or_init(|| prepare(site, known.unwrap_or_default()));
        let Some(address) = address else {
            return self.follow(cached(), &mut call);
        };
        self.with_text(address, usize::MAX, |this, format| {
            if known == Some(format) {
                return this.follow(cached(), &mut call);
            }
            if let Some(recorded) = recorded_format {
                *recorded = Some(format.to_vec());
            }
            this.spend(FLOAT_STEPS + format.len());
            this.follow(&prepare(site, format), &mut call)
        })
    }

    fn follow(&mut self, format: &Format, call: &mut Call) -> Result<bool, Stop> {
        let mut bindings = format.bindings.iter();
        for piece in &format.pieces {
            match piece {
                Piece::Literal(literal) => call.text.extend_from_slice(literal),
                Piece::Conversion(conversion) => {
                    let binding = bindings.next().expect("each conversion has a binding");
                    self.convert(conversion, binding, call)?;
                    if call.text.len() > self.output.most_at_once {
                        self.spend(call.text.len());
                        return Err(Termination::TooMuchOutput.into());
                    }
                }
            }
        }
        self.spend(PRINT_STEPS + call.text.len());
        Ok(!matches!(format.pieces.last(), Some(Piece::Conversion(last)) if last.letter == 0))
    }

    fn argument(&mut self, call: &Call, index: Option<usize>, decides: bool) -> u64 {
        match index.and_then(|index| call.arguments.get(index)) {
            Some(&register) if decides => self.decider(register),
            Some(&register) => self.datum(register),
            None => Scalar::U64.uninitialized(),
        }
    }

    fn convert(
        &mut self,
        conversion: &Conversion,
        binding: &Binding,
        call: &mut Call,
    ) -> Result<(), Stop> {
        if let Some(mismatch) = &binding.mismatch {
            self.warn_of_format(mismatch);
        }
        let mut star =
            |index: Option<usize>| index.map(|_| self.argument(call, index, true) as i32);
        let conversion = &conversion.with_stars(star(binding.width), star(binding.precision));
        if conversion.padded_length() > self.output.most_at_once {
            return Err(Termination::TooMuchOutput.into());
        }
        let class = conversion.class();
        let bits = self.argument(
            call,
            binding.value,
            matches!(class, Class::Text | Class::Count),
        );
        let is_float = matches!(class, Class::Float | Class::Extended);
        self.spend(if is_float {
            FLOAT_STEPS
        } else {
            CONVERSION_STEPS
        });
        let value = match class {
            _ if conversion.is_unmodelled(bits) => {
                let what = match conversion.letter {
                    b'm' => "`%m` in a format that is no literal",
                    _ => "printing wide text",
                };
                return Err(Termination::Unsupported(what.into()).into());
            }
            Class::Extended => {
                let top = self.argument(call, binding.value.map(|index| index + 1), false);
                // Expanding it takes time in the square of its exponent.
                let exponent = (top as usize & 0x7FFF).abs_diff(0x3FFF);
                self.spend(if bits == 0 {
                    0
                } else {
                    exponent * exponent / 256
                });
                Value::Extended(bits, top)
            }
            Class::Text => return self.convert_text(conversion, bits, binding, call),
            Class::Count => {
                let bytes = conversion.length.integers().0.bytes() as usize;
                return Ok(self.memory.store(bits, bytes, call.text.len() as u64)?);
            }
            _ => Value::Bits(bits),
        };
        format::render(conversion, value, call.text);
        Ok(())
    }

    fn convert_text(
        &mut self,
        conversion: &Conversion,
        pointer: u64,
        binding: &Binding,
        call: &mut Call,
    ) -> Result<(), Stop> {
        let is_allowed_null = pointer == 0 && call.site.style == PrintStyle::Printf;
        let mut print = |text: &[u8]| {
            format::render(conversion, Value::Text(text), call.text);
            if let Some(recorded) = binding.value.and_then(|index| call.recorded.get_mut(index)) {
                recorded.text = Some(text.to_vec());
            }
            Ok(())
        };
        if is_allowed_null {
            return print(format::null_text(conversion));
        }
        let limit = conversion.precision.number().unwrap_or(usize::MAX);
        let limit = limit.min(self.output.most_at_once + 1);
        self.with_text(pointer, limit, |_, text| print(text))
    }
}
