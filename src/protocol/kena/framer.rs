//! Finds frames in a stream. Flags decide alone for a sound frame; the rest is about where a damaged one ends.

use super::fields::flag;
use super::outline::{Ending, Outline};
use crate::capture::Boundary;
use crate::model::{RowKind, Span};
use crate::protocol::{Cut, MAX_NOISE, Window};

/// The protocol sets no limit on data without a length.
pub const LONGEST_FRAME: usize = 64 * 1024;

/// The longest frame that is recovered from the counted data of a damaged one.
const LONGEST_RECOVERED: usize = 4096;

/// How far behind a fault the frame's true end flag is looked for: the longest counted data with a header.
const LONGEST_TAIL: usize = 160;

/// The tag of a frame that the next one cut off.
pub const CUT_OFF: u8 = 1;

/// More bytes are needed to decide.
struct Undecided;

/// Cuts the next row, and says whether that is a frame which was taken just as it reads. If so, `outline` is its own.
#[inline]
pub fn cut(window: &Window<'_>, outline: &mut Outline) -> Option<(Cut, bool)> {
    let cut = match window.bytes[0] {
        flag::START => {
            read_at(window, 0, LONGEST_FRAME, outline).ok()?;
            if outline.is_sound() && !runs_on_after_count(outline) {
                return Some((Cut::frame(outline.end, 0), true));
            }
            let starts_line = window.offset == 0 || window.start() >= Boundary::Line;
            match is_frame(outline) || (starts_line && outline.end > 1) {
                true => cut_damaged(window, outline, starts_line).ok()?,
                false => cut_noise(window)?,
            }
        }
        byte if is_filler(byte) => {
            Cut { kind: RowKind::Idle, ..window.cut_noise(|rest| rest.iter().position(|byte| !is_filler(*byte)))? }
        }
        _ => cut_noise(window)?,
    };
    Some((cut, false))
}

fn is_filler(byte: u8) -> bool {
    byte == flag::SYNC || byte == flag::END
}

#[inline]
fn read_at(window: &Window<'_>, start: usize, longest: usize, outline: &mut Outline) -> Result<(), Undecided> {
    let bytes = &window.bytes[start..window.bytes.len().min(start + longest)];
    outline.renew(bytes);
    let may_go_on = outline.ending == Ending::OutOfBytes && bytes.len() < longest && !window.is_closed();
    if may_go_on { Err(Undecided) } else { Ok(()) }
}

/// The outline of a frame that may begin further on.
fn outline_at(window: &Window<'_>, start: usize) -> Result<Outline, Undecided> {
    let mut outline = Outline::default();
    read_at(window, start, LONGEST_RECOVERED, &mut outline).map(|()| outline)
}

/// Header elements behind counted data are allowed, but more likely belong to a frame whose start the count swallowed.
#[inline]
fn runs_on_after_count(outline: &Outline) -> bool {
    outline.data.is_some_and(|data| {
        data.counted && data.end + 1 != outline.end && outline.check.is_none_or(|check| check.start != data.end)
    })
}

/// Whether a start flag is followed by enough sense to be more than noise.
fn is_frame(outline: &Outline) -> bool {
    outline.is_well_formed() || outline.orderly_parts >= if outline.repeats == 0 { 1 } else { 3 }
}

fn cut_noise(window: &Window<'_>) -> Option<Cut> {
    let bytes = window.bytes;
    let limit = bytes.len().min(MAX_NOISE);
    let mut start = None;
    for at in memchr::memchr_iter(flag::START, &bytes[..limit]) {
        if window.has_break(at) {
            break;
        }
        if at == 0 || bytes.get(at + 1) == Some(&flag::START) {
            continue;
        }
        match outline_at(window, at) {
            Err(Undecided) if window.is_open() => return None,
            Ok(outline) if !is_frame(&outline) => {}
            _ => {
                start = Some(at - bytes[1..at].iter().rev().take_while(|byte| **byte == flag::SYNC).count());
                break;
            }
        }
    }
    window.cut_noise(|_| start.map(|at| at - 1))
}

#[cold]
fn cut_damaged(window: &Window<'_>, outline: &Outline, starts_line: bool) -> Result<Cut, Undecided> {
    if let Some(data) = outline.data.filter(|data| data.counted)
        && let Some(start) = swallowed_start(window, outline, data.body())?
    {
        return Ok(Cut::frame(start, CUT_OFF));
    }
    // Nonsense on a later line is no part of a frame that never ends.
    let is_adrift = outline.repeats > 0 && outline.ending != Ending::EndFlag;
    let first_break = window.breaks(outline.end).next();
    if let Some(end) = first_break.filter(|end| is_adrift && *end < outline.end) {
        return Ok(Cut::frame(end, 0));
    }
    Ok(match outline.ending {
        Ending::StartFlag if window.breaks(outline.end).last() != Some(outline.end) => Cut::frame(outline.end, CUT_OFF),
        Ending::StartFlag | Ending::OutOfBytes => Cut::frame(outline.end, 0),
        Ending::EndFlag if outline.is_well_formed() => Cut::frame(outline.end, 0),
        Ending::EndFlag | Ending::Garbled => Cut::frame(end_with_tail(window, outline, starts_line)?, 0),
    })
}

/// Where the next frame starts within counted data, as it does when a frame was cut or its length is too large.
fn swallowed_start(window: &Window<'_>, outer: &Outline, data: Span) -> Result<Option<usize>, Undecided> {
    let is_whole = outer.is_well_formed() && !runs_on_after_count(outer);
    for start in memchr::memchr_iter(flag::START, &window.bytes[data.clone()]).map(|at| data.start + at) {
        if !is_whole && window.breaks(start).last() == Some(start) && !outer.is_sound() {
            return Ok(Some(start));
        }
        match outline_at(window, start) {
            Err(Undecided) if window.is_open() || !is_whole => return Err(Undecided),
            // Binary data may look like a short frame, so against a whole frame only a checksum counts.
            Ok(inner) if inner.is_sound() && (inner.comparison.is_some() || (!is_whole && inner.orderly_parts > 0)) => {
                return Ok(Some(start));
            }
            _ => {}
        }
    }
    Ok(None)
}

/// Takes in the rest of a frame after a false end flag or garbled bytes, up to its last end flag or line break.
fn end_with_tail(window: &Window<'_>, outline: &Outline, starts_line: bool) -> Result<usize, Undecided> {
    let (bytes, from) = (window.bytes, outline.end);
    let limit = bytes.len().min(from + LONGEST_TAIL);
    let next_start = memchr::memchr(flag::START, &bytes[from..limit]).map(|at| from + at);
    let line_end = window.breaks(next_start.unwrap_or(limit)).find(|end| *end >= from && *end < from + LONGEST_TAIL);
    let reach = match line_end.or(next_start) {
        None if limit < from + LONGEST_TAIL && window.is_open() => return Err(Undecided),
        reach => reach.unwrap_or(limit),
    };
    let tail = &bytes[from..reach];
    let last_flag = memchr::memrchr(flag::END, tail).filter(|at| !tail[..*at].iter().all(|byte| is_filler(*byte)));
    let whole_line = line_end.filter(|_| starts_line && outline.ending == Ending::Garbled);
    Ok(last_flag.map(|at| from + at + 1).or(whole_line).unwrap_or(from))
}
