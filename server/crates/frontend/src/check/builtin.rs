//! Calls that become instructions of their own: input, output, and what the library builds on.

use faultline_ir::address::{STDERR, STDIN, STDOUT};
use faultline_ir::format::Piece;
use faultline_ir::stream::FileCall;
use faultline_ir::{Intrinsic, PrintStyle, Scalar, Span, format};

use super::Checker;
use super::constant::Purpose;
use super::scan::destinations;
use crate::syntax::Node;
use crate::tree::{Call, Expr, ExprKind, Format, Print, Target};
use crate::types::{CHAR_POINTER, DOUBLE, INT, LONG, LONG_DOUBLE, SIZE, Type, VOID, VOID_POINTER};
use crate::{Result, fail};

const POINTER: Type = VOID_POINTER;

/// The pure functions that never set `errno`, and those that do when their result underflows.
const NEVER_FAIL: [&str; 6] = ["floor", "ceil", "round", "trunc", "rint", "fma"];
const CAN_VANISH: [&str; 6] = ["exp", "exp2", "pow", "ldexp", "erfc", "tgamma"];

#[derive(Clone, Copy)]
enum Form {
    Intrinsic(Intrinsic, Type<'static>),
    File(FileCall),
    Print(PrintStyle),
    /// `sprintf` and `snprintf`.
    Format,
    Assert,
    StaticAssert,
    /// `__builtin_constant_p`.
    IsConstant,
    Fail,
    Unmodelled,
    /// A function of [`faultline_ir::pure`] by name.
    Pure,
}

/// Where a function gets its stream from.
#[derive(Clone, Copy)]
enum Stream {
    Nowhere,
    Argument(usize),
    Standard(u64),
}

fn describe(name: &str) -> Option<(Form, &'static [Type<'static>], Stream)> {
    use Intrinsic::*;
    use Stream::{Argument, Nowhere, Standard};
    let intrinsic = Form::Intrinsic;
    Some(match name {
        "printf" => (
            Form::Print(PrintStyle::Printf),
            &[CHAR_POINTER],
            Standard(STDOUT),
        ),
        "fprintf" => (
            Form::Print(PrintStyle::Printf),
            &[POINTER, CHAR_POINTER],
            Argument(0),
        ),
        "puts" => (
            Form::Print(PrintStyle::Puts),
            &[CHAR_POINTER],
            Standard(STDOUT),
        ),
        "fputs" => (
            Form::Print(PrintStyle::Fputs),
            &[CHAR_POINTER, POINTER],
            Argument(1),
        ),
        "putchar" => (Form::Print(PrintStyle::Putchar), &[INT], Standard(STDOUT)),
        "putc" | "fputc" => (
            Form::Print(PrintStyle::Putchar),
            &[INT, POINTER],
            Argument(1),
        ),
        "sprintf" => (Form::Format, &[CHAR_POINTER, CHAR_POINTER], Nowhere),
        "snprintf" => (Form::Format, &[CHAR_POINTER, SIZE, CHAR_POINTER], Nowhere),
        "scanf" | "scanf_s" => (intrinsic(Scan, INT), &[CHAR_POINTER], Standard(STDIN)),
        "fscanf" => (intrinsic(Scan, INT), &[POINTER, CHAR_POINTER], Argument(0)),
        "sscanf" => (
            intrinsic(ScanText, INT),
            &[CHAR_POINTER, CHAR_POINTER],
            Nowhere,
        ),
        "getchar" => (intrinsic(ReadByte, INT), &[], Standard(STDIN)),
        "getc" | "fgetc" => (intrinsic(ReadByte, INT), &[POINTER], Argument(0)),
        "exit" => (intrinsic(Exit, VOID), &[INT], Nowhere),
        "__copy" => (
            intrinsic(CopyBytes, VOID),
            &[POINTER, POINTER, SIZE],
            Nowhere,
        ),
        "__fill" => (intrinsic(FillBytes, VOID), &[POINTER, INT, SIZE], Nowhere),
        "__allocate" => (intrinsic(Allocate, POINTER), &[SIZE, INT], Nowhere),
        "__move" => (
            intrinsic(MoveBlock, VOID),
            &[POINTER, POINTER, SIZE],
            Nowhere,
        ),
        "__free" => (intrinsic(Free, VOID), &[POINTER], Nowhere),
        "__allocated_bytes" => (intrinsic(AllocatedBytes, SIZE), &[POINTER], Nowhere),
        "__open" => (intrinsic(Open, POINTER), &[POINTER, POINTER], Nowhere),
        "__close_stream" => (intrinsic(Close, VOID), &[POINTER], Argument(0)),
        "__unread" => (intrinsic(UnreadByte, VOID), &[POINTER, INT], Argument(0)),
        "__at_end" => (intrinsic(AtEnd, INT), &[POINTER], Argument(0)),
        "__seek" => (intrinsic(Seek, LONG), &[POINTER, LONG, INT], Argument(0)),
        "__assert_that" => (Form::Assert, &[], Nowhere),
        "_Static_assert" => (Form::StaticAssert, &[], Nowhere),
        "__is_constant" => (Form::IsConstant, &[], Nowhere),
        "__fail" => (Form::Fail, &[CHAR_POINTER], Nowhere),
        "__unmodelled" => (Form::Unmodelled, &[CHAR_POINTER], Nowhere),
        "__pure" => (Form::Pure, &[CHAR_POINTER], Nowhere),
        _ => match FileCall::named(name)? {
            call @ FileCall::Truncate => (Form::File(call), &[POINTER, LONG], Argument(0)),
            call if call.takes_stream() => (Form::File(call), &[POINTER], Argument(0)),
            call => (Form::File(call), &[POINTER], Nowhere),
        },
    })
}

