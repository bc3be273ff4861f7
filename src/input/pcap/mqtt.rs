//! As much of MQTT 3.1.1 and 5 (OASIS) as it takes to find packets in a stream and the message in a PUBLISH.
//! Unlike a client's codec, it must judge packets that are incomplete or may be none at all.

const CONNECT: u8 = 1;
const CONNACK: u8 = 2;
const PUBLISH: u8 = 3;
const TOPIC_ALIAS: u8 = 0x23;

/// A search tries every byte as a start, so it passes over a PUBLISH whose topic or alias takes more bytes than this.
const MAX_SEARCHED: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// 3.1 and 3.1.1.
    V3,
    V5,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Incomplete,
    Invalid,
}

/// A packet, of which only the start may be there.
#[derive(Clone, Copy)]
pub struct Packet<'a> {
    first: u8,
    /// What there is of the bytes behind the fixed header.
    body: &'a [u8],
    body_length: usize,
    /// With the fixed header.
    pub length: usize,
}

pub struct Message<'a> {
    /// Empty if an alias stands for it.
    pub topic: &'a str,
    pub alias: Option<u16>,
    pub payload: &'a [u8],
    /// Whether version 3 payload is unlikely to look like this message's properties.
    pub is_telling: bool,
}

fn take<'a>(bytes: &mut &'a [u8], length: usize) -> Result<&'a [u8], Fault> {
    bytes.split_off(..length).ok_or(Fault::Incomplete)
}

fn take_u16(bytes: &mut &[u8]) -> Result<u16, Fault> {
    take(bytes, 2).map(|pair| u16::from_be_bytes([pair[0], pair[1]]))
}

fn take_counted<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8], Fault> {
    let length = take_u16(bytes)?;
    take(bytes, length.into())
}

