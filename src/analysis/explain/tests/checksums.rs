use std::cell::Cell;

use proptest::prelude::*;

use super::*;
use crate::analysis::explain::catalogue::{CATALOGUE, Crc};
use crate::testkit::for_seeded;

/// The mistake is named with confidence, and with no rival, on 41 frames.
#[track_caller]
fn assert_named(protocol: &str, frame: impl Fn(u8) -> Vec<u8>, mistake: Mistake, sentence: &str) {
    let bench = Bench::new(protocol, (1..=41).map(frame));
    let cause = bench.cause();
    assert_eq!((cause.mistake, &*cause.sentence, cause.confidence), (mistake, sentence, Confidence::Confident));
    assert!(cause.evidence.starts_with("Fits 41 of 41 "), "{}", cause.evidence);
    assert_eq!(bench.explain(0)[0].verdict, "This is very likely the cause.", "{:?}", bench.explain(0));
}

#[test]
fn the_facts_are_those_of_the_frame() {
    let [explanation] = Bench::new("sensorlink", [hex("55cc0301 7d58")]).explain(0).try_into().unwrap();
    let facts: Vec<_> = explanation.facts.iter().map(|(name, fact)| format!("{name}: {fact}")).collect();
    assert_eq!(
        facts,
        ["Algorithm: CRC-16/IBM-3740", "Covers: bytes 2 to 3 (2 bytes)", "Expected: 587D", "Found: 7D58"]
    );
    assert_eq!((explanation.covered, explanation.field), (Some(2..4), 4..6));
    assert_eq!(explanation.causes[0].confidence, Confidence::Confident);
}

#[test]
fn swapped_bytes_are_named_and_repaired() {
    let frame = |number| sensorlink(number, |frame| ibm_3740(&frame[2..]).swap_bytes());
    assert_named("sensorlink", frame, Mistake::SwappedBytes, "The checksum's two bytes are swapped.");
    assert_eq!(Bench::new("sensorlink", [frame(1)]).repair(), Ok(good_sensorlink(1)));
}

#[test]
fn another_of_the_protocols_algorithms_is_named() {
    let sum = |frame: &[u8]| frame[1..].iter().map(|byte| u16::from(*byte)).sum();
    assert_named("kena", |number| kena(number, sum), Mistake::OtherAlgorithm, "The sender uses 16-bit sum.");
    let xor = |number: u8| vec![number, 0x40, 3 * number, number ^ 0x40 ^ (3 * number)];
    let cause = Bench::new("turag", (1..=8).map(xor)).cause();
    assert_eq!((&*cause.sentence, cause.confidence), ("The sender uses XOR.", Confidence::Confident));
}

#[test]
fn a_catalogued_crc_is_named_in_either_byte_order() {
    let modbus = |number| sensorlink(number, |frame| crc16(&crc::CRC_16_MODBUS, &frame[2..]).swap_bytes());
    let sentence = "The sender uses CRC-16/MODBUS. Its two bytes are swapped as well.";
    assert_named("sensorlink", modbus, Mistake::CataloguedCrc, sentence);
    let genibus = |number| sensorlink(number, |frame| crc16(&crc::CRC_16_GENIBUS, &frame[2..]));
    let sentence = "The sender uses CRC-16/GENIBUS, which has final XOR FFFF instead of 0000.";
    assert_named("sensorlink", genibus, Mistake::CataloguedCrc, sentence);
}

#[test]
fn other_parameters_are_named() {
    const M17: Algorithm<u16> = crc::CRC_16_M17;
    for (algorithm, difference) in [
        (&Algorithm { init: 0, refin: true, ..M17 }, "start value 0000 instead of FFFF, reflected input"),
        (&Algorithm { refin: true, refout: true, ..M17 }, "reflected input and output"),
        (&Algorithm { xorout: 0xffff, ..M17 }, "final XOR FFFF instead of 0000"),
    ] {
        let frame = |number| kena(number, |frame| crc16(algorithm, &frame[1..]));
        assert_named("kena", frame, Mistake::Parameters, &format!("The sender's CRC has {difference}."));
    }
}

