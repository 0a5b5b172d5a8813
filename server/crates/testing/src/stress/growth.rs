//! Finds out whether the program's steps grow much faster with the input than the reference's.

use faultline_interp::{Hotspot, Termination};

use super::Judge;
use crate::budget;
use crate::inputs::InputMaker;

const FIRST_SIZE: usize = 16;
/// Each size is this many times the one before.
const STRIDE: usize = 4;
const MAX_SIZE: usize = 1 << 30;
const MAX_INPUT_BYTES: usize = 16 << 10;
/// At one size, so many seeds are tried for an input that looks legal.
const SEEDS: u64 = 3;
/// The program is slow if it needs this many times the reference's steps...
const SLOW_RATIO: f64 = 30.0;
/// ...and that ratio has grown so much over two strides. An extra factor of `n` makes it 16, and
/// one of `log n` less than 2.
const RATIO_GROWTH: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    pub size: usize,
    pub program_steps: u64,
    /// The program was stopped after `program_steps`.
    pub is_cut_off: bool,
    pub reference_steps: u64,
}

impl Measurement {
    fn ratio(self) -> f64 {
        self.program_steps as f64 / self.reference_steps.max(1) as f64
    }
}

pub struct Growth {
    pub small: Measurement,
    pub large: Measurement,
    /// Where the steps of the large run go.
    pub hotspot: Hotspot,
}

/// `None` if the program keeps up with the reference, or larger inputs cannot be made.
pub fn growth(judge: &Judge, maker: &InputMaker) -> Option<Growth> {
    let steps = budget::GROWTH_RUN.steps();
    let (mut measured, mut spent) = (Vec::<Measurement>::new(), 0);
    let sizes = std::iter::successors(Some(FIRST_SIZE), |size| size.checked_mul(STRIDE));
    for size in sizes.take_while(|&size| size <= MAX_SIZE) {
        let mut inputs = (0..SEEDS).filter_map(|seed| maker.make_of_size(seed, size));
        let (answer, input) = inputs.find_map(|input| {
            let reference_steps = (steps as f64 / SLOW_RATIO) as u64;
            Some((judge.answer(&input, reference_steps, &mut spent)?, input))
        })?;
        let run = judge.run_program(&input, steps, &mut spent);
        let is_cut_off = run.ending == Termination::Endless { proved: false };
        if !is_cut_off && !matches!(run.ending, Termination::Exited(_)) {
            return None;
        }
        let large = Measurement {
            size,
            program_steps: run.steps,
            is_cut_off,
            reference_steps: answer.steps,
        };
        if let ([.., small, _], Some(hotspot)) = (&measured[..], run.hotspot)
            && large.program_steps >= budget::NOTICEABLE_RUN.steps()
            && large.ratio() >= SLOW_RATIO.max(RATIO_GROWTH * small.ratio())
        {
            let small = *small;
            return Some(Growth {
                small,
                large,
                hotspot,
            });
        }
        if spent > steps || input.stdin.len() > MAX_INPUT_BYTES {
            return None;
        }
        measured.push(large);
    }
    None
}
