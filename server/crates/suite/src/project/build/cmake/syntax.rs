//! Cuts CMake's text into commands, and finds where their blocks end.

const BLOCKS: [&str; 5] = ["if", "foreach", "while", "function", "macro"];

#[derive(Clone)]
pub(super) struct Command {
    /// In lower case.
    pub name: String,
    /// Parentheses among them are arguments too.
    pub arguments: Vec<Argument>,
}

#[derive(Clone)]
pub(super) struct Argument {
    pub text: String,
    /// It stays one argument, whatever it expands to.
    pub is_quoted: bool,
}

pub(super) fn parse(mut text: &str) -> Vec<Command> {
    let (mut commands, mut name, mut depth) = (Vec::<Command>::new(), String::new(), 0_usize);
    while let Some(token) = take_token(&mut text) {
        let sign = if token.is_quoted { "" } else { &token.text };
        let depth_before = depth;
        depth = (depth + usize::from(sign == "(")).saturating_sub(usize::from(sign == ")"));
        match (depth_before, depth, commands.last_mut()) {
            (0, 0, _) => name = token.text.to_lowercase(),
            (0, _, _) => commands.push(Command {
                name: std::mem::take(&mut name),
                arguments: Vec::new(),
            }),
            (_, 1.., Some(command)) => command.arguments.push(token),
            _ => {}
        }
    }
    commands
}

fn take_token(text: &mut &str) -> Option<Argument> {
    *text = text.trim_start();
    while let Some(comment) = text.strip_prefix('#') {
        let line_end = || comment.split_once('\n').map_or("", |(_, rest)| rest);
        *text = (bracketed(comment).map_or_else(line_end, |(_, rest)| rest)).trim_start();
    }
    let (token, rest, is_quoted) = match text.chars().next()? {
        '(' | ')' => (text[..1].to_owned(), &text[1..], false),
        '"' => {
            let (token, rest) = unescaped_until(&text[1..], |c| c == '"');
            (token, rest.get(1..).unwrap_or_default(), true)
        }
        _ if let Some((inner, rest)) = bracketed(text) => (inner.to_owned(), rest, true),
        _ => {
            // `NAME="a b"` is one argument, with its quotes.
            let mut is_in_quotes = false;
            let (token, rest) = unescaped_until(text, |c| {
                is_in_quotes ^= c == '"';
                c == '\n' || !is_in_quotes && (c.is_whitespace() || matches!(c, '(' | ')' | '#'))
            });
            (token, rest, false)
        }
    };
    *text = rest;
    Some(Argument {
        text: token,
        is_quoted,
    })
}

fn unescaped_until(text: &str, mut is_end: impl FnMut(char) -> bool) -> (String, &str) {
    let (mut token, mut chars) = (String::new(), text.char_indices());
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => token.extend(chars.next().map(|(_, c)| c).filter(|&c| c != '\n')),
            _ if is_end(c) => return (token, &text[at..]),
            _ => token.push(c),
        }
    }
    (token, "")
}

/// What stands in `[[…]]` or `[=[…]=]`, and what follows.
fn bracketed(text: &str) -> Option<(&str, &str)> {
    let after_first = text.strip_prefix('[')?;
    let inner = after_first.trim_start_matches('=').strip_prefix('[')?;
    let equals = &after_first[..after_first.len() - inner.len() - 1];
    Some(
        inner
            .split_once(&format!("]{equals}]"))
            .unwrap_or((inner, "")),
    )
}

/// Takes one command, and with one that opens a block, all up to the end of that.
pub(super) fn take_statement<'c>(
    commands: &mut &'c [Command],
) -> Option<(&'c Command, &'c [Command])> {
    let (first, rest) = commands.split_first()?;
    *commands = rest;
    if !BLOCKS.contains(&first.name.as_str()) {
        return Some((first, &[]));
    }
    let mut depth = 1_usize;
    let end = rest.iter().position(|command| {
        depth += usize::from(command.name == first.name);
        depth -= usize::from(command.name.strip_prefix("end") == Some(&first.name));
        depth == 0
    });
    let (body, after) = rest.split_at(end.unwrap_or(rest.len()));
    *commands = after.get(1..).unwrap_or_default();
    Some((first, body))
}

/// The `if`, and each `elseif` and `else` in its body, with the commands that they guard.
pub(super) fn branches<'c>(
    head: &'c Command,
    body: &'c [Command],
) -> Vec<(&'c Command, &'c [Command])> {
    let (mut branches, mut head, mut start, mut rest) = (Vec::new(), head, 0, body);
    while let Some((command, _)) = take_statement(&mut rest) {
        if matches!(command.name.as_str(), "elseif" | "else") {
            let next = body.len() - rest.len();
            branches.push((head, &body[start..next - 1]));
            (head, start) = (command, next);
        }
    }
    branches.push((head, &body[start..]));
    branches
}
