//! Ties the ops of watched code to the components that they belong to.

use faultline_ir::{
    AnnotatedProgram, Callee, ComponentId, ComponentKind, Function, FunctionId, Instruction, Label,
    Origin, Span, Table,
};

use crate::code::{Code, Op};

/// A marker or a print: where a component shows that it runs.
pub(crate) struct Mark {
    /// The op that runs next.
    pub op: u32,
    pub function: FunctionId,
    pub label: Label,
    pub component: ComponentId,
}

pub(crate) struct Places {
    pub components: Table<FunctionId, Table<Label, Option<ComponentId>>>,
    /// In the order of their ops.
    pub markers: Vec<Mark>,
    /// For each op, whether a marker lies before it.
    pub has_marker: Vec<bool>,
    /// For each op, whether it marks a case, prints, or may be a call from test code into other code.
    pub boundaries: Vec<bool>,
}

impl Places {
    pub(crate) fn new(program: &AnnotatedProgram, code: &Code) -> Self {
        let is_hook = |op: &Op| matches!(op, Op::Hook(..));
        let mut places = Self {
            components: Table::default(),
            markers: Vec::new(),
            has_marker: vec![false; code.ops.len()],
            boundaries: code.ops.iter().map(is_hook).collect(),
        };
        let origin = |id: FunctionId| program.facts.functions[id].origin;
        for (id, function) in program.functions.iter() {
            let first = places.markers.len();
            for (label, instruction) in function.code.iter() {
                let op = code.spots[id][label].op;
                let component = match *instruction {
                    Instruction::Skip { point, .. } | Instruction::Relax { point, .. } => {
                        Some(program.points[point].component)
                    }
                    Instruction::Print { site, .. } => {
                        places.boundaries[op as usize] = true;
                        let site = &program.sites[site];
                        site.dropped.or(site.anything)
                    }
                    Instruction::Call { callee, .. } if origin(id) == Origin::Trusted => {
                        places.boundaries[op as usize] |= match callee {
                            Callee::Direct(callee) => origin(callee) == Origin::User,
                            Callee::Pointer(_) => true,
                        };
                        None
                    }
                    _ => None,
                };
                places.has_marker[op as usize] |= component.is_some();
                places.markers.extend(component.map(|component| Mark {
                    op,
                    function: id,
                    label,
                    component,
                }));
            }
            let components = attribute(program, function, &places.markers[first..]);
            places.components.push(components);
        }
        places
    }

    pub(crate) fn markers_at(&self, op: u32) -> &[Mark] {
        let first = self.markers.partition_point(|marker| marker.op < op);
        let rest = &self.markers[first..];
        &rest[..rest.iter().take_while(|marker| marker.op == op).count()]
    }
}

/// Gives each instruction the innermost statement that holds its span.
fn attribute(
    program: &AnnotatedProgram,
    function: &Function,
    markers: &[Mark],
) -> Table<Label, Option<ComponentId>> {
    let mut statements: Vec<(Span, ComponentId)> = markers
        .iter()
        .map(|marker| (&program.components[marker.component], marker.component))
        .filter(|(it, _)| !it.kind.is_missing() && it.kind != ComponentKind::Constant)
        .map(|(component, id)| (component.statement, id))
        .collect();
    statements.sort_by_key(|&(span, id)| (span.file, span.start, std::cmp::Reverse(span.end), id));
    statements.dedup_by_key(|&mut (span, _)| span);
    let innermost = |span: Span| {
        /// A statement holds few others, so its start is never far back.
        const MAX_NESTED: usize = 16;
        let after =
            statements.partition_point(|(it, _)| (it.file, it.start) <= (span.file, span.start));
        let mut before = statements[..after].iter().rev().take(MAX_NESTED);
        before.find(|(it, _)| it.contains(span)).map(|&(_, id)| id)
    };
    let component = |(label, instruction): (Label, &Instruction)| match *instruction {
        Instruction::Skip { point, .. } | Instruction::Relax { point, .. } => {
            Some(program.points[point].component)
        }
        // These have the span of a condition, but do not evaluate it.
        Instruction::EnterLoop(_) | Instruction::Repeat { .. } | Instruction::Gap(_) => None,
        Instruction::Jump(_) => function.spans[label]
            .and_then(innermost)
            .filter(|&id| program.components[id].kind == ComponentKind::Jump),
        _ => function.spans[label].and_then(innermost),
    };
    function.code.iter().map(component).collect()
}
