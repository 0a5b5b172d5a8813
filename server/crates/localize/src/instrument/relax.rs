//! Wraps the text of each component in the macro that relaxes it; `choices.c` has the macros.

use std::collections::{BTreeMap, BTreeSet};

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::{ComponentId, ComponentKind as Kind, FileId, Scalar, Span};

use crate::Problem;

/// Text to put before and after a span. Of two with one span, the earlier goes outside.
pub(super) struct Wrap {
    pub span: Span,
    pub before: String,
    pub after: String,
}

#[derive(Default)]
pub(super) struct Relaxed {
    pub wraps: Vec<Wrap>,
    /// The components that have a relaxation variable. The first has the number 1.
    pub components: Vec<ComponentId>,
    /// Those that lie in a macro, or whose value is no number.
    pub left_healthy: Vec<ComponentId>,
}

pub(super) fn relax(problem: &Problem, macros: &BTreeSet<&str>) -> Relaxed {
    let tested = problem.tested;
    let stop = || problem.clock.is_up();
    let outlines: BTreeMap<FileId, Outline> = (tested.sources.files.iter())
        .map(|(id, file)| (id, Outline::new(id, file.text.clone(), &stop)))
        .collect();
    let (mut relaxed, mut seen) = (Relaxed::default(), BTreeSet::new());
    for (id, component) in tested.program.components.iter() {
        let (kind, span) = (component.kind, component.span);
        // An output call's two components share one macro, and a header may be compiled twice.
        if kind.is_uniform()
            || kind.is_missing()
            || kind == Kind::OutputAnything
            || !seen.insert((span, kind))
        {
            continue;
        }
        let mut relaxer = Relaxer {
            problem,
            outline: &outlines[&span.file],
            macros,
            id,
            number: relaxed.components.len() + 1,
            wraps: Vec::new(),
        };
        if relaxer.component().is_none() || relaxer.wraps.is_empty() {
            relaxed.left_healthy.push(id);
            continue;
        }
        relaxed.wraps.append(&mut relaxer.wraps);
        relaxed.components.push(id);
        let site = problem.site(id).filter(|_| kind == Kind::OutputDropped);
        relaxed
            .components
            .extend(site.and_then(|site| tested.program.sites[site].anything));
    }
    relaxed
}

struct Relaxer<'a> {
    problem: &'a Problem<'a>,
    outline: &'a Outline,
    macros: &'a BTreeSet<&'a str>,
    id: ComponentId,
    /// Of its relaxation variable.
    number: usize,
    wraps: Vec<Wrap>,
}

