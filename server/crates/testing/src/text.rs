//! Code, output and values as they appear in a message: short, on one line, with nothing hidden.

use faultline_ir::Scalar;

const MAX_CHARACTERS: usize = 60;

/// Whether a character shows as nothing, looks like a plain space, or acts on the text around it.
pub fn is_unseen(c: char) -> bool {
    // The standard library knows which ones are printable; after a letter, accents are too.
    c.is_control() || !c.is_ascii() && format!("a{c}").escape_debug().count() > 2
}

/// Source code with its white space folded.
pub fn one_line(code: &str) -> String {
    let folded = code.split_whitespace().collect::<Vec<_>>().join(" ");
    shortened(
        folded
            .chars()
            .map(|c| {
                if is_unseen(c) {
                    char::REPLACEMENT_CHARACTER
                } else {
                    c
                }
            })
            .collect(),
    )
}

/// Output with line breaks and whatever else is unseen written as in C.
pub fn visible(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes[..bytes.len().min(8 * MAX_CHARACTERS)].utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' | '\t' | '\r' | '\0' => text.extend(c.escape_debug()),
                _ if c.is_ascii_control() => text.push_str(&format!("\\x{:02x}", u32::from(c))),
                _ if is_unseen(c) => text.push_str(&format!("\\u{:04x}", u32::from(c))),
                _ => text.push(c),
            }
        }
        chunk
            .invalid()
            .iter()
            .for_each(|byte| text.push_str(&format!("\\x{byte:02x}")));
    }
    shortened(text)
}

/// The name of a test.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", visible(name.as_bytes()))
}

fn shortened(mut text: String) -> String {
    if let Some((cut, _)) = text.char_indices().nth(MAX_CHARACTERS) {
        text.replace_range(cut.., "…");
    }
    text
}

pub fn value(ty: Scalar, bits: u64) -> String {
    match ty {
        Scalar::Bool => (bits != 0).to_string(),
        Scalar::Pointer if bits == 0 => "NULL".to_owned(),
        Scalar::Pointer => "a pointer".to_owned(),
        _ if ty.bytes() > 1 && bits == ty.uninitialized() => "an uninitialized value".to_owned(),
        Scalar::I8 | Scalar::U8
            if matches!(bits as u8, b' '..=b'~' | b'\n' | b'\t' | b'\r' | 0) =>
        {
            format!("'{}'", visible(&[bits as u8]))
        }
        Scalar::F32 => format!("{:?}", f32::from_bits(bits as u32)),
        Scalar::F64 => format!("{:?}", f64::from_bits(bits)),
        _ if ty.is_signed() => ty.extend(bits).to_string(),
        _ => bits.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_in_a_message_is_invisible_or_breaks_its_line() {
        assert_eq!(visible(b"a\t\x1b[0m\xff\n"), "a\\t\\x1b[0m\\xff\\n");
        assert_eq!(
            visible("1\u{a0}e\u{301}\u{200b}".as_bytes()),
            "1\\u00a0e\u{301}\\u200b"
        );
        assert_eq!(one_line("a &&\r\n    b"), "a && b");
        assert_eq!(value(Scalar::I8, 10), "'\\n'");
        assert_eq!(value(Scalar::I32, 0xFFFF_FFFF), "-1");
    }
}
