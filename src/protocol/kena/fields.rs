//! The fields of a KEN-A frame, and the bytes that announce them.

use crate::model::Role::{self, Address, Checksum, Control, Framing, Length, Payload};
use crate::model::{FieldDef, Style, Wire};

/// The bytes F0 to FF.
pub mod flag {
    pub const NULL: u8 = 0xf0;
    pub const FEATURE_REQUEST: u8 = 0xf1;
    pub const FEATURES: u8 = 0xf2;
    pub const SYNC: u8 = 0xf3;
    pub const NIBBLES: u8 = 0xf4;
    pub const PING: u8 = 0xf5;
    pub const TWELVE_BIT: u8 = 0xf6;
    pub const CUSTOM_DATA: u8 = 0xf7;
    pub const BINARY: u8 = 0xf8;
    pub const SUBFRAME: u8 = 0xf9;
    pub const PONG: u8 = 0xfa;
    pub const START: u8 = 0xfb;
    pub const CHECKSUM: u8 = 0xfc;
    pub const ASCII: u8 = 0xfd;
    pub const END: u8 = 0xfe;
    pub const CUSTOM: u8 = 0xff;
    /// Stands for the flag that ASCII data may do without.
    pub const IMPLIED: u8 = 0;
}

/// The low nibble of an element whose value or custom code is in the next byte.
pub const EXTENDED: u8 = 0xf;

/// The header elements 8n to En.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    ChecksumType,
    Sequence,
    From,
    To,
    Connection,
    Length,
    ErrorControl,
}

impl Element {
    pub const ALL: [Self; 7] =
        [Self::ChecksumType, Self::Sequence, Self::From, Self::To, Self::Connection, Self::Length, Self::ErrorControl];

    #[inline]
    pub fn of(lead: u8) -> Option<Self> {
        // Unlike a table, this compiles to a subtraction.
        Some(match lead >> 4 {
            0x8 => Self::ChecksumType,
            0x9 => Self::Sequence,
            0xa => Self::From,
            0xb => Self::To,
            0xc => Self::Connection,
            0xd => Self::Length,
            0xe => Self::ErrorControl,
            _ => return None,
        })
    }

    /// Its first byte, with a low nibble of 0.
    pub const fn lead(self) -> u8 {
        0x80 + 0x10 * self as u8
    }

    /// Its bit in a set of elements, as in the feature byte.
    #[inline]
    pub const fn bit(self) -> u8 {
        1 << self as u8
    }

    /// Whether it holds a number, which the extended form widens. The others hold a code, and extend to a custom one.
    #[inline]
    pub const fn is_number(self) -> bool {
        matches!(self, Self::Sequence | Self::From | Self::To | Self::Length)
    }

    pub const fn field(self) -> &'static FieldDef {
        [&CHECKSUM_TYPE, &SEQUENCE, &FROM, &TO, &CONNECTION, &LENGTH, &ERROR_CONTROL][self as usize]
    }

    /// The field that the extended form adds: a mark on a number, or the custom code.
    pub fn extension(self) -> &'static FieldDef {
        EXTENSIONS[self as usize]
    }
}

/// For each byte that is a whole element with a number or a listed code, that element's bit. Lengths are left out.
pub static PLAIN_ELEMENTS: [u8; 256] = {
    let (mut bits, mut at) = ([0; 256], 0);
    while at < Element::ALL.len() * EXTENDED as usize {
        let (element, nibble) = (Element::ALL[at / EXTENDED as usize], (at % EXTENDED as usize) as u8);
        let mut is_plain = element.is_number() && !matches!(element, Element::Length);
        if let (false, Style::Enum(mut codes)) = (element.is_number(), element.field().style) {
            while let [(code, _), others @ ..] = codes {
                (is_plain, codes) = (is_plain || *code == nibble as u64, others);
            }
        }
        bits[(element.lead() | nibble) as usize] = if is_plain { element.bit() } else { 0 };
        at += 1;
    }
    bits
};

static EXTENSIONS: [&FieldDef; 7] =
    [&CHECKSUM_CODE, &SEQUENCE_EXTENDED, &FROM_EXTENDED, &TO_EXTENDED, &CONNECTION_CODE, &LENGTH_EXTENDED, &ERROR_CODE];

/// The flags that say all by being there.
pub static SIGNALS: [(u8, &FieldDef); 5] = [
    (flag::NULL, &NULL),
    (flag::FEATURE_REQUEST, &FEATURE_REQUEST),
    (flag::SYNC, &SYNC),
    (flag::PING, &PING),
    (flag::PONG, &PONG),
];

