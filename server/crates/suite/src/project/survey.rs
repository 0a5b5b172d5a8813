//! What one C file includes, defines and uses, read without compiling it.
//!
//! The facts stand in the order of the text, with every branch of every `#if`, so that one survey
//! serves all the programs that share the file. A file with syntax errors still has a survey.

use std::collections::HashSet;
use std::rc::Rc;

use crate::skim::{self, Lexeme, is_name};

pub(super) type Name = Rc<str>;

/// A longer literal is hardly the name of a file.
const LONGEST_FILE_NAME: usize = 200;

/// Words that can stand before `(` or `;` in a declaration without being its name.
const KEYWORDS: &str = "void char short int long float double signed unsigned const volatile \
    struct union enum sizeof typeof asm __asm__ __attribute__ __declspec __typeof__ _Alignas \
    _Atomic _Pragma _Static_assert static_assert";

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Fact {
    Include {
        name: Name,
        is_quoted: bool,
    },
    Macro {
        name: Name,
        definition: Rc<Macro>,
    },
    Undefine(Name),
    If(Vec<Name>),
    /// `#else` has the condition `1`.
    ElseIf(Vec<Name>),
    EndIf,
    /// A function or a variable, or what looks like one and is the call of a macro.
    Defines {
        name: Name,
        is_static: bool,
    },
    Declares(Name),
    Uses(Name),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Macro {
    pub has_parameters: bool,
    pub body: Vec<Name>,
}

#[derive(Debug, Default)]
pub(crate) struct Survey {
    pub facts: Vec<Fact>,
    /// The strings that could name a file.
    pub literals: Vec<Name>,
    /// One of its strings starts with `usage:`.
    pub tells_usage: bool,
}

impl Survey {
    pub(crate) fn of(text: &str) -> Self {
        let mut surveyor = Surveyor::default();
        let mut lexemes = skim::lexemes(text).peekable();
        while let Some(lexeme) = lexemes.next() {
            if lexeme.starts_directive() {
                let line = std::iter::from_fn(|| lexemes.next_if(|next| !next.starts_line));
                surveyor.directive(&Vec::from_iter(line));
            } else {
                surveyor.code(lexeme.text);
            }
        }
        // A last call of a macro needs no semicolon.
        surveyor.declaration();
        surveyor.survey
    }

    /// In any branch.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = &str> {
        self.facts.iter().filter_map(|fact| match fact {
            Fact::Defines { name, .. } => Some(&**name),
            _ => None,
        })
    }

    /// In any branch, and in the file's macros.
    pub(crate) fn uses(&self) -> impl Iterator<Item = &str> {
        let names = self.facts.iter().flat_map(|fact| match fact {
            Fact::Uses(name) => std::slice::from_ref(name),
            Fact::Macro { definition, .. } => &definition.body,
            _ => &[],
        });
        names.map(|name| &**name)
    }

    /// In any branch.
    pub(crate) fn includes(&self) -> impl Iterator<Item = &str> {
        self.facts.iter().filter_map(|fact| match fact {
            Fact::Include { name, .. } => Some(&**name),
            _ => None,
        })
    }
}

#[derive(Default)]
struct Surveyor<'t> {
    survey: Survey,
    /// How many braces are open.
    depth: usize,
    /// The depth at each open `#if`: its branches may each open the same brace.
    depths_at_if: Vec<usize>,
    /// The declaration that is being read outside of all braces.
    head: Vec<&'t str>,
    /// The declaration goes on after the braces, as that of a struct does.
    head_goes_on: bool,
    /// The last function that was declared, which an old-style definition's body belongs to.
    last_function: Option<(&'t str, bool)>,
    /// The uses that were noted since the last directive.
    used: HashSet<&'t str>,
    previous: &'t str,
    is_local_extern: bool,
}

