//! Definitions of what can be wrong, each with a stable id.

use serde::Serialize;

/// How much a diagnostic matters. Only an error makes its row invalid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Warning,
    Error,
}

impl Severity {
    /// The name that JSON uses.
    pub fn name(self) -> &'static str {
        ["note", "warning", "error"][self as usize]
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct DiagnosticDef {
    pub id: &'static str,
    pub severity: Severity,
    /// A few words that name this kind of fault in statistics and the reference.
    pub title: &'static str,
}

impl DiagnosticDef {
    pub const fn error(id: &'static str, title: &'static str) -> Self {
        Self { id, severity: Severity::Error, title }
    }

    pub const fn warning(id: &'static str, title: &'static str) -> Self {
        Self { id, severity: Severity::Warning, title }
    }

    pub const fn note(id: &'static str, title: &'static str) -> Self {
        Self { id, severity: Severity::Note, title }
    }
}

/// Diagnostics that belong to no one protocol.
pub mod common {
    use super::DiagnosticDef;

    pub static TRUNCATED: DiagnosticDef = DiagnosticDef::error("frame.truncated", "Frame ends inside a field");
    pub static UNKNOWN_CODE: DiagnosticDef = DiagnosticDef::warning("frame.unknown_code", "Unknown code");
    pub static JOINED: DiagnosticDef = DiagnosticDef::note("frame.joined", "Joined from several lines");
    pub static NOISE: DiagnosticDef = DiagnosticDef::error("capture.noise", "Bytes outside any frame");
    pub static EVENT: DiagnosticDef = DiagnosticDef::note("capture.event", "Event on the link");
    pub static LOSS: DiagnosticDef = DiagnosticDef::warning("capture.loss", "Bytes may be missing");

    pub static ALL: &[&DiagnosticDef] = &[&TRUNCATED, &UNKNOWN_CODE, &JOINED, &NOISE, &EVENT, &LOSS];
}
