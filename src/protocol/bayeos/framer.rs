//! Cuts a capture into packets, bare frames and noise.

use memchr::{memchr, memchr_iter};

use super::data::Faultless;
use super::packet::{MAX_PACKET, Outline, START, sums_up};
use super::probe::Probe;
use super::{Framing, codes};
use crate::capture::Boundary;
use crate::protocol::{Cut, End, Fit, MAX_NOISE, Window};

/// Enough to see a row of noise and the whole packet after it.
const LOOK_AHEAD: usize = MAX_NOISE + MAX_PACKET + 1;

/// The longest line or message that is taken for a bare frame without being told to.
const MAX_BARE: usize = 64 * 1024;

/// The longest bare frame that has no line or message of its own, or is put together from several lines.
const MAX_UNMARKED: usize = 1024;

const MAX_WRAPPED_LINES: usize = 32;

/// The tag of a packet that is known to have no escapes.
pub const PLAIN: u8 = 1;

#[inline]
pub fn cut(window: &Window<'_>, framing: Framing) -> Option<Cut> {
    if !framing.is_packet(window.bytes) {
        return cut_other(window, framing);
    }
    let outline = Outline::of(window.bytes, framing);
    match (outline.api, outline.end, outline.next_start) {
        (Some(_), Some(end), _) => {
            // Where the next packet follows at once, the checksum could not change the cut.
            let is_snug = window.bytes.get(end) == Some(&START) && !window.has_break(end - 1);
            if is_snug || outline.is_sound(window.bytes) {
                return Some(Cut::frame(end, if outline.is_plain { PLAIN } else { 0 }));
            }
        }
        // The next packet cuts this one off, and no line could end it sooner.
        (Some(_), None, Some(next)) if !window.has_break(next - 1) => {
            return is_settled(window, framing).then(|| Cut::frame(next, 0));
        }
        _ => {}
    }
    cut_doubtful_packet(window, framing, outline)
}

#[cfg_attr(target_arch = "wasm32", inline(never))]
fn cut_other(window: &Window<'_>, framing: Framing) -> Option<Cut> {
    if let Some(length) = faultless_line(window).filter(|_| matches!(framing, Framing::Auto | Framing::Bare)) {
        return Some(Cut::frame(length, 0));
    }
    let starts_piece = window.offset == 0 || window.start() >= Boundary::Line;
    match framing {
        Framing::Bare => cut_bare(window),
        Framing::Auto if starts_piece && is_bare(window)? => cut_bare(window),
        _ => cut_noise(window, framing),
    }
}

/// The length of the commonest line: a data frame that no packet could begin in. `is_bare` would say the same.
#[inline]
fn faultless_line(window: &Window<'_>) -> Option<usize> {
    let [start, end, ..] = window.marks else { return None };
    let is_line = start.offset == window.offset && (start.boundary, end.boundary) == (Boundary::Line, Boundary::Line);
    let line = window.bytes.get(..usize::try_from(end.offset - start.offset).ok()?)?;
    (is_line && line.len() <= MAX_BARE && Faultless::of(line).is_some() && !line.contains(&START)).then_some(line.len())
}

/// The first start byte before `limit` that begins a sound packet.
fn first_sound_packet(bytes: &[u8], limit: usize, framing: Framing) -> Option<usize> {
    memchr_iter(START, &bytes[..limit]).find(|at| Outline::of(&bytes[*at..], framing).is_sound(&bytes[*at..]))
}

/// Whether further bytes cannot change what the first ones are. Nothing reaches across a sound packet.
#[inline]
fn is_settled(window: &Window<'_>, framing: Framing) -> bool {
    let length = window.bytes.len();
    !window.is_open() || length >= LOOK_AHEAD || first_sound_packet(window.bytes, length, framing).is_some()
}

/// Whether the bytes up to the first break are meant as a bare frame, sound or not. `None` asks for more bytes.
fn is_bare(window: &Window<'_>) -> Option<bool> {
    let bytes = window.bytes;
    let is_typed = codes::is_frame_type(bytes[0]);
    let reach = if is_typed { MAX_BARE } else { MAX_NOISE };
    let mut near = window.marks().take_while(|(at, _)| *at <= reach);
    let mark = near.find(|(at, mark)| *at > 0 && mark.boundary >= Boundary::Line);
    let end = mark.map_or(bytes.len().min(reach + 1), |(at, _)| at);
    if end > reach || first_sound_packet(bytes, end, Framing::Auto).is_some() {
        return Some(false);
    }
    // A packet that begins in this line may yet turn out sound.
    let has_open_packet = bytes.len() < end + MAX_PACKET && memchr(START, &bytes[..end]).is_some();
    if window.is_open() && (end == bytes.len() || has_open_packet) {
        return None;
    }
    let line = &bytes[..end];
    if is_text(line) {
        return Some(false);
    }
    // The edges of a capture count as line breaks, but silence and gaps may fall inside a packet.
    let (before, after) = (window.start(), mark.map_or(Boundary::None, |(_, mark)| mark.boundary));
    let is_set_off = |boundary| matches!(boundary, Boundary::None | Boundary::Line | Boundary::Message);
    let is_whole = is_set_off(before) && is_set_off(after) && (mark.is_some() || window.is_closed());
    let is_marked = before.max(after) > Boundary::None;
    Some(
        (is_whole && is_marked) || (end <= MAX_UNMARKED && ((is_whole && is_typed) || Probe::of(line).is_convincing())),
    )
}

