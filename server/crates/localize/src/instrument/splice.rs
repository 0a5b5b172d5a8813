//! Puts the user's files, their headers and the relaxing macros together into one text.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use faultline_ir::FileId;
use faultline_ir::source::normalize;

use super::{Instrumenter, Unit, is_standard, words};

enum Edit<'a> {
    Insert(&'a str),
    Include(&'a Unit<'a>),
}

impl<'a> Instrumenter<'a> {
    /// All C files in a row, with the user's headers in the places that include them.
    pub(super) fn relaxed_program(&self) -> String {
        let tested = self.problem.tested;
        let roots = std::iter::once(&tested.build.main).chain(&tested.build.sources);
        let (mut text, mut written) = (String::new(), BTreeSet::new());
        for unit in roots.filter_map(|path| self.unit_named(path)) {
            self.write_unit(unit, &mut written, &mut text);
        }
        text
    }

    fn unit_named(&self, name: &Path) -> Option<&Unit<'a>> {
        let (sources, name) = (&self.problem.tested.sources, normalize(name));
        let name = Vec::from_iter(name.iter().filter(|part| *part != ".."));
        let name = PathBuf::from_iter(name);
        (self.units.iter()).find(|unit| normalize(&sources.files[unit.file].path).ends_with(&name))
    }

    fn write_unit(&self, unit: &Unit, written: &mut BTreeSet<FileId>, text: &mut String) {
        if !written.insert(unit.file) {
            return;
        }
        let mut copied = 0;
        for (range, edit) in self.edits(unit) {
            *text += &unit.text[copied..range.start.max(copied)];
            copied = range.end.max(copied);
            match edit {
                // As in `return(0)`, where the macro's name would join the keyword.
                Edit::Insert(new)
                    if text.ends_with(char::is_alphabetic) && new.starts_with('_') =>
                {
                    *text += &format!(" {new}");
                }
                Edit::Insert(new) => *text += new,
                Edit::Include(header) => self.write_unit(header, written, text),
            }
        }
        *text += &unit.text[copied..];
        text.push('\n');
    }

    /// In the order of the text. Where wraps meet, the inner ones close first and open last.
    fn edits(&self, unit: &Unit) -> Vec<(Range<usize>, Edit<'_>)> {
        let wraps = self
            .relaxed
            .wraps
            .iter()
            .filter(|wrap| wrap.span.file == unit.file);
        let mut wraps = Vec::from_iter(wraps);
        wraps.sort_by_key(|wrap| (wrap.span.start, Reverse(wrap.span.end)));
        let at = |offset: u32| offset as usize..offset as usize;
        let closings = wraps
            .iter()
            .rev()
            .map(|it| (at(it.span.end), Edit::Insert(&it.after)));
        let openings = wraps
            .iter()
            .map(|it| (at(it.span.start), Edit::Insert(&it.before)));
        let mut edits = Vec::from_iter(closings.chain(openings));
        for (range, name) in words::includes(unit.text, &unit.tokens) {
            match self.unit_named(name.as_ref()) {
                Some(header) => edits.push((range, Edit::Include(header))),
                None if is_standard(name) => edits.push((range, Edit::Insert(""))),
                None => {}
            }
        }
        for words in unit.tokens.windows(3) {
            if words.iter().map(|it| it.text).eq(["#", "pragma", "once"]) {
                edits.push((words[0].start..words[2].end(), Edit::Insert("")));
            }
        }
        // Only under its own name does `main` return 0 at its end.
        if let Some(main) = self
            .main()
            .filter(|it| it.definition.file == unit.file && !it.is_void)
        {
            edits.push((at(main.definition.end - 1), Edit::Insert("return 0; ")));
        }
        edits.sort_by_key(|(range, _)| range.start);
        edits
    }
}
