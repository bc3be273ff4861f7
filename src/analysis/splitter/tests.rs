use crate::analysis::{Index, Plan};
use crate::capture::{Boundary, Capture, Stamp};
use crate::model::Direction::{Rx, Tx};
use crate::model::RowKind::{Event, Noise};

#[test]
fn events_keep_their_place_between_bytes() {
    let mut capture = Capture::new();
    capture.event(None, "Connected", false);
    capture.push(&[1, 2, 3]);
    capture.event(None, "Overrun", true);
    capture.push(&[4]);
    capture.boundary(Boundary::Line);
    capture.push(&[5; 300]);
    capture.event(None, "Unplugged", true);
    let index = Index::build(Plan::default(), &capture);
    let rows: Vec<_> = index.views(&capture).map(|row| (row.kind, row.bytes().len())).collect();
    assert_eq!(rows, [(Event, 0), (Noise, 3), (Event, 0), (Noise, 1), (Noise, 256), (Noise, 44), (Event, 0)]);
}

#[test]
fn an_interrupted_frame_ends_at_a_boundary_that_comes_after_it_was_looked_at() {
    for boundary in [Boundary::Pause, Boundary::Message] {
        let (mut capture, plan) = (Capture::growing(), Plan::single(crate::protocol::PROTOCOLS[0], <_>::default()));
        let mut index = Index::new(plan, &capture);
        // A BaySerial packet with a wrong checksum, which waits for what follows it, round a sound one.
        for (direction, bytes) in [(Rx, &[0x7e, 1, 2, 2][..]), (Tx, &[0x7e, 1, 2, 2, 0xfb]), (Rx, &[0])] {
            capture.stamp(Stamp { direction: Some(direction), ..Stamp::default() });
            capture.push(bytes);
            index.advance(&capture, usize::MAX);
        }
        assert_eq!((index.len(), index.splitter().pending(&capture)), (1, vec![0x7e, 1, 2, 2, 0]));
        capture.boundary(boundary);
        index.advance(&capture, usize::MAX);
        assert_eq!(index.view(&capture, 1).map(|row| row.bytes()), Some(&[0x7e, 1, 2, 2, 0][..]), "{boundary:?}");
    }
}
