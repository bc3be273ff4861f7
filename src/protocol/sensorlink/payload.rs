//! Reads a payload: its properties, one after another.

use super::cascade::Cascade;
use super::dissect::Dissection;
use super::fields::*;
use super::history::Attribute;
use super::properties::*;
use super::summary::{Quoted, Summary};
use crate::model::text::{Counted, Printable};
use crate::model::{Cursor, Fact, FieldDef, Outcome, Raw, common};

/// Only this many known codes count as evidence, 2 bits each: a fifth of all bytes are known codes.
const CODES_AS_EVIDENCE: usize = 8;

pub struct Payload<'p, 'a> {
    pub dissection: &'p mut Dissection<'a>,
    pub summary: &'p mut Summary,
    pub cascade: Cascade<'p>,
    /// Nothing casts doubt on these bytes, so they may give samples and facts.
    pub sound: bool,
    /// How many envelopes lie around this payload.
    pub depth: usize,
    /// Where the payload begins in the frame.
    start: usize,
}

impl<'p, 'a> Payload<'p, 'a> {
    #[inline]
    pub fn read<'bytes: 'p>(
        dissection: &'p mut Dissection<'a>,
        cursor: &mut Cursor<'bytes, '_>,
        summary: &'p mut Summary,
        sound: bool,
        depth: usize,
    ) -> Outcome {
        let cascade = Cascade::new(cursor.rest(), dissection.row);
        let mut payload = Self { dissection, summary, cascade, sound, depth, start: cursor.position() };
        let mut known = 0;
        while let Some(code) = cursor.peek() {
            let link = payload.dissection.link;
            let layout = payload.cascade.layout(code, &link.declarations, &link.history);
            known += usize::from(!matches!(layout, Layout::Unknown));
            payload.property(cursor, code, layout)?;
        }
        cursor.fact(Fact::Evidence(2 * known.min(CODES_AS_EVIDENCE) as u8));
        Ok(())
    }

    #[inline]
    fn property(&mut self, cursor: &mut Cursor<'_, '_>, code: u8, layout: Layout) -> Outcome {
        let position = cursor.position() + 1 - self.start;
        if matches!(layout, Layout::Nothing) && !matches!(code, FIRST_SENSOR..=LAST_SENSOR) {
            cursor.byte(&PROPERTY)?;
            self.signal(cursor, code);
        } else {
            let shown = cursor.group(&PAIR, |cursor| self.pair(cursor, code, layout));
            if cursor.wants().notes {
                cursor.relabel(format_args!("{}", Printable(self.name(code).as_bytes())));
                cursor.describe(format_args!("{}", shown.as_deref().unwrap_or("cut short")));
            }
            shown?;
        }
        if !matches!(layout, Layout::Unknown | Layout::Untyped { .. }) {
            self.cascade.apply(layout, position, &self.dissection.link.history);
        }
        Ok(())
    }

