//! Reports the fields of an MQTT packet.

use super::super::fields::packet as f;
use super::super::fields::{CONCEALED, CONNACK as RETURN_CODE, KIND};
use super::super::history::Context;
use super::super::layout::read_uint;
use super::super::{faults, message};
use super::{
    AUTH, CONNACK, CONNECT, DISCONNECT, PINGREQ, PINGRESP, Packet, SUBACK, SUBSCRIBE, UNSUBACK, UNSUBSCRIBE,
    properties, subscribes_in_5, varint,
};
use crate::model::text::{Counted, Printable};
use crate::model::{Cursor, Fact, FieldDef, Outcome, Verdict};

pub fn dissect(cursor: &mut Cursor<'_, '_>, packet: Packet, context: Context) -> Outcome {
    let name = f::TYPE.label_of(packet.kind().into()).unwrap_or_default();
    let is_text = |topic: &[u8]| !topic.iter().any(u8::is_ascii_control);
    let publish = packet.publish(cursor.frame(), context.mqtt_5).filter(|publish| is_text(publish.topic.name));
    if let Some(publish) = publish {
        cursor.group(&f::GROUP, |cursor| {
            read_fixed_header(cursor, packet)?;
            read_string(cursor, &f::TOPIC)?;
            if packet.has_id() {
                read_uint(cursor, &f::ID)?;
            }
            if publish.has_properties { properties::read(cursor) } else { Ok(()) }
        })?;
        if let Ok(topic) = str::from_utf8(publish.topic.name) {
            cursor.topic(topic);
        }
        let topic = Printable(publish.topic.name);
        cursor.describe(format_args!("{name} to \"{topic}\""));
        cursor.fact(Fact::Evidence(if packet.distinct { 24 } else { 8 }));
        if publish.message.is_empty() {
            cursor.summary(format_args!("{name}: empty"));
        }
        let outcome =
            if publish.message.is_empty() { Ok(()) } else { message::dissect(cursor, publish.topic, context) };
        cursor.summary(format_args!(" on \"{topic}\""));
        return outcome;
    }
    cursor.derive(&KIND, "packet");
    cursor.describe(format_args!("MQTT packet without a message"));
    cursor.summary(format_args!("MQTT {name}"));
    let outcome = cursor.group(&f::GROUP, |cursor| {
        read_fixed_header(cursor, packet)?;
        read_body_safely(cursor, packet, context.mqtt_5)
    });
    cursor.describe(format_args!("{name}"));
    // Such a packet shows that this is MQTT, and says little about Wilow.
    cursor.fact(Fact::Evidence(if packet.distinct { 32 } else { 8 }));
    outcome
}

fn read_fixed_header(cursor: &mut Cursor<'_, '_>, packet: Packet) -> Outcome {
    read_uint(cursor, if packet.is_publish() { &f::PUBLISH } else { &f::CONTROL })?;
    let found = read_varint(cursor, &f::LENGTH)?;
    let (field, present) = (cursor.since(1), cursor.remaining());
    cursor.covers(cursor.rest_span());
    cursor.claim_length(field.clone(), (found, present), &[("counts the fixed header", packet.body as isize)]);
    if found != present {
        let text =
            format_args!("MQTT length says {found}, but the packet has {}", Counted(present as u64, "more byte"));
        cursor.report(&faults::LENGTH, field, text);
    }
    Ok(())
}

/// Tries a packet that can hold a password out of sight first, since damage could show that as another field.
fn read_body_safely(cursor: &mut Cursor<'_, '_>, packet: Packet, mqtt_5: bool) -> Outcome {
    let is_sound = || {
        let mut verdict = Verdict::default();
        packet.kind() == CONNECT
            && packet.length == cursor.frame().len()
            && read_body(&mut Cursor::new(cursor.rest(), &mut verdict), packet, mqtt_5).is_ok()
    };
    if (packet.kind() != CONNECT && !packet.is_publish()) || is_sound() {
        return read_body(cursor, packet, mqtt_5);
    }
    let what = if packet.is_publish() {
        "The topic is cut short or is not text"
    } else {
        "The parts of CONNECT do not fill it"
    };
    let stop = cursor.fail(&faults::PACKET, cursor.rest_span(), format_args!("{what}"));
    cursor.take_rest(&CONCEALED);
    Err(stop)
}

