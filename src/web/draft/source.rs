//! What a draft was made from, and the context in which its bytes are dissected.

use std::rc::Rc;

use crate::analysis::encode::encode;
use crate::analysis::{Index, Plan, RowView};
use crate::capture::{Boundary, Capture};
use crate::model::text::from_hex;
use crate::model::{EncodeError, Field, Row, RowKind};
use crate::protocol::{Protocol, Settings, Template};
use crate::web::state::Document;

/// How many rows before its original a draft takes along.
const ROWS_KEPT: usize = 16;

/// A protocol with the settings that a frame was decoded with.
#[derive(Clone, PartialEq)]
pub struct Encoder {
    pub protocol: &'static Protocol,
    pub settings: Settings,
}

impl Encoder {
    /// For a row of the document that is a frame.
    pub fn of_row(document: &Document, row: usize) -> Option<Self> {
        let protocol = document.view(row).filter(|view| view.kind == RowKind::Frame)?.protocol()?;
        Some(Self { protocol, settings: document.index.splitter().plan().settings.clone() })
    }

    pub fn encode(&self, fields: &[Field], keep_computed: bool) -> Result<Vec<u8>, EncodeError> {
        encode(self.protocol, fields, &self.settings, keep_computed)
    }
}

pub struct Source {
    pub encoder: Encoder,
    pub original: Rc<Row>,
    pub template: Option<&'static Template>,
    /// The id of the original's document, and where in its capture the original starts.
    place: Option<(u32, u64)>,
    /// The original behind the frames that give it its context. These stand in once the document is gone.
    capture: Capture,
    index: Index,
}

impl Source {
    pub fn of_row(document: &Document, row: usize) -> Option<Self> {
        let (encoder, original) = (Encoder::of_row(document, row)?, document.view(row)?);
        let mut capture = Capture::new();
        for view in (row.saturating_sub(ROWS_KEPT)..=row).filter_map(|row| document.view(row)) {
            if view.kind == RowKind::Frame && view.protocol() == original.protocol() {
                capture.push_message(view.frame.stamp, view.bytes());
            }
        }
        let index = Index::build(Plan::single(encoder.protocol, encoder.settings.clone()), &capture);
        let place = Some((document.id, original.start));
        Some(Self { encoder, original: Rc::new(original.to_row()), template: None, place, capture, index })
    }

    /// The template's own settings overrule the document's.
    pub fn of_template(protocol: &'static Protocol, template: &'static Template, document: &Document) -> Option<Self> {
        let mut own = Settings::default();
        let mut settings = document.index.splitter().plan().settings.clone();
        for (key, value) in template.settings {
            own.set(key, value).and(settings.set(key, value)).ok()?;
        }
        let mut capture = Capture::new();
        for line in template.hex.lines() {
            capture.push(&from_hex(line)?);
            capture.boundary(Boundary::Line);
        }
        // A bus with another checksum or address width needs the template in its own dialect.
        let index = Index::build(Plan::single(protocol, own.clone()), &capture);
        let (capture, settings) = match translate(&index, &capture, Encoder { protocol, settings: settings.clone() }) {
            Some(translated) => (translated, settings),
            None => (capture, own),
        };
        let index = Index::build(Plan::single(protocol, settings.clone()), &capture);
        let original = Rc::new(index.view(&capture, index.len().checked_sub(1)?)?.to_row());
        let encoder = Encoder { protocol, settings };
        Some(Self { encoder, original, template: Some(template), place: None, capture, index })
    }

    /// The template's place among those of its protocol.
    pub fn template_place(&self) -> Option<usize> {
        let template = self.template?;
        self.encoder.protocol.templates.iter().position(|known| std::ptr::eq(known, template))
    }

    /// The row that the original would be with these bytes.
    pub fn dissect(&self, bytes: &[u8], document: &Document) -> Rc<Row> {
        let mut row = self.original.clone();
        self.with_view(bytes, document, &mut |view| row = Rc::new(view.to_row()));
        row
    }

    pub fn with_view(&self, bytes: &[u8], document: &Document, read: &mut dyn FnMut(RowView<'_>)) {
        let Encoder { protocol, settings } = &self.encoder;
        let is_original = |view: &RowView<'_>| view.kind == RowKind::Frame && view.bytes() == self.original.bytes;
        let row = self.original.index as usize;
        let in_document = document.view(row).filter(|view| {
            self.place == Some((document.id, view.start))
                && Encoder::of_row(document, row).as_ref() == Some(&self.encoder)
        });
        let kept = self.index.view(&self.capture, self.index.len().saturating_sub(1));
        let alone = (protocol.decoder)(settings);
        let view = in_document.into_iter().chain(kept).find(is_original).unwrap_or(RowView {
            kind: RowKind::Frame,
            offset: 0,
            start: 0,
            stitched: false,
            joined: false,
            frame: Default::default(),
            decoder: Some((protocol, &*alone)),
            event: None,
        });
        read(view.with_bytes(bytes));
    }
}

/// The frames written again with other settings, if each of them is then still one valid frame.
fn translate(index: &Index, capture: &Capture, encoder: Encoder) -> Option<Capture> {
    let mut translated = Capture::new();
    for view in index.views(capture) {
        translated.push(&encoder.encode(&view.to_row().fields, false).ok()?);
        translated.boundary(Boundary::Line);
    }
    let again = Index::build(Plan::single(encoder.protocol, encoder.settings), &translated);
    let tally = again.tally();
    (again.len() == index.len() && tally.frames == index.len() as u64 && tally.bad == 0).then_some(translated)
}
