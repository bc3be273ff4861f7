//! What must hold for every protocol. Each one's tests call `protocol_properties!`.

use std::collections::BTreeSet;
use std::fmt::Arguments;

use proptest::prelude::*;
use proptest::sample::Index as Pick;

use super::cases::{self, assert_round_trip};
use super::{assert_well_formed, decode, demo_capture, demo_steps, for_seeded, settings};
use crate::analysis::{Index, Plan, Splitter, encode::encode};
use crate::capture::{Boundary, Capture};
use crate::model::{DiagnosticDef, Field, Reading, Row, RowKind, Sink, Span, Value, Wants, Wire};
use crate::protocol::{Protocol, Settings};

macro_rules! protocol_properties {
    ($protocol:expr) => {
        $crate::testkit::properties::protocol_properties!(@each $protocol;
            cases_pass, definitions_are_complete, examples_and_templates_are_sound, demo_is_valid_traffic,
            chunking_changes_nothing, every_truncation_tiles, damaged_and_arbitrary_bytes_tile,
            edited_values_survive_encoding, reshaped_frames_are_valid, edited_bytes_are_checked_afresh);
    };
    (@each $protocol:expr; $($property:ident),+) => {$(
        #[test]
        fn $property() {
            $crate::testkit::properties::$property($protocol);
        }
    )+};
}
pub(crate) use protocol_properties;

/// A sink for which dissectors take their shortcuts.
#[derive(Default)]
struct SamplesAlone(Vec<String>);

impl Sink for SamplesAlone {
    fn wants(&self) -> Wants {
        Wants { samples: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn sample(&mut self, reading: &Reading<'_>) {
        self.0.push(format!("{} {}", reading.channel, Value::from_raw(reading.value)));
    }
}

/// The rows of a capture, which are the same whether dissected in sequence or later, alone and backwards.
pub fn rows_of(protocol: &'static Protocol, capture: &Capture, settings: &Settings) -> Vec<Row> {
    let plan = Plan::single(protocol, settings.clone());
    let mut rows = Vec::new();
    Splitter::new(plan.clone(), capture).advance(capture, usize::MAX, &mut |row| rows.push(row.to_row()));
    assert_well_formed(&rows);
    assert_eq!(rows.iter().map(|row| row.bytes.len()).sum::<usize>(), capture.bytes().len());
    let index = Index::build(plan, capture);
    for row in rows.iter().rev() {
        let view = index.view(capture, row.index as usize).unwrap();
        assert_eq!(format!("{:?}", view.to_row()), format!("{row:?}"));
        assert_eq!(view.verdict().worst, row.diagnostics.iter().map(|diagnostic| diagnostic.severity).max());
        assert_eq!(view.to_brief_row().summary, row.summary);
        let mut samples = SamplesAlone::default();
        view.dissect(&mut samples);
        assert_eq!(samples.0, row.samples.iter().map(|it| format!("{} {}", it.channel, it.value)).collect::<Vec<_>>());
    }
    rows
}

/// Each template's rows, with its settings.
fn templates(protocol: &'static Protocol) -> Vec<(Vec<Row>, Settings)> {
    protocol.templates.iter().map(|t| (decode(protocol.id, t.hex, t.settings), settings(t.settings))).collect()
}

/// Real frames in their order: the demo's, then the templates.
fn corpus(protocol: &'static Protocol) -> Vec<Vec<u8>> {
    let demo = demo_steps(protocol, 30).flat_map(|(_, messages)| messages);
    let templates = templates(protocol).into_iter().flat_map(|(rows, _)| rows).map(|row| row.bytes);
    demo.map(|message| message.bytes).chain(templates).collect()
}

/// Runs of real frames, some damaged, some replaced by random bytes, with or without boundaries between them.
fn traffic(protocol: &'static Protocol) -> impl Strategy<Value = Vec<(Vec<u8>, Boundary)>> {
    let corpus = corpus(protocol);
    let piece = (0..10u8, any::<Pick>(), any::<u8>(), prop::collection::vec(any::<u8>(), 1..40));
    let boundary = prop::sample::select(&[Boundary::None, Boundary::Line, Boundary::Message, Boundary::Pause][..]);
    (any::<Pick>(), prop::collection::vec(piece, 1..16), boundary).prop_map(move |(first, pieces, boundary)| {
        let frames = corpus.iter().cycle().skip(first.index(corpus.len())).cloned();
        let damage = |(mut frame, (kind, at, byte, random)): (Vec<u8>, (u8, Pick, u8, Vec<u8>))| {
            let at = at.index(frame.len());
            match kind {
                0 => frame[at] ^= 1 << (byte % 8),
                1 => frame[at] = byte,
                2 => frame.truncate(at + 1),
                3 => frame = random,
                _ => {}
            }
            (frame, boundary)
        };
        frames.zip(pieces).map(damage).collect()
    })
}

fn capture_of(pieces: &[(Vec<u8>, Boundary)]) -> Capture {
    let mut capture = Capture::new();
    for (bytes, boundary) in pieces {
        capture.push(bytes);
        capture.boundary(*boundary);
    }
    capture
}

pub fn cases_pass(protocol: &'static Protocol) {
    let cases = cases::of(protocol);
    assert!(!cases.is_empty());
    cases.iter().for_each(cases::Case::check);
}

pub fn definitions_are_complete(protocol: &'static Protocol) {
    let prefix = format!("{}.", protocol.id);
    let mut ids = BTreeSet::new();
    for def in protocol.all_fields() {
        let tidy = def.id.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'.'));
        assert!(def.id.starts_with(&prefix) && tidy, "{}", def.id);
        assert!(!def.label.is_empty() && def.help.ends_with('.'), "{} needs a label and a sentence of help", def.id);
        assert!(protocol.all_fields().all(|other| other.id != def.id || std::ptr::eq(other, def)), "{} twice", def.id);
    }
    for def in protocol.diagnostics {
        assert!(def.id.starts_with(&prefix) && ids.insert(def.id), "{}", def.id);
    }
    assert!(protocol.settings.iter().all(|def| def.key.starts_with(&prefix)) && !protocol.about.is_empty());
}

