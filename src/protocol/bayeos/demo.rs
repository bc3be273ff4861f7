//! A simulated weather station on a serial line, which also relays a soil probe's radio frames.

use std::f64::consts::TAU;

use super::{PROTOCOL, codes, field, fields};
use crate::model::{Direction, Field, Time, Writer};
use crate::protocol::{DemoMessage, Settings};

/// A simulated day lasts a minute.
const STEPS_PER_DAY: f64 = 300.0;

pub fn step(step: u64, _: Time) -> Vec<DemoMessage> {
    let wave = |period: f64| (step as f64 / period * TAU).sin();
    let (day, ripple) = (wave(STEPS_PER_DAY), wave(17.0) * 0.3 + wave(7.3) * 0.15);
    let frame = match step % 50 {
        25 => from("Meadow", vec![field(&fields::TYPE, codes::MESSAGE), field(&fields::TEXT, "battery 3.9 V")]),
        phase if phase % 5 == 4 => {
            let mut frame = from("Soil", readings(&[("temp", 12.0 + 2.0 * wave(STEPS_PER_DAY * 1.3))]));
            frame.insert(0, field(&fields::TYPE, codes::CHECKSUM));
            frame.push(field(&fields::CHECKSUM, 0));
            frame
        }
        _ => {
            let wind = 4.0 + 2.0 * wave(61.0) + 3.0 * ripple;
            let values =
                [("temp", 18.0 + 7.0 * day + ripple), ("rh", 55.0 - 16.0 * day - 2.0 * ripple), ("wind", wind)];
            from("Meadow", readings(&values))
        }
    };
    let exchange =
        [(Direction::Rx, codes::API_DATA, frame), (Direction::Tx, codes::API_ACK, vec![field(&fields::ACK, 1)])];
    let message =
        |(direction, api, payload)| Some(DemoMessage { bytes: packet(api, payload)?, direction, topic: None });
    exchange.into_iter().filter_map(message).collect()
}

fn readings(values: &[(&str, f64)]) -> Vec<Field> {
    let mut frame = vec![field(&fields::TYPE, codes::DATA), field(&fields::VALUE_TYPE, 0x61)];
    for (label, value) in values {
        let rounded = (value * 100.0).round() / 100.0;
        frame.extend([field(&fields::LABEL_LENGTH, 0), field(&fields::LABEL, *label), field(&fields::VALUE, rounded)]);
    }
    frame
}

fn from(origin: &str, frame: Vec<Field>) -> Vec<Field> {
    let wrapper =
        vec![field(&fields::TYPE, codes::ORIGIN), field(&fields::NAME_LENGTH, 0), field(&fields::NAME, origin)];
    [wrapper, frame].concat()
}

fn packet(api: u8, payload: Vec<Field>) -> Option<Vec<u8>> {
    let header = vec![field(&fields::START, super::packet::START), field(&fields::LENGTH, 0), field(&fields::API, api)];
    let tree = [header, payload, vec![field(&fields::LINK_CHECKSUM, 0)]].concat();
    let mut writer = Writer::new(PROTOCOL.fields, false);
    (PROTOCOL.encode)(&mut writer, &tree, &Settings::default()).ok().map(|()| writer.bytes)
}
