//! Output calls. The executors read what their components may do from the site, so markers are
//! needed only to get past arguments that could crash or have effects.

use faultline_ir::address::{STDERR, STDOUT};
use faultline_ir::format::{self, Class, Piece};
use faultline_ir::ops::BinaryOp;
use faultline_ir::{
    ComponentId, ComponentKind, Instruction, Operand, PrintArgument, PrintSite, PrintStyle, Reg,
    Scalar, SiteId, Span,
};

use super::expression::NOTHING;
use super::{Lowerer, held_in};
use crate::tree::{Expr, Format, Print};

/// The entries of a site for one argument.
pub(super) fn described(
    argument: &Expr,
    component: Option<ComponentId>,
) -> impl Iterator<Item = PrintArgument> + use<> {
    let extended = argument.ty.is_long_double();
    let ty = if extended {
        Scalar::U64
    } else {
        held_in(argument.ty)
    };
    std::iter::repeat_n(
        PrintArgument {
            ty,
            extended,
            span: argument.span,
            component,
        },
        1 + usize::from(extended),
    )
}

fn can_go_wrong(print: &Print) -> bool {
    let reads_memory = |piece: &Piece| matches!(piece, Piece::Conversion(conversion) if conversion.class() == Class::Text);
    match print.format {
        _ if print.stream.risky || print.arguments.iter().any(|argument| argument.risky) => true,
        Format::Known(text) => text.contains(&b's') && format::parse(text).iter().any(reads_memory),
        Format::Computed(_) => true,
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn print(
        &mut self,
        print: &Print<'a>,
        wants_value: bool,
        span: Option<Span>,
    ) -> Operand {
        let (site, components) = self.site(print, span);
        let PrintSite {
            dropped, anything, ..
        } = self.assembly.program.sites[site];
        let to = wants_value.then(|| self.code.temporary(Scalar::I32));
        if dropped.is_none() || !can_go_wrong(print) {
            self.print_call(print, site, &components, to, span);
            return to.map_or(NOTHING, Operand::Reg);
        }
        if let Some(to) = to {
            self.code.copy(to, Operand::Const(0), span);
        }
        let end = self.code.label();
        self.skip(dropped, end, false, span);
        self.skippable(anything, span, |this| {
            this.print_call(print, site, &components, to, span);
            this.code.jump(end, span);
        });
        self.code.emit(Instruction::Gap(site), span);
        self.code.place(end);
        to.map_or(NOTHING, Operand::Reg)
    }

    /// Also returns the component of each argument.
    fn site(
        &mut self,
        print: &Print<'a>,
        call: Option<Span>,
    ) -> (SiteId, Vec<Option<ComponentId>>) {
        let mut component = |kind, span: Option<Span>| {
            self.component_of(kind, span.filter(|_| !print.to_stderr), call)
        };
        let format = match print.format {
            Format::Known(text) => Some(text.to_vec()),
            Format::Computed(_) => None,
        };
        let dropped = component(ComponentKind::OutputDropped, call);
        let text = component(
            ComponentKind::OutputText,
            print.literal.or(call).filter(|_| format.is_some()),
        );
        let components: Vec<_> = print
            .arguments
            .iter()
            .map(|argument| component(ComponentKind::OutputArgument, argument.span))
            .collect();
        let anything = component(ComponentKind::OutputAnything, call);
        let arguments = print
            .arguments
            .iter()
            .zip(&components)
            .flat_map(|(argument, &id)| described(argument, id))
            .collect();
        let site = PrintSite {
            style: print.style,
            format,
            arguments,
            call,
            literal: print.literal,
            dropped,
            text,
            anything,
        };
        (self.assembly.program.sites.push(site), components)
    }

    fn print_call(
        &mut self,
        print: &Print<'a>,
        site: SiteId,
        components: &[Option<ComponentId>],
        to: Option<Reg>,
        span: Option<Span>,
    ) {
        let mut args = Vec::new();
        for (argument, &component) in print.arguments.iter().zip(components).rev() {
            let value = if component.is_some() && argument.risky && argument.ty.scalar().is_some() {
                let register = self.register_for(argument);
                self.guarded(component, argument, register);
                Operand::Reg(register)
            } else {
                self.part_of(component, |this| this.value(argument))
            };
            args.extend(self.printed_words(argument, value).rev());
        }
        args.reverse();
        let (format, character) = match &print.format {
            Format::Computed(format) => (Some(self.value(format)), None),
            Format::Known(text) => (
                None,
                args.first()
                    .copied()
                    .or(text.first().map(|&byte| Operand::Const(byte.into()))),
            ),
        };
        let stream = self.value(&print.stream);
        self.code.emit(
            Instruction::Print {
                to,
                site,
                stream,
                format,
                args: args.into(),
            },
            span,
        );
        let Some(to) = to else {
            return;
        };
        let result = match (print.style, character) {
            (PrintStyle::Fputs, _) => Operand::Const(1),
            (PrintStyle::Putchar, Some(byte)) => self.binary(
                BinaryOp::And,
                Scalar::I32,
                byte,
                Operand::Const(0xFF),
                None,
                span,
            ),
            _ => return,
        };
        if matches!(stream, Operand::Const(STDOUT | STDERR)) {
            return self.code.copy(to, result, span);
        }
        // A length of -1 says that the stream is not for writing, and becomes `EOF`.
        let (length, sign) = (Operand::Reg(to), Operand::Const(31));
        let failure = self.binary(BinaryOp::Shr, Scalar::I32, length, sign, None, span);
        let result = self.binary(BinaryOp::Or, Scalar::I32, result, failure, Some(to), span);
        self.code.copy(to, result, span);
    }

    pub(super) fn printed_words(
        &mut self,
        argument: &Expr<'a>,
        value: Operand,
    ) -> impl DoubleEndedIterator<Item = Operand> + use<> {
        let is_extended = argument.ty.is_long_double();
        let words = if is_extended {
            self.halves(value, argument.ty, argument.span)
        } else {
            [value; 2]
        };
        words.into_iter().take(1 + usize::from(is_extended))
    }
}
