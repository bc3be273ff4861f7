//! Everything that the rest of the program knows about a protocol.

use super::{Decoder, SettingDef, Settings, Window};
use crate::input::FileFormat;
use crate::model::{DiagnosticDef, Direction, EncodeError, Field, FieldDef, Time, Writer};

/// Writes the fields into the writer's bytes, then fills in lengths and checksums and adds escapes.
pub type Encode = fn(&mut Writer, &[Field], &Settings) -> Result<(), EncodeError>;

/// The answer that a host owes to a received frame, given its bytes and whether it is valid.
pub type Acknowledge = fn(&[u8], bool) -> Option<&'static [u8]>;

pub struct Protocol {
    /// As in `--protocol` and in front of its field ids.
    pub id: &'static str,
    pub name: &'static str,
    /// A few words for the empty page.
    pub about: &'static str,
    pub link: Link,
    /// Every field but the bit fields, which their parents list.
    pub fields: &'static [&'static FieldDef],
    pub diagnostics: &'static [&'static DiagnosticDef],
    pub settings: &'static [SettingDef],
    pub examples: &'static [Example],
    pub templates: &'static [Template],
    /// File formats that only this protocol has.
    pub files: &'static [FileFormat],
    pub decoder: fn(&Settings) -> Box<dyn Decoder>,
    /// Chooses values for settings that are on `auto`, from the start of a capture.
    pub detect_variant: fn(&Window<'_>, &Settings) -> Vec<Finding>,
    pub encode: Encode,
    /// The optional parts that can be added to these fields or removed from them.
    pub reshapes: fn(&[Field]) -> Vec<Reshape>,
    pub acknowledge: Option<Acknowledge>,
    /// What a simulated device and its host exchange in one step. Steps count from 0 and are 200 ms apart.
    /// It is decoded with the settings of the first example.
    pub demo: fn(u64, Time) -> Vec<DemoMessage>,
}

impl Protocol {
    /// Its place in the registry.
    #[inline]
    pub fn slot(&self) -> Option<usize> {
        super::PROTOCOLS.iter().position(|known| std::ptr::eq(*known, self))
    }

    /// Every field, bit fields included.
    pub fn all_fields(&self) -> impl Iterator<Item = &'static FieldDef> + use<> {
        self.fields.iter().flat_map(|def| std::iter::once(def).chain(def.bits)).copied()
    }
}

impl PartialEq for Protocol {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl std::fmt::Debug for Protocol {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.id)
    }
}

/// How a protocol's bytes usually travel.
#[derive(Clone, Copy, Debug)]
pub enum Link {
    /// A serial line, 8N1. Each direction is framed by itself.
    Serial { baud: u32 },
    /// A serial bus, 8N1, whose framer needs to see both directions in one stream.
    Bus { baud: u32 },
    /// `subscribe` is a topic filter to start from, and `publish` gives the usual topic for a message.
    Mqtt { subscribe: &'static str, publish: fn(&[u8]) -> Option<String> },
}

/// A one-click example for the empty page, with made-up addresses and names.
#[derive(Debug)]
pub struct Example {
    pub title: &'static str,
    /// Goes into the paste box: hex, a frame to a line.
    pub text: &'static str,
    pub settings: &'static [(&'static str, &'static str)],
}

/// A valid frame to start building from.
#[derive(Debug)]
pub struct Template {
    /// The heading that it is listed under.
    pub group: &'static str,
    pub title: &'static str,
    /// Hex, a frame to a line. The last is the template; any before it give it its context, as a request does.
    pub hex: &'static str,
    pub settings: &'static [(&'static str, &'static str)],
}

/// A setting's value that was worked out from the bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub key: &'static str,
    pub value: &'static str,
    /// For the user: "CRC-16/XMODEM fits 41 of 41 frames".
    pub reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Add,
    Remove,
}

/// A frame's fields with one optional part more or less.
#[derive(Clone, Debug, PartialEq)]
pub struct Reshape {
    pub change: Change,
    /// The part: "Sequence number", "Channel 3".
    pub part: String,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DemoMessage {
    pub bytes: Vec<u8>,
    pub direction: Direction,
    /// With a topic the bytes are one MQTT message; without, they are part of a stream.
    pub topic: Option<String>,
}
