//! Writes random C programs whose only undefined behaviour is signed overflow, which wraps.
//!
//! Expressions have no side effects, divisors are positive, and indices and shifts are masked.
//! Each function stands on one line, and prints its name and all that it can reach.

use fastrand::Rng;

const INTEGERS: &str =
    "_Bool|signed char|unsigned char|short|unsigned short|int|int|int|unsigned|long|unsigned long";
const CONSTANTS: &str = "0|1|2|3|7|-1|-5|100|127|128|255|0xAA|32767|65535|2147483647|(-2147483647 - 1)|\
    0xAAAAAAAA|4294967295u|1234567890123L|-1L|0x8000000000000000|'a'";
const PRELUDE: &str = "
struct record { char c; int i; short s[4]; unsigned low : 3; int high : 9; long l; };
struct record shared = {1, 2, {3, 4}, 5, -6, 7}; int grid[4][4] = {{1, 2}, {3}};
static struct record turned(struct record r, int n) { r.i += n; r.s[n & 3] ^= r.c; return r; }
static long down(int n, long sum) { return n <= 0 ? sum : down(n - 1, sum * 3 + n) + 1; }
static int narrow(signed char a, unsigned short b) { return a - b; }
static int wide(signed char a, unsigned short b) { return a * b; }
static int (*const choices[2])(signed char, unsigned short) = {narrow, wide};
static long whole(double x) { return x > -1e15 && x < 1e15 ? (long)x : 0; }
static double finite(double x) { return x > -1e30 && x < 1e30 ? x : 0.5; }
";

struct Generator {
    random: Rng,
    /// How many loops are open, each with its counter.
    loops: usize,
}

pub(super) fn program(seed: u64, functions: usize) -> String {
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        loops: 0,
    };
    let bodies: String = (0..functions)
        .map(|index| generator.function(index))
        .collect();
    let calls: String = (0..functions)
        .map(|index| format!("f{index}({index});"))
        .collect();
    format!("{PRELUDE}{bodies}int main(void) {{ {calls} }}\n")
}

