//! Recognises the start of a message or MQTT packet from its first bytes alone.

use super::kinds::{self, Form};
use super::layout::{Mac, le};
use super::packet::Packet;
use super::shape::{Header, MARKER, OTAC_PREFIX, Shape, Stream, has_known_channels, math_channels};

/// How many bytes recognition needs at most.
pub const HEAD: usize = 48;
/// The longest message that can be told by its own length. No header can state more.
pub const LONGEST: usize = 1 << 16;

/// That of the last will.
const LONGEST_OTAC_BODY: u8 = 107;
/// A bit for each byte that an OTAC's code begins with.
static OTAC_IDS: [u32; 8] = {
    let (mut ids, mut at) = ([0; 8], 0);
    while at < kinds::OTACS.len() {
        let id = kinds::OTACS[at].code[0];
        ids[id as usize / 32] |= 1 << (id % 32);
        at += 1;
    }
    ids
};
/// The years 2012 to 2037, as the top byte of a Unix time.
const LIKELY_ERA: std::ops::RangeInclusive<u8> = 0x4F..=0x7F;

/// How unlikely it is that other bytes look like this start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trust {
    /// A short MQTT packet, which sample data imitates readily.
    Slight,
    /// A single reading with an unlikely time.
    Weak,
    /// An OTAC for an unusual MAC, or a PUBLISH with a short topic.
    Fair,
    Strong,
}

#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub length: usize,
    pub trust: Trust,
    pub is_packet: bool,
}

impl Start {
    #[inline]
    pub fn of(head: &[u8]) -> Option<Self> {
        let otac = otac(head);
        let usual_otac = otac.filter(|otac| otac.trust == Trust::Strong);
        let start = report(head).or(usual_otac).or_else(|| measurement(head)).or_else(|| packet(head)).or(otac);
        start.filter(|start| start.length <= LONGEST)
    }

    pub fn bare(length: usize, strong: bool, otherwise: Trust) -> Self {
        Self { length, trust: if strong { Trust::Strong } else { otherwise }, is_packet: false }
    }
}

/// False for most bytes that are neither a `Start` nor a header, and quickly so.
#[inline]
pub fn may_start(head: &[u8]) -> bool {
    let Some(&[first, second, .., length, id]) = head.first_chunk::<{ OTAC_PREFIX + 1 }>() else { return true };
    let may_be_measurement = (1..=6).contains(&first) & (usize::from(second) <= kinds::MEASUREMENTS.len());
    may_be_measurement | may_be_otac(length, id) | Packet::may_begin_with(first) | Header::find(head).is_some()
}

#[inline]
fn may_be_otac(length: u8, id: u8) -> bool {
    (OTAC_IDS[usize::from(id / 32)] >> (id % 32) & 1 == 1) & (1..=LONGEST_OTAC_BODY).contains(&length)
}

/// Whether this is surely a header, even if it is damaged.
#[inline]
pub fn is_header(head: &[u8]) -> bool {
    Header::find(head).is_some_and(|header| {
        header.has_marker(head) && (header.has_magic(head) || header.stated_length(head).is_some())
    })
}

/// How far a damaged message may reach, if `head` looks like the start of one.
pub fn damaged_reach(head: &[u8]) -> Option<usize> {
    if is_header(head) {
        let (shape, lengths) = (Shape::report(head)?, Header::find(head)?.lengths(head).unwrap_or_default());
        return Some(if shape.sound {
            shape.length
        } else {
            shape.length.max(lengths[0]).max(lengths[1]).min(LONGEST)
        });
    }
    // One of an OTAC's length and id must still be right.
    let stated =
        OTAC_PREFIX + usize::from(*head.get(OTAC_PREFIX - 1).filter(|_| Mac::at(head, 0).is_some_and(Mac::is_usual))?);
    let length_of = |kind: &kinds::Kind| OTAC_PREFIX + kind.code.len() + kind.size;
    let by_length = kinds::OTACS.iter().any(|kind| length_of(kind) == stated).then_some(stated);
    by_length.max(kinds::by_code(kinds::OTACS, &head[OTAC_PREFIX..]).map(length_of))
}

