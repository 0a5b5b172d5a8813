//! Splits a shell line into commands and words. Nothing is ever run or expanded.

use std::iter::Peekable;
use std::path::PathBuf;
use std::str::Chars;

use faultline_ir::source::normalize;

/// Each command keeps a copy of its folder.
const LONGEST_PATH: usize = 256;

#[derive(Debug, Default)]
pub(crate) struct Command {
    pub words: Vec<String>,
    /// Where the `cd` commands before it lead.
    pub folder: PathBuf,
    /// The file after `<`.
    pub input: Option<String>,
    /// The file after `>`.
    pub output: Option<String>,
    /// The file after `>>`.
    pub appends_to: Option<String>,
    pub errors: Errors,
    /// Its output goes to the next command.
    pub is_piped: bool,
    /// `&&` follows it, so the next command runs only if this one ends with status 0.
    pub guards_next: bool,
    /// It uses something that only a shell could work out, such as `$x`, `*` or `||`.
    pub needs_shell: bool,
}

/// Where a command's `stderr` goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Errors {
    #[default]
    Unchanged,
    /// `2>&1`
    IntoOutput,
    /// `2> FILE`
    Away,
}

pub(crate) fn commands(line: &str) -> Vec<Command> {
    let line = line.replace("\r\n", "\n").replace("\\\n", "");
    let mut chars = line.chars().peekable();
    let (mut commands, mut command) = (Vec::new(), Command::default());
    while let Some(&next) = chars.peek() {
        if next == '#' {
            while chars.next_if(|&c| c != '\n').is_some() {}
        } else if ends_word(next) {
            chars.next();
            if command.follow_sign(next, &mut chars) {
                commands.push(std::mem::take(&mut command));
            }
        } else {
            let word = word(&mut chars, &mut command.needs_shell);
            // A bare digit right before `<` or `>` names a stream.
            let is_stream = next.is_ascii_digit() && word.len() == 1;
            match (&*word, chars.peek().copied().filter(|_| is_stream)) {
                ("0", Some('<')) | ("1", Some('>')) => {}
                ("2", Some('>')) => {
                    chars.next();
                    command.redirect_errors(&mut chars);
                }
                (_, Some('<' | '>')) => command.needs_shell = true,
                _ => command.words.push(word),
            }
        }
    }
    commands.push(command);
    commands.retain(|command| !command.words.is_empty());
    let mut folder = PathBuf::new();
    for command in &mut commands {
        command.folder.clone_from(&folder);
        if let [name, target] = &command.words[..]
            && name == "cd"
        {
            folder = normalize(&folder.join(target));
            if folder.as_os_str().len() > LONGEST_PATH {
                return Vec::new();
            }
        }
    }
    commands
}

impl Command {
    /// Whether the sign ends the command.
    fn follow_sign(&mut self, sign: char, chars: &mut Peekable<Chars>) -> bool {
        match sign {
            '<' => self.input = Some(self.target(chars)),
            '>' if chars.next_if_eq(&'>').is_some() => self.appends_to = Some(self.target(chars)),
            '>' => self.output = Some(self.target(chars)),
            '&' if chars.peek() == Some(&'>') => self.needs_shell = true,
            '|' => {
                self.is_piped = chars.next_if_eq(&'|').is_none();
                self.needs_shell |= !self.is_piped;
                return true;
            }
            '&' => {
                self.guards_next = chars.next_if_eq(&'&').is_some();
                self.needs_shell |= !self.guards_next;
                return true;
            }
            ';' | '\n' => return true,
            _ => {}
        }
        false
    }

    fn redirect_errors(&mut self, chars: &mut Peekable<Chars>) {
        let is_stream = chars.next_if_eq(&'&').is_some();
        chars.next_if_eq(&'>');
        let target = self.target(chars);
        self.needs_shell |= is_stream && target != "1";
        self.errors = if is_stream {
            Errors::IntoOutput
        } else {
            Errors::Away
        };
    }

    /// The word after `<` or `>`. There is none in `<<` and `>&2`.
    fn target(&mut self, chars: &mut Peekable<Chars>) -> String {
        while chars.next_if(|c| matches!(c, ' ' | '\t')).is_some() {}
        self.needs_shell |= chars.next_if(|c| matches!(c, '<' | '>' | '&')).is_some();
        word(chars, &mut self.needs_shell)
    }
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || "<>|&;".contains(c)
}

fn word(chars: &mut Peekable<Chars>, needs_shell: &mut bool) -> String {
    let (mut word, mut quote, mut is_wild) = (String::new(), None, false);
    *needs_shell |= chars.peek() == Some(&'~');
    while let Some(c) = chars.next_if(|&c| quote.is_some() || !ends_word(c)) {
        match (quote, c) {
            (None, '\'' | '"') => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            (None, '\\') => word.extend(chars.next()),
            (Some('"'), '\\') => {
                word.push(chars.next_if(|&c| "\"\\$`".contains(c)).unwrap_or('\\'))
            }
            _ => {
                *needs_shell |= quote != Some('\'') && matches!(c, '$' | '`');
                *needs_shell |= quote.is_none() && matches!(c, '*' | '(' | ')');
                is_wild |= quote.is_none() && matches!(c, '?' | '[');
                word.push(c);
            }
        }
    }
    // A pattern that matches no file stays as it is, as the `?` of `./calc 3 ? 4` does.
    *needs_shell |= quote.is_some() || is_wild && word.contains(['.', '/']);
    word
}
