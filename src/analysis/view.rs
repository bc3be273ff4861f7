//! A row that has been cut but not yet dissected.

use crate::capture::Event;
use crate::model::text::{Counted, Printable};
use crate::model::{Cursor, Row, RowKind, Severity, Sink, TreeSink, Verdict, common};
use crate::protocol::{Decoder, Frame, Protocol};

/// How much of a noise row that reads as text its summary quotes.
const TEXT_QUOTED: usize = 60;

#[derive(Clone, Copy)]
pub struct RowView<'a> {
    pub kind: RowKind,
    /// The number of bytes in all earlier rows.
    pub offset: u64,
    /// Where the first byte is in the capture.
    pub start: u64,
    /// The other direction spoke in the middle of this row, so its bytes are not in one piece in the capture.
    pub stitched: bool,
    pub joined: bool,
    /// Also filled in for rows that are not frames.
    pub frame: Frame<'a>,
    /// For frames and filler.
    pub decoder: Option<(&'static Protocol, &'a dyn Decoder)>,
    pub event: Option<&'a Event>,
}

impl<'a> RowView<'a> {
    pub fn index(&self) -> u64 {
        self.frame.row
    }

    pub fn bytes(&self) -> &'a [u8] {
        self.frame.bytes
    }

    pub fn protocol(&self) -> Option<&'static Protocol> {
        self.decoder.map(|(protocol, _)| protocol)
    }

    /// This row as it would be with other bytes in the same context, as a draft is.
    pub fn with_bytes(self, bytes: &'a [u8]) -> Self {
        Self { frame: Frame { bytes, edited: true, ..self.frame }, joined: false, ..self }
    }

    /// Reports all that is known about the row.
    #[inline]
    pub fn dissect(&self, sink: &mut dyn Sink) {
        let mut cursor = Cursor::new(self.bytes(), sink);
        match self.decoder {
            Some((_, decoder)) if self.kind == RowKind::Frame => {
                // A stop has been reported as a diagnostic.
                let _ = decoder.dissect(&self.frame, &mut cursor);
                if self.joined {
                    let message = format_args!("Joined from several lines, which do not decode alone");
                    cursor.report(&common::JOINED, 0..0, message);
                }
            }
            _ => self.describe_other(&mut cursor),
        }
    }

    #[inline(never)]
    fn describe_other(&self, cursor: &mut Cursor<'_, '_>) {
        let (bytes, size) = (self.bytes(), Counted(self.bytes().len() as u64, "byte"));
        if let Some(event) = self.event {
            let text = Printable(event.text.as_bytes());
            cursor.summary(format_args!("{text}"));
            cursor.report(if event.loses_bytes { &common::LOSS } else { &common::EVENT }, 0..0, format_args!("{text}"));
        } else if self.kind == RowKind::Idle {
            cursor.summary(format_args!("{size} of filler"));
        } else {
            cursor.summary(format_args!("{size} of noise"));
            let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
            if cursor.wants().summary && bytes.len() >= 4 && bytes.iter().all(is_text) {
                let more = if bytes.len() > TEXT_QUOTED { "…" } else { "" };
                cursor.summary(format_args!(": \"{}{more}\"", Printable(&bytes[..bytes.len().min(TEXT_QUOTED)])));
            }
            cursor.report(&common::NOISE, 0..bytes.len(), format_args!("{size} outside any frame"));
        }
    }

    #[inline]
    pub fn verdict(&self) -> Verdict {
        let mut verdict = Verdict::default();
        self.dissect(&mut verdict);
        verdict
    }

    /// The row with its tree and samples.
    pub fn to_row(self) -> Row {
        self.build(TreeSink::default())
    }

    /// The row without fields and samples, as a list shows it.
    pub fn to_brief_row(self) -> Row {
        self.build(TreeSink::brief())
    }

    fn build(self, mut tree: TreeSink) -> Row {
        self.dissect(&mut tree);
        if self.kind == RowKind::Frame {
            tree.finish(self.bytes());
        }
        let stamp = self.frame.stamp;
        let time = stamp.time.or(tree.time);
        for sample in &mut tree.samples {
            sample.time = sample.time.or(time);
        }
        Row {
            index: self.index(),
            kind: self.kind,
            protocol: self.protocol().map(|protocol| protocol.id),
            offset: self.offset,
            bytes: self.bytes().to_vec(),
            valid: tree.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error),
            summary: tree.summary,
            time,
            direction: stamp.direction,
            topic: stamp.topic.map(str::to_owned).or(tree.topic),
            fields: tree.fields,
            samples: tree.samples,
            diagnostics: tree.diagnostics,
        }
    }
}
