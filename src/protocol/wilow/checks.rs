//! Faults of a message as a whole: its size, its topic, its sequence number and combinations of settings.

use super::faults;
use super::fields as f;
use super::history::Order;
use super::kinds::Form;
use super::layout::Mac;
use super::message::Message;
use super::samples::Axis;
use super::shape::{Family, OTAC_PREFIX, SAMPLE_SIZE, Stream, math_channels};
use super::topic::Carries;
use crate::model::text::Counted;
use crate::model::{Cursor, Fact};

/// Reports why the bytes are not exactly one message of their kind.
#[inline]
pub fn size(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) {
    let partial_sample =
        message.shape.kind.form == Form::DownloadData && !message.tail_size().is_multiple_of(SAMPLE_SIZE);
    if !message.shape.fits(message.bytes) || partial_sample {
        misfit(cursor, message);
    }
}

#[cold]
fn misfit(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) {
    let Message { bytes, shape, record, .. } = message;
    let (found, expected) = message.sizes();
    let (title, form) = (shape.kind.title, shape.kind.form);
    let stream = Stream::parse(bytes, shape.kind);
    let channels = if form == Form::DynamicMath { math_channels(bytes) } else { stream.map(|stream| stream.channels) };
    if shape.family == Family::Unknown {
        let text = format_args!("Unrecognised: no header, and no measurement or OTAC that has {found}");
        cursor.report(&faults::UNRECOGNISED, cursor.rest_span(), text);
    } else if shape.family == Family::Otac && form == Form::Opaque && bytes.len() > OTAC_PREFIX {
        let code = message.in_row(OTAC_PREFIX..OTAC_PREFIX + 1);
        cursor.report(&faults::UNRECOGNISED, code, format_args!("Unknown command: no OTAC has this id"));
    } else if shape.family == Family::Measurement && f::DEVICE_TYPE.label_of(bytes[0].into()).is_none() {
        let text = format_args!("Device type is 1 to 6, found {}", bytes[0]);
        cursor.report(&faults::UNRECOGNISED, message.in_row(0..1), text);
    } else if channels == Some(0) {
        cursor.report(&faults::SAMPLE_COUNT, record.span(&f::CHANNELS), format_args!("No channel is selected"));
    } else if let Some(stream) = stream.filter(|_| bytes.len() >= record.start - message.start + shape.kind.size) {
        let row_size = stream.channels.count_ones() as usize * SAMPLE_SIZE;
        let present = bytes.len() - (shape.length - message.tail_size());
        if present.is_multiple_of(row_size) {
            let counts_all = (present / SAMPLE_SIZE - present / row_size) as isize;
            let mistakes = [("counts the values of all channels", counts_all)];
            cursor.claim_length(record.span(&f::ROWS), (stream.rows as usize, present / row_size), &mistakes);
        }
        let (rows, channels) =
            (Counted(stream.rows.into(), "row"), Counted(stream.channels.count_ones().into(), "channel"));
        let text = format_args!("Size is {expected} for {rows} of {channels}, found {found}");
        cursor.report(&faults::SAMPLE_COUNT, record.span(&f::ROWS), text);
    } else if bytes.len() < shape.length {
        let text = format_args!("Too short: {found} of {expected} for \"{title}\"");
        cursor.report(&faults::TOO_SHORT, message.in_row(bytes.len().saturating_sub(1)..bytes.len()), text);
    } else if bytes.len() > shape.length {
        let text = format_args!("Too long: {found}, but \"{title}\" has {expected}");
        cursor.report(&faults::TOO_LONG, message.in_row(shape.length..bytes.len()), text);
    } else if form == Form::DownloadData && !message.tail_size().is_multiple_of(SAMPLE_SIZE) {
        let odd = message.tail_size() % SAMPLE_SIZE;
        let text = format_args!("The last sample has {odd} of its {SAMPLE_SIZE} bytes");
        cursor.report(&faults::SAMPLE_COUNT, message.in_row(bytes.len() - odd..bytes.len()), text);
    }
    // What is left is a wrong signature or length field, which is reported where it is read.
}

