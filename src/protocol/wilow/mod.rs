//! BeanAir Wilow: what its sensors publish over MQTT, and the commands (OTACs) that configure them.
//!
//! The protocol is BeanAir's, described in its technical note RF-TN-004, version 2.5.

mod checks;
mod demo;
mod encode;
mod examples;
mod faults;
mod fields;
mod followed;
mod framer;
mod history;
mod kinds;
mod layout;
mod measurement;
mod message;
mod packet;
mod reshape;
mod samples;
mod shape;
mod start;
mod summary;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod topic;

use history::History;
use packet::Packet;
use shape::{Family, Shape};
use topic::Topic;

use super::{Cut, Decoder, Frame, Link, Protocol, Window};
use crate::model::{Cursor, Outcome};

pub static PROTOCOL: Protocol = Protocol {
    id: "wilow",
    name: "Wilow",
    about: "BeanAir's vibration, tilt and shock sensors, over MQTT",
    link: Link::Mqtt { subscribe: "#", publish: usual_topic },
    fields: &fields::ALL,
    diagnostics: faults::ALL,
    settings: &[],
    examples: examples::EXAMPLES,
    templates: examples::TEMPLATES,
    files: &[],
    decoder: |_| Box::<Wilow>::default(),
    detect_variant: |_, _| Vec::new(),
    encode: |writer, fields, _| encode::encode(writer, fields),
    reshapes: reshape::reshapes,
    acknowledge: None,
    demo: demo::step,
};

/// No message that is shorter has a sequence number.
const SHORTEST_TRACKED: usize = 17;

/// The default topic of a message that names its device.
fn usual_topic(bytes: &[u8]) -> Option<String> {
    let shape = Shape::of(bytes, None);
    let name = match (shape.family, shape.kind.form) {
        (Family::Otac, _) => "OTAC",
        (_, kinds::Form::Diagnostic) => "UPDATE",
        (_, kinds::Form::DownloadFirst | kinds::Form::DownloadData) => return None,
        _ => "CREATE",
    };
    Some(format!("{}/{name}", shape.mac(bytes)?))
}

#[derive(Default)]
struct Wilow {
    history: History,
}

/// A frame that came with a topic has been taken out of its packet already.
#[inline]
fn packet_of(frame: &Frame<'_>) -> Option<Packet> {
    frame.stamp.topic.is_none().then(|| Packet::filling(frame.bytes))?
}

#[inline]
fn topic_of<'a>(frame: &Frame<'a>) -> Topic<'a> {
    Topic::parse(frame.stamp.topic.unwrap_or_default().as_bytes())
}

impl Decoder for Wilow {
    fn cut(&mut self, window: &Window<'_>) -> Option<Cut> {
        framer::cut(window)
    }

    fn track(&mut self, frame: &Frame<'_>) -> u32 {
        let history = &mut self.history;
        let (bytes, topic, untracked) = match packet_of(frame) {
            None if frame.bytes.len() < SHORTEST_TRACKED => return 0,
            None => (frame.bytes, topic_of(frame), 0),
            Some(packet) => {
                history.mqtt_5 = packet.connects_in_5(frame.bytes).unwrap_or(history.mqtt_5);
                let version = if history.mqtt_5 { history::MQTT_5 } else { 0 };
                let Some(publish) = packet.publish(frame.bytes, history.mqtt_5) else { return version };
                (publish.message, publish.topic, version)
            }
        };
        match history.track(bytes, &Shape::of(bytes, topic.carries), &topic, frame.row) {
            0 => untracked,
            key => key,
        }
    }

    fn dissect(&self, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let context = self.history.context(frame.context);
        match packet_of(frame) {
            Some(packet) => packet::dissect(cursor, packet, context),
            None => message::dissect(cursor, topic_of(frame), context),
        }
    }

    fn forget(&mut self) {
        self.history.forget();
    }
}