/// The field that names the part which begins with `lead`.
pub fn field_of(lead: u8) -> &'static FieldDef {
    match lead {
        flag::FEATURES => &FEATURES,
        flag::SUBFRAME => &SUBFRAME,
        flag::CUSTOM => &CUSTOM_FLAG,
        flag::CHECKSUM => &CHECKSUM,
        _ => {
            let signal = || SIGNALS.iter().find(|(byte, _)| *byte == lead).map_or(&DATA, |(_, def)| *def);
            Element::of(lead).map_or_else(signal, Element::field)
        }
    }
}

/// Codes of connection control.
pub mod connection {
    pub const ASK: u8 = 0xa;
    pub const BREAK: u8 = 0xb;
    pub const CONNECTED: u8 = 0xc;
    pub const DISCONNECTED: u8 = 0xd;
    pub const ERROR: u8 = 0xe;
}

/// Codes of error control.
pub mod error_control {
    pub const ACK_REQUEST: u8 = 0x5;
    pub const ACK: u8 = 0xa;
    pub const CHECKSUM_ERROR: u8 = 0xc;
    pub const NACK: u8 = 0xe;
}

const fn varying(id: &'static str, label: &'static str, role: Role, help: &'static str) -> FieldDef {
    FieldDef::new(id, label, role, Wire::Varying, help)
}

const fn byte(id: &'static str, label: &'static str, role: Role, help: &'static str) -> FieldDef {
    FieldDef::new(id, label, role, Wire::U8, help)
}

const fn derived(id: &'static str, label: &'static str, role: Role, help: &'static str) -> FieldDef {
    FieldDef::new(id, label, role, Wire::Derived, help)
}

const fn group(id: &'static str, label: &'static str, role: Role, help: &'static str) -> FieldDef {
    FieldDef::new(id, label, role, Wire::Group, help)
}

/// A byte that has only one right value.
const fn marker(id: &'static str, label: &'static str, help: &'static str) -> FieldDef {
    byte(id, label, Framing, help).hex().computed()
}

const fn extended(id: &'static str, label: &'static str, role: Role) -> FieldDef {
    derived(id, label, role, "The value is in a second byte, which allows up to 127.")
}

const fn custom_code(id: &'static str, label: &'static str, role: Role) -> FieldDef {
    byte(id, label, role, "A code from 0 to 127 whose meaning is up to the application.")
}

const fn feature(id: &'static str, label: &'static str, bit: u8) -> FieldDef {
    FieldDef::new(id, label, Control, Wire::Flag(1 << bit), "Whether the sender uses this header element.")
}

const fn link(id: &'static str, label: &'static str, help: &'static str) -> FieldDef {
    derived(id, label, Control, help).style(Style::Row)
}

pub static START: FieldDef = marker("kena.start", "Start flag", "FB opens every frame.");
pub static END: FieldDef = marker("kena.end", "End flag", "FE closes every frame.");

pub static HEADER: FieldDef = group("kena.header", "Header", Control, "Optional elements and flags, in any order.");
pub static CHECKSUM_TYPE: FieldDef =
    varying("kena.checksum_type", "Checksum type", Checksum, "Picks the algorithm, and is the first byte covered.")
        .codes(&[
            (0x0, "none"),
            (0x1, "8-bit sum"),
            (0x2, "16-bit sum"),
            (0x3, "Fletcher-16"),
            (0x8, "CRC-8"),
            (0x9, "CRC-12 6sub8"),
            (0xa, "CRC-16 6sub8"),
            (0xb, "CRC-16 M17"),
            (0xf, "custom"),
        ]);
pub static CHECKSUM_CODE: FieldDef = custom_code("kena.checksum_code", "Custom checksum type", Checksum);
pub static SEQUENCE: FieldDef = varying(
    "kena.sequence",
    "Sequence number",
    Control,
    "Counts a sender's frames from 1; an ack repeats the number that it answers.",
);
pub static SEQUENCE_EXTENDED: FieldDef = extended("kena.sequence_extended", "Extended sequence number", Control);
pub static FROM: FieldDef =
    varying("kena.from", "From address", Address, "The sender's address; 0 means that it has none yet.");
