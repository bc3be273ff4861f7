//! Statistics as text, each figure beside the filter that selects its rows.

use std::io::{self, Write};

use crate::analysis::filter::Filter;
use crate::analysis::stats::{DeviceLine, Figure, Report};
use crate::model::text::{Counted, Grouped, Printable};

/// The columns that hold numbers.
const RIGHT_ALIGNED: [&str; 9] =
    ["count", "rows", "frames", "lost", "unanswered", "samples", "least", "greatest", "last"];

/// `all_frames` counts those that the filter hides too.
pub(super) fn write(report: &Report, filter: &Filter, all_frames: u64, out: &mut dyn Write) -> io::Result<()> {
    let (frames, bytes) = (Counted(report.frames.value, "frame"), Counted(report.bytes, "byte"));
    write!(out, "{frames}, {} bad, {bytes}", Grouped(report.bad.value))?;
    if !filter.is_empty() {
        let (all, filter) = (Counted(all_frames, "frame"), Printable(filter.text().as_bytes()));
        write!(out, " (of {all} in all, with the filter {filter})")?;
    }
    writeln!(out)?;
    if let Some(rates) = report.rates {
        let [seconds, frames, bytes] = [rates.seconds, rates.frames_per_second, rates.bytes_per_second].map(rounded);
        writeln!(out, "{} to {}: {seconds} s, {frames} frames/s, {bytes} bytes/s", rates.from, rates.to)?;
    }
    table(["Totals", "count", "filter"], totals(report), out)?;
    let faults = report
        .diagnostics
        .iter()
        .map(|(def, rows)| [def.title.into(), def.severity.name().into(), count(rows), rows.filter.clone()]);
    table(["Diagnostics", "severity", "rows", "filter"], faults.collect(), out)?;
    devices(&report.devices, out)?;
    if report.incomplete {
        writeln!(out, "\nThere are more devices or channels than are listed. Filter by source to see the others.")?;
    }
    Ok(())
}

fn totals(report: &Report) -> Vec<[String; 3]> {
    let protocols = report.protocols.iter().map(|(protocol, frames)| (format!("{} frames", protocol.name), frames));
    let others = [
        ("Valid frames", &report.valid),
        ("Bad frames", &report.bad),
        ("Noise bytes", &report.noise_bytes),
        ("Filler bytes", &report.idle_bytes),
        ("Events", &report.events),
        ("Samples", &report.samples),
    ];
    let all = protocols.chain(others.map(|(title, figure)| (title.to_owned(), figure)));
    all.filter(|(_, figure)| figure.value > 0)
        .map(|(title, figure)| [title, count(figure), figure.filter.clone()])
        .collect()
}

fn devices(devices: &[DeviceLine], out: &mut dyn Write) -> io::Result<()> {
    let source =
        |device: &DeviceLine| if device.source.is_empty() { "(unnamed)".into() } else { device.source.clone() };
    let lines = devices.iter().map(|device| {
        let details: Vec<_> = device.details.iter().map(|(title, text)| format!("{title}: {text}")).collect();
        let last_seen = device.last_time.map_or_else(|| format!("#{}", device.last_row.value), |time| time.to_string());
        [
            source(device),
            device.protocol.name.into(),
            device.name.clone(),
            device.device_type.clone(),
            device.firmware.clone(),
            count(&device.frames),
            count(&device.lost),
            count(&device.unanswered),
            last_seen,
            details.join("; "),
        ]
    });
    let headings =
        ["Devices", "protocol", "name", "type", "firmware", "frames", "lost", "unanswered", "last seen", "details"];
    table(headings, lines.collect(), out)?;
    let channels = devices.iter().flat_map(|device| {
        device.channels.iter().map(|channel| {
            let [least, greatest, last] = channel.values.clone().unwrap_or_default();
            [channel.name.clone(), source(device), count(&channel.samples), least, greatest, last, channel.unit.clone()]
        })
    });
    table(["Channels", "source", "samples", "least", "greatest", "last", "unit"], channels.collect(), out)
}

/// Empty for none, so that a column of zeros is left out.
fn count(figure: &Figure) -> String {
    if figure.value == 0 { String::new() } else { Grouped(figure.value).to_string() }
}

/// To three significant digits, or to a whole number.
fn rounded(number: f64) -> String {
    match number {
        100.0.. | 0.0 => Grouped(number.round() as u64).to_string(),
        _ => format!("{number:.*}", (2.0 - number.log10().floor()) as usize),
    }
}

/// Leaves out empty columns, and so all of an empty table.
fn table<const N: usize>(headings: [&str; N], lines: Vec<[String; N]>, out: &mut dyn Write) -> io::Result<()> {
    if lines.is_empty() {
        return Ok(());
    }
    let widest = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(widest);
    writeln!(out)?;
    for cells in [&headings.map(String::from)].into_iter().chain(&lines) {
        let mut line = String::new();
        for ((cell, heading), width) in cells.iter().zip(headings).zip(widths).filter(|(_, width)| *width > 0) {
            let width = width.max(heading.len());
            line += &if RIGHT_ALIGNED.contains(&heading) {
                format!("{cell:>width$}  ")
            } else {
                format!("{cell:width$}  ")
            };
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
