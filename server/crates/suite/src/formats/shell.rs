//! Splits a shell line into commands and words. Nothing is ever run or expanded.

use std::iter::Peekable;
use std::path::PathBuf;
use std::str::Chars;

use faultline_ir::source::normalize;

/// Each command keeps a copy of its folder.
const LONGEST_PATH: usize = 256;

#[derive(Debug, Default)]
pub struct Command {
    pub words: Vec<String>,
    /// Where the `cd` commands before it lead.
    pub folder: PathBuf,
    /// The file after `<`.
    pub input: Option<String>,
    /// Its output goes to the next command.
    pub is_piped: bool,
    /// It uses something that only a shell could work out, such as `$x`, `*` or `> file`.
    pub needs_shell: bool,
}

pub fn commands(line: &str) -> Vec<Command> {
    let line = line.replace("2>&1", "").replace("2>/dev/null", "");
    let mut chars = line.chars().peekable();
    let (mut commands, mut command) = (Vec::new(), Command::default());
    while let Some(&next) = chars.peek() {
        if !ends_word(next) {
            let word = word(&mut chars, &mut command.needs_shell);
            command.words.push(word);
            continue;
        }
        chars.next();
        match next {
            '<' => {
                while chars.next_if_eq(&' ').is_some() {}
                command.needs_shell |= chars.peek() == Some(&'<');
                command.input = Some(word(&mut chars, &mut command.needs_shell));
            }
            '>' => command.needs_shell = true,
            '|' | '&' | ';' | '\n' => {
                command.is_piped = next == '|' && chars.next_if_eq(&'|').is_none();
                commands.push(std::mem::take(&mut command));
            }
            _ => {}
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

fn ends_word(c: char) -> bool {
    c.is_whitespace() || "<>|&;".contains(c)
}

fn word(chars: &mut Peekable<Chars>, needs_shell: &mut bool) -> String {
    let (mut word, mut quote) = (String::new(), None);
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
                *needs_shell |= quote.is_none() && c == '*';
                word.push(c);
            }
        }
    }
    word
}
