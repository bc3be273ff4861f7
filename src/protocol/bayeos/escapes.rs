//! Which bytes a sender escapes. Senders differ, so a packet's tree says which, and the encoder follows it.

use super::fields;
use super::packet::{ESCAPE, FLIP, Kind, START};
use crate::model::text::{Counted, Spaced, from_hex};
use crate::model::{Cursor, EncodeError, Raw, Writer};

type Sender = (&'static [u8], &'static str);

/// The first of each list is the default.
fn senders(kind: Kind) -> &'static [Sender] {
    match kind {
        Kind::Serial => &[
            (&[START, ESCAPE, 0x11, 0x13, 0x0a, 0x0d], "as the firmware does"),
            (&[START, ESCAPE, 0x11, 0x13], "as the Python client does"),
            (&[START, ESCAPE, 0x13], "as the PHP client does"),
            (&[START, ESCAPE], "as the Logger software does"),
        ],
        Kind::XBee => &[(&[START, ESCAPE, 0x11, 0x13], "as API mode 2 asks")],
    }
}

/// Reports the escaped values, unless the packet has no escape and the default would add none.
/// `wire_offsets` is empty for a packet without escapes.
pub fn report(cursor: &mut Cursor<'_, '_>, kind: Kind, wire_offsets: &[u16]) {
    let is_escaped = |at: usize| wire_offsets.get(at + 1).is_some_and(|end| end - wire_offsets[at] == 2);
    let bytes = cursor.frame().iter().copied().enumerate().skip(1);
    let fits = |set: &[u8]| bytes.clone().all(|(at, byte)| set.contains(&byte) == is_escaped(at));
    let known = senders(kind).iter().position(|(set, _)| fits(set));
    let escaped = bytes.clone().filter(|(at, _)| is_escaped(*at));
    let count = Counted(escaped.clone().count() as u64, "escape");
    match known {
        Some(0) if count.0 == 0 => {}
        Some(sender) => {
            let (set, who) = senders(kind)[sender];
            cursor.derive(&fields::ESCAPES, Raw::Bytes(set));
            cursor.describe(format_args!("{}, {who}; {count} here", Spaced(set)));
        }
        None => {
            let mut set = vec![START, ESCAPE];
            for (_, byte) in escaped {
                if !set.contains(&byte) {
                    set.push(byte);
                }
            }
            cursor.derive(&fields::ESCAPES, Raw::Bytes(&set));
            cursor.describe(format_args!("{}; {count} here", Spaced(&set)));
            let plain = bytes.filter(|(at, byte)| set.contains(byte) && !is_escaped(*at));
            let places = plain.map(|(at, _)| at.to_string()).collect::<Vec<_>>().join(" ");
            if !places.is_empty() {
                cursor.derive(&fields::UNESCAPED_AT, places.as_str());
            }
        }
    }
}

/// Escapes the packet in `writer` as its fields say.
pub fn apply(writer: &mut Writer, kind: Kind) -> Result<(), EncodeError> {
    let set = match writer.latest(&fields::ESCAPES) {
        None => senders(kind)[0].0.to_vec(),
        Some(given) => match from_hex(&given.value.to_string()) {
            None => return Err(given.error("give the values as pairs of hex digits, such as 7E 7D 11 13")),
            Some(set) if set.contains(&(START ^ FLIP)) => {
                return Err(given.error("5E cannot be escaped: it would be sent as a start byte"));
            }
            Some(set) => set,
        },
    };
    let exceptions: Vec<usize> = match writer.latest(&fields::UNESCAPED_AT) {
        None => Vec::new(),
        Some(given) => {
            let places: Result<_, _> = given.value.to_string().split_whitespace().map(str::parse).collect();
            places.map_err(|_| given.error("give the places as numbers with spaces between them"))?
        }
    };
    let mut wire = Vec::with_capacity(writer.bytes.len() + 8);
    for (at, byte) in writer.bytes.iter().copied().enumerate() {
        match at > 0 && (matches!(byte, START | ESCAPE) || (set.contains(&byte) && !exceptions.contains(&at))) {
            true => wire.extend([ESCAPE, byte ^ FLIP]),
            false => wire.push(byte),
        }
    }
    writer.bytes = wire;
    Ok(())
}
