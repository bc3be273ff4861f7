//! The properties of MQTT 5.

use super::super::faults;
use super::super::fields::packet as f;
use super::super::layout::{read_field, read_uint};
use super::dissect::{read_string, read_varint};
use super::{split_string, varint};
use crate::model::{Cursor, Order, Outcome, Wire};

const AUTHENTICATION_DATA: u8 = 0x16;

/// How a property's value is written.
#[derive(Clone, Copy)]
pub enum Layout {
    Number(Wire),
    Varint,
    Strings(usize),
}

pub fn layout_of(id: u8) -> Option<Layout> {
    let number = |size| Layout::Number(Wire::Uint(size, Order::Big));
    Some(match id {
        0x01 | 0x17 | 0x19 | 0x24 | 0x25 | 0x28..=0x2A => number(1),
        0x13 | 0x21..=0x23 => number(2),
        0x02 | 0x11 | 0x18 | 0x27 => number(4),
        0x0B => Layout::Varint,
        0x03 | 0x08 | 0x09 | 0x12 | 0x15 | 0x16 | 0x1A | 0x1C | 0x1F => Layout::Strings(1),
        0x26 => Layout::Strings(2),
        _ => return None,
    })
}

/// What follows the properties that `bytes` begin with, if these are well formed.
pub fn skip(bytes: &[u8]) -> Option<&[u8]> {
    let (size, width) = varint(bytes)?;
    let (mut properties, after) = bytes[width..].split_at_checked(size)?;
    while let Some((id, value)) = properties.split_first() {
        properties = match layout_of(*id)? {
            Layout::Number(wire) => value.get(wire.size()?..)?,
            Layout::Varint => &value[varint(value)?.1..],
            Layout::Strings(count) => (0..count).try_fold(value, |rest, _| Some(split_string(rest)?.1))?,
        };
    }
    Some(after)
}

pub fn read(cursor: &mut Cursor<'_, '_>) -> Outcome {
    if skip(cursor.rest()).is_none() {
        return Err(cursor.fail(&faults::PACKET, cursor.rest_span(), format_args!("MQTT 5 properties are malformed")));
    }
    let size = read_varint(cursor, &f::PROPERTIES_LENGTH)?;
    cursor.covers(cursor.position()..cursor.position() + size);
    cursor.within(size, |cursor| {
        while let Some(id) = cursor.peek() {
            cursor.group(&f::PROPERTY, |cursor| read_one(cursor, id))?;
            cursor.describe(format_args!("{}", f::PROPERTY_ID.label_of(id.into()).unwrap_or_default()));
        }
        Ok(())
    })
}

fn read_one(cursor: &mut Cursor<'_, '_>, id: u8) -> Outcome {
    read_uint(cursor, &f::PROPERTY_ID)?;
    let text = if id == AUTHENTICATION_DATA { &f::PASSWORD } else { &f::PROPERTY_TEXT };
    match layout_of(id) {
        Some(Layout::Number(wire)) => read_field(cursor, &f::PROPERTY_NUMBER, wire).map(drop),
        Some(Layout::Strings(count)) => (0..count).try_for_each(|_| read_string(cursor, text).map(drop)),
        _ => read_varint(cursor, &f::PROPERTY_NUMBER).map(drop),
    }
}
