//! Follows the connection between each two stations.

use std::collections::BTreeMap;

use crate::protocol::kena::fields::Element;
use crate::protocol::kena::fields::connection::{ASK, BREAK, CONNECTED, DISCONNECTED, ERROR};
use crate::protocol::kena::outline::Outline;

/// The code that last changed the state, by the two addresses in ascending order.
#[derive(Default)]
pub struct Connections(BTreeMap<[Option<u8>; 2], u8>);

impl Connections {
    /// Returns the code of `kena.connection_state` or 0, and whether the frame claims a connection that was closed.
    #[inline]
    pub fn update(&mut self, outline: &Outline) -> (u8, bool) {
        let code = outline.get(Element::Connection).filter(|code| (ASK..=ERROR).contains(code));
        if code.is_none() && self.0.is_empty() {
            return (0, false);
        }
        let (from, to) = (outline.in_use(Element::From), outline.in_use(Element::To));
        let stations = [from.min(to), from.max(to)];
        let before = self.0.get(&stations).copied();
        let after = match (before, code) {
            // Frames that were under way do not take back a request to disconnect.
            (Some(BREAK), Some(CONNECTED)) | (_, None) => before,
            (_, Some(code)) => {
                self.0.insert(stations, code);
                Some(code)
            }
        };
        let not_connected = matches!((before, code), (Some(DISCONNECTED | ERROR), Some(CONNECTED)));
        (after.map_or(0, |code| code - ASK + 1), not_connected)
    }
}
