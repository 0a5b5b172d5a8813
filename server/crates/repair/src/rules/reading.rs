//! Changes to loops that read input.

use faultline_frontend::outline::{NodeId, NodeKind};

use super::Mutator;
use super::slots::within;
use super::writing::Written;
use crate::rule::Rule;

impl Mutator<'_> {
    /// `feof` is true only after a read has failed, so the loop must test the read itself.
    pub(super) fn read_in_condition(&mut self, id: NodeId, first: NodeId) -> Option<()> {
        let condition = *self.children(id).first()?;
        let tests_feof = (self.outline.descendants(condition)).any(|it| self.callee(it) == "feof");
        if self.kind(id) != NodeKind::While
            || !tests_feof
            || self.kind(first) != NodeKind::Statement
        {
            return None;
        }
        let &read = self.children(first).first()?;
        let (operator, success) = match (self.callee(read), self.children(read)) {
            ("scanf" | "fscanf", _) => ("==", self.format_of(read)?.1.len().to_string()),
            ("fgets", _) => ("!=", "NULL".into()),
            ("fread", &[.., count, _]) => ("==", self.text(count).into()),
            ("", &[_, value]) if matches!(self.callee(value), "getc" | "fgetc" | "getchar") => {
                ("!=", "EOF".into())
            }
            _ => return None,
        };
        let test = self.binary(&self.written(read), operator, &Written::atom(success));
        let head = within(
            self.outline,
            condition,
            vec![(self.span(condition), test.text)],
        );
        let title = "Loop while the read succeeds, instead of testing `feof`".into();
        self.offer(
            head.and(self.layout.remove(first)),
            Rule::ReadInCondition,
            &[id],
        )
        .title = Some(title);
        Some(())
    }

    /// `scanf` leaves what is no number in the input, so a loop that asks again meets it for ever.
    pub(super) fn discard_line(&mut self, id: NodeId, last: NodeId) {
        let reads_number = |call: NodeId| {
            let format = self
                .format_of(call)
                .filter(|_| self.callee(call) == "scanf");
            format.is_some_and(|(_, conversions)| {
                conversions
                    .iter()
                    .any(|it| self.source(it.ty).ends_with(['d', 'f', 'u', 'i']))
            })
        };
        if self.hints.hangs && self.outline.descendants(id).any(reads_number) {
            self.add_after(last, "scanf(\"%*[^\\n]\");", Rule::DiscardLine);
        }
    }

    /// A variable that is used without a value may have been meant to be read.
    pub(super) fn missing_read(&mut self, declarator: NodeId) -> Option<()> {
        let declaration = self.outline[declarator].parent?;
        let use_in = |statement: NodeId| {
            let mut below = self.outline.descendants(statement);
            below.find(|&it| {
                self.variable(it)
                    .is_some_and(|it| it.declarator == declarator)
            })
        };
        let siblings = self.layout.siblings(declaration).iter();
        let (statement, name) = siblings.filter_map(|&it| Some((it, use_in(it)?))).next()?;
        let conversion = self.fitting_conversion(name)?;
        if self.outline.shape(name).is_number() && self.has_eof {
            let read = format!("scanf(\"{conversion}\", &{});", self.text(name));
            self.add_before(statement, &read, Rule::MissingRead);
        }
        Some(())
    }

    /// The input starts with the length of a text, and the program reads only the text.
    pub(super) fn skip_count(&mut self, statement: NodeId) {
        let mut calls = self.all(NodeKind::Call).iter();
        let first = calls.find(|&&it| super::calls::reads_input(self.callee(it)));
        if first.is_some_and(|&it| self.span(statement).contains(self.span(it))) {
            self.add_before(statement, "scanf(\"%*d\");", Rule::SkipCount);
        }
    }
}