pub fn examples_and_templates_are_sound(protocol: &'static Protocol) {
    assert!(!protocol.examples.is_empty() && !protocol.templates.is_empty());
    for example in protocol.examples {
        let options = crate::Options::new().protocol(protocol.id);
        let options = example.settings.iter().fold(options, |options, (key, value)| options.set(key, value));
        let rows = crate::decode(example.text, &options).unwrap();
        assert!(rows.iter().any(|row| row.kind == RowKind::Frame && row.valid), "{}", example.title);
    }
    for ((rows, settings), template) in templates(protocol).iter().zip(protocol.templates) {
        assert_eq!(rows.len(), template.hex.lines().count(), "{}", template.title);
        for row in rows {
            assert!(row.kind == RowKind::Frame && row.valid, "{}: {:?}", template.title, row.diagnostics);
            assert_round_trip(row, settings);
        }
    }
}

pub fn demo_is_valid_traffic(protocol: &'static Protocol) {
    let sent: Vec<_> = demo_steps(protocol, 300).flat_map(|(_, messages)| messages).map(|it| it.bytes).collect();
    let mut capture = demo_capture(protocol, 300);
    capture.finish();
    let rows = rows_of(protocol, &capture, &settings(protocol.examples[0].settings));
    assert_eq!(rows.iter().find(|row| !row.valid), None);
    assert_eq!(rows.iter().map(|row| row.bytes.clone()).collect::<Vec<_>>(), sent);
    assert!(rows.iter().map(|row| row.samples.len()).sum::<usize>() >= 100, "the demo has too little to plot");
}

pub fn chunking_changes_nothing(protocol: &'static Protocol) {
    for_seeded(150, (traffic(protocol), prop::collection::vec(1..24usize, 1..5)), |(pieces, sizes)| {
        let whole = rows_of(protocol, &capture_of(&pieces), &Settings::default());
        let (mut capture, mut rows, mut sizes) = (Capture::growing(), Vec::new(), sizes.into_iter().cycle());
        let mut splitter = Splitter::new(Plan::single(protocol, Settings::default()), &capture);
        let mut catch_up = |capture: &mut Capture| {
            while splitter.advance(capture, 7, &mut |row| rows.push(row.to_row())) {}
            splitter.forget();
            capture.discard_before(splitter.needs_from());
        };
        for (bytes, boundary) in &pieces {
            let mut rest = bytes.as_slice();
            while !rest.is_empty() {
                catch_up(&mut capture);
                let size = sizes.next().unwrap().min(rest.len());
                capture.push(rest.split_off(..size).unwrap());
            }
            capture.boundary(*boundary);
        }
        capture.finish();
        catch_up(&mut capture);
        let outline = |rows: &[Row]| rows.iter().map(|row| (row.kind, row.bytes.len())).collect::<Vec<_>>();
        assert_eq!(outline(&rows), outline(&whole));
        assert_eq!(format!("{rows:?}"), format!("{whole:?}"));
    });
}

pub fn every_truncation_tiles(protocol: &'static Protocol) {
    for (rows, settings) in templates(protocol) {
        let mut pieces: Vec<_> = rows.into_iter().map(|row| (row.bytes, Boundary::Line)).collect();
        while pieces.last_mut().unwrap().0.pop().is_some() {
            rows_of(protocol, &capture_of(&pieces), &settings);
        }
    }
}

