//! Makes up inputs that look like the tests' own, and shrinks inputs that fail.
//!
//! From `"3\n7 1 4\n"` and `"2\n5 5\n"` it learns "a count, then that many numbers from 1 to 7":
//!
//! 1. `infer` finds the [`layout`]: the lines, the words, and the counts that say how much follows.
//! 2. Each [`field`] of the layout gets a [`domain`], such as a range or an alphabet, and the
//!    [`rules`] that it follows, such as `l <= r`.
//! 3. Together these are a [`shape`], which makes new inputs and guides [`shrink`].
//!
//! It is all a guess, so a made-up input may break a limit of the problem that no test shows. The
//! samples' [`customs`] tell which inputs are the likeliest to.

mod customs;
mod domain;
mod field;
mod infer;
mod layout;
mod rules;
mod shape;
mod shrink;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeSet;

use faultline_suite::Scenario;

pub use customs::Oddity;
use domain::Dice;
use shape::Shape;

/// The shape is learnt from the shortest tests, up to so many and so much text.
const MAX_SAMPLES: usize = 200;
const MAX_SAMPLED_BYTES: usize = 128 << 10;
/// How many inputs of each possible layout are tried to choose among them.
const TRIALS: u64 = 16;

/// How far from the tests' own inputs a made-up one may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// It keeps their letters and all their rules, and hardly leaves their ranges.
    Near,
    /// It may have smaller and larger values, and break rules that few tests follow.
    Far,
}

/// The same tests and the same seed always give the same input.
pub struct InputMaker {
    /// Tests to take the files from, and the arguments if those have no shape. They expect nothing.
    models: Vec<Scenario>,
    stdin: Option<Shape>,
    args: Option<Shape>,
    ends_with_newline: bool,
}

impl InputMaker {
    /// `None` if the tests have neither input nor numbers as arguments.
    ///
    /// Several layouts may fit: in `"2 2\n5 6\n"` either 2 could be the count. The one is chosen
    /// whose inputs `is_readable` accepts most often.
    pub fn new<'a>(
        tests: impl IntoIterator<Item = &'a Scenario>,
        is_readable: &dyn Fn(&Scenario) -> bool,
    ) -> Option<Self> {
        let models = models(tests);
        let texts = models.iter().flat_map(|it| str::from_utf8(&it.stdin));
        let texts = BTreeSet::from_iter(texts.filter(|text| !text.trim().is_empty()));
        let texts = Vec::from_iter(texts);
        let mut maker = Self {
            stdin: None,
            args: argument_shape(&models),
            ends_with_newline: texts.iter().any(|text| text.ends_with('\n')),
            models: models.clone(),
        };
        if texts.is_empty() {
            return maker.args.is_some().then_some(maker);
        }
        let layouts = infer::layouts(&texts);
        let (mut best, is_settled) = (None, layouts.len() == 1);
        for layout in layouts {
            maker.stdin = Some(Shape::new(layout, &texts));
            let inputs = (0..TRIALS).filter_map(|seed| maker.make(seed, Reach::Far));
            let accepted = match is_settled {
                true => TRIALS,
                false => inputs.filter(is_readable).count() as u64,
            };
            // A simpler layout stays unless this one is clearly better.
            if best
                .as_ref()
                .is_none_or(|&(most, _)| accepted > most + TRIALS / 8)
            {
                best = Some((accepted, maker.stdin.take()));
            }
            if accepted + TRIALS / 8 >= TRIALS {
                break;
            }
        }
        maker.stdin = best?.1;
        Some(maker)
    }

    /// An input of about the tests' size, which expects nothing. Different seeds may give the same
    /// input, and some give none.
    pub fn make(&self, seed: u64, reach: Reach) -> Option<Scenario> {
        self.made_by(Dice::new(seed, reach), Shape::make)
    }

    /// An input whose lists have `size` items. Without lists its words are that long, and without
    /// words its numbers are about that large. `None` if that would be megabytes.
    pub fn make_of_size(&self, seed: u64, size: usize) -> Option<Scenario> {
        let mut dice = Dice::new(seed, Reach::Far);
        dice.is_crowded = false;
        self.made_by(dice, |shape, dice| shape.make_of_size(size, dice))
    }

    fn made_by(
        &self,
        mut dice: Dice,
        make: impl Fn(&Shape, &mut Dice) -> Option<String>,
    ) -> Option<Scenario> {
        let mut input = dice.pick(&self.models).clone();
        if let Some(shape) = &self.stdin {
            input.stdin = self.as_stdin(&make(shape, &mut dice)?);
        }
        if let Some(shape) = &self.args {
            input.args = as_arguments(&make(shape, &mut dice)?);
        }
        Some(input)
    }

    /// How an input is unlike all the tests. One that is not is very likely legal.
    pub fn oddity(&self, input: &Scenario) -> Option<Oddity> {
        let in_stdin = || (self.stdin.as_ref()?).oddity(str::from_utf8(&input.stdin).ok()?);
        in_stdin().or_else(|| self.args.as_ref()?.oddity(&input.args.join(" ")))
    }

    fn as_stdin(&self, text: &str) -> Vec<u8> {
        let end = if self.ends_with_newline { "\n" } else { "" };
        [text, end].concat().into_bytes()
    }

    /// The smallest input found that has the shape of `input` and still `fails`. That closure ends
    /// the search by returning `None`.
    pub fn shrink(
        &self,
        input: &Scenario,
        mut fails: impl FnMut(&Scenario) -> Option<bool>,
    ) -> Scenario {
        let mut smallest = without_expectations(input);
        if let (Some(shape), Ok(text)) = (&self.stdin, str::from_utf8(&input.stdin)) {
            let with = |text: &str| Scenario {
                stdin: self.as_stdin(text),
                ..smallest.clone()
            };
            if let Some(text) = shrink::shrink(shape, text, &mut |text| fails(&with(text))) {
                smallest = with(&text);
            }
        }
        if let Some(shape) = &self.args {
            let with = |text: &str| Scenario {
                args: as_arguments(text),
                ..smallest.clone()
            };
            let text = input.args.join(" ");
            if let Some(text) = shrink::shrink(shape, &text, &mut |text| fails(&with(text))) {
                smallest = with(&text);
            }
        }
        smallest
    }
}

