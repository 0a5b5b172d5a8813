//! Changes to whole statements: dropped, added, swapped, or tied to a branch in another way.

use faultline_frontend::outline::{NodeId, NodeKind};
use faultline_ir::{ComponentKind, Span};

use super::calls::{reads_input, writes_output};
use super::memory::releases;
use super::{Mutator, within};
use crate::change::{Part, after, before};
use crate::rule::{PricedRule, Rule};
use crate::title::quoted;

/// Longer statements are not moved or copied.
const MAX_MOVED_NODES: usize = 70;

impl<'a> Mutator<'a> {
    pub(super) fn statement(&mut self, id: NodeId) {
        if !matches!(self.kind(id), NodeKind::Block | NodeKind::Case) {
            self.null_guards(id);
            self.forgotten(id);
        }
        match self.kind(id) {
            NodeKind::Statement => self.simple_statement(id),
            NodeKind::Break | NodeKind::Continue | NodeKind::Return => self.jump(id),
            NodeKind::If => self.branch(id),
            NodeKind::Case => return self.fall_through(id),
            kind if kind.is_loop() => self.looping(id),
            _ => return,
        }
        self.body_without_braces(id);
        if let Some(next) = self.layout.neighbour(id, 1)
            && [id, next].iter().all(|&it| self.is_movable(it))
        {
            let swap = |to, from| {
                within(
                    self.outline,
                    to,
                    vec![(self.span(to), self.text(from).into())],
                )
            };
            let title = format!("Swap {} with the next statement", self.quote(id));
            let change = self.offer(
                swap(id, next).and(swap(next, id)),
                Rule::SwapStatements,
                &[id, next],
            );
            (change.title, change.titled_places) = (Some(title), 2);
        }
    }

    pub(super) fn is_movable(&self, id: NodeId) -> bool {
        let kind = self.kind(id);
        (matches!(kind, NodeKind::Statement | NodeKind::If) || kind.is_loop())
            && self.outline.size(id) <= MAX_MOVED_NODES
    }

    pub(super) fn quote(&self, id: NodeId) -> String {
        quoted(self.source(self.layout.head(id)))
    }

