//! Values of Flexible IO entries and Simple IO channels, named and scaled by what their device has told.

use std::fmt;
use std::io::Write;

use super::super::bus::{I16, I32, Known, Length, wire_of};
use super::super::commands::Command;
use super::super::faults;
use super::super::fields::*;
use super::content::Content;
use crate::model::text::{Counted, Printable};
use crate::model::{Channel, Cursor, Outcome, Raw, Span, Wire};

const FIRST_DIGITAL_INPUT: u8 = 0x01;
const FIRST_ANALOG_INPUT: u8 = 0x11;
const CHANNELS_OF_A_KIND: usize = 16;

/// What keys from 1 stand for on most actuators.
#[rustfmt::skip]
static USUAL_ENTRIES: [&str; 16] = [
    "actual angle", "target angle", "largest angle", "smallest angle", "actual velocity", "target velocity",
    "largest velocity", "actual current", "target current", "largest current", "actual PWM", "target PWM",
    "largest PWM", "voltage", "status", "enable",
];

/// An entry or a channel. Its name is looked up only when it is shown.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    known: Known<'a>,
    /// The question that its name answers.
    named_by: Command,
    index: u8,
}

impl<'a> Subject<'a> {
    pub fn entry(known: Known<'a>, key: u8) -> Self {
        Self { known, named_by: Command::EntryName, index: key }
    }

    pub fn channel(known: Known<'a>, index: u8) -> Self {
        Self { known, named_by: Command::ChannelName, index }
    }

    fn name(self) -> &'a [u8] {
        self.known.answer(self.named_by, self.index)
    }

    /// An entry's name, or else the convention for its key.
    pub fn meaning(self) -> Option<String> {
        match self.name() {
            [] => USUAL_ENTRIES.get(usize::from(self.index).checked_sub(1)?).map(|usual| format!("usually {usual}")),
            name => Some(Printable(name).to_string()),
        }
    }

    pub fn sample(self, value: Raw<'_>, span: Span, cursor: &mut Cursor<'_, '_>) {
        let mut buffer = [0; 20];
        let name = match self.name() {
            [] => {
                let mut free = &mut buffer[..];
                // The longest, "digital output 16", fits.
                let _ = write!(free, "{self}");
                let unused = free.len();
                &buffer[..buffer.len() - unused]
            }
            name => name,
        };
        cursor.sample(Channel::Name(name), value, None, None, span);
    }
}

impl fmt::Display for Subject<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const KINDS: [&str; 4] = ["digital input", "analog input", "digital output", "PWM output"];
        let place = usize::from(self.index.wrapping_sub(1));
        match (self.name(), KINDS.get(place / CHANNELS_OF_A_KIND)) {
            ([], _) if self.named_by == Command::EntryName => write!(f, "key {}", self.index),
            ([], Some(kind)) => write!(f, "{kind} {}", place % CHANNELS_OF_A_KIND + 1),
            ([], None) => write!(f, "channel 0x{:02X}", self.index),
            (name, _) => write!(f, "{}", Printable(name)),
        }
    }
}

/// The physical value. The factor has the precision of an `f32`, so the product is shown with no more.
fn scaled(raw: Raw<'_>, factor: Option<f32>) -> Raw<'_> {
    match (raw.as_f64(), factor.filter(|factor| *factor != 0.0 && *factor != 1.0)) {
        (Some(number), Some(factor)) if f64::from(number as f32) == number => Raw::F32(number as f32 * factor),
        (Some(number), Some(factor)) => Raw::F64(number * f64::from(factor)),
        _ => raw,
    }
}

/// How to read one value.
struct Meaning<'a> {
    subject: Subject<'a>,
    value_type: u8,
    factor: Option<f32>,
    /// Four bytes that may be an integer or a float.
    is_ambiguous: bool,
}

impl<'a> Content<'a> {
    pub fn written_value(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let (key, span) = (self.question.argument as u8, cursor.rest_span());
        match self.known.entry(key) {
            Some(entry) if entry.size() != Some(span.len()) => {
                let (found, size) = (Counted(span.len() as u64, "byte"), entry.size().unwrap_or_default());
                let message = format_args!("Value has {found}, but the device described {size}");
                self.remark(&faults::UNEXPECTED_LENGTH, span, message, cursor);
            }
            Some(entry) if entry.read_only => {
                let message = format_args!("The entry is read-only, so the device will not answer");
                self.remark(&faults::BAD_ARGUMENT, span, message, cursor);
            }
            _ => {}
        }
        self.read_value(cursor)
    }

    /// Reads the 1, 2 or 4 bytes that are left as the value of the question's key.
    pub fn read_value(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        self.separator = " = ";
        self.value(self.meaning_of(self.question.argument as u8, Some(cursor.remaining())), false, cursor)
    }

