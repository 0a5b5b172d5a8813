//! `printf` and `scanf` against the real ones, on seeded formats and values.
#![cfg(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu"))]

use std::fs::{self, File};
use std::process::Command;

use fastrand::Rng;
use faultline_ir::format::{self, Piece, Value};

struct Case {
    kind: char,
    format: String,
    bytes: Vec<u8>,
    ours: String,
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// glibc's minor version, and its answers.
fn ask(cases: &[Case]) -> (u32, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let [source, binary, input] = ["oracle.c", "oracle", "in"].map(|name| folder.path().join(name));
    fs::write(&source, include_str!("oracle.c")).unwrap();
    let mut gcc = Command::new("gcc");
    assert!(
        gcc.args(["-w", "-o"])
            .args([&binary, &source])
            .status()
            .unwrap()
            .success()
    );
    let line = |case: &Case| {
        format!(
            "{} x{} x{}\n",
            case.kind,
            hex(case.format.as_bytes()),
            hex(&case.bytes)
        )
    };
    fs::write(&input, cases.iter().map(line).collect::<String>()).unwrap();
    let output = Command::new(binary)
        .stdin(File::open(input).unwrap())
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let mut lines = text.lines();
    let version = lines
        .next()
        .unwrap()
        .split('.')
        .nth(1)
        .unwrap()
        .parse()
        .unwrap();
    (version, lines.map(String::from).collect())
}

fn compare(cases: &[Case]) {
    let (_, answers) = ask(cases);
    assert_eq!(answers.len(), cases.len());
    let wrong = cases
        .iter()
        .zip(&answers)
        .filter(|(case, theirs)| case.ours != **theirs);
    let show = |(case, theirs): (&Case, &String)| {
        let (ours, theirs) = (case.ours.replace("eeee", ""), theirs.replace("eeee", ""));
        format!(
            "{:?} of \"{}\":\n  ours  {ours}\n  glibc {theirs}",
            case.format,
            case.bytes.escape_ascii()
        )
    };
    let wrong: Vec<_> = wrong.map(show).take(12).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn pick<'a>(random: &mut Rng, choices: &'a str) -> &'a str {
    let choices: Vec<_> = choices.split('|').collect();
    choices[random.usize(..choices.len())]
}

fn double(random: &mut Rng) -> f64 {
    let edges = [
        0.0,
        f64::INFINITY,
        f64::NAN,
        f64::MAX,
        5e-324,
        0.5,
        9.5,
        99999.95,
        1e-4,
        1e15,
    ];
    let magnitude = match random.u8(..5) {
        0 => edges[random.usize(..edges.len())],
        1 => f64::from_bits(random.u64(..)),
        2 => f64::from(random.u32(..4000)) / f64::from(1 << random.u8(..12)),
        3 => f64::from(random.u32(..100_000)) / 1000.0,
        _ => random.f64() * 10f64.powi(random.i32(-8..22)),
    };
    if random.u8(..4) == 0 {
        -magnitude
    } else {
        magnitude
    }
}

fn print_case(random: &mut Rng) -> Case {
    let word = (random.i64(..) >> random.u8(..64)) as u64;
    let (kind, ending, value) = match random.u8(..10) {
        0..=3 => {
            let ending = "d|i|u|o|x|X|hd|hhd|hhu|hx|ld|lld|lu|llo|zu|jd|Ld|c|p|b|I64d|y|lk|%";
            ('i', pick(random, ending), Value::Bits(word))
        }
        4..=7 => (
            'd',
            pick(random, "f|lf|F|e|E|g|G|a|A"),
            Value::Bits(double(random).to_bits()),
        ),
        8 => {
            let exponent = match random.u8(..20) {
                0 => random.u64(1..=0x7FFF),
                _ => random.u64(16_300..16_500),
            };
            let top = exponent | u64::from(random.bool()) << 15;
            (
                'x',
                pick(random, "Lf|Le|Lg|La|llf"),
                Value::Extended(word.reverse_bits() | 1 << 63, top),
            )
        }
        _ => (
            's',
            "s",
            Value::Text(pick(random, "|a|some text").as_bytes()),
        ),
    };
    let flags: String = "-+ #0".chars().filter(|_| random.u8(..5) == 0).collect();
    let amounts = [
        pick(random, "|||1|5|12|30"),
        pick(random, "|||.|.0|.1|.2|.3|.7|.17|.19|.40"),
    ];
    let amounts = if ending == "I64d" {
        String::new()
    } else {
        amounts.concat()
    };
    let format = format!("<%{flags}{amounts}{ending}>%%");
    let mut ours = Vec::new();
    for piece in format::parse(format.as_bytes()) {
        match piece {
            Piece::Literal(text) => ours.extend(text),
            Piece::Conversion(conversion) => format::render(&conversion, value, &mut ours),
        }
    }
    let bytes = match value {
        Value::Bits(bits) => bits.to_le_bytes().into(),
        Value::Extended(low, high) => [low.to_le_bytes(), high.to_le_bytes()].concat(),
        Value::Text(text) => text.into(),
    };
    Case {
        kind,
        format,
        bytes,
        ours: hex(&ours),
    }
}