    pub fn name(&self, code: u8) -> &'a str {
        let declared = self.dissection.link.declarations.get(code).map(|declared| declared.name.as_str());
        declared.or_else(|| PROPERTY.label_of(code.into())).unwrap_or("Unknown property")
    }

    /// A property without data.
    #[inline]
    fn signal(&mut self, cursor: &mut Cursor<'_, '_>, code: u8) {
        if self.summary.wanted {
            self.summary.add(format_args!("{}", self.name(code).to_ascii_lowercase()));
        }
        cursor.fact(Fact::Destructive(match code {
            RESET_BUS => "resets the state of every device on the bus",
            0x03 => "tells every device on the bus to shut down",
            0x10 => "resets the device",
            0x12 => "shuts the device down until it is powered up again",
            _ => return,
        }));
    }

    /// Reads a code with its data. Returns the data as text if people will read it.
    #[inline]
    fn pair(&mut self, cursor: &mut Cursor<'_, '_>, code: u8, layout: Layout) -> Outcome<String> {
        cursor.byte(&PROPERTY)?;
        if cursor.wants().notes {
            cursor.describe(format_args!("0x{code:02X} ({})", Printable(self.name(code).as_bytes())));
        }
        match layout {
            Layout::Nothing => {
                cursor.derive(&SENSOR, code - FIRST_SENSOR);
                self.summary.unmentioned_sensor = Some(code - FIRST_SENSOR);
                Ok(shown(cursor, || "selected".into()))
            }
            Layout::Field(def) => self.field(cursor, code, def),
            Layout::Value(typed) => self.value(cursor, code, typed),
            Layout::Untyped { .. } | Layout::Unknown => self.opaque(cursor, code, layout),
        }
    }

    #[inline]
    fn field(&mut self, cursor: &mut Cursor<'_, '_>, code: u8, def: &'static FieldDef) -> Outcome<String> {
        let value = cursor.read(def)?;
        let number = value.as_integer().unwrap_or_default() as u32;
        let is_unit_code = std::ptr::eq(def, &UNIT_CODE);
        let mut text = shown(cursor, || display(code, def, value));
        match code {
            FROM_CODE => {
                cursor.source(format_args!("{number:08X}"));
                self.summary.from = Some(number);
            }
            TO_CODE => self.summary.to = Some(number),
            _ if quotes_crc(code) => self.quote(cursor, code, number as u16, &mut text),
            TYPE_CODE => cursor.check_code(&TYPE, TYPE.extract(number.into()), cursor.last(1)),
            _ if is_unit_code && UNIT_CODE.label_of(number.into()).is_none() => {
                let message = format_args!("Unit code 0x{number:02X} is not a known code");
                cursor.report(&common::UNKNOWN_CODE, cursor.last(1), message);
            }
            0x30..=0x3f if self.sound && cursor.wants().facts => identify(cursor, code, def, value),
            _ => {}
        }
        if matches!(code, 0x40..=0x4f) || is_unit_code {
            self.inherited(cursor, &[]);
        }
        if self.summary.wanted && !matches!(code, FROM_CODE | TO_CODE) && !quotes_crc(code) {
            let lead = match code {
                0x11 => "sleep ",
                0x22 => "ack id ",
                0x34 => "serial ",
                0x3e | 0x4e => "at ",
                0x3f | 0x4f => "id ",
                _ => "",
            };
            match value {
                Raw::Text(bytes) => self.summary.add(format_args!("{lead}{}", Quoted(bytes))),
                _ => self.summary.add(format_args!("{lead}{text}")),
            }
        }
        Ok(text)
    }

    /// Links a quoted CRC to its frame.
    fn quote(&mut self, cursor: &mut Cursor<'_, '_>, code: u8, crc: u16, text: &mut String) {
        let Dissection { link, row, next_quote, .. } = self.dissection;
        let target = next_quote.and_then(|index| link.history.quoted_row(index, crc)).filter(|target| target <= row);
        *next_quote = next_quote.map(|index| index + 1);
        let verb = match code {
            0x20 => "ack",
            0x21 => "nack",
            _ => "continues",
        };
        if let Some(target) = target {
            cursor.derive(&REFERS_TO, target);
            *text = shown(cursor, || format!("{text} (#{target})"));
            self.summary.add(format_args!("{verb} #{target}"));
        } else {
            cursor.report(&UNSEEN_FRAME, cursor.last(2), format_args!("No earlier frame has the CRC {crc:04X}"));
            self.summary.add(format_args!("{verb} CRC {crc:04X}"));
        }
    }

    /// Gives up on the payload at a property whose size cannot be known.
    #[cold]
    fn opaque(&mut self, cursor: &mut Cursor<'_, '_>, code: u8, layout: Layout) -> Outcome<String> {
        let (span, history) = (cursor.last(1), &self.dissection.link.history);
        if matches!(layout, Layout::Untyped { .. }) {
            let name = Printable(self.name(code).as_bytes());
            let why = match self.cascade.get(Attribute::Type, history) {
                Some(_) => "the sensor's data type is undefined",
                None => "no data type (42) has been seen for this sensor",
            };
            cursor.report(&UNKNOWN_TYPE, span, format_args!("{name} cannot be read: {why}"));
            self.summary.add(format_args!("{name} of unknown type"));
        } else if code == EXTENSION {
            cursor.report(&UNKNOWN_PROPERTY, span, format_args!("Extended properties are not defined yet"));
            self.summary.add(format_args!("extended property"));
            if cursor.remaining() > 0 {
                cursor.byte(&EXTENDED)?;
            }
        } else {
            let message = format_args!("Property {code:02X} is unknown; declare it in the settings to read on");
            cursor.report(&UNKNOWN_PROPERTY, span, message);
            self.summary.add(format_args!("unknown property {code:02X}"));
        }
        let size = cursor.remaining();
        if size > 0 {
            cursor.take_rest(&OPAQUE);
        }
        Ok(shown(cursor, || format!("{} not read", Counted(size as u64, "byte"))))
    }
}

/// The text, if people will read it.
#[inline]
pub fn shown(cursor: &Cursor<'_, '_>, text: impl FnOnce() -> String) -> String {
    if cursor.wants().notes || cursor.wants().summary { text() } else { String::new() }
}

fn display(code: u8, def: &FieldDef, value: Raw<'_>) -> String {
    let number = value.as_integer().unwrap_or_default() as u64;
    match code {
        0x11 if value.as_f64() == Some(0.0) => "as configured".into(),
        TYPE_CODE => TYPE.display(TYPE.extract(number).into(), None),
        0x43 => (if WRITABLE.extract(number) == 1 { "actor" } else { "read-only" }).into(),
        _ => def.display(value, def.unit),
    }
}

fn identify(cursor: &mut Cursor<'_, '_>, code: u8, def: &FieldDef, value: Raw<'_>) {
    match code {
        0x31 => cursor.fact(Fact::Type(format_args!("{value}"))),
        0x3f => cursor.fact(Fact::Name(format_args!("{value}"))),
        _ => cursor.fact(Fact::Detail(def.label, format_args!("{value}"))),
    }
}
