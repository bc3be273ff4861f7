//! The canvas, and what the pointer and keys do on it.

use std::rc::Rc;

use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlCanvasElement};
use yew::prelude::*;

use super::cursor::{band, readout, rule};
use super::paint::paint;
use super::picture::{PANE_GAP, Picture, Spot};
use super::{Gathered, Options, ZOOM_STEP};
use crate::analysis::series::{Interval, Zoom};
use crate::web::browser::dom::listen;
use crate::web::components::hooks::{Local, use_local, use_node, use_watch};
use crate::web::components::markup::{Markup, div, tag};
use crate::web::components::virtual_list::use_virtual_list;
use crate::web::state::{Action, Extend};
use crate::web::store::{Store, use_store};

/// In pixels: a press that moves less is a click.
const DRAG: f64 = 5.0;
/// The share of the width that a key pans by.
const PAN_STEP: f64 = 0.25;
/// Turning the wheel by this many pixels halves or doubles what is in view.
const WHEEL_PIXELS: f64 = 240.0;

const HELP: &str = "Plot. Arrow keys move the cursor, Enter selects its frame, plus and minus zoom, \
    Shift and arrows pan, 0 resets.";

#[derive(PartialEq, Properties)]
pub struct ChartProps {
    pub gathered: Gathered,
    pub options: Options,
    pub on_zoom: Callback<Zoom>,
}

/// A press of the pointer. It pans a zoomed plot, and otherwise, or with Shift, marks a range to zoom to.
#[derive(Clone, Copy, PartialEq)]
struct Press {
    x: f64,
    window: Interval,
    pans: bool,
    has_moved: bool,
}

struct Controls {
    store: Store,
    gathered: Gathered,
    picture: Rc<Picture>,
    zoom: Zoom,
    on_zoom: Callback<Zoom>,
    scroller: NodeRef,
    /// A place in the picture. The cursor is on the point nearest to it.
    cursor: Local<Option<(f64, f64)>>,
    press: Local<Option<Press>>,
}

impl Controls {
    fn select(&self, spot: Spot<'_>) {
        let point = spot.mark.point;
        self.store.dispatch(Action::SelectRow(point.row as usize, Extend::No));
        let (row, scan) = (self.store.state().selection.row.clone(), self.gathered.0.borrow());
        let path = row.zip(scan.gathered.set.series.get(spot.trace.series)).map(|(row, own)| own.path_in(&row, &point));
        drop(scan);
        self.store.dispatch(Action::SelectField(path.unwrap_or_default()));
    }

    fn zoom_at(&self, x: f64, factor: f64) {
        let share = self.picture.across.share_of(x).clamp(0.0, 1.0);
        self.on_zoom.emit(self.zoom.scaled(factor, share, self.picture.axis.extent));
    }

    fn pan(&self, share: f64) {
        self.on_zoom.emit(self.zoom.panned(share, self.picture.axis.extent));
    }

    /// The top and bottom of the part of the picture that is scrolled into view.
    fn view(&self) -> (f64, f64) {
        let scroller = self.scroller.cast::<Element>();
        scroller.map_or((0.0, 0.0), |own| (own.scroll_top(), own.scroll_top() + f64::from(own.client_height())))
    }

    fn point(&self, event: &PointerEvent) {
        let (picture, place @ (x, _)) = (&self.picture, (event.offset_x(), event.offset_y()));
        match (event.type_().as_str(), self.press.get()) {
            ("pointerdown", _) if event.button() == 0 => {
                let _ = event.target_unchecked_into::<Element>().set_pointer_capture(event.pointer_id());
                let pans = self.zoom != Zoom::Everything && !event.shift_key();
                self.press.set(Some(Press { x, window: picture.window, pans, has_moved: false }));
            }
            ("pointermove", Some(press)) if press.has_moved || (x - press.x).abs() >= DRAG => {
                self.press.set(Some(Press { has_moved: true, ..press }));
                if press.pans {
                    let share = (press.x - x) / picture.across.length();
                    self.on_zoom.emit(Zoom::Fixed(press.window).panned(share, picture.axis.extent));
                }
            }
            ("pointerup", Some(press)) => {
                self.press.set(None);
                if !press.has_moved {
                    picture.nearest(place).into_iter().for_each(|spot| self.select(spot));
                } else if !press.pans {
                    let at = |x: f64| picture.window.at(picture.across.share_of(x).clamp(0.0, 1.0));
                    let wanted = Interval { from: at(x.min(press.x)), to: at(x.max(press.x)) };
                    self.on_zoom.emit(Zoom::to(wanted, picture.axis.extent));
                }
            }
            ("pointercancel", _) => self.press.set(None),
            // A finger leaves as soon as it is lifted, and its values should stay.
            ("pointerleave", _) if event.pointer_type() != "touch" => return self.cursor.set(None),
            _ => {}
        }
        self.cursor.set(Some(place));
    }

