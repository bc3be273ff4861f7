//! Reads what a frame says and finds its faults. Framer, tracker, dissector and encoder all go by this one reading.

use std::fmt::Arguments;

use super::fields::{self, EXTENDED, Element, PLAIN_ELEMENTS, flag};
use super::parts::{Kind, Part, Parts, arguments};
use super::{checksums, coding, faults};
use crate::model::text::{Counted, Spaced};
use crate::model::{Checksum, Cursor, DiagnosticDef, Severity, Span, Verdict};

/// One damaged byte makes at most two parts repeat, so with more there is no telling what the bytes are.
const MOST_REPEATS: u8 = 2;

/// Text without a flag must be this long to suggest a frame.
const TELLING_TEXT: usize = 4;

/// Why reading stopped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    EndFlag,
    StartFlag,
    Garbled,
    #[default]
    OutOfBytes,
}

/// The worst fault before the ending.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Damage {
    #[default]
    None,
    /// Everything is in its place, but the checksum is wrong.
    Checksum,
    Structure,
}

/// A checksum that could be compared.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub algorithm: &'static Checksum,
    pub found: u32,
    pub expected: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// By element. With eight, any three bits of a byte are an index.
    values: [u8; 8],
    /// A bit for each element that is present, that has its value, that is in use, and that is in extended form.
    elements: u8,
    pub valued: u8,
    pub used: u8,
    pub extended: u8,
    /// A bit for each of the flags F0 to FF.
    flags: u16,
    pub features: Option<u8>,
    /// The number and the total.
    pub subframe: Option<(u8, u8)>,
    pub custom_flag: Option<u8>,
    pub data: Option<Part>,
    pub check: Option<Part>,
    pub comparison: Option<Comparison>,
    pub length_field: Span,
    checksum_type_at: usize,
    /// Behind the end flag, or else at the first byte that was not read.
    pub end: usize,
    pub ending: Ending,
    pub damage: Damage,
    /// Whether anything was reported, notes included.
    pub has_remarks: bool,
    pub repeats: u8,
    /// How many of the first parts are in their usual order, which chance seldom achieves.
    pub orderly_parts: usize,
}

impl Outline {
    /// Reads the frame at the front of `bytes`, and reports all its faults but a bad ending.
    pub fn read(bytes: &[u8], cursor: &mut Cursor<'_, '_>) -> Self {
        let mut outline = Self::default();
        Reader { outline: &mut outline, bytes, cursor }.read();
        outline
    }

    /// As `read`, without reporting and in place: copying an outline takes a good part of the time that reading one does.
    #[inline]
    pub fn renew(&mut self, bytes: &[u8]) {
        *self = Self::default();
        Reader { outline: self, bytes, cursor: &mut Cursor::new(bytes, &mut Verdict::default()) }.read();
    }

    #[inline]
    pub fn is_sound(&self) -> bool {
        self.damage == Damage::None && self.ending == Ending::EndFlag
    }

    /// Whether nothing but the checksum's value can be wrong.
    #[inline]
    pub fn is_well_formed(&self) -> bool {
        self.damage != Damage::Structure && self.ending == Ending::EndFlag
    }

    #[inline]
    pub fn get(&self, element: Element) -> Option<u8> {
        (self.valued & element.bit() != 0).then_some(self.values[element as usize])
    }

    /// The element's value, unless it is the short form's 0: unused, unassigned, broadcast or unsupported.
    #[inline]
    pub fn in_use(&self, element: Element) -> Option<u8> {
        (self.used & element.bit() != 0).then_some(self.values[element as usize])
    }

    #[inline]
    pub fn has(&self, flag: u8) -> bool {
        self.flags & 1 << (flag & 0xf) != 0
    }

    /// Whether some part may ask, answer, change a connection or belong to a longer message.
    #[inline]
    pub fn has_control(&self) -> bool {
        let flags = [flag::PING, flag::PONG, flag::FEATURE_REQUEST, flag::FEATURES, flag::SUBFRAME];
        self.elements & (Element::Connection.bit() | Element::ErrorControl.bit()) != 0
            || self.flags & flags.iter().fold(0, |bits, flag| bits | 1 << (flag & 0xf)) != 0
    }

