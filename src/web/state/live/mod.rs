//! Live capture: the connection that feeds the open document, and what its source reports.

mod acknowledge;
mod broker;
mod demo;
mod journal;
mod line;
mod mqtt;
mod recording;
mod sending;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use acknowledge::{Acknowledger, acknowledged_protocol};
pub use broker::{Address, Broker, retry_delay};
pub use demo::{DEMO_STEP_MILLIS, demo_step};
pub use journal::{Batch, Header, Journal, Restoring};
pub use line::{Line, adapter_maker};
pub use mqtt::{Client, Incoming};
pub use recording::Limit;
pub use sending::{Outgoing, usual_topic};

use super::document::unique_number;
use super::{Document, Origin, Panel, State};
use crate::capture::Capture;
use crate::input::Loaded;
use crate::model::{Direction, Time};
use crate::protocol::{self, Link, Protocol};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Serial(Line),
    Mqtt,
    Demo(&'static Protocol),
}

impl Kind {
    pub fn panel(self) -> Panel {
        match self {
            Kind::Serial(_) => Panel::Serial,
            Kind::Mqtt => Panel::Mqtt,
            Kind::Demo(_) => Panel::Demo,
        }
    }

    pub fn has_topics(self) -> bool {
        matches!(self, Kind::Mqtt | Kind::Demo(Protocol { link: Link::Mqtt { .. }, .. }))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The document on show is still the one from before.
    Connecting,
    Open,
    /// The source waits for its device or broker to come back, as the text says.
    Interrupted(String),
}

/// One use of a port, broker or simulated device. Its source lets go once the session is no longer in the state.
#[derive(Debug)]
pub struct Session {
    pub id: u32,
    pub kind: Kind,
    pub name: String,
    pub phase: Phase,
    pub line_errors: u64,
    /// Stands for the frame that is being sent again and again.
    pub repeat: Option<u32>,
    is_silent: bool,
}

/// Why a connection could not be made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub text: String,
    /// The usual ones, where the browser does not say. Backticks enclose commands.
    pub causes: Vec<&'static str>,
}

impl From<String> for Failure {
    fn from(text: String) -> Self {
        Self { text, causes: Vec::new() }
    }
}

/// What a source has to tell.
#[derive(Debug, PartialEq)]
pub enum Report {
    Opened,
    Bytes(Direction, Vec<u8>),
    Message(Direction, String, Vec<u8>),
    /// No byte has come for a while.
    Silence,
    Event(String),
    /// An overrun or the like, in which bytes were lost.
    LineError(String),
    /// What happened, and what the source does about it.
    Interrupted(String, String),
    /// The source has given up.
    Failed(Failure),
}

