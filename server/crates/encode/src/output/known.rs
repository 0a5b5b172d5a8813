//! Formatting whose text matters to the program itself: `snprintf`, `%n` and the result of `printf`.
//! All that goes into it has to be known.

use faultline_ir::SiteId;
use faultline_ir::format::{self, Class};
use faultline_logic::{Bool, Word};

use super::template::{Field, Part, Template};
use crate::machine::{Halt, Machine, Step};
use crate::state::State;

impl<'a> Machine<'a> {
    pub(super) fn length(
        &mut self,
        state: &mut State<'a>,
        template: &Template,
        args: &[Word],
    ) -> Step<Word> {
        let is_one_character = matches!(&template.parts[..], [Part::Field(field)]
            if field.class() == Class::Char && !field.has_stars() && !field.may_be_unmodelled());
        let known: Option<Vec<u64>> = args
            .iter()
            .map(|arg| arg.known().or(is_one_character.then_some(0)))
            .collect();
        let known = known.ok_or_else(|| self.unmodelled())?;
        let text = self.rendered(state, template, &known)?;
        Ok(Word::constant(32, text.len() as u64))
    }

    /// `snprintf`
    pub(crate) fn format_text(
        &mut self,
        state: &mut State<'a>,
        site: SiteId,
        args: &[u64],
    ) -> Step<Word> {
        let &[buffer, room, format, ref args @ ..] = args else {
            return Err(self.unmodelled());
        };
        let template = Template::new(&self.known_text(state, format)?, &self.program.sites[site]);
        let text = self.rendered(state, &template, args)?;
        if let Some(room) = room.checked_sub(1) {
            for (at, &byte) in text.iter().take(room as usize).chain(b"\0").enumerate() {
                let pointer = self.moved(state, Word::constant(64, buffer), at as i64)?;
                self.store(state, Bool::TRUE, pointer, Word::constant(8, byte.into()))?;
            }
        }
        Ok(Word::constant(32, text.len() as u64))
    }

    fn rendered(
        &mut self,
        state: &mut State<'a>,
        template: &Template,
        args: &[u64],
    ) -> Step<Vec<u8>> {
        let mut out = Vec::new();
        self.count(16)?;
        for part in &template.parts {
            let before = out.len();
            match part {
                Part::Literal(text) => out.extend(text),
                Part::Field(field) => self.render_field(state, field, args, &mut out)?,
            }
            self.count(out.len() - before)?;
        }
        Ok(out)
    }

    fn render_field(
        &mut self,
        state: &mut State<'a>,
        field: &Field,
        args: &[u64],
        out: &mut Vec<u8>,
    ) -> Step {
        let argument = |index: usize| args.get(index).copied().unwrap_or(0);
        let (conversion, value) = (field.conversion(argument), field.value.map(argument));
        if self.is_too_long(&conversion) {
            return Err(Halt::Path);
        }
        let text = match field.class() {
            _ if conversion.is_unmodelled(value.unwrap_or(u64::MAX)) => {
                return Err(self.unmodelled());
            }
            Class::Count => {
                let pointer = Word::constant(64, value.ok_or(Halt::Path)?);
                let count = Word::constant(conversion.length.integers().0.bits(), out.len() as u64);
                return self.store(state, Bool::TRUE, pointer, count);
            }
            Class::Text if value == Some(0) && field.allows_null => {
                format::null_text(&conversion).to_vec()
            }
            Class::Text => {
                let limit = conversion.precision.number().unwrap_or(usize::MAX);
                self.known_prefix(state, value.ok_or(Halt::Path)?, limit)?
            }
            _ => Vec::new(),
        };
        field.render(argument, &text, out);
        Ok(())
    }
}