/// Whatever is still valid after damage encodes to the same bytes.
pub fn damaged_and_arbitrary_bytes_tile(protocol: &'static Protocol) {
    let arbitrary = prop::collection::vec(any::<u8>(), 0..600).prop_map(|bytes| vec![(bytes, Boundary::None)]);
    for_seeded(300, prop_oneof![3 => traffic(protocol), 1 => arbitrary], |pieces| {
        for row in rows_of(protocol, &capture_of(&pieces), &Settings::default()) {
            if row.kind == RowKind::Frame && row.valid {
                assert_round_trip(&row, &Settings::default());
            }
        }
    });
}

/// Decodes `bytes` in place of the last of `rows`.
fn in_place_of_last(protocol: &'static Protocol, rows: &[Row], bytes: &[u8], settings: &Settings) -> Row {
    let pieces: Vec<_> = rows.iter().map(|row| (row.bytes.clone(), Boundary::Line)).collect();
    let capture = capture_of(&pieces);
    let index = Index::build(Plan::single(protocol, settings.clone()), &capture);
    index.view(&capture, rows.len() - 1).unwrap().with_bytes(bytes).to_row()
}

/// A payload, address or time of a template takes a random value of its layout. Encoding either refuses it, or
/// gives a frame that has it. Most must succeed.
pub fn edited_values_survive_encoding(protocol: &'static Protocol) {
    use crate::model::Role::{Address, Payload, Time};
    let is_free = |field: &Field| {
        let plain = field.def.is_some_and(|def| !def.computed && def.bits.is_empty() && def.label_of(0).is_none());
        let sized =
            field.wire.is_some_and(|wire| wire.size().is_some() || matches!(wire, Wire::Text | Wire::TerminatedText));
        plain && sized && matches!(field.role, Address | Payload | Time)
    };
    let mut choices = Vec::new();
    for (rows, settings) in templates(protocol) {
        let fields = &rows.last().unwrap().fields;
        let free = Field::walk(fields).filter(|field| field.length > 0 && is_free(field));
        choices.extend(free.map(|field| (rows.clone(), settings.clone(), Field::path_to_byte(fields, field.offset))));
    }
    let survived = std::cell::Cell::new(0);
    for_seeded(400, (any::<Pick>(), any::<[u8; 16]>(), "[a-z]{1,8}"), |(pick, random, text)| {
        let (rows, settings, path) = pick.get(&choices);
        let mut fields = rows.last().unwrap().fields.clone();
        let field = Field::at_mut(&mut fields, path).unwrap();
        let (wire, def) = (field.wire.unwrap(), field.def.unwrap());
        let bytes: Vec<u8> = random.into_iter().cycle().take(wire.size().unwrap_or_default()).collect();
        field.value = match wire {
            Wire::Text | Wire::TerminatedText | Wire::PaddedText(_) => Value::Text(text),
            _ => Value::from_raw(def.scale(wire.decode(&bytes))),
        };
        let wanted = field.value.to_string();
        let Ok(bytes) = encode(protocol, &fields, settings, false) else { return };
        let row = in_place_of_last(protocol, rows, &bytes, settings);
        assert!(row.valid, "{} = {wanted}: {:?}", def.id, row.diagnostics);
        let has_it = Field::walk(&row.fields).any(|field| field.id == def.id && field.value.to_string() == wanted);
        assert!(has_it, "{} = {wanted} was lost in {bytes:02x?}", def.id);
        survived.set(survived.get() + 1);
    });
    assert!(survived.get() >= 240, "only {} of 400 edits were accepted", survived.get());
}

/// What the framer and the tracker found out about a frame's bytes does not vouch for a draft's.
pub fn edited_bytes_are_checked_afresh(protocol: &'static Protocol) {
    let capture = demo_capture(protocol, 3);
    let index = Index::build(Plan::single(protocol, settings(protocol.examples[0].settings)), &capture);
    for view in index.views(&capture) {
        let mut bytes = view.bytes().to_vec();
        // Without a checksum, only a wrong size is sure to be a fault.
        match Field::walk(&view.to_row().fields).any(|field| field.role == crate::model::Role::Checksum) {
            true => bytes[view.bytes().len() - 2] ^= 1,
            false => bytes.truncate(bytes.len() - 1),
        }
        let draft = view.with_bytes(&bytes);
        assert!(!draft.verdict().is_valid() && !draft.to_row().valid, "{bytes:02x?}");
    }
}

pub fn reshaped_frames_are_valid(protocol: &'static Protocol) {
    for (rows, settings) in templates(protocol) {
        let original = rows.last().unwrap();
        for reshape in (protocol.reshapes)(&original.fields) {
            let what = format!("{:?} {} on {}", reshape.change, reshape.part, original.summary);
            let bytes =
                encode(protocol, &reshape.fields, &settings, false).unwrap_or_else(|error| panic!("{what}: {error}"));
            let row = in_place_of_last(protocol, &rows, &bytes, &settings);
            assert!(row.valid && bytes != original.bytes, "{what}: {:?}", row.diagnostics);
        }
    }
}
