//! What is to be sent, and whether it could do harm.

use std::fmt::Arguments;

use crate::analysis::detect::detect;
use crate::analysis::saved::chunk;
use crate::analysis::{Index, RowView};
use crate::capture::{Capture, Stamp};
use crate::model::{DiagnosticDef, Direction, Fact, Sink, Span, Wants};
use crate::protocol::{Link, PROTOCOLS, Protocol};
use crate::web::state::State;

/// How much of the capture's start, where devices say what they are, is read before a frame that is to be sent.
const CONTEXT_BYTES: usize = 16 * 1024;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outgoing {
    pub bytes: Vec<u8>,
    /// For a broker.
    pub topic: Option<String>,
    pub retain: bool,
    /// Send it again at this interval until told to stop.
    pub every_millis: Option<u32>,
}

impl Outgoing {
    /// Why it cannot be sent.
    pub fn fault(&self) -> Option<&'static str> {
        match self.topic.as_deref() {
            Some("") => Some("Give a topic to publish to."),
            Some(topic) if !mqttbytes::valid_topic(topic) => Some("A topic to publish to cannot hold + or #."),
            Some(topic) if u16::try_from(topic.len()).is_err() => Some("A topic has 65,535 bytes at most."),
            _ => None,
        }
    }
}

/// The topic that a message of this protocol, or of any, is usually published to.
pub fn usual_topic(protocol: Option<&Protocol>, bytes: &[u8]) -> Option<String> {
    let mut candidates = PROTOCOLS.into_iter().filter(|candidate| protocol.is_none_or(|given| given == *candidate));
    candidates.find_map(|candidate| match candidate.link {
        Link::Mqtt { publish, .. } => publish(bytes),
        _ => None,
    })
}

#[derive(Default)]
struct Harm(Option<&'static str>);

impl Sink for Harm {
    fn wants(&self) -> Wants {
        Wants { facts: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn fact(&mut self, fact: Fact<'_>) {
        if let Fact::Destructive(harm) = fact {
            self.0 = Some(harm);
        }
    }
}

fn harm_in(row: RowView<'_>) -> Option<&'static str> {
    let mut harm = Harm::default();
    row.dissect(&mut harm);
    harm.0
}

impl State {
    /// Completes "This frame …" if sending it would erase, reset or flash a device.
    ///
    /// Nobody knows for sure what listens at the other end, so a valid frame of any protocol counts.
    pub fn harm_of(&self, outgoing: &Outgoing, built_as: Option<&Protocol>) -> Option<&'static str> {
        let document = &self.document;
        let selected = self.selection.index().and_then(|row| document.view(row));
        let harm_as = |protocol: &'static Protocol| {
            let is_in_use = document.detection.protocols.contains(&protocol);
            let after = |context_bytes: usize| {
                let mut capture = Capture::new();
                let (context, _) = chunk::encode_since(document.capture(), Default::default(), context_bytes);
                chunk::append(&mut capture, &context).ok()?;
                let (start, topic) = (capture.end(), outgoing.topic.as_deref());
                capture
                    .push_message(Stamp { direction: Some(Direction::Tx), topic, ..Stamp::default() }, &outgoing.bytes);
                let settings = if context_bytes > 0 { &document.detection.plan.settings } else { &self.settings };
                let index = Index::build(detect(&capture, Some(protocol), settings).plan, &capture);
                let counts = |row: &RowView<'_>| is_in_use || built_as == Some(protocol) || row.verdict().is_valid();
                index.views(&capture).filter(|row| row.start >= start).filter(counts).find_map(harm_in)
            };
            after(0).or_else(|| after(CONTEXT_BYTES * usize::from(is_in_use)))
        };
        let as_selected = selected.filter(|row| row.bytes() == outgoing.bytes).and_then(harm_in);
        as_selected.or_else(|| PROTOCOLS.into_iter().find_map(harm_as))
    }
}
