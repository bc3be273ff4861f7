//! What can be wrong with a BayEOS frame or packet.

use crate::model::DiagnosticDef as Def;

pub static UNKNOWN_TYPE: Def = Def::error("bayeos.unknown_type", "Unknown frame type");
pub static TOO_DEEP: Def = Def::error("bayeos.too_deep", "Too many wrappers");
pub static CHECKSUM: Def = Def::error("bayeos.bad_checksum", "Wrong frame checksum");
pub static LINK_CHECKSUM: Def = Def::error("bayeos.bad_link_checksum", "Wrong packet checksum");
pub static LENGTH: Def = Def::error("bayeos.bad_length", "Wrong packet length");
pub static CUT_OFF: Def = Def::error("bayeos.cut_off", "Packet cut off");
pub static ESCAPE: Def = Def::error("bayeos.bad_escape", "Missing or unfinished escape");
pub static RESERVED_TYPE: Def = Def::warning("bayeos.reserved_type", "Reserved value type");
pub static FLOAT64: Def = Def::warning("bayeos.float64", "Number format that senders disagree on");
pub static ARGUMENTS: Def = Def::warning("bayeos.arguments", "Unexpected arguments");
pub static NO_DATE: Def = Def::warning("bayeos.no_date", "Timestamp out of range");
pub static REPEATED_CHANNEL: Def = Def::note("bayeos.repeated_channel", "Channel repeated in a frame");
pub static SHORT_RESEND: Def = Def::note("bayeos.short_resend", "Resent with its first byte only");

pub static ALL: &[&Def] = &[
    &UNKNOWN_TYPE,
    &TOO_DEEP,
    &CHECKSUM,
    &LINK_CHECKSUM,
    &LENGTH,
    &CUT_OFF,
    &ESCAPE,
    &RESERVED_TYPE,
    &FLOAT64,
    &ARGUMENTS,
    &NO_DATE,
    &REPEATED_CHANNEL,
    &SHORT_RESEND,
];
