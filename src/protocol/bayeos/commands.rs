//! Commands to loggers, routers, switches and the gateway, and their responses.
//!
//! Applications may give a code arguments of their own, so a layout that does not fit is a warning.

use super::fields::*;
use super::frame::{Quoted, credit_text};
use super::link::surplus;
use super::{faults, pairing};
use crate::model::text::{Counted, Printable};
use crate::model::{Cursor, Fact, FieldDef, Outcome, Raw, Role, Style, Wire, common};
use crate::protocol::Frame;

type Layout = &'static [&'static FieldDef];

const BUFFER: u8 = 0x15;
const SWITCH: u8 = 0x30;
const ROUTER: u8 = 0x31;

const ERASE: u8 = 1;
const RESET_ENERGY: u8 = 0x0b;
const SET_CONFIGURATION: u8 = 5;
const PASSWORD: u8 = 4;

/// By code: the arguments and the result.
static LOGGER: &[(u8, Layout, Layout)] = &[
    (0x07, &[], &[&CLOCK]),
    (0x08, &[&CLOCK], &[&CLOCK]),
    (0x09, &[], &[&LOGGER_NAME]),
    (0x0a, &[&LOGGER_NAME], &[&LOGGER_NAME]),
    (0x0b, &[&DATA_SCOPE], &[&SIZE]),
    (0x0c, &[&STOP_MODE], &[]),
    (0x0d, &[], &[&VERSION]),
    (0x0e, &[], &[&INTERVAL]),
    (0x0f, &[&INTERVAL, &PADDING], &[&INTERVAL]),
    (0x10, &[], &[&NEXT_TIME]),
    (0x11, &[], &[]),
    (0x12, &[], &[]),
    (0x13, &[&CLOCK], &[&NEXT_TIME]),
    (0x14, &[&DUMP_START, &DUMP_END], &[&SIZE]),
    (BUFFER, &[&BUFFER_OPERATION], &[&BUFFER_RESULT]),
    (0x16, &[], &[&BATTERY, &BATTERY_LIMIT]),
    (0x17, &[], &[&READ_POSITION, &WRITE_POSITION, &OLDEST_POSITION, &CAPACITY, &RECORD_SIZE, &INTERVAL]),
    (0x18, &[], &[&LOGGING]),
    (0x19, &[&LOGGING], &[&LOGGING]),
    (0x1a, &[], &[&CHANNEL_NAMES]),
    (0x1b, &[], &[&CHANNEL_UNITS]),
];

/// By router command, which both directions begin with.
static ROUTER_LAYOUTS: &[(u8, Layout, Layout)] = &[
    (1, &[&ROUTER_COMMAND], &[&ROUTER_COMMAND, &ROUTER_STATE]),
    (2, &[&ROUTER_COMMAND], &[&ROUTER_COMMAND, &ROUTER_BUFFERED]),
    (3, &[&ROUTER_COMMAND], &[&ROUTER_COMMAND, &ROUTER_RESULT]),
    (4, &[&ROUTER_COMMAND, &ROUTER_TEXT], &[&ROUTER_COMMAND, &ROUTER_RECEIPT]),
    (SET_CONFIGURATION, &[&ROUTER_COMMAND, &ROUTER_SETTING, &ROUTER_TEXT], &[&ROUTER_COMMAND, &ROUTER_RECEIPT]),
];
static SET_PASSWORD: Layout = &[&ROUTER_COMMAND, &ROUTER_SETTING, &ROUTER_PASSWORD];
static UNKNOWN_FOR_ROUTER: Layout = &[&ROUTER_COMMAND, &DATA];
static SWITCH_LAYOUT: Layout = &[&SWITCH_OPERATION, &SWITCH_CHANNEL, &SWITCH_ARGUMENT, &SWITCH_ARGUMENT_HIGH];
static GATEWAY_TEXT: Layout = &[&GATEWAY_NAME];
static GATEWAY_NUMBER: Layout = &[&GATEWAY_VALUE];
static OPAQUE: Layout = &[&DATA];

/// Arguments that a command may end before.
static OPTIONAL: Layout = &[&PADDING, &DUMP_START, &DUMP_END, &SWITCH_ARGUMENT, &SWITCH_ARGUMENT_HIGH];

