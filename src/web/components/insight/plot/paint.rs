//! Paints a picture on a canvas, in device pixels and the page's colours.

use gloo::utils::window;
use plotters::prelude::{Color, DrawingBackend, FontDesc, FontFamily, FontStyle, RGBColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, Element, HtmlCanvasElement};

use super::picture::{CHARACTER_WIDTH, LINE_HEIGHT, NAME_INDENT, Pane, Picture, Trace};
use crate::analysis::series::{Interval, rounded, ticks};
use crate::model::Clock;

/// The style sheet has the same colours and symbols. Their numbers share no factor, so many series look different.
pub const COLOURS: usize = 7;
pub const SYMBOLS: [&[(i8, i8)]; 4] = [
    &[(-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2), (-4, -2)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -5), (5, 4), (-5, 4)],
    &[(0, -5), (5, 0), (0, 5), (-5, 0)],
];
/// Points to the side on which a value is off the scale.
const ARROW: usize = 2;

const FONT_SIZE: f64 = 10.5;
/// In pixels: points this far apart each get a symbol, and lines that share a pane get one this often.
const SPARSE: f64 = 9.0;
const SYMBOL_SPACING: f64 = 90.0;

struct Painter<'a> {
    backend: CanvasBackend,
    context: CanvasRenderingContext2d,
    picture: &'a Picture,
    ratio: f64,
    font: String,
    /// Those of the series, then those below.
    colours: Vec<RGBColor>,
}

const SURFACE: usize = COLOURS;
const PANE: usize = COLOURS + 1;
const GRID: usize = COLOURS + 2;
const MUTED: usize = COLOURS + 3;
const TEXT: usize = COLOURS + 4;

fn computed(element: &Element, property: &str) -> String {
    let style = window().get_computed_style(element).ok().flatten();
    style.and_then(|style| style.get_property_value(property).ok()).unwrap_or_default()
}

/// Only a property that takes a colour settles whether a token's light or dark value applies.
fn resolve(probe: &Element, token: &str) -> RGBColor {
    let _ = probe.set_attribute("style", &format!("color:var(--{token})"));
    let colour = computed(probe, "color");
    let mut parts = colour.split(|c: char| !c.is_ascii_digit()).filter_map(|part| part.parse().ok());
    let [red, green, blue] = [(); 3].map(|()| parts.next().unwrap_or(128));
    RGBColor(red, green, blue)
}

/// `probe` is any element in the page whose style may be overwritten.
pub fn paint(canvas: &HtmlCanvasElement, probe: &Element, picture: &Picture, ratio: f64) -> Option<()> {
    canvas.set_width((picture.width * ratio).round() as u32);
    canvas.set_height((picture.height * ratio).round() as u32);
    let series = (0..COLOURS).map(|at| format!("series-{at}"));
    let tokens = series.chain(["surface", "page", "line", "muted", "text"].map(String::from));
    let mut painter = Painter {
        backend: CanvasBackend::with_canvas_object(canvas.clone())?,
        context: canvas.get_context("2d").ok()??.unchecked_into(),
        picture,
        ratio,
        font: computed(probe, "font-family"),
        colours: tokens.map(|token| resolve(probe, &token)).collect(),
    };
    painter.context.set_line_join("bevel");
    painter.fill(Interval { from: 0.0, to: picture.width }, Interval { from: 0.0, to: picture.height }, SURFACE);
    picture.panes.iter().for_each(|pane| painter.pane(pane));
    Some(())
}

fn shortened(text: &str, width: f64) -> String {
    let (count, fits) = (text.chars().count(), ((width / CHARACTER_WIDTH) as usize).max(4));
    // The end of a name is the channel, which matters more than the start of its source.
    if count <= fits { text.into() } else { ['…'].into_iter().chain(text.chars().skip(count + 1 - fits)).collect() }
}

