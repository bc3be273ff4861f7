//! Helpers for the tests of every module.

pub mod cases;
pub mod properties;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::analysis::open::file_formats;
use crate::capture::{Boundary, Capture, Stamp};
pub use crate::fuzzing::invariants::assert_well_formed;
use crate::input::{Loaded, Stream};
use crate::model::text::{from_hex, to_hex};
use crate::model::{Field, Row, Time, Value};
use crate::protocol::{DemoMessage, Protocol, Settings};

pub fn hex(text: &str) -> Vec<u8> {
    from_hex(text).unwrap_or_else(|| panic!("not hex: {text}"))
}

pub fn settings(pairs: &[(&str, &str)]) -> Settings {
    let mut settings = Settings::default();
    pairs.iter().for_each(|(key, value)| settings.set(key, value).unwrap());
    settings
}

/// Decodes hex, a message to a line, and checks the structure of the rows.
pub fn decode(protocol: &str, text: &str, settings: &[(&str, &str)]) -> Vec<Row> {
    let options = crate::Options::new().protocol(protocol).input("hex");
    let rows =
        crate::decode(text, &settings.iter().fold(options, |options, (key, value)| options.set(key, value))).unwrap();
    assert_well_formed(&rows);
    rows
}

/// The time of each of the demo's first steps, with what it sends then.
pub fn demo_steps(protocol: &Protocol, steps: u64) -> impl Iterator<Item = (Time, Vec<DemoMessage>)> {
    (0..steps).map(|step| {
        let time = Time::unix_millis(1_700_000_000_000 + 200 * step as i64).unwrap();
        (time, (protocol.demo)(step, time))
    })
}

/// Those steps as a live capture has them.
pub fn demo_capture(protocol: &Protocol, steps: u64) -> Capture {
    let mut capture = Capture::growing();
    for (time, messages) in demo_steps(protocol, steps) {
        for DemoMessage { bytes, direction, topic } in messages {
            let stamp =
                Stamp { time: Some(time), direction: Some(direction), topic: topic.as_deref(), ..Stamp::default() };
            if topic.is_some() {
                capture.push_message(stamp, &bytes);
            } else {
                capture.stamp(stamp);
                capture.push(&bytes);
            }
        }
        capture.boundary(Boundary::Pause);
    }
    capture
}

/// Reads a file in chunks. Also gives how many bytes the capture had before the file was known to end.
pub fn stream_file(file: &[u8], format: &str, chunk: usize) -> (u64, Loaded) {
    let mut stream = Stream::new(None, Some(format), &file_formats()).unwrap();
    file.chunks(chunk).for_each(|chunk| stream.feed(chunk).unwrap());
    (stream.loaded().capture.end(), stream.finish().unwrap())
}

/// The value of the first field with this id.
#[track_caller]
pub fn value<'a>(row: &'a Row, id: &str) -> &'a Value {
    &Field::find(&row.fields, id).unwrap_or_else(|| panic!("no {id} in {}", to_hex(&row.bytes))).value
}

pub fn diagnostic_ids(row: &Row) -> Vec<&'static str> {
    row.diagnostics.iter().map(|diagnostic| diagnostic.id).collect()
}

/// Runs `test` on `cases` values, the same ones every time.
#[track_caller]
pub fn for_seeded<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 400, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
