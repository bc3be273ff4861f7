//! Moves an input through reading, detection and framing, holding no more of it than it must.

use std::time::{Duration, Instant};

use super::source::{Arrival, Source};
use super::{Stop, tell};
use crate::Options;
use crate::analysis::detect::{Confidence, Detection};
use crate::analysis::open::{file_formats, open};
use crate::analysis::{RowView, Splitter};
use crate::capture::{Boundary, Capture};
use crate::input::{self, Loaded, Stream};

/// An input up to this size is read whole, so that all of it has a say in its format and protocols.
const READ_WHOLE: usize = 4 << 20;
/// How long a live input that never falls silent is collected before it is looked at.
const COLLECTING: Duration = Duration::from_millis(500);
/// How long a live input waits for more evidence when its protocol is in doubt.
const DOUBTING: Duration = Duration::from_secs(2);
/// How much of a stream is searched for a known protocol.
const SEARCHED: u64 = 16 << 20;
/// The bytes that are framed between two calls of `Consumer::breathe`.
const SLICE: usize = 1 << 20;

pub(super) trait Consumer {
    /// Comes once, before the first row. The capture is still growing if the input is streamed.
    fn start(&mut self, loaded: &Loaded, detection: &Detection) -> Result<(), Stop>;

    /// Comes after `start`, and before the rows that the notes are on.
    fn notes(&mut self, notes: &[(u64, String)]);

    fn row(&mut self, capture: &Capture, row: &RowView<'_>) -> std::io::Result<()>;

    /// Comes between slices of work and before waiting for input, with how much is done and of how much.
    fn breathe(&mut self, done: u64, total: Option<u64>) -> Result<(), Stop>;
}

struct Pump<'a, C> {
    options: &'a Options,
    consumer: &'a mut C,
    splitter: Option<Splitter>,
    is_live: bool,
    /// How things stood at the last detection.
    last_look: Look,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Look {
    size: u64,
    is_silent: bool,
    is_overdue: bool,
}

/// Why the head of the input is no longer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum HeadEnd {
    Whole,
    Silence,
    Enough,
}

/// Hands every row of `source` to `consumer`, and returns how the input was read.
pub(super) fn pump(source: &mut Source, options: &Options, consumer: &mut impl Consumer) -> Result<Loaded, Stop> {
    let mut pump =
        Pump { options, consumer, splitter: None, is_live: source.size.is_none(), last_look: Look::default() };
    let (head, end) = read_head(source)?;
    let loaded = match end {
        HeadEnd::Whole => open(input::Source { bytes: &head, name: source.name.as_deref() }, options.format())?,
        _ => pump.stream(source, head, end == HeadEnd::Silence)?,
    };
    if pump.splitter.is_none() {
        pump.start(&loaded, options.detect(&loaded)?)?;
    }
    pump.consumer.notes(&loaded.notes);
    while pump.advance(&loaded.capture, SLICE)? {
        pump.consumer.breathe(pump.splitter.as_ref().map_or(0, Splitter::position), Some(loaded.capture.end()))?;
    }
    Ok(loaded)
}

fn read_head(source: &mut Source) -> Result<(Vec<u8>, HeadEnd), Stop> {
    let is_live = source.size.is_none();
    let enough = if source.size.is_some_and(|size| size > READ_WHOLE as u64) { input::HEAD } else { READ_WHOLE };
    let (mut head, mut began) = (Vec::new(), None);
    while head.len() <= enough {
        match source.next()? {
            Arrival::Bytes(bytes) => head.extend_from_slice(bytes),
            Arrival::Silence if head.is_empty() => continue,
            Arrival::Silence => return Ok((head, HeadEnd::Silence)),
            Arrival::End => return Ok((head, HeadEnd::Whole)),
        }
        if is_live && began.get_or_insert_with(Instant::now).elapsed() > COLLECTING {
            break;
        }
    }
    Ok((head, HeadEnd::Enough))
}

fn has_topics(capture: &Capture) -> bool {
    capture.stamp_of(&capture.mark_at(capture.start())).topic.is_some()
}

