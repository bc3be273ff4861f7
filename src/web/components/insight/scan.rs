//! Feeds rows to an accumulator in slices, and goes on as the capture grows, for as long as a component is on show.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use gloo::timers::future::TimeoutFuture;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use crate::analysis::Plan;
use crate::web::browser::tasks::{Slice, now, yield_now};
use crate::web::state::{Document, State};
use crate::web::store::Store;

/// How often the results of a long scan show, and those of a live capture.
const REPORT_MILLIS: f64 = 300.0;
const LIVE_MILLIS: u32 = 80;
/// Reading the clock costs as much as a small row.
const ROWS_PER_LOOK: usize = 8;

/// While this stays the same, so does every row of the index, whatever the filter.
#[derive(Default)]
pub struct Decoding {
    document: u32,
    start: u64,
    plan: Plan,
}

impl Decoding {
    pub fn of(document: &Document) -> Self {
        Self {
            document: document.id,
            start: document.capture().start(),
            plan: document.index.splitter().plan().clone(),
        }
    }

    pub fn holds_for(&self, document: &Document) -> bool {
        (self.document, self.start) == (document.id, document.capture().start())
            && self.plan == *document.index.splitter().plan()
    }
}

pub trait Accumulator: 'static {
    fn start(state: &State) -> Self;

    /// Whether what has been gathered is still true.
    fn holds_for(&self, state: &State) -> bool;

    /// How many rows there are to take.
    fn count(document: &Document) -> usize;

    fn take(&mut self, document: &Document, position: usize);
}

pub struct Scan<T> {
    pub gathered: T,
    /// Differs whenever there is news to show.
    pub version: u32,
    /// Whether this version has every row, apart from those that a live capture has added since.
    pub is_complete: bool,
    taken: usize,
    running: bool,
}

/// Calls `step` for one slice, or until it says that nothing is left. Returns whether something is.
pub fn for_one_slice(step: &mut dyn FnMut() -> bool) -> bool {
    let slice = Slice::start();
    while (0..ROWS_PER_LOOK).all(|_| step()) {
        if slice.is_over() {
            return true;
        }
    }
    false
}

impl<T: Accumulator> Scan<T> {
    fn is_behind(&self, state: &State) -> bool {
        self.taken < T::count(&state.document)
    }

    /// Returns whether rows are left.
    fn work(&mut self, state: &State) -> bool {
        if !self.gathered.holds_for(state) {
            (self.gathered, self.taken) = (T::start(state), 0);
        }
        for_one_slice(&mut || {
            let is_behind = self.is_behind(state);
            if is_behind {
                self.gathered.take(&state.document, self.taken);
                self.taken += 1;
            }
            is_behind
        })
    }

    fn report(&mut self, state: &State) {
        (self.version, self.is_complete) = (self.version + 1, !self.is_behind(state));
    }
}

#[hook]
pub fn use_scan<T: Accumulator>(store: Store) -> Rc<RefCell<Scan<T>>> {
    let (render, state) = (use_force_update(), store.state());
    let shared =
        use_mut_ref(|| Scan { gathered: T::start(&state), version: 0, is_complete: false, taken: 0, running: false });
    let mut scan = shared.borrow_mut();
    // A small capture is done within this first slice, and so shows without a flicker.
    if scan.version == 0 || !scan.gathered.holds_for(&state) {
        scan.work(&state);
        scan.report(&state);
    }
    scan.is_complete &= state.document.origin.is_live() || !scan.is_behind(&state);
    if scan.is_behind(&state) && !std::mem::replace(&mut scan.running, true) {
        spawn_local(catch_up(Rc::downgrade(&shared), store, render));
    }
    drop(scan);
    shared
}

async fn catch_up<T: Accumulator>(shared: Weak<RefCell<Scan<T>>>, store: Store, render: UseForceUpdateHandle) {
    let mut reported = now();
    loop {
        yield_now().await;
        let Some(scan) = shared.upgrade() else { return };
        let is_behind = scan.borrow_mut().work(&store.state());
        if !is_behind || now() - reported > REPORT_MILLIS {
            scan.borrow_mut().report(&store.state());
            render.force_update();
            reported = now();
        }
        if !is_behind {
            TimeoutFuture::new(LIVE_MILLIS).await;
            let mut scan = scan.borrow_mut();
            scan.running = scan.is_behind(&store.state());
            if !scan.running {
                return;
            }
        }
    }
}
