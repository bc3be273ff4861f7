//! Pairs each response with the command before it.

use super::packet::{ESCAPE, Kind, Outline, Unescaped};
use super::{Framing, codes};
use crate::protocol::Frame;

/// A command's context. A response's holds the rows back to its command, above that command's first argument.
const ASKS: u32 = 1;
const MAX_ROWS_BACK: u64 = (1 << 24) - 1;

/// A device takes one command at a time, so only the latest can be answered.
#[derive(Default)]
pub struct Pairing {
    waiting: Option<Waiting>,
}

struct Waiting {
    row: u64,
    code: u8,
    argument: u8,
}

impl Pairing {
    #[inline]
    pub fn track(&mut self, frame: &Frame<'_>, framing: Framing) -> u32 {
        let bytes = frame.bytes;
        if !framing.is_packet(bytes) {
            return self.note(frame.row, bytes.iter().copied());
        }
        // With an escaped length, the fourth byte is the API id and the fifth the frame type.
        let frame_type = bytes.get(3 + usize::from(bytes.get(1) == Some(&ESCAPE)));
        if !matches!(frame_type, Some(&(codes::COMMAND | codes::RESPONSE))) {
            return 0;
        }
        self.track_packet(frame, framing)
    }

    #[inline(never)]
    fn track_packet(&mut self, frame: &Frame<'_>, framing: Framing) -> u32 {
        let (bytes, outline) = (frame.bytes, Outline::of(frame.bytes, framing));
        if (outline.kind, outline.api) != (Kind::Serial, Some(codes::API_DATA)) || !outline.is_sound(bytes) {
            return 0;
        }
        let mut payload = Unescaped::new(bytes);
        let length = payload.next().unwrap_or_default();
        self.note(frame.row, payload.skip(1).take(length.into()))
    }

    fn note(&mut self, row: u64, mut frame: impl Iterator<Item = u8>) -> u32 {
        match (frame.next(), frame.next()) {
            (Some(codes::COMMAND), Some(code)) => {
                self.waiting = Some(Waiting { row, code, argument: frame.next().unwrap_or(u8::MAX) });
                ASKS
            }
            (Some(codes::RESPONSE), Some(code)) => self
                .waiting
                .take_if(|command| command.code == code && row - command.row <= MAX_ROWS_BACK)
                .map_or(0, |command| ((row - command.row) as u32) << 8 | u32::from(command.argument)),
            _ => 0,
        }
    }
}

/// Whether this command's response would be paired with it.
pub fn asks(frame: &Frame<'_>) -> bool {
    frame.context == ASKS
}

/// The row of the command that this response answers, and that command's first argument.
pub fn command_of(frame: &Frame<'_>) -> Option<(u64, u8)> {
    let rows_back = Some(u64::from(frame.context >> 8)).filter(|rows| *rows > 0)?;
    Some((frame.row.checked_sub(rows_back)?, frame.context as u8))
}
