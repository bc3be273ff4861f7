//! What the bus has revealed about its devices, as of any row.
//!
//! A device is the set of its answers to the questions that describe it. Each answer is stored with the row that
//! brought it, and only when it changes, so an old row finds what was known then without a context of its own.

use super::commands::{Command, Family, Layout, Question, Reply, info_layout, size_of_layout};
use super::dialect::{Dialect, Head, Scheme};
use super::fields::{self, CHECKSUM_TYPE, EXTENDED_LENGTH, NAME_LENGTH, UUID, VERSION_LENGTH};
use crate::model::{FieldDef, Wire};

/// A row after all others.
pub const NOW: u64 = u64::MAX;

/// A length byte describes every name and list, so no true answer is longer.
const LONGEST_ANSWER: usize = 255;

/// An answer over time. An empty one is none.
#[derive(Default)]
struct History(Vec<(u64, Box<[u8]>)>);

impl History {
    #[inline]
    fn before(&self, row: u64) -> &[u8] {
        match self.0.last() {
            Some((since, answer)) if *since < row => answer,
            _ => self.0[..self.0.partition_point(|(since, _)| *since < row)].last().map_or(&[], |(_, answer)| answer),
        }
    }

    fn set(&mut self, row: u64, answer: &[u8]) {
        if self.before(NOW) != answer {
            self.0.push((row, answer.into()));
        }
    }
}

#[derive(Default)]
struct Device {
    first_row: u64,
    /// Apart from the other answers because every packet needs it.
    info: History,
    /// In the order of command and argument, which makes a few thousand at most.
    answers: Vec<(u16, History)>,
}

impl Device {
    /// An answer's key and where it is in the list, or where it would go.
    fn place(&self, command: Command, argument: u8) -> (u16, Result<usize, usize>) {
        let key = u16::from_be_bytes([command as u8, argument]);
        (key, self.answers.binary_search_by_key(&key, |(own, _)| *own))
    }

    fn answer(&self, command: Command, argument: u8, row: u64) -> &[u8] {
        self.place(command, argument).1.map_or(&[], |place| self.answers[place].1.before(row))
    }

    fn histories(&mut self) -> impl Iterator<Item = &mut History> {
        self.answers.iter_mut().map(|(_, history)| history).chain([&mut self.info])
    }

    /// Whether the device has given a UUID, and if so whether it is this one.
    fn has_uuid(&self, uuid: &[u8]) -> Option<bool> {
        let stated = self.answer(Command::Uuid, 0, NOW);
        (!stated.is_empty()).then(|| stated == uuid)
    }

    /// Another device has this address from `row` on.
    fn replace(&mut self, row: u64) {
        self.histories().for_each(|history| history.set(row, &[]));
    }

    fn set(&mut self, command: Command, argument: u8, row: u64, answer: &[u8]) {
        let (key, found) = self.place(command, argument);
        let place = found.unwrap_or_else(|place| {
            self.answers.insert(place, (key, History::default()));
            place
        });
        self.answers[place].1.set(row, answer);
    }
}

pub struct Bus {
    pub dialect: Dialect,
    /// By address: the devices that have answered a request.
    devices: Vec<Option<Box<Device>>>,
    /// Spares the framer a look-up per byte on the usual bus, where no device does.
    some_device_is_mixed: bool,
    /// Where `forget` has work to do.
    changed: Vec<u16>,
}

