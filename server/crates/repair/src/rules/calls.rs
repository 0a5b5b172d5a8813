//! Changes to calls: their callee, the order of their arguments, and the formats of input.

use std::ops::Range;

use faultline_frontend::outline::{Base, Declared, NodeId, NodeKind};
use faultline_ir::Span;
use faultline_ir::format::{self, Amount, Piece};

use super::Mutator;
use crate::change::{Edit, after};
use crate::rule::Rule;

/// Library functions that are taken for one another.
const FAMILIES: &[&[&str]] = &[
    &["ceil", "floor", "round"],
    &["abs", "fabs", "llabs"],
    &["toupper", "tolower"],
    &[
        "isalpha", "isdigit", "isalnum", "isupper", "islower", "isspace",
    ],
    &["strcpy", "strcat"],
    &["strchr", "strrchr"],
    &["fmin", "fmax"],
    &["sin", "cos", "tan"],
    &["log", "log2", "log10"],
    &["atoi", "atoll", "atof"],
];

pub(super) fn reads_input(callee: &str) -> bool {
    matches!(
        callee,
        "scanf" | "fscanf" | "getchar" | "getc" | "fgetc" | "gets" | "fgets"
    )
}

pub(super) fn writes_output(callee: &str) -> bool {
    matches!(
        callee,
        "printf" | "fprintf" | "puts" | "fputs" | "putchar" | "putc" | "fputc"
    )
}

/// A conversion in the source text of a format.
pub(super) struct Conversion {
    pub whole: Span,
    /// The length modifier and the letter.
    pub ty: Span,
    pub argument: Option<NodeId>,
}

/// Where the conversions stand that take exactly one argument. A set counts up to its `[`.
fn conversions_in(literal: &str, is_input: bool) -> Vec<Range<usize>> {
    let bytes = literal.as_bytes();
    if is_input {
        let assigning = format::directives(bytes).filter(|it| it.assigns);
        let ranges = assigning.filter_map(|it| match literal.get(it.range.clone())?.find('[') {
            Some(open) => Some(it.range.start..it.range.start + open + 1),
            None => it.letter.is_ascii_alphabetic().then_some(it.range),
        });
        return ranges.collect();
    }
    let plain = |piece| match piece {
        Piece::Conversion(it) if it.letter.is_ascii_alphabetic() && it.position.is_none() => {
            (it.width != Amount::Star && it.precision != Amount::Star).then_some(it.range)
        }
        _ => None,
    };
    format::parse(bytes).into_iter().filter_map(plain).collect()
}

impl<'a> Mutator<'a> {
    pub(super) fn call(&mut self, id: NodeId) {
        let (NodeKind::Call, &[callee, ref arguments @ ..]) = (self.kind(id), self.children(id))
        else {
            return;
        };
        for (index, &first) in arguments.iter().enumerate().take(6) {
            for &second in arguments.iter().skip(index + 1).take(3) {
                let shapes = [first, second].map(|it| self.outline.shape(it));
                if shapes[0].converts_to(shapes[1]) && self.kind(first) != NodeKind::String {
                    self.swap(id, first, second, Rule::SwapArguments);
                }
            }
        }
        self.other_callees(callee);
        match self.text(callee) {
            "scanf" | "fscanf" | "sscanf" => self.input_format(id),
            "printf" => self.output_arguments(id),
            "memset" | "memcpy" | "memmove" => self.count_in_bytes(arguments),
            "sprintf" | "snprintf" => self.buffer_format(id),
            callee if callee.ends_with("alloc") => self.allocation(id),
            "strlen"
                if self.hints.out_of_bounds
                    && self
                        .user(id)
                        .is_some_and(|(user, _)| self.callee(user).ends_with("alloc")) =>
            {
                self.substitute(id, &self.with_atom(id, "+", "1"), Rule::RoomForTerminator);
            }
            "ceil" | "floor" | "round" | "abs" | "fabs" | "toupper" | "tolower" | "sqrt" => {
                if let &[only] = arguments {
                    self.substitute(id, &self.written(only), Rule::DropCall);
                }
            }
            _ => {}
        }
        if matches!(self.text(callee), "pow" | "sqrt") {
            self.replace(
                id,
                format!("(long long) {}", self.text(id)),
                Rule::TruncateResult,
            );
        }
    }

    /// Whether an expression is an argument of a call that prints.
    pub(super) fn prints(&self, id: NodeId) -> bool {
        self.user(id)
            .is_some_and(|(user, _)| writes_output(self.callee(user)))
    }

