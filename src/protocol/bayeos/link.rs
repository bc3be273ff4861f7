//! Dissects a packet: its escapes, length and checksum, and BaySerial's header.

use super::data::Faultless;
use super::framer::PLAIN;
use super::packet::{self, ESCAPE, Kind, MAX_PACKET, START, UNCOUNTED, Unescaped};
use super::route::Route;
use super::{Framing, codes, escapes, faults, fields, frame, xbee};
use crate::model::text::Counted;
use crate::model::{Cursor, Fact, FieldDef, Outcome};
use crate::protocol::Frame;

/// Most packets fit a buffer of this size, which is quicker to set up than one for the largest.
const SMALL_PACKET: usize = 47;

#[inline]
pub fn dissect(cursor: &mut Cursor<'_, '_>, frame: &Frame<'_>, framing: Framing) -> Outcome {
    let is_plain =
        (frame.tag == PLAIN && !frame.edited) || !frame.bytes[1..].iter().any(|byte| matches!(*byte, START | ESCAPE));
    match frame.bytes.len() {
        _ if is_plain => plain(cursor, frame, framing, &[]),
        ..=SMALL_PACKET => escaped(cursor, frame, framing, &mut [0; SMALL_PACKET], &mut [0; SMALL_PACKET + 1]),
        _ => escaped(cursor, frame, framing, &mut [0; MAX_PACKET], &mut [0; MAX_PACKET + 1]),
    }
}

fn escaped(
    cursor: &mut Cursor<'_, '_>,
    frame: &Frame<'_>,
    framing: Framing,
    bytes: &mut [u8],
    wire_offsets: &mut [u16],
) -> Outcome {
    let wire = &frame.bytes[..frame.bytes.len().min(bytes.len())];
    let (mut source, mut count) = (Unescaped::new(wire), 1);
    (bytes[0], wire_offsets[1]) = (START, 1);
    for (slot, end) in bytes[1..].iter_mut().zip(&mut wire_offsets[2..]) {
        let Some(byte) = source.next() else { break };
        (*slot, *end) = (byte, source.at as u16);
        count += 1;
    }
    let wire_offsets = &wire_offsets[..=count];
    let outcome = plain(&mut cursor.unescaped(&bytes[..count], wire_offsets), frame, framing, wire_offsets);
    let fault = match frame.bytes[source.at..] {
        [] => return outcome,
        [START, ..] => "7E inside a packet must be sent as 7D 5E",
        [ESCAPE] | [ESCAPE, START, ..] => "Escape 7D lacks its second byte",
        _ => "Longer than any packet can be",
    };
    Err(cursor.fail(&faults::ESCAPE, source.at..source.at + 1, format_args!("{fault}")))
}

/// Dissects a packet whose escapes are undone.
fn plain(cursor: &mut Cursor<'_, '_>, frame: &Frame<'_>, framing: Framing, wire_offsets: &[u16]) -> Outcome {
    let bytes = cursor.frame();
    let kind = Kind::of(bytes.get(1).copied(), framing);
    let (last, api_at) = (bytes.len() - 1, kind.api_at());
    let (found, expected) = (bytes[last].into(), packet::checksum(bytes.get(api_at..last).unwrap_or_default()));
    let stated = match (kind, bytes) {
        (Kind::Serial, [_, length, ..]) => usize::from(*length),
        (Kind::XBee, [_, high, low, ..]) => u16::from_be_bytes([*high, *low]).into(),
        _ => 0,
    };
    let is_sound = bytes.len() == stated + UNCOUNTED && found == expected;
    if let (true, Kind::Serial, [_, _, codes::API_DATA, content @ .., _]) = (is_sound, kind, bytes)
        && let Some(data) = Faultless::for_sink(content, cursor.wants())
    {
        return data.skim(cursor, api_at + 1);
    }
    read_packet(cursor, frame, kind, stated, (found, expected), wire_offsets)
}

/// Out of line, so that the commonest packets do without its set-up.
#[cfg_attr(target_arch = "wasm32", inline(never))]
fn read_packet(
    cursor: &mut Cursor<'_, '_>,
    frame: &Frame<'_>,
    kind: Kind,
    stated: usize,
    (found, expected): (u32, u32),
    wire_offsets: &[u16],
) -> Outcome {
    let bytes = cursor.frame();
    let (last, api_at) = (bytes.len() - 1, kind.api_at());
    let is_sound = bytes.len() == stated + UNCOUNTED && found == expected;
    // A short packet that sums up is whole, and its length is wrong.
    let has_checksum = bytes.len() >= stated + UNCOUNTED || (found == expected && bytes.len() > UNCOUNTED);
    if !is_sound {
        report_damage(cursor, kind, stated, has_checksum.then_some((found, expected)));
        if cursor.is_satisfied() {
            return Ok(());
        }
    }
    if has_checksum && cursor.wants().claims {
        claim_length(cursor, kind, stated, frame.bytes.len() - bytes.len());
    }

    let mut route = Route::new(frame);
    route.is_intact = is_sound;
    let outcome = cursor.within(bytes.len() - usize::from(has_checksum), |cursor| match kind {
        Kind::Serial => serial(cursor, &mut route),
        Kind::XBee => xbee::dissect(cursor, &mut route),
    });
    if has_checksum {
        cursor.byte(&fields::LINK_CHECKSUM)?;
        cursor.claim_checksum(&packet::SUM, &[], api_at..last, last..last + 1, (found, expected));
    }
    if cursor.wants().fields {
        escapes::report(cursor, kind, wire_offsets);
    }
    outcome
}