pub enum LiveAction {
    /// Begin a session with the source of this name, in place of any other.
    Connect(Kind, String),
    /// From the source of the session with this id.
    Report(u32, Option<Time>, Report),
    Disconnect,
    /// Go on capturing into an empty document.
    StartOver,
    Acknowledge(bool),
    SetSignals {
        dtr: bool,
        rts: bool,
    },
    SetLimit(Limit),
    /// Ask before sending what does this harm, or stop asking.
    Ask(Option<(&'static str, Outgoing)>),
    Repeat(bool),
    /// The stored captures that no tab has open, each by its key.
    ListStored(Vec<(String, Header)>),
    /// Why storing fails, or that it works again.
    StorageFault(Option<String>),
    Restore(Header, Box<Loaded>),
}

#[derive(Default)]
pub struct Live {
    pub session: Option<Session>,
    /// With the panel that it belongs in.
    pub failure: Option<(Panel, Failure)>,
    pub acknowledges: bool,
    pub limit: Limit,
    pub question: Option<(&'static str, Outgoing)>,
    pub stored: Vec<(String, Header)>,
    pub storage_fault: Option<String>,
}

impl Live {
    /// The session, if something can be sent to it now.
    pub fn open_session(&self) -> Option<&Session> {
        self.session.as_ref().filter(|session| session.phase == Phase::Open)
    }
}

impl State {
    pub(super) fn apply_live(&mut self, action: LiveAction) {
        match (action, &mut self.live.session) {
            (LiveAction::Connect(kind, name), _) => {
                self.end_session();
                let (id, phase) = (unique_number(), Phase::Connecting);
                let session = Session { id, kind, name, phase, line_errors: 0, repeat: None, is_silent: false };
                (self.live.session, self.live.failure, self.panel) = (Some(session), None, kind.panel());
            }
            (LiveAction::Report(id, time, report), Some(session)) if session.id == id => self.take_in(time, report),
            (LiveAction::Disconnect, _) => self.end_session(),
            (LiveAction::StartOver, Some(session)) if session.phase != Phase::Connecting => self.open_live_document(),
            (LiveAction::Acknowledge(acknowledges), _) => self.live.acknowledges = acknowledges,
            (LiveAction::SetSignals { dtr, rts }, Some(Session { kind: Kind::Serial(line), .. })) => {
                (line.dtr, line.rts) = (dtr, rts);
            }
            (LiveAction::SetLimit(limit), _) => self.live.limit = limit,
            (LiveAction::Ask(question), _) => self.live.question = question,
            (LiveAction::Repeat(repeats), Some(session)) => session.repeat = repeats.then(unique_number),
            (LiveAction::ListStored(stored), _) => self.live.stored = stored,
            (LiveAction::StorageFault(fault), _) => self.live.storage_fault = fault,
            (LiveAction::Restore(header, loaded), _) => {
                let protocol = header.protocol.as_deref().and_then(protocol::by_id);
                self.open(Origin::Live(header.name), *loaded, Some(protocol));
                self.document.is_simulated = header.simulated;
                self.panel = Panel::Input;
            }
            // The session that it was meant for is over.
            _ => {}
        }
    }

    /// Lets the source go. The capture stays, and its last bytes stop waiting.
    pub(super) fn end_session(&mut self) {
        self.live.question = None;
        if self.live.session.take().is_some_and(|session| session.phase != Phase::Connecting) {
            self.document.loaded.capture.finish();
            self.document.reconsider(self.protocol, &self.settings);
        }
    }

    /// Goes on with the capture on show if it came from the same source, and opens a new one if not.
    fn begin_capture(&mut self, time: Option<Time>) {
        let Some(session) = &self.live.session else { return };
        let is_same = matches!(&self.document.origin, Origin::Live(name) if *name == session.name);
        if is_same && !self.document.is_simulated && self.document.footprint() < self.live.limit.bytes() {
            // The choices that a restored capture brought are the user's from here on.
            self.own_choices = None;
            self.document.resume();
            self.document.loaded.capture.event(time, "Connected again", false);
            self.follows = true;
        } else {
            self.open_live_document();
        }
    }

    fn open_live_document(&mut self) {
        self.document.loaded.capture.finish();
        // Opening a document would end the session.
        let Some(session) = self.live.session.take() else { return };
        let mut loaded = Loaded { capture: Capture::growing(), ..Loaded::default() };
        if let Kind::Demo(protocol) = session.kind {
            let settings = protocol.examples.first().map_or(&[][..], |example| example.settings);
            loaded.settings = settings.iter().map(|(key, value)| ((*key).into(), (*value).into())).collect();
            loaded.protocol = Some(protocol.id);
            // As a row, the label also travels in links and saved files.
            loaded.capture.event(None, "Simulated device: this traffic is made up", false);
        }
        let is_simulated = matches!(session.kind, Kind::Demo(_));
        self.open(Origin::Live(session.name.clone()), loaded, is_simulated.then_some(None));
        self.document.is_simulated = is_simulated;
        self.live.session = Some(Session { line_errors: 0, ..session });
    }

    /// The open document, or the one that Undo would bring back.
    pub fn document_by_id(&self, id: u32) -> Option<&Document> {
        self.documents().find(|document| document.id == id)
    }

    /// The documents with work that is in no file.
    pub fn unsaved_documents(&self) -> impl Iterator<Item = &Document> {
        self.documents().filter(|document| document.has_unsaved_work() && !document.is_simulated)
    }

    fn documents(&self) -> impl Iterator<Item = &Document> {
        std::iter::once(&self.document).chain(self.replaced.as_ref().map(|replaced| &replaced.document))
    }
}
