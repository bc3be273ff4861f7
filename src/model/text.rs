//! Small formatters that allocate nothing.

use std::fmt::{self, Display, Write};

/// Bytes as unseparated lower-case hex.
pub fn to_hex(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    let mut hex = String::with_capacity(bytes.len() * 2);
    for byte in bytes {
        hex.push(DIGITS[usize::from(byte >> 4)].into());
        hex.push(DIGITS[usize::from(byte & 15)].into());
    }
    hex
}

/// Pairs of hex digits, which spaces, colons or dashes may separate.
pub fn from_hex(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len() / 2);
    for run in text.split(|c: char| c.is_whitespace() || c == ':' || c == '-') {
        for pair in run.as_bytes().chunks(2) {
            let digit = |at: usize| char::from(*pair.get(at)?).to_digit(16);
            bytes.push((digit(0)? * 16 + digit(1)?) as u8);
        }
    }
    Some(bytes)
}

/// Bytes as `7E 00 05`.
pub struct Spaced<'a>(pub &'a [u8]);

impl Display for Spaced<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, byte) in self.0.iter().enumerate() {
            write!(f, "{}{byte:02X}", if at == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}

/// Text from a device or user, made safe to show: control characters, direction overrides and bytes that are not
/// UTF-8 become escapes.
pub struct Printable<'a>(pub &'a [u8]);

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '\n' => f.write_str("\\n")?,
                    '\r' => f.write_str("\\r")?,
                    '\t' => f.write_str("\\t")?,
                    _ if character.is_ascii_control() => write!(f, "\\x{:02X}", u32::from(character))?,
                    '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                        write!(f, "\\u{{{:X}}}", u32::from(character))?;
                    }
                    _ => f.write_char(character)?,
                }
            }
            for byte in chunk.invalid() {
                write!(f, "\\x{byte:02X}")?;
            }
        }
        Ok(())
    }
}

/// A number with thousands separators: `1,204`.
pub struct Grouped(pub u64);

impl Display for Grouped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0..1000 => write!(f, "{}", self.0),
            _ => write!(f, "{},{:03}", Grouped(self.0 / 1000), self.0 % 1000),
        }
    }
}

/// A count with its noun: `1 byte`, `1,204 bytes`.
pub struct Counted<'a>(pub u64, pub &'a str);

impl Display for Counted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", Grouped(self.0), self.1, if self.0 == 1 { "" } else { "s" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_takes_whole_pairs_only() {
        assert_eq!(from_hex("7e 00:0A-ff"), Some(vec![0x7e, 0, 10, 255]));
        assert_eq!(from_hex("7e0"), None);
        assert_eq!(from_hex("7 e"), None);
        assert_eq!(from_hex("ää"), None);
    }

    #[test]
    fn device_text_cannot_steer_a_terminal() {
        let shown = Printable(b"\x1b[2J \xc2\x9b \xff \xe2\x80\xae K\xc3\xbchl\n").to_string();
        assert_eq!(shown, r"\x1B[2J \u{9B} \xFF \u{202E} Kühl\n");
    }

    #[test]
    fn counts_are_grouped() {
        assert_eq!(Counted(1_002_004, "frame").to_string(), "1,002,004 frames");
        assert_eq!(Counted(1, "byte").to_string(), "1 byte");
    }
}
