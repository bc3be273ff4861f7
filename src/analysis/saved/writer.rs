//! Writes rows as pcapng, a packet for each.

use std::collections::BinaryHeap;
use std::io::{self, Write};
use std::ops::Range;

use super::packing::{put_bytes, put_number};
use super::{OWN_OPTION, SIGNATURE, VERSION, records};
use crate::analysis::{Plan, RowView};
use crate::capture::{Boundary, Capture};
use crate::input::pcap::USER_LINKS;
use crate::input::pcap::container::{BYTE_ORDER_MAGIC, SECTION_BLOCK};
use crate::model::Direction;

const INTERFACE_BLOCK: u32 = 1;
const STATISTICS_BLOCK: u32 = 5;
const PACKET_BLOCK: u32 = 6;

const COMMENT: u16 = 1;
const APPLICATION: u16 = 4;
const TIME_RESOLUTION: u16 = 9;
const FLAGS: u16 = 2;
const MAX_OPTION: usize = 0xfffc;

/// Saves any of a capture's rows, in order, as they come.
pub struct Writer<W> {
    out: W,
    packer: Packer,
}

impl<W: Write> Writer<W> {
    /// Writes the header.
    pub fn new(mut out: W, plan: &Plan) -> io::Result<Self> {
        let mut packer = Packer::default();
        out.write_all(packer.section(plan))?;
        out.write_all(packer.interface())?;
        Ok(Self { out, packer })
    }

    /// Counts offsets from here. A file whose rows begin at 0 can be shown while it is still being read.
    pub fn start_at(&mut self, offset: u64) {
        self.packer.start = offset;
    }

    /// Each note goes with the row that holds the byte at its offset. They must lie behind those of earlier calls.
    pub fn add_notes(&mut self, notes: &[(u64, String)]) {
        // A heap sorts with far less code than `sort` does.
        let order: BinaryHeap<_> = notes.iter().enumerate().map(|(at, (offset, _))| (*offset, at)).collect();
        self.packer.notes.extend(order.into_sorted_vec().iter().map(|(_, at)| notes[*at].clone()));
    }

    /// `capture` must still hold the row's bytes.
    pub fn row(&mut self, capture: &Capture, row: &RowView<'_>) -> io::Result<()> {
        self.out.write_all(self.packer.packet(capture, row))
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Marks the file as complete. Without this it opens as one that was cut short.
    pub fn finish(mut self) -> io::Result<W> {
        self.packer.begin(STATISTICS_BLOCK, &[0, 0, 0]);
        self.out.write_all(self.packer.end())?;
        self.flush()?;
        Ok(self.out)
    }
}

/// Builds blocks. pcap-file's writer would add code for every kind of block in both byte orders to the page.
#[derive(Default)]
struct Packer {
    start: u64,
    notes: Vec<(u64, String)>,
    block: Vec<u8>,
    /// The value of the block's `OWN_OPTION`.
    own: Vec<u8>,
}

impl Packer {
    fn section(&mut self, plan: &Plan) -> &[u8] {
        let (version_1_0, unknown_length) = (1, u32::MAX);
        self.begin(SECTION_BLOCK, &[BYTE_ORDER_MAGIC, version_1_0, unknown_length, unknown_length]);
        self.option(APPLICATION, b"Framescope");
        self.own.extend(SIGNATURE);
        put_number(&mut self.own, VERSION);
        // Lines of several protocols are detected again when the file is opened.
        let protocol = if let [(_, Some(protocol))] = plan.stretches[..] { protocol.id } else { "" };
        put_bytes(&mut self.own, protocol.as_bytes());
        for text in plan.settings.iter().flat_map(|(key, value)| [key, value]) {
            put_bytes(&mut self.own, text.as_bytes());
        }
        self.end()
    }

    fn interface(&mut self) -> &[u8] {
        let (no_snap_length, nanoseconds) = (0, 9);
        self.begin(INTERFACE_BLOCK, &[*USER_LINKS.start(), no_snap_length]);
        self.option(TIME_RESOLUTION, &[nanoseconds]);
        self.end()
    }

