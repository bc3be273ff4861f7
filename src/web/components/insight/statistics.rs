//! The figures of the whole capture and of each device. Each one filters the list.

use yew::prelude::*;

use super::scan::{Accumulator, Decoding, use_scan};
use crate::analysis::series::{duration, rounded};
use crate::analysis::stats::{ChannelLine, DeviceLine, Figure, Rates, Report, Stats};
use crate::model::text::{Counted, Grouped};
use crate::model::{DiagnosticDef, Time};
use crate::web::components::hooks::use_local;
use crate::web::components::icons::Icon;
use crate::web::components::markup::{Markup, button, div, fragment, list, p, span, tag};
use crate::web::state::{Action, Document, State};
use crate::web::store::{Store, use_store};

/// How many devices are listed at first, and how many more each time that the user asks.
const DEVICES_LISTED: usize = 40;
/// With no more channels than this in all, they are listed unasked.
const FEW_CHANNELS: usize = 12;

/// Over all rows, so that a figure stays as it is when it is clicked.
struct Counting(Stats, Decoding);

impl Accumulator for Counting {
    fn start(state: &State) -> Self {
        Self(Stats::default(), Decoding::of(&state.document))
    }

    fn holds_for(&self, state: &State) -> bool {
        self.1.holds_for(&state.document)
    }

    fn count(document: &Document) -> usize {
        document.index.len()
    }

    fn take(&mut self, document: &Document, row: usize) {
        document.view(row).iter().for_each(|row| self.0.add(row));
    }
}

#[component]
pub fn StatisticsPanel() -> Html {
    let store = use_store();
    let scan = use_scan::<Counting>(store);
    let scan = scan.borrow();
    let report = use_memo(scan.version, |_| scan.gathered.0.report());
    let (listed, toggled) = (use_local(DEVICES_LISTED), use_local(Vec::<usize>::new()));
    if scan.is_complete && report.bytes + report.events.value == 0 {
        return p("nothing").text("There is nothing to count yet.").into();
    }
    let figures = Figures(store);
    let has_few_channels = report.devices.iter().map(|device| device.channels.len()).sum::<usize>() <= FEW_CHANNELS;
    let device = |(at, device): (usize, &DeviceLine)| {
        let mut others = toggled.get();
        let was_toggled = others.contains(&at);
        if was_toggled {
            others.retain(|own| *own != at)
        } else {
            others.push(at)
        };
        figures.device(device, report.protocols.len() > 1, has_few_channels != was_toggled, toggled.set_to(others))
    };
    let devices = || {
        let lines = list(report.devices.iter().enumerate().take(listed.get()).map(device));
        table(&["Device"], &["Frames", "Lost", "Unanswered", "Last seen"], lines)
    };
    let diagnostic = |(def, rows): &(&DiagnosticDef, Figure)| {
        tag("tr")
            .child(tag("td").child(span(def.severity.name()).child(Icon::from(def.severity))).text(def.title))
            .child(tag("td").child(tag("code").class("muted").text(def.id)))
            .child(figures.count(rows))
    };
    let diagnostics = || table(&["Diagnostic", "Id"], &["Rows"], list(report.diagnostics.iter().map(diagnostic)));
    let more = || {
        let onclick = listed.set_to(listed.get() + DEVICES_LISTED);
        button("link").onclick(onclick).text("List more of the ").text(Counted(report.devices.len() as u64, "device"))
    };
    div("statistics")
        .attr("aria-busy", !scan.is_complete)
        .child(figures.totals(&report))
        .child(report.rates.map(rates))
        .child((!report.diagnostics.is_empty()).then(diagnostics))
        .child((!report.devices.is_empty()).then(devices))
        .child((report.devices.len() > listed.get()).then(more))
        .child(report.incomplete.then(|| p("warning").text("There are more devices or channels than can be listed.")))
        .into()
}

/// A cell that is aligned to the right.
fn number() -> Markup {
    tag("td").class("number")
}

/// The headings of the columns of text, then those of the columns of numbers.
fn table(texts: &[&str], numbers: &[&str], lines: Markup) -> Markup {
    let headings = |titles: &[&str], class: &str| list(titles.iter().map(|title| tag("th").class(class).text(*title)));
    let head = tag("tr").child(headings(texts, "")).child(headings(numbers, "number"));
    tag("table").child(tag("thead").child(head)).child(tag("tbody").child(lines))
}

/// To the second.
fn short_time(time: Time) -> String {
    time.to_string().split('.').next().unwrap_or_default().replace('T', " ")
}

