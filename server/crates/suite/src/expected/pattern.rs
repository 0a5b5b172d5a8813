//! A regular expression that is searched for in the output, as a table of states.
//! Carriage returns are ignored.

use std::collections::{HashMap, VecDeque};

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::util::{start, syntax};

use super::dialect::{self, Dialect};
use super::{Cursor, is_space};

const MAX_STATES: usize = 4096;
const MAX_BYTES: usize = 4 << 20;
const START: u16 = 0;

pub(super) struct Pattern {
    pub source: String,
    pub dialect: Dialect,
    pub ignores_case: bool,
    pub shortest: Vec<u8>,
    next: Vec<[u16; 256]>,
    /// How many more bytes each state needs at least, if any output can still match.
    distances: Vec<Option<u32>>,
}

/// How far a search has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Search {
    /// Nothing but white space so far.
    Leading,
    /// `accepting` is the verdict on the output without the white space at its end.
    Running {
        state: StateID,
        accepting: bool,
    },
    /// A match that takes in white space, and so only counts if more text follows.
    MatchedInSpace,
    Matched,
}

type Dfa = dense::DFA<Vec<u32>>;

impl Search {
    fn after(self, byte: u8, dfa: &Dfa, start: StateID, trims: bool) -> Self {
        let is_trimmed = trims && is_space(byte);
        let (state, accepting) = match self {
            _ if byte == b'\r' => return self,
            Self::Leading | Self::MatchedInSpace if is_trimmed => return self,
            Self::Matched | Self::MatchedInSpace => return Self::Matched,
            Self::Leading => (dfa.next_state(start, byte), false),
            Self::Running { state, accepting } => (dfa.next_state(state, byte), accepting),
        };
        match (dfa.is_match_state(state), is_trimmed) {
            (true, true) if !accepting => Self::MatchedInSpace,
            (true, _) => Self::Matched,
            (false, true) => Self::Running { state, accepting },
            (false, false) => Self::Running {
                state,
                accepting: matches_at_end(dfa, state),
            },
        }
    }

    fn accepts(self, dfa: &Dfa, start: StateID) -> bool {
        match self {
            Self::Leading => matches_at_end(dfa, start),
            Self::Running { accepting, .. } => accepting,
            Self::MatchedInSpace => false,
            Self::Matched => true,
        }
    }
}

fn matches_at_end(dfa: &Dfa, state: StateID) -> bool {
    dfa.is_match_state(dfa.next_eoi_state(state))
}

/// Every byte, the most readable first.
fn readable_bytes() -> impl Iterator<Item = u8> {
    (b'a'..=b'~')
        .chain(b' '..b'a')
        .chain(0..b' ')
        .chain(0x7F..=0xFF)
}

fn compile(source: &str, syntax: syntax::Config) -> Result<(Dfa, StateID), String> {
    if let Err(error) = syntax::parse_with(source, &syntax) {
        let drawn = error.to_string();
        let reason = drawn.rsplit("error: ").next().unwrap_or_default();
        return Err(reason.to_owned());
    }
    let limits = dense::Config::new()
        .start_kind(StartKind::Unanchored)
        .dfa_size_limit(Some(MAX_BYTES))
        .determinize_size_limit(Some(MAX_BYTES));
    let dfa = dense::Builder::new()
        .syntax(syntax)
        .thompson(
            thompson::Config::new()
                .utf8(false)
                .nfa_size_limit(Some(MAX_BYTES)),
        )
        .configure(limits)
        .build(source)
        .map_err(|_| "it is too large")?;
    let start = dfa.start_state(&start::Config::new());
    Ok((dfa, start.map_err(|error| error.to_string())?))
}

/// The distance of each state from the nearest accepting one.
fn distances(next: &[[u16; 256]], accepting: impl Iterator<Item = usize>) -> Vec<Option<u32>> {
    let mut earlier = vec![Vec::new(); next.len()];
    for (from, row) in next.iter().enumerate() {
        for run in row.chunk_by(|a, b| a == b) {
            earlier[run[0] as usize].push(from);
        }
    }
    let mut distances = vec![None; next.len()];
    let mut queue: VecDeque<(usize, u32)> = accepting.map(|state| (state, 0)).collect();
    while let Some((state, distance)) = queue.pop_front() {
        if distances[state].is_none() {
            distances[state] = Some(distance);
            queue.extend(earlier[state].iter().map(|&from| (from, distance + 1)));
        }
    }
    distances
}

