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

    /// The ends of the packets that start at `start`, nearest first. `most` bounds those of 8-bit checksums, which hold
    /// again after every further zero.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn of(&self, bytes: &[u8], start: usize, scheme: Scheme, mut most: usize) -> impl Iterator<Item = usize> {
        let links = if scheme == Scheme::Xor { &self.xor } else { &self.crc };
        let (mut end, mut last, mut long) = (usize::from(links[start].first), start + self.max_packet, None);
        if scheme == Scheme::Mixed {
            long = LongEnds::new(&bytes[..bytes.len().min(last)], start, self.address_bytes + LONG_DATA);
            last = start + self.address_bytes + LONG_DATA;
        }
        std::iter::from_fn(move || {
            if end > last || most == 0 {
                return long.as_mut()?.next();
            }
            most -= 1;
            let next = links[end - self.address_bytes - 1].next;
            Some(std::mem::replace(&mut end, next.into()))
        })
    }
}

/// The ends at which the mixed mode's CRC-16 holds, in either byte order.
struct LongEnds<'a> {
    bytes: &'a [u8],
    /// Where the CRC is looked for next, and what it would be there.
    at: usize,
    crc: u16,
}

static CRC_16: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);

impl<'a> LongEnds<'a> {
    #[inline(never)]
    fn new(bytes: &'a [u8], start: usize, least_covered: usize) -> Option<Self> {
        let at = start + least_covered;
        Some(Self { bytes, at, crc: CRC_16.checksum(bytes.get(start..at)?) })
    }

    #[inline(never)]
    fn next(&mut self) -> Option<usize> {
        loop {
            let pair: [u8; 2] = *self.bytes[self.at..].first_chunk()?;
            let holds = pair == self.crc.to_le_bytes() || pair == self.crc.to_be_bytes();
            let mut digest = CRC_16.digest_with_initial(self.crc);
            digest.update(&pair[..1]);
            (self.at, self.crc) = (self.at + 1, digest.finalize());
            if holds {
                return Some(self.at + 1);
            }
        }
    }
}