/// Two inputs with the same key count as one.
pub fn key(input: &Scenario) -> (Vec<String>, Vec<u8>) {
    (input.args.clone(), input.stdin.trim_ascii_end().to_vec())
}

fn without_expectations(test: &Scenario) -> Scenario {
    Scenario {
        args: test.args.clone(),
        stdin: test.stdin.clone(),
        files: test.files.clone(),
        ..Scenario::default()
    }
}

fn models<'a>(tests: impl IntoIterator<Item = &'a Scenario>) -> Vec<Scenario> {
    let mut tests = Vec::from_iter(tests.into_iter().filter(|test| test.call.is_none()));
    tests.sort_by_key(|test| test.stdin.len());
    let mut bytes = 0;
    let fitting = tests.into_iter().take(MAX_SAMPLES).take_while(|test| {
        bytes += test.stdin.len();
        bytes <= MAX_SAMPLED_BYTES
    });
    fitting.map(without_expectations).collect()
}

fn as_arguments(text: &str) -> Vec<String> {
    text.split_ascii_whitespace().map(str::to_owned).collect()
}

/// Arguments are made up only where they are data, and not just options or the names of files.
fn argument_shape(models: &[Scenario]) -> Option<Shape> {
    let arguments = || models.iter().flat_map(|model| &model.args);
    let is_word = |it: &String| !it.is_empty() && !it.contains(char::is_whitespace);
    let are_data = models.iter().all(|model| model.files.is_empty())
        && arguments().all(is_word)
        && arguments().any(|it| it.parse::<f64>().is_ok());
    let lines = models.iter().map(|model| model.args.join(" "));
    let lines = BTreeSet::from_iter(lines.filter(|line| are_data && !line.is_empty()));
    let lines = Vec::from_iter(lines.iter().map(String::as_str));
    lines.first()?;
    Some(Shape::new(infer::layouts(&lines).swap_remove(0), &lines))
}
