//! Statistics of a capture and its devices, gathered a row at a time in bounded memory.

mod device;
mod requests;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use std::fmt::Arguments;

pub use device::{ChannelLine, DeviceLine};

use super::RowView;
use crate::model::{DiagnosticDef, RowKind, Severity, Sink, Span, Time, Wants};
use crate::protocol::{PROTOCOLS, Protocol};
use device::Devices;

/// A count, with the filter that selects the rows behind it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Figure {
    pub value: u64,
    pub filter: String,
}

/// The statistics at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub bytes: u64,
    pub frames: Figure,
    pub valid: Figure,
    pub bad: Figure,
    pub noise_bytes: Figure,
    pub idle_bytes: Figure,
    pub events: Figure,
    pub samples: Figure,
    /// The frames of each protocol that has any.
    pub protocols: Vec<(&'static Protocol, Figure)>,
    /// The rows with each diagnostic: the gravest first, then the most frequent.
    pub diagnostics: Vec<(&'static DiagnosticDef, Figure)>,
    pub rates: Option<Rates>,
    /// In the order of their first frames. Only valid frames count, since a bad one's address may be wrong.
    pub devices: Vec<DeviceLine>,
    /// There were more devices or channels than are kept.
    pub incomplete: bool,
}

/// Averages between the earliest and the latest time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    pub from: Time,
    pub to: Time,
    pub seconds: f64,
    pub frames_per_second: f64,
    pub bytes_per_second: f64,
}

/// Give it each row once, in order: with `add` if it counts, and with `pass_over` if a filter hides it.
#[derive(Default)]
pub struct Stats {
    /// By `RowKind`.
    bytes: [u64; 4],
    events: u64,
    /// By the protocol's place in the registry.
    frames: [u64; PROTOCOLS.len()],
    bad: u64,
    faults: Faults,
    /// The earliest and latest time on the clock that came first.
    period: Option<(Time, Time)>,
    devices: Devices,
}

impl Stats {
    pub fn add(&mut self, row: &RowView<'_>) {
        (self.faults.row, self.faults.valid) = (row.index(), true);
        row.dissect(&mut self.faults);
        self.bytes[row.kind as usize] += row.bytes().len() as u64;
        self.events += u64::from(row.kind == RowKind::Event);
        let mut time = row.frame.stamp.time;
        if let (RowKind::Frame, Some(slot)) = (row.kind, row.protocol().and_then(Protocol::slot)) {
            self.frames[slot] += 1;
            if self.faults.valid {
                time = self.devices.add(slot, row);
            } else {
                self.bad += 1;
                self.pass_over(row);
            }
        }
        if let Some(time) = time {
            let (from, to) = self.period.get_or_insert((time, time));
            if from.clock == time.clock {
                (*from, *to) = (time.min(*from), time.max(*to));
            }
        }
    }

    /// A row that does not count may still answer a request that does.
    #[inline]
    pub fn pass_over(&mut self, row: &RowView<'_>) {
        self.devices.requests.look_for_answer(row);
    }

    /// Takes time in proportion to the number of devices and channels, not of rows.
    pub fn report(&self) -> Report {
        let figure = |value, filter: &str| Figure { value, filter: filter.into() };
        let (frames, bytes) = (self.frames.iter().sum(), self.bytes.iter().sum());
        let protocols = PROTOCOLS.iter().zip(self.frames).filter(|(_, frames)| *frames > 0);
        let mut diagnostics = Vec::<(&DiagnosticDef, Figure)>::new();
        for &Fault { def, rows, .. } in &self.faults.kinds {
            let place =
                diagnostics.partition_point(|(own, figure)| (own.severity, figure.value) >= (def.severity, rows));
            diagnostics.insert(place, (def, figure(rows, &format!("diagnostic == {}", def.id))));
        }
        let rates = self.period.filter(|(from, to)| from != to).map(|(from, to)| {
            let seconds = to.nanos.abs_diff(from.nanos) as f64 / 1e9;
            // The period holds one interval fewer than it holds frames.
            let per_second = if frames > 1 { (1.0 - 1.0 / frames as f64) / seconds } else { 1.0 / seconds };
            let [frames_per_second, bytes_per_second] = [frames, bytes].map(|count| count as f64 * per_second);
            Rates { from, to, seconds, frames_per_second, bytes_per_second }
        });
        Report {
            bytes,
            frames: figure(frames, "kind == frame"),
            valid: figure(frames - self.bad, "kind == frame && valid"),
            bad: figure(self.bad, "kind == frame && !valid"),
            noise_bytes: figure(self.bytes[RowKind::Noise as usize], "kind == noise"),
            idle_bytes: figure(self.bytes[RowKind::Idle as usize], "kind == idle"),
            events: figure(self.events, "kind == event"),
            samples: figure(self.devices.samples, "sample && valid"),
            protocols: protocols
                .map(|(own, count)| (*own, figure(count, &format!("{} && kind == frame", own.id))))
                .collect(),
            diagnostics,
            rates,
            devices: self.devices.lines(),
            incomplete: self.devices.incomplete,
        }
    }
}

/// The sink that counts rows by diagnostic.
#[derive(Default)]
struct Faults {
    kinds: Vec<Fault>,
    row: u64,
    valid: bool,
}

struct Fault {
    def: &'static DiagnosticDef,
    rows: u64,
    last_row: u64,
}

impl Sink for Faults {
    fn wants(&self) -> Wants {
        Wants::NOTHING
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {
        self.valid &= def.severity != Severity::Error;
        match self.kinds.iter_mut().find(|fault| std::ptr::eq(fault.def, def)) {
            Some(fault) => {
                (fault.rows, fault.last_row) = (fault.rows + u64::from(fault.last_row != self.row), self.row)
            }
            None => self.kinds.push(Fault { def, rows: 1, last_row: self.row }),
        }
    }
}
