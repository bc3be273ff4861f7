//! The ways in which a sender may have arrived at a wrong checksum, frame after frame.

use super::Mistake;
use super::catalogue::{CATALOGUE, Crc};
use super::claims::{Suspect, WrongChecksum};
use super::range::Range;
use crate::model::{Checksum, Span};
use crate::protocol::checksums::byte_sum;

/// Each is cut to the checksum's width.
static SIMPLE_SUMS: [Checksum; 4] = [
    simple("the plain sum of the bytes", byte_sum),
    simple("the inverted sum of the bytes", |bytes| !byte_sum(bytes)),
    simple("the two's complement of the sum of the bytes", |bytes| byte_sum(bytes).wrapping_neg()),
    simple("the XOR of the bytes", |bytes| bytes.iter().fold(0, |sum, byte| sum ^ byte).into()),
];

const fn simple(name: &'static str, compute: fn(&[u8]) -> u32) -> Checksum {
    Checksum { name, width: 32, compute, crc: None }
}

#[derive(Clone, Copy)]
pub enum Recipe {
    /// The right value, which only swapping can make wrong.
    Right,
    Algorithm(&'static Checksum),
    Crc(Crc),
    Range(Range),
    AfterEscaping,
    Xor(u32),
    Plus(u32),
    Constant(u32),
}

impl Recipe {
    /// The usual mistakes, the more telling names first.
    pub fn usual(suspect: &Suspect<'_>, claim: &WrongChecksum) -> Vec<Self> {
        let (width, own) = (claim.algorithm.width, Crc::of(claim.algorithm));
        let mut recipes = vec![Self::Right];
        let alternatives = claim.alternatives.iter().copied().filter(|other| other.width == width);
        let alternatives = alternatives.filter(|other| !std::ptr::eq(*other, claim.algorithm));
        recipes.extend(alternatives.clone().chain(&SIMPLE_SUMS).map(Self::Algorithm));
        recipes.extend((claim.covered_on_wire.len() != claim.covered.len()).then_some(Self::AfterEscaping));
        recipes.extend(Range::candidates(suspect, claim).into_iter().map(Self::Range));

        let mut known: Vec<Crc> = alternatives.filter_map(Crc::of).chain(own).collect();
        let catalogued = CATALOGUE.iter().map(|(_, crc)| *crc).filter(|crc| crc.width == width);
        for crc in catalogued.chain(own.into_iter().flat_map(variations)) {
            if !known.contains(&crc) {
                known.push(crc);
                recipes.push(Self::Crc(crc));
            }
        }
        recipes
    }

    /// Mistakes with a parameter that is solved from this frame, so that they fit it whatever was found.
    pub fn solved(claim: &WrongChecksum) -> [Self; 3] {
        let difference = claim.found ^ claim.expected;
        let start = match Crc::of(claim.algorithm) {
            Some(crc) => Self::Crc(Crc { init: crc.solve_init(claim.covered.len(), difference), ..crc }),
            None => Self::Plus(claim.found.wrapping_sub(claim.expected) & mask(claim)),
        };
        [Self::Constant(claim.found), start, Self::Xor(difference)]
    }

    /// Whether senders are known to combine this mistake with the other byte order.
    pub fn may_be_swapped(self) -> bool {
        matches!(self, Self::Right | Self::Algorithm(_) | Self::Crc(_))
    }

    /// What a sender with this mistake would send in this frame.
    pub fn value(self, suspect: &Suspect<'_>, claim: &WrongChecksum) -> Option<u32> {
        let value = match self {
            Self::Right => claim.expected,
            Self::Algorithm(_) | Self::Crc(_) => self.over(suspect.covered(claim))?,
            Self::Range(range) => (claim.algorithm.compute)(&range.bytes(suspect, claim)?),
            Self::AfterEscaping => (claim.algorithm.compute)(suspect.row.bytes().get(claim.covered_on_wire.clone())?),
            Self::Xor(difference) => claim.expected ^ difference,
            Self::Plus(offset) => claim.expected.wrapping_add(offset),
            Self::Constant(value) => value,
        };
        Some(value & mask(claim))
    }

