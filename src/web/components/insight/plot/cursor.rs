//! What lies over the canvas: the cursor with its values, and the selected row.

use super::picture::{Picture, Spot};
use super::swatch;
use crate::analysis::series::{Point, SeriesSet};
use crate::model::Time;
use crate::model::text::Grouped;
use crate::web::components::markup::{Markup, div, fragment, p, span};

/// In pixels: another series is read if it has a point this near the cursor.
const NEAR: f64 = 6.0;
const MOST_READ: usize = 10;

/// A line through all panes.
pub fn rule(class: &'static str, picture: &Picture, x: f64, width: f64) -> Markup {
    let bottom = picture.panes.last().map_or(0.0, |pane| pane.down.to);
    div(class).style(format_args!("left:{}px;width:{}px;height:{}px", x as i32, width as i32, bottom as i32))
}

/// The points of a series that are in one row.
fn in_row(points: &[Point], row: u32) -> &[Point] {
    &points[points.partition_point(|point| point.row < row)..points.partition_point(|point| point.row <= row)]
}

/// A band over the row's values, as far as they are in view.
pub fn band(picture: &Picture, set: &SeriesSet, row: u32) -> Option<Markup> {
    let points = set.series.iter().map(|series| in_row(&series.points, row)).max_by_key(|points| points.len())?;
    let x_of = |point: Option<&Point>| Some(picture.x_of(picture.axis.x_of(point?, &mut 0)?));
    let (from, to) = (x_of(points.first())?.max(picture.across.from), x_of(points.last())?.min(picture.across.to));
    (from <= to).then(|| rule("selected-rule", picture, from, to - from + 1.0))
}

/// The cursor at `own`, and the box with its values, which keeps within the `view`'s top and bottom.
pub fn readout(picture: &Picture, set: &SeriesSet, own: Spot<'_>, view: (f64, f64)) -> Markup {
    let near = picture.traces().filter_map(|(pane, trace)| match trace.series == own.trace.series {
        true => Some(own),
        false => picture.nearest_on(pane, trace, own.x, None).filter(|(far, _)| *far <= NEAR).map(|(_, spot)| spot),
    });
    let near: Vec<Spot<'_>> = near.collect();
    let own_place = near.iter().position(|spot| spot.trace.series == own.trace.series).unwrap_or(0);
    let first = own_place.saturating_sub(MOST_READ / 2).min(near.len().saturating_sub(MOST_READ));
    let (point, mut parts) = (own.mark.point, fragment().child(rule("cursor-rule", picture, own.x, 1.0)));
    let time = point.nanos().map(|nanos| format!(" · {}", Time::new(nanos, picture.axis.clock)).replace('T', " "));
    let heading = format!("Row {}{}", Grouped(point.row.into()), time.unwrap_or_default().trim_end_matches('Z'));
    let (mut lines, mut count) = (div("readout").child(p("muted").text(&heading)), 1.0);
    for spot in near.iter().skip(first).take(MOST_READ) {
        let (series, Some(read)) = (spot.trace.series, set.series.get(spot.trace.series)) else { continue };
        // A pixel may stand for many rows, and the heading names one.
        let same = in_row(&read.points, point.row).iter().find(|other| other.is_beside(&point));
        let value = same.filter(|_| series != own.trace.series).unwrap_or(&spot.mark.point).value;
        let dot =
            div("cursor-dot").style(format_args!("left:{}px;top:{}px", spot.x as i32, spot.pane.y_of(value) as i32));
        parts = parts.child(dot.child(swatch(series)));
        let line =
            p("").class_if(series == own.trace.series, "own").child(swatch(series)).text(&spot.trace.name).text(" ");
        (lines, count) = (lines.child(line.child(span("").text(read.display(value)))), count + 1.0);
    }
    let side = if own.x < picture.width / 2.0 { ("left", own.x) } else { ("right", picture.width - own.x) };
    let height = 17.0 * count + 14.0;
    let top = (own.pane.down.at(0.5) - height / 2.0).min(view.1 - height).max(view.0);
    parts.child(lines.style(format_args!("{}:{}px;top:{}px", side.0, side.1 as i32 + 14, top as i32)))
}
