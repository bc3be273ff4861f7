//! What holds for the rows of any capture.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::model::text::to_hex;
use crate::model::{Field, Row, RowKind, Severity, UNREAD};
use crate::protocol::PROTOCOLS;

/// The addresses of each protocol's field definitions.
static REGISTERED: LazyLock<[BTreeSet<usize>; PROTOCOLS.len()]> = LazyLock::new(|| {
    PROTOCOLS.map(|protocol| protocol.all_fields().map(|def| std::ptr::from_ref(def).addr()).collect())
});

/// Rows tile the capture, leaves tile each frame, and everything reported is registered and safe to show.
pub fn assert_well_formed(rows: &[Row]) {
    let mut offset = 0;
    for (index, row) in rows.iter().enumerate() {
        let hex = to_hex(&row.bytes);
        assert_eq!((row.index, row.offset), (index as u64, offset), "{hex}");
        offset += row.bytes.len() as u64;
        assert_eq!(row.valid, row.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error));
        assert!(row.diagnostics.iter().all(|diagnostic| diagnostic.span().end <= row.bytes.len()), "{hex}");
        let shown = Field::walk(&row.fields).flat_map(|field| [&*field.display, &*field.label]);
        for text in shown.chain(row.diagnostics.iter().map(|d| &*d.message)).chain([&*row.summary]) {
            assert_plain(text);
        }
        if row.kind == RowKind::Frame {
            assert_frame_well_formed(row, &hex);
        }
    }
}

/// Text for people has no control characters.
#[track_caller]
pub fn assert_plain(text: &str) {
    assert!(!text.contains(char::is_control), "{text:?} has a control character");
}

fn assert_frame_well_formed(row: &Row, hex: &str) {
    let protocol = crate::protocol::by_id(row.protocol.unwrap()).unwrap();
    assert!(!row.summary.is_empty(), "{hex} has no summary");
    let (registered, mut covered) = (&REGISTERED[protocol.slot().unwrap()], 0..0);
    for field in Field::walk(&row.fields) {
        let def = field.def.unwrap();
        let is_registered = registered.contains(&std::ptr::from_ref(def).addr()) || def.id.starts_with("frame.");
        assert!(is_registered, "{} is not registered", def.id);
        assert!(!(row.valid && def.id == UNREAD.id), "the valid frame {hex} has unread bytes at {}", field.offset);
        if field.children.is_empty() && field.length > 0 && field.span() != covered {
            assert_eq!(field.offset, covered.end, "{} in {hex}", field.id);
            covered = field.span();
        }
    }
    assert_eq!(covered.end, row.bytes.len(), "{hex}");
    for diagnostic in &row.diagnostics {
        let mut known = protocol.diagnostics.iter().chain(crate::model::common::ALL);
        assert!(known.any(|def| def.id == diagnostic.id), "{} is not registered", diagnostic.id);
    }
}
