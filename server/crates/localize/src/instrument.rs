//! The paper's unrolled and relaxed program, as C for any bounded model checker.
//!
//! The user's text is kept, so that the result can be read. `relax` wraps each component in a
//! macro. The text is then repeated for each failing test, under `#define`s that give its functions,
//! globals and types names of their own. Plain C, in the `.c` files here, stands in for `stdio.h`.

mod driver;
mod refuse;
mod relax;
mod splice;
mod words;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use faultline_ir::{ComponentId, FileId, Home, Origin, Span};
use faultline_testing::clock::Clock;
use faultline_testing::counters::Counters;
use faultline_testing::place::kind_name;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::one_line;

use crate::{Memo, Problem};
use relax::Relaxed;
use words::Token;

const PREAMBLE: &str = include_str!("instrument/preamble.c");
/// These are included once, before the scopes rename anything.
const STANDARD_HEADERS: &str = "assert ctype errno float inttypes iso646 limits locale math memory \
    setjmp stdalign stdarg stdbool stddef stdint stdio stdlib stdnoreturn string strings time unistd \
    wchar wctype";
const OUTPUT_FUNCTIONS: &str = "printf fprintf puts fputs putchar putc fputc fflush";
const INPUT_FUNCTIONS: &str = "scanf fscanf getchar getc fgetc fgets gets ungetc feof";

/// One of the user's files.
struct Unit<'t> {
    file: FileId,
    text: &'t str,
    tokens: Vec<Token<'t>>,
}

/// The error says what cannot be expressed. Nothing is written then.
pub fn write_instrumented(
    tested: &TestedProgram,
    clock: &Clock,
    out: &mut dyn Write,
) -> Result<(), String> {
    let mut failing = tested.failing.clone();
    failing.sort();
    let tests = Vec::from_iter(failing.into_iter().map(|id| &tested.tests[id]));
    tests.iter().try_for_each(|test| refuse::check_test(test))?;
    let (formats, memo, counters) = (BTreeMap::new(), Memo::default(), Counters::default());
    let problem = Problem::new(tested, &formats, &memo, clock, &counters);
    let instrumenter = Instrumenter::new(&problem)?;
    let written = instrumenter.write(&tests, out);
    written.map_err(|error| error.to_string())
}

fn place(tested: &TestedProgram, span: Span) -> String {
    let file = &tested.sources.files[span.file];
    let at = file.position(span.start);
    format!("{}:{}:{}", file.path.display(), at.line, at.column)
}

fn in_comment(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    text.replace("*/", "* /").replace("/*", "/ *")
}

struct Instrumenter<'a> {
    problem: &'a Problem<'a>,
    units: Vec<Unit<'a>>,
    macros: BTreeSet<&'a str>,
    /// What each scope has its own copy of.
    names: BTreeSet<&'a str>,
    relaxed: Relaxed,
}

impl<'a> Instrumenter<'a> {
    fn new(problem: &'a Problem<'a>) -> Result<Self, String> {
        let tested = problem.tested;
        let units = tested.sources.files.iter().map(|(file, source)| Unit {
            file,
            text: &source.text,
            tokens: words::tokens(&source.text),
        });
        let units = Vec::from_iter(units);
        let macros = BTreeSet::from_iter(units.iter().flat_map(|unit| words::macros(&unit.tokens)));
        let mut names = functions_and_globals(tested)?;
        names.extend(
            units
                .iter()
                .flat_map(|unit| words::type_names(&unit.tokens)),
        );
        names.retain(|name| !macros.contains(name));
        for unit in &units {
            refuse::check_unit(tested, unit, &names)?;
        }
        let relaxed = relax::relax(problem, &macros);
        if problem.clock.is_up() {
            return Err("the time limit struck before the program was instrumented".into());
        }
        Ok(Self {
            problem,
            units,
            macros,
            names,
            relaxed,
        })
    }

    fn mentions(&self, name: &str) -> bool {
        let mut tokens = self.units.iter().flat_map(|unit| &unit.tokens);
        tokens.any(|token| token.text == name) && !self.names.contains(name)
    }

    fn write(&self, tests: &[&TestRun], out: &mut dyn Write) -> std::io::Result<()> {
        write!(out, "{PREAMBLE}")?;
        let includes = self
            .units
            .iter()
            .flat_map(|it| words::includes(it.text, &it.tokens));
        let headers = includes
            .map(|(_, name)| name)
            .filter(|name| is_standard(name));
        for header in BTreeSet::from_iter(headers) {
            if !PREAMBLE.contains(&format!("<{header}>")) {
                writeln!(out, "#include <{header}>")?;
            }
        }
        writeln!(out, "\n{}\n{}", self.variables(), driver::table_of(tests))?;
        writeln!(out, "{}", include_str!("instrument/choices.c"))?;
        writeln!(out, "{}", include_str!("instrument/scopes.c"))?;
        for (functions, code) in [
            (OUTPUT_FUNCTIONS, include_str!("instrument/output.c")),
            (INPUT_FUNCTIONS, include_str!("instrument/input.c")),
        ] {
            let used = Vec::from_iter(functions.split(' ').filter(|name| self.mentions(name)));
            let standing_in = used
                .iter()
                .map(|it| format!("#undef {it}\n#define {it} _fl_{it}\n"));
            if !used.is_empty() {
                writeln!(out, "{code}\n{}", standing_in.collect::<String>())?;
            }
        }
        let program = self.relaxed_program();
        for (scope, test) in tests.iter().enumerate() {
            writeln!(
                out,
                "/* ---- Scope {scope}: test \"{}\" ---- */\n",
                in_comment(&test.name)
            )?;
            writeln!(out, "{}", self.in_scope(scope, &program))?;
        }
        write!(out, "{}", self.driver(tests))
    }

