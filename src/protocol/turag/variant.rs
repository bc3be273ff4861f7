//! Works out the checksum type from the start of a capture.

use super::Turag;
use super::commands::Command;
use super::dialect::{CHECKSUM, Dialect, LONG_DATA, Scheme};
use super::pairing::Relation;
use super::tag::Tag;
use crate::model::RowKind;
use crate::model::text::Counted;
use crate::protocol::{Decoder, End, Finding, Frame, Settings, Window};

/// Enough for a hundred exchanges.
const SAMPLE: usize = 2048;

/// How a checksum type fares.
#[derive(Default)]
struct Fit {
    /// In sound packets that are paired or fill a line. Other packets may be chance.
    explained: usize,
    responses: u64,
    crc_16_packets: u64,
}

fn fit(sample: &Window<'_>, settings: &Settings, scheme: Option<Scheme>) -> Fit {
    let mut decoder = Turag::new(Dialect { scheme, ..Dialect::new(settings) });
    let (mut fit, mut rest, mut unpaired) = (Fit::default(), *sample, 0);
    for row in 0.. {
        let Some(cut) = (!rest.bytes.is_empty()).then(|| decoder.cut(&rest)).flatten() else { break };
        let (bytes, later) = rest.bytes.split_at(cut.length);
        (rest.bytes, rest.offset) = (later, rest.offset + cut.length as u64);
        rest.marks = &rest.marks[rest.marks.partition_point(|mark| mark.offset < rest.offset)..];
        let request = std::mem::take(&mut unpaired);
        let Some(head) = decoder.bus.dialect.head(bytes).filter(|_| cut.kind == RowKind::Frame) else { continue };
        let mut frame = Frame { bytes, row, tag: cut.tag, ..Frame::default() };
        let seal = decoder.bus.dialect.seal(bytes, decoder.bus.scheme(head.address, row));
        frame.context = decoder.track(&frame);
        let Some(seal) = seal.filter(|seal| seal.holds()) else { continue };
        if let Some((Relation::Answers(question), _)) = Relation::of(&frame) {
            fit.explained += request + bytes.len();
            fit.responses += u64::from(question.command != Command::CustomBroadcast);
        } else if Tag::unpack(cut.tag).fills_line {
            fit.explained += bytes.len();
        } else {
            unpaired = bytes.len();
            continue;
        }
        fit.crc_16_packets += u64::from(seal.size == 2);
    }
    fit
}

pub fn detect(head: &Window<'_>, settings: &Settings) -> Vec<Finding> {
    if Dialect::new(settings).scheme.is_some() {
        return Vec::new();
    }
    let length = head.bytes.len().min(SAMPLE);
    let sample = Window { bytes: &head.bytes[..length], end: End::Closed, ..*head };
    let finding = |value, reason| vec![Finding { key: CHECKSUM.key, value, reason }];
    let crc = fit(&sample, settings, None);
    if crc.explained * 4 <= length {
        let xor = fit(&sample, settings, Some(Scheme::Xor));
        if xor.responses > 0 && xor.explained * 3 >= length * 2 {
            let (exchanges, share) = (Counted(xor.responses, "exchange"), crc.explained * 100 / length);
            return finding("xor", format!("XOR fits {exchanges}, while CRC-8 explains {share}% of the bytes"));
        }
    }
    if length > crc.explained.max(LONG_DATA) {
        let mixed = fit(&sample, settings, Some(Scheme::Mixed));
        if mixed.crc_16_packets > 0 && mixed.explained > crc.explained && mixed.explained * 2 >= length {
            return finding("mixed", format!("CRC-16 fits {}", Counted(mixed.crc_16_packets, "long packet")));
        }
    }
    Vec::new()
}
