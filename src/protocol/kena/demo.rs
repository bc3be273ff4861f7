//! A simulated greenhouse: a host at address 1, a climate node at 2 and a light sensor at 3.

use super::fields::{self, connection, error_control};
use super::reshape::{field, to_bytes};
use crate::model::Direction::{self, Rx, Tx};
use crate::model::{Field, Time};
use crate::protocol::DemoMessage;

const HOST: u8 = 1;
const CLIMATE: u8 = 2;
const LIGHT: u8 = 3;

/// A frame between the host and `node`. The host's own frames count no sequence, and its acks repeat the node's.
fn message(direction: Direction, node: u8, count: Option<u64>, content: Vec<Field>) -> Option<DemoMessage> {
    let (from, to) = if direction == Tx { (HOST, node) } else { (node, HOST) };
    let mut frame = vec![field(&fields::CHECKSUM_TYPE, "CRC-16 6sub8")];
    frame.extend(count.map(|count| field(&fields::SEQUENCE, (count % 14 + 1) as u8)));
    frame.extend([field(&fields::FROM, from), field(&fields::TO, to)]);
    frame.extend(content);
    Some(DemoMessage { bytes: to_bytes(&frame).ok()?, direction, topic: None })
}

/// Rises and falls between -1 and 1 once in `period` steps.
fn wave(step: u64, period: u64) -> f64 {
    let phase = (step % period) as f64 / period as f64 * 2.0 - 1.0;
    4.0 * phase * (phase.abs() - 1.0)
}

pub fn demo(step: u64, _: Time) -> Vec<DemoMessage> {
    let mut messages = Vec::new();
    let mut send = |direction, node, count, content| messages.extend(message(direction, node, count, content));
    if step == 0 {
        send(Tx, CLIMATE, None, vec![field(&fields::CONNECTION, connection::ASK)]);
        send(Rx, CLIMATE, None, vec![field(&fields::CONNECTION, connection::CONNECTED)]);
    }
    let temperature = 22.0 + 4.0 * wave(step, 150) + 0.3 * wave(step, 13);
    let humidity = 55.0 - 9.0 * wave(step + 20, 150) + 0.8 * wave(step, 23);
    let wants_ack = step % 10 == 4;
    let mut reading = vec![field(&fields::CONNECTION, connection::CONNECTED)];
    reading.extend(wants_ack.then(|| field(&fields::ERROR_CONTROL, error_control::ACK_REQUEST)));
    reading.push(field(&fields::TEXT, format!("Air,{temperature:+.2},C,Humidity,{humidity:.1},%")));
    send(Rx, CLIMATE, Some(step), reading);
    if wants_ack {
        send(Tx, CLIMATE, Some(step), vec![field(&fields::ERROR_CONTROL, error_control::ACK)]);
    }
    if step % 2 == 1 {
        let level = 38.0 + 8.0 * wave(step, 90) + 2.0 * wave(step, 34);
        send(Rx, LIGHT, Some(step / 2), vec![field(&fields::VALUE_12_BIT, level as u16)]);
    }
    if step % 25 == 12 {
        send(Tx, LIGHT, None, vec![field(&fields::PING, true)]);
        send(Rx, LIGHT, None, vec![field(&fields::PONG, true)]);
    }
    messages
}