#[inline]
fn report(head: &[u8]) -> Option<Start> {
    let header = Header::find(head).filter(|header| header.has_magic(head))?;
    Some(Start::bare(header.stated_length(head)?, header.has_marker(head), Trust::Fair))
}

#[inline]
fn otac(head: &[u8]) -> Option<Start> {
    // Most bytes fail this quick test, which spares them the search.
    let &[length, id] = head.get(OTAC_PREFIX - 1..)?.first_chunk()?;
    may_be_otac(length, id).then_some(())?;
    let kind = kinds::by_code(kinds::OTACS, &head[OTAC_PREFIX..])?;
    let length = kind.code.len() + kind.size;
    // Within a header, the MAC and network id can look like an OTAC, and so can the length and the profile's id.
    let in_header = (length == 1 && head[OTAC_PREFIX + 1..].starts_with(&MARKER[..2]))
        || head[..OTAC_PREFIX - 1].ends_with(&MARKER);
    let fits = usize::from(head[OTAC_PREFIX - 1]) == length && !in_header;
    fits.then(|| Start::bare(OTAC_PREFIX + length, Mac::at(head, 0).is_some_and(Mac::is_usual), Trust::Fair))
}

#[inline]
fn measurement(head: &[u8]) -> Option<Start> {
    let shape = Shape::measurement(head, None, false)?;
    let strong = match shape.kind.form {
        Form::Point => {
            let is_math = shape.kind.code == [5];
            if *head.get(2)? > 4 || (is_math && !(1..=3).contains(head.get(3)?)) {
                return None;
            }
            // A math result's end time may be absent, but then its event time is not.
            let times: &[usize] = if is_math { &[4, 12] } else { &[3] };
            // Flags and a length in front of a user name or topic read as a reading too.
            let is_text = || head.iter().take(shape.length).skip(4).all(|byte| matches!(byte, 0 | b' '..=b'~'));
            times.iter().any(|at| le(head, *at, 4).is_some_and(is_likely_time)) && !is_text()
        }
        Form::DynamicMath => has_known_channels(math_channels(head)?).then_some(true)?,
        _ => {
            let stream = Stream::parse(head, shape.kind)?;
            (has_known_channels(stream.channels) && stream.rows > 0 && stream.milliseconds < 1000).then_some(true)?
        }
    };
    Some(Start::bare(shape.length, strong, Trust::Weak))
}

/// A sample such as 0.257 g reads as the start of a reading. The next sample's top byte then gives it away.
fn is_likely_time(seconds: u32) -> bool {
    let [_, _, high, top] = seconds.to_le_bytes();
    LIKELY_ERA.contains(&top) && high & 0x7F > 1
}

#[inline]
fn packet(head: &[u8]) -> Option<Start> {
    let packet = Packet::starting(head)?;
    let trust = match (packet.distinct, packet.is_publish()) {
        (true, _) => Trust::Strong,
        (false, true) => Trust::Fair,
        (false, false) => Trust::Slight,
    };
    Some(Start { length: packet.length, trust, is_packet: true })
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_quick_test_rules_out_no_start() {
        let examples: Vec<u8> = super::super::PROTOCOL
            .templates
            .iter()
            .flat_map(|it| crate::testkit::hex(&it.hex.replace('\n', " ")))
            .collect();
        crate::testkit::for_seeded(20, proptest::collection::vec(any::<u8>(), 4096), |noise| {
            for head in examples.windows(HEAD).chain(noise.windows(HEAD)).filter(|head| !may_start(head)) {
                assert!(Start::of(head).is_none() && !is_header(head), "{head:02x?}");
            }
        });
    }
}