impl Generator {
    fn pick(&mut self, choices: &'static str) -> &'static str {
        let choices: Vec<_> = choices.split('|').collect();
        choices[self.random.usize(..choices.len())]
    }

    fn function(&mut self, index: usize) -> String {
        let mut text = format!("void f{index}(int v0) {{ ");
        for variable in 1..6 {
            text += &format!(
                "{} v{variable} = {}; ",
                self.pick(INTEGERS),
                self.pick(CONSTANTS)
            );
        }
        let [array, heap] = [0; 2].map(|_| self.pick(INTEGERS));
        text +=
            &format!("{array} a[8] = {{1, 0, 1}}, *p = a + 4; {heap} *h = calloc(4, sizeof *h); ");
        text += "float x = 1.5f; double y = -0.1; struct record r = shared; int *q = &r.i; ";
        text += &self.block(3, 8);
        text += &format!(r#" printf("f{index} %.9g %.17g", x, y); "#);
        for value in "v0 v1 v2 v3 v4 v5 r.c r.i r.low r.high r.l shared.i shared.l".split(' ') {
            text += &format!(r#"printf(" %ld", (long){value}); "#);
        }
        text + r#"for (int i = 0; i < 8; i++) printf(" %ld %ld %d %d", (long)a[i], (long)h[i / 2], r.s[i / 2], grid[i / 2][i % 4]); puts(""); free(h); }"#
            + "\n"
    }

    fn block(&mut self, depth: u32, most: u32) -> String {
        let count = self.random.u32(most / 2..=most);
        let statements: String = (0..count).map(|_| self.statement(depth)).collect();
        format!("{{ {statements}}}")
    }

    fn statement(&mut self, depth: u32) -> String {
        let (place, value) = (self.place(2), self.integer(3));
        match self.random.u32(..if depth == 0 { 12 } else { 17 }) {
            0..=2 => format!("{place} = {value}; "),
            3..=5 => format!("{place} {}= {value}; ", self.pick("+|-|*|&|^")),
            6 => format!("{place} {}= (({value}) & 15) + 1; ", self.pick("/|%|>>")),
            7 => format!("{place}{}; ", self.pick("++|--")),
            8 => format!("{} = finite({}); ", self.pick("x|y"), self.real(3)),
            9 => format!("{} = turned(r, {value}); ", self.pick("r|shared")),
            10 if self.loops > 0 => format!("if ({value}) {}; ", self.pick("break|continue")),
            10 | 11 => format!("{{ long t = {value}; v1 = v2--; v3 = t; }} "),
            12 | 13 => format!(
                "if ({value}) {} else {} ",
                self.block(depth - 1, 2),
                self.block(depth - 1, 2)
            ),
            14 => {
                let [a, b, c] = [0; 3].map(|_| self.block(depth - 1, 2));
                format!(
                    "switch (({value}) % 3) {{ case 1: {a} case -1: {b} break; default: {c} case 2: v4++; }} "
                )
            }
            _ => self.repetition(depth),
        }
    }

    fn repetition(&mut self, depth: u32) -> String {
        let (i, count) = (format!("i{}", self.loops), self.random.u32(..6));
        self.loops += 1;
        let body = self.block(depth - 1, 3);
        self.loops -= 1;
        match self.random.u8(..3) {
            0 => format!("for (int {i} = 0; {i} < {count}; {i}++) {body} "),
            1 => format!("{{ int {i} = {count}; while ({i}-- > 0) {body} }} "),
            _ => format!("{{ short {i} = 0; do {body} while (++{i} <= {count}); }} "),
        }
    }

    fn place(&mut self, depth: u32) -> String {
        let mut index = || self.integer(depth.saturating_sub(1));
        let index = if depth == 0 { "1".into() } else { index() };
        match self.random.u8(..12) {
            0 => format!("a[({index}) & 7]"),
            1 => format!(
                "p[({})((int)(({index}) & 7) - 4)]",
                self.pick("signed char|short|int|long")
            ),
            2 => format!("(*(h + (({index}) & 3)))"),
            3 => format!("grid[({index}) & 3][v0 & 3]"),
            4 => format!("r.s[(unsigned char)({index}) % 4u]"),
            5 => self.pick("r.c|r.low|r.high|r.l|(*q)|shared.i").into(),
            _ => format!("v{}", self.random.u8(..6)),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 || self.random.u8(..6) == 0 {
            return match self.random.u8(..5) {
                0 => format!("({})", self.pick(CONSTANTS)),
                1 if self.loops > 0 => format!("i{}", self.random.usize(..self.loops)),
                _ => self.place(depth),
            };
        }
        let [a, b] = [0; 2].map(|_| self.integer(depth - 1));
        let comparison = self.pick("<|<=|>|>=|==|!=");
        match self.random.u8(..16) {
            0..=3 => format!("({a} {} {b})", self.pick("+|-|*|&|^")),
            4 => format!("({a} | {b})"),
            5 => format!("({a} {} (({b} & 63) + 1))", self.pick("/|%")),
            6 => format!("({a} {} ({b} & 31))", self.pick("<<|>>")),
            7 | 8 => format!("({a} {comparison} {b})"),
            9 => format!("({a} {} {b})", if self.random.bool() { "&&" } else { "||" }),
            10 => format!("({a} ? {b} : {})", self.integer(depth - 1)),
            11 => format!("({}{a})", self.pick("-|~|!")),
            12 => format!("(({}){a})", self.pick(INTEGERS)),
            13 => format!(
                "({} {comparison} {})",
                self.real(depth - 1),
                self.real(depth - 1)
            ),
            14 => format!("whole({})", self.real(depth - 1)),
            _ if self.random.bool() => format!("down({a} & 3, {b})"),
            _ => format!("choices[v1 & 1]({a}, {b})"),
        }
    }

    fn real(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 2 } else { 6 }) {
            0 | 1 => self.pick("x|y|x|y|0.1|2.5f|1e10|(-3.0)").into(),
            2 => format!(
                "(({}){})",
                self.pick("float|double"),
                self.integer(depth - 1)
            ),
            _ => format!(
                "({} {} {})",
                self.real(depth - 1),
                self.pick("+|-|*|/"),
                self.real(depth - 1)
            ),
        }
    }
}
