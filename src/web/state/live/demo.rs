//! The simulated device: a protocol's own demo traffic, with a fault now and then.

use super::Report;
use crate::model::{Direction, Time};
use crate::protocol::Protocol;

pub const DEMO_STEP_MILLIS: u32 = 200;

/// A prime, so that faults hit different frames of a demo that repeats itself.
const STEPS_PER_FAULT: u64 = 43;
const FIRST_FAULT: u64 = 12;

pub fn demo_step(protocol: &Protocol, step: u64, time: Time) -> Vec<Report> {
    let mut messages = (protocol.demo)(step, time);
    let victim = messages.iter_mut().rfind(|message| message.direction == Direction::Rx && message.bytes.len() > 2);
    if let Some(victim) = victim.filter(|_| step % STEPS_PER_FAULT == FIRST_FAULT) {
        let length = victim.bytes.len();
        // A flipped bit goes unnoticed where there is no checksum, so every other fault is a lost end.
        match victim.topic.is_none() && (step / STEPS_PER_FAULT) & 1 == 0 {
            true => victim.bytes[length - 2] ^= 0x04,
            false => victim.bytes.truncate(length / 2),
        }
    }
    let mut reports = Vec::new();
    for message in messages {
        match message.topic {
            Some(topic) => reports.push(Report::Message(message.direction, topic, message.bytes)),
            None => reports.extend([Report::Bytes(message.direction, message.bytes), Report::Silence]),
        }
    }
    reports
}