    fn packet(&mut self, capture: &Capture, row: &RowView<'_>) -> &[u8] {
        let (stamp, length) = (row.frame.stamp, row.bytes().len() as u32);
        let nanos = stamp.time.map_or(0, |time| time.nanos.max(0) as u64);
        self.begin(PACKET_BLOCK, &[0, (nanos >> 32) as u32, nanos as u32, length, length]);
        self.padded(row.bytes());
        if let Some(direction) = stamp.direction {
            self.option(FLAGS, &[if direction == Direction::Rx { 1 } else { 2 }, 0, 0, 0]);
        }
        if let Some(event) = row.event {
            self.comment(&event.text);
        }
        if row.stitched {
            pieces_of(capture, row).into_iter().for_each(|piece| self.piece(capture, row, piece));
        } else {
            self.piece(capture, row, row.start..row.start + u64::from(length));
        }
        self.end()
    }

    /// Describes bytes of the row that lie together in the capture.
    fn piece(&mut self, capture: &Capture, row: &RowView<'_>, piece: Range<u64>) {
        let next = capture.mark_at(piece.end);
        let ending = if next.offset == piece.end { next.boundary } else { Boundary::None };
        let before = |offset: u64| self.notes.partition_point(|(at, _)| *at < offset);
        let notes = self.notes[before(piece.start)..before(piece.end)].to_vec();
        let (offset, length) = (piece.start - self.start, piece.end - piece.start);
        for number in [offset, length, records::boundary_code(ending), notes.len() as u64] {
            put_number(&mut self.own, number);
        }
        for (offset, text) in notes {
            put_number(&mut self.own, offset - piece.start);
            put_bytes(&mut self.own, text.as_bytes());
            self.comment(&text);
        }
        let mut packed = Vec::new();
        records::pack(capture, piece, row.event.map_or(&[], std::slice::from_ref), &mut packed);
        put_bytes(&mut self.own, &packed);
    }

    /// Comments are only for Wireshark to show, so an overlong one may be cut.
    fn comment(&mut self, text: &str) {
        let end = (0..=text.len().min(MAX_OPTION)).rfind(|end| text.is_char_boundary(*end));
        self.option(COMMENT, &text.as_bytes()[..end.unwrap_or(0)]);
    }

    fn begin(&mut self, kind: u32, words: &[u32]) {
        self.block.clear();
        self.block.extend([kind, 0].iter().chain(words).flat_map(|word| word.to_le_bytes()));
    }

    fn option(&mut self, code: u16, value: &[u8]) {
        self.block.extend(code.to_le_bytes());
        self.block.extend((value.len() as u16).to_le_bytes());
        self.padded(value);
    }

    fn padded(&mut self, bytes: &[u8]) {
        self.block.extend_from_slice(bytes);
        self.block.resize(self.block.len().next_multiple_of(4), 0);
    }

    fn end(&mut self) -> &[u8] {
        let mut own = std::mem::take(&mut self.own);
        own.chunks(MAX_OPTION).for_each(|part| self.option(OWN_OPTION, part));
        own.clear();
        self.own = own;
        self.option(0, &[]);
        let length = (self.block.len() as u32 + 4).to_le_bytes();
        self.block[4..8].copy_from_slice(&length);
        self.block.extend(length);
        &self.block
    }
}

/// Where the bytes of a row are that the other direction interrupted.
fn pieces_of(capture: &Capture, row: &RowView<'_>) -> Vec<Range<u64>> {
    let marks = &capture.marks()[capture.marks().partition_point(|mark| mark.offset <= row.start)..];
    let own = row.frame.stamp.direction;
    let turns = marks.iter().map(|mark| (mark.offset, mark.direction == own)).chain([(capture.end(), false)]);
    let (mut pieces, mut start, mut left) = (Vec::new(), Some(row.start), row.bytes().len() as u64);
    for (offset, is_own) in turns {
        match start {
            Some(start) if offset - start >= left => {
                pieces.push(start..start + left);
                break;
            }
            Some(from) if !is_own => {
                pieces.push(from..offset);
                (start, left) = (None, left - (offset - from));
            }
            None if is_own => start = Some(offset),
            _ => {}
        }
    }
    pieces
}
