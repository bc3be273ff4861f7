//! Finds, for every start in a block, the ends at which the checksum holds, in linear time.
//!
//! The CRC is linear over GF(256): with byte `i` weighted by `x^(-8i)`, the bytes from `start` to `end` pass exactly
//! when the weighted sum before `end` equals the one before `start` plus the weighted start value. XOR is the same
//! with no weights and no start value. So the ends of a start are a chain of equal running sums.

use super::super::dialect::{CRC_INIT, CRC_POLY, Dialect, LONG_DATA, Scheme};

const NONE: u16 = u16::MAX;

/// The powers of `x`, twice over, and their logarithms.
static POWERS: ([u8; 510], [u8; 256]) = {
    let (mut powers, mut logarithms, mut power, mut exponent) = ([0; 510], [0; 256], 1u8, 0);
    while exponent < 255 {
        (powers[exponent], powers[exponent + 255], logarithms[power as usize]) = (power, power, exponent as u8);
        power = power << 1 ^ if power >= 0x80 { CRC_POLY } else { 0 };
        exponent += 1;
    }
    (powers, logarithms)
};

#[inline]
fn weighted(byte: u8, exponent: usize) -> u8 {
    if byte == 0 { 0 } else { POWERS.0[usize::from(POWERS.1[usize::from(byte)]) + exponent] }
}

#[derive(Default)]
struct Chains {
    /// For each position: the running sum, and the sum that ends a packet which starts there.
    sums: Vec<(u8, u8)>,
    /// For each position: the first end of a packet that starts there, and the next position with the same sum.
    links: Vec<(u16, u16)>,
}

impl Chains {
    fn build(&mut self, bytes: &[u8], is_crc: bool, min_packet: usize) {
        let (start_value, step) = if is_crc { (CRC_INIT, 255 - 8) } else { (0, 0) };
        let (mut sum, mut exponent) = (0, 0);
        self.sums.clear();
        self.sums.extend(bytes.iter().chain(&[0]).map(|byte| {
            let sums = (sum, sum ^ weighted(start_value, exponent));
            sum ^= weighted(*byte, exponent);
            exponent += step;
            exponent -= if exponent >= 255 { 255 } else { 0 };
            sums
        }));
        self.links.clear();
        self.links.resize(self.sums.len(), (NONE, NONE));
        let mut nearest = [NONE; 256];
        for end in (min_packet..self.sums.len()).rev() {
            self.links[end].1 = std::mem::replace(&mut nearest[usize::from(self.sums[end].0)], end as u16);
            self.links[end - min_packet].0 = nearest[usize::from(self.sums[end - min_packet].1)];
        }
    }
}

#[derive(Default)]
pub struct Ends {
    crc: Chains,
    xor: Chains,
    address_bytes: usize,
    max_packet: usize,
}

impl Ends {
    /// A block has fewer than 65,535 bytes.
    pub fn build(&mut self, bytes: &[u8], dialect: &Dialect) {
        (self.address_bytes, self.max_packet) = (dialect.address_bytes, dialect.max_packet);
        if dialect.scheme != Some(Scheme::Xor) {
            self.crc.build(bytes, true, dialect.min_packet());
        }
        if dialect.scheme == Some(Scheme::Xor) || !dialect.xor_devices.is_empty() {
            self.xor.build(bytes, false, dialect.min_packet());
        }
    }

    /// Visits the ends of the packets that start at `start`, nearest first. `most` bounds those of 8-bit checksums,
    /// which hold again after every further zero.
    #[inline]
    pub fn each(&self, bytes: &[u8], start: usize, scheme: Scheme, most: usize, mut visit: impl FnMut(usize)) {
        let links = if scheme == Scheme::Xor { &self.xor.links } else { &self.crc.links };
        let longest = if scheme == Scheme::Mixed { self.address_bytes + LONG_DATA } else { self.max_packet };
        let mut end = usize::from(links[start].0);
        for _ in 0..most {
            if end > start + longest {
                break;
            }
            visit(end);
            end = links[end].1.into();
        }
        if scheme == Scheme::Mixed {
            self.each_crc_16(bytes, start, &mut visit);
        }
    }

    fn each_crc_16(&self, bytes: &[u8], start: usize, visit: &mut dyn FnMut(usize)) {
        static CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
        let (bytes, shortest) =
            (&bytes[..bytes.len().min(start + self.max_packet)], start + self.address_bytes + LONG_DATA);
        let Some(covered) = bytes.get(start..shortest) else { return };
        let mut crc = CRC.checksum(covered);
        for (further, pair) in bytes[shortest..].windows(2).enumerate() {
            if pair == crc.to_le_bytes() || pair == crc.to_be_bytes() {
                visit(shortest + further + 2);
            }
            let mut digest = CRC.digest_with_initial(crc);
            digest.update(&pair[..1]);
            crc = digest.finalize();
        }
    }
}
