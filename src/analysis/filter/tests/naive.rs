//! Random filters, evaluated by the sink and by walking full trees.

use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::Index as Pick;

use crate::analysis::filter::corpus::Traffic;
use crate::analysis::filter::{Filter, Quoted};
use crate::model::text::{from_hex, to_hex};
use crate::model::{Field, Row, RowKind, Value, Wire};
use crate::protocol::PROTOCOLS;
use crate::testkit::for_seeded;

#[derive(Clone, Debug, PartialEq)]
enum Known {
    Group,
    Flag(bool),
    Number(f64),
    Text(String),
    Bytes(Vec<u8>),
    /// The tree does not tell text from bytes here, so only presence is tried.
    Unclear,
}

type Facts = BTreeMap<String, Vec<Known>>;

#[derive(Clone, Debug)]
enum Shape {
    /// Picks a row, a name in it, one of its values and an operator.
    Test([Pick; 4]),
    Not(Box<Shape>),
    Join(bool, Box<Shape>, Box<Shape>),
}

fn known(value: &Value, wire: Option<Wire>) -> Known {
    match (value, wire) {
        (_, Some(Wire::Group)) => Known::Group,
        (Value::Bool(flag), _) => Known::Flag(*flag),
        (Value::Integer(_) | Value::Number(_), _) => Known::Number(value.as_f64().unwrap()),
        (Value::Text(hex), Some(Wire::Bytes | Wire::FixedBytes(_))) => Known::Bytes(from_hex(hex).unwrap()),
        (Value::Text(text), Some(Wire::Text | Wire::PaddedText(_) | Wire::TerminatedText)) => Known::Text(text.clone()),
        _ => Known::Unclear,
    }
}

fn facts(row: &Row) -> Facts {
    let mut facts = Facts::new();
    let mut add = |name: &str, value: Known| facts.entry(name.into()).or_default().push(value);
    let text = |text: &str| Known::Text(text.into());
    Field::walk(&row.fields).for_each(|field| add(&field.id, known(&field.value, field.wire)));
    for sample in &row.samples {
        add("sample", known(&sample.value, None));
        add(&format!("sample[{}]", Quoted(sample.channel.as_bytes())), known(&sample.value, None));
        add("channel", text(&sample.channel));
        sample.unit.iter().for_each(|unit| add("unit", text(unit)));
    }
    for diagnostic in &row.diagnostics {
        add("diagnostic", text(diagnostic.id));
        add("severity", text(diagnostic.severity.name()));
    }
    row.protocol.iter().for_each(|protocol| add("protocol", text(protocol)));
    row.direction.iter().for_each(|direction| add("direction", text(direction.name())));
    row.topic.iter().for_each(|topic| add("topic", text(topic)));
    add("kind", text(row.kind.name()));
    add("summary", text(&row.summary));
    add("valid", Known::Flag(row.valid));
    add("bytes", Known::Bytes(row.bytes.clone()));
    for (name, number) in [("index", row.index), ("offset", row.offset), ("length", row.bytes.len() as u64)] {
        add(name, Known::Number(number as f64));
    }
    facts
}

type Passes = Box<dyn Fn(&Known) -> bool>;

