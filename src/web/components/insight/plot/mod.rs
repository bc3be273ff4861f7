//! The Plot tab: the series of the rows on show, with their legend and controls.

mod chart;
mod cursor;
mod paint;
mod picture;

use std::cell::RefCell;
use std::rc::Rc;

use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;
use yew::prelude::*;

use super::scan::{Accumulator, Scan, use_scan};
use crate::analysis::series::{Axis, AxisChoice, Series, SeriesSet, Zoom};
use crate::model::FieldDef;
use crate::web::components::hooks::{Local, use_local, use_previous, use_watch};
use crate::web::components::icons::{Icon, line_icon};
use crate::web::components::markup::{Markup, button, div, fragment, list, p, span, tag};
use crate::web::components::select::{option, select};
use crate::web::state::{Action, Document, State};
use crate::web::store::{Store, use_store};
use chart::Chart;

const AXES: [(AxisChoice, &str); 3] =
    [(AxisChoice::Auto, "Auto axis"), (AxisChoice::Time, "True time"), (AxisChoice::Row, "Row number")];
/// The share of the width that stays in view with one step of zoom.
const ZOOM_STEP: f64 = 0.5;

struct Plotting {
    set: SeriesSet,
    generation: u32,
}

impl Accumulator for Plotting {
    fn start(state: &State) -> Self {
        Self { set: SeriesSet::new(&state.plotted), generation: state.document.generation }
    }

    fn holds_for(&self, state: &State) -> bool {
        let is_same = |(own, wanted): (&&_, &&_)| std::ptr::eq(*own, *wanted);
        self.generation == state.document.generation
            && self.set.fields.len() == state.plotted.len()
            && self.set.fields.iter().zip(&state.plotted).all(is_same)
    }

    fn count(document: &Document) -> usize {
        document.shown_len()
    }

    fn take(&mut self, document: &Document, position: usize) {
        document.row_at(position).and_then(|row| document.view(row)).iter().for_each(|row| self.set.add(row));
    }
}

/// The gathered series, as a property that differs whenever there is news.
#[derive(Clone)]
struct Gathered(Rc<RefCell<Scan<Plotting>>>, u32);

impl PartialEq for Gathered {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

/// What the user has chosen.
#[derive(Clone, Default, PartialEq)]
struct Options {
    axis: AxisChoice,
    zoom: Zoom,
    overlay: bool,
    /// By `Series::key`.
    hidden: Vec<String>,
}

impl Options {
    fn shows(&self, series: &Series) -> bool {
        !self.hidden.contains(&series.key())
    }
}

/// The places of the series: fields first, since the user asked for them, and then by source.
fn in_order(set: &SeriesSet) -> Vec<usize> {
    let (mut order, sources) = (Vec::new(), set.series.iter().map(Series::source).collect::<Vec<_>>());
    let group = |at: usize| (set.series[at].field().is_none(), sources.iter().position(|own| *own == sources[at]));
    for at in 0..sources.len() {
        order.insert(order.partition_point(|other| group(*other) <= group(at)), at);
    }
    order
}

fn swatch(series: usize) -> Markup {
    let style = format_args!("--series:var(--series-{})", series % paint::COLOURS);
    tag("i").class("symbol").attr("data-shape", series % paint::SYMBOLS.len()).style(style)
}

/// `None` while the plot is still being made, then its canvas if it has one.
pub fn finished_canvas() -> Option<Option<HtmlCanvasElement>> {
    let find = |selector| document().query_selector(selector).ok().flatten();
    find(".plot[aria-busy=true]").is_none().then(|| find(".plot canvas").map(JsCast::unchecked_into))
}

#[component]
pub fn PlotPanel() -> Html {
    let store = use_store();
    let shared = use_scan::<Plotting>(store);
    let (options, enlarged) = (use_local(Options::default()), use_local(false));
    let (scan, state) = (shared.borrow(), store.state());
    let (set, document) = (&scan.gathered.set, &state.document);
    // Other rows have another axis, and another capture has other series.
    let (reset, is_same_capture) = (options.clone(), use_previous(document.id) == Some(document.id));
    use_watch((document.id, document.generation), move || {
        let kept = if is_same_capture { reset.get() } else { Options::default() };
        reset.change(Options { zoom: Zoom::Everything, ..kept });
    });
    let is_busy = !scan.is_complete || (document.progress().is_some() && !document.origin.is_live());
    let has_points = set.series.iter().any(|series| !series.points.is_empty());
    let plot = div("plot")
        .class_if(enlarged.get() && has_points, "enlarged")
        .attr("aria-busy", is_busy)
        .child(legend(store, set, &options));
    let notes = |class: &str, notes: &[String]| {
        p(class).text(if is_busy { "Reading the rows…".into() } else { notes.join(" ") })
    };
    if !has_points {
        let why = match document.is_filtered() {
            true => "The rows that pass the filter hold no samples.",
            false => "No samples so far. Select a numeric field and press Plot.",
        };
        return plot.child(notes("nothing", &[why.into(), set.notes().join(" ")])).into();
    }
    let (chosen, zoomed) = (options.get(), options.clone());
    let axis = Axis::new(set, chosen.axis);
    let on_zoom = Callback::from(move |zoom| zoomed.update(|options| options.zoom = zoom));
    let chart = match set.series.iter().any(|series| chosen.shows(series)) {
        true => html! { <Chart gathered={Gathered(shared.clone(), scan.version)} options={chosen} {on_zoom} /> },
        false => p("nothing").text("Every series is hidden.").into(),
    };
    let foot = div("plot-foot")
        .child(notes("hint", &[axis.notes.clone(), set.notes()].concat()))
        .child(controls(&options, &enlarged, &axis));
    plot.child(chart).child(foot).into()
}

fn legend(store: Store, set: &SeriesSet, options: &Local<Options>) -> Markup {
    let (chosen, mut source) = (options.get(), String::new());
    let keys: Rc<Vec<String>> = Rc::new(set.series.iter().map(Series::key).collect());
    let entry = |place: usize| {
        let series = &set.series[place];
        let is_first = std::mem::replace(&mut source, series.source()) != source;
        let (keys, options, is_shown) = (keys.clone(), options.clone(), chosen.shows(series));
        let onclick = move |event: MouseEvent| {
            options.update(|options| toggle(&mut options.hidden, &keys, place, is_shown, &event))
        };
        let switch = button("series")
            .title("Click to hide or show; double-click or Shift+Enter to show it alone")
            .attr("aria-pressed", is_shown)
            .onclick(onclick)
            .child(swatch(place))
            .text(series.name());
        fragment().child(is_first.then(|| span("source-name").text(&source))).child(switch)
    };
    let show_all = || button("link").onclick(changing(options, |options| options.hidden.clear())).text("Show all");
    let remove = |&def: &&'static FieldDef| {
        button("quiet small")
            .title(format_args!("Stop plotting {}", def.id))
            .onclick(store.on(move |_| Action::TogglePlotted(def)))
            .child(Icon::Close)
            .text(def.id)
    };
    div("plot-legend")
        .role("group")
        .label("Series")
        .children(in_order(set).into_iter().map(entry))
        .child((!set.series.iter().all(|series| chosen.shows(series))).then(show_all))
        .children(set.fields.iter().map(remove))
}

