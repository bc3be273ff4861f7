//! Turns fields into a message, then reads the message back to be sure that it says what the fields say.

use super::fields::{self as f, is_any, packet as p};
use super::history::MQTT_5;
use super::layout::{Item, locate};
use super::packet::{PropertyLayout, property_layout, to_varint};
use super::{Wilow, faults, kinds};
use crate::capture::Stamp;
use crate::model::text::Counted;
use crate::model::{
    Cursor, EXACT_BYTES, EncodeError, Field, FieldDef, Order, Placed, Severity, TreeSink, UNREAD, Value, Wire, Writer,
};
use crate::protocol::{Decoder, Frame};

/// The total length that would read as the mark of a long header.
const LONG_MARK: usize = 0xFF;
const ANY_WILL_TOPIC: &str = "0000000000000000/LWT";

pub fn encode(writer: &mut Writer, fields: &[Field]) -> Result<(), EncodeError> {
    write(writer, fields)?;
    if writer.bytes.is_empty() {
        return Ok(());
    } else if !writer.keep_computed {
        return verify(writer);
    }
    // A frame that was damaged to begin with stays as it is. Any other must be sound but for its lengths.
    if writer.placed.iter().any(|placed| is_any(placed.def, &[&UNREAD, &f::EXTRA, &f::CONCEALED])) {
        return Ok(());
    }
    encode(&mut Writer::new(&f::ALL, false), fields)
}

/// The tree, summary and diagnostics of one frame, taken by itself.
pub fn read_back(frame: &Frame<'_>) -> TreeSink {
    let mut tree = TreeSink::default();
    // A stop is among the diagnostics.
    let _ = Wilow::default().dissect(frame, &mut Cursor::new(frame.bytes, &mut tree));
    tree
}

fn write(writer: &mut Writer, fields: &[Field]) -> Result<(), EncodeError> {
    let mut padding = 0;
    writer.write(fields, &mut |writer, def, field| write_varying(writer, def, field, &mut padding))?;
    fill_counts(writer)?;
    fill_lengths(writer)?;
    fill_packet_lengths(writer)
}

/// A text fills its slot with zeros by itself. `padding` is how many, for a padding field that may follow.
fn write_varying(
    writer: &mut Writer,
    def: &'static FieldDef,
    field: &Field,
    padding: &mut usize,
) -> Result<(), String> {
    let little = |size| Wire::Uint(size, Order::Little);
    if is_any(def, &[&f::PADDING, &f::PASSWORD_PADDING]) {
        let mut given = Vec::new();
        Wire::Bytes.encode(&field.value, 1.0, &mut given)?;
        let follows_text = writer.placed.iter().nth_back(1).is_some_and(|text| text.def.wire == Wire::Varying);
        // Leftovers survive only while the text keeps its length.
        if follows_text && given.len() == std::mem::take(padding) {
            let start = writer.bytes.len() - given.len();
            writer.bytes[start..].copy_from_slice(&given);
        }
        return Ok(());
    } else if is_any(def, &[&f::LENGTH, &f::TOTAL_LENGTH]) {
        return writer.put(def, little(length_width(writer)), field);
    } else if is_any(def, &[&p::LENGTH, &p::PROPERTIES_LENGTH, &p::PROPERTY_NUMBER]) {
        return write_packet_number(writer, def, field);
    }
    let tables = match (writer.latest(&f::ACQUISITION), writer.latest(&f::TOTAL_LENGTH)) {
        (Some(_), _) => &kinds::MEASUREMENTS[..],
        (None, Some(_)) => kinds::REPORTS,
        (None, None) => kinds::OTACS,
    };
    match tables.iter().find_map(|kind| locate(kind.items, def)) {
        Some((_, Item::Uint(_, size))) => writer.put(def, little(size), field),
        Some((_, Item::Text(_, size))) => write_text(writer, def, field, size).map(|zeros| *padding = zeros),
        _ => Err("this kind of message has no such field".into()),
    }
}

