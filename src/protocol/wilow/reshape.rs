//! The optional parts of a message: channels, rows, sensors, milliseconds and the long header.

use super::fields as f;
use super::kinds::EXTREME;
use super::layout::Item;
use super::samples::{Axis, channel_ids};
use crate::model::{Field, FieldDef, Value};
use crate::protocol::{Change, Reshape};

/// The most bytes that a message with the short header can have.
const LONGEST_SHORT: usize = 255;

pub fn reshapes(fields: &[Field]) -> Vec<Reshape> {
    let mut all = Vec::new();
    let mut offer = |present: bool, part: &str, edit: &dyn Fn(&mut Vec<Field>)| {
        let mut fields = fields.to_vec();
        edit(&mut fields);
        all.push(Reshape { change: if present { Change::Remove } else { Change::Add }, part: part.into(), fields });
    };
    let count = |def: &FieldDef| Field::walk(fields).filter(|field| field.id == def.id).count();
    let is_stream = count(&f::ROWS) > 0;

    if count(&f::EXTRA) > 0 {
        offer(true, f::EXTRA.label, &|fields| fields.retain(|field| field.id != f::EXTRA.id));
    }
    if is_stream {
        let has_milliseconds = count(&f::MILLISECOND) > 0;
        offer(has_milliseconds, f::MILLISECOND.label, &|fields| match position(fields, &f::TIME) {
            Some(time) if !has_milliseconds => fields.insert(time + 1, zero(&f::MILLISECOND)),
            _ => fields.retain(|field| field.id != f::MILLISECOND.id),
        });
    }
    if is_stream || count(&f::STATISTICS) > 0 {
        let bitmap = bitmap(fields);
        for id in (0..f::CHANNELS.bits.len() as u32).filter(|id| bitmap != 1 << id) {
            let part = format!("Channel {}", Axis::new(0, id).channel);
            offer(bitmap >> id & 1 == 1, &part, &|fields| toggle_channel(fields, bitmap, id));
        }
    }
    if let Some(last) = Field::find(fields, f::SAMPLES.id).and_then(|samples| samples.children.last()) {
        let part = if last.id == f::ROW.id { "Last row" } else { "Last value" };
        offer(false, part, &|fields| children(fields, &f::SAMPLES).into_iter().for_each(|all| all.push(last.clone())));
        if count(&f::VALUE) > last.children.len().max(1) {
            offer(true, part, &|fields| _ = children(fields, &f::SAMPLES).and_then(Vec::pop));
        }
    }
    if count(&f::SENSOR_COUNT) > 0 {
        const WORKING: u8 = 0x03;
        offer(false, "Sensor status", &|fields| fields.push(Field::new(f::SENSOR_STATUS.id, WORKING)));
        if fields.last().is_some_and(|last| last.id == f::SENSOR_STATUS.id) {
            offer(true, "Sensor status", &|fields| _ = fields.pop());
        }
    }
    // Only downloads are known to use the long header.
    let is_long = count(&f::LONG_HEADER) > 0;
    let short_size = || fields.iter().map(|field| field.length).sum::<usize>().saturating_sub(3);
    if count(&f::DOWNLOAD) > 0 && count(&f::LOG_START) == 0 && (!is_long || short_size() <= LONGEST_SHORT) {
        offer(is_long, "Long header", &|fields| match children(fields, &f::HEADER) {
            Some(header) if is_long => header.retain(|field| field.id != f::LONG_HEADER.id),
            Some(header) => header.insert(0, Field::new(f::LONG_HEADER.id, u8::MAX)),
            None => {}
        });
    }
    all
}

fn zero(def: &'static FieldDef) -> Field {
    Field::new(def.id, 0)
}

fn position(fields: &[Field], def: &FieldDef) -> Option<usize> {
    fields.iter().position(|field| field.id == def.id)
}

fn children<'a>(fields: &'a mut [Field], group: &FieldDef) -> Option<&'a mut Vec<Field>> {
    Field::find_mut(fields, group.id).map(|group| &mut group.children)
}

fn bitmap(fields: &[Field]) -> u32 {
    Field::find(fields, f::CHANNELS.id).and_then(|channels| channels.value.as_integer()).unwrap_or_default() as u32
}

/// Switches a channel in the bitmap, and adds or removes its values.
fn toggle_channel(fields: &mut Vec<Field>, bitmap: u32, id: u32) {
    let (present, column) = (bitmap >> id & 1 == 1, channel_ids(bitmap).take_while(|other| *other < id).count());
    let toggle = |siblings: &mut Vec<Field>, at: usize, added: Field| match present {
        true if at < siblings.len() => _ = siblings.remove(at),
        true => {}
        false => siblings.insert(at.min(siblings.len()), added),
    };
    if let Some(channels) = Field::find_mut(fields, f::CHANNELS.id) {
        (channels.value, channels.children) = (Value::from(bitmap ^ 1 << id), Vec::new());
    }
    if let Some(first) = position(fields, &f::STATISTICS) {
        let extreme = |def: &'static FieldDef| {
            let place =
                EXTREME.iter().filter_map(|item| if let Item::Field(def) = item { Some(zero(def)) } else { None });
            Field::group(def.id, place.chain([zero(&f::VALUE)]).collect())
        };
        let statistics = vec![extreme(&f::MINIMUM), extreme(&f::MAXIMUM), zero(&f::AVERAGE)];
        toggle(fields, first + column, Field::group(f::STATISTICS.id, statistics));
    }
    for row in children(fields, &f::SAMPLES).into_iter().flatten() {
        toggle(&mut row.children, column, zero(&f::VALUE));
    }
}
