//! The API packets of XBee Series 1 radios.

use super::link::{start_and_length, surplus};
use super::route::Route;
use super::{fields, frame};
use crate::model::text::{Counted, Printable, Spaced};
use crate::model::{Channel, Cursor, Fact, FieldDef, Outcome};

const TX64: u8 = 0x00;
const TX16: u8 = 0x01;
const AT_COMMAND: u8 = 0x08;
const AT_QUEUED: u8 = 0x09;
const RX64: u8 = 0x80;
const RX16: u8 = 0x81;
const IO64: u8 = 0x82;
const IO16: u8 = 0x83;
const AT_RESPONSE: u8 = 0x88;
const TX_STATUS: u8 = 0x89;
const MODEM_STATUS: u8 = 0x8a;

pub fn dissect<'a>(cursor: &mut Cursor<'a, '_>, route: &mut Route<'a, '_>) -> Outcome {
    let header = cursor.group(&fields::XBEE, |cursor| header(cursor, route));
    let (api, address) = header.inspect_err(|_| cursor.summary(format_args!("Start of an XBee packet")))?;
    let name = fields::XBEE_API.label_of(api.into());
    cursor.fact(Fact::Evidence(if name.is_some() { 8 + 4 } else { 8 }));
    let name = name.unwrap_or("Unknown packet");
    match api {
        TX64 | TX16 => cursor.describe(format_args!("{name} to {}", Spaced(address))),
        RX64..=IO16 => cursor.describe(format_args!("{name} from {}", Spaced(address))),
        _ => cursor.describe(format_args!("{name}")),
    }
    match api {
        TX64 | TX16 | RX64 | RX16 => return frame::dissect(cursor, route),
        IO64 | IO16 => {
            route.report(cursor);
            input_samples(cursor, route)?;
        }
        _ => {
            cursor.summary(format_args!("{name}"));
            about_the_radio(cursor, api)?;
        }
    }
    surplus(cursor);
    Ok(())
}

/// Returns the API id and the other radio's address, if the packet has one.
fn header<'a>(cursor: &mut Cursor<'a, '_>, route: &mut Route<'a, '_>) -> Outcome<(u8, &'a [u8])> {
    start_and_length(cursor, &fields::XBEE_LENGTH)?;
    let api = cursor.code(&fields::XBEE_API)? as u8;
    let mut address: &[u8] = &[];
    match api {
        TX64 | TX16 => {
            cursor.byte(&fields::FRAME_ID)?;
            address = read_bytes(cursor, if api == TX16 { &fields::DESTINATION } else { &fields::DESTINATION64 })?;
            cursor.byte(&fields::TX_OPTIONS)?;
        }
        RX64..=IO16 => {
            address = read_bytes(cursor, if matches!(api, RX16 | IO16) { &fields::SOURCE } else { &fields::SOURCE64 })?;
            route.radio = address;
            route.read_rssi(cursor)?;
            cursor.byte(&fields::RX_OPTIONS)?;
        }
        _ => {}
    }
    Ok((api, address))
}

fn read_bytes<'a>(cursor: &mut Cursor<'a, '_>, def: &'static FieldDef) -> Outcome<&'a [u8]> {
    let start = cursor.position();
    cursor.read(def)?;
    Ok(&cursor.frame()[cursor.since(start)])
}

/// The packets that stay between a radio and its host.
fn about_the_radio(cursor: &mut Cursor<'_, '_>, api: u8) -> Outcome {
    let status = |cursor: &mut Cursor<'_, '_>, def: &'static FieldDef| {
        let code = cursor.code(def)?;
        cursor.summary(format_args!(": {}", def.label_of(code).unwrap_or("unknown")));
        Ok(())
    };
    match api {
        MODEM_STATUS => status(cursor, &fields::MODEM_STATUS)?,
        TX_STATUS => {
            let id = cursor.byte(&fields::FRAME_ID)?;
            cursor.summary(format_args!(" of frame {id}"));
            status(cursor, &fields::TX_STATUS)?;
        }
        AT_COMMAND | AT_QUEUED | AT_RESPONSE => {
            cursor.byte(&fields::FRAME_ID)?;
            let command = read_bytes(cursor, &fields::AT_COMMAND)?;
            cursor.summary(format_args!(" {}", Printable(command)));
            if api == AT_RESPONSE {
                status(cursor, &fields::AT_STATUS)?;
            } else if command.eq_ignore_ascii_case(b"RE") {
                cursor.fact(Fact::Destructive("restores the radio's factory settings"));
            } else if command.eq_ignore_ascii_case(b"FR") {
                cursor.fact(Fact::Destructive("resets the radio"));
            }
            if command.eq_ignore_ascii_case(b"KY") {
                cursor.take_rest(&fields::AT_KEY);
            } else if let value @ [_, ..] = cursor.take_rest(&fields::AT_VALUE) {
                cursor.summary(format_args!(", {}", Spaced(value)));
            }
        }
        _ => {
            cursor.summary(format_args!(" with API id 0x{api:02X}"));
            cursor.take_rest(&fields::DATA);
        }
    }
    Ok(())
}

/// Analog inputs become channels from 0, as a BayEOS router numbers them.
fn input_samples(cursor: &mut Cursor<'_, '_>, route: &Route<'_, '_>) -> Outcome {
    cursor.summary(format_args!("I/O samples"));
    let rounds = cursor.uint(&fields::IO_COUNT)?;
    cursor.summary(format_args!(": {}", Counted(rounds, "round")));
    let lines = cursor.uint(&fields::IO_LINES)?;
    let (analog, has_digital) = (fields::ANALOG_LINES.extract(lines), fields::DIGITAL_LINES.extract(lines) != 0);
    for round in 0..rounds {
        if has_digital {
            cursor.uint(&fields::IO_DIGITAL)?;
        }
        for line in (0..6).filter(|line| analog >> line & 1 == 1) {
            let value = cursor.read(&fields::IO_ANALOG)?;
            cursor.relabel(format_args!("Analog input A{line}"));
            if round == 0 {
                cursor.summary(format_args!(", A{line} = {value}"));
            }
            if route.is_intact {
                cursor.sample(Channel::Number(line), value, None, None, cursor.last(2));
            }
        }
    }
    Ok(())
}
