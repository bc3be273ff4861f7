//! Follows the connection between each two stations.

use crate::protocol::kena::fields::Element;
use crate::protocol::kena::fields::connection::{ASK, BREAK, CONNECTED, DISCONNECTED, ERROR};
use crate::protocol::kena::outline::Outline;

/// The 128 addresses, and none.
const STATIONS: usize = 129;

/// For each two stations, the code that last changed their state. Empty until a frame has one.
#[derive(Default)]
pub struct Connections(Vec<Option<u8>>);

impl Connections {
    /// Returns the code of `kena.connection_state` or 0, and whether the frame claims a connection that was closed.
    #[inline]
    pub fn update(&mut self, outline: &Outline) -> (u8, bool) {
        let code = outline.get(Element::Connection).filter(|code| (ASK..=ERROR).contains(code));
        if code.is_none() && self.0.is_empty() {
            return (0, false);
        }
        self.0.resize(STATIONS * STATIONS, None);
        let [from, to] = [Element::From, Element::To].map(|end| outline.in_use(end).map_or(STATIONS - 1, usize::from));
        let state = &mut self.0[from.min(to) * STATIONS + from.max(to)];
        let before = *state;
        // Frames that were under way do not take back a request to disconnect.
        if code.is_some() && (before, code) != (Some(BREAK), Some(CONNECTED)) {
            *state = code;
        }
        let not_connected = matches!((before, code), (Some(DISCONNECTED | ERROR), Some(CONNECTED)));
        (state.map_or(0, |code| code - ASK + 1), not_connected)
    }
}
