//! What a message says in one line, and what it reveals about its device.

use super::fields as f;
use super::kinds::{Form, Show};
use super::layout::{Mac, Record};
use super::message::Message;
use super::shape::{Family, Stream, has_known_channels, math_channels};
use crate::model::text::Printable;
use crate::model::{Cursor, Fact, FieldDef, Raw};

/// What a device's line in the statistics takes from its profiles and diagnostics.
static DETAILS: [(&str, &FieldDef); 9] = [
    ("Hardware", &f::HARDWARE),
    ("IP address", &f::IP),
    ("Wi-Fi", &f::SSID),
    ("Mode", &f::MODE),
    ("Power", &f::POWER_SOURCE),
    ("Datalogger", &f::LOGGER_STATUS),
    ("MQTT", &f::MQTT_STATUS),
    ("Battery", &f::BATTERY),
    ("Temperature", &f::TEMPERATURE),
];

/// A renamed topic has no MAC in it, but still keeps devices apart.
#[inline]
pub fn name_source(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) {
    if cursor.wants().source {
        match message.shape.mac(message.bytes).or(message.topic.mac) {
            Some(Mac(Mac::BROADCAST)) => {}
            Some(mac) => cursor.source(format_args!("{mac}")),
            None => cursor.source(format_args!("{}", Printable(message.topic.name))),
        }
    }
}

/// The title and the values that matter most. With `conceal`, none of the values can be trusted to be harmless.
#[inline]
pub fn begin(cursor: &mut Cursor<'_, '_>, message: &Message<'_>, conceal: bool) {
    if !cursor.wants().summary {
        return;
    }
    cursor.summary(format_args!("{}", message.shape.kind.title));
    let parts = message.shape.kind.summary.iter().filter(|_| !conceal).filter_map(|show| part(&message.record, show));
    for (at, part) in parts.enumerate() {
        cursor.summary(format_args!("{}{part}", if at == 0 { ": " } else { ", " }));
    }
    if message.shape.family == Family::Will {
        cursor.summary(format_args!(": \"{}\"", Printable(message.bytes)));
    }
}

#[inline]
pub fn end(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) {
    match (message.shape.family, message.shape.mac(message.bytes)) {
        (Family::Otac, Some(Mac(Mac::BROADCAST))) => cursor.summary(format_args!(" → every device")),
        (Family::Otac, Some(mac)) => cursor.summary(format_args!(" → {mac}")),
        (_, Some(mac)) => cursor.summary(format_args!(" ← {mac}")),
        _ => {}
    }
}

fn part(record: &Record<'_>, show: &Show) -> Option<String> {
    let is_set = |def| match record.get(def) {
        Some(Raw::Text(bytes) | Raw::Bytes(bytes)) => bytes.iter().any(|byte| *byte != 0),
        value => value.and_then(Raw::as_f64).is_some_and(|number| number != 0.0),
    };
    match *show {
        Show::Word(words, def) => is_set(def).then(|| words.into()),
        Show::IfSet(_, def) if !is_set(def) => None,
        Show::Always(words, def) | Show::IfSet(words, def) => Some(format!("{words}{}", record.shown(def)?)),
    }
}

/// For a message that is whole.
#[inline]
pub fn facts(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) {
    if !cursor.wants().facts {
        return;
    }
    let record = &message.record;
    cursor.fact(Fact::Evidence(evidence(message)));
    match message.shape.family {
        Family::Otac => harm(message).into_iter().for_each(|harm| cursor.fact(Fact::Destructive(harm))),
        Family::Measurement => {
            let device_type = f::DEVICE_TYPE.label_of(message.bytes[0].into()).unwrap_or_default();
            cursor.fact(Fact::Type(format_args!("{device_type}")));
        }
        Family::Report(_) if message.shape.kind.form != Form::DownloadData => {
            if let Some(device_type) = record.shown(&f::DEVICE_TYPE) {
                cursor.fact(Fact::Type(format_args!("{device_type}")));
            }
            if let Some(version) = record.shown(&f::SOFTWARE) {
                cursor.fact(Fact::Firmware(format_args!("{version}")));
            }
            if let name @ [_, ..] = record.text(&f::CLIENT_ID) {
                cursor.fact(Fact::Name(format_args!("{}", Printable(name))));
            }
            // A download tells how things were, not how they are.
            for (title, def) in DETAILS.iter().filter(|_| message.shape.kind.form != Form::DownloadFirst) {
                if let Some(value) = record.shown(def) {
                    cursor.fact(Fact::Detail(title, format_args!("{value}")));
                }
            }
        }
        _ => {}
    }
}

fn harm(otac: &Message<'_>) -> Option<&'static str> {
    Some(match (otac.shape.kind.code, otac.record.uint(&f::LOGGER_ACTION)) {
        ([0xAB], _) => "restarts the device",
        ([0xD0], 3 | 4) => "erases the datalogger after the download",
        ([0xD0], 6) => "erases the datalogger",
        ([0x90, 1], _) => "discards the messages that the device has not yet published",
        ([0x90, 2], _) => "stops the device's MQTT client, so that it takes no further OTACs",
        _ => return None,
    })
}

/// A byte that must be one of about eight codes counts 5 bits, and an exact length 8.
fn evidence(message: &Message<'_>) -> u8 {
    let Message { bytes, shape, .. } = message;
    let bits = |holds: bool, bits: u8| if holds { bits } else { 0 };
    let default_topic = bits(message.topic.carries.is_some(), 32);
    default_topic
        + match shape.family {
            Family::Report(header) => 16 + 2 * 8 + bits(header.has_marker(bytes), 24),
            Family::Otac => 8 + 5 + 5 + bits(shape.mac(bytes).is_some_and(Mac::is_usual), 16),
            Family::Measurement if shape.kind.form == Form::Point => 5 + 5 + 8 + bits(bytes[2] <= 4, 5),
            Family::Measurement => {
                let channels = Stream::parse(bytes, shape.kind).map(|stream| stream.channels).or(math_channels(bytes));
                5 + 5 + 8 + bits(channels.is_some_and(has_known_channels), 27)
            }
            Family::Will | Family::Unknown => 0,
        }
}
