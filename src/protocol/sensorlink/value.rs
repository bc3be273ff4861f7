//! Reads the values whose layout a data type gives, and shows the state that they inherit.

use std::io::Write;

use super::cascade::{MAX_INHERITED, State};
use super::fields::*;
use super::head::Mode;
use super::history::Attribute;
use super::payload::{Payload, shown};
use super::properties::{Format, Layout, MAX_ENVELOPES, Typed};
use super::summary::{Quoted, Summary};
use crate::model::text::{Counted, Printable};
use crate::model::{Channel, Cursor, Outcome, Raw};

impl Payload<'_, '_> {
    /// Returns the value as text if people will read it.
    pub fn value(&mut self, cursor: &mut Cursor<'_, '_>, code: u8, typed: Typed) -> Outcome<String> {
        cursor.derive(&VALUE_TYPE, typed.type_id);
        if typed.signed {
            cursor.derive(&SIGNED, true);
        }
        let text = match typed.format {
            Format::Integer(_) => self.integer(cursor, code, typed)?,
            Format::Fraction(_) => fraction(cursor, typed)?,
            Format::Text | Format::Envelope => self.sequence(cursor, typed)?,
        };
        let is_integer = matches!(typed.format, Format::Integer(_));
        if self.summary.wanted && !(is_integer && std::ptr::eq(typed.def, &VALUE)) {
            let name = match code {
                0x44 => "min",
                0x45 => "max",
                _ => self.name(code),
            };
            self.summary.add(format_args!("{} {text}", Printable(name.as_bytes())));
        }
        if cursor.wants().fields {
            let link = self.dissection.link;
            let has_own_type = matches!(Layout::of(code, &link.declarations), Layout::Value(_));
            let all = [Attribute::Purpose, Attribute::Unit, Attribute::Type];
            self.inherited(cursor, if has_own_type { &all[..2] } else { &all });
        }
        Ok(text)
    }

    fn integer(&mut self, cursor: &mut Cursor<'_, '_>, code: u8, typed: Typed) -> Outcome<String> {
        let start = cursor.position();
        let (value, wants) = (cursor.read_as(typed.def, typed.wire())?, cursor.wants());
        if !(wants.notes || wants.summary || wants.samples) {
            return Ok(String::new());
        }
        let unit = match Format::of(typed.type_id) {
            Some(Format::Integer(_)) => self.cascade.get(Attribute::Unit, &self.dissection.link.history),
            _ => Some(State { value: &b"bytes"[..], set_in: None }),
        };
        let unit = unit.and_then(|unit| str::from_utf8(unit.value).ok()).filter(|unit| !unit.is_empty());
        let printable_unit = shown(cursor, || Printable(unit.unwrap_or_default().as_bytes()).to_string());
        let text = shown(cursor, || typed.def.display(value, unit.and(Some(&printable_unit))));
        if unit.is_some() {
            cursor.set_unit(&printable_unit);
        }
        if std::ptr::eq(typed.def, &VALUE) {
            let mut buffer = [0; MAX_INHERITED + 3];
            let channel = self.channel(code, &mut buffer);
            if self.sound {
                cursor.sample(Channel::Name(channel), value, unit, None, cursor.since(start));
            }
            // The channel names the sensor.
            self.summary.unmentioned_sensor = None;
            self.summary.add(format_args!("{} = {text}", Printable(channel)));
        }
        Ok(text)
    }

