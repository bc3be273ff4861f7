//! The state in force at one place in a payload: what the frame itself has said so far, on top of the history.

use super::crc::Variant;
use super::declared::Declarations;
use super::fields::UNIT_CODE;
use super::head::Mode;
use super::history::{ATTRIBUTES, Address, Attribute, History, SENSOR_PLACES, TYPE_IDS, place_of};
use super::properties::*;

/// How much of a purpose or unit is passed on to later values, in bytes.
pub const MAX_INHERITED: usize = 128;

/// A part of the state, with the row that set it if that was an earlier frame.
#[derive(Clone, Copy)]
pub struct State<T> {
    pub value: T,
    pub set_in: Option<u64>,
}

/// What a property does to the state, besides selecting a sensor.
#[derive(Clone, Copy)]
pub enum Effect {
    None,
    Reset,
    Set(Attribute),
}

pub struct Cascade<'a> {
    payload: &'a [u8],
    row: u64,
    pub sender: Address,
    /// The frame has reset the bus, so nothing is inherited.
    was_reset: bool,
    selected: Option<u8>,
    /// Where in the payload each attribute's data is, or 0.
    stated: [[u32; ATTRIBUTES]; SENSOR_PLACES],
}

impl<'a> Cascade<'a> {
    #[inline]
    pub fn new(payload: &'a [u8], row: u64) -> Self {
        Self { payload, row, sender: None, was_reset: false, selected: None, stated: Default::default() }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn layout(&self, code: u8, declarations: &Declarations, history: &History) -> Layout {
        let layout = Layout::of(code, declarations);
        if !matches!(layout, Layout::Untyped { .. }) {
            return layout;
        }
        layout.with_type(self.get(Attribute::Type, history).and_then(|state| state.value.first().copied()))
    }

    /// Takes in the property whose whole data is at `position`.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn apply(&mut self, layout: Layout, position: usize, history: &History) -> Effect {
        let attribute = match (self.payload[position - 1], layout) {
            (FROM_CODE, _) => {
                let sender = self.payload[position..].first_chunk().copied().map(u32::from_be_bytes);
                if sender != self.sender {
                    (self.sender, self.selected, self.stated) = (sender, None, Default::default());
                }
                return Effect::None;
            }
            (RESET_BUS, _) => {
                *self = Self { sender: self.sender, was_reset: true, ..Self::new(self.payload, self.row) };
                return Effect::Reset;
            }
            (code @ FIRST_SENSOR..=LAST_SENSOR, _) => {
                self.selected = Some(code - FIRST_SENSOR);
                return Effect::None;
            }
            (PURPOSE_CODE, _) => Attribute::Purpose,
            (UNIT_TEXT_CODE, _) => Attribute::Unit,
            (TYPE_CODE, _) => Attribute::Type,
            (_, Layout::Field(def)) if std::ptr::eq(def, &UNIT_CODE) => Attribute::Unit,
            _ => return Effect::None,
        };
        self.stated[place_of(self.sensor_number(history))][attribute as usize] = position as u32;
        Effect::Set(attribute)
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn sensor(&self, history: &History) -> Option<State<u8>> {
        if let Some(value) = self.selected {
            return Some(State { value, set_in: None });
        }
        let (value, row) = history.selection(self.sender, self.row).filter(|_| !self.was_reset)?;
        Some(State { value, set_in: Some(row) })
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn sensor_number(&self, history: &History) -> Option<u8> {
        self.sensor(history).map(|sensor| sensor.value)
    }

    /// An attribute of the selected sensor: text, or one byte with a type id.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn get<'h>(&'h self, attribute: Attribute, history: &'h History) -> Option<State<&'h [u8]>> {
        let sensor = self.sensor_number(history);
        match self.stated[place_of(sensor)][attribute as usize] {
            0 if self.was_reset => None,
            0 => {
                let (value, row) = history.get(self.sender, sensor, attribute, self.row)?;
                Some(State { value, set_in: Some(row) })
            }
            position => Some(State { value: self.stated_at(position as usize), set_in: None }),
        }
    }

    fn stated_at(&self, position: usize) -> &'a [u8] {
        let data = &self.payload[position..self.payload.len().min(position + MAX_INHERITED)];
        match self.payload[position - 1] {
            TYPE_CODE => std::slice::from_ref(&TYPE_IDS[usize::from(data[0] & 15)]),
            PURPOSE_CODE | UNIT_TEXT_CODE => &data[..memchr::memchr(0, data).unwrap_or(data.len())],
            _ => UNIT_CODE.label_of(data[0].into()).unwrap_or_default().as_bytes(),
        }
    }
}

