//! What standard error says while decoding: how the input was read, what was detected, and how far the work is.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::tell;
use crate::analysis::detect::{Confidence, Detection};
use crate::input::Loaded;
use crate::model::text::{Grouped, Printable};

/// Quick work shows no progress.
const FIRST_PROGRESS: Duration = Duration::from_millis(300);
const NEXT_PROGRESS: Duration = Duration::from_millis(100);

pub(super) fn tell_reading(loaded: &Loaded) {
    tell(format_args!("read as {}", Printable(loaded.notice().as_bytes())));
    if !loaded.alternatives.is_empty() {
        let others = loaded.alternatives.join(" or --input ");
        tell(format_args!("the input can also be read with --input {others}, which gives other bytes"));
    }
}

pub(super) fn tell_detection(detection: &Detection) {
    let names = match &detection.protocols.iter().map(|protocol| protocol.name).collect::<Vec<_>>()[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        names => names.concat(),
    };
    let reason = if detection.reason.is_empty() { String::new() } else { format!(" ({})", detection.reason) };
    match detection.confidence {
        Confidence::Given => tell(format_args!("decoding as {names}")),
        Confidence::Sure => tell(format_args!("detected {names}{reason}")),
        Confidence::Unsure => {
            let rival = detection.runner_up.as_ref().map(|(rival, why)| format!(", or {} ({why})", rival.name));
            tell(format_args!("unsure: perhaps {names}{reason}{}; choose with --protocol", rival.unwrap_or_default()));
        }
        Confidence::Unknown => tell(format_args!("no known protocol{reason}; name one with --protocol to see why")),
    }
    for finding in &detection.findings {
        tell(format_args!("detected {}={} ({})", finding.key, finding.value, finding.reason));
    }
}

/// One line on a terminal, which is written over, and wiped when it is dropped.
pub(super) struct Progress {
    /// `None` where there is no terminal to show it on.
    due: Option<Instant>,
    width: usize,
}

impl Progress {
    /// Rows that go to the terminal too are progress enough.
    pub fn new(prints_rows: bool) -> Self {
        let has_room = io::stderr().is_terminal() && !(prints_rows && io::stdout().is_terminal());
        Self { due: has_room.then(|| Instant::now() + FIRST_PROGRESS), width: 0 }
    }

    pub fn show(&mut self, done: u64, total: Option<u64>, rows: u64) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            let share = total.map(|total| format!("{}%, ", (done * 100 / total.max(1)).min(100))).unwrap_or_default();
            let line = format!("{share}{:.1} MB, {} rows", done as f64 / 1e6, Grouped(rows));
            let _ = write!(io::stderr(), "\r{line:0$}", self.width);
            (self.due, self.width) = (Some(Instant::now() + NEXT_PROGRESS), line.len().max(self.width));
        }
    }

    pub fn wipe(&mut self) {
        if self.width > 0 {
            let _ = write!(io::stderr(), "\r{}\r", " ".repeat(std::mem::take(&mut self.width)));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.wipe();
    }
}
