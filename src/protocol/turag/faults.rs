//! What can be wrong with a packet, or is worth knowing.

use crate::model::DiagnosticDef;

pub static BAD_CHECKSUM: DiagnosticDef = DiagnosticDef::error("turag.bad_checksum", "Wrong checksum");
pub static BAD_LENGTH: DiagnosticDef = DiagnosticDef::error("turag.bad_length", "Response of the wrong length");
pub static UNEXPECTED_LENGTH: DiagnosticDef =
    DiagnosticDef::warning("turag.unexpected_length", "Length disagrees with earlier packets");
pub static UNKNOWN_COMMAND: DiagnosticDef = DiagnosticDef::warning("turag.unknown_command", "Unknown command");
pub static BAD_ARGUMENT: DiagnosticDef = DiagnosticDef::warning("turag.bad_argument", "Value that devices refuse");
pub static REFUSED: DiagnosticDef = DiagnosticDef::warning("turag.refused", "The device reports a failure");
pub static UNANSWERED: DiagnosticDef = DiagnosticDef::warning("turag.unanswered", "Request without a response");
pub static AFTER_UNANSWERED: DiagnosticDef =
    DiagnosticDef::note("turag.after_unanswered", "The request before got no response");
pub static RETRY: DiagnosticDef = DiagnosticDef::note("turag.retry", "Repeated request");
pub static ORPHAN: DiagnosticDef = DiagnosticDef::warning("turag.orphan", "Response without a request");
pub static NOT_LEARNED: DiagnosticDef = DiagnosticDef::note("turag.not_learned", "The device's set-up was not seen");
pub static CLOSE_RIVAL: DiagnosticDef = DiagnosticDef::note("turag.close_rival", "Another split fits almost as well");
pub static GAP_INSIDE: DiagnosticDef = DiagnosticDef::warning("turag.gap_inside", "Gap inside a host's packet");
pub static GAP_MISSING: DiagnosticDef = DiagnosticDef::warning("turag.gap_missing", "Too short a gap before a packet");

#[rustfmt::skip]
pub static ALL: &[&DiagnosticDef] = &[
    &BAD_CHECKSUM, &BAD_LENGTH, &UNEXPECTED_LENGTH, &UNKNOWN_COMMAND, &BAD_ARGUMENT, &REFUSED, &UNANSWERED,
    &AFTER_UNANSWERED, &RETRY, &ORPHAN, &NOT_LEARNED, &CLOSE_RIVAL, &GAP_INSIDE, &GAP_MISSING,
];
