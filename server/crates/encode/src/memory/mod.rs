//! The objects of one path, numbered as `ir::address` says.

mod access;
mod blocks;
mod cells;
mod object;

use std::borrow::Cow;
use std::rc::Rc;

use faultline_ir::address::{
    self, FIRST_FUNCTION, FIRST_GLOBAL, FIRST_HEAP, FIRST_STACK, UNINITIALIZED,
};
use faultline_ir::{Function, Program};
use faultline_logic::{Bool, Terms, Word};

use crate::machine::{Halt, Step};
pub(crate) use access::Text;
use object::{Object, Size};

/// Objects with consecutive numbers; absent only in a state that was moved out of.
#[derive(Clone, Default)]
struct Segment<'a>(Option<Rc<Vec<Rc<Object<'a>>>>>);

#[derive(Clone, Default)]
pub(crate) struct Memory<'a> {
    globals: Segment<'a>,
    stack: Segment<'a>,
    heap: Segment<'a>,
    /// How many heap objects this path has made. `heap` may be longer, from other paths.
    allocations: Option<Word>,
}

impl<'a> Memory<'a> {
    pub(crate) fn new(program: &'a Program, args: &[String]) -> Self {
        let mut memory = Self::default();
        for global in program.globals.values() {
            let mut object = Object::new(Size::known(global.bytes), 0);
            (object.initial, object.read_only) =
                (Cow::Borrowed(&global.initial[..]), global.read_only);
            memory.globals.objects_mut().push(Rc::new(object));
        }
        for bytes in address::arguments(args) {
            let mut object = Object::new(Size::known(bytes.len() as u32), 0);
            object.initial = Cow::Owned(bytes);
            memory.heap.objects_mut().push(Rc::new(object));
        }
        memory.allocations = Some(Word::constant(32, memory.heap.objects().len() as u64));
        memory
    }

    pub(crate) fn object_count(&self) -> usize {
        self.globals.objects().len() + self.stack.objects().len() + self.heap.objects().len()
    }

    /// Returns the number of the frame's first slot.
    pub(crate) fn push_frame(&mut self, function: &Function) -> u32 {
        let first = FIRST_STACK + self.stack.objects().len() as u32;
        for slot in function.slots.values() {
            self.stack
                .objects_mut()
                .push(Rc::new(Object::new(Size::known(slot.bytes), UNINITIALIZED)));
        }
        first
    }

    pub(crate) fn pop_frame(&mut self, first_slot: u32) {
        let kept = (first_slot - FIRST_STACK) as usize;
        if kept < self.stack.objects().len() {
            self.stack.objects_mut().truncate(kept);
        }
    }

    /// Makes a slot uninitialized again, with a new size if one is given.
    pub(crate) fn renew(&mut self, number: u32, size: Option<Size>) -> Step {
        let object = self.object_mut(number).ok_or(Halt::Path)?;
        *object = Object::new(size.unwrap_or(object.size), UNINITIALIZED);
        Ok(())
    }

