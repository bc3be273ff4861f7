//! Writes a packet from its fields, and offers its optional parts.

use super::bus::{Bus, wire_of};
use super::commands::{Command, Question, Reply};
use super::dialect::{Dialect, Scheme};
use super::dissect::{KIND_BROADCAST, KIND_RESPONSE, dissect};
use super::fields::*;
use super::pairing::Relation;
use crate::model::{Cursor, EncodeError, Field, FieldDef, Order, Placed, Severity, TreeSink, Value, Wire, Writer};
use crate::protocol::{Change, Frame, Reshape, Settings};

pub fn encode(writer: &mut Writer, fields: &[Field], settings: &Settings) -> Result<(), EncodeError> {
    let mut dialect = Dialect::new(settings);
    if number(fields, &ADDRESS_WIDTH) == Some(2) {
        dialect.address_bytes = 2;
    }
    // A checksum that the user set overrules the one that the fields were decoded with.
    let address = number(fields, &ADDRESS).unwrap_or_default() as u16;
    let scheme = dialect.scheme_of(address).unwrap_or(match number(fields, &ALGORITHM) {
        Some(0) => Scheme::Xor,
        Some(2) => Scheme::Mixed,
        _ => Scheme::Crc8,
    });
    dialect.scheme = Some(scheme);
    let order = if number(fields, &HIGH_BYTE_FIRST) == Some(1) { Order::Big } else { Order::Little };
    let algorithm_after = |covered: usize| scheme.algorithm(covered.saturating_sub(dialect.address_bytes));
    let checksum_wire = |covered: usize| Wire::Uint(usize::from(algorithm_after(covered).width / 8), order);

    let mut varying = |writer: &mut Writer, def: &'static FieldDef, field: &Field| match def {
        _ if is(def, &ADDRESS) => write_address(writer, field, number(fields, &KIND), dialect.address_bytes),
        _ if is(def, &CHECKSUM) => writer.put(def, checksum_wire(writer.bytes.len()), field),
        _ => {
            let wire = writer.latest(&VALUE_TYPE).and_then(|code| wire_of(code.uint().try_into().ok()?));
            writer.put(def, wire.ok_or("turag.value_type must come first, and be i8, i16, i32 or f32")?, field)
        }
    };
    writer.write(fields, &mut varying)?;
    if writer.latest(&ADDRESS).is_none() {
        return Err(EncodeError::general("a packet needs turag.address"));
    }
    let covered = writer.latest(&CHECKSUM).map_or(writer.bytes.len(), |checksum| checksum.span.start);
    for (length, text) in [(&EXTENDED_NAME_LENGTH, &DEVICE_NAME), (&EXTENDED_VERSION_LENGTH, &VERSION)] {
        if let Some(length) = writer.latest(length).cloned() {
            writer.fill(&length, writer.latest(text).map_or(0, |text| text.span.len() as u64))?;
        }
    }
    let sum = (algorithm_after(covered).compute)(&writer.bytes[..covered]);
    match writer.latest(&CHECKSUM).cloned() {
        Some(checksum) => writer.fill_as(&checksum, checksum_wire(covered), sum.into())?,
        None => checksum_wire(covered).encode(&sum.into(), 1.0, &mut writer.bytes).map_err(EncodeError::general)?,
    }
    if writer.keep_computed { Ok(()) } else { check_layout(writer, dialect) }
}

/// The value of the first such field, which may be given as an enum's label.
fn number(fields: &[Field], def: &FieldDef) -> Option<u64> {
    let value = &Field::find(fields, def.id)?.value;
    value.as_str().and_then(|label| def.code_of(label)).or_else(|| value.as_integer()?.try_into().ok())
}

fn write_address(writer: &mut Writer, field: &Field, kind: Option<u64>, width: usize) -> Result<(), String> {
    if !writer.bytes.is_empty() {
        return Err("a packet has one address, in front of all else".into());
    }
    let (response_bit, value) = (1 << (8 * width - 1), &field.value);
    let Some(address) = value.as_integer().filter(|address| (0..response_bit).contains(address)) else {
        Wire::I64_LE.encode(value, 1.0, &mut Vec::new())?;
        return Err(format!(
            "{value} is outside the range 0 to {}; turag.kind sets the response bit",
            response_bit - 1
        ));
    };
    if kind == Some(KIND_BROADCAST.into()) && address != 0 {
        return Err("a broadcast has the address 0".into());
    }
    let sent = if kind == Some(KIND_RESPONSE.into()) { address | response_bit } else { address };
    writer.bytes.extend(&sent.to_le_bytes()[..width]);
    Ok(())
}

