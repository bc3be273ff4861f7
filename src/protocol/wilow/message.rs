//! Dissects one message: its envelope, its table, and what its form adds.

use super::fields as f;
use super::history::Context;
use super::kinds::{self, Form};
use super::layout::{self, Record, read_field, read_uint};
use super::shape::{Family, Header, MAGIC, MARKER, OTAC_PREFIX, Shape};
use super::topic::Topic;
use super::{checks, faults, measurement, summary};
use crate::model::text::{Counted, Grouped, Spaced};
use crate::model::{Cursor, FieldDef, Order, Outcome, Span, Wire};

const MQTT_CODE: usize = 0x90;
/// What the length byte of a credentials message holds.
const CREDENTIALS_LENGTH: usize = 2 + layout::size_of(kinds::CREDENTIALS);

/// A message, which reaches to the end of its row.
pub struct Message<'a> {
    pub bytes: &'a [u8],
    /// Where it starts in the row.
    pub start: usize,
    pub shape: Shape,
    pub record: Record<'a>,
    pub topic: Topic<'a>,
    pub context: Context,
}

/// Dissects the rest of the cursor's bytes.
pub fn dissect(cursor: &mut Cursor<'_, '_>, topic: Topic<'_>, context: Context) -> Outcome {
    let (bytes, start) = (cursor.rest(), cursor.position());
    let shape = Shape::of(bytes, topic.carries);
    let record = Record { items: shape.kind.items, bytes: cursor.frame(), start: start + shape.body_offset() };
    let message = Message { bytes, start, shape, record, topic, context };
    cursor.derive(&f::KIND, shape.kind.id);
    cursor.describe(format_args!("{}", shape.kind.title));
    summary::name_source(cursor, &message);
    checks::size(cursor, &message);
    if !shape.fits(bytes) && cursor.is_satisfied() {
        return Ok(());
    }
    let conceal = message.may_hide_password();
    summary::begin(cursor, &message, conceal);
    let outcome = cursor.within(shape.length, |cursor| message.read(cursor, conceal));
    if cursor.remaining() > 0 && !conceal {
        cursor.take_rest(&f::EXTRA);
    } else if cursor.remaining() > 0 {
        cursor.take_rest(&f::CONCEALED);
    }
    summary::end(cursor, &message);
    checks::topic(cursor, &message);
    if outcome.is_ok() && shape.fits(bytes) {
        checks::settings(cursor, &message);
        summary::facts(cursor, &message);
    }
    outcome
}

/// Whether these bytes hold the start of a credentials message's content.
pub fn holds_credentials(bytes: &[u8]) -> bool {
    memchr::memchr_iter(MQTT_CODE as u8, bytes).any(|at| matches!(bytes[at..], [_, 5, 0 | 1, 0 | 1, ..]))
}

