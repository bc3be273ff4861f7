//! Cuts, tracks and dissects KEN-A frames.

use std::io::Write;

use super::fields::{Element, flag};
use super::framer::{self, CUT_OFF, LONGEST_FRAME};
use super::history::{Context, History, Request, Step};
use super::outline::{Comparison, Ending, Outline};
use super::parts::Parts;
use super::protocol_type::ProtocolType;
use super::{checksums, coding, faults, summary, tree};
use crate::model::text::{Counted, Grouped};
use crate::model::{Channel, Cursor, Fact, Outcome, RowKind, Span, Wants};
use crate::protocol::{Cut, Decoder, Frame, Window};

pub struct KenA {
    history: History,
    /// The outline of the latest cut. If that is a sound frame, this spares it a second and third reading.
    latest: Outline,
    is_latest_sound: bool,
    /// That sound frame's row, once it is tracked.
    latest_row: Option<u64>,
}

impl KenA {
    pub fn new(rollover: Option<u8>) -> Self {
        Self { history: History::new(rollover), latest: Outline::default(), is_latest_sound: false, latest_row: None }
    }
}

impl Decoder for KenA {
    fn cut(&mut self, window: &Window<'_>) -> Option<Cut> {
        self.latest_row = None;
        let (cut, is_sound) = framer::cut(window, &mut self.latest)?;
        self.is_latest_sound = is_sound;
        if cut.kind == RowKind::Idle && window.bytes[..cut.length].contains(&flag::SYNC) {
            self.history.widen_type(ProtocolType::SYNC);
        }
        Some(cut)
    }

    fn track(&mut self, frame: &Frame<'_>) -> u32 {
        match self.is_latest_sound {
            true => self.latest_row = Some(frame.row),
            false => self.latest.renew(frame.bytes),
        }
        self.history.track(frame, &self.latest)
    }

    fn dissect(&self, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let is_latest = self.latest_row == Some(frame.row) && !frame.edited && frame.bytes.len() == self.latest.end;
        let known = Some(&self.latest).filter(|latest| is_latest && !latest.has_remarks);
        if cursor.wants() == Wants::NOTHING && known.is_some_and(|outline| is_routine(frame, outline)) {
            return Ok(());
        }
        self.report(frame, known, cursor)
    }

    fn forget(&mut self) {
        self.history.forget();
    }
}

impl KenA {
    /// `known` is the frame's outline, if that is at hand and has nothing to report.
    #[inline(never)]
    fn report(&self, frame: &Frame<'_>, known: Option<&Outline>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let (bytes, wants) = (frame.bytes, cursor.wants());
        if bytes.first() != Some(&flag::START) {
            cursor.summary(format_args!("no start flag"));
            return Err(cursor.fail(&faults::MISSING_START, 0..1, format_args!("Start flag FB is missing")));
        }
        let fresh;
        let outline = if let Some(known) = known {
            known
        } else {
            fresh = Outline::read(bytes, cursor);
            report_ending(frame, &fresh, cursor);
            &fresh
        };
        let is_valid = outline.is_sound() && outline.end == bytes.len();
        if wants == Wants::NOTHING && is_routine(frame, outline) {
            return Ok(());
        }
        let mut context = self.history.context(frame.context);
        // It was made of the original's text.
        context.assembled.split_number.take_if(|_| frame.edited);
        // A draft, or a frame with a wrong checksum, may use more than was tracked.
        let used = || if outline.is_well_formed() { ProtocolType::of(outline) } else { ProtocolType::default() };
        let protocol_type = || self.history.protocol_type(&context).with(used());

        match outline.in_use(Element::From) {
            Some(address) => cursor.source(format_args!("{address}")),
            None => cursor.source(format_args!("")),
        }
        if wants.claims || wants.facts {
            claim_checksum(outline, cursor);
        }
        if wants.claims {
            claim_length(outline, cursor);
        }
        if is_valid {
            report_context(frame, outline, &context, cursor);
        }
        if wants.facts && is_valid {
            cursor.fact(Fact::Evidence(evidence(outline)));
            cursor.fact(Fact::Detail("Protocol type", format_args!("{}", protocol_type())));
        }
        if wants.samples && is_valid {
            report_samples(outline, context.assembled.split_number.as_deref(), cursor);
        }
        if wants.summary {
            summary::write(outline, &context, cursor);
        }
        if wants.fields {
            tree::report_frame(outline, cursor)?;
            tree::report_context(frame.row, outline, &context, protocol_type(), cursor)?;
        }
        Ok(())
    }
}

