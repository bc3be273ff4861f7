//! What can be wrong with a KEN-A frame, or worth knowing about it.

use crate::model::DiagnosticDef as Def;

pub static MISSING_END: Def = Def::error("kena.missing_end", "No end flag");
pub static START_INSIDE_FRAME: Def = Def::error("kena.start_inside_frame", "Cut off by the next frame");
pub static MISSING_START: Def = Def::error("kena.missing_start", "No start flag");
pub static EARLY_END: Def = Def::error("kena.early_end", "Bytes after the end flag");
pub static MISSING_ARGUMENT: Def = Def::error("kena.missing_argument", "Element lacks its value");
pub static DUPLICATE: Def = Def::error("kena.duplicate_element", "Element appears twice");
pub static PING_AND_PONG: Def = Def::error("kena.ping_and_pong", "Ping together with pong");
pub static LENGTH_MISMATCH: Def = Def::error("kena.length_mismatch", "Wrong data length");
pub static BINARY_WITHOUT_LENGTH: Def = Def::error("kena.binary_without_length", "Binary data without a length");
pub static BAD_COUNTDOWN: Def = Def::error("kena.bad_countdown", "Broken nibble countdown");
pub static BAD_PAIR: Def = Def::error("kena.bad_12_bit_pair", "Broken 12-bit pair");
pub static CHECKSUM_MISMATCH: Def = Def::error("kena.checksum_mismatch", "Wrong checksum");
pub static MISSING_CHECKSUM: Def = Def::error("kena.missing_checksum", "No checksum");
pub static CHECKSUM_WITHOUT_TYPE: Def = Def::error("kena.checksum_without_type", "Checksum without a type");
pub static BAD_CHECKSUM_DIGITS: Def = Def::error("kena.bad_checksum_digits", "Malformed checksum");
pub static LATE_CHECKSUM_TYPE: Def = Def::error("kena.late_checksum_type", "Checksum type is not first");
pub static RESERVED_CODE: Def = Def::warning("kena.reserved_code", "Reserved code");
pub static EMPTY: Def = Def::warning("kena.empty_frame", "Empty frame");
pub static BAD_SUBFRAME: Def = Def::warning("kena.bad_subframe_number", "Impossible sub-frame number");
pub static LOST_SUBFRAMES: Def = Def::warning("kena.lost_subframes", "Sub-frames missing");
pub static SPLIT_NUMBER: Def = Def::warning("kena.split_number", "Number split between sub-frames");
pub static LOST_FRAMES: Def = Def::warning("kena.lost_frames", "Sequence numbers missing");
pub static REPEATED_SEQUENCE: Def = Def::warning("kena.repeated_sequence", "Sequence number repeated");
pub static LATE_FRAME: Def = Def::warning("kena.late_frame", "Sequence number out of order");
pub static NOT_CONNECTED: Def = Def::warning("kena.not_connected", "Connected without a request");
pub static EARLY_ROLLOVER: Def = Def::note("kena.early_rollover", "Sequence restarts early");
pub static UNASKED: Def = Def::note("kena.unasked_answer", "Answer without a request");
pub static PLACEHOLDER: Def = Def::note("kena.placeholder_checksum", "Placeholder checksum");
pub static UNVERIFIED: Def = Def::note("kena.unverified_checksum", "Checksum cannot be verified");
pub static UNPROTECTED: Def = Def::note("kena.unprotected_data", "Data outside the checksum");

#[rustfmt::skip]
pub static ALL: &[&Def] = &[
    &MISSING_END, &START_INSIDE_FRAME, &MISSING_START, &EARLY_END, &MISSING_ARGUMENT, &DUPLICATE, &PING_AND_PONG,
    &LENGTH_MISMATCH, &BINARY_WITHOUT_LENGTH, &BAD_COUNTDOWN, &BAD_PAIR, &CHECKSUM_MISMATCH, &MISSING_CHECKSUM,
    &CHECKSUM_WITHOUT_TYPE, &BAD_CHECKSUM_DIGITS, &LATE_CHECKSUM_TYPE, &RESERVED_CODE, &EMPTY, &BAD_SUBFRAME,
    &LOST_SUBFRAMES, &LOST_FRAMES, &REPEATED_SEQUENCE, &LATE_FRAME, &NOT_CONNECTED, &EARLY_ROLLOVER, &UNASKED,
    &PLACEHOLDER, &UNVERIFIED, &UNPROTECTED, &SPLIT_NUMBER,
];
