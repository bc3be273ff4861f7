//! Keeps `docs/fields/` equal to the definitions. `UPDATE_DOCS=1 cargo test reference` writes it anew.

use std::path::Path;

use super::{PROTOCOLS, Protocol};
use crate::model::{FieldDef, Style, Wire};

fn table(heading: &str, columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<String>| {
        format!("| {} |\n", cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | "))
    };
    let head = line(columns.iter().map(|column| column.to_string()).collect());
    format!("\n## {heading}\n\n{head}|{}\n{}", "---|".repeat(columns.len()), rows.map(line).collect::<String>())
}

fn kind_of(def: &FieldDef) -> String {
    let layout = match def.wire {
        Wire::Group => "group".into(),
        Wire::Derived => "derived".into(),
        Wire::Uint(size, _) => format!("u{}", size * 8),
        Wire::Int(size, _) | Wire::SignMagnitude(size, _) => format!("i{}", size * 8),
        Wire::F32(_) => "f32".into(),
        Wire::F64(_) => "f64".into(),
        Wire::Bits(mask) => format!("bits {mask:02X}"),
        Wire::Flag(mask) => format!("flag {mask:02X}"),
        Wire::Text | Wire::PaddedText(_) | Wire::TerminatedText => "text".into(),
        Wire::Bytes | Wire::FixedBytes(_) => "bytes".into(),
        Wire::Varying => "varies".into(),
    };
    def.unit.map_or(layout.clone(), |unit| format!("{layout}, {unit}"))
}

fn meaning_of(def: &FieldDef) -> String {
    let Style::Enum(codes) = def.style else { return def.help.into() };
    let codes: Vec<_> = codes.iter().map(|(code, label)| format!("`0x{code:02X}` {label}")).collect();
    format!("{} {}.", def.help, codes.join(", "))
}

fn page(protocol: &Protocol) -> String {
    let (id, name) = (protocol.id, protocol.name);
    let mut seen = std::collections::BTreeSet::new();
    let fields = protocol.all_fields().filter(|def| seen.insert(def.id));
    let fields = fields.map(|def| vec![format!("`{}`", def.id), def.label.into(), kind_of(def), meaning_of(def)]);
    let diagnostics = protocol
        .diagnostics
        .iter()
        .map(|def| vec![format!("`{}`", def.id), def.severity.name().into(), def.title.into()]);
    format!(
        "# {name}: fields and diagnostics\n\nGenerated from the definitions. [{name}](../protocols/{id}.md) describes the protocol and its settings.\n{}{}",
        table("Fields", &["Id", "Label", "Kind", "Meaning"], fields),
        table("Diagnostics", &["Id", "Severity", "Meaning"], diagnostics),
    )
}

#[test]
fn the_field_reference_is_current() {
    for protocol in PROTOCOLS {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/fields/{}.md", protocol.id));
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, page(protocol)).unwrap();
        }
        let written = std::fs::read_to_string(&path).unwrap_or_default();
        assert!(written == page(protocol), "{} is out of date: run UPDATE_DOCS=1 cargo test reference", path.display());
    }
}
