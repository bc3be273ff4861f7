//! The algorithms that go by the name "CRC16-CCITT", and finding out which one a bus uses.

use super::head::{Mode, SHORT_FRAME, SYNC_BYTE};
use crate::model::text::{Counted, Grouped};
use crate::model::{Checksum, Order, Wire};
use crate::protocol::checksums::{CRC_16_IBM_3740, crc_checksum};
use crate::protocol::{Finding, SettingDef, Settings, Window};

static XMODEM: Checksum = crc_checksum!("CRC-16/XMODEM", crc::CRC_16_XMODEM);
static KERMIT: Checksum = crc_checksum!("CRC-16/KERMIT", crc::CRC_16_KERMIT);
static SPI_FUJITSU: Checksum = crc_checksum!("CRC-16/SPI-FUJITSU", crc::CRC_16_SPI_FUJITSU);
static IBM_SDLC: Checksum = crc_checksum!("CRC-16/IBM-SDLC", crc::CRC_16_IBM_SDLC);

pub static ALGORITHMS: [&Checksum; 5] = [&CRC_16_IBM_3740, &XMODEM, &KERMIT, &SPI_FUJITSU, &IBM_SDLC];

const VARIANTS: usize = 10;

/// After `auto`, each of `ALGORITHMS` in both byte orders.
const CHOICES: [(&str, &str); VARIANTS + 1] = [
    ("auto", "Detect"),
    ("ibm-3740", "CRC-16/IBM-3740"),
    ("ibm-3740-le", "CRC-16/IBM-3740, low byte first"),
    ("xmodem", "CRC-16/XMODEM"),
    ("xmodem-le", "CRC-16/XMODEM, low byte first"),
    ("kermit", "CRC-16/KERMIT"),
    ("kermit-le", "CRC-16/KERMIT, low byte first"),
    ("spi-fujitsu", "CRC-16/SPI-FUJITSU"),
    ("spi-fujitsu-le", "CRC-16/SPI-FUJITSU, low byte first"),
    ("ibm-sdlc", "CRC-16/IBM-SDLC"),
    ("ibm-sdlc-le", "CRC-16/IBM-SDLC, low byte first"),
];

pub static VARIANT_LABELS: [(u64, &str); VARIANTS] = {
    let (mut labels, mut code) = ([(0, ""); VARIANTS], 0);
    while code < VARIANTS {
        labels[code] = (code as u64, CHOICES[code + 1].1);
        code += 1;
    }
    labels
};

pub const SETTING: SettingDef = SettingDef {
    key: "sensorlink.crc",
    label: "CRC",
    help: "Which \"CRC16-CCITT\" the bus uses. Detection leaves IBM-3740 only when several frames agree on another.",
    default: "auto",
    choices: &CHOICES,
    free_text: None,
};

/// How many different frames must agree before detection leaves the default.
const SEVERAL: usize = 2;

/// How many times over detection may check the bytes that it is shown.
const DETECTION_PASSES: usize = 3;

/// An algorithm with a byte order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variant(usize);

impl Variant {
    /// The variant that the settings name, unless they leave it open.
    pub fn chosen(settings: &Settings) -> Option<Self> {
        CHOICES[1..].iter().position(|(choice, _)| *choice == settings.get(&SETTING)).map(Self)
    }

    pub fn from_code(code: u64) -> Option<Self> {
        (code < VARIANTS as u64).then_some(Self(code as usize))
    }

    pub fn code(self) -> usize {
        self.0
    }

    #[inline]
    pub fn algorithm(self) -> &'static Checksum {
        ALGORITHMS[self.0 / 2]
    }

    #[inline]
    fn is_low_first(self) -> bool {
        self.0 % 2 == 1
    }

    #[inline]
    pub fn wire(self) -> Wire {
        Wire::Uint(2, if self.is_low_first() { Order::Little } else { Order::Big })
    }

    /// The CRC that `body` ends with.
    #[inline]
    pub fn found(self, body: &[u8]) -> u16 {
        let bytes = body.last_chunk().copied().unwrap_or_default();
        if self.is_low_first() { u16::from_le_bytes(bytes) } else { u16::from_be_bytes(bytes) }
    }

    /// The CRC that `body` should end with.
    #[inline]
    pub fn expected(self, body: &[u8]) -> u16 {
        (self.algorithm().compute)(body.get(1..body.len().saturating_sub(2)).unwrap_or_default()) as u16
    }

    #[inline]
    pub fn fits(self, mode: Mode, body: &[u8]) -> bool {
        mode.has_crc() && mode.has_room(body) && self.found(body) == self.expected(body)
    }

    /// Whether the CRC shows that `body` ends where it does although its length says otherwise: either the sender
    /// miscounted, or the length was damaged on the way.
    pub fn fits_despite_length(self, mode: Mode, body: &[u8]) -> bool {
        let mut buffer = [0; SHORT_FRAME];
        let fits_when_mended = |mended: &mut [u8]| {
            let header = mode.header_size();
            mended.copy_from_slice(body);
            mended[1..header].copy_from_slice(&((body.len() - header) as u16).to_be_bytes()[3 - header..]);
            self.fits(mode, mended)
        };
        self.fits(mode, body) || (mode.has_room(body) && buffer.get_mut(..body.len()).is_some_and(fits_when_mended))
    }
}

/// Names the variant that most frames fit.
pub fn detect_variant(window: &Window<'_>, settings: &Settings) -> Vec<Finding> {
    if Variant::chosen(settings).is_some() {
        return Vec::new();
    }
    let bytes = window.bytes;
    // For each variant, how many frames fit, and the different ones in order.
    let (mut fitting, mut different) = ([0; VARIANTS], <[Vec<&[u8]>; VARIANTS]>::default());
    let (mut frames, mut behind_last_frame, mut budget) = (0, 0, DETECTION_PASSES * bytes.len());
    for start in memchr::memchr_iter(SYNC_BYTE, bytes) {
        let rest = &bytes[start + 1..];
        let Some(mode) = rest.first().and_then(|head| Mode::of(*head)).filter(|mode| mode.has_crc()) else { continue };
        let Some(body) = mode.body_size(rest).and_then(|size| rest.get(..size)) else { continue };
        let delimited = rest.get(body.len()).is_none_or(|next| *next == SYNC_BYTE);
        if start < behind_last_frame || body.len() > budget || (body.len() > SHORT_FRAME && !delimited) {
            continue;
        }
        budget -= body.len();
        for code in (0..VARIANTS).filter(|code| Variant(*code).fits(mode, body)) {
            fitting[code] += 1;
            if let Err(place) = different[code].binary_search(&&body[1..]) {
                different[code].insert(place, &body[1..]);
            }
            behind_last_frame = start + 1 + body.len();
        }
        frames += u64::from(delimited || behind_last_frame > start);
    }
    // A frame that is sent again is no further evidence.
    let support = |code: &usize| different[*code].len();
    let credible = |code: &usize| support(code) >= if *code == 0 { 1 } else { SEVERAL };
    let finding = |code: usize| {
        let ((value, label), fits) = (CHOICES[code + 1], Grouped(fitting[code]));
        Finding { key: SETTING.key, value, reason: format!("{label} fits {fits} of {}", Counted(frames, "frame")) }
    };
    (0..VARIANTS).rev().filter(credible).max_by_key(support).map(finding).into_iter().collect()
}
