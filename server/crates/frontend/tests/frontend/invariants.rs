//! What the executors and the editors rely on in every compilation.

use std::collections::HashSet;

use faultline_frontend::Compilation;
use faultline_ir::{Function, Instruction, Operand, Place, Program, Scalar, Span};

pub(crate) fn check(compilation: &Compilation) {
    let has_errors = !compilation.errors.is_empty() || !compilation.call_errors.is_empty();
    assert_eq!(compilation.program.is_none(), has_errors);
    let Some(program) = &compilation.program else {
        return;
    };
    assert!(compilation.tokens.is_sorted());
    let starts: HashSet<_> = compilation
        .tokens
        .iter()
        .map(|token| (token.file, token.start))
        .collect();
    let ends: HashSet<_> = compilation
        .tokens
        .iter()
        .map(|token| (token.file, token.end))
        .collect();
    let spans = program
        .functions
        .values()
        .iter()
        .flat_map(|function| function.spans.values())
        .flatten()
        .copied();
    for span @ Span { file, start, end } in spans.chain(
        program
            .components
            .values()
            .iter()
            .map(|component| component.span),
    ) {
        let text = compilation.sources.text(span);
        assert!(
            starts.contains(&(file, start)) && ends.contains(&(file, end)),
            "«{text}» is not whole tokens"
        );
    }
    let mut points = Vec::new();
    for function in program.functions.values() {
        check_jumps(function);
        for instruction in function.code.values() {
            check_widths(program, function, instruction);
            if let Instruction::Skip { point, .. } | Instruction::Relax { point, .. } = instruction
            {
                points.push(*point);
            }
        }
    }
    points.sort();
    assert!(
        points.into_iter().eq(program.points.ids()),
        "each point has one marker"
    );
}

fn check_jumps(function: &Function) {
    assert!(!function.code.values().last().unwrap().falls_through());
    let mut loops = HashSet::new();
    for (here, instruction) in function.code.iter() {
        match instruction {
            Instruction::Repeat { id, head } => assert!(*head <= here && loops.insert(*id)),
            _ => instruction.each_target(|target| {
                assert!(here < target && target.index() < function.code.len())
            }),
        }
    }
}

fn check_widths(program: &Program, function: &Function, instruction: &Instruction) {
    let expect = |operand: Operand, ty: Scalar| {
        let fits = match operand {
            Operand::Reg(register) => function.registers[register].bytes() == ty.bytes(),
            Operand::Const(bits) => ty.wrap(bits) == bits,
            Operand::Slot(_) => ty.bytes() == 8,
        };
        assert!(fits, "{instruction:?} in {}", function.name);
    };
    match *instruction {
        Instruction::Copy { to, from } => expect(from, function.registers[to]),
        Instruction::Binary {
            to, left, right, ..
        } => [left, right]
            .iter()
            .for_each(|&side| expect(side, function.registers[to])),
        Instruction::Compare {
            ty, left, right, ..
        } => [left, right].iter().for_each(|&side| expect(side, ty)),
        Instruction::Convert {
            ty, from: value, ..
        }
        | Instruction::Switch { ty, value, .. } => expect(value, ty),
        Instruction::Index {
            base: address,
            index: value,
            ty,
            ..
        }
        | Instruction::Store { address, ty, value } => {
            expect(address, Scalar::Pointer);
            expect(value, ty);
        }
        Instruction::Load { address, .. }
        | Instruction::Relax {
            place: Place::Memory(address),
            ..
        } => expect(address, Scalar::Pointer),
        Instruction::Branch { condition, .. } => expect(condition, Scalar::Bool),
        Instruction::Relax {
            point,
            place: Place::Reg(register),
        } => expect(Operand::Reg(register), program.points[point].ty.unwrap()),
        Instruction::Print { site, ref args, .. } => {
            let described = &program.sites[site].arguments;
            assert_eq!(args.len(), described.len());
            args.iter()
                .zip(described)
                .for_each(|(&value, argument)| expect(value, argument.ty));
        }
        _ => {}
    }
}
