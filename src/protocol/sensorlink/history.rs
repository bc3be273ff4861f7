//! What earlier frames established, kept so that any row can look it up as it was in its own time.

use std::collections::BTreeMap;

/// Senders past this many keep no state from frame to frame.
const MAX_SENDERS: usize = 4096;

/// The different purposes, units and types that one sender may state.
const MAX_VALUES: usize = 255;

/// Sixteen sensors, and a place for what is said while none is selected.
pub const SENSOR_PLACES: usize = 17;

/// The parts of a sensor's state that later frames depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    Purpose,
    Unit,
    Type,
}

pub const ATTRIBUTES: usize = 3;

/// Frames without an address share one state.
pub type Address = Option<u32>;

pub fn place_of(sensor: Option<u8>) -> usize {
    sensor.map_or(SENSOR_PLACES - 1, usize::from)
}

/// The changes of one value below 255: each is its row, then one byte with the value plus 1, or 0 for none.
#[derive(Default)]
struct Timeline(Vec<u64>);

impl Timeline {
    fn latest(&self) -> Option<u8> {
        (*self.0.last()? as u8).checked_sub(1)
    }

    fn set(&mut self, row: u64, value: Option<u8>) {
        if self.latest() != value {
            self.0.pop_if(|change| *change >> 8 == row);
            self.0.push(row << 8 | value.map_or(0, |value| u64::from(value) + 1));
        }
    }

    /// The value that held when `row` began, and the row that set it.
    fn before(&self, row: u64) -> Option<(u8, u64)> {
        let earlier = |change: &u64| *change >> 8 < row;
        let recent = self.0.iter().rev().take(2).find(|change| earlier(change));
        let change = *recent.or_else(|| self.0[..self.0.partition_point(earlier)].last())?;
        Some(((change as u8).checked_sub(1)?, change >> 8))
    }
}

#[derive(Default)]
struct Sender {
    selection: Timeline,
    /// Indexes into `values`.
    sensors: [[Timeline; ATTRIBUTES]; SENSOR_PLACES],
    values: Vec<Box<[u8]>>,
    /// It is listed in `History::stateful`.
    has_state: bool,
}

impl Sender {
    fn timelines(&mut self) -> impl Iterator<Item = &mut Timeline> {
        self.sensors.as_flattened_mut().iter_mut().chain([&mut self.selection])
    }
}

#[derive(Default)]
pub struct History {
    senders: BTreeMap<Address, Box<Sender>>,
    /// The senders that a bus reset has to clear.
    stateful: Vec<Address>,
    /// By CRC, the latest row that had it plus 1. Empty until a frame has one.
    rows_by_crc: Vec<u64>,
    /// For each quoted CRC in order: its entry of `rows_by_crc` at the time, then two bytes with the CRC.
    quotes: Vec<u64>,
}

/// The cascade.
impl History {
    pub fn selection(&self, address: Address, row: u64) -> Option<(u8, u64)> {
        self.senders.get(&address)?.selection.before(row)
    }

    pub fn get(&self, address: Address, sensor: Option<u8>, attribute: Attribute, row: u64) -> Option<(&[u8], u64)> {
        let sender = self.senders.get(&address)?;
        let (value, set_in) = sender.sensors[place_of(sensor)][attribute as usize].before(row)?;
        Some((&sender.values[usize::from(value)], set_in))
    }

    pub fn select(&mut self, address: Address, row: u64, sensor: u8) {
        if let Some(sender) = self.sender(address) {
            sender.selection.set(row, Some(sensor));
        }
    }

    pub fn set(&mut self, address: Address, sensor: Option<u8>, attribute: Attribute, row: u64, value: &[u8]) {
        let Some(Sender { sensors, values, .. }) = self.sender(address) else { return };
        let index = values.iter().position(|known| **known == *value).or_else(|| {
            (values.len() < MAX_VALUES).then(|| {
                values.push(value.into());
                values.len() - 1
            })
        });
        sensors[place_of(sensor)][attribute as usize].set(row, index.map(|index| index as u8));
    }

    pub fn reset(&mut self, row: u64) {
        for address in self.stateful.drain(..) {
            if let Some(sender) = self.senders.get_mut(&address) {
                sender.has_state = false;
                sender.timelines().for_each(|timeline| timeline.set(row, None));
            }
        }
    }

    fn sender(&mut self, address: Address) -> Option<&mut Sender> {
        if self.senders.len() == MAX_SENDERS && !self.senders.contains_key(&address) {
            return None;
        }
        let sender = self.senders.entry(address).or_default();
        if !std::mem::replace(&mut sender.has_state, true) {
            self.stateful.push(address);
        }
        Some(sender)
    }

    /// Keeps only the present state.
    pub fn forget(&mut self) {
        self.quotes.clear();
        for Timeline(changes) in self.senders.values_mut().flat_map(|sender| sender.timelines()) {
            changes.drain(..changes.len().saturating_sub(1));
        }
    }
}

/// Links from quoted CRCs to their frames.
impl History {
    #[inline]
    pub fn saw_crc(&mut self, crc: u16, row: u64) {
        if self.rows_by_crc.is_empty() {
            self.rows_by_crc = vec![0; 1 << 16];
        }
        self.rows_by_crc[usize::from(crc)] = row + 1;
    }

    pub fn quote_count(&self) -> usize {
        self.quotes.len()
    }

    pub fn quote(&mut self, crc: u16) {
        let row = self.rows_by_crc.get(usize::from(crc)).copied().unwrap_or_default();
        self.quotes.push(row << 16 | u64::from(crc));
    }

    /// The row that quote number `index` refers to, provided that it is a quote of `crc`.
    pub fn quoted_row(&self, index: usize, crc: u16) -> Option<u64> {
        let quote = *self.quotes.get(index).filter(|quote| **quote as u16 == crc)?;
        (quote >> 16).checked_sub(1)
    }
}
