//! Turns fields into a frame, in the order given.
//!
//! Flags that other fields imply may be left out. The result is read back, and a fault in it is laid at the field
//! that wrote those bytes, so the rules of the format live in the outline alone.

use std::fmt::Arguments;
use std::ptr::eq;

use super::fields::{self, EXTENDED, Element, flag};
use super::framer::LONGEST_FRAME;
use super::outline::Outline;
use super::{checksums, coding, decoder};
use crate::model::text::{Counted, Grouped, Printable};
use crate::model::{Cursor, DiagnosticDef, EncodeError, Field, FieldDef, Placed, Severity, Sink, Span, UNREAD};
use crate::model::{Value, Wants, Writer};
use crate::protocol::{Frame, Settings};

/// The most that a 7-bit byte holds.
const LARGEST: u32 = 0x7f;

pub fn encode(writer: &mut Writer, fields: &[Field], _: &Settings) -> Result<(), EncodeError> {
    // The writer resolves ids, labels and bit fields. How a value is laid out depends on fields after it, too.
    writer.write(fields, &mut |_, _, _| Ok(()))?;
    if writer.placed.is_empty() {
        return Ok(());
    }
    let mut frame = Assembler::new(writer, false).assemble()?;
    if writer.keep_computed {
        frame = Assembler::new(writer, true).assemble()?;
    }
    writer.bytes = frame;
    Ok(())
}

fn number(placed: &Placed, largest: u32) -> Result<u32, EncodeError> {
    let shown = || Printable(placed.value.to_string().as_bytes()).to_string();
    match placed.value.as_integer() {
        Some(number) if (0..=largest.into()).contains(&number) => Ok(number as u32),
        Some(number) => Err(placed.error(format!("{number} is outside the range 0 to {largest}"))),
        None => Err(placed.error(format!("\"{}\" is not a whole number", shown()))),
    }
}

/// A flag counts as set unless it is given as false.
fn is_set(placed: &Placed) -> Result<bool, EncodeError> {
    Ok(placed.value == Value::default() || number(placed, 1)? == 1)
}

/// The data type that a field of data belongs to.
fn natural_type(def: &FieldDef) -> Option<u8> {
    let types = [
        (&fields::TEXT, flag::ASCII),
        (&fields::BINARY, flag::BINARY),
        (&fields::CUSTOM_DATA, flag::CUSTOM_DATA),
        (&fields::NIBBLE_VALUE, flag::NIBBLES),
        (&fields::VALUE_12_BIT, flag::TWELVE_BIT),
    ];
    types.into_iter().find(|(known, _)| eq(*known, def)).map(|(_, data_type)| data_type)
}

struct Assembler<'a> {
    writer: &'a Writer,
    keep_computed: bool,
    bytes: Vec<u8>,
    /// The field that wrote the bytes from each position on.
    authors: Vec<(usize, &'a Placed)>,
    has_length: bool,
    has_data: bool,
    has_check: bool,
}

impl<'a> Assembler<'a> {
    fn new(writer: &'a Writer, keep_computed: bool) -> Self {
        let (bytes, authors) = (Vec::new(), Vec::new());
        Self { writer, keep_computed, bytes, authors, has_length: false, has_data: false, has_check: false }
    }

    fn assemble(mut self) -> Result<Vec<u8>, EncodeError> {
        let data = self.data()?;
        self.push_marker(&fields::START, flag::START);
        for placed in &self.writer.placed {
            let start = self.bytes.len();
            self.write(placed, &data)?;
            if self.bytes.len() > start {
                self.authors.push((start, placed));
            }
        }
        self.write_check()?;
        self.push_marker(&fields::END, flag::END);
        if !self.keep_computed {
            self.verify()?;
        }
        Ok(self.bytes)
    }