fn take_variable(bytes: &mut &[u8]) -> Result<usize, Fault> {
    let mut value = 0;
    for shift in [0, 7, 14, 21] {
        let byte = take(bytes, 1)?[0];
        value |= usize::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(Fault::Invalid)
}

impl<'a> Packet<'a> {
    /// The packet at the start of `bytes`, if its fixed header is legal.
    pub fn at(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut rest = bytes;
        let first = take(&mut rest, 1)?[0];
        let is_legal = match (first >> 4, first & 15) {
            (0, _) => false,
            (PUBLISH, flags) => flags & 6 != 6,
            (6 | 8 | 10, flags) => flags == 2,
            (_, flags) => flags == 0,
        };
        let body_length = if is_legal { take_variable(&mut rest)? } else { return Err(Fault::Invalid) };
        let length = bytes.len() - rest.len() + body_length;
        Ok(Self { first, body: &rest[..rest.len().min(body_length)], body_length, length })
    }

    pub fn is_whole(&self) -> bool {
        self.body.len() == self.body_length
    }

    pub fn is_publish(&self) -> bool {
        self.first >> 4 == PUBLISH
    }

    /// Checks all that can be checked of a packet that was found by searching.
    pub fn check(&self) -> Result<(), Fault> {
        let is_likely = match self.first >> 4 {
            CONNECT if self.body.len() < 9 && !self.is_whole() => return Err(Fault::Incomplete),
            CONNECT => self.connect_version().is_some(),
            PUBLISH => return self.check_topic(),
            CONNACK => return self.check_acknowledgement(2),
            4..=7 => return self.check_acknowledgement(3),
            // Subscribing and unsubscribing, and the answers to both.
            8 | 10 => (5..128).contains(&self.body_length),
            9 | 11 => (2..8).contains(&self.body_length),
            12..=14 => self.body_length == 0,
            _ => false,
        };
        if is_likely { Ok(()) } else { Err(Fault::Invalid) }
    }

    /// In version 5, properties may follow the fixed bytes and fill the rest.
    fn check_acknowledgement(&self, fixed: usize) -> Result<(), Fault> {
        if (2..=fixed).contains(&self.body_length) {
            return Ok(());
        }
        let mut rest = self.body.get(fixed..).unwrap_or_default();
        let length = take_variable(&mut rest).map_err(|fault| self.final_fault(fault))?;
        if self.body.len() - rest.len() + length == self.body_length { Ok(()) } else { Err(Fault::Invalid) }
    }

    fn check_topic(&self) -> Result<(), Fault> {
        let mut rest = self.body;
        let length = usize::from(take_u16(&mut rest).map_err(|fault| self.final_fault(fault))?);
        let topic = &rest[..rest.len().min(length)];
        let is_too_long = length > MAX_SEARCHED || length + 2 > self.body_length;
        if is_too_long || topic.iter().any(|byte| byte.is_ascii_control() || b"#+".contains(byte)) {
            return Err(Fault::Invalid);
        } else if topic.len() < length {
            return Err(Fault::Incomplete);
        }
        // Only an alias can stand in for the topic.
        let (body, body_length) = (&self.body[..self.body.len().min(MAX_SEARCHED)], self.body_length.min(MAX_SEARCHED));
        let start = Self { body, body_length, ..*self };
        let is_named =
            length > 0 || start.message(Version::V5).map_err(|fault| start.final_fault(fault))?.alias.is_some();
        if is_named && std::str::from_utf8(topic).is_ok() { Ok(()) } else { Err(Fault::Invalid) }
    }

    fn final_fault(&self, fault: Fault) -> Fault {
        if self.is_whole() { Fault::Invalid } else { fault }
    }

    /// The version that this packet asks for, if it is a CONNECT.
    pub fn connect_version(&self) -> Option<Version> {
        let mut rest = Some(self.body).filter(|_| self.first >> 4 == CONNECT)?;
        take_counted(&mut rest).ok().filter(|name| matches!(*name, b"MQTT" | b"MQIsdp"))?;
        // Bridges set the top bit.
        Some(if rest.first()? & 0x7f == 5 { Version::V5 } else { Version::V3 })
    }

    /// Whether this is an acknowledgement that is longer than version 3 allows.
    pub fn needs_version_5(&self) -> bool {
        matches!(self.first >> 4, CONNACK | 4..=7) && self.body_length > 2
    }

    /// Whether the client sent this packet, if only one end sends its kind.
    pub fn is_from_client(&self) -> Option<bool> {
        match self.first >> 4 {
            // Requests to subscribe and unsubscribe, and pings.
            CONNECT | 8 | 10 | 12 => Some(true),
            CONNACK | 9 | 11 | 13 => Some(false),
            _ => None,
        }
    }

    /// Reads a PUBLISH.
    pub fn message(&self, version: Version) -> Result<Message<'a>, Fault> {
        let mut rest = self.body;
        let topic = std::str::from_utf8(take_counted(&mut rest)?).map_err(|_| Fault::Invalid)?;
        let has_id = self.first & 6 != 0;
        take(&mut rest, if has_id { 2 } else { 0 })?;
        let length = if version == Version::V5 { take_variable(&mut rest)? } else { 0 };
        let mut properties = take(&mut rest, length)?;
        let mut message = Message { topic, alias: None, payload: rest, is_telling: properties.is_empty() };
        while let Some(id) = properties.split_off_first() {
            message.take_property(*id, &mut properties).map_err(|_| Fault::Invalid)?;
        }
        Ok(message)
    }
}

impl Message<'_> {
    fn take_property(&mut self, id: u8, rest: &mut &[u8]) -> Result<(), Fault> {
        match id {
            // Payload format and expiry: small numbers, as the first bytes of many a payload are.
            0x01 => return take(rest, 1).map(drop),
            0x02 => return take(rest, 4).map(drop),
            // Content type, response topic and correlation data.
            0x03 | 0x08 | 0x09 => _ = take_counted(rest)?,
            // Subscription id.
            0x0b => _ = take_variable(rest)?,
            TOPIC_ALIAS => self.alias = Some(take_u16(rest)?),
            // A user's name and value.
            0x26 => _ = (take_counted(rest)?, take_counted(rest)?),
            _ => return Err(Fault::Invalid),
        }
        self.is_telling = true;
        Ok(())
    }
}
