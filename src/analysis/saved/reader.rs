//! Opens a saved capture.

use std::borrow::Cow;

use pcap_file::pcapng::blocks::enhanced_packet::{EnhancedPacketBlock, EnhancedPacketOption};
use pcap_file::pcapng::blocks::opt_common::CommonOption;
use pcap_file::pcapng::blocks::section_header::SectionHeaderOption;
use pcap_file::pcapng::{Block, PcapNgParser};

use super::order::{Description, Order, Piece, Place};
use super::packing::Unpacker;
use super::{OWN_OPTION, SIGNATURE, VERSION};
use crate::input::pcap::container::{Blocks, stop_remark};
use crate::input::{FileFormat, FileReader, InputError, Loaded, Supply};
use crate::model::text::{Counted, Printable};
use crate::protocol::{Settings, by_id};

pub static FORMAT: FileFormat = FileFormat {
    id: "saved",
    name: "saved capture",
    recognise: |source| PcapNgParser::new(source.bytes).is_ok_and(|(_, parser)| header_of(&parser).is_some()),
    start: |_| Box::new(Reader::default()),
};

/// How many pieces are restored in one step, once the file has ended.
const PIECES_PER_STEP: usize = 1024;

#[derive(Default)]
struct Reader {
    /// `None` until the file's header is there.
    blocks: Option<Blocks>,
    section: u64,
    order: Order,
    /// The joined options of the latest packet.
    descriptions: Vec<u8>,
    is_complete: bool,
}

impl FileReader for Reader {
    fn read(&mut self, bytes: &[u8], supply: Supply, loaded: &mut Loaded) -> Result<usize, InputError> {
        let mut rest = bytes;
        if self.blocks.is_none() {
            self.blocks = Blocks::start(&mut rest, supply).map_err(|_| bad_header())?;
            self.blocks.iter().try_for_each(|blocks| read_header(&blocks.parser, loaded))?;
        }
        while let Some(block) = self.blocks.as_mut().and_then(|blocks| blocks.next(&mut rest)) {
            self.is_complete = matches!(block, Block::InterfaceStatistics(_));
            match block {
                Block::SectionHeader(_) => self.section += 1,
                Block::EnhancedPacket(packet) => self.split(&packet, loaded)?,
                _ => {}
            }
        }
        Ok(bytes.len() - rest.len())
    }

    fn catch_up(&mut self, loaded: &mut Loaded) -> bool {
        self.order.release(PIECES_PER_STEP, u64::MAX, loaded)
    }

    fn finish(self: Box<Self>, left: usize, Loaded { remarks, .. }: &mut Loaded) -> Result<(), InputError> {
        let (blocks, damaged) = (self.blocks.ok_or_else(bad_header)?, self.order.damaged);
        let faults = blocks.faults(left);
        remarks.extend((damaged > 0).then(|| format!("{} passed over", Counted(damaged, "damaged packet"))));
        remarks.extend((faults.is_empty() && !self.is_complete).then(|| stop_remark(blocks.position, true)));
        remarks.extend(faults);
        Ok(())
    }
}

impl Reader {
    /// Passes on the packet's pieces, as far as they are sound.
    fn split(&mut self, packet: &EnhancedPacketBlock<'_>, loaded: &mut Loaded) -> Result<(), InputError> {
        self.descriptions.clear();
        for option in &packet.options {
            if let EnhancedPacketOption::Common(option) = option {
                self.descriptions.extend_from_slice(own_part(option));
            }
        }
        let (mut input, mut data, mut is_sound) = (Unpacker(&self.descriptions), &*packet.data, true);
        while is_sound && !input.is_done() {
            match take_piece(&mut input, &mut data, self.section) {
                Some(piece) => self.order.add(piece, loaded)?,
                None => is_sound = false,
            }
        }
        self.order.damaged += u64::from(!is_sound || !data.is_empty());
        Ok(())
    }
}

fn take_piece<'a>(input: &mut Unpacker<'a>, data: &mut &'a [u8], section: u64) -> Option<Piece<'a>> {
    let (offset, bytes, rest) = (input.number()?, data.split_off(..input.size()?)?, input.0);
    Description::take(input)?;
    Some(Piece { place: Place { section, offset }, bytes, description: &rest[..rest.len() - input.0.len()] })
}

fn bad_header() -> InputError {
    InputError::new("this is not a capture that Framescope saved, or its header is damaged")
}

fn own_part<'a>(option: &'a CommonOption<'_>) -> &'a [u8] {
    match option {
        CommonOption::Unknown(option) if option.code == OWN_OPTION => Cow::as_ref(&option.value),
        _ => &[],
    }
}

/// What follows the signature in the first section's header.
fn header_of(parser: &PcapNgParser) -> Option<Vec<u8>> {
    let mut header = Vec::new();
    for option in &parser.section().options {
        if let SectionHeaderOption::Common(option) = option {
            header.extend_from_slice(own_part(option));
        }
    }
    header.strip_prefix(SIGNATURE).map(<[u8]>::to_vec)
}

fn read_header(parser: &PcapNgParser, loaded: &mut Loaded) -> Result<(), InputError> {
    let header = header_of(parser).ok_or_else(bad_header)?;
    let mut header = Unpacker(&header);
    match header.number() {
        Some(VERSION) => read_choices(header, loaded).ok_or_else(bad_header),
        Some(version @ VERSION..) => Err(InputError::new(format!(
            "this capture was saved in format {version} by a newer Framescope; this one reads format {VERSION}"
        ))),
        _ => Err(bad_header()),
    }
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
