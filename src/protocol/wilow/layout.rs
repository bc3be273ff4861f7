//! Fixed layouts as tables: reading one into fields, and looking up single values by it.

use std::fmt;

use super::faults;
use super::fields::{self as f, is_any};
use super::samples::ChannelList;
use crate::model::{Cursor, FieldDef, Order, Outcome, Raw, Role, Span, Style, Time, Wire};

pub type Layout = &'static [Item];

#[derive(Clone, Copy)]
pub enum Item {
    Field(&'static FieldDef),
    /// A number whose width differs between messages.
    Uint(&'static FieldDef, usize),
    /// A slot of this size, of which the latest `TEXT_LENGTH` says how much is text.
    Text(&'static FieldDef, usize),
    Reserved(usize),
    /// A part that several layouts share.
    Shared(Layout),
    Group(&'static FieldDef, Layout),
    /// A group of calendar fields.
    Date(&'static FieldDef, Layout),
    /// This many channel slots, of which the latest `CHANNEL_COUNT` says how many are in use.
    Slots(Layout, usize),
}

impl Item {
    const fn size(self) -> usize {
        match self {
            Self::Field(def) => def.wire.size().expect("a field in a table has a fixed size"),
            Self::Uint(_, size) | Self::Text(_, size) | Self::Reserved(size) => size,
            Self::Shared(items) | Self::Group(_, items) | Self::Date(_, items) => size_of(items),
            Self::Slots(items, count) => size_of(items) * count,
        }
    }
}

pub const fn size_of(items: Layout) -> usize {
    let (mut size, mut at) = (0, 0);
    while at < items.len() {
        (size, at) = (size + items[at].size(), at + 1);
    }
    size
}

/// The first item that is `def` or holds it as a bit field, with its offset.
pub fn locate(items: Layout, def: &FieldDef) -> Option<(usize, Item)> {
    let mut offset = 0;
    for item in items {
        match *item {
            Item::Field(own) | Item::Uint(own, _) | Item::Text(own, _) | Item::Date(own, _)
                if std::ptr::eq(own, def) || is_any(def, own.bits) =>
            {
                return Some((offset, *item));
            }
            Item::Shared(inner) | Item::Group(_, inner) => {
                if let Some((within, item)) = locate(inner, def) {
                    return Some((offset + within, item));
                }
            }
            _ => {}
        }
        offset += item.size();
    }
    None
}

/// The little-endian number of `size` bytes at `at`, if they are all there.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn le(bytes: &[u8], at: usize, size: usize) -> Option<u32> {
    Some(bytes.get(at..at + size)?.iter().rev().fold(0, |number, byte| number << 8 | u32::from(*byte)))
}

/// The time that calendar fields stand for, with or without their milliseconds.
fn calendar(bytes: &[u8]) -> Option<Time> {
    let [month, day, hour, minute, second] = bytes.get(2..)?.first_chunk::<5>()?.map(u32::from);
    let millisecond = Some(le(bytes, 7, 2).unwrap_or(0)).filter(|millisecond| *millisecond < 1000)?;
    Time::local([le(bytes, 0, 2)?, month, day], [hour, minute, second])?.plus_nanos(i64::from(millisecond) * 1_000_000)
}

/// A layout laid over bytes, which may be too few.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub items: Layout,
    /// The whole row.
    pub bytes: &'a [u8],
    /// Where the first item is.
    pub start: usize,
}

impl<'a> Record<'a> {
    pub fn span(&self, def: &FieldDef) -> Span {
        locate(self.items, def).map_or(0..0, |(at, item)| self.start + at..self.start + at + item.size())
    }

    /// The value, scaled to its unit.
    pub fn get(&self, def: &FieldDef) -> Option<Raw<'a>> {
        let (at, item) = locate(self.items, def)?;
        let rest = self.bytes.get(self.start + at..)?;
        if let Item::Text(_, size) = item {
            return rest.get(..size.min(self.text_length_before(at))).map(Raw::Text);
        }
        let bytes = rest.get(..item.size())?;
        Some(match item {
            Item::Field(own) if std::ptr::eq(own, def) => def.scale(def.wire.decode(bytes)),
            Item::Field(_) | Item::Uint(..) => def.extract(le(bytes, 0, bytes.len())?.into()).into(),
            _ => Raw::Bytes(bytes),
        })
    }

    /// An unscaled number, or 0 if the bytes end before it.
    pub fn uint(&self, def: &FieldDef) -> u32 {
        self.get(def).and_then(Raw::as_integer).unwrap_or_default() as u32
    }

    pub fn text(&self, def: &FieldDef) -> &'a [u8] {
        if let Some(Raw::Text(text)) = self.get(def) { text } else { &[] }
    }

    pub fn date(&self, def: &FieldDef) -> Option<Time> {
        calendar(self.bytes.get(self.span(def))?)
    }

    /// The value for people.
    pub fn shown(&self, def: &FieldDef) -> Option<String> {
        self.get(def).map(|value| special_display(def, value).unwrap_or_else(|| def.display(value, def.unit)))
    }

    /// The value of the last `TEXT_LENGTH` in front of the slot at this offset.
    fn text_length_before(&self, slot: usize) -> usize {
        let (mut items, mut offset, mut length) = (self.items, 0, 0);
        while let Some((item, rest)) = items.split_first().filter(|_| offset < slot) {
            if matches!(item, Item::Field(def) if std::ptr::eq(*def, &f::TEXT_LENGTH)) {
                length = self.bytes[self.start + offset].into();
            }
            (items, offset) = (rest, offset + item.size());
        }
        length
    }
}

/// A MAC as default topics spell it.
#[derive(Clone, Copy)]
pub struct Mac(pub u64);

impl Mac {
    pub const BROADCAST: u64 = u64::MAX;

