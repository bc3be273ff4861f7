//! Which requests went unanswered.
//!
//! Only later rows tell, so no filter can ask a row itself. The filter for these rows lists their indexes, with a
//! range for each run of a device's requests that all went unanswered.

use std::collections::VecDeque;
use std::fmt::{Arguments, Write};

use crate::analysis::RowView;
use crate::model::{DiagnosticDef, Fact, Sink, Span, Wants};

/// An answer counts if it comes within this many requests.
pub(super) const PATIENCE: usize = 4096;
/// For each device. So many fit a filter, whatever their indexes.
pub(super) const MAX_RUNS: usize = 500;

#[derive(Clone, Copy)]
struct Request {
    row: u64,
    device: usize,
    answered: bool,
}

/// The unanswered requests of one device.
#[derive(Clone, Default)]
pub(super) struct Unanswered {
    pub count: u64,
    /// There were more runs than are kept.
    pub cut: bool,
    runs: Vec<(u64, u64)>,
    /// The latest request belongs to the last run.
    in_run: bool,
}

#[derive(Default)]
pub(super) struct Requests {
    /// In the order of their rows.
    recent: VecDeque<Request>,
    /// How many of `recent` have no answer.
    waiting: usize,
    /// What became of the older ones, by device.
    settled: Vec<Unanswered>,
}

impl Requests {
    pub fn ask(&mut self, row: u64, device: usize) {
        if self.recent.back().is_some_and(|last| last.row == row) {
            return;
        }
        if self.recent.len() == PATIENCE
            && let Some(oldest) = self.recent.pop_front()
        {
            self.waiting -= usize::from(!oldest.answered);
            self.settled[oldest.device].add(oldest);
        }
        self.settled.resize_with(self.settled.len().max(device + 1), Default::default);
        self.recent.push_back(Request { row, device, answered: false });
        self.waiting += 1;
    }

    pub fn answer(&mut self, row: u64) {
        if let Ok(at) = self.recent.binary_search_by_key(&row, |request| request.row) {
            self.waiting -= usize::from(!self.recent[at].answered);
            self.recent[at].answered = true;
        }
    }

    #[inline]
    pub fn look_for_answer(&mut self, row: &RowView<'_>) {
        if self.waiting > 0 {
            row.dissect(self);
        }
    }

    /// By device. The list ends with the last device that has had a request.
    pub fn unanswered(&self) -> Vec<Unanswered> {
        let mut all = self.settled.clone();
        self.recent.iter().for_each(|request| all[request.device].add(*request));
        all
    }
}

impl Sink for Requests {
    fn wants(&self) -> Wants {
        Wants { facts: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn fact(&mut self, fact: Fact<'_>) {
        if let Fact::Answers(row) = fact {
            self.answer(row);
        }
    }
}

impl Unanswered {
    fn add(&mut self, Request { row, answered, .. }: Request) {
        self.count += u64::from(!answered);
        let is_full = self.runs.len() == MAX_RUNS;
        match self.runs.last_mut() {
            _ if answered || self.cut => {}
            Some((_, last)) if self.in_run => *last = row,
            _ if is_full => self.cut = true,
            _ => self.runs.push((row, row)),
        }
        self.in_run = !answered;
    }

    /// Picks these rows from among the device's frames.
    pub fn filter(&self) -> String {
        let mut set = String::new();
        for &(first, last) in &self.runs {
            let _ = write!(set, "{}{first}", if set.is_empty() { "" } else { ", " });
            if last != first {
                let _ = write!(set, "..{last}");
            }
        }
        if set.is_empty() { "index < 0".into() } else { format!("request && index in {{{set}}}") }
    }
}
