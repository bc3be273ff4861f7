//! The settings, and what they decide: the width of an address and the checksum.

use crate::model::{Checksum, Order};
use crate::protocol::checksums::{CRC_16_IBM_3740, crc_checksum, plain_crc};
use crate::protocol::{SettingDef, Settings};

pub const CRC_POLY: u8 = 0x1d;
pub const CRC_INIT: u8 = 0xfd;
/// In the mixed mode, packets with this many data bytes or more have a CRC-16.
pub const LONG_DATA: usize = 30;

pub static CRC_8: Checksum = crc_checksum!("CRC-8/I-CODE", plain_crc(8, CRC_POLY as u16, CRC_INIT as u16, 0x7e));
pub static XOR: Checksum =
    Checksum { name: "XOR", width: 8, compute: |bytes| bytes.iter().fold(0, |sum, byte| sum ^ byte).into(), crc: None };

pub const CHECKSUM: SettingDef = SettingDef {
    key: "turag.checksum",
    label: "Checksum",
    help: "Auto is CRC-8 unless that clearly fails, or a device reports the mixed mode.",
    default: "auto",
    choices: &[("auto", "Auto"), ("crc8", "CRC-8"), ("xor", "XOR"), ("mixed", "Mixed: CRC-16 from 30 data bytes")],
    free_text: None,
};

pub const XOR_DEVICES: SettingDef = SettingDef {
    key: "turag.xor-devices",
    label: "XOR devices",
    help: "Addresses of old devices that use XOR while the rest of the bus does not.",
    default: "",
    choices: &[],
    free_text: Some(("9, 0x21", |text| addresses(text).map(drop))),
};

pub const ADDRESS_BYTES: SettingDef = SettingDef {
    key: "turag.address-bytes",
    label: "Address width",
    help: "Some buses from around 2014 have 2-byte addresses.",
    default: "1",
    choices: &[("1", "1 byte"), ("2", "2 bytes")],
    free_text: None,
};

pub const DEVICE_PROTOCOL: SettingDef = SettingDef {
    key: "turag.device-protocol",
    label: "Device protocol",
    help: "Assumed for devices that have not identified themselves in the capture.",
    default: "none",
    choices: &[
        ("none", "None: show raw data"),
        ("1", "Flexible IO"),
        ("2", "Colour sensor"),
        ("3", "Simple IO"),
        ("4", "Bootloader"),
    ],
    free_text: None,
};

pub const BAUD: SettingDef = SettingDef {
    key: "turag.baud",
    label: "Baud rate",
    help: "For input with a time for each byte: gaps then mark the packets' ends, and wrong gaps are reported.",
    default: "",
    choices: &[],
    free_text: Some(("500000", |text| baud(text).map(drop))),
};

pub const MAX_PACKET: SettingDef = SettingDef {
    key: "turag.max-packet",
    label: "Longest packet",
    help: "The longest packet to look for in a stream. Storage and flash transfers are found at any setting.",
    default: "82",
    choices: &[("82", "82 bytes"), ("258", "258 bytes"), ("1026", "1,026 bytes")],
    free_text: None,
};

fn addresses(text: &str) -> Result<Vec<u16>, String> {
    let parse = |word: &str| word.strip_prefix("0x").map_or_else(|| word.parse(), |hex| u16::from_str_radix(hex, 16));
    let words = text.split([',', ' ']).filter(|word| !word.is_empty());
    let parsed: Option<_> = words.map(|word| parse(word).ok().filter(|address| *address < 0x8000)).collect();
    parsed.ok_or_else(|| "expected addresses up to 32767 with commas between them, such as 9, 0x21".into())
}

fn baud(text: &str) -> Result<u32, String> {
    text.trim().parse().ok().filter(|baud| *baud > 0).ok_or_else(|| "expected a baud rate, such as 500000".into())
}

/// A device's checksum type, numbered as in its device info.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Xor = 0,
    Crc8 = 1,
    Mixed = 2,
}

impl Scheme {
    /// The algorithm for a packet with this many data bytes.
    #[inline]
    pub fn algorithm(self, data: usize) -> &'static Checksum {
        match self {
            Scheme::Xor => &XOR,
            Scheme::Mixed if data >= LONG_DATA => &CRC_16_IBM_3740,
            _ => &CRC_8,
        }
    }

    /// The bytes after the address in a packet with this many data bytes.
    #[inline]
    pub fn body_length(self, data: usize) -> usize {
        data + 1 + usize::from(self == Scheme::Mixed && data >= LONG_DATA)
    }

    /// The data bytes among this many bytes after the address.
    #[inline]
    pub fn data_length(self, body: usize) -> usize {
        body.saturating_sub(1 + usize::from(self == Scheme::Mixed && body >= LONG_DATA + 2))
    }
}