    /// Whether both are one algorithm under two names.
    pub fn is_same_algorithm(self, other: Self, claim: &WrongChecksum) -> bool {
        let probes: [&[u8]; 4] = [b"123456789", &[0xff; 300], &[0x80], &[0xc3, 0x5a]];
        let agree =
            |probe: &&[u8]| self.over(probe).zip(other.over(probe)).is_some_and(|(a, b)| (a ^ b) & mask(claim) == 0);
        probes.iter().all(agree)
    }

    fn over(self, bytes: &[u8]) -> Option<u32> {
        match self {
            Self::Algorithm(algorithm) => Some((algorithm.compute)(bytes)),
            Self::Crc(crc) => Some(crc.compute(bytes)),
            _ => None,
        }
    }

    /// The kind of mistake, its sentence, and the bytes of the row that it concerns.
    pub fn describe(self, suspect: &Suspect<'_>, claim: &WrongChecksum) -> (Mistake, String, Vec<Span>) {
        let hex = |value: u32| hex(claim, value);
        let uses = |name: &str, crc: Option<Crc>| match differences(claim, crc) {
            Some(differences) => format!("The sender uses {name}, which has {differences}."),
            None => format!("The sender uses {name}."),
        };
        let (mistake, sentence) = match self {
            Self::Right => (Mistake::SwappedBytes, "The checksum's two bytes are swapped.".into()),
            Self::Algorithm(algorithm) => (Mistake::OtherAlgorithm, uses(algorithm.name, Crc::of(algorithm))),
            Self::Crc(crc) => match crc.name() {
                Some(name) => (Mistake::CataloguedCrc, uses(&name, Some(crc))),
                None => {
                    let differences = differences(claim, Some(crc)).unwrap_or_default();
                    (Mistake::Parameters, format!("The sender's CRC has {differences}."))
                }
            },
            Self::Range(range) => {
                let (sentence, spans) = range.describe(suspect, claim);
                return (Mistake::Range, sentence, spans);
            }
            Self::AfterEscaping => {
                let sentence = "The sender sums the bytes after escaping them, not before.".into();
                return (Mistake::AfterEscaping, sentence, vec![claim.covered_on_wire.clone()]);
            }
            Self::Xor(value) => (Mistake::Parameters, format!("The sender applies a final XOR of {}.", hex(value))),
            Self::Plus(offset) => (
                Mistake::Parameters,
                format!("The sender's sum has another start value: it is {} higher.", hex(offset)),
            ),
            Self::Constant(value) => {
                (Mistake::Constant, format!("The sender computes nothing, and always sends {}.", hex(value)))
            }
        };
        (mistake, sentence, vec![suspect.on_wire(claim.field.clone())])
    }
}

/// The same polynomial with the usual start values, reflections and final XORs.
fn variations(own: Crc) -> impl Iterator<Item = Crc> {
    (0..24).map(move |choice| Crc {
        refin: choice & 1 != 0,
        refout: choice & 2 != 0,
        xorout: if choice & 4 != 0 { own.all_ones() } else { 0 },
        init: [own.init, 0, own.all_ones()][choice >> 3],
        ..own
    })
}

/// How a CRC differs from the right one, if they share their polynomial.
fn differences(claim: &WrongChecksum, used: Option<Crc>) -> Option<String> {
    let (own, used) = Crc::of(claim.algorithm).zip(used).filter(|(own, used)| own.poly == used.poly)?;
    let instead = |what: &str, used: u16, own: u16| {
        (used != own).then(|| format!("{what} {} instead of {}", hex(claim, used.into()), hex(claim, own.into())))
    };
    let reflection = match (used.refin, used.refout) {
        (false, false) => "no reflection",
        (true, false) => "reflected input",
        (false, true) => "reflected output",
        (true, true) => "reflected input and output",
    };
    let reflection = ((used.refin, used.refout) != (own.refin, own.refout)).then(|| reflection.to_owned());
    let all = [instead("start value", used.init, own.init), reflection, instead("final XOR", used.xorout, own.xorout)];
    Some(all.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

fn mask(claim: &WrongChecksum) -> u32 {
    u32::MAX >> (32 - claim.algorithm.width.clamp(1, 32))
}

/// A value with as many digits as the checksum has.
pub fn hex(claim: &WrongChecksum, value: u32) -> String {
    format!("{value:0digits$X}", digits = usize::from(claim.algorithm.width.div_ceil(4)))
}
