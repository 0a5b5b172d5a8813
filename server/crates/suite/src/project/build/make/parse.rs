//! Reads the lines of a Makefile: assignments, conditionals, includes and rules.

use std::ops::Range;

use super::expand::{find_outside, matched_stem};
use super::{Make, Rule, Variable};

/// Words before an assignment that change nothing here.
const MODIFIERS: [&str; 3] = ["export", "override", "private"];

/// An open conditional.
struct Branch {
    is_active: bool,
    was_taken: bool,
}

impl Make<'_> {
    pub(super) fn parse(&mut self, text: &str) {
        self.fuel.burn(text.len());
        let text = text.replace("\\\n", " ");
        let mut lines = text.lines();
        let mut branches: Vec<Branch> = Vec::new();
        // The rules that a line with a tab belongs to.
        let mut open_rules: Option<Range<usize>> = None;
        while let Some(line) = lines.next().filter(|_| self.fuel.burn(branches.len())) {
            let is_active = branches.iter().all(|branch| branch.is_active);
            if let (Some(command), Some(rules)) = (line.strip_prefix('\t'), &open_rules) {
                if is_active {
                    self.add_command(rules.clone(), command);
                }
                continue;
            }
            let line = without_modifiers(without_comment(line));
            match first_word(line) {
                ("", _) => {}
                ("ifeq" | "ifneq" | "ifdef" | "ifndef", _) => {
                    let holds = is_active && self.holds(line);
                    branches.push(Branch {
                        is_active: holds,
                        was_taken: holds || !is_active,
                    });
                }
                ("else", condition) => {
                    if let Some(branch) = branches.last_mut() {
                        branch.is_active =
                            !branch.was_taken && (condition.is_empty() || self.holds(condition));
                        branch.was_taken |= branch.is_active;
                    }
                }
                ("endif", _) => drop(branches.pop()),
                ("define", name) => {
                    let body = lines.by_ref().take_while(|it| first_word(it).0 != "endef");
                    let body = Vec::from_iter(body).join("\n");
                    if is_active {
                        self.assign(name.trim_end_matches('='), &body);
                    }
                }
                _ if is_active => open_rules = self.statement(line),
                _ => {}
            }
        }
    }

    fn holds(&mut self, condition: &str) -> bool {
        let (keyword, rest) = first_word(condition);
        if matches!(keyword, "ifdef" | "ifndef") {
            let name = self.expand(rest);
            let variable = self.variables.get(name.trim());
            return variable.is_some_and(|it| !it.text.is_empty()) == (keyword == "ifdef");
        }
        let sides = match rest.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
            Some(inner) => find_outside(inner, &[',']).map(|at| (&inner[..at], &inner[at + 1..])),
            None => {
                let mut quoted = rest.split(['"', '\'']).skip(1).step_by(2);
                quoted.next().zip(quoted.next())
            }
        };
        sides.is_some_and(|(left, right)| {
            (self.expand(left).trim() == self.expand(right).trim()) == (keyword == "ifeq")
        })
    }

    /// Returns the rules that it starts.
    fn statement(&mut self, line: &str) -> Option<Range<usize>> {
        if let Some((name, value)) = assignment(line) {
            self.assign(name, value);
            return None;
        }
        match (first_word(line), find_outside(line, &[':'])) {
            (("include" | "-include" | "sinclude", names), _) => {
                for name in self.expand(names).split_whitespace() {
                    for path in self.tree.glob(self.folder, name) {
                        self.nested(|make| make.parse(&make.tree.text(&path).unwrap_or_default()));
                    }
                }
            }
            (("vpath", rest), _) => {
                let folders = self.expand(first_word(rest).1).replace(':', " ");
                (self.search_path).extend(folders.split_whitespace().map(str::to_owned));
            }
            (_, Some(colon)) => {
                return self.rule(&line[..colon], line[colon..].trim_start_matches(':'));
            }
            // It may hold an `$(eval …)`.
            (_, None) => drop(self.expand(line)),
        }
        None
    }

    /// `left` is all before the `=`, such as `CFLAGS +`.
    fn assign(&mut self, left: &str, value: &str) {
        let name = self.expand(left.trim_end_matches([':', '+', '?', '!']));
        let (name, value) = (name.trim(), value.trim_start());
        let before = self.variables.get(name).cloned();
        let (text, is_expanded) = match (left.chars().next_back(), before) {
            (Some('?'), Some(_)) => return,
            (Some('!'), _) => (String::new(), true),
            (Some(':'), _) => (self.expand(value), true),
            (Some('+'), Some(before)) if before.is_expanded => {
                (format!("{} {}", before.text, self.expand(value)), true)
            }
            (Some('+'), Some(before)) => (format!("{} {value}", before.text), false),
            _ => (value.to_owned(), false),
        };
        self.fuel.burn(text.len());
        let text = text.into();
        (self.variables).insert(name.to_owned(), Variable { text, is_expanded });
    }

    fn rule(&mut self, targets: &str, rest: &str) -> Option<Range<usize>> {
        let targets = self.words(targets);
        if assignment(rest).is_some() {
            let own = targets.into_iter().map(|it| (it, rest.trim().to_owned()));
            self.target_variables.extend(own);
            return None;
        }
        let (rest, command) = split_outside(rest, ';');
        let (pattern, rest) = match split_outside(rest, ':') {
            (pattern, Some(rest)) => (self.words(pattern).pop(), rest),
            (rest, None) => (None, rest),
        };
        let (prerequisites, order_only) = split_outside(rest, '|');
        let shape = Rule {
            prerequisites: self.words(prerequisites),
            order_only: self.words(order_only.unwrap_or_default()),
            commands: Vec::from_iter(command.map(str::to_owned)),
            ..Rule::default()
        };
        let first = self.rules.len();
        for target in targets {
            if !self.fuel.burn(shape.prerequisites.len() * 16) {
                break;
            }
            let stem = pattern.as_ref().and_then(|it| matched_stem(it, &target));
            self.rules.push(match stem {
                Some(stem) => shape.for_stem(&target, stem),
                None => plain_or_suffix_rule(target, shape.clone()),
            });
        }
        Some(first..self.rules.len())
    }

    fn add_command(&mut self, rules: Range<usize>, command: &str) {
        if self.fuel.burn(rules.len() * command.len()) {
            (self.rules[rules].iter_mut()).for_each(|rule| rule.commands.push(command.to_owned()));
        }
    }

    /// To make, `./a.o` and `a.o` are the same target.
    fn words(&mut self, text: &str) -> Vec<String> {
        let text = self.expand(text);
        let words = text.split_whitespace();
        words
            .map(|it| it.trim_start_matches("./").to_owned())
            .collect()
    }
}

