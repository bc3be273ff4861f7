mod checksums;
mod comparing;
mod lengths;

use crc::Algorithm;

use super::{Cause, Confidence, Explanation, Mistake, explain};
use crate::analysis::{Index, Plan};
use crate::capture::{Boundary, Capture};
use crate::protocol::by_id;
use crate::testkit::{hex, settings};

/// A capture with a frame to a line.
struct Bench {
    capture: Capture,
    index: Index,
}

impl Bench {
    fn new(protocol: &str, frames: impl IntoIterator<Item = Vec<u8>>) -> Self {
        let mut capture = Capture::new();
        capture.boundary(Boundary::Line);
        for frame in frames {
            capture.push(&frame);
            capture.boundary(Boundary::Line);
        }
        let settings = settings(&[("turag.checksum", "crc8")]);
        Self { index: Index::build(Plan::single(by_id(protocol).unwrap(), settings), &capture), capture }
    }

    fn explain(&self, row: usize) -> Vec<Explanation> {
        explain(&self.index, &self.capture, self.index.view(&self.capture, row).unwrap())
    }

    /// The best cause of the first row.
    #[track_caller]
    fn cause(&self) -> Cause {
        let explanations = self.explain(0);
        explanations
            .first()
            .and_then(|first| first.causes.first())
            .unwrap_or_else(|| panic!("{explanations:?}"))
            .clone()
    }

    fn repair(&self) -> Result<Vec<u8>, String> {
        self.explain(0)[0].repair(self.index.view(&self.capture, 0).unwrap(), &self.index.splitter().plan().settings)
    }
}

fn crc16(algorithm: &'static Algorithm<u16>, bytes: &[u8]) -> u16 {
    crc::Crc::<u16, crc::NoTable>::new(algorithm).checksum(bytes)
}

fn ibm_3740(bytes: &[u8]) -> u16 {
    crc16(&crc::CRC_16_IBM_3740, bytes)
}

/// A Sensor Link frame, whose content and size vary with `number`. `seal` sees all that comes before the CRC.
fn sensorlink(number: u8, seal: impl Fn(&[u8]) -> u16) -> Vec<u8> {
    let payload = [&[0x2a, 0, 0, 0x10, number, 0x22, number.wrapping_mul(37)][..], &[1; 2][..usize::from(number % 3)]];
    let mut frame = [&[0x55, 0xcc, payload.concat().len() as u8 + 2][..], &payload.concat()].concat();
    frame.extend(seal(&frame).to_be_bytes());
    frame
}

fn good_sensorlink(number: u8) -> Vec<u8> {
    sensorlink(number, |frame| ibm_3740(&frame[2..]))
}

/// A KEN-A frame with CRC-16/M17 as its type, from 1 to 2. `seal` sees all that comes before the digits.
fn kena(number: u8, seal: impl Fn(&[u8]) -> u16) -> Vec<u8> {
    let mut frame = vec![0xfb, 0x8b, 0xa1, 0xb2, 0xd2, 0xfd, b'T', b'0' + number, 0xfc];
    let value = seal(&frame);
    frame.extend((0..4).rev().map(|digit| digit << 4 | (value >> (4 * digit)) as u8 & 15));
    frame.push(0xfe);
    frame
}

fn inverted_sum(bytes: &[u8]) -> u8 {
    !bytes.iter().fold(0u8, |sum, byte| sum.wrapping_add(*byte))
}

fn escaped(bytes: &[u8]) -> Vec<u8> {
    let is_special = |byte: u8| [0x7e, 0x7d, 0x11, 0x13, 0x0a, 0x0d].contains(&byte);
    bytes.iter().flat_map(|byte| if is_special(*byte) { vec![0x7d, byte ^ 0x20] } else { vec![*byte] }).collect()
}

/// A BaySerial packet with two one-byte values. `seal` sees length, API id and payload before escaping.
fn bayserial(values: [u8; 2], miscount: u8, seal: impl Fn(&[u8]) -> u8) -> Vec<u8> {
    let mut packet = vec![4 + miscount, 0x01, 0x01, 0x24, values[0], values[1]];
    packet.push(seal(&packet));
    [vec![0x7e], escaped(&packet)].concat()
}

#[test]
fn sound_frames_and_noise_have_nothing_to_explain() {
    let bench = Bench::new("sensorlink", [good_sensorlink(1), hex("010203")]);
    assert_eq!((bench.explain(0), bench.explain(1)), (vec![], vec![]));
}
