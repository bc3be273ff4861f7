use super::device::MAX_DEVICES;
use super::requests::{MAX_RUNS, PATIENCE};
use super::*;
use crate::analysis::filter::Filter;
use crate::analysis::filter::corpus::{Scripted, Traffic};
use crate::model::{Channel, Cursor, Fact, Raw, Row, common};

fn report<'a>(rows: impl Iterator<Item = RowView<'a>>) -> Report {
    let mut stats = Stats::default();
    rows.for_each(|row| stats.add(&row));
    stats.report()
}

fn selected<'a>(figure: &Figure, rows: impl Iterator<Item = RowView<'a>>) -> Vec<RowView<'a>> {
    let filter = Filter::parse(&figure.filter).unwrap_or_else(|error| panic!("{}: {error}", figure.filter));
    rows.filter(|row| filter.matches(row)).collect()
}

#[test]
fn each_figure_is_what_its_filter_selects() {
    for traffic in PROTOCOLS.map(Traffic::demo) {
        let (report, rows) = (report(traffic.views()), traffic.views().map(RowView::to_row).collect::<Vec<_>>());
        let check = |figure: &Figure, weight: &dyn Fn(&Row) -> usize| {
            let chosen = selected(figure, traffic.views());
            let total: usize = chosen.iter().map(|view| weight(&rows[view.index() as usize])).sum();
            assert_eq!(total as u64, figure.value, "{}", figure.filter);
        };
        let counts = [&report.frames, &report.valid, &report.bad, &report.events, &report.protocols[0].1];
        counts.into_iter().chain(report.diagnostics.iter().map(|(_, rows)| rows)).for_each(|rows| check(rows, &|_| 1));
        check(&report.noise_bytes, &|row| row.bytes.len());
        check(&report.idle_bytes, &|row| row.bytes.len());
        check(&report.samples, &|row| row.samples.len());
        assert!(report.events.value == 1 && report.noise_bytes.value >= 6 && !report.devices.is_empty());
        assert_eq!(report.protocols[0].0, traffic.protocol);
        for device in &report.devices {
            check(&device.frames, &|_| 1);
            check(&device.unanswered, &|_| 1);
            assert_eq!(selected(&device.frames, traffic.views()).last().unwrap().index(), device.last_row.value);
            assert_eq!(selected(&device.lost, traffic.views()).is_empty(), device.lost.value == 0);
            for channel in &device.channels {
                let is_own = |sample: &&crate::Sample| {
                    let unit = sample.unit.as_deref().unwrap_or_default();
                    (&sample.source, &sample.channel, unit) == (&device.source, &channel.name, &channel.unit)
                };
                check(&channel.samples, &|row| row.samples.iter().filter(is_own).count());
            }
        }
    }
}

#[test]
fn a_channel_is_tallied_for_each_unit() {
    let frames = Scripted(|index, cursor: &mut Cursor| {
        cursor.sample(Channel::Name(b"Z"), index.into(), Some(["g min", "g max"][index as usize % 2]), None, 0..0);
    });
    let report = report((0..5).map(|index| frames.row(index)));
    let [least, most] = &report.devices[0].channels[..] else { panic!("{:?}", report.devices) };
    assert_eq!([least, most].map(|line| (&*line.unit, line.samples.value)), [("g min", 3), ("g max", 2)]);
    assert_eq!(selected(&most.samples, (0..5).map(|index| frames.row(index))).len(), 2);
}

