//! Puts what a source reports into the capture, and keeps the capture within its limit.

use super::{Kind, Phase, Report};
use crate::analysis::saved::chunk;
use crate::capture::{Boundary, Event, Mark, Stamp};
use crate::model::{Direction, Time};
use crate::web::state::{Document, Selection, State};

/// Bytes that come within this time of the last stamp share it.
const FINEST_STAMP_NANOS: i64 = 2_000_000;
const COARSEST_STAMP_NANOS: i64 = 100_000_000;
/// In between, bytes get a stamp of their own if they start a row or lie this far behind the last one.
const BYTES_PER_STAMP: u64 = 256;

const ROW_SIZE: usize = 16;
/// With a text of the usual length.
const EVENT_SIZE: usize = size_of::<Event>() + 64;

/// Copying more than this to a larger buffer would be felt, so from here on the room for all of it is taken at once.
const RESERVE_FROM: usize = 4 << 20;

/// The most that is moved back into a capture whose clearing is undone.
const MAX_REJOINED: usize = 8 << 20;

/// Fewer bytes than this could be a board's boot text.
const ENOUGH_TO_JUDGE: u64 = 200;

/// How much memory a live capture may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub mebibytes: u32,
    /// Drop the oldest rows rather than stop.
    pub is_ring: bool,
}

impl Default for Limit {
    fn default() -> Self {
        Self { mebibytes: 512, is_ring: false }
    }
}

impl Limit {
    pub fn bytes(self) -> u64 {
        u64::from(self.mebibytes) << 20
    }
}

impl State {
    pub(super) fn take_in(&mut self, time: Option<Time>, report: Report) {
        let Some(session) = &mut self.live.session else { return };
        let capture = &mut self.document.loaded.capture;
        match report {
            Report::Failed(failure) => {
                self.panel = session.kind.panel();
                self.live.failure = Some((self.panel, failure));
                return self.end_session();
            }
            Report::Opened => match std::mem::replace(&mut session.phase, Phase::Open) {
                Phase::Connecting => self.begin_capture(time),
                _ => capture.event(time, "Connected again", false),
            },
            _ if session.phase == Phase::Connecting => return,
            Report::Bytes(direction, bytes) => {
                session.is_silent &= direction == Direction::Tx;
                self.document.record(time, direction, &bytes);
            }
            Report::Message(_, topic, bytes) if bytes.is_empty() => {
                capture.event(time, format!("Empty message on {topic}"), false);
            }
            Report::Message(direction, topic, bytes) => {
                let stamp = Stamp { time, direction: Some(direction), topic: Some(&topic), ..Stamp::default() };
                capture.push_message(stamp, &bytes);
            }
            Report::Silence => {
                session.is_silent = true;
                capture.boundary(Boundary::Pause);
                self.document.reconsider_soon();
            }
            Report::Event(text) => capture.event(time, text, false),
            Report::LineError(text) => {
                session.line_errors += 1;
                // A line that is held low reports the same error for as long as it stays so.
                if capture.events().last().is_none_or(|last| last.offset < capture.end() || last.text != text) {
                    capture.event(time, text, true);
                }
            }
            Report::Interrupted(cause, remedy) => {
                if std::mem::replace(&mut session.phase, Phase::Interrupted(remedy)) == Phase::Open {
                    capture.event(time, cause, true);
                }
            }
        }
        self.document.reconsider(self.protocol, &self.settings);
        self.keep_to_limit(time);
    }

    fn keep_to_limit(&mut self, time: Option<Time>) {
        let (limit, footprint) = (self.live.limit, self.document.footprint());
        let capture = &mut self.document.loaded.capture;
        let held = capture.bytes().len();
        if footprint < limit.bytes() {
            if held >= RESERVE_FROM {
                // Without that much room in one piece, the buffer grows step by step as before.
                let _ = capture.reserve(limit.bytes() as usize - held);
            }
        } else if limit.is_ring {
            let kept = held as u64 * (limit.bytes() / 4 * 3) / footprint;
            let offset = capture.end() - kept;
            let dropped = self.document.drop_rows_before(offset);
            let row = self.selection.index().and_then(|row| row.checked_sub(dropped)).filter(|_| !self.follows);
            self.selection = Selection::awaiting(row, std::mem::take(&mut self.selection.field));
        } else {
            let text = format!("Capture stopped at its limit of {} MiB", limit.mebibytes);
            capture.event(time, text.as_str(), true);
            self.end_session();
            self.tell(format!("{text}. All that came before is kept."), true);
        }
    }

