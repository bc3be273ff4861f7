//! Reports a frame's fields. Its faults have been reported while outlining it.

use super::fields::{self, EXTENDED, Element, flag};
use super::history::{Context, Request, Step};
use super::outline::{Ending, Outline};
use super::parts::{Part, Parts};
use super::protocol_type::ProtocolType;
use super::summary::{Content, Stations};
use super::{checksums, coding};
use crate::model::text::{Counted, Spaced};
use crate::model::{Cursor, Outcome, Raw};

/// Up to this many single nibbles are also shown paired into bytes.
const MOST_PAIRED: usize = 32;

pub fn report_frame(outline: &Outline, cursor: &mut Cursor<'_, '_>) -> Outcome {
    cursor.byte(&fields::START)?;
    let in_header = |part: &Part| !part.is_data() && part.lead != flag::CHECKSUM;
    let mut parts = Parts::new(cursor.frame()).take_while(|part| part.start < outline.end).peekable();
    while let Some(part) = parts.next() {
        if in_header(&part) {
            cursor.group(&fields::HEADER, |cursor| {
                let mut run = std::iter::once(part).chain(std::iter::from_fn(|| parts.next_if(in_header)));
                run.try_for_each(|part| report_header_part(part, outline, cursor))
            })?;
            if part.start == 1 {
                cursor.describe(format_args!("{}", Stations(outline)));
            }
        } else if part.is_data() {
            cursor.group(&fields::DATA, |cursor| report_data(part, cursor))?;
            describe_data(part, cursor);
        } else {
            // A second checksum is an error, and was not compared.
            let outline = Some(outline).filter(|outline| outline.check.is_some_and(|first| first.start == part.start));
            cursor.group(&fields::CHECK, |cursor| report_check(part, outline, cursor))?;
            if let Some(comparison) = outline.and_then(|outline| outline.comparison) {
                let verdict = if comparison.found == comparison.expected { "correct" } else { "wrong" };
                cursor.describe(format_args!("{}, {verdict}", comparison.algorithm.name));
            }
        }
    }
    if outline.ending == Ending::EndFlag {
        cursor.byte(&fields::END)?;
    }
    Ok(())
}

fn report_header_part(part: Part, outline: &Outline, cursor: &mut Cursor<'_, '_>) -> Outcome {
    let body = &cursor.frame()[part.body()];
    match (Element::of(part.lead), part.lead) {
        (Some(element), _) => report_element(element, part, outline, cursor)?,
        (_, flag::FEATURES) => {
            cursor.byte(&fields::FEATURES_FLAG)?;
            if !body.is_empty() {
                cursor.byte(&fields::FEATURES)?;
            }
        }
        (_, flag::SUBFRAME) => {
            for def in [&fields::SUBFRAME_FLAG, &fields::SUBFRAME, &fields::SUBFRAME_TOTAL].iter().take(1 + body.len())
            {
                cursor.byte(def)?;
            }
            if let [_, 0] = body {
                cursor.describe(format_args!("0 (unknown)"));
            }
        }
        (_, flag::CUSTOM) => match body.first() {
            Some(code) => cursor.take_with(&fields::CUSTOM_FLAG, 2, *code)?,
            None => cursor.skip(1),
        },
        (_, signal) => cursor.take_with(fields::field_of(signal), 1, true)?,
    }
    Ok(())
}

fn report_element(element: Element, part: Part, outline: &Outline, cursor: &mut Cursor<'_, '_>) -> Outcome {
    let (def, is_extended) = (element.field(), part.lead & 0xf == EXTENDED);
    let Some(value) = part.value(element, cursor.frame()) else {
        cursor.skip(1);
        return Ok(());
    };
    if !element.is_number() {
        cursor.take_with(def, 1, value)?;
        if def.label_of(value.into()).is_none() {
            cursor.describe(format_args!("reserved (0x{value:X})"));
        } else if !part.body().is_empty() {
            cursor.byte(element.extension())?;
        }
        return Ok(());
    }
    cursor.take_with(def, part.span().len(), value)?;
    match (element, value, is_extended) {
        (Element::Sequence, 0, false) => cursor.describe(format_args!("0 (unused)")),
        (Element::From, 0, false) => cursor.describe(format_args!("0 (unassigned)")),
        (Element::To, 0, false) => cursor.describe(format_args!("0 (broadcast)")),
        (Element::From | Element::To, ..) if value.is_ascii_alphanumeric() => {
            cursor.describe(format_args!("{value} ('{}')", char::from(value)));
        }
        (Element::Length, ..) => {
            cursor.describe(format_args!("{}", Counted(value.into(), "byte")));
            if let Some(data) = outline.data {
                cursor.covers(data.body());
            }
        }
        _ => {}
    }
    if is_extended {
        cursor.derive(element.extension(), true);
    }
    Ok(())
}

