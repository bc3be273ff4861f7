//! The packets of a pcap or pcapng file, as far as the file is sound.

use std::borrow::Cow;
use std::time::Duration;

use pcap_file::pcap::{PcapParser, PcapTsResolution};
use pcap_file::pcapng::blocks::enhanced_packet::EnhancedPacketOption;
use pcap_file::pcapng::blocks::opt_common::CommonOption;
use pcap_file::pcapng::{Block, PcapNgParseError, PcapNgParser};

use crate::input::InputError;
use crate::model::text::{Counted, Grouped};
use crate::model::{Clock, Direction, Time};

/// The type of the block that opens a pcapng file. It reads the same in either byte order.
pub const SECTION_BLOCK: u32 = 0x0a0d_0d0a;
pub const BYTE_ORDER_MAGIC: u32 = 0x1a2b_3c4d;
/// For times in microseconds and in nanoseconds.
const PCAP_MAGICS: [u32; 2] = [0xa1b2_c3d4, 0xa1b2_3c4d];
/// A recorder without a calendar counts from 0, which is not meant as a day in 1970.
const LONGEST_UPTIME: Duration = Duration::from_secs(365 * 24 * 3600);

#[derive(Default)]
pub(super) struct Packet<'a> {
    pub interface: u32,
    pub link: u32,
    pub time: Option<Time>,
    pub direction: Option<Direction>,
    pub data: &'a [u8],
    /// Bytes behind `data` that were not stored.
    pub snapped: u64,
    /// Packets that were lost just before this one.
    pub dropped: u64,
    pub comments: Vec<Cow<'a, str>>,
}

fn has_magic(file: &[u8], at: usize, magic: u32) -> bool {
    file.get(at..at + 4).is_some_and(|found| found == magic.to_le_bytes() || found == magic.to_be_bytes())
}

fn is_pcapng(file: &[u8]) -> bool {
    has_magic(file, 0, SECTION_BLOCK) && has_magic(file, 8, BYTE_ORDER_MAGIC)
}

pub(super) fn recognise(file: &[u8]) -> bool {
    is_pcapng(file) || PCAP_MAGICS.iter().any(|magic| has_magic(file, 0, *magic))
}

fn bad_header() -> InputError {
    InputError::new("this is not a pcap or pcapng file, or its header is cut short or damaged")
}

/// The remark on a file that cannot be read past `position`.
pub fn stop_remark(position: u64, is_cut: bool) -> String {
    let fault = if is_cut { "cut short" } else { "damaged" };
    format!("file {fault} and read up to byte {}", Grouped(position))
}

fn time_of(since_epoch: Duration) -> Option<Time> {
    let clock = if since_epoch < LONGEST_UPTIME { Clock::Elapsed } else { Clock::Utc };
    Some(Time::new(since_epoch.as_nanos().try_into().ok()?, clock))
}

/// The bytes of a packet. A parser never copies them.
pub fn borrowed<'a>(data: &Cow<'a, [u8]>) -> &'a [u8] {
    match data {
        Cow::Borrowed(data) => data,
        Cow::Owned(_) => &[],
    }
}

/// Visits each packet. Returns remarks on what could not be read.
pub(super) fn packets<'a>(file: &'a [u8], visit: &mut dyn FnMut(Packet<'a>)) -> Result<Vec<String>, InputError> {
    if is_pcapng(file) {
        return blocks(file, &mut |parser, block| packet_of(parser, block).into_iter().for_each(&mut *visit));
    }
    let (records, rest) = Records::start(file).ok_or_else(bad_header)?;
    let left = records.visit(rest, visit).len();
    Ok((left > 0).then(|| stop_remark((file.len() - left) as u64, true)).into_iter().collect())
}

/// The records of a pcap file.
pub(super) struct Records {
    parser: PcapParser,
    pub link: u32,
    nanos_per_tick: u64,
}

impl Records {
    /// Reads the file's header, and gives what follows it.
    pub fn start(file: &[u8]) -> Option<(Self, &[u8])> {
        let (rest, parser) = PcapParser::new(file).ok()?;
        let header = parser.header();
        // The upper bits describe frame check sequences.
        let link = u32::from(header.datalink) & 0xffff;
        let nanos_per_tick = if header.ts_resolution == PcapTsResolution::MicroSecond { 1000 } else { 1 };
        Some((Self { parser, link, nanos_per_tick }, rest))
    }

    /// Visits each whole record, and gives what is left.
    pub fn visit<'a>(&self, mut rest: &'a [u8], mut visit: impl FnMut(Packet<'a>)) -> &'a [u8] {
        while let Ok((after, record)) = self.parser.next_raw_packet(rest) {
            let fraction = Duration::from_nanos(u64::from(record.ts_frac) * self.nanos_per_tick);
            let time = time_of(Duration::from_secs(record.ts_sec.into()) + fraction);
            let snapped = record.orig_len.saturating_sub(record.incl_len).into();
            visit(Packet { link: self.link, time, data: borrowed(&record.data), snapped, ..Packet::default() });
            rest = after;
        }
        rest
    }
}

/// Visits each block of a pcapng file after the first. Returns remarks on what could not be read.
pub fn blocks<'a>(file: &'a [u8], visit: &mut dyn FnMut(&PcapNgParser, Block<'a>)) -> Result<Vec<String>, InputError> {
    let (mut rest, mut parser) = PcapNgParser::new(file).map_err(|_| bad_header())?;
    let (mut remarks, mut damaged) = (Vec::new(), 0);
    while !rest.is_empty() {
        let raw;
        (rest, raw) = match parser.next_raw_block(rest) {
            Ok(next) => next,
            Err(error) => {
                let is_cut = matches!(error, PcapNgParseError::IncompleteBuffer(..));
                remarks.push(stop_remark((file.len() - rest.len()) as u64, is_cut));
                break;
            }
        };
        match raw.try_into_block(parser.state()) {
            Ok(block) => visit(&parser, block),
            Err(_) => damaged += 1,
        }
    }
    remarks.extend((damaged > 0).then(|| format!("{} passed over", Counted(damaged, "damaged block"))));
    Ok(remarks)
}

fn packet_of<'a>(parser: &PcapNgParser, block: Block<'a>) -> Option<Packet<'a>> {
    let (interface, time, length, data, options) = match block {
        Block::EnhancedPacket(it) => (it.interface_id, time_of(it.timestamp), it.original_len, it.data, it.options),
        Block::Packet(it) => (it.interface_id.into(), time_of(it.timestamp), it.original_len, it.data, Vec::new()),
        Block::SimplePacket(it) => (0, None, it.original_len, it.data, Vec::new()),
        _ => return None,
    };
    let (link, data) = (parser.interfaces().get(interface as usize)?.linktype.into(), borrowed(&data));
    let snapped = u64::from(length).saturating_sub(data.len() as u64);
    let mut packet = Packet { interface, link, time, data, snapped, ..Packet::default() };
    for option in options {
        match option {
            EnhancedPacketOption::Flags(flags) => {
                packet.direction = [None, Some(Direction::Rx), Some(Direction::Tx), None][flags as usize & 3];
            }
            EnhancedPacketOption::DropCount(count) => packet.dropped = count,
            EnhancedPacketOption::Common(CommonOption::Comment(comment)) => packet.comments.push(comment),
            _ => {}
        }
    }
    Some(packet)
}
