//! Lists the small changes that are tried on the instructions of each component.

mod lister;
mod missing;
mod scope;

use faultline_interp::watch::{Action, Probe, Sign, Value, Watchable, When};
use faultline_ir::{
    AnnotatedProgram, ComponentId, ComponentKind, FunctionId, Instruction, Label, Origin, PointId,
    Scalar, Table, VariableId,
};
use rustc_hash::FxHashSet;

use lister::Lister;
pub(super) use missing::Leads;
use scope::Scope;

/// The kind of edit that a probe stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// `<` for `<=` and the like.
    Boundary,
    /// A number in the code is one more, one less, or another of the function's.
    Constant,
    Comparison,
    Negation,
    Operator,
    Variable,
    /// Two arguments or operands change places.
    Order,
    /// A computed value is one more or one less.
    OffByOne,
    /// The next or the previous element or member.
    Neighbour,
    /// The statement is left out.
    Removal,
    /// A comparison or an operand is left out, or a value becomes zero.
    Simplification,
    /// The statement is skipped, or the function returns, while a variable is zero, negative or
    /// an empty string.
    Guard {
        variable: VariableId,
        returns: bool,
        /// What the variable is then, in words.
        case: &'static str,
    },
    /// An assignment or a `break` is added at a gap.
    Addition,
    /// An assignment to the variable is added before the statement.
    Assignment(VariableId),
    /// A `'\0'` is stored where the variable points, before the statement.
    Terminator(VariableId),
    /// A store through the variable is added before the statement.
    Store(VariableId),
    /// A call of the function is added before the statement.
    Call(FunctionId),
    /// The function returns after the statement, if its value or decision has this type and sign.
    Exit(Scalar, Sign),
    /// The number at this address of a static object is another.
    Datum(u64),
    /// A condition decides the other way for one value of this type.
    Exception(Scalar, u64),
}

impl Change {
    /// Whether it stands for missing code, rather than for a change to the statement.
    pub fn adds_code(self) -> bool {
        matches!(
            self,
            Self::Guard { .. }
                | Self::Addition
                | Self::Assignment(_)
                | Self::Terminator(_)
                | Self::Store(_)
                | Self::Call(_)
                | Self::Exit(..)
        )
    }

    /// From 1 up: the kinds that mend many faults with few probes are tried first.
    pub(super) fn tier(self) -> usize {
        match self {
            Self::Boundary | Self::Negation | Self::Removal | Self::Exit(..) => 1,
            Self::Constant | Self::Comparison | Self::Simplification | Self::Exception(..) => 2,
            Self::Operator | Self::OffByOne | Self::Guard { .. } | Self::Datum(_) => 3,
            Self::Variable | Self::Order | Self::Neighbour | Self::Addition | Self::Store(_) => 5,
            Self::Assignment(_) | Self::Terminator(_) | Self::Call(_) => 7,
        }
    }
}

pub(super) type Site = (FunctionId, Label);

/// The probes and the markers of one component.
#[derive(Clone, Default)]
pub(super) struct Catalogue {
    /// Those that act at every execution, as an edit would.
    pub probes: Vec<(Change, Probe)>,
    pub markers: Vec<(PointId, Site)>,
}

/// Where each marker stands. One in code that cannot be reached stands nowhere.
pub(super) fn marker_sites(program: &AnnotatedProgram) -> Table<PointId, Option<Site>> {
    let mut sites: Table<PointId, _> = vec![None; program.points.len()].into();
    for (id, function) in program.functions.iter() {
        for (label, instruction) in function.code.iter() {
            if let Instruction::Skip { point, .. } | Instruction::Relax { point, .. } = *instruction
            {
                sites[point] = Some((id, label));
            }
        }
    }
    sites
}

pub(super) fn catalogues(
    program: &AnnotatedProgram,
    watchable: &Watchable,
    leads: &Leads,
    is_wanted: impl Fn(ComponentId) -> bool,
) -> Table<ComponentId, Catalogue> {
    let mut all: Table<ComponentId, Catalogue> =
        vec![Catalogue::default(); program.components.len()].into();
    for (id, function) in program.functions.iter() {
        let origin = program.facts.functions[id].origin;
        let wanted = |label: Label| {
            watchable
                .component_at(id, label)
                .filter(|&it| is_wanted(it))
        };
        if origin == Origin::BuiltIn || !function.code.ids().any(|it| wanted(it).is_some()) {
            continue;
        }
        let scope = Scope::new(program, function);
        let mut begun = FxHashSet::default();
        let mut is_first_statement = origin == Origin::User;
        for label in function.code.ids() {
            let Some(component) = wanted(label) else {
                continue;
            };
            let mut lister = Lister {
                program,
                scope: &scope,
                leads,
                site: (id, label),
                component,
                catalogue: &mut all[component],
            };
            if !program.components[component].kind.is_uniform()
                && std::mem::take(&mut is_first_statement)
            {
                lister.entry_guards();
            }
            let kind = program.components[component].kind;
            if !kind.is_uniform()
                && !kind.is_missing()
                && begun.insert(program.components[component].statement)
            {
                lister.statements_before();
            }
            lister.instruction();
        }
    }
    for id in program.components.ids() {
        if program.components[id].kind == ComponentKind::Constant {
            all[id].probes = named_constant(program, &all[id].markers);
        }
    }
    all
}

fn named_constant(program: &AnnotatedProgram, uses: &[(PointId, Site)]) -> Vec<(Change, Probe)> {
    let Some(ty) = uses
        .first()
        .and_then(|&(point, _)| program.points[point].ty)
    else {
        return Vec::new();
    };
    let sites: Vec<Site> = uses.iter().map(|&(_, site)| site).collect();
    let probe = |step| {
        Probe::new(
            sites.clone(),
            Action::Result(ty, Value::Plus(step)),
            When::Always,
        )
    };
    vec![
        (Change::Constant, probe(1.0)),
        (Change::Constant, probe(-1.0)),
    ]
}
