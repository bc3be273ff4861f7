//! Adding properties to a frame's fields, and removing them.

use super::declared::Declarations;
use super::fields::*;
use super::properties::*;
use crate::model::{Field, FieldDef, Value, Wire};
use crate::protocol::{Change, Reshape};

/// A new limit of a sensor that the frame gives no type is a 16-bit integer.
const USUAL_TYPE: u8 = 2;

/// Each offer holds a copy of the tree, so a frame with more properties offers to remove only the first ones.
const MAX_REMOVALS: usize = 64;

pub fn bare(code: u8) -> Field {
    Field::new(PROPERTY.id, code)
}

pub fn pair(code: u8, def: &FieldDef, value: impl Into<Value>) -> Field {
    Field::group(PAIR.id, vec![bare(code), Field::new(def.id, value)])
}

pub fn reshapes(fields: &[Field]) -> Vec<Reshape> {
    let properties: Vec<(usize, u8)> =
        fields.iter().enumerate().filter_map(|(at, f)| Some((at, code_of(f)?))).collect();
    let is_trailer = |field: &Field| field.id == CRC.id || field.id == CRC_VARIANT.id;
    // Nothing can be read behind a property of unknown size.
    let end = fields.iter().position(|field| is_trailer(field) || is_opaque(field)).unwrap_or(fields.len());
    let front = properties.first().map_or(end, |(at, _)| *at);
    // The properties from the last change of sender or sensor on.
    let changes_scope = |code: u8| matches!(code, RESET_BUS | FROM_CODE | FIRST_SENSOR..=LAST_SENSOR);
    let scope = &properties[properties.iter().rposition(|(_, code)| changes_scope(*code)).unwrap_or(0)..];
    let type_id = scope.iter().rfind(|(_, code)| *code == TYPE_CODE).and_then(|(at, _)| type_of(&fields[*at]));
    let has = |among: &[(usize, u8)], code: u8| among.iter().any(|(_, known)| *known == code);
    let next_sensor = (FIRST_SENSOR..=LAST_SENSOR).find(|code| !has(&properties, *code));

    let mut reshapes = Vec::new();
    for (code, name) in NAMES.iter().map(|(code, name)| (*code as u8, *name)) {
        let offered = match code {
            FIRST_SENSOR..=LAST_SENSOR => Some(code) == next_sensor,
            0x40..=0x4f => !has(scope, code),
            _ => !has(&properties, code),
        };
        if let Some(added) = blank(code, type_id).filter(|_| offered) {
            let at = if matches!(code, TO_CODE | FROM_CODE) { front } else { end };
            let fields = [&fields[..at], &added, &fields[at..]].concat();
            reshapes.push(Reshape { change: Change::Add, part: name.into(), fields });
        }
    }
    for (number, (at, code)) in properties.iter().enumerate().take(MAX_REMOVALS) {
        let name = PROPERTY.label_of((*code).into()).map_or_else(|| format!("Property {code:02X}"), str::to_owned);
        let earlier = properties[..number].iter().filter(|(_, other)| other == code).count();
        let part = if earlier == 0 { name } else { format!("{name} ({})", earlier + 1) };
        reshapes.push(Reshape { change: Change::Remove, part, fields: [&fields[..*at], &fields[at + 1..]].concat() });
    }
    reshapes
}

/// A property with empty data, after a data type if it needs one and the sensor has none.
fn blank(code: u8, type_id: Option<u8>) -> Option<Vec<Field>> {
    let zero = |def: &FieldDef| Field::new(def.id, 0);
    Some(match Layout::of(code, &Declarations::default()).with_type(type_id) {
        Layout::Nothing => vec![bare(code)],
        Layout::Field(def) if def.wire == Wire::TerminatedText => vec![pair(code, def, "")],
        Layout::Field(def) => vec![pair(code, def, if code == TYPE_CODE { USUAL_TYPE } else { 0 })],
        Layout::Value(Typed { format: Format::Fraction(_), .. }) => {
            vec![Field::group(PAIR.id, vec![bare(code), zero(&SCALE), zero(&FIXPOINT)])]
        }
        Layout::Value(typed) => vec![pair(code, typed.def, 0)],
        Layout::Untyped { def, .. } => vec![pair(TYPE_CODE, &TYPE_BYTE, USUAL_TYPE), pair(code, def, 0)],
        Layout::Unknown => return None,
    })
}

fn code_of(field: &Field) -> Option<u8> {
    let code = if field.id == PAIR.id { field.children.first()? } else { field };
    code.value.as_integer().filter(|_| code.id == PROPERTY.id)?.try_into().ok()
}

fn type_of(pair: &Field) -> Option<u8> {
    let field = Field::find(&pair.children, TYPE.id).or_else(|| Field::find(&pair.children, TYPE_BYTE.id))?;
    Some(field.value.as_integer()? as u8 & 15)
}

fn is_opaque(field: &Field) -> bool {
    let is_read = |child: &Field| ![&PROPERTY, &EXTENDED, &OPAQUE].iter().any(|def| def.id == child.id);
    field.id == PAIR.id && !field.children.iter().any(is_read)
}
