//! Tells from its bytes which kind a message is, or comes nearest to, and how long it should be.

use super::kinds::{self, Form, Kind};
use super::layout::{Mac, le};
use super::topic::Carries;
use crate::model::Span;

pub const SAMPLE_SIZE: usize = 3;
/// One channel's minimum, maximum and average.
const STATISTICS_SIZE: usize = 21;
/// An OTAC's MAC and length.
pub const OTAC_PREFIX: usize = 9;
pub const MAGIC: [u8; 2] = [0x4F, 0x01];
pub const MARKER: [u8; 3] = [0xFF, 0xFE, 0x19];
/// The bits of the channels that exist.
const KNOWN_CHANNELS: u32 = 0x1F;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Otac,
    /// A profile, diagnostic or download frame.
    Report(Header),
    Measurement,
    Will,
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Shape {
    pub family: Family,
    pub kind: &'static Kind,
    /// The length that the message should have, which may differ from the one that it has.
    pub length: usize,
    /// The bytes pass the test for their family, whatever their length.
    pub sound: bool,
}

impl Shape {
    /// The kind that `bytes` are as one whole message; failing that, the one that they come nearest to.
    pub fn of(bytes: &[u8], hint: Option<Carries>) -> Self {
        let fits = |shape: &Self| shape.fits(bytes);
        let report = Self::report(bytes);
        if let Some(shape) = report.filter(fits) {
            return shape;
        }
        let expected = matches!(hint, Some(Carries::Points(_) | Carries::Streams));
        // An alarm can end just as an OTAC does, so measurements go first.
        let measurement = Self::measurement(bytes, Some(bytes.len()), expected);
        if let Some(shape) = measurement.filter(fits) {
            return shape;
        }
        let otac = Self::otac(bytes, hint == Some(Carries::Otacs));
        let is_text = || !bytes.is_empty() && !bytes.iter().any(u8::is_ascii_control);
        let (family, kind, sound) = match hint {
            Some(Carries::Will) if is_text() => (Family::Will, &kinds::PUBLISHED_WILL, true),
            _ => (Family::Unknown, &kinds::UNKNOWN, false),
        };
        let other = Self { family, kind, length: bytes.len(), sound };
        let likely_otac = otac.filter(|otac| otac.sound || hint == Some(Carries::Otacs));
        otac.filter(fits).or(report).or(likely_otac).or(measurement).or(otac.filter(|_| !sound)).unwrap_or(other)
    }

    #[inline]
    pub fn fits(&self, bytes: &[u8]) -> bool {
        self.sound && self.length == bytes.len()
    }

    /// Where the kind's code is.
    #[inline]
    pub fn code_offset(&self) -> usize {
        match self.family {
            Family::Otac => OTAC_PREFIX,
            Family::Report(header) => header.size(),
            Family::Measurement => 1,
            Family::Will | Family::Unknown => 0,
        }
    }

    /// Where the kind's table begins.
    #[inline]
    pub fn body_offset(&self) -> usize {
        self.code_offset() + self.kind.code.len()
    }

    #[inline]
    pub fn mac_span(&self) -> Option<Span> {
        let start = match self.family {
            Family::Otac => 0,
            Family::Report(header) => header.magic_offset() + MAGIC.len(),
            _ => return None,
        };
        Some(start..start + 8)
    }

    #[inline]
    pub fn mac(&self, bytes: &[u8]) -> Option<Mac> {
        Mac::at(bytes, self.mac_span()?.start)
    }

    #[inline]
    pub fn report(bytes: &[u8]) -> Option<Self> {
        let header = Header::find(bytes)?;
        let body = bytes.get(header.size()..).unwrap_or_default();
        let agreed = header.stated_length(bytes);
        let stated = agreed.unwrap_or(bytes.len()).max(header.size() + 1);
        let fixed = |kind: &Kind| header.size() + kind.code.len() + kind.size;
        let diagnostic = fixed(&kinds::DIAGNOSTIC);
        let diagnostic =
            bytes.get(diagnostic - 1).map_or(stated.max(diagnostic), |count| diagnostic + usize::from(*count));
        // The year's low byte is where other messages have their code, and can equal one.
        let (kind, length) = match kinds::by_code(kinds::REPORTS, body) {
            known if begins_with_date(body) && (diagnostic == stated || known.is_none()) => {
                (&kinds::DIAGNOSTIC, diagnostic)
            }
            Some(kind) if kind.form == Form::DownloadData => (kind, stated.max(fixed(kind))),
            Some(kind) => (kind, fixed(kind)),
            None => (&kinds::UNKNOWN_PROFILE, stated),
        };
        let has_own_length = !matches!(kind.form, Form::DownloadData | Form::Opaque);
        let sound = header.has_magic(bytes) && (has_own_length || agreed.is_some());
        Some(Self { family: Family::Report(header), kind, length, sound })
    }

    /// `total` is the message's length, if that is known. With `expected`, any device type will do.
    #[inline]
    pub fn measurement(bytes: &[u8], total: Option<usize>, expected: bool) -> Option<Self> {
        let known_device = (1..=6).contains(bytes.first()?);
        let mut kind = kinds::MEASUREMENTS.get(usize::from(*bytes.get(1)?).wrapping_sub(1))?;
        if !known_device && !expected {
            return None;
        }
        let (channels, size) = match kind.form {
            Form::Stream { .. } => {
                let older = kinds::by_code(&kinds::OLDER_STREAMS, kind.code)?;
                let rank = |kind| {
                    let stream = Stream::parse(bytes, kind)?;
                    Some((stream.channels != 0 && Some(stream.length()) == total, has_known_channels(stream.channels)))
                };
                if rank(older) > rank(kind).or(Some((false, false))) {
                    kind = older;
                }
                Stream::parse(bytes, kind).map_or((1, 0), |stream| (stream.channels, stream.samples_size()))
            }
            Form::DynamicMath => {
                let channels = math_channels(bytes).unwrap_or(1);
                (channels, channels.count_ones() as usize * STATISTICS_SIZE)
            }
            _ => (1, SAMPLE_SIZE),
        };
        Some(Self {
            family: Family::Measurement,
            kind,
            length: 2 + kind.size + size,
            sound: known_device && channels != 0,
        })
    }