#[test]
fn unusual_parameters_are_solved_only_from_several_frames() {
    const ODD: Algorithm<u16> = Algorithm { init: 0x1234, ..crc::CRC_16_IBM_3740 };
    let started = |number| sensorlink(number, |frame| crc16(&ODD, &frame[2..]));
    assert_named("sensorlink", started, Mistake::Parameters, "The sender's CRC has start value 1234 instead of FFFF.");
    assert_eq!(Bench::new("sensorlink", [started(1)]).explain(0)[0].causes, []);
    let xored = |number| sensorlink(number, |frame| ibm_3740(&frame[2..]) ^ 0xa5a5);
    assert_named("sensorlink", xored, Mistake::Parameters, "The sender applies a final XOR of A5A5.");
    let placeholder = |number| kena(number, |_| 0x1234);
    assert_named("kena", placeholder, Mistake::Constant, "The sender computes nothing, and always sends 1234.");
}

#[test]
fn a_wrong_range_is_named_by_its_fields() {
    for (start, range) in
        [(0, "includes bytes 0 to 1 (Sync, Head)"), (1, "includes byte 1 (Head)"), (3, "omits byte 2 (Length)")]
    {
        let frame = |number| sensorlink(number, |frame| ibm_3740(&frame[start..]));
        assert_named("sensorlink", frame, Mistake::Range, &format!("The sender's range {range}."));
    }
    let m17 = |parts: &[&[u8]]| crc16(&crc::CRC_16_M17, &parts.concat());
    let cause = |seal: &dyn Fn(&[u8]) -> u16| Bench::new("kena", (1..5).map(|number| kena(number, seal))).cause();
    for (cause, words, offset) in [
        (cause(&|frame| m17(&[&frame[1..], &[0xfe]])), "includes byte 13", 13),
        (cause(&|frame| m17(&[&frame[1..4], &frame[5..]])), "omits byte 4", 4),
        (cause(&|frame| m17(&[&frame[1..8]])), "omits byte 8", 8),
        (Bench::new("bayeos", [hex("0f 01 24 01 02 03 04 d0 ff")]).cause(), "omits byte 0", 0),
    ] {
        assert!(cause.sentence.contains(words) && cause.confidence == Confidence::Confident, "{cause:?}");
        assert_eq!((cause.mistake, cause.spans.first()), (Mistake::Range, Some(&(offset..offset + 1))));
    }
}

#[test]
fn a_sum_after_escaping_is_named_and_repaired() {
    let values = |number: u8| [[0x7d, 0x11, 0x7e][usize::from(number % 3)], 0x20 + number];
    let frame = |number| bayserial(values(number), 0, |packet| inverted_sum(&escaped(&packet[1..])));
    let sentence = "The sender sums the bytes after escaping them, not before.";
    assert_named("bayeos", frame, Mistake::AfterEscaping, sentence);
    let bench = Bench::new("bayeos", [frame(3)]);
    assert_eq!((bench.explain(0)[0].covered.clone(), bench.explain(0)[0].field.clone()), (Some(2..8), 8..9));
    assert_eq!(bench.repair(), Ok(bayserial(values(3), 0, |packet| inverted_sum(&packet[1..]))));
}

#[test]
fn every_flipped_bit_under_a_crc_is_found_and_flipped_back() {
    let good = good_sensorlink(3);
    for (at, bit) in (2..good.len()).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
        let mut bad = good.clone();
        bad[at] ^= 1 << bit;
        let bench = Bench::new("sensorlink", [bad]);
        assert!(bench.cause().sentence.contains(&format!("bit {bit} of byte {at} (")), "{:?}", bench.cause());
        assert_eq!(bench.repair().as_ref(), Ok(&good));
    }
}

#[test]
fn a_flipped_bit_is_found_in_a_checksum_that_is_sent_in_nibbles() {
    let good = kena(1, |frame| crc16(&crc::CRC_16_M17, &frame[1..]));
    let mut bad = good.clone();
    bad[10] ^= 4;
    let bench = Bench::new("kena", [bad]);
    assert!(bench.cause().sentence.contains("bit 2 of byte 10"), "{:?}", bench.cause());
    assert_eq!(bench.repair(), Ok(good));
}