    pub fn combined_values(&mut self, length: Length, cursor: &mut Cursor<'_, '_>) -> Outcome {
        if length == Length::Any {
            let message = format_args!("Keys or their types were not seen, so the values cannot be told apart");
            self.remark(&faults::NOT_LEARNED, cursor.rest_span(), message, cursor);
            return Ok(());
        }
        self.known.chosen_keys().iter().try_for_each(|key| self.value(self.meaning_of(*key, None), true, cursor))
    }

    pub fn inputs(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let (known, span) = (self.known, cursor.rest_span());
        let (digital, words) = (known.count(Command::DigitalInputs, 0), span.len() / 2);
        if span.len() % 2 == 1 || words > CHANNELS_OF_A_KIND + 1 {
            let message = format_args!("{} data bytes, but inputs are up to 17 words of 2", span.len());
            cursor.report(&faults::BAD_LENGTH, span, message);
            return Ok(());
        }
        let by_analog_count = || known.count(Command::AnalogInputs, 0).map(|analog| analog < words);
        let has_mask = digital.map(|count| count > 0).or_else(by_analog_count);
        if has_mask.is_none() {
            let message = format_args!("Input counts were not seen; the first word is taken as the digital inputs");
            self.remark(&faults::NOT_LEARNED, span, message, cursor);
        }
        if has_mask != Some(false) && words > 0 {
            self.digital_inputs(digital, cursor)?;
        }
        for index in (FIRST_ANALOG_INPUT..).take(cursor.remaining() / 2) {
            let (subject, factor) = (Subject::channel(known, index), known.analog_factor(index));
            self.value(Meaning { subject, value_type: I16, factor, is_ambiguous: false }, true, cursor)?;
        }
        Ok(())
    }

    fn digital_inputs(&mut self, count: Option<usize>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let mask = cursor.uint(&DIGITAL_INPUTS)?;
        let (span, wants) = (cursor.last(2), cursor.wants());
        self.item(format_args!("digital 0x{mask:04X}"), cursor);
        let Some(count) = count.filter(|_| wants.fields || wants.samples) else {
            if self.is_sound {
                cursor.sample(Channel::Name(b"digital inputs"), mask.into(), None, None, span);
            }
            return Ok(());
        };
        for bit in 0..count.min(CHANNELS_OF_A_KIND) as u8 {
            let (subject, state) = (Subject::channel(self.known, FIRST_DIGITAL_INPUT + bit), mask >> bit & 1);
            cursor.derive(&DIGITAL_INPUT, state == 1);
            cursor.relabel(format_args!("{subject}"));
            cursor.describe(format_args!("{}", if state == 1 { "high" } else { "low" }));
            if self.is_sound && wants.samples {
                subject.sample(state.into(), span.clone(), cursor);
            }
        }
        Ok(())
    }

    /// As the device described the entry, unless the value has another `size`.
    fn meaning_of(&self, key: u8, size: Option<usize>) -> Meaning<'a> {
        let entry = self.known.entry(key).filter(|entry| size.is_none() || entry.size() == size);
        // The code of an integer type is its size.
        let value_type = entry.map_or(size.unwrap_or_default() as u8, |entry| entry.value_type);
        let (subject, factor) = (Subject::entry(self.known, key), entry.map(|entry| entry.factor));
        Meaning { subject, value_type, factor, is_ambiguous: entry.is_none() && value_type == I32 }
    }

    fn value(&mut self, meaning: Meaning<'_>, is_listed: bool, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let Meaning { subject, value_type, factor, is_ambiguous } = meaning;
        let (Some(wire), start) = (wire_of(value_type), cursor.position()) else { return Ok(()) };
        let value = cursor.group(&READING, |cursor| {
            cursor.derive(&VALUE_TYPE, value_type);
            let value = scaled(cursor.read_as(&RAW, wire)?, factor);
            cursor.derive(&VALUE, value);
            if let Some(factor) = factor.filter(|factor| *factor != 0.0) {
                cursor.describe(format_args!("{value} (factor {factor})"));
            }
            Ok(value)
        })?;
        let span = cursor.since(start);
        cursor.relabel(format_args!("{subject}"));
        cursor.describe(format_args!("{value}"));
        match is_listed {
            true => self.item(format_args!("{subject} = {value}"), cursor),
            false => self.item(format_args!("{value}"), cursor),
        }
        if is_ambiguous {
            let float = Wire::F32_LE.decode(&cursor.frame()[span.clone()]);
            let message = format_args!("Type was not seen: {value} as an integer, {float} as a float");
            self.remark(&faults::NOT_LEARNED, span, message, cursor);
        } else if self.is_sound && cursor.wants().samples {
            subject.sample(value, span, cursor);
        }
        Ok(())
    }
}
