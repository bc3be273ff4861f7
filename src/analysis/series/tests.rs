use proptest::prelude::*;

use super::gather::MAX_CHANNELS;
use super::*;
use crate::analysis::{Index, Plan};
use crate::capture::{Capture, Stamp};
use crate::model::Time;
use crate::protocol::{Settings, all_fields, by_id};
use crate::testkit::{for_seeded, hex};

/// 2020-01-01T00:00:00Z
const START: i64 = 1_577_836_800;
const YEAR: i64 = 31_557_600;

/// A BayEOS data frame of float32 values on channels 1, 2 and so on.
fn frame(values: &[f32]) -> Vec<u8> {
    [1, 0x21].into_iter().chain(values.iter().flat_map(|value| value.to_le_bytes())).collect()
}

fn capture_of(records: impl IntoIterator<Item = (Option<i64>, Vec<u8>)>) -> Capture {
    let mut capture = Capture::new();
    for (seconds, bytes) in records {
        capture.push_message(Stamp { time: seconds.and_then(Time::unix_seconds), ..Stamp::default() }, &bytes);
    }
    capture
}

fn gather(protocol: &str, capture: &Capture, mut set: SeriesSet) -> (SeriesSet, Index) {
    let index = Index::build(Plan::single(by_id(protocol).unwrap(), Settings::default()), capture);
    index.views(capture).for_each(|row| set.add(&row));
    (set, index)
}

fn of_rows(rows: &[&[f32]]) -> SeriesSet {
    gather("bayeos", &capture_of(rows.iter().map(|values| (None, frame(values)))), SeriesSet::new(&[])).0
}

fn at_times(times: impl IntoIterator<Item = i64>) -> SeriesSet {
    let records = times.into_iter().map(|seconds| (Some(seconds), frame(&[1.0])));
    gather("bayeos", &capture_of(records), SeriesSet::new(&[])).0
}

fn minutes(from: i64, count: i64) -> impl Iterator<Item = i64> {
    (0..count).map(move |minute| from + 60 * minute)
}

fn marks_of(set: &SeriesSet, columns: usize) -> Vec<Mark> {
    let axis = Axis::new(set, AxisChoice::Auto);
    decimate(&set.series[0].points, &axis, axis.extent, columns)
}

/// The rows at which a line starts.
fn line_starts(set: &SeriesSet) -> Vec<u32> {
    marks_of(set, 1000).iter().filter(|mark| !mark.joined).map(|mark| mark.point.row).collect()
}

#[test]
fn without_times_the_axis_counts_rows_and_nan_is_a_gap() {
    let set = of_rows(&[&[0.1, 5.0], &[0.2, 6.0], &[f32::NAN, 7.0], &[0.4, 8.0]]);
    assert_eq!(set.series.iter().map(Series::name).collect::<Vec<_>>(), ["Channel 1", "Channel 2"]);
    let marks = marks_of(&set, 100);
    let shown: Vec<_> = marks.iter().map(|mark| (mark.x, set.series[0].display(mark.point.value))).collect();
    assert_eq!(shown, [(0.0, "0.1".into()), (1.0, "0.2".into()), (3.0, "0.4".into())]);
    assert_eq!(line_starts(&set), [0, 3]);
}

#[test]
fn lost_bytes_and_bad_frames_are_gaps() {
    let mut capture = capture_of([(None, frame(&[1.0])), (None, frame(&[2.0]))]);
    capture.event(None, "Overrun", true);
    let cut_short = frame(&[4.0, 4.0, 4.0])[..12].to_vec();
    for bytes in [frame(&[3.0]), cut_short, frame(&[5.0]), frame(&[6.0])] {
        capture.push_message(Stamp::default(), &bytes);
    }
    let (set, _) = gather("bayeos", &capture, SeriesSet::new(&[]));
    assert_eq!(line_starts(&set), [0, 3, 5]);
    assert_eq!((set.series.len(), set.notes()), (1, vec!["Left out: 2 values in bad frames.".into()]));
}

#[test]
fn an_unreadable_frame_is_a_gap_only_where_a_value_is_missing() {
    let (good, bad) = (frame(&[1.0]), vec![0xEE]);
    let records = [(0, &good), (60, &good), (70, &bad), (120, &good), (180, &bad), (240, &good), (360, &good)];
    let capture = capture_of(records.map(|(seconds, bytes)| (Some(START + seconds), bytes.clone())));
    assert_eq!(line_starts(&gather("bayeos", &capture, SeriesSet::new(&[])).0), [0, 5]);
}

