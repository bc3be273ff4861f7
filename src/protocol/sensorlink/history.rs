//! What earlier frames established, kept so that any row can look it up as it was in its own time.

use std::cell::Cell;

/// Senders past this many keep no state from frame to frame.
const MAX_SENDERS: usize = 4096;

/// The different purposes and units that one sender may state.
const MAX_VALUES: usize = 255;

const MAX_UNFILED: usize = 256;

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

/// For handing out a type id as the other attributes are.
pub static TYPE_IDS: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// Frames without an address share one state.
pub type Address = Option<u32>;

pub fn place_of(sensor: Option<u8>) -> usize {
    sensor.map_or(SENSOR_PLACES - 1, usize::from)
}

/// The changes of one value below 255: each is its row, then one byte with the value plus 1, or 0 for none.
#[derive(Default)]
struct Timeline {
    earlier: Vec<u64>,
    latest: u64,
}

impl Timeline {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn set(&mut self, row: u64, value: Option<u8>) {
        if (self.latest as u8).checked_sub(1) != value {
            if self.latest >> 8 != row && self.latest != 0 {
                self.earlier.push(self.latest);
            }
            self.latest = row << 8 | value.map_or(0, |value| u64::from(value) + 1);
        }
    }

    /// The value that held when `row` began, and the row that set it.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn before(&self, row: u64) -> Option<(u8, u64)> {
        let change = if self.latest < row << 8 { self.latest } else { self.earlier_than(row) };
        Some(((change as u8).checked_sub(1)?, change >> 8))
    }

    #[inline(never)]
    fn earlier_than(&self, row: u64) -> u64 {
        let count = match self.earlier.last() {
            Some(last) if *last < row << 8 => self.earlier.len(),
            _ => self.earlier.partition_point(|change| *change < row << 8),
        };
        self.earlier[..count].last().copied().unwrap_or_default()
    }
}

#[derive(Default)]
struct Sender {
    selection: Timeline,
    /// Type ids, and for the other attributes indexes into `values`.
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
    /// In the order of their addresses.
    senders: Vec<(Address, Box<Sender>)>,
    /// By an address's lowest bits, where such a sender was found last.
    hints: [Cell<u16>; 32],
    /// The senders that a bus reset has to clear.
    stateful: Vec<Address>,
    /// By CRC, the latest row that had it plus 1. Empty until it is needed.
    rows_by_crc: Vec<u64>,
    /// The CRCs and rows that are yet to go in there. The table outgrows the cache, so it is written in batches.
    unfiled: Vec<(u16, u64)>,
    /// For each quoted CRC in order: its entry of `rows_by_crc` at the time, then two bytes with the CRC.
    quotes: Vec<u64>,
}

/// The cascade.
impl History {
    pub fn selection(&self, address: Address, row: u64) -> Option<(u8, u64)> {
        self.senders[self.place(address).ok()?].1.selection.before(row)
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn get(&self, address: Address, sensor: Option<u8>, attribute: Attribute, row: u64) -> Option<(&[u8], u64)> {
        let sender = &self.senders[self.place(address).ok()?].1;
        let (value, set_in) = sender.sensors[place_of(sensor)][attribute as usize].before(row)?;
        let value = usize::from(value);
        Some((if attribute == Attribute::Type { &TYPE_IDS[value..=value] } else { &sender.values[value] }, set_in))
    }

    /// The type id of each of a sender's sensors when `row` began, for the price of one search.
    #[inline]
    pub fn types(&self, address: Address, row: u64) -> Option<impl Fn(u8) -> Option<u8>> {
        let sensors = &self.senders[self.place(address).ok()?].1.sensors;
        Some(move |sensor| Some(sensors[place_of(Some(sensor))][Attribute::Type as usize].before(row)?.0))
    }

    #[inline]
    pub fn select(&mut self, address: Address, row: u64, sensor: u8) {
        if let Some(sender) = self.sender(address) {
            sender.selection.set(row, Some(sensor));
        }
    }

    pub fn set(&mut self, address: Address, sensor: Option<u8>, attribute: Attribute, row: u64, value: &[u8]) {
        let Some(Sender { sensors, values, .. }) = self.sender(address) else { return };
        let known = match attribute {
            Attribute::Type => value.first().map(|id| usize::from(*id)),
            _ => values.iter().position(|known| **known == *value),
        };
        let index = known.or_else(|| {
            (values.len() < MAX_VALUES).then(|| {
                values.push(value.into());
                values.len() - 1
            })
        });
        sensors[place_of(sensor)][attribute as usize].set(row, index.map(|index| index as u8));
    }

    pub fn reset(&mut self, row: u64) {
        while let Some(address) = self.stateful.pop() {
            if let Ok(place) = self.place(address) {
                let sender = &mut self.senders[place].1;
                sender.has_state = false;
                sender.timelines().for_each(|timeline| timeline.set(row, None));
            }
        }
    }

    /// Where the sender is in the list, or where it would go.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn place(&self, address: Address) -> Result<usize, usize> {
        let hint = &self.hints[address.unwrap_or_default() as usize % self.hints.len()];
        match self.senders.get(usize::from(hint.get())) {
            Some((own, _)) if *own == address => Ok(hint.get().into()),
            _ => self.search(address).inspect(|place| hint.set(*place as u16)),
        }
    }

    #[inline(never)]
    fn search(&self, address: Address) -> Result<usize, usize> {
        self.senders.binary_search_by_key(&address, |(own, _)| *own)
    }

    #[cold]
    fn admit(&mut self, address: Address, place: usize) -> Option<usize> {
        (self.senders.len() < MAX_SENDERS).then(|| {
            self.senders.insert(place, (address, Box::default()));
            place
        })
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn sender(&mut self, address: Address) -> Option<&mut Sender> {
        let place = self.place(address).map_or_else(|place| self.admit(address, place), Some)?;
        let sender = &mut self.senders[place].1;
        if !std::mem::replace(&mut sender.has_state, true) {
            self.stateful.push(address);
        }
        Some(sender)
    }

    /// Keeps only the present state.
    pub fn forget(&mut self) {
        self.quotes.clear();
        for timeline in self.senders.iter_mut().flat_map(|(_, sender)| sender.timelines()) {
            timeline.earlier.clear();
        }
    }
}

/// Links from quoted CRCs to their frames.
impl History {
    #[inline]
    pub fn saw_crc(&mut self, crc: u16, row: u64) {
        self.unfiled.push((crc, row));
        if self.unfiled.len() == MAX_UNFILED {
            self.file_crcs();
        }
    }

    fn file_crcs(&mut self) {
        if self.rows_by_crc.is_empty() {
            self.rows_by_crc = vec![0; 1 << 16];
        }
        for &(crc, row) in &self.unfiled {
            self.rows_by_crc[usize::from(crc)] = row + 1;
        }
        self.unfiled.clear();
    }

    pub fn quote_count(&self) -> usize {
        self.quotes.len()
    }

    pub fn quote(&mut self, crc: u16) {
        self.file_crcs();
        let row = self.rows_by_crc[usize::from(crc)];
        self.quotes.push(row << 16 | u64::from(crc));
    }

    /// The row that quote number `index` refers to, provided that it is a quote of `crc`.
    pub fn quoted_row(&self, index: usize, crc: u16) -> Option<u64> {
        let quote = *self.quotes.get(index).filter(|quote| **quote as u16 == crc)?;
        (quote >> 16).checked_sub(1)
    }
}
