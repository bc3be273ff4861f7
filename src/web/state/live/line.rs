//! The settings of a serial line.

use std::fmt;

use crate::protocol::{Link, Protocol};

const USUAL_BAUD: u32 = 115_200;
const SHORTEST_SILENCE_MILLIS: u32 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    /// Never 0.
    pub baud: u32,
    pub data_bits: u8,
    /// `N`, `E` or `O`.
    pub parity: char,
    pub stop_bits: u8,
    pub hardware_flow: bool,
    pub dtr: bool,
    pub rts: bool,
}

impl Line {
    pub fn usual_for(protocol: Option<&Protocol>) -> Self {
        let baud = match protocol.map(|protocol| protocol.link) {
            Some(Link::Serial { baud } | Link::Bus { baud }) => baud,
            _ => USUAL_BAUD,
        };
        Self { baud, data_bits: 8, parity: 'N', stop_bits: 1, hardware_flow: false, dtr: true, rts: true }
    }

    pub fn read_baud(text: &str) -> Option<u32> {
        text.trim().parse().ok().filter(|baud| *baud > 0)
    }

    /// How long no byte must come for the line to count as silent: at low rates, the time of four bytes.
    pub fn silence_millis(self) -> u32 {
        SHORTEST_SILENCE_MILLIS.max(4 * 12 * 1000 / self.baud)
    }

    /// As it is remembered: `9600 7E1 RTS/CTS -DTR`.
    pub fn to_stored(self) -> String {
        format!("{self}{}{}", if self.dtr { "" } else { " -DTR" }, if self.rts { "" } else { " -RTS" })
    }

    pub fn from_stored(text: &str) -> Option<Self> {
        let words: Vec<&str> = text.split(' ').collect();
        let &[data @ (b'7' | b'8'), parity @ (b'N' | b'E' | b'O'), stop @ (b'1' | b'2')] = words.get(1)?.as_bytes()
        else {
            return None;
        };
        Some(Self {
            baud: Self::read_baud(words[0])?,
            data_bits: data - b'0',
            parity: parity.into(),
            stop_bits: stop - b'0',
            hardware_flow: words.contains(&"RTS/CTS"),
            dtr: !words.contains(&"-DTR"),
            rts: !words.contains(&"-RTS"),
        })
    }
}

/// `115200 8N1`.
impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flow = if self.hardware_flow { " RTS/CTS" } else { "" };
        write!(f, "{} {}{}{}{flow}", self.baud, self.data_bits, self.parity, self.stop_bits)
    }
}

/// A page learns no more of an adapter than its USB ids, so the well-known vendors are worth naming.
pub fn adapter_maker(vendor: u16) -> &'static str {
    match vendor {
        0x0403 => "FTDI",
        0x0483 => "ST",
        0x067b => "Prolific",
        0x10c4 => "Silicon Labs",
        0x1a86 => "WCH",
        0x2341 => "Arduino",
        0x2e8a => "Raspberry Pi",
        0x303a => "Espressif",
        _ => "USB",
    }
}
