//! Scrolling through more rows than the document could hold.

use std::ops::Range;

use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{Element, ResizeObserver};
use yew::prelude::*;

use super::hooks::{Local, use_local, use_node, use_watch};
use super::markup::{Markup, div};

/// Browsers cut elements off at 17 million pixels or more. A longer list scrolls in proportion.
const MAX_HEIGHT: f64 = 8_000_000.0;
const SPARE_ROWS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
struct Viewport {
    top: f64,
    width: f64,
    height: f64,
}

/// The rows to draw for a scrolling element. Make that with `scroller()`, and give it `rows()` as content.
#[derive(Clone)]
pub struct VirtualList {
    pub element: NodeRef,
    viewport: Local<Viewport>,
    count: usize,
    row_height: f64,
    /// The height of a header that stays in view.
    header: f64,
}

#[hook]
pub fn use_virtual_list(row_height: f64, header: f64) -> VirtualList {
    let viewport = use_local(Viewport { top: 0.0, width: 640.0, height: 400.0 });
    let list = VirtualList { element: use_node(), viewport, count: 0, row_height, header };
    let observed = list.clone();
    use_watch((), move || {
        let element = observed.element.cast::<Element>()?;
        let measure = Closure::<dyn Fn()>::new(move || observed.measure());
        let observer = ResizeObserver::new(measure.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);
        Some(Observing { observer, _measure: measure })
    });
    list
}

struct Observing {
    observer: ResizeObserver,
    _measure: Closure<dyn Fn()>,
}

impl Drop for Observing {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

impl VirtualList {
    pub fn with_count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    pub fn width(&self) -> f64 {
        self.viewport.get().width
    }

    /// How many rows fit.
    pub fn page(&self) -> usize {
        ((self.viewport.get().height / self.row_height) as usize).max(1)
    }

    /// The rows to draw.
    pub fn range(&self) -> Range<usize> {
        let first = (self.top_of(self.viewport.get()) / self.row_height) as usize;
        first.saturating_sub(SPARE_ROWS).min(self.count)..(first + self.page() + 2 + SPARE_ROWS).min(self.count)
    }

    /// Puts the drawn rows in their place.
    pub fn rows(&self, role: &'static str, rows: Markup) -> Markup {
        let viewport = self.clamped(self.viewport.get());
        let shift = self.range().start as f64 * self.row_height - self.top_of(viewport) + viewport.top;
        div("rows")
            .role(role)
            .style(format_args!("height:{}px", self.height().min(MAX_HEIGHT) as u32))
            .child(div("").role("none").style(format_args!("top:{}px", shift.round() as i32)).child(rows))
    }

    pub fn scroller(&self, id: &'static str, role: &'static str, label: &'static str) -> Markup {
        let list = self.clone();
        div("scroller")
            .id(id)
            .role(role)
            .label(label)
            .attr("tabindex", "0")
            .bind(&self.element)
            .onscroll(move |_| list.measure())
    }

    /// An effect that reveals the row, if there is one.
    pub fn revealing(&self, row: Option<usize>) -> impl FnOnce() + use<> {
        let list = self.clone();
        move || row.into_iter().for_each(|row| list.reveal(row))
    }

    pub fn is_at_end(&self) -> bool {
        self.measured().is_none_or(|viewport| viewport.top + viewport.height + 2.0 >= self.height().min(MAX_HEIGHT))
    }

    /// Scrolls as little as brings the row into view.
    fn reveal(&self, row: usize) {
        let (Some(element), Some(viewport)) = (self.element.cast::<Element>(), self.measured()) else { return };
        let (top, row_top, scale) = (self.top_of(viewport), row as f64 * self.row_height, self.scale(viewport));
        if row_top < top {
            element.set_scroll_top((row_top / scale).floor());
        } else if row_top + self.row_height > top + viewport.height {
            element.set_scroll_top(((row_top + self.row_height - viewport.height) / scale).ceil());
        }
        self.measure();
    }

    /// Where a key moves a cursor in this list.
    pub fn step(&self, key: &str, from: usize) -> Option<usize> {
        let to = match key {
            "ArrowDown" => from.saturating_add(1),
            "ArrowUp" => from.saturating_sub(1),
            "PageDown" => from.saturating_add(self.page()),
            "PageUp" => from.saturating_sub(self.page()),
            "Home" => 0,
            "End" => usize::MAX,
            _ => return None,
        };
        Some(to.min(self.count.checked_sub(1)?))
    }

    pub fn measure(&self) {
        self.measured().into_iter().for_each(|viewport| self.viewport.change(viewport));
    }

    fn measured(&self) -> Option<Viewport> {
        let element = self.element.cast::<Element>()?;
        let height = (f64::from(element.client_height()) - self.header).max(self.row_height);
        Some(Viewport { top: element.scroll_top(), width: element.client_width().into(), height })
    }

    fn height(&self) -> f64 {
        self.count as f64 * self.row_height
    }

    fn clamped(&self, viewport: Viewport) -> Viewport {
        Viewport { top: viewport.top.min(self.height().min(MAX_HEIGHT) - viewport.height).max(0.0), ..viewport }
    }

    /// Pixels of the whole list for each pixel scrolled.
    fn scale(&self, viewport: Viewport) -> f64 {
        if self.height() > MAX_HEIGHT {
            (self.height() - viewport.height) / (MAX_HEIGHT - viewport.height)
        } else {
            1.0
        }
    }

    /// How far down the whole list the viewport is.
    fn top_of(&self, viewport: Viewport) -> f64 {
        self.clamped(viewport).top * self.scale(viewport)
    }
}