    fn object(&self, number: u32) -> Option<&Object<'a>> {
        let (segment, first) = match number {
            FIRST_GLOBAL..FIRST_FUNCTION => (&self.globals, FIRST_GLOBAL),
            FIRST_STACK..FIRST_HEAP => (&self.stack, FIRST_STACK),
            FIRST_HEAP.. => (&self.heap, FIRST_HEAP),
            _ => return None,
        };
        segment
            .objects()
            .get((number - first) as usize)
            .map(Rc::as_ref)
    }

    fn object_mut(&mut self, number: u32) -> Option<&mut Object<'a>> {
        let (segment, first) = match number {
            FIRST_GLOBAL..FIRST_FUNCTION => (&mut self.globals, FIRST_GLOBAL),
            FIRST_STACK..FIRST_HEAP => (&mut self.stack, FIRST_STACK),
            FIRST_HEAP.. => (&mut self.heap, FIRST_HEAP),
            _ => return None,
        };
        segment
            .objects_mut()
            .get_mut((number - first) as usize)
            .map(Rc::make_mut)
    }

    fn numbers(&self) -> impl Iterator<Item = u32> {
        [
            (FIRST_GLOBAL, &self.globals),
            (FIRST_STACK, &self.stack),
            (FIRST_HEAP, &self.heap),
        ]
        .into_iter()
        .flat_map(|(first, segment)| first..first + segment.objects().len() as u32)
    }

    /// Pointers to the heap objects of this size that may be live, the newest first.
    pub(crate) fn allocations_of(&self, bytes: u64) -> impl Iterator<Item = Word> {
        let objects = self.heap.objects().iter().enumerate().rev();
        let fitting = objects.filter(move |(_, object)| {
            object.size.bytes.known() == Some(bytes) && object.live != Bool::FALSE
        });
        fitting.map(|(index, _)| Word::constant(64, address::start_of(FIRST_HEAP + index as u32)))
    }

    /// Puts an object on the heap and returns a pointer to it.
    fn allocate(&mut self, terms: &mut Terms, object: &Object<'a>) -> Option<Word> {
        let counts = terms.cases(self.allocations?)?;
        let objects = self.heap.objects_mut();
        for &(when, count) in &counts {
            match objects.get_mut(count as usize) {
                Some(other) if when != Bool::TRUE => {
                    Rc::make_mut(other).absorb(terms, when, object)
                }
                Some(other) => *other = Rc::new(object.clone()),
                None => {
                    objects.resize(count as usize, Rc::new(object.only_if(terms, Bool::FALSE)));
                    objects.push(Rc::new(object.only_if(terms, when)));
                }
            }
        }
        let mut each = |width, value: fn(u64) -> u64| {
            let cases: Vec<_> = counts
                .iter()
                .map(|&(when, count)| (when, value(count)))
                .collect();
            terms.from_cases(width, &cases)
        };
        self.allocations = Some(each(32, |count| count + 1));
        Some(each(64, |count| {
            address::start_of(FIRST_HEAP + count as u32)
        }))
    }

    /// Becomes `other` where `theirs` holds.
    pub(crate) fn absorb(&mut self, terms: &mut Terms, theirs: Bool, other: &Self) {
        self.globals.absorb(terms, theirs, &other.globals);
        self.stack.absorb(terms, theirs, &other.stack);
        self.heap.absorb(terms, theirs, &other.heap);
        if let (Some(mine), Some(their)) = (self.allocations, other.allocations) {
            self.allocations = Some(choose_among_cases(terms, theirs, their, mine));
        }
    }
}

/// As `Terms::choose`, but two sets of cases always give a set of cases, however large.
pub(crate) fn choose_among_cases(terms: &mut Terms, condition: Bool, yes: Word, no: Word) -> Word {
    if yes == no {
        return yes;
    }
    let (Some(yes_cases), Some(no_cases)) = (terms.cases(yes), terms.cases(no)) else {
        return terms.choose(condition, yes, no);
    };
    let sides = [(condition, yes_cases), (!condition, no_cases)];
    let mut cases = Vec::new();
    for (side, side_cases) in sides {
        cases.extend(
            side_cases
                .into_iter()
                .map(|(when, value)| (terms.and(side, when), value)),
        );
    }
    terms.from_cases(yes.width(), &cases)
}

impl<'a> Segment<'a> {
    fn objects(&self) -> &[Rc<Object<'a>>] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }

    fn objects_mut(&mut self) -> &mut Vec<Rc<Object<'a>>> {
        Rc::make_mut(self.0.get_or_insert_default())
    }

    fn absorb(&mut self, terms: &mut Terms, theirs: Bool, other: &Self) {
        let others = other.objects();
        if std::ptr::eq(self.objects(), others) {
            return;
        }
        let objects = self.objects_mut();
        for (index, mine) in objects.iter_mut().enumerate() {
            match others.get(index) {
                Some(their) if Rc::ptr_eq(mine, their) => {}
                Some(their) => Rc::make_mut(mine).absorb(terms, theirs, their),
                None => *mine = Rc::new(mine.only_if(terms, !theirs)),
            }
        }
        let only_theirs = others.iter().skip(objects.len());
        objects.extend(only_theirs.map(|their| Rc::new(their.only_if(terms, theirs))));
    }
}
