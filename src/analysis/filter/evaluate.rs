//! The sink that runs a filter's tests on what a dissector reports.

use std::fmt::{Arguments, Write};

use super::names::{Property, Subject};
use super::{Expression, Filter, Judgement, Test};
use crate::analysis::RowView;
use crate::model::text::from_hex;
use crate::model::{
    Channel, DiagnosticDef, Fact, Field, FieldDef, Raw, Reading, RowKind, Sink, Span, Time, Verdict, Wants, Wire,
};

pub(super) const NANOS_PER_DAY: i64 = 86_400_000_000_000;

struct Evaluation<'a> {
    filter: &'a Filter,
    /// A bit for each test that some value has passed.
    passed: u128,
    verdict: Verdict,
    time: Option<Time>,
    has_source: bool,
    source: &'a mut String,
    summary: &'a mut String,
}

/// The bounds between which a float32 sample passes none of `tests`.
pub(super) fn dull_floats(tests: &[Test]) -> (f32, f32) {
    tests.iter().fold((f32::NEG_INFINITY, f32::INFINITY), |(low, high), test| match test.subject {
        Subject::Property(Property::Sample) => {
            let (own_low, own_high) = test.check.failing_floats();
            (low.max(own_low), high.min(own_high))
        }
        Subject::Property(Property::Channel | Property::Unit) => (0.0, 0.0),
        _ => (low, high),
    })
}

/// Without `dissect`, the row counts as valid.
#[inline]
pub(super) fn evaluate(filter: &Filter, row: &RowView<'_>, dissect: bool) -> Judgement {
    let [source, summary] = &mut *filter.scratch.borrow_mut();
    summary.clear();
    let mut sink =
        Evaluation { filter, passed: 0, verdict: Verdict::default(), time: None, has_source: false, source, summary };
    if dissect {
        row.dissect(&mut sink);
    }
    let passed = if filter.tests_rows { sink.passed | sink.passed_by_row(row) } else { sink.passed };
    let matches = match filter.expression {
        Expression::Test(0) => passed & 1 == 1,
        _ => filter.expression.holds(passed),
    };
    Judgement { matches, verdict: sink.verdict }
}

/// Whether a test on this needs more than what the dissector reports as it goes.
pub(super) fn is_of_row(subject: Subject) -> bool {
    !matches!(subject, Subject::Field(_) | Subject::Property(Property::Sample | Property::Channel | Property::Unit))
}

/// The fields that only a tree has are opaque bytes.
#[cold]
fn passes_in_tree(test: &Test, def: &FieldDef, row: &RowView<'_>) -> bool {
    let row = row.to_row();
    let mut values = Field::walk(&row.fields).filter(|field| field.id == def.id).map(|field| &field.value);
    values.any(|value| value.as_str().and_then(from_hex).is_some_and(|bytes| test.check.passes(Raw::Bytes(&bytes))))
}

/// The channel's name, with `digits` as room for a number.
fn name_of<'a>(channel: Channel<'a>, digits: &'a mut [u8; 10]) -> &'a [u8] {
    match channel {
        Channel::Name(name) => name,
        Channel::Number(mut number) => {
            let digits = &mut digits[..=number.checked_ilog10().unwrap_or(0) as usize];
            for digit in digits.iter_mut().rev() {
                (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
            }
            digits
        }
    }
}

impl Evaluation<'_> {
    #[inline(never)]
    fn passed_by_row(&self, row: &RowView<'_>) -> u128 {
        let mut passed = 0;
        for (bit, test) in self.filter.tests.iter().enumerate() {
            let passes = match test.subject {
                Subject::Property(property) => self.of_row(property, row).is_some_and(|value| test.check.passes(value)),
                Subject::TreeField(def) => passes_in_tree(test, def, row),
                Subject::Field(_) => false,
            };
            if passes {
                passed |= 1 << bit;
            }
        }
        passed
    }

    /// The value of a property that a row has at most once.
    fn of_row<'v>(&'v self, property: Property, row: &RowView<'v>) -> Option<Raw<'v>> {
        let stamp = &row.frame.stamp;
        Some(match property {
            Property::Protocol => row.protocol()?.id.into(),
            Property::Kind => row.kind.name().into(),
            Property::Valid => self.verdict.is_valid().into(),
            Property::Index => row.index().into(),
            Property::Offset => row.offset.into(),
            Property::Length => row.bytes().len().into(),
            Property::Bytes => Raw::Bytes(row.bytes()),
            Property::Direction => stamp.direction?.name().into(),
            Property::Topic => stamp.topic?.into(),
            Property::Summary => self.summary.as_str().into(),
            Property::Source if row.kind == RowKind::Frame && !self.has_source => "".into(),
            Property::Time => stamp.time.or(self.time).filter(|time| time.has_date())?.nanos.into(),
            Property::TimeOfDay => match stamp.time.or(self.time)? {
                time if time.has_date() => time.nanos.rem_euclid(NANOS_PER_DAY).into(),
                time => time.nanos.into(),
            },
            _ => return None,
        })
    }

    #[inline]
    fn is_dull(&self, sample: f32) -> bool {
        self.filter.dull_floats.0 < sample && sample < self.filter.dull_floats.1
    }

    #[inline(never)]
    fn test_sample(&mut self, reading: &Reading<'_>) {
        for (bit, test) in self.filter.tests.iter().enumerate() {
            let passes = match test.subject {
                Subject::Property(Property::Sample) if test.channel.is_none() => test.check.passes(reading.value),
                Subject::Property(Property::Sample | Property::Channel | Property::Unit) => {
                    passes_by_name(test, reading)
                }
                _ => false,
            };
            if passes {
                self.passed |= 1 << bit;
            }
        }
    }

    fn offer(&mut self, property: Property, value: Raw<'_>) {
        self.passed |= passed_by(&self.filter.tests, property, value);
    }
}

