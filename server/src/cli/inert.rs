//! Keeps the text of programs, tests and file names from acting on the terminal.

/// Control characters, and those that reorder or break the text around them.
fn acts(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// One visible character for one that acts, so that columns stay as they are.
fn picture(c: char) -> char {
    match c {
        '\0'..='\x1F' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7F' => '␡',
        _ if acts(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

pub(super) fn line(text: &str) -> String {
    text.chars().map(picture).collect()
}

/// Source text, which keeps its tabs and lines.
pub(super) fn source(text: &str) -> String {
    let text = text.replace("\r\n", "\n");
    let kept = |c| {
        if matches!(c, '\n' | '\t') {
            c
        } else {
            picture(c)
        }
    };
    text.chars().map(kept).collect()
}

/// Program output, in which white space has to be seen, and `e` with a separate accent is not `é`.
pub(super) fn output(text: impl Iterator<Item = char>) -> String {
    let visible = |c: char| match c {
        ' ' => "·".into(),
        '\t' => "→".into(),
        '\n' => "↵".into(),
        '\0'..='\x7F' => picture(c).into(),
        _ if acts(c)
            || c.is_whitespace()
            || matches!(
                c,
                '\u{AD}' | '\u{300}'..='\u{36F}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}'
            ) =>
        {
            format!("<U+{:04X}>", c as u32)
        }
        _ => String::from(c),
    };
    text.map(visible).collect()
}

/// JSON only has to escape the characters below the space; this escapes the others that act.
pub(super) fn json(json: String) -> String {
    if json.bytes().all(|byte| byte < 0x7F) {
        return json;
    }
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        match c > ' ' && acts(c) {
            true => escaped += &format!("\\u{:04x}", c as u32),
            false => escaped.push(c),
        }
    }
    escaped
}
