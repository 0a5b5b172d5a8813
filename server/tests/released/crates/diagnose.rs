//! The released items of `faultline-diagnose`.

use std::fmt::Debug;
use std::hash::Hash;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use faultline_diagnose::report::{
    Change, Diagnosis, Edit, Error, Excerpt, Fault, Fix, Location, Report, Status, TestResult,
    Verdict, Warning, Work,
};
use faultline_diagnose::{Cancel, Options, Progress, Session, Strategy};
use faultline_ir::source::{Files, SourceFile, Sources, Span};
use faultline_suite::Difference;
use serde::Serialize;

fn report() {
    builds!(Report {
        version: u32,
        file: String,
        status: Status,
        complete: bool,
        optimum: Option<u64>,
        tests: Vec<TestResult>,
        diagnoses: Vec<Diagnosis>,
        warnings: Vec<Warning>,
        suspects: Vec<Location>,
        errors: Vec<Error>,
        notes: Vec<String>,
        work: Work,
        untested: bool,
        sources: Vec<SourceFile>,
    });
    implements!(Report: Clone, Debug, PartialEq, Serialize, Send, Sync);
    let _: fn(String, String) -> Report = Report::failure;
    let _: for<'s> fn(&'s Report, &Location) -> Option<&'s SourceFile> = Report::source;
}

fn status() {
    matches_in_full!(Status { Pass, Fail, Error });
    implements!(Status: Clone, Copy, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn location() {
    builds!(Location {
        file: String,
        line: u32,
        column: u32,
        end_line: u32,
        end_column: u32
    });
    implements!(Location: Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Send);
    implements!(Location: Sync);
    let _: fn(Span, &Sources) -> Location = Location::of;
}

fn test_result() {
    builds!(TestResult {
        name: String,
        verdict: Verdict,
        reason: String,
        defined_at: Option<Location>,
        stopped_at: Option<Location>,
        difference: Option<Difference>,
    });
    implements!(TestResult: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn verdict() {
    matches_in_full!(Verdict { Pass, Fail });
    implements!(Verdict: Clone, Copy, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn diagnosis() {
    builds!(Diagnosis { cost: u64, faults: Vec<Fault>, fix: Option<Fix>, minimal: bool });
    implements!(Diagnosis: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn fault() {
    builds!(Fault {
        location: Location,
        text: String,
        kind: &'static str,
        message: String,
        witness: Vec<Change>,
        refined: Option<Vec<Excerpt>>,
    });
    implements!(Fault: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn change() {
    builds!(Change {
        test: String,
        execution: Option<u32>,
        iteration: Option<u32>,
        actual: Option<String>,
        needed: String,
    });
    implements!(Change: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn excerpt() {
    builds!(Excerpt {
        location: Location,
        text: String
    });
    implements!(Excerpt: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn fix() {
    builds!(Fix { title: String, edits: Vec<Edit> });
    implements!(Fix: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn edit() {
    builds!(Edit {
        location: Location,
        new_text: String
    });
    implements!(Edit: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn warning() {
    builds!(Warning { location: Location, code: &'static str, message: String });
    implements!(Warning: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn error() {
    builds!(Error { location: Option<Location>, message: String });
    implements!(Error: Clone, Debug, PartialEq, Eq, Serialize, Send, Sync);
}

fn work() {
    builds!(Work {
        tests_run: u64,
        replicas_encoded: u64,
        solver_calls: u64,
        diagnoses_enumerated: u64,
    });
    implements!(Work: Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Send, Sync);
}

fn cancel() {
    implements!(Cancel: Clone, Debug, Default, Send, Sync);
    let _: fn(&Cancel) = Cancel::cancel;
    let _: fn(&Cancel) -> bool = Cancel::is_cancelled;
}

fn options() {
    builds!(Options {
        tests: Option<PathBuf>,
        root: Option<PathBuf>,
        refine: bool,
        fixes: bool,
        timeout: Duration,
        memory_megabytes: u64,
        max_diagnoses: usize,
        strategy: Strategy,
        threads: usize,
    });
    implements!(Options: Clone, Debug, PartialEq, Eq, Default, Send, Sync);
}

fn progress<'a>() {
    matches_in_full!(Progress { Tested(&'a Report), Diagnosed(&'a Report) });
    implements!(Progress<'a>: Clone, Copy, Debug, Send, Sync);
}

fn strategy() {
    matches_in_full!(Strategy {
        Unified,
        Hsd,
        BugAssist,
        Sniper
    });
    implements!(Strategy: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);
}

fn session() {
    implements!(Session: Send, Sync);
    fn new(path: impl Into<PathBuf>) -> Session {
        Session::new(path)
    }
    let _: fn(&mut Session, &dyn Files, &Options, &Cancel) -> Option<Report> = Session::test;
    let _: fn(&mut Session, &dyn Files, &Options, &Cancel) -> Option<Report> =
        Session::check_quietly;
    let _: fn(
        &mut Session,
        &dyn Files,
        &Options,
        &Cancel,
        &mut (dyn FnMut(Progress<'_>) + Send),
    ) -> Option<Report> = Session::check;
    let _: fn(&mut Session, usize, &Options, &Cancel) -> Option<Report> = Session::refine;
    let _: fn(&mut Session, &dyn Files, &Options, &mut (dyn io::Write + Send)) -> Report =
        Session::wcnf;
}

mod re_exports {
    use faultline_diagnose::{report, source};

    const _: fn(faultline_diagnose::Report) -> report::Report = |it| it;
    const _: fn(faultline_suite::Difference) -> report::Difference = |it| it;
    const _: fn(faultline_ir::source::Sources) -> source::Sources = |it| it;
}