/// Tab, line feed and carriage return are frame types too, but no real frame is without another control byte.
fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte >= b' ' || matches!(byte, b'\t' | b'\n' | b'\r')) && str::from_utf8(bytes).is_ok()
}

/// Whether a line is a frame or packet in its own right, even a damaged one, rather than the rest of another.
fn stands_alone(line: &[u8]) -> bool {
    if line.first() == Some(&START) {
        return Outline::of(line, Framing::Auto).api.is_some();
    }
    let probe = Probe::of(line);
    probe.is_valid() || probe.is_recognisable()
}

fn cut_bare(window: &Window<'_>) -> Option<Cut> {
    let first_line = window.breaks(MAX_UNMARKED).next().unwrap_or(MAX_UNMARKED);
    let longest = MAX_UNMARKED.min(first_line * MAX_WRAPPED_LINES);
    window.cut_message(0, |bytes| match bytes.as_ptr() == window.bytes.as_ptr() {
        true if bytes.len() <= longest => Probe::fit(bytes),
        false if stands_alone(bytes) => Fit::Decodes,
        _ => Fit::Fails,
    })
}

/// Cuts at a start byte that begins no sound packet: a damaged packet, one of an unknown kind, or noise.
#[cold]
#[inline(never)]
fn cut_doubtful_packet(window: &Window<'_>, framing: Framing, outline: Outline) -> Option<Cut> {
    let bytes = &window.bytes[..window.bytes.len().min(MAX_PACKET)];
    let next_start = outline.next_start.or_else(|| memchr(START, &bytes[1..]).map(|at| at + 1));
    let may_go_on = outline.end.is_none() && next_start.is_none() && bytes.len() < MAX_PACKET;
    if !is_settled(window, framing) || (may_go_on && window.end == End::Pause) {
        return None;
    }
    let mut reach = next_start.unwrap_or(bytes.len());
    if framing == Framing::Auto && window.has_break(reach - 1) {
        if window.is_open() && window.bytes.len() < LOOK_AHEAD {
            return None;
        }
        let ends = window.breaks(MAX_PACKET).skip(1).chain([bytes.len()]);
        let mut lines = window.breaks(reach - 1).zip(ends);
        reach = lines.find(|(start, end)| stands_alone(&bytes[*start..*end])).map_or(reach, |(start, _)| start);
    }
    let first_break = window.breaks(reach).next();
    let fills_line = |end: usize| window.start() == Boundary::Line && first_break == Some(end);
    let length = match outline.end.filter(|end| *end <= reach) {
        None => Some(reach).filter(|_| outline.api.is_some() || fills_line(reach)),
        Some(end) => match window.breaks(reach).find(|at| *at >= end).unwrap_or(reach) {
            stop if stop == end || fills_line(stop) => Some(stop),
            _ if outline.api.is_none() => None,
            // The length is too small.
            stop if sums_up(&bytes[..stop], outline.kind) => Some(stop),
            _ => Some(end),
        },
    };
    length.map(|length| Cut::frame(length, 0)).or_else(|| cut_noise(window, framing))
}

/// Start bytes that cannot begin a row stay in the noise, so that a run of them is not a row for each.
fn cut_noise(window: &Window<'_>, framing: Framing) -> Option<Cut> {
    if !is_settled(window, framing) {
        return None;
    }
    let may_begin_row = |wire: &[u8]| match Outline::of(wire, framing) {
        Outline { api: Some(_), .. } => true,
        Outline { end: Some(end), .. } => wire.get(end).is_none_or(|next| *next == START),
        _ => window.end == End::Pause && wire.len() < MAX_PACKET && memchr(START, &wire[1..]).is_none(),
    };
    window.cut_noise(|after_first| memchr_iter(START, after_first).find(|at| may_begin_row(&window.bytes[at + 1..])))
}
