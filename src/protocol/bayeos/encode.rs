//! Fields to bytes: values in the format that their value type names, then lengths, checksums and escapes.

use super::packet::{self, Kind, UNCOUNTED};
use super::{codes, data, escapes, fields, frame, tree_of};
use crate::model::{EXACT_BYTES, EncodeError, Field, FieldDef, Placed, Severity, UNREAD, Wire, Writer};
use crate::protocol::Settings;

/// The fields say whether the frame is in a packet, so no setting matters.
pub fn encode(writer: &mut Writer, tree: &[Field], _: &Settings) -> Result<(), EncodeError> {
    writer.write(tree, &mut write_value)?;
    fill_text_lengths(writer, &fields::NAME_LENGTH, &fields::NAME)?;
    fill_text_lengths(writer, &fields::LABEL_LENGTH, &fields::LABEL)?;
    fill_frame_checksums(writer)?;
    if let Some(start) = writer.all(&fields::START).first() {
        finish_packet(writer, start)?;
    }
    if writer.keep_computed || writer.bytes.is_empty() { Ok(()) } else { check_by_decoding(writer) }
}

fn write_value(writer: &mut Writer, def: &'static FieldDef, field: &Field) -> Result<(), String> {
    let value_type = writer.latest(&fields::VALUE_TYPE).ok_or("a value needs a bayeos.value_type before it")?.uint();
    let wire = data::wire_of(value_type as u8).ok_or("the value type's number format has no known layout")?;
    writer.put(def, wire, field)
}

fn is(placed: &Placed, def: &FieldDef) -> bool {
    std::ptr::eq(placed.def, def)
}

fn fill_text_lengths(writer: &mut Writer, length: &'static FieldDef, text: &FieldDef) -> Result<(), EncodeError> {
    for at in 1..writer.placed.len() {
        if is(&writer.placed[at - 1], length) && is(&writer.placed[at], text) {
            let (length, text) = (writer.placed[at - 1].clone(), writer.placed[at].clone());
            let size = text.span.len();
            let too_long = |_| text.error(format!("the text has {size} bytes, but only 255 fit"));
            writer.fill(&length, size as u64).map_err(too_long)?;
        }
    }
    Ok(())
}

/// Checksums close their wrappers from the inside out, so an outer one covers the inner ones.
fn fill_frame_checksums(writer: &mut Writer) -> Result<(), EncodeError> {
    let mut wrappers = writer.all(&fields::TYPE);
    wrappers.retain(|wrapper| wrapper.uint() == u64::from(codes::CHECKSUM));
    for checksum in writer.all(&fields::CHECKSUM) {
        let wrapper = wrappers.pop_if(|wrapper| wrapper.span.start < checksum.span.start);
        let wrapper = wrapper.ok_or_else(|| checksum.error("a checksum needs a frame type 0x0F before its frame"))?;
        let sum = (frame::SUM.compute)(&writer.bytes[wrapper.span.start..checksum.span.start]);
        writer.fill(&checksum, sum.into())?;
    }
    match wrappers.pop().filter(|_| !writer.keep_computed) {
        Some(open) => Err(open.error("a checksummed frame must end with a bayeos.checksum")),
        None => Ok(()),
    }
}

fn finish_packet(writer: &mut Writer, start: &Placed) -> Result<(), EncodeError> {
    let (kind, length) = match (writer.latest(&fields::LENGTH), writer.latest(&fields::XBEE_LENGTH)) {
        (Some(length), None) => (Kind::Serial, length.clone()),
        (None, Some(length)) => (Kind::XBee, length.clone()),
        _ => return Err(start.error("a packet needs either a bayeos.length or a bayeos.xbee.length")),
    };
    if !writer.keep_computed {
        if start.span.start != 0 || start.uint() != u64::from(packet::START) {
            return Err(start.error("a packet must begin with 0x7E"));
        }
        let checksum = writer.latest(&fields::LINK_CHECKSUM).filter(|placed| placed.span.end == writer.bytes.len());
        let checksum = checksum.cloned().ok_or_else(|| start.error("a packet must end with a bayeos.link_checksum"))?;
        let counted = writer.bytes.len().saturating_sub(UNCOUNTED);
        if !(1..=255).contains(&counted) {
            return Err(length.error(format!("a packet holds 1 to 255 bytes, but this one would hold {counted}")));
        }
        writer.fill(&length, counted as u64)?;
        let sum = packet::checksum(&writer.bytes[kind.api_at()..checksum.span.start]);
        writer.fill(&checksum, sum.into())?;
    }
    escapes::apply(writer, kind)
}

/// Codes select layouts. The bytes must decode, and to the fields that they were written from.
fn check_by_decoding(writer: &Writer) -> Result<(), EncodeError> {
    let tree = tree_of(&writer.bytes);
    let has_own_bytes = |field: &&Field| {
        let is_part = matches!(field.wire, Some(Wire::Group | Wire::Bits(_) | Wire::Flag(_)));
        field.length > 0 && !is_part && field.id != EXACT_BYTES.id
    };
    let mut read = Field::walk(&tree.fields).filter(has_own_bytes);
    let fault = tree.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error);
    let mut previous = None;
    for written in writer.placed.iter().filter(|placed| placed.def.wire != Wire::Group && !placed.span.is_empty()) {
        // Opaque bytes may spell out any fields.
        if is(written, &fields::DATA) || is(written, &UNREAD) {
            break;
        }
        match (read.next(), fault) {
            (Some(found), _) if found.id == written.def.id => previous = Some(written),
            (Some(found), _) => {
                let message = format!("this field does not belong here: the codes before it call for {}", found.id);
                return Err(written.error(message));
            }
            (None, Some(_)) => break,
            (None, None) => return Err(written.error("this field does not belong here: the frame ends before it")),
        }
    }
    let Some(message) = fault.map(|fault| format!("the frame would not be valid: {}", fault.message)) else {
        return Ok(());
    };
    Err(previous.map_or_else(|| EncodeError::general(&message), |placed| placed.error(&message)))
}
