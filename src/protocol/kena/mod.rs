//! KEN-A 1.2.0 by Ken McCaughey (<https://github.com/twk6809/KEN_Protocol>): serial frames from FB to FE, in which
//! bytes of 80 and above are optional header elements and flags, and the others are data.

mod checksums;
mod coding;
mod decoder;
mod demo;
mod encoder;
mod examples;
mod faults;
mod fields;
mod framer;
mod history;
mod outline;
mod parts;
mod protocol_type;
mod reshape;
mod summary;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod tree;

use super::{Link, Protocol, SettingDef};

const ROLLOVER: SettingDef = SettingDef {
    key: "kena.rollover",
    label: "Last sequence number",
    help: "The number after which senders count from 1 again. With auto, it is the highest that each has used.",
    default: "auto",
    choices: &[],
    free_text: Some(("14", |text| match text.parse::<u8>() {
        Ok(2..=127) => Ok(()),
        _ => Err("give auto or a number from 2 to 127".into()),
    })),
};

pub static PROTOCOL: Protocol = Protocol {
    id: "kena",
    name: "KEN-A",
    about: "Modular serial frames for small microcontrollers",
    link: Link::Serial { baud: 9600 },
    fields: fields::ALL,
    diagnostics: faults::ALL,
    settings: &[ROLLOVER],
    examples: examples::EXAMPLES,
    templates: examples::TEMPLATES,
    files: &[],
    decoder: |settings| Box::new(decoder::KenA::new(settings.get(&ROLLOVER).parse().ok())),
    detect_variant: |_, _| Vec::new(),
    encode: encoder::encode,
    reshapes: reshape::reshapes,
    acknowledge: None,
    demo: demo::demo,
};
