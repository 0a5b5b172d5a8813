//! `scanf`: it runs once for each position of its stream, and stores one of the outcomes.

use std::rc::Rc;

use faultline_ir::format::{self, Scanned};
use faultline_logic::{Bool, Word};

use crate::machine::{Machine, Step};
use crate::state::State;

impl<'a> Machine<'a> {
    pub(crate) fn scan(
        &mut self,
        state: &mut State<'a>,
        stream: u64,
        format: u64,
        targets: &[Word],
    ) -> Step<Word> {
        let format: Rc<[u8]> = self.known_text(state, format)?.into();
        let mut outcomes = Vec::new();
        let result = self.at_each_position(state, stream, 32, |inputs, when, at| {
            let scanned = Some(inputs.scan(&format, *at)).filter(|it| it.unmodelled.is_none())?;
            let took_pushed = scanned.consumed > 0 && at.pushed.take().is_some();
            at.offset += (scanned.consumed - usize::from(took_pushed)) as u32;
            at.at_end |= scanned.reached_end;
            outcomes.push((when, scanned.clone()));
            Some(u64::from(scanned.result as u32))
        })?;
        self.store_scanned(state, &outcomes, targets)?;
        Ok(result)
    }

    pub(crate) fn scan_text(
        &mut self,
        state: &mut State<'a>,
        text: u64,
        format: u64,
        targets: &[Word],
    ) -> Step<Word> {
        let scanned = format::scan(
            &self.known_text(state, format)?,
            &self.known_text(state, text)?,
        );
        if scanned.unmodelled.is_some() {
            return Err(self.unmodelled());
        }
        let result = Word::constant(32, u64::from(scanned.result as u32));
        self.store_scanned(state, &[(Bool::TRUE, Rc::new(scanned))], targets)?;
        Ok(result)
    }

    fn store_scanned(
        &mut self,
        state: &mut State<'a>,
        outcomes: &[(Bool, Rc<Scanned>)],
        targets: &[Word],
    ) -> Step {
        let stored = outcomes
            .iter()
            .map(|(_, scanned)| scanned.stores.len())
            .max()
            .unwrap_or(0);
        for index in 0..stored {
            // A conversion without a target crashes.
            let target = targets.get(index).filter(|target| target.width() == 64);
            let target = target.copied().unwrap_or(Word::constant(64, 0));
            let stores: Vec<(Bool, &[u8])> = outcomes
                .iter()
                .filter_map(|(when, scanned)| Some((*when, scanned.stores.get(index)?.as_slice())))
                .collect();
            let always_stores = stores.len() == outcomes.len();
            self.store_one_of(state, target, &stores, always_stores)?;
        }
        Ok(())
    }

    /// Stores the bytes whose condition holds, which may differ in length.
    fn store_one_of(
        &mut self,
        state: &mut State<'a>,
        target: Word,
        stores: &[(Bool, &[u8])],
        one_holds: bool,
    ) -> Step {
        let lengths = || stores.iter().map(|(_, bytes)| bytes.len());
        let length_bits = lengths().fold(0, |bits, length| bits | length);
        let is_one_word = length_bits == 8 && self.terms.known_low_zero_bits(target) >= 3;
        let chunk = if is_one_word {
            8
        } else {
            self.chunk(&[target], length_bits as u64) as usize
        };
        for at in (0..lengths().max().unwrap_or(0)).step_by(chunk) {
            let values: Vec<(Bool, Word)> = stores
                .iter()
                .filter_map(|&(when, bytes)| {
                    Some((when, little_endian(bytes.get(at..at + chunk)?)))
                })
                .collect();
            let when = if one_holds && values.len() == stores.len() {
                Bool::TRUE
            } else {
                let conditions: Vec<Bool> = values.iter().map(|&(when, _)| when).collect();
                self.terms.any(&conditions)
            };
            let value = self.one_of(chunk as u32 * 8, &values);
            let pointer = self.moved(state, target, at as i64)?;
            self.store(state, when, pointer, value)?;
        }
        Ok(())
    }
}

fn little_endian(bytes: &[u8]) -> Word {
    let bits = bytes
        .iter()
        .rev()
        .fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    Word::constant(bytes.len() as u32 * 8, bits)
}
