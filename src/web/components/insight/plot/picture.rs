//! The plot laid out in CSS pixels: what is painted, and what the cursor finds.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use super::Options;
use crate::analysis::series::{Axis, Interval, Mark, SeriesSet, arrange, decimate, rounded, value_range};

/// Room between panes, and under a pane for the x axis.
pub const PANE_GAP: f64 = 11.0;
const AXIS_HEIGHT: f64 = 27.0;
const LEAST_PANE: f64 = 42.0;
pub const LINE_HEIGHT: f64 = 13.0;
pub const CHARACTER_WIDTH: f64 = 6.3;
/// Room for a series' symbol before its name.
pub const NAME_INDENT: f64 = 24.0;
/// Keeps the first and last point clear of the edges.
const INSET: f64 = 5.0;

/// Height counts for less than width when the cursor looks for a point, but enough to catch a spike.
const HEIGHT_WEIGHT: f64 = 0.2;

pub struct Picture {
    pub axis: Axis,
    pub window: Interval,
    pub width: f64,
    pub height: f64,
    /// Where the window's ends are.
    pub across: Interval,
    pub panes: Vec<Pane>,
    /// The source of all series, if they have the same.
    pub source: Option<String>,
}

pub struct Pane {
    /// From the top edge to the bottom edge.
    pub down: Interval,
    /// The values at the bottom and top edge.
    pub range: Interval,
    pub ticks: Vec<(f64, String)>,
    pub traces: Vec<Trace>,
    pub has_axis: bool,
}

pub struct Trace {
    /// The place of its series in the set.
    pub series: usize,
    pub name: String,
    pub unit: String,
    pub marks: Vec<Mark>,
}

/// One mark of the picture.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    pub pane: &'a Pane,
    pub trace: &'a Trace,
    pub mark: &'a Mark,
    pub x: f64,
    pub y: f64,
}

fn widest(texts: &mut dyn Iterator<Item = &String>) -> f64 {
    texts.map(|text| text.chars().count()).max().unwrap_or(0) as f64 * CHARACTER_WIDTH
}

impl Picture {
    /// The picture is taller than `height` if its panes need that.
    pub fn new(set: &SeriesSet, options: &Options, (width, height): (f64, f64), ratio: f64) -> Self {
        let axis = Axis::new(set, options.axis);
        let window = options.zoom.window(axis.extent);
        let shown: Vec<usize> = super::in_order(set).into_iter().filter(|at| options.shows(&set.series[*at])).collect();
        let is_of_one_source = set.series.iter().all(|series| series.source() == set.series[0].source());
        let trace = |place: &usize| {
            let series = &set.series[*place];
            let source = if is_of_one_source { String::new() } else { series.source() };
            let marks = decimate(&series.points, &axis, window, ((width * ratio) as usize).max(1));
            Trace {
                series: *place,
                name: format!("{source} {}", series.name()).trim().into(),
                unit: series.unit(),
                marks,
            }
        };
        let room = (((height - AXIS_HEIGHT - 3.0) / LEAST_PANE) as usize).max(1);
        let groups = arrange(&set.series, &shown, room, options.overlay);
        let pitch = ((height - AXIS_HEIGHT - 3.0) / groups.len().clamp(1, room) as f64).floor().max(LEAST_PANE);
        let (mut panes, mut bottom) = (Vec::new(), 0.0);
        for (at, group) in groups.iter().enumerate() {
            let down = Interval { from: bottom + PANE_GAP, to: bottom + pitch };
            // Each screenful has an axis, so one is in view wherever the plot is scrolled to.
            let has_axis = (at + 1) % room == 0 || at + 1 == groups.len();
            bottom = down.to + if has_axis { AXIS_HEIGHT } else { 0.0 };
            panes.push(Pane::new(down, group.iter().map(trace).collect(), window, has_axis));
        }
        let labels = widest(&mut panes.iter().flat_map(|pane| &pane.ticks).map(|(_, label)| label));
        let source = set.series.first().filter(|_| is_of_one_source).map(|series| series.source());
        let names = widest(&mut panes.iter().flat_map(|pane| &pane.traces).map(|trace| &trace.name));
        let (left, right) = (
            labels.max(32.0) + 18.0,
            (names.max(widest(&mut source.iter()) + 8.0).max(30.0) + NAME_INDENT + 12.0).min(0.27 * width),
        );
        let across = Interval { from: left.round(), to: (width - right).round().max(left.round() + 1.0) };
        Self { axis, window, width, height: (bottom + 3.0).max(height), across, panes, source }
    }

