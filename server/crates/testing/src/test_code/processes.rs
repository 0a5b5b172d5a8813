//! Stands in for two things that frameworks get from the system: `fork`, and the linker's `--wrap`.

use faultline_ir::source::Sources;
use faultline_ir::{
    AnnotatedProgram, Callee, Facts, FunctionId, Global, Instruction, Intrinsic, Label, Operand,
    Program, address,
};
use rustc_hash::FxHashMap;

use super::frameworks::is_framework_file;
use super::patch::Patch;

/// Makes the function `name` give the user's globals their old values back when it returns, as the
/// end of a forked process would. Changes to the heap stay.
pub(super) fn isolate(program: &mut Program, sources: &Sources, name: &str) {
    let Some(id) = program
        .functions
        .ids()
        .find(|&id| program.functions[id].name == name)
    else {
        return;
    };
    let (mut save, mut restore) = (Vec::new(), Vec::new());
    for global in program.globals.ids() {
        let Global {
            bytes,
            read_only,
            variable,
            ..
        } = program.globals[global];
        let file = variable.map(|it| &sources.files[program.variables[it].span.file]);
        if read_only || file.is_none_or(|file| is_framework_file(&file.path)) {
            continue;
        }
        let spare = program.globals.push(Global {
            bytes,
            initial: Vec::new(),
            read_only,
            variable: None,
        });
        let copy = |to, from| Instruction::Intrinsic {
            to: None,
            intrinsic: Intrinsic::CopyBytes,
            args: [
                address::of_global(to),
                address::of_global(from),
                bytes.into(),
            ]
            .map(Operand::Const)
            .into(),
        };
        save.push(copy(spare, global));
        restore.push(copy(global, spare));
    }
    let function = &mut program.functions[id];
    let mut patch = Patch::new(function);
    patch.insert(Label(0), save, None);
    for (label, instruction) in function.code.iter() {
        if matches!(instruction, Instruction::Return(_)) {
            patch.insert(label, restore.clone(), None);
        }
    }
    patch.apply(function);
}

/// The macros that a program with functions named `__wrap_f` needs. They give a meaning to
/// `__real_f`, and where `f` is not the user's own, they do the wrapping.
pub(super) fn macros_for_wrapping(program: &AnnotatedProgram) -> Vec<String> {
    let own = || {
        program
            .functions
            .ids()
            .filter(|&id| program.facts.functions[id].definition.is_some())
    };
    let names = || own().map(|id| program.functions[id].name.as_str());
    let wrapped = names().filter_map(|name| name.strip_prefix("__wrap_"));
    wrapped
        .flat_map(|name| match names().any(|it| it == name) {
            true => vec![format!("__real_{name}={name}")],
            false => vec![
                format!("__real_{name}=__builtin_{name}"),
                format!("{name}=__wrap_{name}"),
            ],
        })
        .collect()
}

/// Gives each `__wrap_f` the calls of the user's `f` that come from other files than its own.
pub(super) fn wrap(program: &mut Program, facts: &Facts, sources: &Sources) {
    let file_of = |id: FunctionId| facts.functions[id].definition.map(|it| it.file);
    let own = || {
        program
            .functions
            .iter()
            .filter(|it| file_of(it.0).is_some())
    };
    let wrappers: FxHashMap<FunctionId, FunctionId> = own()
        .filter_map(|(wrapper, function)| {
            let name = function.name.strip_prefix("__wrap_")?;
            Some((own().find(|it| it.1.name == name)?.0, wrapper))
        })
        .collect();
    for caller in program.functions.ids().filter(|_| !wrappers.is_empty()) {
        let function = &mut program.functions[caller];
        for (call, span) in function
            .code
            .values_mut()
            .iter_mut()
            .zip(function.spans.values())
        {
            if let Instruction::Call {
                callee: Callee::Direct(callee),
                ..
            } = call
                && let Some(&wrapper) = wrappers.get(callee)
                && file_of(*callee) != file_of(caller)
                && span.is_some_and(|it| !sources.text(it).starts_with("__real_"))
            {
                *callee = wrapper;
            }
        }
    }
}
