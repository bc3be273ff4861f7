//! Adds optional parts to a frame's fields, and removes them.

use super::fields::{self, Element, flag};
use crate::model::{EncodeError, Field, FieldDef, Value, Writer};
use crate::protocol::{Change, Reshape, Settings};

const CRC_8: u8 = 0x8;

pub fn field(def: &'static FieldDef, value: impl Into<Value>) -> Field {
    Field::new(def.id, value)
}

pub fn to_bytes(fields: &[Field]) -> Result<Vec<u8>, EncodeError> {
    let mut writer = Writer::new(fields::ALL, false);
    super::encoder::encode(&mut writer, fields, &Settings::default()).map(|()| writer.bytes)
}

/// Where a field stands in the registry, which lists them in their usual order.
fn rank(field: &Field) -> usize {
    fields::ALL.iter().position(|def| def.id == field.id).unwrap_or_default()
}

/// The fields without their groups, and without those that only describe the capture.
fn flatten(fields: &[Field], flat: &mut Vec<Field>) {
    for field in fields.iter().filter(|field| field.id != fields::CONTEXT.id) {
        match [&fields::HEADER, &fields::DATA, &fields::CHECK].iter().any(|group| group.id == field.id) {
            true => flatten(&field.children, flat),
            false => flat.push(field.clone()),
        }
    }
}

struct Shaper {
    fields: Vec<Field>,
    reshapes: Vec<Reshape>,
}

impl Shaper {
    fn has(&self, defs: &[&FieldDef]) -> bool {
        self.fields.iter().any(|field| defs.iter().any(|def| def.id == field.id))
    }

    fn offer(&mut self, change: Change, part: &str, fields: Vec<Field>) {
        self.reshapes.push(Reshape { change, part: part.into(), fields });
    }

    fn with(&self, added: Vec<Field>) -> Vec<Field> {
        let mut fields = self.fields.clone();
        for field in added {
            let place = fields.iter().position(|later| rank(later) > rank(&field));
            fields.insert(place.unwrap_or(fields.len()), field);
        }
        fields
    }

    fn add(&mut self, part: &str, added: Vec<Field>) {
        self.offer(Change::Add, part, self.with(added));
    }

    /// Offers to remove the part that consists of `defs`. Returns whether the frame has it.
    fn remove(&mut self, part: &str, defs: &[&FieldDef]) -> bool {
        let is_there = self.has(defs);
        if is_there {
            let rest = self.fields.iter().filter(|field| defs.iter().all(|def| def.id != field.id));
            self.offer(Change::Remove, part, rest.cloned().collect());
        }
        is_there
    }

    /// Offers to remove `def` with the fields that go with it, or else to add it with this value.
    fn toggle(&mut self, def: &'static FieldDef, companions: &[&'static FieldDef], value: impl Into<Value>) {
        if !self.remove(def.label, &[&[def], companions].concat()) {
            self.add(def.label, vec![field(def, value)]);
        }
    }

    fn checksum(&mut self) {
        use fields::{CHECKSUM, CHECKSUM_CODE, CHECKSUM_FLAG, CHECKSUM_TYPE, CUSTOM_CHECKSUM, FLETCHER_FORM};
        let all = [&CHECKSUM_TYPE, &CHECKSUM_CODE, &CHECKSUM_FLAG, &CHECKSUM, &CUSTOM_CHECKSUM, &FLETCHER_FORM];
        if self.remove("Checksum", &all) {
            return;
        }
        self.add("Checksum", vec![field(&CHECKSUM_TYPE, CRC_8)]);
        let mut header_only = self.with(vec![field(&CHECKSUM_TYPE, CRC_8)]);
        if let Some(data) = header_only.iter().position(|field| field.id == fields::DATA_TYPE.id) {
            header_only.insert(data, field(&CHECKSUM_FLAG, flag::CHECKSUM));
            self.offer(Change::Add, "Checksum of the header only", header_only);
        }
        self.add("Custom checksum", vec![field(&CHECKSUM_TYPE, fields::EXTENDED), field(&CUSTOM_CHECKSUM, "00")]);
    }

    fn header(&mut self) {
        for (element, value) in Element::ALL.into_iter().zip([0, 1, 1, 2, 0xa, 0, 0x5]).skip(1) {
            self.toggle(element.field(), &[element.extension()], value);
            if element.is_number() && self.has(&[element.field()]) {
                self.toggle(element.extension(), &[], true);
            }
        }
        for (_, def) in fields::SIGNALS {
            self.toggle(def, &[], true);
        }
        self.toggle(&fields::FEATURES, &[&fields::FEATURES_FLAG], 0x7f);
        self.toggle(&fields::SUBFRAME, &[&fields::SUBFRAME_FLAG, &fields::SUBFRAME_TOTAL], 1);
        self.toggle(&fields::CUSTOM_FLAG, &[], 1);
    }

    fn data(&mut self) {
        use fields::{BINARY, CUSTOM_DATA, DATA_TYPE, LENGTH, NIBBLE_DIGITS, NIBBLE_VALUE, TEXT, VALUE_12_BIT};
        let is_value = |field: &Field| field.id == NIBBLE_VALUE.id || field.id == VALUE_12_BIT.id;
        if let Some(last) = self.fields.iter().rposition(is_value) {
            let (mut more, mut fewer) = (self.fields.clone(), self.fields.clone());
            more.insert(last + 1, Field::new(fewer.remove(last).id, 0));
            self.offer(Change::Add, "Value", more);
            self.offer(Change::Remove, "Last value", fewer);
        }
        let all = [&DATA_TYPE, &TEXT, &BINARY, &CUSTOM_DATA, &NIBBLE_DIGITS, &NIBBLE_VALUE, &VALUE_12_BIT];
        if !self.remove("Data", &all) {
            self.add("ASCII data", vec![field(&TEXT, "Hello")]);
            self.add("Nibble data", vec![field(&NIBBLE_DIGITS, 4), field(&NIBBLE_VALUE, 0)]);
            self.add("12-bit data", vec![field(&VALUE_12_BIT, 0)]);
            let length = (!self.has(&[&LENGTH])).then(|| field(&LENGTH, 0));
            self.add("Binary data", length.into_iter().chain([field(&BINARY, "00")]).collect());
            self.add("Custom data", vec![field(&CUSTOM_DATA, "00")]);
        }
    }
}

pub fn reshapes(fields: &[Field]) -> Vec<Reshape> {
    let mut shaper = Shaper { fields: Vec::new(), reshapes: Vec::new() };
    flatten(fields, &mut shaper.fields);
    shaper.checksum();
    shaper.header();
    shaper.data();
    // A sound frame is offered only what changes it and keeps it sound. A faulty one may take several steps to mend.
    if let Ok(original) = to_bytes(fields) {
        shaper.reshapes.retain(|reshape| to_bytes(&reshape.fields).is_ok_and(|bytes| bytes != original));
    }
    shaper.reshapes
}
