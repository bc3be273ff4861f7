//! Captures to store, and what must survive.

mod chunks;
mod files;

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

use crate::capture::{Boundary, Capture, Event, Stamp};
use crate::model::{Clock, Direction, Time};

#[derive(Clone, Debug)]
enum Step {
    Push(Vec<u8>),
    Stamp(Stamp<'static>),
    Boundary(Boundary),
    Event(Option<Time>, bool),
}

impl Step {
    fn apply(&self, capture: &mut Capture) {
        match self {
            Step::Push(bytes) => capture.push(bytes),
            Step::Stamp(stamp) => capture.stamp(*stamp),
            Step::Boundary(boundary) => capture.boundary(*boundary),
            Step::Event(time, loses_bytes) => capture.event(*time, "Überlauf", *loses_bytes),
        }
    }
}

fn any_time() -> impl Strategy<Value = Option<Time>> {
    let nanos = prop_oneof![any::<i64>(), (0..5000_i64).prop_map(|millis| millis * 1_000_000), Just(i64::MIN)];
    let clock = select(&[Clock::Utc, Clock::Local, Clock::Elapsed][..]);
    option::of((nanos, clock).prop_map(|(nanos, clock)| Time::new(nanos, clock)))
}

fn any_steps() -> impl Strategy<Value = Vec<Step>> {
    let text = || option::of(select(&["", "a/b", "Kühlraum"][..]));
    let direction = option::of(select(&[Direction::Rx, Direction::Tx][..]));
    let stamp = (any_time(), direction, text(), text(), prop::bool::weighted(0.1));
    let boundaries = &[Boundary::None, Boundary::Line, Boundary::Pause, Boundary::Message, Boundary::Gap][..];
    let step = prop_oneof![
        4 => vec(any::<u8>(), 0..9).prop_map(Step::Push),
        3 => stamp.prop_map(|(time, direction, topic, sender, junk)| {
            Step::Stamp(Stamp { time, direction, topic, sender, junk })
        }),
        2 => select(boundaries).prop_map(Step::Boundary),
        1 => (any_time(), any::<bool>()).prop_map(|(time, loses_bytes)| Step::Event(time, loses_bytes)),
    ];
    vec(step, 0..30)
}

type Contents<'a> = (&'a [u8], Vec<(u64, Boundary, Stamp<'a>)>, &'a [Event]);

/// All that can be read from a capture.
fn contents(capture: &Capture) -> Contents<'_> {
    let marks = capture.marks().iter().map(|mark| (mark.offset, mark.boundary, capture.stamp_of(mark)));
    (capture.bytes(), marks.collect(), capture.events())
}

/// What the frozen fixtures hold: every kind of mark, clock and event.
fn frozen_capture() -> Capture {
    let mut capture = Capture::new();
    let utc = Time::unix_millis(1_700_000_000_250);
    capture.event(utc, "Connected", false);
    capture.stamp(Stamp { time: utc, direction: Some(Direction::Tx), ..Stamp::default() });
    capture.push(&[0xfb, 0xf5]);
    capture.stamp(Stamp {
        time: Time::local([2024, 2, 29], [8, 0, 0]),
        direction: Some(Direction::Rx),
        ..Stamp::default()
    });
    capture.push(&[0xfb, 0xf5, 0xfe]);
    capture.boundary(Boundary::Pause);
    capture.stamp(Stamp {
        time: Some(Time::new(1_286_800, Clock::Elapsed)),
        direction: Some(Direction::Tx),
        ..Stamp::default()
    });
    capture.push(&[0xfe]);
    capture.event(None, "Overrun", true);
    capture.stamp(Stamp { junk: true, ..Stamp::default() });
    capture.push(b"??");
    capture.push_message(
        Stamp { topic: Some("lab/1"), sender: Some("Kühlraum"), ..Stamp::default() },
        &[0xfb, 0xf5, 0xfe],
    );
    capture
}
