//! CRCs whose parameters are chosen at run time, which the `crc` crate's own types do not allow, and its catalogue.

use crate::model::Checksum;

/// A CRC of 8 to 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crc {
    pub width: u8,
    pub poly: u16,
    pub init: u16,
    pub refin: bool,
    pub refout: bool,
    pub xorout: u16,
}

macro_rules! parameters {
    ($algorithm:expr) => {{
        let crc::Algorithm { width, poly, init, refin, refout, xorout, .. } = $algorithm;
        Crc { width, poly: poly as u16, init: init as u16, refin, refout, xorout: xorout as u16 }
    }};
}

macro_rules! catalogue {
    ($($constant:ident)+) => { &[$((stringify!($constant), parameters!(crc::$constant))),+] };
}

/// Every catalogued CRC of a width that some protocol uses.
pub static CATALOGUE: &[(&str, Crc)] = catalogue! {
    CRC_8_AUTOSAR CRC_8_BLUETOOTH CRC_8_CDMA2000 CRC_8_DARC CRC_8_DVB_S2 CRC_8_GSM_A CRC_8_GSM_B CRC_8_HITAG
    CRC_8_I_432_1 CRC_8_I_CODE CRC_8_LTE CRC_8_MAXIM_DOW CRC_8_MIFARE_MAD CRC_8_NRSC_5 CRC_8_OPENSAFETY CRC_8_ROHC
    CRC_8_SAE_J1850 CRC_8_SMBUS CRC_8_TECH_3250 CRC_8_WCDMA CRC_12_CDMA2000 CRC_12_DECT CRC_12_GSM CRC_12_UMTS
    CRC_16_ARC CRC_16_CDMA2000 CRC_16_CMS CRC_16_DDS_110 CRC_16_DECT_R CRC_16_DECT_X CRC_16_DNP CRC_16_EN_13757
    CRC_16_GENIBUS CRC_16_GSM CRC_16_IBM_3740 CRC_16_IBM_SDLC CRC_16_ISO_IEC_14443_3_A CRC_16_KERMIT CRC_16_LJ1200
    CRC_16_M17 CRC_16_MAXIM_DOW CRC_16_MCRF4XX CRC_16_MODBUS CRC_16_NRSC_5 CRC_16_OPENSAFETY_A CRC_16_OPENSAFETY_B
    CRC_16_PROFIBUS CRC_16_RIELLO CRC_16_SPI_FUJITSU CRC_16_T10_DIF CRC_16_TELEDISK CRC_16_TMS37157 CRC_16_UMTS
    CRC_16_USB CRC_16_XMODEM
};

impl Crc {
    pub fn of(algorithm: &Checksum) -> Option<Self> {
        Some(parameters!(algorithm.crc?)).filter(|crc| crc.width >= 8)
    }

    /// Its name in the catalogue: "CRC-16/IBM-3740".
    pub fn name(self) -> Option<String> {
        let (constant, _) = CATALOGUE.iter().find(|(_, known)| *known == self)?;
        Some(format!("CRC-{}/{}", self.width, constant.split('_').skip(2).collect::<Vec<_>>().join("-")))
    }

    pub fn compute(self, bytes: &[u8]) -> u32 {
        // The register is kept in the top bits. The table is linear, so eight entries give all the others.
        let (spare, mut table, mut entry) = (16 - self.width, [0u16; 256], self.poly);
        for bit in 0..8 {
            for low in 0..1 << bit {
                table[1 << bit | low] = table[low] ^ entry << spare;
            }
            entry = self.times_x(entry);
        }
        let mut register = self.init << spare;
        for byte in bytes {
            let byte = if self.refin { byte.reverse_bits() } else { *byte };
            register = register << 8 ^ table[usize::from((register >> 8) as u8 ^ byte)];
        }
        (self.reflected_out(register >> spare) ^ self.xorout).into()
    }

    /// The bits of a message of `length` bytes, as byte and bit, whose flipping changes the CRC by `difference`.
    pub fn flips(self, length: usize, difference: u32) -> impl Iterator<Item = (usize, u8)> {
        let wanted = self.reflected_out(difference as u16);
        let effects = std::iter::successors(Some(self.poly), move |effect| Some(self.times_x(*effect)));
        effects.take(8 * length).enumerate().filter(move |(_, effect)| *effect == wanted).map(move |(from_end, _)| {
            let bit = (from_end % 8) as u8;
            (length - 1 - from_end / 8, if self.refin { 7 - bit } else { bit })
        })
    }

    /// The start value that changes the CRC of `length` bytes by `difference`.
    pub fn solve_init(self, length: usize, difference: u32) -> u16 {
        let over_x = |value: u16, _| match value & 1 {
            0 => value >> 1,
            _ => (value ^ self.poly) >> 1 | 1 << (self.width - 1),
        };
        self.init ^ (0..8 * length).fold(self.reflected_out(difference as u16), over_x)
    }

    pub fn all_ones(self) -> u16 {
        u16::MAX >> (16 - self.width)
    }

    fn times_x(self, value: u16) -> u16 {
        (value << 1 & self.all_ones()) ^ if value >> (self.width - 1) == 1 { self.poly } else { 0 }
    }

    fn reflected_out(self, value: u16) -> u16 {
        if self.refout { value.reverse_bits() >> (16 - self.width) } else { value }
    }
}
