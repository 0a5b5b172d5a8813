//! Output. Nothing is printed: each call moves a set of cursors through the expected text, and a
//! path whose set runs empty is dropped at once.

mod cursors;
mod fields;
mod known;
pub(crate) mod readings;
pub(crate) mod template;

use std::rc::Rc;

use faultline_ir::SiteId;
use faultline_ir::address::STDOUT;
use faultline_ir::format::Class;
use faultline_logic::{Bool, Word};
use faultline_suite::{Cursor, Expected};
use rustc_hash::FxHashMap;

use crate::machine::{Halt, Machine, Step};
use crate::state::State;
pub(crate) use cursors::Cursors;
use readings::Readings;
use template::{Field, Part, Template};

/// What all paths of a run share.
pub(crate) struct Printer<'a> {
    readings: Option<Readings<'a>>,
    /// For a site's own format, and for each of its other ones by index.
    templates: FxHashMap<(SiteId, Option<usize>), Rc<Template>>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(expected: Option<&'a Expected>) -> Self {
        Self {
            readings: expected.map(Readings::new),
            templates: FxHashMap::default(),
        }
    }
}

impl<'a> Machine<'a> {
    /// Returns the length of the text, if it is wanted.
    pub(crate) fn print(
        &mut self,
        state: &mut State<'a>,
        site: SiteId,
        stream: u64,
        format: Option<u64>,
        args: &[Word],
        wants_length: bool,
    ) -> Step<Option<Word>> {
        let template = match format {
            Some(format) => Rc::new(Template::new(
                &self.known_text(state, format)?,
                &self.program.sites[site],
            )),
            None => self.template(site, None),
        };
        let is_writable = self.is_writable(state, stream)?;
        let counts = template.fields().any(|field| field.class() == Class::Count);
        let is_doubtful = template.fields().any(Field::may_be_unmodelled);
        let length = if wants_length || counts || is_doubtful {
            let length = self.length(state, &template, args)?;
            Some(
                self.terms
                    .choose(is_writable, length, Word::constant(32, u64::MAX)),
            )
        } else {
            None
        };
        match &self.task.scenario.stdout {
            Some(expected) if stream == STDOUT && is_writable != Bool::FALSE => {
                self.leave_out(state, !is_writable)?;
                let dropped = self
                    .task
                    .relaxation
                    .unhealthy_if_any(self.program.sites[site].dropped);
                self.advance(state, expected, site, &template, args, dropped)?;
            }
            _ => self.print_unseen(state, &template, args)?,
        }
        Ok(length)
    }

    #[inline]
    pub(crate) fn gap(&mut self, state: &mut State<'a>, id: SiteId) -> Step {
        let (site, relaxation) = (&self.program.sites[id], self.task.relaxation);
        let Some(expected) = &self.task.scenario.stdout else {
            return Ok(());
        };
        if site.call.is_some() {
            // It stands for a call whose arguments were not evaluated, so no format applies.
            let mut places = state.output.places().to_vec();
            self.add_anything(state, expected, id, &mut places)?;
            return self.move_to(state, places);
        }
        if relaxation.unhealthy_if_any(site.anything) == Bool::FALSE
            && relaxation.formats(id).is_empty()
        {
            return Ok(());
        }
        let template = self.template(id, None);
        self.advance(state, expected, id, &template, &[], Bool::FALSE)
    }

    fn template(&mut self, id: SiteId, variant: Option<usize>) -> Rc<Template> {
        let (site, others) = (&self.program.sites[id], self.task.relaxation.formats(id));
        let template = self
            .printer
            .templates
            .entry((id, variant))
            .or_insert_with(|| {
                let format = variant.map_or(site.format.as_ref(), |index| Some(&others[index].1));
                Rc::new(Template::new(format.map_or(&[], Vec::as_slice), site))
            });
        template.clone()
    }

    fn advance(
        &mut self,
        state: &mut State<'a>,
        expected: &Expected,
        site: SiteId,
        own: &Template,
        args: &[Word],
        dropped: Bool,
    ) -> Step {
        let mut places = Vec::new();
        let mut keeps_format = Bool::TRUE;
        for (index, &(chosen, _)) in self.task.relaxation.formats(site).iter().enumerate() {
            keeps_format = self.terms.and(keeps_format, !chosen);
            let template = self.template(site, Some(index));
            self.after_template(state, chosen, expected, &template, args)?
                .add_if(self.terms, chosen, &mut places);
        }
        // The interpreter reads the strings of the call's own format, whichever one is printed.
        self.after_template(state, Bool::TRUE, expected, own, args)?
            .add_if(self.terms, keeps_format, &mut places);
        state.output.add_if(self.terms, dropped, &mut places);
        self.add_anything(state, expected, site, &mut places)?;
        self.move_to(state, places)
    }

    fn add_anything(
        &mut self,
        state: &State,
        expected: &Expected,
        site: SiteId,
        places: &mut Vec<(Cursor, Bool)>,
    ) -> Step {
        let unhealthy = self
            .task
            .relaxation
            .unhealthy_if_any(self.program.sites[site].anything);
        if unhealthy != Bool::FALSE {
            self.count(2 * expected.cursors().len())?;
            state
                .output
                .after_anything(self.terms, expected)
                .add_if(self.terms, unhealthy, places);
        }
        Ok(())
    }

    fn move_to(&mut self, state: &mut State, places: Vec<(Cursor, Bool)>) -> Step {
        self.count(8 + 4 * places.len())?;
        state.output = Cursors::collect(self.terms, places);
        match *state.output.places() {
            [] => Err(Halt::Path),
            [(only, when)] if when != Bool::TRUE => {
                state.output = Cursors::collect(self.terms, vec![(only, Bool::TRUE)]);
                self.require(state, when)
            }
            _ => Ok(()),
        }
    }

    /// Where the output stands after a call with this format, which is in use when `used` holds.
    fn after_template(
        &mut self,
        state: &State<'a>,
        used: Bool,
        expected: &Expected,
        template: &Template,
        args: &[Word],
    ) -> Step<Cursors> {
        if used == Bool::FALSE {
            return Ok(Cursors::default());
        }
        let mut cursors = state.output.clone();
        for part in &template.parts {
            self.count(4 + 2 * cursors.places().len())?;
            cursors = match part {
                Part::Literal(text) => cursors.after_text(self.terms, expected, text),
                Part::Field(field) => {
                    self.after_field(state, used, &cursors, expected, field, args)?
                }
            };
        }
        Ok(cursors)
    }
}
