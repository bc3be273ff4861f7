//! Follows TCP connections, and writes the messages of those that speak MQTT into a capture.

use std::collections::BTreeMap;

use super::link::{Segment, key_of};
use super::mqtt::{Packet, Version};
use super::splitter::{Found, Splitter};
use super::tcp::Reassembly;
use super::{Remarks, snapped_text};
use crate::capture::{Capture, Stamp};
use crate::model::text::Counted;
use crate::model::{Direction, Numbering, Time};

/// Each takes up to a kilobyte, many times the packet that opens it.
const MAX_CONNECTIONS: usize = 250_000;
const MQTT_PORT: u16 = 1883;
/// Without a CONNECT, a connection counts as MQTT once the topics of its messages add up to this many bytes.
const CONVINCING_TOPICS: usize = 4;

#[derive(Default)]
pub struct Network {
    /// Of endpoints, the lesser first.
    pairs: Numbering,
    /// The latest connection of each pair.
    latest: Vec<usize>,
    connections: Vec<Connection>,
}

impl Network {
    /// Follows the segment's connection only to learn about it.
    pub fn scout(&mut self, segment: &Segment<'_>) {
        self.follow(segment, None, &mut Capture::new(), &mut Remarks::default());
    }

    pub fn end_scouting(&mut self) {
        self.connections.iter_mut().for_each(|it| it.close(&mut Capture::new(), &mut Remarks::default()));
    }

    /// `scout` has seen the same segments, and more.
    pub fn take(&mut self, segment: &Segment<'_>, scout: &Self, capture: &mut Capture, remarks: &mut Remarks) {
        self.follow(segment, Some(scout), capture, remarks);
    }

    /// Hands out what still waits.
    pub fn finish(mut self, scout: &Self, capture: &mut Capture, remarks: &mut Remarks) {
        for (number, connection) in self.connections.iter_mut().enumerate() {
            connection.session.learn(Some(scout), number);
            connection.close(capture, remarks);
            match (connection.session.stated, connection.session.version) {
                (Some(_), _) => {}
                (None, Some(Version::V3)) => remarks.count("connection", "without a start read as MQTT 3.1.1"),
                (None, Some(Version::V5)) => remarks.count("connection", "without a start read as MQTT 5"),
                (None, None) => remarks.count("TCP connection", "without plain MQTT passed over"),
            }
        }
    }

    fn follow(&mut self, segment: &Segment<'_>, scout: Option<&Self>, capture: &mut Capture, remarks: &mut Remarks) {
        let Segment { from, to, tcp, .. } = segment;
        if tcp.rst() {
            return;
        }
        let (side, fresh) = (usize::from(from > to), self.connections.len());
        let key = [key_of(from.min(to)), key_of(from.max(to))];
        if fresh == MAX_CONNECTIONS && self.pairs.get(key.as_flattened()).is_none_or(|_| tcp.syn()) {
            return remarks.count("packet", "of connections after the first 250,000 passed over");
        }
        let pair = self.pairs.number(key.as_flattened());
        if pair == self.latest.len() {
            self.latest.push(fresh);
        }
        let number = &mut self.latest[pair];
        let is_restarted = |old: &&mut Connection| {
            tcp.syn() && !tcp.ack() && old.sides[side].tcp.is_restarted_by(tcp.sequence_number())
        };
        if let Some(old) = self.connections.get_mut(*number).filter(is_restarted) {
            old.session.learn(scout, *number);
            old.close(capture, remarks);
            *number = fresh;
        }
        if *number == fresh {
            // Until a packet tells: clients tend to get their ports from the top of the range.
            let rank = |port: u16| (port != MQTT_PORT, port);
            let from_client = if tcp.syn() { !tcp.ack() } else { rank(from.1) > rank(to.1) };
            let session =
                Session { client: side ^ usize::from(!from_client), is_scouted: scout.is_none(), ..Session::default() };
            self.connections.push(Connection { session, ..Connection::default() });
        }
        let connection = &mut self.connections[*number];
        connection.session.learn(scout, *number);
        if tcp.ack() {
            connection.sides[1 - side].tcp.acknowledged(tcp.acknowledgment_number());
            connection.drain(1 - side, capture, remarks);
        }
        if connection.sides[side].tcp.add(segment) && connection.session.version.is_some() {
            remarks.count("retransmission", "passed over");
        }
        connection.drain(side, capture, remarks);
    }
}

#[derive(Default)]
struct Connection {
    sides: [Side; 2],
    session: Session,
}

#[derive(Default)]
struct Side {
    tcp: Reassembly,
    splitter: Splitter,
    time: Option<Time>,
}

impl Connection {
    fn drain(&mut self, side: usize, capture: &mut Capture, remarks: &mut Remarks) {
        while let Some(piece) = self.sides[side].tcp.next_piece() {
            if piece.missing > 0 {
                self.break_off(side, piece.missing, capture, remarks);
                let text = format!("The capture missed {} of a TCP stream", Counted(piece.missing, "byte"));
                self.session.report_loss(piece.time, text, capture);
            }
            let Side { splitter, time, .. } = &mut self.sides[side];
            *time = piece.time;
            splitter.push(&piece.bytes, &mut |found| self.session.take(found, side, piece.time, capture, remarks));
            if piece.snapped > 0 {
                self.break_off(side, piece.snapped, capture, remarks);
                self.session.report_loss(piece.time, snapped_text(piece.snapped), capture);
            }
        }
    }

    /// Returns whether the stream broke off within a message.
    fn break_off(&mut self, side: usize, missing: u64, capture: &mut Capture, remarks: &mut Remarks) -> bool {
        let (Side { splitter, time, .. }, mut is_cut) = (&mut self.sides[side], false);
        splitter.break_off(missing, &mut |found| {
            is_cut |= matches!(found, Found::Packet(packet) if packet.is_publish() && !packet.is_whole());
            self.session.take(found, side, *time, capture, remarks);
        });
        is_cut
    }

    fn close(&mut self, capture: &mut Capture, remarks: &mut Remarks) {
        for side in 0..2 {
            self.sides[side].tcp.close();
            self.drain(side, capture, remarks);
            if self.break_off(side, 0, capture, remarks) {
                self.session.report_loss(self.sides[side].time, "A TCP stream ends within a message".into(), capture);
            }
        }
    }
}

/// The MQTT side of a connection.
#[derive(Default)]
struct Session {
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
    /// Takes over the scout's guess about the connection with this number, if neither has seen a CONNECT.
    fn learn(&mut self, scout: Option<&Network>, number: usize) {
        let Some(Connection { session: ahead, .. }) = scout.and_then(|scout| scout.connections.get(number)) else {
            return;
        };
        if ahead.stated.is_none() && ahead.clues.topic_bytes >= CONVINCING_TOPICS {
            (self.version, self.client) = (Some(ahead.clues.version()), ahead.client);
        }
    }

    fn take(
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
            return self.clues.add(&packet);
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

    fn report_loss(&self, time: Option<Time>, text: String, capture: &mut Capture) {
        if self.version.is_some() {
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
