//! Opens the test's files. Only what they hold at the start is followed: a path that reads what
//! the run has written, or that removes, renames or lists files, is left out.

use std::rc::Rc;

use faultline_ir::address::{STDERR, STDIN};
use faultline_ir::stream::errno::EFAULT;
use faultline_ir::stream::{self, FileCall, FileTree};
use faultline_logic::{Bool, Word};

use super::{CLOSED, Position, UNOPENED, WRITTEN, stream_of};
use crate::machine::{Halt, Machine, Step};
use crate::state::State;

const NULL: u64 = 0;

impl<'a> Machine<'a> {
    fn tree(&mut self) -> &FileTree {
        let paths = self.task.scenario.files.keys().map(String::as_str);
        self.inputs.tree.get_or_insert_with(|| FileTree::new(paths))
    }

    /// Whether what `path` leads to may differ from what the test has put there.
    fn may_be_written(&mut self, path: &[u8]) -> bool {
        match self.tree().locate(path) {
            Ok(location) => self.inputs.written.contains(location.path()),
            Err(_) => !self.inputs.written.is_empty(),
        }
    }

    /// The arguments of an `Intrinsic::Open`.
    pub(crate) fn file_call(&mut self, state: &mut State<'a>, args: &[u64]) -> Step<Word> {
        let result = match args.get(2).copied().and_then(FileCall::numbered) {
            None => self.open(state, args[0], args[1])? as i64,
            Some(FileCall::Abilities) => return self.abilities(state, args[0]),
            Some(FileCall::LastError) if self.inputs.may_have_failed.get() => {
                return Err(self.unmodelled());
            }
            Some(FileCall::LastError | FileCall::ClearError) => {
                return self.at_each_position(state, args[0], 64, |_, _, _| Some(0));
            }
            Some(FileCall::TryOpen | FileCall::Status) if args[0] == NULL => -EFAULT,
            Some(call @ (FileCall::TryOpen | FileCall::Status)) => {
                let path = self.known_text(state, args[0])?;
                if self.may_be_written(&path) {
                    return Err(self.unmodelled());
                }
                let outcome = if call == FileCall::Status {
                    self.status(&path)
                } else {
                    let mode = self.known_text(state, args[1])?;
                    self.tree().to_open(&path, &mode).map(|_| 0)
                };
                outcome.unwrap_or_else(|error| -error)
            }
            Some(_) => return Err(self.unmodelled()),
        };
        Ok(Word::constant(64, result as u64))
    }

    fn status(&mut self, path: &[u8]) -> Result<i64, i64> {
        let file = self.tree().find(path)?.file();
        let length = |file: usize| self.inputs.texts.get(file + 1).map_or(0, |text| text.len());
        Ok(file.map_or(0, |file| stream::status(file, length(file))))
    }

    fn abilities(&mut self, state: &State, stream: u64) -> Step<Word> {
        let Ok(positions) = self.positions(state, stream) else {
            return Ok(Word::constant(64, 0));
        };
        let cases = self
            .terms
            .cases(positions)
            .ok_or_else(|| self.unmodelled())?;
        let results = cases.into_iter().map(|(when, bits)| {
            let text = Position::unpacked(bits).text;
            let abilities = stream::abilities(text < UNOPENED, text == WRITTEN);
            (when, Word::constant(64, abilities as u64))
        });
        Ok(self.one_of(64, &results.collect::<Vec<_>>()))
    }

    fn open(&mut self, state: &mut State<'a>, path: u64, mode: u64) -> Step<u64> {
        if path == NULL {
            return Ok(NULL);
        }
        let (path, mode) = (self.known_text(state, path)?, self.known_text(state, mode)?);
        let newest = *state.streams.0.last().ok_or(Halt::Path)?;
        // The number of the new stream would differ from path to path.
        let count_is_open = self.stands_at(newest, UNOPENED) != Bool::FALSE;
        let needs_contents = mode.starts_with(b"r") || mode.contains(&b'x');
        if count_is_open || (needs_contents && self.may_be_written(&path)) {
            return Err(self.unmodelled());
        }
        let Ok((location, mode)) = self.tree().to_open(&path, &mode) else {
            return Ok(NULL);
        };
        let text = location.file().map(|file| file + 1);
        let text = text.filter(|&text| text < self.inputs.texts.len().min(UNOPENED.into()));
        let text = match text.map(|text| text as u16) {
            Some(text) if !mode.writes => text,
            text if !mode.reads => {
                self.inputs.written.insert(location.path().to_vec());
                self.inputs.overwritten.extend(text);
                WRITTEN
            }
            _ => return Err(self.unmodelled()),
        };
        Rc::make_mut(&mut state.streams.0).push(stream_of(text));
        Ok(state.streams.0.len() as u64 - 1 + STDIN)
    }

    pub(crate) fn close(&mut self, state: &mut State, stream: u64) -> Step {
        let positions = self.positions(state, stream)?;
        if stream > STDERR {
            let is_gone = [UNOPENED, CLOSED].map(|text| self.stands_at(positions, text));
            let is_gone = self.terms.any(&is_gone);
            self.require(state, !is_gone)?;
        }
        Rc::make_mut(&mut state.streams.0)[(stream - STDIN) as usize] = stream_of(CLOSED);
        Ok(())
    }
}