    fn describe(&self, id: ComponentId) -> String {
        let tested = self.problem.tested;
        let component = &tested.program.components[id];
        let (place, text) = (
            place(tested, component.span),
            tested.sources.text(component.span),
        );
        in_comment(&format!(
            "{place} {}: {}",
            kind_name(component.kind),
            one_line(text)
        ))
    }

    fn variables(&self) -> String {
        let mut text = String::from("/* ---- Relaxation variables ---- */\n\n");
        for (index, &id) in self.relaxed.components.iter().enumerate() {
            let (weight, described) = (self.problem.weights[id], self.describe(id));
            text += &format!(
                "static _Bool _rv{}; /* weight {weight}, {described} */\n",
                index + 1
            );
        }
        for &id in &self.relaxed.left_healthy {
            text += &format!("/* always healthy here: {} */\n", self.describe(id));
        }
        text + &format!("\n#define _COMPONENTS {}\n", self.relaxed.components.len())
    }

    fn main(&self) -> Option<Main> {
        let tested = self.problem.tested;
        let mut functions = tested.program.functions.iter();
        let (id, function) = functions.find(|(id, it)| {
            it.name == "main" && tested.program.facts.functions[*id].definition.is_some()
        })?;
        let definition = tested.program.facts.functions[id].definition?;
        let head = words::tokens(tested.sources.text(definition));
        Some(Main {
            definition,
            is_void: head
                .iter()
                .take_while(|it| it.text != "main")
                .any(|it| it.text == "void"),
            parameters: function.parameters as usize,
        })
    }

    fn in_scope(&self, scope: usize, program: &str) -> String {
        let defined = self.problem.tested.build.define.iter();
        let defined = Vec::from_iter(defined.map(|it| it.split_once('=').unwrap_or((it, "1"))));
        let has_asserts =
            !self.macros.contains("NDEBUG") && !defined.iter().any(|it| it.0 == "NDEBUG");
        let assertion = if has_asserts {
            "((holds) ? (void)0 : _fl_give_up())"
        } else {
            "((void)0)"
        };
        let endings = [
            ("assert(holds)", assertion),
            ("abort", "_fl_give_up"),
            ("exit", "_fl_exit"),
        ];
        let name_of = |head: &str| head.split('(').next().unwrap_or(head).to_owned();
        let endings = endings
            .into_iter()
            .filter(|(head, _)| self.mentions(&name_of(head)));
        let mut definitions =
            Vec::from_iter((endings.chain(defined)).map(|(head, body)| (head, body.to_owned())));
        definitions.extend(
            self.names
                .iter()
                .map(|&name| (name, format!("{name}__{scope}"))),
        );
        let mut text = String::new();
        for (head, body) in &definitions {
            text += &format!("#undef {}\n#define {head} {body}\n", name_of(head));
        }
        text += &format!("\n{}\n\n", program.trim());
        let heads = definitions.iter().map(|(head, _)| head).chain(&self.macros);
        text + &heads
            .map(|head| format!("#undef {}\n", name_of(head)))
            .collect::<String>()
    }
}

struct Main {
    definition: Span,
    is_void: bool,
    parameters: usize,
}

fn is_standard(header: &str) -> bool {
    STANDARD_HEADERS
        .split(' ')
        .any(|name| header.strip_suffix(".h") == Some(name))
}

/// The names of all that the user defines outside of functions, and of their `static` variables.
fn functions_and_globals(tested: &TestedProgram) -> Result<BTreeSet<&str>, String> {
    let program = &tested.program;
    let functions = program.functions.iter().filter_map(|(id, function)| {
        let facts = &program.facts.functions[id];
        let is_users = matches!(facts.origin, Origin::User | Origin::Trusted);
        Some((&*function.name, facts.name.filter(|_| is_users)?))
    });
    let globals = (program.variables.values().iter())
        .filter(|it| {
            matches!(it.home, Home::Global(_)) && program.facts.function_at(it.span).is_none()
        })
        .map(|variable| (&*variable.name, variable.span));
    let mut files = BTreeMap::new();
    for (name, span) in functions.chain(globals) {
        if *files.entry(name).or_insert(span.file) != span.file {
            return Err(format!(
                "{}: the instrumented program is one file, so it cannot have a second `{name}`",
                place(tested, span)
            ));
        }
    }
    Ok(files.into_keys().collect())
}
