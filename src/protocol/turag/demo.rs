//! A simulated host with a servo and an IO board.

use super::bus::{F32, I16};
use super::dissect::{KIND_REQUEST, KIND_RESPONSE};
use super::fields::*;
use crate::model::{Direction, Field, FieldDef, Time, Value, Writer};
use crate::protocol::{DemoMessage, Settings};

const SERVO: u8 = 5;
const IO_BOARD: u8 = 16;
/// The host asks the devices about themselves again after this many steps, in case a packet was lost.
const SETUP_EVERY: u64 = 100;

/// The servo's entries from key 1: name, access, type and factor.
const TABLE: [(&str, u8, u8, f64); 3] = [("angle", 0, I16, 0.125), ("target", 2, I16, 0.125), ("voltage", 0, F32, 1.0)];

type Part = (&'static FieldDef, Value);

fn part(def: &'static FieldDef, value: impl Into<Value>) -> Part {
    (def, value.into())
}

struct Traffic(Vec<DemoMessage>);

impl Traffic {
    fn exchange(&mut self, address: u8, request: &[Part], response: &[Part]) {
        for (kind, direction, parts) in
            [(KIND_REQUEST, Direction::Tx, request), (KIND_RESPONSE, Direction::Rx, response)]
        {
            let head = [part(&KIND, kind), part(&ADDRESS, address)];
            let fields: Vec<_> =
                head.iter().chain(parts).map(|(def, value)| Field::new(def.id, value.clone())).collect();
            let mut writer = Writer::new(ALL, false);
            let outcome = super::encode::encode(&mut writer, &fields, &Settings::default());
            debug_assert_eq!(outcome, Ok(()));
            self.0.push(DemoMessage { bytes: writer.bytes, direction, topic: None });
        }
    }

    fn identify(&mut self, address: u8, (protocol, device_type): (u8, u8), name: &str) {
        let (version, base) = ("v2.1", part(&BASE, 0));
        let info = [
            part(&PROTOCOL_ID, protocol),
            part(&DEVICE_TYPE, device_type),
            part(&INFO_FLAGS, 0x89),
            part(&EXTENDED_LENGTH, (5 + name.len() + version.len()) as u16),
            part(&UUID, 0x5eed_0a00 + u32::from(address)),
            part(&UPTIME_RATE, 50),
        ];
        self.exchange(address, std::slice::from_ref(&base), &info);
        let extended = [
            part(&EXTENDED_RESERVED, 0),
            part(&EXTENDED_NAME_LENGTH, 0),
            part(&EXTENDED_VERSION_LENGTH, 0),
            part(&BUFFER_SIZE, 80),
            part(&DEVICE_NAME, name),
            part(&VERSION, version),
        ];
        self.exchange(address, &[base, part(&BASE_COMMAND, "extended info")], &extended);
    }

    fn set_up(&mut self) {
        self.identify(SERVO, (1, 2), "arm-servo");
        let mut choose = vec![part(&COMBINED, 0xff), part(&COMBINED_COMMAND, "choose keys")];
        for (key, (name, access, value_type, factor)) in (1u8..).zip(TABLE) {
            let query = |code: u8| [part(&KEY, key), part(&QUERY, code), part(&FILLER, format!("{code:02}{code:02}"))];
            let entry = [part(&ACCESS, access), part(&ENTRY_TYPE, value_type), part(&FACTOR, factor)];
            self.exchange(SERVO, &query(0), &entry);
            self.exchange(SERVO, &query(3), &[part(&NAME, name)]);
            choose.push(part(&LISTED_KEY, key));
        }
        self.exchange(SERVO, &choose, &[part(&ACCEPTED, 1)]);

        self.identify(IO_BOARD, (3, 1), "gripper-io");
        self.exchange(IO_BOARD, &[part(&IO_COMMAND, "digital input count")], &[part(&CHANNELS, 0)]);
        self.exchange(IO_BOARD, &[part(&IO_COMMAND, "analog input count")], &[part(&CHANNELS, 1)]);
        let about_input = |command: &str| [part(&IO_COMMAND, command), part(&CHANNEL, 0x11)];
        self.exchange(IO_BOARD, &about_input("analog factor"), &[part(&FACTOR, 0.25)]);
        self.exchange(IO_BOARD, &about_input("channel name"), &[part(&NAME, "pressure")]);
    }
}

/// The servo swings to a new target every 5 s, and its supply sags while it moves.
pub fn step(step: u64, _: Time) -> Vec<DemoMessage> {
    const TARGETS: [f64; 4] = [60.0, -20.0, 35.0, -45.0];
    let mut traffic = Traffic(Vec::new());
    if step.is_multiple_of(SETUP_EVERY) {
        traffic.set_up();
    }
    let (turn, since) = ((step / 25 % 4) as usize, (step % 25) as f64);
    let (target, previous) = (TARGETS[turn], TARGETS[(turn + 3) % 4]);
    let decay = (-since / 4.0).exp();
    let angle = target + (previous - target) * decay * (since * 0.55).cos();
    let word = |number: f64| [part(&VALUE_TYPE, I16), part(&RAW, number as i16)];
    if since == 0.0 {
        traffic.exchange(SERVO, &[&[part(&KEY, 2)], &word(target * 8.0)[..]].concat(), &[]);
    }
    let voltage = [part(&VALUE_TYPE, F32), part(&RAW, ((12.4 - 1.6 * decay) * 100.0).round() / 100.0)];
    traffic.exchange(SERVO, &[part(&COMBINED, 0xff)], &[word(angle * 8.0), word(target * 8.0), voltage].concat());
    let pressure = 30.0 + 14.0 * ((step % 1000) as f64 * std::f64::consts::TAU / 62.5).sin();
    traffic.exchange(IO_BOARD, &[part(&IO_COMMAND, "read inputs")], &word(pressure * 4.0));
    traffic.0
}