#[test]
fn a_device_line_gathers_its_valid_frames() {
    let frames = Scripted(|index, cursor: &mut Cursor| {
        cursor.source(format_args!("{}", if index == 4 { "garbled" } else { "pump" }));
        cursor.time(Time::unix_seconds(100 + 2 * index as i64).unwrap());
        cursor.sample(
            Channel::Name(b"T"),
            Raw::F32([0.1, -3.5, f32::NAN, 0.05, 99.0][index as usize]),
            Some("K"),
            None,
            0..0,
        );
        cursor.fact(Fact::Detail("Uptime", format_args!("{index} s")));
        match index {
            0 => cursor.fact(Fact::Name(format_args!("\u{1b}[2J"))),
            1 | 2 => cursor.fact(Fact::Lost(3)),
            4 => (0..2).for_each(|_| cursor.report(&common::TRUNCATED, 0..0, format_args!(""))),
            _ => {}
        }
    });
    let report = report((0..5).map(|index| frames.row(index)));
    let [device] = &report.devices[..] else { panic!("{:?}", report.devices) };
    assert_eq!((&*device.source, &*device.name, device.frames.value, device.lost.value), ("pump", "\\x1B[2J", 4, 6));
    assert_eq!((&device.details[..], device.last_time), (&[("Uptime", "3 s".into())][..], Time::unix_seconds(106)));
    assert_eq!(device.channels[0].values, Some(["-3.5", "0.1", "0.05"].map(String::from)));
    assert_eq!((report.bad.value, report.diagnostics[0].1.value, report.samples.value), (1, 1, 4));
}

#[test]
fn a_frame_every_two_seconds_is_half_a_frame_per_second() {
    let frames = Scripted(|index, cursor: &mut Cursor| cursor.time(Time::unix_seconds(2 * index as i64).unwrap()));
    let rates = report((0..4).map(|index| frames.row(index))).rates.unwrap();
    assert_eq!((rates.seconds, rates.frames_per_second, rates.bytes_per_second), (6.0, 0.5, 2.0));
    assert_eq!(report([frames.row(0)].into_iter()).rates, None);
}

/// Even rows ask. The next row answers if `is_answered` says so of the request's number.
fn dialogue(is_answered: fn(u64) -> bool) -> Scripted<impl Fn(u64, &mut Cursor<'_, '_>)> {
    Scripted(move |index, cursor: &mut Cursor| match index % 2 {
        0 => cursor.fact(Fact::Asks),
        _ if is_answered(index / 2) => cursor.fact(Fact::Answers(index - 1)),
        _ => {}
    })
}

#[test]
fn a_device_that_falls_silent_has_one_range_of_unanswered_requests() {
    let (frames, requests) = (dialogue(|number| number < 10 && number != 3), PATIENCE as u64 + 100);
    let rows = || (0..2 * requests).map(|index| frames.row(index));
    let device = report(rows()).devices.remove(0);
    assert!(device.unanswered.filter.ends_with(&format!("{{6, 20..{}}}", 2 * requests - 2)));
    assert_eq!([device.unanswered.value, selected(&device.unanswered, rows()).len() as u64], [requests - 9; 2]);
}

#[test]
fn scattered_unanswered_requests_are_all_counted_and_the_first_selected() {
    let (frames, first) = (dialogue(|number| number % 2 == 0), 1_000_000_000_000);
    let rows = || (first..first + 4 * (MAX_RUNS as u64 + 5)).map(|index| frames.row(index));
    let device = report(rows()).devices.remove(0);
    assert_eq!((device.unanswered.value, device.unanswered_cut), (MAX_RUNS as u64 + 5, true));
    assert_eq!(selected(&device.unanswered, rows().take(10)).len(), 2);
}

#[test]
fn a_hidden_row_still_answers() {
    let (frames, mut stats) = (dialogue(|_| true), Stats::default());
    stats.add(&frames.row(0));
    assert_eq!(stats.report().devices[0].unanswered.value, 1);
    stats.pass_over(&frames.row(1));
    assert_eq!((stats.report().devices[0].unanswered.value, stats.report().frames.value), (0, 1));
}

#[test]
fn devices_past_the_limit_are_counted_but_not_listed() {
    let frames = Scripted(|index, cursor: &mut Cursor| cursor.source(format_args!("{index}")));
    let of_first = |count: usize| report((0..count as u64).map(|index| frames.row(index)));
    let report = of_first(MAX_DEVICES + 1);
    assert_eq!((report.devices.len(), report.frames.value), (MAX_DEVICES, MAX_DEVICES as u64 + 1));
    assert!(report.incomplete && !of_first(MAX_DEVICES).incomplete);
}
