//! pcap and pcapng files: MQTT messages on TCP, and serial bytes in the user link types.

pub mod container;
mod link;
mod mqtt;
mod network;
mod reader;
mod serial;
mod session;
mod splitter;
mod tcp;
#[cfg(all(test, not(target_arch = "wasm32")))]
pub mod tests;

use std::ops::RangeInclusive;

use super::FileFormat;
use crate::model::text::Counted;

pub static FORMAT: FileFormat = FileFormat {
    id: "pcap",
    name: "pcap or pcapng",
    recognise: |source| container::recognise(source.bytes),
    start: |_| Box::new(reader::Reader::default()),
};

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

fn snapped_text(bytes: u64) -> String {
    format!("The capture's snap length cut off {}", Counted(bytes, "byte"))
}