    fn other_callees(&mut self, callee: NodeId) {
        let name = self.text(callee);
        let family = FAMILIES.iter().find(|family| family.contains(&name));
        let mut others: Vec<&str> = family.map_or(Vec::new(), |family| family.to_vec());
        if let Some(own) = self.outline.resolve(callee) {
            let parameters = |declarator| -> Vec<&str> {
                let types = self
                    .children(declarator)
                    .iter()
                    .filter_map(|&it| self.outline.child(it, NodeKind::Type));
                types.map(|it| self.text(it)).collect()
            };
            let alike = self.outline.declared().iter().filter(|it| {
                it.is_function
                    && it.shape == own.shape
                    && parameters(it.declarator) == parameters(own.declarator)
            });
            let mut alike: Vec<NodeId> = alike.map(|it| it.declarator).collect();
            alike.sort_by_key(|it| it.distance(own.declarator));
            others = alike.iter().map(|&it| self.token(it)).take(8).collect();
        } else {
            others.extend(self.alike_in_headers(name));
        }
        others.sort_unstable();
        others.dedup();
        for other in others
            .into_iter()
            .filter(|&other| other != name && other != "main")
        {
            self.replace(callee, other, Rule::OtherFunction);
        }
    }

    /// The functions that a header declares with the same types as the one of this name.
    fn alike_in_headers(&self, name: &str) -> Vec<&'a str> {
        let mut alike = Vec::new();
        for header in self.headers {
            let functions = || header.declared().iter().filter(|it| it.is_function);
            let signature = |function: &Declared| -> Vec<&str> {
                let declaration = header[function.declarator].parent.into_iter();
                let parts = declaration.chain(header[function.declarator].children.iter().copied());
                let types = parts.filter_map(|it| header.child(it, NodeKind::Type));
                types.map(|it| header.text(it)).collect()
            };
            if let Some(own) = functions().find(|it| header.token(it.declarator) == name) {
                let same = functions()
                    .filter(|it| it.shape == own.shape && signature(it) == signature(own));
                alike.extend(same.map(|it| header.token(it.declarator)).take(8));
            }
        }
        alike
    }

    /// The literal format of a call and its conversions.
    pub(super) fn format_of(&self, call: NodeId) -> Option<(NodeId, Vec<Conversion>)> {
        let position = match self.callee(call) {
            "scanf" | "printf" => 1,
            "fscanf" | "sscanf" | "fprintf" | "sprintf" => 2,
            "snprintf" => 3,
            _ => return None,
        };
        let (&literal, arguments) = self.children(call).get(position..)?.split_first()?;
        let span = self.span(literal);
        let part = |range: Range<usize>| Span {
            start: span.start + range.start as u32,
            end: span.start + range.end as u32,
            ..span
        };
        let text = self.text(literal);
        let found = conversions_in(text, self.callee(call).ends_with("scanf"));
        let found = found.into_iter().enumerate().map(|(index, whole)| {
            let ty = text[whole.clone()]
                .trim_start_matches(|it: char| !it.is_ascii_alphabetic() && it != '[');
            Conversion {
                ty: part(whole.end - ty.len()..whole.end),
                whole: part(whole),
                argument: arguments.get(index).copied(),
            }
        });
        (self.kind(literal) == NodeKind::String).then(|| (literal, found.collect()))
    }

    pub(super) fn source(&self, span: Span) -> &str {
        self.outline.source().get(span.range()).unwrap_or("")
    }

    fn input_format(&mut self, call: NodeId) {
        let Some((literal, conversions)) = self.format_of(call) else {
            return;
        };
        let used = conversions.iter().filter(|it| it.argument.is_some());
        let bare: Vec<&str> = used.map(|it| self.source(it.whole)).collect();
        let plain = format!("\"{}\"", bare.join(" "));
        let is_bare = plain.replace(' ', "") == self.text(literal).replace(' ', "");
        if plain != self.text(literal) && !plain.contains('[') {
            self.replace(
                literal,
                plain,
                Rule::PlainInputFormat + if is_bare { 7 } else { 0 },
            );
        }
        let mut retyped: Vec<Edit> = Vec::new();
        for conversion in &conversions {
            let Some(target) = conversion.argument else {
                continue;
            };
            let shape = self.outline.shape(target);
            if shape.is_number() {
                self.substitute(
                    target,
                    &self.written(target).prefixed("&"),
                    Rule::AddressForInput,
                );
            }
            let others: &[(&str, u32)] = match (self.source(conversion.whole), shape.base) {
                ("%c", Base::Char) => &[(" %c", 0), ("%s", 14)],
                ("%s", Base::Char) => &[(" %c", 7), ("%[^\\n]", 4), (" %[^\\n]", 6)],
                (_, Base::Char) => &[],
                (_, Base::Int) => &[("%d", 2), ("%lld", 2)],
                (_, Base::Float) => &[("%f", 0), ("%lf", 0)],
                _ => &[],
            };
            for &(other, surcharge) in others {
                if other != self.source(conversion.whole) {
                    self.edit(
                        literal,
                        vec![(conversion.whole, other.into())],
                        Rule::InputConversion + surcharge,
                    );
                }
            }
            retyped.extend(
                self.fitting_conversion(target)
                    .map(|fit| (conversion.whole, fit.into())),
            );
        }
        retyped.retain(|(span, text)| self.source(*span) != text);
        if retyped.len() > 1 {
            self.edit(literal, retyped, Rule::InputConversion + 2);
        }
    }

    /// The conversion that reads the declared type of a target.
    pub(super) fn fitting_conversion(&self, target: NodeId) -> Option<&'static str> {
        let name = self
            .outline
            .descendants(target)
            .find(|&it| self.kind(it) == NodeKind::Name)?;
        let declaration = self.outline[self.outline.resolve(name)?.declarator].parent?;
        match self.text(self.outline.child(declaration, NodeKind::Type)?) {
            "int" => Some("%d"),
            "long" | "long int" => Some("%ld"),
            "long long" | "long long int" => Some("%lld"),
            "float" => Some("%f"),
            "double" => Some("%lf"),
            _ => None,
        }
    }

    /// A count of elements, where one of bytes is needed.
    fn count_in_bytes(&mut self, arguments: &[NodeId]) {
        if let &[array, _, count] = arguments
            && self.kind(array) == NodeKind::Name
            && self.outline.shape(array).base != Base::Char
            && !self.text(count).contains("sizeof")
        {
            let element = format!("sizeof({}[0])", self.text(array));
            self.substitute(
                count,
                &self.with_atom(count, "*", &element),
                Rule::CountInBytes,
            );
        }
    }

    /// What goes to a buffer cannot be solved for from the output, so the usual slips are tried.
    fn buffer_format(&mut self, call: NodeId) {
        let Some((literal, conversions)) = self.format_of(call) else {
            return;
        };
        for conversion in conversions {
            let ty = self.source(conversion.ty).to_owned();
            let amounts: &[&str] = match ty.chars().last() {
                Some('f') => &[".2", ".1", "", ".0", ".3"],
                Some('d' | 'u' | 'x' | 'X') => &["", "02", "03", "04", "2"],
                _ => &[],
            };
            for other in amounts.iter().map(|amount| format!("%{amount}{ty}")) {
                if other != self.source(conversion.whole) {
                    self.edit(literal, vec![(conversion.whole, other)], Rule::BufferFormat);
                }
            }
        }
    }

    /// `reverse(list);` for `list = reverse(list);`.
    pub(super) fn keep_result(&mut self, call: NodeId) {
        let (NodeKind::Call, &[callee, first, ..]) = (self.kind(call), self.children(call)) else {
            return;
        };
        let fits = match self.outline.resolve(callee) {
            Some(function) => function.shape.converts_to(self.outline.shape(first)),
            None => matches!(
                self.text(callee),
                "realloc" | "toupper" | "tolower" | "abs" | "fabs"
            ),
        };
        if fits
            && matches!(
                self.kind(first),
                NodeKind::Name | NodeKind::Member | NodeKind::Index
            )
            && !self.has_effect(first)
        {
            self.substitute(
                call,
                &self.binary(&self.written(first), "=", &self.written(call)),
                Rule::KeepResult,
            );
        }
    }

    fn output_arguments(&mut self, call: NodeId) {
        let Some((_, conversions)) = self.format_of(call) else {
            return;
        };
        for conversion in &conversions {
            let letter = self.source(conversion.ty).chars().last();
            let (Some(value), Some(letter)) = (conversion.argument, letter) else {
                continue;
            };
            let is_float = self.outline.shape(value).base == Base::Float;
            match letter {
                'd' | 'i' if is_float => {
                    let cast = if self.source(conversion.ty).len() > 1 {
                        "(long long) "
                    } else {
                        "(int) "
                    };
                    self.substitute(
                        value,
                        &self.written(value).prefixed(cast),
                        Rule::CastPrinted,
                    );
                }
                'd' | 'c' if self.outline.shape(value).depth == 1 => {
                    self.edit(call, vec![(conversion.ty, "s".into())], Rule::PrintAsString);
                }
                'f' if !is_float => {
                    self.substitute(
                        value,
                        &self.written(value).prefixed("(double) "),
                        Rule::CastPrinted,
                    );
                }
                _ => {}
            }
        }
        if conversions
            .last()
            .is_some_and(|last| last.argument.is_none())
            && let Some(&last) = self.children(call).last()
        {
            let visible = self
                .outline
                .in_scope(call)
                .filter(|it| it.shape.is_number() && !it.is_function);
            let names: Vec<&str> = visible
                .map(|it| self.token(it.declarator))
                .take(12)
                .collect();
            for name in names {
                self.edit(
                    call,
                    vec![(after(self.span(last)), format!(", {name}"))],
                    Rule::MissingPrintArgument,
                );
            }
        }
    }
}
