//! Writes reports to standard output in the chosen format, each as soon as the format allows.

mod repeats;

use std::io::{self, Write};

use faultline_diagnose::analysis::Report;

use super::arguments::Format;
use super::batch::Task;
use super::{inert, sarif, text};

pub enum Output {
    Text {
        task: Task,
        needs_gap: bool,
        shown: repeats::Shown,
    },
    Json,
    Sarif(sarif::Log),
}

impl Output {
    pub fn new(format: Format, task: Task) -> Self {
        match format {
            Format::Text => Self::Text {
                task,
                needs_gap: false,
                shown: repeats::Shown::default(),
            },
            Format::Json => Self::Json,
            Format::Sarif => Self::Sarif(sarif::Log::default()),
        }
    }

    pub fn add(&mut self, report: &Report) -> io::Result<()> {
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
            Self::Sarif(log) => {
                log.add(report);
                Ok(())
            }
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::Sarif(log) => write_json(serde_json::to_string_pretty(&log.finish())?),
            _ => io::stdout().flush(),
        }
    }
}

fn write_json(json: String) -> io::Result<()> {
    io::stdout().write_all((inert::json(json) + "\n").as_bytes())
}
