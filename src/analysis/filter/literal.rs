//! What a value in a filter means, given the name that it is compared with.

use std::net::Ipv4Addr;

use super::check::{Number, Values};
use super::names::{Name, Type, nearest};
use super::token::{Fault, Shape, Token};
use super::write::as_value;
use crate::model::text::{Printable, from_hex};
use crate::model::{Style, Time};

/// How many choices a message lists.
const CHOICES_LISTED: usize = 8;

/// Adds every meaning that `token` can have for `==` with `name`.
pub(super) fn add_value<'a>(name: &Name, token: Token<'a>, values: &mut Values) -> Result<(), Fault<'a>> {
    let spelling = token.spelling()?;
    let text = String::from_utf8_lossy(&spelling);
    match name.holds {
        Type::Choice => {
            let choices: Vec<_> = name.choices().into_iter().map(|(choice, _)| choice).collect();
            let choice = choices.iter().find(|choice| choice.eq_ignore_ascii_case(&text));
            values.texts.push((*choice.ok_or_else(|| no_such_value(name, token, &text, &choices))?).into());
        }
        _ if is_day(name, token) => values.ranges.push((bound(name, token)?, upper_bound(name, token)?)),
        Type::Flag | Type::Number | Type::Time | Type::Nothing => values.numbers.extend(numbers(name, token)?),
        Type::Any | Type::Text | Type::Bytes => {
            values.numbers.extend(numbers(name, token).unwrap_or_default());
            // JSON shows opaque bytes as a string of hex, which people copy with its quotes.
            values.bytes.extend(bytes(name, &text).filter(|_| token.shape == Shape::Quoted));
            add_needle(name, token, values)?;
        }
    }
    Ok(())
}

/// Adds every meaning that `token` can have for `contains`.
pub(super) fn add_needle<'a>(name: &Name, token: Token<'a>, values: &mut Values) -> Result<(), Fault<'a>> {
    let spelling = token.spelling()?;
    match bytes(name, token.text) {
        _ if token.shape == Shape::Quoted => values.bytes.push(spelling.clone()),
        Some(bytes) => {
            values.texts.extend(token.text.contains([':', ' ']).then(|| bytes.clone()));
            values.bytes.push(bytes);
        }
        None if name.holds == Type::Bytes => {
            return Err(token.instead_of("pairs of hex digits, such as 7e:00:05, or text in quotes"));
        }
        None => {}
    }
    values.texts.push(spelling);
    Ok(())
}

/// The codes of the enum `name` whose labels contain `token`, in any case.
pub(super) fn codes_containing<'a>(name: &Name, token: Token<'a>) -> Result<Values, Fault<'a>> {
    let part = String::from_utf8_lossy(&token.spelling()?).to_ascii_lowercase();
    let numbers = codes_where(name, &|label| label.to_ascii_lowercase().contains(&part));
    match numbers.is_empty() {
        true => Err(token.fault(format!("no label of {} contains this", name.id))),
        false => Ok(Values { numbers, ..Values::default() }),
    }
}

/// The one number that `token` stands for beside `<` or `..`.
pub(super) fn bound<'a>(name: &Name, token: Token<'a>) -> Result<Number, Fault<'a>> {
    numbers(name, token)?.first().copied().ok_or_else(|| token.instead_of("a number"))
}

/// The same, but a date without a time of day stands for its last moment instead of its first.
pub(super) fn upper_bound<'a>(name: &Name, token: Token<'a>) -> Result<Number, Fault<'a>> {
    let text = String::from_utf8_lossy(&token.spelling()?).into_owned();
    let last_moment = || moment(name, &format!("{}T23:59:59.999999999", text.trim_end_matches('Z')));
    is_day(name, token).then(last_moment).flatten().map_or_else(|| bound(name, token), Ok)
}

/// Whether `token` is a date without a time of day.
fn is_day(name: &Name, token: Token<'_>) -> bool {
    let is_time = name.holds == Type::Time || matches!(name.style(), Style::Time { .. });
    is_time && !token.text.contains(':') && token.text.matches('-').count() == 2
}

/// A time, in the ticks that `name` counts.
fn moment(name: &Name, text: &str) -> Option<Number> {
    let Style::Time { epoch, nanos_per_tick } = name.style() else { return nanos(text).map(Number::integer) };
    (nanos(text)? - i128::from(epoch) * 1_000_000_000).checked_div(nanos_per_tick.into()).map(Number::integer)
}

/// Whether `token`, taken as a time, has a date.
pub(super) fn has_date(token: Token<'_>) -> bool {
    token.text.contains('-')
}

