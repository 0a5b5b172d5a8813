//! Random structures with packing, alignment and bit-fields hold the same bytes as with gcc.

use fastrand::Rng;

use crate::gcc::native_output;
use crate::{compile_text, output};

const INTEGERS: [(&str, u32); 5] = [
    ("char", 8),
    ("unsigned short", 16),
    ("int", 32),
    ("unsigned", 32),
    ("long", 56),
];

fn attribute(random: &mut Rng) -> String {
    match random.u8(..10) {
        0 | 1 => "__attribute__((packed))".into(),
        2 => format!("__attribute__((aligned({})))", 1 << random.u8(..6)),
        3 => format!("__attribute__((packed, aligned({})))", 1 << random.u8(..4)),
        _ => String::new(),
    }
}

/// The definition of the type `T{index}`, and statements that show it.
fn record(index: usize, random: &mut Rng) -> (String, String) {
    let (mut members, mut values, mut stores, mut loads) =
        <(String, String, String, String)>::default();
    for member in 0..random.u8(1..6) {
        let (ty, bits) = INTEGERS[random.usize(..INTEGERS.len())];
        let (attribute, value) = (attribute(random), random.u64(..));
        members += &match random.u8(..8) {
            0 => format!(
                "{ty} : {}; {ty} m{member};",
                random.u32(..=bits) * random.u32(..2)
            ),
            1 if index > 0 => format!(
                "T{} t{member} {attribute}; {ty} m{member};",
                random.usize(..index.min(20))
            ),
            2..5 => format!("{ty} m{member} : {} {attribute};", random.u32(1..=bits)),
            _ => format!("{ty} m{member} {attribute};"),
        };
        values = format!(".m{member} = {value}U");
        stores += &format!("v.m{member} = {value}U;");
        loads += &format!("printf(\" %ld\", (long)v.m{member});");
    }
    let keyword = if random.u8(..6) == 0 {
        "union"
    } else {
        "struct"
    };
    let limit = ["", "", "", "", "1", "2", "4", "16"][random.usize(..8)];
    let definition = format!(
        "#pragma pack({limit})\ntypedef {keyword} {{ {members} }} {} T{index};\n",
        attribute(random)
    );
    let statements = format!(
        "{{ static T{index} v = {{ {values} }}; printf(\"{index}: %zu\", _Alignof(T{index}));
            show(&v, sizeof v); {stores} show(&v, sizeof v); {loads} puts(\"\"); }}\n"
    );
    (definition, statements)
}

#[test]
fn random_records_agree_with_gcc() {
    let mut random = Rng::with_seed(1);
    let (definitions, statements): (Vec<_>, String) =
        (0..300).map(|index| record(index, &mut random)).unzip();
    let source = format!(
        "#include <stdio.h>\n{}
         void show(void *start, int count) {{
             putchar(' ');
             for (unsigned char *byte = start; count--; byte++) printf(\"%02x\", *byte);
         }}
         int main() {{ {statements} }}",
        definitions.concat()
    );
    let (ours, gccs) = (output(&compile_text(&source)), native_output(&source));
    assert_eq!(ours.lines().count(), definitions.len());
    for ((ours, gccs), definition) in ours.lines().zip(gccs.lines()).zip(&definitions) {
        assert_eq!(ours, gccs, "{definition}");
    }
}