/// Arguments that say nothing when they are zero.
static FILLER: Layout = &[&PADDING, &SWITCH_ARGUMENT_HIGH];

/// What a logger tells of itself in a response, beside its name and version.
static DETAILS: Layout = &[&INTERVAL, &BATTERY, &CAPACITY, &CHANNEL_NAMES, &CHANNEL_UNITS];

pub fn is_optional(def: &FieldDef) -> bool {
    is_among(OPTIONAL, def)
}

fn is_among(layout: Layout, def: &FieldDef) -> bool {
    layout.iter().any(|known| std::ptr::eq(*known, def))
}

/// The arguments and the result of the command `code`, given the bytes that follow the code.
pub fn layouts(code: u8, rest: &[u8]) -> (Layout, Layout) {
    let find = |table: &[(u8, Layout, Layout)], key: u8| {
        table.iter().find(|(known, ..)| *known == key).map(|(_, arguments, result)| (*arguments, *result))
    };
    match (code, rest) {
        (SWITCH, _) => (SWITCH_LAYOUT, OPAQUE),
        (ROUTER, [SET_CONFIGURATION, PASSWORD, _, ..]) => (SET_PASSWORD, ROUTER_LAYOUTS[4].2),
        (ROUTER, _) => {
            rest.first().and_then(|key| find(ROUTER_LAYOUTS, *key)).unwrap_or((UNKNOWN_FOR_ROUTER, UNKNOWN_FOR_ROUTER))
        }
        _ => find(LOGGER, code).unwrap_or((OPAQUE, OPAQUE)),
    }
}

pub fn request(cursor: &mut Cursor<'_, '_>, frame: &Frame<'_>) -> Outcome {
    let code = read_code(cursor, &COMMAND)?;
    match (code, cursor.peek()) {
        (BUFFER, Some(ERASE)) => cursor.fact(Fact::Destructive("erases all data in the logger")),
        (SWITCH, Some(RESET_ENERGY)) => cursor.fact(Fact::Destructive("resets the switch's energy counter")),
        _ => {}
    }
    // A switch is not known to respond.
    if pairing::asks(frame) && code != SWITCH {
        cursor.fact(Fact::Asks);
    }
    read_layout(cursor, layouts(code, cursor.rest()).0, false)
}

pub fn response(cursor: &mut Cursor<'_, '_>, frame: &Frame<'_>) -> Outcome {
    let code = read_code(cursor, &COMMAND)?;
    if let Some((row, argument)) = pairing::command_of(frame) {
        cursor.derive(&REQUEST, row);
        cursor.fact(Fact::Answers(row));
        if let (BUFFER, Some(operation)) = (code, BUFFER_OPERATION.label_of(argument.into())) {
            cursor.summary(format_args!(", {operation}"));
        }
    }
    let result = layouts(code, cursor.rest()).1;
    // That is how a logger answers a command that it does not know.
    if cursor.remaining() == 0 && result.first().is_some_and(|def| def.wire.size().is_some()) {
        cursor.summary(format_args!(", not supported"));
        return Ok(());
    }
    read_layout(cursor, result, true)
}

pub fn for_gateway(cursor: &mut Cursor<'_, '_>) -> Outcome {
    let layout = match read_code(cursor, &GATEWAY_COMMAND)? {
        1 | 2 => GATEWAY_TEXT,
        3 | 4 => GATEWAY_NUMBER,
        _ => OPAQUE,
    };
    read_layout(cursor, layout, false)
}

fn read_code(cursor: &mut Cursor<'_, '_>, def: &'static FieldDef) -> Outcome<u8> {
    let code = cursor.code(def)?;
    match def.label_of(code) {
        Some(name) => {
            cursor.summary(format_args!(": {name}"));
            cursor.fact(Fact::Evidence(3));
        }
        None => cursor.summary(format_args!(": code 0x{code:02X}")),
    }
    Ok(code as u8)
}