    /// The property's name or, for the measured value, the sensor's purpose; then the sensor's number.
    fn channel<'b>(&self, code: u8, buffer: &'b mut [u8]) -> &'b [u8] {
        const NUMBERS: [&str; 16] =
            ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15"];
        let link = self.dissection.link;
        let is_measured = link.declarations.measured().is_some_and(|declared| declared.code == code);
        let purpose = self.cascade.get(Attribute::Purpose, &link.history).map(|purpose| purpose.value);
        let name = purpose.filter(|purpose| is_measured && !purpose.is_empty());
        let number = self.cascade.sensor_number(&link.history).map(|sensor| NUMBERS[usize::from(sensor)]);
        let (space, number) = number.map_or(("", ""), |number| (" ", number));
        let mut free = &mut *buffer;
        let parts = [name.unwrap_or_else(|| self.name(code).as_bytes()), space.as_bytes(), number.as_bytes()];
        let length = parts.iter().map(|part| free.write(part).unwrap_or_default()).sum();
        &buffer[..length]
    }

    fn sequence(&mut self, cursor: &mut Cursor<'_, '_>, typed: Typed) -> Outcome<String> {
        let size = cursor.read_as(&SIZE, typed.wire())?.as_integer().unwrap_or_default() as usize;
        let span = cursor.position()..cursor.position() + size.min(cursor.remaining());
        cursor.covers(span.clone());
        let content = cursor.rest().get(..size);
        if typed.format == Format::Envelope && content.and_then(Mode::of_whole).is_some() {
            if self.depth < MAX_ENVELOPES {
                return self.envelope(cursor, size);
            }
            cursor.report(&TOO_DEEP, span, format_args!("Envelopes are opened only {MAX_ENVELOPES} deep"));
        }
        if typed.format == Format::Text && content.is_some_and(|content| str::from_utf8(content).is_ok()) {
            let text = cursor.take(&TEXT, size)?;
            return Ok(shown(cursor, || Quoted(text).to_string()));
        }
        cursor.take(&BYTES, size)?;
        Ok(shown(cursor, || Counted(size as u64, "byte").to_string()))
    }

    fn envelope(&mut self, cursor: &mut Cursor<'_, '_>, size: usize) -> Outcome<String> {
        let mut inner = Summary::new(cursor.wants().summary || cursor.wants().notes);
        let outer_sender = self.cascade.sender;
        if outer_sender.is_some() {
            cursor.source(format_args!(""));
        }
        let (sound, depth) = (self.sound, self.depth + 1);
        // The envelope's size is known, so a fault inside it does not stop the frame around it.
        let outcome = cursor.group(&ENVELOPE, |cursor| {
            cursor.within(size, |cursor| self.dissection.body(cursor, &mut inner, sound, depth))
        });
        inner.broken = outcome.is_err();
        cursor.describe(format_args!("{inner}"));
        match outer_sender {
            Some(sender) => cursor.source(format_args!("{sender:08X}")),
            None => cursor.source(format_args!("")),
        }
        Ok(shown(cursor, || format!("[{inner}]")))
    }

    /// Shows the selected sensor and these of its attributes, where earlier frames set them.
    #[inline]
    pub fn inherited(&self, cursor: &mut Cursor<'_, '_>, attributes: &[Attribute]) {
        if cursor.wants().fields {
            self.report_inherited(cursor, attributes);
        }
    }

    fn report_inherited(&self, cursor: &mut Cursor<'_, '_>, attributes: &[Attribute]) {
        let history = &self.dissection.link.history;
        let sensor = self.cascade.sensor(history).map(|State { value, set_in }| (&SENSOR, value.into(), set_in));
        let attributes = attributes.iter().filter_map(|attribute| {
            let State { value, set_in } = self.cascade.get(*attribute, history)?;
            Some(match attribute {
                Attribute::Purpose => (&PURPOSE, Raw::Text(value), set_in),
                Attribute::Unit => (&UNIT, Raw::Text(value), set_in),
                Attribute::Type => (&TYPE, (*value.first()?).into(), set_in),
            })
        });
        let all = sensor.into_iter().chain(attributes);
        let inherited: Vec<_> = all.filter_map(|(def, value, set_in)| Some((def, value, set_in?))).collect();
        if inherited.is_empty() {
            return;
        }
        let _ = cursor.group(&INHERITED, |cursor| {
            for (def, value, set_in) in &inherited {
                cursor.derive(def, *value);
                cursor.derive(&SET_IN, *set_in);
                cursor.relabel(format_args!("{} set in", def.label));
            }
            Ok(())
        });
        if cursor.wants().notes {
            let lead = |def| if std::ptr::eq(def, &SENSOR) { "sensor " } else { "" };
            let parts = inherited.iter().map(|(def, value, _)| format!("{}{}", lead(*def), def.display(*value, None)));
            cursor.describe(format_args!("{}", parts.collect::<Vec<_>>().join(", ")));
        }
    }
}

/// The formula is not published, so only the parts are shown.
fn fraction(cursor: &mut Cursor<'_, '_>, typed: Typed) -> Outcome<String> {
    let scale = cursor.uint(&SCALE)?;
    let fixpoint = cursor.read_as(&FIXPOINT, typed.wire())?;
    let [sign, range, exponent] = [&SIGN, &RANGE, &EXPONENT].map(|bits| bits.extract(scale));
    Ok(shown(cursor, || format!("(sign {sign}, range {range}, exponent {exponent}, fixpoint {fixpoint})")))
}
