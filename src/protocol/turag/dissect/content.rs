//! Reads a packet's data by its command's layout.

use std::fmt::Arguments;

use super::super::bus::Known;
use super::super::commands::{Command, Layout, Question};
use super::super::faults;
use super::super::fields::*;
use super::values::Subject;
use crate::model::text::Counted;
use crate::model::{Channel, Cursor, DiagnosticDef, Fact, FieldDef, Outcome, Raw, Role, Span, Style, Wants};

const UNLOCK: u64 = 0x4266;
const ATMEGA_88: u64 = 0x0a93;

/// Fields of responses that belong in the device's line of the statistics.
#[rustfmt::skip]
static DETAILS: Layout = &[
    &UUID, &BUFFER_SIZE, &EARLY_BUFFER_SIZE, &CORRECT_PACKETS, &BUFFER_OVERFLOWS, &LOST_PACKETS, &CHECKSUM_ERRORS,
    &CAPACITY, &ENTRIES, &MCU_ID, &MCU_NAME,
];

pub struct Content<'a> {
    pub known: Known<'a>,
    pub question: Question,
    pub is_response: bool,
    /// Only a packet with the right checksum gives samples, facts and warnings.
    pub is_sound: bool,
    /// What goes in front of the next item of the summary.
    pub separator: &'static str,
    /// Whether fields add themselves to the summary, and whether with their labels.
    pub lists_fields: bool,
    pub shows_labels: bool,
}

impl<'a> Content<'a> {
    pub fn new(known: Known<'a>, question: Question, is_response: bool, is_sound: bool) -> Self {
        Self { known, question, is_response, is_sound, separator: " ", lists_fields: true, shows_labels: true }
    }

    pub fn request(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let (command, data, span) = (self.question.command, cursor.rest(), cursor.rest_span());
        let layout = command.spec().request;
        self.title(cursor);
        self.shows_labels = layout.len() > 3 || command == Command::Unlock;
        self.fields(layout, cursor)?;
        if command.is_known() || matches!(command, Command::Custom | Command::CustomBroadcast) {
            return Ok(());
        }
        // The layout of an unknown command is the codes that were understood, then the rest.
        let code = layout.len().checked_sub(2).map(|at| (layout[at], u64::from(data[at])));
        let size = Counted(data.len() as u64, "data byte");
        let mut warn = |message: Arguments<'_>| self.remark(&faults::UNKNOWN_COMMAND, span.clone(), message, cursor);
        match code.map(|(def, code)| (def, code, def.label_of(code))) {
            Some((.., Some(name))) => warn(format_args!("No form of \"{name}\" has {size}")),
            Some((def, code, None)) => warn(format_args!("{} 0x{code:02X} is not known", def.label)),
            None => warn(format_args!("No command of this device starts with 0x{:02X} and has {size}", data[0])),
        }
        Ok(())
    }

    /// Names the command, and the entry or channel that it is about.
    pub fn title(&mut self, cursor: &mut Cursor<'_, '_>) {
        let name = self.question.command.spec().name;
        cursor.derive(&COMMAND, name);
        if cursor.wants().summary {
            cursor.summary(format_args!("{name}"));
            if let Some(subject) = self.subject() {
                match self.question.command {
                    Command::Read | Command::Write => cursor.summary(format_args!(" {subject}")),
                    _ => cursor.summary(format_args!(" ({subject})")),
                }
                self.separator = ": ";
            }
        }
    }

