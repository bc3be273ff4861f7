//! Encodes a field tree with any protocol's encoder.

use crate::model::{EncodeError, Field, Writer};
use crate::protocol::{Protocol, Settings};

/// Each encoder refuses fields that would not give a valid frame. With `keep_computed`, lengths and checksums stay as
/// given, right or wrong.
pub fn encode(
    protocol: &'static Protocol,
    fields: &[Field],
    settings: &Settings,
    keep_computed: bool,
) -> Result<Vec<u8>, EncodeError> {
    let mut writer = Writer::new(protocol.fields, keep_computed);
    (protocol.encode)(&mut writer, fields, settings)?;
    match writer.bytes.is_empty() {
        true => Err(EncodeError::general("there are no fields that have bytes")),
        false => Ok(writer.bytes),
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index as Pick;

    use super::*;
    use crate::model::{Role, Value};
    use crate::protocol::PROTOCOLS;
    use crate::testkit::{decode, for_seeded, settings};

    /// Changes, drops or doubles a field at any depth.
    fn disturb(fields: &mut Vec<Field>, picks: &[Pick], how: u8, number: u8) {
        let at = picks[0].index(fields.len());
        match how {
            _ if picks.len() > 1 && !fields[at].children.is_empty() => {
                disturb(&mut fields[at].children, &picks[1..], how, number);
            }
            // Another algorithm makes a frame for a decoder with other settings.
            _ if fields[at].role == Role::Checksum && fields[at].length == 0 => {}
            0 => drop(fields.remove(at)),
            1 => fields.insert(at, fields[at].clone()),
            2 => fields[at].value = Value::default(),
            3 => fields[at].value = (number % 4).into(),
            _ => fields[at].value = number.into(),
        }
    }

    #[test]
    fn whatever_is_not_refused_decodes_as_one_valid_frame() {
        for protocol in PROTOCOLS.into_iter().filter(|protocol| !protocol.templates.is_empty()) {
            let alone = protocol.templates.iter().filter(|template| !template.hex.contains('\n'));
            let frames: Vec<_> = alone.map(|it| (decode(protocol.id, it.hex, it.settings).remove(0), it)).collect();
            let accepted = std::cell::Cell::new(0);
            let disturbance = (any::<Pick>(), prop::collection::vec(any::<Pick>(), 1..4), 0..6u8, any::<u8>());
            for_seeded(250, disturbance, |(pick, picks, how, number)| {
                let (row, template) = pick.get(&frames);
                let mut fields = row.fields.clone();
                disturb(&mut fields, &picks, how, number);
                let Ok(bytes) = encode(protocol, &fields, &settings(template.settings), false) else { return };
                let hex = crate::model::text::to_hex(&bytes);
                let rows = decode(protocol.id, &hex, template.settings);
                let faults: Vec<_> = rows.iter().flat_map(|row| &row.diagnostics).collect();
                assert!(rows.len() == 1 && rows[0].valid, "{} became {hex}: {faults:?}", template.title);
                accepted.set(accepted.get() + 1);
            });
            assert!(accepted.get() >= 25, "{} accepted only {}", protocol.id, accepted.get());
        }
    }
}