    /// With `expected`, any bytes will do.
    #[inline]
    pub fn otac(bytes: &[u8], expected: bool) -> Option<Self> {
        let stated = OTAC_PREFIX + usize::from(*bytes.get(OTAC_PREFIX - 1).or(expected.then_some(&0))?);
        let likely = expected || Mac::at(bytes, 0)?.is_usual();
        let Some(kind) = kinds::by_code(kinds::OTACS, bytes.get(OTAC_PREFIX..).unwrap_or_default()) else {
            let length = bytes.len().max(OTAC_PREFIX + 1);
            let unknown = Self { family: Family::Otac, kind: &kinds::UNKNOWN_OTAC, length, sound: false };
            return (expected || (likely && stated == length)).then_some(unknown);
        };
        let length = OTAC_PREFIX + kind.code.len() + kind.size;
        let shape = Self { family: Family::Otac, kind, length, sound: stated == length };
        (likely || shape.sound || bytes.len() == length || bytes.len() == stated).then_some(shape)
    }
}

/// The header of a profile, diagnostic or download frame, in its short or long form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub long: bool,
}

impl Header {
    /// Either the signature or the marker is enough, so that a damaged header is still found.
    #[inline]
    pub fn find(bytes: &[u8]) -> Option<Self> {
        let found = |header: Self| (header.has_magic(bytes) || header.has_marker(bytes)).then_some(header);
        // Each branch compares at constant offsets, which counts where every byte is tried.
        if *bytes.first()? == 0xFF { found(Self { long: true }) } else { found(Self { long: false }) }
    }

    /// The size of each of the two length fields.
    #[inline]
    pub fn width(self) -> usize {
        1 + usize::from(self.long)
    }

    #[inline]
    pub fn magic_offset(self) -> usize {
        usize::from(self.long) + self.width()
    }

    #[inline]
    pub fn size(self) -> usize {
        if self.long { 20 } else { 17 }
    }

    #[inline]
    pub fn has_magic(self, bytes: &[u8]) -> bool {
        bytes.get(self.magic_offset()..).and_then(<[u8]>::first_chunk) == Some(&MAGIC)
    }

    #[inline]
    pub fn has_marker(self, bytes: &[u8]) -> bool {
        bytes.get(self.size() - self.width() - MARKER.len()..).and_then(<[u8]>::first_chunk) == Some(&MARKER)
    }

    /// The length of the whole message by each of the two length fields.
    #[inline]
    pub fn lengths(self, bytes: &[u8]) -> Option<[usize; 2]> {
        let total = le(bytes, self.long.into(), self.width())? as usize;
        let body = le(bytes, self.size() - self.width(), self.width())? as usize;
        Some([1 + total, self.size() + body])
    }

    /// The length of the whole message, if both length fields agree on it.
    #[inline]
    pub fn stated_length(self, bytes: &[u8]) -> Option<usize> {
        self.lengths(bytes).and_then(|[first, second]| (first == second).then_some(first))
    }
}

/// What framing and timing need from the header of a streaming, SET or shock frame.
#[derive(Clone, Copy)]
pub struct Stream {
    pub seconds: u32,
    pub milliseconds: u32,
    pub rate: u32,
    pub channels: u32,
    pub sequence: u32,
    pub rows: u32,
    header_size: usize,
}

impl Stream {
    #[inline]
    pub fn parse(bytes: &[u8], kind: &Kind) -> Option<Self> {
        let Form::Stream { milliseconds } = kind.form else { return None };
        let tail: &[u8; 11] = bytes.get(if milliseconds { 8 } else { 6 }..)?.first_chunk()?;
        Some(Self {
            seconds: le(bytes, 2, 4)?,
            milliseconds: if milliseconds { le(bytes, 6, 2)? } else { 0 },
            rate: le(tail, 0, 2)?,
            channels: le(tail, 2, 4)?,
            sequence: le(tail, 6, 3)?,
            rows: le(tail, 9, 2)?,
            header_size: 2 + kind.size,
        })
    }

    #[inline]
    fn samples_size(&self) -> usize {
        (self.rows * self.channels.count_ones()) as usize * SAMPLE_SIZE
    }

    #[inline]
    fn length(&self) -> usize {
        self.header_size + self.samples_size()
    }

    /// When the acquisition began, in Unix milliseconds.
    pub fn reference(&self) -> i64 {
        i64::from(self.seconds) * 1000 + i64::from(self.milliseconds)
    }
}

/// The channel bitmap of a dynamic math result.
#[inline]
pub fn math_channels(bytes: &[u8]) -> Option<u32> {
    le(bytes, 12, 4)
}

#[inline]
pub fn has_known_channels(bitmap: u32) -> bool {
    (1..=KNOWN_CHANNELS).contains(&bitmap)
}

/// The years are those of a 32-bit Unix clock.
#[inline]
fn begins_with_date(body: &[u8]) -> bool {
    matches!((le(body, 0, 2), body.get(2), body.get(3)), (Some(1970..=2106), Some(1..=12), Some(1..=31)))
}
