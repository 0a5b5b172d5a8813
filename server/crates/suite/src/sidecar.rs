//! Reads `NAME.tests.toml`: its settings, its tests and its imports.

mod fields;

use std::path::{Path, PathBuf};

use faultline_ir::Span;
use faultline_ir::source::normalize;
use toml::de::{DeTable, DeValue};

use crate::reader::{Overrides, Reader, folder_of, missing};
use crate::{
    Call, Comparison, Expected, Leaks, Mode, Points, Scenario, Specification, Tolerance, import,
};
use fields::{Field, Fields, SETTINGS, TEST_KEYS};

const MAX_IMPORT_DEPTH: usize = 16;

const MODES: [(&str, Mode); 4] = [
    ("exact", Mode::Exact),
    ("lines", Mode::Lines),
    ("tokens", Mode::Tokens),
    ("contains", Mode::Contains),
];

const LEAKS: [(&str, Leaks); 3] = [
    ("warn", Leaks::Warn),
    ("fail", Leaks::Fail),
    ("ignore", Leaks::Ignore),
];

/// Where sidecars import each other their lists add up, and the importing one's values win.
pub(crate) fn read(reader: &mut Reader, path: &Path, named_at: Option<Span>) {
    if reader.depth == MAX_IMPORT_DEPTH {
        return reader.error(
            named_at,
            format!("imports nest over {MAX_IMPORT_DEPTH} deep"),
        );
    }
    if !reader.take(path) {
        return;
    }
    let Some((file, source)) = reader.source(path, named_at) else {
        return;
    };
    let mut fields = Fields {
        reader,
        file,
        text: &source.text,
    };
    match DeTable::parse(&source.text) {
        Ok(table) => document(&mut fields, table.get_ref(), folder_of(path)),
        Err(error) => fields.syntax_error(&error),
    }
}

fn document(fields: &mut Fields, table: &DeTable, folder: &Path) {
    let (mut own, mut tests, mut imports) = (Overrides::default(), Vec::new(), Vec::new());
    for field in Field::all(table) {
        match field.name {
            "compare" => own.mode = fields.choice(field, &MODES),
            "ignore_case" => own.ignore_case = fields.boolean(field),
            "float_tolerance" => own.tolerance = fields.fraction(field).map(Tolerance::new),
            "test" => tests = fields.tables(field),
            "import" => imports = fields.strings(field),
            _ => setting(fields, field, folder),
        }
    }
    let outer = fields.reader.overrides;
    fields.reader.overrides = outer.or(own);
    for (table, header) in tests {
        test(fields, table, header);
    }
    let reader = &mut *fields.reader;
    reader.depth += 1;
    for (pattern, span) in imports {
        import::pattern(reader, folder, pattern, span);
    }
    reader.depth -= 1;
    // The outermost sidecar's comparison also holds for tests that are found without an import.
    if reader.depth > 0 {
        reader.overrides = outer;
    }
}

fn setting(fields: &mut Fields, field: Field, folder: &Path) {
    match field.name {
        "sources" => {
            let paths = paths(fields, field, folder);
            fields.reader.add_sources(paths);
        }
        "include" => {
            let paths = paths(fields, field, folder);
            fields.reader.suite.include.extend(paths);
        }
        "data" => {
            let paths = paths(fields, field, folder);
            (fields.reader.data.paths.get_or_insert_default()).extend(paths);
        }
        "directory" => {
            let directory = fields.text(field).and(paths(fields, field, folder).pop());
            let data = &mut fields.reader.data;
            data.directory = data.directory.take().or(directory);
        }
        "reference" | "generator" | "checker" => {
            let path = helper(fields, field, folder);
            let helpers = &mut fields.reader.suite.helpers;
            let own = match field.name {
                "reference" => &mut helpers.reference,
                "generator" => &mut helpers.generator,
                _ => &mut helpers.checker,
            };
            *own = own.take().or(path);
        }
        "define" => {
            let macros = fields.owned_strings(field);
            fields.reader.suite.define.extend(macros);
        }
        "trust" => {
            let functions = fields.owned_strings(field);
            fields.reader.suite.trust.extend(functions);
        }
        "unwind" => {
            let bound = fields.integer(field, 1, u32::MAX.into()).map(|n| n as u32);
            fields.reader.suite.unwind = fields.reader.suite.unwind.or(bound);
        }
        "steps" => {
            let limit = fields.integer(field, 1, i64::MAX).map(|n| n as u64);
            fields.reader.suite.steps = fields.reader.suite.steps.or(limit);
        }
        "leaks" => {
            let choice = fields.choice(field, &LEAKS);
            fields.reader.suite.leaks = fields.reader.suite.leaks.or(choice);
        }
        "fixes" => fields.reader.suite.fixes &= fields.boolean(field).unwrap_or(true),
        name if TEST_KEYS.contains(&name) => {
            let message = format!("`{name}` belongs to a test; put `[[test]]` above it");
            fields.error(field.key_place(), message);
        }
        _ => fields.unknown_key(field, SETTINGS),
    }
}