/// Warns where a default topic says something else than the bytes.
pub fn topic(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) {
    let Message { bytes, shape, topic, .. } = message;
    let Some(topic_mac) = topic.mac else { return };
    let form = shape.kind.form;
    let usual = match (topic.carries, shape.family) {
        (None, _) | (_, Family::Unknown | Family::Will) => true,
        _ if matches!(form, Form::DownloadFirst | Form::DownloadData) => topic.carries != Some(Carries::Otacs),
        (Some(Carries::Otacs), Family::Otac) | (Some(Carries::Updates), Family::Report(_)) => true,
        (Some(Carries::Profiles), Family::Report(_)) => form != Form::Diagnostic,
        (Some(Carries::Streams), Family::Measurement) => form != Form::Point,
        (Some(Carries::Points(_)), Family::Measurement) => form == Form::Point,
        _ => false,
    };
    match topic.carries {
        Some(carries) if !usual => {
            let text = format_args!("Topic is for {}, but this is \"{}\"", carries.name(), shape.kind.title);
            cursor.report(&faults::TOPIC, message.in_row(shape.code_offset()..shape.code_offset() + 1), text);
        }
        Some(Carries::Points(id)) if form == Form::Point && bytes.get(2).is_some_and(|own| *own != id) => {
            let [named, own] = [id, bytes[2]].map(|id| Axis::new(0, id.into()).channel);
            let text = format_args!("Topic is for channel {named}, but this is {own}");
            cursor.report(&faults::TOPIC, message.in_row(2..3), text);
        }
        _ => {}
    }
    if let Some(mac) = shape.mac(bytes).filter(|mac| mac.0 != topic_mac.0 && mac.0 != Mac::BROADCAST) {
        let text = format_args!("Topic names {topic_mac}, but the message names {mac}");
        cursor.report(&faults::TOPIC, message.in_row(shape.mac_span().unwrap_or_default()), text);
    }
}

/// Reports a gap or a step back in a stream or download.
#[inline]
pub fn sequence(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) {
    if message.context.order == Order::Next {
        return;
    }
    let (span, sequence) = (message.record.span(&f::SEQUENCE), message.record.uint(&f::SEQUENCE));
    match message.context.order {
        Order::Lost(count) => {
            let (lost, expected) = (Counted(count.into(), "frame"), sequence.saturating_sub(count));
            let caveat = if message.context.place.is_some() { "; times assume that they were full" } else { "" };
            cursor.report(
                &faults::GAP,
                span,
                format_args!("{lost} lost: expected {expected}, found {sequence}{caveat}"),
            );
            cursor.fact(Fact::Lost(count));
        }
        Order::Behind(latest) if latest != sequence => {
            cursor.report(&faults::REPEAT, span, format_args!("Frame {sequence} comes after frame {latest}"));
        }
        _ => cursor.report(&faults::REPEAT, span, format_args!("Frame {sequence} is repeated")),
    }
}

/// Reports settings that cannot work together, in a message that is whole.
#[inline]
pub fn settings(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) {
    let record = &message.record;
    let is_on = |flag| record.uint(flag) != 0;
    let lacks_user =
        || !is_on(&f::USES_USER) || (record.text(&f::USER).is_empty() && !record.text(&f::PASSWORD).is_empty());
    match (message.shape.family, message.shape.kind.code) {
        (_, [0x90, 5]) if is_on(&f::USES_PASSWORD) && lacks_user() => {
            cursor.report(&faults::FORBIDDEN, record.span(&f::PASSWORD), format_args!("A password needs a user name"));
        }
        (Family::Otac, [0x90, 6]) if is_on(&f::RETAIN) && !is_on(&f::USES_WILL) => {
            let text = format_args!("Retain must be off while the last will is off");
            cursor.report(&faults::FORBIDDEN, record.span(&f::RETAIN), text);
        }
        (Family::Otac, [0x90, 3]) if !is_on(&f::GENERATED_ID) => {
            let id = record.text(&f::CLIENT_ID);
            if id.is_empty() || !id.iter().all(u8::is_ascii_alphanumeric) {
                let text = format_args!("A client id should be 1 to 23 letters and digits");
                cursor.report(&faults::CLIENT_ID, record.span(&f::CLIENT_ID), text);
            }
        }
        _ => {}
    }
}
