use super::*;

fn miscounted(number: u8, by: i8) -> Vec<u8> {
    let mut frame = good_sensorlink(number);
    frame.truncate(frame.len() - 2);
    frame[2] = frame[2].wrapping_add_signed(by);
    frame.extend(ibm_3740(&frame[2..]).to_be_bytes());
    frame
}

#[test]
fn miscounts_are_named_and_repaired() {
    for (by, mistake, sentence) in [
        (3, Mistake::Miscount, "The length is 3 too high: it counts the whole header."),
        (-2, Mistake::Miscount, "The length is 2 too low: it leaves out the CRC."),
        (-1, Mistake::OffByOne, "The length is off by one: 1 too low."),
    ] {
        // A frame whose CRC ends in 00 is just as intact without that byte.
        let frames = (1..).map(|number| miscounted(number, by)).filter(|frame| frame.last() != Some(&0));
        let bench = Bench::new("sensorlink", frames.take(41));
        let cause = bench.cause();
        assert_eq!((cause.mistake, &*cause.sentence, cause.confidence), (mistake, sentence, Confidence::Confident));
        assert!(cause.evidence.starts_with("Fits 41 of 41 "), "{cause:?}");
        assert_eq!(bench.repair(), Ok(good_sensorlink(1)));
    }
}

#[test]
fn rival_readings_of_one_difference_are_all_given() {
    let frame = |number, miscount| bayserial([number, 0x40], miscount, |packet| inverted_sum(&packet[1..]));
    let bench = Bench::new("bayeos", (1..6).map(|number| frame(number, 1)));
    let [explanation] = bench.explain(0).try_into().unwrap();
    for words in ["counts the API id", "counts the checksum", "off by one"] {
        assert!(explanation.causes.iter().any(|cause| cause.sentence.contains(words)), "{explanation:?}");
    }
    assert!(explanation.verdict.ends_with("cannot tell them apart."));
    assert_eq!(bench.repair(), Ok(frame(1, 0)));
}

#[test]
fn a_swapped_length_is_named() {
    let mut frame = hex("55ee 0300 01");
    frame.extend(ibm_3740(&frame[2..]).to_be_bytes());
    assert_eq!(Bench::new("sensorlink", [frame]).cause().sentence, "The length's two bytes are swapped.");
}

#[test]
fn one_frame_is_only_a_guess_and_a_cut_one_is_not_rebuilt() {
    assert_eq!(Bench::new("sensorlink", [miscounted(1, 3)]).cause().confidence, Confidence::Weak);
    let cut = Bench::new("sensorlink", [good_sensorlink(3)[..5].to_vec()]);
    assert_eq!(
        cut.explain(0)[0].verdict,
        "The length is 7 too high, which no usual mistake explains. The frame may be cut short."
    );
    assert!(cut.repair().unwrap_err().starts_with("The frame has another fault"));
}
