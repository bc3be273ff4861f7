//! Runs the simulated device.

use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;

use super::{Feed, Source, clock};
use crate::protocol::Protocol;
use crate::web::browser::tasks::{now, sleep};
use crate::web::state::live::{DEMO_STEP_MILLIS, Kind, Outgoing, Report, demo_step};
use crate::web::store::Store;

struct Demo(Feed);

impl Source for Demo {
    fn send(self: Rc<Self>, outgoing: &Outgoing) {
        self.0.report_sent(outgoing);
    }
}

pub fn start(store: Store, protocol: &'static Protocol) {
    let feed = Feed::begin(store, Kind::Demo(protocol), format!("Simulated {} device", protocol.name));
    feed.attach(Rc::new(Demo(feed)));
    feed.report(Report::Opened);
    spawn_local(async move {
        // A device's clock runs evenly, however late the page's timers are.
        let (Some(start), started) = (clock(), now()) else { return };
        for step in 0.. {
            let due = step as f64 * f64::from(DEMO_STEP_MILLIS);
            sleep((started + due - now()).max(0.0)).await;
            let Some(time) = start.plus_nanos(due as i64 * 1_000_000).filter(|_| feed.is_wanted()) else { break };
            demo_step(protocol, step, time).into_iter().for_each(|report| feed.report(report));
        }
    });
}