pub static FROM_EXTENDED: FieldDef = extended("kena.from_extended", "Extended from address", Address);
pub static TO: FieldDef = varying("kena.to", "To address", Address, "The receiver's address; 0 means everyone.");
pub static TO_EXTENDED: FieldDef = extended("kena.to_extended", "Extended to address", Address);
pub static CONNECTION: FieldDef =
    varying("kena.connection", "Connection control", Control, "Opens, confirms or closes a connection.").codes(&[
        (0x0, "unsupported"),
        (0x1, "idle"),
        (0xa, "connect request"),
        (0xb, "disconnect request"),
        (0xc, "connected"),
        (0xd, "disconnected"),
        (0xe, "connection error"),
        (0xf, "custom"),
    ]);
pub static CONNECTION_CODE: FieldDef = custom_code("kena.connection_code", "Custom connection code", Control);
pub static LENGTH: FieldDef =
    varying("kena.length", "Data length", Length, "Counts the data's bytes as sent, without flag or checksum.")
        .computed();
pub static LENGTH_EXTENDED: FieldDef = extended("kena.length_extended", "Extended data length", Length);
pub static ERROR_CONTROL: FieldDef =
    varying("kena.error_control", "Error control", Control, "Asks for a receipt or gives one.").codes(&[
        (0x0, "unsupported"),
        (0x1, "idle"),
        (0x5, "ack request"),
        (0xa, "ack"),
        (0xc, "checksum error"),
        (0xd, "discontinue"),
        (0xe, "nack"),
        (0xf, "custom"),
    ]);
pub static ERROR_CODE: FieldDef = custom_code("kena.error_code", "Custom error code", Control);

pub static NULL: FieldDef = varying("kena.null", "Null", Framing, "F0 is padding that the receiver ignores.");
pub static SYNC: FieldDef = varying("kena.sync", "Sync", Framing, "F3 lets a receiver find the byte boundaries.");
pub static PING: FieldDef = varying("kena.ping", "Ping", Control, "F5 tests the link by asking for a pong.");
pub static PONG: FieldDef = varying("kena.pong", "Pong", Control, "FA answers a ping.");
pub static FEATURE_REQUEST: FieldDef =
    varying("kena.feature_request", "Feature request", Control, "F1 asks which header elements the receiver uses.");
pub static FEATURES_FLAG: FieldDef = marker("kena.features_flag", "Features flag", "F2 announces the feature byte.");
pub static FEATURES: FieldDef =
    byte("kena.features", "Features", Control, "The header elements that the sender uses, a bit for each.").hex().bits(
        &[&USES_CHECKSUM, &USES_SEQUENCE, &USES_FROM, &USES_TO, &USES_CONNECTION, &USES_LENGTH, &USES_ERROR_CONTROL],
    );
static USES_CHECKSUM: FieldDef = feature("kena.features.checksum", "Checksum", 0);
static USES_SEQUENCE: FieldDef = feature("kena.features.sequence", "Sequence number", 1);
static USES_FROM: FieldDef = feature("kena.features.from", "From address", 2);
static USES_TO: FieldDef = feature("kena.features.to", "To address", 3);
static USES_CONNECTION: FieldDef = feature("kena.features.connection", "Connection control", 4);
static USES_LENGTH: FieldDef = feature("kena.features.length", "Data length", 5);
static USES_ERROR_CONTROL: FieldDef = feature("kena.features.error_control", "Error control", 6);
pub static SUBFRAME_FLAG: FieldDef =
    marker("kena.subframe_flag", "Sub-frame flag", "F9 announces a sub-frame's number and the total.");
pub static SUBFRAME: FieldDef =
    byte("kena.subframe", "Sub-frame", Control, "Which piece of a longer message this is, from 1.");
pub static SUBFRAME_TOTAL: FieldDef =
    byte("kena.subframe_total", "Sub-frame total", Control, "How many pieces the message has; 0 if that is unknown.");
pub static CUSTOM_FLAG: FieldDef =
    varying("kena.custom_flag", "Custom flag", Control, "FF and a byte for the application, such as a command.").hex();

pub static DATA: FieldDef = group("kena.data", "Data", Payload, "The payload. A frame has at most one.");
pub static DATA_TYPE: FieldDef =
    varying("kena.data_type", "Data type", Framing, "The flag that says how the data are coded.").codes(&[
        (flag::ASCII as u64, "ASCII"),
        (flag::IMPLIED as u64, "ASCII without flag"),
        (flag::NIBBLES as u64, "nibble"),
        (flag::TWELVE_BIT as u64, "12-bit"),
        (flag::BINARY as u64, "binary"),
        (flag::CUSTOM_DATA as u64, "custom"),
    ]);
