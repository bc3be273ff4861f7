//! The target for a protocol: its framer, dissector and encoder.
//!
//! An input is three choices, one more for each setting, and then pieces of traffic with `SEPARATOR` between them.
//! A piece begins with two bytes that say how it is marked.

use super::analyses::{self, ANALYSES};
use super::{Input, seal};
use crate::analysis::detect::detect;
use crate::analysis::encode::encode;
use crate::analysis::{Index, Plan, Splitter};
use crate::capture::{Boundary, Capture, Stamp};
use crate::model::text::to_hex;
use crate::model::{Clock, Direction, Field, Row, RowKind, Time, Value};
use crate::protocol::{Link, Protocol, SettingDef, Settings};

pub const SEPARATOR: &[u8] = b"\xc9\x9c";
/// The marks of a piece that is sealed and ends its line.
pub const SEALED_LINE: [u8; 2] = [0x81, 0];

pub struct Piece {
    pub bytes: Vec<u8>,
    pub is_sealed: bool,
    marks: usize,
    time_step: usize,
}

pub fn values_of(setting: &SettingDef) -> Vec<&'static str> {
    let choices = setting.choices.iter().map(|(value, _)| *value);
    [setting.default].into_iter().chain(choices).chain(setting.free_text.map(|(sample, _)| sample)).collect()
}

pub fn run(protocol: &'static Protocol, mut input: Input<'_>) {
    let (check, first, second) = (input.choice(), input.choice(), input.choice());
    let mut settings = Settings::default();
    for setting in protocol.settings {
        settings.set(setting.key, input.one_of(&values_of(setting))).expect("a listed value");
    }
    let mut pieces = pieces(input.0);
    seal::seal(protocol, &settings, &mut pieces);
    let mut capture = Capture::new();
    play(protocol, &pieces, usize::MAX, &mut capture, &mut |_| {});
    let plan = match check & 0x80 {
        0 => Plan::single(protocol, settings),
        _ => detect(&capture, Some(protocol), &settings).plan,
    };
    let index = Index::build(plan.clone(), &capture);
    let rows = analyses::rows(&index, &capture);
    match check & 0x0f {
        0..4 => assert_chunking_changes_nothing(protocol, &pieces, plan, 1 + first, &rows),
        4..6 => rows.iter().for_each(|row| assert_round_trip(protocol, row, &plan.settings)),
        6 | 7 => rows.iter().rev().take(2).for_each(|row| edit(protocol, row, &plan.settings, first, second)),
        // A draft puts any bytes in the place of any frame.
        8 => index.views(&capture).zip(pieces.iter().rev()).for_each(|(view, piece)| {
            analyses::assert_alone(view.with_bytes(&piece.bytes).to_row());
        }),
        other => ANALYSES[(other - 9) % ANALYSES.len()](&index, &capture, &rows),
    }
}

fn pieces(mut bytes: &[u8]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while !bytes.is_empty() {
        let end = memchr::memmem::find(bytes, SEPARATOR).unwrap_or(bytes.len());
        let mut piece = Input(&bytes[..end]);
        let (marks, time_step) = (piece.choice(), piece.choice());
        pieces.push(Piece { bytes: piece.0.to_vec(), is_sealed: marks & 0x80 != 0, marks, time_step });
        bytes = bytes.get(end + SEPARATOR.len()..).unwrap_or_default();
    }
    pieces
}

