//! The targets for what reads text, files, filters and links. Each input is two choices and then the content.

use std::sync::LazyLock;

use super::Input;
use super::analyses::{self, ANALYSES};
use super::invariants::assert_plain;
use crate::analysis::detect::detect;
use crate::analysis::filter::{Filter, complete};
use crate::analysis::open::{file_formats, open};
use crate::analysis::saved::chunk;
use crate::analysis::{Index, Plan, share};
use crate::capture::{Capture, Stamp};
use crate::input::{self, InputError, Loaded, Source, Stream};
use crate::model::Time;
use crate::protocol::{PROTOCOLS, Protocol, Settings, by_id};

pub const FILE_NAMES: [&str; 5] = ["capture", "Shed_2024-05-01-12-00-00.db", "a.bdb", "1700000000.rd", "é_-é.db"];

/// Captures past this size come from an expansion, and would only slow the search down.
const MAX_DECODED: usize = 4096;

pub fn text(mut input: Input<'_>) {
    let format = input::formats(&[]).get(input.choice().wrapping_sub(1) % 32).map(|(id, _)| *id);
    let (how, text) = (input.choice(), input.0);
    let outcome = match how % 64 {
        0 => input::read(Source { bytes: text, name: None }, format, &[]),
        part => {
            // The format is decided from what came before the pause.
            let (head, rest) = text.split_at(text.len() * part / 64);
            let read = |chunk: usize| -> Result<Loaded, InputError> {
                let mut stream = Stream::new(None, format, &[])?;
                stream.feed(head).and_then(|()| stream.quiet())?;
                rest.chunks(chunk).try_for_each(|chunk| stream.feed(chunk))?;
                stream.finish()
            };
            let whole = read(usize::MAX);
            assert!(read(1 + how / 64) == whole, "chunking changed the result from {whole:?}");
            whole
        }
    };
    assert_safe_to_show(&outcome);
}

pub fn files(mut input: Input<'_>) {
    let (choice, analysis) = (input.choice(), input.choice());
    let format = file_formats().get((choice % 16).wrapping_sub(1)).map(|format| format.id);
    let name = Some(FILE_NAMES[choice / 16 % FILE_NAMES.len()]);
    // The format is decided from what came before the pause.
    let (head, rest) = input.0.split_at(input.0.len() / 4);
    let streamed = |chunk: usize| {
        let mut stream = Stream::new(name, format, &file_formats())?;
        stream.feed(head).and_then(|()| stream.quiet())?;
        rest.chunks(chunk).try_for_each(|chunk| stream.feed(chunk))?;
        stream.finish()
    };
    let outcome = if analysis >= 128 { streamed(61) } else { open(Source { bytes: input.0, name }, format) };
    assert!(analysis < 128 || streamed(usize::MAX) == outcome, "chunking changed the result to {outcome:?}");
    assert_safe_to_show(&outcome);
    if let Ok(loaded) = outcome {
        decode(&loaded.capture, loaded.protocol.and_then(by_id), &loaded.settings, analysis);
    }
}

pub fn link(mut input: Input<'_>) {
    let (form, analysis) = (input.choice(), input.choice());
    let line_end = memchr::memchr(b'\n', input.0).map_or(0, |at| at + 1);
    let (query, body) = input.0.split_at(line_end);
    let sealed = [body, &chunk::check_of(body)].concat();
    let outcome = match form % 4 {
        0 => share::read(&String::from_utf8_lossy(input.0)),
        1 => share::read(&share::pack(&[query, &sealed].concat())),
        times => {
            let mut capture = Capture::new();
            if (1..times).all(|_| chunk::append(&mut capture, &sealed).is_ok()) {
                return decode(&capture, Some(PROTOCOLS[form / 4 % PROTOCOLS.len()]), &[], analysis);
            }
            return assert_eq!(capture, Capture::new(), "a refused chunk left something behind");
        }
    };
    match outcome {
        Ok(link) => decode(&link.capture, link.view.protocol.as_deref().and_then(by_id), &link.view.settings, analysis),
        Err(error) => assert_plain(&error.to_string()),
    }
}

pub fn filter(mut input: Input<'_>) {
    let (place, cursor, text) = (input.choice(), input.choice(), String::from_utf8_lossy(input.0));
    let (protocol, row) = (place % PROTOCOLS.len(), place / PROTOCOLS.len());
    if cursor % 8 == 1 {
        return assert!(text.get(complete(&text, text.len().saturating_sub(cursor / 8)).replaces).is_some());
    }
    let filter = match Filter::parse(&text) {
        Ok(filter) => filter,
        Err(error) => {
            assert!(error.column - 1 + error.length <= text.chars().count(), "{error:?}");
            return assert_plain(&error.to_string());
        }
    };
    let negation = Filter::parse(&format!("!({text})"));
    INDEXES.with(|indexes| {
        let index = &indexes[protocol];
        let view = index.view(&DEMOS[protocol], row % index.len()).expect("a row");
        let matches = filter.matches(&view);
        assert_eq!(filter.judge(&view).matches, matches);
        assert!(negation.iter().all(|negation| negation.matches(&view) != matches));
    });
}

thread_local! {
    static INDEXES: [Index; PROTOCOLS.len()] =
        std::array::from_fn(|slot| Index::build(Plan::single(PROTOCOLS[slot], Settings::default()), &DEMOS[slot]));
}

/// A little traffic of each protocol.
pub static DEMOS: LazyLock<[Capture; PROTOCOLS.len()]> = LazyLock::new(|| {
    PROTOCOLS.map(|protocol| {
        let (mut capture, time) = (Capture::new(), Time::unix_seconds(1_700_000_000).expect("a time in range"));
        for message in (0..8).flat_map(|step| (protocol.demo)(step, time)).take(8) {
            let (direction, topic) = (Some(message.direction), message.topic.as_deref());
            capture.push_message(Stamp { time: Some(time), direction, topic, ..Stamp::default() }, &message.bytes);
        }
        capture.event(None, "Overrun", true);
        capture.push(b"noise");
        capture
    })
});

/// Decodes for a quarter of the choices, since that takes far longer than reading.
fn decode(capture: &Capture, protocol: Option<&'static Protocol>, chosen: &[(String, String)], choice: usize) {
    let mut settings = Settings::default();
    for (key, value) in chosen {
        settings.set(key, value).unwrap_or_else(|error| assert_plain(&error.to_string()));
    }
    if choice % 4 == 1 && capture.bytes().len() <= MAX_DECODED {
        let index = Index::build(detect(capture, protocol, &settings).plan, capture);
        ANALYSES[choice / 4 % ANALYSES.len()](&index, capture, &analyses::rows(&index, capture));
    }
}

fn assert_safe_to_show(outcome: &Result<Loaded, InputError>) {
    match outcome {
        Ok(loaded) => {
            assert_plain(&loaded.notice());
            loaded.ignored.iter().for_each(|(_, text)| assert_plain(text));
        }
        Err(error) => assert_plain(&error.to_string()),
    }
}
