//! The summary line: `1 → 2  "T1,+21.50,C"  seq 7`.

use std::fmt::{self, Arguments, Display};

use super::coding;
use super::fields::{self, EXTENDED, Element, flag};
use super::history::Context;
use super::outline::Outline;
use crate::model::Cursor;
use crate::model::text::{Counted, Printable, Spaced};

const CHARACTERS_SHOWN: usize = 60;
const VALUES_SHOWN: usize = 8;

pub fn write(outline: &Outline, context: &Context, cursor: &mut Cursor<'_, '_>) {
    let frame = cursor.frame();
    let mut gap = "";
    let mut add = |text: Arguments<'_>| cursor.summary(format_args!("{}{text}", std::mem::replace(&mut gap, "  ")));
    if outline.get(Element::From).or(outline.get(Element::To)).is_some() {
        add(format_args!("{}", Stations(outline)));
    }
    for (signal, name) in
        [(flag::PING, "ping"), (flag::PONG, "pong"), (flag::FEATURE_REQUEST, "feature request"), (flag::NULL, "null")]
    {
        if outline.has(signal) {
            add(format_args!("{name}"));
        }
    }
    if let Some(data) = outline.data {
        add(format_args!("{}", Content(data.lead, &frame[data.body()])));
    }
    for (element, name) in [(Element::Connection, "connection"), (Element::ErrorControl, "error control")] {
        let Some(code) = outline.get(element) else { continue };
        match element.field().label_of(code.into()) {
            Some(_) if code <= 1 && outline.data.is_some() => {}
            Some(label) if code <= 1 || code == EXTENDED => add(format_args!("{name} {label}")),
            Some(label) => add(format_args!("{label}")),
            None => add(format_args!("{name} reserved")),
        }
    }
    if let Some(features) = outline.features {
        add(format_args!("features {features:02X}"));
    }
    if let Some(code) = outline.custom_flag {
        add(format_args!("flag {code:02X}"));
    }
    match (outline.subframe, &context.assembled.message) {
        (Some((number, 0)), _) => add(format_args!("part {number}")),
        (Some((number, total)), Some(message)) => {
            let data_type = if message.is_text { flag::ASCII } else { flag::BINARY };
            add(format_args!("part {number}/{total}, completes {}", Content(data_type, &message.bytes())));
        }
        (Some((number, total)), None) => add(format_args!("part {number}/{total}")),
        (None, _) => {}
    }
    if let Some(number) = outline.in_use(Element::Sequence) {
        add(format_args!("seq {number}"));
    }
    if gap.is_empty() {
        cursor.summary(format_args!("no data"));
    }
}

/// Sender and receiver, as far as the frame names them.
pub struct Stations<'a>(pub &'a Outline);

impl Display for Stations<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let station = |f: &mut fmt::Formatter<'_>, element: Element, zero: &str| match self.0.in_use(element) {
            Some(address) => write!(f, "{address}"),
            None => f.write_str(zero),
        };
        let (has_from, has_to) = (self.0.get(Element::From).is_some(), self.0.get(Element::To).is_some());
        if has_from {
            f.write_str(if has_to { "" } else { "from " })?;
            station(f, Element::From, "unassigned")?;
        }
        if has_to {
            f.write_str(if has_from { " → " } else { "to " })?;
            station(f, Element::To, "all")?;
        }
        Ok(())
    }
}

/// Data of the given type, shortened to fit a line.
pub struct Content<'a>(pub u8, pub &'a [u8]);

impl Display for Content<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(data_type, data) = *self;
        let first = |most: usize| (&data[..data.len().min(most)], if data.len() > most { "…" } else { "" });
        let name = fields::DATA_TYPE.label_of(data_type.into()).unwrap_or_default();
        match data_type {
            flag::ASCII | flag::IMPLIED => {
                let (shown, more) = first(CHARACTERS_SHOWN);
                write!(f, "\"{}{more}\"", Printable(shown))
            }
            flag::NIBBLES | flag::TWELVE_BIT => {
                write!(f, "{name} data")?;
                for (at, (_, value)) in coding::values(data_type, data).take(VALUES_SHOWN + 1).enumerate() {
                    match at {
                        0 => write!(f, " {value}")?,
                        VALUES_SHOWN => f.write_str(", …")?,
                        _ => write!(f, ", {value}")?,
                    }
                }
                Ok(())
            }
            _ => match first(VALUES_SHOWN) {
                ([], _) => write!(f, "{name}, empty"),
                (shown, "") => write!(f, "{name} {}", Spaced(shown)),
                (shown, _) => write!(f, "{name} {} … ({})", Spaced(shown), Counted(data.len() as u64, "byte")),
            },
        }
    }
}