fn report_data(part: Part, cursor: &mut Cursor<'_, '_>) -> Outcome {
    let data = &cursor.frame()[part.body()];
    cursor.take_with(&fields::DATA_TYPE, part.body().start - part.start, part.lead)?;
    let def = match part.lead {
        flag::NIBBLES | flag::TWELVE_BIT => return report_values(part, cursor),
        flag::BINARY => &fields::BINARY,
        flag::CUSTOM_DATA => &fields::CUSTOM_DATA,
        _ => &fields::TEXT,
    };
    cursor.take(def, data.len()).map(drop)
}

fn report_values(part: Part, cursor: &mut Cursor<'_, '_>) -> Outcome {
    let is_nibbles = part.lead == flag::NIBBLES;
    let mut width = 0;
    for (position, (span, value)) in (1u32..).zip(coding::values(part.lead, &cursor.frame()[part.body()])) {
        if is_nibbles && span.len() != width {
            width = span.len();
            cursor.derive(&fields::NIBBLE_DIGITS, width);
        }
        let (def, digits) = if is_nibbles { (&fields::NIBBLE_VALUE, width) } else { (&fields::VALUE_12_BIT, 3) };
        cursor.take_with(def, span.len(), value)?;
        cursor.relabel(format_args!("Value {position}"));
        cursor.describe(format_args!("{value} (0x{value:0digits$X})"));
    }
    cursor.skip(part.end - cursor.position());
    Ok(())
}

fn describe_data(part: Part, cursor: &mut Cursor<'_, '_>) {
    let data = &cursor.frame()[part.body()];
    let content = Content(part.lead, data);
    let may_be_pairs =
        part.lead == flag::NIBBLES && (2..=MOST_PAIRED).contains(&data.len()) && data.len().is_multiple_of(2);
    if may_be_pairs && data.iter().all(|byte| *byte < 0x10) {
        let pairs: Vec<u8> = data.chunks(2).map(|pair| coding::nibble_value(pair) as u8).collect();
        cursor.describe(format_args!("{content} (if meant as pairs: hex {})", Spaced(&pairs)));
    } else {
        cursor.describe(format_args!("{content}"));
    }
}

fn report_check(part: Part, outline: Option<&Outline>, cursor: &mut Cursor<'_, '_>) -> Outcome {
    cursor.byte(&fields::CHECKSUM_FLAG)?;
    let digits = &cursor.frame()[part.body()];
    if digits.is_empty() {
        return Ok(());
    }
    let (value, width) = (coding::nibble_value(digits), digits.len());
    let code = outline.and_then(|outline| outline.in_use(Element::ChecksumType));
    let comparison = outline.and_then(|outline| outline.comparison);
    if code.is_some_and(|code| checksums::by_type(code).is_none()) {
        cursor.take_with(&fields::CUSTOM_CHECKSUM, width, format!("{value:0width$X}").as_str())?;
        cursor.describe(format_args!("0x{value:0width$X} (not verified)"));
    } else {
        cursor.take_with(&fields::CHECKSUM, width, value)?;
        match comparison.map(|comparison| comparison.expected).filter(|expected| *expected != value) {
            Some(expected) => cursor.describe(format_args!("0x{value:0width$X} (should be 0x{expected:0width$X})")),
            None => cursor.describe(format_args!("0x{value:0width$X}")),
        }
    }
    if let Some(covered) = outline.and_then(Outline::covered) {
        cursor.covers(covered);
    }
    if let Some(matched) = comparison.filter(|it| it.found == it.expected && checksums::is_fletcher(it.algorithm)) {
        cursor.derive(&fields::FLETCHER_FORM, u8::from(std::ptr::eq(matched.algorithm, &checksums::PLAIN_FLETCHER)));
    }
    Ok(())
}

pub fn report_context(
    row: u64,
    outline: &Outline,
    context: &Context,
    protocol_type: ProtocolType,
    cursor: &mut Cursor<'_, '_>,
) -> Outcome {
    cursor.skip(cursor.remaining());
    cursor.group(&fields::CONTEXT, |cursor| {
        for request in Request::answered_by(outline) {
            if let Some(asked) = context.answered_row(request, row) {
                cursor.derive(&fields::ANSWERS, asked);
                cursor.relabel(format_args!("Answers {}", request.name()));
            }
        }
        match context.step {
            Step::Lost(count) | Step::LostAtLeast(count) => cursor.derive(&fields::LOST, count),
            Step::Repeated => cursor.derive(&fields::REPEATED, true),
            Step::Plain | Step::Late(_) | Step::EarlyRollover(_) => {}
        }
        if context.connection != 0 {
            cursor.derive(&fields::CONNECTION_STATE, context.connection);
        }
        if let (Some(message), Some((_, total))) = (&context.assembled.message, outline.subframe) {
            let bytes = message.bytes();
            cursor.derive(&fields::MESSAGE, if message.is_text { Raw::Text(&bytes) } else { Raw::Bytes(&bytes) });
            if total == 0 {
                cursor.relabel(format_args!("Message so far"));
            }
            cursor.derive(&fields::FIRST_SUBFRAME, message.first_row);
        }
        cursor.derive_text(&fields::PROTOCOL_TYPE, format_args!("{protocol_type}"));
        Ok(())
    })
}
