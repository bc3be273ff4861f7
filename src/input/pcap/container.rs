//! The packets of a pcap or pcapng file, as far as the file is sound.

use std::borrow::Cow;
use std::time::Duration;

use pcap_file::pcap::{PcapParseError, PcapParser, PcapTsResolution};
use pcap_file::pcapng::blocks::enhanced_packet::EnhancedPacketOption;
use pcap_file::pcapng::blocks::opt_common::CommonOption;
use pcap_file::pcapng::{Block, PcapNgParseError, PcapNgParser};

use crate::input::{InputError, Supply};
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
    pub data: Cow<'a, [u8]>,
    /// Bytes behind `data` that were not stored.
    pub snapped: u64,
    /// Packets that were lost just before this one.
    pub dropped: u64,
    pub comments: Vec<Cow<'a, str>>,
}

impl Packet<'_> {
    /// About the memory that it takes.
    pub fn size(&self) -> usize {
        // Not `size_of`, so that the page and the command line look equally far ahead.
        const OVERHEAD: usize = 64;
        self.comments.iter().fold(self.data.len() + OVERHEAD, |size, comment| size + comment.len() + OVERHEAD)
    }

    pub fn into_owned(self) -> Packet<'static> {
        let comments = self.comments.into_iter().map(|comment| comment.into_owned().into()).collect();
        let Self { interface, link, time, direction, snapped, dropped, .. } = self;
        Packet { interface, link, time, direction, data: self.data.into_owned().into(), snapped, dropped, comments }
    }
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

/// A pcap or pcapng file. Each method takes what it reads off the front of `rest`.
pub(super) enum Packets {
    Pcap(Records),
    PcapNg(Blocks),
}

impl Packets {
    /// Reads the file's header, once that is all there.
    pub fn start(rest: &mut &[u8], supply: Supply) -> Result<Option<Self>, InputError> {
        if is_pcapng(rest) {
            return Ok(Blocks::start(rest, supply)?.map(Self::PcapNg));
        }
        match PcapParser::new(rest) {
            Ok((after, parser)) => {
                let position = (rest.len() - after.len()) as u64;
                *rest = after;
                Ok(Some(Self::Pcap(Records { parser, position })))
            }
            Err(PcapParseError::IncompleteBuffer(..)) if supply != Supply::Ended => Ok(None),
            Err(_) => Err(bad_header()),
        }
    }

    /// Visits each whole packet.
    #[inline]
    pub fn visit<'a>(&mut self, rest: &mut &'a [u8], mut visit: impl FnMut(Packet<'a>)) {
        match self {
            Self::Pcap(records) => records.visit(rest, visit),
            Self::PcapNg(blocks) => {
                while let Some(block) = blocks.next(rest) {
                    packet_of(&blocks.parser, block).into_iter().for_each(&mut visit);
                }
            }
        }
    }

    /// Remarks on what could not be read, when `left` bytes remain at the end.
    pub fn faults(&self, left: usize) -> Vec<String> {
        match self {
            Self::Pcap(records) => (left > 0).then(|| stop_remark(records.position, true)).into_iter().collect(),
            Self::PcapNg(blocks) => blocks.faults(left),
        }
    }
}

/// The records of a pcap file.
pub(super) struct Records {
    parser: PcapParser,
    /// Where in the file the next record starts.
    position: u64,
}

impl Records {
    #[inline]
    fn visit<'a>(&mut self, rest: &mut &'a [u8], mut visit: impl FnMut(Packet<'a>)) {
        let header = self.parser.header();
        // The upper bits describe frame check sequences.
        let link = u32::from(header.datalink) & 0xffff;
        let nanos_per_tick = if header.ts_resolution == PcapTsResolution::MicroSecond { 1000 } else { 1 };
        while let Ok((after, record)) = self.parser.next_raw_packet(rest) {
            let fraction = Duration::from_nanos(u64::from(record.ts_frac) * nanos_per_tick);
            let time = time_of(Duration::from_secs(record.ts_sec.into()) + fraction);
            let snapped = record.orig_len.saturating_sub(record.incl_len).into();
            visit(Packet { link, time, data: record.data, snapped, ..Packet::default() });
            (self.position, *rest) = (self.position + (rest.len() - after.len()) as u64, after);
        }
    }
}

/// The blocks of a pcapng file. Each method takes what it reads off the front of `rest`.
pub struct Blocks {
    pub parser: PcapNgParser,
    /// Where in the file the next block starts.
    pub position: u64,
    /// Whether the file is so damaged there that no further block can be found.
    is_stuck: bool,
    damaged: u64,
}

impl Blocks {
    /// Reads the first block, once that is all there.
    pub fn start(rest: &mut &[u8], supply: Supply) -> Result<Option<Self>, InputError> {
        match PcapNgParser::new(rest) {
            Ok((after, parser)) => {
                let position = (rest.len() - after.len()) as u64;
                *rest = after;
                Ok(Some(Self { parser, position, is_stuck: false, damaged: 0 }))
            }
            Err(PcapNgParseError::IncompleteBuffer(..)) if supply != Supply::Ended => Ok(None),
            Err(_) => Err(bad_header()),
        }
    }

    /// The next sound block, if it is all there.
    pub fn next<'a>(&mut self, rest: &mut &'a [u8]) -> Option<Block<'a>> {
        while !self.is_stuck {
            match self.parser.next_raw_block(rest) {
                Ok((after, raw)) => {
                    (self.position, *rest) = (self.position + (rest.len() - after.len()) as u64, after);
                    match raw.try_into_block(self.parser.state()) {
                        Ok(block) => return Some(block),
                        Err(_) => self.damaged += 1,
                    }
                }
                Err(PcapNgParseError::IncompleteBuffer(..)) => return None,
                Err(_) => self.is_stuck = true,
            }
        }
        *rest = &[];
        None
    }

    /// Remarks on what could not be read, when `left` bytes remain at the end.
    pub fn faults(&self, left: usize) -> Vec<String> {
        let stop = (self.is_stuck || left > 0).then(|| stop_remark(self.position, !self.is_stuck));
        let damaged = (self.damaged > 0).then(|| format!("{} passed over", Counted(self.damaged, "damaged block")));
        stop.into_iter().chain(damaged).collect()
    }
}

fn packet_of<'a>(parser: &PcapNgParser, block: Block<'a>) -> Option<Packet<'a>> {
    let (interface, time, length, data, options) = match block {
        Block::EnhancedPacket(it) => (it.interface_id, time_of(it.timestamp), it.original_len, it.data, it.options),
        Block::Packet(it) => (it.interface_id.into(), time_of(it.timestamp), it.original_len, it.data, Vec::new()),
        Block::SimplePacket(it) => (0, None, it.original_len, it.data, Vec::new()),
        _ => return None,
    };
    let link = parser.interfaces().get(interface as usize)?.linktype.into();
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
