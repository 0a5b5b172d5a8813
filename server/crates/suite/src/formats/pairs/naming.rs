//! Which file answers which input.
//!
//! People mark the two halves of a test with words such as `in` and `out`: in the extension, in the
//! name or in the folder. Two files are a pair if their paths are the same but for such words.

use std::collections::HashMap;
use std::path::Path;

/// Bounds the search among files that differ only in their words.
const MAX_RIVALS: usize = 64;

/// Of two answers to one input the earlier kind counts: an `.out` may be left from a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Expected,
    Answer,
    Output,
    Input,
}

pub(super) fn role_of(word: &[u8]) -> Option<Role> {
    Some(match &word.to_ascii_lowercase()[..] {
        b"in" | b"inp" | b"input" | b"inputs" | b"stdin" => Role::Input,
        b"out" | b"output" | b"outputs" | b"stdout" | b"res" | b"result" => Role::Output,
        b"ans" | b"answer" | b"answers" | b"sol" | b"ok" => Role::Answer,
        b"expected" | b"expect" | b"exp" | b"expectedoutput" | b"correct" | b"golden" | b"ref" => {
            Role::Expected
        }
        _ => return None,
    })
}

/// Whether a name, such as `expected_output`, has only such words.
pub(super) fn is_of_words(name: &[u8]) -> bool {
    (name.split(|it| matches!(it, b'_' | b'-'))).all(|word| role_of(word).is_some())
}

/// The word that ends a run of letters such as `in` or `sampleInput`: its start and its role.
fn word_at_end(letters: &[u8]) -> Option<(usize, Role)> {
    let long_words = ["expectedoutput", "output", "input"].into_iter();
    let starts = long_words.filter_map(|word| {
        let start = letters.len().checked_sub(word.len())?;
        (letters[start..].eq_ignore_ascii_case(word.as_bytes())).then_some(start)
    });
    (std::iter::once(0).chain(starts)).find_map(|start| Some((start, role_of(&letters[start..])?)))
}

/// A path with its words taken out.
struct Shape {
    /// A zero byte stands for each word.
    rest: Vec<u8>,
    roles: Vec<Role>,
}

impl Shape {
    /// `None` for a file that holds no data, such as `input.c`. `joins` takes `expected_output` for one word.
    fn of(path: &Path, joins: bool) -> Option<Self> {
        let mut bytes = path.as_os_str().as_encoded_bytes();
        match path.extension().map(|it| it.as_encoded_bytes()) {
            Some(text) if text.eq_ignore_ascii_case(b"txt") || text == b"dat" => {
                bytes = &bytes[..bytes.len() - text.len() - 1];
            }
            Some(other) if !is_of_words(other) && !other.iter().all(u8::is_ascii_digit) => {
                return None;
            }
            _ => {}
        }
        let (mut rest, mut roles) = (Vec::with_capacity(bytes.len()), Vec::<Role>::new());
        for run in bytes.chunk_by(|a, b| a.is_ascii_alphabetic() == b.is_ascii_alphabetic()) {
            let Some((start, role)) = word_at_end(run) else {
                rest.extend(run);
                continue;
            };
            rest.extend(&run[..start]);
            let follows_word = matches!(rest[..], [.., 0, b'_' | b'-' | b'.' | b' ']);
            match roles.last_mut() {
                Some(last) if joins && follows_word && is_one_phrase(*last, role) => {
                    *last = Role::Expected;
                    rest.pop();
                }
                _ => {
                    roles.push(role);
                    rest.push(0);
                }
            }
        }
        (!roles.is_empty()).then_some(Self { rest, roles })
    }

    /// What `1.in`, `1_expected.out` and `expected/1.txt` have in common: the other parts of the path.
    fn core(&self) -> Vec<u8> {
        let parts = self.rest.split(|it| b"\0_-./\\ ".contains(it));
        Vec::from_iter(parts.filter(|part| !part.is_empty())).join(&b'/')
    }

    /// How well `answer` answers this input; less is better.
    fn distance(&self, answer: &[Role]) -> Option<(Role, usize, usize)> {
        let places = || (0..answer.len()).filter(|&at| self.roles[at] != answer[at]);
        let is_answer = places().all(|at| self.roles[at] == Role::Input);
        // `zoom_out.in` does not answer `zoom_in.in`.
        let keeps_extension = self.rest.ends_with(b".\0") && self.roles.last() == answer.last();
        let kind = places().map(|at| answer[at]).min()?;
        (is_answer && !keeps_extension).then_some((kind, places().count(), places().next()?))
    }
}

fn is_one_phrase(first: Role, second: Role) -> bool {
    first.min(second) == Role::Expected && first.max(second) == Role::Output
}

type ByKey<'p> = HashMap<Vec<u8>, Vec<(Vec<Role>, &'p Path)>>;

/// Some files, ready to be asked for the answers to an input.
pub(super) struct Answers<'p> {
    by_shape: ByKey<'p>,
    by_core: ByKey<'p>,
}

impl<'p> Answers<'p> {
    pub(super) fn among(paths: &[&'p Path]) -> Self {
        let (mut by_shape, mut by_core) = (ByKey::new(), ByKey::new());
        let add = |to: &mut ByKey<'p>, key, roles, path| {
            let rivals = to.entry(key).or_default();
            if rivals.len() < MAX_RIVALS {
                rivals.push((roles, path));
            }
        };
        for &path in paths {
            let Some(plain) = Shape::of(path, false) else {
                continue;
            };
            add(&mut by_core, plain.core(), plain.roles.clone(), path);
            let joined = (plain.roles.contains(&Role::Expected))
                .then(|| Shape::of(path, true))
                .flatten();
            for shape in joined.into_iter().chain([plain]) {
                add(&mut by_shape, shape.rest, shape.roles, path);
            }
        }
        Self { by_shape, by_core }
    }

    /// Best first.
    pub(super) fn to(&self, input: &Path) -> Vec<&'p Path> {
        let Some(shape) = Shape::of(input, false) else {
            return Vec::new();
        };
        let rivals = self.by_shape.get(&shape.rest).into_iter().flatten();
        let fitting = rivals.filter_map(|(roles, path)| Some((shape.distance(roles)?, *path)));
        let mut fitting = Vec::from_iter(fitting);
        let loose = self.loosely_fitting(&shape, input).into_iter();
        let loose = loose.filter(|(_, path)| fitting.iter().all(|(_, known)| known != path));
        let loose = Vec::from_iter(loose.map(|(kind, path)| ((kind, usize::MAX, 0), path)));
        fitting.extend(loose);
        fitting.sort();
        fitting.into_iter().map(|(_, path)| path).collect()
    }

    /// The answers whose words stand elsewhere in their path, unless another input could own them.
    fn loosely_fitting(&self, shape: &Shape, input: &Path) -> Vec<(Role, &'p Path)> {
        let others = self.by_core.get(&shape.core()).into_iter().flatten();
        let kinds = others
            .filter(|(_, path)| *path != input)
            .map(|(roles, path)| {
                let shared = (roles.iter().zip(&shape.roles)).take_while(|(a, b)| a == b);
                let shared = shared.count();
                let (own, others) = (&shape.roles[shared..], &roles[shared..]);
                let is_input = !own.is_empty() && own.iter().all(|&it| it == Role::Input);
                let kind = others
                    .iter()
                    .min()
                    .filter(|_| is_input && !others.contains(&Role::Input))?;
                Some((*kind, *path))
            });
        kinds.collect::<Option<_>>().unwrap_or_default()
    }
}
