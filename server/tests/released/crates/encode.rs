//! The released items of `faultline-encode`.

use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::Hash;
use std::rc::Rc;

use faultline_encode::{
    Bounds, Encoder, Field, Part, Reading, Readings, Relaxation, Replica, Task, Template,
};
use faultline_ir::format::{Class, Conversion};
use faultline_ir::{ComponentId, Deviation, FunctionId, LoopId, PrintSite, Program, SiteId, Table};
use faultline_logic::{Bool, Effort, Model, Terms, Word};
use faultline_suite::{Cursor, Expected, Scenario};

fn bounds() {
    builds!(Bounds {
        open_iterations: Table<LoopId, u64>,
        certain_iterations: u64,
        open_depth: u32,
        certain_depth: u32,
    });
    implements!(Bounds: Clone, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn reading() {
    builds!(Reading { low: u64, high: u64, next: Cursor, text: Vec<u8> });
    implements!(Reading: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn readings<'a>() {
    let _: fn(&'a Expected) -> Readings<'a> = Readings::new;
    let _: fn(&mut Readings<'a>, &Conversion, Cursor) -> Rc<[Reading]> = Readings::at;
}

fn field() {
    let _: fn(&Field) -> &Option<usize> = |it| &it.value;
    let _: fn(&Field) -> &Option<ComponentId> = |it| &it.component;
    implements!(Field: Clone, Debug, Send, Sync);
    let _: fn(&Field) -> Class = Field::class;
    let _: fn(&Field) -> bool = Field::has_stars;
    fn conversion(this: &Field, argument: impl Fn(usize) -> u64) -> Cow<'_, Conversion> {
        Field::conversion(this, argument)
    }
    fn render(this: &Field, argument: impl Fn(usize) -> u64, text: &[u8], out: &mut Vec<u8>) {
        Field::render(this, argument, text, out)
    }
}

fn part() {
    matches_in_full!(Part { Literal(Vec<u8>), Field(Field) });
    implements!(Part: Clone, Debug, Send, Sync);
}

fn template() {
    builds!(Template { parts: Vec<Part> });
    implements!(Template: Clone, Debug, Send, Sync);
    let _: fn(&[u8], &PrintSite) -> Template = Template::new;
}

fn relaxation() {
    implements!(Relaxation: Clone, Debug, Default, Send, Sync);
    let _: fn(&mut Relaxation, ComponentId, Bool) = Relaxation::relax;
    let _: fn(&mut Relaxation) = Relaxation::keep_modest;
    let _: fn(&mut Relaxation, ComponentId, Word) = Relaxation::set_constant;
    let _: fn(&mut Relaxation, SiteId, Vec<(Bool, Vec<u8>)>) = Relaxation::set_formats;
    let _: fn(&Relaxation, ComponentId) -> Bool = Relaxation::unhealthy;
    let _: fn(&Relaxation, ComponentId) -> Option<Word> = Relaxation::constant;
    let _: fn(&Relaxation, SiteId) -> &[(Bool, Vec<u8>)] = Relaxation::formats;
}

fn replica() {
    let _: fn(&Replica) -> &Bool = |it| &it.passes;
    let _: fn(&Replica) -> &bool = |it| &it.exact;
    let _: fn(&Replica) -> &bool = |it| &it.cut;
    implements!(Replica: Clone, Debug, Send, Sync);
    fn chances(this: &Replica) -> impl Iterator<Item = Bool> {
        Replica::chances(this)
    }
    let _: fn(&Replica, &Terms, &mut Model) -> Vec<Deviation> = Replica::deviations;
}

fn encoder<'p>() {
    implements!(Encoder<'p>: Send, Sync);
    let _: fn(&'p Program) -> Encoder<'p> = Encoder::new;
    let _: fn(&Encoder<'p>, &mut Terms, Task<'_>, &mut Effort) -> Option<Replica> = Encoder::encode;
}

fn task<'a>() {
    builds!(Task {
        entry: FunctionId,
        scenario: &'a Scenario,
        relaxation: &'a Relaxation,
        bounds: &'a Bounds,
        stop: &'a (dyn Fn() -> bool + Sync),
    });
    implements!(Task<'a>: Clone, Copy, Send, Sync);
}
