//! Points in time, with the kind of clock that they were read from.

use std::fmt;

use chrono::{DateTime, Datelike, NaiveDate, Timelike};

const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// What a time is measured against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Clock {
    Utc,
    /// A calendar date and time in an unknown zone.
    Local,
    /// No date: the time since a recording began, or since midnight.
    Elapsed,
}

/// A time to the nanosecond. Dates reach from 1678 to 2262; constructors return `None` outside that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    pub(crate) nanos: i64,
    pub(crate) clock: Clock,
}

impl Time {
    pub(crate) const fn new(nanos: i64, clock: Clock) -> Self {
        Self { nanos, clock }
    }

    #[inline]
    pub(crate) fn unix_seconds(seconds: i64) -> Option<Self> {
        Some(Self::new(seconds.checked_mul(NANOS_PER_SECOND)?, Clock::Utc))
    }

    #[inline]
    pub(crate) fn unix_millis(millis: i64) -> Option<Self> {
        Some(Self::new(millis.checked_mul(1_000_000)?, Clock::Utc))
    }

    /// A date and time of day without a zone.
    pub(crate) fn local([year, month, day]: [u32; 3], [hour, minute, second]: [u32; 3]) -> Option<Self> {
        let date = NaiveDate::from_ymd_opt(year.try_into().ok()?, month, day)?;
        Some(Self::new(date.and_hms_opt(hour, minute, second)?.and_utc().timestamp_nanos_opt()?, Clock::Local))
    }

    #[inline]
    pub(crate) fn plus_nanos(self, nanos: i64) -> Option<Self> {
        Some(Self::new(self.nanos.checked_add(nanos)?, self.clock))
    }

    /// Seconds since 1970, or since the start for a time without a date.
    pub fn seconds(self) -> f64 {
        self.nanos as f64 / NANOS_PER_SECOND as f64
    }

    /// Whether the time has a date, and so prints as RFC 3339.
    pub fn has_date(self) -> bool {
        self.clock != Clock::Elapsed
    }
}

/// RFC 3339 with 3, 6 or 9 decimals; a time without a date prints as `10:00:01.250`.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fraction = if self.has_date() {
            let at = DateTime::from_timestamp_nanos(self.nanos);
            write!(f, "{:04}-{:02}-{:02}T", at.year(), at.month(), at.day())?;
            write!(f, "{:02}:{:02}:{:02}", at.hour(), at.minute(), at.second())?;
            at.nanosecond()
        } else {
            let seconds = self.nanos.unsigned_abs() / NANOS_PER_SECOND as u64;
            let sign = if self.nanos < 0 { "-" } else { "" };
            write!(f, "{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
            (self.nanos.unsigned_abs() % NANOS_PER_SECOND as u64) as u32
        };
        match fraction {
            _ if fraction % 1_000_000 == 0 => write!(f, ".{:03}", fraction / 1_000_000)?,
            _ if fraction % 1_000 == 0 => write!(f, ".{:06}", fraction / 1_000)?,
            _ => write!(f, ".{fraction:09}")?,
        }
        f.write_str(if self.clock == Clock::Utc { "Z" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_clock_prints_in_its_own_form() {
        assert_eq!(Time::unix_millis(1_700_000_000_250).unwrap().to_string(), "2023-11-14T22:13:20.250Z");
        assert_eq!(Time::local([2024, 2, 29], [23, 59, 1]).unwrap().to_string(), "2024-02-29T23:59:01.000");
        assert_eq!(Time::new(90_001_286_800, Clock::Elapsed).to_string(), "00:01:30.001286800");
        assert_eq!(Time::new(-1_500_000, Clock::Elapsed).to_string(), "-00:00:00.001500");
    }

    #[test]
    fn impossible_times_are_refused() {
        assert_eq!(Time::local([2023, 2, 29], [0, 0, 0]), None);
        assert_eq!(Time::unix_millis(i64::MAX), None);
    }
}