impl Pattern {
    pub(super) fn new(source: &str, dialect: Dialect, ignores_case: bool) -> Result<Self, String> {
        let syntax = syntax::Config::new()
            .utf8(false)
            .unicode(dialect != Dialect::Bytes)
            .multi_line(dialect == Dialect::Python)
            .case_insensitive(ignores_case);
        let (dfa, start) = compile(&dialect::translate(source, dialect), syntax)?;
        let trims = dialect != Dialect::Python;
        let mut searches = vec![Search::Leading];
        let mut numbers = HashMap::from([(Search::Leading, START)]);
        let mut next = Vec::new();
        while let Some(&search) = searches.get(next.len()) {
            next.push(std::array::from_fn(|byte| {
                let after = search.after(byte as u8, &dfa, start, trims);
                *numbers.entry(after).or_insert_with(|| {
                    searches.push(after);
                    (searches.len() - 1) as u16
                })
            }));
            if searches.len() > MAX_STATES {
                return Err("it is too large".into());
            }
        }
        let accepting = (0..next.len()).filter(|&state| searches[state].accepts(&dfa, start));
        let mut pattern = Self {
            source: source.to_owned(),
            dialect,
            ignores_case,
            shortest: Vec::new(),
            distances: distances(&next, accepting),
            next,
        };
        let shortest = pattern.path(START, |state| pattern.distances[state as usize] == Some(0));
        pattern.shortest = shortest.ok_or("no output can match it")?;
        Ok(pattern)
    }

    fn cursor(&self, state: u16) -> Option<Cursor> {
        Some(Cursor {
            offset: (self.shortest.len() as u32).saturating_sub(self.distances[state as usize]?),
            state: state.into(),
        })
    }

    pub(super) fn start(&self) -> Cursor {
        Cursor::at(0)
    }

    pub(super) fn advance(&self, cursor: Cursor, bytes: &[u8]) -> Option<Cursor> {
        let step = |state: u16, &byte: &u8| self.next[state as usize][byte as usize];
        self.cursor(bytes.iter().fold(cursor.state as u16, step))
    }

    pub(super) fn accepts(&self, cursor: Cursor) -> bool {
        self.distances[cursor.state as usize] == Some(0)
    }

    /// Each canonical cursor leads to the next one, so those in reach are the last ones.
    pub(super) fn first_reachable(&self, cursor: Cursor, canonical: &[Cursor]) -> usize {
        canonical.partition_point(|to| self.path_between(cursor, *to).is_none())
    }

    pub(super) fn bridge(&self, from: Cursor, to: Cursor) -> Vec<u8> {
        self.path_between(from, to).unwrap_or_default()
    }

    fn path_between(&self, from: Cursor, to: Cursor) -> Option<Vec<u8>> {
        self.path(from.state as u16, |state| u32::from(state) == to.state)
    }

    /// A shortest text from a state to a goal, by breadth-first search.
    fn path(&self, from: u16, is_goal: impl Fn(u16) -> bool) -> Option<Vec<u8>> {
        let mut reached_by: Vec<Option<(u16, u8)>> = vec![None; self.next.len()];
        let mut queue = VecDeque::from([from]);
        let mut state = queue.pop_front()?;
        while !is_goal(state) {
            for byte in readable_bytes() {
                let to = self.next[state as usize][byte as usize];
                if to != from && reached_by[to as usize].is_none() {
                    reached_by[to as usize] = Some((state, byte));
                    queue.push_back(to);
                }
            }
            state = queue.pop_front()?;
        }
        let mut text = Vec::new();
        while let Some((earlier, byte)) = reached_by[state as usize] {
            text.push(byte);
            state = earlier;
        }
        text.reverse();
        Some(text)
    }
}
