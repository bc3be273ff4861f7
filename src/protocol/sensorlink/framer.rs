//! Finds frames in a stream where a sync byte and a head may occur anywhere.
//!
//! A frame whose CRC fits is taken at once. Any other start is weighed by the signs around it, and ends no later than
//! where an intact frame begins.

use super::crc::Variant;
use super::declared::Declarations;
use super::head::{Mode, SHORT_FRAME, SYNC_BYTE};
use super::properties::{Layout, is_tidy};
use crate::capture::Boundary;
use crate::model::RowKind;
use crate::protocol::{Cut, End, MAX_NOISE, Window};

/// The tag of a frame whose CRC the framer has verified.
pub const INTACT: u8 = 1;

/// False starts can each claim 64 KB, so CRCs that fail are paid for: this many bytes may be checked in vain, and
/// each byte that is cut earns a few more. Past that, only short frames are checked, which keeps the time linear.
const MAX_WASTE: usize = 1 << 20;
const WASTE_PER_BYTE: usize = 4;
const ALWAYS_CHECKED: usize = 64;

/// After a frame with a CRC, this many without one are doubted.
const CRC_MEMORY: u8 = 8;

/// How many starts inside a damaged frame are tried as its real end.
const ENDS_TRIED: usize = 4;

#[derive(Default)]
pub struct Framer {
    waste: usize,
    crc_memory: u8,
}

impl Framer {
    #[inline]
    pub fn cut(&mut self, window: &Window<'_>, variant: Variant, declarations: &Declarations) -> Option<Cut> {
        let (bytes, bus_has_crc) = (window.bytes, self.crc_memory > 0);
        let mut scan = Scan { window, bytes, variant, declarations, waste: self.waste, bus_has_crc };
        // Waiting must leave no trace, or the rows would depend on how the bytes were chunked.
        let cut = scan.cut()?;
        self.waste = scan.waste.saturating_sub(cut.length * WASTE_PER_BYTE);
        if cut.kind == RowKind::Frame {
            self.crc_memory = if cut.tag == INTACT { CRC_MEMORY } else { self.crc_memory.saturating_sub(1) };
        }
        Some(cut)
    }
}

/// What a start says of itself. `end` may lie past the window.
#[derive(Clone, Copy)]
struct Claim {
    start: usize,
    mode: Mode,
    end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Weight {
    Intact,
    Likely,
    Hopeless,
}

/// One look at a window. Every method that returns `None` does so to wait for more bytes.
struct Scan<'a> {
    window: &'a Window<'a>,
    bytes: &'a [u8],
    variant: Variant,
    declarations: &'a Declarations,
    waste: usize,
    bus_has_crc: bool,
}

/// Deciding.
impl Scan<'_> {
    #[inline]
    fn cut(&mut self) -> Option<Cut> {
        if self.is_start(0)? {
            let claim = self.claim(0)?;
            match self.weigh(claim)? {
                Weight::Intact => return Some(Cut::frame(claim.end, INTACT)),
                Weight::Likely => return Some(Cut::frame(self.real_end(claim)?, 0)),
                Weight::Hopeless => {}
            }
        } else if let Some(end) = self.end_of_mangled_start()? {
            return Some(Cut::frame(end, 0));
        }
        self.noise()
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn weigh(&mut self, claim: Claim) -> Option<Weight> {
        if self.is_intact(claim)? { Some(Weight::Intact) } else { self.weigh_signs(claim) }
    }

    fn weigh_signs(&self, claim: Claim) -> Option<Weight> {
        let whole = self.has(claim.end)?;
        let signs = [
            self.opens_well(claim)?,
            self.is_break(claim.start),
            self.is_delimiter(claim.end)?,
            self.is_tidy(claim),
            !whole && self.window.end == End::Pause,
        ];
        let needed = if whole && !claim.mode.has_crc() && self.bus_has_crc { 2 } else { 1 };
        Some(if signs.iter().filter(|sign| **sign).count() >= needed { Weight::Likely } else { Weight::Hopeless })
    }

    /// Where the frame at the front ends, when no CRC vouches for its length.
    fn real_end(&mut self, claim: Claim) -> Option<usize> {
        let (delimited, tidy) = (self.is_delimiter(claim.end)?, self.is_tidy(claim));
        let paused = self.window.end == End::Pause;
        let unfinished = paused && !self.has(claim.end)?;
        let (mut from, mut tried) = (2, 0);
        while let Some(start) = self.next_start(from, claim.end)? {
            let inner = self.claim(start)?;
            if self.is_intact(inner)? {
                return Some(start);
            } else if !(unfinished || (tidy && delimited)) {
                if self.opens_well(inner)? && !self.has(inner.end)? && paused {
                    return None;
                }
                let weak_claim = !delimited && !tidy;
                let rivals = self.opens_well(inner)? && (weak_claim || self.is_sound_without_crc(inner)?);
                if rivals || self.is_break(start) || (tried < ENDS_TRIED && self.ends_at(claim, start)) {
                    return Some(start);
                }
            }
            (from, tried) = (start + 1, tried + 1);
        }
        if unfinished {
            None
        } else if delimited || tidy {
            Some(claim.end)
        } else {
            self.end_of_miscounted(claim)
        }
    }

    /// Nothing confirms the claimed end, so a CRC or a line may show a better one.
    fn end_of_miscounted(&self, claim: Claim) -> Option<usize> {
        let reach = claim.end + SHORT_FRAME;
        let next = self.next_start(claim.end, reach)?.unwrap_or(reach.min(self.bytes.len()));
        let line = self.window.breaks(next).next();
        let by_crc = line.into_iter().chain([next]).find(|end| self.ends_at(claim, *end));
        let by_line = line.filter(|end| *end > claim.end && self.is_break(0));
        Some(by_crc.or(by_line).unwrap_or(claim.end.min(self.bytes.len())))
    }

    /// A frame whose sync byte or head is damaged is known by its CRC, or by having a line to itself.
    fn end_of_mangled_start(&mut self) -> Option<Option<usize>> {
        if !self.has(2)? {
            return Some(None);
        }
        let (synced, head) = (self.bytes[0] == SYNC_BYTE, self.bytes[1]);
        for mode in Mode::guesses(head).filter(|_| synced || Mode::of(head).is_some()) {
            let claim = self.claim_as(0, mode)?;
            if claim.end <= SHORT_FRAME && self.is_intact(claim)? {
                return Some(Some(claim.end));
            }
        }
        if !(synced && head >= 0x80 && self.is_break(0)) {
            return Some(None);
        }
        let line = self.window.breaks(SHORT_FRAME).next();
        let start_within = self.next_start(1, line.unwrap_or(SHORT_FRAME))?;
        Some(line.filter(|_| start_within.is_none()))
    }

    fn noise(&mut self) -> Option<Cut> {
        let (mut from, limit) = (1, self.window.breaks(MAX_NOISE).next().unwrap_or(MAX_NOISE));
        let start = loop {
            match self.next_start(from, limit)? {
                Some(start) if self.weigh(self.claim(start)?)? == Weight::Hopeless => from = start + 1,
                start => break start,
            }
        };
        self.window.cut_noise(|_| Some(start? - 1))
    }
}

