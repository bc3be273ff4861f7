//! Serial bytes in the user link types.

use super::container::Packet;
use crate::capture::{Boundary, Stamp};
use crate::input::Loaded;
use crate::model::text::Counted;

/// A packet may be one frame or whatever one read returned, so its end counts as a line break does.
#[inline]
pub(super) fn push(Loaded { capture, notes, .. }: &mut Loaded, packet: &Packet<'_>) {
    if packet.dropped > 0 {
        capture.event(packet.time, format!("The recorder dropped {}", Counted(packet.dropped, "packet")), true);
    }
    if !packet.data.is_empty() {
        if !packet.comments.is_empty() {
            notes.push((capture.end(), packet.comments.join("\n")));
        }
        capture.boundary(Boundary::Line);
        capture.stamp(Stamp { time: packet.time, direction: packet.direction, ..Stamp::default() });
        capture.push(&packet.data);
        capture.boundary(Boundary::Line);
    } else if !packet.comments.is_empty() {
        capture.event(packet.time, packet.comments.join("; "), false);
    }
    if packet.snapped > 0 {
        capture.event(packet.time, super::snapped_text(packet.snapped), true);
    }
}
