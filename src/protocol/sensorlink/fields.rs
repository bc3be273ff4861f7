//! The fields and diagnostics of Sensor Link.

use super::crc::VARIANT_LABELS;
use super::properties::{NAMES, TYPE_NAMES};
use super::units::UNITS;
use crate::model::Role::{Address, Checksum, Control, Framing, Length, Payload, Reserved, Time};
use crate::model::Wire::{Bits, Bytes, Derived, Flag, Group, TerminatedText, Text, Varying};
use crate::model::{DiagnosticDef, FieldDef, Style, Wire};

/// Declares fields and, given a name for it, a list of them.
macro_rules! fields {
    ($($name:ident = $id:literal, $label:literal, $role:expr, $wire:expr, $help:literal $(, $with:ident($($arg:expr)?))*;)+) => {
        $(pub static $name: FieldDef =
            FieldDef::new(concat!("sensorlink.", $id), $label, $role, $wire, $help)$(.$with($($arg)?))*;)+
    };
    ($list:ident: $($name:ident = $id:literal, $label:literal, $role:expr, $wire:expr, $help:literal
        $(, $with:ident($($arg:expr)?))*;)+) => {
        fields! { $($name = $id, $label, $role, $wire, $help $(, $with($($arg)?))*;)+ }
        pub static $list: &[&FieldDef] = &[$(&$name),+];
    };
}

const MODES: &[(u64, &str)] = &[(1, "8-bit length, no CRC"), (2, "8-bit length and CRC"), (3, "16-bit length and CRC")];

fields! {
    MARKER = "marker", "Marker", Framing, Flag(0x80), "Always set, so that a head cannot be taken for a sync byte.";
    MODE = "mode", "Mode", Control, Bits(0x60), "How wide the length is, and whether a CRC follows.", codes(MODES);
    SPARE = "spare", "Spare bit", Reserved, Bits(0x10), "Has no meaning; both values are accepted.";
    HEAD_COPY = "head_copy", "Copy", Framing, Bits(0x0f), "Repeats the high nibble as a check.", hex(), computed();
    TYPE_SPARE = "type_spare", "Unused bits", Reserved, Bits(0xf0), "The high nibble is no part of the type.";
    TYPE = "type", "Type", Control, Bits(0x0f), "The layout of this sensor's values and limits.", codes(TYPE_NAMES);
    WRITABLE = "writable", "Writable", Control, Flag(0x80), "Set for an actor, clear for a read-only sensor.";
    ACCESS_SPARE = "access_spare", "Unassigned bits", Reserved, Bits(0x7f), "No meaning is assigned to these bits.";
    SIGN = "sign", "Sign", Payload, Bits(0x80), "The sign bit of a fraction.";
    RANGE = "range", "Range", Payload, Bits(0x60), "The range bits of a fraction; their meaning is not published.";
    EXPONENT = "exponent", "Exponent", Payload, Bits(0x1f), "The exponent of a fraction; its base is not published.";
}