impl Message<'_> {
    /// Whether damage may have put a password where other fields are expected.
    fn may_hide_password(&self) -> bool {
        let (bytes, shape) = (self.bytes, &self.shape);
        if shape.length == bytes.len() && shape.sound && shape.kind.form != Form::Opaque {
            return false;
        }
        let sized_so = |prefix: usize| {
            bytes.len() == prefix + CREDENTIALS_LENGTH || bytes.get(prefix - 1) == Some(&(CREDENTIALS_LENGTH as u8))
        };
        match (shape.kind.form, shape.family) {
            (Form::Credentials, _) => shape.length != bytes.len(),
            (Form::Stream { .. } | Form::DownloadData, _) => holds_credentials(&bytes[shape.length.min(bytes.len())..]),
            _ => sized_so(OTAC_PREFIX) || sized_so(Header { long: false }.size()) || holds_credentials(bytes),
        }
    }

    fn read(&self, cursor: &mut Cursor<'_, '_>, conceal: bool) -> Outcome {
        let form = self.shape.kind.form;
        let envelope = self.read_envelope(cursor);
        if conceal && !matches!(form, Form::Stream { .. } | Form::DownloadData) {
            if form == Form::Credentials {
                read_user_name(cursor)?;
            }
            if cursor.remaining() > 0 {
                cursor.take_rest(&f::CONCEALED);
            }
            return envelope;
        }
        envelope?;
        layout::read(cursor, self.record.items)?;
        match form {
            Form::Opaque if cursor.remaining() > 0 => _ = cursor.take_rest(&f::BODY),
            Form::Diagnostic => self.read_sensors(cursor)?,
            Form::DownloadData => measurement::download_data(cursor, self)?,
            Form::Point => measurement::point(cursor, self)?,
            Form::Stream { .. } => measurement::stream(cursor, self)?,
            Form::DynamicMath => measurement::dynamic_math(cursor, self)?,
            _ => {}
        }
        Ok(())
    }

    /// Reads all that comes before the kind's table.
    fn read_envelope(&self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        match self.shape.family {
            Family::Otac => {
                read_uint(cursor, &f::MAC)?;
                self.read_length(cursor, &f::LENGTH, 1, OTAC_PREFIX)?;
                read_code(cursor, &f::OTAC, &f::MQTT_COMMAND)
            }
            Family::Report(header) => {
                cursor.group(&f::HEADER, |cursor| self.read_header(cursor, header))?;
                if let Some(mac) = self.shape.mac(self.bytes) {
                    cursor.describe(format_args!("from {mac}"));
                }
                match self.shape.kind.form {
                    Form::Diagnostic => Ok(()),
                    Form::DownloadFirst | Form::DownloadData => read_uint(cursor, &f::DOWNLOAD).map(drop),
                    _ => read_code(cursor, &f::PROFILE, &f::MQTT_PROFILE),
                }
            }
            Family::Measurement => {
                if let Some(mac) = self.topic.mac {
                    cursor.derive_text(&f::TOPIC_MAC, format_args!("{mac}"));
                }
                read_uint(cursor, &f::DEVICE_TYPE)?;
                read_uint(cursor, &f::ACQUISITION).map(drop)
            }
            Family::Will => read_uint(cursor, &f::WILL).map(drop),
            Family::Unknown => Ok(()),
        }
    }

    fn read_header(&self, cursor: &mut Cursor<'_, '_>, header: Header) -> Outcome {
        if header.long {
            read_uint(cursor, &f::LONG_HEADER)?;
        }
        self.read_length(cursor, &f::TOTAL_LENGTH, header.width(), 1)?;
        let magic = cursor.take(&f::MAGIC, MAGIC.len())?;
        if magic != MAGIC {
            let message = format_args!("Signature is {}, found {}", Spaced(&MAGIC), Spaced(magic));
            cursor.report(&faults::SIGNATURE, cursor.last(MAGIC.len()), message);
        }
        read_uint(cursor, &f::MAC)?;
        read_uint(cursor, &f::NETWORK_ID)?;
        let marker = cursor.take(&f::MARKER, MARKER.len())?;
        if marker != MARKER {
            let message = format_args!("Marker is usually {}, found {}", Spaced(&MARKER), Spaced(marker));
            cursor.report(&faults::MARKER, cursor.last(MARKER.len()), message);
        }
        self.read_length(cursor, &f::LENGTH, header.width(), header.size())
    }

    /// Reads a length that counts the message from the offset `from`.
    fn read_length(&self, cursor: &mut Cursor<'_, '_>, def: &'static FieldDef, width: usize, from: usize) -> Outcome {
        let found =
            read_field(cursor, def, Wire::Uint(width, Order::Little))?.as_integer().unwrap_or_default() as usize;
        let (field, expected) = (cursor.last(width), self.shape.length - from);
        cursor.covers(self.start + from..self.start + self.shape.length);
        let code = self.shape.kind.code.len() as isize;
        let header = (self.shape.code_offset() - from.min(self.shape.code_offset())) as isize;
        let mistakes = match header {
            0 => [("counts the whole message", from as isize), ("leaves out the id", -code.max(1))],
            _ => [("counts the first byte", 1), ("leaves out the header", -header)],
        };
        cursor.claim_length(field.clone(), (found, expected), &mistakes);
        // A length that is true to a message of the wrong size adds nothing to that fault.
        if found != expected && found + from != self.bytes.len() {
            cursor.report(&faults::LENGTH, field, format_args!("{} is {expected}, found {found}", def.label));
        }
        Ok(())
    }

    fn read_sensors(&self, cursor: &mut Cursor<'_, '_>) -> Outcome {
        const RETIRED: usize = 0xFA;
        if let Some(time) =
            (cursor.wants().samples || cursor.wants().summary).then(|| self.record.date(&f::DATE)).flatten()
        {
            cursor.time(time);
        }
        for sensor in 0..cursor.remaining() {
            let status = read_uint(cursor, &f::SENSOR_STATUS)?;
            let is = |flag: &FieldDef| flag.extract(status as u64) == 1;
            let (state, faulty) = match status {
                RETIRED => ("no status (FA)", false),
                _ if is(&f::SENSOR_FAILED) => ("failed", true),
                _ if !is(&f::SENSOR_CONNECTED) => ("disconnected", is(&f::SENSOR_ENABLED)),
                _ if !is(&f::SENSOR_ENABLED) => ("disabled", false),
                _ => ("working", false),
            };
            cursor.relabel(format_args!("Sensor {sensor}"));
            cursor.describe(format_args!("{state}"));
            if faulty {
                cursor.report(&faults::SENSOR, cursor.last(1), format_args!("Sensor {sensor}: {state}"));
            }
        }
        Ok(())
    }

    /// The bytes after the kind's table, as far as the message should reach.
    pub fn tail_size(&self) -> usize {
        self.shape.length - self.shape.body_offset() - self.shape.kind.size
    }

    /// A span of the message as a span of its row.
    pub fn in_row(&self, span: Span) -> Span {
        self.start + span.start..self.start + span.end
    }

    /// The two sizes, for a message whose size is wrong.
    pub fn sizes(&self) -> (Counted<'static>, Grouped) {
        (Counted(self.bytes.len() as u64, "byte"), Grouped(self.shape.length as u64))
    }
}

/// Reads a code, and the second one that MQTT commands and profiles have.
fn read_code(cursor: &mut Cursor<'_, '_>, code: &'static FieldDef, mqtt_code: &'static FieldDef) -> Outcome {
    if read_uint(cursor, code)? == MQTT_CODE && cursor.remaining() > 0 {
        read_uint(cursor, mqtt_code)?;
    }
    Ok(())
}

/// Reads what is safe to show of damaged credentials: a user name that padding sets apart from what follows.
fn read_user_name(cursor: &mut Cursor<'_, '_>) -> Outcome {
    let [0 | 1, 0 | 1, length, name @ ..] = cursor.rest() else { return Ok(()) };
    if memchr::memchr(0, name) == Some(usize::from(*length))
        && *length < 50
        && !name[..usize::from(*length)].iter().any(u8::is_ascii_control)
    {
        layout::read(cursor, &kinds::CREDENTIALS[..3])?;
        cursor.within(usize::from(*length), |cursor| read_field(cursor, &f::USER, Wire::Text))?;
    }
    Ok(())
}
