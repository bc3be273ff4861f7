//! The figures of the whole capture and of each device. Each one filters the list.

use std::ops::Range;

use yew::prelude::*;

use super::scan::{Accumulator, Decoding, use_scan};
use super::{button, element, join, text};
use crate::analysis::series::{duration, rounded};
use crate::analysis::stats::{ChannelLine, DeviceLine, Figure, Rates, Report, Stats};
use crate::model::text::{Counted, Grouped};
use crate::model::{DiagnosticDef, Time};
use crate::web::components::icons::{Icon, icon};
use crate::web::components::popover::set_to;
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
    let scan = use_scan::<Counting>(&store);
    let scan = scan.borrow();
    let report = use_memo(scan.version, |_| scan.gathered.0.report());
    let (listed, toggled) = (use_state_eq(|| DEVICES_LISTED), use_state_eq(Vec::<usize>::new));
    if scan.is_complete && report.bytes + report.events.value == 0 {
        return text("p", "nothing", "There is nothing to count yet.");
    }
    let figures = Figures(&store);
    let has_few_channels = report.devices.iter().map(|device| device.channels.len()).sum::<usize>() <= FEW_CHANNELS;
    let device = |(at, device): (usize, &DeviceLine)| {
        let was_toggled = toggled.contains(&at);
        let others = toggled.iter().copied().filter(|own| *own != at);
        let toggle = set_to(&toggled, others.chain((!was_toggled).then_some(at)).collect());
        figures.device(device, report.protocols.len() > 1, has_few_channels != was_toggled, toggle)
    };
    let mut parts = vec![figures.totals(&report), report.rates.map(rates).unwrap_or_default()];
    if !report.diagnostics.is_empty() {
        let line = |(def, rows): &(&DiagnosticDef, Figure)| {
            let title = element("span", def.severity.name(), icon(def.severity.into()));
            line("", &[join(&[title, def.title.into()]), text("code", "muted", def.id), figures.count(rows)], 2..3)
        };
        parts.push(table(&["Diagnostic", "Id", "Rows"], 2..3, report.diagnostics.iter().map(line).collect()));
    }
    if !report.devices.is_empty() {
        let lines = report.devices.iter().enumerate().take(*listed).map(device).collect();
        parts.push(table(&["Device", "Frames", "Lost", "Unanswered", "Last seen"], 1..5, lines));
    }
    if report.devices.len() > *listed {
        let label = format!("List more of the {}", Counted(report.devices.len() as u64, "device"));
        parts.push(button("link", "", None, set_to(&listed, *listed + DEVICES_LISTED), label.into()));
    }
    if report.incomplete {
        parts.push(text("p", "warning", "There are more devices or channels than can be listed."));
    }
    html! { <div class="statistics" aria-busy={(!scan.is_complete).to_string()}>{join(&parts)}</div> }
}

/// The columns in `numbers` are aligned to the right.
fn cells(tag: &'static str, cells: &[Html], numbers: Range<usize>) -> Html {
    let cell =
        |(at, cell): (usize, &Html)| element(tag, if numbers.contains(&at) { "number" } else { "" }, cell.clone());
    cells.iter().enumerate().map(cell).collect()
}

fn line(class: &'static str, content: &[Html], numbers: Range<usize>) -> Html {
    element("tr", class, cells("td", content, numbers))
}

fn table(headings: &[&str], numbers: Range<usize>, lines: Html) -> Html {
    let headings: Vec<Html> = headings.iter().map(|heading| (*heading).into()).collect();
    let head = element("thead", "", element("tr", "", cells("th", &headings, numbers)));
    element("table", "", join(&[head, element("tbody", "", lines)]))
}

/// To the second.
fn short_time(time: Time) -> String {
    time.to_string().split('.').next().unwrap_or_default().replace('T', " ")
}

fn rates(rates: Rates) -> Html {
    let [frames, bytes] = [rates.frames_per_second, rates.bytes_per_second].map(|rate| rounded(rate, rate / 100.0));
    let (from, to, length) = (short_time(rates.from), short_time(rates.to), duration(rates.seconds));
    text("p", "hint", &format!("{from} to {to} · {length} · {frames} frames/s · {bytes} bytes/s"))
}