/// Appends the pieces to `capture`, at most `chunk` bytes at a time.
fn play(
    protocol: &Protocol,
    pieces: &[Piece],
    chunk: usize,
    capture: &mut Capture,
    after: &mut dyn FnMut(&mut Capture),
) {
    use Boundary::{Gap, Line, Message, Pause};
    let mut nanos = 0_i64;
    for piece in pieces {
        // From a nanosecond to centuries, backwards too.
        nanos = nanos.saturating_add((if piece.time_step & 0x40 == 0 { 1 } else { -1 }) << (piece.time_step % 64));
        let clock = if piece.time_step & 0x80 == 0 { Clock::Utc } else { Clock::Elapsed };
        let topic = match protocol.link {
            Link::Mqtt { publish, .. } if piece.marks & 0x20 != 0 => topic(publish, piece),
            _ => None,
        };
        capture.stamp(Stamp {
            time: (piece.time_step != 0).then(|| Time::new(nanos, clock)),
            direction: [None, Some(Direction::Rx), Some(Direction::Tx), None][piece.marks >> 3 & 3],
            topic: topic.as_deref(),
            ..Stamp::default()
        });
        for bytes in piece.bytes.chunks(chunk) {
            after(capture);
            capture.push(bytes);
        }
        match piece.marks & 7 {
            7 => capture.event(None, "Overrun", true),
            kind => capture.boundary([Boundary::None, Line, Message, Pause, Gap, Line, Boundary::None][kind]),
        }
    }
}

fn topic(publish: fn(&[u8]) -> Option<String>, piece: &Piece) -> Option<String> {
    let last_level = ["STREAMING", "SENSOR/1", "UPDATE", "CREATE"][piece.time_step % 4];
    if piece.marks & 0x40 == 0 { publish(&piece.bytes) } else { Some(format!("F4B85E00A14B0000/{last_level}")) }
}

fn assert_chunking_changes_nothing(protocol: &Protocol, pieces: &[Piece], plan: Plan, chunk: usize, whole: &[Row]) {
    let (mut capture, mut expected) = (Capture::growing(), whole.iter());
    let mut splitter = Splitter::new(plan, &capture);
    let mut catch_up = |capture: &mut Capture| {
        while splitter.advance(capture, chunk, &mut |row| analyses::assert_same(&row.to_row(), expected.next())) {}
        splitter.forget();
        capture.discard_before(splitter.needs_from());
    };
    play(protocol, pieces, chunk, &mut capture, &mut catch_up);
    capture.finish();
    catch_up(&mut capture);
    assert_eq!(expected.next(), None, "a row is missing when the bytes come in chunks");
}

fn assert_round_trip(protocol: &'static Protocol, row: &Row, settings: &Settings) {
    let encoded = encode(protocol, &row.fields, settings, false);
    if row.kind == RowKind::Frame && row.valid {
        assert_eq!(encoded.map(|bytes| to_hex(&bytes)), Ok(to_hex(&row.bytes)), "{settings:?}");
    }
}

/// Whatever is done to a tree, the encoder gives bytes or refuses.
fn edit(protocol: &'static Protocol, row: &Row, settings: &Settings, which: usize, how: usize) {
    let mut fields = row.fields.clone();
    change(&mut fields, which, how);
    for keep_computed in [false, true] {
        let _ = encode(protocol, &fields, settings, keep_computed);
    }
    for reshape in (protocol.reshapes)(&row.fields).iter().skip(which % 16).take(2) {
        let _ = encode(protocol, &reshape.fields, settings, false);
    }
}

fn change(fields: &mut Vec<Field>, which: usize, how: usize) {
    let (Some(at), Some(deeper)) = (which.checked_rem(fields.len()), which.checked_div(fields.len())) else { return };
    if deeper > 0 && !fields[at].children.is_empty() {
        return change(&mut fields[at].children, deeper - 1, how);
    }
    match how {
        0..64 => fields[at].value = (i64::MAX >> how).into(),
        64..128 => fields[at].value = (i64::MIN >> (how - 64)).into(),
        128..160 => fields[at].value = Value::Text("7e".repeat((1 << ((how - 128) / 2)) - how % 2)),
        160..168 => fields[at].value = [f64::NAN, f64::INFINITY, 1e300, -0.5][how % 4].into(),
        168..176 => fields[at].value = Value::Text("é\0".repeat(how - 168)),
        176..184 => fields[at].children.clear(),
        184..200 => drop(fields.remove(at)),
        200..216 => fields.insert(at, fields[at].clone()),
        216..224 => fields[at] = Field::group(fields[at].id.clone(), fields.clone()),
        _ => fields.swap(at, how % (at + 1)),
    }
}
