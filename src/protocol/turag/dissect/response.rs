//! Reads a response through the request that it answers.

use super::super::bus::{Length, number_in};
use super::super::commands::{ATMEGA_FUSES, Command, EXTENDED_HEAD, Reply, XMEGA_FUSES, info_layout, size_of_layout};
use super::super::faults;
use super::super::fields::*;
use super::super::pairing::Relation;
use super::content::Content;
use crate::model::text::{Counted, Printable};
use crate::model::{Cursor, Fact, FieldDef, Outcome};

/// The device types of protocols 1 to 4, each from type 1.
static DEVICE_TYPES: [&[&str]; 4] = [
    &["DC motor", "servo", "stepper", "powerplane", "ESCON", "colour sensor"],
    &["colour sensor", "encoder", "GeGi", "IMU test board"],
    &["generic"],
    &["generic", "ATmega", "XMEGA", "STM32", "STM32 v2"],
];

fn device_type(protocol: u8, code: u8) -> Option<&'static str> {
    DEVICE_TYPES.get(usize::from(protocol).checked_sub(1)?)?.get(usize::from(code).checked_sub(1)?).copied()
}

impl Content<'_> {
    pub fn response(&mut self, relation: Option<(Relation, u64)>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        match relation {
            Some((Relation::Answers(_), row)) => {
                cursor.derive(&REQUEST, row);
                cursor.fact(Fact::Answers(row));
                return self.answer(cursor);
            }
            Some((Relation::AnswersDamaged, row)) => {
                cursor.derive(&REQUEST, row);
                cursor.summary(format_args!("response to a damaged request"));
            }
            _ => {
                cursor.summary(format_args!("response without a request"));
                let message = format_args!("No request before it, so its data has no known meaning");
                self.remark(&faults::ORPHAN, 0..cursor.position(), message, cursor);
            }
        }
        self.separator = ": ";
        self.rest(cursor)
    }

    fn answer(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let (spec, data) = (self.question.command.spec(), cursor.rest());
        let length = self.known.reply_length(self.question).unwrap_or(Length::Any);
        let fits = self.check_length(length, cursor);
        self.title(cursor);
        (self.separator, self.shows_labels) = (": ", false);
        match spec.reply {
            Reply::Fixed([]) | Reply::Opaque if data.is_empty() => self.item(format_args!("ok"), cursor),
            Reply::Fixed(layout) => {
                self.shows_labels = layout.len() > 1;
                if self.leading_fields(layout, cursor)? && self.question.command == Command::Uptime {
                    self.uptime(number_in(layout, data, &TICKS), cursor);
                }
            }
            Reply::Text(def) => self.text(def, data.len(), cursor)?,
            Reply::Content(status) if !data.is_empty() => {
                self.field(status, cursor)?;
                self.field(&CONTENT, cursor)?;
            }
            Reply::Info => self.device_info(cursor)?,
            Reply::Extended => self.extended_info(cursor)?,
            Reply::Fuses if fits => self.fields(if data.len() == 3 { ATMEGA_FUSES } else { XMEGA_FUSES }, cursor)?,
            Reply::Value if fits => self.read_value(cursor)?,
            Reply::Values if fits => self.combined_values(length, cursor)?,
            Reply::Inputs if fits => self.inputs(cursor)?,
            _ => {}
        }
        self.rest(cursor)
    }

    /// A length that the protocol fixes is an error; one that was learned may only be out of date.
    fn check_length(&self, length: Length, cursor: &mut Cursor<'_, '_>) -> bool {
        let (found, span) = (cursor.remaining(), 0..cursor.frame().len());
        if length.allows(found) {
            // The address is 7 bits of evidence. Where nothing predicts the length, the framer had many to choose from.
            cursor.fact(Fact::Evidence(if length == Length::Any { 3 } else { 7 }));
            return true;
        }
        let found = Counted(found as u64, "data byte");
        match length {
            Length::Implied(expected) => {
                let message = format_args!("{found}, but earlier packets call for {expected}");
                cursor.report(&faults::UNEXPECTED_LENGTH, span, message);
            }
            Length::OneOf([others @ .., last]) => {
                let others = others.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
                cursor.report(&faults::BAD_LENGTH, span, format_args!("{found}, expected {others} or {last}"));
            }
            _ => {
                let expected = length.exact().unwrap_or_default();
                cursor.report(&faults::BAD_LENGTH, span, format_args!("{found}, expected {expected}"));
            }
        }
        false
    }

    fn uptime(&mut self, ticks: Option<usize>, cursor: &mut Cursor<'_, '_>) {
        if let (Some(ticks), Some(rate @ 1..)) = (ticks, self.known.info_number(&UPTIME_RATE)) {
            let seconds = ticks as f64 / rate as f64;
            cursor.derive(&UPTIME, seconds);
            cursor.summary(format_args!(" ticks = {seconds:.2} s"));
            self.fact(Fact::Detail("Uptime", format_args!("{seconds:.2} s")), cursor);
        } else {
            cursor.summary(format_args!(" ticks"));
        }
    }

    fn text(&mut self, def: &'static FieldDef, length: usize, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let text = Printable(&cursor.rest()[..length.min(cursor.remaining())]);
        if is(def, &DEVICE_NAME) {
            self.fact(Fact::Name(format_args!("{text}")), cursor);
        } else if is(def, &VERSION) {
            self.fact(Fact::Firmware(format_args!("{text}")), cursor);
        }
        cursor.within(length, |cursor| self.field(def, cursor))
    }

    fn device_info(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let data = cursor.rest();
        let (layout, &[protocol, code, ..]) = (info_layout(data), data) else { return Ok(()) };
        self.lists_fields = false;
        self.leading_fields(&layout[..2], cursor)?;
        let (protocol, name) = (PROTOCOL_ID.label_of(protocol.into()).ok_or(protocol), device_type(protocol, code));
        if let Some(name) = name {
            cursor.describe(format_args!("{code} ({name})"));
        }
        if cursor.wants().summary || cursor.wants().facts {
            let protocol = protocol.map_or_else(|id| format!("protocol {id}"), str::to_owned);
            let name = name.map_or_else(|| format!("type {code}"), str::to_owned);
            self.item(format_args!("{protocol}, {name}"), cursor);
            self.fact(Fact::Type(format_args!("{protocol}, {name}")), cursor);
        }
        if let Some(uuid) = number_in(layout, data, &UUID) {
            self.item(format_args!("UUID 0x{uuid:08X}"), cursor);
        }
        let span = cursor.rest_span();
        if !self.leading_fields(&layout[2..], cursor)? && Length::OneOf(&[8, 11]).allows(data.len()) {
            let message = format_args!("{} data bytes, but the current layout has 11", data.len());
            cursor.report(&faults::BAD_LENGTH, span, message);
        }
        Ok(())
    }

    fn extended_info(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let (data, start, head) = (cursor.rest(), cursor.position(), size_of_layout(EXTENDED_HEAD));
        self.lists_fields = false;
        let (true, &[_, name, version, ..]) = (self.leading_fields(EXTENDED_HEAD, cursor)?, data) else {
            let message = format_args!("{}, expected at least {head}", Counted(data.len() as u64, "data byte"));
            cursor.report(&faults::BAD_LENGTH, 0..cursor.frame().len(), message);
            return Ok(());
        };
        let (name, version, texts) = (usize::from(name), usize::from(version), cursor.remaining());
        let mistakes = [("counts a NUL after the text", 1)];
        cursor.claim_length(start + 2..start + 3, (version, texts.saturating_sub(name)), &mistakes);
        if name + version == texts {
            cursor.fact(Fact::Evidence(6));
        } else {
            let message = format_args!("Lengths add up to {}, but the texts have {texts} bytes", name + version);
            cursor.report(&faults::BAD_LENGTH, start + 1..start + 3, message);
        }
        self.lists_fields = true;
        self.text(&DEVICE_NAME, name, cursor)?;
        self.text(&VERSION, version, cursor)
    }

    fn fact(&self, fact: Fact<'_>, cursor: &mut Cursor<'_, '_>) {
        if self.is_sound {
            cursor.fact(fact);
        }
    }
}
