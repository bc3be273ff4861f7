//! What valid frames reveal about each device.

use std::fmt::{Arguments, Write};

use super::Figure;
use super::requests::{Requests, Unanswered};
use crate::analysis::RowView;
use crate::analysis::filter::Quoted;
use crate::model::text::Printable;
use crate::model::{Channel, DiagnosticDef, Fact, Numbering, Raw, Reading, Sink, Span, Time, Wants};
use crate::protocol::{PROTOCOLS, Protocol};

pub(super) const MAX_DEVICES: usize = 1000;
const MAX_CHANNELS_EACH: usize = 512;
const MAX_CHANNELS: usize = 20_000;
/// In bytes. A source or channel with a longer name is not listed, and a longer fact is cut.
const MAX_TEXT: usize = 256;

/// One device. Its texts are safe to show, and empty where the capture has not revealed them.
#[derive(Clone, Debug, PartialEq)]
pub struct DeviceLine {
    pub protocol: &'static Protocol,
    /// Empty for the frames that name no device.
    pub source: String,
    pub name: String,
    pub device_type: String,
    pub firmware: String,
    pub details: Vec<(&'static str, String)>,
    pub frames: Figure,
    /// The index of its last frame.
    pub last_row: Figure,
    /// The time of its last frame that has one.
    pub last_time: Option<Time>,
    /// Missing sequence numbers; the filter selects the frame after each gap.
    pub lost: Figure,
    pub unanswered: Figure,
    /// The unanswered requests are too scattered for one filter, which selects the earliest.
    pub unanswered_cut: bool,
    pub channels: Vec<ChannelLine>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ChannelLine {
    pub name: String,
    pub unit: String,
    pub samples: Figure,
    /// The least, the greatest and the last value, if any was a number.
    pub values: Option<[String; 3]>,
}

#[derive(Default)]
struct Device {
    slot: usize,
    source: String,
    name: String,
    device_type: String,
    firmware: String,
    details: Vec<(&'static str, String)>,
    frames: u64,
    last_row: Option<u64>,
    last_time: Option<Time>,
    lost: u64,
    channels: Vec<ChannelTally>,
    /// Channels mostly come in the same order, so the search starts behind the last one.
    next_channel: usize,
}

struct ChannelTally {
    number: Option<u32>,
    name: Vec<u8>,
    unit: String,
    samples: u64,
    /// The least, the greatest and the last.
    values: Option<[f64; 3]>,
    /// All values were float32, and so print short.
    single: bool,
}

#[derive(Default)]
pub(super) struct Devices {
    list: Vec<Device>,
    /// By protocol: its sources, and the place of each in `list`.
    places: [(Numbering, Vec<usize>); PROTOCOLS.len()],
    channels: usize,
    pub samples: u64,
    pub requests: Requests,
    pub incomplete: bool,
    frame: CurrentFrame,
}

/// The state of one dissection. Its buffers are kept from frame to frame.
#[derive(Default)]
struct CurrentFrame {
    slot: usize,
    row: u64,
    time: Option<Time>,
    source: String,
    has_source: bool,
    /// The device that samples and facts go to, unless it is not listed.
    device: Option<usize>,
    seen: Vec<usize>,
}

impl Devices {
    /// Takes a valid frame of the protocol in `slot`, and returns its time.
    pub fn add(&mut self, slot: usize, row: &RowView<'_>) -> Option<Time> {
        let frame = &mut self.frame;
        (frame.slot, frame.row, frame.time, frame.has_source) = (slot, row.index(), None, false);
        row.dissect(self);
        self.current();
        let time = row.frame.stamp.time.or(self.frame.time);
        for place in self.frame.seen.drain(..) {
            self.list[place].last_time = time.or(self.list[place].last_time);
        }
        time
    }

    pub fn lines(&self) -> Vec<DeviceLine> {
        let mut unanswered = self.requests.unanswered().into_iter();
        self.list.iter().map(|device| device.line(&unanswered.next().unwrap_or_default())).collect()
    }

    #[inline]
    fn current(&mut self) -> Option<usize> {
        if !self.frame.has_source {
            self.source(format_args!(""));
        }
        self.frame.device
    }

    fn place_of_source(&mut self) -> Option<usize> {
        let CurrentFrame { slot, ref source, .. } = self.frame;
        let (sources, places) = &mut self.places[slot];
        if let Some(number) = sources.get(source.as_bytes()) {
            return Some(places[number]);
        }
        if self.list.len() == MAX_DEVICES || source.len() > MAX_TEXT {
            self.incomplete = true;
            return None;
        }
        sources.number(source.as_bytes());
        places.push(self.list.len());
        self.list.push(Device { slot, source: source.clone(), ..Device::default() });
        Some(self.list.len() - 1)
    }
}

impl Sink for Devices {
    fn wants(&self) -> Wants {
        Wants { samples: true, source: true, facts: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn source(&mut self, name: Arguments<'_>) {
        self.frame.source.clear();
        let _ = self.frame.source.write_fmt(name);
        (self.frame.has_source, self.frame.device) = (true, self.place_of_source());
        if let Some(place) = self.frame.device
            && self.list[place].last_row.replace(self.frame.row) != Some(self.frame.row)
        {
            self.list[place].frames += 1;
            self.frame.seen.push(place);
        }
    }

    fn time(&mut self, time: Time) {
        self.frame.time = Some(time);
    }

    fn sample(&mut self, reading: &Reading<'_>) {
        self.samples += 1;
        let Some(place) = self.current() else { return };
        let Device { channels, next_channel, .. } = &mut self.list[place];
        let mut order = (*next_channel..channels.len()).chain(0..*next_channel);
        let at = match order.find(|at| channels[*at].takes(reading)) {
            Some(at) => at,
            None => {
                let has_room = channels.len() < MAX_CHANNELS_EACH && self.channels < MAX_CHANNELS;
                let Some(tally) = has_room.then(|| ChannelTally::new(reading)).flatten() else {
                    return self.incomplete = true;
                };
                self.channels += 1;
                channels.push(tally);
                channels.len() - 1
            }
        };
        channels[at].add(reading.value);
        *next_channel = at + 1;
    }

    fn fact(&mut self, fact: Fact<'_>) {
        let place = match fact {
            Fact::Answers(row) => return self.requests.answer(row),
            Fact::Evidence(_) | Fact::Destructive(_) => return,
            _ => self.current(),
        };
        let Some(place) = place else { return };
        let device = &mut self.list[place];
        match fact {
            Fact::Name(text) => replace(&mut device.name, text),
            Fact::Type(text) => replace(&mut device.device_type, text),
            Fact::Firmware(text) => replace(&mut device.firmware, text),
            Fact::Detail(title, text) => {
                let at = device.details.iter().position(|(own, _)| *own == title).unwrap_or_else(|| {
                    device.details.push((title, String::new()));
                    device.details.len() - 1
                });
                replace(&mut device.details[at].1, text);
            }
            Fact::Lost(count) => device.lost += u64::from(count),
            Fact::Asks | Fact::Unanswered => self.requests.ask(self.frame.row, place),
            Fact::Answers(_) | Fact::Evidence(_) | Fact::Destructive(_) => {}
        }
    }
}

fn replace(kept: &mut String, text: Arguments<'_>) {
    kept.clear();
    let _ = kept.write_fmt(text);
    if kept.len() > MAX_TEXT {
        let end = (0..=MAX_TEXT).rfind(|at| kept.is_char_boundary(*at)).unwrap_or(0);
        *kept = format!("{}…", &kept[..end]);
    }
}

fn shown(text: &str) -> String {
    Printable(text.as_bytes()).to_string()
}

impl Device {
    fn line(&self, unanswered: &Unanswered) -> DeviceLine {
        let protocol = PROTOCOLS[self.slot];
        let own = format!("{} && valid && source == {}", protocol.id, Quoted(self.source.as_bytes()));
        let among_own = |value, filter: &str| Figure { value, filter: format!("{own} && {filter}") };
        let last_row = self.last_row.unwrap_or_default();
        let channel = |tally: &ChannelTally| ChannelLine {
            name: tally.channel().to_string(),
            unit: shown(&tally.unit),
            samples: among_own(tally.samples, &tally.filter()),
            values: tally.values.map(|values| {
                values.map(|value| if tally.single { Raw::F32(value as f32) } else { Raw::F64(value) }.to_string())
            }),
        };
        DeviceLine {
            protocol,
            source: shown(&self.source),
            name: shown(&self.name),
            device_type: shown(&self.device_type),
            firmware: shown(&self.firmware),
            details: self.details.iter().map(|(title, text)| (*title, shown(text))).collect(),
            last_row: Figure { value: last_row, filter: format!("index == {last_row}") },
            last_time: self.last_time,
            lost: among_own(self.lost, "lost"),
            unanswered: among_own(unanswered.count, &unanswered.filter()),
            unanswered_cut: unanswered.cut,
            channels: self.channels.iter().map(channel).collect(),
            frames: Figure { value: self.frames, filter: own },
        }
    }
}

impl ChannelTally {
    fn new(reading: &Reading<'_>) -> Option<Self> {
        let (number, name) = match reading.channel {
            Channel::Number(number) => (Some(number), Vec::new()),
            Channel::Name(name) if name.len() <= MAX_TEXT => (None, name.into()),
            Channel::Name(_) => return None,
        };
        let unit = Some(reading.unit.unwrap_or_default()).filter(|unit| unit.len() <= MAX_TEXT)?.into();
        Some(Self { number, name, unit, samples: 0, values: None, single: true })
    }

    #[inline]
    fn channel(&self) -> Channel<'_> {
        self.number.map_or(Channel::Name(&self.name), Channel::Number)
    }

    /// Values in different units are not comparable, so each unit has a tally.
    #[inline]
    fn takes(&self, reading: &Reading<'_>) -> bool {
        self.channel() == reading.channel && reading.unit.map_or(self.unit.is_empty(), |unit| unit == self.unit)
    }

    fn filter(&self) -> String {
        let channel = self.number.map_or_else(|| Quoted(&self.name).to_string(), |number| number.to_string());
        match self.unit.as_bytes() {
            [] => format!("channel == {channel}"),
            unit => format!("channel == {channel} && unit == {}", Quoted(unit)),
        }
    }

    #[inline]
    fn add(&mut self, value: Raw<'_>) {
        self.samples += 1;
        if let Some(number) = value.as_f64().filter(|number| !number.is_nan()) {
            let [least, greatest, _] = self.values.unwrap_or([number; 3]);
            self.values = Some([least.min(number), greatest.max(number), number]);
            self.single &= matches!(value, Raw::F32(_));
        }
    }
}