fn read_layout(cursor: &mut Cursor<'_, '_>, layout: Layout, is_result: bool) -> Outcome {
    // A lone number needs no label, as the command's name says what it is.
    let is_number =
        |def: &&&FieldDef| def.wire.size().is_some() && def.style == Style::Plain && def.role != Role::Reserved;
    let with_labels = layout.iter().filter(is_number).count() > 1 || is_among(layout, &ROUTER_RECEIPT);
    for def in layout.iter().copied() {
        if cursor.remaining() == 0 && is_optional(def) {
            break;
        }
        if let Some(size) = def.wire.size().filter(|size| *size > cursor.remaining()) {
            let (label, needed, left) = (def.label, Counted(size as u64, "byte"), cursor.remaining());
            let span = if left == 0 { cursor.last(1) } else { cursor.rest_span() };
            cursor.report(&faults::ARGUMENTS, span, format_args!("{label} needs {needed}, found {left}"));
            if left > 0 {
                cursor.take_rest(&DATA);
            }
            return Ok(());
        }
        let value = read_argument(cursor, def)?;
        if cursor.wants().summary && !def.secret {
            summarise(cursor, def, value, with_labels);
        }
        if cursor.wants().facts && is_result {
            tell_of_device(cursor, def, value);
        }
    }
    // A layout that ends in text or opaque bytes fits any length.
    if cursor.remaining() == 0 && layout.iter().all(|def| def.wire.size().is_some()) {
        cursor.fact(Fact::Evidence(4));
    }
    surplus(cursor);
    Ok(())
}

fn read_argument<'a>(cursor: &mut Cursor<'a, '_>, def: &'static FieldDef) -> Outcome<Raw<'a>> {
    if def.wire == Wire::TerminatedText && !cursor.rest().contains(&0) {
        // Reading it all the same keeps a password masked.
        let span = cursor.rest_span();
        cursor.read_as(def, Wire::Text)?;
        return Err(cursor.fail(&common::TRUNCATED, span, format_args!("{} has no NUL to end it", def.label)));
    }
    let value = cursor.read(def)?;
    match (value, def.style) {
        (Raw::Uint(code), Style::Enum(_)) => cursor.check_code(def, code as u64, cursor.last(1)),
        (Raw::Text(text), _) => credit_text(cursor, text),
        _ => {}
    }
    if let Some(meaning) = special_meaning(def, value) {
        cursor.describe(format_args!("{meaning}"));
    }
    Ok(value)
}

/// What a value stands for where it is not a plain number.
fn special_meaning(def: &FieldDef, value: Raw<'_>) -> Option<&'static str> {
    static MEANINGS: &[(&FieldDef, i128, &str)] = &[
        (&NEXT_TIME, 0xffff_ffff, "none"),
        (&RECORD_SIZE, -1, "mixed"),
        (&RECORD_SIZE, 0, "not yet known"),
        (&SWITCH_CHANNEL, 0, "all"),
        (&ROUTER_RESULT, 0, "uploaded"),
    ];
    let number = value.as_integer()?;
    MEANINGS.iter().find(|(known, code, _)| std::ptr::eq(*known, def) && *code == number).map(|(.., meaning)| *meaning)
}

fn summarise(cursor: &mut Cursor<'_, '_>, def: &'static FieldDef, value: Raw<'_>, with_label: bool) {
    match value {
        Raw::Bytes([]) => {}
        Raw::Text(text) => cursor.summary(format_args!(", {}", Quoted(text))),
        Raw::Uint(0) if is_among(FILLER, def) => {}
        _ => {
            let shown = special_meaning(def, value).map_or_else(|| def.display(value, def.unit), str::to_owned);
            match with_label && def.style == Style::Plain {
                true => cursor.summary(format_args!(", {} {shown}", def.label.to_ascii_lowercase())),
                false => cursor.summary(format_args!(", {shown}")),
            }
        }
    }
}

fn tell_of_device(cursor: &mut Cursor<'_, '_>, def: &'static FieldDef, value: Raw<'_>) {
    match value {
        Raw::Text([]) => {}
        Raw::Text(name) if std::ptr::eq(def, &LOGGER_NAME) => {
            cursor.fact(Fact::Name(format_args!("{}", Printable(name))));
        }
        _ if std::ptr::eq(def, &VERSION) => {
            cursor.fact(Fact::Type(format_args!("Logger")));
            cursor.fact(Fact::Firmware(format_args!("{value}")));
        }
        _ if is_among(DETAILS, def) => match def.unit {
            Some(unit) => cursor.fact(Fact::Detail(def.label, format_args!("{value} {unit}"))),
            None => cursor.fact(Fact::Detail(def.label, format_args!("{value}"))),
        },
        _ => {}
    }
}
