//! Captures from an MQTT broker over WebSocket, and connects again whenever the connection breaks.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use futures::StreamExt;
use futures::channel::mpsc::{UnboundedSender, unbounded};
use gloo::events::EventListener;
use gloo::utils::window;
use js_sys::Uint8Array;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::{BinaryType, MessageEvent, WebSocket};

use super::{Feed, Source, random_name};
use crate::model::Direction;
use crate::model::text::Counted;
use crate::web::browser::dom::{message_of, name_of};
use crate::web::browser::tasks::{now, sleep, within};
use crate::web::state::live::{Address, Broker, Client, Failure, Incoming, Kind, Outgoing, Report, retry_delay};
use crate::web::store::Store;

/// How long the broker may take to answer.
const PATIENCE_MILLIS: f64 = 10_000.0;

const CLOSED_EARLY: &str =
    "The broker closed the connection without an answer, as some do when they refuse the user name or password";

enum SocketEvent {
    Opened,
    Bytes(Vec<u8>),
}

/// How a connection ended.
enum End {
    Unreachable,
    Broken(&'static str),
    Refused(String),
}

struct Connection {
    socket: WebSocket,
    client: Client,
    /// Closing it ends the connection.
    events: UnboundedSender<SocketEvent>,
}

struct MqttSource {
    feed: Feed,
    broker: Broker,
    client_id: String,
    connection: RefCell<Option<Connection>>,
    /// Whether the current connection has got as far as subscribing.
    is_open: Cell<bool>,
}

pub fn connect(store: Store, broker: Broker) {
    let address = broker.check(window().location().protocol().is_ok_and(|scheme| scheme == "https:"));
    let feed = Feed::begin(store, Kind::Mqtt, address.as_ref().map(|address| address.host.clone()).unwrap_or_default());
    let address = match address {
        Ok(address) => address,
        Err(fault) => return feed.report(Report::Failed(fault.into())),
    };
    // Brokers need only take ids of up to 23 letters and digits.
    let client_id = format!("framescope{}", random_name());
    let source = Rc::new(MqttSource { feed, broker, client_id, connection: None.into(), is_open: false.into() });
    source.feed.attach(source.clone());
    spawn_local(async move {
        if let Some(failure) = source.run(&address).await {
            source.feed.report(Report::Failed(failure));
        }
    });
}

impl Source for MqttSource {
    fn send(self: Rc<Self>, outgoing: &Outgoing) {
        if let Some(topic) = outgoing.topic.as_deref().filter(|_| self.is_open.get()) {
            self.with_client(&mut |client| client.publish(topic, &outgoing.bytes, outgoing.retain));
            self.feed.report_sent(outgoing);
        }
    }

    fn is_busy(&self) -> bool {
        self.connection.borrow().as_ref().is_some_and(|connection| connection.socket.buffered_amount() > 0)
    }

    fn stop(&self) {
        self.with_client(&mut Client::disconnect);
        self.connection.borrow().iter().for_each(|connection| connection.events.close_channel());
    }
}

impl MqttSource {
    /// Only a broker that has worked once is tried again.
    async fn run(&self, address: &Address) -> Option<Failure> {
        let mut failures = None;
        while self.feed.is_wanted() {
            let end = self.converse(address).await;
            let mut unconfirmed = 0;
            if let Some(Connection { socket, client, .. }) = self.connection.take() {
                unconfirmed = client.unconfirmed() as u64;
                let _ = socket.close();
            }
            failures = if self.is_open.take() { Some(0) } else { failures.map(|count: u32| count + 1) };
            let (mut cause, delay) = match (end, failures.map(retry_delay)) {
                (End::Refused(why), _) => return Some(format!("{why}.").into()),
                (End::Broken(why), None) => return Some(format!("{why}.").into()),
                (End::Unreachable, None) => return Some(address.unreachable()),
                (End::Broken(why), Some(delay)) => (why.to_owned(), delay),
                (End::Unreachable, Some(delay)) => (String::new(), delay),
            };
            if unconfirmed > 0 {
                cause += &format!(", with {} not confirmed", Counted(unconfirmed, "published message"));
            }
            let remedy = format!("The broker is away. Trying again within {} s.", delay.div_ceil(1000));
            self.feed.report(Report::Interrupted(cause, remedy));
            sleep(delay.into()).await;
        }
        None
    }

