//! Reads the dates and times that logs put before their bytes.

use std::ops::{Range, RangeInclusive};

use super::output::Output;
use super::registry::{Head, content};
use super::tokens::split_while;
use crate::model::{Clock, Time};

const SECOND: i64 = 1_000_000_000;
const DAY: i64 = 86_400 * SECOND;

/// The numbers that pass for a Unix time: the years 2014 to 2036.
pub const UNIX_TIMES: Range<i64> = 1_400_000_000..2_100_000_000;

/// What may stand before a time.
pub const OPENERS: [char; 5] = [' ', '\t', '[', '(', '"'];

/// A time at the start of some text.
pub struct Stamped<'a> {
    /// `None` for a date alone.
    pub time: Option<Time>,
    pub rest: &'a str,
    /// It could be bytes too, as 10:20:30 can.
    pub doubtful: bool,
}

/// Reads the times of one log, in order.
#[derive(Default)]
pub struct Timeline {
    /// Whether 01/02/2026 is in February, once a date has shown it.
    day_first: Option<bool>,
    guessed: bool,
    /// The latest time of day, with the midnights that have passed.
    latest: i64,
}

impl Timeline {
    pub fn new(head: Head<'_>) -> Self {
        let mut timeline = Self::default();
        content(head).for_each(|text| _ = timeline.date(text.trim_start_matches(OPENERS)));
        Self { day_first: timeline.day_first, ..Self::default() }
    }

    /// Says so if the order of day and month was a guess.
    pub fn report(&self, out: &mut Output) {
        out.loaded.remarks.extend(self.guessed.then(|| "dates read as month/day/year".into()));
    }

    pub fn read<'a>(&mut self, text: &'a str) -> Option<Stamped<'a>> {
        // Most lines are plain bytes, and leave here.
        let (digits, rest) = split_while(text, u8::is_ascii_digit);
        if digits.is_empty() || (digits.len() < 10 && rest.starts_with(' ')) {
            return None;
        }
        if let Some((date, rest)) = self.date(text) {
            let midnight = Time::local(date, [0; 3])?;
            let Some((nanos, _, rest)) = time_of_day(rest.trim_start_matches([' ', 'T', ',', ';', '\t', '_'])) else {
                return ends_cleanly(rest).then_some(Stamped { time: None, rest, doubtful: false });
            };
            let (time, rest) = match zone(rest) {
                Some((east, rest)) => (Time::new(midnight.nanos, Clock::Utc).plus_nanos(nanos - east), rest),
                None => (midnight.plus_nanos(nanos), rest),
            };
            return Some(Stamped { time, rest, doubtful: false });
        }
        if let Some((nanos, has_fraction, rest)) = time_of_day(text).filter(|(.., rest)| ends_cleanly(rest)) {
            let today = self.latest / DAY * DAY + nanos;
            self.latest = if today < self.latest - DAY / 2 && today < i64::MAX / 2 { today + DAY } else { today };
            return Some(Stamped { time: Some(Time::new(self.latest, Clock::Elapsed)), rest, doubtful: !has_fraction });
        }
        seconds(digits, rest)
    }

    /// Year, month and day.
    fn date<'a>(&mut self, text: &'a str) -> Option<([u32; 3], &'a str)> {
        let (first, rest) = number(text, 1..=4)?;
        let separator = rest.chars().next().filter(|separator| "-./".contains(*separator))?;
        let named = month_name(&rest[1..]);
        let (second, rest) = named.or_else(|| number(&rest[1..], 1..=2))?;
        let last = rest.strip_prefix(separator)?;
        let (third, rest) = number(last, 1..=4)?;
        let is_year = |year| (1970..2200).contains(&year);
        if is_year(first) {
            return Some(([first, second, third], rest));
        }
        // Three pairs of digits are a date only before a time.
        let is_short = last.len() - rest.len() == 2 && (named.is_some() || time_of_day(rest.trim_start()).is_some());
        let year = Some(if is_short { third + 2000 } else { third }).filter(|year| is_year(*year))?;
        let day_first = match (first, second) {
            _ if named.is_some() || separator == '.' => true,
            (13.., _) => *self.day_first.insert(true),
            (_, 13..) => *self.day_first.insert(false),
            _ => {
                self.guessed |= self.day_first.is_none() && first != second;
                self.day_first == Some(true)
            }
        };
        Some((if day_first { [year, second, first] } else { [year, first, second] }, rest))
    }
}

