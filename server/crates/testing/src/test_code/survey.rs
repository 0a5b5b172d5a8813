//! Which functions and strings each function of the test code names, and what follows from that.

use faultline_ir::source::Sources;
use faultline_ir::{
    AnnotatedProgram, Callee, FunctionId, GlobalId, Instruction, Operand, Origin, Span, Table,
    address,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::frameworks::{self, Framework};

/// Something that a function names, itself or through a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Mention {
    Call(FunctionId),
    Address(FunctionId),
    Global(GlobalId),
}

impl Mention {
    pub(super) fn function(self) -> Option<FunctionId> {
        match self {
            Self::Call(id) | Self::Address(id) => Some(id),
            Self::Global(_) => None,
        }
    }
}

/// A program whose test code is trusted.
pub(super) struct Survey<'a> {
    pub program: &'a AnnotatedProgram,
    pub sources: &'a Sources,
    pub framework: Option<&'static Framework>,
    /// In order, with a table's contents just after the table. Only for test code and the entry.
    pub mentions: Table<FunctionId, Vec<Mention>>,
    /// Test code that uses the code under test, itself or through other test code.
    reaching: FxHashSet<FunctionId>,
    /// The framework's own functions.
    owned: FxHashSet<FunctionId>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(program: &'a AnnotatedProgram, sources: &'a Sources) -> Self {
        let framework = frameworks::used_by(program);
        let mut tables = FxHashMap::default();
        let mentions = program
            .facts
            .functions
            .iter()
            .map(|(id, facts)| match facts.origin {
                Origin::Trusted | Origin::Entry => {
                    mentions_through_tables(program, id, &mut tables)
                }
                _ => Vec::new(),
            });
        let mut survey = Self {
            program,
            sources,
            framework,
            mentions: mentions.collect(),
            reaching: FxHashSet::default(),
            owned: framework.map_or_else(Default::default, |it| it.functions(program, sources)),
        };
        let users = survey.test_code().filter(|&id| survey.uses_tested_code(id));
        survey.reaching = survey.with_all_that_mention(users.collect());
        survey
    }

    pub(super) fn name(&self, id: FunctionId) -> &'a str {
        &self.program.functions[id].name
    }

    pub(super) fn find(&self, name: &str) -> Option<FunctionId> {
        self.test_code().find(|&id| self.name(id) == name)
    }

    pub(super) fn test_code(&self) -> impl Iterator<Item = FunctionId> {
        self.program
            .functions
            .ids()
            .filter(|&id| self.is_test_code(id))
    }

    pub(super) fn is_test_code(&self, id: FunctionId) -> bool {
        self.program.facts.functions[id].origin == Origin::Trusted
    }

    pub(super) fn is_framework(&self, id: FunctionId) -> bool {
        self.owned.contains(&id)
    }

    pub(super) fn calls(&self, id: FunctionId, callee: &str) -> bool {
        self.mentions[id]
            .iter()
            .any(|&it| matches!(it, Mention::Call(id) if self.name(id) == callee))
    }

    pub(super) fn uses_tested_code(&self, id: FunctionId) -> bool {
        let mut named = self.mentions[id].iter().filter_map(|it| it.function());
        named.any(|id| self.program.facts.functions[id].origin == Origin::User)
    }

    pub(super) fn reaches_tested_code(&self, id: FunctionId) -> bool {
        self.reaching.contains(&id)
    }

    /// The test code that `starts` lead to by the mentions that `follows` accepts, with `starts`.
    pub(super) fn reachable(
        &self,
        starts: impl IntoIterator<Item = FunctionId>,
        follows: impl Fn(Mention) -> bool,
    ) -> FxHashSet<FunctionId> {
        let mut pending = Vec::from_iter(starts);
        let mut found = FxHashSet::from_iter(pending.iter().copied());
        while let Some(id) = pending.pop() {
            let followed = self.mentions[id].iter().filter(|&&it| follows(it));
            let next = followed.filter_map(|it| it.function());
            pending.extend(next.filter(|&id| self.is_test_code(id) && found.insert(id)));
        }
        found
    }

    /// `functions`, and all test code that leads to one of them.
    pub(super) fn with_all_that_mention(
        &self,
        mut pending: Vec<FunctionId>,
    ) -> FxHashSet<FunctionId> {
        let mut users: FxHashMap<FunctionId, Vec<FunctionId>> = FxHashMap::default();
        for id in self.test_code() {
            for named in self.mentions[id].iter().filter_map(|it| it.function()) {
                users.entry(named).or_default().push(id);
            }
        }
        let mut found = FxHashSet::from_iter(pending.iter().copied());
        while let Some(id) = pending.pop() {
            let users = users.remove(&id).unwrap_or_default();
            pending.extend(users.into_iter().filter(|&user| found.insert(user)));
        }
        found
    }

    pub(super) fn function_at(&self, operand: Operand) -> Option<FunctionId> {
        let Operand::Const(bits) = operand else {
            return None;
        };
        address::function_at(bits, self.program.functions.len())
    }

    /// The string literal that an operand is.
    pub(super) fn literal(&self, operand: Operand) -> Option<String> {
        let Operand::Const(bits) = operand else {
            return None;
        };
        self.literal_in(global_at(self.program, bits)?)
    }

    pub(super) fn literal_in(&self, id: GlobalId) -> Option<String> {
        let global = &self.program.globals[id];
        let text = global.initial.split(|&byte| byte == 0).next()?;
        (global.read_only && global.variable.is_none())
            .then(|| String::from_utf8_lossy(text).into_owned())
    }

    /// The text of a function's definition.
    pub(super) fn definition(&self, id: FunctionId) -> &'a str {
        self.text(self.program.facts.functions[id].definition)
    }

    pub(super) fn text(&self, span: Option<Span>) -> &'a str {
        span.map_or("", |span| self.sources.text(span))
    }
}

