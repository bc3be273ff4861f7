//! Cuts one direction of a TCP stream into MQTT packets, and finds their starts again after a hole.

use super::mqtt::{Fault, Packet};

/// The longest packet that is kept.
const MAX_PACKET: usize = 1 << 20;

pub enum Found<'a> {
    /// Incomplete if the stream broke off in it.
    Packet(Packet<'a>),
    /// This many bytes belong to no packet whose start was captured.
    Stray(u64),
    /// A packet of this length is passed over.
    TooLong(u64),
}

#[derive(Default)]
pub struct Splitter {
    buffer: Vec<u8>,
    /// Where the bytes in `buffer` start that are not dealt with.
    start: usize,
    /// Whether `start` is known to be the start of a packet.
    in_step: bool,
    /// What is still to come of a packet that was given up.
    to_skip: u64,
    /// Bytes passed over in the current search.
    stray: u64,
}

impl Splitter {
    pub fn push(&mut self, bytes: &[u8], found: &mut dyn FnMut(Found<'_>)) {
        let skipped = self.to_skip.min(bytes.len() as u64);
        self.to_skip -= skipped;
        self.buffer.extend_from_slice(&bytes[skipped as usize..]);
        self.split(false, found);
        if self.start > self.buffer.len() / 2 {
            self.buffer.drain(..std::mem::take(&mut self.start));
        }
    }

    /// The stream lacks its next `missing` bytes, or ends here.
    pub fn break_off(&mut self, missing: u64, found: &mut dyn FnMut(Found<'_>)) {
        self.split(true, found);
        (self.buffer, self.start) = (Vec::new(), 0);
        self.end_search(found);
        // A hole within one packet leaves the start of the next one known.
        self.in_step &= missing <= self.to_skip;
        self.to_skip = self.to_skip.saturating_sub(missing);
    }

    fn split(&mut self, is_last: bool, found: &mut dyn FnMut(Found<'_>)) {
        while self.start < self.buffer.len() {
            if !self.in_step {
                match self.judge_start(is_last) {
                    Ok(()) => self.end_search(found),
                    Err(Fault::Incomplete) if !is_last => return,
                    Err(_) => {
                        (self.start, self.stray) = (self.start + 1, self.stray + 1);
                        continue;
                    }
                }
            }
            let rest = &self.buffer[self.start..];
            let packet = match Packet::at(rest) {
                Ok(packet) if packet.is_whole() || is_last || packet.length > MAX_PACKET => packet,
                Ok(_) | Err(Fault::Incomplete) if !is_last => return self.in_step = true,
                _ => {
                    self.in_step = false;
                    continue;
                }
            };
            found(if packet.length > MAX_PACKET {
                Found::TooLong(packet.length as u64)
            } else {
                Found::Packet(packet)
            });
            let taken = packet.length.min(rest.len());
            (self.start, self.to_skip, self.in_step) = (self.start + taken, (packet.length - taken) as u64, true);
        }
    }

    /// Whether a packet starts at `start`. Payload may look like one, so what follows it must look like one too.
    fn judge_start(&self, is_last: bool) -> Result<(), Fault> {
        let rest = &self.buffer[self.start..];
        let packet = Packet::at(rest)?;
        // Other packets are too short to be told from payload, except where a search begins.
        let is_first = self.stray == 0;
        if packet.length > MAX_PACKET || !(is_first || packet.is_publish()) {
            return Err(Fault::Invalid);
        }
        packet.check()?;
        match rest.get(packet.length..) {
            _ if packet.connect_version().is_some() => Ok(()),
            None if is_last && is_first => Ok(()),
            None => Err(Fault::Incomplete),
            Some(next) if Packet::at(next).and_then(|next| next.check()) == Err(Fault::Invalid) => Err(Fault::Invalid),
            Some(_) => Ok(()),
        }
    }

    fn end_search(&mut self, found: &mut dyn FnMut(Found<'_>)) {
        if self.stray > 0 {
            found(Found::Stray(std::mem::take(&mut self.stray)));
        }
    }
}
