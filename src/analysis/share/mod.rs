//! Links: a capture and a view of it, in the part of an address after `#`.
//!
//! The typed form is `protocol=kena&hex=FBF5FE`. The shared form is `v1.` and base64url of the deflated payload
//! followed by its CRC-32. The payload is the view in the typed form's keys, a line feed, and the capture as a chunk.

use std::fmt::Arguments;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use super::RowView;
use super::open::open;
use super::saved::chunk;
use crate::capture::Capture;
use crate::input::Source;
use crate::model::text::{Grouped, Printable};
use crate::model::{DiagnosticDef, FieldDef, Raw, Sink, Span, Wants, Wire};
use crate::protocol::{self, PROTOCOLS};

const VERSION: u32 = 1;
static INTEGRITY: crc::Crc<u32, crc::NoTable> = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);

/// The most capture bytes that go into a link.
pub const MAX_SHARED_BYTES: usize = 512 * 1024;

/// The most that a link may unpack to.
const MAX_UNPACKED_BYTES: usize = 16 * 1024 * 1024;

/// The most marks and events in a link: one of each for every byte. Each takes far more memory than it does packed.
const MAX_RECORDS: usize = 2 * MAX_SHARED_BYTES;

/// The most keys in a link's view, each a note, a column, a setting or the like.
const MAX_KEYS: usize = 10_000;

/// How a capture is looked at.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct View {
    pub protocol: Option<String>,
    /// The sender had the protocol on Auto.
    pub was_detected: bool,
    pub settings: Vec<(String, String)>,
    pub filter: String,
    pub columns: Vec<String>,
    pub plotted: Vec<String>,
    pub row: Option<usize>,
    /// The child indexes that lead to the selected field.
    pub field: Vec<usize>,
    pub tab: String,
    /// By capture offset.
    pub notes: Vec<(u64, String)>,
}

#[derive(Debug)]
pub struct Link {
    pub view: View,
    pub capture: Capture,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    #[error("This link was cut short or altered on its way. Ask for it again, and copy all of it.")]
    Damaged,
    #[error("This link is in format {0}, from a newer Framescope. Reload the page to update it.")]
    Newer(u32),
    #[error("This link unpacks to more than {} MiB, which no shared link does.", MAX_UNPACKED_BYTES >> 20)]
    TooLarge,
    #[error("This link holds more than {} {}, which no shared link does.", Grouped(*.0 as u64), .1)]
    TooMany(usize, &'static str),
    #[error("This link cannot be read: {0}.")]
    Typed(String),
}

/// The shared form, or `None` if it would be too large to read again.
pub fn write(view: &View, capture: &Capture) -> Option<String> {
    let payload = [view.to_query().as_bytes(), b"\n", &chunk::encode(capture)].concat();
    (payload.len() <= MAX_UNPACKED_BYTES && split(&payload).is_ok()).then(|| pack(&payload))
}

pub fn pack(payload: &[u8]) -> String {
    let mut packed = miniz_oxide::deflate::compress_to_vec(payload, 6);
    packed.extend(INTEGRITY.checksum(&packed).to_le_bytes());
    format!("v{VERSION}.{}", URL_SAFE_NO_PAD.encode(packed))
}

/// Reads either form.
pub fn read(fragment: &str) -> Result<Link, LinkError> {
    let versioned = fragment.strip_prefix('v').map(|rest| rest.split_once('.').unwrap_or((rest, "")));
    match versioned.and_then(|(version, packed)| Some((version.parse().ok()?, packed))) {
        Some((VERSION, packed)) => read_shared(packed),
        Some((version, _)) if version > VERSION => Err(LinkError::Newer(version)),
        Some(_) => Err(LinkError::Damaged),
        None => read_typed(fragment),
    }
}

fn read_shared(packed: &str) -> Result<Link, LinkError> {
    // The sentence around a link often leaves its punctuation behind.
    let packed = packed.trim_end_matches(['.', ',', ';', ')', '!', '?']);
    let packed = URL_SAFE_NO_PAD.decode(packed).map_err(|_| LinkError::Damaged)?;
    let is_intact = |(deflated, check): &(&[u8], &[u8; 4])| INTEGRITY.checksum(deflated).to_le_bytes() == **check;
    let (deflated, _) = packed.split_last_chunk().filter(is_intact).ok_or(LinkError::Damaged)?;
    let payload = decompress_to_vec_with_limit(deflated, MAX_UNPACKED_BYTES).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => LinkError::TooLarge,
        _ => LinkError::Damaged,
    })?;
    let (query, chunk) = split(&payload)?;
    let mut capture = Capture::new();
    chunk::append(&mut capture, chunk).map_err(|_| LinkError::Damaged)?;
    Ok(Link { view: View::from_query(query)?.0, capture })
}

