//! The values that follow the table of a measurement or a download's data frame.

use super::fields as f;
use super::kinds;
use super::layout::{self, Record};
use super::message::Message;
use super::samples::{Axis, Series, Timeline, channel_ids, read_unassigned};
use super::shape::{SAMPLE_SIZE, Stream, has_known_channels};
use super::{checks, faults};
use crate::model::text::Counted;
use crate::model::{Cursor, Outcome, Raw, Time, common};

/// The codes of `RESULT`.
const MAXIMUM: u32 = 1;
const MINIMUM: u32 = 2;
const AVERAGE: u32 = 3;

/// The unit of a period's figure names the statistic, which keeps it apart from the readings that it sums up.
fn result_axis(axis: Axis, result: u32) -> Axis {
    let units = match axis.unit {
        Some("g") => ["g max", "g min", "g avg"],
        Some(_) => ["deg max", "deg min", "deg avg"],
        None => ["maximum", "minimum", "average"],
    };
    Axis { unit: units.get((result as usize).wrapping_sub(1)).copied().or(axis.unit), ..axis }
}

/// A low duty cycle reading, an alarm, or a low duty cycle math result.
pub fn point(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) -> Outcome {
    let (record, wants) = (&message.record, cursor.wants());
    if !(wants.fields || wants.samples || wants.summary) {
        return cursor.take(&f::VALUE, SAMPLE_SIZE).map(drop);
    }
    let axis = Axis::new(message.bytes[0], record.uint(&f::CHANNEL));
    let value = axis.read(cursor, &f::VALUE)?;
    let axis = result_axis(axis, record.uint(&f::RESULT));
    // An average has no event time, so it stands at the end of its period.
    let seconds = record.get(&f::TIME).map(|_| record.uint(&f::TIME)).or_else(|| {
        [&f::EVENT_TIME, &f::END_TIME].into_iter().map(|def| record.uint(def)).find(|seconds| *seconds != 0)
    });
    let time = seconds.and_then(|seconds| Time::unix_seconds(seconds.into()));
    time.into_iter().for_each(|time| cursor.time(time));
    cursor.sample(axis.channel, value, axis.unit, time, cursor.last(SAMPLE_SIZE));
    if wants.summary {
        let separator = if message.shape.kind.summary.is_empty() { ':' } else { ',' };
        cursor.summary(format_args!("{separator} {} = {}", axis.channel, axis.display(value)));
    }
    Ok(())
}

/// The samples of a streaming, SET or shock frame.
pub fn stream(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) -> Outcome {
    let record = &message.record;
    let Some(stream) = Stream::parse(message.bytes, message.shape.kind).filter(|stream| stream.channels != 0) else {
        return Ok(());
    };
    check_acquisition(cursor, record, stream.channels, stream.rate);
    if stream.milliseconds > 999 {
        let text = format_args!("Millisecond is at most 999, found {}", stream.milliseconds);
        cursor.report(&faults::TIME, record.span(&f::MILLISECOND), text);
    }
    checks::sequence(cursor, message);
    let first_row = u64::from(stream.sequence) * u64::from(record.uint(&f::PREVIOUS_ROWS));
    cursor.derive(&f::FIRST_ROW, first_row);
    cursor.summary(format_args!(", {}", Counted(stream.rows.into(), "row")));
    let timeline = Timeline { start: Time::unix_millis(stream.reference()), rows: stream.rate, seconds: 1 };
    let series = Series { device_type: message.bytes[0], channels: stream.channels, timeline };
    series.read(cursor, first_row * u64::from(stream.channels.count_ones()), message.tail_size() / SAMPLE_SIZE)
}

pub fn download_data(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) -> Outcome {
    let count = message.tail_size() / SAMPLE_SIZE;
    checks::sequence(cursor, message);
    cursor.summary(format_args!(", {}", Counted(count as u64, "value")));
    let Some((log, first_value)) = message.context.place else {
        let text = format_args!("No channels or times: the download's first frame has not been seen");
        cursor.report(&faults::NO_FIRST_FRAME, cursor.rest_span(), text);
        return read_unassigned(cursor, count);
    };
    cursor.derive(&f::FIRST_FRAME, log.row);
    log.series.read(cursor, first_value, count)
}

/// Each channel's minimum, maximum and average over one acquisition.
pub fn dynamic_math(cursor: &mut Cursor<'_, '_>, message: &Message<'_>) -> Outcome {
    let (record, wants) = (&message.record, cursor.wants());
    let (channels, rate) = (record.uint(&f::CHANNELS), record.uint(&f::RATE));
    check_acquisition(cursor, record, channels, rate);
    if !(wants.fields || wants.samples || wants.summary) && message.tail_size() == cursor.remaining() {
        cursor.skip(message.tail_size());
        return Ok(());
    }
    let timeline = Timeline { start: record.date(&f::START), rows: rate, seconds: 1 };
    let (rows_per_frame, end) = (record.uint(&f::ROWS_PER_FRAME), record.date(&f::END));
    end.into_iter().for_each(|time| cursor.time(time));
    for id in channel_ids(channels) {
        let axis = Axis::new(message.bytes[0], id);
        let [least, most, mean] = cursor.group(&f::STATISTICS, |cursor| {
            let least = extreme(cursor, MINIMUM, axis, &timeline, rows_per_frame)?;
            let most = extreme(cursor, MAXIMUM, axis, &timeline, rows_per_frame)?;
            let mean = axis.read(cursor, &f::AVERAGE)?;
            cursor.sample(axis.channel, mean, result_axis(axis, AVERAGE).unit, end, cursor.last(SAMPLE_SIZE));
            Ok([least, most, mean])
        })?;
        if wants.notes {
            cursor.relabel(format_args!("{}", axis.channel));
            cursor.describe(format_args!("{least} to {most}, average {}", axis.display(mean)));
        }
    }
    Ok(())
}

fn extreme<'a>(
    cursor: &mut Cursor<'a, '_>,
    result: u32,
    axis: Axis,
    timeline: &Timeline,
    rows_per_frame: u32,
) -> Outcome<Raw<'a>> {
    let place = Record { items: kinds::EXTREME, bytes: cursor.frame(), start: cursor.position() };
    let row = u64::from(place.uint(&f::IN_FRAME)) * u64::from(rows_per_frame) + u64::from(place.uint(&f::IN_ROW));
    let value = cursor.group(if result == MINIMUM { &f::MINIMUM } else { &f::MAXIMUM }, |cursor| {
        layout::read(cursor, kinds::EXTREME)?;
        axis.read(cursor, &f::VALUE)
    })?;
    let time = timeline.time_of(row);
    cursor.sample(axis.channel, value, result_axis(axis, result).unit, time, cursor.last(SAMPLE_SIZE));
    if cursor.wants().notes {
        let time = time.map(|time| format!(" at {time}")).unwrap_or_default();
        cursor.describe(format_args!("{} in row {row}{time}", axis.display(value)));
    }
    Ok(value)
}

#[inline]
fn check_acquisition(cursor: &mut Cursor<'_, '_>, record: &Record<'_>, channels: u32, rate: u32) {
    if channels != 0 && !has_known_channels(channels) {
        let text = format_args!("Channels 0x{channels:X} include some that no device is known to have");
        cursor.report(&common::UNKNOWN_CODE, record.span(&f::CHANNELS), text);
    }
    if rate == 0 {
        cursor.report(
            &faults::TIME,
            record.span(&f::RATE),
            format_args!("Sampling rate is 0, so samples have no times"),
        );
    }
}
