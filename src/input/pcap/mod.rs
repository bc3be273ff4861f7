//! pcap and pcapng files: MQTT messages on TCP, and serial bytes in the user link types.

pub mod container;
mod link;
mod mqtt;
mod network;
mod serial;
mod splitter;
mod tcp;
#[cfg(all(test, not(target_arch = "wasm32")))]
pub mod tests;

use std::ops::RangeInclusive;

use network::{Network, Survey};
pub(super) use serial::SerialPcap;

use super::{FileFormat, InputError, Loaded, Source};
use crate::model::Numbering;
use crate::model::text::Counted;

pub static FORMAT: FileFormat =
    FileFormat { id: "pcap", name: "pcap or pcapng", recognise: |source| container::recognise(source.bytes), read };

/// The link types that are set aside for private use, USER0 to USER15.
pub const USER_LINKS: RangeInclusive<u32> = 147..=162;

/// How often each thing was met that the user should hear of, by its noun and the words after it.
#[derive(Default)]
struct Remarks(Vec<((&'static str, &'static str), u64)>);

impl Remarks {
    fn count(&mut self, noun: &'static str, rest: &'static str) {
        match self.0.binary_search_by_key(&(noun, rest), |(words, _)| *words) {
            Ok(at) => self.0[at].1 += 1,
            Err(at) => self.0.insert(at, ((noun, rest), 1)),
        }
    }

    fn into_texts(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|((noun, rest), count)| format!("{} {rest}", Counted(count, noun)))
    }
}

fn read(source: Source<'_>) -> Result<Loaded, InputError> {
    let (mut loaded, survey) = read_once(source.bytes, Survey::new())?;
    // Of a connection whose start is missing, only its later packets tell whether it is MQTT, and which version.
    if !survey.is_empty() {
        drop(loaded);
        loaded = read_once(source.bytes, survey)?.0;
    }
    if loaded.capture.is_empty() {
        let details = if loaded.remarks.is_empty() { "it has no packets".into() } else { loaded.remarks.join(", ") };
        return Err(InputError::new(format!("this capture holds no MQTT messages and no serial bytes: {details}")));
    }
    Ok(loaded)
}

fn read_once(file: &[u8], survey: Survey) -> Result<(Loaded, Survey), InputError> {
    let (mut loaded, mut remarks, mut network) = (Loaded::default(), Remarks::default(), Network::new(survey));
    let (mut unknown_links, mut serial_interfaces) = (Vec::new(), Numbering::default());
    let faults = container::packets(file, &mut |packet| {
        if USER_LINKS.contains(&packet.link) {
            if packet.direction.is_none() {
                serial_interfaces.number(&packet.interface.to_le_bytes());
            }
            return serial::push(&mut loaded, &packet);
        }
        match link::segment_of(&packet) {
            Ok(segment) => network.take(&segment, &mut loaded.capture, &mut remarks),
            Err(link::Other::Link) => {
                if let Err(at) = unknown_links.binary_search(&packet.link) {
                    unknown_links.insert(at, packet.link);
                }
            }
            Err(link::Other::Protocol) => remarks.count("packet", "other than TCP passed over"),
            Err(link::Other::Fragment) => remarks.count("IP fragment", "passed over"),
            Err(link::Other::Damaged) => remarks.count("packet", "with cut or damaged headers passed over"),
        }
    })?;
    let survey = network.finish(&mut loaded.capture, &mut remarks);
    loaded.remarks.extend(remarks.into_texts());
    loaded.remarks.extend(unknown_links.iter().map(|link| format!("packets of link type {link} passed over")));
    if serial_interfaces.len() > 1 {
        loaded.remarks.push(format!("bytes of {} serial interfaces merged", serial_interfaces.len()));
    }
    loaded.remarks.extend(faults);
    Ok((loaded, survey))
}

fn snapped_text(bytes: u64) -> String {
    format!("The capture's snap length cut off {}", Counted(bytes, "byte"))
}