    fn given(&self, def: &'static FieldDef) -> Option<&'a Placed> {
        self.writer.latest(def)
    }

    fn kept(&self, def: &'static FieldDef) -> Option<&'a Placed> {
        self.given(def).filter(|_| self.keep_computed)
    }

    fn push_marker(&mut self, def: &'static FieldDef, byte: u8) {
        self.bytes.push(self.kept(def).map(Placed::uint).filter(|kept| *kept != 0).map_or(byte, |kept| kept as u8));
    }

    /// Appends the 7-bit value of a field that goes with another, or 0 if it is left out.
    fn push_argument(&mut self, placed: Option<&Placed>) -> Result<(), EncodeError> {
        self.bytes.push(placed.map_or(Ok(0), |placed| number(placed, LARGEST))? as u8);
        Ok(())
    }

    fn write(&mut self, placed: &'a Placed, data: &Data<'a>) -> Result<(), EncodeError> {
        let is = |def: &FieldDef| eq(placed.def, def);
        if let Some(element) = Element::ALL.into_iter().find(|element| is(element.field())) {
            self.write_element(element, placed, data)?;
        } else if let Some((signal, _)) = fields::SIGNALS.iter().find(|(_, def)| is(def)) {
            self.bytes.extend(is_set(placed)?.then_some(*signal));
        } else if is(&fields::FEATURES) {
            self.push_marker(&fields::FEATURES_FLAG, flag::FEATURES);
            self.push_argument(Some(placed))?;
        } else if is(&fields::SUBFRAME) {
            self.push_marker(&fields::SUBFRAME_FLAG, flag::SUBFRAME);
            self.push_argument(Some(placed))?;
            self.push_argument(self.given(&fields::SUBFRAME_TOTAL))?;
        } else if is(&fields::CUSTOM_FLAG) {
            self.bytes.push(flag::CUSTOM);
            self.push_argument(Some(placed))?;
        } else if is(&fields::DATA_TYPE) || natural_type(placed.def).is_some() {
            self.write_data(data)?;
        } else if is(&fields::CHECKSUM_FLAG) || is(&fields::CHECKSUM) || is(&fields::CUSTOM_CHECKSUM) {
            self.write_check()?;
        } else if is(&UNREAD) {
            return Err(placed.error("these bytes could not be decoded; correct or remove them"));
        } else if let Some(owner) = owner_of(placed.def).filter(|owner| self.given(owner).is_none()) {
            return Err(placed.error(format!("this needs {}", owner.id)));
        }
        Ok(())
    }

    fn write_element(&mut self, element: Element, placed: &Placed, data: &Data<'_>) -> Result<(), EncodeError> {
        let extension = self.given(element.extension());
        if !element.is_number() {
            let code = number(placed, EXTENDED.into())? as u8;
            self.bytes.push(element.lead() | code);
            return if code == EXTENDED { self.push_argument(extension) } else { Ok(()) };
        }
        self.has_length |= element == Element::Length;
        let value = match data.bytes.len() {
            _ if element != Element::Length || self.keep_computed => number(placed, LARGEST)? as u8,
            length if length <= LARGEST as usize => length as u8,
            length => {
                let message = format!("the data have {}, but a data length allows 127", Counted(length as u64, "byte"));
                return Err(data.field.unwrap_or(placed).error(message));
            }
        };
        if value >= EXTENDED || extension.map_or(Ok(false), is_set)? {
            self.bytes.extend([element.lead() | EXTENDED, value]);
        } else {
            self.bytes.push(element.lead() | value);
        }
        Ok(())
    }

    fn data(&self) -> Result<Data<'a>, EncodeError> {
        let mut data = Data { flag: None, bytes: Vec::new(), field: None };
        let mut width = None;
        for placed in &self.writer.placed {
            if eq(placed.def, &fields::DATA_TYPE) {
                let code = number(placed, u8::MAX.into())?;
                if fields::DATA_TYPE.label_of(code.into()).is_none() {
                    return Err(placed.error(format!("0x{code:02X} is not a data type")));
                } else if data.flag.is_some() {
                    return Err(placed.error("a frame has one data type, before its data"));
                }
                (data.flag, data.field) = (Some(code as u8), Some(placed));
            } else if eq(placed.def, &fields::NIBBLE_DIGITS) {
                width = Some(number(placed, coding::MAX_DIGITS as u32)? as usize).filter(|width| *width > 0);
            } else if let Some(natural) = natural_type(placed.def) {
                data.append(placed, natural, &self.writer.bytes[placed.span.clone()], width)?;
            }
        }
        Ok(data)
    }

    fn write_data(&mut self, data: &Data<'_>) -> Result<(), EncodeError> {
        let (Some(data_type), Some(field), false) = (data.flag, data.field, self.has_data) else { return Ok(()) };
        let is_counted = self.has_length && matches!(data_type, flag::BINARY | flag::CUSTOM_DATA);
        match data_type {
            _ if is_counted => {}
            flag::BINARY => return Err(field.error("binary data need a data length before them")),
            _ if data.bytes.is_ascii() => {}
            flag::CUSTOM_DATA => return Err(field.error("bytes of 80 and above need a data length before them")),
            _ => return Err(field.error("ASCII data hold only 7-bit characters")),
        }
        if data.bytes.len() > LONGEST_FRAME - 64 {
            return Err(field.error(format!("a frame is limited to {} bytes", Grouped(LONGEST_FRAME as u64))));
        }
        self.bytes.extend((data_type != flag::IMPLIED).then_some(data_type));
        self.bytes.extend_from_slice(&data.bytes);
        self.has_data = true;
        Ok(())
    }

    /// Writes the checksum that the checksum type calls for, once.
    fn write_check(&mut self) -> Result<(), EncodeError> {
        if std::mem::replace(&mut self.has_check, true) {
            return Ok(());
        }
        let Some(checksum_type) = self.given(&fields::CHECKSUM_TYPE) else {
            let stray = self.given(&fields::CHECKSUM).or(self.given(&fields::CUSTOM_CHECKSUM));
            return stray.map_or(Ok(()), |stray| Err(stray.error("a checksum needs a checksum type")));
        };
        let code = number(checksum_type, EXTENDED.into())? as u8;
        if code == 0 {
            return Ok(());
        }
        self.push_marker(&fields::CHECKSUM_FLAG, flag::CHECKSUM);
        let (value, digits) = match checksums::by_type(code) {
            Some(mut algorithm) => {
                let is_plain = self.given(&fields::FLETCHER_FORM).map_or(Ok(0), |form| number(form, 1))? == 1;
                if is_plain && checksums::is_fletcher(algorithm) {
                    algorithm = &checksums::PLAIN_FLETCHER;
                }
                let value = match self.kept(&fields::CHECKSUM) {
                    Some(kept) => number(kept, (1 << algorithm.width) - 1)?,
                    None => (algorithm.compute)(&self.bytes[1..]),
                };
                (value, checksums::digits(algorithm))
            }
            None => custom_checksum(self.given(&fields::CUSTOM_CHECKSUM).ok_or_else(|| {
                checksum_type.error("this checksum cannot be computed; give its digits as kena.custom_checksum")
            })?)?,
        };
        coding::write_nibbles(value, digits, &mut self.bytes);
        Ok(())
    }

    fn verify(&self) -> Result<(), EncodeError> {
        let mut first = FirstError(None);
        let cursor = &mut Cursor::new(&self.bytes, &mut first);
        let outline = Outline::read(&self.bytes, cursor);
        decoder::report_ending(&Frame { bytes: &self.bytes, ..Frame::default() }, &outline, cursor);
        let Some((position, message)) = first.0 else { return Ok(()) };
        Err(match self.authors.iter().rev().find(|(start, _)| *start <= position) {
            Some((_, author)) => author.error(message),
            None => EncodeError::general(message),
        })
    }
}

/// The field that writes this one along with itself.
fn owner_of(def: &FieldDef) -> Option<&'static FieldDef> {
    let extensions = Element::ALL.map(|element| (element.extension(), element.field()));
    let others = [
        (&fields::FEATURES_FLAG, &fields::FEATURES),
        (&fields::SUBFRAME_FLAG, &fields::SUBFRAME),
        (&fields::SUBFRAME_TOTAL, &fields::SUBFRAME),
    ];
    extensions.into_iter().chain(others).find(|(owned, _)| eq(*owned, def)).map(|(_, owner)| owner)
}