fields! { ALL:
    SYNC = "sync", "Sync", Framing, Wire::U8, "Always 55, whose alternating bits reveal the baud rate.",
        hex(), computed();
    HEAD = "head", "Head", Control, Wire::U8, "The frame's layout, stated in each nibble.",
        hex(), bits(&[&MARKER, &MODE, &SPARE, &HEAD_COPY]);
    LENGTH = "length", "Length", Length, Varying, "The number of bytes in payload and CRC.", computed();
    CRC = "crc", "CRC", Checksum, Varying, "A 16-bit CRC over length and payload.", hex(), computed();
    CRC_VARIANT = "crc_variant", "CRC variant", Checksum, Derived,
        "The algorithm and byte order that the CRC was checked with.", codes(&VARIANT_LABELS);

    PAIR = "pair", "Property", Payload, Group, "A property code with its data.";
    PROPERTY = "property", "Property", Control, Wire::U8, "Says what follows, and so how long it is.", codes(NAMES);
    TO = "to", "To address", Address, Wire::U32_BE, "The only device that this frame is meant for.", hex();
    FROM = "from", "From address", Address, Wire::U32_BE, "The sender, whose state the next properties use.", hex();
    SLEEP = "sleep", "Sleep time", Time, Wire::U16_BE, "How long to sleep; 0 leaves it to the device.",
        divided_by(100.0), unit("s");
    ACK = "ack", "Accepted CRC", Control, Wire::U16_BE, "The CRC of a frame that arrived intact.", hex();
    NACK = "nack", "Rejected CRC", Control, Wire::U16_BE, "The CRC of a frame that arrived damaged.", hex();
    ACK_ID = "ack_id", "Acknowledgement id", Control, Wire::U8, "Confirms the last frame by a number.";
    CHAIN = "chain", "Previous CRC", Control, Wire::U16_BE, "The CRC of the frame that this one continues.", hex();
    REFERS_TO = "refers_to", "Refers to", Control, Derived, "The latest frame with that CRC.", style(Style::Row);

    MANUFACTURER = "manufacturer", "Manufacturer", Payload, TerminatedText, "Who made the device.";
    PRODUCT = "product", "Product", Payload, TerminatedText, "The device's product name.";
    FUNCTION = "function", "Function", Payload, TerminatedText, "What the device is for.";
    SERIAL = "serial", "Serial number", Payload, Wire::U32_BE, "The device's serial number.";
    PLACE = "place", "Device place", Payload, TerminatedText, "Where the device is, as its user set it.";
    CUSTOM_ID = "id", "Device id", Payload, TerminatedText, "The name that its user gave the device.";

    SENSOR = "sensor", "Sensor", Address, Derived, "The sensor or actor that properties refer to, from 0 to 15.";
    PURPOSE = "purpose", "Purpose", Payload, TerminatedText, "What the sensor measures or the actor does.";
    UNIT = "unit", "Unit", Payload, TerminatedText, "The unit of the sensor's values.";
    TYPE_BYTE = "type_byte", "Data type", Control, Wire::U8, "Holds the sensor's type in its low nibble.",
        hex(), bits(&[&TYPE_SPARE, &TYPE]);
    ACCESS = "access", "Access", Control, Wire::U8, "Tells an actor from a sensor.",
        hex(), bits(&[&WRITABLE, &ACCESS_SPARE]);
    MINIMUM = "min", "Minimum", Payload, Varying, "The lowest value, or the least length of a byte sequence.";
    MAXIMUM = "max", "Maximum", Payload, Varying, "The highest value, or the greatest length of a byte sequence.";
    SENSOR_PLACE = "sensor_place", "Sensor place", Payload, TerminatedText, "Where the sensor is, as its user set it.";
    SENSOR_ID = "sensor_id", "Sensor id", Payload, TerminatedText, "The name that its user gave the sensor.";
    // Derived, so that the fields in it are shown and filtered on, but never encoded.
    INHERITED = "inherited", "Inherited", Control, Group, "State that earlier frames of this sender set.";
    SET_IN = "set_in", "Set in", Control, Derived, "The frame since which that state has held.", style(Style::Row);

    VALUE_TYPE = "value_type", "Read as", Control, Derived, "The type that the value is laid out in.",
        codes(TYPE_NAMES);
    SIGNED = "signed", "Signed", Control, Derived, "The value is two's complement, as the settings declare.";
    VALUE = "value", "Value", Payload, Varying, "The integer of a property that the settings declare.";
    SCALE = "scale", "Scale", Payload, Wire::U8, "Sign, range and exponent of a fraction.",
        hex(), bits(&[&SIGN, &RANGE, &EXPONENT]);
    FIXPOINT = "fixpoint", "Fixpoint", Payload, Varying, "The digits of a fraction; no formula for it is published.";
    SIZE = "size", "Size", Length, Varying, "The number of bytes in the sequence that follows.", computed();
    TEXT = "text", "Text", Payload, Text, "A byte sequence that is UTF-8.";
    BYTES = "bytes", "Bytes", Payload, Bytes, "A byte sequence that is neither text nor a frame.";
    ENVELOPE = "envelope", "Enveloped frame", Payload, Group, "A whole frame, less its sync byte, inside this one.";
    UNIT_CODE = "unit_code", "Unit code", Payload, Wire::U8, "The sensor's unit, by its code.", codes(UNITS);
    EXTENDED = "extended", "Extended code", Control, Wire::U8, "A property of a future second table.", hex();
    OPAQUE = "opaque", "Rest of payload", Reserved, Bytes, "What follows a property whose size is unknown.";
}

pub static BAD_SYNC: DiagnosticDef = DiagnosticDef::error("sensorlink.bad_sync", "Wrong sync byte");
pub static BAD_HEAD: DiagnosticDef = DiagnosticDef::error("sensorlink.bad_head", "Invalid head");
pub static BAD_LENGTH: DiagnosticDef = DiagnosticDef::error("sensorlink.bad_length", "Wrong length");
pub static BAD_CRC: DiagnosticDef = DiagnosticDef::error("sensorlink.bad_crc", "Wrong CRC");
pub static UNKNOWN_PROPERTY: DiagnosticDef = DiagnosticDef::warning("sensorlink.unknown_property", "Unknown property");
pub static UNKNOWN_TYPE: DiagnosticDef = DiagnosticDef::warning("sensorlink.unknown_type", "Value of unknown type");
pub static UNSEEN_FRAME: DiagnosticDef = DiagnosticDef::note("sensorlink.unseen_frame", "Refers to an unseen frame");
pub static TOO_DEEP: DiagnosticDef = DiagnosticDef::warning("sensorlink.too_deep", "Envelopes nested too deeply");

pub static DIAGNOSTICS: &[&DiagnosticDef] =
    &[&BAD_SYNC, &BAD_HEAD, &BAD_LENGTH, &BAD_CRC, &UNKNOWN_PROPERTY, &UNKNOWN_TYPE, &UNSEEN_FRAME, &TOO_DEEP];