impl Relaxer<'_> {
    /// `None` where the text is not what the component's kind calls for, as in the use of a macro.
    fn component(&mut self) -> Option<()> {
        let (outline, number) = (self.outline, self.number);
        let component = &self.problem.tested.program.components[self.id];
        let (span, node) = (component.span, outline.covering(component.span)?);
        match component.kind {
            Kind::Condition | Kind::LoopCondition => {
                self.wrap(self.condition(span)?, format!("_CONDITION({number}, "), ")");
            }
            Kind::SwitchValue => self.any_value(self.condition(span)?, self.numbers().next()?.1),
            Kind::Assignment => self.assignment(node)?,
            Kind::Initializer => self.initializer(node)?,
            Kind::Declaration => {
                let (_, ty) = self
                    .numbers()
                    .next()
                    .filter(|_| outline[node].kind == NodeKind::Declarator)?;
                let unset = match ty.is_float() {
                    true => format!("{:e}", ty.to_f64(ty.uninitialized())),
                    false => format!("{:#X}", ty.uninitialized()),
                };
                self.wrap(
                    outline[node].span,
                    String::new(),
                    &format!(" = {}{unset})", self.opening(ty)),
                );
            }
            Kind::ReturnValue | Kind::Jump => self.jump(node, span)?,
            Kind::Call | Kind::Input => self.call(node, component.kind)?,
            Kind::OutputDropped => {
                self.callee(node)?;
                self.wrap(span, format!("_OUTPUT({number}, {}, ", number + 1), ")");
            }
            Kind::OutputArgument => {
                self.callee(outline.covering(component.statement)?)?;
                let site = &self.problem.tested.program.sites[self.problem.site(self.id)?];
                let argument = site
                    .arguments
                    .iter()
                    .find(|it| it.component == Some(self.id))?;
                if argument.ty != Scalar::Pointer && !argument.extended {
                    self.any_value(self.expression(span)?, argument.ty);
                }
            }
            _ => {}
        }
        Some(())
    }

    fn wrap(&mut self, span: Span, before: String, after: &str) {
        let after = after.to_owned();
        self.wraps.push(Wrap {
            span,
            before,
            after,
        });
    }

    /// The start of a macro call that gives any value of the type.
    fn opening(&self, ty: Scalar) -> String {
        let name = match ty {
            Scalar::Bool => "_Bool",
            Scalar::I8 => "signed char",
            Scalar::U8 => "unsigned char",
            Scalar::I16 => "short",
            Scalar::U16 => "unsigned short",
            Scalar::I32 => "int",
            Scalar::U32 => "unsigned",
            Scalar::I64 => "long long",
            Scalar::U64 | Scalar::Pointer => "unsigned long long",
            Scalar::F32 => "float",
            Scalar::F64 => "double",
        };
        let class = if ty.is_float() { "_REAL" } else { "_INTEGER" };
        format!("{class}({}, {name}, ", self.number)
    }

    fn any_value(&mut self, span: Span, ty: Scalar) {
        self.wrap(span, self.opening(ty), ")");
    }

    /// The numbers that the component may change, each with the text that names it.
    fn numbers(&self) -> impl Iterator<Item = (Span, Scalar)> + use<> {
        let points = self.problem.points(self.id).iter();
        let points = points.map(|&point| &self.problem.tested.program.points[point]);
        let numbers =
            points.filter_map(|it| Some((it.subject?, it.ty.filter(|ty| *ty != Scalar::Pointer)?)));
        Vec::from_iter(numbers).into_iter()
    }

    fn number_at(&self, span: Span) -> Option<Scalar> {
        let outline = self.outline;
        let bare = |span| outline.covering(span).map(|node| outline.bare(node));
        let (_, ty) = self
            .numbers()
            .find(|(subject, _)| bare(*subject) == bare(span))?;
        Some(ty)
    }

    /// The span, if it is that of a whole expression.
    fn expression(&self, span: Span) -> Option<Span> {
        let node = &self.outline[self.outline.covering(span)?];
        (node.span == span && node.kind.is_expression()).then_some(span)
    }

    /// The span, if it stands where a condition does.
    fn condition(&self, span: Span) -> Option<Span> {
        let outline = self.outline;
        let mut around = outline
            .ancestors(outline.covering(self.expression(span)?)?)
            .skip(1);
        let holder = &outline[around.find(|&it| outline[it].kind != NodeKind::Parentheses)?];
        let index = match holder.kind {
            NodeKind::If | NodeKind::While | NodeKind::Switch | NodeKind::Conditional => 0,
            NodeKind::DoWhile | NodeKind::For => 1,
            _ => return None,
        };
        outline[*holder.children.get(index)?]
            .span
            .contains(span)
            .then_some(span)
    }

    /// The text of what a call calls, unless that is a macro, which may be no expression.
    fn callee(&self, call: NodeId) -> Option<&str> {
        let call = Some(&self.outline[call]).filter(|it| it.kind == NodeKind::Call)?;
        Some(self.outline.text(*call.children.first()?)).filter(|name| !self.macros.contains(name))
    }

    fn assignment(&mut self, node: NodeId) -> Option<()> {
        let outline = self.outline;
        let node = outline.bare(node);
        let kind = Some(outline[node].kind)
            .filter(|it| matches!(it, NodeKind::Assign | NodeKind::Update))?;
        let target = *outline[node].children.first()?;
        let ty = self.number_at(outline[target].span);
        let is_plain = kind == NodeKind::Assign && outline.token(node) == "=";
        let has_effects = outline.descendants(target).any(|it| {
            matches!(
                outline[it].kind,
                NodeKind::Assign | NodeKind::Update | NodeKind::Call
            )
        });
        let text = outline.text(target);
        let after = match ty.filter(|_| !is_plain && !has_effects) {
            Some(ty) => format!(", {text} = {}{text}))", self.opening(ty)),
            None => ")".into(),
        };
        self.wrap(
            outline[node].span,
            format!("_STATEMENT({}, ", self.number),
            &after,
        );
        if let Some(ty) = ty.filter(|_| is_plain) {
            self.any_value(outline[*outline[node].children.last()?].span, ty);
        }
        Some(())
    }

    fn initializer(&mut self, node: NodeId) -> Option<()> {
        let outline = self.outline;
        let value = *outline[outline.child(node, NodeKind::Initializer)?]
            .children
            .first()?;
        if outline[value].kind != NodeKind::List {
            let ty = self.number_at(outline[node].token)?;
            self.any_value(outline[value].span, ty);
            return Some(());
        }
        self.parts_of(value);
        Some(())
    }

    /// Relaxes those arguments of a call, or elements of a list, that are numbers.
    fn parts_of(&mut self, whole: NodeId) {
        let whole = self.outline[whole].span;
        let mut seen = BTreeSet::new();
        for (span, ty) in self.numbers() {
            if whole.contains(span)
                && whole != span
                && self.expression(span).is_some()
                && seen.insert(span)
            {
                self.any_value(span, ty);
            }
        }
    }

    fn jump(&mut self, node: NodeId, span: Span) -> Option<()> {
        let outline = self.outline;
        let text = self.problem.tested.sources.text(span);
        let keyword = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()?;
        if !matches!(keyword, "break" | "continue" | "goto" | "return") {
            return None;
        }
        let block = outline[node].parent.map(|block| &outline[block]);
        let ends_function = block.is_some_and(|block| {
            let is_body = block
                .parent
                .is_some_and(|it| outline[it].kind == NodeKind::Function);
            is_body && block.children.last() == Some(&node)
        });
        if !ends_function {
            // With an `else` of its own, it cannot take that of an `if` around it.
            self.wrap(span, format!("if (!_RUNS({})) {{}} else ", self.number), "");
        }
        let value = outline[node]
            .children
            .first()
            .filter(|_| keyword == "return");
        if let Some(span) = value.map(|&value| outline[value].span)
            && let Some(ty) = self.number_at(span)
        {
            self.any_value(span, ty);
        }
        Some(())
    }

    fn call(&mut self, node: NodeId, kind: Kind) -> Option<()> {
        let outline = self.outline;
        let scans = matches!(self.callee(node)?, "scanf" | "fscanf");
        let mut around = outline.ancestors(node).skip(1).map(|it| outline[it].kind);
        let holder = around
            .find(|it| !matches!(it, NodeKind::Comma | NodeKind::Parentheses | NodeKind::Cast));
        let span = outline[node].span;
        if kind == Kind::Call || holder == Some(NodeKind::Statement) {
            self.wrap(span, format!("_STATEMENT({}, ", self.number), ")");
        }
        match kind {
            Kind::Call => self.parts_of(node),
            _ if scans => self.wrap(span, format!("_INPUT({}, ", self.number), ")"),
            _ => {}
        }
        Some(())
    }
}