    /// The wheel scrolls a plot that is taller than its pane, and then zooms only with Ctrl.
    fn turn(&self, event: &WheelEvent) {
        let unit = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
        let (sideways, down, view) = (event.delta_x() * unit, event.delta_y() * unit, self.view());
        if event.shift_key() || sideways.abs() > down.abs() {
            self.pan((sideways + down) / self.picture.across.length());
        } else if event.ctrl_key() || self.picture.height <= view.1 - view.0 + 1.0 {
            self.zoom_at(event.offset_x(), js_sys::Math::pow(2.0, down / WHEEL_PIXELS));
        } else {
            return;
        }
        event.prevent_default();
    }

    fn move_to(&self, spot: Spot<'_>) {
        self.cursor.set(Some((spot.x, spot.y)));
        let ((top, bottom), down) = (self.view(), spot.pane.down);
        if let Some(scroller) = self.scroller.cast::<Element>().filter(|_| down.from < top || down.to > bottom) {
            scroller.set_scroll_top(down.from - PANE_GAP);
        }
    }

    /// To the next point at least a pixel away or, at the edge, on to more of the plot.
    fn step(&self, from: Spot<'_>, direction: f64) {
        let (picture, is_ahead) = (&self.picture, |spot: &Spot<'_>| (spot.x - from.x) * direction >= 1.0);
        let mut spots = picture.spots(from.pane, from.trace);
        if let Some(next) = if direction > 0.0 { spots.find(is_ahead) } else { spots.rfind(is_ahead) } {
            return self.move_to(next);
        }
        let zoom = self.zoom.panned(direction * PAN_STEP, picture.axis.extent);
        self.cursor.set(Some((picture.across.at(zoom.window(picture.axis.extent).share_of(from.mark.x)), from.y)));
        self.on_zoom.emit(zoom);
    }

    /// To the series above or below that has a point in view.
    fn change_series(&self, from: Spot<'_>, is_down: bool) {
        let of_each =
            self.picture.traces().filter_map(|(pane, trace)| self.picture.nearest_on(pane, trace, from.x, None));
        let spots: Vec<_> = of_each.map(|(_, spot)| spot).collect();
        let own = spots.iter().position(|spot| spot.trace.series == from.trace.series).unwrap_or(0);
        self.move_to(*spots.get(if is_down { own + 1 } else { own.wrapping_sub(1) }).unwrap_or(&from));
    }

    fn press_key(&self, event: &KeyboardEvent) {
        let (picture, key) = (&self.picture, event.key());
        let spot = self.cursor.get().and_then(|place| picture.nearest(place));
        let direction = if matches!(&*key, "ArrowRight" | "ArrowDown" | "End") { 1.0 } else { -1.0 };
        let centre = spot.map_or(picture.across.at(0.5), |spot| spot.x);
        match (key.as_str(), spot) {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            ("+" | "=", _) => self.zoom_at(centre, ZOOM_STEP),
            ("-", _) => self.zoom_at(centre, 1.0 / ZOOM_STEP),
            ("0", _) => self.on_zoom.emit(Zoom::Everything),
            ("ArrowLeft" | "ArrowRight", _) if event.shift_key() => self.pan(direction * PAN_STEP),
            ("ArrowLeft" | "ArrowRight", Some(spot)) => self.step(spot, direction),
            ("ArrowUp" | "ArrowDown", Some(spot)) => self.change_series(spot, direction > 0.0),
            ("Home" | "End", Some(spot)) => self.cursor.set(Some((picture.across.at(direction.max(0.0)), spot.y))),
            ("ArrowLeft" | "ArrowRight" | "ArrowUp" | "ArrowDown" | "Home" | "End", None) => {
                let first = picture.traces().find_map(|(pane, trace)| picture.spots(pane, trace).next());
                first.into_iter().for_each(|spot| self.move_to(spot));
            }
            ("Enter" | " ", Some(spot)) => self.select(spot),
            ("Escape", Some(_)) => self.cursor.set(None),
            _ => return,
        }
        event.prevent_default();
    }

    fn overlay(&self) -> Markup {
        let (scan, state, picture) = (self.gathered.0.borrow(), self.store.state(), &*self.picture);
        let selected = state.selection.index().filter(|_| !state.follows);
        let selected = selected.and_then(|row| band(picture, &scan.gathered.set, row as u32));
        let cursor = match (self.press.get().filter(|press| press.has_moved), self.cursor.get()) {
            (Some(Press { pans: false, x: from, .. }), Some((to, _))) => {
                let [from, to] = [from, to].map(|x| x.clamp(picture.across.from, picture.across.to));
                Some(rule("range", picture, from.min(to), (to - from).abs()))
            }
            (None, Some(place)) => {
                picture.nearest(place).map(|spot| readout(picture, &scan.gathered.set, spot, self.view()))
            }
            _ => None,
        };
        div("").attr("aria-live", "polite").child(selected).child(cursor)
    }
}

#[component]
pub fn Chart(ChartProps { gathered, options, on_zoom }: &ChartProps) -> Html {
    // A list of rows one pixel high measures its scroller, and says when that changes.
    let room = use_virtual_list(1.0, 0.0);
    let (canvas, probe, render) = (use_node(), use_node(), use_force_update());
    let (size, ratio) = ((room.width(), room.page() as f64), window().device_pixel_ratio());
    let themes = use_local(0_usize);
    let inputs = (gathered.1, options.clone(), size, ratio);
    let picture = use_memo(inputs, |_| Picture::new(&gathered.0.borrow().gathered.set, options, size, ratio));
    let controls = Rc::new(Controls {
        store: use_store(),
        gathered: gathered.clone(),
        picture: picture.clone(),
        zoom: options.zoom,
        on_zoom: on_zoom.clone(),
        scroller: room.element.clone(),
        cursor: use_local(None),
        press: use_local(None),
    });
    let latest = use_mut_ref(|| controls.clone());
    // This has kept the earlier picture until now, so a new one has another address.
    latest.replace(controls.clone());
    {
        let (canvas, probe, picture, measuring) = (canvas.clone(), probe.clone(), picture.clone(), room.clone());
        use_watch((Rc::as_ptr(&picture), themes.get()), move || {
            measuring.measure();
            paint(&canvas.cast::<HtmlCanvasElement>()?, &probe.cast::<Element>()?, &picture, ratio)
        });
    }
    let wheeled = canvas.clone();
    use_watch(ratio, move || {
        // Yew would listen at the root, and so make all scrolling in the page wait for the main thread.
        let turn = move |event: &Event| latest.borrow().clone().turn(event.unchecked_ref());
        let wheel = wheeled.get().map(|canvas| listen(&canvas, "wheel", turn));
        let screen = window().match_media(&format!("(resolution: {ratio}dppx)")).ok().flatten();
        (wheel, screen.map(|screen| listen(&screen, "change", move |_| render.force_update())))
    });
    let (pointing, typing) = (controls.clone(), controls.clone());
    let point = Callback::from(move |event: PointerEvent| pointing.point(&event));
    let [width, height] = [picture.width, picture.height].map(|length| (length * ratio).round() / ratio);
    let canvas = tag("canvas")
        .bind(&canvas)
        .style(format_args!("width:{width}px;height:{height}px"))
        .onpointerdown(point.clone())
        .onpointermove(point.clone())
        .onpointerup(point.clone())
        .onpointercancel(point.clone())
        .onpointerleave(point)
        .ondblclick(on_zoom.reform(|_| Zoom::Everything))
        // Its colour is in transition when the theme changes, by the switch or by the system.
        .ontransitionend(themes.set_to(themes.get() + 1));
    div("chart")
        .class_if(controls.press.get().is_some_and(|press| press.pans && press.has_moved), "panning")
        .bind(&room.element)
        .attr("tabindex", "0")
        .role("application")
        .label(HELP)
        .onkeydown(move |event: KeyboardEvent| typing.press_key(&event))
        .onblur(controls.cursor.set_to(None))
        .child(canvas)
        .child(tag("i").bind(&probe).flag("hidden", true))
        .child(controls.overlay())
        .into()
}