/// Returns how many zeros fill up the slot.
fn write_text(writer: &mut Writer, def: &'static FieldDef, field: &Field, slot: usize) -> Result<usize, String> {
    let start = writer.bytes.len();
    writer.put(def, Wire::Text, field)?;
    let length = writer.bytes.len() - start;
    if length > slot {
        return Err(format!("the text has {}, but only {slot} fit", Counted(length as u64, "byte")));
    }
    writer.bytes.resize(start + slot, 0);
    let placed = writer.latest(&f::TEXT_LENGTH).cloned().ok_or("wilow.text_length must come before this field")?;
    writer.fill(&placed, length as u64).map_err(|error| error.message)?;
    Ok(slot - length)
}

fn write_packet_number(writer: &mut Writer, def: &'static FieldDef, field: &Field) -> Result<(), String> {
    let property = writer.latest(&p::PROPERTY_ID).filter(|_| !def.computed).map(|id| property_layout(id.uint() as u8));
    match property {
        Some(Some(PropertyLayout::Number(wire))) => writer.put(def, wire, field),
        Some(Some(PropertyLayout::Varint)) | None => {
            let number = field.value.as_integer().and_then(|number| u64::try_from(number).ok());
            writer.bytes.extend(to_varint(number.ok_or("this must be a whole number from 0 up")?)?);
            Ok(())
        }
        Some(_) => Err("this property does not hold a number".into()),
    }
}

fn length_width(writer: &Writer) -> usize {
    1 + usize::from(writer.latest(&f::LONG_HEADER).is_some())
}

fn fill_counts(writer: &mut Writer) -> Result<(), EncodeError> {
    for count in writer.all(&f::SENSOR_COUNT) {
        writer.fill(&count, writer.all(&f::SENSOR_STATUS).len() as u64)?;
    }
    let (Some(rows), Some(channels)) = (writer.latest(&f::ROWS).cloned(), writer.latest(&f::CHANNELS)) else {
        return Ok(());
    };
    let width = u64::from(channels.uint().count_ones());
    let (mut values, mut widest_row, mut in_row) = (0, 0, None);
    for placed in &writer.placed {
        if std::ptr::eq(placed.def, &f::ROW) {
            in_row = Some(0);
        } else if std::ptr::eq(placed.def, &f::VALUE) {
            (values, in_row) = (values + 1, in_row.map(|count| count + 1));
            widest_row = widest_row.max(in_row.unwrap_or(0));
        }
    }
    // Values that merely divide evenly would be dealt out to the wrong channels.
    if !writer.keep_computed && (width == 0 || values % width != 0 || (widest_row != 0 && widest_row != width)) {
        let (width, values) = (Counted(width, "channel"), Counted(values, "value"));
        return Err(channels.error(format!("this selects {width}, but the {values} are not rows of that many")));
    }
    writer.fill(&rows, values / width.max(1))
}

fn fill_lengths(writer: &mut Writer) -> Result<(), EncodeError> {
    let (end, width) = (writer.bytes.len(), length_width(writer));
    let wire = Wire::Uint(width, Order::Little);
    let has_width = |placed: &Placed| placed.span.len() == width;
    for total in writer.all(&f::TOTAL_LENGTH).into_iter().filter(has_width) {
        let length = end - total.span.start + width - 2;
        if width == 1 && length >= LONG_MARK && !writer.keep_computed {
            return Err(total.error(format!("a message of {} bytes needs the long header", length + 1)));
        }
        writer.fill_as(&total, wire, length as u64)?;
    }
    for length in writer.all(&f::LENGTH).into_iter().filter(has_width) {
        writer.fill_as(&length, wire, (end - length.span.end) as u64)?;
    }
    Ok(())
}