/// What a click on the series with `keys[place]` does.
fn toggle(hidden: &mut Vec<String>, keys: &[String], place: usize, is_shown: bool, event: &MouseEvent) {
    let own = &keys[place];
    // The first click of a double click has already hidden or shown the series.
    let is_double = event.detail() == 2;
    if is_double || event.shift_key() {
        let others: Vec<_> = keys.iter().filter(|key| *key != own).cloned().collect();
        let was_alone = is_shown != is_double && others.iter().all(|key| hidden.contains(key));
        *hidden = if was_alone { Vec::new() } else { others };
    } else if is_shown {
        hidden.push(own.clone());
    } else {
        hidden.retain(|key| key != own);
    }
}

fn changing(options: &Local<Options>, change: impl Fn(&mut Options) + 'static) -> Callback<MouseEvent> {
    let options = options.clone();
    Callback::from(move |_| options.update(&change))
}

fn controls(options: &Local<Options>, enlarged: &Local<bool>, axis: &Axis) -> Markup {
    let (chosen, changed) = (options.get(), options.clone());
    let zoom_to = |zoom| changing(options, move |options| options.zoom = zoom);
    let zoom_by = |factor| zoom_to(chosen.zoom.scaled(factor, 0.5, axis.extent));
    let tool =
        |title: &'static str, path, onclick| button("quiet small").title(title).onclick(onclick).child(line_icon(path));
    let choose_axis = Callback::from(move |name: String| {
        let axis = AXES.iter().find(|(_, own)| *own == name).map_or(AxisChoice::Auto, |(axis, _)| *axis);
        changed.update(|options| (options.axis, options.zoom) = (axis, Zoom::Everything));
    });
    let axes = list(AXES.iter().map(|(_, name)| option(name, name)));
    let overlay = changing(options, |options| options.overlay ^= true);
    let overlay = tool("Overlay series of one unit", "M2 11l4-6 4 5 4-6M2 6l4 5 4-4 4 5", overlay);
    let enlarge = enlarged.set_to(!enlarged.get());
    let enlarge = tool("Enlarge the plot", "M9.5 2.5h4v4M13.5 2.5 9 7M6.5 13.5h-4v-4M2.5 13.5 7 9", enlarge);
    div("plot-tools")
        .child(select(None, "Horizontal axis", axes, AXES[chosen.axis as usize].1, choose_axis))
        .child(overlay.attr("aria-pressed", chosen.overlay))
        .child(tool("Zoom in (+)", "M8 3.5v9M3.5 8h9", zoom_by(ZOOM_STEP)))
        .child(tool("Zoom out (-)", "M3.5 8h9", zoom_by(1.0 / ZOOM_STEP)))
        .child(tool("Reset zoom (0)", "M2 4v8M14 4v8M4.5 8h7M6.5 6l-2 2 2 2M9.5 6l2 2-2 2", zoom_to(Zoom::Everything)))
        .child(enlarge.attr("aria-pressed", enlarged.get()))
}
