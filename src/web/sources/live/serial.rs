//! Captures from a serial port. Reading and acknowledging wait for nothing but the port.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use futures::StreamExt;
use futures::channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures::channel::oneshot;
use gloo::events::EventListener;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::spawn_local;
use web_sys::{SerialOutputSignals, SerialPort};

use super::{Feed, Source, running};
use crate::model::Direction;
use crate::web::browser::dom::{message_of, name_of};
use crate::web::browser::port::{self, Port, Read};
use crate::web::browser::preferences;
use crate::web::browser::tasks::{Slice, now, sleep, yield_now};
use crate::web::state::Action;
use crate::web::state::live::{Acknowledger, Failure, Kind, Line, LiveAction, Outgoing, Report, acknowledged_protocol};
use crate::web::store::Store;

const BREAK_MILLIS: f64 = 250.0;

/// After this many errors in a row without a byte, reading rests between attempts.
const ERRORS_BEFORE_REST: u32 = 4;
const LONGEST_REST_MILLIS: u32 = 250;

/// An adapter is announced before the system has given it its permissions.
const REOPEN_ATTEMPTS: u32 = 10;
const REOPEN_MILLIS: f64 = 300.0;

const OPEN_FAILURE_CAUSES: [&str; 4] = [
    "Another program or tab has the port: a terminal, an IDE's monitor, or ModemManager.",
    "On Linux, you are not in the port's group: `sudo usermod -aG dialout $USER` (`uucp` on Arch), then log in again.",
    "The browser is a snap without access to USB: `sudo snap connect chromium:raw-usb`.",
    "The adapter cannot do this baud rate or these line settings.",
];

#[derive(Clone, Copy)]
pub enum Signal {
    Levels { dtr: bool, rts: bool },
    Break,
}

thread_local! {
    /// Ends once the latest session has closed its port, which the next one may want.
    static RELEASED: RefCell<Option<oneshot::Receiver<()>>> = const { RefCell::new(None) };
}

/// `0403:6001`, if it is a USB adapter.
pub fn ids_of(port: &SerialPort) -> Option<String> {
    port::usb_ids(port).map(|(vendor, product)| format!("{vendor:04x}:{product:04x}"))
}

fn preference_of(port: &SerialPort) -> String {
    format!("line.{}", ids_of(port).as_deref().unwrap_or("other"))
}

/// The settings that this kind of adapter was last opened with.
pub fn remembered_line(port: &SerialPort) -> Option<Line> {
    Line::from_stored(&preferences::get(&preference_of(port))?)
}

pub fn signal(signal: Signal) {
    running().into_iter().for_each(|source| source.signal(signal));
}

pub fn connect(store: Store, adapter: SerialPort, line: Line) {
    let name = format!("{} at {line}", ids_of(&adapter).as_deref().unwrap_or("Port"));
    let (plugged, returns) = unbounded();
    let source = Rc::new(SerialSource {
        feed: Feed::begin(store, Kind::Serial(line), name),
        preference: preference_of(&adapter),
        line: line.into(),
        port: None.into(),
        plugged,
        last_read: None.into(),
    });
    source.feed.attach(source.clone());
    let (release, released) = oneshot::channel();
    let previous = RELEASED.replace(Some(released));
    spawn_local(async move {
        if let Some(previous) = previous {
            let _ = previous.await;
        }
        source.run(adapter, returns).await;
        drop(release);
    });
}

struct SerialSource {
    feed: Feed,
    preference: String,
    line: Cell<Line>,
    port: RefCell<Option<Rc<Port>>>,
    /// Takes adapters like ours as they are plugged in.
    plugged: UnboundedSender<SerialPort>,
    /// When bytes last came, until the silence after them has been reported.
    last_read: Cell<Option<f64>>,
}

impl Source for SerialSource {
    fn send(self: Rc<Self>, outgoing: &Outgoing) {
        if self.write(&outgoing.bytes) {
            self.feed.report_sent(outgoing);
        }
    }

