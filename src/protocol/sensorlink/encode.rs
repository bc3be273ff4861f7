//! Writes a frame from its fields, checking that each property is followed by the data that it calls for.

use std::collections::VecDeque;

use super::crc::Variant;
use super::declared::Declarations;
use super::fields::*;
use super::head::{Mode, SYNC_BYTE};
use super::history::{SENSOR_PLACES, place_of};
use super::properties::*;
use crate::model::text::Printable;
use crate::model::{EncodeError, Field, FieldDef, Placed, Wire, Writer};
use crate::protocol::Settings;

type Written<T = ()> = Result<T, EncodeError>;

/// The head of a frame whose fields give none.
const USUAL_HEAD: u8 = 0xcc;

pub fn encode(writer: &mut Writer, fields: &[Field], settings: &Settings) -> Written {
    let mut queue = Queue::of(fields, &[]);
    if queue.0.is_empty() {
        return Ok(());
    }
    let declarations = Declarations::from_settings(settings);
    let mut encoder = Encoder { writer, declarations, variant: Variant::chosen(settings) };
    let sync = encoder.computed(queue.take(&SYNC), &SYNC, Wire::U8)?;
    encoder.fill(sync, Wire::U8, SYNC_BYTE.into())?;
    encoder.body(queue, 0)
}

/// A field with the child indexes that lead to it.
struct Item<'f> {
    field: &'f Field,
    path: Vec<usize>,
}

impl Item<'_> {
    fn error(&self, message: String) -> EncodeError {
        EncodeError { field: Some(Printable(self.field.id.as_bytes()).to_string()), message, path: self.path.clone() }
    }

    fn definition(&self) -> Option<&'static FieldDef> {
        ALL.iter().copied().find(|def| def.id == self.field.id)
    }

    /// The code of an enum, given as such or by its label.
    fn code(&self, def: &FieldDef) -> Written<u64> {
        let value = &self.field.value;
        let code = value.as_str().and_then(|label| def.code_of(label)).or_else(|| value.as_integer()?.try_into().ok());
        let unknown = || self.error(format!("\"{}\" is not a known code", Printable(value.to_string().as_bytes())));
        code.filter(|code| def.label_of(*code).is_some()).ok_or_else(unknown)
    }
}

/// The fields of one body in the order of their bytes, with pairs opened up and what is only for show left out.
struct Queue<'f>(VecDeque<Item<'f>>);

impl<'f> Queue<'f> {
    fn of(fields: &'f [Field], parent: &[usize]) -> Self {
        let mut items = VecDeque::new();
        for (index, field) in fields.iter().enumerate() {
            let path = [parent, &[index]].concat();
            if field.id == PAIR.id {
                let children = field.children.iter().enumerate();
                items.extend(children.map(|(index, field)| Item { field, path: [&path[..], &[index]].concat() }));
            } else {
                items.push_back(Item { field, path });
            }
        }
        items.retain(|item| [&SENSOR, &REFERS_TO, &INHERITED].iter().all(|def| def.id != item.field.id));
        Self(items)
    }

    fn take(&mut self, def: &FieldDef) -> Option<Item<'f>> {
        self.0.front().filter(|item| item.field.id == def.id)?;
        self.0.pop_front()
    }

    fn take_last(&mut self, def: &FieldDef) -> Option<Item<'f>> {
        self.0.back().filter(|item| item.field.id == def.id)?;
        self.0.pop_back()
    }

    /// The data of `property`. A field that is laid out as `def` will do, so that a code can be changed by itself.
    fn data(&mut self, property: &Placed, def: &'static FieldDef) -> Written<Item<'f>> {
        let needs = format!("property {:02X} needs {}", property.uint(), def.id);
        let is_alike = |given: &FieldDef| {
            let is_integer = |def: &FieldDef| [&VALUE, &MINIMUM, &MAXIMUM].iter().any(|known| known.id == def.id);
            let is_plain = def.wire != Wire::Varying && def.bits.is_empty() && given.bits.is_empty();
            (is_integer(def) && is_integer(given)) || (is_plain && (given.wire, given.unit) == (def.wire, def.unit))
        };
        match self.0.pop_front().filter(|item| item.field.id != PROPERTY.id) {
            Some(item) if item.field.id == def.id || item.definition().is_some_and(is_alike) => Ok(item),
            Some(item) => Err(item.error(format!("this does not belong here: {needs}"))),
            None => Err(property.error(format!("{needs} after it"))),
        }
    }
}

