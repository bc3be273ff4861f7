//! Data frames: values in one number format, with their channels given in one of four ways.

use super::frame::credit_text;
use super::route::Route;
use super::{codes, faults, fields};
use crate::model::{Channel, Cursor, Fact, Outcome, Raw, Time, Wants, Wire};

const FLOAT32: u8 = 1;
const FLOAT64: u8 = 5;

const VALUES_IN_SUMMARY: usize = 8;

/// How many of a frame's first channels a later one is compared with.
const CHANNELS_COMPARED: usize = 64;

/// The layout of the values, by the low half of the value type.
#[inline(always)]
pub fn wire_of(value_type: u8) -> Option<Wire> {
    match value_type & 0x0f {
        FLOAT32 => Some(Wire::F32_LE),
        2 => Some(Wire::I32_LE),
        3 => Some(Wire::I16_LE),
        4 => Some(Wire::U8),
        FLOAT64 => Some(Wire::F64_LE),
        _ => None,
    }
}

/// A data frame of the commonest form, in which `dissect` would find nothing to report.
pub struct Faultless {
    wire: Wire,
    size: usize,
    first_channel: u32,
    /// The bytes before the values, and those of the values.
    lengths: (usize, usize),
}

impl Faultless {
    #[inline(always)]
    pub fn of(frame: &[u8]) -> Option<Self> {
        let [codes::DATA, value_type, rest @ ..] = frame else { return None };
        let (offset, values) = match (value_type >> 4, rest) {
            (codes::MODE_SEQUENTIAL, values) => (0, values),
            (codes::MODE_OFFSET, [offset, values @ ..]) => (*offset, values),
            _ => return None,
        };
        let wire = wire_of(*value_type).filter(|_| value_type & 0x0f != FLOAT64)?;
        // The sizes are powers of two.
        let size = wire.size().filter(|size| values.len() & (size - 1) == 0)?;
        Some(Self {
            wire,
            size,
            first_channel: u32::from(offset) + 1,
            lengths: (frame.len() - values.len(), values.len()),
        })
    }

    /// The same, if the sink wants nothing of it but perhaps its samples.
    #[inline(always)]
    pub fn for_sink(frame: &[u8], wants: Wants) -> Option<Self> {
        if (Wants { samples: false, ..wants }) == Wants::NOTHING { Self::of(frame) } else { None }
    }

    /// Reports the samples of the frame, which has no wrappers and lies `start` bytes ahead of the cursor.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn skim(self, cursor: &mut Cursor<'_, '_>, start: usize) -> Outcome {
        if !cursor.wants().samples {
            return Ok(());
        }
        cursor.skip(start + self.lengths.0);
        if matches!(self.wire, Wire::F32(_)) && !cursor.wants_floats(&cursor.rest()[..self.lengths.1]) {
            return Ok(());
        }
        let mut values = Values { wire: self.wire, size: self.size, time: None, are_samples: true, count: 0 };
        cursor.within(self.lengths.1, |cursor| values.consecutive(cursor, self.first_channel))
    }
}

/// The values of one frame as they are read.
struct Values {
    wire: Wire,
    size: usize,
    time: Option<Time>,
    are_samples: bool,
    count: usize,
}

/// Reads what follows the type byte.
#[inline(always)]
pub fn dissect(cursor: &mut Cursor<'_, '_>, route: &Route<'_, '_>) -> Outcome {
    cursor.summary(format_args!("Data"));
    let value_type = cursor.byte(&fields::VALUE_TYPE)?;
    let (mode, format) = (value_type >> 4, value_type & 0x0f);
    let is_usual = value_type & 0x90 == 0 && (FLOAT32..FLOAT64).contains(&format);
    if !is_usual || cursor.wants().notes {
        explain_value_type(cursor, value_type);
    }
    let Some(wire) = wire_of(value_type) else {
        cursor.summary(format_args!(" in number format {format}"));
        cursor.take_rest(&fields::DATA);
        return Ok(());
    };
    let size = wire.size().unwrap_or(1);
    let mut values = Values { wire, size, time: route.time(), are_samples: route.is_intact, count: 0 };
    // 16 value types are in use, and the values must come out even.
    cursor.fact(Fact::Evidence(if is_usual { 4 } else { 0 }));
    match mode {
        codes::MODE_INDEXED | codes::MODE_LABELLED => values.keyed(cursor, mode)?,
        codes::MODE_OFFSET => {
            let offset = cursor.byte(&fields::OFFSET)?;
            values.consecutive(cursor, u32::from(offset) + 1)?;
        }
        _ => values.consecutive(cursor, 1)?,
    }
    cursor.fact(Fact::Evidence(size.ilog2() as u8));
    match values.count {
        0 => cursor.summary(format_args!(": no values")),
        1..=VALUES_IN_SUMMARY => {}
        count => cursor.summary(format_args!(" and {} more", count - VALUES_IN_SUMMARY)),
    }
    Ok(())
}

#[inline(never)]
fn explain_value_type(cursor: &mut Cursor<'_, '_>, value_type: u8) {
    let (mode, format, span) = (value_type >> 4, value_type & 0x0f, cursor.last(1));
    let (mode_name, format_name) = (fields::MODE.label_of(mode.into()), fields::FORMAT.label_of(format.into()));
    if let (Some(mode), Some(format)) = (mode_name, format_name) {
        cursor.describe(format_args!("{mode}, {format}"));
    }
    if wire_of(value_type).is_none() {
        let state = if format_name.is_some() { "reserved" } else { "unknown" };
        let message = format_args!("Number format {format} is {state}, so the values cannot be read");
        return cursor.report(&faults::RESERVED_TYPE, span, message);
    }
    if mode_name.is_none() {
        let message = format_args!("Channel mode {mode} is unknown; read as sequential, as the gateway does");
        cursor.report(&faults::RESERVED_TYPE, span.clone(), message);
    }
    if format == FLOAT64 {
        let message = format_args!("The gateway refuses Float64, and the Python client means Int64 by this code");
        cursor.report(&faults::FLOAT64, span, message);
    }
}

