//! Shares the state between components and sources, renders after it changes, and works off its backlog in slices.

use std::cell::{Cell, Ref, RefCell};

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::browser::tasks::{Slice, next_frame, now, yield_now};
use super::sources::live;
use super::state::{Action, State};
use crate::capture::Capture;

/// How often a backlog's progress is shown. Drawing every frame would take a good part of the time.
const PROGRESS_MILLIS: f64 = 250.0;

/// There is one, which lasts as long as the page.
#[derive(Clone, Copy)]
pub struct Store(&'static Shared);

#[derive(Default)]
struct Shared {
    state: RefCell<State>,
    render: Callback<()>,
    revision: Cell<u64>,
    render_queued: Cell<bool>,
    working: Cell<bool>,
    /// The document that was last rendered, and when.
    shown: Cell<(u32, f64)>,
}

/// The store as a context value, which differs after every change.
#[derive(Clone)]
pub struct Revision(Store, u64);

impl PartialEq for Revision {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

/// The store. The component renders again whenever the state changes.
#[hook]
pub fn use_store() -> Store {
    use_context::<Revision>().expect("the app provides the store").0
}

impl Store {
    pub fn new(render: Callback<()>) -> Self {
        Self(Box::leak(Box::new(Shared { render, ..Shared::default() })))
    }

    /// Never hold this across an `await` or a `dispatch`.
    pub fn state(self) -> Ref<'static, State> {
        self.0.state.borrow()
    }

    /// Applies what the user did, and shows it at once.
    pub fn dispatch(self, action: Action) {
        self.apply(action);
        self.render();
    }

    /// Applies what a source delivered. It shows a moment later, so that reading never waits for rendering.
    pub fn deliver(self, action: Action) {
        self.apply(action);
        self.show_progress();
    }

    /// An event handler that dispatches the action made from the event.
    pub fn on<E: 'static>(self, action: impl Fn(E) -> Action + 'static) -> Callback<E> {
        Callback::from(move |event| self.dispatch(action(event)))
    }

    /// Lends out the capture for appending to it, unless another document is open by now.
    pub fn with_capture<T>(self, document: u32, append: impl FnOnce(&mut Capture) -> T) -> Option<T> {
        let open = &mut self.0.state.borrow_mut().document;
        (open.id == document).then(|| append(&mut open.loaded.capture))
    }

    pub fn revision(self) -> Revision {
        Revision(self, self.0.revision.get())
    }

    fn apply(self, action: Action) {
        self.0.state.borrow_mut().apply(action);
        live::follow_state(self);
        if !self.0.working.get() && self.work_one_slice() {
            self.0.working.set(true);
            spawn_local(self.work_off_backlog());
        }
    }

    /// Returns whether work is left.
    fn work_one_slice(self) -> bool {
        let (slice, mut state) = (Slice::start(), self.0.state.borrow_mut());
        let mut more = state.work();
        while more && !slice.is_over() {
            more = state.work();
        }
        state.settle_selection();
        more
    }

    async fn work_off_backlog(self) {
        while self.0.working.get() {
            yield_now().await;
            self.0.working.set(self.work_one_slice());
            self.show_progress();
        }
    }

    /// Renders soon, unless work is under way that was shown a moment ago.
    fn show_progress(self) {
        let (document, (shown, shown_at)) = (&self.state().document, self.0.shown.get());
        let is_under_way = self.0.working.get() || document.reading.is_some();
        let is_live = document.origin.is_live();
        let can_wait = is_under_way && !is_live && shown == document.id && now() - shown_at < PROGRESS_MILLIS;
        if !can_wait && !self.0.render_queued.replace(true) {
            spawn_local(async move {
                // Rendering just before a frame makes one task of that and the painting, which for a file's first rows
                // is a long one.
                if is_live {
                    next_frame().await
                } else {
                    yield_now().await
                }
                self.0.render_queued.set(false);
                self.render();
            });
        }
    }

    fn render(self) {
        self.0.revision.set(self.0.revision.get() + 1);
        self.0.shown.set((self.state().document.id, now()));
        self.0.render.emit(());
    }
}