/// Microsoft's `scanf_s` takes the size of each buffer after it.
fn drop_buffer_sizes(arguments: &mut Vec<Expr>) {
    let (mut is_format, mut after_buffer) = (true, false);
    arguments.retain(|argument| {
        let is_size = after_buffer && argument.ty.is_integer();
        let innermost = std::iter::successors(argument.ty.pointee(), |ty| ty.element()).last();
        after_buffer = !std::mem::take(&mut is_format) && innermost.is_some_and(Type::is_character);
        !is_size
    });
}

impl<'a> Checker<'a> {
    pub(super) fn built_in(
        &mut self,
        name: &str,
        list: &[Node<'a>],
        span: Option<Span>,
    ) -> Result<Option<Expr<'a>>> {
        let Some((form, parameters, stream)) =
            describe(name.strip_prefix("__builtin_").unwrap_or(name))
        else {
            return Ok(None);
        };
        let mut arguments = self.arguments(list)?;
        if name == "scanf_s" {
            drop_buffer_sizes(&mut arguments);
        }
        let takes_more = match form {
            Form::Print(style) => style == PrintStyle::Printf,
            Form::Intrinsic(intrinsic, _) => {
                matches!(intrinsic, Intrinsic::Scan | Intrinsic::ScanText)
            }
            _ => true,
        };
        if !matches!(form, Form::Assert) {
            self.pass(name, &mut arguments, parameters, takes_more, span)?;
        }
        if matches!(form, Form::Print(_) | Form::Format) {
            self.narrow_printed(&mut arguments);
        }
        if matches!(form, Form::Print(PrintStyle::Printf) | Form::Format) {
            self.spell_out_errno(&mut arguments, parameters.len() - 1)?;
        }
        let to_stderr = self.put_stream_first(stream, &mut arguments)?;
        Ok(Some(match form {
            Form::Intrinsic(Intrinsic::Allocate, returns) if self.usage.reads_errno => {
                let block = self.intrinsic(Intrinsic::Allocate, returns, arguments, span);
                self.call_library("__note_allocation", vec![block], span)?
            }
            Form::File(call) => {
                arguments.resize(2, Expr::constant(0, POINTER));
                arguments.push(Expr::constant(call.number(), INT));
                self.intrinsic(Intrinsic::Open, LONG, arguments, span)
            }
            Form::Intrinsic(intrinsic, returns) => {
                self.intrinsic(intrinsic, returns, arguments, span)
            }
            Form::Print(style) => self.print(style, &arguments, to_stderr, span),
            Form::Format => self.format_text(arguments, parameters.len()),
            Form::Pure => {
                self.library_maths(&self.text_of(&arguments[0]), &arguments[1..], span)?
            }
            _ => self.special_form(form, name, &arguments, span)?,
        }))
    }

