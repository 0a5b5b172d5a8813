//! Tells a conversion that prints the wrong text from one that is only wrong in principle.

use faultline_interp::{Execution, Printed, RunWarning, WarningKind};
use faultline_ir::Program;
use faultline_ir::format::Class;
use faultline_testing::formats::Template;

use crate::explain::overlap;

/// Whether the warning is of integers of another width, all so small that any width prints them alike.
pub(super) fn is_harmless(program: &Program, run: &Execution, warning: &RunWarning) -> bool {
    let is_here = |print: &&Printed| {
        let call = program.sites[print.site].call;
        call.is_some_and(|it| overlap(it, warning.span))
    };
    let mut prints = run.prints.iter().filter(is_here).peekable();
    warning.kind == WarningKind::Format
        && !run.prints_cut
        && prints.peek().is_some()
        && prints.all(|print| is_unharmed(program, print))
}

fn is_unharmed(program: &Program, print: &Printed) -> bool {
    let site = &program.sites[print.site];
    let fields = Template::of(site).fields.into_iter();
    let mut unsuited = fields.filter(|it| it.binding.mismatch.is_some()).peekable();
    unsuited.peek().is_some()
        && unsuited.all(|field| {
            let is_integer = matches!(
                field.conversion.class(),
                Class::Signed(_) | Class::Unsigned(_)
            );
            let argument = field.binding.value.and_then(|index| print.args.get(index));
            // With a `double` among the arguments, the conversion takes some other argument.
            is_integer
                && site.arguments.iter().all(|it| !it.ty.is_float())
                && argument.is_some_and(|it| i32::try_from(it.bits).is_ok())
        })
}