/// The text after the name, and what it means.
fn comparison(value: Known, pick: &Pick) -> (String, Passes) {
    let is_present: Passes = Box::new(|known| *known != Known::Flag(false));
    let spelled = match &value {
        Known::Flag(flag) => flag.to_string(),
        Known::Number(number) if number.is_finite() => number.to_string(),
        Known::Text(text) if !text.contains(char::REPLACEMENT_CHARACTER) => Quoted(text.as_bytes()).to_string(),
        Known::Bytes(bytes) if (2..200).contains(&bytes.len()) => to_hex(bytes),
        _ => return (String::new(), is_present),
    };
    let order = |number: f64, wanted: fn(Ordering) -> bool| -> Passes {
        Box::new(move |known| matches!(known, Known::Number(own) if own.partial_cmp(&number).is_some_and(wanted)))
    };
    match (pick.index(8), value) {
        (0, _) => (String::new(), is_present),
        (1, value) => (format!(" != {spelled}"), Box::new(move |known| *known != value)),
        (2, Known::Number(number)) => (format!(" < {spelled}"), order(number, Ordering::is_lt)),
        (3, Known::Number(number)) => (format!(">={spelled}"), order(number, Ordering::is_ge)),
        (4, Known::Number(number)) => (format!(" <= {spelled}"), order(number, Ordering::is_le)),
        (5, Known::Number(number)) => (format!(" > {}", number - 0.25), order(number - 0.25, Ordering::is_gt)),
        (6, Known::Number(number)) => (
            format!(" in {{0, {spelled}..{}}}", number + 3.0),
            Box::new(
                move |known| matches!(known, Known::Number(n) if *n == 0.0 || (number..=number + 3.0).contains(n)),
            ),
        ),
        (2..5, Known::Bytes(bytes)) => (
            format!(" contains {:02x}:{:02x}", bytes[0], bytes[1]),
            Box::new(move |known| matches!(known, Known::Bytes(own) if own.windows(2).any(|two| two == &bytes[..2]))),
        ),
        (2..5, Known::Text(text)) => {
            let part: String = text.chars().skip(1).take(2).collect();
            let spelled = format!(" contains {}", Quoted(part.as_bytes()));
            (spelled, Box::new(move |known| matches!(known, Known::Text(own) if own.contains(&part))))
        }
        (_, value) => (format!(" == {spelled}"), Box::new(move |known| *known == value)),
    }
}

/// The filter, and whether each row passes it.
fn realise(shape: &Shape, rows: &[Facts]) -> (String, Vec<bool>) {
    match shape {
        Shape::Test([row, name, value, operator]) => {
            let facts = row.get(rows);
            let (name, values) = facts.iter().nth(name.index(facts.len())).unwrap();
            let value = value.get(values).clone();
            let is_alike = |other: &Known| std::mem::discriminant(other) == std::mem::discriminant(&value);
            let has_one_type = rows.iter().filter_map(|row| row.get(name)).flatten().all(is_alike);
            let (text, passes) = comparison(if has_one_type { value } else { Known::Unclear }, operator);
            let holds = |row: &Facts| row.get(name).is_some_and(|values| values.iter().any(&passes));
            (format!("{name}{text}"), rows.iter().map(holds).collect())
        }
        Shape::Not(inner) => {
            let (text, passes) = realise(inner, rows);
            (format!("!({text})"), passes.into_iter().map(|passes| !passes).collect())
        }
        Shape::Join(both, left, right) => {
            let ((left, lefts), (right, rights)) = (realise(left, rows), realise(right, rows));
            let passes = lefts.into_iter().zip(rights).map(|(a, b)| if *both { a && b } else { a || b }).collect();
            (if *both { format!("{left} && {right}") } else { format!("({left} || {right})") }, passes)
        }
    }
}

#[test]
fn the_sink_agrees_with_a_walk_over_full_trees() {
    let shape = any::<[Pick; 4]>().prop_map(Shape::Test).prop_recursive(3, 6, 2, |inner| {
        let not = inner.clone().prop_map(|shape| Shape::Not(shape.into()));
        prop_oneof![
            not,
            (any::<bool>(), inner.clone(), inner).prop_map(|(both, a, b)| Shape::Join(both, a.into(), b.into()))
        ]
    });
    for protocol in PROTOCOLS {
        let (traffic, telling) = (Traffic::demo(protocol), Cell::new(0));
        let rows: Vec<Row> = traffic.views().map(|view| view.to_row()).collect();
        assert!(rows.iter().any(|row| row.kind == RowKind::Frame), "{protocol:?}");
        let facts: Vec<Facts> = rows.iter().map(facts).collect();
        for_seeded(120, &shape, |shape| {
            let (text, expected) = realise(&shape, &facts);
            let filter = Filter::parse(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(traffic.views().map(|view| filter.matches(&view)).collect::<Vec<_>>(), expected, "{text}");
            telling.set(telling.get() + u32::from(expected.contains(&true) && expected.contains(&false)));
        });
        assert!(telling.get() > 60, "only {} filters tell the rows of {protocol:?} apart", telling.get());
    }
}
