//! Works out the answers that a host owes, from the received bytes alone.
//!
//! It frames them by itself, because the document's index may lag, start again or take them for another protocol.

use crate::model::{Cursor, RowKind, Verdict};
use crate::protocol::{Decoder, End, Frame, MAX_FRAME, PROTOCOLS, Protocol, Settings, Window};

/// The protocol whose frames would be acknowledged, given the user's choice.
pub fn acknowledged_protocol(chosen: Option<&'static Protocol>) -> Option<&'static Protocol> {
    let is_candidate = |protocol: &&Protocol| chosen.is_none_or(|chosen| chosen == *protocol);
    PROTOCOLS.into_iter().filter(is_candidate).find(|protocol| protocol.acknowledge.is_some())
}

pub struct Acknowledger {
    protocol: &'static Protocol,
    decoder: Box<dyn Decoder>,
    waiting: Vec<u8>,
    offset: u64,
}

impl Acknowledger {
    pub fn new(protocol: &'static Protocol, settings: &Settings) -> Self {
        // Not 0, which would promise the framer that a frame starts here.
        Self { protocol, decoder: (protocol.decoder)(settings), waiting: Vec::new(), offset: 1 }
    }

    /// The answers to the frames that these bytes complete.
    pub fn answers_to(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.waiting.extend_from_slice(bytes);
        let (mut answers, mut rest) = (Vec::new(), self.waiting.as_slice());
        while !rest.is_empty() {
            // A device that waits for its answer sends nothing more, so every read may be followed by silence.
            let bytes = &rest[..rest.len().min(MAX_FRAME)];
            let window = Window { bytes, end: End::Pause, offset: self.offset, marks: &[] };
            let Some(cut) = self.decoder.cut(&window).filter(|cut| (1..=bytes.len()).contains(&cut.length)) else {
                break;
            };
            let frame = Frame { bytes: &bytes[..cut.length], tag: cut.tag, ..Frame::default() };
            if let (RowKind::Frame, Some(acknowledge)) = (cut.kind, self.protocol.acknowledge) {
                let mut verdict = Verdict::default();
                // A stop has been reported to the verdict.
                let _ = self.decoder.dissect(&frame, &mut Cursor::new(frame.bytes, &mut verdict));
                answers.extend_from_slice(acknowledge(frame.bytes, verdict.is_valid()).unwrap_or_default());
            }
            rest = &rest[cut.length..];
            self.offset += cut.length as u64;
        }
        let kept = if rest.len() < MAX_FRAME { rest.len() } else { 0 };
        self.waiting.drain(..self.waiting.len() - kept);
        answers
    }
}
