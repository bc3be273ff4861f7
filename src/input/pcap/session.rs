//! The MQTT side of a TCP connection: its version and client, and the messages that it puts into a capture.

use std::collections::BTreeMap;

use super::Remarks;
use super::mqtt::{Packet, Version};
use super::splitter::Found;
use crate::capture::{Capture, Stamp};
use crate::model::text::Counted;
use crate::model::{Direction, Time};

/// Without a CONNECT, a connection counts as MQTT once the topics of its messages add up to this many bytes.
const CONVINCING_TOPICS: usize = 4;

#[derive(Default)]
pub struct Session {
    /// Which side is the client.
    client: usize,
    /// What its CONNECT says.
    stated: Option<Version>,
    /// Until this is known, the connection may not be MQTT at all, and nothing of it is kept.
    version: Option<Version>,
    /// Such a session only gathers clues, and never gets a `version`.
    is_scouted: bool,
    clues: Clues,
    /// The topics that each side has given a number, by twice that number plus the side.
    aliases: BTreeMap<u64, String>,
}

impl Session {
    pub fn new(client: usize, is_scouted: bool) -> Self {
        Self { client, is_scouted, ..Self::default() }
    }

    /// Takes over the guess of the scouted session `ahead`, unless that has seen a CONNECT.
    pub fn learn(&mut self, ahead: Option<&Self>) {
        if let Some(ahead) = ahead.filter(|it| it.stated.is_none() && it.clues.topic_bytes >= CONVINCING_TOPICS) {
            (self.version, self.client) = (Some(ahead.clues.version()), ahead.client);
        }
    }

    pub fn is_mqtt(&self) -> bool {
        self.version.is_some()
    }

    /// Counts a connection that was read by a guess, or not at all.
    pub fn remark(&self, remarks: &mut Remarks) {
        match (self.stated, self.version) {
            (Some(_), _) => {}
            (None, Some(Version::V3)) => remarks.count("connection", "without a start read as MQTT 3.1.1"),
            (None, Some(Version::V5)) => remarks.count("connection", "without a start read as MQTT 5"),
            (None, None) => remarks.count("TCP connection", "without plain MQTT passed over"),
        }
    }

    pub fn take(
        &mut self,
        found: Found<'_>,
        side: usize,
        time: Option<Time>,
        capture: &mut Capture,
        remarks: &mut Remarks,
    ) {
        let packet = match found {
            Found::Packet(packet) => packet,
            Found::Stray(bytes) => {
                let text = format!("Passed over {} outside any whole MQTT packet", Counted(bytes, "byte"));
                return self.report_loss(time, text, capture);
            }
            Found::TooLong(bytes) => {
                let text = format!("Passed over an MQTT packet of {}, too long to keep", Counted(bytes, "byte"));
                return self.report_loss(time, text, capture);
            }
        };
        if let Some(from_client) = packet.is_from_client().filter(|_| self.stated.or(self.version).is_none()) {
            self.client = side ^ usize::from(!from_client);
        }
        self.stated = packet.connect_version().or(self.stated);
        if self.is_scouted {
            if self.stated.is_none() {
                self.clues.add(&packet);
            }
            return;
        }
        self.version = self.stated.or(self.version);
        let Some(version) = self.version.filter(|_| packet.is_publish()) else { return };
        let message = match packet.message(version) {
            Ok(message) if !message.payload.is_empty() => message,
            _ if !packet.is_whole() => return,
            Ok(message) => {
                self.topic_of(side, message.topic, message.alias);
                return remarks.count("empty message", "passed over");
            }
            Err(_) => return self.report_loss(time, "Passed over a malformed MQTT PUBLISH packet".into(), capture),
        };
        let direction = Some(if side == self.client { Direction::Tx } else { Direction::Rx });
        let topic = self.topic_of(side, message.topic, message.alias);
        capture.push_message(Stamp { time, direction, topic, ..Stamp::default() }, message.payload);
    }

    /// Learns or looks up an alias. One whose topic was not captured gives none.
    fn topic_of<'a>(&'a mut self, side: usize, topic: &'a str, alias: Option<u16>) -> Option<&'a str> {
        match alias.map(|alias| 2 * u64::from(alias) + side as u64) {
            Some(alias) if topic.is_empty() => return self.aliases.get(&alias).map(String::as_str),
            Some(alias) => _ = self.aliases.insert(alias, topic.into()),
            None => {}
        }
        Some(topic)
    }

    pub fn report_loss(&self, time: Option<Time>, text: String, capture: &mut Capture) {
        if self.is_mqtt() {
            capture.event(time, text, true);
        }
    }
}

/// What the packets of a connection without a CONNECT say about it.
#[derive(Default)]
struct Clues {
    topic_bytes: usize,
    suggests_5: bool,
    rules_out_5: bool,
}

impl Clues {
    fn add(&mut self, packet: &Packet<'_>) {
        self.suggests_5 |= packet.needs_version_5();
        if packet.is_publish() && packet.is_whole() && packet.check().is_ok() {
            self.topic_bytes += packet.message(Version::V3).map_or(0, |message| message.topic.len().max(1));
            match packet.message(Version::V5) {
                Ok(message) => self.suggests_5 |= message.is_telling,
                Err(_) => self.rules_out_5 = true,
            }
        }
    }

    fn version(&self) -> Version {
        if self.suggests_5 && !self.rules_out_5 { Version::V5 } else { Version::V3 }
    }
}