pub static TEXT: FieldDef =
    FieldDef::new("kena.text", "Text", Payload, Wire::Text, "7-bit characters. Numbers between commas are samples.");
pub static BINARY: FieldDef =
    FieldDef::new("kena.binary", "Binary data", Payload, Wire::Bytes, "Any bytes, as many as the data length says.");
pub static CUSTOM_DATA: FieldDef =
    FieldDef::new("kena.custom_data", "Custom data", Payload, Wire::Bytes, "Bytes in the application's own format.");
pub static NIBBLE_DIGITS: FieldDef =
    derived("kena.nibble_digits", "Digits per value", Payload, "The width of the nibble values from here on, 1 to 8.");
pub static NIBBLE_VALUE: FieldDef = varying(
    "kena.nibble_value",
    "Nibble value",
    Payload,
    "A hex digit to a byte, highest first; the upper nibbles count down to 0.",
);
pub static VALUE_12_BIT: FieldDef =
    varying("kena.value12", "12-bit value", Payload, "Six bits in each of two bytes; the first is marked with 40.");

pub static CHECK: FieldDef =
    group("kena.check", "Check", Checksum, "Protects the bytes from the checksum type to the checksum flag.");
pub static CHECKSUM_FLAG: FieldDef = marker("kena.checksum_flag", "Checksum flag", "FC is the last byte covered.");
pub static CHECKSUM: FieldDef =
    varying("kena.checksum", "Checksum", Checksum, "A hex digit to a byte, each under a countdown.").hex().computed();
pub static CUSTOM_CHECKSUM: FieldDef = varying(
    "kena.custom_checksum",
    "Custom checksum",
    Checksum,
    "The hex digits of a checksum whose algorithm is unknown, so that it cannot be verified.",
);
pub static FLETCHER_FORM: FieldDef =
    derived("kena.fletcher_form", "Fletcher form", Checksum, "Which of the two readings of Fletcher-16 matched.")
        .codes(&[(0, "check bytes"), (1, "plain sums")]);

pub static CONTEXT: FieldDef =
    group("kena.context", "Across frames", Control, "What this frame and those before it show together.");
pub static ANSWERS: FieldDef = link("kena.answers", "Answers", "The frame whose request this one answers.");
pub static LOST: FieldDef =
    derived("kena.lost", "Frames lost", Control, "How many of the sender's sequence numbers are missing here.");
pub static REPEATED: FieldDef =
    derived("kena.repeated", "Repeated", Control, "The sender's previous frame had the same sequence number.");
pub static CONNECTION_STATE: FieldDef =
    derived("kena.connection_state", "Connection state", Control, "How the two stations stand after this frame.")
        .codes(&[(1, "connecting"), (2, "disconnecting"), (3, "connected"), (4, "disconnected"), (5, "failed")]);
pub static MESSAGE: FieldDef =
    derived("kena.message", "Whole message", Payload, "The data of the message's sub-frames, put together in order.");
pub static FIRST_SUBFRAME: FieldDef = link("kena.first_subframe", "First sub-frame", "Where the message began.");
pub static PROTOCOL_TYPE: FieldDef = derived(
    "kena.protocol_type",
    "Protocol type",
    Control,
    "The elements, extensions, data types and flags that the capture has shown so far.",
);

#[rustfmt::skip]
pub static ALL: &[&FieldDef] = &[
    &START, &HEADER, &CHECKSUM_TYPE, &CHECKSUM_CODE, &SEQUENCE, &SEQUENCE_EXTENDED, &FROM, &FROM_EXTENDED, &TO,
    &TO_EXTENDED, &CONNECTION, &CONNECTION_CODE, &LENGTH, &LENGTH_EXTENDED, &ERROR_CONTROL, &ERROR_CODE,
    &NULL, &SYNC, &PING, &PONG, &FEATURE_REQUEST, &FEATURES_FLAG, &FEATURES, &SUBFRAME_FLAG, &SUBFRAME,
    &SUBFRAME_TOTAL, &CUSTOM_FLAG,
    &DATA, &DATA_TYPE, &TEXT, &BINARY, &CUSTOM_DATA, &NIBBLE_DIGITS, &NIBBLE_VALUE, &VALUE_12_BIT,
    &CHECK, &CHECKSUM_FLAG, &CHECKSUM, &CUSTOM_CHECKSUM, &FLETCHER_FORM, &END,
    &CONTEXT, &ANSWERS, &LOST, &REPEATED, &CONNECTION_STATE, &MESSAGE, &FIRST_SUBFRAME, &PROTOCOL_TYPE,
];
