//! Gathers series a row at a time.

use std::fmt::{Arguments, Write};

use super::timeline::Timeline;
use super::{NO_TIME, PARTS, Point, Series, Subject};
use crate::analysis::RowView;
use crate::model::text::{Counted, Grouped};
use crate::model::{Channel, DiagnosticDef, Fact, FieldDef, Raw, Reading, Sink, Span, Time, Verdict, Wants, Wire};

pub(super) const MAX_CHANNELS: usize = 48;
/// The room beyond `MAX_CHANNELS` is for fields, which the user has asked for.
const MAX_SERIES: usize = 64;
const MAX_POINTS: usize = 3_000_000;

/// A step back of more than this many usual steps is a jump of the clock, not jitter.
const STEPS_BACK: f64 = 4.0;
/// No line is drawn across a silence of more than this many usual steps.
const STEPS_OF_SILENCE: f64 = 20.0;
/// After a fault, a silence this long is taken for a lost value.
const STEPS_AFTER_FAULT: f64 = 1.5;
/// The pace follows about this many of the latest steps.
const PACE_MEMORY: f64 = 8.0;

/// Give it the rows to plot, in order.
#[derive(Default)]
pub struct SeriesSet {
    pub series: Vec<Series>,
    pub fields: Vec<&'static FieldDef>,
    pub(super) timeline: Timeline,
    pub(super) max_points: usize,
    /// The first and last row with a value.
    pub(super) rows: Option<(f64, f64)>,
    pub(super) values: u64,
    pub(super) untimed: u64,
    points: usize,
    in_bad_frames: u64,
    has_more_series: bool,
    frame: CurrentFrame,
}

/// What one dissection has reported. Its buffers are kept from frame to frame.
#[derive(Default)]
struct CurrentFrame {
    source: String,
    time: Option<Time>,
    verdict: Verdict,
    follows_loss: bool,
    has_more_series: bool,
    found: Vec<(usize, Found)>,
    /// A field belongs to the frame's source, which may be reported after it.
    fields: Vec<(&'static FieldDef, Found)>,
    /// Channels mostly come in the same order, so the search starts behind the last one.
    next_series: usize,
}

#[derive(Clone, Copy)]
struct Found {
    value: f64,
    single: bool,
    time: Option<Time>,
    offset: u16,
}

impl Found {
    fn new(value: Raw<'_>, time: Option<Time>, span: &Span) -> Option<Self> {
        let offset = span.start.try_into().unwrap_or(u16::MAX);
        Some(Self { value: value.as_f64()?, single: matches!(value, Raw::F32(_)), time, offset })
    }
}

impl SeriesSet {
    /// Gathers all samples, and these fields.
    pub fn new(fields: &[&'static FieldDef]) -> Self {
        Self { fields: fields.into(), max_points: MAX_POINTS, ..Self::default() }
    }

    pub fn add(&mut self, row: &RowView<'_>) {
        let (known, frame) = (self.series.len(), &mut self.frame);
        frame.source.clear();
        frame.found.clear();
        (frame.time, frame.verdict) = (None, Verdict::default());
        (frame.follows_loss, frame.has_more_series) = (false, false);
        row.dissect(self);
        self.place_fields();
        let loses_bytes = row.event.is_some_and(|event| event.loses_bytes);
        if loses_bytes || self.frame.follows_loss {
            for series in &mut self.series {
                series.interrupted |= loses_bytes || series.source == self.frame.source;
            }
        }
        if self.frame.verdict.is_valid() {
            self.has_more_series |= self.frame.has_more_series;
            self.keep_found(row.index() as u32, row.frame.stamp.time.or(self.frame.time));
        } else {
            // A bad frame's values, channel names and source may all be wrong.
            self.in_bad_frames += self.frame.found.len() as u64;
            self.frame.found.iter().for_each(|(place, _)| self.series[*place].interrupted = true);
            self.series.truncate(known);
            self.series.iter_mut().for_each(|series| series.follows_fault = true);
        }
    }

    /// What the plot leaves out, in sentences.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.has_more_series {
            let count = self.series.len();
            notes.push(format!("Only the first {count} series are plotted; filter the rows to see the others."));
        }
        if self.series.iter().any(|series| series.run > 2) {
            let (values, points) = (Grouped(self.values), Grouped(self.points as u64));
            notes.push(format!("{values} values are thinned to {points} highs and lows; filter the rows to see all."));
        }
        if self.in_bad_frames > 0 {
            notes.push(format!("Left out: {} in bad frames.", Counted(self.in_bad_frames, "value")));
        }
        notes
    }

    /// A field takes the time of the frame's samples, so that the two line up.
    fn place_fields(&mut self) {
        let time = self.frame.found.first().and_then(|(_, found)| found.time);
        for at in 0..self.frame.fields.len() {
            let (def, found) = self.frame.fields[at];
            let is_it = |own: &Series| own.field().is_some_and(|own| own.id == def.id);
            let known = self.series.iter().position(|own| is_it(own) && own.source == self.frame.source);
            if let Some(place) = known.or_else(|| self.open(Subject::Field(def), def.unit, MAX_SERIES)) {
                self.frame.found.push((place, Found { time, ..found }));
            }
        }
        self.frame.fields.clear();
    }

