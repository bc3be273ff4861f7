//! The protocols, the interface that they share, and the one registry that lists them.

mod bayeos;
mod kena;
mod sensorlink;
mod turag;
mod wilow;

pub mod checksums;
mod decoder;
mod descriptor;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod reference;
mod settings;
mod window;

pub use decoder::{Cut, Decoder, Frame};
pub use descriptor::{Change, DemoMessage, Example, Finding, Link, Protocol, Reshape, Template};
pub use settings::{SettingDef, Settings};
pub use window::{End, Fit, MAX_FRAME, MAX_NOISE, Window};

use crate::model::FieldDef;

pub static PROTOCOLS: [&Protocol; 5] =
    [&bayeos::PROTOCOL, &kena::PROTOCOL, &turag::PROTOCOL, &sensorlink::PROTOCOL, &wilow::PROTOCOL];

pub fn by_id(id: &str) -> Option<&'static Protocol> {
    PROTOCOLS.iter().copied().find(|protocol| protocol.id == id)
}

/// Every field of every protocol, bit fields included.
pub fn all_fields() -> impl Iterator<Item = &'static FieldDef> {
    PROTOCOLS.iter().flat_map(|protocol| protocol.all_fields())
}