/// Drawing on a canvas does not fail, so the backend's results are dropped.
impl Painter<'_> {
    fn at(&self, x: f64, y: f64) -> (i32, i32) {
        ((x * self.ratio).round() as i32, (y * self.ratio).round() as i32)
    }

    /// Fills at least one device pixel each way, so it also draws hairlines.
    fn fill(&mut self, across: Interval, down: Interval, colour: usize) {
        let (start, end) = (self.at(across.from, down.from), self.at(across.to, down.to));
        let end = (end.0.max(start.0 + 1), end.1.max(start.1 + 1));
        let _ = self.backend.draw_rect(start, end, &self.colours[colour].filled(), true);
    }

    fn text(&mut self, text: &str, x: f64, y: f64, anchor: HPos, colour: usize) {
        let font = FontDesc::new(FontFamily::Name(&self.font), FONT_SIZE * self.ratio, FontStyle::Normal);
        let (style, at) = (font.color(&self.colours[colour]).pos(Pos::new(anchor, VPos::Center)), self.at(x, y));
        let _ = self.backend.draw_text(text, &style, at);
    }

    fn symbol(&mut self, shape: usize, x: f64, y: f64, scale: f64, colour: usize) {
        let (centre, size) = (self.at(x, y), |step: i8| (f64::from(step) * scale * self.ratio).round() as i32);
        let corners = SYMBOLS[shape % SYMBOLS.len()].iter().map(|(x, y)| (centre.0 + size(*x), centre.1 + size(*y)));
        let _ = self.backend.fill_polygon(corners.collect::<Vec<_>>(), &self.colours[colour].filled());
    }

    fn pane(&mut self, pane: &Pane) {
        let (picture, point) = (self.picture, |at: f64| Interval { from: at, to: at });
        let edges = picture.edges();
        self.fill(edges, pane.down, PANE);
        for (value, label) in &pane.ticks {
            self.fill(edges, point(pane.y_of(*value)), GRID);
            self.text(label, edges.from - 5.0, pane.y_of(*value), HPos::Right, MUTED);
        }
        for tick in ticks(&picture.axis, picture.window, picture.across.length()) {
            let x = picture.x_of(tick.x);
            self.fill(
                point(x),
                Interval { to: pane.down.to + if pane.has_axis { 4.0 } else { 0.0 }, ..pane.down },
                GRID,
            );
            if pane.has_axis {
                self.text(&tick.label, x, pane.down.to + 11.0, HPos::Center, MUTED);
                self.text(&tick.date, x, pane.down.to + 23.0, HPos::Center, MUTED);
            }
        }
        for pair in picture.axis.pieces.windows(2) {
            let middle = picture.x_of((pair[0].place.to + pair[1].place.from) / 2.0);
            if picture.across.contains(middle) {
                self.fill(Interval { from: middle - 2.0, to: middle + 2.0 }, pane.down, SURFACE);
                [middle - 2.0, middle + 2.0].into_iter().for_each(|x| self.fill(point(x), pane.down, MUTED));
            }
        }
        pane.traces.iter().for_each(|trace| self.line(pane, trace));
        pane.traces.iter().for_each(|trace| self.symbols(pane, trace));
        self.names(pane);
        if pane.has_axis {
            let measure = match picture.axis.clock {
                _ if picture.axis.pieces.is_empty() => "row",
                Clock::Utc => "UTC",
                Clock::Local | Clock::Elapsed => "time",
            };
            self.text(measure, picture.width - 10.0, pane.down.to + 11.0, HPos::Right, MUTED);
            let source = shortened(picture.source.as_deref().unwrap_or_default(), picture.width - edges.to - 36.0);
            if !source.starts_with('…') {
                self.text(&source, picture.width - 10.0, pane.down.to + 23.0, HPos::Right, MUTED);
            }
        }
    }

    /// Beside the pane, so that no series is known by its colour alone.
    fn names(&mut self, pane: &Pane) {
        let (left, mut y) = (self.picture.edges().to, pane.down.from + LINE_HEIGHT / 2.0);
        let width = self.picture.width - left - NAME_INDENT;
        for trace in &pane.traces {
            if y < pane.down.to + LINE_HEIGHT / 2.0 {
                self.symbol(trace.series, left + 12.0, y, 1.0, trace.series % COLOURS);
                self.text(&shortened(&trace.name, width), left + NAME_INDENT - 3.0, y, HPos::Left, TEXT);
                y += LINE_HEIGHT.min((pane.down.length() + 8.0) / pane.traces.len() as f64).max(10.0);
            }
        }
        if y < pane.down.to {
            self.text(&shortened(&pane.traces[0].unit, width), left + NAME_INDENT - 3.0, y, HPos::Left, MUTED);
        }
    }

    fn line(&mut self, pane: &Pane, trace: &Trace) {
        let (picture, edges) = (self.picture, self.picture.edges());
        // A hairline keeps a dense trace legible, and is much quicker to draw.
        let is_dense = trace.marks.len() as f64 > picture.across.length() / 2.0;
        let width = (self.ratio * if is_dense { 0.7 } else { 1.4 }).round().max(1.0) as u32;
        let style = self.colours[trace.series % COLOURS].stroke_width(width);
        let centring = f64::from(width % 2) / 2.0;
        let _ = self.context.translate(centring, centring);
        for run in trace.marks.chunk_by(|_, next| next.joined) {
            let mut places: Vec<_> =
                run.iter().map(|mark| (picture.x_of(mark.x), pane.y_of(mark.point.value))).collect();
            for (end, inner) in [(0, 1), (run.len() - 1, run.len().wrapping_sub(2))] {
                let (x, y) = places[end];
                if let Some((inner_x, inner_y)) = places.get(inner).copied().filter(|_| !edges.contains(x)) {
                    let edge = x.clamp(edges.from, edges.to);
                    places[end] = (edge, y + (inner_y - y) * ((edge - x) / (inner_x - x)).clamp(0.0, 1.0));
                }
            }
            let mut path = Vec::<(i32, i32)>::new();
            for (x, y) in places.into_iter().map(|(x, y)| self.at(x, y)) {
                // Upright, a steep step keeps its full colour; aslant, it would fade across two pixels.
                let before = path.last().filter(|before| x - before.0 == 1 && y.abs_diff(before.1) > 2).copied();
                path.extend(before.map(|before| (x, before.1)));
                path.push((x, y));
            }
            if path.iter().any(|place| *place != path[0]) {
                let _ = self.backend.draw_path(path, &style);
            } else if picture.window.contains(run[0].x) {
                let (x, y) = (picture.x_of(run[0].x), pane.y_of(run[0].point.value));
                self.symbol(trace.series, x, y, 0.45, trace.series % COLOURS);
            }
        }
        let _ = self.context.reset_transform();
    }

    fn symbols(&mut self, pane: &Pane, trace: &Trace) {
        let (picture, colour) = (self.picture, trace.series % COLOURS);
        let is_sparse = (trace.marks.len() as f64) < picture.across.length() / SPARSE;
        let mut next_symbol = picture.across.from + SYMBOL_SPACING * (trace.series % 5 + 1) as f64 / 6.0;
        let mut next_label = 0.0;
        for spot in picture.spots(pane, trace) {
            let value = spot.mark.point.value;
            if !pane.range.contains(value) {
                let upwards = if value > pane.range.to { 1.0 } else { -1.0 };
                let y = spot.y + 4.0 * upwards;
                self.symbol(ARROW, spot.x, y, 0.9 * upwards, colour);
                if spot.x >= next_label {
                    let has_room = spot.x + 70.0 < picture.across.to;
                    let (x, anchor) = if has_room { (spot.x + 7.0, HPos::Left) } else { (spot.x - 7.0, HPos::Right) };
                    let resolution = (value.abs() / 100.0).min((value - pane.range.at(0.5)).abs() / 20.0);
                    // Between the panes, where no line runs, unless the axis is there.
                    let y = if upwards < 0.0 && pane.has_axis { y - 1.0 } else { spot.y - 5.0 * upwards };
                    self.text(&rounded(value, resolution), x, y, anchor, TEXT);
                    next_label = spot.x + 60.0;
                }
            } else if is_sparse || (pane.traces.len() > 1 && spot.x >= next_symbol) {
                self.symbol(trace.series, spot.x, spot.y, if is_sparse { 0.6 } else { 0.8 }, colour);
                next_symbol = spot.x + SYMBOL_SPACING;
            }
        }
    }
}
