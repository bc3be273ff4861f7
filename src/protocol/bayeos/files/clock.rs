//! What the time in a dump's records counts. The file does not say, so odd dates get a remark, never a guess.

use super::super::codes::EPOCH_2000;
use super::{DUMP_SINCE_1970, DUMP_SINCE_BOOT};
use crate::input::Loaded;
use crate::model::text::Counted;
use crate::model::{Clock, Time};

/// 2010-01-01 in seconds since 2000. A clock that shows less has hardly been set.
const YEAR_2010: u32 = 315_619_200;

/// 2040-01-01 in seconds since 2000, and 2010-01-01 in Unix time.
const YEAR_2040: u32 = 1_262_304_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DeviceClock {
    Since2000,
    Since1970,
    /// In milliseconds.
    SinceBoot,
}

impl DeviceClock {
    pub fn time(self, count: u32) -> Option<Time> {
        match self {
            Self::Since2000 => Time::unix_seconds(EPOCH_2000 + i64::from(count)),
            Self::Since1970 => Time::unix_seconds(count.into()),
            Self::SinceBoot => Some(Time::new(i64::from(count) * 1_000_000, Clock::Elapsed)),
        }
    }
}

/// Counts the records whose times are odd.
#[derive(Default)]
pub struct Watch {
    latest: u32,
    steps_back: u64,
    early: u64,
    late: u64,
}

impl Watch {
    pub fn see(&mut self, count: u32) {
        self.steps_back += u64::from(count < self.latest);
        self.early += u64::from(count < YEAR_2010);
        self.late += u64::from(count >= YEAR_2040);
        self.latest = count;
    }

    pub fn comment(&self, clock: DeviceClock, loaded: &mut Loaded) {
        let oddities = [
            (self.early, "before 2010: the clock was not set, or counts milliseconds since boot", DUMP_SINCE_BOOT),
            (self.late, "2040 or later: the clock may count Unix time", DUMP_SINCE_1970),
        ];
        for (count, what, format) in oddities {
            if count > 0 && clock == DeviceClock::Since2000 {
                loaded.remarks.push(format!("{} dated {what} (format {format})", Counted(count, "record")));
                loaded.alternatives.push(format);
            }
        }
        if self.steps_back > 0 {
            loaded.remarks.push(format!("the clock steps back {}", Counted(self.steps_back, "time")));
        }
    }
}
