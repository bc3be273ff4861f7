//! Rows for the tests of filters, statistics and exports: real traffic, and frames that report what a test says.

use crate::analysis::{Index, Plan, RowView};
use crate::capture::{Boundary, Capture, Stamp};
use crate::model::{Cursor, Outcome, RowKind, Time};
use crate::protocol::{Cut, Decoder, Frame, PROTOCOLS, Protocol, Window};
use crate::testkit::{hex, settings};

pub struct Traffic {
    pub protocol: &'static Protocol,
    capture: Capture,
    index: Index,
}

impl Traffic {
    /// Hex, a frame to a line.
    pub fn of(protocol: &'static Protocol, text: &str, pairs: &[(&str, &str)]) -> Self {
        let mut capture = Capture::new();
        for line in text.lines() {
            capture.push(&hex(line));
            capture.boundary(Boundary::Line);
        }
        Self::indexed(protocol, capture, pairs)
    }

    /// The protocol's demo, with times, directions and topics. Some messages are damaged and some are missing.
    pub fn demo(protocol: &'static Protocol) -> Self {
        let mut capture = Capture::new();
        let times = (0..30).map(|step| (step, Time::unix_millis(1_700_000_000_000 + 200 * step as i64).unwrap()));
        let messages = times.flat_map(|(step, time)| (protocol.demo)(step, time).into_iter().map(move |m| (time, m)));
        for (number, (time, mut message)) in messages.take(60).enumerate().filter(|(number, _)| number % 11 != 7) {
            let (direction, topic) = (Some(message.direction), message.topic.as_deref());
            match number % 13 {
                4 => *message.bytes.last_mut().unwrap() ^= 0x10,
                9 => message.bytes.truncate(message.bytes.len().div_ceil(2)),
                _ => {}
            }
            capture.push_message(Stamp { time: Some(time), direction, topic, ..Stamp::default() }, &message.bytes);
        }
        capture.event(None, "Overrun", true);
        capture.stamp(Stamp { junk: true, ..Stamp::default() });
        capture.push(b"boot\r\n");
        Self::indexed(protocol, capture, protocol.examples[0].settings)
    }

    /// Every protocol's demo, examples and templates.
    pub fn all() -> Vec<Self> {
        let of_protocol = |protocol: &'static Protocol| {
            let templates =
                protocol.templates.iter().map(move |template| Self::of(protocol, template.hex, template.settings));
            let examples =
                protocol.examples.iter().map(move |example| Self::of(protocol, example.text, example.settings));
            templates.chain(examples).chain([Self::demo(protocol)])
        };
        PROTOCOLS.into_iter().flat_map(of_protocol).collect()
    }

    fn indexed(protocol: &'static Protocol, capture: Capture, pairs: &[(&str, &str)]) -> Self {
        Self { protocol, index: Index::build(Plan::single(protocol, settings(pairs)), &capture), capture }
    }

    pub fn views(&self) -> impl Iterator<Item = RowView<'_>> {
        self.index.views(&self.capture)
    }
}

/// A decoder that reports whatever its function does, given the row's index.
pub struct Scripted<F: Fn(u64, &mut Cursor<'_, '_>)>(pub F);

impl<F: Fn(u64, &mut Cursor<'_, '_>)> Scripted<F> {
    /// A frame of four bytes, under the name of the first protocol.
    pub fn row(&self, index: u64) -> RowView<'_> {
        let frame = Frame { bytes: b"\x7e\x00Hi", row: index, ..Frame::default() };
        let (kind, offset, decoder) = (RowKind::Frame, index * 4, Some((PROTOCOLS[0], self as &dyn Decoder)));
        RowView { kind, offset, start: offset, stitched: false, joined: false, frame, decoder, event: None }
    }
}

impl<F: Fn(u64, &mut Cursor<'_, '_>)> Decoder for Scripted<F> {
    fn cut(&mut self, _: &Window<'_>) -> Option<Cut> {
        None
    }

    fn dissect(&self, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        self.0(frame.row, cursor);
        Ok(())
    }
}