    fn is_busy(&self) -> bool {
        self.port.borrow().as_ref().is_some_and(|port| port.is_sending())
    }

    fn signal(self: Rc<Self>, signal: Signal) {
        let Some(port) = self.port.borrow().clone() else { return };
        spawn_local(async move {
            if let Err(error) = self.give(&port, signal).await {
                self.feed.store.dispatch(Action::Fault(format!("The port refused the signal: {}", message_of(&error))));
            }
        });
    }

    fn stop(&self) {
        self.plugged.close_channel();
        self.port.borrow().iter().for_each(|port| port.stop());
    }
}

/// Opening and closing.
impl SerialSource {
    async fn run(self: Rc<Self>, adapter: SerialPort, mut returns: UnboundedReceiver<SerialPort>) {
        let (plugged, ids) = (self.plugged.clone(), port::usb_ids(&adapter));
        let _watch = port::serial().map(|serial| {
            EventListener::new(&serial, "connect", move |event| {
                let other = event.target().map(JsCast::unchecked_into::<SerialPort>);
                if let Some(other) = other.filter(|other| port::usb_ids(other) == ids) {
                    let _ = plugged.unbounded_send(other);
                }
            })
        });
        // Opening can reset a board, so it is not done for a session that was given up while it waited.
        if !self.feed.is_wanted() {
            return;
        }
        let mut next = match Port::open(&adapter, self.line.get()).await {
            Ok(port) => Some(port),
            Err(error) => return self.feed.report(Report::Failed(failure_to_open(&error))),
        };
        while let Some(port) = next.map(Rc::new) {
            if self.feed.is_wanted() {
                self.port.replace(Some(port.clone()));
                self.feed.report(Report::Opened);
                self.restore_signals(port.clone());
                self.read_to_end(&port).await;
                self.port.take();
            }
            // What was plugged in while ours still worked is another adapter.
            while returns.try_recv().is_ok() {}
            let remedy = "Waiting for the adapter. If it does not come back by itself, choose it again.";
            self.feed.report(Report::Interrupted("The adapter was unplugged".into(), remedy.into()));
            if !port.close().await && !self.feed.is_wanted() {
                let text = "The port was closed in the middle of a write, so the last TX bytes may not have left.";
                self.feed.store.dispatch(Action::Tell(text.into()));
            }
            next = self.reopen(&mut returns).await;
        }
    }

    /// Waits for the adapter to return. Gives `None` once the session is over.
    async fn reopen(&self, returns: &mut UnboundedReceiver<SerialPort>) -> Option<Port> {
        let adapter = returns.next().await?;
        for attempt in 1.. {
            if !self.feed.is_wanted() {
                break;
            }
            match Port::open(&adapter, self.line.get()).await {
                Ok(port) => return Some(port),
                Err(error) if attempt == REOPEN_ATTEMPTS => self.feed.report(Report::Failed(failure_to_open(&error))),
                Err(_) => sleep(REOPEN_MILLIS).await,
            }
        }
        None
    }

    fn restore_signals(self: &Rc<Self>, port: Rc<Port>) {
        let (source, line @ Line { dtr, rts, .. }) = (self.clone(), self.line.get());
        preferences::set(&self.preference, &line.to_stored());
        if dtr && rts {
            // Most systems have just raised both, and a port without such lines refuses: no cause for alarm.
            spawn_local(async move { drop(source.give(&port, Signal::Levels { dtr, rts }).await) });
        } else {
            source.signal(Signal::Levels { dtr, rts });
        }
    }

    async fn give(&self, port: &Port, signal: Signal) -> Result<(), JsValue> {
        let signals = SerialOutputSignals::new();
        let Signal::Levels { dtr, rts } = signal else {
            signals.set_break(true);
            port.set_signals(&signals).await?;
            self.feed.report(Report::Event("Break sent".into()));
            sleep(BREAK_MILLIS).await;
            signals.set_break(false);
            return port.set_signals(&signals).await;
        };
        signals.set_data_terminal_ready(dtr);
        if !self.line.get().hardware_flow {
            signals.set_request_to_send(rts);
        }
        port.set_signals(&signals).await?;
        self.line.set(Line { dtr, rts, ..self.line.get() });
        preferences::set(&self.preference, &self.line.get().to_stored());
        if self.feed.is_wanted() {
            self.feed.store.dispatch(Action::Live(LiveAction::SetSignals { dtr, rts }));
        }
        Ok(())
    }
}