/// Decodes the bytes again, and refuses them unless they give the fields that they were written from.
fn check_layout(writer: &Writer, dialect: Dialect) -> Result<(), EncodeError> {
    let has_bytes = |placed: &&Placed| placed.def.wire != Wire::Group && !placed.span.is_empty();
    let mut written: Vec<&Placed> = writer.placed.iter().filter(has_bytes).collect();
    written.pop_if(|last| is(last.def, &CHECKSUM));
    if let Some(early) = written.iter().find(|placed| is(placed.def, &CHECKSUM)) {
        return Err(early.error("the checksum comes last"));
    }
    let content = written.get(1..).unwrap_or_default();
    // Raw data is how a command that is not published gets written.
    if !content.is_empty() && content.iter().all(|placed| is(placed.def, &DATA)) {
        return Ok(());
    }
    let mut frame = Frame { bytes: &writer.bytes, ..Frame::default() };
    if dialect.head(frame.bytes).is_some_and(|head| head.response) {
        let named = writer.latest(&COMMAND).and_then(|name| Command::named(name.value.as_str()?));
        let Some(command) = named.or(writer.latest(&INFO_FLAGS).map(|_| Command::Info)) else { return Ok(()) };
        // The layout of these depends on what the device said earlier, which the fields do not tell.
        if matches!(command.spec().reply, Reply::Value | Reply::Values | Reply::Inputs) {
            return Ok(());
        }
        frame.context = Relation::Answers(Question { command, argument: 0 }).pack(0);
    }

    // The fields belong to one device protocol; the one that agrees for longest gives the best message.
    let (mut bus, mut closest) = (Bus::new(dialect), None);
    for protocol in [None, Some(1), Some(2), Some(3), Some(4)] {
        bus.dialect.assumed_protocol = protocol;
        let Err((agreed, error)) = compare(&bus, &frame, content) else { return Ok(()) };
        if closest.as_ref().is_none_or(|(most, _)| agreed > *most) {
            closest = Some((agreed, error));
        }
    }
    closest.map_or(Ok(()), |(_, error)| Err(error))
}

/// On a difference, also says how many fields agreed.
fn compare(bus: &Bus, frame: &Frame<'_>, written: &[&Placed]) -> Result<(), (usize, EncodeError)> {
    let mut tree = TreeSink::default();
    // A stop is among the diagnostics.
    let _ = dissect(bus, frame, &mut Cursor::new(frame.bytes, &mut tree));
    let is_whole = |field: &&Field| field.def.is_some_and(|def| def.wire != Wire::Group && def.mask().is_none());
    let is_content =
        |field: &&Field| field.id.starts_with("turag.") && field.id != ADDRESS.id && field.id != CHECKSUM.id;
    let read: Vec<&Field> =
        Field::walk(&tree.fields).filter(is_whole).filter(is_content).filter(|field| field.length > 0).collect();
    let same = |(placed, field): &(&&Placed, &&Field)| field.id == placed.def.id && field.span() == placed.span;
    let agreed = written.iter().zip(&read).take_while(same).count();
    if let Some(placed) = written.get(agreed) {
        let command = Field::find(&tree.fields, COMMAND.id).map(|name| name.value.to_string()).unwrap_or_default();
        let message = format!("this field does not belong here: the bytes would read as \"{command}\"");
        return Err((agreed, placed.error(message)));
    }
    match tree.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error) {
        Some(fault) => Err((agreed, EncodeError::general(format!("a field is missing: {}", fault.message)))),
        None => Ok(()),
    }
}

/// The keys of a combined read, and the raw data of a packet that has nothing else.
pub fn reshapes(fields: &[Field]) -> Vec<Reshape> {
    let end = fields.iter().rposition(|field| field.length > 0 && field.id != CHECKSUM.id).map(|last| last + 1);
    let end = end.or(fields.iter().position(|field| field.id == CHECKSUM.id)).unwrap_or(fields.len());
    let reshape = |change, part: String, replaced: std::ops::Range<usize>, new: Option<Field>| {
        let mut fields = fields.to_vec();
        fields.splice(replaced, new);
        Reshape { change, part, fields }
    };
    let mut reshapes = Vec::new();
    let command = Field::find(fields, COMMAND.id).and_then(|name| Command::named(name.value.as_str()?));
    if number(fields, &KIND) == Some(KIND_RESPONSE.into()) && command.is_some_and(Command::is_known) {
        return reshapes;
    }
    let keys = || fields.iter().enumerate().filter(|(_, field)| field.id == LISTED_KEY.id);
    if command == Some(Command::ChooseKeys) {
        let unused = (1..0xff).find(|key| keys().all(|(_, field)| field.value != Value::Integer(*key)));
        let add = |key| reshape(Change::Add, format!("Key {key}"), end..end, Some(Field::new(LISTED_KEY.id, key)));
        reshapes.extend(unused.map(add));
        let remove =
            |(at, key): (usize, &Field)| reshape(Change::Remove, format!("Key {}", key.value), at..at + 1, None);
        reshapes.extend(keys().map(remove));
    } else if let Some(at) = fields.iter().position(|field| field.id == DATA.id) {
        reshapes.push(reshape(Change::Remove, "Data".into(), at..at + 1, None));
    } else if matches!(command, None | Some(Command::Ping | Command::Custom | Command::CustomBroadcast)) {
        reshapes.push(reshape(Change::Add, "Data".into(), end..end, Some(Field::new(DATA.id, "01"))));
    }
    reshapes
}
