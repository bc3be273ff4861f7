//! The notations in which a frame can be copied.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::model::text::Spaced;

const BYTES_PER_C_LINE: usize = 12;

type Spell = fn(&[u8]) -> String;

pub const NOTATIONS: [(&str, Spell); 4] = [
    ("Hex", |bytes| Spaced(bytes).to_string()),
    ("C array", c_array),
    ("Python bytes", python_bytes),
    ("Base64", |bytes| STANDARD.encode(bytes)),
];

fn c_array(bytes: &[u8]) -> String {
    let mut text = format!("const uint8_t frame[{}] = {{", bytes.len());
    for (at, byte) in bytes.iter().enumerate() {
        let _ = write!(text, "{}0x{byte:02X},", if at % BYTES_PER_C_LINE == 0 { "\n    " } else { " " });
    }
    text + "\n};"
}

fn python_bytes(bytes: &[u8]) -> String {
    let mut text = String::from("b\"");
    for byte in bytes {
        let _ = write!(text, "\\x{byte:02x}");
    }
    text + "\""
}