fn custom_checksum(placed: &Placed) -> Result<(u32, usize), EncodeError> {
    let digits = placed.value.to_string();
    let is_hex = digits.len() <= coding::MAX_DIGITS && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let value = u32::from_str_radix(&digits, 16).ok().filter(|_| is_hex);
    Ok((value.ok_or_else(|| placed.error("this takes 1 to 8 hex digits"))?, digits.len()))
}

/// A frame's data as they are sent.
struct Data<'a> {
    flag: Option<u8>,
    bytes: Vec<u8>,
    /// The field that is to blame for a fault in them.
    field: Option<&'a Placed>,
}

impl<'a> Data<'a> {
    /// Text and bytes suit any type that is not made of values. `width` is the number of nibbles, if it is given.
    fn append(&mut self, placed: &'a Placed, natural: u8, raw: &[u8], width: Option<usize>) -> Result<(), EncodeError> {
        let data_type = *self.flag.get_or_insert(natural);
        let has_values = |data_type: u8| matches!(data_type, flag::NIBBLES | flag::TWELVE_BIT);
        if data_type != natural && (has_values(data_type) || has_values(natural)) {
            let name = fields::DATA_TYPE.label_of(data_type.into()).unwrap_or_default();
            return Err(placed.error(format!("this does not belong in {name} data; remove the data and add new ones")));
        }
        match natural {
            flag::TWELVE_BIT => coding::write_pair(number(placed, 0xfff)?, &mut self.bytes),
            flag::NIBBLES => {
                let value = number(placed, u32::MAX >> (32 - 4 * width.unwrap_or(coding::MAX_DIGITS)))?;
                let needed = value.checked_ilog2().unwrap_or_default() as usize / 4 + 1;
                coding::write_nibbles(value, width.unwrap_or(needed), &mut self.bytes);
            }
            _ => self.bytes.extend_from_slice(raw),
        }
        self.field = Some(placed);
        Ok(())
    }
}

/// Keeps the position and message of the first error.
struct FirstError(Option<(usize, String)>);

impl Sink for FirstError {
    fn wants(&self) -> Wants {
        Wants::NOTHING
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) {
        if def.severity == Severity::Error && self.0.is_none() {
            self.0 = Some((span.start, message.to_string()));
        }
    }
}
