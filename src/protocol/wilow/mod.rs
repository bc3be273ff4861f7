//! Wilow: registered, not yet decoded.

use super::{Cut, Decoder, Frame, Link, Protocol, Window};
use crate::model::{Cursor, EncodeError, Outcome};

pub static PROTOCOL: Protocol = Protocol {
    id: "wilow",
    name: "Wilow",
    about: "",
    link: Link::Serial { baud: 9600 },
    fields: &[],
    diagnostics: &[],
    settings: &[],
    examples: &[],
    templates: &[],
    files: &[],
    decoder: |_| Box::new(AllNoise),
    detect_variant: |_, _| Vec::new(),
    encode: |_, _, _| Err(EncodeError::general("this protocol has no encoder yet")),
    reshapes: |_| Vec::new(),
    acknowledge: None,
    demo: |_, _| Vec::new(),
};

struct AllNoise;

impl Decoder for AllNoise {
    fn cut(&mut self, window: &Window<'_>) -> Option<Cut> {
        window.cut_noise(|_| None)
    }

    fn dissect(&self, _: &Frame<'_>, _: &mut Cursor<'_, '_>) -> Outcome {
        Ok(())
    }
}
