//! Reads the packets of a file into a capture.
//!
//! Of a TCP connection whose start is missing, only later packets tell whether it is MQTT, and which version. So
//! network packets wait in a queue, while a scout follows their connections ahead of them.

use std::collections::VecDeque;

use super::container::{Packet, Packets};
use super::network::Network;
use super::{Remarks, USER_LINKS, link, serial};
use crate::input::{FileReader, InputError, Loaded, Supply};
use crate::model::Numbering;

/// How many bytes of packets the scout is ahead.
pub(super) const LOOK_AHEAD: usize = 1 << 20;

#[derive(Default)]
pub struct Reader {
    /// `None` until the file's header is there.
    packets: Option<Packets>,
    queue: Queue,
}

#[derive(Default)]
struct Queue {
    waiting: VecDeque<Packet<'static>>,
    waiting_bytes: usize,
    scout: Network,
    network: Network,
    remarks: Remarks,
    unknown_links: Vec<u32>,
    serial_interfaces: Numbering,
    /// The interface of the latest serial packet without a direction.
    serial_interface: Option<u32>,
}

impl FileReader for Reader {
    fn read(&mut self, bytes: &[u8], supply: Supply, loaded: &mut Loaded) -> Result<usize, InputError> {
        let mut rest = bytes;
        if self.packets.is_none() {
            self.packets = Packets::start(&mut rest, supply)?;
        }
        if let Some(packets) = &mut self.packets {
            packets.visit(&mut rest, |packet| self.queue.take(packet, loaded));
        }
        if supply == Supply::Ended {
            self.queue.scout.end_scouting();
        }
        while supply != Supply::Flowing && self.queue.write_next(loaded) {}
        Ok(bytes.len() - rest.len())
    }

    fn finish(self: Box<Self>, left: usize, loaded: &mut Loaded) -> Result<(), InputError> {
        let Queue { scout, network, mut remarks, unknown_links, serial_interfaces, .. } = self.queue;
        network.finish(&scout, &mut loaded.capture, &mut remarks);
        loaded.remarks.extend(remarks.into_texts());
        loaded.remarks.extend(unknown_links.iter().map(|link| format!("packets of link type {link} passed over")));
        if serial_interfaces.len() > 1 {
            loaded.remarks.push(format!("bytes of {} serial interfaces merged", serial_interfaces.len()));
        }
        loaded.remarks.extend(self.packets.map(|packets| packets.faults(left)).unwrap_or_default());
        if loaded.capture.has_been_empty() {
            let details =
                if loaded.remarks.is_empty() { "it has no packets".into() } else { loaded.remarks.join(", ") };
            return Err(InputError::new(format!("this capture holds no MQTT messages and no serial bytes: {details}")));
        }
        Ok(())
    }
}

impl Queue {
    #[inline]
    fn take(&mut self, packet: Packet<'_>, loaded: &mut Loaded) {
        if self.waiting.is_empty() && USER_LINKS.contains(&packet.link) {
            self.write_serial(&packet, loaded);
        } else {
            self.enqueue(packet, loaded);
        }
    }

    fn enqueue(&mut self, packet: Packet<'_>, loaded: &mut Loaded) {
        if let Ok(segment) = link::segment_of(&packet) {
            self.scout.scout(&segment);
        }
        self.waiting_bytes += packet.size();
        self.waiting.push_back(packet.into_owned());
        while self.waiting_bytes > LOOK_AHEAD && self.write_next(loaded) {}
    }

    /// Returns whether a packet was waiting.
    fn write_next(&mut self, loaded: &mut Loaded) -> bool {
        let Some(packet) = self.waiting.pop_front() else { return false };
        self.waiting_bytes -= packet.size();
        match link::segment_of(&packet) {
            Ok(segment) => self.network.take(&segment, &self.scout, &mut loaded.capture, &mut self.remarks),
            Err(link::Other::Link) if USER_LINKS.contains(&packet.link) => self.write_serial(&packet, loaded),
            Err(link::Other::Link) => {
                if let Err(at) = self.unknown_links.binary_search(&packet.link) {
                    self.unknown_links.insert(at, packet.link);
                }
            }
            Err(link::Other::Protocol) => self.remarks.count("packet", "other than TCP passed over"),
            Err(link::Other::Fragment) => self.remarks.count("IP fragment", "passed over"),
            Err(link::Other::Damaged) => self.remarks.count("packet", "with cut or damaged headers passed over"),
        }
        true
    }

    #[inline]
    fn write_serial(&mut self, packet: &Packet<'_>, loaded: &mut Loaded) {
        if packet.direction.is_none() && self.serial_interface.replace(packet.interface) != Some(packet.interface) {
            self.serial_interfaces.number(&packet.interface.to_le_bytes());
        }
        serial::push(loaded, packet);
    }
}
