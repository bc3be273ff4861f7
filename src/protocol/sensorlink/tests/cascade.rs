//! State and links across frames.

use super::*;
use crate::testkit::diagnostic_ids;

const MEASURED: &str = "50:value:signed sensor, 51:unit:unit, 52:forwarded:E";

#[test]
fn types_are_kept_for_each_sender_and_sensor() {
    let payloads = ["2a00000001 a0 4201 a1 4202", "2a00000002 a1 4203", "2a00000001 450102", "2a00000001 a0 4503 01"];
    let rows = decode(&[&payloads[..], &["2a00000002 4500000004", "2a00000002 a0 4505", "4506"]].concat(), "");
    assert_eq!((all(&rows[2], "max"), all(&rows[2], "sensor")), (vec!["258".into()], vec!["1".into()]));
    assert_eq!(all(&rows[2], "set_in"), ["0", "0"]);
    assert_eq!(all(&rows[3], "max"), ["3"]);
    assert_eq!((all(&rows[4], "max"), all(&rows[4], "set_in")), (vec!["4".into()], vec!["1".into(); 2]));
    for unknown in &rows[5..] {
        assert!(unknown.valid);
        assert_eq!(diagnostic_ids(unknown), ["sensorlink.unknown_type"]);
    }
}

#[test]
fn the_latest_type_counts_and_earlier_rows_keep_theirs() {
    let rows = decode(&["4201", "4407", "4202", "440007", "4203", "4204", "4201 4409"], "");
    assert_eq!([1, 3, 6].map(|row| all(&rows[row], "min").concat()), ["7", "7", "9"]);
    assert_eq!([1, 3, 6].map(|row| all(&rows[row], "set_in").concat()), ["0", "2", ""]);
}

#[test]
fn a_bus_reset_clears_every_sender_from_its_place_on() {
    let rows =
        decode(&["2a00000001 4201", "4201 02 2a00000002 4201", "2a00000001 4407", "4407", "2a00000002 4407"], "");
    assert_eq!([2, 3, 4].map(|row| all(&rows[row], "min").concat()), ["", "", "7"]);
    let rows = decode(&["a3 4201", "4401 02 4402"], "");
    assert_eq!((all(&rows[1], "min"), all(&rows[1], "opaque")), (vec!["1".into()], vec!["02".into()]));
}

#[test]
fn a_damaged_frame_changes_no_state_and_gives_no_sample() {
    let mut damaged = frame("4202 500001");
    *damaged.last_mut().unwrap() ^= 1;
    let rows = decode_lines(&[frame("4201"), damaged, frame("50ff")], MEASURED);
    assert_eq!(all(&rows[1], "value"), ["1"]);
    assert_eq!(samples(&rows), ["/value=-1"]);
}

#[test]
fn samples_inherit_purpose_and_unit() {
    let payloads = ["2a000000ab a2 406800 51fa 4201", "2a000000ab 5021", "2a000000ab 412500 5022 a3 4201 5023"];
    assert_eq!(
        samples(&decode(&payloads, MEASURED)),
        ["000000AB/h 2=33%RH", "000000AB/h 2=34%", "000000AB/value 3=35"]
    );
}

#[test]
fn quoted_crcs_link_to_the_latest_frame_that_has_them() {
    let (hello, mut damaged) = (frame("01"), frame("17"));
    damaged[3] ^= 0x40;
    let crc = |frame: &[u8]| to_hex(&frame[frame.len() - 2..]);
    let answer = frame(&format!("20{} 200000 21{} 25{}", crc(&hello), crc(&damaged), crc(&hello)));
    let rows = decode_lines(&[hello.clone(), damaged, hello.clone(), answer, hello], "");
    assert_eq!(all(&rows[3], "refers_to"), ["2", "1", "2"]);
    assert_eq!(diagnostic_ids(&rows[3]), ["sensorlink.unseen_frame"]);
    assert_eq!(rows[3].summary, "ack #2, ack CRC 0000, nack #1, continues #2");
}

#[test]
fn an_enveloped_frame_has_its_own_sender_and_state() {
    let first = format!("2a00000001 4202 52{} 500002", enveloped("2a00000009 4201 5001"));
    let rows = decode(&[&first, "2a00000009 5003"], MEASURED);
    assert_eq!(samples(&rows), ["00000009/value=1", "00000001/value=2", "00000009/value=3"]);
}
