//! Runs what the page and the command line do with a decoded capture.

use super::invariants::assert_well_formed;
use crate::analysis::explain::{compare, explain};
use crate::analysis::export::{Exporter, Format};
use crate::analysis::filter::{Filter, for_field};
use crate::analysis::open::open;
use crate::analysis::saved::{self, chunk};
use crate::analysis::series::{Axis, AxisChoice, SeriesSet, decimate, ticks, value_range};
use crate::analysis::stats::Stats;
use crate::analysis::{Index, share};
use crate::capture::Capture;
use crate::input::Source;
use crate::model::{Field, Row};

pub const ANALYSES: [fn(&Index, &Capture, &[Row]); 6] = [explanations, exports, statistics, plots, saving, filters];

/// Every row, checked for its structure and against the cheaper sinks.
pub fn rows(index: &Index, capture: &Capture) -> Vec<Row> {
    let rows: Vec<Row> = index.views(capture).map(|view| view.to_row()).collect();
    assert_well_formed(&rows);
    assert_eq!(rows.iter().map(|row| row.bytes.len()).sum::<usize>(), capture.bytes().len());
    for (at, row) in rows.iter().enumerate() {
        let worst = row.diagnostics.iter().map(|diagnostic| diagnostic.severity).max();
        assert_eq!(index.health(at), Some((row.kind, worst)), "{row:?}");
    }
    rows
}

pub fn assert_alone(row: Row) {
    assert_well_formed(&[Row { index: 0, offset: 0, ..row }]);
}

/// A NaN differs from itself, so rows that seem to differ are compared again as text.
pub fn assert_same(row: &Row, expected: Option<&Row>) {
    if Some(row) != expected {
        assert_eq!(serde_json::to_string(row).ok(), serde_json::to_string(&expected).ok());
    }
}

fn explanations(index: &Index, capture: &Capture, rows: &[Row]) {
    for view in index.views(capture).filter(|view| !view.verdict().is_valid()).take(2) {
        for explanation in explain(index, capture, view) {
            let spans = explanation.causes.iter().flat_map(|cause| &cause.spans).chain(&explanation.covered);
            assert!(spans.chain([&explanation.field]).all(|span| view.bytes().get(span.clone()).is_some()));
            let _ = explanation.repair(view, &index.splitter().plan().settings);
        }
    }
    rows.windows(2).take(2).for_each(|pair| drop(compare(&pair[0], &pair[1])));
}

fn exports(index: &Index, capture: &Capture, _: &[Row]) {
    for format in Format::ALL {
        let (mut exporter, mut out) = (Exporter::new(format, false), Vec::new());
        if format.needs_survey() && index.views(capture).any(|view| exporter.survey(&view).is_err()) {
            continue;
        }
        index.views(capture).take(8).for_each(|view| exporter.write(&view, &mut out).expect("a Vec takes all"));
        exporter.finish(&mut out).expect("a Vec takes all");
        if format != Format::Raw {
            let text = String::from_utf8(out).expect("an export is UTF-8");
            assert!(!text.replace(['\r', '\n'], "").contains(char::is_control), "{text:?}");
        }
    }
}

fn statistics(index: &Index, capture: &Capture, rows: &[Row]) {
    let mut stats = Stats::default();
    for (view, row) in index.views(capture).zip(rows) {
        stats.add(&view);
        assert_eq!(view.to_brief_row().summary, row.summary);
        share::holds_secret(&view);
    }
    let (report, tally) = (stats.report(), index.tally());
    assert_eq!((report.frames.value, report.bad.value), (tally.frames, tally.bad));
}

fn plots(index: &Index, capture: &Capture, rows: &[Row]) {
    let fields = rows.iter().take(1).flat_map(|row| Field::walk(&row.fields)).filter_map(|field| field.def);
    let mut set = SeriesSet::new(&fields.take(4).collect::<Vec<_>>());
    index.views(capture).for_each(|view| set.add(&view));
    for choice in [AxisChoice::Auto, AxisChoice::Time, AxisChoice::Row] {
        let axis = Axis::new(&set, choice);
        assert!(axis.extent.length() > 0.0 && ticks(&axis, axis.extent, 800.0).len() <= 800);
        for series in set.series.iter().take(4) {
            let marks = decimate(&series.points, &axis, axis.extent, 8);
            let range = value_range(&marks.iter().map(|mark| mark.point.value).collect::<Vec<_>>());
            assert!(range.is_none_or(|range| (0.0..f64::INFINITY).contains(&range.length())), "{range:?}");
            for mark in marks.iter().take(2) {
                series.path_in(&rows[mark.point.row as usize], &mark.point);
                series.display(mark.point.value);
            }
        }
    }
}

/// A capture that was stored or saved gives the same rows again.
fn saving(index: &Index, capture: &Capture, rows: &[Row]) {
    let plan = index.splitter().plan();
    let mut stored = Capture::new();
    chunk::append(&mut stored, &chunk::encode(capture)).expect("a chunk can be read");
    let mut writer = saved::Writer::new(Vec::new(), plan).expect("a Vec takes all");
    index.views(capture).for_each(|view| writer.row(capture, &view).expect("a Vec takes all"));
    let file = writer.finish().expect("a Vec takes all");
    let saved = open(Source { bytes: &file, name: None }, None).expect("a saved capture can be read").capture;
    for copy in [stored, saved] {
        assert_eq!(copy.bytes(), capture.bytes());
        let again = Index::build(plan.clone(), &copy);
        again.views(&copy).for_each(|view| assert_same(&view.to_row(), rows.get(view.index() as usize)));
        assert_eq!(again.len(), rows.len());
    }
}

/// The filter that the page offers for a field finds that field's row.
fn filters(index: &Index, capture: &Capture, rows: &[Row]) {
    for (view, row) in index.views(capture).zip(rows).take(2) {
        for field in Field::walk(&row.fields).filter(|field| !field.id.starts_with("frame.")).take(24) {
            let text = for_field(field);
            assert_eq!(Filter::parse(&text).map(|filter| filter.matches(&view)), Ok(true), "{text} on {row:?}");
        }
    }
}