    /// One that is settled while compiling, or ends the run.
    fn special_form(
        &mut self,
        form: Form,
        name: &str,
        arguments: &[Expr<'a>],
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        let kind = match (form, arguments) {
            (Form::Assert, [condition, text]) => {
                let message = format!("assertion `{}` fails", self.text_of(text));
                ExprKind::Assert(
                    self.keep(self.truth(*condition)?),
                    self.arena.alloc_str(&message),
                )
            }
            (Form::StaticAssert, [condition, ..]) => match self.bits(condition, Purpose::Size) {
                Some(1..) => ExprKind::Const(0),
                Some(0) => return fail(condition.span, "this static assertion fails"),
                None => return fail(condition.span, "a static assertion must be a constant"),
            },
            (Form::IsConstant, [value]) => {
                let is_number =
                    value.ty.is_arithmetic() && self.bits(value, Purpose::Size).is_some();
                return Ok(Expr::constant(
                    (is_number || value.text().is_some()).into(),
                    INT,
                ));
            }
            (Form::Fail, [reason]) => ExprKind::Fail(self.arena.alloc_str(&self.text_of(reason))),
            (Form::Unmodelled, [what]) => {
                ExprKind::Unmodelled(self.arena.alloc_str(&self.text_of(what)))
            }
            _ => return fail(span, format!("`{name}` does not take these arguments")),
        };
        Ok(Expr::new(kind, VOID, span))
    }

    fn text_of(&self, literal: &Expr<'a>) -> String {
        String::from_utf8_lossy(literal.text().unwrap_or_default().0).into_owned()
    }

    /// Only the library knows how many words each pure function reads.
    fn library_maths(
        &mut self,
        name: &str,
        operands: &[Expr<'a>],
        span: Option<Span>,
    ) -> Result<Expr<'a>> {
        let is_long = operands.iter().any(|operand| operand.ty.is_long_double());
        let name = if self.unit.is_library { name } else { "" };
        let result = self.pure(
            name,
            operands,
            if is_long { LONG_DOUBLE } else { DOUBLE },
            span,
        );
        match operands {
            [first, rest @ ..]
                if self.usage.reads_errno && !is_long && !NEVER_FAIL.contains(&name) =>
            {
                // The operands are promoted parameters, which can be read again.
                let is_float = first.unconverted().ty.scalar() == Some(Scalar::F32);
                let [is_float, can_vanish] =
                    [is_float, CAN_VANISH.contains(&name)].map(|it| Expr::constant(it.into(), INT));
                self.call_library(
                    "__note_maths",
                    vec![
                        result,
                        *first,
                        *rest.last().unwrap_or(first),
                        is_float,
                        can_vanish,
                    ],
                    span,
                )
            }
            _ => Ok(result),
        }
    }

    /// Turns each `%m` of a literal format into a `%s` of `strerror(errno)`.
    fn spell_out_errno(&mut self, arguments: &mut Vec<Expr<'a>>, format_at: usize) -> Result<()> {
        let text = arguments[format_at]
            .text()
            .filter(|_| self.usage.reads_errno);
        let Some((text, _)) = text.filter(|(text, _)| text.contains(&b'm')) else {
            return Ok(());
        };
        let (mut spelled, mut next) = ([text, b"\0"].concat(), format_at + 1);
        for piece in format::parse(text) {
            let Piece::Conversion(conversion) = piece else {
                continue;
            };
            let amounts = [conversion.width, conversion.precision];
            next += amounts
                .iter()
                .filter(|&&it| it == format::Amount::Star)
                .count();
            if conversion.position.is_some() || next > arguments.len() {
                break;
            }
            if conversion.letter == b'm' {
                spelled[conversion.range.end - 1] = b's';
                let error = self.call_library("__last_error_text", Vec::new(), None)?;
                arguments.insert(next, error);
            }
            next += 1;
        }
        if !spelled.starts_with(text) {
            arguments[format_at] = self.decayed(self.string(Scalar::I8, &spelled, true));
        }
        Ok(())
    }

    /// Also says whether the stream is `stderr`.
    fn put_stream_first(&mut self, stream: Stream, arguments: &mut Vec<Expr<'a>>) -> Result<bool> {
        match stream {
            Stream::Nowhere => return Ok(false),
            Stream::Argument(index) => arguments[..=index].rotate_right(1),
            Stream::Standard(number) => arguments.insert(0, Expr::constant(number, POINTER)),
        }
        let is_stderr = self.bits(&arguments[0], Purpose::Size) == Some(STDERR);
        if self.usage.redirects_streams {
            arguments[0] = self.call_library("__redirected", vec![arguments[0]], None)?;
        }
        Ok(is_stderr)
    }

    fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        returns: Type<'a>,
        mut arguments: Vec<Expr<'a>>,
        span: Option<Span>,
    ) -> Expr<'a> {
        let input = match intrinsic {
            Intrinsic::ReadByte => Some(&[][..]),
            Intrinsic::Scan | Intrinsic::ScanText => {
                let found = destinations(&arguments, &self.module.records, &mut self.warnings);
                for target in arguments[2..]
                    .iter_mut()
                    .filter(|target| !target.ty.is_pointer())
                {
                    *target = self.as_stray_pointer(*target);
                }
                Some(&*self.arena.alloc_slice_copy(&found))
            }
            _ => None,
        };
        let arguments = self.arena.alloc_slice_copy(&arguments);
        self.called(
            Call {
                target: Target::Intrinsic(intrinsic),
                arguments,
                fixed: None,
                input,
                folded: None,
            },
            returns,
            span,
        )
    }

    /// What `scanf` takes for an address when the `&` was forgotten.
    fn as_stray_pointer(&self, value: Expr<'a>) -> Expr<'a> {
        if value.ty.is_integer() {
            return self.convert(self.convert(value, Type::number(Scalar::U32)), POINTER);
        }
        Expr::new(
            ExprKind::Comma(self.keep(value), self.keep(Expr::constant(0, POINTER))),
            POINTER,
            value.span,
        )
    }

    fn format_text(&self, mut arguments: Vec<Expr<'a>>, parameters: usize) -> Expr<'a> {
        if parameters == 2 {
            arguments.insert(1, Expr::constant(u64::MAX, SIZE));
        }
        self.plain_call(
            Target::Format(arguments[2].text().map(|(text, _)| text)),
            &arguments,
            INT,
        )
    }

    /// `arguments` are the stream, what gives the format, and any others.
    fn print(
        &self,
        style: PrintStyle,
        arguments: &[Expr<'a>],
        to_stderr: bool,
        span: Option<Span>,
    ) -> Expr<'a> {
        let subject = &arguments[1];
        let text = match subject.unconverted().kind {
            ExprKind::Const(byte @ 1..128) if style == PrintStyle::Putchar => {
                Some((&*self.arena.alloc_slice_copy(&[byte as u8]), false))
            }
            _ => subject.text(),
        };
        let (format, rest) = match (style, text) {
            (PrintStyle::Printf, Some((format, _))) => (Format::Known(format), &arguments[2..]),
            (PrintStyle::Printf, None) => (Format::Computed(*subject), &arguments[2..]),
            (_, Some((text, _))) => (
                Format::Known(self.as_format(text, style == PrintStyle::Puts)),
                &[][..],
            ),
            (PrintStyle::Puts, None) => (Format::Known(b"%s\n"), &arguments[1..]),
            (PrintStyle::Putchar, None) => (Format::Known(b"%c"), &arguments[1..]),
            (_, None) => (Format::Known(b"%s"), &arguments[1..]),
        };
        let literal = subject
            .span
            .filter(|_| text.is_some_and(|(_, in_macro)| !in_macro));
        let print = Print {
            style,
            stream: arguments[0],
            to_stderr,
            format,
            literal,
            arguments: self.arena.alloc_slice_copy(rest),
        };
        Expr::new(ExprKind::Print(self.arena.alloc(print)), INT, span)
    }

    fn as_format(&self, text: &[u8], ends_line: bool) -> &'a [u8] {
        let escaped = format::escape(text);
        let format: Vec<u8> = escaped.chain(ends_line.then_some(b'\n')).collect();
        self.arena.alloc_slice_copy(&format)
    }
}
