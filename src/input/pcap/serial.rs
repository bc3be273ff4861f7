//! Serial bytes in the user link types.

use super::USER_LINKS;
use super::container::{Packet, Records, stop_remark};
use crate::capture::{Boundary, Stamp};
use crate::input::Loaded;
use crate::model::text::Counted;

/// A packet may be one frame or whatever one read returned, so its end counts as a line break does.
#[inline]
pub(super) fn push(Loaded { capture, notes, .. }: &mut Loaded, packet: &Packet<'_>) {
    if packet.dropped > 0 {
        capture.event(packet.time, format!("The recorder dropped {}", Counted(packet.dropped, "packet")), true);
    }
    if !packet.data.is_empty() {
        if !packet.comments.is_empty() {
            notes.push((capture.end(), packet.comments.join("\n")));
        }
        capture.boundary(Boundary::Line);
        capture.stamp(Stamp { time: packet.time, direction: packet.direction, ..Stamp::default() });
        capture.push(packet.data);
        capture.boundary(Boundary::Line);
    } else if !packet.comments.is_empty() {
        capture.event(packet.time, packet.comments.join("; "), false);
    }
    if packet.snapped > 0 {
        capture.event(packet.time, super::snapped_text(packet.snapped), true);
    }
}

/// Reads a pcap file of serial bytes as it arrives. Network traffic cannot be: it may take a second pass.
pub struct SerialPcap {
    records: Records,
    /// Where in the file the next record starts.
    position: u64,
}

impl SerialPcap {
    /// Takes the file's header off `head`, if it begins such a file.
    pub fn start(head: &mut Vec<u8>) -> Option<Self> {
        let (records, rest) = Records::start(head).filter(|(records, _)| USER_LINKS.contains(&records.link))?;
        let header_size = head.len() - rest.len();
        head.drain(..header_size);
        Some(Self { records, position: header_size as u64 })
    }

    /// Takes the whole records off the front of `held`.
    pub fn take(&mut self, held: &mut Vec<u8>, loaded: &mut Loaded) {
        let used = held.len() - self.records.visit(held, |packet| push(loaded, &packet)).len();
        held.drain(..used);
        self.position += used as u64;
    }

    /// The remark on bytes that are left at the end.
    pub fn remark_on(&self, held: &[u8]) -> Option<String> {
        (!held.is_empty()).then(|| stop_remark(self.position, true))
    }
}
