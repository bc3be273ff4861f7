use crate::analysis::{Index, Plan};
use crate::capture::{Boundary, Capture};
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
