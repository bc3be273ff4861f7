//! A three-axis accelerometer on a footbridge, which rings each time that something crosses it.

use std::f64::consts::TAU;

use chrono::{DateTime, Datelike, Timelike};

use super::encode::{encode, read_back};
use super::examples::DIAGNOSTIC;
use super::fields as f;
use crate::model::text::from_hex;
use crate::model::{Direction, Field, FieldDef, Time, Value, Writer};
use crate::protocol::{DemoMessage, Frame};

/// The device of `DIAGNOSTIC`.
const MAC: &str = "02A1B2C3D4E50000";
const STEP_MILLIS: i64 = 200;
const RATE: u32 = 100;
const ROWS: u32 = RATE * STEP_MILLIS as u32 / 1000;
/// A new acquisition starts when the sequence number runs out.
const STEPS_PER_ACQUISITION: u64 = 1 << 24;
const STEPS_PER_DIAGNOSTIC: u64 = 40;
const SECONDS_PER_CROSSING: f64 = 7.0;

pub fn step(step: u64, time: Time) -> Vec<DemoMessage> {
    let mut messages = vec![("STREAMING", stream((step % STEPS_PER_ACQUISITION) as u32, time))];
    if step % STEPS_PER_DIAGNOSTIC == 4 {
        messages.push(("UPDATE", diagnostic(step, time)));
    }
    let published = |(topic, fields): (&str, Vec<Field>)| {
        let mut writer = Writer::new(&f::ALL, false);
        encode(&mut writer, &fields).ok()?;
        Some(DemoMessage { bytes: writer.bytes, direction: Direction::Rx, topic: Some(format!("{MAC}/{topic}")) })
    };
    messages.into_iter().filter_map(published).collect()
}

/// The rows of the step that ends at `time`.
fn stream(sequence: u32, time: Time) -> Vec<Field> {
    let began = time.nanos.div_euclid(1_000_000) - (i64::from(sequence) + 1) * STEP_MILLIS;
    let header: [(&FieldDef, u32); 13] = [
        (&f::DEVICE_TYPE, 1),
        (&f::ACQUISITION, 3),
        (&f::TIME, began.div_euclid(1000) as u32),
        (&f::MILLISECOND, began.rem_euclid(1000) as u32),
        (&f::RATE, RATE),
        (&f::CHANNELS, 0b111),
        (&f::SEQUENCE, sequence),
        (&f::ROWS, ROWS),
        (&f::CYCLE, 0),
        (&f::DURATION, 0),
        (&f::PREVIOUS_ROWS, if sequence == 0 { 0 } else { ROWS }),
        (&f::STREAM_FLAGS, 1),
        (&f::LQI, 196 + sequence * 7 % 9),
    ];
    let rows = (sequence * ROWS..(sequence + 1) * ROWS).flat_map(acceleration);
    let values = rows.map(|g| Field::new(f::VALUE.id, (g * 1000.0).round() / 1000.0));
    header.into_iter().map(|(def, value)| Field::new(def.id, value)).chain(values).collect()
}

/// Along Z, X and Y, in g.
fn acceleration(row: u32) -> [f64; 3] {
    let seconds = f64::from(row) / f64::from(RATE);
    let since = seconds % SECONDS_PER_CROSSING;
    // The swing builds up quickly and dies away slowly.
    let envelope = 0.06 + 2.5 * since * (-since / 0.9).exp();
    let wave = |hertz: f64| (TAU * hertz * seconds).sin();
    let hiss = |axis: u32| {
        f64::from((row ^ axis << 29).wrapping_mul(2_654_435_761).rotate_left(13).wrapping_mul(2_246_822_519) >> 24)
            / 32_000.0
            - 0.004
    };
    [
        1.0 + envelope * (0.34 * wave(2.4) + 0.05 * wave(9.1)) + hiss(0),
        0.25 + envelope * 0.16 * wave(1.3) + hiss(1),
        -0.2 + envelope * 0.11 * wave(3.7) + hiss(2),
    ]
}

fn diagnostic(step: u64, time: Time) -> Vec<Field> {
    let bytes = from_hex(DIAGNOSTIC).unwrap_or_default();
    let mut fields = read_back(&Frame { bytes: &bytes, ..Frame::default() }).fields;
    let (at, reports) = (DateTime::from_timestamp_nanos(time.nanos), (step / STEPS_PER_DIAGNOSTIC) as u32);
    let values: [(&FieldDef, Value); 8] = [
        (&f::YEAR, at.year().into()),
        (&f::MONTH, at.month().into()),
        (&f::DAY, at.day().into()),
        (&f::HOUR, at.hour().into()),
        (&f::MINUTE, at.minute().into()),
        (&f::SECOND, at.second().into()),
        (&f::TEMPERATURE, (21.5 + f64::from(reports / 3 % 4) / 2.0).into()),
        (&f::BATTERY, (4100 - reports % 500).into()),
    ];
    for (def, value) in values {
        if let Some(field) = Field::find_mut(&mut fields, def.id) {
            field.value = value;
        }
    }
    fields
}