fn helper(fields: &mut Fields, field: Field, folder: &Path) -> Option<PathBuf> {
    fields.text(field)?;
    let mut paths = paths(fields, field, folder);
    if paths.len() > 1 {
        let message = format!("`{}` must name one C file or one folder", field.name);
        fields.error(field.key_place(), message);
    }
    paths.pop()
}

/// The existing files or folders that a list of patterns names.
fn paths(fields: &mut Fields, field: Field, folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for (pattern, span) in fields.strings(field) {
        for path in import::expand(fields.reader, folder, pattern, span) {
            if fields.reader.exists(&path) {
                found.push(path);
            } else {
                fields.reader.error(Some(span), missing(&normalize(&path)));
            }
        }
    }
    found
}

fn test(fields: &mut Fields, table: &DeTable, header: Span) {
    let comparison = fields.reader.overrides.apply(Comparison::default());
    let expected = |text| Expected::new(text, comparison);
    let mut scenario = Specification::default();
    let (mut name, mut call, mut returns, mut points) = (None, None, None, None);
    for field in Field::all(table) {
        match field.name {
            "name" => name = fields.text(field),
            "args" => scenario.args = fields.owned_strings(field),
            "stdin" => scenario.stdin = fields.data(field).unwrap_or_default(),
            "stdout" => scenario.stdout = fields.text(field).map(expected),
            "stderr" => scenario.stderr = fields.text(field).map(expected),
            "exit" => scenario.exit = fields.integer(field, -255, 255).map(|n| n as i32 & 0xFF),
            "files" => files(fields, field, &mut scenario),
            "call" => call = fields.text(field),
            "returns" => returns = Some(field),
            "points" => points = fields.points(field),
            name if SETTINGS.contains(&name) => {
                let message =
                    format!("`{name}` holds for all tests; move it above the first `[[test]]`");
                fields.error(field.key_place(), message);
            }
            _ => fields.unknown_key(field, TEST_KEYS),
        }
    }
    if let Some(field) = returns.filter(|_| !table.contains_key("call")) {
        let message = "`returns` needs a `call`; for the status of `main`, use `exit`";
        fields.error(field.key_place(), message.into());
    }
    scenario.call = call.map(|expression| Call {
        expression: expression.to_owned(),
        returns: returns.and_then(|field| fields.c_value(field)),
        tolerance: comparison.tolerance,
    });
    let name = name.or(call).filter(|name| !name.is_empty());
    let numbered = || format!("test {}", fields.reader.suite.tests.len() + 1);
    let name = name.map_or_else(numbered, str::to_owned);
    fields.reader.add(name, Some(header), scenario).points = points.unwrap_or(Points::ONE);
}

fn files(fields: &mut Fields, field: Field, scenario: &mut Scenario) {
    let DeValue::Table(table) = field.value.get_ref() else {
        return fields.wrong_type(field, "a table such as `{ \"data.txt\" = \"4 5\\n\" }`");
    };
    for file in Field::all(table) {
        if file.value.get_ref().is_table() {
            let message = "a file name with a dot needs quotes, as in `\"data.txt\" = \"4 5\\n\"`";
            fields.error(file.key_place(), message.into());
        } else if let Some(data) = fields.data(file) {
            scenario.files.insert(file.name.to_owned(), data);
        }
    }
}
