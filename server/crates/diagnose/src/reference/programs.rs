//! Compiles the reference, the generator and the checker. No message quotes their code, as a
//! student may read it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_frontend::{Build, Call, Request, translate};
use faultline_ir::source::{Files, Sources};
use faultline_ir::{AnnotatedProgram, FunctionId};
use faultline_testing::stress::CheckerProgram;

use super::Context;
use crate::analysis::Location;
use crate::load::Loaded;

pub(super) struct Helper {
    /// As it stands in a sentence: "the reference `brute.c`".
    pub name: String,
    pub program: Arc<AnnotatedProgram>,
    /// Only for the places of its lines.
    pub sources: Sources,
    fingerprint: u128,
}

pub(super) struct Helpers {
    pub reference: Option<Helper>,
    pub generator: Option<(Helper, FunctionId)>,
    pub checker: Option<(String, CheckerProgram)>,
}

impl Helpers {
    pub(super) fn compile(
        files: &dyn Files,
        loaded: &Loaded,
        context: Context,
    ) -> Result<Self, String> {
        let (paths, (include, define)) = (&loaded.suite.helpers, loaded.suite.helper_flags.clone());
        let own = &Request {
            include,
            define,
            ..loaded.compiled.build.request.clone()
        };
        let compile = |role, path: &Option<PathBuf>, calls: &[Call]| {
            let compile = |path| Helper::compile(files, role, path, own, calls, context);
            path.as_deref().map(compile).transpose()
        };
        let with_main = |helper: Helper| match helper.program.main {
            Some(main) => Ok((helper, main)),
            None => Err(format!("{} has no `main`", helper.name)),
        };
        let as_checker = |(helper, main): (Helper, _)| {
            let checker = CheckerProgram {
                program: helper.program,
                main,
                fingerprint: helper.fingerprint,
                limits: context.limits,
            };
            (helper.name, checker)
        };
        let generator = compile("generator", &paths.generator, &[])?.map(with_main);
        let checker = compile("checker", &paths.checker, &[])?.map(with_main);
        Ok(Self {
            reference: compile("reference", &paths.reference, &own.calls)?,
            generator: generator.transpose()?,
            checker: checker.transpose()?.map(as_checker),
        })
    }
}

/// The C files of a folder, the one with `main` first; or else the path itself.
fn units(files: &dyn Files, path: &Path) -> Vec<PathBuf> {
    let entries = files.list(path).into_iter().map(|entry| entry.path);
    let mut units = Vec::from_iter(entries.filter(|it| it.extension().is_some_and(|it| it == "c")));
    units.sort_by_cached_key(|unit| {
        let text = faultline_ir::source::read_text(files, unit);
        !text.is_ok_and(|text| faultline_suite::defines_main(&text))
    });
    if units.is_empty() {
        vec![path.to_owned()]
    } else {
        units
    }
}

impl Helper {
    /// `own` has the macros, the folders of headers and the limits that a helper gets.
    fn compile(
        files: &dyn Files,
        role: &str,
        path: &Path,
        own: &Request,
        calls: &[Call],
        context: Context,
    ) -> Result<Self, String> {
        let name = format!("the {role} `{}`", path.display());
        let mut sources = units(files, path);
        let main = sources.remove(0);
        (files.read(&main)).map_err(|error| format!("cannot read {name}: {error}"))?;
        let build = Build::from(Request {
            sources,
            include: own.include.clone(),
            define: own.define.clone(),
            root: own.root.clone(),
            calls: calls.to_vec(),
            memory: own.memory,
            ..Request::new(&main)
        });
        let compiled = translate(files, &build, &|| context.clock.is_up());
        if let Some(program) = compiled.program {
            return Ok(Self {
                name,
                program: Arc::new(program),
                sources: compiled.sources,
                fingerprint: compiled.fingerprint,
            });
        }
        let span = compiled.errors.iter().find_map(|error| error.span);
        Err(match (span, compiled.call_errors.first()) {
            _ if context.clock.is_up() => {
                format!("the time limit struck while {name} was compiled")
            }
            (Some(span), _) => {
                let Location { file, line, .. } = Location::of(span, &compiled.sources);
                format!("{name} has an error in line {line}; `faultline run {file}` shows it")
            }
            (_, Some(&(call, _))) => {
                format!("{name} cannot be called as `{}`", calls[call].expression)
            }
            _ => format!(
                "{name} does not compile; `faultline run {}` shows why",
                main.display()
            ),
        })
    }
}
