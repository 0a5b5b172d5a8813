//! Puts the hooks into the test code, and makes a failed check fail the run.

mod exits;

use faultline_ir::ops::Comparison;
use faultline_ir::source::Sources;
use faultline_ir::{
    AnnotatedProgram, Callee, FunctionFacts, FunctionId, Global, GlobalId, Hook, Instruction,
    Label, Operand, Place, Reg, Scalar, Span, address,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{self, Case};
use super::checks::{self, Checks, Convention, Effect, Site};
use super::comparisons::Kind;
use super::flow::Flow;
use super::frameworks::{self, Framework};
use super::patch::Patch;
use super::survey::{Survey, direct_callee};
use super::{Settings, words};
pub(super) use exits::HIDDEN_FAILURE;

/// What the numbers in the hooks stand for. Its labels are those from before the marking.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub framework: Option<&'static Framework>,
    pub cases: Vec<Case>,
    /// The cases that run.
    pub selected: FxHashSet<FunctionId>,
    pub checks: Checks,
    /// The framework's own functions.
    pub frameworks_own: FxHashSet<FunctionId>,
    /// Test code that uses the code under test, as opposed to one that only compares values.
    pub exercising: FxHashSet<FunctionId>,
}

struct Marker<'a> {
    survey: &'a Survey<'a>,
    marks: &'a Marks,
    is_case: FxHashSet<FunctionId>,
    patches: FxHashMap<FunctionId, Patch>,
    /// Holds 1 once a check has certainly failed.
    has_failed: Operand,
    /// Holds 1 while a selected case runs.
    is_in_case: Operand,
}

pub(super) fn mark(
    program: &mut AnnotatedProgram,
    sources: &Sources,
    settings: &Settings,
) -> Marks {
    let survey = Survey::new(program, sources);
    let cases = cases::find(&survey);
    let is_case: FxHashSet<FunctionId> = cases.iter().map(|case| case.function).collect();
    let named = cases
        .iter()
        .filter(|case| settings.only.contains(&case.name));
    let named: FxHashSet<FunctionId> = named.map(|case| case.function).collect();
    let flows = Flow::of_test_code(&survey);
    let (checks, tallies) = checks::find(&survey, &flows, &is_case);
    let marks = Marks {
        framework: survey.framework,
        selected: if named.is_empty() {
            is_case.clone()
        } else {
            named
        },
        frameworks_own: survey
            .test_code()
            .filter(|&id| survey.is_framework(id))
            .collect(),
        exercising: survey
            .test_code()
            .filter(|&id| survey.reaches_tested_code(id))
            .collect(),
        cases,
        checks,
    };
    let flag = |index| {
        Operand::Const(address::of_global(GlobalId::from(
            program.globals.len() + index,
        )))
    };
    let mut marker = Marker {
        survey: &survey,
        marks: &marks,
        is_case,
        patches: FxHashMap::default(),
        has_failed: flag(0),
        is_in_case: flag(1),
    };
    let expectation = settings.expectation;
    let enforces = !expectation.allows_failures
        && marks.checks.sites.iter().any(|site| site.is_certain)
        && (!expectation.checks_status || !marker.status_tells(&flows));
    let wrappers: Vec<FunctionId> = flows
        .iter()
        .filter(|flow| marker.begin_cases(flow))
        .map(|it| it.id)
        .collect();
    marker.mark_checks(enforces);
    wrappers.into_iter().for_each(|id| marker.end_cases(id));
    if enforces {
        marker.fail_at_exits();
    }
    let patches = marker.patches;
    let is_test_data = |span: Span| settings.test_files.contains(&span.file);
    program.edit(|program, facts| {
        for (id, patch) in patches {
            patch.apply(&mut program.functions[id]);
        }
        for hook in Hook::ALL {
            program.functions.push(hook.function());
            facts.functions.push(FunctionFacts::default());
        }
        for _ in 0..2 {
            program.globals.push(Global {
                bytes: 1,
                initial: Vec::new(),
                read_only: false,
                variable: None,
            });
        }
        // The initial values of the test code's own variables cannot be at fault either.
        let mut entry = program
            .main
            .map(|id| std::mem::take(&mut program.functions[id]));
        for (label, instruction) in entry
            .iter_mut()
            .flat_map(|it| it.code.values_mut().iter_mut().enumerate())
        {
            if let Instruction::Relax {
                point,
                place: Place::Memory(Operand::Const(address)),
            } = *instruction
                && (tallies.is_global(address)
                    || is_test_data(program.components[program.points[point].component].span))
            {
                *instruction = Instruction::Jump(Label::from(label + 1));
            }
        }
        if let Some((id, entry)) = program.main.zip(entry) {
            program.functions[id] = entry;
        }
        frameworks::prepare(marks.framework, program, facts, sources);
    });
    marks
}