    /// Undoes starting over without letting the source go: `earlier` takes in what has come since.
    /// Returns whether it could.
    pub(in crate::web::state) fn rejoin(&self, earlier: &mut Document) -> bool {
        let is_capturing = self.live.session.as_ref().is_some_and(|session| session.phase != Phase::Connecting);
        let later = &self.document;
        if !is_capturing || earlier.origin != later.origin || later.capture().bytes().len() > MAX_REJOINED {
            return false;
        }
        let (joint, start) = (earlier.capture().end(), later.capture().start());
        let is_joined = chunk::append(&mut earlier.loaded.capture, &chunk::encode(later.capture())).is_ok();
        if is_joined {
            earlier.notes.extend(later.notes.range(start..).map(|(at, note)| (joint + at - start, note.clone())));
            earlier.loaded.capture.keep_growing();
        }
        is_joined
    }

    /// The start of a frame whose rest has not come, once the line is silent.
    pub fn waiting_bytes(&self) -> Vec<u8> {
        let document = &self.document;
        let is_silent = self.live.open_session().is_some_and(|session| session.is_silent);
        match is_silent && document.progress().is_none() && !document.is_filtered() {
            true => document.index.splitter().pending(document.capture()),
            false => Vec::new(),
        }
    }

    pub fn is_near_limit(&self) -> bool {
        let limit = self.live.limit;
        self.live.session.is_some() && !limit.is_ring && self.document.footprint() >= limit.bytes() / 5 * 4
    }

    /// Whether so little decodes that the line settings are likely to be wrong.
    pub fn doubts_line_settings(&self) -> bool {
        let Some(session) = self.live.open_session().filter(|open| matches!(open.kind, Kind::Serial(_))) else {
            return false;
        };
        let tally = self.document.index.tally();
        let (sound, faults) = (tally.frames - tally.bad, tally.bad + session.line_errors);
        let is_noise = sound == 0 || tally.noise_bytes >= tally.bytes / 10 * 9;
        (tally.bytes >= ENOUGH_TO_JUDGE && is_noise) || faults >= 10 * sound.max(1)
    }
}

impl Document {
    /// The memory that the capture and its rows take.
    pub fn footprint(&self) -> u64 {
        let capture = self.capture();
        let marks = size_of_val::<[Mark]>(capture.marks());
        (capture.bytes().len() + marks + capture.events().len() * EVENT_SIZE + self.index.len() * ROW_SIZE) as u64
    }

    fn record(&mut self, time: Option<Time>, direction: Direction, bytes: &[u8]) {
        let capture = &mut self.loaded.capture;
        let (end, last) = (capture.end(), capture.mark_at(capture.end()));
        let age = time.zip(last.time()).map_or(i64::MAX, |(now, then)| (now.nanos - then.nanos).abs());
        let is_worth_a_mark = self.index.splitter().position() == end || end - last.offset >= BYTES_PER_STAMP;
        let most = if is_worth_a_mark { FINEST_STAMP_NANOS } else { COARSEST_STAMP_NANOS };
        if last.offset == end || last.direction != Some(direction) || age >= most {
            capture.stamp(Stamp { time, direction: Some(direction), ..Stamp::default() });
        }
        capture.push(bytes);
        if direction == Direction::Tx {
            capture.boundary(Boundary::Pause);
        }
    }

    /// Frees the rows that start before `offset`, and returns how many they were.
    fn drop_rows_before(&mut self, offset: u64) -> usize {
        let (mut dropped, mut kept_from) = (0, self.index.len());
        while dropped < kept_from {
            let middle = dropped.midpoint(kept_from);
            match self.view(middle).is_some_and(|row| row.start < offset) {
                true => dropped = middle + 1,
                false => kept_from = middle,
            }
        }
        let offset = self.view(dropped).map_or(offset, |row| row.start);
        self.loaded.capture.discard_before(offset);
        for (at, note) in std::mem::take(&mut self.notes) {
            if at >= offset {
                self.notes.insert(at, note);
            }
        }
        self.restart();
        dropped
    }
}
