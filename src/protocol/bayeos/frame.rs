//! Dissects one BayEOS frame: its wrappers from the outside in, then its content.

use super::route::{Duration, Route, wrapper_size};
use super::{codes, commands, data, faults, fields};
use crate::model::text::{Counted, Printable};
use crate::model::{Checksum, Cursor, Fact, Outcome, Time};
use crate::protocol::checksums::byte_sum;

pub const MAX_WRAPPERS: usize = 32;

/// 19 of the 256 values of a byte are frame types.
const TYPE_BITS: u8 = 4;

/// The years 2000 to 2100, in Unix milliseconds.
const LIKELY_MILLIS: std::ops::Range<i64> = 946_684_800_000..4_102_444_800_000;

pub static SUM: Checksum =
    Checksum { name: "FFFF minus the byte sum", width: 16, compute: |bytes| !byte_sum(bytes) & 0xffff, crc: None };

/// Reads all that is in the cursor's reach.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn dissect<'a>(cursor: &mut Cursor<'a, '_>, route: &mut Route<'a, '_>) -> Outcome {
    let outcome = match cursor.peek() {
        Some(codes::DATA) => content(cursor, route),
        _ => unwrap(cursor, route, cursor.position(), 0),
    };
    if cursor.wants().summary {
        route.summarise(cursor);
    }
    outcome
}

/// Goes on behind the `depth` wrappers that lie between `start` and the cursor.
fn unwrap<'a>(cursor: &mut Cursor<'a, '_>, route: &mut Route<'a, '_>, start: usize, mut depth: usize) -> Outcome {
    while let (Some(code), Some(_)) = (cursor.peek(), wrapper_size(cursor.rest())) {
        let read = match depth {
            MAX_WRAPPERS => {
                let message = format_args!("More than {MAX_WRAPPERS} wrappers");
                Err(cursor.fail(&faults::TOO_DEEP, cursor.rest_span(), message))
            }
            _ => wrapper(cursor, route, code),
        };
        if read.is_err() {
            route.report(cursor);
            cursor.summary(format_args!("{}", type_name(code)));
            return read;
        }
        depth += 1;
        route.wrappers = &cursor.frame()[cursor.since(start)];
        if code == codes::CHECKSUM {
            return checksummed(cursor, route, start, depth);
        }
    }
    content(cursor, route)
}

fn type_name(code: u8) -> &'static str {
    fields::TYPE.label_of(code.into()).unwrap_or_default()
}

fn wrapper(cursor: &mut Cursor<'_, '_>, route: &mut Route<'_, '_>, code: u8) -> Outcome {
    let start = cursor.position();
    let outcome = cursor.group(&fields::WRAPPER, |cursor| {
        cursor.byte(&fields::TYPE)?;
        cursor.fact(Fact::Evidence(TYPE_BITS));
        wrapper_fields(cursor, route, code)
    });
    if cursor.wants().notes {
        cursor.relabel(format_args!("{}", type_name(code)));
        describe_wrapper(cursor, route, &cursor.frame()[cursor.since(start)]);
    }
    outcome
}