fn rates(rates: Rates) -> Markup {
    let [frames, bytes] = [rates.frames_per_second, rates.bytes_per_second].map(|rate| rounded(rate, rate / 100.0));
    let (from, to, length) = (short_time(rates.from), short_time(rates.to), duration(rates.seconds));
    p("hint").text(format_args!("{from} to {to} · {length} · {frames} frames/s · {bytes} bytes/s"))
}

/// Makes buttons of figures.
struct Figures(Store);

impl Figures {
    /// Pressing it again drops the filter.
    fn button(&self, class: &str, figure: &Figure) -> Markup {
        let is_applied = *self.0.state().filter_text == figure.filter;
        let filter = if is_applied { String::new() } else { figure.filter.clone() };
        button(class)
            .title(Some(&figure.filter).filter(|filter| !filter.is_empty()))
            .attr("aria-pressed", is_applied)
            .onclick(self.0.on(move |_| Action::Filter(filter.clone())))
    }

    fn count(&self, figure: &Figure) -> Markup {
        number().child(
            if figure.value == 0 { span("zero") } else { self.button("figure", figure) }.text(Grouped(figure.value)),
        )
    }

    fn totals(&self, report: &Report) -> Markup {
        let tile = |figure: &Figure, title: &str| {
            self.button("tile", figure).child(tag("strong").text(Grouped(figure.value))).text(" ").text(title)
        };
        let counted = |figure: &Figure, noun: &str| tile(figure, noun).text(if figure.value == 1 { "" } else { "s" });
        let rare = |figure: &Figure, noun: &str| (figure.value > 0).then(|| counted(figure, noun));
        let protocols = report.protocols.iter().filter(|_| report.protocols.len() > 1);
        div("tiles")
            .child(counted(&report.frames, "frame"))
            .children(protocols.map(|(protocol, frames)| tile(frames, protocol.name)))
            .child(tile(&report.valid, "valid"))
            .child(tile(&report.bad, "bad").class_if(report.bad.value > 0, "error"))
            .child(counted(&report.noise_bytes, "noise byte"))
            .child(rare(&report.idle_bytes, "filler byte"))
            .child(rare(&report.events, "event"))
            .child(rare(&report.samples, "sample"))
    }

    fn device(&self, device: &DeviceLine, names_protocol: bool, is_open: bool, toggle: Callback<MouseEvent>) -> Markup {
        let source = if device.source.is_empty() { "Unnamed" } else { &device.source };
        let firmware = if device.firmware.is_empty() { String::new() } else { format!("firmware {}", device.firmware) };
        let protocol = if names_protocol { device.protocol.name } else { "" };
        let known: Vec<&str> = [protocol, &device.name, &device.device_type, &firmware]
            .into_iter()
            .filter(|fact| !fact.is_empty())
            .collect();
        let more = match (device.channels.len(), device.details.len()) {
            (0, 0) => String::new(),
            (0, _) => "details".into(),
            (channels, _) => Counted(channels as u64, "channel").to_string(),
        };
        let opener =
            || button("link more").attr("aria-expanded", is_open).onclick(toggle).child(Icon::Chevron).text(&more);
        let identity = tag("td")
            .child(tag("strong").text(source))
            .text(format_args!(" {} ", known.join(" · ")))
            .child((!more.is_empty()).then(opener));
        let last_seen = device.last_time.map_or_else(|| format!("row {}", device.last_row.value), short_time);
        let main = tag("tr")
            .child(identity)
            .child(self.count(&device.frames))
            .child(self.count(&device.lost))
            .child(
                self.count(&device.unanswered)
                    .child(device.unanswered_cut.then(|| p("hint").text("filters the earliest"))),
            )
            .child(number().child(self.button("figure seen", &device.last_row).text(&last_seen)));
        let detail = || {
            let details: Vec<_> = device.details.iter().map(|(title, value)| format!("{title}: {value}")).collect();
            let cell = tag("td").attr("colspan", "5").child(p("hint").text(details.join(" · ")));
            tag("tr").class("detail").child(cell.child(self.channels(&device.channels)))
        };
        fragment().child(main).child((is_open && !more.is_empty()).then(detail))
    }

    fn channels(&self, channels: &[ChannelLine]) -> Option<Markup> {
        let channel = |channel: &ChannelLine| {
            let value = |at: usize| number().text(channel.values.as_ref().map_or("", |values| &values[at]));
            tag("tr")
                .child(tag("td").text(&channel.name).text(" ").child(span("muted").text(&channel.unit)))
                .child(self.count(&channel.samples))
                .children((0..3).map(value))
        };
        let lines =
            || table(&["Channel"], &["Samples", "Least", "Greatest", "Last"], list(channels.iter().map(channel)));
        (!channels.is_empty()).then(lines)
    }
}