/// Comes before the content's faults, which are likely to follow from it.
#[cold]
fn report_damage(cursor: &mut Cursor<'_, '_>, kind: Kind, stated: usize, checksum: Option<(u32, u32)>) {
    let size = cursor.frame().len();
    let Some((found, expected)) = checksum else {
        let (span, whole) = (size - 1..size, stated + UNCOUNTED);
        return match size < kind.api_at() {
            true => cursor.report(&faults::CUT_OFF, span, format_args!("Cut off before the length")),
            false => cursor.report(&faults::CUT_OFF, span, format_args!("Cut off after {size} of {whole} bytes")),
        };
    };
    if size != stated + UNCOUNTED {
        let message = format_args!("Length is {}, found {stated}", size - UNCOUNTED);
        cursor.report(&faults::LENGTH, 1..kind.api_at(), message);
    }
    if found != expected {
        let message = format_args!("Checksum is {expected:02X}, found {found:02X}");
        cursor.report(&faults::LINK_CHECKSUM, size - 1..size, message);
    }
}

fn claim_length(cursor: &mut Cursor<'_, '_>, kind: Kind, stated: usize, escapes: usize) {
    let (api, header) = match kind {
        Kind::Serial => (("counts the API id", 1), ("counts the API id and the checksum", 2)),
        Kind::XBee => (("leaves out the API id", -1), ("counts the header", 3)),
    };
    let mistakes = [
        api,
        header,
        ("counts the checksum", 1),
        ("counts the whole packet", UNCOUNTED as isize),
        ("counts the bytes after escaping", escapes as isize),
    ];
    let possible = &mistakes[..mistakes.len() - usize::from(escapes == 0)];
    cursor.claim_length(1..kind.api_at(), (stated, cursor.frame().len() - UNCOUNTED), possible);
}

/// Reads the start byte and the length, which counts the bytes from the fourth on.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn start_and_length(cursor: &mut Cursor<'_, '_>, length: &'static FieldDef) -> Outcome {
    cursor.byte(&fields::START)?;
    let counted = cursor.uint(length)? as usize;
    cursor.covers(3..3 + counted);
    cursor.fact(Fact::Evidence(8));
    Ok(())
}

/// Reads what is left behind a layout that should have been the end.
pub fn surplus(cursor: &mut Cursor<'_, '_>) {
    if cursor.remaining() > 0 {
        let extra = Counted(cursor.remaining() as u64, "byte");
        cursor.report(&faults::ARGUMENTS, cursor.rest_span(), format_args!("{extra} more than expected"));
        cursor.take_rest(&fields::DATA);
    }
}

#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn serial<'a>(cursor: &mut Cursor<'a, '_>, route: &mut Route<'a, '_>) -> Outcome {
    let header = cursor.group(&fields::SERIAL, |cursor| {
        start_and_length(cursor, &fields::LENGTH)?;
        cursor.byte(&fields::API)
    });
    let api = header.inspect_err(|_| cursor.summary(format_args!("Start of a packet")))?;
    if api != codes::API_DATA {
        return serial_control(cursor, api);
    }
    cursor.describe(format_args!("Frame of {}", Counted(cursor.remaining() as u64, "byte")));
    cursor.fact(Fact::Evidence(7));
    if cursor.remaining() == 1 && route.is_intact {
        let message = format_args!("After a NACK, the firmware resends only a frame's first byte");
        cursor.report(&faults::SHORT_RESEND, cursor.rest_span(), message);
    }
    frame::dissect(cursor, route)
}

fn serial_control(cursor: &mut Cursor<'_, '_>, api: u8) -> Outcome {
    if api != codes::API_ACK {
        cursor.check_code(&fields::API, api.into(), cursor.last(1));
        cursor.summary(format_args!("Packet with API id 0x{api:02X}"));
        cursor.take_rest(&fields::DATA);
        return Ok(());
    }
    cursor.describe(format_args!("Acknowledgement"));
    let status = cursor.peek().and_then(|status| fields::ACK.label_of(status.into()));
    cursor.summary(format_args!("{}", status.unwrap_or("Acknowledgement")));
    cursor.fact(Fact::Evidence(if status.is_some() && cursor.remaining() == 1 { 7 + 8 + 6 } else { 7 }));
    cursor.code(&fields::ACK)?;
    surplus(cursor);
    Ok(())
}