/// A packet's address, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub address: u16,
    pub response: bool,
}

impl Head {
    pub const fn reply(self) -> Self {
        Self { response: true, ..self }
    }

    pub const fn is_broadcast(self) -> bool {
        self.address == 0 && !self.response
    }
}

/// A packet's checksum, beside the one that it should have.
#[derive(Clone, Copy)]
pub struct Seal {
    pub algorithm: &'static Checksum,
    pub size: usize,
    pub order: Order,
    pub found: u32,
    pub expected: u32,
}

impl Seal {
    /// The mixed mode has no packet of 31 bytes after the address: too long for one CRC, too short for the other.
    #[inline]
    pub fn has_its_width(&self) -> bool {
        self.size * 8 == usize::from(self.algorithm.width)
    }

    #[inline]
    pub fn holds(&self) -> bool {
        self.found == self.expected && self.has_its_width()
    }
}

pub struct Dialect {
    /// `None` on auto.
    pub scheme: Option<Scheme>,
    pub xor_devices: Vec<u16>,
    pub address_bytes: usize,
    pub assumed_protocol: Option<u8>,
    pub baud: Option<u32>,
    pub max_packet: usize,
}

impl Dialect {
    pub fn new(settings: &Settings) -> Self {
        Self {
            scheme: match settings.get(&CHECKSUM) {
                "crc8" => Some(Scheme::Crc8),
                "xor" => Some(Scheme::Xor),
                "mixed" => Some(Scheme::Mixed),
                _ => None,
            },
            xor_devices: addresses(settings.get(&XOR_DEVICES)).unwrap_or_default(),
            address_bytes: if settings.get(&ADDRESS_BYTES) == "2" { 2 } else { 1 },
            assumed_protocol: settings.get(&DEVICE_PROTOCOL).parse().ok(),
            baud: baud(settings.get(&BAUD)).ok(),
            max_packet: settings.get(&MAX_PACKET).parse().unwrap_or_default(),
        }
    }

    /// The checksum type that the settings give this device, if they give one.
    #[inline]
    pub fn scheme_of(&self, address: u16) -> Option<Scheme> {
        if !self.xor_devices.is_empty() && self.xor_devices.contains(&address) {
            Some(Scheme::Xor)
        } else {
            self.scheme
        }
    }

    /// An address and a checksum.
    #[inline]
    pub fn min_packet(&self) -> usize {
        self.address_bytes + 1
    }

    #[inline]
    pub fn head(&self, bytes: &[u8]) -> Option<Head> {
        match (self.address_bytes, bytes) {
            (1, &[byte, ..]) => Some(Head { address: (byte & 0x7f).into(), response: byte >= 0x80 }),
            (_, &[low, high, ..]) => {
                Some(Head { address: u16::from_le_bytes([low, high & 0x7f]), response: high >= 0x80 })
            }
            _ => None,
        }
    }

    /// What lies between the address and the checksum.
    #[inline]
    pub fn data<'a>(&self, packet: &'a [u8], scheme: Scheme) -> &'a [u8] {
        let body = packet.get(self.address_bytes..).unwrap_or_default();
        &body[..scheme.data_length(body.len())]
    }

    /// `None` if the packet is too short to have a checksum.
    #[inline]
    pub fn seal(&self, packet: &[u8], scheme: Scheme) -> Option<Seal> {
        let data = self.data(packet, scheme).len();
        let (covered, field) = packet.split_at_checked(self.address_bytes + data)?;
        let algorithm = scheme.algorithm(data);
        let expected = (algorithm.compute)(covered);
        let (order, found) = match *field {
            [byte] => (Order::Little, byte.into()),
            // No source gives the CRC-16's byte order, so either counts.
            [high, low] if u32::from(u16::from_be_bytes([high, low])) == expected => (Order::Big, expected),
            [low, high] => (Order::Little, u16::from_le_bytes([low, high]).into()),
            _ => return None,
        };
        Some(Seal { algorithm, size: field.len(), order, found, expected })
    }

    #[inline]
    pub fn is_sound(&self, packet: &[u8], scheme: Scheme) -> bool {
        self.seal(packet, scheme).is_some_and(|seal| seal.holds())
    }
}
