//! The summary line: `00001001 → 00000001  level 0 = 640 mm, ack #3`.

use std::fmt::{self, Arguments, Display, Write};

use crate::model::text::Printable;

/// The line ends after the part that takes it past this many bytes.
const LONG_ENOUGH: usize = 140;

/// How much of a device's text the line quotes, in bytes.
const TEXT_QUOTED: usize = 40;

#[derive(Default)]
pub struct Summary {
    pub wanted: bool,
    pub from: Option<u32>,
    pub to: Option<u32>,
    /// Reading stopped at a fault.
    pub broken: bool,
    /// A sensor that is selected, but that no part has named yet.
    pub unmentioned_sensor: Option<u8>,
    parts: String,
    overflowed: bool,
}

impl Summary {
    #[inline]
    pub fn new(wanted: bool) -> Self {
        Self { wanted, ..Self::default() }
    }

    #[inline]
    pub fn add(&mut self, part: Arguments<'_>) {
        if self.wanted {
            self.append(part);
        }
    }

    fn append(&mut self, part: Arguments<'_>) {
        self.overflowed = self.parts.len() > LONG_ENOUGH;
        if !self.overflowed {
            self.parts.push_str(if self.parts.is_empty() { "" } else { ", " });
            if let Some(sensor) = self.unmentioned_sensor.take() {
                let _ = write!(self.parts, "sensor {sensor}: ");
            }
            let _ = self.parts.write_fmt(part);
        }
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.from, self.to) {
            (Some(from), Some(to)) => write!(f, "{from:08X} → {to:08X}  ")?,
            (Some(from), None) => write!(f, "{from:08X}  ")?,
            (None, Some(to)) => write!(f, "→ {to:08X}  ")?,
            (None, None) => {}
        }
        f.write_str(&self.parts)?;
        match (self.unmentioned_sensor, self.parts.is_empty()) {
            _ if self.overflowed => f.write_str(", …"),
            (Some(sensor), empty) => write!(f, "{}sensor {sensor}", if empty { "" } else { ", " }),
            (None, true) => f.write_str(if self.broken { "unreadable" } else { "empty" }),
            (None, false) => Ok(()),
        }
    }
}

/// A device's text in quotes, shortened if it is long.
pub struct Quoted<'a>(pub &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_within_character = |at: &usize| self.0.get(*at).is_some_and(|byte| byte & 0xc0 == 0x80);
        let end = (TEXT_QUOTED..TEXT_QUOTED + 3).find(|at| !is_within_character(at)).unwrap_or(TEXT_QUOTED + 3);
        let (shown, more) = if end < self.0.len() { (&self.0[..end], "…") } else { (self.0, "") };
        write!(f, "\"{}{more}\"", Printable(shown))
    }
}