/// The global that a pointer points into.
pub(super) fn global_at(program: &AnnotatedProgram, pointer: u64) -> Option<GlobalId> {
    let id = GlobalId(address::object(pointer).checked_sub(address::FIRST_GLOBAL)?);
    (address::offset(pointer) <= program.globals.get(id)?.bytes).then_some(id)
}

fn mention_of(program: &AnnotatedProgram, bits: u64) -> Option<Mention> {
    let function = address::function_at(bits, program.functions.len()).map(Mention::Address);
    function.or_else(|| global_at(program, bits).map(Mention::Global))
}

/// What the instructions of a function name.
pub(super) fn direct_mentions(program: &AnnotatedProgram, id: FunctionId) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for instruction in program.functions[id].code.values() {
        instruction.each_operand(|operand| {
            if let Operand::Const(bits) = operand {
                mentions.extend(mention_of(program, bits));
            }
        });
        mentions.extend(direct_callee(instruction).map(Mention::Call));
    }
    mentions
}

pub(super) fn direct_callee(instruction: &Instruction) -> Option<FunctionId> {
    match *instruction {
        Instruction::Call {
            callee: Callee::Direct(id),
            ..
        } => Some(id),
        _ => None,
    }
}

/// `tables` keeps what each global holds, as many functions may name one large table.
pub(super) fn mentions_through_tables(
    program: &AnnotatedProgram,
    id: FunctionId,
    tables: &mut FxHashMap<GlobalId, Vec<Mention>>,
) -> Vec<Mention> {
    let contents = |id: GlobalId| {
        let (words, _) = program.globals[id].initial.as_chunks();
        let pointers = words.iter().map(|&word| u64::from_le_bytes(word));
        let named = pointers.filter_map(|bits| mention_of(program, bits));
        let mut named = Vec::from_iter(named);
        // The zeros at the end of `initial` may be left out, and a pointer ends in some.
        let mut last = [0; 8];
        let rest = &program.globals[id].initial[words.len() * 8..];
        last[..rest.len()].copy_from_slice(rest);
        named.extend(mention_of(program, u64::from_le_bytes(last)));
        named
    };
    let mut pending = direct_mentions(program, id);
    pending.reverse();
    let (mut mentions, mut opened) = (Vec::new(), FxHashSet::default());
    while let Some(mention) = pending.pop() {
        mentions.push(mention);
        if let Mention::Global(id) = mention
            && opened.insert(id)
        {
            pending.extend(
                tables
                    .entry(id)
                    .or_insert_with(|| contents(id))
                    .iter()
                    .rev(),
            );
        }
    }
    mentions
}