#[test]
fn a_sum_admits_that_it_cannot_place_a_flipped_bit() {
    let mut bad = bayserial([0x7d, 0xc2], 0, |packet| inverted_sum(&packet[1..]));
    bad[7] ^= 0x80;
    let causes = Bench::new("bayeos", [bad]).explain(0).remove(0).causes;
    let flip = causes.iter().find(|cause| cause.mistake == Mistake::FlippedBit).unwrap();
    assert!(flip.sentence.ends_with("The checksum cannot tell which.") && flip.spans.contains(&(7..8)), "{flip:?}");
    assert!(flip.confidence < Confidence::Confident && flip.flipped_back.is_none());
}

#[test]
fn eight_bits_are_weak_until_different_frames_agree() {
    let frame = |number| bayserial([number, 0x40], 0, |packet| !inverted_sum(&packet[1..]));
    let alone = Bench::new("bayeos", [frame(1)]).cause();
    assert_eq!((&*alone.sentence, alone.confidence), ("The sender uses the plain sum of the bytes.", Confidence::Weak));
    assert_eq!(Bench::new("bayeos", vec![frame(1); 41]).cause(), alone);
    let stray = bayserial([9, 9], 0, |_| 0x77);
    let among_others = Bench::new("bayeos", [frame(1), frame(2), stray, frame(2), frame(3)]).cause();
    assert!(among_others.evidence.starts_with("Fits 3 of 4 "), "{}", among_others.evidence);
    assert_eq!(among_others.confidence, Confidence::Confident);
}

#[test]
fn random_checksums_are_rarely_explained_with_confidence() {
    for protocol in ["sensorlink", "bayeos"] {
        let (explained, confident) = (Cell::new(0), Cell::new(0));
        for_seeded(600, prop::collection::vec(any::<(u8, u16)>(), 1..6), |frames| {
            let frame = |(number, random): (u8, u16)| match protocol {
                "sensorlink" => sensorlink(number, |_| random),
                _ => bayserial([number, (random >> 8) as u8], 0, |_| random as u8),
            };
            if let Some(explanation) = Bench::new(protocol, frames.into_iter().map(frame)).explain(0).first() {
                let is_confident = explanation.causes.iter().any(|cause| cause.confidence == Confidence::Confident);
                explained.set(explained.get() + 1);
                confident.set(confident.get() + usize::from(is_confident));
            }
        });
        assert!(explained.get() > 580 && confident.get() * 100 < explained.get(), "{confident:?} of {explained:?}");
    }
}

#[test]
fn other_frames_are_sampled_however_many_there_are() {
    let frame = |number: u32| sensorlink(number as u8, |frame| ibm_3740(&frame[1..]));
    let bench = Bench::new("sensorlink", (0..3000).map(frame));
    assert!(bench.explain(1500)[0].causes[0].evidence.starts_with("Fits 100 of 100 "));
}

#[test]
fn the_longest_frame_is_explained_and_its_flipped_bit_is_only_a_guess() {
    let mut frame = [&[0x55, 0xee, 0xff, 0xff, 0x32][..], &[b'x'; 65_531], &[0]].concat();
    frame.extend(ibm_3740(&frame[2..]).to_be_bytes());
    frame[40_000] ^= 1;
    let causes = Bench::new("sensorlink", [frame]).explain(0).remove(0).causes;
    let flip = causes.iter().find(|cause| cause.mistake == Mistake::FlippedBit).unwrap();
    assert!(flip.spans.len() > 1 && flip.spans.contains(&(40_000..40_001)) && flip.confidence == Confidence::Weak);
}

#[test]
fn run_time_crcs_agree_with_the_crc_crate() {
    let message = *b"123456789";
    for (name, own) in CATALOGUE {
        let Crc { width, poly, init, refin, refout, xorout } = *own;
        let algorithm =
            Box::leak(Box::new(Algorithm { width, poly, init, refin, refout, xorout, check: 0, residue: 0 }));
        let right = own.compute(&message);
        assert_eq!(right, u32::from(crc16(algorithm, &message)), "{name}");
        let flipped = own.compute(b"12345v789");
        assert!(own.flips(9, right ^ flipped).any(|bit| bit == (5, 6)), "{name}");
        let restarted = Crc { init: 0x5a, ..*own }.compute(&message);
        assert_eq!(own.solve_init(9, right ^ restarted), 0x5a, "{name}");
    }
}
