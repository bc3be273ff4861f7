//! Follows TCP connections, and writes the messages of those that speak MQTT into a capture.

use super::link::{Segment, key_of};
use super::session::Session;
use super::splitter::{Found, Splitter};
use super::tcp::Reassembly;
use super::{Remarks, snapped_text};
use crate::capture::Capture;
use crate::model::text::Counted;
use crate::model::{Numbering, Time};

/// Each takes up to a kilobyte, many times the packet that opens it.
const MAX_CONNECTIONS: usize = 250_000;
const MQTT_PORT: u16 = 1883;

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
            connection.session.learn(scout.session(number));
            connection.close(capture, remarks);
            connection.session.remark(remarks);
        }
    }

    fn session(&self, number: usize) -> Option<&Session> {
        self.connections.get(number).map(|connection| &connection.session)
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
            old.session.learn(scout.and_then(|scout| scout.session(*number)));
            old.close(capture, remarks);
            *number = fresh;
        }
        if *number == fresh {
            // Until a packet tells: clients tend to get their ports from the top of the range.
            let rank = |port: u16| (port != MQTT_PORT, port);
            let from_client = if tcp.syn() { !tcp.ack() } else { rank(from.1) > rank(to.1) };
            let session = Session::new(side ^ usize::from(!from_client), scout.is_none());
            self.connections.push(Connection { session, ..Connection::default() });
        }
        let connection = &mut self.connections[*number];
        connection.session.learn(scout.and_then(|scout| scout.session(*number)));
        if tcp.ack() {
            connection.sides[1 - side].tcp.acknowledged(tcp.acknowledgment_number());
            connection.drain(1 - side, capture, remarks);
        }
        if connection.sides[side].tcp.add(segment) && connection.session.is_mqtt() {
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
