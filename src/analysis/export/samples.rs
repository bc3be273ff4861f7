//! Samples as CSV: one to a line, or one column for each channel.

use std::fmt::Arguments;
use std::io::{self, Write};

use crate::analysis::RowView;
use crate::model::text::{Grouped, Printable};
use crate::model::{DiagnosticDef, Reading, Sample, Sink, Span, Time, TreeSink, Value, Verdict, Wants};

/// Spreadsheets end at 16,384 columns.
pub(super) const MAX_COLUMNS: usize = 16_000;

/// Numbered channels come first, in their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Column {
    number: u32,
    heading: String,
}

pub(super) struct SampleSheet {
    wide: bool,
    has_header: bool,
    /// In order.
    columns: Vec<Column>,
    pub left_out: u64,
}

impl SampleSheet {
    pub fn new(wide: bool) -> Self {
        Self { wide, has_header: false, columns: Vec::new(), left_out: 0 }
    }

    pub fn survey(&mut self, row: &RowView<'_>) -> io::Result<()> {
        for sample in samples(row).unwrap_or_default() {
            let column = column(&sample);
            if let Err(place) = self.columns.binary_search(&column) {
                self.columns.insert(place, column);
            }
            if self.columns.len() > MAX_COLUMNS {
                let limit = Grouped(MAX_COLUMNS as u64);
                let advice = "filter the rows, or export one sample to a line";
                return Err(io::Error::other(format!("there are more than {limit} channels; {advice}")));
            }
        }
        Ok(())
    }

    /// Does nothing the second time.
    pub fn write_header(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::replace(&mut self.has_header, true) {
            return Ok(());
        }
        if !self.wide {
            return writeln!(out, "index,time,source,channel,value,unit");
        }
        write!(out, "index,time,source")?;
        for column in &self.columns {
            write!(out, ",{}", text_cell(&column.heading))?;
        }
        writeln!(out)
    }

    pub fn write(&mut self, row: &RowView<'_>, out: &mut dyn Write) -> io::Result<()> {
        self.write_header(out)?;
        let samples = samples(row).unwrap_or_else(|count| {
            self.left_out += count as u64;
            Vec::new()
        });
        let start_line = |sample: &Sample, out: &mut dyn Write| {
            write!(out, "{},{},{}", row.index(), time_cell(sample.time), text_cell(&sample.source))
        };
        if !self.wide {
            return samples.iter().try_for_each(|sample| {
                let unit = text_cell(sample.unit.as_deref().unwrap_or_default());
                start_line(sample, out)?;
                end_line(&mut [text_cell(&sample.channel), value_cell(&sample.value), unit], out)
            });
        }
        let mut cells = vec![String::new(); if samples.is_empty() { 0 } else { self.columns.len() }];
        for moment in samples.chunk_by(|one, next| (one.time, &one.source) == (next.time, &next.source)) {
            start_line(&moment[0], out)?;
            for sample in moment {
                let changed = |_| io::Error::other("the input changed between finding its channels and writing them");
                let place = self.columns.binary_search(&column(sample)).map_err(changed)?;
                if !cells[place].is_empty() {
                    end_line(&mut cells, out)?;
                    start_line(sample, out)?;
                }
                cells[place] = value_cell(&sample.value);
            }
            end_line(&mut cells, out)?;
        }
        Ok(())
    }
}

/// Writes and empties the cells.
fn end_line(cells: &mut [String], out: &mut dyn Write) -> io::Result<()> {
    cells.iter_mut().try_for_each(|cell| write!(out, ",{}", std::mem::take(cell)))?;
    writeln!(out)
}

fn column(sample: &Sample) -> Column {
    let heading = match &sample.unit {
        Some(unit) => format!("{} ({unit})", sample.channel),
        None => sample.channel.clone(),
    };
    Column { number: sample.channel.parse().unwrap_or(u32::MAX), heading }
}

/// A time without a date is a number of seconds.
fn time_cell(time: Option<Time>) -> String {
    time.map(|time| if time.has_date() { time.to_string() } else { time.seconds().to_string() }).unwrap_or_default()
}

fn value_cell(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), text_cell)
}

/// An apostrophe goes before whatever a spreadsheet would run. Some split at semicolons, so it goes there too.
pub(super) fn text_cell(text: &str) -> String {
    let (text, mut cell) = (Printable(text.as_bytes()).to_string(), String::new());
    for part in text.split_inclusive(';') {
        let is_number = part.parse::<f64>().is_ok_and(f64::is_finite);
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        if start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_number {
            cell.push('\'');
        }
        cell += part;
    }
    if cell.contains([',', '"']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

/// The samples of a valid row, or the number of those in a bad one.
fn samples(row: &RowView<'_>) -> Result<Vec<Sample>, usize> {
    let mut sink = SampleSink::default();
    row.dissect(&mut sink);
    let (time, mut samples) = (row.frame.stamp.time.or(sink.tree.time), sink.tree.samples);
    samples.iter_mut().for_each(|sample| sample.time = sample.time.or(time));
    if sink.verdict.is_valid() { Ok(samples) } else { Err(samples.len()) }
}

/// Gathers samples as a tree does, without the cost of its fields.
#[derive(Default)]
struct SampleSink {
    tree: TreeSink,
    verdict: Verdict,
}

impl Sink for SampleSink {
    fn wants(&self) -> Wants {
        Wants { samples: true, source: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) {
        self.verdict.diagnostic(def, span, message);
    }

    fn source(&mut self, name: Arguments<'_>) {
        self.tree.source(name);
    }

    fn time(&mut self, time: Time) {
        self.tree.time(time);
    }

    fn sample(&mut self, reading: &Reading<'_>) {
        self.tree.sample(reading);
    }
}