/// Whether earlier frames give no cause to remark on this one.
#[inline]
fn is_routine(frame: &Frame<'_>, outline: &Outline) -> bool {
    Context::is_routine(frame.context) && (!outline.has_control() || Request::answered_by(outline).next().is_none())
}

pub fn report_ending(frame: &Frame<'_>, outline: &Outline, cursor: &mut Cursor<'_, '_>) {
    let length = frame.bytes.len();
    let (last, rest) = (length.saturating_sub(1)..length, outline.end..length);
    let (missing, cut_off) = (&faults::MISSING_END, &faults::START_INSIDE_FRAME);
    match outline.ending {
        Ending::EndFlag if !rest.is_empty() => {
            let message = format_args!("End flag comes {} early", Counted(rest.len() as u64, "byte"));
            cursor.report(&faults::EARLY_END, outline.end - 1..length, message);
        }
        Ending::EndFlag | Ending::Garbled => {}
        Ending::StartFlag => {
            cursor.report(cut_off, rest.start..rest.start + 1, format_args!("Start flag FB inside the frame"));
        }
        Ending::OutOfBytes if count_takes_end_flag(frame.bytes, outline) => {
            let declared = outline.get(Element::Length).unwrap_or_default();
            let message = format_args!("Length {declared} is too large: it takes the end flag as data");
            cursor.report(missing, outline.length_field.clone(), message);
        }
        Ending::OutOfBytes if frame.tag == CUT_OFF => {
            cursor.report(cut_off, last, format_args!("Cut off: the next frame starts before FE"));
        }
        Ending::OutOfBytes if length == LONGEST_FRAME => {
            cursor.report(missing, last, format_args!("No end flag within {} bytes", Grouped(length as u64)));
        }
        Ending::OutOfBytes => cursor.report(missing, last, format_args!("End flag FE is missing")),
    }
}

fn count_takes_end_flag(bytes: &[u8], outline: &Outline) -> bool {
    outline.data.is_some_and(|data| data.counted && data.end == bytes.len()) && bytes.last() == Some(&flag::END)
}

fn claim_checksum(outline: &Outline, cursor: &mut Cursor<'_, '_>) {
    if let (Some(comparison), Some(covered), Some(check)) = (outline.comparison, outline.covered(), outline.check) {
        let Comparison { algorithm, found, expected } = comparison;
        cursor.claim_checksum(algorithm, checksums::ALL, covered, check.body(), (found, expected));
    }
}

fn claim_length(outline: &Outline, cursor: &mut Cursor<'_, '_>) {
    let Some(declared) = outline.get(Element::Length) else { return };
    let (frame, data) = (cursor.frame(), outline.data.map_or(0..0, |data| data.body()));
    let algorithm = outline.get(Element::ChecksumType).and_then(checksums::by_type);
    let check = algorithm.map_or(0, |algorithm| 1 + checksums::digits(algorithm));
    let actual = match outline.ending {
        Ending::EndFlag => data.len(),
        _ if !count_takes_end_flag(frame, outline) => return,
        _ => data.len().saturating_sub(1 + if outline.check.is_none() { check } else { 0 }),
    };
    let values = outline.data.map_or(0, |part| coding::values(part.lead, &frame[data.clone()]).count());
    let mistakes = [
        ("counts the data flag", 1),
        ("is one less, as in early versions of KEN-A", -1),
        ("counts the checksum", check as isize),
        ("counts the header", data.start as isize),
        ("counts the whole frame", (frame.len() - actual) as isize),
        ("counts values instead of bytes", if values > 0 { values as isize - actual as isize } else { 0 }),
    ];
    let mistakes: Vec<_> = mistakes.into_iter().filter(|(_, change)| *change != 0).collect();
    cursor.claim_length(outline.length_field.clone(), (declared.into(), actual), &mistakes);
}

/// In bits: the two flags, the top bit of each 7-bit byte, the order of the parts, the countdown and the length.
fn evidence(outline: &Outline) -> u8 {
    let seven_bit = outline.data.filter(|data| !data.counted).map_or(0, |data| data.body().len());
    let countdown = outline.check.map_or(0, |check| 4 * check.body().len());
    let length = outline.get(Element::Length).map_or(0, |_| 4);
    (16 + seven_bit + 2 * outline.orderly_parts + countdown + length).min(u8::MAX.into()) as u8
}