#[test]
fn prints_as_glibc_does() {
    let mut random = Rng::with_seed(1);
    let cases: Vec<_> = (0..10_000).map(|_| print_case(&mut random)).collect();
    compare(&cases);
}

const DIRECTIVES: &str = "%d|%d|%i|%u|%o|%x|%hhd|%hu|%ld|%llu|%2d|%1d|%3i|%2x|%*d|%p|%f|%lf|%Lf|%3f|\
    %2lf|%le|%*f|%c|%c| %c|%3c|%*c|%20s|%2s|%*s|%20[a-f0-9]|%20[^\n]|%*[^,]|%4[]-]|%3[^]a-c-e]|%n|\
    %hhn|%%|%.2f| |\n|,|-|a";
const TOKENS: &str = "0|7|42|-13|+5|010|0x1F|-0Xa|2147483648|99999999999999999999|\
    -9223372036854775809|1.5|.25|3.|-2.5e3|1E-2|1e400|1e-320|0.1|0x1.8p1|inf|-Infinity|NaN|(nil)|abc|]-|%|,|-|.";
/// Later versions of glibc reject a number that is only begun.
const BEGUN_TOKENS: &str = "1e|1e+|0x|0x.|0xp1|in|infin|na|e5|+.e1|(ni";

fn scan_case(random: &mut Rng, has_begun_tokens: bool) -> Case {
    let format: String = (0..random.u8(1..=4))
        .map(|_| pick(random, DIRECTIVES))
        .collect();
    let mut input = String::new();
    for _ in 0..random.u8(..5) {
        let is_begun = has_begun_tokens && random.u8(..6) == 0;
        input += pick(random, if is_begun { BEGUN_TOKENS } else { TOKENS });
        input += pick(
            random,
            if has_begun_tokens {
                " | |\n|\t |,|"
            } else {
                " |\n|,"
            },
        );
    }
    let scanned = format::scan(format.as_bytes(), input.as_bytes());
    let mut targets = [[0xEE; 48]; 4];
    for (target, bytes) in targets.iter_mut().zip(&scanned.stores) {
        target[..bytes.len()].copy_from_slice(bytes);
    }
    let (at_end, targets) = (u8::from(scanned.reached_end), hex(targets.as_flattened()));
    let ours = format!("{} {at_end} {} {targets}", scanned.result, scanned.consumed);
    Case {
        kind: 'r',
        format,
        bytes: input.into(),
        ours,
    }
}

#[test]
fn scans_as_glibc_does() {
    let mut random = Rng::with_seed(2);
    let is_modelled_version = ask(&[]).0 <= 37;
    let cases = (0..10_000).map(|_| scan_case(&mut random, is_modelled_version));
    let cuts_numbers = |case: &Case| {
        ["%3i", "%2x", "%3f", "%2lf"]
            .iter()
            .any(|it| case.format.contains(it))
    };
    let cases: Vec<_> = cases
        .filter(|case| is_modelled_version || !cuts_numbers(case))
        .collect();
    compare(&cases);
}