fn read_body(cursor: &mut Cursor<'_, '_>, packet: Packet, mqtt_5: bool) -> Outcome {
    let body = cursor.rest();
    match packet.kind() {
        CONNECT => read_connect(cursor)?,
        PINGREQ | PINGRESP => {}
        DISCONNECT | AUTH => read_outcome(cursor)?,
        CONNACK => {
            read_uint(cursor, &f::SESSION_PRESENT)?;
            if body.len() > 2 {
                read_outcome(cursor)?;
            } else {
                let code = read_uint(cursor, &RETURN_CODE)?;
                cursor.summary(format_args!(": {}", RETURN_CODE.label_of(code as u64).unwrap_or("refused")));
            }
        }
        kind => {
            let id = read_uint(cursor, &f::ID)?;
            cursor.summary(format_args!(": id {id}"));
            match kind {
                SUBSCRIBE | UNSUBSCRIBE => read_filters(cursor, kind, subscribes_in_5(body))?,
                SUBACK => read_codes(cursor, body.len() > 3 && (mqtt_5 || (3..0x80).contains(&body[2])))?,
                UNSUBACK => read_codes(cursor, body.len() > 2)?,
                _ => read_outcome(cursor)?,
            }
        }
    }
    match cursor.remaining() as u64 {
        0 => Ok(()),
        left => {
            let text = format_args!("{} after the last part of the packet", Counted(left, "byte"));
            Err(cursor.fail(&faults::PACKET, cursor.rest_span(), text))
        }
    }
}

fn read_connect(cursor: &mut Cursor<'_, '_>) -> Outcome {
    read_string(cursor, &f::PROTOCOL_NAME)?;
    let version = read_uint(cursor, &f::VERSION)? as u64;
    let flags = read_uint(cursor, &f::CONNECT_FLAGS)? as u64;
    let read_properties = |cursor: &mut Cursor<'_, '_>| if version == 5 { properties::read(cursor) } else { Ok(()) };
    read_uint(cursor, &f::KEEP_ALIVE)?;
    read_properties(cursor)?;
    let client = Printable(read_string(cursor, &f::CLIENT_ID)?);
    cursor
        .summary(format_args!(": client \"{client}\", version {}", f::VERSION.label_of(version).unwrap_or("unknown")));
    if f::HAS_WILL.extract(flags) == 1 {
        read_properties(cursor)?;
        read_string(cursor, &f::TOPIC)?;
        read_string(cursor, &f::WILL)?;
    }
    for (flag, def) in [(&f::HAS_USER, &f::USER), (&f::HAS_PASSWORD, &f::PASSWORD)] {
        if flag.extract(flags) == 1 {
            read_string(cursor, def)?;
        }
    }
    Ok(())
}

fn read_filters(cursor: &mut Cursor<'_, '_>, kind: u8, has_properties: bool) -> Outcome {
    if has_properties {
        properties::read(cursor)?;
    }
    while cursor.remaining() > 0 {
        let filter = Printable(read_string(cursor, &f::TOPIC)?);
        cursor.summary(format_args!(", \"{filter}\""));
        if kind == SUBSCRIBE {
            read_uint(cursor, &f::SUBSCRIPTION)?;
        }
    }
    Ok(())
}

fn read_codes(cursor: &mut Cursor<'_, '_>, has_properties: bool) -> Outcome {
    if has_properties {
        properties::read(cursor)?;
    }
    (0..cursor.remaining()).try_for_each(|_| read_reason(cursor))
}

/// The reason code and properties that MQTT 5 may add to a short packet.
fn read_outcome(cursor: &mut Cursor<'_, '_>) -> Outcome {
    if cursor.remaining() > 0 {
        read_reason(cursor)?;
    }
    if cursor.remaining() > 0 { properties::read(cursor) } else { Ok(()) }
}

fn read_reason(cursor: &mut Cursor<'_, '_>) -> Outcome {
    let code = read_uint(cursor, &f::REASON)?;
    cursor.describe(format_args!("0x{code:02X} ({})", if code < 0x80 { "success" } else { "failure" }));
    if code >= 0x80 {
        cursor.summary(format_args!(", failure 0x{code:02X}"));
    }
    Ok(())
}

pub(super) fn read_string<'a>(cursor: &mut Cursor<'a, '_>, def: &'static FieldDef) -> Outcome<&'a [u8]> {
    let length = read_uint(cursor, &f::STRING_LENGTH)?;
    cursor.relabel(format_args!("{} length", def.label));
    cursor.take(def, length)
}

pub(super) fn read_varint(cursor: &mut Cursor<'_, '_>, def: &'static FieldDef) -> Outcome<usize> {
    let Some((number, width)) = varint(cursor.rest()) else {
        return Err(cursor.fail(&faults::PACKET, cursor.rest_span(), format_args!("{} is malformed", def.label)));
    };
    cursor.take_with(def, width, number).map(|()| number)
}
