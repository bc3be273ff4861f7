//! What the plot shows, apart from drawing it: series in bounded memory, their axis, and the points worth a pixel.

mod axis;
mod decimate;
mod gather;
mod panes;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod ticks;
mod timeline;
mod zoom;

pub use axis::{Axis, AxisChoice};
pub use decimate::{Mark, decimate};
pub use gather::SeriesSet;
pub use panes::{arrange, value_range};
pub use ticks::{duration, rounded, ticks};
pub use zoom::{Interval, Zoom};

use crate::model::text::Printable;
use crate::model::{Channel, Field, FieldDef, Raw, Row};

const NO_TIME: i64 = i64::MIN;
/// The steps in which the samples of one row are spread out on a row axis.
const PARTS: u16 = 0x7fff;
const BREAKS: u16 = 0x8000;

/// One finite value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub value: f64,
    nanos: i64,
    pub row: u32,
    /// Where its bytes start in the row, or `u16::MAX` if they start later than that.
    offset: u16,
    /// How far through its row's samples it is, out of `PARTS`, with `BREAKS` if something is missing before it.
    part: u16,
}

const _: () = assert!(size_of::<Point>() == 24);

impl Point {
    pub fn nanos(&self) -> Option<i64> {
        (self.nanos != NO_TIME).then_some(self.nanos)
    }

    /// Whether two points of one row were measured together.
    pub fn is_beside(&self, other: &Self) -> bool {
        (self.nanos, self.part & PARTS) == (other.nanos, other.part & PARTS)
    }

    fn breaks(&self) -> bool {
        self.part & BREAKS != 0
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Subject {
    Number(u32),
    Name(Vec<u8>),
    Field(&'static FieldDef),
}

/// The values of one channel or field of one source, in the order of their rows.
#[derive(Debug)]
pub struct Series {
    source: String,
    subject: Subject,
    unit: String,
    pub points: Vec<Point>,
    least: f64,
    greatest: f64,
    /// All values were float32, and so print short.
    single: bool,
    /// Something is missing before the next point.
    interrupted: bool,
    /// Noise or a bad frame has come since the latest value, and may have held another.
    follows_fault: bool,
    /// Of each run of this many values, the least and the greatest are kept.
    run: u32,
    in_run: u32,
    /// The row and time of the latest value that has a time.
    latest: Option<(u32, i64)>,
    /// A running mean of the nanoseconds between values.
    pace: f64,
    /// How many values the row being read has, and how many of them have been added.
    in_row: (u32, u32),
}

impl Series {
    fn new(source: &str, subject: Subject, unit: &str) -> Self {
        Self {
            source: source.into(),
            subject,
            unit: unit.into(),
            points: Vec::new(),
            least: f64::INFINITY,
            greatest: f64::NEG_INFINITY,
            single: true,
            interrupted: false,
            follows_fault: false,
            run: 2,
            in_run: 0,
            latest: None,
            pace: 0.0,
            in_row: (0, 0),
        }
    }

    /// Safe to show, as are `name`, `unit` and `display`.
    pub fn source(&self) -> String {
        Printable(self.source.as_bytes()).to_string()
    }

    pub fn name(&self) -> String {
        match &self.subject {
            Subject::Number(number) => format!("Channel {number}"),
            Subject::Name(name) => Channel::Name(name).to_string(),
            Subject::Field(def) => def.label.into(),
        }
    }

    pub fn unit(&self) -> String {
        Printable(self.unit.as_bytes()).to_string()
    }

    /// Tells the series from others, also when the capture is read again.
    pub fn key(&self) -> String {
        format!("{}\n{}\n{}", self.source(), self.field().map_or_else(|| self.name(), |def| def.id.into()), self.unit)
    }

    pub fn field(&self) -> Option<&'static FieldDef> {
        if let Subject::Field(def) = self.subject { Some(def) } else { None }
    }

    /// A value with its unit.
    pub fn display(&self, value: f64) -> String {
        let number = if self.single { Raw::F32(value as f32) } else { Raw::F64(value) };
        format!("{number} {}", self.unit()).trim_end().into()
    }

    /// The path to the field that a point of this series was read from; empty if there is none.
    pub fn path_in(&self, row: &Row, point: &Point) -> Vec<usize> {
        match self.field() {
            _ if point.offset == u16::MAX => Vec::new(),
            Some(def) => path_to_field(&row.fields, def.id, point.offset.into()).unwrap_or_default(),
            None => Field::path_to_byte(&row.fields, point.offset.into()),
        }
    }

    fn is_channel(&self, channel: Channel<'_>) -> bool {
        match (&self.subject, channel) {
            (Subject::Number(own), Channel::Number(number)) => *own == number,
            (Subject::Name(own), Channel::Name(name)) => own == name,
            _ => false,
        }
    }

    fn push(&mut self, mut point: Point) {
        point.part |= BREAKS * u16::from(std::mem::take(&mut self.interrupted));
        self.points.push(point);
        self.in_run = self.in_run % self.run + 1;
        if let (3.., [.., a, b, c]) = (self.in_run, &self.points[..]) {
            let is_between = |own: &Point, one: &Point, other: &Point| {
                (one.value.min(other.value)..=one.value.max(other.value)).contains(&own.value)
            };
            let from_end = if is_between(c, a, b) { 1 } else { 2 + usize::from(!is_between(b, a, c)) };
            let at = self.points.len() - from_end;
            let breaks = self.points.remove(at).part & BREAKS;
            match self.points.get_mut(at) {
                Some(next) => next.part |= breaks,
                None => self.interrupted = breaks != 0,
            }
        }
    }

    /// Keeps half of the points, now and from now on, and among them every extreme.
    fn thin(&mut self) {
        let (run, interrupted) = (self.run.saturating_mul(2), std::mem::take(&mut self.interrupted));
        (self.run, self.in_run) = (4, 0);
        std::mem::take(&mut self.points).into_iter().for_each(|point| self.push(point));
        (self.run, self.in_run) = (run, 0);
        self.interrupted |= interrupted;
    }
}

fn path_to_field(fields: &[Field], id: &str, offset: usize) -> Option<Vec<usize>> {
    fields.iter().enumerate().find_map(|(index, field)| {
        let is_it = field.id == id && field.offset == offset;
        let mut path = if is_it { Vec::new() } else { path_to_field(&field.children, id, offset)? };
        path.insert(0, index);
        Some(path)
    })
}