    pub fn x_of(&self, x: f64) -> f64 {
        self.across.at(self.window.share_of(x))
    }

    /// The panes' left and right edge.
    pub fn edges(&self) -> Interval {
        Interval { from: self.across.from - INSET, to: self.across.to + INSET }
    }

    /// The marks of a trace that are in view.
    pub fn spots<'a>(&'a self, pane: &'a Pane, trace: &'a Trace) -> impl DoubleEndedIterator<Item = Spot<'a>> {
        let spot =
            move |mark: &'a Mark| Spot { pane, trace, mark, x: self.x_of(mark.x), y: pane.y_of(mark.point.value) };
        trace.marks.iter().filter(|mark| self.window.contains(mark.x)).map(spot)
    }

    pub fn traces(&self) -> impl Iterator<Item = (&Pane, &Trace)> {
        self.panes.iter().flat_map(|pane| pane.traces.iter().map(move |trace| (pane, trace)))
    }

    /// The trace's mark nearest to a place, with how far it is. Without a height, only the width counts.
    pub fn nearest_on<'a>(
        &'a self,
        pane: &'a Pane,
        trace: &'a Trace,
        x: f64,
        y: Option<f64>,
    ) -> Option<(f64, Spot<'a>)> {
        let distance = |spot: &Spot<'_>| (spot.x - x).hypot(y.map_or(0.0, |y| HEIGHT_WEIGHT * (spot.y - y)));
        self.spots(pane, trace).map(|spot| (distance(&spot), spot)).min_by(|one, other| one.0.total_cmp(&other.0))
    }

    /// The mark that a pointer here means.
    pub fn nearest(&self, (x, y): (f64, f64)) -> Option<Spot<'_>> {
        let pane = self.panes.iter().find(|pane| y <= pane.down.to + PANE_GAP / 2.0).or(self.panes.last())?;
        let of_each = pane.traces.iter().filter_map(|trace| self.nearest_on(pane, trace, x, Some(y)));
        of_each.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, spot)| spot)
    }
}

impl Pane {
    fn new(down: Interval, traces: Vec<Trace>, window: Interval, has_axis: bool) -> Self {
        let values = |only_in_view: bool| {
            let marks = traces.iter().flat_map(|trace| &trace.marks);
            marks
                .filter(|mark| !only_in_view || window.contains(mark.x))
                .map(|mark| mark.point.value)
                .collect::<Vec<_>>()
        };
        // With few points in view, the lines to those beyond the edges are much of the picture.
        let values = Some(values(true)).filter(|values| values.len() > 2).unwrap_or_else(|| values(false));
        let (range, ticks) = match value_range(&values) {
            None => (Interval { from: -1.0, to: 1.0 }, Vec::new()),
            Some(Interval { from, to }) if to - from <= from.abs() * 1e-12 => {
                let margin = from.abs().max(1e-300);
                (Interval { from: from - margin, to: from + margin }, vec![(from, rounded(from, margin * 1e-4))])
            }
            Some(data) => {
                let margin = 3.0 / down.length();
                let range = Interval { from: data.at(-margin), to: data.at(1.0 + margin) };
                let most = (down.length() / 30.0).clamp(3.0, 9.0) as usize;
                let mut ticks = RangedCoordf64::from(range.from..range.to).key_points(most);
                ticks.retain(|tick| range.contains(*tick));
                let resolution = match ticks[..] {
                    [first, second, ..] if (second - first) / range.length() * down.length() >= 12.0 => second - first,
                    _ => {
                        ticks = vec![data.from, data.to];
                        data.length() / 20.0
                    }
                };
                (range, ticks.into_iter().map(|tick| (tick, rounded(tick, resolution * 0.999))).collect())
            }
        };
        Self { down, range, ticks, traces, has_axis }
    }

    /// A value that is off the scale lies on the edge.
    pub fn y_of(&self, value: f64) -> f64 {
        self.down.at(1.0 - self.range.share_of(value).clamp(0.0, 1.0))
    }
}
