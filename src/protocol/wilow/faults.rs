//! What can be wrong with a message.

use crate::model::DiagnosticDef as Def;

pub static UNRECOGNISED: Def = Def::error("wilow.unrecognised", "Not a Wilow message");
pub static TOO_SHORT: Def = Def::error("wilow.too_short", "Message is too short");
pub static TOO_LONG: Def = Def::error("wilow.too_long", "Message is too long");
pub static SAMPLE_COUNT: Def = Def::error("wilow.sample_count", "Samples do not match the header");
pub static LENGTH: Def = Def::error("wilow.length", "Wrong length field");
pub static SIGNATURE: Def = Def::error("wilow.signature", "Wrong header signature");
pub static FORBIDDEN: Def = Def::error("wilow.forbidden", "Forbidden combination");
pub static PACKET: Def = Def::error("wilow.packet", "Malformed MQTT packet");
pub static MARKER: Def = Def::warning("wilow.marker", "Unusual header marker");
pub static TOPIC: Def = Def::warning("wilow.topic", "Topic disagrees with the message");
pub static GAP: Def = Def::warning("wilow.sequence_gap", "Frames are missing");
pub static REPEAT: Def = Def::warning("wilow.sequence_repeat", "Frame is repeated or late");
pub static TIME: Def = Def::warning("wilow.time", "Impossible date or rate");
pub static CLIENT_ID: Def = Def::warning("wilow.client_id", "Client id that a broker may refuse");
pub static SENSOR: Def = Def::warning("wilow.sensor", "Sensor has failed or is disconnected");
pub static NO_FIRST_FRAME: Def = Def::note("wilow.no_first_frame", "Download without its first frame");

pub static ALL: &[&Def] = &[
    &UNRECOGNISED,
    &TOO_SHORT,
    &TOO_LONG,
    &SAMPLE_COUNT,
    &LENGTH,
    &SIGNATURE,
    &FORBIDDEN,
    &PACKET,
    &MARKER,
    &TOPIC,
    &GAP,
    &REPEAT,
    &TIME,
    &CLIENT_ID,
    &SENSOR,
    &NO_FIRST_FRAME,
];
