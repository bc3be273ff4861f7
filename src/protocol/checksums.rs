//! Declaring checksum algorithms, and those that several protocols share.

use crate::model::Checksum;

/// How many bytes a CRC takes in one step. Each needs 512 bytes of table, which the page would have to download.
pub const CRC_LANES: usize = if cfg!(target_arch = "wasm32") { 1 } else { 16 };

/// Declares a `Checksum` for a `crc::Algorithm<u16>` of up to 16 bits, with a table-driven implementation.
macro_rules! crc_checksum {
    ($name:expr, $algorithm:expr) => {{
        const ALGORITHM: crc::Algorithm<u16> = $algorithm;
        type Crc = crc::Crc<u16, crc::Table<{ $crate::protocol::checksums::CRC_LANES }>>;
        static CRC: Crc = Crc::new(&ALGORITHM);
        $crate::model::Checksum {
            name: $name,
            width: ALGORITHM.width,
            compute: |bytes| CRC.checksum(bytes).into(),
            crc: Some(ALGORITHM),
        }
    }};
}
pub(crate) use crc_checksum;

/// A CRC that shifts the most significant bit first and has no final XOR.
pub const fn plain_crc(width: u8, poly: u16, init: u16, check: u16) -> crc::Algorithm<u16> {
    crc::Algorithm { width, poly, init, refin: false, refout: false, xorout: 0, check, residue: 0 }
}

#[inline]
pub fn byte_sum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |sum, byte| sum.wrapping_add((*byte).into()))
}

pub static CRC_16_IBM_3740: Checksum = crc_checksum!("CRC-16/IBM-3740", crc::CRC_16_IBM_3740);
