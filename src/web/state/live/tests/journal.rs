use std::collections::BTreeMap;

use super::*;
use crate::web::state::Extend;

/// What the database would hold.
#[derive(Default)]
struct Disk {
    journal: Journal,
    header: String,
    chunks: BTreeMap<u32, Vec<u8>>,
}

impl Disk {
    /// Returns the number of transactions.
    fn write(&mut self, state: &State) -> usize {
        let write = || {
            let batch = self.journal.next_batch(state, &state.document)?;
            assert!(batch.chunk.clone().is_none_or(|(number, chunk)| self.chunks.insert(number, chunk).is_none()));
            self.chunks.retain(|number, _| Some(*number) >= batch.drops_before);
            self.header = batch.header.to_json();
            self.journal.commit(batch);
            Some(())
        };
        std::iter::from_fn(write).count()
    }

    fn restore(&mut self) -> Bench {
        let (mut restoring, header) = (Restoring::default(), Header::from_json(&self.header));
        self.chunks.iter().for_each(|(number, chunk)| restoring.append(*number, chunk));
        let (loaded, journal) = restoring.finish(&header);
        self.journal = journal;
        let mut bench = Bench { state: State::default(), millis: 0 };
        bench.live(LiveAction::Restore(header, Box::new(loaded)));
        bench
    }
}

fn annotate_last_row(bench: &mut Bench) {
    bench.apply(Action::SelectRow(bench.state.document.index.len() - 1, Extend::No));
    bench.apply(Action::Annotate("this one".into()));
}

fn annotated_bytes(bench: &Bench) -> Vec<&[u8]> {
    let document = &bench.state.document;
    let rows = document.index.views(document.capture());
    rows.filter(|row| document.note_on(row).is_some()).map(|row| row.bytes()).collect()
}

#[test]
fn a_capture_comes_back_with_its_protocol_settings_and_notes() {
    let (mut bench, mut disk) = (Bench::serial(), Disk::default());
    assert_eq!(disk.write(&bench.state), 0);
    for part in [&PACKET[..3], &PACKET[3..], PACKET] {
        bench.receive(part);
        assert_eq!(disk.write(&bench.state), 1);
    }
    bench.apply(Action::ChooseProtocol(protocol::by_id("bayeos")));
    bench.apply(Action::Set("bayeos.link", "bayserial".into()));
    annotate_last_row(&mut bench);
    assert_eq!((disk.write(&bench.state), disk.chunks.len()), (1, 3));

    let restored = disk.restore();
    assert_eq!((restored.rows(), &restored.state.document.notes), (bench.rows(), &[(7, "this one".into())].into()));
    assert_eq!((restored.state.protocol, &restored.state.settings), (bench.state.protocol, &bench.state.settings));
    assert_eq!(disk.write(&restored.state), 0);
}

#[test]
fn a_ring_frees_its_storage_too_and_notes_stay_on_their_rows() {
    let (mut bench, mut disk) = (Bench::with_limit_of_one_mebibyte(true), Disk::default());
    for lot in 0..12 {
        bench.flood(128);
        if lot == 10 {
            bench.receive(PACKET);
            annotate_last_row(&mut bench);
        }
        disk.write(&bench.state);
    }
    let restored = disk.restore();
    let (kept, held) = (restored.state.document.capture().bytes(), bench.state.document.capture().bytes());
    assert!(kept.ends_with(held) && kept.len() <= held.len() + 128 * 1024);
    assert_eq!(Header::from_json(&disk.header).bytes, kept.len() as u64);
    assert_eq!(annotated_bytes(&restored), [PACKET]);
}

#[test]
fn a_damaged_chunk_costs_only_its_own_bytes() {
    let (mut bench, mut disk) = (Bench::serial(), Disk::default());
    for _ in 0..3 {
        bench.receive(PACKET);
        disk.write(&bench.state);
    }
    annotate_last_row(&mut bench);
    disk.write(&bench.state);
    disk.chunks.get_mut(&1).unwrap()[4] ^= 1;

    let restored = disk.restore();
    assert_eq!((restored.frames(), &restored.state.document.notes), (2, &[(7, "this one".into())].into()));
    assert!(restored.rows()[1].summary.contains("Stored bytes are missing"));
}

#[test]
fn a_header_from_a_newer_version_is_recognised_whatever_else_it_holds() {
    assert!(Header::from_json(r#"{"version":2,"name":{"new":"shape"}}"#).is_from_newer_version());
    assert!(!Header::from_json("damaged").is_from_newer_version());
}