    fn open(&mut self, subject: Subject, unit: Option<&str>, limit: usize) -> Option<usize> {
        if self.series.len() >= limit {
            self.frame.has_more_series = true;
            return None;
        }
        self.series.push(Series::new(&self.frame.source, subject, unit.unwrap_or_default()));
        Some(self.series.len() - 1)
    }

    fn keep_found(&mut self, row: u32, row_time: Option<Time>) {
        let Self { series, timeline, frame, .. } = self;
        for (place, found) in &mut frame.found {
            let own = &mut series[*place];
            own.in_row.0 += 1;
            found.time = found.time.or(row_time).filter(|time| timeline.accepts(*time));
            if let (Some(time), Some((latest_row, latest))) = (found.time, own.latest)
                && latest.saturating_sub(time.nanos) as f64 > STEPS_BACK * own.pace
            {
                timeline.go_back(latest_row, row);
            }
        }
        for (place, found) in &frame.found {
            let own = &mut series[*place];
            let (count, added) = own.in_row;
            own.in_row = if added + 1 == count { (0, 0) } else { (count, added + 1) };
            if let Some(time) = found.time {
                own.keep_pace(row, time.nanos);
            }
            if !found.value.is_finite() {
                own.interrupted = true;
                continue;
            }
            match found.time {
                Some(time) => timeline.add(time.nanos),
                None => self.untimed += 1,
            }
            let share = f64::from(added) / f64::from(count);
            let (first, last) = self.rows.unwrap_or((row.into(), 0.0));
            self.rows = Some((first, last.max(f64::from(row) + share)));
            (own.least, own.greatest) = (own.least.min(found.value), own.greatest.max(found.value));
            own.single &= found.single;
            let (nanos, before) = (found.time.map_or(NO_TIME, |time| time.nanos), own.points.len());
            let part = (share * f64::from(PARTS)) as u16;
            own.push(Point { value: found.value, nanos, row, offset: found.offset, part });
            self.points += own.points.len() - before;
            self.values += 1;
        }
        if self.points > self.max_points {
            series.iter_mut().max_by_key(|own| own.points.len()).into_iter().for_each(Series::thin);
            self.points = series.iter().map(|own| own.points.len()).sum();
        }
    }
}

impl Series {
    fn keep_pace(&mut self, row: u32, nanos: i64) {
        let follows_fault = std::mem::take(&mut self.follows_fault);
        let Some((_, latest)) = self.latest.replace((row, nanos)) else { return };
        let step = nanos.saturating_sub(latest) as f64;
        if self.pace == 0.0 {
            self.pace = step.max(0.0);
        } else if step > 0.0 {
            let silence = STEPS_OF_SILENCE * self.pace;
            self.interrupted |= step > silence && self.points.len() >= PACE_MEMORY as usize;
            self.interrupted |= follows_fault && step > STEPS_AFTER_FAULT * self.pace;
            self.pace += (step.min(silence) - self.pace) / PACE_MEMORY;
        }
    }
}

impl Sink for SeriesSet {
    fn wants(&self) -> Wants {
        Wants { samples: true, source: true, facts: true, fields: !self.fields.is_empty(), ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) {
        self.frame.verdict.diagnostic(def, span, message);
    }

    fn field(&mut self, def: &'static FieldDef, _: Wire, span: Span, value: Raw<'_>, _: &[u8]) {
        if !def.secret && self.fields.iter().any(|wanted| std::ptr::eq(*wanted, def)) {
            self.frame.fields.extend(Found::new(value, None, &span).map(|found| (def, found)));
        }
    }

    fn source(&mut self, name: Arguments<'_>) {
        self.frame.source.clear();
        let _ = self.frame.source.write_fmt(name);
    }

    fn time(&mut self, time: Time) {
        self.frame.time = Some(time);
    }

    fn sample(&mut self, reading: &Reading<'_>) {
        let Some(found) = Found::new(reading.value, reading.time, &reading.span) else { return };
        let (next, unit) = (self.frame.next_series.min(self.series.len()), reading.unit.unwrap_or_default());
        let is_it =
            |own: &Series| own.is_channel(reading.channel) && own.source == self.frame.source && own.unit == unit;
        let known = (next..self.series.len()).chain(0..next).find(|place| is_it(&self.series[*place]));
        let subject = || match reading.channel {
            Channel::Number(number) => Subject::Number(number),
            Channel::Name(name) => Subject::Name(name.into()),
        };
        if let Some(place) = known.or_else(|| self.open(subject(), reading.unit, MAX_CHANNELS)) {
            self.frame.found.push((place, found));
            self.frame.next_series = place + 1;
        }
    }

    fn fact(&mut self, fact: Fact<'_>) {
        self.frame.follows_loss |= matches!(fact, Fact::Lost(_));
    }
}
