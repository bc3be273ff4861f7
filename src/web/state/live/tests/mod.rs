mod broker;
mod capturing;
mod journal;

use super::*;
use crate::model::Row;
use crate::web::state::Action;

/// A BaySerial packet with the data frame `01 24 09`.
const PACKET: &[u8] = &[0x7e, 3, 1, 0x01, 0x24, 0x09, 0xd0];

/// The page's state with a port open, and a clock.
struct Bench {
    state: State,
    millis: i64,
}

impl Bench {
    fn on(kind: Kind) -> Self {
        let mut bench = Self { state: State::default(), millis: 1_700_000_000_000 };
        bench.connect(kind, "port");
        bench
    }

    fn serial() -> Self {
        Self::on(Kind::Serial(Line::usual_for(None)))
    }

    fn connect(&mut self, kind: Kind, name: &str) {
        self.live(LiveAction::Connect(kind, name.into()));
        self.report(Report::Opened);
    }

    fn apply(&mut self, action: Action) {
        self.state.apply(action);
        while self.state.work() {}
        self.state.settle_selection();
    }

    fn live(&mut self, action: LiveAction) {
        self.apply(Action::Live(action));
    }

    fn report(&mut self, report: Report) {
        let id = self.state.live.session.as_ref().map_or(0, |session| session.id);
        self.live(LiveAction::Report(id, Time::unix_millis(self.millis), report));
    }

    fn receive(&mut self, bytes: &[u8]) {
        self.millis += 1;
        self.report(Report::Bytes(Direction::Rx, bytes.into()));
    }

    /// Receives long packets that add up to about this many KiB.
    fn flood(&mut self, kibibytes: usize) {
        // A message frame of 250 spaces, whose sum with its API id and type ends in 45.
        let packet = [&[0x7e, 251, 1, 4][..], &[b' '; 250], &[0xff - 0x45]].concat();
        (0..kibibytes / 64).for_each(|_| self.receive(&packet.repeat(256)));
    }

    fn with_limit_of_one_mebibyte(is_ring: bool) -> Self {
        let mut bench = Self::serial();
        bench.apply(Action::ChooseProtocol(protocol::by_id("bayeos")));
        bench.live(LiveAction::SetLimit(Limit { mebibytes: 1, is_ring }));
        bench
    }

    fn rows(&self) -> Vec<Row> {
        let document = &self.state.document;
        document.index.views(document.capture()).map(|row| row.to_brief_row()).collect()
    }

    fn frames(&self) -> u64 {
        self.state.document.index.tally().frames
    }
}
