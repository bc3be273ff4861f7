//! Reads the frame around a payload: sync byte, head, length and CRC.

use super::crc::ALGORITHMS;
use super::fields::*;
use super::framer::INTACT;
use super::head::{Mode, SYNC_BYTE};
use super::payload::Payload;
use super::summary::Summary;
use super::{FAULTLESS, SensorLink};
use crate::model::text::Counted;
use crate::model::{Cursor, Fact, Outcome, Span};
use crate::protocol::Frame;

/// What the payloads of one row share.
pub struct Dissection<'a> {
    pub link: &'a SensorLink,
    pub row: u64,
    /// The place of the next quoted CRC in the history.
    pub next_quote: Option<usize>,
    /// The framer has verified the outermost CRC.
    is_intact: bool,
}

impl<'a> Dissection<'a> {
    #[inline(never)]
    pub fn frame(link: &'a SensorLink, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let next_quote = (frame.context as usize).checked_sub(1).filter(|_| frame.context != FAULTLESS);
        let mut dissection = Self { link, row: frame.row, next_quote, is_intact: frame.tag == INTACT && !frame.edited };
        let mut summary = Summary::new(cursor.wants().summary);
        let outcome = cursor.byte(&SYNC).and_then(|sync| {
            if sync != SYNC_BYTE {
                cursor.report(&BAD_SYNC, cursor.last(1), format_args!("Sync byte is 55, found {sync:02X}"));
            }
            cursor.fact(Fact::Evidence(8));
            dissection.body(cursor, &mut summary, sync == SYNC_BYTE, 0)
        });
        summary.broken = outcome.is_err();
        cursor.summary(format_args!("{summary}"));
        outcome
    }

    /// Reads all that is left as one body. Samples and facts come only from one that is `sound`, as all around it are.
    pub fn body(&mut self, cursor: &mut Cursor<'_, '_>, summary: &mut Summary, sound: bool, depth: usize) -> Outcome {
        let (body, variant) = (cursor.rest(), self.link.variant);
        let mode = read_head(cursor)?;
        let after_head = cursor.position();
        let length = cursor.read_as(&LENGTH, mode.length_wire())?.as_integer().unwrap_or_default() as usize;
        let (length_field, following) = (cursor.since(after_head), cursor.remaining());
        cursor.covers(cursor.rest_span());

        // With too few bytes, the last two are a CRC only if they prove to be one.
        let has_crc =
            mode.has_crc() && mode.has_room(body) && (following >= length || variant.fits_despite_length(mode, body));
        let is_cut = following < length && mode.has_crc() && !has_crc;
        check_length(cursor, mode, length_field, length, is_cut);
        let found = if has_crc { variant.found(body) } else { 0 };
        let expected = if has_crc && !(self.is_intact && depth == 0) { variant.expected(body) } else { found };
        let sound = sound && length == following && found == expected && has_crc == mode.has_crc();

        let size = if is_cut { length.saturating_sub(2) } else { following - if has_crc { 2 } else { 0 } };
        let outcome = cursor.within(size, |cursor| Payload::read(self, cursor, summary, sound, depth));
        if has_crc {
            let covered = cursor.since(after_head);
            cursor.read_as(&CRC, variant.wire())?;
            cursor.describe(format_args!("0x{found:04X}"));
            let values = (found.into(), expected.into());
            cursor.claim_checksum(variant.algorithm(), &ALGORITHMS, covered, cursor.last(2), values);
            if found != expected {
                let which = if depth == 0 { "CRC" } else { "Enveloped CRC" };
                cursor.report(&BAD_CRC, cursor.last(2), format_args!("{which} is {expected:04X}, found {found:04X}"));
            }
            cursor.derive(&CRC_VARIANT, variant.code());
        }
        outcome
    }
}

#[inline]
fn read_head(cursor: &mut Cursor<'_, '_>) -> Outcome<Mode> {
    let body = cursor.rest();
    let head = cursor.byte(&HEAD)?;
    if let Some(mode) = Mode::of(head) {
        if let Some(label) = MODE.label_of(MODE.extract(head.into())).filter(|_| cursor.wants().notes) {
            cursor.describe(format_args!("0x{head:02X} ({label})"));
        }
        // Six of 256 bytes are heads.
        cursor.fact(Fact::Evidence(5));
        return Ok(mode);
    }
    let why = if head >> 4 == head & 15 { "is not one of AA to FF" } else { "has unequal nibbles" };
    let stop = cursor.fail(&BAD_HEAD, cursor.last(1), format_args!("Head {head:02X} {why}"));
    Mode::guessed(body).ok_or(stop)
}

#[inline]
fn check_length(cursor: &mut Cursor<'_, '_>, mode: Mode, field: Span, length: usize, is_cut: bool) {
    let following = cursor.remaining();
    let (count, verb) = (Counted(following as u64, "byte"), if following == 1 { "follows" } else { "follow" });
    if length < mode.crc_size() {
        cursor.report(&BAD_LENGTH, field.clone(), format_args!("Length {length} leaves no room for the CRC"));
    } else if length != following {
        let (lead, only) = if is_cut { ("Cut short: length", "only ") } else { ("Length", "") };
        cursor.report(&BAD_LENGTH, field.clone(), format_args!("{lead} is {length}, but {only}{count} {verb}"));
    }
    if cursor.wants().claims {
        let size = field.len() as isize;
        let mistakes = [
            ("counts the length field", size),
            ("counts the head and the length field", size + 1),
            ("counts the whole header", size + 2),
            if mode.has_crc() { ("leaves out the CRC", -2) } else { ("counts a CRC that is not sent", 2) },
        ];
        cursor.claim_length(field, (length, following), &mistakes);
    }
}
