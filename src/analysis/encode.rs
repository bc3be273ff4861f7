//! Encodes a field tree with any protocol's encoder.

use crate::model::{EncodeError, Field, Writer};
use crate::protocol::{Protocol, Settings};

/// With `keep_computed`, lengths and checksums stay as given, right or wrong.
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
