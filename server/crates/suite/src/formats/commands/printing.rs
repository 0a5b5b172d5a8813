//! What `echo` and `printf` print.

/// The shell that a tool runs its commands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shell {
    /// `/bin/sh` on GitHub's runners. Its `echo` always reads escapes, and has no `-e`.
    Dash,
    Bash,
}

/// `None` for any other command, for a rare escape, and for a format that takes more than `%s` and `%d`.
pub(super) fn printed_by(words: &[String], shell: Shell) -> Option<Vec<u8>> {
    // The shells differ in these, or stop printing at them.
    let is_rare = |word: &String| {
        ["\\c", "\\e", "\\u", "\\x"]
            .iter()
            .any(|it| word.contains(it))
    };
    match words {
        _ if words.iter().any(is_rare) => None,
        [name, rest @ ..] if name == "echo" => Some(echo(rest, shell)),
        [name, dashes, format, values @ ..] if name == "printf" && dashes == "--" => {
            printf(format, values)
        }
        [name, format, values @ ..] if name == "printf" => printf(format, values),
        _ => None,
    }
}

fn echo(words: &[String], shell: Shell) -> Vec<u8> {
    let is_option = |word: &&String| {
        let letters = word.strip_prefix('-').filter(|it| !it.is_empty());
        letters.is_some_and(|letters| letters.chars().all(|c| "neE".contains(c)))
    };
    let count = match shell {
        Shell::Dash => usize::from(words.first().is_some_and(|word| word == "-n")),
        Shell::Bash => words.iter().take_while(is_option).count(),
    };
    let (options, text) = (words[..count].concat(), words[count..].join(" "));
    let mut printed = match shell == Shell::Dash || options.contains('e') {
        true => unescaped(&text, true),
        false => text.into_bytes(),
    };
    printed.extend((!options.contains('n')).then_some(b'\n'));
    printed
}

/// The format is used again for as long as there are values.
fn printf(format: &str, values: &[String]) -> Option<Vec<u8>> {
    const MAX_BYTES: usize = 1 << 20;
    let (mut printed, mut values) = (Vec::new(), values.iter());
    loop {
        let (mut rest, before) = (format, values.len());
        while let Some((text, after)) = rest.split_once('%') {
            printed.extend(unescaped(text, false));
            match after.chars().next()? {
                '%' => printed.push(b'%'),
                's' => printed.extend(values.next().map_or("", String::as_str).bytes()),
                'd' => printed.extend(decimal(values.next()?)?.bytes()),
                _ => return None,
            }
            rest = &after[1..];
        }
        printed.extend(unescaped(rest, false));
        if printed.len() > MAX_BYTES {
            return None;
        }
        if values.len() == 0 || values.len() == before {
            return Some(printed);
        }
    }
}

/// The text, if `%d` prints it unchanged.
fn decimal(text: &str) -> Option<&str> {
    (text.parse::<i64>().ok()?.to_string() == text).then_some(text)
}

/// For `echo`, an octal code starts with a `0` that is not one of its three digits.
fn unescaped(text: &str, is_echo: bool) -> Vec<u8> {
    let (mut plain, mut bytes) = (Vec::new(), text.bytes().peekable());
    while let Some(byte) = bytes.next() {
        let letter = bytes.next_if(|next| byte == b'\\' && b"abfnrtv\\01234567".contains(next));
        plain.push(match letter {
            None | Some(b'\\') => byte,
            Some(b'a') => 0x07,
            Some(b'b') => 0x08,
            Some(b'f') => 0x0C,
            Some(b'n') => b'\n',
            Some(b'r') => b'\r',
            Some(b't') => b'\t',
            Some(b'v') => 0x0B,
            Some(first) => {
                let more = std::iter::from_fn(|| bytes.next_if(|it| matches!(it, b'0'..=b'7')));
                let more = more.take(2 + usize::from(is_echo && first == b'0'));
                more.fold(first - b'0', |code, digit| (code << 3) | (digit - b'0'))
            }
        });
    }
    plain
}