impl<C: Consumer> Pump<'_, C> {
    /// Hands out rows while the input lasts. The last ones are left for the finished capture.
    fn stream(&mut self, source: &mut Source, head: Vec<u8>, mut is_silent: bool) -> Result<Loaded, Stop> {
        let (began, total, mut done) = (Instant::now(), source.size, head.len() as u64);
        let mut stream = Stream::new(source.name.as_deref(), self.options.format(), &file_formats())?;
        let mut fed = stream.feed(&head);
        drop(head);
        let mut collected = None::<Instant>;
        loop {
            // A live input that never falls silent must not wait for a whole head either.
            let is_due = self.is_live && collected.is_none_or(|since| since.elapsed() > COLLECTING);
            if fed.is_ok() && (is_silent || is_due) {
                (fed, collected) = (stream.quiet(), Some(Instant::now()));
            }
            let loaded = stream.loaded();
            if self.splitter.is_none() && !loaded.capture.is_empty() {
                let is_overdue = self.is_live && began.elapsed() > DOUBTING;
                match fed {
                    Ok(()) => self.try_to_start(loaded, Look { size: loaded.capture.end(), is_silent, is_overdue })?,
                    Err(_) => self.start(loaded, self.options.detect(loaded)?)?,
                }
            }
            if self.splitter.is_some() {
                self.consumer.notes(&stream.take_notes());
            }
            self.drain(stream.capture_mut(), is_silent || fed.is_err())?;
            self.consumer.breathe(done, total)?;
            fed?;
            (fed, is_silent) = match source.next()? {
                Arrival::Bytes(bytes) => {
                    done += bytes.len() as u64;
                    (stream.feed(bytes), false)
                }
                Arrival::Silence => (Ok(()), true),
                Arrival::End => return Ok(stream.finish()?),
            };
        }
    }

    /// Printed rows cannot be taken back, so this waits for as much evidence as the input allows.
    fn try_to_start(&mut self, loaded: &Loaded, look: Look) -> Result<(), Stop> {
        let Look { size, is_silent, is_overdue } = look;
        // Flowing input is looked at each time that it has doubled.
        if look == self.last_look || !(is_silent || is_overdue || size >= SEARCHED.min(2 * self.last_look.size)) {
            return Ok(());
        }
        let was_overdue = std::mem::replace(&mut self.last_look, look).is_overdue;
        let detection = self.options.detect(loaded)?;
        let is_enough = match detection.confidence {
            // A broker's messages come whole and may be minutes apart, so waiting would seldom tell more.
            Confidence::Given | Confidence::Sure | Confidence::Unsure
                if self.is_live && has_topics(&loaded.capture) =>
            {
                true
            }
            Confidence::Given | Confidence::Sure if is_silent && detection.findings.is_empty() => true,
            Confidence::Given | Confidence::Sure | Confidence::Unsure => detection.settled || is_overdue,
            Confidence::Unknown => detection.settled && is_overdue,
        };
        if is_enough || size >= SEARCHED {
            self.start(loaded, detection)?;
        } else if is_overdue && !was_overdue {
            tell("no known protocol so far; waiting for more bytes (--protocol skips the wait)");
        }
        Ok(())
    }

    fn start(&mut self, loaded: &Loaded, detection: Detection) -> Result<(), Stop> {
        self.consumer.start(loaded, &detection)?;
        self.splitter = Some(Splitter::new(detection.plan, &loaded.capture));
        Ok(())
    }

    /// Hands out the rows that a growing capture has ready, and frees their bytes.
    fn drain(&mut self, capture: &mut Capture, is_silent: bool) -> Result<(), Stop> {
        if is_silent && self.splitter.as_ref().is_some_and(|splitter| splitter.position() < capture.end()) {
            capture.boundary(Boundary::Pause);
        }
        while self.advance(capture, SLICE)? {}
        if let Some(splitter) = &self.splitter {
            capture.discard_before(splitter.needs_from());
        }
        Ok(())
    }

    /// Returns whether there is work left.
    fn advance(&mut self, capture: &Capture, budget: usize) -> Result<bool, Stop> {
        let Some(splitter) = &mut self.splitter else { return Ok(false) };
        let mut failure = None;
        let has_more = splitter.advance(capture, budget, &mut |row| {
            if failure.is_none()
                && let Err(error) = self.consumer.row(capture, row)
            {
                failure = Some(error);
            }
        });
        splitter.forget();
        failure.map_or(Ok(has_more), |error| Err(error.into()))
    }
}
