//! IoT Sensor Link: a multi-master RS-485 bus whose frames carry pairs of property and data.

mod cascade;
mod crc;
mod declared;
mod demo;
mod dissect;
mod encode;
mod examples;
mod fields;
mod framer;
mod head;
mod history;
mod payload;
mod properties;
mod reshape;
mod summary;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod units;
mod value;

use cascade::Tracker;
use crc::Variant;
use declared::Declarations;
use dissect::Dissection;
use framer::{Framer, INTACT};
use head::{Mode, SYNC_BYTE};
use history::History;
use properties::IntegerSizes;

use super::{Cut, Decoder, Frame, Link, Protocol, Settings, Window};
use crate::model::{Cursor, Outcome, Wants};

pub static PROTOCOL: Protocol = Protocol {
    id: "sensorlink",
    name: "Sensor Link",
    about: "Self-describing sensors on an RS-485 bus",
    link: Link::Serial { baud: 9600 },
    fields: fields::ALL,
    diagnostics: fields::DIAGNOSTICS,
    settings: &[crc::SETTING, declared::SETTING],
    examples: examples::EXAMPLES,
    templates: examples::TEMPLATES,
    files: &[],
    decoder: |settings| Box::new(SensorLink::new(settings)),
    detect_variant: crc::detect_variant,
    encode: encode::encode,
    reshapes: reshape::reshapes,
    acknowledge: None,
    demo: demo::demo,
};

/// The context of a frame that quotes no CRC, and in which tracking has found that there is nothing to report.
const FAULTLESS: u32 = u32::MAX;

struct SensorLink {
    variant: Variant,
    declarations: Declarations,
    integer_sizes: IntegerSizes,
    framer: Framer,
    history: History,
}

impl SensorLink {
    fn new(settings: &Settings) -> Self {
        let declarations = Declarations::from_settings(settings);
        Self {
            variant: Variant::chosen(settings).unwrap_or_default(),
            integer_sizes: IntegerSizes::new(&declarations),
            declarations,
            framer: Framer::default(),
            history: History::default(),
        }
    }
}

impl Decoder for SensorLink {
    fn cut(&mut self, window: &Window<'_>) -> Option<Cut> {
        self.framer.cut(window, self.variant, &self.declarations)
    }

    /// The cascade is looked up by row, so the context is only `FAULTLESS` or where the frame's quoted CRCs are kept.
    fn track(&mut self, frame: &Frame<'_>) -> u32 {
        let Some((&sync, body)) = frame.bytes.split_first() else { return 0 };
        let Some(mode) = Mode::guessed(body) else { return 0 };
        let Self { variant, declarations, integer_sizes, history, .. } = self;
        let is_whole = || sync == SYNC_BYTE && Mode::of_whole(body).is_some();
        let sound = frame.tag == INTACT || (is_whole() && (!mode.has_crc() || variant.fits(mode, body)));
        let first_quote = history.quote_count();
        let mut tracker = Tracker { history, declarations, integer_sizes, variant: *variant, row: frame.row };
        if tracker.body(mode, body, sound, 0) && frame.tag == INTACT {
            return FAULTLESS;
        }
        if history.quote_count() > first_quote { first_quote as u32 + 1 } else { 0 }
    }

    fn dissect(&self, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome {
        if frame.context == FAULTLESS && !frame.edited && cursor.wants() == Wants::NOTHING {
            return Ok(());
        }
        Dissection::frame(self, frame, cursor)
    }

    fn forget(&mut self) {
        self.history.forget();
    }
}