/// One number, or each code of a label that several share.
fn numbers<'a>(name: &Name, token: Token<'a>) -> Result<Vec<Number>, Fault<'a>> {
    let spelling = token.spelling()?;
    let text = String::from_utf8_lossy(&spelling);
    let mut codes = codes_where(name, &|label| label.eq_ignore_ascii_case(&text));
    // A label may look like a number. Without quotes, a number is a code.
    let is_label = token.shape == Shape::Quoted && !codes.is_empty();
    let plain = Number::parse(&text).filter(|_| !is_label);
    if codes.is_empty() {
        codes = codes_where(name, &|label| label.replace([' ', '-'], "_").eq_ignore_ascii_case(&text));
    }
    let number = match (name.holds, name.style()) {
        (Type::Time, _) => moment(name, &text),
        (Type::Flag, _) => flag(&text),
        (_, Style::Time { .. }) if plain.is_none() && has_date(token) => moment(name, &text),
        (Type::Any, _) => plain.or_else(|| flag(&text)),
        _ => plain,
    };
    match (number, name.holds) {
        (Some(number), _) => Ok(vec![number]),
        _ if !codes.is_empty() => Ok(codes),
        _ if !name.codes().is_empty() => {
            let labels: Vec<_> = name.codes().iter().map(|(_, label)| *label).collect();
            Err(no_such_value(name, token, &text, &labels))
        }
        (_, Type::Time) => Err(token.instead_of("a time such as 2024-05-17T10:00:00Z or 10:00:01.250")),
        (_, Type::Flag) => Err(token.instead_of("true or false")),
        _ => Err(token.instead_of("a number")),
    }
}

fn codes_where(name: &Name, fits: &dyn Fn(&str) -> bool) -> Vec<Number> {
    name.codes().iter().filter(|(_, label)| fits(label)).map(|(code, _)| Number::integer((*code).into())).collect()
}

fn flag(text: &str) -> Option<Number> {
    let spellings = ["false", "true", "no", "yes", "0", "1"];
    let at = spellings.iter().position(|spelling| spelling.eq_ignore_ascii_case(text))?;
    Some(Number::integer(at as i128 % 2))
}

fn bytes(name: &Name, text: &str) -> Option<Vec<u8>> {
    let dotted = || Some(text.parse::<Ipv4Addr>().ok().filter(|_| name.style() == Style::Ipv4)?.octets().into());
    from_hex(text.strip_prefix("0x").unwrap_or(text)).filter(|bytes| !bytes.is_empty()).or_else(dotted)
}

/// Since 1970 for `2024-05-17` and `2024-05-17T10:00:01.250Z`; since midnight for `10:00` and `10:00:01.250`.
fn nanos(text: &str) -> Option<i128> {
    let text = text.strip_suffix('Z').unwrap_or(text);
    let parts =
        |text: &str, separator| text.split(separator).map(|part| part.parse().ok()).collect::<Option<Vec<u32>>>();
    let (midnight, clock) = match text.contains('-') {
        true => {
            let (date, clock) = text.split_once(['T', ' ']).unwrap_or((text, "0:0"));
            (Time::local(parts(date, '-')?.try_into().ok()?, [0; 3])?.nanos, clock)
        }
        false => (0, text),
    };
    let (clock, decimals) = clock.split_once('.').unwrap_or((clock, "0"));
    let fraction = i128::from(decimals.parse::<u32>().ok()?) * 10_i128.pow(9_usize.checked_sub(decimals.len())? as u32);
    let [hours, minutes, seconds] = match parts(clock, ':')?[..] {
        [hours, minutes @ 0..60] if fraction == 0 => [hours, minutes, 0].map(i128::from),
        [hours, minutes @ 0..60, seconds @ 0..60] => [hours, minutes, seconds].map(i128::from),
        _ => return None,
    };
    Some(i128::from(midnight) + (hours * 3600 + minutes * 60 + seconds) * 1_000_000_000 + fraction)
}

fn no_such_value<'a>(name: &Name, token: Token<'a>, text: &str, choices: &[&'static str]) -> Fault<'a> {
    let mut message = format!("{} is never {}", name.id, Printable(token.text.as_bytes()));
    let suggestion = nearest(text, &mut choices.iter().copied()).map(as_value);
    if suggestion.is_none() {
        let listed: Vec<_> = choices.iter().take(CHOICES_LISTED).map(|choice| as_value(choice)).collect();
        let more = if choices.len() > CHOICES_LISTED { ", …" } else { "" };
        message = format!("{message}; choose from {}{more}", listed.join(", "));
    }
    token.fault(message).suggesting(suggestion)
}
