//! Pairs answers with the requests that wait for them.

use std::collections::VecDeque;

use crate::protocol::kena::fields::{Element, connection, error_control, flag};
use crate::protocol::kena::outline::Outline;

/// Beyond this, the oldest request is given up.
const MOST_WAITING: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Ping,
    Receipt,
    Features,
    Connection,
}

impl Request {
    const ALL: [Self; 4] = [Self::Ping, Self::Receipt, Self::Features, Self::Connection];

    pub fn name(self) -> &'static str {
        ["ping", "ack request", "feature request", "connection request"][self as usize]
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn made_by(outline: &Outline) -> impl Iterator<Item = Self> {
        Self::those(Self::ALL.map(|request| request.is_made_by(outline)))
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn answered_by(outline: &Outline) -> impl Iterator<Item = Self> {
        Self::those(Self::ALL.map(|request| request.is_answered_by(outline)))
    }

    /// Most frames have none, which this finds out in one step.
    #[inline]
    fn those(chosen: [bool; 4]) -> impl Iterator<Item = Self> {
        let mut left = u32::from_le_bytes(chosen.map(u8::from));
        std::iter::from_fn(move || {
            let request = *Self::ALL.get(left.trailing_zeros() as usize / 8)?;
            left &= left - 1;
            Some(request)
        })
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn is_made_by(self, outline: &Outline) -> bool {
        match self {
            Self::Ping => outline.has(flag::PING),
            Self::Receipt => outline.get(Element::ErrorControl) == Some(error_control::ACK_REQUEST),
            Self::Features => outline.has(flag::FEATURE_REQUEST),
            Self::Connection => matches!(outline.get(Element::Connection), Some(connection::ASK | connection::BREAK)),
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn is_answered_by(self, outline: &Outline) -> bool {
        use connection::{CONNECTED, DISCONNECTED, ERROR};
        use error_control::{ACK, CHECKSUM_ERROR, NACK};
        match self {
            Self::Ping => outline.has(flag::PONG),
            Self::Receipt => matches!(outline.get(Element::ErrorControl), Some(ACK | NACK | CHECKSUM_ERROR)),
            Self::Features => outline.has(flag::FEATURES),
            Self::Connection => matches!(outline.get(Element::Connection), Some(CONNECTED | DISCONNECTED | ERROR)),
        }
    }
}

/// What a request and its answer must agree on. A part that either leaves out agrees with anything.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    request: Request,
    from: Option<u8>,
    to: Option<u8>,
    sequence: Option<u8>,
}

impl Key {
    fn new(request: Request, outline: &Outline) -> Self {
        let sequence = outline.in_use(Element::Sequence).filter(|_| request == Request::Receipt);
        Self { request, from: outline.in_use(Element::From), to: outline.in_use(Element::To), sequence }
    }

    fn is_answered_by(self, answer: Self) -> bool {
        let agree = |one: Option<u8>, other: Option<u8>| one.is_none() || other.is_none() || one == other;
        let same = |one: Option<u8>, other: Option<u8>| one.is_some() && one == other;
        self.request == answer.request
            && agree(self.from, answer.to)
            && agree(self.to, answer.from)
            && agree(self.sequence, answer.sequence)
            && !same(self.from, answer.from)
            && !same(self.to, answer.to)
    }
}

struct Waiting {
    key: Key,
    row: u64,
    /// A broadcast may get many answers.
    to_all: bool,
    /// A frame that says "connected" is no answer to this.
    is_break: bool,
}

#[derive(Default)]
pub struct Requests(VecDeque<Waiting>);

impl Requests {
    #[inline]
    pub fn ask(&mut self, row: u64, outline: &Outline) {
        for request in Request::made_by(outline) {
            let key = Key::new(request, outline);
            let superseded = self.0.iter().rposition(|waiting| waiting.key == key);
            if let Some(at) = superseded.or((self.0.len() == MOST_WAITING).then_some(0)) {
                self.0.remove(at);
            }
            let to_all = key.to.is_none() && outline.get(Element::To).is_some() && request != Request::Connection;
            let is_break =
                request == Request::Connection && outline.get(Element::Connection) == Some(connection::BREAK);
            self.0.push_back(Waiting { key, row, to_all, is_break });
        }
    }

    /// For each kind of request, how many rows back the one that this frame answers is, or 0.
    #[inline]
    pub fn answer(&mut self, row: u64, outline: &Outline) -> [u32; 4] {
        let mut distances = [0; 4];
        for request in Request::answered_by(outline) {
            let (key, stays) =
                (Key::new(request, outline), outline.get(Element::Connection) == Some(connection::CONNECTED));
            let fits = |waiting: &Waiting| waiting.key.is_answered_by(key) && !(waiting.is_break && stays);
            if let Some(at) = self.0.iter().rposition(fits) {
                distances[request as usize] = (row - self.0[at].row).try_into().unwrap_or_default();
                if !self.0[at].to_all {
                    self.0.remove(at);
                }
            }
        }
        distances
    }
}