impl Marker<'_> {
    fn patch(&mut self, id: FunctionId) -> &mut Patch {
        let function = &self.survey.program.functions[id];
        self.patches
            .entry(id)
            .or_insert_with(|| Patch::new(function))
    }

    /// The hooks are added after all other functions.
    fn call(&self, hook: Hook, args: &[Operand]) -> Instruction {
        let index = Hook::ALL.iter().take_while(|&&it| it != hook).count();
        Instruction::Call {
            to: None,
            callee: Callee::Direct(FunctionId::from(
                self.survey.program.functions.len() + index,
            )),
            args: args.into(),
        }
    }

    fn begin(&self, case: FunctionId, is_its_entry: bool) -> Instruction {
        let args = [
            address::of_function(case),
            is_its_entry.into(),
            self.passing_result(),
        ];
        self.call(Hook::CaseBegins, &args.map(Operand::Const))
    }

    fn passing_result(&self) -> u64 {
        (self.marks.checks.convention == Some(Convention::ZeroFails)).into()
    }

    fn selects(&self) -> bool {
        self.marks.selected.len() < self.is_case.len()
    }

    /// Returns whether a case has to end where the function returns.
    fn begin_cases(&mut self, flow: &Flow) -> bool {
        if self.is_case.contains(&flow.id) {
            self.begin_at_entry(flow);
            return self.marks.selected.contains(&flow.id);
        }
        self.marks.checks.runners.contains(&flow.id)
            && (self.begin_in_wrapper(flow) | self.begin_at_macros(flow))
    }

    /// A case that is not selected returns at once, unless a selected one calls it.
    fn begin_at_entry(&mut self, flow: &Flow) {
        let code = if self.marks.selected.contains(&flow.id) {
            let note = self.selects().then(|| set(self.is_in_case, true));
            std::iter::once(self.begin(flow.id, true))
                .chain(note)
                .collect()
        } else {
            let (to, address) = (self.patch(flow.id).scratch(Scalar::Bool), self.is_in_case);
            vec![
                Instruction::Load { to, address },
                branch(to, true, 3),
                Instruction::Return(Some(Operand::Const(self.passing_result()))),
            ]
        };
        self.patch(flow.id).insert(Label(0), code, None);
    }

    /// A function that is given a test function and calls it, between a set-up and a tear-down.
    fn begin_in_wrapper(&mut self, flow: &Flow) -> bool {
        let called = flow
            .code()
            .filter_map(|(label, instruction)| match *instruction {
                Instruction::Call {
                    callee: Callee::Pointer(pointer),
                    ..
                } => Some(flow.copies(label, pointer).last()?.1),
                _ => None,
            });
        let is_parameter =
            |it: &Operand| matches!(it, Operand::Reg(reg) if reg.0 < flow.function.parameters);
        let mut pointers: Vec<(Operand, Vec<Instruction>)> = Vec::new();
        for pointer in called.filter(is_parameter) {
            if pointers.iter().all(|it| it.0 != pointer) {
                pointers.push((pointer, Vec::new()));
            }
        }
        let listed = self.survey.framework.and_then(|it| it.wrapper);
        if let Some(wrapper) = listed.filter(|it| {
            it.function == flow.function.name && it.parameter < flow.function.parameters
        }) {
            let to = self.patch(flow.id).scratch(Scalar::Pointer);
            let (base, index) = (
                Operand::Reg(Reg(wrapper.parameter)),
                Operand::Const(wrapper.offset),
            );
            let find = Instruction::Index {
                to,
                base,
                index,
                ty: Scalar::I64,
                scale: 1,
            };
            let address = Operand::Reg(to);
            pointers.push((address, vec![find, Instruction::Load { to, address }]));
        }
        let is_wrapper = !pointers.is_empty() && !self.is_case.is_empty();
        let returns_nothing = flow.returns().all(|(_, value)| value.is_none());
        for (pointer, mut code) in pointers.into_iter().filter(|_| is_wrapper) {
            let [skips, begins, end] = [1, 2, 3].map(|offset| Label::from(code.len() + offset));
            let target = |case: &Case| match self.marks.selected.contains(&case.function) {
                true => begins,
                false if returns_nothing || listed.is_some() => skips,
                false => end,
            };
            let cases = self
                .marks
                .cases
                .iter()
                .map(|case| (address::of_function(case.function), target(case)));
            code.extend([
                Instruction::Switch {
                    ty: Scalar::U64,
                    value: pointer,
                    cases: cases.collect(),
                    default: end,
                },
                Instruction::Return(Some(Operand::Const(0))),
                self.call(Hook::CaseBegins, &[pointer, Operand::Const(0)]),
            ]);
            self.patch(flow.id).insert(Label(0), code, None);
        }
        is_wrapper
    }

    /// All that a macro such as `RUN_TEST(f)` does around its call of `f` is part of that case.
    fn begin_at_macros(&mut self, flow: &Flow) -> bool {
        let calls = flow
            .code()
            .filter_map(|(label, it)| Some((label, direct_callee(it)?, flow.span(label)?)));
        let calls: Vec<(Label, FunctionId, Span)> =
            calls.filter(|it| self.is_case.contains(&it.1)).collect();
        let mut has_marked = false;
        for (index, &(call, case, span)) in calls.iter().enumerate() {
            let neighbours =
                [index.checked_sub(1), Some(index + 1)].map(|it| calls.get(it?).map(|it| it.2));
            let is_plain_call =
                words::leading_name(self.survey.text(Some(span))) == self.survey.name(case);
            if is_plain_call || neighbours.contains(&Some(span)) {
                continue;
            }
            let spans = flow.function.spans.values();
            let is_outside = |it: &Option<Span>| it.is_some_and(|it| !span.contains(it));
            let before = spans[..call.index()]
                .iter()
                .rposition(is_outside)
                .map_or(0, |it| it + 1);
            let start = (before..).find(|&it| spans[it].is_some()).unwrap_or(before);
            let Some(length) = spans[call.index()..].iter().position(is_outside) else {
                continue;
            };
            let (start, end) = (Label::from(start), Label::from(call.index() + length));
            let text_before =
                self.survey.sources.files[span.file].text[..span.start as usize].trim_end();
            if self.marks.selected.contains(&case) {
                let (begins, ends) = (self.begin(case, false), self.call(Hook::CaseEnds, &[]));
                self.patch(flow.id).insert(start, vec![begins], None);
                self.patch(flow.id).insert(end, vec![ends], None);
                has_marked = true;
            } else if text_before.ends_with([';', '{', '}']) {
                self.patch(flow.id).skip(start, end);
            }
        }
        has_marked
    }

    fn end_cases(&mut self, id: FunctionId) {
        let mut code = vec![self.call(Hook::CaseEnds, &[])];
        code.extend(
            (self.selects() && self.is_case.contains(&id)).then(|| set(self.is_in_case, false)),
        );
        for (label, instruction) in self.survey.program.functions[id].code.iter() {
            if matches!(instruction, Instruction::Return(_)) {
                self.patch(id).insert(label, code.clone(), None);
            }
        }
    }

    fn mark_checks(&mut self, enforces: bool) {
        let checks = &self.marks.checks;
        let of_sites = checks
            .sites
            .iter()
            .flat_map(|site| site.requirements.iter().copied());
        for number in of_sites.chain(checks.arguments.iter().map(|it| it.0)) {
            let it = &checks.requirements[number];
            if !it.is_telling() {
                continue;
            }
            let (number, [left, right]) = (Operand::Const(number as u64), it.operands);
            let call = match it.kind {
                Kind::Scalars(_) => self.call(Hook::Compares, &[number, left, right]),
                Kind::Texts(limit) => self.call(Hook::ComparesTexts, &[number, left, right, limit]),
            };
            self.patch(it.function).insert(it.at, vec![call], None);
        }
        for (number, site) in (0..).zip(&checks.sites) {
            let code = self.code_of_site(number, site, enforces);
            self.patch(site.function).insert(site.at, code, site.place);
        }
    }

    fn code_of_site(&mut self, number: u64, site: &Site, enforces: bool) -> Vec<Instruction> {
        let ignores = self.call(Hook::CaseIgnored, &[]);
        let mut fails = vec![self.call(
            Hook::CheckFails,
            &[number, site.may_repeat.into()].map(Operand::Const),
        )];
        fails.extend((enforces && site.is_certain).then(|| set(self.has_failed, true)));
        let (value, ty, convention) = match site.effect {
            Effect::Fails => return fails,
            Effect::Ignores => return vec![ignores],
            Effect::Judges(value, ty, convention) => (value, ty, convention),
        };
        let to = self.patch(site.function).scratch(Scalar::Bool);
        let equals = |bits| Instruction::Compare {
            to,
            op: Comparison::Eq,
            ty,
            left: value,
            right: Operand::Const(ty.wrap(bits)),
        };
        let mut code = Vec::new();
        if let Convention::ZeroPasses {
            ignored: Some(bits),
        } = convention
        {
            let end = Label::from(fails.len() + 6);
            code.extend([
                equals(bits),
                branch(to, false, 4),
                ignores,
                Instruction::Jump(end),
            ]);
        }
        let end = code.len() + 2 + fails.len();
        code.extend([
            equals(0),
            branch(to, convention != Convention::ZeroFails, end),
        ]);
        code.extend(fails);
        code
    }
}

fn set(address: Operand, value: bool) -> Instruction {
    Instruction::Store {
        address,
        ty: Scalar::Bool,
        value: Operand::Const(value.into()),
    }
}

fn branch(condition: Reg, when: bool, target: usize) -> Instruction {
    Instruction::Branch {
        condition: Operand::Reg(condition),
        when,
        target: Label::from(target),
    }
}
