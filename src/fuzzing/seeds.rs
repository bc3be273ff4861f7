//! The inputs that a search starts from: the test cases, input files, fixtures, templates and manual.

use std::fs;
use std::path::{Path, PathBuf};

use super::frames::{SEALED_LINE, SEPARATOR, values_of};
use super::readers::{DEMOS, FILE_NAMES};
use crate::analysis::open::file_formats;
use crate::analysis::saved::{self, chunk};
use crate::analysis::{Index, Plan};
use crate::model::Time;
use crate::model::text::from_hex;
use crate::protocol::{PROTOCOLS, Protocol, Settings, by_id};

/// Longer files are cut, since a short input is mutated to more effect.
const MAX_SEED: usize = 1500;

/// Frames, and the settings that they need.
type Conversation = (Vec<Vec<u8>>, &'static [(&'static str, &'static str)]);

/// The first inputs for a target.
pub fn seeds(target: &str) -> Vec<Vec<u8>> {
    let files = || paths("tests/inputs").chain(paths("tests/fixtures")).map(|path| fs::read(path).expect("a file"));
    let mut seeds: Vec<Vec<u8>> = match (target, by_id(target)) {
        (_, Some(protocol)) => traffic(protocol),
        ("text", _) => with_choices(files().chain(quoted_in("docs/input-formats.md")), &[[0, 0], [0, 40]]),
        ("files", _) => {
            let binary = files().filter(|file| file.contains(&0) || file.contains(&b'=')).chain(saved_captures());
            let forced =
                (0..=file_formats().len()).map(|format| [(format + 16 * (format % FILE_NAMES.len())) as u8, 1]);
            with_choices(binary, &forced.collect::<Vec<_>>())
        }
        ("filter", _) => {
            let tests = (0..).zip(PROTOCOLS).flat_map(|(slot, protocol)| {
                let tests = protocol.all_fields().map(|def| format!("{} == 1 || !valid", def.id).into_bytes());
                with_choices(tests.step_by(3), &[[slot, 0]])
            });
            with_choices(quoted_in("docs/filters.md"), &[[0, 0], [4, 9]]).into_iter().chain(tests).collect()
        }
        _ => links(),
    };
    seeds.iter_mut().for_each(|seed| seed.truncate(if target == "files" { 3 * MAX_SEED } else { MAX_SEED }));
    seeds
}

fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn paths(folder: &str) -> impl Iterator<Item = PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(path(folder)).expect("a folder").flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths.into_iter().filter(|path| path.is_file())
}

/// The code spans of a page of the manual.
fn quoted_in(page: &str) -> Vec<Vec<u8>> {
    let text = fs::read_to_string(path(page)).expect("a page").replace("`<br>`", "\n").replace("\\|", "|");
    text.split('`').skip(1).step_by(2).map(Vec::from).collect()
}

fn with_choices(contents: impl IntoIterator<Item = Vec<u8>>, choices: &[[u8; 2]]) -> Vec<Vec<u8>> {
    let each = |content: Vec<u8>| choices.iter().map(move |choice| [choice, &content[..]].concat());
    contents.into_iter().flat_map(each).collect()
}

fn traffic(protocol: &'static Protocol) -> Vec<Vec<u8>> {
    let lines = |text: &str| text.lines().filter_map(from_hex).collect::<Vec<_>>();
    let templates = protocol.templates.iter().map(|template| (lines(template.hex), template.settings));
    let examples = protocol.examples.iter().map(|example| (lines(example.text), example.settings));
    let cases = fs::read_to_string(path(&format!("tests/cases/{}.jsonl", protocol.id))).expect("a case file");
    let cases = cases.lines().filter_map(|line| {
        let case: serde_json::Value = serde_json::from_str(line).ok()?;
        Some((lines(case["input"].as_str()?), &[][..]))
    });
    let time = Time::unix_seconds(1_700_000_000).expect("a time in range");
    let demos = (0..12).map(|first| {
        let messages = (first * 3..first * 3 + 3).flat_map(|step| (protocol.demo)(step, time));
        (messages.map(|message| message.bytes).collect(), protocol.examples[0].settings)
    });
    let seed = |(number, (frames, settings)): (usize, Conversation)| {
        let choices = protocol.settings.iter().map(|def| {
            let is_set = |value: &&str| settings.contains(&(def.key, *value));
            values_of(def).iter().position(is_set).unwrap_or(0) as u8
        });
        let pieces: Vec<_> = frames.iter().map(|frame| [&SEALED_LINE, &frame[..]].concat()).collect();
        [(number % 15) as u8, 2, 60].into_iter().chain(choices).chain(pieces.join(SEPARATOR)).collect()
    };
    templates.chain(examples).chain(cases).chain(demos).enumerate().map(seed).collect()
}

fn saved_captures() -> impl Iterator<Item = Vec<u8>> {
    PROTOCOLS.into_iter().zip(&*DEMOS).filter_map(|(protocol, capture)| {
        let plan = Plan::single(protocol, Settings::default());
        let mut writer = saved::Writer::new(Vec::new(), &plan).ok()?;
        writer.add_notes(&[(0, "A note".into())]);
        Index::build(plan, capture).views(capture).try_for_each(|view| writer.row(capture, &view)).ok()?;
        writer.finish().ok()
    })
}

fn links() -> Vec<Vec<u8>> {
    let view = "protocol=kena&filter=valid&row=1&field=0.1&tab=plot&note=0:Here&column=kena.from&plot=kena.to";
    let settings = PROTOCOLS.iter().flat_map(|protocol| protocol.settings).map(|def| {
        format!("{}={}&hex=059785B1&hex=55AA0101", def.key, values_of(def).pop().unwrap_or_default()).into_bytes()
    });
    let shared = fs::read(path("tests/fixtures/link-v1.txt")).expect("a fixture").trim_ascii().to_vec();
    let mut seeds = with_choices(settings.chain([shared, format!("{view}&hex=FBF5FE").into()]), &[[0, 1]]);
    for (slot, capture) in (0..).zip(&*DEMOS) {
        let chunk = chunk::encode(capture);
        let payload = [view.as_bytes(), b"\n", &chunk[..chunk.len() - chunk::check_of(&[]).len()]].concat();
        let analyses = (0..6).map(|analysis| [4 * slot + 2, 4 * analysis + 1]);
        seeds.extend(with_choices([payload], &analyses.chain([[1, 0], [3, 0]]).collect::<Vec<_>>()));
    }
    seeds
}