/// Goes from back to front, since a length that grows moves all that follows it.
fn fill_packet_lengths(writer: &mut Writer) -> Result<(), EncodeError> {
    if writer.keep_computed || writer.latest(&p::LENGTH).is_none() {
        return Ok(());
    }
    for (at, placed) in writer.placed.clone().iter().enumerate().rev() {
        let later = &writer.placed[at + 1..];
        let length = if std::ptr::eq(placed.def, &p::STRING_LENGTH) {
            writer.fill(placed, later.first().map_or(0, |text| text.span.len()) as u64)?;
            continue;
        } else if std::ptr::eq(placed.def, &p::PROPERTIES_LENGTH) {
            let siblings = later.iter().filter(|sibling| sibling.path.len() <= placed.path.len());
            siblings.take_while(|sibling| std::ptr::eq(sibling.def, &p::PROPERTY)).map(|group| group.span.len()).sum()
        } else if std::ptr::eq(placed.def, &p::LENGTH) {
            writer.bytes.len() - placed.span.end
        } else {
            continue;
        };
        writer.bytes.splice(placed.span.clone(), to_varint(length as u64).map_err(|why| placed.error(why))?);
    }
    Ok(())
}

/// Whether this is a field with bytes of its own that a caller has to give.
fn is_essential(def: &FieldDef) -> bool {
    !matches!(def.wire, Wire::Group | Wire::Derived | Wire::Bits(_) | Wire::Flag(_))
        && !is_any(def, &[&f::PADDING, &f::PASSWORD_PADDING, &EXACT_BYTES])
}

/// Refuses bytes that read as other fields than those given, or that have an error.
fn verify(writer: &Writer) -> Result<(), EncodeError> {
    let stamp = Stamp {
        topic: writer.latest(&f::WILL).filter(|will| will.span.start == 0).map(|_| ANY_WILL_TOPIC),
        ..Stamp::default()
    };
    let context = if writer.latest(&p::PROPERTIES_LENGTH).is_some() { MQTT_5 } else { 0 };
    let tree = read_back(&Frame { bytes: &writer.bytes, context, stamp, ..Frame::default() });
    let title = Field::find(&tree.fields, f::KIND.id).map_or("MQTT packet", |kind| &kind.display);
    let mut found = Field::walk(&tree.fields).filter(|field| field.def.is_some_and(is_essential));
    let error = tree.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error);
    let code = [&f::MQTT_COMMAND, &f::MQTT_PROFILE, &f::OTAC, &f::PROFILE, &f::DOWNLOAD, &f::ACQUISITION];
    let code = code.into_iter().find_map(|def| writer.placed.iter().find(|placed| std::ptr::eq(placed.def, def)));
    let is_opaque = |def: &FieldDef| is_any(def, &[&f::BODY, &f::CONCEALED]);
    let mut at_fault = None;
    for given in writer.placed.iter().filter(|placed| is_essential(placed.def)) {
        let read = found.next().and_then(|field| Some((field, field.def?)));
        let message = match read {
            Some((field, def)) if std::ptr::eq(def, given.def) || (is_opaque(def) && is_opaque(given.def)) => {
                if def.wire == Wire::Varying || field.length == given.span.len() {
                    let is_here = |offset| offset == field.offset || field.span().contains(&offset);
                    at_fault = at_fault.or(error.filter(|error| is_here(error.offset)).map(|_| given));
                    continue;
                }
                format!("{} needed, but {} given", Counted(field.length as u64, "byte"), given.span.len())
            }
            // The fields are no help where the whole is of no known kind, or is hidden.
            Some((_, def)) if is_opaque(def) && error.is_some() => break,
            Some((_, def)) if !is_any(def, &[&f::EXTRA]) => {
                format!(
                    "this does not belong here: the message reads as \"{title}\", which has {} in its place",
                    def.id
                )
            }
            _ => format!("this does not belong to \"{title}\""),
        };
        return Err(given.error(message));
    }
    let Some(error) = error else {
        let missing = found.find(|field| field.value != Value::default());
        return missing.map_or(Ok(()), |field| Err(EncodeError::general(format!("\"{title}\" needs {}", field.id))));
    };
    let is_about_kind = [&faults::TOO_SHORT, &faults::UNRECOGNISED].iter().any(|def| def.id == error.id);
    Err(match if is_about_kind { code.or(at_fault) } else { at_fault.or(code) } {
        Some(placed) => placed.error(&error.message),
        None => EncodeError::general(&error.message),
    })
}
