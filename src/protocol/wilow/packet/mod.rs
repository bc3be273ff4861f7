//! Raw MQTT packets, of versions 3.1, 3.1.1 and 5: recognising one, and finding the message in a PUBLISH.

mod dissect;
mod properties;

pub use dissect::dissect;
pub use properties::{Layout as PropertyLayout, layout_of as property_layout};

use super::shape::{Family, Shape};
use super::topic::Topic;

const CONNECT: u8 = 1;
const CONNACK: u8 = 2;
const PUBLISH: u8 = 3;
const PUBREL: u8 = 6;
const SUBSCRIBE: u8 = 8;
const SUBACK: u8 = 9;
const UNSUBSCRIBE: u8 = 10;
const UNSUBACK: u8 = 11;
const PINGREQ: u8 = 12;
const PINGRESP: u8 = 13;
const DISCONNECT: u8 = 14;
const AUTH: u8 = 15;

/// How much of a topic recognition looks at.
const TOPIC_CHECKED: usize = 24;
const LONGEST_TOPIC: usize = 1024;

/// The bytes whose flags fit their packet type. In noise, a table is much quicker than branches.
static IS_CONTROL: [bool; 256] = {
    let (mut table, mut control) = ([false; 256], u8::MAX);
    while control >> 4 > 0 {
        table[control as usize] = match control >> 4 {
            PUBLISH => control & 0x06 != 0x06,
            PUBREL | SUBSCRIBE | UNSUBSCRIBE => control & 15 == 2,
            _ => control & 15 == 0,
        };
        control -= 1;
    }
    table
};

/// A packet's fixed header.
#[derive(Clone, Copy, Debug)]
pub struct Packet {
    control: u8,
    /// The size of the fixed header.
    body: usize,
    /// The size that the packet claims to have.
    pub length: usize,
    /// Its start is so distinct that chance can be ruled out.
    pub distinct: bool,
}

/// The parts of a PUBLISH packet.
pub struct Publish<'a> {
    pub topic: Topic<'a>,
    has_properties: bool,
    pub message: &'a [u8],
}

impl Packet {
    /// Whether a packet can begin with this byte.
    #[inline]
    pub fn may_begin_with(byte: u8) -> bool {
        IS_CONTROL[usize::from(byte)]
    }

    /// The packet that `bytes` plausibly begin with.
    #[inline]
    pub fn starting(bytes: &[u8]) -> Option<Self> {
        let control = *bytes.first().filter(|control| Self::may_begin_with(**control))?;
        Self::after_control(control, bytes)
    }

    fn after_control(control: u8, bytes: &[u8]) -> Option<Self> {
        let (remaining, width) = varint(&bytes[1..])?;
        let body = &bytes[1 + width..];
        // In MQTT 5, properties fill whatever a short packet has after its first bytes.
        let ends_after = |fixed: usize| {
            let properties = || body.get(fixed..).and_then(varint).map(|(size, width)| size + width);
            remaining == fixed || properties().is_some_and(|size| fixed + size == remaining)
        };
        let (plausible, distinct) = match control >> 4 {
            CONNECT => (body.starts_with(b"\0\x04MQTT") || body.starts_with(b"\0\x06MQIsdp"), true),
            CONNACK => (matches!(body.first(), Some(0 | 1)) && ends_after(2), false),
            // A topic may be left out where properties give its alias.
            PUBLISH => match topic_length(body, remaining)? {
                0 => (remaining > 5 && body.get(2..)?.iter().take(TOPIC_CHECKED).any(|byte| *byte == 0x23), false),
                length => (true, length >= 8 && body.len() >= 10),
            },
            SUBSCRIBE | UNSUBSCRIBE => {
                let filters = if subscribes_in_5(body) {
                    varint(body.get(2..)?).map(|(size, width)| 2 + size + width)?
                } else {
                    2
                };
                let left = remaining.checked_sub(filters)?;
                (filters > TOPIC_CHECKED / 2 && remaining < 128 || topic_length(body.get(filters..)?, left)? > 0, false)
            }
            SUBACK => {
                ((3..=32).contains(&remaining) && matches!(body.get(remaining - 1), Some(0..=2 | 0x80..=0xA2)), false)
            }
            UNSUBACK => (remaining == 2 || ((4..=32).contains(&remaining) && body.get(2) == Some(&0)), false),
            PINGREQ | PINGRESP => (remaining == 0, false),
            DISCONNECT | AUTH => (remaining == 0 || ends_after(1), false),
            _ => (remaining == 2 || ends_after(3), false),
        };
        plausible.then_some(Self { control, body: 1 + width, length: 1 + width + remaining, distinct })
    }

