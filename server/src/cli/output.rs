//! Writes reports to standard output in the chosen format, each as soon as the format allows, and to
//! the pages of `--report`.

mod repeats;

use std::io::{self, Write};

use faultline_diagnose::analysis::Report;

use super::arguments::{Format, Programs};
use super::batch::Task;
use super::pages::Pages;
use super::search::Program;
use super::{grades, inert, sarif, tell, text};

pub(super) struct Output {
    stream: Stream,
    pages: Option<Pages>,
}

impl Output {
    pub(super) fn new(arguments: &Programs, task: Task) -> io::Result<Self> {
        Ok(Self {
            stream: Stream::new(arguments.format, task),
            pages: arguments.report.as_deref().map(Pages::new).transpose()?,
        })
    }

    pub(super) fn add(&mut self, report: &Report, program: &Program) -> io::Result<()> {
        if let Some(pages) = &mut self.pages {
            pages.add(report, program)?;
        }
        self.stream.add(report, program)
    }

    pub(super) fn finish(self) -> io::Result<()> {
        if let Some(index) = self.pages.map(Pages::finish).transpose()? {
            tell(&format!("Wrote the pages; start at {}", index.display()));
        }
        self.stream.finish()
    }
}

enum Stream {
    Text {
        task: Task,
        needs_gap: bool,
        shown: repeats::Shown,
    },
    Json,
    Csv {
        needs_header: bool,
    },
    Sarif(sarif::Log),
}

impl Stream {
    fn new(format: Format, task: Task) -> Self {
        match format {
            Format::Text => Self::Text {
                task,
                needs_gap: false,
                shown: repeats::Shown::default(),
            },
            Format::Json => Self::Json,
            Format::Csv => Self::Csv { needs_header: true },
            Format::Sarif => Self::Sarif(sarif::Log::default()),
        }
    }

    fn add(&mut self, report: &Report, program: &Program) -> io::Result<()> {
        match self {
            Self::Text {
                task,
                needs_gap,
                shown,
            } => {
                let short = shown.shortened(report);
                let text = text::render(short.as_ref().unwrap_or(report), *task);
                let is_long = text.lines().nth(1).is_some();
                let gap = if std::mem::replace(needs_gap, is_long) {
                    "\n"
                } else {
                    ""
                };
                anstream::stdout().write_all((gap.to_owned() + &text).as_bytes())
            }
            Self::Json => write_json(serde_json::to_string(report)?),
            Self::Csv { needs_header } => {
                let header = if std::mem::take(needs_header) {
                    grades::HEADER
                } else {
                    ""
                };
                write!(
                    io::stdout(),
                    "{header}{}",
                    grades::row(report, &program.path)
                )
            }
            Self::Sarif(log) => {
                log.add(report);
                Ok(())
            }
        }
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Sarif(log) => write_json(serde_json::to_string_pretty(&log.finish())?),
            _ => io::stdout().flush(),
        }
    }
}

fn write_json(json: String) -> io::Result<()> {
    io::stdout().write_all((inert::json(json) + "\n").as_bytes())
}