    /// The bytes that the checksum covers.
    pub fn covered(&self) -> Option<Span> {
        self.in_use(Element::ChecksumType)?;
        Some(self.checksum_type_at..self.check?.start + 1).filter(|span| !span.is_empty())
    }

    pub fn data_length(&self) -> usize {
        self.data.map_or(0, |data| data.body().len())
    }
}

struct Reader<'a, 'bytes, 'sink> {
    outline: &'a mut Outline,
    bytes: &'a [u8],
    cursor: &'a mut Cursor<'bytes, 'sink>,
}

impl Reader<'_, '_, '_> {
    fn read(&mut self) {
        let (mut in_order, mut previous) = (true, self.read_opening());
        let mut parts =
            Parts::resuming(self.bytes, 1 + self.outline.orderly_parts, self.outline.get(Element::ChecksumType));
        while let Some((lead, kind)) = parts.peek_kind() {
            let seen = &*self.outline;
            match kind {
                Kind::Element(element) if seen.elements & element.bit() == 0 => {
                    self.read_element(element, parts.element(lead, element))
                }
                Kind::Data if seen.data.is_none() => self.read_data(parts.data(lead)),
                Kind::Checksum if seen.check.is_none() => self.read_checksum(parts.checksum()),
                Kind::Flag if !seen.has(lead) || matches!(lead, flag::NULL | flag::SYNC) => {
                    self.read_flag(parts.flag(lead))
                }
                _ if seen.repeats == MOST_REPEATS => {
                    (self.outline.end, self.outline.ending) = (parts.position, Ending::Garbled);
                    return;
                }
                _ => parts.next().into_iter().for_each(|part| self.report_repeat(part)),
            }
            in_order &= self.outline.damage != Damage::Structure
                && if lead.is_ascii() { self.outline.data_length() >= TELLING_TEXT } else { lead >= previous };
            previous = lead.min(flag::NULL);
            self.outline.orderly_parts += usize::from(in_order);
        }
        let position = parts.position.min(self.bytes.len());
        (self.outline.end, self.outline.ending) = match self.bytes.get(position) {
            Some(&flag::END) => (position + 1, Ending::EndFlag),
            Some(_) => (position, Ending::StartFlag),
            None => (position, Ending::OutOfBytes),
        };
        if self.outline.ending == Ending::EndFlag {
            self.check_whole();
        }
    }

    /// Most frames open with elements of one byte in their usual order, where they can have no fault and are no repeat.
    /// Reads those, short of a length, and returns the last one.
    #[inline]
    fn read_opening(&mut self) -> u8 {
        let (outline, mut last, mut elements, mut used) = (&mut *self.outline, 0, 0, 0);
        for &lead in self.bytes.get(1..).unwrap_or_default() {
            let (bit, nibble) = (PLAIN_ELEMENTS[usize::from(lead)], lead & 0xf);
            if bit <= elements {
                break;
            }
            outline.values[usize::from(lead >> 4 & 7)] = nibble;
            outline.orderly_parts += 1;
            (last, elements, used) = (lead, elements | bit, if nibble == 0 { used } else { used | bit });
        }
        (outline.elements, outline.valued, outline.used, outline.checksum_type_at) = (elements, elements, used, 1);
        last
    }

    #[cold]
    fn report(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) {
        if def.severity == Severity::Error {
            let is_mismatch = std::ptr::eq(def, &faults::CHECKSUM_MISMATCH);
            self.outline.damage =
                self.outline.damage.max(if is_mismatch { Damage::Checksum } else { Damage::Structure });
        }
        self.outline.has_remarks = true;
        self.cursor.report(def, span, message);
    }

    #[cold]
    fn report_repeat(&mut self, part: Part) {
        self.outline.repeats += 1;
        let label = fields::field_of(part.lead).label;
        self.report(&faults::DUPLICATE, part.span(), format_args!("{label} appears twice"));
    }

    fn check_arguments(&mut self, part: Part) {
        let needed = arguments(part.lead);
        if part.body().len() < needed && part.end < self.bytes.len() {
            let (label, needed) = (fields::field_of(part.lead).label, Counted(needed as u64, "byte"));
            let message = format_args!("{label} needs {needed} below 80, found {:02X}", self.bytes[part.end]);
            self.report(&faults::MISSING_ARGUMENT, part.span(), message);
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn read_element(&mut self, element: Element, part: Part) {
        let (lead, nibble) = (part.lead, part.lead & 0xf);
        self.outline.elements |= element.bit();
        if let Some(value) = part.value(element, self.bytes) {
            self.outline.values[element as usize] = value;
            self.outline.valued |= element.bit();
            self.outline.used |= if nibble == 0 { 0 } else { element.bit() };
        }
        if !element.is_number() && element.field().label_of(nibble.into()).is_none() {
            let message = format_args!("{} {lead:02X} is reserved", element.field().label);
            self.report(&faults::RESERVED_CODE, part.span(), message);
        }
        if element == Element::Length {
            self.outline.length_field = part.span();
        } else if element == Element::ChecksumType {
            self.outline.checksum_type_at = part.start;
            if part.start != 1 {
                let message = format_args!("Checksum type must come right after the start flag");
                self.report(&faults::LATE_CHECKSUM_TYPE, part.span(), message);
            }
        }
        if nibble == EXTENDED {
            self.outline.extended |= element.bit();
            self.check_arguments(part);
        }
    }

    #[inline(never)]
    fn read_flag(&mut self, part: Part) {
        self.outline.flags |= 1 << (part.lead & 0xf);
        match (part.lead, &self.bytes[part.body()]) {
            (flag::FEATURES, &[features]) => self.outline.features = Some(features),
            (flag::CUSTOM, &[code]) => self.outline.custom_flag = Some(code),
            (flag::SUBFRAME, &[number, total]) => {
                self.outline.subframe = Some((number, total));
                if number == 0 || (total != 0 && number > total) {
                    let message = format_args!("Sub-frame {number} of {total}: numbers run from 1 to the total");
                    self.report(&faults::BAD_SUBFRAME, part.body(), message);
                }
            }
            (flag::PING | flag::PONG, _) if self.outline.has(flag::PING) && self.outline.has(flag::PONG) => {
                self.report(&faults::PING_AND_PONG, part.span(), format_args!("Ping and pong cannot share a frame"));
            }
            _ => {}
        }
        self.check_arguments(part);
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn read_data(&mut self, part: Part) {
        self.outline.data = Some(part);
        match part.lead {
            flag::BINARY if !part.counted => {
                let message = format_args!("Binary data need a data length before them");
                self.report(&faults::BINARY_WITHOUT_LENGTH, part.span(), message);
            }
            // Where the bytes run out, the last value is cut and not broken.
            flag::NIBBLES | flag::TWELVE_BIT if part.end < self.bytes.len() => {
                self.check_values(part.lead, part.body())
            }
            _ => {}
        }
        if self.outline.check.is_some() && !part.body().is_empty() {
            let message = format_args!("Data are unprotected: the checksum covers the header only");
            self.report(&faults::UNPROTECTED, part.body(), message);
        }
    }

    fn check_values(&mut self, lead: u8, body: Span) {
        let data = &self.bytes[body.clone()];
        let sound = coding::values(lead, data).last().map_or(0, |(span, _)| span.end);
        let Some(&first) = data.get(sound) else { return };
        let is_nibbles = lead == flag::NIBBLES;
        let length = if is_nibbles { coding::announced_digits(first) } else { 2 };
        let start = body.start + sound;
        let span = start..body.end.min(start + length);
        let found = Spaced(&self.bytes[span.clone()]);
        if is_nibbles {
            let message = format_args!("Nibbles must count down from {} to 0, found {found}", length - 1);
            self.report(&faults::BAD_COUNTDOWN, span, message);
        } else {
            let message = format_args!("12-bit pair must be 40–7F then 00–3F, found {found}");
            self.report(&faults::BAD_PAIR, span, message);
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn read_checksum(&mut self, part: Part) {
        self.outline.check = Some(part);
        let (Some(code), Some(covered)) = (self.outline.in_use(Element::ChecksumType), self.outline.covered()) else {
            let message = format_args!("Checksum without a type from 81 to 8F before it");
            return self.report(&faults::CHECKSUM_WITHOUT_TYPE, part.span(), message);
        };
        let (digits, algorithm) = (&self.bytes[part.body()], checksums::by_type(code));
        let needed = algorithm.map_or(digits.len(), checksums::digits);
        match (coding::nibble_group(digits).filter(|_| digits.len() == needed), algorithm) {
            (Some(found), Some(algorithm)) => self.compare(algorithm, covered, part.body(), found),
            (Some(_), None) => {
                let message = format_args!("Checksum not verified: its algorithm is unknown");
                self.report(&faults::UNVERIFIED, part.body(), message);
            }
            (None, _) if part.end < self.bytes.len() => self.report_digits(part.body(), needed),
            (None, _) => {}
        }
    }

    #[cold]
    fn report_digits(&mut self, body: Span, needed: usize) {
        let (def, digits) = (&faults::BAD_CHECKSUM_DIGITS, &self.bytes[body.clone()]);
        match digits.len() {
            0 => self.report(def, body.start - 1..body.end, format_args!("Checksum has no digits")),
            found if found != needed => {
                self.report(def, body, format_args!("Checksum needs {needed} digits, found {found}"))
            }
            _ => self.report(def, body, format_args!("Checksum must count down to 0, found {}", Spaced(digits))),
        }
    }

    #[inline]
    fn compare(&mut self, algorithm: &'static Checksum, covered: Span, field: Span, found: u32) {
        let expected = (algorithm.compute)(&self.bytes[covered.clone()]);
        self.outline.comparison = Some(Comparison { algorithm, found, expected });
        if found != expected {
            self.read_mismatch(algorithm, (found, expected), covered, field);
        }
    }

    #[cold]
    fn read_mismatch(&mut self, algorithm: &Checksum, (found, expected): (u32, u32), covered: Span, field: Span) {
        let plain = &checksums::PLAIN_FLETCHER;
        if checksums::is_fletcher(algorithm) && (plain.compute)(&self.bytes[covered]) == found {
            self.outline.comparison = Some(Comparison { algorithm: plain, found, expected: found });
            return;
        }
        let (name, width) = (if algorithm.crc.is_some() { "CRC" } else { "Checksum" }, field.len());
        let message = format_args!("{name} is {expected:0width$X}, found {found:0width$X}");
        self.report(&faults::CHECKSUM_MISMATCH, field.clone(), message);
        if matches!((width, found), (2, 0x12 | 0x34) | (4, 0x1234)) {
            let message = format_args!("{found:X} is a placeholder in the specification's examples");
            self.report(&faults::PLACEHOLDER, field, message);
        }
    }

    /// The checks that only a frame with its end flag can fail.
    #[inline]
    fn check_whole(&mut self) {
        let actual = self.outline.data_length();
        if let Some(declared) = self.outline.get(Element::Length).filter(|length| usize::from(*length) != actual) {
            let message = format_args!("Length is {actual}, found {declared}");
            self.report(&faults::LENGTH_MISMATCH, self.outline.length_field.clone(), message);
        }

        if let (Some(code), None) = (self.outline.in_use(Element::ChecksumType), self.outline.check) {
            let at = self.outline.checksum_type_at;
            let message = format_args!("Checksum is missing: type 8{code:X} needs FC and its digits");
            self.report(&faults::MISSING_CHECKSUM, at..at + 1, message);
        }
        if self.outline.end == 2 {
            self.report(&faults::EMPTY, 0..2, format_args!("Nothing between the start and end flags"));
        }
    }
}
