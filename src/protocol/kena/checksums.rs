//! The seven checksum algorithms, by their type code.

use crate::model::Checksum;
use crate::protocol::checksums::{byte_sum, crc_checksum, plain_crc};

const fn sum(name: &'static str, width: u8, compute: fn(&[u8]) -> u32) -> Checksum {
    Checksum { name, width, compute, crc: None }
}

static SUM_8: Checksum = sum("8-bit sum", 8, |bytes| byte_sum(bytes) & 0xff);
static SUM_16: Checksum = sum("16-bit sum", 16, |bytes| byte_sum(bytes) & 0xffff);
pub static FLETCHER: Checksum = sum("Fletcher-16 (check bytes)", 16, |bytes| {
    let (low, high) = fletcher_sums(bytes);
    let first = 255 - (low + high) % 255;
    first << 8 | (255 - (low + first) % 255)
});
/// What most Fletcher-16 calculators give. The specification can be read either way.
pub static PLAIN_FLETCHER: Checksum = sum("Fletcher-16 (plain sums)", 16, |bytes| {
    let (low, high) = fletcher_sums(bytes);
    high << 8 | low
});
static CRC_8: Checksum = crc_checksum!("CRC-8/OPENSAFETY", plain_crc(8, 0x2f, 0, 0x3e));
static CRC_12: Checksum = crc_checksum!("CRC-12 6sub8", plain_crc(12, 0x1e7, 0, 0xb41));
static CRC_16: Checksum = crc_checksum!("CRC-16 6sub8", plain_crc(16, 0x011b, 0, 0x8d1c));
static CRC_M17: Checksum = crc_checksum!("CRC-16/M17", plain_crc(16, 0x5935, 0xffff, 0x772b));

pub static ALL: &[&Checksum] = &[&SUM_8, &SUM_16, &FLETCHER, &PLAIN_FLETCHER, &CRC_8, &CRC_12, &CRC_16, &CRC_M17];

/// `None` for no checksum, a custom one or a reserved code.
#[inline]
pub fn by_type(code: u8) -> Option<&'static Checksum> {
    Some(match code {
        0x1 => &SUM_8,
        0x2 => &SUM_16,
        0x3 => &FLETCHER,
        0x8 => &CRC_8,
        0x9 => &CRC_12,
        0xa => &CRC_16,
        0xb => &CRC_M17,
        _ => return None,
    })
}

/// How many bytes the checksum takes in a frame.
#[inline]
pub fn digits(algorithm: &Checksum) -> usize {
    usize::from(algorithm.width / 4)
}

pub fn is_fletcher(algorithm: &Checksum) -> bool {
    std::ptr::eq(algorithm, &FLETCHER) || std::ptr::eq(algorithm, &PLAIN_FLETCHER)
}

fn fletcher_sums(bytes: &[u8]) -> (u32, u32) {
    // The sums of 4,096 bytes fit 32 bits, so reducing can wait that long.
    bytes.chunks(4096).fold((0, 0), |(mut low, mut high): (u32, u32), chunk| {
        for byte in chunk {
            low += u32::from(*byte);
            high += low;
        }
        (low % 255, high % 255)
    })
}
