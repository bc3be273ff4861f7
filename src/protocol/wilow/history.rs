//! What one frame needs to know of earlier ones: sequence numbers, a download's first frame, the MQTT version.

use super::fields as f;
use super::followed::Followed;
use super::kinds::Form;
use super::layout::Record;
use super::samples::{Series, Timeline};
use super::shape::{SAMPLE_SIZE, Shape, Stream, has_known_channels};
use super::topic::Topic;

/// A frame at most this far behind is taken to be late. One further back means that the count has started over.
const MAX_LATENESS: u32 = 16;

// A key is one of these tags, with a number in the bits below.
const LOST: u32 = 1 << 29;
const BEHIND: u32 = 2 << 29;
const PART: u32 = 3 << 29;
pub const MQTT_5: u32 = 4 << 29;
const NUMBER: u32 = (1 << 29) - 1;

/// How a frame's sequence number relates to those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    Next,
    /// This many frames are missing before it.
    Lost(u32),
    /// This number, which is no lower, has been seen already.
    Behind(u32),
}

impl Order {
    fn after(latest: u32, sequence: u32) -> Self {
        match sequence.checked_sub(latest) {
            Some(1) => Self::Next,
            Some(0) | None => Self::Behind(latest),
            Some(step) => Self::Lost(step - 1),
        }
    }
}

/// A datalogger file, as its first frame describes it.
#[derive(Clone, Copy, Debug)]
pub struct Log {
    pub row: u64,
    pub series: Series,
}

/// All that earlier frames say about one frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub order: Order,
    /// For download data: its file, and the index of its first value in that file.
    pub place: Option<(Log, u64)>,
    pub mqtt_5: bool,
}

/// A download's data frame, in few bytes.
#[derive(Clone, Copy)]
struct Part {
    first_value: u64,
    /// An index into `History::logs`.
    log: Option<u32>,
    order: Order,
}

#[derive(Clone, Copy, Default)]
struct Download {
    file: u32,
    log: Option<Log>,
    /// Where `log` is in `History::logs`, once a data frame has needed it.
    stored: Option<u32>,
    /// The latest data frame: its sequence number, the index of its first value, and its number of values.
    latest: Option<(u32, u64, u32)>,
    /// The most values that a frame has had. Lost frames are taken to be that full.
    full: u32,
}

#[derive(Default)]
pub struct History {
    /// By source: when the acquisition began, and its latest sequence number.
    streams: Followed<(i64, u32)>,
    /// By MAC.
    downloads: Followed<Download>,
    logs: Vec<Log>,
    parts: Vec<Part>,
    pub mqtt_5: bool,
}

impl History {
    /// Takes note of a message, and returns the key to its context.
    pub fn track(&mut self, bytes: &[u8], shape: &Shape, topic: &Topic<'_>, row: u64) -> u32 {
        let record = Record { items: shape.kind.items, bytes, start: shape.body_offset() };
        let has_table = bytes.len() >= record.start + shape.kind.size;
        match (shape.kind.form, shape.mac(bytes)) {
            (Form::Stream { .. }, _) => {
                let stream = Stream::parse(bytes, shape.kind);
                let readable = stream.filter(|stream| shape.fits(bytes) || has_known_channels(stream.channels));
                match readable.map(|stream| self.track_stream(bytes[0], &stream, topic)) {
                    Some(Order::Lost(count)) => LOST | count,
                    Some(Order::Behind(latest)) => BEHIND | latest,
                    _ => 0,
                }
            }
            (Form::DownloadFirst, Some(mac)) => {
                let log = shape.fits(bytes).then(|| Log { row, series: logged_series(&record) });
                let log = log.filter(|log| log.series.channels != 0);
                *self.downloads.entry(mac.0) = Download { file: record.uint(&f::FILE), log, ..Download::default() };
                0
            }
            (Form::DownloadData, Some(mac)) if has_table => {
                let values = (shape.length - record.start - shape.kind.size) / SAMPLE_SIZE;
                self.track_data(mac.0, record.uint(&f::FILE), record.uint(&f::SEQUENCE), values as u32)
            }
            _ => 0,
        }
    }

