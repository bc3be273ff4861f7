//! TURAG Feldbus, the RS-485 bus of the TURAG robotics team: a host asks, and devices answer.
//!
//! Packets have neither delimiter nor length, and a response does not say what it answers. So `framer` splits by
//! checksum and pairing, `pairing` links the packets, and `bus` keeps what devices have told about themselves.

mod bus;
mod commands;
mod demo;
mod dialect;
mod dissect;
mod encode;
mod examples;
mod faults;
mod fields;
mod framer;
mod pairing;
mod tag;
mod templates;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod variant;

use bus::Bus;
use dialect::{ADDRESS_BYTES, BAUD, CHECKSUM, DEVICE_PROTOCOL, Dialect, MAX_PACKET, XOR_DEVICES};
use framer::Framer;
use pairing::Pairing;

use super::{Cut, Decoder, Frame, Link, Protocol, Window};
use crate::capture::Boundary;
use crate::model::{Cursor, Outcome};

pub static PROTOCOL: Protocol = Protocol {
    id: "turag",
    name: "TURAG Feldbus",
    about: "An RS-485 bus for a robot's motors and sensors",
    link: Link::Bus { baud: 500_000 },
    fields: fields::ALL,
    diagnostics: faults::ALL,
    settings: &[CHECKSUM, DEVICE_PROTOCOL, ADDRESS_BYTES, BAUD, XOR_DEVICES, MAX_PACKET],
    examples: examples::EXAMPLES,
    templates: templates::TEMPLATES,
    files: &[],
    decoder: |settings| Box::new(Turag::new(Dialect::new(settings))),
    detect_variant: variant::detect,
    encode: encode::encode,
    reshapes: encode::reshapes,
    acknowledge: None,
    demo: demo::step,
};

struct Turag {
    bus: Bus,
    framer: Framer,
    pairing: Pairing,
}

impl Turag {
    fn new(dialect: Dialect) -> Self {
        Self { bus: Bus::new(dialect), framer: Framer::default(), pairing: Pairing::default() }
    }
}

impl Decoder for Turag {
    fn cut(&mut self, window: &Window<'_>) -> Option<Cut> {
        if window.start() == Boundary::Gap {
            self.pairing.interrupt();
        }
        self.framer.cut(window, &self.bus, self.pairing.awaited())
    }

    fn track(&mut self, frame: &Frame<'_>) -> u32 {
        self.pairing.track(frame, &mut self.bus)
    }

    fn dissect(&self, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        dissect::dissect(&self.bus, frame, cursor)
    }

    fn forget(&mut self) {
        self.bus.forget();
    }
}
