//! Opens a saved capture.

use std::borrow::Cow;

use pcap_file::pcapng::blocks::enhanced_packet::{EnhancedPacketBlock, EnhancedPacketOption};
use pcap_file::pcapng::blocks::opt_common::CommonOption;
use pcap_file::pcapng::blocks::section_header::SectionHeaderOption;
use pcap_file::pcapng::{Block, PcapNgParser};

use super::packing::Unpacker;
use super::{OWN_OPTION, SIGNATURE, VERSION, records};
use crate::capture::{Boundary, make_room};
use crate::input::pcap::container::{blocks, borrowed, stop_remark};
use crate::input::{FileFormat, InputError, Loaded, Source};
use crate::model::text::{Counted, Printable};
use crate::protocol::{Settings, by_id};

pub static FORMAT: FileFormat =
    FileFormat { id: "saved", name: "saved capture", recognise: |source| header_of(source.bytes).is_some(), read };

/// Bytes that lay together in the capture, or an event. Its description is in the packets' joined options.
struct Piece<'a> {
    /// Sections follow one another, as they do when files are concatenated.
    section: u32,
    offset: u64,
    bytes: &'a [u8],
    description_at: usize,
}

/// What follows a piece's offset and length.
struct Description<'a> {
    ending: Boundary,
    notes: Vec<(u64, &'a str)>,
    records: &'a [u8],
}

impl<'a> Description<'a> {
    fn take(input: &mut Unpacker<'a>) -> Option<Self> {
        let ending = records::boundary_of(input.size()?)?;
        let notes = (0..input.number()?).map(|_| Some((input.number()?, input.text()?))).collect::<Option<_>>()?;
        Some(Self { ending, notes, records: input.bytes()? })
    }
}

fn own_part<'a>(option: &'a CommonOption<'_>) -> &'a [u8] {
    match option {
        CommonOption::Unknown(option) if option.code == OWN_OPTION => Cow::as_ref(&option.value),
        _ => &[],
    }
}

/// What follows the signature in the first section's header.
fn header_of(file: &[u8]) -> Option<Vec<u8>> {
    let mut header = Vec::new();
    for option in &PcapNgParser::new(file).ok()?.1.section().options {
        if let SectionHeaderOption::Common(option) = option {
            header.extend_from_slice(own_part(option));
        }
    }
    header.strip_prefix(SIGNATURE).map(<[u8]>::to_vec)
}

fn read(source: Source<'_>) -> Result<Loaded, InputError> {
    let refusal = || InputError::new("this is not a capture that Framescope saved, or its header is damaged");
    let header = header_of(source.bytes).ok_or_else(refusal)?;
    let (mut header, mut loaded) = (Unpacker(&header), Loaded::default());
    match header.number() {
        Some(VERSION) => read_choices(header, &mut loaded).ok_or_else(refusal)?,
        Some(version @ VERSION..) => {
            return Err(InputError::new(format!(
                "this capture was saved in format {version} by a newer Framescope; this one reads format {VERSION}"
            )));
        }
        _ => return Err(refusal()),
    }

    let (mut pieces, mut descriptions) = (Vec::new(), Vec::new());
    let (mut section, mut damaged, mut is_complete, mut has_room) = (0, 0, false, true);
    let faults = blocks(source.bytes, &mut |_, block| {
        is_complete = matches!(block, Block::InterfaceStatistics(_));
        match block {
            Block::SectionHeader(_) => section += 1,
            Block::EnhancedPacket(packet) if has_room => {
                // Sorting needs half as much again.
                has_room = make_room(&mut pieces, 1, size_of::<Piece<'_>>());
                damaged +=
                    u64::from(has_room && split_packet(&packet, section, &mut pieces, &mut descriptions).is_none());
            }
            _ => {}
        }
    })?;
    if !has_room {
        return Err(InputError::out_of_memory());
    }
    // Rows are not in the order of their bytes where the two directions of a link overlap.
    pieces.sort_by_key(|piece| (piece.section, piece.offset, !piece.bytes.is_empty()));
    damaged += restore(&pieces, &descriptions, &mut loaded);

    loaded.remarks.extend((damaged > 0).then(|| format!("{} passed over", Counted(damaged, "damaged packet"))));
    loaded.remarks.extend((faults.is_empty() && !is_complete).then(|| stop_remark(source.bytes.len() as u64, true)));
    loaded.remarks.extend(faults);
    Ok(loaded)
}

/// Reads the protocol and the settings. A later release may know more of both without a new format.
fn read_choices(mut header: Unpacker<'_>, loaded: &mut Loaded) -> Option<()> {
    let id = header.text()?;
    loaded.protocol = by_id(id).map(|protocol| protocol.id);
    if loaded.protocol.is_none() && !id.is_empty() {
        loaded.remarks.push(format!("unknown protocol \"{}\" ignored", Printable(id.as_bytes())));
    }
    while !header.is_done() {
        let (key, value) = (header.text()?, header.text()?);
        match Settings::default().set(key, value) {
            Ok(()) => loaded.settings.push((key.into(), value.into())),
            Err(_) => loaded.remarks.push(format!("unusable setting \"{}\" ignored", Printable(key.as_bytes()))),
        }
    }
    Some(())
}

fn split_packet<'a>(
    packet: &EnhancedPacketBlock<'a>,
    section: u32,
    pieces: &mut Vec<Piece<'a>>,
    descriptions: &mut Vec<u8>,
) -> Option<()> {
    let start = descriptions.len();
    for option in &packet.options {
        if let EnhancedPacketOption::Common(option) = option {
            descriptions.extend_from_slice(own_part(option));
        }
    }
    let (mut input, mut data) = (Unpacker(&descriptions[start..]), borrowed(&packet.data));
    while !input.is_done() {
        let (offset, bytes) = (input.number()?, data.split_off(..input.size()?)?);
        let description_at = descriptions.len() - input.0.len();
        Description::take(&mut input)?;
        pieces.push(Piece { section, offset, bytes, description_at });
    }
    data.is_empty().then_some(())
}

/// Returns how many pieces were damaged.
fn restore(pieces: &[Piece<'_>], descriptions: &[u8], Loaded { capture, notes, .. }: &mut Loaded) -> u64 {
    let (mut expected, mut damaged) = (None, 0);
    for piece in pieces {
        let start = capture.end();
        // Where rows were left out, their neighbours must not grow together.
        let follows = expected.is_none_or(|expected| expected == (piece.section, piece.offset));
        let mark = capture.mark_at(start);
        if !follows && (mark.offset, mark.boundary) != (start, Boundary::Message) {
            capture.boundary(Boundary::Gap);
        }
        let description = Description::take(&mut Unpacker(&descriptions[piece.description_at..]));
        let Some(description) = description.filter(|it| records::restore(capture, piece.bytes, it.records).is_some())
        else {
            damaged += 1;
            continue;
        };
        if description.ending != Boundary::None {
            capture.boundary(description.ending);
        }
        let within = description.notes.iter().filter(|(at, _)| *at < piece.bytes.len() as u64);
        notes.extend(within.map(|(at, text)| (start + at, (*text).to_owned())));
        expected = Some((piece.section, piece.offset.wrapping_add(piece.bytes.len() as u64)));
    }
    damaged
}