/// `.c.o:` is an old way to write `%.o: %.c`.
fn plain_or_suffix_rule(target: String, shape: Rule) -> Rule {
    match target.strip_prefix(".c") {
        Some(suffix) if suffix.is_empty() || suffix.starts_with('.') => Rule {
            target: format!("%{suffix}"),
            prerequisites: vec!["%.c".into()],
            ..shape
        },
        _ => Rule { target, ..shape },
    }
}

fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    let end = line.find([' ', '\t']).unwrap_or(line.len());
    let end = (line[..end].find('(').filter(|_| line.starts_with("if"))).unwrap_or(end);
    (&line[..end], line[end..].trim_start())
}

fn without_comment(line: &str) -> &str {
    let mut signs = line.match_indices('#').map(|(at, _)| at);
    let start = signs.find(|&at| !line[..at].ends_with('\\'));
    line[..start.unwrap_or(line.len())].trim()
}

fn without_modifiers(mut line: &str) -> &str {
    while MODIFIERS.contains(&first_word(line).0) {
        line = first_word(line).1;
    }
    line
}

fn split_outside(text: &str, sign: char) -> (&str, Option<&str>) {
    find_outside(text, &[sign]).map_or((text, None), |at| (&text[..at], Some(&text[at + 1..])))
}

/// What stands before and after the `=`, unless the line is a rule.
fn assignment(line: &str) -> Option<(&str, &str)> {
    let (left, value) = split_outside(line, '=');
    let is_rule = find_outside(left.trim_end_matches(':'), &[':', ';']).is_some();
    Some((left, value.filter(|_| !is_rule)?))
}
