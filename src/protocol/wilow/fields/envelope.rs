//! Headers, and the parts that many messages share.

use super::Codes;
use crate::model::{FieldDef, Role, Wire};

const OTAC_IDS: Codes = &[
    (0x10, "Acquisition"),
    (0x21, "System"),
    (0x42, "Shock detection"),
    (0x82, "Channel"),
    (0x90, "MQTT"),
    (0x91, "Clock"),
    (0x92, "Download response"),
    (0xAB, "Reset"),
    (0xAC, "Nothing pending"),
    (0xAD, "Request profiles"),
    (0xD0, "Datalogger"),
];

const MQTT_COMMANDS: Codes = &[
    (0, "Start"),
    (1, "Restart"),
    (2, "Stop"),
    (3, "Client id"),
    (4, "Broker"),
    (5, "Credentials"),
    (6, "Last will"),
    (7, "Publish topic"),
    (8, "OTAC topic"),
];

const MQTT_PROFILES: Codes = &[
    (2, "Status"),
    MQTT_COMMANDS[3],
    MQTT_COMMANDS[4],
    MQTT_COMMANDS[5],
    MQTT_COMMANDS[6],
    MQTT_COMMANDS[7],
    MQTT_COMMANDS[8],
];

/// The first two occur only in the general profile's list.
const ANNOUNCED_IDS: Codes = &[
    (0x00, "none"),
    (0xC0, "Undocumented (0xC0)"),
    (0x02, "General"),
    (0x10, "Acquisition"),
    (0x21, "System"),
    (0x31, "Wi-Fi"),
    (0x42, "Main sensor"),
    (0x82, "Channel"),
    (0x90, "MQTT"),
    (0x91, "Clock"),
    (0xD0, "Datalogger"),
];

fields! {
    ENVELOPE;
    KIND: "kind", "Message", Control, Wire::Derived, "The kind of message, as told by its bytes.";
    TOPIC_MAC: "topic_mac", "MAC from topic", Address, Wire::Derived,
        "A measurement does not name its device, so the MAC is taken from the topic.";

    HEADER: "header", "Header", Framing, Wire::Group, "Precedes profiles, diagnostics and downloads.";
    LONG_HEADER: "long_header", "Long form", Framing, Wire::U8, "FF says that both lengths have two bytes.", hex();
    TOTAL_LENGTH: "total_length", "Total length", Length, Wire::Varying,
        "The size of the message without its first byte.", computed();
    MAGIC: "magic", "Signature", Framing, Wire::FixedBytes(2), "Always 4F 01.";
    MAC: "mac", "MAC", Address, Wire::FixedBytes(8),
        "The device that sends the message or that an OTAC is for. All FF addresses every device.";
    NETWORK_ID: "network_id", "Network id", Address, Wire::FixedBytes(2), "The device's id within its network.";
    MARKER: "marker", "Marker", Framing, Wire::FixedBytes(3), "FF FE 19 in every known message.";
    LENGTH: "length", "Length", Length, Wire::Varying, "The number of bytes after this field.", computed();

    OTAC: "otac", "Command", Control, Wire::U8,
        "What this over-the-air configuration sets or asks for.", codes(OTAC_IDS);
    MQTT_COMMAND: "mqtt_command", "MQTT command", Control, Wire::U8,
        "What to do with the device's MQTT client.", codes(MQTT_COMMANDS);
    PROFILE: "profile", "Profile", Control, Wire::U8,
        "The part of its configuration that the device reports.", codes(ANNOUNCED_IDS.split_at(2).1);
    MQTT_PROFILE: "mqtt_profile", "MQTT sub-profile", Control, Wire::U8,
        "The part of its MQTT client's state that the device reports.", codes(MQTT_PROFILES);
    PROFILE_COUNT: "profile_count", "Profile count", Length, Wire::U8,
        "How many profiles the device sends, this one included.";
    ANNOUNCED_LIST: "announced_profiles", "Announced profiles", Control, Wire::Group,
        "The profiles that the device sends, in their order.";
    ANNOUNCED: "announced", "Profile", Control, Wire::U8, "One profile to expect.", codes(ANNOUNCED_IDS);

    YEAR: "year", "Year", Time, Wire::U16_LE, "The year by the device's clock.";
    MONTH: "month", "Month", Time, Wire::U8, "From 1 to 12.";
    DAY: "day", "Day", Time, Wire::U8, "From 1 to 31.";
    HOUR: "hour", "Hour", Time, Wire::U8, "From 0 to 23, in the device's own time zone.";
    MINUTE: "minute", "Minute", Time, Wire::U8, "From 0 to 59.";
    SECOND: "second", "Second", Time, Wire::U8, "From 0 to 59.";
    MILLISECOND: "millisecond", "Millisecond", Time, Wire::U16_LE,
        "The fraction of the second before it. Older firmware sends streams without it.", unit("ms");

    TEXT_LENGTH: "text_length", "Text length", Length, Wire::U8,
        "How much of the next text slot is in use.", computed();
    PADDING: "padding", "Padding", Reserved, Wire::Varying, "The unused end of a text slot.";
    PASSWORD_PADDING: "password_padding", "Padding", Reserved, Wire::Varying,
        "The unused end of the password's slot, which may hold part of an earlier one.", secret();
    RESERVED: "reserved", "Reserved", Reserved, Wire::Bytes, "Bytes that have no documented meaning.";
    BODY: "body", "Unknown content", Payload, Wire::Bytes, "The content of a message that has no documented layout.";
    EXTRA: "extra", "Extra bytes", Reserved, Wire::Bytes, "Bytes past the end of this kind of message.";
    CONCEALED: "concealed", "Possible password", Payload, Wire::Bytes,
        "Part of a damaged message that may hold a password anywhere.", secret();
}
