//! Finds, for every start in a block, the ends at which the checksum holds, in linear time.
//!
//! The CRC is linear over GF(256): with each byte weighted by `x^8` times the weight of the next, the bytes from
//! `start` to `end` pass exactly when the weighted sum from `end` on equals the one from `start` on plus the weighted
//! start value. XOR is the same with no weights and no start value. So the ends of a start are a chain of equal sums.

use super::super::bus::Bus;
use super::super::dialect::{CRC_INIT, CRC_POLY, LONG_DATA, Scheme};

const NONE: u16 = u16::MAX;

/// The powers of `x`, twice over, and their logarithms.
static POWERS: ([u8; 512], [u8; 256]) = {
    let (mut powers, mut logarithms, mut power, mut exponent) = ([0; 512], [0; 256], 1u8, 0);
    while exponent < 255 {
        (powers[exponent], powers[exponent + 255], logarithms[power as usize]) = (power, power, exponent as u8);
        power = power << 1 ^ if power >= 0x80 { CRC_POLY } else { 0 };
        exponent += 1;
    }
    (powers, logarithms)
};

#[inline]
fn weighted(byte: u8, exponent: u8) -> u8 {
    // Zeros come too irregularly for a branch.
    POWERS.0[usize::from(POWERS.1[usize::from(byte)]) + usize::from(exponent)] * u8::from(byte != 0)
}

#[derive(Clone, Copy, Default)]
struct Link {
    /// The first end of a packet that starts here.
    first: u16,
    /// The next position with the same sum as the end of the shortest packet that could start here.
    next: u16,
}

/// Fills in a link for each of `bytes`.
fn chain(links: &mut Vec<Link>, bytes: &[u8], is_crc: bool, min_packet: usize) {
    let (start_value, step) = if is_crc { (CRC_INIT, 8) } else { (0, 0) };
    links.resize(bytes.len(), Link::default());
    // `sums` has the sum from this position on in its lowest byte, and above that those from the next positions on.
    let (mut nearest, mut sums, mut exponent) = ([NONE; 256], 0u32, 0u8);
    for (start, (byte, link)) in bytes.iter().zip(links).enumerate().rev() {
        // Exponents count modulo 255.
        let (low, carry) = exponent.overflowing_add(step);
        exponent = low + u8::from(carry);
        let sum = sums as u8 ^ weighted(*byte, exponent);
        sums = sums << 8 | u32::from(sum);
        let end = if start + min_packet <= bytes.len() { (start + min_packet) as u16 } else { NONE };
        link.next = std::mem::replace(&mut nearest[usize::from((sums >> (8 * min_packet)) as u8)], end);
        link.first = nearest[usize::from(sum ^ weighted(start_value, exponent))];
    }
}

#[derive(Default)]
pub struct Ends {
    /// Each is empty if no device uses that checksum.
    crc: Vec<Link>,
    xor: Vec<Link>,
    has_crc_16: bool,
    address_bytes: usize,
    max_packet: usize,
}

impl Ends {
    /// A block has fewer than 65,535 bytes.
    pub fn build(&mut self, bytes: &[u8], bus: &Bus) {
        let dialect = &bus.dialect;
        (self.address_bytes, self.max_packet) = (dialect.address_bytes, dialect.max_packet);
        self.has_crc_16 = bus.may_be_mixed();
        if dialect.scheme != Some(Scheme::Xor) {
            chain(&mut self.crc, bytes, true, dialect.min_packet());
        }
        if dialect.scheme == Some(Scheme::Xor) || !dialect.xor_devices.is_empty() {
            chain(&mut self.xor, bytes, false, dialect.min_packet());
        }
    }

    /// Whether a packet may start here under any device's checksum. At most positions, none does.
    #[inline]
    pub fn may_start(&self, start: usize) -> bool {
        let is_near = |link: &Link| usize::from(link.first) <= start + self.max_packet;
        self.crc.get(start).is_some_and(is_near) || self.xor.get(start).is_some_and(is_near) || self.has_crc_16
    }

    /// Visits the ends of the packets that start at `start`, nearest first. `most` bounds those of 8-bit checksums,
    /// which hold again after every further zero.
    #[inline]
    pub fn each(&self, bytes: &[u8], start: usize, scheme: Scheme, most: usize, mut visit: impl FnMut(usize)) {
        let links = if scheme == Scheme::Xor { &self.xor } else { &self.crc };
        let longest = if scheme == Scheme::Mixed { self.address_bytes + LONG_DATA } else { self.max_packet };
        let mut end = usize::from(links[start].first);
        for _ in 0..most {
            if end > start + longest {
                break;
            }
            visit(end);
            end = links[end - self.address_bytes - 1].next.into();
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