    /// The function that a statement only calls, if any.
    pub(super) fn called_by(&self, statement: NodeId) -> &'a str {
        match (self.kind(statement), self.children(statement)) {
            (NodeKind::Statement, &[call]) => self.callee(call),
            _ => "",
        }
    }

    /// The statements of a body.
    pub(super) fn statements_of(&self, body: NodeId) -> Vec<NodeId> {
        match self.kind(body) {
            NodeKind::Block => self.children(body).to_vec(),
            _ => vec![body],
        }
    }

    pub(super) fn add_before(&mut self, id: NodeId, text: &str, rule: impl Into<PricedRule>) {
        self.add(
            self.layout.insert_before(id, text),
            before(self.span(id)),
            id,
            text,
            rule,
        );
    }

    pub(super) fn add_after(&mut self, id: NodeId, text: &str, rule: impl Into<PricedRule>) {
        let next = self
            .layout
            .neighbour(id, 1)
            .filter(|_| self.kind(id) != NodeKind::Statement);
        self.add(
            self.layout.insert_after(id, text),
            after(self.span(id)),
            next.unwrap_or(id),
            text,
            rule,
        );
    }

    fn add(
        &mut self,
        part: Part,
        gap: Span,
        beside: NodeId,
        text: &str,
        rule: impl Into<PricedRule>,
    ) {
        let change = self.offer(part, rule, &[beside]);
        change.title = Some(format!("Add {}", quoted(text)));
        change.places[0].gap = Some(gap);
        change.places[0].kind = match text {
            "break;" => Some(ComponentKind::MissingBreak),
            _ if text.contains("printf") => Some(ComponentKind::MissingOutput),
            _ if text.contains(['=', '+', '-']) => Some(ComponentKind::MissingAssignment),
            _ => None,
        };
    }

    fn drop_statement(&mut self, id: NodeId, rule: impl Into<PricedRule>) {
        let title = format!("Remove {}", self.quote(id));
        let change = self.offer(self.layout.remove(id), rule, &[id]);
        change.title = Some(title);
        change.places[0].kind = Some(ComponentKind::OutputDropped);
    }

    fn rewrite(
        &mut self,
        id: NodeId,
        span: Span,
        text: &str,
        rule: impl Into<PricedRule>,
        title: String,
    ) {
        let part = within(self.outline, id, vec![(span, text.into())]);
        self.offer(part, rule, &[id]).title = Some(title);
    }

    fn simple_statement(&mut self, id: NodeId) {
        let callee = self.called_by(id);

        let rule = match () {
            () if writes_output(callee) => Rule::DropOutput,
            () if releases(callee) => Rule::DropRelease,
            () => Rule::DropStatement,
        };
        self.drop_statement(id, rule);
        if let Some(&effect) = self.children(id).first() {
            self.keep_result(effect);
        }
        if self.is_thorough {
            self.guards(id);
        }
        self.clamp(id);
        self.mirror(id);
        self.return_result(id);
        self.grow_sibling(id);
        if releases(callee) {
            self.release(id);
        }
        if writes_output(callee) {
            self.guard_separator(id);
        } else if reads_input(callee) {
            self.add_after(id, "getchar();", Rule::SkipCharacter);
            self.skip_count(id);
        }
        if let Some(cut) = self.newline_cut(id) {
            self.add_after(id, &cut, Rule::CutNewline);
        }
    }

    /// The statement that takes the newline off the line that `fgets` reads below a node.
    pub(super) fn newline_cut(&self, id: NodeId) -> Option<String> {
        let read = self
            .outline
            .descendants(id)
            .find(|&it| self.callee(it) == "fgets")?;
        let line = self.text(*self.children(read).get(1)?);
        self.outline
            .includes("string.h")
            .then(|| format!("{line}[strcspn({line}, \"\\n\")] = '\\0';"))
    }

    /// A difference that must not go below zero.
    fn clamp(&mut self, id: NodeId) {
        let assignment = self.outline.child(id, NodeKind::Assign);
        if let Some(&[target, _]) = assignment.map(|it| self.children(it))
            && self
                .outline
                .descendants(id)
                .any(|it| matches!(self.token(it), "-" | "-="))
            && self.outline.shape(target).is_number()
            && !self.has_effect(target)
        {
            let [test, reset] =
                ["<", "="].map(|operator| self.with_atom(target, operator, "0").text);
            self.add_after(id, &format!("if ({test}) {reset};"), Rule::ClampAtZero);
        }
    }

    fn jump(&mut self, id: NodeId) {
        let in_loop = self.enclosing(id, NodeKind::is_loop).is_some();
        let ends_function = self.outline.ancestors(id).nth(2).is_none_or(|it| {
            !self.kind(it).is_statement() && self.layout.neighbour(id, 1).is_none()
        });
        if !ends_function {
            self.drop_statement(id, Rule::DropJump);
        }
        for other in ["break;", "continue;"] {
            if in_loop && self.text(id) != other {
                self.replace(id, other, Rule::OtherJump);
            }
        }
        if self.kind(id) == NodeKind::Break && self.in_main(id) {
            self.replace(id, "return 0;", Rule::OtherJump + 2);
        }
        if self.hints.uses_freed {
            self.outlive_call(id);
        }
        if ends_function && self.in_main(id) {
            self.print_result(id);
        }
    }

    pub(super) fn in_main(&self, id: NodeId) -> bool {
        let function = self.enclosing(id, |kind| kind == NodeKind::Function);
        let name = function.and_then(|it| self.outline.child(it, NodeKind::Declarator));
        name.is_none_or(|it| self.token(it) == "main")
    }

    fn fall_through(&mut self, case: NodeId) {
        if let &[_, .., last] = self.children(case)
            && !matches!(self.kind(last), NodeKind::Break | NodeKind::Return)
        {
            self.add_after(last, "break;", Rule::BreakAfterCase);
        }
    }

    fn branch(&mut self, id: NodeId) {
        let &[_, yes, ref rest @ ..] = self.children(id) else {
            return;
        };
        let keyword = Span {
            end: self.span(id).start + 2,
            ..self.span(id)
        };
        match *rest {
            [no] => self.two_way(id, yes, no),
            _ => {
                self.rewrite(
                    id,
                    keyword,
                    "while",
                    Rule::IfToWhile,
                    "Change `if` to `while`".into(),
                );
                if self.is_movable(id) {
                    let title = format!("Remove the `if` on {}", self.quote(id));
                    self.offer(self.layout.remove(id), Rule::DropIf, &[id])
                        .title = Some(title.clone());
                    let head = Span {
                        end: self.span(yes).start,
                        ..keyword
                    };
                    self.rewrite(id, head, "", Rule::DropIfHead, title);
                }
                self.missing_else(id, yes);
            }
        }
        self.cross_branch_end(id);
        for &body in &self.children(id)[1..] {
            let Some(&last) = self.statements_of(body).last() else {
                continue;
            };
            if self.kind(last) != NodeKind::Statement {
                continue;
            }
            if self.enclosing(id, NodeKind::is_loop).is_some() {
                self.add_after(last, "break;", Rule::LeaveLoop);
                self.add_after(last, "continue;", Rule::LeaveLoop + 5);
            }
            if self.in_main(id) && writes_output(self.called_by(last)) {
                self.add_after(last, "return 0;", Rule::ReturnAfterOutput);
            } else if self.is_thorough && !self.in_main(id) {
                self.return_from_branch(last);
            }
        }
    }

    fn two_way(&mut self, id: NodeId, yes: NodeId, no: NodeId) {
        let between = Span {
            start: self.span(yes).end,
            end: self.span(no).start,
            ..self.span(id)
        };
        if let Some(at) = self.source(between).find("else") {
            let span = Span {
                start: between.start + at as u32,
                ..between
            };
            if !self.layout.siblings(id).is_empty() {
                let part = within(self.outline, id, vec![(span, String::new())]);
                self.offer(part, Rule::DropElseKeyword, &[no]).title =
                    Some("Remove this `else`".into());
            }
        }
        if self.kind(no) == NodeKind::Statement {
            let span = Span {
                end: self.span(no).end,
                ..between
            };
            let part = within(self.outline, id, vec![(span, String::new())]);
            self.offer(part, Rule::DropElseBranch, &[no]).title =
                Some("Remove the `else` branch".into());
        }
    }

    fn missing_else(&mut self, id: NodeId, yes: NodeId) {
        if self.layout.siblings(id).is_empty() {
            return;
        }
        if let Some(next) = self
            .layout
            .neighbour(id, 1)
            .filter(|&it| self.is_movable(it))
        {
            let edits = vec![(before(self.span(next)), "else ".to_owned())];
            let both = format!("{} else {}", self.text(id), self.text(next));
            let joined =
                within(self.outline, id, vec![(self.span(id), both)]).and(self.layout.remove(next));
            let rule = Rule::AddElse
                + if self.kind(next) == NodeKind::If {
                    0
                } else {
                    4
                };
            let title = format!("Add `else` before {}", self.quote(next));
            self.offer(Part { edits, ..joined }, rule, &[next]).title = Some(title);
        }
        let prints = self
            .statements_of(yes)
            .iter()
            .any(|&it| writes_output(self.called_by(it)));
        if let (true, Some(answer)) = (prints, &self.hints.missing_answer) {
            let text = format!("else printf({answer});");
            let end = after(self.span(id));
            let edit = (end, format!("{}{text}", self.layout.separator(id)));
            let part = within(self.outline, id, vec![edit]);
            self.offer(part, Rule::ElsePrintAnswer, &[yes]).title =
                Some(format!("Add {}", quoted(&text)));
        }
    }

    /// A stray semicolon after the head, or more statements indented as if they were the body.
    fn body_without_braces(&mut self, id: NodeId) {
        let has_body = matches!(
            self.kind(id),
            NodeKind::If | NodeKind::While | NodeKind::For
        );
        let (true, Some(&body), Some(next)) = (
            has_body,
            self.children(id).last(),
            self.layout.neighbour(id, 1),
        ) else {
            return;
        };
        if self.kind(body) == NodeKind::Empty {
            let part = Part::alone(vec![(self.span(body), String::new())]);
            self.offer(part, Rule::StraySemicolon, &[id]).title =
                Some("Remove the stray `;`".into());
        } else if self.kind(body) == NodeKind::Statement && self.kind(next).is_statement() {
            let is_indented =
                |it: &NodeId| self.layout.margin(*it).len() > self.layout.margin(id).len();
            let following = (1..).map_while(|distance| self.layout.neighbour(id, distance));
            let last = following.take_while(is_indented).last();
            let part = Part::alone(self.layout.braces(body, last.unwrap_or(next)).into());
            let rule = if last.is_some() {
                Rule::BraceIndented
            } else {
                Rule::BraceNext
            };
            self.offer(part, rule, &[id]).title = Some("Put braces around the body".into());
        }
    }
}
