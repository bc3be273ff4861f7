//! A live capture as the browser stores it: a header, and numbered chunks that are only ever appended.
//! docs/live-capture.md gives the layout.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::analysis::saved::chunk::{self, Position};
use crate::capture::{Capture, Mark};
use crate::input::Loaded;
use crate::web::state::{Document, State};

const VERSION: u32 = 1;

/// Encoding this much takes a few milliseconds.
const CHUNK_BYTES: usize = 1 << 20;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Header {
    pub version: u32,
    pub name: String,
    pub simulated: bool,
    /// When the last bytes came, in milliseconds since 1970.
    pub until: u64,
    pub bytes: u64,
    /// `None` is Auto.
    pub protocol: Option<String>,
    pub settings: Vec<(String, String)>,
    /// Each with the number of its chunk and the offset in it, so that it stays on its row when other chunks are gone.
    pub notes: Vec<(u32, u64, String)>,
}

impl Header {
    /// The chunks are of use also behind a header that is damaged.
    pub fn from_json(json: &str) -> Self {
        Self::parse(json).unwrap_or_else(|| {
            // Every format opens with its version.
            let version = json.strip_prefix(r#"{"version":"#).and_then(|rest| rest.split(',').next()?.parse().ok());
            Self { version: version.unwrap_or_default(), name: "Unnamed capture".into(), ..Self::default() }
        })
    }

    /// The browser's parser spares the page one of its own.
    #[cfg(target_arch = "wasm32")]
    fn parse(json: &str) -> Option<Self> {
        serde_wasm_bindgen::from_value(js_sys::JSON::parse(json).ok()?).ok()
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn parse(json: &str) -> Option<Self> {
        serde_json::from_str(json).ok()
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn is_from_newer_version(&self) -> bool {
        self.version > VERSION
    }
}

/// How much of one document is stored.
#[derive(Default)]
pub struct Journal {
    header: Header,
    position: Position,
    /// The number of the oldest chunk.
    first: u32,
    /// Where each chunk starts in the capture.
    starts: VecDeque<u64>,
}

/// What to write in one transaction.
pub struct Batch {
    pub header: Header,
    pub chunk: Option<(u32, Vec<u8>)>,
    /// Chunks with lower numbers have left the ring.
    pub drops_before: Option<u32>,
    /// More is waiting than one chunk takes.
    pub is_partial: bool,
    start: u64,
    position: Position,
}

impl Journal {
    /// What is not stored yet, if anything.
    pub fn next_batch(&self, state: &State, document: &Document) -> Option<Batch> {
        let capture = document.capture();
        let (start, mut position) = (self.position.offset.max(capture.start()), self.position);
        let chunk = (position != Position::end_of(capture)).then(|| {
            let bytes;
            (bytes, position) = chunk::encode_since(capture, position, CHUNK_BYTES);
            (self.first + self.starts.len() as u32, bytes)
        });
        let ends = self.starts.iter().skip(1).chain(self.starts.back().map(|_| &self.position.offset));
        let dropped = ends.take_while(|end| capture.start() > 0 && **end <= capture.start()).count();

        let place = |(offset, note): (&u64, &String)| {
            let (at, start) = match self.starts.partition_point(|start| start <= offset).checked_sub(1) {
                Some(at) if *offset < start => (at, self.starts[at]),
                _ => (self.starts.len(), start),
            };
            Some((self.first + at as u32, offset.checked_sub(start)?, note.clone()))
        };
        let until = capture.marks().last().and_then(Mark::time).map_or(0, |time| time.nanos / 1_000_000);
        let mut header = Header {
            version: VERSION,
            name: document.origin.title().into(),
            simulated: document.is_simulated,
            until: until as u64,
            bytes: position.offset - self.starts.get(dropped).unwrap_or(&start),
            protocol: self.header.protocol.clone(),
            settings: self.header.settings.clone(),
            notes: document.notes.range(..position.offset).filter_map(place).collect(),
        };
        if state.document.id == document.id {
            header.protocol = state.protocol.map(|chosen| chosen.id).or(document.loaded.protocol).map(str::to_owned);
            header.settings = state.settings.iter().map(|(key, value)| (key.into(), value.into())).collect();
        }
        let (drops_before, is_partial) =
            ((dropped > 0).then(|| self.first + dropped as u32), position.offset < capture.end());
        let has_news = !capture.is_empty() && (chunk.is_some() || header != self.header);
        has_news.then_some(Batch { header, chunk, drops_before, is_partial, start, position })
    }

    /// Takes note that the batch has been written.
    pub fn commit(&mut self, batch: Batch) {
        if let Some(first) = batch.drops_before {
            self.starts.drain(..(first - self.first) as usize);
            self.first = first;
        }
        self.starts.extend(batch.chunk.map(|_| batch.start));
        (self.header, self.position) = (batch.header, batch.position);
    }
}

/// Puts a stored capture together again from its chunks, in order.
#[derive(Default)]
pub struct Restoring {
    capture: Capture,
    journal: Journal,
}

impl Restoring {
    /// A chunk that cannot be read becomes an event row.
    pub fn append(&mut self, number: u32, chunk: &[u8]) {
        if self.journal.starts.is_empty() {
            self.journal.first = number;
        }
        self.journal.starts.push_back(self.capture.end());
        if let Err(error) = chunk::append(&mut self.capture, chunk) {
            self.capture.event(None, format!("Stored bytes are missing here: {error}"), true);
        }
    }

    /// The capture, and a journal that goes on where the stored one ended.
    pub fn finish(self, header: &Header) -> (Loaded, Journal) {
        let Self { capture, mut journal } = self;
        let place = |(number, offset, note): &(u32, u64, String)| {
            let start = journal.starts.get(number.checked_sub(journal.first)? as usize)?;
            Some((start.checked_add(*offset)?, note.clone()))
        };
        let (notes, settings) = (header.notes.iter().filter_map(place).collect(), header.settings.clone());
        (journal.header, journal.position) = (header.clone(), Position::end_of(&capture));
        (Loaded { capture, notes, settings, ..Loaded::default() }, journal)
    }
}
