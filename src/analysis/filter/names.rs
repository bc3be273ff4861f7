//! What a filter can name: the fields of every protocol, and the properties that all rows share.

use crate::model::{DiagnosticDef, EXACT_BYTES, FieldDef, Style, UNREAD, Wants, Wire, common};
use crate::protocol::{PROTOCOLS, all_fields};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Property {
    Protocol,
    Kind,
    Valid,
    Index,
    Offset,
    Length,
    Bytes,
    Direction,
    Topic,
    Time,
    /// `time`, when it is compared with a time that has no date.
    TimeOfDay,
    Summary,
    Diagnostic,
    Severity,
    Source,
    Channel,
    Sample,
    Unit,
    Lost,
    Request,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Subject {
    Property(Property),
    Field(&'static FieldDef),
    /// A field that no dissector reports, because the tree adds it.
    TreeField(&'static FieldDef),
}

/// The values that a name has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    /// No value: it is there or not.
    Nothing,
    Flag,
    Number,
    Text,
    /// Text from a fixed list.
    Choice,
    Bytes,
    Time,
    /// Only the frame tells.
    Any,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Name {
    pub id: &'static str,
    pub help: &'static str,
    pub subject: Subject,
    pub holds: Type,
}

const fn property(id: &'static str, property: Property, holds: Type, help: &'static str) -> Name {
    Name { id, help, subject: Subject::Property(property), holds }
}

pub(super) static PROTOCOL: Name = property("protocol", Property::Protocol, Type::Choice, "The row's protocol.");

static PROPERTIES: [Name; 19] = [
    PROTOCOL,
    property("valid", Property::Valid, Type::Flag, "The row has no error. Noise is not valid."),
    property("kind", Property::Kind, Type::Choice, "Whether the row is a frame, noise, filler or an event."),
    property("length", Property::Length, Type::Number, "The number of bytes in the row."),
    property("bytes", Property::Bytes, Type::Bytes, "The row's bytes, as they were sent."),
    property("index", Property::Index, Type::Number, "The row's number, from 0."),
    property("offset", Property::Offset, Type::Number, "The number of bytes in all earlier rows."),
    property("time", Property::Time, Type::Time, "When the row was captured, or else the time that it states."),
    property("direction", Property::Direction, Type::Choice, "Whether the row was received or sent."),
    property("topic", Property::Topic, Type::Text, "The MQTT topic."),
    property("summary", Property::Summary, Type::Text, "The row's summary line."),
    property("diagnostic", Property::Diagnostic, Type::Choice, "The id of an error, warning or note."),
    property("severity", Property::Severity, Type::Choice, "The severity of a diagnostic."),
    property("source", Property::Source, Type::Text, "The device: an origin, MAC or address."),
    property("channel", Property::Channel, Type::Text, "The channel of a measurement."),
    property("sample", Property::Sample, Type::Number, "A measured value; sample[X] is one of channel X."),
    property("unit", Property::Unit, Type::Text, "The unit of a measurement."),
    property("lost", Property::Lost, Type::Number, "How many sequence numbers are missing before the frame."),
    property("request", Property::Request, Type::Nothing, "The frame asks for an answer."),
];

pub(super) fn all() -> impl Iterator<Item = Name> {
    let field = |def: &'static FieldDef, subject| Name { id: def.id, help: def.help, subject, holds: type_of(def) };
    let reported = all_fields().map(move |def| field(def, Subject::Field(def)));
    let added = [&UNREAD, &EXACT_BYTES].map(|def| field(def, Subject::TreeField(def)));
    PROPERTIES.iter().copied().chain(reported).chain(added)
}

pub(super) fn find(id: &str) -> Option<Name> {
    all().find(|name| name.id.eq_ignore_ascii_case(id))
}

pub(super) fn diagnostics() -> impl Iterator<Item = &'static DiagnosticDef> {
    PROTOCOLS.iter().flat_map(|protocol| protocol.diagnostics).chain(common::ALL).copied()
}

fn type_of(def: &FieldDef) -> Type {
    match def.wire {
        Wire::Group => Type::Nothing,
        Wire::Flag(_) => Type::Flag,
        Wire::Text | Wire::PaddedText(_) | Wire::TerminatedText => Type::Text,
        Wire::Bytes | Wire::FixedBytes(_) => Type::Bytes,
        Wire::Derived | Wire::Varying if !matches!(def.style, Style::Enum(_) | Style::Row) => Type::Any,
        _ => Type::Number,
    }
}

/// The candidate that `typed` is most likely a slip for, if any is close.
pub(super) fn nearest(typed: &str, candidates: &mut dyn Iterator<Item = &'static str>) -> Option<&'static str> {
    let typed = typed.chars().take(64).collect::<String>().to_ascii_lowercase();
    let slips = |candidate: &str| {
        let candidate = candidate.to_ascii_lowercase();
        // A name whose protocol was left out, or that was cut short, is one slip away.
        let is_part = candidate.ends_with(&format!(".{typed}")) || typed.len() > 2 && candidate.starts_with(&typed);
        if is_part { 1 } else { strsim::osa_distance(&typed, &candidate) }
    };
    let scored = candidates.map(|candidate| (slips(candidate), candidate));
    let (slips, best) = scored.min_by_key(|(slips, candidate)| (*slips, candidate.len().abs_diff(typed.len())))?;
    (slips <= typed.len().div_ceil(3)).then_some(best)
}

impl Name {
    pub fn style(&self) -> Style {
        if let Subject::Field(def) = self.subject { def.style } else { Style::Plain }
    }

    /// The codes of an enum, with their labels.
    pub fn codes(&self) -> &'static [(u64, &'static str)] {
        if let Style::Enum(codes) = self.style() { codes } else { &[] }
    }

    /// The values of a `Type::Choice` or `Type::Flag`, each with an explanation.
    pub fn choices(&self) -> Vec<(&'static str, &'static str)> {
        match self.subject {
            _ if self.holds == Type::Flag => vec![("true", ""), ("false", "")],
            Subject::Property(Property::Protocol) => PROTOCOLS.map(|protocol| (protocol.id, protocol.name)).into(),
            Subject::Property(Property::Diagnostic) => diagnostics().map(|def| (def.id, def.title)).collect(),
            Subject::Property(Property::Direction) => vec![("rx", "Received"), ("tx", "Sent")],
            Subject::Property(Property::Severity) => vec![("error", ""), ("warning", ""), ("note", "")],
            Subject::Property(Property::Kind) => vec![
                ("frame", "A frame, good or bad"),
                ("noise", "Bytes outside any frame"),
                ("idle", "Legal filler between frames"),
                ("event", "Something that happened on the link"),
            ],
            _ => Vec::new(),
        }
    }
}

impl Subject {
    #[inline]
    pub fn is(self, property: Property) -> bool {
        matches!(self, Self::Property(own) if own == property)
    }

    /// Whether it takes a dissector to know the value.
    pub fn is_inside(self) -> bool {
        use Property::{Bytes, Direction, Index, Kind, Length, Offset, Protocol};
        !matches!(self, Self::Property(Protocol | Kind | Index | Offset | Length | Bytes | Direction))
    }

    pub fn ask_for(self, wants: &mut Wants) {
        use Property::{Channel, Lost, Request, Sample, Source, Summary, Time, TimeOfDay, Unit};
        match self {
            Self::Field(_) => wants.fields = true,
            Self::Property(Summary) => wants.summary = true,
            Self::Property(Source) => wants.source = true,
            Self::Property(Channel | Sample | Unit | Time | TimeOfDay) => wants.samples = true,
            Self::Property(Lost | Request) => wants.facts = true,
            Self::Property(_) | Self::TreeField(_) => {}
        }
    }
}