    pub fn at(bytes: &[u8], at: usize) -> Option<Self> {
        Some(Self(u64::from_be_bytes(*bytes.get(at..)?.first_chunk()?)))
    }

    /// Devices fill up their 48-bit address with two zeros.
    pub fn is_usual(self) -> bool {
        self.0 == Self::BROADCAST || (self.0 & 0xFFFF == 0 && self.0 >> 40 != 0 && (self.0 >> 16) & 0xFF_FFFF != 0)
    }
}

impl fmt::Display for Mac {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016X}", self.0)
    }
}

/// For the few values that no `Style` shows well.
fn special_display(def: &FieldDef, value: Raw<'_>) -> Option<String> {
    let is = |other| std::ptr::eq(def, other);
    Some(match value {
        Raw::Bytes(bytes) if is(&f::MAC) => match Mac::at(bytes, 0)? {
            Mac(Mac::BROADCAST) => "every device".into(),
            mac => mac.to_string(),
        },
        Raw::Uint(version) if is_any(def, &[&f::HARDWARE, &f::SOFTWARE, &f::STACK]) => {
            format!("V{}R{}", version >> 4, version & 15)
        }
        Raw::Uint(0xFFFF) if is(&f::DATA_AGING) => "rollover".into(),
        Raw::Uint(0) if is_any(def, &[&f::EVENT_TIME, &f::START_TIME, &f::END_TIME]) => "absent".into(),
        Raw::Uint(bitmap) if is(&f::CHANNELS) => ChannelList(bitmap as u32).to_string(),
        _ => return None,
    })
}

/// Reports the fields of a layout, with a warning for each code or date that cannot be.
pub fn read(cursor: &mut Cursor<'_, '_>, items: Layout) -> Outcome {
    Reader::default().read(cursor, items)
}

/// Reads one field. Out of line, so that it exists once in the program.
#[inline(never)]
pub fn read_field<'a>(cursor: &mut Cursor<'a, '_>, def: &'static FieldDef, wire: Wire) -> Outcome<Raw<'a>> {
    let start = cursor.position();
    let value = cursor.read_as(def, wire)?;
    if let Raw::Uint(number) = value {
        for coded in std::iter::once(&def).chain(def.bits).filter(|def| matches!(def.style, Style::Enum(_))) {
            cursor.check_code(coded, coded.extract(number as u64), cursor.since(start));
        }
    }
    if let Some(display) = cursor.wants().notes.then(|| special_display(def, value)).flatten() {
        cursor.describe(format_args!("{display}"));
    }
    Ok(value)
}