fn wrapper_fields(cursor: &mut Cursor<'_, '_>, route: &mut Route<'_, '_>, code: u8) -> Outcome {
    match code {
        codes::ROUTED | codes::ROUTED_RSSI => {
            cursor.uint(&fields::MY_ID)?;
            cursor.uint(&fields::PAN_ID)?;
            if code == codes::ROUTED_RSSI {
                route.read_rssi(cursor)?;
            }
            route.is_routed = true;
        }
        codes::ORIGIN | codes::ROUTED_ORIGIN => {
            let length = usize::from(cursor.byte(&fields::NAME_LENGTH)?);
            cursor.covers(cursor.position()..cursor.position() + length);
            let name = cursor.take(&fields::NAME, length)?;
            credit_text(cursor, name);
            route.is_routed = true;
        }
        codes::DELAYED => route.delay = Some(route.delay.unwrap_or(0) + cursor.int(&fields::DELAY_MS)?),
        codes::DELAYED_SECONDS => route.delay = Some(route.delay.unwrap_or(0) + cursor.int(&fields::DELAY_S)? * 1000),
        codes::TIMESTAMP => {
            let seconds = cursor.int(&fields::TIMESTAMP)? + codes::EPOCH_2000;
            (route.timestamp, route.delay) = (Some(seconds * 1000), None);
        }
        codes::TIMESTAMP_MS => {
            let millis = cursor.int(&fields::TIMESTAMP_MS)?;
            if LIKELY_MILLIS.contains(&millis) {
                cursor.fact(Fact::Evidence(22));
            } else if Time::unix_millis(millis).is_none() {
                let message = format_args!("Timestamp is outside the years 1678 to 2262");
                cursor.report(&faults::NO_DATE, cursor.last(8), message);
            }
            (route.timestamp, route.delay) = (Some(millis), None);
        }
        codes::RF24 => _ = cursor.byte(&fields::PIPE)?,
        _ => {}
    }
    Ok(())
}

fn describe_wrapper(cursor: &mut Cursor<'_, '_>, route: &Route<'_, '_>, bytes: &[u8]) {
    let id = |low, high| u16::from_le_bytes([low, high]);
    match *bytes {
        [codes::ROUTED, a, b, c, d] => cursor.describe(format_args!("MY {} in PAN {}", id(a, b), id(c, d))),
        [codes::ROUTED_RSSI, a, b, c, d, rssi] => {
            cursor.describe(format_args!("MY {} in PAN {}, {} dBm", id(a, b), id(c, d), -i16::from(rssi)));
        }
        [codes::ORIGIN | codes::ROUTED_ORIGIN, _, ref name @ ..] => {
            cursor.describe(format_args!("\"{}\"", Printable(name)));
        }
        [code @ (codes::DELAYED | codes::DELAYED_SECONDS), a, b, c, d] => {
            let unit = if code == codes::DELAYED { 1 } else { 1000 };
            cursor.describe(format_args!("by {}", Duration(i64::from(u32::from_le_bytes([a, b, c, d])) * unit)));
        }
        [codes::TIMESTAMP, _, _, _, _] | [codes::TIMESTAMP_MS, _, _, _, _, _, _, _, _] => {
            if let Some(time) = route.time() {
                cursor.describe(format_args!("{time}"));
            }
        }
        [codes::RF24, pipe] => cursor.describe(format_args!("pipe {pipe}")),
        [codes::CHECKSUM] => cursor.describe(format_args!("checksum at the end")),
        _ => {}
    }
}

/// Reads the frame and the checksum that follow a checksum wrapper's type byte.
fn checksummed<'a>(cursor: &mut Cursor<'a, '_>, route: &mut Route<'a, '_>, start: usize, depth: usize) -> Outcome {
    let inner = cursor.remaining().saturating_sub(2);
    let covered = cursor.position() - 1..cursor.position() + inner;
    let field = covered.end..covered.end + 2;
    let expected = (SUM.compute)(&cursor.frame()[covered.clone()]);
    if let Some(found) = cursor.rest().last_chunk().map(|bytes| u32::from(u16::from_le_bytes(*bytes)))
        && found != expected
    {
        route.is_intact = false;
        // The specification words it so, but every implementation sums that byte.
        let is_by_the_book = found == (expected + u32::from(codes::CHECKSUM)) & 0xffff;
        let hint = if is_by_the_book { ": the sum must include the 0F type byte" } else { "" };
        let message = format_args!("Checksum is {expected:04X}, found {found:04X}{hint}");
        cursor.report(&faults::CHECKSUM, field.clone(), message);
    }
    let outcome = cursor.within(inner, |cursor| unwrap(cursor, route, start, depth));
    let found = cursor.uint(&fields::CHECKSUM)? as u32;
    cursor.claim_checksum(&SUM, &[], covered, field, (found, expected));
    outcome
}