    async fn converse(&self, address: &Address) -> End {
        let socket = match WebSocket::new_with_str(&address.url, "mqtt") {
            Ok(socket) => socket,
            Err(error) if name_of(&error) == "SecurityError" => return End::Unreachable,
            Err(error) => return End::Refused(message_of(&error).trim_end_matches('.').into()),
        };
        socket.set_binary_type(BinaryType::Arraybuffer);
        let (sender, mut events) = unbounded();
        let _listeners = ["open", "message", "close"].map(|name| {
            let sender = sender.clone();
            EventListener::new(&socket, name, move |event| {
                let _ = sender.unbounded_send(match (name, event.unchecked_ref::<MessageEvent>().data()) {
                    ("open", _) => SocketEvent::Opened,
                    ("message", data) => SocketEvent::Bytes(
                        data.as_string().map_or_else(|| Uint8Array::new(&data).to_vec(), String::into_bytes),
                    ),
                    _ => return sender.close_channel(),
                });
            })
        });
        let client = Client::new(&self.broker, self.client_id.clone());
        self.connection.replace(Some(Connection { socket, client, events: sender }));
        if !matches!(within(PATIENCE_MILLIS as u32, events.next()).await, Some(Some(SocketEvent::Opened))) {
            return End::Unreachable;
        }
        // Sends the greeting that the client starts with.
        self.with_client(&mut |_| {});

        // The broker counts only what it hears from us, so pings go out however much comes in.
        let ping_interval = f64::from(self.broker.keep_alive_seconds().unwrap_or(1)) * 750.0;
        let (mut ping_at, mut answer_by) = (now() + ping_interval, Some(now() + PATIENCE_MILLIS));
        loop {
            if now() >= ping_at {
                self.with_client(&mut Client::ping);
                (ping_at, answer_by) = (now() + ping_interval, answer_by.or(Some(now() + PATIENCE_MILLIS)));
            }
            let wait = answer_by.map_or(ping_at, |deadline| deadline.min(ping_at)) - now();
            match within(wait.ceil() as u32, events.next()).await {
                Some(Some(SocketEvent::Bytes(bytes))) => {
                    if let Some(end) = self.take_in(&bytes) {
                        return end;
                    }
                    answer_by = answer_by.filter(|_| !self.is_open.get());
                }
                Some(_) if self.is_open.get() => return End::Broken("The connection to the broker was lost"),
                Some(_) => return End::Broken(CLOSED_EARLY),
                None if answer_by.is_some_and(|deadline| now() >= deadline) => {
                    return End::Broken("The broker did not answer within 10 s");
                }
                None => {}
            }
        }
    }

    fn take_in(&self, bytes: &[u8]) -> Option<End> {
        let mut incoming = Vec::new();
        self.with_client(&mut |client| incoming = client.receive(bytes));
        for news in incoming {
            let reports = match news {
                Incoming::Refused(why) => return Some(End::Refused(why.into())),
                Incoming::Broken(why) => return Some(End::Broken(why)),
                Incoming::Message(topic, payload) => vec![Report::Message(Direction::Rx, topic, payload)],
                Incoming::Subscribed(refused) => refused
                    .iter()
                    .map(|filter| Report::Event(format!("The broker refused the filter {filter}")))
                    .collect(),
            };
            // Messages may come before the answer to the subscription.
            if !self.is_open.replace(true) {
                self.feed.report(Report::Opened);
            }
            reports.into_iter().for_each(|report| self.feed.report(report));
        }
        None
    }

    /// Lets the client act, and sends what it then has to say.
    fn with_client(&self, act: &mut dyn FnMut(&mut Client)) {
        if let Some(Connection { socket, client, .. }) = &mut *self.connection.borrow_mut() {
            act(client);
            let outbox = client.take_outbox();
            if !outbox.is_empty() && socket.ready_state() == WebSocket::OPEN {
                // Sending throws only before the socket is open.
                let _ = socket.send_with_u8_array(&outbox);
            }
        }
    }
}