/// Reads a field that has a fixed layout, and returns it if it is a whole number.
pub fn read_uint(cursor: &mut Cursor<'_, '_>, def: &'static FieldDef) -> Outcome<usize> {
    Ok(read_field(cursor, def, def.wire)?.as_integer().unwrap_or_default() as usize)
}

/// Whether reading the field could neither tell the sink anything nor find a fault.
#[inline]
fn is_idle(cursor: &Cursor<'_, '_>, def: &FieldDef, size: usize) -> bool {
    let is_plain = def.role != Role::Length && def.bits.is_empty() && !matches!(def.style, Style::Enum(_));
    !cursor.wants().fields && is_plain && size <= cursor.remaining()
}

/// Remembers the fields that later items depend on.
#[derive(Default)]
struct Reader {
    /// Its position and value.
    text_length: (usize, usize),
    channel_count: usize,
}

impl Reader {
    fn read(&mut self, cursor: &mut Cursor<'_, '_>, items: Layout) -> Outcome {
        for item in items {
            let start = cursor.position();
            match *item {
                Item::Field(def) | Item::Uint(def, _) if is_idle(cursor, def, item.size()) => cursor.skip(item.size()),
                Item::Field(def) => {
                    let number = read_uint(cursor, def)?;
                    if std::ptr::eq(def, &f::TEXT_LENGTH) {
                        self.text_length = (start, number);
                    } else if std::ptr::eq(def, &f::CHANNEL_COUNT) {
                        self.channel_count = number;
                    }
                }
                Item::Uint(def, size) => _ = read_field(cursor, def, Wire::Uint(size, Order::Little))?,
                Item::Text(def, size) => self.text(cursor, def, size)?,
                Item::Reserved(size) => _ = cursor.take(&f::RESERVED, size)?,
                Item::Shared(items) => self.read(cursor, items)?,
                Item::Group(def, items) => cursor.group(def, |cursor| self.read(cursor, items))?,
                Item::Date(def, items) => {
                    cursor.group(def, |cursor| self.read(cursor, items))?;
                    describe_date(cursor, def, cursor.since(start));
                }
                Item::Slots(items, count) => self.slots(cursor, items, count)?,
            }
        }
        Ok(())
    }

    fn text(&self, cursor: &mut Cursor<'_, '_>, def: &'static FieldDef, size: usize) -> Outcome {
        let (at, mut length) = self.text_length;
        let slot = &cursor.rest()[..size.min(cursor.remaining())];
        if length > size {
            let message = format_args!("Text length is {length}, but the slot has only {size} bytes");
            cursor.report(&faults::LENGTH, at..at + 1, message);
            length = memchr::memchr(0, slot).unwrap_or(size);
        }
        cursor.within(length, |cursor| read_field(cursor, def, Wire::Text))?;
        // A slot that is cut short is reported once, as a fault of the whole message.
        let rest = slot.get(length..).unwrap_or_default();
        let hides_something = def.secret && slot.iter().any(|byte| *byte != 0);
        if !rest.is_empty() {
            let padding = if hides_something { &f::PASSWORD_PADDING } else { &f::PADDING };
            cursor.take_with(padding, rest.len(), Raw::Bytes(rest))?;
        }
        Ok(())
    }

    fn slots(&mut self, cursor: &mut Cursor<'_, '_>, items: Layout, count: usize) -> Outcome {
        for slot in 0..count {
            if slot < self.channel_count {
                let record = Record { items, bytes: cursor.frame(), start: cursor.position() };
                cursor.group(&f::CHANNEL_SLOT, |cursor| self.read(cursor, items))?;
                if let Some(channel) = cursor.wants().notes.then(|| record.shown(&f::CHANNEL)).flatten() {
                    cursor.describe(format_args!("{channel}"));
                }
            } else {
                read_uint(cursor, &f::UNUSED_SLOT)?;
            }
        }
        Ok(())
    }
}

fn describe_date(cursor: &mut Cursor<'_, '_>, def: &'static FieldDef, span: Span) {
    let bytes = &cursor.frame()[span.clone()];
    match calendar(bytes) {
        Some(time) => cursor.describe(format_args!("{time}")),
        None if bytes.iter().all(|byte| *byte == 0) => cursor.describe(format_args!("not set")),
        None => cursor.report(&faults::TIME, span, format_args!("{} is not a possible date and time", def.label)),
    }
}
