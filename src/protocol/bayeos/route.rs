//! What the wrappers around a frame add up to: its origin, signal strength and time.

use std::fmt::{self, Display};

use super::{codes, fields};
use crate::model::text::Printable;
use crate::model::{Cursor, Fact, Outcome, Time};
use crate::protocol::Frame;

pub struct Route<'a, 'f> {
    pub frame: &'f Frame<'f>,
    /// The source address of the XBee packet, if there is one.
    pub radio: &'a [u8],
    /// The wrappers read so far, as they were sent. The origin is spelled from them only when it is wanted.
    pub wrappers: &'a [u8],
    /// Whether any wrapper adds to the origin.
    pub is_routed: bool,
    /// The weakest hop, in -dBm.
    pub rssi: Option<u8>,
    /// The innermost timestamp, in Unix milliseconds.
    pub timestamp: Option<i64>,
    /// The sum of the delays inside that timestamp, in milliseconds.
    pub delay: Option<i64>,
    /// No checksum around the frame has failed, so its values count as samples.
    pub is_intact: bool,
}

impl<'f> Route<'_, 'f> {
    #[inline]
    pub fn new(frame: &'f Frame<'f>) -> Self {
        let (rssi, timestamp, delay) = (None, None, None);
        Self { frame, radio: &[], wrappers: &[], is_routed: false, rssi, timestamp, delay, is_intact: true }
    }

    pub fn read_rssi(&mut self, cursor: &mut Cursor<'_, '_>) -> Outcome<i16> {
        let rssi = cursor.byte(&fields::HOP_RSSI)?;
        let dbm = -i16::from(rssi);
        cursor.describe(format_args!("{dbm} dBm"));
        self.rssi = self.rssi.max(Some(rssi));
        Ok(dbm)
    }

    /// When the content was sampled, if the wrappers make that differ from the time of reception.
    #[inline]
    pub fn time(&self) -> Option<Time> {
        match (self.timestamp, self.delay) {
            (None, None) => None,
            (Some(timestamp), delay) => Time::unix_millis(timestamp.checked_sub(delay.unwrap_or(0))?),
            (None, Some(delay)) => self.frame.stamp.time?.plus_nanos(delay.checked_mul(-1_000_000)?),
        }
    }

    /// Reports the source and the derived fields, and begins the summary.
    #[inline]
    pub fn report(&self, cursor: &mut Cursor<'_, '_>) {
        if cursor.wants().source {
            match (self.has_hops(), self.frame.stamp.sender) {
                (false, None) => cursor.source(format_args!("")),
                _ => cursor.source(format_args!("{}", Origin(self))),
            }
        }
        if !self.wrappers.is_empty() || !self.radio.is_empty() || cursor.wants().fields {
            self.report_derived(cursor);
        }
    }

    fn report_derived(&self, cursor: &mut Cursor<'_, '_>) {
        if self.has_hops() || self.frame.stamp.sender.is_some() {
            cursor.derive_text(&fields::ORIGIN, format_args!("{}", Origin(self)));
        }
        if self.has_hops() {
            cursor.summary(format_args!("{} · ", Origin(self)));
        }
        if let Some(dbm) = self.rssi.map(|rssi| -i16::from(rssi)) {
            cursor.derive(&fields::RSSI, dbm);
            cursor.fact(Fact::Detail("Signal", format_args!("{dbm} dBm")));
        }
        if let Some(time) = self.time() {
            if time.has_date() {
                cursor.derive(&fields::TIME, time.nanos.div_euclid(1_000_000));
                cursor.describe(format_args!("{time}"));
            }
            if self.is_intact {
                cursor.time(time);
            }
        }
        if let Some(age) = self.age() {
            cursor.derive(&fields::AGE, age);
            cursor.describe(format_args!("{}", Duration(age)));
        }
    }

    /// Ends the summary.
    pub fn summarise(&self, cursor: &mut Cursor<'_, '_>) {
        if let Some(age) = self.age() {
            cursor.summary(format_args!(" · {} old", Duration(age)));
        }
        if let Some(rssi) = self.rssi {
            cursor.summary(format_args!(" · {} dBm", -i16::from(rssi)));
        }
    }

    fn age(&self) -> Option<i64> {
        self.delay.filter(|_| self.timestamp.is_none())
    }

    #[inline]
    fn has_hops(&self) -> bool {
        self.is_routed || !self.radio.is_empty()
    }
}

/// The size of the wrapper at the front of `bytes`, without the frame inside and a checksum behind that.
#[inline]
pub fn wrapper_size(bytes: &[u8]) -> Option<usize> {
    Some(match *bytes.first()? {
        codes::CHECKSUM => 1,
        codes::RF24 => 2,
        codes::ROUTED | codes::DELAYED | codes::DELAYED_SECONDS | codes::TIMESTAMP => 5,
        codes::ROUTED_RSSI => 6,
        codes::TIMESTAMP_MS => 9,
        codes::ORIGIN | codes::ROUTED_ORIGIN => 2 + bytes.get(1).map_or(0, |length| usize::from(*length)),
        _ => return None,
    })
}

/// A route's origin as the gateway spells it, which prints radio ids as signed numbers.
struct Origin<'a>(&'a Route<'a, 'a>);

impl Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0.wrappers;
        let wrappers = std::iter::from_fn(move || rest.split_off(..wrapper_size(rest)?));
        let fresh_start = wrappers.clone().enumerate().filter(|(_, wrapper)| wrapper[0] == codes::ORIGIN).last();
        if fresh_start.is_none() {
            Printable(self.0.frame.stamp.sender.unwrap_or_default().as_bytes()).fmt(f)?;
            match *self.0.radio {
                [] => {}
                // The packet does not say which PAN the radio is in.
                [high, low] => write!(f, "/XBee?:{}", i16::from_be_bytes([high, low]))?,
                ref serial => {
                    f.write_str("/XBee?:")?;
                    serial.iter().try_for_each(|byte| write!(f, "{byte:02X}"))?;
                }
            }
        }
        wrappers.skip(fresh_start.map_or(0, |(at, _)| at)).try_for_each(|wrapper| match *wrapper {
            [codes::ORIGIN, _, ref name @ ..] => Printable(name).fmt(f),
            [codes::ROUTED_ORIGIN, _, ref name @ ..] => write!(f, "/{}", Printable(name)),
            [codes::ROUTED | codes::ROUTED_RSSI, a, b, c, d, ..] => {
                write!(f, "/XBee{}:{}", i16::from_le_bytes([c, d]), i16::from_le_bytes([a, b]))
            }
            _ => Ok(()),
        })
    }
}

/// Milliseconds for people: `250 ms`, `1.5 s`, `1 h 5 min`.
pub struct Duration(pub i64);

impl Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 < 1000 {
            return write!(f, "{} ms", self.0);
        }
        let (mut left, mut gap) = (self.0, "");
        for (unit, millis) in [("d", 86_400_000), ("h", 3_600_000), ("min", 60_000)] {
            if left >= millis {
                write!(f, "{gap}{} {unit}", left / millis)?;
                (left, gap) = (left % millis, " ");
            }
        }
        if left > 0 { write!(f, "{gap}{} s", left as f64 / 1000.0) } else { Ok(()) }
    }
}