fn passed_by(tests: &[Test], property: Property, value: Raw<'_>) -> u128 {
    let passing = tests.iter().enumerate().filter(|(_, test)| test.subject.is(property) && test.check.passes(value));
    passing.fold(0, |passed, (bit, _)| passed | 1 << bit)
}

/// The rarer tests on a measurement, out of line to keep the test of its value quick.
#[inline(never)]
fn passes_by_name(test: &Test, reading: &Reading<'_>) -> bool {
    let mut digits = [0; 10];
    let channel = name_of(reading.channel, &mut digits);
    match test.subject {
        Subject::Property(Property::Channel) => test.check.passes(Raw::Text(channel)),
        Subject::Property(Property::Unit) => reading.unit.is_some_and(|unit| test.check.passes(unit.into())),
        _ => test.channel.as_deref() == Some(channel) && test.check.passes(reading.value),
    }
}

impl Sink for Evaluation<'_> {
    fn wants(&self) -> Wants {
        self.filter.wants
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) {
        self.verdict.diagnostic(def, span, message);
        if self.filter.tests_diagnostics {
            self.offer(Property::Diagnostic, def.id.into());
            self.offer(Property::Severity, def.severity.name().into());
        }
    }

    fn wants_diagnostics(&self) -> bool {
        self.filter.tests_diagnostics || self.verdict.is_valid()
    }

    fn wants_field(&self, def: &'static FieldDef) -> bool {
        self.filter.tests.iter().any(|test| matches!(test.subject, Subject::Field(own) if std::ptr::eq(own, def)))
    }

    fn field(&mut self, def: &'static FieldDef, _: Wire, _: Span, value: Raw<'_>, _: &[u8]) {
        for (bit, test) in self.filter.tests.iter().enumerate() {
            if matches!(test.subject, Subject::Field(own) if std::ptr::eq(own, def)) && test.check.passes(value) {
                self.passed |= 1 << bit;
            }
        }
    }

    fn summary(&mut self, text: Arguments<'_>) {
        let _ = self.summary.write_fmt(text);
    }

    fn source(&mut self, name: Arguments<'_>) {
        self.source.clear();
        let _ = self.source.write_fmt(name);
        self.has_source = true;
        self.passed |= passed_by(&self.filter.tests, Property::Source, self.source.as_str().into());
    }

    fn time(&mut self, time: Time) {
        self.time = Some(time);
    }

    fn topic(&mut self, name: &str) {
        self.offer(Property::Topic, name.into());
    }

    fn wants_floats(&self, floats: &[[u8; 4]]) -> bool {
        !floats.iter().all(|bytes| self.is_dull(f32::from_le_bytes(*bytes)))
    }

    fn sample(&mut self, reading: &Reading<'_>) {
        if !matches!(reading.value, Raw::F32(value) if self.is_dull(value)) {
            self.test_sample(reading);
        }
    }

    fn fact(&mut self, fact: Fact<'_>) {
        match fact {
            Fact::Lost(count @ 1..) => self.offer(Property::Lost, count.into()),
            Fact::Asks | Fact::Unanswered => self.offer(Property::Request, true.into()),
            _ => {}
        }
    }
}