impl<'t> Surveyor<'t> {
    fn directive(&mut self, line: &[Lexeme<'t>]) {
        let Some((keyword, rest)) = line.split_first() else {
            return;
        };
        self.used.clear();
        let words = |prefix: &[&str]| -> Vec<Name> {
            let texts = prefix.iter().copied().chain(rest.iter().map(|it| it.text));
            texts.map(Name::from).collect()
        };
        let fact = match (keyword.text, rest) {
            ("include", [first, others @ ..]) => include(first.text, others),
            ("define", [name, body @ ..]) => Some(self.definition(name.text, body)),
            ("undef", [name, ..]) => Some(Fact::Undefine(name.text.into())),
            ("if", _) => Some(Fact::If(words(&[]))),
            ("ifdef", _) => Some(Fact::If(words(&["defined"]))),
            ("ifndef", _) => Some(Fact::If(words(&["!", "defined"]))),
            ("elif", _) => Some(Fact::ElseIf(words(&[]))),
            ("else", _) => Some(Fact::ElseIf(vec!["1".into()])),
            ("endif", _) => Some(Fact::EndIf),
            _ => None,
        };
        match fact {
            Some(Fact::If(_)) => self.depths_at_if.push(self.depth),
            Some(Fact::ElseIf(_)) => self.depth = *self.depths_at_if.last().unwrap_or(&self.depth),
            Some(Fact::EndIf) => drop(self.depths_at_if.pop()),
            _ => {}
        }
        self.survey.facts.extend(fact);
    }

    fn definition(&mut self, name: &str, body: &[Lexeme]) -> Fact {
        body.iter().for_each(|it| self.note_literal(it.text));
        let has_parameters = (body.first()).is_some_and(|it| it.text == "(" && !it.follows_space);
        Fact::Macro {
            name: name.into(),
            definition: Rc::new(Macro {
                has_parameters,
                body: body.iter().map(|it| it.text.into()).collect(),
            }),
        }
    }

    fn note_literal(&mut self, token: &str) {
        let start = token.get(.."\"usage:".len());
        self.survey.tells_usage |= start.is_some_and(|it| it.eq_ignore_ascii_case("\"usage:"));
        let text = unquoted(token).filter(|it| (1..=LONGEST_FILE_NAME).contains(&it.len()));
        let name = text.filter(|it| !it.contains(['\\', '{', '[']));
        self.survey.literals.extend(name.map(Name::from));
    }

    fn note_use(&mut self, token: &'t str) {
        if is_name(token) && self.used.insert(token) {
            self.survey.facts.push(Fact::Uses(token.into()));
        }
    }

    fn code(&mut self, token: &'t str) {
        self.note_literal(token);
        match (token, self.depth) {
            ("{", 0) if self.head.ends_with(&["extern", "\"C\""]) => self.head.clear(),
            ("{", 0) => self.open_body(),
            (";", 0) => self.declaration(),
            ("}", 0) => {}
            (_, 0) => self.head.push(token),
            ("{", _) => self.depth += 1,
            ("}", _) => {
                self.depth -= 1;
                if self.depth == 0 && self.head_goes_on {
                    self.head.push("}");
                }
            }
            ("extern" | ";", _) => self.is_local_extern = token == "extern",
            _ if self.is_local_extern && is_name(token) => {
                self.survey.facts.push(Fact::Declares(token.into()));
            }
            _ if self.previous == "." => {}
            _ => self.note_use(token),
        }
        self.previous = token;
    }

    fn open_body(&mut self) {
        self.depth = 1;
        let is_type = (self.head.iter().rev().take(2)).any(|it| is_tag_keyword(it));
        self.head_goes_on = is_type || self.head.last() == Some(&"=");
        if self.head_goes_on {
            return;
        }
        let head = self.take_head();
        let is_static = head.contains(&"static");
        let names = function_names(&head).map(|name| (name, is_static));
        let old_style = self.last_function.filter(|_| head.is_empty());
        for (name, is_static) in names.chain(old_style) {
            let name = name.into();
            self.survey.facts.push(Fact::Defines { name, is_static });
        }
    }

    /// Words in capitals may be macros, which expand to anything.
    fn take_head(&mut self) -> Vec<&'t str> {
        let head = std::mem::take(&mut self.head);
        let capitals = head.iter().filter(|it| !it.contains(char::is_lowercase));
        capitals.for_each(|word| self.note_use(word));
        head
    }

    fn declaration(&mut self) {
        let head = self.take_head();
        if head.contains(&"typedef") {
            return;
        }
        let (is_static, is_extern) = (head.contains(&"static"), head.contains(&"extern"));
        for part in declarators(&head) {
            let equals = part.iter().position(|&it| it == "=");
            let (declarator, value) = part.split_at(equals.unwrap_or(part.len()));
            value.iter().for_each(|token| self.note_use(token));
            let functions = Vec::from_iter(function_names(declarator));
            if let Some(&name) = functions.last() {
                self.last_function = Some((name, is_static));
                let declared = functions.iter().map(|&name| Fact::Declares(name.into()));
                self.survey.facts.extend(declared);
            } else if let Some(name) = variable_name(declarator).map(Name::from) {
                self.survey.facts.push(match is_extern && value.is_empty() {
                    true => Fact::Declares(name),
                    false => Fact::Defines { name, is_static },
                });
            }
        }
    }
}

