use super::*;
use crate::analysis::saved::{SIGNATURE, to_bytes};
use crate::analysis::{Index, Plan, open::open};
use crate::input::pcap::tests::wireshark;
use crate::input::{InputError, Loaded, Source};
use crate::testkit::for_seeded;

fn save(capture: &Capture, plan: Plan, notes: &[(u64, String)]) -> Vec<u8> {
    let index = Index::build(plan, capture);
    to_bytes(capture, &index, &mut (0..index.len()), notes).unwrap()
}

fn reopen(file: &[u8]) -> Result<Loaded, InputError> {
    open(Source { bytes: file, name: None }, None)
}

/// A file keeps the marks of bytes, and how the last byte ends.
fn assert_same(opened: &Capture, original: &Capture) {
    let [opened, original] = [opened, original].map(|capture| {
        let (bytes, mut marks, events) = contents(capture);
        let ending = marks.pop_if(|(offset, ..)| *offset == capture.end()).filter(|_| !bytes.is_empty());
        (bytes, marks, events, ending.map_or(Boundary::None, |(_, boundary, _)| boundary))
    });
    assert_eq!(opened, original);
}

#[test]
fn any_capture_comes_back_from_its_file() {
    for_seeded(200, (any_steps(), vec((0..40_u64, "\\PC{0,9}"), 0..3)), |(steps, mut notes)| {
        let mut capture = Capture::new();
        steps.iter().for_each(|step| step.apply(&mut capture));
        notes.retain(|(offset, _)| *offset < capture.end());
        let loaded = reopen(&save(&capture, Plan::default(), &notes)).unwrap();
        assert_same(&loaded.capture, &capture);
        notes.sort_by_key(|(offset, _)| *offset);
        assert_eq!((loaded.format, loaded.notes, loaded.remarks), ("saved", notes, vec![]));
    });
}

#[test]
fn a_note_may_be_longer_than_an_option() {
    let notes = [(0, "€".repeat(50_000))];
    assert_eq!(reopen(&save(&Capture::from_bytes(vec![1]), Plan::default(), &notes)).unwrap().notes, notes);
}

#[test]
fn a_newer_format_is_refused() {
    let mut file = save(&frozen_capture(), Plan::default(), &[]);
    let version_at = memchr::memmem::rfind(&file, SIGNATURE).unwrap() + SIGNATURE.len();
    file[version_at] = 2;
    let message = "this capture was saved in format 2 by a newer Framescope; this one reads format 1";
    assert_eq!(reopen(&file).unwrap_err().message, message);
}