    #[inline]
    pub fn context(&self, key: u32) -> Context {
        let number = key & NUMBER;
        match key & !NUMBER {
            LOST => Context { order: Order::Lost(number), ..Context::default() },
            BEHIND => Context { order: Order::Behind(number), ..Context::default() },
            PART => self.parts.get(number as usize).map_or_else(Context::default, |part| {
                let log = part.log.and_then(|log| self.logs.get(log as usize));
                Context { order: part.order, place: log.map(|log| (*log, part.first_value)), mqtt_5: false }
            }),
            tag => Context { mqtt_5: tag == MQTT_5, ..Context::default() },
        }
    }

    pub fn forget(&mut self) {
        self.parts.clear();
        if !self.logs.is_empty() {
            self.logs.clear();
            self.downloads.states_mut().for_each(|download| download.stored = None);
        }
    }

    fn track_stream(&mut self, device_type: u8, stream: &Stream, topic: &Topic<'_>) -> Order {
        let (reference, sequence) = (stream.reference(), stream.sequence);
        // Without a MAC, only their start times tell the streams of several devices apart.
        let mix = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01B3);
        let anonymous = || topic.name.iter().fold((reference as u64) << 8 | u64::from(device_type), mix);
        let source = topic.mac.map_or_else(anonymous, |mac| mac.0);
        let order = match self.streams.get(source) {
            Some(&(began, latest)) if began == reference => Order::after(latest, sequence),
            Some(&(_, latest)) if sequence > 0 && sequence != latest + 1 => Order::Lost(sequence),
            _ => Order::Next,
        };
        if !matches!(order, Order::Behind(latest) if latest - sequence <= MAX_LATENESS) {
            *self.streams.entry(source) = (reference, sequence);
        }
        order
    }

    fn track_data(&mut self, mac: u64, file: u32, sequence: u32, values: u32) -> u32 {
        let download = self.downloads.entry(mac);
        if download.file != file {
            *download = Download { file, ..Download::default() };
        }
        download.full = download.full.max(values);
        let frames = |count: u32| u64::from(count) * u64::from(download.full);
        // Data frames count from 1.
        let order = match download.latest {
            Some((latest, ..)) => Order::after(latest, sequence),
            None if download.log.is_some() && sequence > 1 => Order::Lost(sequence - 1),
            None => Order::Next,
        };
        let (_, latest_first, latest_values) = download.latest.unwrap_or_default();
        let first_value = match order {
            Order::Next => latest_first + u64::from(latest_values),
            Order::Lost(count) => latest_first + u64::from(latest_values) + frames(count),
            Order::Behind(latest) => latest_first.saturating_sub(frames(latest - sequence)),
        };
        // The cap keeps sums from overflowing, far beyond any datalogger's memory.
        download.latest = Some((sequence, first_value.min(u64::MAX >> 2), values));
        if let (Some(log), None) = (download.log, download.stored) {
            download.stored = Some(self.logs.len() as u32);
            self.logs.push(log);
        }
        if download.log.is_none() && order == Order::Next {
            return 0;
        }
        self.parts.push(Part { first_value, log: download.stored, order });
        PART | (self.parts.len() as u32 - 1)
    }
}

/// The low duty cycle and alarm modes log one row per cycle; the others log at the sampling rate.
fn logged_series(first: &Record<'_>) -> Series {
    let (rows, seconds) = match first.uint(&f::MODE) {
        2 | 4 => (1, first.uint(&f::CYCLE)),
        _ => (first.uint(&f::RATE), 1),
    };
    let timeline = Timeline { start: first.date(&f::LOG_START).filter(|_| seconds > 0), rows, seconds };
    Series { device_type: first.uint(&f::DEVICE_TYPE) as u8, channels: first.uint(&f::CHANNELS), timeline }
}
