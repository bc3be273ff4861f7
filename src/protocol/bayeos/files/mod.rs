//! The files and request bodies that hold bare frames. Each record becomes a message with its time and sender.

mod clock;
mod logged;
mod post;
mod records;

use super::{LINK, PROTOCOL};
use crate::input::{FileFormat, Loaded, Source};
use clock::DeviceClock;
use records::{Layout, Record, Survey};

const NAMED_DUMP_MAGIC: &[u8] = b"\x0b\xa1\xe0\x50";

const DUMP_SINCE_1970: &str = "bayeos-db-unix";
const DUMP_SINCE_BOOT: &str = "bayeos-db-uptime";

pub static FORMATS: &[FileFormat] = &[
    FileFormat {
        id: "bayeos-bdb",
        name: "BayEOS named dump (.bdb)",
        recognise: |source| source.bytes.starts_with(NAMED_DUMP_MAGIC),
        start: |name| logged::dump(name, DeviceClock::Since2000),
    },
    FileFormat {
        id: "bayeos-db",
        name: "BayEOS logger dump (.db)",
        recognise: |source| holds_records(source, Layout::Dump, &["db", "odb"]),
        start: |name| logged::dump(name, DeviceClock::Since2000),
    },
    // A dump does not say what its clock counts, so these two are only ever the user's choice.
    FileFormat {
        id: DUMP_SINCE_1970,
        name: "BayEOS dump, clock in Unix time",
        recognise: |_| false,
        start: |name| logged::dump(name, DeviceClock::Since1970),
    },
    FileFormat {
        id: DUMP_SINCE_BOOT,
        name: "BayEOS dump, milliseconds since boot",
        recognise: |_| false,
        start: |name| logged::dump(name, DeviceClock::SinceBoot),
    },
    FileFormat {
        id: "bayeos-spool",
        name: "BayEOS spool file",
        recognise: |source| holds_records(source, spool_layout(source.bytes), &["act", "rd", "bak"]),
        start: |_| logged::spool(),
    },
    FileFormat {
        id: "bayeos-post",
        name: "BayEOS gateway POST",
        recognise: post::recognise,
        start: |_| Box::new(post::Reader),
    },
];

fn take_as_bare_frames(loaded: &mut Loaded) {
    if loaded.protocol.replace(PROTOCOL.id).is_none() {
        loaded.settings.push((LINK.key.into(), "bare".into()));
    }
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

/// The desktop software names a dump `<origin>_2024-05-01-12-00-00.db`; older versions put `_` before the hour.
fn origin_in_name(name: &str) -> Option<&str> {
    const PATTERN: &[u8] = b"_0000-00-00-00-00-00";
    let stem = name.rsplit_once('.')?.0;
    let (origin, date) = stem.split_at_checked(stem.len().checked_sub(PATTERN.len())?)?;
    let fits = |(byte, wanted): (u8, &u8)| if *wanted == b'0' { byte.is_ascii_digit() } else { b"-_".contains(&byte) };
    (date.bytes().zip(PATTERN).all(fits) && !origin.is_empty()).then_some(origin)
}