    /// The packet that `bytes` are, whole or damaged, unless they are a bare message.
    #[inline]
    pub fn filling(bytes: &[u8]) -> Option<Self> {
        let packet = Self::starting(bytes)?;
        let bare = Shape::of(bytes, None);
        let damaged = !bare.sound && (packet.distinct || (packet.is_publish() && bare.family == Family::Unknown));
        (!bare.fits(bytes) && (packet.length == bytes.len() || damaged)).then_some(packet)
    }

    fn kind(self) -> u8 {
        self.control >> 4
    }

    pub fn is_publish(self) -> bool {
        self.kind() == PUBLISH
    }

    fn has_id(self) -> bool {
        self.control & 0x06 != 0
    }

    /// For a CONNECT packet, whether it asks for MQTT 5.
    pub fn connects_in_5(self, bytes: &[u8]) -> Option<bool> {
        (self.kind() == CONNECT).then(|| bytes.get(self.body + 6) == Some(&5))
    }

    /// Nothing in a PUBLISH states its version, so the reading that gives the better message wins.
    pub fn publish(self, bytes: &[u8], mqtt_5: bool) -> Option<Publish<'_>> {
        let (name, rest) = split_string(bytes.get(self.body..).filter(|_| self.is_publish())?)?;
        let (topic, rest) = (Topic::parse(name), rest.get(if self.has_id() { 2 } else { 0 }..)?);
        let Some(after_properties) = properties::skip(rest) else {
            return Some(Publish { topic, has_properties: false, message: rest });
        };
        let merit = |message: &[u8]| {
            let shape = Shape::of(message, topic.carries);
            (shape.fits(message) || message.is_empty(), shape.sound)
        };
        let (older, newer) = (merit(rest), merit(after_properties));
        let has_properties = newer > older || (newer == older && (mqtt_5 || name.is_empty() || !older.1));
        Some(Publish { topic, has_properties, message: if has_properties { after_properties } else { rest } })
    }
}

/// A number of up to four bytes, seven bits in each, in its shortest form; and its size.
#[inline]
fn varint(bytes: &[u8]) -> Option<(usize, usize)> {
    let width = bytes.iter().take(4).position(|byte| byte & 0x80 == 0)? + 1;
    let number = bytes[..width].iter().rev().fold(0, |number, byte| number << 7 | usize::from(byte & 0x7F));
    (width == 1 || bytes[width - 1] != 0).then_some((number, width))
}

pub fn to_varint(mut number: u64) -> Result<Vec<u8>, String> {
    const LARGEST: u64 = (1 << 28) - 1;
    if number > LARGEST {
        return Err(format!("{number} is outside the range 0 to {LARGEST}"));
    }
    let mut bytes = Vec::new();
    while number > 0x7F {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    Ok(bytes)
}

/// A string with its two-byte length, and what follows it.
fn split_string(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    rest.split_at_checked(u16::from_be_bytes(*length).into())
}

/// The length of the topic that `bytes` begin with, if it fits in `room` and starts as text.
#[inline]
fn topic_length(bytes: &[u8], room: usize) -> Option<usize> {
    let (length, name) = bytes.split_first_chunk()?;
    let length = usize::from(u16::from_be_bytes(*length));
    let is_text = || {
        let start = &name[..name.len().min(length).min(TOPIC_CHECKED)];
        !start.iter().any(u8::is_ascii_control)
            && std::str::from_utf8(start).err().is_none_or(|error| error.error_len().is_none())
    };
    (length <= LONGEST_TOPIC && length + 2 <= room && is_text()).then_some(length)
}

/// In 3.1.1 the packet id is followed by a filter's length, which is neither 0 nor in practice above 255.
fn subscribes_in_5(body: &[u8]) -> bool {
    !matches!(body, [_, _, 0, 1..=255, ..])
}