#[test]
fn a_missing_sequence_number_is_a_gap_and_fields_can_be_plotted() {
    let text = [1, 2, 4, 5].map(|sequence| format!("FB9{sequence}FE")).concat();
    let sequence = all_fields().find(|def| def.id == "kena.sequence").unwrap();
    let capture = Capture::from_bytes(hex(&text));
    let (set, index) = gather("kena", &capture, SeriesSet::new(&[sequence]));
    let series = &set.series[0];
    assert_eq!(series.points.iter().map(|point| point.value).collect::<Vec<_>>(), [1.0, 2.0, 4.0, 5.0]);
    assert_eq!(line_starts(&set), [0, 2]);
    let row = index.view(&capture, 2).unwrap().to_row();
    assert_eq!(Field::at(&row.fields, &series.path_in(&row, &series.points[2])).unwrap().id, "kena.sequence");
}

#[test]
fn a_sample_leads_to_its_bytes() {
    let capture = capture_of([(None, frame(&[1.0, 2.0]))]);
    let (set, index) = gather("bayeos", &capture, SeriesSet::new(&[]));
    let (row, series) = (index.view(&capture, 0).unwrap().to_row(), &set.series[1]);
    assert_eq!(Field::at(&row.fields, &series.path_in(&row, &series.points[0])).unwrap().span(), 6..10);
}

#[test]
fn a_jump_of_the_clock_is_closed_and_named() {
    for (resumes, note) in [(START + 20 * YEAR, "skips 20 years"), (START - 20 * YEAR, "goes back 20 years")] {
        let set = at_times(minutes(START, 100).chain(minutes(resumes, 100)));
        let axis = Axis::new(&set, AxisChoice::Auto);
        assert_eq!(axis.notes, [format!("The clock {note}; the axis is cut there.")]);
        assert!(axis.extent.length() < 1.1 * 2.0 * 99.0 * 60.0);
        assert!(marks_of(&set, 1000).iter().map(|mark| mark.point.row).eq(0..200));
        assert_eq!(line_starts(&set), [0, 100]);
        assert_eq!(Axis::new(&set, AxisChoice::Time).extent.length(), (20 * YEAR + 99 * 60) as f64);
        assert_eq!(Axis::new(&set, AxisChoice::Row).extent, Interval { from: 0.0, to: 199.0 });
    }
}

#[test]
fn an_uneven_but_sound_clock_is_left_alone() {
    for times in [vec![0, 60], vec![0, 1, 60, 61, 120, 121], vec![0, 60, 120, 119, 180]] {
        let axis = Axis::new(&at_times(times.iter().map(|seconds| START + seconds)), AxisChoice::Auto);
        assert_eq!((axis.pieces.len(), axis.notes.len()), (1, 0), "{times:?}");
    }
    let outage = at_times(minutes(START, 100).chain(minutes(START + 150 * 60, 100)));
    assert_eq!((Axis::new(&outage, AxisChoice::Auto).pieces.len(), line_starts(&outage)), (1, vec![0, 100]));
}

#[test]
fn a_clock_that_keeps_restarting_gives_way_to_rows() {
    let axis = Axis::new(&at_times((0..30).flat_map(|_| minutes(START, 10))), AxisChoice::Auto);
    assert!(axis.pieces.is_empty() && axis.notes[0].contains("counts rows"));
}

#[test]
fn whatever_the_clock_does_each_point_has_a_place_and_ticks_are_in_order() {
    let step = prop_oneof![20 => 0..100_i64, 1 => -100_000..100_000_i64, 1 => -9 * YEAR..9 * YEAR];
    for_seeded(60, prop::collection::vec(step, 1..120), |steps| {
        let set = at_times(steps.iter().scan(START, |time, step| Some(std::mem::replace(time, *time + step))));
        for choice in [AxisChoice::Auto, AxisChoice::Time, AxisChoice::Row] {
            let axis = Axis::new(&set, choice);
            assert!(set.series[0].points.iter().all(|point| axis.extent.contains(axis.x_of(point, &mut 0).unwrap())));
            let ticks = ticks(&axis, axis.extent, 600.0);
            assert!((1..12).contains(&ticks.len()) && ticks.is_sorted_by(|one, next| one.x < next.x), "{ticks:?}");
        }
    });
}

#[test]
fn decimation_keeps_each_columns_extremes() {
    for_seeded(20, prop::collection::vec(-1000.0..1000.0_f32, 401), |values| {
        let marks = marks_of(&of_rows(&values.chunks(1).collect::<Vec<_>>()), 8);
        assert!(marks.len() <= 4 * 8);
        for column in values[..400].chunks(50).take(7) {
            for extreme in [f32::min, f32::max].map(|pick| column.iter().copied().reduce(pick).unwrap()) {
                assert!(marks.iter().any(|mark| mark.point.value == f64::from(extreme)));
            }
        }
    });
}