    fn subject(&self) -> Option<Subject<'a>> {
        let (Question { command, argument }, known) = (self.question, self.known);
        command.spec().request.iter().find_map(|def| match def {
            _ if is(def, &KEY) && command != Command::Entries => Some(Subject::entry(known, argument as u8)),
            _ if is(def, &CHANNEL) => Some(Subject::channel(known, argument as u8)),
            _ => None,
        })
    }

    /// Reads the fields that fit, and what is then left as raw data.
    pub fn fields(&mut self, layout: Layout, cursor: &mut Cursor<'_, '_>) -> Outcome {
        self.leading_fields(layout, cursor)?;
        self.rest(cursor)
    }

    /// Returns whether all of them fit.
    pub fn leading_fields(&mut self, layout: Layout, cursor: &mut Cursor<'_, '_>) -> Outcome<bool> {
        for def in layout {
            if is(def, &LISTED_KEY) {
                while cursor.remaining() > 0 {
                    self.field(def, cursor)?;
                }
            } else if is(def, &RAW) {
                self.written_value(cursor)?;
            } else if def.wire.size().is_some_and(|size| size > cursor.remaining()) {
                return Ok(false);
            } else if !is(def, &DATA) {
                self.field(def, cursor)?;
            }
        }
        Ok(true)
    }

    pub fn rest(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        self.lists_fields = true;
        if cursor.remaining() > 0 && cursor.wants() != Wants::NOTHING {
            return self.field(&DATA, cursor);
        }
        // Raw data can have no fault.
        cursor.skip(cursor.remaining());
        Ok(())
    }

    pub fn field(&mut self, def: &'static FieldDef, cursor: &mut Cursor<'_, '_>) -> Outcome {
        let start = cursor.position();
        let value = cursor.read(def)?;
        let (span, wants) = (cursor.since(start), cursor.wants());
        let number = value.as_integer().unwrap_or_default() as u64;
        if wants.notes {
            self.explain(def, number, cursor);
        }
        if wants.summary && self.lists_fields {
            self.summarise(def, value, cursor);
        }
        if self.is_sound {
            self.check(def, number, span.clone(), cursor);
            if wants.samples && def.role == Role::Payload {
                self.measure(def, value, span, cursor);
            }
            if wants.facts && self.is_response && DETAILS.iter().any(|detail| is(detail, def)) {
                cursor.fact(Fact::Detail(def.label, format_args!("{}", def.display(value, def.unit))));
            }
        }
        Ok(())
    }

    fn explain(&self, def: &'static FieldDef, number: u64, cursor: &mut Cursor<'_, '_>) {
        let byte = number as u8;
        if (is(def, &KEY) && self.question.command != Command::Entries) || is(def, &LISTED_KEY) {
            if let Some(meaning) = Subject::entry(self.known, byte).meaning() {
                cursor.describe(format_args!("{byte} ({meaning})"));
            }
        } else if is(def, &CHANNEL) {
            cursor.describe(format_args!("0x{byte:02X} ({})", Subject::channel(self.known, byte)));
        } else if is(def, &MCU_ID) && number == ATMEGA_88 {
            cursor.describe(format_args!("0x{number:04X} (ATmega88)"));
        } else if is(def, &REVISION) && byte < 26 {
            cursor.describe(format_args!("{byte} ({})", char::from(b'A' + byte)));
        }
    }

    fn summarise(&mut self, def: &'static FieldDef, value: Raw<'_>, cursor: &mut Cursor<'_, '_>) {
        let is_selector = !self.is_response && def.role == Role::Control && !is(def, &FLASH_PART);
        let is_told = is(def, &KEY) || (is_selector && self.question.command.is_known());
        if is_told || matches!(def.role, Role::Framing | Role::Reserved) || value == Raw::Bytes(&[]) {
            return;
        }
        let shown = def.display(value, def.unit);
        if self.shows_labels && !matches!(def.style, Style::Enum(_)) && !is(def, &DATA) {
            let is_acronym = def.label.as_bytes()[1].is_ascii_uppercase();
            let label = if is_acronym { def.label.into() } else { def.label.to_ascii_lowercase() };
            self.item(format_args!("{label} {shown}"), cursor);
        } else {
            self.item(format_args!("{shown}"), cursor);
        }
    }

    /// Warns of values that devices refuse, and of failures that they report.
    fn check(&self, def: &'static FieldDef, number: u64, span: Span, cursor: &mut Cursor<'_, '_>) {
        let command = self.question.command;
        if let Style::Enum(_) = def.style {
            let is_status = is(def, &STORAGE_STATUS) || is(def, &BOOT_STATUS) || is(def, &UNLOCK_RESULT);
            let failed = if is_status { number != 0 } else { is(def, &ACCEPTED) && number == 0 };
            if failed {
                let message = format_args!("Device reports: {}", Status(def, number));
                cursor.report(&faults::REFUSED, span, message);
            } else if command == Command::CustomBroadcast && number >= 0x80 {
                let message = format_args!("Protocol ID 0x{number:02X} is over 0x7F, so no device takes it");
                cursor.report(&faults::BAD_ARGUMENT, span, message);
            } else if self.is_response || command == Command::CustomBroadcast || is(def, &FLASH_PART) {
                cursor.check_code(def, number, span);
            }
        } else if is(def, &BUS_ADDRESS) && !self.is_response && !(1..0x80).contains(&number) {
            cursor.report(&faults::BAD_ARGUMENT, span, format_args!("Address {number} is outside 1 to 127"));
        } else if is(def, &MASK_BITS) && number > 32 {
            let hint = if number == 0xa1 { "; the bus may have 2-byte addresses" } else { "" };
            cursor.report(&faults::BAD_ARGUMENT, span, format_args!("A UUID has 32 bits, not {number}{hint}"));
        } else if is(def, &UNLOCK_CODE) && number != UNLOCK {
            cursor.report(&faults::BAD_ARGUMENT, span, format_args!("Unlock code is {UNLOCK:04X}, found {number:04X}"));
        }
    }

    fn measure(&self, def: &'static FieldDef, value: Raw<'_>, span: Span, cursor: &mut Cursor<'_, '_>) {
        if is(def, &OUTPUT) || is(def, &PWM) {
            Subject::channel(self.known, self.question.argument as u8).sample(value, span, cursor);
        } else if matches!(self.question.command, Command::ReadHsv | Command::ReadRgb) && !is(def, &DATA) {
            cursor.sample(Channel::Name(def.label.as_bytes()), value, None, None, span);
        }
    }

    /// Adds to the summary's list.
    pub fn item(&mut self, text: Arguments<'_>, cursor: &mut Cursor<'_, '_>) {
        cursor.summary(format_args!("{}{text}", self.separator));
        self.separator = ", ";
    }

    /// Reports what only matters if the bytes are as they were sent.
    pub fn remark(&self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>, cursor: &mut Cursor<'_, '_>) {
        if self.is_sound {
            cursor.report(def, span, message);
        }
    }
}

/// An enum's label, or its code where it has none.
struct Status(&'static FieldDef, u64);

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.display(self.1.into(), None))
    }
}