impl Bus {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, devices: Vec::new(), some_device_is_mixed: false, changed: Vec::new() }
    }

    /// What was known of a device before `row`.
    #[inline]
    pub fn known(&self, address: u16, row: u64) -> Known<'_> {
        let device = self.devices.get(usize::from(address)).and_then(Option::as_deref);
        Known { dialect: &self.dialect, device: device.filter(|device| device.first_row < row), row }
    }

    #[inline]
    pub fn scheme(&self, address: u16, row: u64) -> Scheme {
        let is_mixed = |flags: &u8| CHECKSUM_TYPE.extract((*flags).into()) == Scheme::Mixed as u64;
        match self.dialect.scheme_of(address) {
            Some(scheme) => scheme,
            None if self.some_device_is_mixed && self.known(address, row).info().get(2).is_some_and(is_mixed) => {
                Scheme::Mixed
            }
            None => Scheme::Crc8,
        }
    }

    /// Whether any device may use the mixed mode.
    pub fn may_be_mixed(&self) -> bool {
        self.dialect.scheme.map_or(self.some_device_is_mixed, |scheme| scheme == Scheme::Mixed)
    }

    /// What a host's packet with this data asks.
    #[inline]
    pub fn question(&self, head: Head, data: &[u8], row: u64) -> Question {
        match head.address {
            0 => Question::of_broadcast(data),
            address => Question::of_request(data, self.known(address, row).family()),
        }
    }

    /// Takes in a sound exchange, given the data of both packets.
    pub fn learn(&mut self, address: u16, question: Question, request: &[u8], response: &[u8], row: u64) {
        use Command::*;
        if address == 0 {
            if let (SetAddress, [_, _, uuid @ .., _, address], [1]) = (question.command, request, response) {
                self.assign((*address).into(), uuid, row);
            }
            return;
        }
        if self.devices.len() <= address.into() {
            self.devices.resize_with(usize::from(address) + 1, || None);
        }
        let device = self.devices[usize::from(address)]
            .get_or_insert_with(|| Box::new(Device { first_row: row, ..Device::default() }));
        let answer = match (question.command, response) {
            (Info, _) if response.len() == size_of_layout(info_layout(response)) => response,
            (ChooseKeys, [1]) => request.get(2..).unwrap_or_default(),
            // What a device keeps after refusing a list is not specified.
            (ChooseKeys, [_]) => &[],
            (Uuid, [_, _, _, _]) => response,
            (Describe, [_, _, _, _, _, _]) | (AnalogFactor, [_, _, _, _]) | (EntryName | ChannelName, _) => response,
            (
                EntryNameLength | ChannelNameLength | McuNameLength | InputsLength | DigitalInputs | AnalogInputs,
                [_],
            ) => response,
            _ => return,
        };
        let uuid = match question.command {
            Info => bytes_in(info_layout(answer), answer, &UUID),
            command => Some(answer).filter(|_| command == Uuid),
        };
        // Another protocol or type is another device too, such as the bootloader in place of the program.
        let is_other_kind =
            question.command == Info && device.info.before(NOW).get(..2).is_some_and(|kind| kind != &answer[..2]);
        if is_other_kind || uuid.and_then(|uuid| device.has_uuid(uuid)) == Some(false) {
            device.replace(row);
        }
        if let Some(uuid) = uuid {
            device.set(Uuid, 0, row, uuid);
        }
        if question.command == Info {
            device.info.set(row, answer);
            self.some_device_is_mixed |= CHECKSUM_TYPE.extract(answer[2].into()) == Scheme::Mixed as u64;
        } else if answer.len() <= LONGEST_ANSWER {
            device.set(question.command, question.argument as u8, row, answer);
        }
        self.note_change(address);
    }

    /// What is known of an address holds on only if the device that is given it is known to have had it.
    fn assign(&mut self, address: u16, uuid: &[u8], row: u64) {
        let device = self.devices.get_mut(usize::from(address)).and_then(Option::as_mut);
        if let Some(device) = device.filter(|device| device.has_uuid(uuid) != Some(true)) {
            device.replace(row);
            device.set(Command::Uuid, 0, row, uuid);
            self.note_change(address);
        }
    }

    fn note_change(&mut self, address: u16) {
        if let Err(place) = self.changed.binary_search(&address) {
            self.changed.insert(place, address);
        }
    }

    /// Keeps only the latest answers.
    pub fn forget(&mut self) {
        for address in self.changed.drain(..) {
            let Some(device) = &mut self.devices[usize::from(address)] else { continue };
            for history in device.histories() {
                history.0.drain(..history.0.len().saturating_sub(1));
            }
        }
    }
}

/// How much data a response should have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// The protocol says so.
    Fixed(usize),
    /// Earlier packets say so.
    Implied(usize),
    OneOf(&'static [usize]),
    Any,
}

impl Length {
    #[inline]
    pub fn exact(self) -> Option<usize> {
        match self {
            Length::Fixed(length) | Length::Implied(length) => Some(length),
            _ => None,
        }
    }

    #[inline]
    pub fn allows(self, length: usize) -> bool {
        match self {
            Length::OneOf(lengths) => lengths.contains(&length),
            _ => self.exact().is_none_or(|exact| exact == length),
        }
    }
}

/// An entry of a Flexible IO table, as its device described it.
#[derive(Clone, Copy)]
pub struct Entry {
    pub read_only: bool,
    pub value_type: u8,
    pub factor: f32,
}

pub const I8: u8 = 1;
pub const I16: u8 = 2;
pub const I32: u8 = 4;
pub const F32: u8 = 6;

/// The layout of a value with this type code, if it has one.
#[inline]
pub fn wire_of(value_type: u8) -> Option<Wire> {
    match value_type {
        I8 => Some(Wire::I8),
        I16 => Some(Wire::I16_LE),
        I32 => Some(Wire::I32_LE),
        F32 => Some(Wire::F32_LE),
        _ => None,
    }
}

impl Entry {
    #[inline]
    pub fn size(self) -> Option<usize> {
        wire_of(self.value_type)?.size()
    }
}

