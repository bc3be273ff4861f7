use super::*;
use crate::analysis::saved::chunk::{ChunkError, Position, append, encode, encode_since};
use crate::protocol::checksums::CRC_16_IBM_3740;
use crate::testkit::{for_seeded, hex};

fn sealed(mut body: Vec<u8>) -> Vec<u8> {
    body.extend(((CRC_16_IBM_3740.compute)(&body) as u16).to_be_bytes());
    body
}

#[test]
fn chunks_taken_at_any_moments_restore_the_capture() {
    for_seeded(300, (any_steps(), any::<u32>(), 1..40_usize), |(steps, moments, most_bytes)| {
        let (mut live, mut restored, mut stored) = (Capture::growing(), Capture::new(), Position::default());
        for (number, step) in steps.iter().enumerate() {
            step.apply(&mut live);
            if moments >> number & 1 == 1 {
                while stored != Position::end_of(&live) {
                    let (chunk, next) = encode_since(&live, stored, most_bytes);
                    assert_eq!(append(&mut restored, &chunk), Ok(stored.offset));
                    stored = next;
                }
                assert_eq!(contents(&restored), contents(&live));
            }
        }
        let mut whole = Capture::new();
        append(&mut whole, &encode(&live)).unwrap();
        assert_eq!(contents(&whole), contents(&live));
    });
}

#[test]
fn a_chunk_needs_neither_earlier_chunks_nor_discarded_bytes() {
    let stamp = Stamp { time: Time::unix_millis(5), topic: Some("a"), ..Stamp::default() };
    let mut live = Capture::growing();
    live.event(None, "Connected", false);
    live.stamp(stamp);
    live.push(&[1, 2, 3]);
    let stored = Position::end_of(&live);
    live.push(&[4, 5]);
    live.event(None, "Unplugged", true);
    live.discard_before(4);

    let mut restored = Capture::new();
    assert_eq!(append(&mut restored, &encode_since(&live, stored, usize::MAX).0), Ok(4));
    assert_eq!((restored.bytes(), restored.stamp_of(&restored.mark_at(0))), (&[5][..], stamp));
    assert_eq!(restored.events(), [Event { offset: 1, time: None, text: "Unplugged".into(), loses_bytes: true }]);
}

#[test]
fn a_pasted_line_costs_two_bytes() {
    let mut capture = Capture::new();
    for line in [&[0xfb, 0xf5, 0xfe][..], &[0x01]] {
        capture.push(line);
        capture.boundary(Boundary::Line);
    }
    assert_eq!(encode(&capture), sealed(hex("01 00 04 fbf5fe01 0103 0101")));
}

#[test]
fn damage_is_refused_and_changes_nothing() {
    let chunk = encode(&frozen_capture());
    let mut capture = Capture::new();
    for at in 0..chunk.len() {
        let mut flipped = chunk.clone();
        flipped[at] ^= 1;
        assert_eq!(append(&mut capture, &flipped), Err(ChunkError::Damaged));
        assert_eq!(append(&mut capture, &chunk[..at]), Err(ChunkError::Damaged));
    }
    assert_eq!(append(&mut capture, &[2, 0, 0]), Err(ChunkError::Newer(2)));
    assert_eq!(capture, Capture::new());
}

#[test]
fn damage_behind_a_right_checksum_is_read_or_refused_whole() {
    let chunk = encode(&frozen_capture());
    for_seeded(500, vec((1..chunk.len() - 2, any::<u8>()), 1..4), |changes| {
        let (mut body, mut capture) = (chunk[..chunk.len() - 2].to_vec(), Capture::new());
        changes.iter().for_each(|(at, byte)| body[*at] = *byte);
        match append(&mut capture, &sealed(body)) {
            Ok(_) => assert!(capture.marks().is_sorted_by(|earlier, later| earlier.offset < later.offset)),
            Err(_) => assert_eq!(capture, Capture::new()),
        }
    });
}

#[test]
fn a_chunk_of_format_1_still_opens() {
    let mut capture = Capture::new();
    assert_eq!(append(&mut capture, include_bytes!("../../../../tests/fixtures/chunk-v1.bin")), Ok(0));
    assert_eq!(contents(&capture), contents(&frozen_capture()));
}
