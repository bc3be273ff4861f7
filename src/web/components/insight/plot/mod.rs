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
use super::{button, element, join, text};
use crate::analysis::series::{Axis, AxisChoice, Series, SeriesSet, Zoom};
use crate::web::components::icons::{Icon, icon, line_icon};
use crate::web::components::popover::set_to;
use crate::web::components::select::Select;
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

fn swatch(series: usize) -> Html {
    let style = format!("--series:var(--series-{})", series % paint::COLOURS);
    html! { <i class="symbol" data-shape={(series % paint::SYMBOLS.len()).to_string()} {style} /> }
}

/// `None` while the plot is still being made, then its canvas if it has one.
pub fn finished_canvas() -> Option<Option<HtmlCanvasElement>> {
    let find = |selector| document().query_selector(selector).ok().flatten();
    find(".plot[aria-busy=true]").is_none().then(|| find(".plot canvas").map(JsCast::unchecked_into))
}

#[component]
pub fn PlotPanel() -> Html {
    let store = use_store();
    let shared = use_scan::<Plotting>(&store);
    let (options, enlarged) = (use_state_eq(Options::default), use_state_eq(|| false));
    let (scan, state) = (shared.borrow(), store.state());
    let (set, document) = (&scan.gathered.set, &state.document);
    {
        // Other rows have another axis, and another capture has other series.
        let (options, shown) = (options.clone(), use_mut_ref(|| document.id));
        use_effect_with((document.id, document.generation), move |(id, _)| {
            let kept = if shown.replace(*id) == *id { (*options).clone() } else { Options::default() };
            options.set(Options { zoom: Zoom::Everything, ..kept });
        });
    }
    let is_busy = !scan.is_complete || (document.progress().is_some() && !document.origin.is_live());
    let axis = Axis::new(set, options.axis);
    let content = if set.series.iter().any(|series| !series.points.is_empty()) {
        let notes = [axis.notes.clone(), set.notes()].concat().join(" ");
        let notes = if is_busy { "Reading the rows…" } else { &notes };
        let (gathered, on_zoom) = (Gathered(shared.clone(), scan.version), options.clone());
        let on_zoom = Callback::from(move |zoom| on_zoom.set(Options { zoom, ..(*on_zoom).clone() }));
        let chart = match set.series.iter().any(|series| options.shows(series)) {
            true => html! { <Chart {gathered} options={(*options).clone()} {on_zoom} /> },
            false => text("p", "nothing", "Every series is hidden."),
        };
        let foot = join(&[text("p", "hint", notes), controls(&options, &enlarged, &axis)]);
        join(&[legend(&store, set, &options), chart, element("div", "plot-foot", foot)])
    } else {
        let why = match document.is_filtered() {
            _ if is_busy => "Reading the rows…".into(),
            true => format!("The rows that pass the filter hold no samples. {}", set.notes().join(" ")),
            false => format!("No samples so far. Select a numeric field and press Plot. {}", set.notes().join(" ")),
        };
        join(&[legend(&store, set, &options), text("p", "nothing", &why)])
    };
    let is_enlarged = *enlarged && set.series.iter().any(|series| !series.points.is_empty());
    html! { <div class={classes!("plot", is_enlarged.then_some("enlarged"))} aria-busy={is_busy.to_string()}>{content}</div> }
}

fn legend(store: &Store, set: &SeriesSet, options: &UseStateHandle<Options>) -> Html {
    let (mut items, mut source) = (Vec::new(), String::new());
    let keys: Rc<[String]> = set.series.iter().map(Series::key).collect();
    for place in in_order(set) {
        let series = &set.series[place];
        if std::mem::replace(&mut source, series.source()) != source {
            items.push(text("span", "source-name", &source));
        }
        let (keys, chosen, is_shown) = (keys.clone(), options.clone(), options.shows(series));
        let onclick = Callback::from(move |event: MouseEvent| {
            let (own, mut hidden) = (&keys[place], chosen.hidden.clone());
            // The first click of a double click has already hidden or shown the series.
            let is_double = event.detail() == 2;
            if is_double || event.shift_key() {
                let others: Vec<_> = keys.iter().filter(|key| *key != own).cloned().collect();
                let was_alone = is_shown != is_double && others.iter().all(|key| hidden.contains(key));
                hidden = if was_alone { Vec::new() } else { others };
            } else if is_shown {
                hidden.push(own.clone());
            } else {
                hidden.retain(|key| key != own);
            }
            chosen.set(Options { hidden, ..(*chosen).clone() });
        });
        let title = "Click to hide or show; double-click or Shift+Enter to show it alone";
        items.push(button("series", title, Some(is_shown), onclick, join(&[swatch(place), series.name().into()])));
    }
    if !set.series.iter().all(|series| options.shows(series)) {
        let show_all = set_to(options, Options { hidden: Vec::new(), ..(**options).clone() });
        items.push(button("link", "", None, show_all, "Show all".into()));
    }
    for &def in &set.fields {
        let (title, remove) = (format!("Stop plotting {}", def.id), store.on(move |_| Action::TogglePlotted(def)));
        items.push(button("quiet small", &title, None, remove, join(&[icon(Icon::Close), def.id.into()])));
    }
    html! { <div class="plot-legend" role="group" aria-label="Series">{join(&items)}</div> }
}

fn controls(options: &UseStateHandle<Options>, enlarged: &UseStateHandle<bool>, axis: &Axis) -> Html {
    let chosen = || (**options).clone();
    let zoom_to = |zoom| set_to(options, Options { zoom, ..chosen() });
    let zoom_by = |factor| zoom_to(options.zoom.scaled(factor, 0.5, axis.extent));
    let tool = |title, path, pressed, onclick| button("quiet small", title, pressed, onclick, line_icon(path));
    let on_change = {
        let options = options.clone();
        Callback::from(move |name: String| {
            let axis = AXES.iter().find(|(_, own)| *own == name).map_or(AxisChoice::Auto, |(axis, _)| *axis);
            options.set(Options { axis, zoom: Zoom::Everything, ..(*options).clone() });
        })
    };
    let axes: Vec<_> = AXES.iter().map(|(_, name)| (AttrValue::from(*name), AttrValue::from(*name))).collect();
    let overlay = set_to(options, Options { overlay: !options.overlay, ..chosen() });
    let tools = [
        html! { <Select label="Horizontal axis" options={axes} value={AXES[options.axis as usize].1} {on_change} /> },
        tool("Overlay series of one unit", "M2 11l4-6 4 5 4-6M2 6l4 5 4-4 4 5", Some(options.overlay), overlay),
        tool("Zoom in (+)", "M8 3.5v9M3.5 8h9", None, zoom_by(ZOOM_STEP)),
        tool("Zoom out (-)", "M3.5 8h9", None, zoom_by(1.0 / ZOOM_STEP)),
        tool("Reset zoom (0)", "M2 4v8M14 4v8M4.5 8h7M6.5 6l-2 2 2 2M9.5 6l2 2-2 2", None, zoom_to(Zoom::Everything)),
        tool(
            "Enlarge the plot",
            "M9.5 2.5h4v4M13.5 2.5 9 7M6.5 13.5h-4v-4M2.5 13.5 7 9",
            Some(**enlarged),
            set_to(enlarged, !**enlarged),
        ),
    ];
    element("div", "plot-tools", join(&tools))
}
