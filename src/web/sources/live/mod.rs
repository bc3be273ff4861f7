//! Sources that go on delivering: a serial port, a broker and the simulated device.

pub mod demo;
pub mod mqtt;
pub mod serial;
pub mod storage;

use std::cell::RefCell;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;

use crate::model::{Direction, Time};
use crate::protocol::Protocol;
use crate::web::browser::tasks::{now, sleep};
use crate::web::state::Action;
use crate::web::state::live::{Kind, LiveAction, Outgoing, Report};
use crate::web::store::Store;

trait Source {
    /// Sends, and reports what it sent.
    fn send(self: Rc<Self>, outgoing: &Outgoing);

    /// Whether earlier bytes still wait to be sent.
    fn is_busy(&self) -> bool {
        false
    }

    fn signal(self: Rc<Self>, _signal: serial::Signal) {}

    /// Begins to let go of the port or socket.
    fn stop(&self) {}
}

thread_local! {
    /// With the id of its session.
    static RUNNING: RefCell<Option<(u32, Rc<dyn Source>)>> = const { RefCell::new(None) };
}

/// A source's way into the state. It leads nowhere once the session is over.
#[derive(Clone, Copy)]
struct Feed {
    store: Store,
    session: u32,
}

impl Feed {
    fn begin(store: Store, kind: Kind, name: String) -> Self {
        store.dispatch(Action::Live(LiveAction::Connect(kind, name)));
        let session = store.state().live.session.as_ref().map_or(0, |session| session.id);
        Self { store, session }
    }

    fn attach(&self, source: Rc<dyn Source>) {
        RUNNING.set(Some((self.session, source)));
    }

    fn is_wanted(&self) -> bool {
        self.store.state().live.session.as_ref().is_some_and(|session| session.id == self.session)
    }

    fn report(&self, report: Report) {
        self.store.deliver(Action::Live(LiveAction::Report(self.session, clock(), report)));
    }

    fn report_sent(&self, outgoing: &Outgoing) {
        self.report(match outgoing.topic.clone() {
            Some(topic) => Report::Message(Direction::Tx, topic, outgoing.bytes.clone()),
            None => Report::Bytes(Direction::Tx, outgoing.bytes.clone()),
        });
    }
}

fn clock() -> Option<Time> {
    Time::unix_millis(js_sys::Date::now() as i64)
}

/// Twelve hex digits that no other tab is likely to choose.
fn random_name() -> String {
    format!("{:012x}", (js_sys::Math::random() * (1_u64 << 48) as f64) as u64)
}

fn running() -> Option<Rc<dyn Source>> {
    RUNNING.with_borrow(|running| running.as_ref().map(|(_, source)| source.clone()))
}

/// Called after every action: stops a source whose session is over, and has news stored.
pub fn follow_state(store: Store) {
    let wanted = store.state().live.session.as_ref().map(|session| session.id);
    if let Some((_, source)) = RUNNING.with_borrow_mut(|running| running.take_if(|(id, _)| Some(*id) != wanted)) {
        source.stop();
    }
    storage::keep_up(store);
}

/// Sends to whatever is open, but asks first if that would do harm. Every way of sending starts here.
pub fn ask_or_send(store: Store, outgoing: Outgoing, built_as: Option<&Protocol>) {
    if let Some(fault) = outgoing.fault() {
        return store.dispatch(Action::Fault(fault.into()));
    }
    let harm = store.state().harm_of(&outgoing, built_as);
    match harm {
        Some(harm) => store.dispatch(Action::Live(LiveAction::Ask(Some((harm, outgoing))))),
        None => send(store, outgoing),
    }
}

/// Sends what was asked about, or drops it.
pub fn answer(store: Store, is_confirmed: bool) {
    let question = store.state().live.question.clone();
    store.dispatch(Action::Live(LiveAction::Ask(None)));
    if let Some((_, outgoing)) = question.filter(|_| is_confirmed) {
        send(store, outgoing);
    }
}

fn send(store: Store, outgoing: Outgoing) {
    let Some(source) = running().filter(|_| store.state().live.open_session().is_some()) else {
        return store.dispatch(Action::Fault("Nothing was sent: the connection is down.".into()));
    };
    source.clone().send(&outgoing);
    let Some(interval) = outgoing.every_millis.map(f64::from) else { return };
    store.dispatch(Action::Live(LiveAction::Repeat(true)));
    let current = move || store.state().live.session.as_ref().and_then(|session| session.repeat);
    let (repeat, mut due) = (current(), now() + interval);
    spawn_local(async move {
        sleep(interval).await;
        while repeat.is_some() && current() == repeat {
            // A turn that cannot be taken is left out, so that frames never pile up.
            if !source.is_busy() {
                source.clone().send(&outgoing);
            }
            due += interval * ((now() - due) / interval).floor().max(0.0) + interval;
            sleep(due - now()).await;
        }
    });
}
