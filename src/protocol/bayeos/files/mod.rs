//! The files and request bodies that hold bare frames. Each record becomes a message with its time and sender.

mod clock;
mod post;
mod records;

use super::{LINK, PROTOCOL};
use crate::capture::{Capture, Stamp};
use crate::input::{FileFormat, InputError, Loaded, Source};
use crate::model::Time;
use crate::model::text::{Counted, Grouped};
use clock::DeviceClock;
use records::{Layout, Piece, Record, Survey};

const NAMED_DUMP_MAGIC: &[u8] = b"\x0b\xa1\xe0\x50";

const DUMP_SINCE_1970: &str = "bayeos-db-unix";
const DUMP_SINCE_BOOT: &str = "bayeos-db-uptime";

pub static FORMATS: &[FileFormat] = &[
    FileFormat {
        id: "bayeos-bdb",
        name: "BayEOS named dump (.bdb)",
        recognise: |source| source.bytes.starts_with(NAMED_DUMP_MAGIC),
        read: |source| read_dump(source, DeviceClock::Since2000),
    },
    FileFormat {
        id: "bayeos-db",
        name: "BayEOS logger dump (.db)",
        recognise: |source| holds_records(source, Layout::Dump, &["db", "odb"]),
        read: |source| read_dump(source, DeviceClock::Since2000),
    },
    // A dump does not say what its clock counts, so these two are only ever the user's choice.
    FileFormat {
        id: DUMP_SINCE_1970,
        name: "BayEOS dump, clock in Unix time",
        recognise: |_| false,
        read: |source| read_dump(source, DeviceClock::Since1970),
    },
    FileFormat {
        id: DUMP_SINCE_BOOT,
        name: "BayEOS dump, milliseconds since boot",
        recognise: |_| false,
        read: |source| read_dump(source, DeviceClock::SinceBoot),
    },
    FileFormat {
        id: "bayeos-spool",
        name: "BayEOS spool file",
        recognise: |source| holds_records(source, spool_layout(source.bytes), &["act", "rd", "bak"]),
        read: read_spool,
    },
    FileFormat { id: "bayeos-post", name: "BayEOS gateway POST", recognise: post::recognise, read: post::read },
];

fn of_bare_frames(capture: Capture, remarks: Vec<String>) -> Loaded {
    let settings = vec![(LINK.key.into(), "bare".into())];
    Loaded { capture, remarks, protocol: Some(PROTOCOL.id), settings, ..Loaded::default() }
}

/// Other programs use these extensions too, so a name only lowers the bar for the content.
fn holds_records(source: Source<'_>, layout: Layout, extensions: &[&str]) -> bool {
    let extension = source.name.and_then(|name| name.rsplit_once('.')).map_or("", |(_, extension)| extension);
    let survey = Survey::of(source.bytes, layout);
    survey.is_certain() || (survey.is_likely() && extensions.iter().any(|known| known.eq_ignore_ascii_case(extension)))
}

/// The Python client writes little-endian, and the PHP client in its host's order.
fn spool_layout(bytes: &[u8]) -> Layout {
    let begins_as = |layout| Record::at(bytes, 0, layout).is_some();
    if !begins_as(Layout::Spool) && begins_as(Layout::BigEndianSpool) { Layout::BigEndianSpool } else { Layout::Spool }
}

fn read_spool(source: Source<'_>) -> Result<Loaded, InputError> {
    // Writers round to microseconds, and a float64 holds little more.
    let mut time_of = |seconds: f64| Time::unix_seconds(0)?.plus_nanos((seconds * 1e6).round() as i64 * 1000);
    read_records(source.bytes, 0, spool_layout(source.bytes), None, &mut time_of)
}

fn read_dump(source: Source<'_>, clock: DeviceClock) -> Result<Loaded, InputError> {
    let (sender, start) = match source.bytes.strip_prefix(NAMED_DUMP_MAGIC) {
        None => (source.name.and_then(origin_in_name).map(Into::into), 0),
        Some(rest) => {
            let name = rest.split_first().and_then(|(length, rest)| rest.get(..usize::from(*length)));
            let name = name.ok_or_else(|| InputError::new("this .bdb file ends inside the name at byte 4"))?;
            (Some(String::from_utf8_lossy(name)), NAMED_DUMP_MAGIC.len() + 1 + name.len())
        }
    };
    let mut watch = clock::Watch::default();
    let mut time_of = |count: f64| {
        watch.see(count as u32);
        clock.time(count as u32)
    };
    let mut loaded = read_records(source.bytes, start, Layout::Dump, sender.as_deref(), &mut time_of)?;
    watch.comment(clock, &mut loaded);
    Ok(loaded)
}

/// The desktop software names a dump `<origin>_2024-05-01-12-00-00.db`; older versions put `_` before the hour.
fn origin_in_name(name: &str) -> Option<&str> {
    const PATTERN: &[u8] = b"_0000-00-00-00-00-00";
    let stem = name.rsplit_once('.')?.0;
    let (origin, date) = stem.split_at_checked(stem.len().checked_sub(PATTERN.len())?)?;
    let fits = |(byte, wanted): (u8, &u8)| if *wanted == b'0' { byte.is_ascii_digit() } else { b"-_".contains(&byte) };
    (date.bytes().zip(PATTERN).all(fits) && !origin.is_empty()).then_some(origin)
}

fn read_records(
    bytes: &[u8],
    start: usize,
    layout: Layout,
    sender: Option<&str>,
    time_of: &mut dyn FnMut(f64) -> Option<Time>,
) -> Result<Loaded, InputError> {
    let (mut capture, mut remarks) = (Capture::new(), Vec::new());
    capture.reserve(bytes.len()).map_err(|_| InputError::new("there is not enough memory for this file"))?;
    let (mut records, mut lost_places, mut lost_bytes, mut first_lost) = (0u64, 0, 0, None);
    for piece in records::pieces(bytes, start, layout) {
        match piece {
            Piece::Record(record) => {
                let stamp = Stamp { time: time_of(record.clock), sender, ..Stamp::default() };
                capture.push_message(stamp, &bytes[record.frame()]);
                records += 1;
            }
            Piece::Junk(span) => {
                capture.push_message(Stamp { junk: true, ..Stamp::default() }, &bytes[span.clone()]);
                if span.end == bytes.len() {
                    let (size, at) = (Counted(span.len() as u64, "byte"), Grouped(span.start as u64));
                    remarks.push(format!("no whole record in the last {size}, from byte {at}"));
                } else {
                    (lost_places, lost_bytes) = (lost_places + 1, lost_bytes + span.len() as u64);
                    first_lost.get_or_insert(span.start as u64);
                }
            }
        }
    }
    if records == 0 && bytes.len() > start {
        return Err(InputError::new(format!("found no BayEOS record ({}) in this file", layout.description())));
    }
    if let Some(at) = first_lost.map(Grouped) {
        let (size, places) = (Counted(lost_bytes, "byte"), Counted(lost_places, "place"));
        remarks.push(format!(
            "alignment lost in {places} from byte {at}: {size} shown as noise, and the record before may be damaged"
        ));
    }
    Ok(of_bare_frames(capture, remarks))
}