#[inline]
fn report_context(frame: &Frame<'_>, outline: &Outline, context: &Context, cursor: &mut Cursor<'_, '_>) {
    let place = |lead: u8| part_at(frame.bytes, lead);
    let sequence = || place(Element::Sequence.lead());
    match (context.step, outline.in_use(Element::Sequence)) {
        (Step::Lost(count) | Step::LostAtLeast(count), Some(number)) => {
            let message = format_args!("{} lost before sequence number {number}", Counted(count.into(), "frame"));
            cursor.report(&faults::LOST_FRAMES, sequence(), message);
            cursor.fact(Fact::Lost(count.into()));
            if context.step == Step::LostAtLeast(count) {
                let message = format_args!("The highest number so far is taken as the rollover; more may be lost");
                cursor.report(&faults::EARLY_ROLLOVER, sequence(), message);
            }
        }
        (Step::Late(latest), Some(number)) => {
            cursor.report(
                &faults::LATE_FRAME,
                sequence(),
                format_args!("Sequence number {number} comes after {latest}"),
            );
        }
        (Step::Repeated, Some(number)) => {
            cursor.report(&faults::REPEATED_SEQUENCE, sequence(), format_args!("Sequence number {number} repeated"));
        }
        (Step::EarlyRollover(last), Some(_)) => {
            let message = format_args!("Sequence restarts after {last}: taken as its rollover, not as a loss");
            cursor.report(&faults::EARLY_ROLLOVER, sequence(), message);
        }
        _ => {}
    }
    if let (Some(number), Some(data)) = (&context.assembled.split_number, outline.data) {
        let message = format_args!("{number} began in the sub-frame before, whose last sample is only a part of it");
        cursor.report(&faults::SPLIT_NUMBER, first_cell(frame.bytes, data.body()), message);
    }
    if context.assembled.lost > 0 {
        let message = format_args!("{} missing before this one", Counted(context.assembled.lost.into(), "sub-frame"));
        cursor.report(&faults::LOST_SUBFRAMES, place(flag::SUBFRAME), message);
    }
    if context.not_connected {
        let message = format_args!("Claims a connection that was closed");
        cursor.report(&faults::NOT_CONNECTED, place(Element::Connection.lead()), message);
    }
    if Request::made_by(outline).next().is_some() {
        cursor.fact(Fact::Asks);
    }
    for request in Request::answered_by(outline) {
        // Features and connection states are also sent unasked.
        let lead = match (context.answered_row(request, frame.row), request) {
            (Some(row), _) => {
                cursor.fact(Fact::Answers(row));
                continue;
            }
            (None, Request::Ping) => flag::PONG,
            (None, Request::Receipt) => Element::ErrorControl.lead(),
            (None, _) => continue,
        };
        cursor.report(&faults::UNASKED, place(lead), format_args!("No {} waits for this answer", request.name()));
    }
}

/// Where the flag `lead`, or the element that it is the lead of, lies.
fn part_at(frame: &[u8], lead: u8) -> Span {
    let mask = if lead < flag::NULL { 0xf0 } else { 0xff };
    Parts::new(frame).find(|part| part.lead & mask == lead).map_or(0..0, |part| part.span())
}

/// Where the text in `data` lies, up to its first comma.
fn first_cell(frame: &[u8], data: Span) -> Span {
    data.start..frame[data.clone()].iter().position(|byte| *byte == b',').map_or(data.end, |comma| data.start + comma)
}

/// `split_number` stands for the first cell, which is only its end.
fn report_samples(outline: &Outline, split_number: Option<&str>, cursor: &mut Cursor<'_, '_>) {
    let Some(data) = outline.data else { return };
    let (start, bytes) = (data.body().start, &cursor.frame()[data.body()]);
    let in_frame = |span: Span| start + span.start..start + span.end;
    let subframe = outline.subframe.map_or(0, |(number, _)| number);
    let mut name = [0; 16];
    if matches!(data.lead, flag::ASCII | flag::IMPLIED) {
        for (position, mut number) in (1..).zip(coding::text_numbers(bytes)) {
            let whole = split_number.filter(|_| number.span.start == 0);
            number.value = whole.and_then(|whole| coding::parse_number(whole.as_bytes())).unwrap_or(number.value);
            let channel = number.label.map_or_else(|| channel_at(subframe, position, &mut name), Channel::Name);
            cursor.sample(channel, number.value, number.unit, None, in_frame(number.span));
        }
    }
    for (position, (span, value)) in (1..).zip(coding::values(data.lead, bytes)) {
        cursor.sample(channel_at(subframe, position, &mut name), value.into(), None, None, in_frame(span));
    }
}

/// The channel of a value without a label: its position, and from the second sub-frame on `2.1`, `2.2` and so forth.
fn channel_at(subframe: u8, position: u32, name: &mut [u8; 16]) -> Channel<'_> {
    let mut free = &mut name[..];
    if subframe < 2 || write!(free, "{subframe}.{position}").is_err() {
        return Channel::Number(position);
    }
    let unused = free.len();
    Channel::Name(&name[..name.len() - unused])
}