/// The bytes of the field `wanted` in data of this layout.
fn bytes_in<'a>(layout: Layout, data: &'a [u8], wanted: &FieldDef) -> Option<&'a [u8]> {
    let index = layout.iter().position(|def| fields::is(def, wanted))?;
    data.get(size_of_layout(&layout[..index])..)?.get(..wanted.wire.size()?)
}

/// The same field as an unsigned number.
pub fn number_in(layout: Layout, data: &[u8], wanted: &FieldDef) -> Option<usize> {
    wanted.wire.decode(bytes_in(layout, data, wanted)?).as_integer()?.try_into().ok()
}

/// One device as of one row.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    dialect: &'a Dialect,
    device: Option<&'a Device>,
    row: u64,
}

impl<'a> Known<'a> {
    #[inline]
    pub fn has_answered(self) -> bool {
        self.device.is_some()
    }

    #[inline]
    fn info(self) -> &'a [u8] {
        self.device.map_or(&[], |device| device.info.before(self.row))
    }

    pub fn info_number(self, def: &FieldDef) -> Option<usize> {
        number_in(info_layout(self.info()), self.info(), def)
    }

    /// The device's answer to a question, or nothing.
    #[inline]
    pub fn answer(self, command: Command, argument: u8) -> &'a [u8] {
        self.device.map_or(&[], |device| device.answer(command, argument, self.row))
    }

    #[inline]
    pub fn count(self, command: Command, argument: u8) -> Option<usize> {
        self.answer(command, argument).first().map(|count| (*count).into())
    }

    #[inline]
    pub fn family(self) -> Family {
        let (protocol, is_colour_sensor) = match *self.info() {
            [protocol, device_type, ..] => (Some(protocol), device_type == 1),
            _ => (self.dialect.assumed_protocol, true),
        };
        match protocol {
            None => Family::Unidentified,
            Some(1) => Family::Flexible,
            Some(2) if is_colour_sensor => Family::Colour,
            Some(3) => Family::Simple,
            Some(4) => Family::Bootloader,
            Some(_) => Family::Other,
        }
    }

    #[inline]
    pub fn entry(self, key: u8) -> Option<Entry> {
        let [access, value_type, factor @ ..] = *<&[u8; 6]>::try_from(self.answer(Command::Describe, key)).ok()?;
        Some(Entry { read_only: access == 0, value_type, factor: f32::from_le_bytes(factor) })
    }

    pub fn analog_factor(self, channel: u8) -> Option<f32> {
        self.answer(Command::AnalogFactor, channel).try_into().ok().map(f32::from_le_bytes)
    }

    /// The keys of a combined read.
    #[inline]
    pub fn chosen_keys(self) -> &'a [u8] {
        self.answer(Command::ChooseKeys, 0)
    }

    /// How much data the response to a question has; `None` if there is no response.
    #[inline]
    pub fn reply_length(self, Question { command, argument }: Question) -> Option<Length> {
        let (index, implied) = (argument as u8, |length: Option<usize>| length.map_or(Length::Any, Length::Implied));
        let size_of_entry = |key: &u8| self.entry(*key)?.size();
        Some(match command.spec().reply {
            Reply::Silence => return None,
            Reply::Fixed(layout) => Length::Fixed(size_of_layout(layout)),
            Reply::Content(_) => Length::Implied(1 + usize::from(argument)),
            Reply::Info => Length::OneOf(&[8, 11]),
            Reply::Fuses => Length::OneOf(&[3, 8]),
            Reply::Extended => implied(self.info_number(&EXTENDED_LENGTH)),
            Reply::Text(_) => implied(match command {
                Command::DeviceName => self.info_number(&NAME_LENGTH),
                Command::Version => self.info_number(&VERSION_LENGTH),
                Command::EntryName => self.count(Command::EntryNameLength, index),
                Command::ChannelName => self.count(Command::ChannelNameLength, index),
                _ => self.count(Command::McuNameLength, 0),
            }),
            Reply::Value => size_of_entry(&index).map_or(Length::OneOf(&[1, 2, 4]), Length::Implied),
            Reply::Values => match self.chosen_keys() {
                [] => Length::Any,
                keys => implied(keys.iter().map(size_of_entry).sum()),
            },
            Reply::Inputs => implied(self.inputs_length()),
            Reply::Opaque => Length::Any,
        })
    }

    fn inputs_length(self) -> Option<usize> {
        match self.count(Command::InputsLength, 0) {
            Some(packet) => packet.checked_sub(self.dialect.min_packet()),
            None => Some(2 * (self.count(Command::DigitalInputs, 0)?.min(1) + self.count(Command::AnalogInputs, 0)?)),
        }
    }
}