impl Values {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn consecutive(&mut self, cursor: &mut Cursor<'_, '_>, first: u32) -> Outcome {
        let wants = cursor.wants();
        if !wants.fields && !wants.summary {
            // A constant layout makes the commonest loop a tight one.
            match self.wire {
                Wire::F32(_) => self.skim(cursor, first, Wire::F32_LE, 4),
                wire => self.skim(cursor, first, wire, self.size),
            }
        }
        while cursor.remaining() > 0 {
            let channel = first + self.count as u32;
            self.read(cursor, Channel::Number(channel))?;
            cursor.relabel(format_args!("Channel {channel}"));
        }
        Ok(())
    }

    /// Passes over all whole values for a sink that wants no more of them than samples and evidence.
    #[inline(always)]
    fn skim(&mut self, cursor: &mut Cursor<'_, '_>, first: u32, wire: Wire, size: usize) {
        let (values, start) = (cursor.rest().chunks_exact(size), cursor.position());
        self.count = values.len();
        if cursor.wants().samples && self.are_samples {
            for (index, bytes) in values.clone().enumerate() {
                let at = start + index * size;
                cursor.sample(
                    Channel::Number(first + index as u32),
                    wire.decode(bytes),
                    None,
                    self.time,
                    at..at + size,
                );
            }
        }
        if cursor.wants().facts {
            let values = values.take(VALUES_IN_SUMMARY);
            cursor.fact(Fact::Evidence(values.map(|bytes| evidence_of(wire.decode(bytes))).sum()));
        }
        cursor.skip(self.count * size);
    }

    #[inline(never)]
    fn keyed(&mut self, cursor: &mut Cursor<'_, '_>, mode: u8) -> Outcome {
        let (first, mut seen) = (cursor.position(), 0u64);
        while cursor.remaining() > 0 {
            let start = cursor.position();
            let (channel, value) = cursor.group(&fields::CHANNEL, |cursor| {
                let channel = read_channel(cursor, mode)?;
                Ok((channel, self.read(cursor, channel)?))
            })?;
            cursor.relabel(format_args!("Channel {channel}"));
            cursor.describe(format_args!("{value}"));

            let key = &cursor.frame()[start..cursor.position() - self.size];
            let bit = 1 << (key.iter().fold(0u8, |hash, byte| hash.wrapping_mul(3).wrapping_add(*byte)) % 64);
            if seen & bit != 0 && self.keys(&cursor.frame()[first..start], mode).any(|earlier| earlier == key) {
                let message = format_args!("Channel {channel} appears again; the gateway keeps the last value");
                cursor.report(&faults::REPEATED_CHANNEL, start..start + key.len(), message);
            }
            seen |= bit;
        }
        Ok(())
    }

    /// The bytes in front of each of the first values.
    fn keys<'a>(&self, mut entries: &'a [u8], mode: u8) -> impl Iterator<Item = &'a [u8]> {
        let keys = std::iter::from_fn(move || {
            let length = 1 + if mode == codes::MODE_LABELLED { usize::from(*entries.first()?) } else { 0 };
            entries.split_off(..length + self.size)?.get(..length)
        });
        keys.take(CHANNELS_COMPARED)
    }

    #[inline(never)]
    fn read<'a>(&mut self, cursor: &mut Cursor<'a, '_>, channel: Channel<'_>) -> Outcome<Raw<'a>> {
        let value = cursor.read_as(&fields::VALUE, self.wire)?;
        match value {
            Raw::F32(number) if number.is_nan() => cursor.describe(format_args!("NaN (no reading)")),
            Raw::F64(number) => cursor.describe(format_args!("{value} (as Int64: {})", number.to_bits() as i64)),
            _ => {}
        }
        if self.count < VALUES_IN_SUMMARY {
            cursor.summary(format_args!("{} {channel} = {value}", if self.count == 0 { ":" } else { "," }));
            cursor.fact(Fact::Evidence(evidence_of(value)));
        }
        if self.are_samples {
            cursor.sample(channel, value, None, self.time, cursor.last(self.size));
        }
        self.count += 1;
        Ok(value)
    }
}

#[inline]
fn read_channel<'a>(cursor: &mut Cursor<'a, '_>, mode: u8) -> Outcome<Channel<'a>> {
    if mode == codes::MODE_INDEXED {
        return Ok(Channel::Number(cursor.byte(&fields::INDEX)?.into()));
    }
    let length = usize::from(cursor.byte(&fields::LABEL_LENGTH)?);
    cursor.covers(cursor.position()..cursor.position() + length);
    let label = cursor.take(&fields::LABEL, length)?;
    credit_text(cursor, label);
    Ok(Channel::Name(label))
}

/// Fewer than one random float in four has a size that a sensor would report.
#[inline]
fn evidence_of(value: Raw<'_>) -> u8 {
    if matches!(value, Raw::F32(number) if (1e-6..1e9).contains(&number.abs())) { 2 } else { 0 }
}