/// Reading and writing.
impl SerialSource {
    async fn read_to_end(self: &Rc<Self>, port: &Port) {
        let (mut acknowledger, mut errors, mut slice) = (None, 0, Slice::start());
        loop {
            match port.read().await {
                Read::Bytes(bytes) => {
                    errors = 0;
                    let answers = self.answers_to(&bytes, &mut acknowledger);
                    let is_answered = !answers.is_empty() && self.write(&answers);
                    self.feed.report(Report::Bytes(Direction::Rx, bytes));
                    if is_answered {
                        self.feed.report(Report::Bytes(Direction::Tx, answers));
                    }
                    self.watch_for_silence();
                }
                Read::Broke(error) => {
                    (acknowledger, errors) = (None, errors + 1);
                    error.iter().for_each(|name| self.feed.report(Report::LineError(line_error(name))));
                    if errors > ERRORS_BEFORE_REST {
                        sleep((errors * 10).min(LONGEST_REST_MILLIS).into()).await;
                    }
                }
                Read::Ended => return,
            }
            // Reads that find bytes waiting follow each other within one task, which would starve the page.
            if slice.is_over() {
                yield_now().await;
                slice = Slice::start();
            }
        }
    }

    fn answers_to(&self, bytes: &[u8], acknowledger: &mut Option<Acknowledger>) -> Vec<u8> {
        let state = self.feed.store.state();
        let Some(protocol) = acknowledged_protocol(state.protocol).filter(|_| state.live.acknowledges) else {
            *acknowledger = None;
            return Vec::new();
        };
        acknowledger.get_or_insert_with(|| Acknowledger::new(protocol, &state.settings)).answers_to(bytes)
    }

    /// Returns whether the port took the bytes.
    fn write(&self, bytes: &[u8]) -> bool {
        let Some(writing) = self.port.borrow().as_ref().map(|port| port.write(bytes)) else { return false };
        let (feed, is_taken) = (self.feed, writing.is_ok());
        spawn_local(async move {
            if let Err(error) = async { writing?.await }.await {
                feed.report(Report::LineError(format!("Sending failed: {}", message_of(&error))));
            }
        });
        is_taken
    }

    fn watch_for_silence(self: &Rc<Self>) {
        if self.last_read.replace(Some(now())).is_some() {
            return;
        }
        let (source, silence) = (self.clone(), f64::from(self.line.get().silence_millis()));
        spawn_local(async move {
            let left = || source.last_read.get().map(|read| read + silence - now()).filter(|left| *left > 0.0);
            while let Some(left) = left() {
                sleep(left).await;
            }
            source.last_read.set(None);
            source.feed.report(Report::Silence);
        });
    }
}

fn line_error(name: &str) -> String {
    match name {
        "BufferOverrunError" => "Overrun: bytes came faster than they were read, and some are lost".into(),
        "BreakError" => "Break: the line was held low for longer than a byte".into(),
        "FramingError" => "Framing error: a stop bit was missing; check the baud rate".into(),
        "ParityError" => "Parity error: a byte was damaged, or the parity setting is wrong".into(),
        _ => format!("The system reported an error while reading ({name})"),
    }
}

fn failure_to_open(error: &JsValue) -> Failure {
    match name_of(error).as_str() {
        "NetworkError" => {
            let text = "The port did not open. The browser does not say why; the usual causes are:".into();
            Failure { text, causes: OPEN_FAILURE_CAUSES.into() }
        }
        _ => format!("The port did not open: {}", message_of(error)).into(),
    }
}