/// Enters frames into the history.
pub struct Tracker<'a> {
    pub history: &'a mut History,
    pub declarations: &'a Declarations,
    pub integer_sizes: &'a IntegerSizes,
    pub variant: Variant,
    pub row: u64,
}

impl Tracker<'_> {
    /// Only a `sound` body changes the state, but a damaged one can be quoted and can quote.
    /// Returns whether the payload reads to its end and has nothing that a dissector might remark on.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn body(&mut self, mode: Mode, body: &[u8], sound: bool, depth: usize) -> bool {
        let payload = mode.payload(body);
        let (sender, selected, read) = self.opening(payload).unwrap_or_default();
        if let (Some(sensor), true) = (selected, sound) {
            self.history.select(sender, self.row, sensor);
        }
        let is_plain = read == payload.len()
            || self.properties(Cascade { sender, selected, ..Cascade::new(payload, self.row) }, read, sound, depth);
        if mode.has_crc() && mode.has_room(body) {
            self.history.saw_crc(self.variant.found(body), self.row);
        }
        is_plain
    }

    /// Most payloads are a known sender, then sensors with an integer each. Gives the sender, the last such sensor,
    /// and how many bytes they take.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn opening(&self, payload: &[u8]) -> Option<(Address, Option<u8>, usize)> {
        let (address, mut rest) = payload.strip_prefix(&[FROM_CODE])?.split_first_chunk()?;
        let (sender, mut selected) = (Some(u32::from_be_bytes(*address)), None);
        let type_of = self.history.types(sender, self.row)?;
        while let [select @ FIRST_SENSOR..=LAST_SENSOR, code, data @ ..] = rest
            && let Some(size) = self.integer_sizes.get(*code, type_of(select - FIRST_SENSOR))
            && let Some(after) = data.get(size..)
        {
            (selected, rest) = (Some(select - FIRST_SENSOR), after);
        }
        Some((sender, selected, payload.len() - rest.len()))
    }

    #[inline(never)]
    fn properties(&mut self, mut cascade: Cascade<'_>, mut position: usize, sound: bool, depth: usize) -> bool {
        let (payload, mut is_plain) = (cascade.payload, true);
        // Of a run of selections and readings, the history needs only the last selection.
        let mut selected = None;
        while let Some(&code) = payload.get(position) {
            position += 1;
            if let FIRST_SENSOR..=LAST_SENSOR = code {
                cascade.selected = Some(code - FIRST_SENSOR);
                selected = cascade.selected.filter(|_| sound);
                continue;
            }
            let layout = cascade.layout(code, self.declarations, self.history);
            if let Some(size) = layout.integer_size() {
                position += size;
                continue;
            }
            let Some(data) = layout.data(&payload[position..]) else {
                is_plain = false;
                break;
            };
            is_plain &= layout.takes_any_data(code);
            if let Some(sensor) = selected.take() {
                self.history.select(cascade.sender, self.row, sensor);
            }
            match cascade.apply(layout, position, self.history) {
                Effect::Reset if sound => self.history.reset(self.row),
                Effect::Set(attribute) if sound => {
                    let sensor = cascade.sensor_number(self.history);
                    self.history.set(cascade.sender, sensor, attribute, self.row, cascade.stated_at(position));
                }
                _ => self.references(code, layout, data, sound, depth),
            }
            position += data.len();
        }
        if let Some(sensor) = selected {
            self.history.select(cascade.sender, self.row, sensor);
        }
        is_plain && position == payload.len()
    }

    /// Follows data that names or holds another frame.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn references(&mut self, code: u8, layout: Layout, data: &[u8], sound: bool, depth: usize) {
        match (layout, data) {
            (_, &[high, low]) if quotes_crc(code) => self.history.quote(u16::from_be_bytes([high, low])),
            (Layout::Value(Typed { format: Format::Envelope, .. }), [_, _, inner @ ..]) if depth < MAX_ENVELOPES => {
                if let Some(mode) = Mode::of_whole(inner) {
                    self.body(mode, inner, sound && (!mode.has_crc() || self.variant.fits(mode, inner)), depth + 1);
                }
            }
            _ => {}
        }
    }
}
