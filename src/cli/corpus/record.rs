//! What is known of one paper. It is stored beside the paper's output, and is the paper's line of the report.
//!
//! Every later release must read what this one wrote: add only fields with defaults, or raise [`VERSION`] and migrate.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

pub const VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Ok,
    Warnings,
    /// The output is written, with each error marked.
    Errors,
    /// There is nothing to convert, or it is not safe to.
    Refused,
    OutOfTime,
    OutOfMemory,
    /// The conversion ended some other way. As that may not be the paper's doing, the next run tries again.
    Crashed,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["ok", "warnings", "errors", "refused", "out-of-time", "out-of-memory", "crashed"][self as usize]
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub version: u32,
    /// The folder of its output, below the output folder.
    pub paper: String,
    pub status: Status,
    /// The file that was converted, within the paper.
    pub main: Option<String>,
    pub seconds: f64,
    pub outputs: Vec<String>,
    pub diagnostics: Vec<Message>,
    /// What may be further papers inside it, by their paths there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub skipped: Vec<Skipped>,
    /// The files outside the paper that it read, such as those of the TeX tree.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub borrowed: BTreeSet<String>,
    /// Fingerprints of the settings with the files' sizes and times, and with their contents.
    pub stamp: String,
    pub digest: String,
}

/// A file or folder that was passed over.
#[derive(Clone, Serialize, Deserialize)]
pub struct Skipped {
    pub name: String,
    pub reason: String,
}

/// A diagnostic, with the fields that `--message-format json` gives it.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Message {
    pub severity: String,
    pub code: String,
    pub message: String,
    pub hint: Option<String>,
    pub file: Option<String>,
    pub line: Option<usize>,
    pub column: Option<usize>,
}

impl Message {
    pub fn error(code: &str, message: String) -> Self {
        Self {
            severity: "error".to_owned(),
            code: code.to_owned(),
            message,
            hint: None,
            file: None,
            line: None,
            column: None,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == "error"
    }
}

impl Record {
    pub fn new(paper: &str) -> Self {
        let (outputs, diagnostics, skipped, borrowed, stamp, digest) = Default::default();
        Self {
            version: VERSION,
            paper: paper.to_owned(),
            status: Status::Ok,
            main: None,
            seconds: 0.0,
            outputs,
            diagnostics,
            skipped,
            borrowed,
            stamp,
            digest,
        }
    }

    /// Notes that the paper could not be converted to the end.
    pub fn stop(&mut self, status: Status, reason: String) {
        self.status = status;
        self.diagnostics.insert(0, Message::error(status.name(), reason));
    }
}