/// Makes buttons of figures.
struct Figures<'a>(&'a Store);

impl Figures<'_> {
    /// Pressing it again drops the filter.
    fn button(&self, class: &'static str, figure: &Figure, content: Html) -> Html {
        let is_applied = *self.0.state().filter_text == figure.filter;
        let filter = if is_applied { String::new() } else { figure.filter.clone() };
        button(class, &figure.filter, Some(is_applied), self.0.on(move |_| Action::Filter(filter.clone())), content)
    }

    fn count(&self, figure: &Figure) -> Html {
        match figure.value {
            0 => text("span", "zero", "0"),
            count => self.button("figure", figure, Grouped(count).to_string().into()),
        }
    }

    fn totals(&self, report: &Report) -> Html {
        let tile = |class, figure: &Figure, title: &str| {
            let count = text("strong", "", &Grouped(figure.value).to_string());
            self.button(class, figure, join(&[count, format!(" {title}").into()]))
        };
        let counted = |figure: &Figure, noun: &str| {
            tile("tile", figure, &format!("{noun}{}", if figure.value == 1 { "" } else { "s" }))
        };
        let mut tiles = vec![counted(&report.frames, "frame")];
        let protocols = report.protocols.iter().filter(|_| report.protocols.len() > 1);
        tiles.extend(protocols.map(|(protocol, frames)| tile("tile", frames, protocol.name)));
        tiles.push(tile("tile", &report.valid, "valid"));
        tiles.push(tile(if report.bad.value > 0 { "tile error" } else { "tile" }, &report.bad, "bad"));
        tiles.push(counted(&report.noise_bytes, "noise byte"));
        let rare = [(&report.idle_bytes, "filler byte"), (&report.events, "event"), (&report.samples, "sample")];
        tiles.extend(rare.iter().filter(|(figure, _)| figure.value > 0).map(|(figure, noun)| counted(figure, noun)));
        element("div", "tiles", join(&tiles))
    }

    fn device(&self, device: &DeviceLine, names_protocol: bool, is_open: bool, toggle: Callback<MouseEvent>) -> Html {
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
        let identity = html! {
            <>
                <strong>{source}</strong>{" "}{known.join(" · ")}{" "}
                if !more.is_empty() {
                    <button class="link more" aria-expanded={is_open.to_string()} onclick={toggle}>{icon(Icon::Chevron)}{more}</button>
                }
            </>
        };
        let last_seen = device.last_time.map_or_else(|| format!("row {}", device.last_row.value), short_time);
        let mut unanswered = self.count(&device.unanswered);
        if device.unanswered_cut {
            unanswered = join(&[unanswered, text("p", "hint", "filters the earliest")]);
        }
        let last_seen = self.button("figure seen", &device.last_row, last_seen.into());
        let main =
            line("", &[identity, self.count(&device.frames), self.count(&device.lost), unanswered, last_seen], 1..5);
        if !is_open || device.channels.len() + device.details.len() == 0 {
            return main;
        }
        let details: Vec<_> = device.details.iter().map(|(title, value)| format!("{title}: {value}")).collect();
        html! {
            <>
                {main}
                <tr class="detail"><td colspan="5">{text("p", "hint", &details.join(" · "))}{self.channels(&device.channels)}</td></tr>
            </>
        }
    }

    fn channels(&self, channels: &[ChannelLine]) -> Html {
        let channel = |channel: &ChannelLine| {
            let [least, greatest, last] = channel.values.clone().unwrap_or_default().map(Html::from);
            let name = join(&[format!("{} ", channel.name).into(), text("span", "muted", &channel.unit)]);
            line("", &[name, self.count(&channel.samples), least, greatest, last], 1..5)
        };
        match channels {
            [] => Html::default(),
            _ => table(
                &["Channel", "Samples", "Least", "Greatest", "Last"],
                1..5,
                channels.iter().map(channel).collect(),
            ),
        }
    }
}