/// Looking.
impl Scan<'_> {
    /// Whether the window has this many bytes.
    #[inline]
    fn has(&self, length: usize) -> Option<bool> {
        let has = length <= self.bytes.len();
        (has || !self.window.is_open()).then_some(has)
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn is_start(&self, at: usize) -> Option<bool> {
        if !self.has(at + 1)? || self.bytes[at] != SYNC_BYTE {
            return Some(false);
        }
        Some(if self.has(at + 2)? { Mode::of(self.bytes[at + 1]).is_some() } else { self.window.end == End::Pause })
    }

    /// The first start from `from` and before `limit`.
    fn next_start(&self, from: usize, limit: usize) -> Option<Option<usize>> {
        let stretch = self.bytes.get(from..limit.min(self.bytes.len())).unwrap_or_default();
        for at in memchr::memchr_iter(SYNC_BYTE, stretch) {
            if self.is_start(from + at)? {
                return Some(Some(from + at));
            }
        }
        // One byte more, since a line break at the limit may be yet to come.
        self.has(limit + 1).map(|_| None)
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn claim(&self, start: usize) -> Option<Claim> {
        self.claim_as(start, self.bytes.get(start + 1).and_then(|head| Mode::of(*head)).unwrap_or(Mode::Short))
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn claim_as(&self, start: usize, mode: Mode) -> Option<Claim> {
        self.has(start + 1 + mode.header_size())?;
        let size = mode.body_size(&self.bytes[start + 1..]).unwrap_or(mode.header_size());
        Some(Claim { start, mode, end: start + 1 + size })
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn is_intact(&mut self, Claim { start, mode, end }: Claim) -> Option<bool> {
        let affordable = end - start <= ALWAYS_CHECKED || self.waste < MAX_WASTE;
        if !mode.has_crc() || !self.has(end)? || !affordable {
            return Some(false);
        }
        let fits = self.variant.fits(mode, &self.bytes[start + 1..end]);
        if !fits && self.waste < MAX_WASTE {
            self.waste += end - start;
        }
        Some(fits)
    }

    fn is_sound_without_crc(&self, claim: Claim) -> Option<bool> {
        Some(!claim.mode.has_crc() && self.is_delimiter(claim.end)? && self.is_tidy(claim))
    }

    /// Whether the frame has no CRC, is all there, and reads as known properties.
    fn is_tidy(&self, Claim { start, mode, end }: Claim) -> bool {
        let body = self.bytes.get(start + 1..end).filter(|_| !mode.has_crc());
        body.is_some_and(|body| is_tidy(mode.payload(body), self.declarations))
    }

    /// Whether the first property is a known one, or was cut off.
    fn opens_well(&self, Claim { start, mode, .. }: Claim) -> Option<bool> {
        let first = start + 1 + mode.header_size();
        Some(!self.has(first + 1)? || !matches!(Layout::of(self.bytes[first], self.declarations), Layout::Unknown))
    }

    fn ends_at(&self, claim: Claim, end: usize) -> bool {
        claim.mode.has_crc() && self.variant.fits_despite_length(claim.mode, &self.bytes[1..end])
    }

    /// Whether a frame that ended here would be followed by another, a line break, or nothing.
    fn is_delimiter(&self, at: usize) -> Option<bool> {
        Some(self.is_start(at)? || at == self.bytes.len() || (at < self.bytes.len() && self.is_break(at)))
    }

    fn is_break(&self, at: usize) -> bool {
        let (marks, offset) = (self.window.marks, self.window.offset + at as u64);
        // Each offset has at most one mark, which bounds the search.
        let near = &marks[..marks.len().min(at + 1)];
        near.binary_search_by_key(&offset, |mark| mark.offset).is_ok_and(|found| near[found].boundary >= Boundary::Line)
    }
}