/// The view and the chunk of a payload, if they are within the limits.
fn split(payload: &[u8]) -> Result<(&[u8], &[u8]), LinkError> {
    let line_end = memchr::memchr(b'\n', payload).ok_or(LinkError::Damaged)?;
    let (query, chunk) = (&payload[..line_end], &payload[line_end + 1..]);
    let (bytes, records) = chunk::measure(chunk).ok_or(LinkError::Damaged)?;
    let counts = [
        (bytes, MAX_SHARED_BYTES, "bytes"),
        (records, MAX_RECORDS, "marks and events"),
        (form_urlencoded::parse(query).take(MAX_KEYS + 1).count(), MAX_KEYS, "notes, columns and settings"),
    ];
    match counts.into_iter().find(|(count, limit, _)| count > limit) {
        Some((_, limit, what)) => Err(LinkError::TooMany(limit, what)),
        None => Ok((query, chunk)),
    }
}

fn read_typed(fragment: &str) -> Result<Link, LinkError> {
    let (view, lines) = View::from_query(fragment.as_bytes())?;
    if lines.is_empty() {
        return Err(LinkError::Typed("it has no bytes; write them as #hex=FBF5FE".into()));
    }
    let loaded = open(Source { bytes: lines.join("\n").as_bytes(), name: None }, Some("hex"));
    Ok(Link { view, capture: loaded.map_err(|error| LinkError::Typed(format!("in its hex, {error}")))?.capture })
}

impl View {
    fn to_query(&self) -> String {
        let path = self.field.iter().map(usize::to_string).collect::<Vec<_>>().join(".");
        let row = self.row.map(|row| row.to_string()).unwrap_or_default();
        let single = [
            (if self.was_detected { "detected" } else { "protocol" }, self.protocol.as_deref().unwrap_or_default()),
            ("filter", &self.filter),
            ("row", &row),
            ("field", &path),
            ("tab", &self.tab),
        ];
        let mut query = form_urlencoded::Serializer::new(String::new());
        for (key, value) in single.into_iter().filter(|(_, value)| !value.is_empty()) {
            query.append_pair(key, value);
        }
        for (key, value) in &self.settings {
            query.append_pair(key, value);
        }
        for id in &self.columns {
            query.append_pair("column", id);
        }
        for id in &self.plotted {
            query.append_pair("plot", id);
        }
        for (offset, note) in &self.notes {
            query.append_pair("note", &format!("{offset}:{note}"));
        }
        query.finish()
    }

    /// Also returns the values of `hex`, each a line.
    fn from_query(query: &[u8]) -> Result<(Self, Vec<String>), LinkError> {
        let (mut view, mut lines) = (View::default(), Vec::new());
        for (key, value) in form_urlencoded::parse(query) {
            let refuse = |why: &str| {
                LinkError::Typed(format!("{}={} {why}", Printable(key.as_bytes()), Printable(value.as_bytes())))
            };
            let number = |text: &str| text.parse::<usize>().map_err(|_| refuse("is not a number"));
            match &*key {
                "hex" => lines.push(value.into_owned()),
                "protocol" if value == "auto" => {}
                "protocol" | "detected" if protocol::by_id(&value).is_some() => {
                    (view.protocol, view.was_detected) = (Some(value.into_owned()), key == "detected");
                }
                "protocol" | "detected" => {
                    return Err(refuse(&format!("is none of {}", PROTOCOLS.map(|protocol| protocol.id).join(", "))));
                }
                "filter" => view.filter = value.into_owned(),
                "column" | "plot" => {
                    let ids = if key == "plot" { &mut view.plotted } else { &mut view.columns };
                    // Only fields can be shown, each once, which bounds the work for every row.
                    if !ids.iter().any(|id| *id == value) && protocol::all_fields().any(|def| def.id == value) {
                        ids.push(value.into_owned());
                    }
                }
                "row" => view.row = Some(number(&value)?),
                "field" => view.field = value.split('.').map(number).collect::<Result<_, _>>()?,
                "tab" => view.tab = value.into_owned(),
                "note" => {
                    let (offset, note) =
                        value.split_once(':').ok_or_else(|| refuse("is not an offset, a colon and text"))?;
                    view.notes.push((number(offset)? as u64, note.into()));
                }
                _ if key.contains('.') => view.settings.push((key.into_owned(), value.into_owned())),
                _ => return Err(refuse("is not understood; a typed link looks like #protocol=kena&hex=FBF5FE")),
            }
        }
        Ok((view, lines))
    }
}

/// Whether the row has a password in it.
pub fn holds_secret(row: &RowView<'_>) -> bool {
    struct Finder(bool);

    impl Sink for Finder {
        fn wants(&self) -> Wants {
            Wants { fields: true, ..Wants::NOTHING }
        }

        fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

        fn field(&mut self, def: &'static FieldDef, _: Wire, _: Span, _: Raw<'_>, bytes: &[u8]) {
            self.0 |= def.secret && bytes.iter().any(|byte| *byte != 0);
        }
    }

    let mut finder = Finder(false);
    row.dissect(&mut finder);
    finder.0
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
