//! What frames show together: sequence numbers, requests and answers, connections, sub-frames and the protocol type.

mod connections;
mod context;
mod requests;
mod sequence;
mod subframes;

pub use context::Context;
pub use requests::Request;
pub use sequence::Step;

use super::fields::Element;
use super::outline::Outline;
use super::protocol_type::ProtocolType;
use crate::protocol::Frame;

/// Senders are the 128 addresses, then those without one by direction: unknown, received, sent.
const SENDERS: usize = 128 + 3;

pub struct History {
    counters: sequence::Counters,
    requests: requests::Requests,
    connections: connections::Connections,
    assemblies: subframes::Assemblies,
    /// Each value that the protocol type has had. It only gains bits, so there are fewer than 32.
    types: Vec<ProtocolType>,
    contexts: context::Store,
}

impl History {
    /// `rollover` is the last sequence number before the count starts again, if the user gave it.
    pub fn new(rollover: Option<u8>) -> Self {
        Self {
            counters: sequence::Counters::new(rollover),
            requests: Default::default(),
            connections: Default::default(),
            assemblies: Default::default(),
            types: vec![ProtocolType::default()],
            contexts: Default::default(),
        }
    }

    #[inline]
    pub fn widen_type(&mut self, used: ProtocolType) {
        if let Some(&latest) = self.types.last().filter(|latest| latest.with(used) != **latest) {
            self.types.push(latest.with(used));
        }
    }

    /// Returns the key to the frame's context.
    #[inline]
    pub fn track(&mut self, frame: &Frame<'_>, outline: &Outline) -> u32 {
        let unaddressed = 128 + frame.stamp.direction.map_or(0, |direction| direction as u8 + 1);
        let sender = outline.in_use(Element::From).unwrap_or(unaddressed);
        let (mut step, mut connection, mut not_connected) = Default::default();
        if outline.is_sound() {
            self.widen_type(ProtocolType::of(outline));
            step = self.counters.step(sender, outline);
            (connection, not_connected) = self.connections.update(outline);
        }
        let type_index = (self.types.len() - 1) as u8;
        let context = || Context { type_index, connection, not_connected, step, ..Context::default() };
        match outline.has_control() {
            true => self.track_control(frame, outline, sender, context()),
            false => context().state_key(),
        }
    }

    #[inline(never)]
    fn track_control(&mut self, frame: &Frame<'_>, outline: &Outline, sender: u8, mut context: Context) -> u32 {
        if outline.is_sound() {
            context.answers = self.requests.answer(frame.row, outline);
            context.assembled = self.assemblies.add(sender, frame, outline);
        }
        // A request with a wrong checksum gets an answer too: the report of that error.
        if outline.is_well_formed() {
            self.requests.ask(frame.row, outline);
        }
        self.contexts.keep(context)
    }

    #[inline]
    pub fn context(&self, key: u32) -> Context {
        self.contexts.get(key)
    }

    pub fn protocol_type(&self, context: &Context) -> ProtocolType {
        self.types.get(usize::from(context.type_index)).copied().unwrap_or_default()
    }

    pub fn forget(&mut self) {
        self.contexts.forget();
    }
}
