//! A simulated bus: a station, a tank with a level and a temperature sensor, and a pump with a pressure sensor.

use super::PROTOCOL;
use super::fields::*;
use super::properties::{FIRST_SENSOR, FROM_CODE, PURPOSE_CODE, TO_CODE, TYPE_CODE, UNIT_TEXT_CODE};
use super::reshape::{bare, pair};
use crate::model::{Direction, Field, Time, Writer};
use crate::protocol::{DemoMessage, Settings};

const STATION: u32 = 0x0000_0001;
const TANK: u32 = 0x0000_1001;
const PUMP: u32 = 0x0000_2002;

/// The measured value, as the first example declares it.
const MEASURED: u8 = 0x50;
const WORD: u8 = 2;

/// Steps in one cycle of filling and draining the tank, and in its filling.
const CYCLE: u64 = 150;
const FILLING: u64 = 50;

pub fn demo(step: u64, _: Time) -> Vec<DemoMessage> {
    let phase = step % CYCLE;
    let ripple =
        |period: u64, height: f64| height * (std::f64::consts::TAU * (step % period) as f64 / period as f64).sin();
    let (fill, pressure) = match phase {
        ..FILLING => (phase as f64 / FILLING as f64, 420.0 - 300.0 / (1.0 + phase as f64)),
        _ => ((CYCLE - phase) as f64 / (CYCLE - FILLING) as f64, 110.0 + 300.0 / (1.0 + (phase - FILLING) as f64)),
    };
    let mut messages = Vec::new();
    if phase == 0 {
        messages.push(message(STATION, vec![bare(0x17)]));
        let tank = [identity("Tank probe", "North tank"), sensor(0, "level", "mm"), sensor(1, "temperature", "°C")];
        messages.push(message(TANK, tank.concat()));
        messages.push(message(PUMP, [identity("Pump guard", "Feed pump"), sensor(0, "pressure", "mbar")].concat()));
    }
    let mut tank = vec![bare(FIRST_SENSOR), measured(250.0 + 600.0 * fill + ripple(11, 7.0))];
    if step.is_multiple_of(5) {
        tank.extend([bare(FIRST_SENSOR + 1), measured(64.0 - 30.0 * fill + ripple(400, 6.0))]);
    }
    messages.push(message(TANK, tank));
    if step.is_multiple_of(2) {
        // The pump has one sensor, so it never selects it again.
        let reading = message(PUMP, vec![measured(pressure + ripple(14, 9.0))]);
        let crc = reading.bytes.last_chunk().copied().map_or(0, u16::from_be_bytes);
        messages.push(reading);
        if step.is_multiple_of(10) {
            messages.push(message(STATION, vec![pair(TO_CODE, &TO, PUMP), pair(0x20, &ACK, crc)]));
        }
    }
    messages
}

fn identity(product: &str, id: &str) -> Vec<Field> {
    vec![pair(0x30, &MANUFACTURER, "Example"), pair(0x31, &PRODUCT, product), pair(0x3f, &CUSTOM_ID, id)]
}

fn sensor(number: u8, purpose: &str, unit: &str) -> Vec<Field> {
    let (purpose, unit) = (pair(PURPOSE_CODE, &PURPOSE, purpose), pair(UNIT_TEXT_CODE, &UNIT, unit));
    vec![bare(FIRST_SENSOR + number), purpose, unit, pair(TYPE_CODE, &TYPE_BYTE, WORD)]
}

fn measured(value: f64) -> Field {
    let (layout, value) = (Field::new(VALUE_TYPE.id, WORD), Field::new(VALUE.id, value.round()));
    Field::group(PAIR.id, vec![bare(MEASURED), layout, value])
}

fn message(sender: u32, mut fields: Vec<Field>) -> DemoMessage {
    fields.insert(0, pair(FROM_CODE, &FROM, sender));
    let mut writer = Writer::new(ALL, false);
    let outcome = (PROTOCOL.encode)(&mut writer, &fields, &Settings::default());
    debug_assert_eq!(outcome, Ok(()));
    let direction = if sender == STATION { Direction::Tx } else { Direction::Rx };
    DemoMessage { bytes: writer.bytes, direction, topic: None }
}