#[test]
fn a_zoomed_view_has_one_point_beyond_each_edge() {
    let set = of_rows(&[&[1.0_f32][..]; 10]);
    let marks = decimate(&set.series[0].points, &Axis::new(&set, AxisChoice::Row), Interval { from: 3.5, to: 5.5 }, 9);
    assert!(marks.iter().map(|mark| mark.point.row).eq(3..=6));
}

#[test]
fn thinning_bounds_memory_and_keeps_spikes_and_gaps() {
    let value =
        |row: u32| [(77, 900.0), (1500, f32::NAN), (2901, -900.0)].iter().find(|own| own.0 == row).map(|own| own.1);
    let capture = capture_of((0..3000).map(|row| (None, frame(&[value(row).unwrap_or((row % 7) as f32)]))));
    let mut small = SeriesSet::new(&[]);
    small.max_points = 200;
    let (set, _) = gather("bayeos", &capture, small);
    let points = &set.series[0].points;
    assert!((100..=200).contains(&points.len()));
    assert_eq!(
        points.iter().filter(|point| point.value.abs() == 900.0).map(|point| point.row).collect::<Vec<_>>(),
        [77, 2901]
    );
    let after_gap = points.iter().find(|point| point.row > 1500).unwrap().row;
    assert_eq!(line_starts(&set), [points[0].row, after_gap]);
    assert!(set.notes()[0].starts_with("2,999 values are thinned"));
}

#[test]
fn the_number_of_series_is_bounded() {
    let set = of_rows(&[&[1.0; MAX_CHANNELS + 1]]);
    assert_eq!(set.series.len(), MAX_CHANNELS);
    assert!(set.notes()[0].starts_with("Only the first 48 series"));
}

#[test]
fn series_share_a_pane_only_for_lack_of_room_and_when_alike() {
    let set = of_rows(&[&[20.0, 97_000.0, 21.0], &[25.0, 97_100.0, 27.0]]);
    let panes = |room, overlay| arrange(&set.series, &[0, 1, 2], room, overlay);
    assert_eq!(panes(3, false), [[0], [1], [2]]);
    assert_eq!(panes(2, false), [vec![0, 2], vec![1]]);
    assert_eq!(panes(3, true), [[0, 1, 2]]);
}

#[test]
fn a_stray_value_does_not_set_the_scale() {
    let range = |values: &[f64]| value_range(values).map(|range| (range.from, range.to));
    let usual: Vec<f64> = (0..50).map(|step| 40.0 + f64::from(step % 5)).collect();
    assert_eq!(range(&[&usual[..], &[1e30, 0.0, 46.0]].concat()), Some((40.0, 46.0)));
    assert_eq!(range(&[&[5.0; 50][..], &[9.0]].concat()), Some((5.0, 9.0)));
    assert_eq!((range(&[3.0, -1e9]), range(&[])), (Some((-1e9, 3.0)), None));
}

#[test]
fn zooming_keeps_its_centre_and_follows_the_end() {
    let interval = |from, to| Interval { from, to };
    let (extent, grown) = (interval(0.0, 100.0), interval(0.0, 200.0));
    let zoom = Zoom::Everything.scaled(0.5, 0.2, extent);
    assert_eq!(zoom.window(grown), interval(10.0, 60.0));
    assert_eq!(zoom.panned(-1.0, extent).window(extent), interval(0.0, 50.0));
    assert_eq!(zoom.panned(1.0, extent).window(grown), interval(150.0, 200.0));
    assert_eq!(zoom.scaled(2.0, 0.9, extent), Zoom::Everything);
}

#[test]
fn ticks_fall_on_round_times_and_name_each_date_once() {
    let labels = |from: i64, to: i64| {
        let axis = Axis::new(&at_times([from, to]), AxisChoice::Time);
        let ticks = ticks(&axis, axis.extent, 400.0).into_iter();
        ticks.map(|tick| format!("{} {}", tick.label, tick.date).trim().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(labels(START - 7300, START + 3700), ["22:00 2019-12-31", "23:00", "00:00 2020-01-01", "01:00"]);
    assert_eq!(labels(START, START + 1), ["00:00:00.0 2020-01-01", "00:00:00.5", "00:00:01.0"]);
    assert_eq!(labels(START - 5, START + YEAR - 5), ["2020-01", "2020-04", "2020-07", "2020-10"]);
    assert_eq!(labels(START - 20 * YEAR - 5, START), ["2000", "2005", "2010", "2015", "2020"]);
}

#[test]
fn labels_have_only_the_digits_that_matter() {
    let cases = [(0.300_000_000_04, 0.1), (96_856.81, 10.0), (-1e-17, 0.5), (4.196e-38, 1e-39), (3e12, 1e12)];
    assert_eq!(cases.map(|(number, step)| rounded(number, step)), ["0.3", "96860", "0", "4.2e-38", "3e12"]);
}
