//! Writes other formats into the source, with the smallest edits.

use faultline_frontend::outline::{NodeKind, Outline};
use faultline_ir::{Gap, PrintSite, PrintStyle, Span};
use faultline_testing::formats::{Formats, Template, cost, is_slip, without_positions};
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::is_unseen;

use crate::blame::Blame;
use crate::change::{Change, Edit, Part};
use crate::outlines::Outlines;
use crate::rule::Rule;
use crate::rules::Layout;
use crate::title::{quoted, replacement};

/// From this price on, a format has words that the program did not.
const NEW_WORDS: u32 = 19;

/// The text as a C string literal.
pub(crate) fn c_literal(text: &[u8]) -> String {
    let octal = |byte: u8| format!("\\{byte:03o}");
    let mut literal = String::from('"');
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\n' | '\t' | '\r' | '"' | '\\' => literal.extend(character.escape_default()),
                _ if is_unseen(character) => {
                    literal.extend(character.to_string().bytes().map(octal))
                }
                _ => literal.push(character),
            }
        }
        literal.extend(chunk.invalid().iter().copied().map(octal));
    }
    literal + "\""
}

/// The change that gives the sites these formats. Its places are in the order of the sites.
pub(crate) fn change(
    tested: &TestedProgram,
    outlines: &Outlines,
    formats: &Formats,
) -> Option<Change> {
    let mut change = Change::new(
        Part::alone(Vec::new()),
        Rule::PrintedText.into(),
        Vec::new(),
    );
    for (&id, format) in formats {
        let site = &tested.program.sites[id];
        let component = &tested.program.components[site.text?];
        let outline = outlines.get(component.span.file)?;
        let (edits, title) = match component.gap {
            Some(gap) => inserted(outline, gap, format)?,
            None => removed(outline, site, format).or_else(|| {
                let edits = rewritten(outline, site, format)?;
                let is_inside =
                    |literal: &Span| edits.iter().all(|(span, _)| literal.contains(*span));
                let shown = site.literal.filter(is_inside).or(site.call)?;
                let title = replacement(outline.source(), shown, &edits);
                Some((edits, Some(title)))
            })?,
        };
        if change.places.is_empty() {
            change.title = title;
        }
        change.part.edits.extend(edits);
        change.price += cost(site, format);
        if cost(site, format) >= NEW_WORDS && !is_slip(tested, formats) {
            change.rules = vec![Rule::PrintedWords];
        }
        change.places.push(Blame {
            span: component.span,
            gap: component.gap.map(|_| component.statement),
            kind: Some(component.kind),
        });
    }
    Some(change)
}

type Titled = (Vec<Edit>, Option<String>);

fn inserted(outline: &Outline, gap: Gap, format: &[u8]) -> Option<Titled> {
    let neighbour = outline.covering(gap.neighbour)?;
    let call = format!("printf({});", c_literal(format));
    let layout = Layout::new(outline);
    let part = match gap.after {
        true => layout.insert_after(neighbour, &call),
        false => layout.insert_before(neighbour, &call),
    };
    Some((part.edits, Some(format!("Add {}", quoted(&call)))))
}

/// A statement that would print nothing goes altogether.
fn removed(outline: &Outline, site: &PrintSite, format: &[u8]) -> Option<Titled> {
    let call = outline.covering(site.call?).filter(|_| format.is_empty())?;
    let statement = outline[call]
        .parent
        .filter(|&id| outline[id].kind == NodeKind::Statement)?;
    let title = format!("Remove {}", quoted(outline.text(call)));
    Some((Layout::new(outline).remove(statement).edits, Some(title)))
}

fn rewritten(outline: &Outline, site: &PrintSite, format: &[u8]) -> Option<Vec<Edit>> {
    let (old, new) = (Template::of(site), Template::new(format, site));
    let source = |span: Span| outline.source().get(span.range());
    let keeps_arguments = old.fields.len() == new.fields.len();
    let as_text = |format: &[u8]| {
        Some(format)
            .filter(|it| !it.contains(&b'%'))
            .map(<[u8]>::to_vec)
    };
    let in_place = match site.style {
        PrintStyle::Printf => keeps_arguments.then(|| c_literal(format)),
        PrintStyle::Puts => format
            .strip_suffix(b"\n")
            .and_then(as_text)
            .map(|it| c_literal(&it)),
        PrintStyle::Fputs => as_text(format).map(|it| c_literal(&it)),
        _ => as_text(format)
            .filter(|it| it.len() == 1 && it != b"'")
            .map(|it| {
                let literal = c_literal(&it);
                format!("'{}'", &literal[1..literal.len() - 1])
            }),
    };
    if let (Some(span), Some(literal)) = (site.literal, in_place) {
        return Some(vec![narrowed(span, source(span)?, &literal)]);
    }
    let mut call = format!("printf({}", c_literal(&without_positions(site, format)));
    let arguments = match keeps_arguments {
        true => (0..site.arguments.len()).collect(),
        false => old.origins(&new),
    };
    let mut spans: Vec<Span> = arguments
        .iter()
        .filter_map(|&it| site.arguments.get(it)?.span)
        .collect();
    spans.dedup();
    for span in spans {
        call += &format!(", {}", source(span)?);
    }
    Some(vec![narrowed(
        site.call?,
        source(site.call?)?,
        &(call + ")"),
    )])
}

/// Leaves alone what both texts start and end with.
fn narrowed(span: Span, old: &str, new: &str) -> Edit {
    let same = |(a, b): &(char, char)| a == b;
    let length = |(character, _): (char, char)| character.len_utf8();
    let front: usize = old
        .chars()
        .zip(new.chars())
        .take_while(same)
        .map(length)
        .sum();
    let (old, new) = (&old[front..], &new[front..]);
    let back: usize = old
        .chars()
        .rev()
        .zip(new.chars().rev())
        .take_while(same)
        .map(length)
        .sum();
    let span = Span {
        start: span.start + front as u32,
        end: span.end - back as u32,
        ..span
    };
    (span, new[..new.len() - back].into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_literal_holds_nothing_that_an_editor_would_hide_or_act_on() {
        let literal = super::c_literal("é\x1b\u{9b}\u{202e}\"\n".as_bytes());
        assert_eq!(literal, r#""é\033\302\233\342\200\256\"\n""#);
    }
}