#[inline(never)]
fn content(cursor: &mut Cursor<'_, '_>, route: &Route<'_, '_>) -> Outcome {
    route.report(cursor);
    let code = cursor.byte(&fields::TYPE).inspect_err(|_| cursor.summary(format_args!("No content")))?;
    if code != codes::DATA {
        return other_content(cursor, route, code);
    }
    cursor.fact(Fact::Evidence(TYPE_BITS));
    data::dissect(cursor, route)
}

fn other_content(cursor: &mut Cursor<'_, '_>, route: &Route<'_, '_>, code: u8) -> Outcome {
    if !codes::is_frame_type(code) {
        cursor.summary(format_args!("Unknown frame type"));
        return Err(cursor.fail(
            &faults::UNKNOWN_TYPE,
            cursor.last(1),
            format_args!("Unknown frame type 0x{code:02X}"),
        ));
    }
    cursor.fact(Fact::Evidence(TYPE_BITS));
    cursor.summary(format_args!("{}", type_name(code)));
    match code {
        codes::COMMAND => commands::request(cursor, route.frame)?,
        codes::RESPONSE => commands::response(cursor, route.frame)?,
        codes::GATEWAY_COMMAND => commands::for_gateway(cursor)?,
        codes::MESSAGE | codes::ERROR => {
            let text = cursor.take_rest(&fields::TEXT);
            credit_text(cursor, text);
            cursor.summary(format_args!(": {}", Quoted(text)));
        }
        codes::BINARY => {
            let position = cursor.uint(&fields::POSITION)?;
            let size = Counted(cursor.take_rest(&fields::DATA).len() as u64, "byte");
            cursor.fact(Fact::Evidence(if position < 1 << 24 { 8 } else { 0 }));
            cursor.summary(format_args!(": {size} at {position}"));
        }
        _ => action(cursor, code)?,
    }
    Ok(())
}

fn action(cursor: &mut Cursor<'_, '_>, code: u8) -> Outcome {
    let key = cursor.byte(&fields::ACTION_KEY)?;
    cursor.summary(format_args!(": key {key}"));
    if code == codes::ACTION_RESPONSE {
        let status = fields::ACTION_STATUS.label_of(cursor.code(&fields::ACTION_STATUS)?);
        cursor.fact(Fact::Evidence(if status.is_some() { 7 } else { 0 }));
        cursor.summary(format_args!(", {}", status.unwrap_or("unknown status")));
    }
    match cursor.take_rest(&fields::DATA) {
        [] => {}
        text if text.len() > 2 && is_printable(text) => {
            credit_text(cursor, text);
            cursor.describe(format_args!("{}", Quoted(text)));
            cursor.summary(format_args!(", {}", Quoted(text)));
        }
        bytes => cursor.summary(format_args!(", {}", Counted(bytes.len() as u64, "byte"))),
    }
    Ok(())
}

fn is_printable(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| (b' '..=b'~').contains(byte))
}

/// A random byte is printable three times in eight. Text is common in any protocol, so its length counts only so far.
#[inline]
pub fn credit_text(cursor: &mut Cursor<'_, '_>, text: &[u8]) {
    if cursor.wants().facts && is_printable(text) {
        cursor.fact(Fact::Evidence((text.len().min(12) * 4 / 3) as u8));
    }
}

/// A device's text for the summary, cut short if it is long.
pub struct Quoted<'a>(pub &'a [u8]);

impl std::fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const SHOWN: usize = 80;
        let is_character_start = |at: &usize| self.0.get(*at).is_none_or(|byte| byte & 0xc0 != 0x80);
        let end = (SHOWN..SHOWN + 4).find(is_character_start).unwrap_or(SHOWN).min(self.0.len());
        write!(f, "\"{}{}\"", Printable(&self.0[..end]), if end < self.0.len() { "…" } else { "" })
    }
}
