//! Declaring checksum algorithms, and those that several protocols share.

use crate::model::Checksum;

/// How many bytes a CRC takes in one step. Each needs 512 bytes of table, which the page would have to download.
const LANES: usize = if cfg!(target_arch = "wasm32") { 1 } else { 16 };

pub type Crc = crc::Crc<u16, crc::Table<LANES>>;

/// Declares a `Checksum` for a `crc::Algorithm<u16>` of up to 16 bits, with a table-driven implementation.
macro_rules! crc_checksum {
    ($name:expr, $algorithm:expr) => {{
        use $crate::protocol::checksums::{Crc, compute_crc};
        const ALGORITHM: crc::Algorithm<u16> = $algorithm;
        static CRC: Crc = Crc::new(&ALGORITHM);
        $crate::model::Checksum {
            name: $name,
            width: ALGORITHM.width,
            compute: |bytes| compute_crc(&CRC, bytes).into(),
            crc: Some(ALGORITHM),
        }
    }};
}
pub(crate) use crc_checksum;

#[cfg(target_arch = "wasm32")]
pub fn compute_crc(crc: &Crc, bytes: &[u8]) -> u16 {
    crc.checksum(bytes)
}

/// As `Crc::checksum`, which takes what is left after its last whole step byte by byte. That is most of a short frame.
#[cfg(not(target_arch = "wasm32"))]
#[inline(always)]
pub fn compute_crc(crc: &Crc, mut bytes: &[u8]) -> u16 {
    let crc::Algorithm { width, init, refin, refout, xorout, .. } = *crc.algorithm;
    let spare = 16 - width;
    let mut register = if refin { init.reverse_bits() >> spare } else { init << spare };
    let mut step = |block: &[u8]| {
        let carried = if refin { register.to_le_bytes() } else { register.to_be_bytes() };
        let kept = if refin { register >> 8 } else { register << 8 };
        register = if block.len() == 1 { kept } else { 0 };
        // Backwards, only the last two look-ups wait for the step before.
        for (at, byte) in block.iter().enumerate().rev() {
            register ^= crc.table()[block.len() - 1 - at][usize::from(byte ^ carried.get(at).unwrap_or(&0))];
        }
    };
    while let Some(block) = bytes.split_off(..LANES) {
        step(block);
    }
    for size in [8, 4, 2, 1] {
        if let Some(block) = bytes.split_off(..size) {
            step(block);
        }
    }
    let register = if refin == refout { register } else { register.reverse_bits() };
    (if refout { register } else { register >> spare }) ^ xorout
}

/// A CRC that shifts the most significant bit first and has no final XOR.
pub const fn plain_crc(width: u8, poly: u16, init: u16, check: u16) -> crc::Algorithm<u16> {
    crc::Algorithm { width, poly, init, refin: false, refout: false, xorout: 0, check, residue: 0 }
}

#[inline]
pub fn byte_sum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |sum, byte| sum.wrapping_add((*byte).into()))
}

pub static CRC_16_IBM_3740: Checksum = crc_checksum!("CRC-16/IBM-3740", crc::CRC_16_IBM_3740);

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;

    #[test]
    fn a_crc_of_any_length_is_what_the_crc_crate_gives() {
        let bytes: Vec<u8> = (0..40u8).map(|at| at.wrapping_mul(167) ^ 0x5a).collect();
        static NARROW: crc::Algorithm<u16> = plain_crc(8, 0x1d, 0xfd, 0x7e);
        let algorithms =
            [&crc::CRC_16_IBM_3740, &crc::CRC_16_IBM_SDLC, &crc::CRC_16_RIELLO, &crc::CRC_12_UMTS, &NARROW];
        for algorithm in algorithms {
            let (ours, bitwise) = (Crc::new(algorithm), crc::Crc::<u16, crc::NoTable>::new(algorithm));
            for length in 0..=bytes.len() {
                assert_eq!(compute_crc(&ours, &bytes[..length]), bitwise.checksum(&bytes[..length]), "{length} bytes");
            }
        }
    }
}
