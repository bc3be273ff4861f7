//! Channels, their units, and runs of samples with a time for each row.

use std::fmt::{self, Write};

use super::fields as f;
use super::layout::{le, read_field};
use super::shape::SAMPLE_SIZE;
use crate::model::text::Counted;
use crate::model::{Channel, Cursor, FieldDef, Outcome, Raw, Time};

const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// One channel of one type of device.
#[derive(Clone, Copy)]
pub struct Axis {
    pub channel: Channel<'static>,
    pub unit: Option<&'static str>,
}

impl Axis {
    /// A value that nothing assigns to a channel.
    const UNASSIGNED: Self = Self { channel: Channel::Name(b"Value"), unit: None };

    #[inline]
    pub fn new(device_type: u8, id: u32) -> Self {
        let unit = match (device_type, id) {
            (1 | 6, _) | (4 | 5, 0..=2) => Some("g"),
            (2 | 3, _) | (4 | 5, 3 | 4) => Some("deg"),
            _ => None,
        };
        let name = f::CHANNEL.label_of(id.into());
        Self { channel: name.map_or(Channel::Number(id), |name| Channel::Name(name.as_bytes())), unit }
    }

    /// Reads a value and gives it this axis's unit.
    pub fn read<'a>(self, cursor: &mut Cursor<'a, '_>, def: &'static FieldDef) -> Outcome<Raw<'a>> {
        let value = read_field(cursor, def, def.wire)?;
        if let Some(unit) = self.unit {
            cursor.set_unit(unit);
        }
        Ok(value)
    }

    pub fn display(self, value: Raw<'_>) -> String {
        f::VALUE.display(value, self.unit)
    }
}

/// The ids of the channels in a bitmap, in the order of their values.
pub fn channel_ids(bitmap: u32) -> impl Iterator<Item = u32> + Clone {
    (0..u32::BITS - bitmap.leading_zeros()).filter(move |id| bitmap >> id & 1 == 1)
}

/// A bitmap as `Z X Y`.
pub struct ChannelList(pub u32);

impl fmt::Display for ChannelList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, id) in channel_ids(self.0).enumerate() {
            write!(f, "{}{}", if at == 0 { "" } else { " " }, Axis::new(0, id).channel)?;
        }
        f.write_str(if self.0 == 0 { "no channel" } else { "" })
    }
}

/// Evenly spaced rows: `rows` of them in `seconds`.
#[derive(Clone, Copy, Debug)]
pub struct Timeline {
    pub start: Option<Time>,
    pub rows: u32,
    pub seconds: u32,
}

impl Timeline {
    #[inline]
    pub fn time_of(&self, row: u64) -> Option<Time> {
        let (ticks, rows) = (row.checked_mul(self.seconds.into())?, u64::from(self.rows));
        let whole = ticks.checked_div(rows)?.checked_mul(NANOS_PER_SECOND)?;
        self.start?.plus_nanos(whole.checked_add(ticks % rows * NANOS_PER_SECOND / rows)?.try_into().ok()?)
    }
}

/// What gives a run of values their meaning.
#[derive(Clone, Copy, Debug)]
pub struct Series {
    pub device_type: u8,
    /// Not empty.
    pub channels: u32,
    pub timeline: Timeline,
}

impl Series {
    /// Reads as many of `count` values as there are. `first` is the index of the first in the whole acquisition.
    pub fn read(&self, cursor: &mut Cursor<'_, '_>, first: u64, count: usize) -> Outcome {
        let width = u64::from(self.channels.count_ones());
        let (mut left, mut row, mut column) =
            (count.min(cursor.remaining() / SAMPLE_SIZE), first / width, first % width);
        let wants = cursor.wants();
        if let Some(time) = (wants.samples || wants.summary).then(|| self.timeline.time_of(row)).flatten() {
            cursor.time(time);
        }
        if !wants.fields && !wants.samples {
            cursor.skip(left * SAMPLE_SIZE);
            return Ok(());
        }
        let mut axes = [Axis::UNASSIGNED; u32::BITS as usize];
        for (axis, id) in axes.iter_mut().zip(channel_ids(self.channels)) {
            *axis = Axis::new(self.device_type, id);
        }
        let total = Counted(left as u64, "value");
        cursor.group(&f::SAMPLES, |cursor| {
            while left > 0 {
                let axes = &axes[column as usize..(width as usize).min(column as usize + left)];
                let time = self.timeline.time_of(row);
                if wants.fields {
                    show_row(cursor, axes, row, time)?
                } else {
                    plot_row(cursor, axes, time)
                }
                (left, row, column) = (left - axes.len(), row + 1, 0);
            }
            Ok(())
        })?;
        cursor.describe(format_args!("{total}"));
        Ok(())
    }
}

/// Reads values whose channels are not known. They are fields, but no samples.
pub fn read_unassigned(cursor: &mut Cursor<'_, '_>, count: usize) -> Outcome {
    let count = count.min(cursor.remaining() / SAMPLE_SIZE);
    if !cursor.wants().fields {
        cursor.skip(count * SAMPLE_SIZE);
        return Ok(());
    }
    cursor
        .group(&f::SAMPLES, |cursor| (0..count).try_for_each(|_| Axis::UNASSIGNED.read(cursor, &f::VALUE).map(drop)))?;
    cursor.describe(format_args!("{}", Counted(count as u64, "value")));
    Ok(())
}

fn show_row(cursor: &mut Cursor<'_, '_>, axes: &[Axis], row: u64, time: Option<Time>) -> Outcome {
    let (mut shown, notes) = (String::new(), cursor.wants().notes);
    cursor.group(&f::ROW, |cursor| {
        axes.iter().try_for_each(|axis| {
            let value = axis.read(cursor, &f::VALUE)?;
            cursor.relabel(format_args!("{}", axis.channel));
            cursor.sample(axis.channel, value, axis.unit, time, cursor.last(SAMPLE_SIZE));
            if notes {
                let _ = write!(shown, "{}{} {value}", if shown.is_empty() { "" } else { ", " }, axis.channel);
            }
            Ok(())
        })
    })?;
    cursor.relabel(format_args!("Row {row}"));
    match time {
        Some(time) => cursor.describe(format_args!("{shown} at {time}")),
        None => cursor.describe(format_args!("{shown}")),
    }
    Ok(())
}

/// The quick way through a row, for a sink that wants no fields.
#[inline]
fn plot_row(cursor: &mut Cursor<'_, '_>, axes: &[Axis], time: Option<Time>) {
    const SIGN: u32 = 1 << 23;
    for axis in axes {
        let bits = le(cursor.rest(), 0, SAMPLE_SIZE).unwrap_or_default();
        let magnitude = (bits & !SIGN) as i32;
        let value = f64::from(if bits & SIGN == 0 { magnitude } else { -magnitude }) / f::VALUE.divisor;
        cursor.skip(SAMPLE_SIZE);
        cursor.sample(axis.channel, Raw::F64(value), axis.unit, time, cursor.last(SAMPLE_SIZE));
    }
}