pub(super) fn unquoted(token: &str) -> Option<&str> {
    token.strip_prefix('"')?.strip_suffix('"')
}

fn include(first: &str, others: &[Lexeme]) -> Option<Fact> {
    let (name, is_quoted): (String, bool) = match unquoted(first) {
        Some(name) => (name.into(), true),
        None if first == "<" => {
            let parts = others.iter().map(|it| it.text);
            (parts.take_while(|&it| it != ">").collect(), false)
        }
        None => return None,
    };
    let name = name.replace('\\', "/").into();
    Some(Fact::Include { name, is_quoted })
}

fn is_tag_keyword(word: &str) -> bool {
    matches!(word, "struct" | "union" | "enum")
}

fn can_be_declared(word: &str) -> bool {
    is_name(word) && !KEYWORDS.split(' ').any(|keyword| keyword == word)
}

/// Cuts at the commas outside of parentheses.
fn declarators<'h, 't>(head: &'h [&'t str]) -> impl Iterator<Item = &'h [&'t str]> {
    let mut depth = 0_usize;
    head.split(move |&token| {
        depth = (depth + usize::from(token == "(")).saturating_sub(usize::from(token == ")"));
        depth == 0 && token == ","
    })
}

/// Each name before a parameter list. In `API(int) f(void)`, only the unit knows which is a macro.
fn function_names<'t>(head: &[&'t str]) -> impl Iterator<Item = &'t str> {
    let mut depth = 0_usize;
    (0..head.len()).filter_map(move |at| {
        let name = match head[at..] {
            _ if depth > 0 => None,
            ["(", "*", name, "(", ..] | ["(", name, ")", "(", ..] => Some(name),
            [_, "(", "*", ..] => None,
            [name, "(", ..] => Some(name),
            _ => None,
        };
        depth = (depth + usize::from(head[at] == "(")).saturating_sub(usize::from(head[at] == ")"));
        name.filter(|name| can_be_declared(name))
    })
}

fn variable_name<'t>(declarator: &[&'t str]) -> Option<&'t str> {
    let pointer = declarator.windows(2).position(|it| it == ["(", "*"]);
    let name = match pointer {
        Some(at) => declarator[at..].iter().find(|it| can_be_declared(it))?,
        None => match declarator.split(|&it| it == "[" || it == "(").next()? {
            [.., keyword, _] if is_tag_keyword(keyword) => return None,
            [.., name, "__attribute__"] | [.., name] => name,
            [] => return None,
        },
    };
    can_be_declared(name).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linkage(text: &str) -> String {
        let facts = Survey::of(text).facts;
        let words = facts.iter().filter_map(|fact| match fact {
            Fact::Defines { name, is_static } if *is_static => Some(format!("static:{name}")),
            Fact::Defines { name, .. } => Some(name.to_string()),
            Fact::Declares(name) => Some(format!("extern:{name}")),
            _ => None,
        });
        Vec::from_iter(words).join(" ")
    }

    #[test]
    fn declarations_are_told_from_definitions() {
        for (text, expected) in [
            ("int f(int (*g)(int), char *s);", "extern:f"),
            ("static struct s *f(void) { return g(); }", "static:f"),
            ("API(char *) f(void) { }", "API f"),
            ("int (*pick(int n))(int) { }", "pick"),
            ("int (wrapped)(int n) { }", "wrapped"),
            ("int old(a) int a; { }", "extern:old old"),
            ("int a = f(1, 2), b[3] = {1, 2}, (*c)(int);", "a b c"),
            ("extern const char *names[];", "extern:names"),
            ("struct s { int a; }; struct t; enum { A } e;", "e"),
            ("typedef struct { int a; } t; typedef int f(int);", ""),
            ("extern \"C\" {\nint f(void);\n}\nint g;", "extern:f g"),
            (
                "void f(void) { extern int n; n++; }",
                "f extern:int extern:n",
            ),
            ("#define A \\\n int hidden;\nint b; // int c;", "b"),
            (
                "void f(void) {\n#if A\nif (a) {\n#else\nif (b) {\n#endif\n}}\nint g;",
                "f g",
            ),
        ] {
            assert_eq!(linkage(text), expected, "{text}");
        }
    }
}