/// The data types that the payload itself has stated so far.
#[derive(Default)]
struct Types {
    sender: Option<u64>,
    sensor: Option<u8>,
    by_sensor: [Option<u8>; SENSOR_PLACES],
}

struct Encoder<'w> {
    writer: &'w mut Writer,
    declarations: Declarations,
    /// The settings' choice, which overrules the fields'.
    variant: Option<Variant>,
}

impl Encoder<'_> {
    fn body(&mut self, mut queue: Queue<'_>, depth: usize) -> Written {
        let start = self.writer.bytes.len();
        let mode = self.head(queue.take(&HEAD))?;
        let length = self.computed(queue.take(&LENGTH), &LENGTH, mode.length_wire())?;
        let stated = queue.take_last(&CRC_VARIANT).map(|item| item.code(&CRC_VARIANT)).transpose()?;
        let variant = self.variant.or(stated.and_then(Variant::from_code)).unwrap_or_default();
        let given_crc = queue.take_last(&CRC);

        let mut types = Types::default();
        while let Some(item) = queue.0.pop_front() {
            if item.field.id != PROPERTY.id {
                return Err(item.error(match item.definition() {
                    Some(_) => format!("this does not belong here: the payload goes on with {}", PROPERTY.id),
                    None => "this protocol has no such field".into(),
                }));
            }
            let property = self.write(&item, Wire::U8)?;
            self.data(&property, &mut queue, &mut types, depth)?;
        }

        let size = self.writer.bytes.len() - start - mode.header_size() + mode.crc_size();
        if size > 255 && mode != Mode::Long && !length.1 {
            return Err(length.0.error(format!("{size} bytes do not fit an 8-bit length; use the 16-bit mode")));
        }
        self.fill(length, mode.length_wire(), size as u64)?;
        if mode.has_crc() {
            let crc = self.computed(given_crc, &CRC, variant.wire())?;
            self.fill(crc, variant.wire(), variant.expected(&self.writer.bytes[start..]).into())?;
        }
        Ok(())
    }

    fn head(&mut self, item: Option<Item<'_>>) -> Written<Mode> {
        let usual = Field::new(HEAD.id, USUAL_HEAD);
        let head = self.write(&item.unwrap_or(Item { field: &usual, path: Vec::new() }), Wire::U8)?;
        let nibble = head.uint() as u8 >> 4;
        // Unlike a length, a stale copy would make the mode that was asked for unreadable.
        self.writer.bytes[head.span.start] = nibble * 0x11;
        Mode::of_nibble(nibble).ok_or_else(|| head.error("the marker must be set, and mode 0 is undefined"))
    }

    fn data(&mut self, property: &Placed, queue: &mut Queue<'_>, types: &mut Types, depth: usize) -> Written {
        let code = property.uint() as u8;
        let stated_type = queue.take(&VALUE_TYPE).map(|item| item.code(&VALUE_TYPE)).transpose()?.map(|id| id as u8);
        let stated_signed = queue.take(&SIGNED).is_some_and(|item| item.field.value.as_integer() == Some(1));
        let next_is_unit_code = queue.0.front().is_some_and(|item| item.field.id == UNIT_CODE.id);
        // A decoded tree says how it was read, so it can be encoded without the declarations.
        let layout = match Layout::of(code, &self.declarations) {
            Layout::Unknown if code != EXTENSION && next_is_unit_code => Layout::Field(&UNIT_CODE),
            Layout::Unknown if code != EXTENSION => {
                let typed = stated_type.and_then(|type_id| Typed::new(&VALUE, type_id, stated_signed));
                typed.map_or(Layout::Unknown, Layout::Value)
            }
            Layout::Untyped { def, signed } => Layout::Untyped { def, signed: signed || stated_signed }
                .with_type(types.by_sensor[place_of(types.sensor)].or(stated_type)),
            layout => layout,
        };
        match layout {
            Layout::Nothing if code == RESET_BUS => *types = Types { sender: types.sender, ..Types::default() },
            Layout::Nothing if code >= FIRST_SENSOR => types.sensor = Some(code - FIRST_SENSOR),
            Layout::Nothing => {}
            Layout::Field(def) => {
                let number = self.write(&queue.data(property, def)?, def.wire)?.uint();
                if code == TYPE_CODE {
                    types.by_sensor[place_of(types.sensor)] = Some(TYPE.extract(number) as u8);
                } else if code == FROM_CODE && types.sender != Some(number) {
                    *types = Types { sender: Some(number), ..Types::default() };
                }
            }
            Layout::Value(typed) => self.value(property, typed, queue, depth)?,
            Layout::Untyped { .. } | Layout::Unknown => self.opaque(code, layout, queue)?,
        }
        Ok(())
    }

    fn value(&mut self, property: &Placed, typed: Typed, queue: &mut Queue<'_>, depth: usize) -> Written {
        match typed.format {
            Format::Integer(_) => self.write(&queue.data(property, typed.def)?, typed.wire()).map(drop),
            Format::Fraction(_) => {
                self.write(&queue.data(property, &SCALE)?, Wire::U8)?;
                self.write(&queue.data(property, &FIXPOINT)?, typed.wire()).map(drop)
            }
            Format::Text | Format::Envelope => {
                let size = self.computed(queue.take(&SIZE), &SIZE, typed.wire())?;
                let start = self.writer.bytes.len();
                match queue.take(&ENVELOPE) {
                    Some(item) if depth == MAX_ENVELOPES => {
                        return Err(item.error(format!("envelopes may be nested only {MAX_ENVELOPES} deep")));
                    }
                    Some(item) => self.body(Queue::of(&item.field.children, &item.path), depth + 1)?,
                    None => {
                        let item = queue.take(&TEXT).map_or_else(|| queue.data(property, &BYTES), Ok)?;
                        self.write(&item, Wire::Bytes)?;
                    }
                }
                self.fill(size, typed.wire(), (self.writer.bytes.len() - start) as u64)
            }
        }
    }

    fn opaque(&mut self, code: u8, layout: Layout, queue: &mut Queue<'_>) -> Written {
        let extended = if code == EXTENSION { queue.take(&EXTENDED) } else { None };
        for item in extended.into_iter().chain(queue.take(&OPAQUE)) {
            self.write(&item, Wire::Bytes)?;
        }
        let Some(item) = queue.0.front() else { return Ok(()) };
        Err(item.error(match layout {
            Layout::Unknown => format!("only {} can follow the undeclared property {code:02X}", OPAQUE.id),
            _ => format!("property {code:02X} has no type: give a defined data type (42) or {} first", VALUE_TYPE.id),
        }))
    }

    /// Writes one field, in the layout `wire` if its definition leaves that open.
    fn write(&mut self, item: &Item<'_>, wire: Wire) -> Written<Placed> {
        let slot = self.writer.placed.len();
        let outcome =
            self.writer.write(std::slice::from_ref(item.field), &mut |writer, def, field| writer.put(def, wire, field));
        outcome.map_err(|error| {
            let path = [&item.path, error.path.get(1..).unwrap_or_default()].concat();
            EncodeError { path, ..error }
        })?;
        self.writer.placed[slot].path.clone_from(&item.path);
        Ok(self.writer.placed[slot].clone())
    }

    /// Makes room for a field that `fill` will set, and says whether its given value is to be kept instead.
    fn computed(&mut self, item: Option<Item<'_>>, def: &'static FieldDef, wire: Wire) -> Written<(Placed, bool)> {
        let (blank, kept) = (Field::new(def.id, 0), self.writer.keep_computed && item.is_some());
        Ok((self.write(&item.unwrap_or(Item { field: &blank, path: Vec::new() }), wire)?, kept))
    }

    fn fill(&mut self, (placed, kept): (Placed, bool), wire: Wire, value: u64) -> Written {
        // A field that was left out has no value to keep.
        let keep_computed = std::mem::replace(&mut self.writer.keep_computed, kept);
        let outcome = self.writer.fill_as(&placed, wire, value);
        self.writer.keep_computed = keep_computed;
        outcome
    }
}