/// Whether `text` is a date or a time of day, and nothing else.
pub fn is_date_or_time(text: &str) -> bool {
    let is_minute = matches!(text.as_bytes(), [b'0'..=b'2', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']);
    let is_whole = |stamped: Stamped<'_>| stamped.rest.is_empty();
    is_minute || text.contains([':', '-', '/', '.']) && Timeline::default().read(text).is_some_and(is_whole)
}

fn number(text: &str, lengths: RangeInclusive<usize>) -> Option<(u32, &str)> {
    let (digits, rest) = split_while(text, u8::is_ascii_digit);
    Some((digits.parse().ok().filter(|_| lengths.contains(&digits.len()))?, rest))
}

fn month_name(text: &str) -> Option<(u32, &str)> {
    let (name, rest) = text.split_at_checked(3)?;
    let mut months = b"janfebmaraprmayjunjulaugsepoctnovdec".chunks(3);
    Some((months.position(|month| month.eq_ignore_ascii_case(name.as_bytes()))? as u32 + 1, rest))
}

/// Whether a time can end before `rest`, as it cannot in 10:20:30:40.
fn ends_cleanly(rest: &str) -> bool {
    !rest.strip_prefix([':', '.', '-']).unwrap_or(rest).starts_with(|next: char| next.is_ascii_alphanumeric())
}

/// The nanoseconds of at least `least` decimals. A decimal comma must not be mistaken for a separator.
fn fraction(text: &str, least: usize) -> Option<(i64, &str)> {
    let (digits, rest) = split_while(text.strip_prefix(['.', ','])?, u8::is_ascii_digit);
    let is_fraction = text.starts_with('.') || (digits.len() >= 3 && rest.starts_with([' ', '\t', ';', ']', '"']));
    let nanos = digits.bytes().chain([b'0'; 9]).take(9).fold(0, |nanos, digit| nanos * 10 + i64::from(digit - b'0'));
    (is_fraction && digits.len() >= least).then_some((nanos, rest))
}

/// Nanoseconds since midnight, and whether there were decimals.
fn time_of_day(text: &str) -> Option<(i64, bool, &str)> {
    let (hour, rest) = number(text, 1..=2)?;
    let (minute, rest) = number(rest.strip_prefix(':')?, 2..=2)?;
    let (second, rest) = number(rest.strip_prefix(':')?, 2..=2)?;
    // Some terminals put a colon before the milliseconds.
    let millis = rest.strip_prefix(':').and_then(|rest| number(rest, 3..=3));
    let decimals = fraction(rest, 1).or(millis.map(|(millis, rest)| (i64::from(millis) * 1_000_000, rest)));
    let (nanos, rest) = decimals.unwrap_or((0, rest));
    // Zephyr puts the microseconds after a comma.
    let micros = fraction(rest, 3).filter(|(_, after)| decimals.is_some() && after.starts_with(']'));
    let (nanos, rest) = micros.map_or((nanos, rest), |(micros, rest)| (nanos + micros / 1000, rest));
    let (hour, rest) = match rest.split_at_checked(3) {
        Some((" AM" | " am", rest)) => (hour % 12, rest),
        Some((" PM" | " pm", rest)) => (hour % 12 + 12, rest),
        _ => (hour, rest),
    };
    let nanos = i64::from(hour * 3600 + minute * 60 + second) * SECOND + nanos;
    (hour < 24 && minute < 60 && second <= 60).then_some((nanos, decimals.is_some(), rest))
}

/// Nanoseconds east of Greenwich.
fn zone(text: &str) -> Option<(i64, &str)> {
    if let Some(rest) = text.strip_prefix('Z').or_else(|| text.strip_prefix(" UTC")) {
        return Some((0, rest));
    }
    let text = text.strip_prefix(' ').unwrap_or(text);
    let (digits, rest) = number(text.strip_prefix(['+', '-'])?, 2..=4)?;
    let (minutes, rest) = match text.len() - rest.len() {
        5 => (digits / 100 * 60 + digits % 100, rest),
        _ => number(rest.strip_prefix(':')?, 2..=2).map(|(minutes, rest)| (digits * 60 + minutes, rest))?,
    };
    Some((i64::from(minutes) * if text.starts_with('-') { -60 * SECOND } else { 60 * SECOND }, rest))
}

/// A Unix time in seconds or milliseconds, or the seconds since a recording began.
fn seconds<'a>(digits: &str, rest: &'a str) -> Option<Stamped<'a>> {
    let whole: i64 = digits.parse().ok()?;
    let is_unix = digits.len() == 10 && UNIX_TIMES.contains(&whole);
    // 251,138 245 is a list, but 0,138 245 and 251,138;245 begin with a time.
    let is_time = |(_, after): &(i64, &str)| rest.starts_with('.') || whole == 0 || after.starts_with(';');
    let (time, rest, doubtful) = match fraction(rest, 3).filter(is_time) {
        Some((nanos, rest)) => {
            let start = Time::new(whole.checked_mul(SECOND)?, if is_unix { Clock::Utc } else { Clock::Elapsed });
            (start.plus_nanos(nanos), rest, false)
        }
        None if is_unix => (Time::unix_seconds(whole), rest, true),
        None if digits.len() == 13 && UNIX_TIMES.contains(&(whole / 1000)) => (Time::unix_millis(whole), rest, true),
        None => return None,
    };
    ends_cleanly(rest).then_some(Stamped { time, rest, doubtful })
}
