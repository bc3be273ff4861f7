//! BayEOS, the sensor protocol of BayCEER at the University of Bayreuth: bare frames, the BaySerial and XBee packets
//! that carry them, and the files that store them.

mod codes;
mod commands;
mod data;
mod demo;
mod encode;
mod escapes;
mod examples;
mod faults;
mod fields;
mod files;
mod frame;
mod framer;
mod link;
mod packet;
mod pairing;
mod probe;
mod reshape;
mod route;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod xbee;

use super::{Cut, Decoder, Frame, Link, Protocol, SettingDef, Settings, Window};
use crate::model::{Cursor, Field, FieldDef, Outcome, TreeSink, Value};
use pairing::Pairing;
use route::Route;

pub static PROTOCOL: Protocol = Protocol {
    id: "bayeos",
    name: "BayEOS",
    about: "Environmental sensors and loggers, over serial lines and XBee",
    link: Link::Serial { baud: 38_400 },
    fields: fields::ALL,
    diagnostics: faults::ALL,
    settings: &[LINK],
    examples: examples::EXAMPLES,
    templates: examples::TEMPLATES,
    files: files::FORMATS,
    decoder: |settings| Box::new(BayEos { framing: Framing::of(settings), pairing: Pairing::default() }),
    // The framing is told apart frame by frame, so there is nothing to settle for a whole capture.
    detect_variant: |_, _| Vec::new(),
    encode: encode::encode,
    reshapes: reshape::reshapes,
    acknowledge: Some(packet::acknowledge),
    demo: demo::step,
};

const LINK: SettingDef = SettingDef {
    key: "bayeos.link",
    label: "Framing",
    help: "What carries the frames. Auto decides for each packet or line.",
    default: "auto",
    choices: &[("auto", "Auto"), ("bare", "Bare frames"), ("bayserial", "BaySerial"), ("xbee", "XBee API")],
    free_text: None,
};

/// The value of `bayeos.link`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Framing {
    Auto,
    Bare,
    Serial,
    XBee,
}

impl Framing {
    fn of(settings: &Settings) -> Self {
        match settings.get(&LINK) {
            "bare" => Self::Bare,
            "bayserial" => Self::Serial,
            "xbee" => Self::XBee,
            _ => Self::Auto,
        }
    }

    /// No frame type is 7E, so the first byte tells a packet from a bare frame.
    #[inline]
    fn is_packet(self, bytes: &[u8]) -> bool {
        self != Self::Bare && bytes.first() == Some(&packet::START)
    }
}

struct BayEos {
    framing: Framing,
    pairing: Pairing,
}

impl Decoder for BayEos {
    fn cut(&mut self, window: &Window<'_>) -> Option<Cut> {
        framer::cut(window, self.framing)
    }

    fn track(&mut self, frame: &Frame<'_>) -> u32 {
        self.pairing.track(frame, self.framing)
    }

    fn dissect(&self, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        dissect(frame, self.framing, cursor)
    }
}

#[inline]
fn dissect(frame: &Frame<'_>, framing: Framing, cursor: &mut Cursor<'_, '_>) -> Outcome {
    match framing.is_packet(frame.bytes) {
        true => link::dissect(cursor, frame, framing),
        false => match data::Faultless::for_sink(frame.bytes, cursor.wants()) {
            Some(data) => data.skim(cursor, 0),
            None => frame::dissect(cursor, &mut Route::new(frame)),
        },
    }
}

/// The tree of one frame or packet, out of any context.
fn tree_of(bytes: &[u8]) -> TreeSink {
    let mut tree = TreeSink::default();
    // A stop is among the tree's diagnostics.
    let _ = dissect(&Frame { bytes, ..Frame::default() }, Framing::Auto, &mut Cursor::new(bytes, &mut tree));
    tree
}

/// A field to encode.
fn field(def: &'static FieldDef, value: impl Into<Value>) -> Field {
    Field::new(def.id, value)
}
